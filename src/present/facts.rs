//! Facts about a grammar, as labelled lines.

use super::rich::{Line, Tone, counted, number};
use super::{rejection, show};
use crate::grammar::{
    Capability, ChomskyType, Control, Grammar, Nonterminal, Program, Pushdown, Symbol,
};
use crate::language::{Examiner, Extent, extent};

const MOST_NAMES: usize = 40;
/// The table of prefix reachability is quadratic, so only small grammars get one.
const MOST_TABLE_ROWS: usize = 30;
/// With wider names, the table has a list in each row in place of a grid.
const MOST_GRID_NAME: usize = 3;

/// The columns that the label of a fact takes.
pub(crate) const LABEL_WIDTH: usize = 14;

pub(crate) struct Fact {
    pub label: &'static str,
    pub value: Line,
}

impl Fact {
    pub fn new(label: &'static str, value: Line) -> Self {
        Fact { label, value }
    }

    /// What the label means, where a newcomer may not know.
    pub fn meaning(&self) -> Option<&'static str> {
        Some(match self.label {
            "size" => "symbols in all the rules",
            "linear" => "at most one nonterminal on a right side",
            "normal form" => "of those that Transform builds",
            "nullable" => "derive ε",
            "cycles" => "can derive just themselves",
            "unreachable" => "the start symbol never leads to them",
            "unproductive" => "derive no string at all",
            "propagating" => "no rule erases",
            "checking" => "whether a step can depend on a symbol being absent",
            "class" => "in Chomsky's hierarchy, by the shape of the rules",
            "not Chomsky" | "not Greibach" | "not binary" => {
                "the first rule that is out of this normal form"
            }
            "one-ND form" => "at most one field has several labels",
            "invariants" => "true of every word",
            _ => return None,
        })
    }

    fn either(label: &'static str, holds: bool, if_so: &str, if_not: &str) -> Self {
        Fact::new(label, Line::plain(if holds { if_so } else { if_not }))
    }

    /// The label in this tone, and then the value.
    pub fn line(self, tone: Tone) -> Line {
        Line::of(self.label, tone)
            .padded(LABEL_WIDTH)
            .then(self.value)
    }
}

fn names<S: Into<Symbol> + Copy>(grammar: &Grammar, mut symbols: Vec<S>) -> Line {
    symbols.retain(|&symbol| grammar.helper(symbol).is_none());
    if symbols.is_empty() {
        Line::dim("none")
    } else {
        show::list(grammar, &symbols, MOST_NAMES)
    }
}

pub(crate) fn facts(grammar: &Grammar) -> Vec<Fact> {
    if let Some(automaton) = grammar.pushdown() {
        return facts_of_automaton(grammar, automaton);
    }
    let size = format!(
        "|G| = {}, in {}",
        number(&grammar.size()),
        counted(grammar.own_rule_count(), "rule")
    );
    let mut facts = vec![
        Fact::new("kind", Line::plain(grammar.kind().name())),
        Fact::new("start", show::symbol(grammar, grammar.start())),
        Fact::new(
            "nonterminals",
            names(grammar, grammar.own_nonterminals().collect()),
        ),
        Fact::new("terminals", names(grammar, grammar.terminals().collect())),
        Fact::new("size", Line::plain(size)),
    ];
    facts.extend(
        grammar
            .chomsky_type()
            .map(|it| Fact::new("class", class_in_words(grammar, it))),
    );
    facts.extend(match grammar.control() {
        Control::Free if grammar.has_contexts() => Vec::new(),
        Control::Unrestricted | Control::Pushdown(_) => Vec::new(),
        Control::Regular(control) => vec![
            Fact::new("control", Line::plain(&control.expression)),
            Fact::either("propagating", grammar.is_propagating(), "yes", "no"),
        ],
        Control::Matrix(matrices) if matrices.is_scattered => vec![
            Fact::new("tuples", Line::plain(number(&matrices.all.len()))),
            Fact::either("propagating", grammar.is_propagating(), "yes", "no"),
        ],
        Control::Free => facts_of_rules(grammar),
        Control::Programmed(program) => facts_of_program(grammar, program),
        Control::Matrix(matrices) => {
            let mut facts = facts_of_any_control(grammar);
            facts.insert(
                0,
                Fact::new("matrices", Line::plain(number(&matrices.all.len()))),
            );
            facts
        }
        Control::RandomContext(_) => facts_of_any_control(grammar),
    });
    if grammar.serves(Capability::Control) {
        facts.push(Fact::new("invariants", invariants_in_words(grammar)));
    }
    let mut unproductive = names(grammar, grammar.unproductive());
    if !grammar.is_context_free() {
        unproductive.push(" (exact only if context-free)", Tone::Dim);
    }
    facts.extend([
        Fact::new("unreachable", names(grammar, grammar.unreachable())),
        Fact::new("unproductive", unproductive),
        Fact::new("language", extent_in_words(grammar)),
    ]);
    facts
}

