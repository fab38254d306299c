//! A grammar as the LR constructions want it: without its useless symbols, with S′ → S, and with
//! everything numbered.

use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use crate::graph::reach;
use crate::rows::Rows;

/// A symbol by its number. The tokens come first, then the end of the input, then the nonterminals.
/// It is also the column of the symbol in a table.
pub(crate) type SymbolId = u32;

/// A rule with a dot, by its number. The next number has the dot one further.
pub(super) type Item = u32;

/// What stands after the dot of a finished item.
pub(super) const FINISHED: SymbolId = SymbolId::MAX;

/// S′ → • S, and S′ → S •.
pub(super) const FIRST_ITEM: Item = 0;
pub(super) const ACCEPTING_ITEM: Item = 1;

/// An item as others see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dotted {
    /// `None` for S′ → S.
    pub rule: Option<RuleId>,
    pub dot: usize,
}

#[derive(Clone, Copy)]
pub(super) struct ItemFacts {
    pub next: SymbolId,
    pub head: SymbolId,
    pub dot: u32,
    pub rule: Option<RuleId>,
    /// Whether all after the dot derives ε.
    pub may_finish: bool,
}

pub(super) struct Items {
    pub grammar: Grammar,
    /// `None` for the end of the input and for S′.
    symbols: Vec<Option<Symbol>>,
    pub end: SymbolId,
    of_terminal: Vec<Option<SymbolId>>,
    of_nonterminal: Vec<Option<SymbolId>>,
    facts: Vec<ItemFacts>,
    /// For each symbol, the first item of each of its rules.
    starts: Vec<Vec<Item>>,
    nullable: Vec<bool>,
    /// For each symbol, the tokens that it can begin with.
    pub first: Rows,
    /// For each item, the tokens that all after its dot can begin with.
    pub ahead: Rows,
}

/// The rules that take part in some derivation, where yacc's `error` counts as a token.
fn useful_rules(grammar: &Grammar) -> Vec<RuleId> {
    let mut productive = grammar.productive();
    let derives = |rule: &RuleId, productive: &[bool]| {
        let mut inner = grammar
            .rule(*rule)
            .body()
            .iter()
            .filter_map(|it| it.nonterminal());
        inner.all(|it| productive[it.index()])
    };
    let mut newly = grammar.written().error_token;
    while let Some(head) = newly {
        productive[head.index()] = true;
        let is_new = |rule: &RuleId| {
            !productive[grammar.rule(*rule).head.index()] && derives(rule, &productive)
        };
        newly = grammar
            .rule_ids()
            .find(is_new)
            .map(|rule| grammar.rule(rule).head);
    }
    let reached = reach(productive.len(), [grammar.start().index()], |head| {
        let rules = grammar.alternatives(Nonterminal(head as u32));
        let symbols = rules
            .filter(|it| derives(it, &productive))
            .flat_map(|it| grammar.rule(it).symbols());
        symbols.filter_map(|it| Some(it.nonterminal()?.index()))
    });
    let is_useful =
        |rule: &RuleId| reached[grammar.rule(*rule).head.index()] && derives(rule, &productive);
    grammar.rule_ids().filter(is_useful).collect()
}

impl Items {
    /// Of a rule with several conjuncts, only the first is looked at.
    pub fn new(grammar: &Grammar) -> Self {
        let rules = useful_rules(grammar);
        let mut used: Vec<Symbol> = rules
            .iter()
            .flat_map(|&it| grammar.rule(it).symbols())
            .collect();
        used.push(grammar.start().into());
        used.sort_unstable();
        used.dedup();
        let error = grammar.written().error_token.map(Symbol::from);
        let (tokens, heads): (Vec<Symbol>, Vec<Symbol>) = used
            .into_iter()
            .partition(|&it| it.is_terminal() || Some(it) == error);
        let end = tokens.len() as SymbolId;
        let mut symbols: Vec<Option<Symbol>> = tokens.into_iter().map(Some).collect();
        symbols.push(None);
        symbols.extend(heads.into_iter().map(Some));
        symbols.push(None);

        let width = (end as usize + 1).div_ceil(64);
        let is_nullable = |it: &Option<Symbol>| it.is_some_and(|it| grammar.is_nullable(it));
        let mut items = Items {
            grammar: grammar.clone(),
            end,
            of_terminal: vec![None; grammar.terminals().len()],
            of_nonterminal: vec![None; grammar.nonterminals().len()],
            facts: Vec::new(),
            starts: vec![Vec::new(); symbols.len()],
            nullable: symbols.iter().map(is_nullable).collect(),
            first: Rows::new(symbols.len(), width),
            ahead: Rows::default(),
            symbols,
        };
        for (id, symbol) in (0..).zip(&items.symbols) {
            match symbol {
                Some(Symbol::Terminal(it)) => items.of_terminal[it.index()] = Some(id),
                Some(Symbol::Nonterminal(it)) => items.of_nonterminal[it.index()] = Some(id),
                None => {}
            }
        }
        items.add_rule(items.top(), None, &[grammar.start().into()]);
        for rule in rules {
            let written = grammar.rule(rule);
            if let Some(head) = items.id_of(written.head.into()) {
                items.add_rule(head, Some(rule), written.body());
            }
        }
        items.fill_first();
        items
    }

