//! From a pushdown automaton to a context-free grammar, and back.

use super::paths::Paths;
use super::{Caption, Error, Limit, Transformation, Unfit};
use crate::budget::{Budget, Stop};
use crate::grammar::{
    Builder, Capability, Grammar, Nonterminal, Pushdown, Refusal, Symbol, Terminal, Transition,
};
use rustc_hash::FxHashSet;

/// A move that would give more rules than this pushes its symbols two at a time.
const MAX_RULES_PER_MOVE: usize = 500;

const EMPTYING: Caption = Caption {
    title: "Accept by empty stack",
    sentence: "Puts a new symbol under the stack. Wherever the automaton would accept, it may go to a new state that pops all there is.",
};
const SINGLE_POPS: Caption = Caption {
    title: "Pop one symbol a move",
    sentence: "A move that pops nothing pops any symbol and pushes it back. One that pops or pushes many goes through new states.",
};
const TRIPLES: Caption = Caption {
    title: "Build the useful triples",
    sentence: "[p A q] derives what is read from state p to state q, while A and all that takes its place are popped.",
};
const TOP_DOWN: Caption = Caption {
    title: "Expand and match",
    sentence: "The stack has the rest of a leftmost derivation. A nonterminal on top becomes a right side, and a terminal is matched with the input.",
};
const BOTTOM_UP: Caption = Caption {
    title: "Shift and reduce",
    sentence: "The stack has what has been read. A token is shifted onto it, and a right side on top becomes its head.",
};

fn automaton_of(grammar: &Grammar) -> Result<&Pushdown, Error> {
    grammar
        .pushdown()
        .ok_or_else(|| Refusal::of(grammar, Capability::ToGrammar).into())
}

fn silent(
    from: Nonterminal,
    pop: Vec<Nonterminal>,
    to: Nonterminal,
    push: Vec<Nonterminal>,
) -> Transition {
    Transition {
        from,
        read: Vec::new(),
        pop,
        to,
        push,
    }
}

/// Afterwards the stack starts with one symbol, and is empty only at the end of a run.
fn empty_the_stack(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let automaton = automaton_of(grammar)?;
    let mut builder = Builder::with_symbols_of(grammar);
    let [start, end, floor] = ["start", "end", "⊥"].map(|name| builder.fresh(name));
    let mut moves = vec![silent(
        start,
        vec![floor],
        grammar.start(),
        [&automaton.bottom[..], &[floor]].concat(),
    )];
    moves.extend(automaton.transitions.iter().cloned());
    match &automaton.finals {
        None => moves.extend(
            automaton
                .states(grammar.start())
                .into_iter()
                .map(|state| silent(state, vec![floor], end, Vec::new())),
        ),
        Some(finals) => {
            for symbol in automaton.stack_symbols().into_iter().chain([floor]) {
                moves.extend(
                    finals
                        .iter()
                        .chain([&end])
                        .map(|&state| silent(state, vec![symbol], end, Vec::new())),
                );
                limit.allow(moves.len())?;
            }
        }
    }
    builder.set_pushdown(moves, vec![floor], None);
    limit.build(builder, start)
}

/// The most symbols that one move may push: the triples guess a state after each.
fn longest_push(automaton: &Pushdown, start: Nonterminal) -> usize {
    MAX_RULES_PER_MOVE
        .checked_ilog(automaton.states(start).len())
        .map_or(usize::MAX, |most| most.max(2) as usize)
}

