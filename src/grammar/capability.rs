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
    /// The algorithms that never look at the input beyond a substring: GHR cell by cell, and the
    /// linear recognizer.
    Replay,
    /// The binary normal form, and the CYK algorithm that needs it.
    Cyk,
    /// A tree of a derivation, and pictures of single rules.
    Trees,
    /// All the trees of a string, counted and numbered.
    Forest,
    /// Questions about one nonterminal over one substring.
    Parts,
    /// FIRST, FOLLOW and LL tables.
    LlTables,
    LrTables,
    /// Union, concatenation, reversal, and intersection with a regular language.
    BasicClosure,
    /// The other constructions that take the rules as they are, such as star and reduction.
    Closure,
    /// The normal forms of conjunctive grammars.
    NormalForms,
    /// Greibach's form, left factoring, the removal of left recursion, and pushdown automata.
    TopDownForms,
    /// The pumping lemma.
    Pumping,
    /// A control over the rules, which a search obeys and a best attempt runs into.
    Control,
    /// Conversion to a programmed grammar.
    ToProgrammed,
    /// Conversion to a context-free grammar.
    ToGrammar,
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
                Replay,
                Cyk,
                Trees,
                Forest,
                Parts,
                LlTables,
                LrTables,
                BasicClosure,
                Closure,
                NormalForms,
                TopDownForms,
                Pumping,
                Ebnf,
            ],
            Kind::Conjunctive => &[
                Chart,
                Replay,
                Cyk,
                Trees,
                Forest,
                Parts,
                LlTables,
                BasicClosure,
                Closure,
                NormalForms,
                Ebnf,
            ],
            Kind::Boolean => &[
                Chart,
                Replay,
                Cyk,
                Trees,
                Forest,
                Parts,
                LlTables,
                BasicClosure,
                Closure,
                Ebnf,
            ],
            Kind::Contexts => &[Chart, Trees, Forest, Parts],
            Kind::Programmed => &[
                Trees,
                BasicClosure,
                Control,
                ToProgrammed,
                ControlGraph,
                ProgramForms,
            ],
            Kind::Matrix | Kind::RandomContext | Kind::Controlled => {
                &[Trees, BasicClosure, Control, ToProgrammed]
            }
            Kind::Scattered => &[Trees, Control],
            Kind::Unrestricted => &[Control],
            Kind::Pushdown => &[Control, ToGrammar],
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
    Ll,
    Reduce,
    BinaryForm,
    MakeProgrammed,
    MakeGrammar,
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
        let (noun, kind) = (self.kind.noun(), self.kind.predicate());
        let has_control = self.kind.serves(Control);
        let has_heads = self.kind.serves(Trees);
        match self.capability {
            Chart | Replay | Cyk | Trees if self.kind.serves(ToGrammar) => {
                format!("{noun} has runs, and no matrix, tree or normal form as its grammar has")
            }
            Chart | Replay | Cyk if has_control => format!(
                "{noun} has no recognition matrix and no binary form: its strings are found by a search for a derivation"
            ),
            Chart => format!("{noun} has no recognition matrix"),
            Replay => format!(
                "this algorithm looks at one substring at a time, and {noun} looks beyond it"
            ),
            Cyk => format!("the binary normal form, which CYK needs, is not built for {noun}"),
            Trees => format!(
                "a step of {noun} may rewrite several symbols together, so there is no tree to draw"
            ),
            Forest => format!("{noun} has derivations and no count of trees"),
            Parts => format!("in {noun} a part has no meaning without the rest"),
            LlTables | LrTables if has_control && has_heads => {
                format!("sets and tables look at the rules alone, and {noun} has a control too")
            }
            LlTables => format!("{noun} has no sets and no LL table"),
            LrTables => format!("LR tables are for context-free grammars, and this one is {kind}"),
            BasicClosure | Closure | NormalForms | TopDownForms if has_control && has_heads => {
                format!(
                    "this construction rewrites rules one by one, which would break the control of {noun}"
                )
            }
            NormalForms if self.kind == Kind::Boolean => format!(
                "this grammar is {kind}, and this normal form is not sound under negation: it \
                 splits a conjunct into alternatives, and a negated conjunct must fail for all of \
                 them at once"
            ),
            BasicClosure | Closure | NormalForms | Control => {
                format!("this construction is not for {noun}")
            }
            TopDownForms => {
                format!("this transform is for context-free grammars, and this one is {kind}")
            }
            Pumping => {
                format!("the pumping lemma is about context-free grammars, and this one is {kind}")
            }
            ToProgrammed => format!(
                "this converts matrix, random-context and controlled grammars, and this one is {kind}"
            ),
            ToGrammar => format!("this converts pushdown automata, and this grammar is {kind}"),
            ControlGraph => {
                format!("only a programmed grammar has a control graph, and this one is {kind}")
            }
            ProgramForms => {
                format!("this normal form is for programmed grammars, and this grammar is {kind}")
            }
            Ebnf => format!("{noun} cannot have `%ebnf`"),
        }
    }

    fn remedy(self) -> Remedy {
        use Capability::*;
        let serves = |capability| self.kind.serves(capability);
        let is_transform = matches!(
            self.capability,
            BasicClosure
                | Closure
                | NormalForms
                | TopDownForms
                | Control
                | ToProgrammed
                | ToGrammar
                | ProgramForms
        );
        match self.capability {
            LlTables | LrTables | Cyk | Pumping if serves(ToGrammar) => Remedy::MakeGrammar,
            _ if is_transform && serves(ToGrammar) => Remedy::MakeGrammar,
            _ if is_transform && serves(ProgramForms) => Remedy::ProgramForms,
            _ if is_transform && serves(ToProgrammed) => Remedy::MakeProgrammed,
            _ if is_transform && serves(NormalForms) => Remedy::BinaryForm,
            _ if is_transform && serves(Closure) => Remedy::Reduce,
            BasicClosure | Closure | NormalForms | TopDownForms | Control | ToProgrammed
            | ToGrammar | ProgramForms => Remedy::Derive,
            LrTables if serves(LlTables) => Remedy::Ll,
            Chart | Replay | Cyk | Trees | LlTables | LrTables => Remedy::Derive,
            ControlGraph if serves(ToProgrammed) => Remedy::MakeProgrammed,
            ControlGraph | Forest | Pumping if serves(Trees) => Remedy::Tree,
            ControlGraph | Forest | Pumping => Remedy::Derive,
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
            Remedy::MakeGrammar => "`transform grammar` makes a context-free grammar of it",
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
    const COMMANDS: [(&str, Capability); 16] = [
        ("`tree`, railroad diagrams", Capability::Trees),
        ("`matrix`, `check --algorithm ghr`", Capability::Chart),
        ("`--algorithm cyk`, `transform binary`", Capability::Cyk),
        (
            "`check --count`, `--nth`, `words --ambiguous`, `ambiguity`",
            Capability::Forest,
        ),
        ("`explain --symbol`, `explain --span`", Capability::Parts),
        ("`sets`, LL tables", Capability::LlTables),
        ("LR tables", Capability::LrTables),
        ("`pump`", Capability::Pumping),
        (
            "`transform union`, `concat`, `reverse`, `intersect --regex`",
            Capability::BasicClosure,
        ),
        (
            "`transform reduce`, the other closure constructions",
            Capability::Closure,
        ),
        (
            "`transform no-epsilon`, `no-units`, `linear`",
            Capability::NormalForms,
        ),
        (
            "`transform greibach`, `no-left-recursion`, `left-factor`, `pushdown`",
            Capability::TopDownForms,
        ),
        ("`transform grammar`", Capability::ToGrammar),
        ("`transform programmed`", Capability::ToProgrammed),
        (
            "`transform one-nd`, `two-successors`",
            Capability::ProgramForms,
        ),
        ("`convert --to dot`, `--to svg`", Capability::ControlGraph),
    ];

    #[test]
    fn the_manual_has_this_table() {
        let mut table = "| Command | Kinds |\n|---|---|\n".to_owned();
        for (commands, capability) in COMMANDS {
            let served = Kind::ALL.into_iter().filter(|kind| kind.serves(capability));
            table += &format!(
                "| {commands} | {} |\n",
                served.map(Kind::name).collect::<Vec<_>>().join(", ")
            );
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
