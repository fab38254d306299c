//! `%control 1 (2 3)* 4`: a regular expression over labels, read straight into Glushkov's automaton.

use super::regulated::check_size;
use super::rule_text::RuleText;
use crate::grammar::spelling::{is_empty_word, is_space, normalize};
use crate::grammar::{Fields, Program, RegularControl, Regulation, RuleId};
use crate::notation::diagnostic::{excerpt, listing};
use crate::notation::draft::Draft;
use crate::notation::expression::MAX_NESTING;
use crate::notation::scanner::Scanner;
use crate::notation::{Code, Role, Span};

const SIGNS: &str = "()|*+?";
const SAMPLE: &str = "`%control 1 (2 3)* (4 | 5)`";

/// The rules with which the words of an expression begin and end.
#[derive(Default)]
struct Ends {
    first: Vec<usize>,
    last: Vec<usize>,
    has_empty: bool,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    fields: Vec<Fields>,
    /// For each rule that was written, whether its label has occurred.
    is_named: Vec<bool>,
    draft: &'a mut Draft,
}

impl Reader<'_> {
    fn eat(&mut self, sign: &str) -> bool {
        self.scanner.skip_space();
        let is_there = self.scanner.eat(sign);
        if is_there {
            self.draft.paint(
                self.scanner.at - sign.len()..self.scanner.at,
                Role::Operator,
            );
        }
        is_there
    }

    fn link(&mut self, from: &[usize], to: &[usize]) {
        for &rule in from {
            let field = &mut self.fields[rule].success;
            field.extend(to);
            field.sort_unstable();
            field.dedup();
        }
    }

    fn choice(&mut self, depth: usize) -> Option<Ends> {
        let mut all = self.sequence(depth)?;
        while self.eat("|") {
            let other = self.sequence(depth)?;
            all.first.extend(other.first);
            all.last.extend(other.last);
            all.has_empty |= other.has_empty;
        }
        Some(all)
    }

    fn sequence(&mut self, depth: usize) -> Option<Ends> {
        let mut all = Ends {
            has_empty: true,
            ..Ends::default()
        };
        loop {
            self.scanner.skip_space();
            if matches!(self.scanner.peek(), None | Some(')' | '|')) {
                return Some(all);
            }
            let next = self.repetition(depth)?;
            self.link(&all.last, &next.first);
            if all.has_empty {
                all.first.extend(next.first);
            }
            if !next.has_empty {
                all.last.clear();
            }
            all.last.extend(next.last);
            all.has_empty &= next.has_empty;
        }
    }

    fn repetition(&mut self, depth: usize) -> Option<Ends> {
        let mut ends = self.operand(depth)?;
        while let Some(sign) = ["*", "+", "?"].into_iter().find(|sign| self.eat(sign)) {
            ends.has_empty |= sign != "+";
            if sign != "?" {
                self.link(&ends.last, &ends.first);
            }
        }
        Some(ends)
    }

    fn operand(&mut self, depth: usize) -> Option<Ends> {
        let start = self.scanner.at;
        if self.eat("(") {
            if depth == MAX_NESTING {
                self.draft.too_deep(start..start + 1);
                return None;
            }
            let inside = self.choice(depth + 1)?;
            if !self.eat(")") {
                self.draft
                    .error(
                        Code::Unclosed,
                        start..start + 1,
                        "this bracket is not closed",
                    )
                    .help("end the group with `)`");
                return None;
            }
            return Some(inside);
        }
        let label = normalize(
            self.scanner
                .take_while(|letter| !is_space(letter) && !SIGNS.contains(letter)),
        );
        if label.is_empty() {
            self.draft
                .error(
                    Code::MissingOperand,
                    start..start + 1,
                    "this sign repeats nothing",
                )
                .help(format!("put it after a label or a group, as in {SAMPLE}"));
            return None;
        }
        self.label(&label, start..self.scanner.at)
    }

    fn label(&mut self, label: &str, span: Span) -> Option<Ends> {
        self.draft.paint(span.clone(), Role::Label);
        let Some(mut rule) = self.fields.iter().position(|it| it.label == label) else {
            if is_empty_word(label) {
                return Some(Ends {
                    has_empty: true,
                    ..Ends::default()
                });
            }
            let known: Vec<&str> = self.fields[..self.is_named.len()]
                .iter()
                .map(|it| &*it.label)
                .collect();
            self.draft
                .error(
                    Code::Undefined,
                    span,
                    format!("no rule has the label `{}`", excerpt(label)),
                )
                .help(format!(
                    "the labels are {}, and a space parts two of them",
                    listing(&known)
                ));
            return None;
        };
        if std::mem::replace(&mut self.is_named[rule], true) {
            check_size(self.fields.len() + 1, self.draft).then_some(())?;
            self.draft.push(
                self.draft.builder.rules[rule].clone(),
                self.draft.source.rule_spans[rule].clone(),
            );
            rule = self.fields.len();
            self.fields.push(Fields {
                label: label.to_owned(),
                ..Fields::default()
            });
        }
        Some(Ends {
            first: vec![rule],
            last: vec![rule],
            has_empty: false,
        })
    }
}