fn pop_singly(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let automaton = automaton_of(grammar)?;
    let longest = longest_push(automaton, grammar.start());
    let symbols = automaton.stack_symbols();
    let mut builder = Builder::with_symbols_of(grammar);
    let mut moves = Vec::new();
    let mut pending: Vec<Transition> = automaton.transitions.iter().rev().cloned().collect();
    while let Some(mut each) = pending.pop() {
        limit.allow(moves.len() + pending.len())?;
        if each.pop.is_empty() {
            let with_top = |&top: &Nonterminal| Transition {
                pop: vec![top],
                push: [&each.push[..], &[top]].concat(),
                ..each.clone()
            };
            pending.extend(symbols.iter().rev().map(with_top));
        } else if each.pop.len() > 1 {
            let between = builder.numbered("m");
            moves.push(silent(
                each.from,
                vec![each.pop.remove(0)],
                between,
                Vec::new(),
            ));
            pending.push(Transition {
                from: between,
                ..each
            });
        } else if each.push.len() > longest {
            // The lowest two go first, and the upper one of those is then replaced by the rest.
            let between = builder.numbered("m");
            let lowest = each.push[each.push.len() - 2..].to_vec();
            each.push.pop();
            pending.push(silent(between, vec![lowest[0]], each.to, each.push.clone()));
            moves.push(Transition {
                to: between,
                push: lowest,
                ..each
            });
        } else {
            moves.push(each);
        }
    }
    builder.set_pushdown(moves, automaton.bottom.clone(), None);
    limit.build(builder, grammar.start())
}

fn build_triples(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let automaton = automaton_of(grammar)?;
    let pushed = |it: &Transition| {
        it.push
            .iter()
            .copied()
            .map(Symbol::from)
            .collect::<Vec<_>>()
    };
    let mut paths = Paths::default();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for each in &automaton.transitions {
            let ends = paths.ends(each.to.index(), &pushed(each));
            limit.meter.spend(16 + ends.len().pow(2))?;
            has_grown |= paths.add(each.from.index(), each.pop[0].into(), ends);
        }
    }

    let mut builder = Builder::default();
    grammar
        .terminals()
        .for_each(|it| _ = builder.terminal(grammar.name(it)));
    let start = builder.nonterminal("S");
    let mut pending = std::collections::VecDeque::new();
    let mut seen = FxHashSet::default();
    let mut triple = |from: usize,
                      symbol: Nonterminal,
                      to: usize,
                      builder: &mut Builder,
                      pending: &mut std::collections::VecDeque<_>| {
        let [from_name, name, to_name] = [from, symbol.index(), to]
            .map(|it| crate::notation::write::pushdown::name(grammar, Nonterminal(it as u32)));
        let head = builder.nonterminal(&format!("[{from_name} {name} {to_name}]"));
        if seen.insert(head) {
            pending.push_back((head, Nonterminal(from as u32), symbol, to));
        }
        Symbol::from(head)
    };
    let (first, bottom) = (grammar.start().index(), automaton.bottom[0]);
    for last in paths.ends(first, &[bottom.into()]) {
        let whole = triple(first, bottom, last, &mut builder, &mut pending);
        builder.add_plain(start, vec![whole]);
    }
    while let Some((head, from, symbol, to)) = pending.pop_front() {
        for each in grammar
            .alternatives(from)
            .map(|rule| automaton.transition(rule))
            .filter(|it| it.pop[0] == symbol)
        {
            for states in paths.between(each.to.index(), &pushed(each), to, limit)? {
                let mut body: Vec<Symbol> = each.read.iter().copied().map(Symbol::from).collect();
                body.extend(
                    each.push
                        .iter()
                        .zip(states.windows(2))
                        .map(|(&inner, ends)| {
                            triple(ends[0], inner, ends[1], &mut builder, &mut pending)
                        }),
                );
                builder.add_plain(head, body);
                limit.allow(builder.rules.len())?;
            }
        }
    }
    limit.build(builder, start)
}

