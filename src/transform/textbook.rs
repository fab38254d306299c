//! Chomsky's and Greibach's forms in the order of the textbooks, so that homework can be checked stage
//! by stage. Removing ε before long rules are cut can take exponentially many rules, which is why this
//! is not the default.
//!
//! The books are Sipser, "Introduction to the Theory of Computation", and Hopcroft and Ullman,
//! "Introduction to Automata Theory, Languages, and Computation". The latter drop ε from the language.
//! Here it stays, with a new start symbol if that needs one.

use super::epsilon::remove_epsilon;
use super::normal::{START, cut_into_pairs, fresh_start, name_terminals};
use super::reduce::remove_useless;
use super::top_down::Sides;
use super::units::remove_units;
use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{Builder, Capability, Grammar, Nonterminal, Symbol};
use crate::graph::reach;
use crate::notation::print;

/// A set that a stage has worked out, by the names of its members.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub name: &'static str,
    pub members: Vec<String>,
}

impl std::fmt::Display for Finding {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let members = if self.members.is_empty() {
            "none".to_owned()
        } else {
            self.members.join(", ")
        };
        write!(out, "{}: {members}", self.name)
    }
}

/// So many members of a set are kept. There can be quadratically many unit pairs.
const MAX_MEMBERS: usize = 500;

/// A stage, and the set that it works out on the grammar before it.
type Step = (
    Caption,
    fn(&Grammar, &mut Limit) -> Result<Grammar, Error>,
    Option<fn(&Grammar) -> Finding>,
);

const NEW_START: Step = (START, fresh_start, None);
const EPSILON: Step = (
    Caption {
        title: "Remove ε rules",
        sentence: "Adds a rule for each way to leave out nullable symbols, and drops the rules A → ε but for that of the start symbol.",
    },
    remove_epsilon,
    Some(nullable),
);
const UNITS: Step = (
    Caption {
        title: "Remove unit rules",
        sentence: "Where A leads to B by unit rules, gives A the other right sides of B, and drops the unit rules.",
    },
    remove_units,
    Some(unit_pairs),
);
const GENERATING: Step = (
    Caption {
        title: "Keep the generating symbols",
        sentence: "Drops each rule with a nonterminal that derives no string of terminals.",
    },
    keep_generating,
    Some(generating),
);
const REACHABLE: Step = (
    Caption {
        title: "Keep the reachable symbols",
        sentence: "Drops the nonterminals that the start symbol does not lead to.",
    },
    remove_useless,
    Some(reachable),
);
const TERMINALS: Step = (
    Caption {
        title: "Name the terminals",
        sentence: "Gives each terminal in a right side of two or more symbols a nonterminal that derives just it.",
    },
    name_terminals,
    None,
);
const LONG_RULES: Step = (
    Caption {
        title: "Cut the long rules",
        sentence: "Turns A → u₁u₂…uₖ into A → u₁X and X → u₂…uₖ, until no rule is longer than two. Equal rests share their X.",
    },
    cut_into_pairs,
    None,
);
const ASCEND: Step = (
    Caption {
        title: "Begin with a later nonterminal",
        sentence: "In order, puts the right sides of each earlier nonterminal in its place at the start of a rule, and turns A → Aα | β into A → β | βA' and A' → α | αA'.",
    },
    ascend,
    Some(order),
);
const SUBSTITUTE_BACK: Step = (
    Caption {
        title: "Substitute back",
        sentence: "The last nonterminal begins with terminals. From there to the first, and then for the new ones, puts the right sides of a leading nonterminal in its place.",
    },
    super::top_down::lead_with_terminals,
    None,
);

fn finding(
    name: &'static str,
    grammar: &Grammar,
    is_member: impl Fn(Nonterminal) -> bool,
) -> Finding {
    let members = print::heads(grammar)
        .filter(|&head| is_member(head))
        .map(|head| print::symbol(grammar, head).into_owned());
    Finding {
        name,
        members: members.collect(),
    }
}

fn nullable(grammar: &Grammar) -> Finding {
    finding("nullable", grammar, |head| grammar.is_nullable(head))
}

fn generating(grammar: &Grammar) -> Finding {
    let productive = grammar.productive();
    finding("generating", grammar, |head| productive[head.index()])
}

