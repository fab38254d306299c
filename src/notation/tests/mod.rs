mod diagnostics;
mod readers;
mod robustness;
mod writers;

use super::*;
use crate::grammar::{Builder, Conjunct, Symbol};
use crate::samples::SAMPLES;
use crate::testing::{for_all, grammar, input, oracle, sample};
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// All that makes a grammar what it is, apart from the order of its rules and symbols.
fn essence(grammar: &Grammar) -> impl PartialEq + std::fmt::Debug {
    let symbol = |symbol: Symbol| (symbol.is_terminal(), grammar.name(symbol).to_owned());
    let rule = |(index, rule): (usize, &crate::grammar::Rule)| {
        let conjuncts: BTreeSet<_> = rule
            .conjuncts
            .iter()
            .map(|it| {
                (
                    it.negated,
                    it.body.iter().copied().map(symbol).collect::<Vec<_>>(),
                )
            })
            .collect();
        (
            grammar
                .label(crate::grammar::RuleId::new(index))
                .map(str::to_owned),
            symbol(rule.head.into()),
            conjuncts,
        )
    };
    let symbols = grammar
        .terminals()
        .map(Symbol::from)
        .chain(grammar.nonterminals().map(Symbol::from))
        .map(symbol);
    let rules: BTreeSet<_> = grammar.rules().iter().enumerate().map(rule).collect();
    (
        grammar.kind(),
        symbol(grammar.start().into()),
        symbols.collect::<BTreeSet<_>>(),
        rules,
        grammar.program().cloned(),
    )
}

pub(crate) fn assert_reads_back(grammar: &Grammar) {
    let text = grammar.to_string();
    let reading = read(&text, Dialect::detect(&text, Some("gram")));
    assert_eq!(
        reading.grammar.as_ref().map(essence),
        Some(essence(grammar)),
        "\n{text}{:?}",
        reading.diagnostics
    );
}

fn detected(text: &str, extension: &str) -> Reading {
    read(text, Dialect::detect(text, Some(extension)))
}

