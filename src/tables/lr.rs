//! An LR table: an automaton, the lookaheads of its reductions, and what precedence has decided.
//!
//! Cells are not stored. Each is read off these three when it is asked for.
//!
//! Precedence works as in bison. With `%left +` above `%left *`, the state after `E + E` has a
//! shift and a reduction before either sign. The rule has the level of its last token, `+`. So `*`,
//! which is higher, is shifted, and before `+`, which is equal and groups to the left, the rule is
//! reduced.

use super::automaton::{Automaton, StateId};
use super::items::{Dotted, FINISHED, Item, Items, SymbolId};
use super::{Conflict, ConflictKind, Error, Method, Move, lookaheads};
use crate::budget::{Budget, Stop};
use crate::grammar::{Associativity, Grammar, RuleId, Symbol};
use crate::graph::reach;
use crate::rows::{Rows, members, unite};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Ordering;

/// What precedence has made of a shift and a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Winner {
    Shift,
    Reduce,
    /// By `%nonassoc`, the cell is an error.
    Neither,
}

pub(crate) struct LrTable {
    pub(super) items: Items,
    pub(super) automaton: Automaton,
    pub(super) lookaheads: Rows,
    /// For each cell that precedence has decided, the last rule that met the shift, and who won.
    decided: FxHashMap<(StateId, SymbolId), (RuleId, Winner)>,
    /// Each rule and token between which precedence has decided somewhere.
    meetings: FxHashSet<(RuleId, Symbol)>,
}

/// The levels of precedence, by the names that they list. A higher one binds tighter.
struct Levels<'a> {
    grammar: &'a Grammar,
    of_name: FxHashMap<&'a str, usize>,
}

impl<'a> Levels<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let levels = grammar.written().levels.iter().enumerate();
        let names = levels.flat_map(|(rank, it)| it.names.iter().map(move |name| (&**name, rank)));
        Levels {
            grammar,
            of_name: names.collect(),
        }
    }

    fn of_token(&self, token: Symbol) -> Option<usize> {
        self.of_name.get(self.grammar.name(token)).copied()
    }

    /// The name whose level a rule has: that of its `%prec`, or else its last token.
    fn name_of_rule(&self, rule: RuleId) -> Option<&'a str> {
        let written = self.grammar.written();
        if let Some(name) = written.rule_levels.get(&rule) {
            return Some(name);
        }
        if written.needs_explicit_precedence {
            return None;
        }
        let is_token = |it: &&Symbol| it.is_terminal() || it.nonterminal() == written.error_token;
        Some(
            self.grammar
                .name(*self.grammar.rule(rule).body().iter().rfind(is_token)?),
        )
    }

    fn of_rule(&self, rule: RuleId) -> Option<usize> {
        self.of_name.get(self.name_of_rule(rule)?).copied()
    }

    fn winner(&self, of_rule: usize, token: Symbol) -> Option<Winner> {
        match (
            self.of_token(token)?.cmp(&of_rule),
            self.grammar.written().levels[of_rule].associativity,
        ) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Some(Winner::Shift),
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Some(Winner::Reduce),
            (Ordering::Equal, Associativity::Forbidden) => Some(Winner::Neither),
            (Ordering::Equal, Associativity::Unstated) => None,
        }
    }
}

impl LrTable {
    pub fn new(grammar: &Grammar, method: Method, budget: &Budget) -> Result<Self, Error> {
        // Each item and each state has a set of tokens, and each symbol two. A large grammar's are
        // too large to be asked for, so this is looked at first.
        let set_bytes = grammar.terminals().len() / 8;
        let sets = grammar.size() + 2 * (grammar.terminals().len() + grammar.nonterminals().len());
        budget.hold(sets * set_bytes)?;
        let items = Items::new(grammar);
        let mut automaton = Automaton::new(&items, method == Method::Lr1, budget)?;
        budget.hold((sets + 3 * automaton.states.len()) * set_bytes)?;
        let lookaheads = match method {
            Method::Lr0 => lookaheads::lr0(&items, &automaton),
            Method::Slr => lookaheads::slr(&items, &automaton),
            Method::Lalr => lookaheads::lalr(&items, &automaton, budget)?,
            Method::Lr1 | Method::Ll(_) => std::mem::take(&mut automaton.lookaheads),
        };
        let mut table = LrTable {
            items,
            automaton,
            lookaheads,
            decided: FxHashMap::default(),
            meetings: FxHashSet::default(),
        };
        table.apply_precedence(&Levels::new(grammar));
        Ok(table)
    }