fn reachable(grammar: &Grammar) -> Finding {
    let unreachable = grammar.unreachable();
    finding("reachable", grammar, |head| {
        unreachable.binary_search(&head).is_err()
    })
}

fn order(grammar: &Grammar) -> Finding {
    Finding {
        name: "order",
        members: grammar
            .nonterminals()
            .map(|head| print::symbol(grammar, head).into_owned())
            .collect(),
    }
}

/// Without the pairs (A, A), which always hold.
fn unit_pairs(grammar: &Grammar) -> Finding {
    let units = |head: usize| {
        let bodies = grammar
            .alternatives(Nonterminal(head as u32))
            .map(|rule| grammar.rule(rule).body());
        bodies.filter_map(|body| {
            if let [Symbol::Nonterminal(only)] = body {
                Some(only.index())
            } else {
                None
            }
        })
    };
    let pairs = print::heads(grammar)
        .filter(|head| units(head.index()).next().is_some())
        .flat_map(|head| {
            let reached = reach(grammar.nonterminals().len(), [head.index()], units);
            let others = grammar
                .nonterminals()
                .filter(move |&other| other != head && reached[other.index()]);
            others.map(move |other| {
                format!(
                    "({}, {})",
                    print::symbol(grammar, head),
                    print::symbol(grammar, other)
                )
            })
        });
    Finding {
        name: "unit pairs",
        members: pairs.take(MAX_MEMBERS + 1).collect(),
    }
}

fn keep_generating(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let productive = grammar.productive();
    let mut builder = Builder::with_rules_of(grammar);
    builder.rules.retain(|rule| {
        rule.symbols()
            .filter_map(Symbol::nonterminal)
            .all(|it| productive[it.index()])
    });
    limit.build(builder, grammar.start())
}

fn ascend(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut sides = Sides::of(grammar);
    for head in grammar.nonterminals() {
        sides.substitute(head, |other| other < head, limit)?;
        let bodies = sides.take(head);
        let is_recursive = |body: &[Symbol]| body.first() == Some(&head.into());
        let tail = bodies
            .iter()
            .any(|body| is_recursive(body))
            .then(|| sides.primed(head));
        for body in bodies {
            let (own, body) = match tail {
                Some(tail) if is_recursive(&body) => (tail, body[1..].to_vec()),
                _ => (head, body),
            };
            sides.add(own, body.clone(), limit)?;
            if let Some(tail) = tail {
                sides.add(own, [body, vec![tail.into()]].concat(), limit)?;
            }
        }
    }
    sides.finish(limit)
}

fn follow(grammar: &Grammar, recipe: &[Step], budget: &Budget) -> Result<Transformation, Error> {
    grammar.require(Capability::TopDownForms)?;
    let mut steps = Transformation::of(grammar);
    for &(caption, stage, find) in recipe {
        let mut found = find.map(|find| find(&steps.result));
        if let Some(long) = found.as_mut().filter(|it| it.members.len() > MAX_MEMBERS) {
            long.members.splice(MAX_MEMBERS.., ["…".to_owned()]);
        }
        steps = steps.then(caption, budget, stage)?;
        steps
            .stages
            .last_mut()
            .into_iter()
            .for_each(|last| last.findings.extend(found.clone()));
    }
    Ok(steps)
}

pub(crate) fn chomsky_by_sipser(
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    follow(
        grammar,
        &[NEW_START, EPSILON, UNITS, LONG_RULES, TERMINALS],
        budget,
    )
}

fn hopcroft(grammar: &Grammar) -> Vec<Step> {
    let needs_start = grammar.is_nullable(grammar.start()) && grammar.uses(grammar.start());
    needs_start
        .then_some(NEW_START)
        .into_iter()
        .chain([EPSILON, UNITS, GENERATING, REACHABLE, TERMINALS, LONG_RULES])
        .collect()
}

pub(crate) fn chomsky_by_hopcroft(
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    follow(grammar, &hopcroft(grammar), budget)
}

/// It starts from Chomsky's form.
pub(crate) fn greibach_by_hopcroft(
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let mut recipe = if grammar.is_binary() {
        Vec::new()
    } else {
        hopcroft(grammar)
    };
    recipe.extend([ASCEND, SUBSTITUTE_BACK]);
    follow(grammar, &recipe, budget)
}