/// The fields of the rules, with only their labels filled in.
fn labelled(text: &str, rules: &[&RuleText], draft: &mut Draft) -> Vec<Fields> {
    let mut fields: Vec<Fields> = Vec::new();
    for rule in rules {
        let span = rule.label.clone().unwrap_or(rule.head.span.clone());
        let label = rule
            .label
            .clone()
            .map(|span| normalize(&text[span]).into_owned())
            .unwrap_or_default();
        if label.is_empty() || label.contains(|letter| is_space(letter) || SIGNS.contains(letter)) {
            draft
                .error(
                    Code::BadLabel,
                    span,
                    "in a controlled grammar each rule needs a label of one word",
                )
                .help("write it as `2: A -> a A`");
        } else if fields.iter().any(|earlier| earlier.label == label) {
            draft
                .error(
                    Code::Redefined,
                    span,
                    format!("the label `{}` is used twice", excerpt(&label)),
                )
                .help("give each rule a label of its own");
        }
        fields.push(Fields {
            label,
            ..Fields::default()
        });
    }
    fields
}

/// `rules` are those that the draft has, in order.
pub(super) fn link(text: &str, expression: Option<Span>, rules: &[&RuleText], draft: &mut Draft) {
    let Some(span) = expression else {
        draft
            .error(
                Code::BadDirective,
                0..0,
                "a controlled grammar needs a `%control` line",
            )
            .help(format!(
                "say in which orders the labels may come, as in {SAMPLE}"
            ));
        return;
    };
    if !check_size(rules.len(), draft) {
        return;
    }
    let fields = labelled(text, rules, draft);
    // A rule that could not be read may own a label of the expression.
    if draft.has_errors() {
        return;
    }
    let mut reader = Reader {
        scanner: Scanner::new(text, span.clone()),
        fields,
        is_named: vec![false; rules.len()],
        draft,
    };
    let Some(ends) = reader.choice(0) else { return };
    let Reader {
        scanner,
        fields,
        is_named,
        draft,
    } = reader;
    if scanner.peek().is_some() {
        draft
            .error(
                Code::Unclosed,
                scanner.at..scanner.at + 1,
                "this bracket closes nothing",
            )
            .help("delete it");
    }
    for (rule, _) in rules.iter().zip(is_named).filter(|(_, is_named)| !is_named) {
        draft
            .warn(
                Code::UnreachableLabel,
                rule.span.clone(),
                "`%control` never names this rule",
            )
            .help("put its label into the expression, or delete the rule");
    }
    draft.builder.regulation = Some(Regulation::Controlled(RegularControl {
        expression: text[span].to_owned(),
        written_rules: rules.len(),
        first: ends.first.into_iter().map(RuleId::new).collect(),
        is_last: (0..fields.len())
            .map(|rule| ends.last.contains(&rule))
            .collect(),
        // A rule at the end of the expression has no successor, and applies all the same.
        flow: Program {
            fields,
            last_rule_free: true,
            leftmost: false,
        },
    }));
}
