//! What is checked in a grammar of any notation, once it has been read.

use super::diagnostic::{excerpt, listing, near_miss};
use super::draft::Draft;
use super::scanner::{ARROWS, lines};
use super::{Code, Dialect, ReadChoice, Span};
use crate::grammar::spelling::is_word_letter;
use crate::grammar::{Grammar, Nonterminal, Symbol};
use rustc_hash::FxHashSet;

/// So many nonterminals without rules get a warning each.
const MAX_UNDEFINED: usize = 5;

/// The sign after the name that starts a line, if one that defines stands there.
fn defining_sign(line: &str) -> Option<&'static str> {
    let after_name = line.trim_start_matches(|it| is_word_letter(it) || "<>'".contains(it));
    let others = ["::=", ":=", "=>", "<-", "=", ":"];
    let mut signs = ARROWS.into_iter().chain(others);
    let sign = signs.find(|sign| after_name.trim_start().starts_with(sign))?;
    (after_name.len() < line.len()).then_some(sign)
}

use crate::grammar::Kind;

impl Draft {
    /// Reports a text without rules, and the line that comes nearest to being one.
    pub(super) fn check_has_rules(&mut self, text: &str, dialect: Dialect) {
        if !self.builder.rules.is_empty() || !self.declared_empty.is_empty() || self.has_errors() {
            return;
        }
        let sample = dialect.sample_rule();
        let help = match self.builder.kind {
            Some(Kind::Pushdown) => "a move looks like `p, a, Z -> q, A Z`".to_owned(),
            _ => format!("a rule has a head, an arrow and a right side, as in `{sample}`"),
        };
        let nearest = lines(text).find_map(|line| {
            let whole = &text[line.clone()];
            let code = whole.trim_start_matches(['#', '/', ';', '%', '*', ' ']);
            let mark: Span = line.start..line.end - code.len();
            Some((line, mark, defining_sign(code)?))
        });
        match nearest {
            None => drop(
                self.error(Code::NoRules, 0..0, "there are no rules here")
                    .help(help),
            ),
            Some((line, mark, _)) if !mark.is_empty() => {
                let message = "there are no rules here: this line looks like one, but is a comment";
                self.error(Code::NoRules, line, message)
                    .help(format!("take away the `{}`", text[mark.clone()].trim()))
                    .remedy("make the line a rule", mark, "");
            }
            Some((line, _, sign)) => {
                let name = dialect.name();
                let message = format!(
                    "there are no rules here: `{name}` has none of this form, with `{sign}`"
                );
                self.error(Code::NoRules, line, message).help(help);
            }
        }
    }

    pub(super) fn check_symbols(&mut self, grammar: &Grammar, dialect: Dialect) {
        if grammar.pushdown().is_some() {
            // A stack symbol has no rules, and a final state needs none.
            return;
        }
        let has_undefined = self.check_defined(grammar);
        // A nonterminal without rules is the likelier cause of a start symbol that derives nothing.
        if !has_undefined && self.declared_empty.is_empty() {
            self.check_start_is_productive(grammar);
        }
        self.check_reachable(grammar, dialect);
    }

    fn place_of(&self, grammar: &Grammar, nonterminal: Nonterminal) -> Span {
        let place = self.source.occurrences.place_of(grammar.name(nonterminal));
        place.unwrap_or(0..0)
    }

    /// Warns of nonterminals without rules, and says whether there are any.
    fn check_defined(&mut self, grammar: &Grammar) -> bool {
        let rewritten: FxHashSet<Symbol> = grammar
            .rule_ids()
            .filter(|_| !grammar.has_single_heads())
            .flat_map(|rule| grammar.left_side(rule))
            .collect();
        let has_rules = |head: &Nonterminal| {
            !grammar.rules_of(*head).is_empty() || rewritten.contains(&(*head).into())
        };
        let undefined: Vec<Nonterminal> = grammar
            .own_nonterminals()
            .filter(|head| !has_rules(head) && !self.declared_empty.contains(head))
            .collect();
        let (first_few, rest) = undefined.split_at(undefined.len().min(MAX_UNDEFINED));
        for &nonterminal in first_few {
            let name = grammar.name(nonterminal);
            let heads = grammar
                .own_nonterminals()
                .filter(has_rules)
                .map(|head| grammar.name(head));
            let help = match near_miss(name, heads) {
                Some(head) => format!("did you mean `{head}`?"),
                None => "give it a rule, or put it in quotes if it is a terminal".to_owned(),
            };
            let message = format!(
                "the nonterminal `{}` has no rules, so it derives nothing",
                excerpt(name)
            );
            self.warn(
                Code::Undefined,
                self.place_of(grammar, nonterminal),
                message,
            )
            .help(help);
        }
        if let Some(&next) = rest.first() {
            let names: Vec<&str> = rest.iter().map(|&head| grammar.name(head)).collect();
            let message = format!("these have no rules either: {}", listing(&names));
            self.warn(Code::Undefined, self.place_of(grammar, next), message)
                .help("give them rules");
        }
        !undefined.is_empty()
    }

    fn check_start_is_productive(&mut self, grammar: &Grammar) {
        let start = grammar.start();
        if !grammar.productive()[start.index()] {
            let name = excerpt(grammar.name(start));
            let message =
                format!("`{name}` derives nothing, because none of its derivations can end");
            self.warn(Code::Unproductive, self.place_of(grammar, start), message)
                .help(
                    "add an alternative that stops the recursion; alternatives are parted by `|`",
                );
        }
    }

    fn check_reachable(&mut self, grammar: &Grammar, dialect: Dialect) {
        let mut unreachable = grammar.unreachable();
        // A helper that a reader made up occurs nowhere, and goes with the rule that it serves.
        unreachable.retain(|&head| {
            let is_written = !self.source.occurrences.of(grammar.name(head)).is_empty();
            is_written && !grammar.rules_of(head).is_empty()
        });
        if let Some(&first) = unreachable.first() {
            let names: Vec<&str> = unreachable.iter().map(|&head| grammar.name(head)).collect();
            let start = excerpt(grammar.name(grammar.start()));
            let message = format!(
                "the start symbol `{start}` does not lead to {}",
                listing(&names)
            );
            let has_directive = !matches!(dialect, Dialect::Abnf | Dialect::Antlr | Dialect::Ebnf);
            let help = if has_directive {
                "if another symbol should start, name it with `%start`"
            } else {
                "if another symbol should start, name it"
            };
            self.note(Code::Unreachable, self.place_of(grammar, first), message)
                .help(help)
                .settled_by(ReadChoice::Start { has_directive });
        }
    }
}
