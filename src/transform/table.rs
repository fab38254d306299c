//! A regular language, as an automaton without ε edges over the terminals of one grammar.

use super::{Error, Unfit};
use crate::budget::Budget;
use crate::grammar::spelling::normalize;
use crate::grammar::{Automaton, Builder, Grammar, Symbol, Terminal};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use rustc_hash::FxHashMap;

const MAX_REGEX_BYTES: usize = 4 << 20;
/// Minimising is slow, so only an automaton up to this size gets it.
const MAX_MINIMISED_BYTES: usize = 1 << 16;
/// What one move takes in the tables, for the budget.
const BYTES_PER_MOVE: usize = 64;
/// The first character of a plane for private use.
const PRIVATE_USE: u32 = 0xf0000;

type Dfa = dense::DFA<Vec<u32>>;

#[derive(Default)]
pub(super) struct Table {
    pub names: Vec<String>,
    pub start: usize,
    pub accepting: Vec<bool>,
    moves: FxHashMap<(usize, Terminal), Vec<usize>>,
}

/// What a state of a regular expression's automaton does.
///
/// That automaton reports a match one byte late, so two of its states may differ only in that.
/// States that behave alike are one state here.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Behaviour {
    is_accepting: bool,
    /// One for each terminal.
    successors: Vec<StateID>,
}

impl Behaviour {
    fn of(state: StateID, dfa: &Dfa, grammar: &Grammar) -> Self {
        let read = |terminal| {
            spelling(grammar, terminal)
                .bytes()
                .fold(state, |state, byte| dfa.next_state(state, byte))
        };
        Behaviour {
            is_accepting: dfa.is_match_state(dfa.next_eoi_state(state)),
            successors: grammar.terminals().map(read).collect(),
        }
    }
}

/// What an automaton reads for a terminal: its name, or one of its characters.
fn spelling(grammar: &Grammar, terminal: Terminal) -> std::borrow::Cow<'_, str> {
    match grammar.alphabet() {
        Some(_) => grammar.example(terminal),
        None => grammar.name(terminal).into(),
    }
}

/// The expression in the syntax of the `regex` crate, if that is sound.
fn pattern(regex: &str, grammar: &Grammar) -> Result<String, Error> {
    let mut pattern = normalize(regex).into_owned();
    for (sign, meaning) in [(" ", ""), ("ε", "(?:)"), ("λ", "(?:)")] {
        if grammar.terminal(sign).is_none() {
            pattern = pattern.replace(sign, meaning);
        }
    }
    let syntax = regex_syntax::Parser::new()
        .parse(&pattern)
        .map_err(|error| Unfit::RegexSyntax(Box::new(error)))?;
    if syntax.properties().look_set().contains_word() {
        return Err(Unfit::WordBoundary.into());
    }
    Ok(pattern)
}

fn compile(pattern: &str, minimize: bool) -> Result<Dfa, Error> {
    let limit = Some(MAX_REGEX_BYTES);
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(limit)
        .determinize_size_limit(limit)
        .minimize(minimize);
    let mut builder = dense::Builder::new();
    builder
        .configure(config)
        .thompson(thompson::Config::new().nfa_size_limit(limit));
    builder
        .build(pattern)
        .map_err(|_| Error::from(Unfit::RegexTooLarge))
}

impl Table {
    pub fn targets(&self, state: usize, terminal: Terminal) -> &[usize] {
        self.moves
            .get(&(state, terminal))
            .map_or(&[], Vec::as_slice)
    }

    /// The automaton reads a terminal as the characters of its name.
    pub fn of_automaton(
        automaton: &Automaton,
        grammar: &Grammar,
        budget: &Budget,
    ) -> Result<Table, Error> {
        let mut table = Table {
            names: automaton.names.clone(),
            start: automaton.start,
            ..Table::default()
        };
        for state in 0..automaton.names.len() {
            table.accepting.push(
                automaton
                    .closure([state])
                    .iter()
                    .any(|&reached| automaton.accepting[reached]),
            );
            for terminal in grammar.terminals() {
                budget.check()?;
                let targets = automaton.read(state, &spelling(grammar, terminal));
                if !targets.is_empty() {
                    table.moves.insert((state, terminal), targets);
                }
            }
        }
        Ok(table)
    }