#[test]
fn textbook_spellings() {
    let cases = [
        (
            "S → AB&DC\nA → aA | λ",
            "S -> A B & D C\nA -> a A | ε\nB -> ∅\nD -> ∅\nC -> ∅",
        ),
        ("S −→ “a” S\u{a0}“b” ∣ ϵ", "S -> a S b | ε"),
        ("𝑆 → 𝑎𝑆𝑏 | 𝜀", "S -> a S b | ε"),
        ("S ::= aSb\r | Epsilon", "S -> a S b | ε"),
        ("S = a : b", "S -> a ':' b"),
        ("S’ => aS'b |", "S' -> a S' b | ε"),
        ("S ->\n | a\n | b", "S -> a | b"),
        ("S0 -> aS1\nS1 -> S0b1", "S0 -> a S1\nS1 -> S0 b 1"),
        ("1. S -> aS;\n2. S -> b", "S -> a S | b"),
        ("A Title\nT\nS -> a\nT -> S S // twice", "T -> S S\nS -> a"),
        ("<a pair> -> a<a pair>b | ε", "<a pair> -> a <a pair> b | ε"),
        ("R -> < | > | <=", "R -> '<' | '>' | '<' ="),
        (
            "expr -> expr+term | f(expr);x\nterm -> id",
            "%symbols words\nexpr -> expr + term | f ( expr ) ';' x\nterm -> id",
        ),
        (
            "S -> IF E THEN S | 'S'\nE -> x",
            "%symbols words\nS -> 'IF' E 'THEN' S | 'S'\nE -> x",
        ),
        ("F -> ¬F | p", "F -> '¬' F | p"),
        (
            "S -> !a & A\nA -> ~ε",
            "%kind boolean\nS -> ~a & A\nA -> ~ε",
        ),
        ("%kind context-free\nE -> E & E | p", "E -> E '&' E | p"),
        ("%empty e\nS -> aSe | e", "S -> a S 'e' | ε"),
        (
            "S -> cafe\u{301} S | the\u{301}",
            "%symbols words\nS -> café S | thé",
        ),
        (
            "⌊1: S → AA, {1}, {2}⌋\n(2: A → a, ∅, {1 2})",
            "1: S -> A A  {1} {2}\n2: A -> a    {}  {1, 2}",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(grammar(text).to_string().trim_end(), expected, "{text}");
    }
}

const DIALECT_FILES: [(&str, &str, Dialect); 9] = [
    (
        "jff",
        include_str!("../../../tests/data/pairs.jff"),
        Dialect::Jflap,
    ),
    (
        "jflap",
        include_str!("../../../tests/data/pairs.jflap"),
        Dialect::Jflap,
    ),
    (
        "txt",
        include_str!("../../../tests/data/pairs.pcfg"),
        Dialect::Nltk,
    ),
    (
        "txt",
        include_str!("../../../tests/data/pairs.grammophone"),
        Dialect::Grammophone,
    ),
    (
        "txt",
        include_str!("../../../tests/data/pairs.whalecalf"),
        Dialect::WhaleCalf,
    ),
    (
        "txt",
        include_str!("../../../tests/data/pairs.bnf"),
        Dialect::Bnf,
    ),
    (
        "txt",
        include_str!("../../../tests/data/pairs.iso-ebnf"),
        Dialect::Ebnf,
    ),
    (
        "txt",
        include_str!("../../../tests/data/pairs.ebnf"),
        Dialect::Ebnf,
    ),
    (
        "y",
        include_str!("../../../tests/data/pairs.y"),
        Dialect::Yacc,
    ),
];

#[test]
fn each_dialect_is_told_by_its_content() {
    for (extension, text, dialect) in DIALECT_FILES {
        let reading = detected(text, extension);
        assert_eq!(reading.dialect, dialect, "{text}");
        assert!(
            reading
                .diagnostics
                .iter()
                .all(|it| it.severity == Severity::Note),
            "{text}{:?}",
            reading.diagnostics
        );
        assert_eq!(
            oracle::language(reading.grammar.as_ref().unwrap(), "ab", 4),
            ["", "ab", "aabb"],
            "{text}"
        );
        assert_reads_back(&reading.grammar.unwrap());
    }
}

#[test]
fn comments_and_code_do_not_sway_detection() {
    let cases = [
        ("(*\n  Author: me\n*)\ns = 'a';", Dialect::Ebnf),
        ("/* maps a -> b */\n; and a -> c\n<s> ::= 'a'", Dialect::Bnf),
        (
            "%{ p->x; %}\n/* was ::= */\n%%\ns : 'a' {\n  p->x = 1;\n};\n%%\nq->y;",
            Dialect::Yacc,
        ),
        ("S -> 'a'\t[1.0] # sure", Dialect::Nltk),
        (
            "terminal\ta,\n  b; /* two */\nS -> a e;",
            Dialect::WhaleCalf,
        ),
        ("S -> x = y; | a", Dialect::Gram),
    ];
    for (text, dialect) in cases {
        let reading = detected(text, "txt");
        assert_eq!(reading.dialect, dialect, "{text}");
        assert!(
            reading
                .grammar
                .is_some_and(|grammar| oracle::accepts(&grammar, "a")),
            "{text}"
        );
    }
}

#[test]
fn ebnf_operators() {
    let cases = [
        ("s ::= 'a'+ 'b'?", "a aa ab aaa aab"),
        ("s ::= ('a' | 'b')* - ('a'* 'b'*)", "ba aba baa bab bba"),
        ("s = 2 * 'a', { 'b' };", "aa aab"),
        ("s ::= [ab] [ 'b' ]", "a b ab bb"),
        ("s ::= \"ab\" | b a", "ab ba"),
    ];
    for (text, expected) in cases {
        assert_eq!(
            oracle::language(&detected(text, "ebnf").grammar.unwrap(), "ab", 3).join(" "),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_repetition_of_none_leaves_no_helper_behind() {
    let grammar = read("s = 'a', 0 * [ 'b' ];", Dialect::Ebnf)
        .grammar
        .unwrap();
    assert_eq!(grammar.rules().len(), 1);
    assert_reads_back(&grammar);
}

#[test]
fn inputs_are_cut_into_tokens() {
    let words = "%symbols words\nS -> id + '+=' 'New York' p.m. é";
    let cases = [
        ("S -> ab", "a b\ta", "a|b|a"),
        ("S -> a ' '", "a a", "a| |a"),
        ("S -> a", " ε ", ""),
        ("S -> 'ε'", "ε", "ε"),
        (words, "id+=id+id", "id|+=|id|+|id"),
        (words, "New York p.m. e\u{301}", "New York|p.m.|e\u{301}"),
        (words, "idid ?", "?idid|??"),
    ];
    for (text, typed, expected) in cases {
        let input = input(&grammar(text), typed);
        let token = |at: usize| {
            format!(
                "{}{}",
                if input.tokens()[at] == crate::grammar::Terminal::FOREIGN {
                    "?"
                } else {
                    ""
                },
                input.token(at)
            )
        };
        assert_eq!(
            (0..input.len()).map(token).collect::<Vec<_>>().join("|"),
            expected
        );
    }
}

#[test]
fn whatever_is_printed_reads_back() {
    SAMPLES
        .iter()
        .for_each(|it| assert_reads_back(&sample(it.name)));
    let odd = vec![
        "S", "A", "e", "ε", "eps", "|", "&", "~", "'", "\"", "\\", "#", "//", "->", "<", ">", "⟩",
        "∅", ";", ".", " ", "\n", "\u{1b}", "%", "{", "}", ":", "=", "a", "é", "1", "_", "[0.5]",
        "“", "terminal",
    ];
    let name = || vec(prop::sample::select(odd.clone()), 1..3).prop_map(|parts| parts.concat());
    let rules = vec(
        (name(), vec(vec((any::<bool>(), name()), 0..4), 1..3)),
        0..4,
    );
    for_all(
        4000,
        (name(), rules, vec(name(), 0..2)),
        |(start, rules, unused)| {
            let mut builder = Builder::default();
            let start = builder.nonterminal(&start);
            for (head, bodies) in rules {
                let head = builder.nonterminal(&head);
                let mut symbol = |(terminal, name): &(bool, String)| {
                    if *terminal {
                        builder.terminal(name).into()
                    } else {
                        builder.nonterminal(name).into()
                    }
                };
                let conjuncts = bodies
                    .iter()
                    .map(|body| Conjunct::positive(body.iter().map(&mut symbol).collect()))
                    .collect();
                builder.add(head, conjuncts);
            }
            unused.iter().for_each(|name| _ = builder.terminal(name));
            assert_reads_back(&builder.build(start).unwrap());
        },
    );
}

#[test]
fn files_as_they_are_saved_give_one_text_and_are_saved_as_they_were() {
    let text = "# café crème, déjà vu\nS -> thé S | a";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let files = [
        text.as_bytes().to_vec(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
    ];
    for bytes in files {
        let (decoded, storage) = decode(&bytes).unwrap();
        assert_eq!((&*decoded, storage.encode(&decoded)), (text, Ok(bytes)));
    }
    assert_eq!(
        decode(b"S -> caf\xe9").unwrap().1.encode("S -> ε"),
        Err('ε')
    );
    assert_eq!(
        decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        Err(DecodeError::Binary)
    );
    assert_eq!(decode(b"S -> a\nS -> \0b\n"), Err(DecodeError::Nul(2)));
    assert_eq!(decode(b"S -> aS | \xa6\xc5").unwrap().0, "S -> aS | ε");
    assert_eq!(
        decode(b"\xff\xfeS\0-"),
        Err(DecodeError::Damaged("UTF-16LE"))
    );
}

#[test]
fn an_automaton_is_found_inside_the_editor_of_jflap_8() {
    let state = "<state><name>q0</name><id>0</id></state>";
    let text = format!(
        "<structure type=\"editor_panel\"><structure type=\"transition_graph\"><structure \
         mode=\"Default mode\" type=\"fsa\"><structure \
         type=\"final_states\">{state}</structure><structure \
         type=\"start_state\">{state}</structure></\
         structure><state_point_map><state_point><state>0</state></state_point></\
         state_point_map></structure></structure>"
    );
    assert!(is_automaton(&text));
    assert_eq!(read_automaton(&text).0.unwrap().accepting, [true]);
}

#[test]
fn what_is_written_for_other_tools_stays_within_what_they_read() {
    let grammar: Grammar = "S -> A₁ Ä\nA₁ -> a\nÄ -> b".parse().unwrap();
    assert!(
        write::grammar_nltk(&grammar)
            .unwrap()
            .contains("S -> A1 Ä\n")
    );
    let long: Grammar = format!(
        "%symbols words\n1: S -> '\u{fffe}{}' {{1}}",
        "x".repeat(20_000)
    )
    .parse()
    .unwrap();
    let dot = crate::export::control_dot(&long).unwrap();
    assert!(dot.len() < 16_384 && !dot.contains('\u{fffe}'));
}
