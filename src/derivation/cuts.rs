//! What keeps the search for a programmed derivation small. Every cut keeps a shortest derivation.
//!
//! Control sees only how many of each nonterminal the form has, never where they stand. So unless
//! rewriting is leftmost, or the kind of grammar sees the order, two reductions hold:
//!
//! - **Commuting symbols.** Neighbours that can only ever yield one and the same letter may change
//!   places. Forms are kept with such runs sorted, which makes a one-letter grammar a counter
//!   machine.
//! - **Sweeps.** Suppose that from rule r, for as long as its head A is in the form, every rule for
//!   A that control can reach has the body of r, and no rule that it can reach rewrites a symbol of
//!   that body. The leftmost A will be rewritten to that body sooner or later, and swapping that
//!   step with this one changes nothing that control sees. So r need only try the leftmost
//!   occurrence, and k equal symbols give k forms, not 2^k.

use crate::grammar::{Field, Grammar, Program, RuleId, Symbol, Terminal};
use crate::graph::reach;
use std::sync::OnceLock;

/// Past this many rules, the table of what control can still rewrite would cost more than it saves.
const MAX_RULES_FOR_REACH: usize = 2000;

/// The letters that a symbol can yield.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Letters {
    None,
    Only(Terminal),
    Several,
}

#[derive(Debug)]
pub(super) struct Cuts {
    grammar: Grammar,
    /// For each nonterminal, the length of its shortest string.
    least: Vec<Option<usize>>,
    /// For each nonterminal.
    letters: Vec<Letters>,
    /// For each rule, whether it is a sweep.
    sweeps: Vec<OnceLock<bool>>,
    /// For each rule, which nonterminals control can still rewrite from there.
    rewritable: Vec<OnceLock<Vec<bool>>>,
    /// Whether the two reductions are in use.
    pub reduce: bool,
}

/// What each nonterminal can yield. News of a letter travels from a symbol to the heads that use
/// it.
fn letters_of(grammar: &Grammar) -> Vec<Letters> {
    let count = grammar.nonterminals().len();
    let mut users = vec![Vec::new(); count];
    let mut news = Vec::new();
    for rule in grammar.rules() {
        for symbol in rule.body() {
            match symbol {
                Symbol::Terminal(letter) => news.push((rule.head, Letters::Only(*letter))),
                Symbol::Nonterminal(inner) => users[inner.index()].push(rule.head),
            }
        }
    }
    let mut letters = vec![Letters::None; count];
    while let Some((head, more)) = news.pop() {
        let known = letters[head.index()];
        let joined = if known == Letters::None || known == more {
            more
        } else {
            Letters::Several
        };
        if joined != known {
            letters[head.index()] = joined;
            news.extend(users[head.index()].iter().map(|&user| (user, joined)));
        }
    }
    letters
}

impl Cuts {
    pub fn new(grammar: &Grammar, program: &Program) -> Self {
        Cuts {
            grammar: grammar.clone(),
            least: grammar.least_yields(|rule| program.can_apply(rule)),
            letters: letters_of(grammar),
            sweeps: vec![OnceLock::new(); grammar.rules().len()],
            rewritable: vec![OnceLock::new(); grammar.rules().len()],
            reduce: !program.leftmost
                && !grammar
                    .rewriting()
                    .is_some_and(|system| system.sees_order()),
        }
    }

    fn letters(&self, symbol: Symbol) -> Letters {
        match symbol {
            Symbol::Terminal(letter) => Letters::Only(letter),
            Symbol::Nonterminal(inner) => self.letters[inner.index()],
        }
    }

    /// Whether the symbol changes places with an equal neighbour.
    pub fn commutes(&self, symbol: Symbol) -> bool {
        self.reduce && self.letters(symbol) != Letters::Several
    }

    /// Sorts the runs of commuting symbols, and moves those that yield no letter to the end. It is
    /// stable.
    pub fn sort<T>(&self, form: &mut [T], symbol: impl Fn(&T) -> Symbol) {
        if !self.reduce {
            return;
        }
        let letters = |item: &T| self.letters(symbol(item));
        form.sort_by_key(|item| letters(item) == Letters::None);
        for run in
            form.chunk_by_mut(|a, b| letters(a) == letters(b) && letters(a) != Letters::Several)
        {
            run.sort_by_key(&symbol);
        }
    }

