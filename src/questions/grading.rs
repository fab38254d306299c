//! Judges a student's grammar against a reference.

use super::Effort;
use super::ambiguity::{self, Ambiguity};
use super::equivalence::{Relation, compare};
use crate::budget::{Budget, Stop};
use crate::grammar::{Capability, Grammar, Rule, Symbol};
use crate::tables::{self, Method, Table};

/// A form that an answer must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Requirement {
    Cnf,
    Greibach,
    RightLinear,
    Linear,
    Ll1,
    Unambiguous,
    NoEpsilon,
    NoLeftRecursion,
}

impl Requirement {
    pub const ALL: [Requirement; 8] = [
        Requirement::Cnf,
        Requirement::Greibach,
        Requirement::RightLinear,
        Requirement::Linear,
        Requirement::Ll1,
        Requirement::Unambiguous,
        Requirement::NoEpsilon,
        Requirement::NoLeftRecursion,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Requirement::Cnf => "cnf",
            Requirement::Greibach => "greibach",
            Requirement::RightLinear => "right-linear",
            Requirement::Linear => "linear",
            Requirement::Ll1 => "ll1",
            Requirement::Unambiguous => "unambiguous",
            Requirement::NoEpsilon => "no-epsilon",
            Requirement::NoLeftRecursion => "no-left-recursion",
        }
    }

    /// Whether a rule has the shape that this asks of each rule.
    fn allows(self, grammar: &Grammar, rule: &Rule) -> bool {
        let is_terminal = |symbol: &Symbol| symbol.is_terminal();
        let is_nonterminal = |symbol: &Symbol| symbol.is_nonterminal();
        // A language with ε needs one such rule, and the books allow it at a start that no rule uses.
        let may_be_empty = || rule.head == grammar.start() && !grammar.uses(rule.head);
        let is_plain = rule.conjuncts.len() == 1 && !rule.has_negation();
        let body = rule.body();
        match self {
            Requirement::NoEpsilon => {
                rule.conjuncts.iter().all(|it| !it.body.is_empty()) || may_be_empty()
            }
            Requirement::Cnf | Requirement::Greibach if body.is_empty() => {
                is_plain && may_be_empty()
            }
            Requirement::Cnf => {
                is_plain
                    && matches!(
                        body,
                        [Symbol::Terminal(_)] | [Symbol::Nonterminal(_), Symbol::Nonterminal(_)]
                    )
            }
            Requirement::Greibach => {
                is_plain && body[0].is_terminal() && body[1..].iter().all(is_nonterminal)
            }
            Requirement::RightLinear => is_plain && body.iter().rev().skip(1).all(is_terminal),
            Requirement::Linear => rule
                .conjuncts
                .iter()
                .all(|it| it.nonterminals().count() <= 1),
            Requirement::Ll1 | Requirement::Unambiguous | Requirement::NoLeftRecursion => true,
        }
    }
}

/// What shows that a requirement is not met.
pub(crate) enum Breach {
    Rule(crate::grammar::RuleId),
    /// A nonterminal that the next token does not tell which rule to take.
    Conflict(crate::grammar::Nonterminal),
    /// A text with two trees.
    Ambiguous(String),
    /// Its kind of grammar cannot have that form.
    Kind,
}

pub(crate) struct Mark {
    /// The reference is its first grammar, and the answer its second.
    pub relation: Relation,
    pub unmet: Vec<(Requirement, Breach)>,
    /// Whether it must be unambiguous, and that could be neither proved nor refuted.
    pub is_ambiguity_open: bool,
}

impl Mark {
    pub fn new(
        reference: &Grammar,
        answer: &Grammar,
        required: &[Requirement],
        effort: Effort,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut mark = Mark {
            relation: compare(reference, answer, effort, budget)?,
            unmet: Vec::new(),
            is_ambiguity_open: false,
        };
        for &requirement in required {
            let breach = match requirement {
                _ if !answer.serves(Capability::Forest) => Some(Breach::Kind),
                Requirement::Unambiguous => match ambiguity::decide(answer, false, effort, budget)?
                {
                    Ambiguity::Ambiguous(found) => found
                        .first()
                        .map(|it| Breach::Ambiguous(it.input.text().to_owned())),
                    Ambiguity::Unambiguous(_) => None,
                    Ambiguity::Undecided { .. } => {
                        mark.is_ambiguity_open = true;
                        None
                    }
                },
                Requirement::NoLeftRecursion => own_left_recursion(answer),
                Requirement::Ll1 => match Table::new(answer, Method::Ll(1), budget) {
                    Ok(table) => {
                        let head = |conflict: &tables::Conflict| {
                            Breach::Conflict(answer.rules()[conflict.rules[0]].head)
                        };
                        own_left_recursion(answer).or_else(|| table.conflicts().first().map(head))
                    }
                    Err(tables::Error::Stopped(stop)) => return Err(stop),
                    Err(_) => Some(Breach::Kind),
                },
                _ => answer
                    .rule_ids()
                    .find(|&it| !requirement.allows(answer, answer.rule(it)))
                    .map(Breach::Rule),
            };
            mark.unmet
                .extend(breach.map(|breach| (requirement, breach)));
        }
        Ok(mark)
    }
}

/// A loop of EBNF is none, though its helper recurs to the left.
fn own_left_recursion(grammar: &Grammar) -> Option<Breach> {
    let first_rule = |head| tables::left_recursion(grammar, Some(head)).first().copied();
    grammar
        .own_nonterminals()
        .find_map(first_rule)
        .map(Breach::Rule)
}
