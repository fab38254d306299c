//! What keeps the search for a programmed derivation small. Every cut keeps a shortest derivation.
//!
//! Control sees only how many of each nonterminal the form has, never where they stand. So unless rewriting is
//! leftmost, two reductions hold:
//!
//! - **Commuting symbols.** Neighbours that can only ever yield one and the same letter may change places. Forms are
//!   kept with such runs sorted, which makes a one-letter grammar a counter machine.
//! - **Sweeps.** Suppose that from rule r, for as long as its head A is in the form, every rule for A that control can
//!   reach has the body of r, and no rule that it can reach rewrites a symbol of that body. The leftmost A will be
//!   rewritten to that body sooner or later, and swapping that step with this one changes nothing that control
//!   sees. So r need only try the leftmost occurrence, and k equal symbols give k forms, not 2^k.

use crate::grammar::{Grammar, Program, Symbol, Terminal, reach};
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
    least: Vec<Option<usize>>,
    letters: Vec<Letters>,
    sweeps: Vec<OnceLock<bool>>,
    rewritable: Vec<OnceLock<Vec<bool>>>,
    /// Whether the two reductions are in use.
    pub reduce: bool,
}

impl Cuts {
    pub fn new(grammar: &Grammar, program: &Program) -> Self {
        let (rules, count) = (grammar.rules(), grammar.nonterminals().len());
        let mut users = vec![Vec::new(); count];
        let mut news = Vec::new();
        for rule in rules {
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
            let joined = if known == Letters::None || known == more { more } else { Letters::Several };
            if std::mem::replace(&mut letters[head.index()], joined) != joined {
                news.extend(users[head.index()].iter().map(|&user| (user, joined)));
            }
        }
        Cuts {
            grammar: grammar.clone(),
            least: grammar.least_yields(|rule| program.can_apply(rule)),
            letters,
            sweeps: vec![OnceLock::new(); rules.len()],
            rewritable: vec![OnceLock::new(); rules.len()],
            reduce: !program.leftmost,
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

    /// Sorts the runs of commuting symbols, and moves those that yield no letter to the end. It is stable.
    pub fn sort<T>(&self, form: &mut [T], symbol: impl Fn(&T) -> Symbol) {
        if !self.reduce {
            return;
        }
        let letters = |item: &T| self.letters(symbol(item));
        form.sort_by_key(|item| letters(item) == Letters::None);
        for run in form.chunk_by_mut(|a, b| letters(a) == letters(b) && letters(a) != Letters::Several) {
            run.sort_by_key(&symbol);
        }
    }

    pub fn is_sweep(&self, program: &Program, rule: usize) -> bool {
        let rules = self.grammar.rules();
        let (head, body) = (rules[rule].head, rules[rule].body());
        self.reduce
            && *self.sweeps[rule].get_or_init(|| {
                let reached = reach(rules.len(), program.fields[rule].success.iter().copied(), |other| {
                    let fields = &program.fields[other];
                    fields
                        .success
                        .iter()
                        .chain(fields.failure.iter().filter(move |_| rules[other].head != head))
                        .copied()
                });
                let mut others = rules.iter().zip(reached).filter(|(_, reached)| *reached);
                others.all(|(other, _)| {
                    !body.contains(&other.head.into()) && (other.head != head || other.body() == body)
                })
            })
    }

    /// Whether control, from this rule on, can reach a rule for every nonterminal of the form.
    pub fn can_clear(&self, program: &Program, rule: usize, form: &[Symbol]) -> bool {
        if program.fields.len() > MAX_RULES_FOR_REACH {
            return true;
        }
        let heads = self.rewritable[rule].get_or_init(|| {
            let mut heads = vec![false; self.letters.len()];
            for (other, _) in program
                .reach([rule])
                .iter()
                .enumerate()
                .filter(|&(other, &reached)| reached && program.can_apply(other))
            {
                heads[self.grammar.rules()[other].head.index()] = true;
            }
            heads
        });
        form.iter().filter_map(|symbol| symbol.nonterminal()).all(|inner| heads[inner.index()])
    }

    /// The length of the shortest string that these symbols can yield.
    pub fn least_yield(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0_usize, |sum, symbol| {
            sum.checked_add(symbol.nonterminal().map_or(Some(1), |inner| self.least[inner.index()])?)
        })
    }

    /// Whether the terminals of the form occur in the target in order, with room for what stands between them.
    pub fn embeds(&self, form: &[Symbol], target: &[Terminal]) -> bool {
        let end = form.iter().rposition(|&symbol| self.letters(symbol) != Letters::None).map_or(0, |last| last + 1);
        let mut chunks = form[..end].chunk_by(|a, b| a.terminal().is_some() == b.terminal().is_some()).peekable();
        let (mut rest, mut anchored) = (target, true);
        while let Some(chunk) = chunks.next() {
            let fits = |window: &[Terminal]| window.iter().map(|&token| Symbol::from(token)).eq(chunk.iter().copied());
            let used = match chunk[0] {
                Symbol::Nonterminal(_) => self.least_yield(chunk),
                Symbol::Terminal(_) if anchored => {
                    rest.get(..chunk.len()).filter(|window| fits(window)).map(<[_]>::len)
                }
                Symbol::Terminal(_) if chunks.peek().is_none() => {
                    rest.windows(chunk.len()).next_back().filter(|window| fits(window)).map(|_| rest.len())
                }
                Symbol::Terminal(_) => rest.windows(chunk.len()).position(fits).map(|at| at + chunk.len()),
            };
            let Some(after) = used.and_then(|used| rest.get(used..)) else { return false };
            (rest, anchored) = (after, anchored && chunk[0].terminal().is_some());
        }
        (rest.is_empty() || !anchored) && self.least_yield(&form[end..]).is_some()
    }
}