    pub fn is_sweep(&self, program: &Program, rule: RuleId) -> bool {
        self.reduce && *self.sweeps[rule.index()].get_or_init(|| self.sweeps(program, rule))
    }

    fn sweeps(&self, program: &Program, rule: RuleId) -> bool {
        let rules = self.grammar.rules();
        let head = self.grammar.rule(rule).head;
        let body = self.grammar.rule(rule).body();
        let roots = program.successors(rule, Field::Success).map(RuleId::index);
        let reached = reach(rules.len(), roots, |other| {
            let fields = &program.fields[other];
            // While the head is in the form, no rule for it can fail.
            let failure = if rules[other].head == head {
                &[][..]
            } else {
                &fields.failure
            };
            fields.success.iter().chain(failure).copied()
        });
        let mut others = rules
            .iter()
            .zip(reached)
            .filter(|(_, is_reached)| *is_reached);
        others.all(|(other, _)| {
            let rewrites_the_body = body.contains(&other.head.into());
            let is_a_rival = other.head == head && other.body() != body;
            !rewrites_the_body && !is_a_rival
        })
    }

    /// Whether control, from this rule on, can reach a rule for every nonterminal of the form.
    pub fn can_clear(&self, program: &Program, rule: RuleId, form: &[Symbol]) -> bool {
        if program.fields.len() > MAX_RULES_FOR_REACH {
            return true;
        }
        let is_rewritable = self.rewritable[rule.index()].get_or_init(|| {
            let reached = program.reach([rule]);
            let mut heads = vec![false; self.letters.len()];
            for other in self
                .grammar
                .rule_ids()
                .filter(|&other| reached[other.index()] && program.can_apply(other))
            {
                heads[self.grammar.rule(other).head.index()] = true;
            }
            heads
        });
        form.iter()
            .filter_map(|symbol| symbol.nonterminal())
            .all(|inner| is_rewritable[inner.index()])
    }

    /// The length of the shortest string that these symbols can yield.
    pub fn least_yield(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0_usize, |sum, symbol| {
            sum.checked_add(
                symbol
                    .nonterminal()
                    .map_or(Some(1), |inner| self.least[inner.index()])?,
            )
        })
    }

    /// Whether the terminals of the form occur in the target in order, with room for what stands
    /// between them.
    pub fn embeds(&self, form: &[Symbol], target: &[Terminal]) -> bool {
        // Symbols at the end that yield no letter do not keep the terminals before them from ending
        // the target.
        let end = form
            .iter()
            .rposition(|&symbol| self.letters(symbol) != Letters::None)
            .map_or(0, |last| last + 1);
        let mut chunks = form[..end]
            .chunk_by(|a, b| a.is_terminal() == b.is_terminal())
            .peekable();
        let mut rest = target;
        // Until the first nonterminal, terminals must match at once.
        let mut anchored = true;
        while let Some(chunk) = chunks.next() {
            let fits = |window: &[Terminal]| {
                window
                    .iter()
                    .map(|&token| Symbol::from(token))
                    .eq(chunk.iter().copied())
            };
            let used = match chunk[0] {
                Symbol::Nonterminal(_) => self.least_yield(chunk),
                Symbol::Terminal(_) if anchored => rest
                    .get(..chunk.len())
                    .filter(|window| fits(window))
                    .map(<[_]>::len),
                Symbol::Terminal(_) if chunks.peek().is_none() => {
                    let ends_the_target = rest.windows(chunk.len()).next_back().is_some_and(fits);
                    ends_the_target.then_some(rest.len())
                }
                // The first place that fits leaves the most room for what follows.
                Symbol::Terminal(_) => rest
                    .windows(chunk.len())
                    .position(fits)
                    .map(|at| at + chunk.len()),
            };
            let Some(after) = used.and_then(|used| rest.get(used..)) else {
                return false;
            };
            rest = after;
            anchored = anchored && chunk[0].is_terminal();
        }
        (rest.is_empty() || !anchored) && self.least_yield(&form[end..]).is_some()
    }
}
