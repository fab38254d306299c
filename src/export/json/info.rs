//! What `info` prints: a grammar and the facts about it.

use super::{BYTES_PER_NAME, Ordered, Symbol, line, names, symbols};
use crate::budget::{Budget, Stop};
use crate::derivation;
use crate::grammar::spelling::Place;
use crate::grammar::{self, Capability, Control, Field, Grammar, Program, RuleId};
use crate::notation::Diagnostic;
use serde::Serialize;

#[derive(Serialize)]
struct Conjunct<'a> {
    negated: bool,
    body: Vec<Symbol<'a>>,
}

#[derive(Serialize)]
struct Context<'a> {
    operator: &'static str,
    body: Vec<Symbol<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Rule<'a> {
    Free {
        head: &'a str,
        conjuncts: Vec<Conjunct<'a>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        contexts: Vec<Context<'a>>,
    },
    Controlled {
        label: Option<&'a str>,
        head: &'a str,
        body: Vec<Symbol<'a>>,
    },
    Unrestricted {
        left: Vec<Symbol<'a>>,
        body: Vec<Symbol<'a>>,
    },
    Move {
        from: &'a str,
        read: Vec<&'a str>,
        pop: Vec<&'a str>,
        to: &'a str,
        push: Vec<&'a str>,
    },
    Programmed {
        label: &'a str,
        head: &'a str,
        body: Vec<Symbol<'a>>,
        success: Vec<&'a str>,
        failure: Vec<&'a str>,
    },
    OfMatrix {
        /// The place of its matrix, from 0.
        matrix: usize,
        label: Option<&'a str>,
        head: &'a str,
        body: Vec<Symbol<'a>>,
        optional: bool,
    },
    RandomContext {
        head: &'a str,
        body: Vec<Symbol<'a>>,
        permitting: Vec<&'a str>,
        forbidding: Vec<&'a str>,
    },
}

impl<'a> Rule<'a> {
    fn new(grammar: &'a Grammar, id: RuleId) -> Self {
        let rule = grammar.rule(id);
        let head = grammar.name(rule.head);
        match grammar.control() {
            Control::Free => {
                let conjunct = |each: &grammar::Conjunct| Conjunct {
                    negated: each.negated,
                    body: symbols(grammar, &each.body),
                };
                Rule::Free {
                    head,
                    conjuncts: rule.conjuncts.iter().map(conjunct).collect(),
                    contexts: grammar
                        .contexts_of(id)
                        .iter()
                        .map(|it| Context {
                            operator: it.operator.ascii(),
                            body: symbols(grammar, &it.body),
                        })
                        .collect(),
                }
            }
            Control::Regular(_) => Rule::Controlled {
                label: grammar.label(id),
                head,
                body: symbols(grammar, rule.body()),
            },
            Control::Unrestricted => Rule::Unrestricted {
                left: symbols(grammar, &grammar.left_side(id)),
                body: symbols(grammar, rule.body()),
            },
            Control::Pushdown(automaton) => {
                let it = automaton.transition(id);
                Rule::Move {
                    from: head,
                    read: names(grammar, it.read.clone()),
                    pop: names(grammar, it.pop.clone()),
                    to: grammar.name(it.to),
                    push: names(grammar, it.push.clone()),
                }
            }
            Control::Matrix(matrices) => Rule::OfMatrix {
                matrix: matrices.index_of(id),
                label: grammar.label(id),
                head,
                body: symbols(grammar, rule.body()),
                optional: matrices.is_optional[id.index()],
            },
            Control::RandomContext(contexts) => Rule::RandomContext {
                head,
                body: symbols(grammar, rule.body()),
                permitting: names(grammar, contexts[id.index()].permitting.iter().copied()),
                forbidding: names(grammar, contexts[id.index()].forbidding.iter().copied()),
            },
            Control::Programmed(program) => {
                let labels = |field| {
                    program
                        .successors(id, field)
                        .map(|next| program.label(next))
                        .collect()
                };
                Rule::Programmed {
                    label: program.label(id),
                    head,
                    body: symbols(grammar, rule.body()),
                    success: labels(Field::Success),
                    failure: labels(Field::Failure),
                }
            }
        }
    }
}

/// How a grammar's file was read.
#[derive(Serialize)]
pub(crate) struct FileFacts {
    pub dialect: &'static str,
    pub encoding: &'static str,
    /// `letters` or `words`.
    pub symbols: &'static str,
    pub diagnostics: Vec<DiagnosticJson>,
}

#[derive(Serialize)]
pub(crate) struct DiagnosticJson {
    severity: &'static str,
    code: String,
    message: String,
    #[serde(flatten)]
    place: Place,
}

/// The diagnostics must be in the order of the text.
pub(crate) fn diagnostics(text: &str, all: &[Diagnostic]) -> Vec<DiagnosticJson> {
    let mut place = Place::START;
    let mut counted_to = 0;
    let convert = |diagnostic: &Diagnostic| {
        let start = text
            .floor_char_boundary(diagnostic.span.start)
            .max(counted_to);
        place = place.after(text, counted_to..start);
        counted_to = start;
        DiagnosticJson {
            severity: diagnostic.level(),
            code: diagnostic.code.name(),
            message: diagnostic.message.clone(),
            place,
        }
    };
    all.iter().map(convert).collect()
}

#[derive(Serialize)]
struct ControlFacts<'a> {
    propagating: bool,
    appearance_checking: bool,
    #[serde(flatten)]
    program: Option<ProgramFacts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    control: Option<&'a str>,
    invariants: Vec<Invariant<'a>>,
}

