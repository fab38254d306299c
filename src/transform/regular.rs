//! Regular languages, as automata over the terminals of one grammar.

use super::{Error, Transformation, closure, refuse_programmed, triples};
use crate::budget::Budget;
use crate::grammar::spelling::normalize;
use crate::grammar::{Automaton, Builder, Grammar, Symbol, Terminal};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use rustc_hash::FxHashMap;

const MAX_REGEX_BYTES: usize = 4 << 20;

/// An automaton without ε edges.
#[derive(Default)]
pub(super) struct Table {
    pub names: Vec<String>,
    pub start: usize,
    pub accepting: Vec<bool>,
    pub moves: FxHashMap<(usize, Terminal), Vec<usize>>,
}

/// The strings of the grammar that a regular expression matches as a whole.
///
/// The syntax is that of Rust's `regex` crate, and `ε` is the empty string. A string is matched as the names of its
/// terminals with nothing between them, and spaces in the expression are skipped unless a space is a terminal.
pub fn intersect_regex(grammar: &Grammar, regex: &str, budget: &Budget) -> Result<Transformation, Error> {
    refuse_programmed(grammar)?;
    intersect(grammar, &Table::of_regex(regex, grammar, budget)?, budget)
}

/// The strings of the grammar that the automaton accepts.
pub fn intersect_automaton(grammar: &Grammar, automaton: &Automaton, budget: &Budget) -> Result<Transformation, Error> {
    refuse_programmed(grammar)?;
    let mut table = Table { names: automaton.names.clone(), start: automaton.start, ..Table::default() };
    for state in 0..automaton.names.len() {
        table.accepting.push(automaton.closure([state]).iter().any(|&reached| automaton.accepting[reached]));
        for terminal in grammar.terminals() {
            budget.check()?;
            let targets = automaton.read(state, grammar.name(terminal));
            table.moves.extend((!targets.is_empty()).then_some(((state, terminal), targets)));
        }
    }
    intersect(grammar, &table, budget)
}

fn intersect(grammar: &Grammar, table: &Table, budget: &Budget) -> Result<Transformation, Error> {
    if !grammar.has_negation() {
        return triples::intersect(grammar, table, budget);
    }
    // Triples are not sound under negation, and a Boolean grammar can say `&` anyway.
    let mut builder = Builder::default();
    let states: Vec<_> = table.names.iter().map(|_| builder.numbered("Q")).collect();
    for (state, &head) in states.iter().enumerate() {
        for terminal in grammar.terminals() {
            let letter = builder.terminal(grammar.name(terminal));
            for &target in table.targets(state, terminal) {
                builder.add_plain(head, vec![letter.into(), states[target].into()]);
            }
        }
        if table.accepting[state] {
            builder.add_plain(head, Vec::new());
        }
    }
    let regular = builder.build(states[table.start]).map_err(|cycle| Error::Refused(cycle.to_string()))?;
    closure::conjoin(grammar, &regular, budget)
}

impl Table {
    pub fn targets(&self, state: usize, terminal: Terminal) -> &[usize] {
        self.moves.get(&(state, terminal)).map_or(&[], Vec::as_slice)
    }

