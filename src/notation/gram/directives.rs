//! Lines that start with `%`.

use super::tokens::Declaration;
use crate::grammar::Kind;
use crate::grammar::spelling::{is_space, normalize};
use crate::grammar::{Associativity, Level};
use crate::notation::Code;
use crate::notation::ExampleFiles;
use crate::notation::diagnostic::{excerpt, near_miss};
use crate::notation::draft::Draft;
use crate::notation::scanner::{Scanner, closing_quotes, lines, trim};
use crate::notation::{Example, Role, Span};

const NAMES: [&str; 26] = [
    "start",
    "accept",
    "reject",
    "kind",
    "symbols",
    "empty",
    "terminals",
    "last-rule",
    "rewrite",
    "token",
    "skip",
    "ebnf",
    "accept-file",
    "reject-file",
    "left",
    "right",
    "nonassoc",
    "precedence",
    "no-default-prec",
    "order",
    "helpers",
    "split",
    "assume",
    "control",
    "final",
    "bottom",
];

#[derive(Default)]
pub(in crate::notation) struct Settings {
    pub start: Option<(String, Span)>,
    pub kind: Option<Kind>,
    /// What `%symbols` says: `true` for letters.
    pub letters: Option<bool>,
    pub empty: Vec<String>,
    pub terminals: Vec<String>,
    pub last_rule_free: Option<Span>,
    pub leftmost: Option<Span>,
    pub ebnf: Option<Span>,
    pub(super) declarations: Vec<Declaration>,
    /// What `%terminals` lists in square brackets. Under `%ebnf`, these are classes.
    pub bracketed_terminals: Vec<Span>,
    pub levels: Vec<Level>,
    pub needs_explicit_precedence: bool,
    /// Where `%order antlr` stands.
    pub order: Option<Span>,
    pub helpers: Vec<(String, Span)>,
    pub splits: Vec<[(String, Span); 3]>,
    /// What stands after `%control`, `%final` and `%bottom`. The reader of their kind cuts it.
    pub control: Option<Span>,
    pub finals: Vec<Span>,
    pub bottom: Option<Span>,
}

impl Settings {
    /// Obeys directives that do not stand in the text, and so have no places.
    pub fn assume(&mut self, directives: &str) {
        let mut given = Settings::default();
        for line in lines(directives).filter(|line| !line.is_empty()) {
            given.read(directives, line, &mut Draft::default());
        }
        self.start = given
            .start
            .map(|(name, _)| (name, 0..0))
            .or(self.start.take());
        self.ebnf = self.ebnf.take().or(given.ebnf.map(|_| 0..0));
        self.kind = given.kind.or(self.kind);
        self.letters = given.letters.or(self.letters);
        self.empty.extend(given.empty);
        self.terminals.extend(given.terminals);
    }

    pub fn has_lexer(&self) -> bool {
        !self.declarations.is_empty()
    }

