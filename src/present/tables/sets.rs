//! The members of FIRST and FOLLOW, and what puts them there.

use super::{lookahead, numbered_rule, string};
use crate::grammar::{Grammar, Helper, Nonterminal, Terminal};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tables::{Sets, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetKind {
    First,
    Follow,
}

pub(crate) const SUPERSETS: &str =
    "With conjunction or negation these are supersets, since the exact sets cannot be computed.";

/// The nonterminals that have sets worth showing. Those of a class are the class.
pub(crate) fn heads(grammar: &Grammar) -> impl Iterator<Item = Nonterminal> + '_ {
    grammar
        .nonterminals()
        .filter(|&head| grammar.helper(head) != Some(&Helper::Class))
}

impl SetKind {
    pub const BOTH: [SetKind; 2] = [SetKind::First, SetKind::Follow];

    pub fn name(self, k: usize) -> String {
        let name = match self {
            SetKind::First => "FIRST",
            SetKind::Follow => "FOLLOW",
        };
        if k == 1 {
            name.to_owned()
        } else {
            format!("{name}{}", crate::present::layout::subscript(k))
        }
    }

    pub fn members(self, sets: &Sets, head: Nonterminal) -> Vec<&[Terminal]> {
        match self {
            SetKind::First => sets.first(head),
            SetKind::Follow => sets.follow(head),
        }
    }

    pub fn member(self, sets: &Sets, member: &[Terminal]) -> Line {
        match self {
            SetKind::First if member.is_empty() => Line::of("ε", Tone::Operator),
            SetKind::First => string(sets.grammar(), member.iter().map(|&it| it.into())),
            SetKind::Follow => lookahead(sets.grammar(), member, sets.k()),
        }
    }

    /// `FIRST(E)`.
    pub fn of(self, sets: &Sets, head: Nonterminal) -> Line {
        Line::plain(self.name(sets.k()))
            .say("(")
            .then(show::symbol(sets.grammar(), head))
            .say(")")
    }

    /// A line for each rule that puts a member into a set.
    pub fn reasons(self, sets: &Sets, head: Nonterminal, member: &[Terminal]) -> Vec<Line> {
        let grammar = sets.grammar();
        if self == SetKind::First {
            let rules = sets.first_sources(head, member).into_iter();
            return rules
                .map(|rule| numbered_rule(grammar, rule.index()))
                .collect();
        }
        let reason = |source| match source {
            Source::Start => show::symbol(grammar, head).say(" is the start symbol"),
            Source::Use {
                rule,
                conjunct,
                place,
                needs_head,
            } => {
                let written = grammar.rule(rule);
                let outer = show::symbol(grammar, written.head);
                let item =
                    show::dotted(grammar, outer, &written.conjuncts[conjunct].body, place + 1);
                let line = Line::of(format!("{}: ", rule.index()), Tone::Label).then(item);
                if needs_head {
                    line.with("  by ", Tone::Dim)
                        .then(self.of(sets, written.head).toned(Tone::Dim))
                } else {
                    line
                }
            }
        };
        sets.follow_sources(head, member)
            .into_iter()
            .map(reason)
            .collect()
    }
}

/// What stands between two members. It must differ from what stands within one.
pub(crate) fn gap(sets: &Sets) -> &'static str {
    if sets.k() == 1 { " " } else { " · " }
}
