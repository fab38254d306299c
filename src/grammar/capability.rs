//! Which question can be put to which kind of grammar, and why not.
//!
//! [`Kind::serves`] is the one table. The refusals of the commands, the panes and transforms that
//! the explorer offers, and the table in `docs/commands.md` all come from it.

use super::{Grammar, Kind};
use std::fmt;

/// Something that can be done with some kinds of grammar only.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Capability {
    /// A recognition matrix that decides membership.
    Chart,
    /// The matrix of the CYK algorithm, which needs the binary normal form.
    Cyk,
    /// All the trees of a string, counted and numbered.
    Forest,
    /// Questions about one nonterminal over one substring.
    Parts,
    /// FIRST, FOLLOW and LL tables.
    LlTables,
    LrTables,
    /// Constructions that take the rules as they are, such as union and reduction.
    Closure,
    /// The normal forms of conjunctive grammars.
    NormalForms,
    /// Greibach's form, left factoring and the removal of left recursion.
    TopDownForms,
    /// A control over the rules: invariants, a best attempt, and conversion to a programmed
    /// grammar.
    Control,
    /// The picture of the labels and fields, as a file.
    ControlGraph,
    /// The normal forms of programmed grammars.
    ProgramForms,
    /// Groups and repetitions, which stand for nonterminals without names.
    Ebnf,
}

impl Kind {
    pub(crate) fn serves(self, capability: Capability) -> bool {
        use Capability::*;
        let served: &[Capability] = match self {
            Kind::ContextFree => &[
                Chart,
                Cyk,
                Forest,
                Parts,
                LlTables,
                LrTables,
                Closure,
                NormalForms,
                TopDownForms,
                Ebnf,
            ],
            Kind::Conjunctive => &[
                Chart,
                Cyk,
                Forest,
                Parts,
                LlTables,
                Closure,
                NormalForms,
                Ebnf,
            ],
            Kind::Boolean => &[Chart, Forest, Parts, LlTables, Closure, Ebnf],
            Kind::Programmed => &[Control, ControlGraph, ProgramForms],
            Kind::Matrix | Kind::RandomContext => &[Control],
        };
        served.contains(&capability)
    }
}

impl Grammar {
    /// The narrowest kind that the rules fit. A file may declare `%kind boolean` and use no
    /// negation, and it then loses nothing by that.
    fn narrowest_kind(&self) -> Kind {
        match self.kind {
            Kind::Conjunctive | Kind::Boolean if self.is_context_free() => Kind::ContextFree,
            Kind::Boolean if !self.has_negation() => Kind::Conjunctive,
            declared => declared,
        }
    }

    pub(crate) fn serves(&self, capability: Capability) -> bool {
        // The first test settles most questions without a look at the rules.
        self.kind.serves(capability) || self.narrowest_kind().serves(capability)
    }

    pub(crate) fn require(&self, capability: Capability) -> Result<(), Refusal> {
        if self.serves(capability) {
            return Ok(());
        }
        Err(Refusal::of(self, capability))
    }
}

/// A kind of grammar lacks a capability. It is displayed as its reason and its remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Refusal {
    pub kind: Kind,
    pub capability: Capability,
}

/// What does work for a kind of grammar, in place of what was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Remedy {
    Derive,
    Tree,
    Explain,
    Ghr,
    Ll,
    Reduce,
    BinaryForm,
    MakeProgrammed,
    ProgramForms,
    WriteRules,
}

impl Refusal {
    pub fn of(grammar: &Grammar, capability: Capability) -> Self {
        Refusal {
            kind: grammar.kind,
            capability,
        }
    }

    /// Why it cannot be done, for a caller that has a better remedy of its own.
    pub fn reason(self) -> String {
        use Capability::*;
        let kind = self.kind.name();
        let has_control = self.kind.serves(Control);
        match self.capability {
            Chart | Cyk if has_control => format!(
                "a {kind} grammar has no recognition matrix: its strings are found by a search \
                 for a derivation"
            ),
            Chart => format!("a {kind} grammar has no recognition matrix"),
            Forest => format!("a {kind} grammar has derivations and no count of trees"),
            Parts => format!("in a {kind} grammar a part has no meaning without its control"),
            LlTables | LrTables if has_control => format!(
                "sets and tables look at the rules alone, and a {kind} grammar has a control too"
            ),
            LlTables => format!("a {kind} grammar has no sets and no LL table"),
            LrTables => format!("LR tables are for context-free grammars, and this one is {kind}"),
            Closure | NormalForms | TopDownForms if has_control => format!(
                "this construction rewrites rules one by one, which would break the control of a \
                 {kind} grammar"
            ),
            Closure => format!("this construction is not for a {kind} grammar"),
            Cyk => format!(
                "CYK needs the binary normal form, which is not sound under negation, and this \
                 grammar is {kind}"
            ),
            NormalForms => format!(
                "this grammar is {kind}, and this normal form is not sound under negation: it \
                 splits a conjunct into alternatives, and a negated conjunct must fail for all of \
                 them at once"
            ),
            TopDownForms => {
                format!("this transform is for context-free grammars, and this one is {kind}")
            }
            Control => format!(
                "this converts matrix and random-context grammars, and this grammar is {kind}"
            ),
            ControlGraph => {
                format!("only a programmed grammar has a control graph, and this one is {kind}")
            }
            ProgramForms => {
                format!("this normal form is for programmed grammars, and this grammar is {kind}")
            }
            Ebnf => format!(
                "a {kind} grammar cannot have `%ebnf`, since its control would not know the helpers"
            ),
        }
    }