#[derive(Serialize)]
struct ProgramFacts {
    one_nd: bool,
    last_rule_free: bool,
    leftmost: bool,
}

impl<'a> ControlFacts<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let of_program = |program: &Program| ProgramFacts {
            one_nd: program.is_one_nd(),
            last_rule_free: program.last_rule_free,
            leftmost: program.leftmost,
        };
        ControlFacts {
            propagating: grammar.is_propagating(),
            appearance_checking: grammar.has_appearance_checking(),
            program: grammar.program().map(of_program),
            control: if let Control::Regular(it) = grammar.control() {
                Some(&it.expression)
            } else {
                None
            },
            invariants: crate::language::Examiner::new(grammar)
                .invariants()
                .iter()
                .map(|each| Invariant::new(grammar, each))
                .collect(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Invariant<'a> {
    terms: Ordered<'a, i64>,
    equals: i64,
}

impl<'a> Invariant<'a> {
    pub fn new(grammar: &'a Grammar, invariant: &derivation::Invariant) -> Self {
        let terms = invariant
            .terms
            .iter()
            .map(|&(terminal, factor)| (grammar.name(terminal), factor));
        Invariant {
            terms: Ordered(terms.collect()),
            equals: invariant.equals,
        }
    }
}

#[derive(Serialize)]
struct AutomatonFacts<'a> {
    states: Vec<&'a str>,
    bottom: Vec<&'a str>,
    #[serde(rename = "final")]
    finals: Option<Vec<&'a str>>,
    deterministic: bool,
    competing: Option<[usize; 2]>,
}

impl<'a> AutomatonFacts<'a> {
    fn new(grammar: &'a Grammar, automaton: &grammar::Pushdown) -> Self {
        let competing = automaton
            .competing_moves(grammar)
            .map(|rules| rules.map(RuleId::index));
        AutomatonFacts {
            states: names(grammar, automaton.states(grammar.start())),
            bottom: names(grammar, automaton.bottom.clone()),
            finals: automaton.finals.clone().map(|all| names(grammar, all)),
            deterministic: competing.is_none(),
            competing,
        }
    }
}

/// For each class and form that the grammar misses, the first rule at fault.
fn obstacles(grammar: &Grammar) -> Ordered<'static, usize> {
    let all = [
        (
            "next_type",
            grammar.chomsky_type().and_then(|it| it.obstacle()),
        ),
        (
            "linear",
            grammar
                .rule_against_linear()
                .filter(|_| grammar.serves(Capability::Cyk)),
        ),
        (
            "binary",
            grammar
                .rule_against_binary()
                .filter(|_| grammar.serves(Capability::Cyk)),
        ),
        (
            "greibach",
            grammar
                .rule_against_greibach()
                .filter(|_| grammar.is_context_free()),
        ),
    ];
    Ordered(
        all.into_iter()
            .filter_map(|(name, rule)| Some((name, rule?.index())))
            .collect(),
    )
}

#[derive(Serialize)]
struct Info<'a> {
    kind: &'static str,
    start: &'a str,
    nonterminals: Vec<&'a str>,
    terminals: Vec<&'a str>,
    nullable: Vec<&'a str>,
    unreachable: Vec<&'a str>,
    unproductive: Vec<&'a str>,
    cyclic: Vec<&'a str>,
    size: usize,
    linear: bool,
    width: Option<usize>,
    chomsky_type: Option<u8>,
    obstacles: Ordered<'a, usize>,
    #[serde(flatten)]
    automaton: Option<AutomatonFacts<'a>>,
    #[serde(flatten)]
    control: Option<ControlFacts<'a>>,
    #[serde(flatten)]
    file: FileFacts,
    prefix_reachable: Ordered<'a, Vec<&'a str>>,
    rules: Vec<Rule<'a>>,
}

pub(crate) fn info(grammar: &Grammar, file: FileFacts, budget: &Budget) -> Result<String, Stop> {
    // On a long chain of unit rules the relation has quadratically many pairs.
    let mut meter = budget.meter();
    let mut prefix_reachable = Vec::new();
    for head in grammar.nonterminals() {
        let reached = names(grammar, grammar.prefix_reachable(head));
        meter.keep(reached.len() * BYTES_PER_NAME)?;
        budget.check()?;
        prefix_reachable.push((grammar.name(head), reached));
    }
    let info = Info {
        kind: grammar.kind().name(),
        start: grammar.name(grammar.start()),
        nonterminals: names(grammar, grammar.nonterminals()),
        terminals: names(grammar, grammar.terminals()),
        nullable: names(grammar, grammar.nullable()),
        unreachable: names(grammar, grammar.unreachable()),
        unproductive: names(grammar, grammar.unproductive()),
        cyclic: names(grammar, grammar.cyclic()),
        size: grammar.size(),
        linear: grammar.is_linear(),
        width: grammar.width(),
        chomsky_type: grammar.chomsky_type().map(|it| it.number()),
        obstacles: obstacles(grammar),
        automaton: grammar
            .pushdown()
            .map(|it| AutomatonFacts::new(grammar, it)),
        control: (grammar.serves(Capability::Control) && grammar.pushdown().is_none())
            .then(|| ControlFacts::new(grammar)),
        file,
        prefix_reachable: Ordered(prefix_reachable),
        rules: grammar
            .written_rule_ids()
            .map(|rule| Rule::new(grammar, rule))
            .collect(),
    };
    Ok(line(&info) + "\n")
}