    /// As in bison, each reduction in turn meets the shift, for as long as that is still there.
    fn apply_precedence(&mut self, levels: &Levels) {
        for (number, state) in (0..).zip(&self.automaton.states) {
            for (row, &item) in (state.first_row..).zip(&state.finished) {
                let Some(rule) = self.items.facts(item).rule else {
                    continue;
                };
                let Some(of_rule) = levels.of_rule(rule) else {
                    continue;
                };
                for &(id, _) in state.edges.iter().take_while(|it| it.0 < self.items.end) {
                    if self.lookaheads.has(row, id as usize)
                        && self.may_shift(number, id)
                        && let Some(token) = self.items.symbol(id)
                        && let Some(winner) = levels.winner(of_rule, token)
                    {
                        self.decided.insert((number, id), (rule, winner));
                        self.meetings.insert((rule, token));
                        if winner != Winner::Reduce {
                            self.lookaheads.unset(row, id as usize);
                        }
                    }
                }
            }
        }
    }

    pub fn decision(&self, state: usize, id: SymbolId) -> Option<(RuleId, Winner)> {
        self.decided.get(&(state as StateId, id)).copied()
    }

    fn may_shift(&self, state: StateId, id: SymbolId) -> bool {
        self.decision(state as usize, id)
            .is_none_or(|(_, winner)| winner == Winner::Shift)
    }

    /// The names in the lines of precedence that decide no cell.
    pub fn idle_names(&self) -> Vec<&str> {
        let grammar = &self.items.grammar;
        let levels = Levels::new(grammar);
        let of_meeting = |&(rule, token): &(RuleId, Symbol)| {
            [levels.name_of_rule(rule), Some(grammar.name(token))]
        };
        let used: FxHashSet<&str> = self
            .meetings
            .iter()
            .flat_map(of_meeting)
            .flatten()
            .collect();
        let names = grammar
            .written()
            .levels
            .iter()
            .flat_map(|level| &level.names);
        names
            .map(String::as_str)
            .filter(|name| !used.contains(name))
            .collect()
    }

    /// The rules whose `%prec` decides no cell.
    pub fn idle_marks(&self) -> Vec<RuleId> {
        let grammar = &self.items.grammar;
        let used: FxHashSet<RuleId> = self.meetings.iter().map(|&(rule, _)| rule).collect();
        let is_idle = |rule: &RuleId| {
            grammar.written().rule_levels.contains_key(rule) && !used.contains(rule)
        };
        grammar.rule_ids().filter(is_idle).collect()
    }

    pub fn decided_count(&self) -> usize {
        self.decided.len()
    }

    pub fn state_count(&self) -> usize {
        self.automaton.states.len()
    }

    /// The tokens, the end of the input, and the nonterminals.
    pub fn column_count(&self) -> usize {
        self.items.top() as usize
    }

    pub fn end(&self) -> SymbolId {
        self.items.end
    }

    /// `None` for the end of the input.
    pub fn symbol(&self, id: SymbolId) -> Option<Symbol> {
        self.items.symbol(id)
    }

    pub fn id_of(&self, symbol: Symbol) -> Option<SymbolId> {
        self.items.id_of(symbol)
    }