    fn remedy(self) -> Remedy {
        use Capability::*;
        let serves = |capability| self.kind.serves(capability);
        let is_transform = matches!(
            self.capability,
            Closure | NormalForms | TopDownForms | Control | ProgramForms
        );
        match self.capability {
            _ if is_transform && serves(ProgramForms) => Remedy::ProgramForms,
            _ if is_transform && serves(Control) => Remedy::MakeProgrammed,
            _ if is_transform && serves(NormalForms) => Remedy::BinaryForm,
            Closure | NormalForms | TopDownForms | Control | ProgramForms => Remedy::Reduce,
            Cyk if serves(Chart) => Remedy::Ghr,
            LrTables if serves(LlTables) => Remedy::Ll,
            Chart | Cyk | LlTables | LrTables => Remedy::Derive,
            ControlGraph if serves(Control) => Remedy::MakeProgrammed,
            ControlGraph | Forest => Remedy::Tree,
            Parts => Remedy::Explain,
            Ebnf => Remedy::WriteRules,
        }
    }

    /// What to do instead.
    pub fn advice(self) -> &'static str {
        match self.remedy() {
            Remedy::Derive => "`derive` shows how it reaches a string",
            Remedy::Tree => "`tree` draws a derivation of a string",
            Remedy::Explain => "`explain` answers for the whole string",
            Remedy::Ghr => "GHR takes it as it stands",
            Remedy::Ll => "LL takes it",
            Remedy::Reduce => "`transform reduce` and the closure constructions take it",
            Remedy::BinaryForm => "`transform binary` gives a normal form of it",
            Remedy::MakeProgrammed => "`transform programmed` makes a programmed grammar of it",
            Remedy::ProgramForms => {
                "its normal forms are `transform one-nd` and `transform two-successors`"
            }
            Remedy::WriteRules => "write the repetitions as rules",
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}; {}", self.reason(), self.advice())
    }
}

impl std::error::Error for Refusal {}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows of the manual's table. Every other command serves every kind.
    const COMMANDS: [(&str, Capability); 12] = [
        ("`matrix`, `check --algorithm ghr`", Capability::Chart),
        ("`--algorithm cyk`", Capability::Cyk),
        (
            "`check --count`, `tree --nth`, `words --ambiguous`, `ambiguity`",
            Capability::Forest,
        ),
        ("`explain --symbol`, `explain --span`", Capability::Parts),
        ("`sets`, LL tables", Capability::LlTables),
        ("LR tables", Capability::LrTables),
        (
            "`transform reduce`, closure constructions",
            Capability::Closure,
        ),
        (
            "`transform no-epsilon`, `no-units`, `binary`, `linear`",
            Capability::NormalForms,
        ),
        (
            "`transform greibach`, `no-left-recursion`, `left-factor`",
            Capability::TopDownForms,
        ),
        ("`transform programmed`", Capability::Control),
        (
            "`transform one-nd`, `two-successors`",
            Capability::ProgramForms,
        ),
        ("`convert --to dot`, `--to svg`", Capability::ControlGraph),
    ];

    #[test]
    fn the_manual_has_this_table() {
        let mut table = format!("| Command | {} |\n", Kind::ALL.map(Kind::name).join(" | "));
        table += &format!("|---|{}\n", ":-:|".repeat(Kind::ALL.len()));
        for (commands, capability) in COMMANDS {
            let marks = Kind::ALL.map(|kind| {
                if kind.serves(capability) {
                    "✓"
                } else {
                    "–"
                }
            });
            table += &format!("| {commands} | {} |\n", marks.join(" | "));
        }
        let manual = include_str!("../../docs/commands.md").replace('\r', "");
        assert!(
            manual.contains(&table),
            "docs/commands.md should have\n{table}"
        );
    }

    #[test]
    fn a_declared_kind_takes_no_capability_away() {
        let grammar: Grammar = "%kind boolean\nS -> a S | b".parse().unwrap();
        assert_eq!(grammar.kind(), Kind::Boolean);
        assert_eq!(grammar.require(Capability::LrTables), Ok(()));
    }
}
