//! The trees that precedence leaves: those that bison's GLR parser can build.
//!
//! That parser obeys each cell of the LR table that precedence has decided, and goes both ways at
//! the other conflicts. With `%left +` and `E -> E + E | n`, on `n+n+n`, the cell after `E + E` only
//! reduces, and so one of the two trees is left. With `%nonassoc +` the cell is empty, and none is.
//!
//! What a nonterminal may derive thus depends on the state in which it begins, and a [`Vertex`] has
//! that state beside its substring. All the stacks are kept as one graph, whose *tops* are a state
//! at a position. Each top lists the beginnings of rules that lead to it, as a column of Earley's
//! algorithm does, so a reduction need not walk back through the graph.

use super::Vertex;
use super::choices::{Choice, Choices};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};
use crate::recognize::trie::{Slot, Trie};
use crate::tables::{LrTable, SymbolId, Winner};
use rustc_hash::FxHashMap;

/// What a vertex takes in the table of choices and in its top.
const BYTES_PER_VERTEX: usize = 64;

/// Where the last stack dies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Impasse {
    /// The position before the token that cannot be read.
    pub at: usize,
    /// The rule that `%nonassoc` forbids to meet that token, if this is the reason.
    pub nonassociative: Option<RuleId>,
}

/// The ways to derive each vertex that the parser has come to.
pub(super) struct Allowed {
    choices: FxHashMap<Vertex, Choices>,
}

/// The place of a top in the list of all.
type TopId = usize;

struct Top {
    state: usize,
    at: usize,
    /// The beginnings of rules that end here, each with the top that it began on.
    items: Vec<(Slot, TopId)>,
    /// The nonterminals that have been found over ε from here. An item that comes later must pass
    /// over them too.
    empty: Vec<Nonterminal>,
}

/// An item is to be moved over a symbol, from one top to the next.
struct Advance {
    slot: Slot,
    origin: TopId,
    over: Symbol,
    from: TopId,
}

struct Parser<'a> {
    trie: &'a Trie,
    table: &'a LrTable,
    tops: Vec<Top>,
    /// The tops at the position that has been reached, by their states.
    current: FxHashMap<usize, TopId>,
    at: usize,
    /// The next token. One that the table does not know has no number.
    lookahead: Option<SymbolId>,
    pending: Vec<Advance>,
    choices: FxHashMap<Vertex, Choices>,
    meter: Meter,
}

/// The table is that of the whole grammar, so where it is too large there is no answer.
pub(super) fn table<'a>(trie: &'a Trie, budget: &Budget) -> Result<&'a LrTable, Stop> {
    let table = trie.bison_table(trie.grammar.start(), budget)?;
    table
        .and_then(|table| table.lr())
        .ok_or(Stop::Memory(budget.megabytes()))
}

/// Why precedence leaves no tree of the tokens, if it leaves none.
pub(crate) fn impasse(
    trie: &Trie,
    tokens: &[Terminal],
    budget: &Budget,
) -> Result<Option<Impasse>, Stop> {
    Ok(Allowed::of(trie, tokens, budget)?.err())
}

impl Allowed {
    pub fn of(
        trie: &Trie,
        tokens: &[Terminal],
        budget: &Budget,
    ) -> Result<Result<Self, Impasse>, Stop> {
        let mut parser = Parser {
            trie,
            table: table(trie, budget)?,
            tops: Vec::new(),
            current: FxHashMap::default(),
            at: 0,
            lookahead: None,
            pending: Vec::new(),
            choices: FxHashMap::default(),
            meter: budget.meter(),
        };
        parser.look_at(tokens.first());
        parser.top(0);
        parser.settle()?;
        for (at, &token) in tokens.iter().enumerate() {
            let can_shift = |top: &TopId| {
                parser
                    .table
                    .after(parser.tops[*top].state, token.into())
                    .is_some()
            };
            let shifting: Vec<TopId> = parser.current.values().copied().filter(can_shift).collect();
            if shifting.is_empty() {
                return Ok(Err(parser.impasse()));
            }
            parser.current.clear();
            parser.at = at + 1;
            parser.look_at(tokens.get(at + 1));
            for top in shifting {
                parser.pass_over(top, token.into());
            }
            parser.settle()?;
        }
        if !parser
            .choices
            .contains_key(&Vertex::new(trie.grammar.start().0, 0, tokens.len()))
        {
            return Ok(Err(parser.impasse()));
        }
        Ok(Ok(Allowed {
            choices: parser.choices,
        }))
    }

    /// In the order of the rules, or from left to right.
    pub fn choices(&self, vertex: Vertex) -> Choices {
        let mut choices = self.choices.get(&vertex).cloned().unwrap_or_default();
        choices.sort_unstable();
        choices
    }
}