    pub fn of_regex(regex: &str, grammar: &Grammar, budget: &Budget) -> Result<Table, Error> {
        let pattern = pattern(regex, grammar)?;
        let mut dfa = compile(&pattern, false)?;
        if dfa.memory_usage() < MAX_MINIMISED_BYTES {
            dfa = compile(&pattern, true)?;
        }
        let first = dfa
            .start_state(&start::Config::new().anchored(Anchored::Yes))
            .map_err(|_| Error::from(Unfit::RegexTooLarge))?;

        let mut table = Table::default();
        let mut states = vec![Behaviour::of(first, &dfa, grammar)];
        let mut by_behaviour = FxHashMap::from_iter([(states[0].clone(), 0)]);
        let mut numbers = FxHashMap::default();
        while let Some(state) = states.get(table.names.len()).cloned() {
            budget.hold(states.len() * state.successors.len() * BYTES_PER_MOVE)?;
            let from = table.names.len();
            table.names.push(format!("q{from}"));
            table.accepting.push(state.is_accepting);
            for (terminal, next) in grammar.terminals().zip(state.successors) {
                if dfa.is_dead_state(next) {
                    continue;
                }
                let to = *numbers.entry(next).or_insert_with(|| {
                    *by_behaviour
                        .entry(Behaviour::of(next, &dfa, grammar))
                        .or_insert_with_key(|behaviour| {
                            states.push(behaviour.clone());
                            states.len() - 1
                        })
                });
                table.moves.insert((from, terminal), vec![to]);
            }
            if states.len() > Automaton::MAX_STATES {
                return Err(Error::from(Unfit::RegexTooLarge));
            }
        }
        Ok(table)
    }

    /// The automaton of a grammar whose rules are all `A -> w B` or `A -> w`, over the terminals of
    /// `over`.
    pub fn of_right_linear(grammar: &Grammar, over: &Grammar) -> Option<Table> {
        let is_right_linear =
            |body: &[Symbol]| body.iter().rev().skip(1).all(|symbol| symbol.is_terminal());
        let fits = grammar.is_context_free()
            && grammar.size() <= Automaton::MAX_STATES
            && grammar
                .rules()
                .iter()
                .all(|rule| is_right_linear(rule.body()));
        if !fits {
            return None;
        }
        let automaton = right_linear_automaton(grammar);
        let shared: Vec<(char, Terminal)> = grammar
            .terminals()
            .filter_map(|own| Some((stand_in(own), over.terminal(grammar.name(own))?)))
            .collect();

        let mut table = Table {
            names: automaton.names.clone(),
            start: automaton.start,
            ..Table::default()
        };
        for state in 0..automaton.names.len() {
            let closure = automaton.closure([state]);
            table
                .accepting
                .push(closure.iter().any(|&reached| automaton.accepting[reached]));
            for edge in closure.iter().flat_map(|&from| &automaton.edges[from]) {
                if let Some(&(_, terminal)) = shared.iter().find(|&&(letter, _)| edge.reads(letter))
                {
                    table
                        .moves
                        .entry((state, terminal))
                        .or_default()
                        .push(edge.target);
                }
            }
        }
        Some(table)
    }

    /// A right-linear grammar for the same language, over the terminals of `over`.
    pub fn as_grammar(&self, over: &Grammar) -> Result<Grammar, Error> {
        let mut builder = Builder::default();
        let states: Vec<_> = self.names.iter().map(|_| builder.numbered("Q")).collect();
        for (state, &head) in states.iter().enumerate() {
            for terminal in over.terminals() {
                let letter = builder.terminal(over.name(terminal));
                for &target in self.targets(state, terminal) {
                    builder.add_plain(head, vec![letter.into(), states[target].into()]);
                }
            }
            if self.accepting[state] {
                builder.add_plain(head, Vec::new());
            }
        }
        builder.lexis = over.lexis().clone();
        builder
            .build(states[self.start])
            .map_err(|cycle| Unfit::NegationCycle(cycle).into())
    }
}

/// One character for a terminal, since an [`Automaton`] reads characters.
fn stand_in(terminal: Terminal) -> char {
    char::from_u32(PRIVATE_USE + terminal.0).unwrap_or_default()
}

/// A state for each nonterminal, and a path for each rule.
fn right_linear_automaton(grammar: &Grammar) -> Automaton {
    let mut automaton = Automaton {
        start: grammar.start().index(),
        ..Automaton::default()
    };
    for nonterminal in grammar.nonterminals() {
        automaton.add_state(grammar.name(nonterminal).to_owned(), false);
    }
    let end = automaton.add_state("end".to_owned(), true);
    for rule in grammar.rules() {
        let word: Vec<char> = rule
            .body()
            .iter()
            .filter_map(|symbol| symbol.terminal())
            .map(stand_in)
            .collect();
        let last = rule.body().last().and_then(|symbol| symbol.nonterminal());
        automaton.add_path(
            rule.head.index(),
            &word,
            last.map_or(end, |next| next.index()),
        );
    }
    automaton
}