/// The grammar of the triples. Its terminals have the numbers of the automaton's.
pub(crate) fn triples(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let automaton = automaton_of(grammar)?;
    let mut steps = Transformation::of(grammar);
    // A move that pops several symbols is split below, and the stack must not run empty halfway
    // through it. The new symbol underneath sees to that.
    if automaton.finals.is_some()
        || automaton.bottom.len() != 1
        || automaton.transitions.iter().any(|it| it.pop.len() != 1)
    {
        steps = steps.then(EMPTYING, budget, empty_the_stack)?;
    }
    let automaton = automaton_of(&steps.result)?;
    let longest = longest_push(automaton, steps.result.start());
    if automaton
        .transitions
        .iter()
        .any(|it| it.pop.len() != 1 || it.push.len() > longest)
    {
        steps = steps.then(SINGLE_POPS, budget, pop_singly)?;
    }
    steps.then(TRIPLES, budget, build_triples)
}

/// The result of [`triples`], for a question that only a grammar can answer. Too many rules count as
/// too much memory there.
pub(crate) fn grammar_of(automaton: &Grammar, budget: &Budget) -> Result<Grammar, Stop> {
    match triples(automaton, budget) {
        Ok(steps) => Ok(steps.result),
        Err(Error::Stopped(stop)) => Err(stop),
        Err(Error::TooLarge(_) | Error::Refused(_)) => Err(Stop::Memory(budget.megabytes())),
    }
}

/// A builder with the symbols of a grammar, and a stack symbol for each of its terminals.
struct Stack {
    builder: Builder,
    of_terminals: Vec<Nonterminal>,
}

impl Stack {
    fn new(grammar: &Grammar) -> Result<Self, Error> {
        grammar.require(Capability::TopDownForms)?;
        if !grammar.is_plain() {
            return Err(Unfit::AutomatonOfTokens.into());
        }
        let mut builder = Builder::with_symbols_of(grammar);
        let of_terminals = grammar
            .terminals()
            .map(|it| builder.fresh(grammar.name(it)))
            .collect();
        Ok(Stack {
            builder,
            of_terminals,
        })
    }

    fn symbols(&self, body: &[Symbol]) -> Vec<Nonterminal> {
        let on_stack = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => self.of_terminals[terminal.index()],
            Symbol::Nonterminal(nonterminal) => nonterminal,
        };
        body.iter().map(on_stack).collect()
    }

    fn terminals(&self) -> impl Iterator<Item = (Terminal, Nonterminal)> + '_ {
        (0..).map(Terminal).zip(self.of_terminals.iter().copied())
    }
}

/// An automaton with one state that accepts by empty stack.
pub(crate) fn top_down(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let mut stack = Stack::new(grammar)?;
    Transformation::of(grammar).then(TOP_DOWN, budget, |grammar, limit| {
        let state = stack.builder.fresh("q");
        let expanding = grammar
            .rules()
            .iter()
            .map(|rule| silent(state, vec![rule.head], state, stack.symbols(rule.body())));
        let matching = stack.terminals().map(|(token, top)| Transition {
            read: vec![token],
            ..silent(state, vec![top], state, Vec::new())
        });
        let moves = expanding.chain(matching).collect();
        stack
            .builder
            .set_pushdown(moves, vec![grammar.start()], None);
        limit.build(stack.builder, state)
    })
}

/// An automaton that accepts by final state, once only the start symbol lies on its bottom.
pub(crate) fn bottom_up(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let mut stack = Stack::new(grammar)?;
    Transformation::of(grammar).then(BOTTOM_UP, budget, |grammar, limit| {
        let [state, last, bottom] = ["q", "f", "Z"].map(|name| stack.builder.fresh(name));
        let shifting = stack.terminals().map(|(token, top)| Transition {
            read: vec![token],
            ..silent(state, Vec::new(), state, vec![top])
        });
        let reducing = grammar.rules().iter().map(|rule| {
            silent(
                state,
                stack.symbols(rule.body()).into_iter().rev().collect(),
                state,
                vec![rule.head],
            )
        });
        let accepting = silent(state, vec![grammar.start(), bottom], last, Vec::new());
        let moves = shifting.chain(reducing).chain([accepting]).collect();
        stack
            .builder
            .set_pushdown(moves, vec![bottom], Some(vec![last]));
        limit.build(stack.builder, state)
    })
}