fn facts_of_rules(grammar: &Grammar) -> Vec<Fact> {
    let mut forms = Vec::new();
    if grammar.is_binary() {
        forms.push(if grammar.is_context_free() {
            "Chomsky"
        } else {
            "binary"
        });
    }
    if grammar.is_greibach() {
        forms.push("Greibach");
    }
    if grammar.is_linear_normal() {
        forms.push("linear");
    }
    let linear = match grammar.rule_against_linear() {
        Some(rule) => Line::plain("no, because of ").then(show::rule(grammar, rule)),
        None => Line::plain(format!("yes, of width {}", grammar.width().unwrap_or(0))),
    };
    let obstacles = if grammar.is_context_free() {
        vec![
            ("not Chomsky", grammar.rule_against_binary()),
            ("not Greibach", grammar.rule_against_greibach()),
        ]
    } else {
        vec![("not binary", grammar.rule_against_binary())]
    };
    let mut facts = vec![
        Fact::new("linear", linear),
        Fact::new(
            "normal form",
            if forms.is_empty() {
                Line::dim("none")
            } else {
                Line::plain(forms.join(" and "))
            },
        ),
    ];
    facts.extend(
        obstacles
            .into_iter()
            .filter_map(|(label, rule)| Some(Fact::new(label, show::rule(grammar, rule?)))),
    );
    facts.extend([
        Fact::new("nullable", names(grammar, grammar.nullable())),
        Fact::new("cycles", names(grammar, grammar.cyclic())),
    ]);
    facts
}

fn class_in_words(grammar: &Grammar, class: ChomskyType) -> Line {
    let (name, fault) = match class {
        ChomskyType::Unrestricted(_) => ("unrestricted", " shortens the form"),
        ChomskyType::ContextSensitive(_) => {
            ("context-sensitive", " has several symbols on the left")
        }
        ChomskyType::ContextFree(_) => ("context-free", " is not right-linear"),
        ChomskyType::RightLinear => ("right-linear", ""),
        ChomskyType::LeftLinear => ("left-linear", ""),
    };
    let because = class
        .obstacle()
        .map(|rule| Line::plain("; ").then(show::rule(grammar, rule)).say(fault));
    Line::plain(format!("type {}, {name}", class.number())).then(because.unwrap_or_default())
}

fn facts_of_automaton(grammar: &Grammar, automaton: &Pushdown) -> Vec<Fact> {
    let acceptance = match &automaton.finals {
        Some(finals) => Line::plain("by final state: ").then(names(grammar, finals.clone())),
        None => Line::plain("by empty stack"),
    };
    let determinism = match automaton.competing_moves(grammar) {
        Some([one, other]) => Line::plain("no: ")
            .then(show::rule(grammar, one))
            .say(" competes with ")
            .then(show::rule(grammar, other)),
        None => Line::plain("yes"),
    };
    vec![
        Fact::new("kind", Line::plain(grammar.kind().name())),
        Fact::new("start", show::symbol(grammar, grammar.start())),
        Fact::new("states", names(grammar, automaton.states(grammar.start()))),
        Fact::new("terminals", names(grammar, grammar.terminals().collect())),
        Fact::new("stack symbols", names(grammar, automaton.stack_symbols())),
        Fact::new("bottom", names(grammar, automaton.bottom.clone())),
        Fact::new("accepts", acceptance),
        Fact::new("moves", Line::plain(grammar.rules().len().to_string())),
        Fact::new("deterministic", determinism),
        Fact::new("language", extent_in_words(grammar)),
    ]
}