/// The state after the symbols of a slot, from this state.
pub(super) fn state_after(trie: &Trie, table: &LrTable, state: u32, slot: Slot) -> u32 {
    let backwards =
        std::iter::successors(trie.node(slot).step, |&(parent, _)| trie.node(parent).step);
    let symbols: Vec<Symbol> = backwards.map(|(_, symbol)| symbol).collect();
    let reached = symbols
        .iter()
        .rev()
        .try_fold(state as usize, |state, &symbol| table.after(state, symbol));
    reached.map_or(state, |reached| reached as u32)
}

impl Parser<'_> {
    fn look_at(&mut self, token: Option<&Terminal>) {
        self.lookahead = match token {
            Some(&token) => self.table.id_of(token.into()),
            None => Some(self.table.end()),
        };
    }

    fn impasse(&self) -> Impasse {
        let decisions = self
            .current
            .keys()
            .filter_map(|&state| self.table.decision(state, self.lookahead?));
        let forbidden = decisions.filter(|(_, winner)| *winner == Winner::Neither);
        Impasse {
            at: self.at,
            nonassociative: forbidden.map(|(rule, _)| rule).min(),
        }
    }

    /// The top with this state at the current position.
    fn top(&mut self, state: usize) -> TopId {
        if let Some(&known) = self.current.get(&state) {
            return known;
        }
        let top = self.tops.len();
        self.tops.push(Top {
            state,
            at: self.at,
            items: Vec::new(),
            empty: Vec::new(),
        });
        self.current.insert(state, top);
        // A rule for ε has no item that would come here, so it is reduced at once.
        let table = self.table;
        for rule in self
            .lookahead
            .into_iter()
            .flat_map(|id| table.reduced_rules(state, id))
        {
            if self.trie.grammar.rule(rule).body().is_empty() {
                self.reduce(rule, top);
            }
        }
        top
    }

    /// Adds a choice to the vertex from a top to the current position, and says whether the vertex
    /// is new.
    fn record(&mut self, slot: Slot, origin: TopId, choice: Choice) -> bool {
        let Top { state, at, .. } = self.tops[origin];
        let choices = self
            .choices
            .entry(Vertex::new(slot, at, self.at).in_state(state as u32))
            .or_default();
        choices.push(choice);
        choices.len() == 1
    }

    fn reduce(&mut self, rule: RuleId, origin: TopId) {
        let head = self.trie.grammar.rule(rule).head;
        if self.record(head.0, origin, Choice::of_rule(rule)) {
            if self.tops[origin].at == self.at {
                self.tops[origin].empty.push(head);
            }
            self.pass_over(origin, head.into());
        }
    }

    /// A symbol has been found from a top to the current position.
    fn pass_over(&mut self, from: TopId, over: Symbol) {
        let Some(next) = self.table.after(self.tops[from].state, over) else {
            return;
        };
        let begun = self.table.kernel(next).filter(|item| item.dot == 1);
        let mut heads: Vec<Slot> = begun
            .filter_map(|item| Some(self.trie.grammar.rule(item.rule?).head.0))
            .collect();
        heads.sort_unstable();
        heads.dedup();
        let items = heads
            .into_iter()
            .map(|head| (head, from))
            .chain(self.tops[from].items.iter().copied());
        self.pending.extend(items.map(|(slot, origin)| Advance {
            slot,
            origin,
            over,
            from,
        }));
    }

    /// Makes all the moves that need no further token.
    fn settle(&mut self) -> Result<(), Stop> {
        let trie = self.trie;
        let table = self.table;
        while let Some(Advance {
            slot,
            origin,
            over,
            from,
        }) = self.pending.pop()
        {
            self.meter.spend(1)?;
            let Some((slot, state)) = trie
                .child(slot, over)
                .zip(table.after(self.tops[from].state, over))
            else {
                continue;
            };
            if !self.record(slot, origin, Choice::of_split(self.tops[from].at)) {
                self.meter.keep(size_of::<Choice>())?;
                continue;
            }
            self.meter.keep(BYTES_PER_VERTEX)?;
            let top = self.top(state);
            self.tops[top].items.push((slot, origin));
            let empty = self.tops[top].empty.iter();
            self.pending.extend(empty.map(|&head| Advance {
                slot,
                origin,
                over: head.into(),
                from: top,
            }));
            for rule in self
                .lookahead
                .into_iter()
                .flat_map(|id| table.reduced_rules(state, id))
            {
                if trie.ends(rule).positive[..] == [slot] {
                    self.reduce(rule, origin);
                }
            }
        }
        Ok(())
    }
}
