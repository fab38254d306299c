//! The transforms by name, for the `transform` command and the Transform view.

use crate::budget::Budget;
use crate::grammar::{Automaton, Capability, Grammar};
use crate::transform::{self, Error, Transformation, Unfit};
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub(crate) enum Operation {
    /// Remove useless symbols
    Reduce,
    /// Remove ε conjuncts
    NoEpsilon,
    /// Remove unit conjuncts
    NoUnits,
    /// Binary normal form; Chomsky's if context-free
    #[value(alias = "cnf", alias = "chomsky")]
    Binary,
    /// Greibach normal form: a terminal first in each rule
    #[value(alias = "gnf")]
    Greibach,
    /// Remove left recursion, indirect and hidden too
    NoLeftRecursion,
    /// Factor out the common prefixes of rules
    LeftFactor,
    /// Linear normal form
    Linear,
    /// A pushdown automaton for a context-free grammar
    #[value(alias = "pda")]
    Pushdown,
    /// A context-free grammar for a pushdown automaton
    #[value(alias = "cfg")]
    Grammar,
    /// A grammar with another control as a programmed one
    Programmed,
    /// Programmed: at most one field has several labels
    OneNd,
    /// Programmed: no field has more than two labels
    TwoSuccessors,
    /// Any number of its strings in a row
    Star,
    /// Its strings backwards
    Reverse,
    /// Replace terminals by strings (a homomorphism)
    Map,
    /// The strings of either of two grammars
    Union,
    /// A string of it, then one of another grammar
    Concat,
    /// Intersect with a grammar, an automaton or a regex
    Intersect,
    /// The strings over its alphabet that it lacks
    Complement,
    /// Its strings that another grammar lacks
    Difference,
}

/// One of several ways to carry out an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Method {
    /// Sipser's order: a new start, ε rules, unit rules, long rules, terminals
    Sipser,
    /// Hopcroft and Ullman's order: ε rules, unit rules, useless symbols, and so on
    Hopcroft,
    /// Expand nonterminals and match terminals
    TopDown,
    /// Shift terminals and reduce right sides
    BottomUp,
    /// Erase nothing, if the grammar erases nothing
    Propagating,
}

impl Method {
    pub fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    pub fn summary(self) -> String {
        self.to_possible_value()
            .and_then(|value| value.get_help().map(ToString::to_string))
            .unwrap_or_default()
    }
}

/// What an operation takes beside the grammar.
#[derive(Clone, Debug)]
pub(crate) enum Operand {
    None,
    Grammar(Grammar),
    Automaton(Automaton),
    Regex(String),
    /// Pairs written as `a=xy`.
    Images(Vec<String>),
    Method(Method),
}

impl Operation {
    pub fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    /// The name that it goes by for this grammar.
    pub fn title(self, grammar: &Grammar) -> String {
        if self == Operation::Binary && grammar.is_context_free() {
            "chomsky".to_owned()
        } else {
            self.name()
        }
    }