    /// The transitions that precedence has left.
    pub fn edges(&self, state: usize) -> impl Iterator<Item = (SymbolId, usize)> + '_ {
        let edges = self.automaton.states[state].edges.iter();
        let is_left = move |it: &&(SymbolId, StateId)| self.may_shift(state as StateId, it.0);
        edges.filter(is_left).map(|&(id, to)| (id, to as usize))
    }

    /// The finished items that are reduced before a token.
    pub(super) fn reduced(&self, state: usize, id: SymbolId) -> impl Iterator<Item = Item> + '_ {
        let own = &self.automaton.states[state];
        let is_error = matches!(self.decision(state, id), Some((_, Winner::Neither)));
        let rows = (own.first_row..).zip(&own.finished);
        rows.filter(move |(row, _)| {
            id <= self.end() && !is_error && self.lookaheads.has(*row, id as usize)
        })
        .map(|(_, &item)| item)
    }

    /// Each reduction of a state, with the tokens before which it is made. Accepting has no rule.
    pub fn reductions(
        &self,
        state: usize,
    ) -> impl Iterator<Item = (Option<RuleId>, Vec<SymbolId>)> + '_ {
        let own = &self.automaton.states[state];
        (own.first_row..)
            .zip(&own.finished)
            .map(move |(row, &item)| {
                let ids = members(self.lookaheads.row(row)).map(|it| it as SymbolId);
                let is_kept = |&it: &SymbolId| {
                    !matches!(self.decision(state, it), Some((_, Winner::Neither)))
                };
                (self.items.facts(item).rule, ids.filter(is_kept).collect())
            })
    }

    /// The state after a symbol, unless precedence forbids that.
    pub fn after(&self, state: usize, symbol: Symbol) -> Option<usize> {
        self.shift(state, self.id_of(symbol)?)
    }

    /// The rules that are reduced before a token.
    pub fn reduced_rules(&self, state: usize, id: SymbolId) -> impl Iterator<Item = RuleId> + '_ {
        self.reduced(state, id)
            .filter_map(|item| self.items.facts(item).rule)
    }

    pub(super) fn shift(&self, state: usize, id: SymbolId) -> Option<usize> {
        let to = self.automaton.next(state as StateId, id)?;
        self.may_shift(state as StateId, id).then_some(to as usize)
    }

    pub fn moves(&self, state: usize, column: usize) -> Vec<Move> {
        let id = column as SymbolId;
        let over = if id > self.end() {
            Move::Goto
        } else {
            Move::Shift
        };
        let reduce = |item| {
            self.items
                .facts(item)
                .rule
                .map_or(Move::Accept, |it| Move::Reduce(it.index()))
        };
        let reductions = self.reduced(state, id).map(reduce);
        self.shift(state, id)
            .map(over)
            .into_iter()
            .chain(reductions)
            .collect()
    }

    /// The columns in which a row has something.
    pub fn filled(&self, state: usize) -> Vec<usize> {
        let reduced = self.reductions(state).flat_map(|(_, ids)| ids);
        let ids = self.edges(state).map(|(id, _)| id).chain(reduced);
        let mut columns: Vec<usize> = ids.map(|id| id as usize).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    pub fn kernel(&self, state: usize) -> impl Iterator<Item = Dotted> + '_ {
        self.automaton
            .kernel(state as StateId)
            .map(|item| self.items.dotted(item))
    }

    /// The items of a state, the kernel first, each with the symbol after its dot and with its
    /// lookaheads. Only LR(1) has them for items that are not finished.
    pub fn state_items(&self, state: usize) -> Vec<StateItem> {
        let reductions: Vec<_> = self.reductions(state).collect();
        let describe = |(item, own): (Item, Vec<u64>)| {
            let facts = self.items.facts(item);
            let reduction = reductions
                .iter()
                .find(|it| facts.next == FINISHED && it.0 == facts.rule);
            StateItem {
                dotted: self.items.dotted(item),
                next: (facts.next != FINISHED).then_some(facts.next),
                lookaheads: match reduction {
                    Some((_, ids)) => ids.clone(),
                    None => members(&own).map(|it| it as SymbolId).collect(),
                },
            }
        };
        self.automaton
            .items(&self.items, state as StateId)
            .into_iter()
            .map(describe)
            .collect()
    }

    /// The tokens before which a state has several moves, leaving precedence aside.
    fn contested(&self, state: usize) -> Vec<u64> {
        let own = &self.automaton.states[state];
        let mut contested = vec![0; self.lookaheads.width];
        if own.finished.is_empty() {
            return contested;
        }
        let mut taken = Rows::new(1, self.lookaheads.width);
        for &(id, _) in own.edges.iter().take_while(|it| it.0 < self.end()) {
            taken.set(0, id as usize);
        }
        for row in (own.first_row..)
            .take(own.finished.len())
            .map(|it| self.lookaheads.row(it))
        {
            let shared: Vec<u64> = row
                .iter()
                .zip(&taken.words)
                .map(|(one, other)| one & other)
                .collect();
            unite(&mut contested, &shared);
            taken.add(0, row);
        }
        contested
    }

    pub(super) fn conflicts(&self, budget: &Budget) -> Result<Vec<Conflict>, Stop> {
        let mut meter = budget.meter();
        let mut conflicts = Vec::new();
        // Precedence may have cut off the only way to a state.
        let is_reached = reach(self.state_count(), [0], |it| {
            self.edges(it).map(|(_, to)| to)
        });
        for row in (0..self.state_count()).filter(|&it| is_reached[it]) {
            let mut state_items = None;
            for column in members(&self.contested(row)) {
                let id = column as SymbolId;
                let mut items: Vec<Item> = self.reduced(row, id).collect();
                let shifts = self.shift(row, id).is_some();
                if items.len() + usize::from(shifts) < 2 {
                    continue;
                }
                if shifts {
                    let all = state_items
                        .get_or_insert_with(|| self.automaton.items(&self.items, row as StateId));
                    items.extend(
                        all.iter()
                            .map(|it| it.0)
                            .filter(|&it| self.items.facts(it).next == id),
                    );
                }
                let mut rules: Vec<usize> = items
                    .iter()
                    .filter_map(|&it| Some(self.items.facts(it).rule?.index()))
                    .collect();
                rules.sort_unstable();
                rules.dedup();
                meter.keep(size_of::<Conflict>() * 2 + size_of_val(&rules[..]))?;
                conflicts.push(Conflict {
                    kind: if shifts {
                        ConflictKind::ShiftReduce
                    } else {
                        ConflictKind::ReduceReduce
                    },
                    lookahead: Vec::from_iter(self.symbol(id)),
                    rules,
                    row,
                    column,
                });
            }
        }
        Ok(conflicts)
    }
}

pub(crate) struct StateItem {
    pub dotted: Dotted,
    /// `None` if it is finished.
    pub next: Option<SymbolId>,
    pub lookaheads: Vec<SymbolId>,
}