    fn add_rule(&mut self, head: SymbolId, rule: Option<RuleId>, body: &[Symbol]) {
        self.starts[head as usize].push(self.facts.len() as Item);
        let ids: Vec<SymbolId> = body.iter().filter_map(|&it| self.id_of(it)).collect();
        let last_needed = ids.iter().rposition(|&it| !self.is_nullable(it));
        for (dot, next) in ids.into_iter().chain([FINISHED]).enumerate() {
            self.facts.push(ItemFacts {
                next,
                head,
                dot: dot as u32,
                rule,
                may_finish: last_needed.is_none_or(|last| last < dot),
            });
        }
    }

    fn fill_first(&mut self) {
        (0..=self.end as usize).for_each(|token| self.first.set(token, token));
        let mut includes = Vec::new();
        for (head, starts) in self.starts.iter().enumerate() {
            for &start in starts {
                for id in self.rest(start) {
                    includes.push((head, id as usize));
                    if !self.is_nullable(id) {
                        break;
                    }
                }
            }
        }
        self.first.close(self.symbols.len(), &includes);
        self.ahead = Rows::new(self.facts.len(), self.first.width);
        for (item, facts) in self.facts.iter().enumerate().rev() {
            if facts.next != FINISHED {
                self.ahead.add(item, self.first.row(facts.next as usize));
                if self.nullable[facts.next as usize] {
                    self.ahead.add_own(item, item + 1);
                }
            }
        }
    }

    /// S′.
    pub fn top(&self) -> SymbolId {
        self.symbols.len() as SymbolId - 1
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn symbol(&self, id: SymbolId) -> Option<Symbol> {
        self.symbols[id as usize]
    }

    pub fn id_of(&self, symbol: Symbol) -> Option<SymbolId> {
        match symbol {
            Symbol::Terminal(it) => *self.of_terminal.get(it.index())?,
            Symbol::Nonterminal(it) => self.of_nonterminal[it.index()],
        }
    }

    /// The symbol of a token, or of the end of the input.
    pub fn lookahead_id(&self, token: Option<&Terminal>) -> Option<SymbolId> {
        token.map_or(Some(self.end), |&token| self.id_of(token.into()))
    }

    #[inline]
    pub fn is_nonterminal(&self, id: SymbolId) -> bool {
        id > self.end && id != FINISHED
    }

    pub fn is_nullable(&self, id: SymbolId) -> bool {
        self.nullable[id as usize]
    }

    #[inline]
    pub fn facts(&self, item: Item) -> ItemFacts {
        self.facts[item as usize]
    }

    pub fn all(&self) -> std::ops::Range<Item> {
        0..self.facts.len() as Item
    }

    pub fn starts(&self, head: SymbolId) -> &[Item] {
        &self.starts[head as usize]
    }

    /// The symbols after the dot.
    pub fn rest(&self, item: Item) -> impl Iterator<Item = SymbolId> + '_ {
        let ids = self.facts[item as usize..].iter().map(|it| it.next);
        ids.take_while(|&id| id != FINISHED)
    }

    pub fn dotted(&self, item: Item) -> Dotted {
        let ItemFacts { rule, dot, .. } = self.facts(item);
        Dotted {
            rule,
            dot: dot as usize,
        }
    }
}