    pub fn token_names(&self) -> impl Iterator<Item = &str> {
        self.declarations
            .iter()
            .filter_map(|declared| declared.name.as_deref())
    }
    pub fn read(&mut self, text: &str, line: Span, draft: &mut Draft) {
        let mut scanner = Scanner::new(text, line.clone());
        scanner.bump();
        let name = scanner.take_while(|letter| !is_space(letter) && letter != '/');
        let place = line.start..scanner.at;
        draft.paint(place.clone(), Role::Directive);
        if !NAMES.contains(&name) {
            let error = draft.error(
                Code::UnknownDirective,
                place.clone(),
                format!("there is no directive `%{}`", excerpt(name)),
            );
            match near_miss(name, NAMES) {
                Some(meant) => error.help(format!("did you mean `%{meant}`?")).remedy(
                    "correct the spelling",
                    place,
                    format!("%{meant}"),
                ),
                None => error
                    .help(format!(
                        "the directives are %{}; a comment starts with `#`",
                        NAMES.join(", %")
                    ))
                    .remedy("make the line a comment", line.start..line.start + 1, "#"),
            };
            return;
        }
        if matches!(name, "token" | "skip") {
            return self.declarations.push(Declaration::read(
                scanner,
                name == "token",
                line,
                draft,
            ));
        }
        let rest = trim(text, scanner.at..line.end);
        let earlier = match name {
            "final" => return self.finals.push(rest),
            "control" => Some(self.control.replace(rest)),
            "bottom" => Some(self.bottom.replace(rest)),
            _ => None,
        };
        if let Some(earlier) = earlier {
            if let Some(earlier) = earlier {
                draft
                    .error(Code::Repeated, line, format!("`%{name}` is given twice"))
                    .also(earlier, "first here")
                    .help("put all of it on one line");
            }
            return;
        }
        let associativity = Associativity::of_directive(name);
        let values = arguments(
            scanner,
            matches!(name, "start" | "helpers" | "split") || associativity.is_some(),
            draft,
        );
        let mut choice = |options: &[&str]| {
            let found = options.iter().position(
                |option| matches!(&values[..], [(value, _)] if value.eq_ignore_ascii_case(option)),
            );
            if found.is_none() {
                let message = format!("`%{name}` takes one of these words: {}", options.join(", "));
                let meant =
                    values
                        .first()
                        .and_then(|(value, _)| match value.to_lowercase().as_str() {
                            "pda" | "npda" | "dpda" => Some("pushdown"),
                            "context-sensitive" | "csg" | "type-0" | "type-1" => {
                                Some("unrestricted")
                            }
                            value => near_miss(value, options.iter().copied()),
                        });
                let example = meant
                    .filter(|it| options.contains(it))
                    .unwrap_or(options[0]);
                draft
                    .error(Code::BadDirective, line.clone(), message)
                    .help(format!("for example `%{name} {example}`"));
            }
            found
        };
        match (name, &values[..]) {
            ("kind", _) => {
                self.kind = choice(&Kind::ALL.map(Kind::name)).map(|index| Kind::ALL[index])
            }
            ("symbols", _) => self.letters = choice(&["letters", "words"]).map(|index| index == 0),
            ("last-rule", _) => self.last_rule_free = choice(&["free"]).map(|_| line.clone()),
            ("rewrite", _) => self.leftmost = choice(&["leftmost"]).map(|_| line.clone()),
            ("start", [only]) => {
                if let Some((_, earlier)) = self.start.replace(only.clone()) {
                    let warning = draft.warn(
                        Code::Repeated,
                        line,
                        "the start symbol is named twice, and the last one counts",
                    );
                    warning
                        .also(earlier, "first here")
                        .help("delete one of them");
                }
            }
            ("start", _) => {
                _ = draft
                    .error(Code::BadDirective, line, "`%start` takes one nonterminal")
                    .help("for example `%start S`")
            }
            // It answers a question about the text, which has been weighed by now.
            ("assume", [_] | [_, _]) => {}
            ("assume", _) => {
                draft
                    .error(
                        Code::BadDirective,
                        line,
                        "`%assume` takes the name of a reading",
                    )
                    .help("for example `%assume slash-bar`, or `%assume no slash-bar`");
            }
            ("order", _) => self.order = choice(&["antlr"]).map(|_| line.clone()),
            ("helpers", [_, ..]) => self.helpers.extend(values),
            ("split", [plain, ending, entry]) => {
                self.splits.push([plain, ending, entry].map(Clone::clone))
            }
            ("split", _) => {
                draft
                    .error(
                        Code::BadDirective,
                        line,
                        "`%split` takes three nonterminals",
                    )
                    .help("for example `%split line line_EOF line_or_EOF`");
            }
            ("ebnf", []) => self.ebnf = Some(line),
            ("no-default-prec", []) => self.needs_explicit_precedence = true,
            ("ebnf" | "no-default-prec", _) => {
                draft
                    .error(
                        Code::BadDirective,
                        line,
                        format!("`%{name}` takes nothing after it"),
                    )
                    .help("put it on a line of its own");
            }
            (_, []) => {
                let help = "list its strings after it, with \"\" for the empty one";
                draft
                    .warn(Code::BadDirective, line, format!("`%{name}` lists nothing"))
                    .help(help);
            }
            _ if let Some(associativity) = associativity => {
                let names = values
                    .iter()
                    .map(|(value, _)| normalize(value).into_owned())
                    .collect();
                self.levels.push(Level {
                    associativity,
                    names,
                });
            }
            ("accept-file" | "reject-file", _) => {
                let accept = name == "accept-file";
                let files = values.into_iter().map(|(pattern, span)| ExampleFiles {
                    pattern,
                    accept,
                    span,
                });
                draft.example_files.extend(files);
            }
            ("empty" | "terminals", _) => {
                if name == "terminals" {
                    let spans = values.iter().map(|(_, span)| span.clone());
                    self.bracketed_terminals.extend(
                        spans.filter(|span| span.len() > 2 && text[span.clone()].starts_with('[')),
                    );
                }
                let names = values.iter().filter(|(value, _)| !value.is_empty());
                let list = if name == "empty" {
                    &mut self.empty
                } else {
                    &mut self.terminals
                };
                list.extend(names.map(|(value, _)| normalize(value).into_owned()));
            }
            _ => draft
                .examples
                .extend(values.into_iter().map(|(text, span)| Example {
                    text,
                    accept: name == "accept",
                    span,
                })),
        }
    }
}

fn arguments(mut scanner: Scanner, brackets: bool, draft: &mut Draft) -> Vec<(String, Span)> {
    let mut values = Vec::new();
    loop {
        scanner.skip_space();
        let start = scanner.at;
        let value = match scanner.peek() {
            None => return values,
            Some(letter) if closing_quotes(letter).is_some() => {
                scanner.quoted_or_report(true, draft)
            }
            Some(_) => {
                let name = if brackets { scanner.bracketed() } else { None };
                name.unwrap_or_else(|| scanner.take_while(|letter| !is_space(letter)).to_owned())
            }
        };
        values.push((value, start..scanner.at));
    }
}