    fn of_regex(regex: &str, grammar: &Grammar, budget: &Budget) -> Result<Table, Error> {
        let mut pattern = normalize(regex).into_owned();
        for (sign, meaning) in [(" ", ""), ("ε", "(?:)"), ("λ", "(?:)")] {
            if grammar.terminal(sign).is_none() {
                pattern = pattern.replace(sign, meaning);
            }
        }
        let syntax = regex_syntax::Parser::new().parse(&pattern).map_err(|error| {
            Error::Refused(format!(
                "the regular expression cannot be read; put `\\` before a sign that is a terminal\n{error}"
            ))
        })?;
        if syntax.properties().look_set().contains_word() {
            let why = "word boundaries such as `\\b` are not supported; the expression always matches whole strings";
            return Err(Error::Refused(why.into()));
        }
        let too_large = || {
            Error::Refused(format!(
                "the regular expression needs more than the limit of {} states; simplify it",
                Automaton::MAX_STATES
            ))
        };
        let limit = Some(MAX_REGEX_BYTES);
        let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
        let build = |minimize: bool| {
            let config = config.clone().dfa_size_limit(limit).determinize_size_limit(limit).minimize(minimize);
            let mut builder = dense::Builder::new();
            builder
                .configure(config)
                .thompson(thompson::Config::new().nfa_size_limit(limit))
                .build(&pattern)
                .map_err(|_| too_large())
        };
        // Minimising is slow, so it waits until the automaton is known to be small.
        let rough = build(false)?;
        let dfa = if rough.memory_usage() < 1 << 16 { build(true)? } else { rough };
        let first = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).map_err(|_| too_large())?;
        // The automaton reports a match one byte late, so two of its states may differ only in that. States that
        // agree on acceptance and on all their successors are the same state here.
        let describe = |state| {
            let read = |terminal| grammar.name(terminal).bytes().fold(state, |state, byte| dfa.next_state(state, byte));
            (dfa.is_match_state(dfa.next_eoi_state(state)), grammar.terminals().map(read).collect::<Vec<_>>())
        };
        let (mut table, mut states) = (Table::default(), vec![describe(first)]);
        let (mut by_description, mut numbers) = (FxHashMap::from_iter([(describe(first), 0)]), FxHashMap::default());
        while let Some((accepting, successors)) = states.get(table.names.len()).cloned() {
            budget.hold(states.len() * successors.len() * 64)?;
            let from = table.names.len();
            table.names.push(format!("q{from}"));
            table.accepting.push(accepting);
            for (terminal, next) in grammar.terminals().zip(successors).filter(|(_, next)| !dfa.is_dead_state(*next)) {
                let to = *numbers.entry(next).or_insert_with(|| {
                    *by_description.entry(describe(next)).or_insert_with_key(|description| {
                        states.push(description.clone());
                        states.len() - 1
                    })
                });
                table.moves.insert((from, terminal), vec![to]);
            }
            if states.len() > Automaton::MAX_STATES {
                return Err(too_large());
            }
        }
        Ok(table)
    }

    /// The automaton of a grammar whose rules are all `A -> w B` or `A -> w`, over the terminals of `over`.
    pub fn of_right_linear(grammar: &Grammar, over: &Grammar) -> Option<Table> {
        let fits = |body: &[Symbol]| body.iter().rev().skip(1).all(|symbol| symbol.terminal().is_some());
        if !grammar.is_context_free()
            || grammar.size() > Automaton::MAX_STATES
            || !grammar.rules().iter().all(|rule| fits(rule.body()))
        {
            return None;
        }
        // Terminals are spelled by private-use characters, so that `Automaton` can remove the ε edges.
        let letter = |terminal: Terminal| char::from_u32(0xf0000 + terminal.0).unwrap_or_default();
        let mut automaton = Automaton { start: grammar.start().index(), ..Automaton::default() };
        for nonterminal in grammar.nonterminals() {
            automaton.add_state(grammar.name(nonterminal).to_owned(), false);
        }
        let end = automaton.add_state("end".to_owned(), true);
        for rule in grammar.rules() {
            let word: Vec<char> = rule.body().iter().filter_map(|symbol| symbol.terminal()).map(letter).collect();
            let last = rule.body().last().and_then(|symbol| symbol.nonterminal()).map_or(end, |next| next.index());
            let mut at = rule.head.index();
            for &character in &word[..word.len().saturating_sub(1)] {
                let next = automaton.add_state(format!("p{}", automaton.names.len()), false);
                automaton.edges[at].push((Some(character..=character), next));
                at = next;
            }
            automaton.edges[at].push((word.last().map(|&character| character..=character), last));
        }
        let mut table = Table { names: automaton.names.clone(), start: automaton.start, ..Table::default() };
        let shared: Vec<_> =
            grammar.terminals().filter_map(|own| Some((letter(own), over.terminal(grammar.name(own))?))).collect();
        for state in 0..automaton.names.len() {
            let closure = automaton.closure([state]);
            table.accepting.push(closure.contains(&end));
            for (range, target) in closure.iter().flat_map(|&from| &automaton.edges[from]) {
                if let Some(&(_, terminal)) =
                    shared.iter().find(|(character, _)| range.as_ref().is_some_and(|range| range.contains(character)))
                {
                    table.moves.entry((state, terminal)).or_default().push(*target);
                }
            }
        }
        Some(table)
    }
}