fn invariants_in_words(grammar: &Grammar) -> Line {
    let examiner = Examiner::new(grammar);
    let all = examiner.invariants();
    if all.is_empty() {
        return Line::dim("none found");
    }
    Line::joined(
        all.iter().map(|each| rejection::invariant(grammar, each)),
        "; ",
        Tone::Plain,
    )
}

fn facts_of_any_control(grammar: &Grammar) -> Vec<Fact> {
    vec![
        Fact::either("propagating", grammar.is_propagating(), "yes", "no"),
        Fact::either(
            "checking",
            grammar.has_appearance_checking(),
            "uses appearance checking",
            "no appearance checking",
        ),
    ]
}

fn facts_of_program(grammar: &Grammar, program: &Program) -> Vec<Fact> {
    let nullable =
        names(grammar, grammar.nullable()).with(" (by the rules without their fields)", Tone::Dim);
    let mut facts = facts_of_any_control(grammar);
    facts.extend([
        Fact::either("one-ND form", program.is_one_nd(), "yes", "no"),
        Fact::either(
            "rewrites",
            program.leftmost,
            "the leftmost occurrence",
            "any occurrence",
        ),
        Fact::either(
            "last rule",
            program.last_rule_free,
            "may have an empty success field",
            "needs a next label, like any other",
        ),
        Fact::new("nullable", nullable),
    ]);
    facts
}

fn extent_in_words(grammar: &Grammar) -> Line {
    match extent(grammar) {
        Extent::Empty => Line::plain("empty"),
        Extent::Finite {
            longest: usize::MAX,
        } => Line::plain("finite"),
        Extent::Finite { longest } => Line::plain(format!(
            "finite; the longest word has {}",
            counted(longest, "token")
        )),
        Extent::Infinite => Line::plain("infinite"),
        Extent::Undecided if grammar.pushdown().is_some() => {
            Line::dim("its grammar is too large to tell")
        }
        Extent::Undecided => Line::dim("emptiness and finiteness are undecidable for this kind"),
    }
}

/// Prefix reachability by ε, as Table 1 of Okhotin (2003): a row has a + for each nonterminal that
/// it reaches. It serves prediction, so a grammar without a chart has none.
pub(crate) fn prefix_table(grammar: &Grammar) -> Vec<Line> {
    if !grammar.serves(Capability::Replay) {
        return Vec::new();
    }
    if grammar.nonterminals().len() > MOST_TABLE_ROWS {
        return vec![Line::dim(format!(
            "more than {MOST_TABLE_ROWS} nonterminals; `info --json` has the whole relation"
        ))];
    }
    let name = |head: Nonterminal| show::symbol(grammar, head);
    let widest = grammar
        .nonterminals()
        .map(|head| name(head).width())
        .max()
        .unwrap_or(0);
    let is_grid = widest <= MOST_GRID_NAME;
    let margin = widest + 2;

    let mut lines = Vec::new();
    if is_grid {
        lines.push(Line::default().padded(margin).then(Line::joined(
            grammar.nonterminals().map(name),
            " ",
            Tone::Plain,
        )));
    }
    for head in grammar.nonterminals() {
        let reached = grammar.prefix_reachable(head);
        let mark = |other: Nonterminal| {
            let sign = if reached.contains(&other) {
                Line::of("+", Tone::Strong)
            } else {
                Line::dim("·")
            };
            sign.padded(name(other).width() + 1)
        };
        let row = if is_grid {
            Line::joined(grammar.nonterminals().map(mark), "", Tone::Plain)
        } else {
            show::list(grammar, &reached, MOST_NAMES)
        };
        lines.push(name(head).padded(margin).then(row));
    }
    lines
}