    /// What else people call it.
    pub fn other_names(self) -> &'static str {
        match self {
            Operation::Reduce => "clean trim simplify unreachable unproductive",
            Operation::NoEpsilon => "eliminate lambda empty null nullable erasing productions",
            Operation::NoUnits => "eliminate chain rules productions",
            Operation::Binary => "binary chomsky normal form cnf",
            Operation::Linear => "lnf",
            Operation::Greibach => "gnf",
            Operation::NoLeftRecursion => "eliminate ll top-down",
            Operation::LeftFactor => "factoring ll top-down",
            Operation::OneNd => "1nd nondeterminism normal form vrabel",
            Operation::TwoSuccessors => "normal form",
            Operation::Pushdown => "pda automaton stack convert",
            Operation::Grammar => "cfg triples convert",
            Operation::Programmed => "convert translate regulated",
            Operation::Star => "kleene closure iteration",
            Operation::Reverse => "reversal mirror",
            Operation::Map => "morphism rename substitution",
            Operation::Union => "or sum",
            Operation::Concat => "concatenation product",
            Operation::Intersect => "intersection regular expression bar-hillel",
            Operation::Complement => "negation not",
            Operation::Difference => "minus subtract",
        }
    }

    pub fn summary(self) -> String {
        self.to_possible_value()
            .and_then(|value| value.get_help().map(ToString::to_string))
            .unwrap_or_default()
    }

    /// Whether it is one of the operations for this kind of grammar.
    pub fn suits(self, grammar: &Grammar) -> bool {
        use Operation::*;
        let capability = match self {
            Reverse | Union | Concat | Intersect => Capability::BasicClosure,
            Reduce | Star | Map | Complement | Difference => Capability::Closure,
            Binary => Capability::Cyk,
            Grammar => Capability::ToGrammar,
            NoEpsilon | NoUnits | Linear => Capability::NormalForms,
            Greibach | NoLeftRecursion | LeftFactor | Pushdown => Capability::TopDownForms,
            // It is allowed on a programmed grammar, but does nothing there.
            Programmed if grammar.program().is_some() => return false,
            Programmed => Capability::ToProgrammed,
            OneNd | TwoSuccessors => Capability::ProgramForms,
        };
        grammar.serves(capability)
    }

    pub fn methods(self) -> &'static [Method] {
        match self {
            Operation::Binary => &[Method::Sipser, Method::Hopcroft],
            Operation::Greibach => &[Method::Hopcroft],
            Operation::Pushdown => &[Method::TopDown, Method::BottomUp],
            Operation::OneNd => &[Method::Propagating],
            _ => &[],
        }
    }

    pub fn needs_operand(self) -> bool {
        use Operation::*;
        matches!(self, Map | Union | Concat | Intersect | Difference)
    }

    pub fn keeps_language(self) -> bool {
        use Operation::*;
        matches!(
            self,
            Reduce
                | NoEpsilon
                | NoUnits
                | Binary
                | Greibach
                | NoLeftRecursion
                | LeftFactor
                | Linear
                | Pushdown
                | Grammar
                | Programmed
                | OneNd
                | TwoSuccessors
        )
    }

    pub fn apply(
        self,
        grammar: &Grammar,
        operand: &Operand,
        budget: &Budget,
    ) -> Result<Transformation, Error> {
        use Operation::*;
        match (self, operand) {
            (Reduce, Operand::None) => transform::reduce(grammar, budget),
            (NoEpsilon, Operand::None) => transform::no_epsilon(grammar, budget),
            (NoUnits, Operand::None) => transform::no_units(grammar, budget),
            (Binary, Operand::None) => transform::binary(grammar, budget),
            (Greibach, Operand::None) => transform::greibach(grammar, budget),
            (NoLeftRecursion, Operand::None) => transform::no_left_recursion(grammar, budget),
            (LeftFactor, Operand::None) => transform::left_factor(grammar, budget),
            (Linear, Operand::None) => transform::linear(grammar, budget),
            (Programmed, Operand::None) => transform::programmed(grammar, budget),
            (OneNd, Operand::None) => transform::one_nd(grammar, budget),
            (TwoSuccessors, Operand::None) => transform::two_successors(grammar, budget),
            (Binary, Operand::Method(Method::Sipser)) => {
                transform::chomsky_by_sipser(grammar, budget)
            }
            (Binary, Operand::Method(Method::Hopcroft)) => {
                transform::chomsky_by_hopcroft(grammar, budget)
            }
            (Greibach, Operand::Method(Method::Hopcroft)) => {
                transform::greibach_by_hopcroft(grammar, budget)
            }
            (OneNd, Operand::Method(Method::Propagating)) => {
                transform::one_nd_propagating(grammar, budget)
            }
            (Pushdown, Operand::None | Operand::Method(Method::TopDown)) => {
                transform::top_down(grammar, budget)
            }
            (Pushdown, Operand::Method(Method::BottomUp)) => transform::bottom_up(grammar, budget),
            (Grammar, Operand::None) => transform::triples(grammar, budget),
            (_, Operand::Method(method)) => {
                let names: Vec<String> = self.methods().iter().map(|it| it.name()).collect();
                let known = if names.is_empty() {
                    "it has only one way".to_owned()
                } else {
                    format!("it has {}", names.join(" and "))
                };
                Err(Unfit::NoSuchMethod {
                    operation: if self == Binary {
                        "cnf".to_owned()
                    } else {
                        self.name()
                    },
                    method: method.name(),
                    known,
                }
                .into())
            }
            (Star, Operand::None) => transform::star(grammar, budget),
            (Reverse, Operand::None) => transform::reverse(grammar, budget),
            (Complement, Operand::None) => transform::complement(grammar, budget),
            (Union, Operand::Grammar(other)) => transform::union(grammar, other, budget),
            (Concat, Operand::Grammar(other)) => transform::concat(grammar, other, budget),
            (Difference, Operand::Grammar(other)) => transform::difference(grammar, other, budget),
            (Intersect, Operand::Grammar(other)) => transform::intersect(grammar, other, budget),
            (Intersect, Operand::Automaton(automaton)) => {
                transform::intersect_automaton(grammar, automaton, budget)
            }
            (Intersect, Operand::Regex(regex)) => {
                transform::intersect_regex(grammar, regex, budget)
            }
            (Map, Operand::Images(pairs)) => transform::map(
                grammar,
                &pairs
                    .iter()
                    .map(|pair| image(pair))
                    .collect::<Result<Vec<_>, _>>()?,
                budget,
            ),
            _ => {
                let operands = match self {
                    Map => "one grammar and at least one --map a=xy",
                    Intersect => {
                        "a grammar and one of these: a second grammar, a JFLAP automaton, --regex"
                    }
                    Union | Concat | Difference => "two grammars",
                    _ => "one grammar and nothing else",
                };
                let operation = self.name();
                Err(Unfit::Operands {
                    operation,
                    operands,
                }
                .into())
            }
        }
    }
}

/// The terminal has at least one character, so `==x` maps `=`.
fn image(pair: &str) -> Result<(&str, &str), Error> {
    let equals = pair
        .char_indices()
        .skip(1)
        .find(|&(_, letter)| letter == '=');
    let malformed = || Unfit::MalformedImage(pair.to_owned()).into();
    equals
        .map(|(at, _)| (&pair[..at], &pair[at + 1..]))
        .ok_or_else(malformed)
}
