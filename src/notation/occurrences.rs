//! The index of names: where each nonterminal and token is defined, and where it is used.
//!
//! Readers add to it as they meet the names, so it holds whatever could be read of a text that has
//! errors.

use super::Span;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    Definition,
    Use,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub span: Span,
    pub usage: Usage,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Occurrences {
    by_name: FxHashMap<Box<str>, Vec<Occurrence>>,
}

impl Occurrences {
    pub(super) fn add(&mut self, name: &str, span: Span, usage: Usage) {
        let occurrence = Occurrence { span, usage };
        match self.by_name.get_mut(name) {
            Some(known) => known.push(occurrence),
            None => drop(self.by_name.insert(name.into(), vec![occurrence])),
        }
    }

    pub(super) fn sort(&mut self) {
        for all in self.by_name.values_mut() {
            // A reader may have come by a name twice. If it was a definition once, it is one.
            all.sort_by_key(|each| (each.span.start, each.usage));
            all.dedup_by(|later, earlier| later.span == earlier.span);
        }
    }

    /// The name that stands at a byte, or else ends there.
    pub fn name_at(&self, offset: usize) -> Option<&str> {
        let all = self
            .by_name
            .iter()
            .flat_map(|(name, all)| all.iter().map(move |each| (&**name, &each.span)));
        let touching = all.filter(|(_, span)| span.start <= offset && offset <= span.end);
        touching
            .min_by_key(|&(name, span)| (span.end == offset, span.len(), name))
            .map(|(name, _)| name)
    }

    /// The names that are defined, each with its first definition, in the order of those.
    pub fn definitions(&self) -> Vec<(&str, Span)> {
        let defined = self.by_name.iter().filter_map(|(name, all)| {
            let first = all.iter().find(|each| each.usage == Usage::Definition)?;
            Some((&**name, first.span.clone()))
        });
        let mut defined: Vec<(&str, Span)> = defined.collect();
        defined.sort_unstable_by_key(|(name, span)| (span.start, *name));
        defined
    }

    /// In the order of the files and their texts.
    pub fn of(&self, name: &str) -> &[Occurrence] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The first definition of a name, or else its first use. A name that a reader has made up has
    /// neither.
    pub fn place_of(&self, name: &str) -> Option<Span> {
        let first = self.of(name).iter().min_by_key(|each| each.usage)?;
        Some(first.span.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::notation::{Dialect, Reading, read, read_within};

    /// The line of each occurrence, after `=` if it is a definition.
    fn lines(reading: &Reading, text: &str, name: &str) -> String {
        let describe = |each: &Occurrence| {
            assert!(text[each.span.clone()].contains(name), "{name} in {text}");
            let line = 1 + text[..each.span.start].matches('\n').count();
            let mark = if each.usage == Usage::Definition {
                "="
            } else {
                ""
            };
            format!("{mark}{line}")
        };
        let all: Vec<String> = reading
            .source
            .occurrences
            .of(name)
            .iter()
            .map(describe)
            .collect();
        all.join(" ")
    }

    #[test]
    fn every_reader_indexes_definitions_and_uses_even_after_an_error() {
        let cases = [
            (
                Dialect::Gram,
                "S -> a A A\nA -> b\nA -> S\n",
                "%oops",
                "A",
                "1 1 =2 =3",
            ),
            (
                Dialect::Gram,
                "%ebnf\nS -> (a A)*\nA -> b\n",
                "B -> (",
                "A",
                "2 =3",
            ),
            (
                Dialect::Gram,
                "%token ID /x/\nS -> ID | 'a' ID\n",
                "%oops",
                "ID",
                "=1 2 2",
            ),
            (
                Dialect::Gram,
                "%kind random-context\nS -> A\nA -> a {A}\n",
                "%oops",
                "A",
                "2 =3 3",
            ),
            (
                Dialect::Nltk,
                "S -> NP 'x'\nNP -> 'y'\n",
                "-> x",
                "NP",
                "1 =2",
            ),
            (
                Dialect::Grammophone,
                "s -> np x .\nnp -> y .\n",
                "-> .",
                "np",
                "1 =2",
            ),
            (
                Dialect::WhaleCalf,
                "terminal a;\nS -> T a;\nT -> a;\n",
                "-> ;",
                "T",
                "2 =3",
            ),
            (
                Dialect::Bnf,
                "<s> ::= <np> \"x\"\n<np> ::= \"y\"\n",
                "<t> ::= \"",
                "np",
                "1 =2",
            ),
            (
                Dialect::Abnf,
                "s = 1*np\nnp = \"y\"\nnp =/ \"z\"\n",
                "t = (",
                "np",
                "1 =2 =3",
            ),
            (
                Dialect::Ebnf,
                "s ::= ID+\n@terminals\nID ::= 'x'\n",
                "T ::= (",
                "ID",
                "1 =3",
            ),
            (
                Dialect::Yacc,
                "%token NUM\n%%\ne: NUM | e NUM;\n",
                "f: {",
                "NUM",
                "=1 3 3",
            ),
            (
                Dialect::Yacc,
                "%%\ns: e;\ne: 'x' | e 'x';\n",
                "f: {",
                "e",
                "2 =3 3",
            ),
            (
                Dialect::Antlr,
                "grammar G;\ns: e* EOF;\ne: 'x' (';' | EOF);\n",
                "t: (",
                "e",
                "2 =3",
            ),
            (
                Dialect::Antlr,
                "grammar G;\ns: N;\nN: D+;\nfragment D: [0-9];\n",
                "t: (",
                "D",
                "3 =4",
            ),
        ];
        for (dialect, text, mistake, name, expected) in cases {
            let sound = read(text, dialect);
            assert!(sound.grammar.is_some(), "{text}");
            assert_eq!(lines(&sound, text, name), expected, "{text}");
            let text = format!("{text}{mistake}");
            let broken = read(&text, dialect);
            assert!(broken.grammar.is_none(), "{text}");
            assert_eq!(lines(&broken, &text, name), expected, "{text}");
        }
    }

    #[test]
    fn a_definition_in_another_file_keeps_its_place_there() {
        let parser = "parser grammar P; options { tokenVocab = L; } s: ID;";
        let lexer = "lexer grammar L;\nID: [a-z]+;";
        let open = |_: &str| Ok(lexer.to_owned());
        let reading = read_within(
            parser,
            Dialect::Antlr,
            crate::notation::Request {
                open: &open,
                hints: &Default::default(),
                is_own_file: true,
                budget: &Budget::default(),
            },
        )
        .unwrap();
        let span = reading.source.occurrences.place_of("ID").unwrap();
        assert_eq!(reading.source.others.place(&span).unwrap(), "L.g4:2:1");
    }
}
