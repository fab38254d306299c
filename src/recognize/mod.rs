//! A grammar and tokens to a verdict or a matrix: GHR, CYK and the linear recognizer.
//!
//! Use a [`Recognizer`] where only the verdict matters, since it may skip work. Use a [`Chart`] to
//! see the cells, or to go on to trees. Both take any context-free, conjunctive or Boolean grammar
//! as it stands. For programmed grammars too, there is [`Judge`](crate::language::Judge).
//!
//! ```
//! use gramscope::{budget::Budget, grammar::Grammar, recognize::{Algorithm, Recognizer}};
//!
//! let grammar: Grammar = "S -> a S b | ε".parse()?;
//! let budget = Budget::default();
//! let recognizer = Recognizer::new(&grammar, Algorithm::Auto, &budget)?;
//! assert!(recognizer.accepts(&grammar.tokenize("aabb")?, &budget)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod bits;
mod chart;
mod contexts;
mod cyk;
mod deterministic;
mod engine;
mod gaps;
mod grouped;
pub(crate) mod item_index;
mod linear;
mod literal;
pub(crate) mod lookahead;
#[cfg(test)]
mod tests;
pub(crate) mod trie;

pub use chart::Chart;
pub(crate) use chart::Reader;
pub use cyk::Cyk;
pub(crate) use cyk::CykTable;
pub(crate) use gaps::Gaps;
pub(crate) use grouped::{Abridger, Reach};
pub(crate) use literal::{Addition, Literal, Phase};

use crate::budget::{Budget, Stop};
use crate::grammar::{Capability, Grammar, Input, Nonterminal, RuleId, Symbol, Terminal};
use crate::transform;
use crate::transform::Unfit;
use engine::Engine;
use grouped::{Grouped, Job, WorkLimit};
use linear::Linear;
use lookahead::Lookahead;
use std::sync::{Arc, OnceLock};
use trie::Trie;

/// Below this many tokens, building shift-reduce states or groups costs more than it saves.
const SHIFT_REDUCE_FROM: usize = 200;

/// Below this many tokens, no chart is dense enough to pay for preparing the linear recognizer.
const LINEAR_FROM: usize = 64;

/// The grouped recognizer may take so many steps a token before the engine takes over. It gets
/// fewer where the linear recognizer stands ready.
const GROUPED_ALLOWANCE: WorkLimit = WorkLimit {
    at_first: 48,
    later: 200,
};
const GROUPED_ALLOWANCE_IF_LINEAR: WorkLimit = WorkLimit {
    at_first: 16,
    later: 16,
};

/// The engine may take so many steps a token more than the linear recognizer would, before that
/// takes over.
const ENGINE_HEAD_START: usize = 8;

/// What it costs the budget to set a recognizer up for an input.
const STEPS_PER_VERDICT: usize = 100;

/// A dotted conjunct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Item {
    /// The first rule with this head that has the conjunct.
    pub rule: usize,
    /// Its place among the conjuncts of that rule.
    pub conjunct: usize,
    /// The number of symbols before the dot.
    pub dot: usize,
}

impl Item {
    pub(crate) fn rule_id(self) -> RuleId {
        RuleId::new(self.rule)
    }

    pub(crate) fn head(self, grammar: &Grammar) -> Nonterminal {
        grammar.rule(self.rule_id()).head
    }

    pub(crate) fn body(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.rules()[self.rule].conjuncts[self.conjunct].body
    }

    fn next(self, grammar: &Grammar) -> Option<Symbol> {
        self.body(grammar).get(self.dot).copied()
    }

    fn advanced(self) -> Item {
        Item {
            dot: self.dot + 1,
            ..self
        }
    }
}

/// What a recognition matrix holds for one substring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// The position before the substring.
    pub from: usize,
    /// The position after it.
    pub to: usize,
    /// The nonterminals that derive it. In GHR, only those that are predicted at `from`.
    pub nonterminals: Vec<Nonterminal>,
    /// The dotted conjuncts. CYK has none.
    pub items: Vec<Item>,
}

/// A way to decide membership.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest that fits the grammar and the input.
    #[default]
    Auto,
    /// Graham-Harrison-Ruzzo on origin sets.
    Ghr,
    /// Cocke-Younger-Kasami, on the binary normal form.
    Cyk,
    /// The quadratic-time, linear-space recognizer for linear grammars.
    Linear,
    /// Graham-Harrison-Ruzzo cell by cell, as in the paper. It is slow, and there to compare with.
    Literal,
}

/// The part of the general recognizer that gave a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Path {
    ShiftReduce,
    Grouped,
    Engine,
    Linear,
}

/// The engine, between recognizers that are faster where they apply.
#[derive(Debug)]
struct General {
    trie: Arc<Trie>,
    lookahead: Lookahead,
    /// It is there where the shift-reduce pass applies too: for a context-free grammar.
    grouped: Option<Grouped>,
    is_linear: bool,
    /// It is prepared when an input first calls for it.
    linear: OnceLock<Option<Linear>>,
}

impl General {
    /// Without `auto`, the engine does all the work.
    fn new(grammar: &Grammar, auto: bool) -> Self {
        let trie = Arc::new(Trie::new(grammar));
        General {
            lookahead: Lookahead::new(&trie),
            trie,
            grouped: (auto && grammar.is_context_free()).then(Grouped::default),
            is_linear: auto && Linear::applies(grammar),
            linear: OnceLock::new(),
        }
    }

    /// The verdict of a pass that takes linear time, if there is one that does not give up.
    fn decide_if_easy(
        &self,
        tokens: &[Terminal],
        budget: &Budget,
    ) -> Result<Option<(bool, Path)>, Stop> {
        let Some(grouped) = &self.grouped else {
            return Ok(None);
        };
        if tokens.len() < SHIFT_REDUCE_FROM {
            return Ok(None);
        }
        if let Some(verdict) = deterministic::decide(&self.trie, &self.lookahead, tokens, budget)? {
            return Ok(Some((verdict, Path::ShiftReduce)));
        }
        let allowance = if self.is_linear {
            GROUPED_ALLOWANCE_IF_LINEAR
        } else {
            GROUPED_ALLOWANCE
        };
        let task = Job {
            trie: &self.trie,
            lookahead: &self.lookahead,
            tokens,
            allowance,
        };
        match grouped.decide(task, budget) {
            // The linear recognizer needs less memory.
            Err(Stop::Memory(_)) => Ok(None),
            verdict => Ok(verdict?.map(|verdict| (verdict, Path::Grouped))),
        }
    }

    fn linear_for(&self, tokens: &[Terminal]) -> Option<&Linear> {
        if !self.is_linear || tokens.len() < LINEAR_FROM {
            return None;
        }
        let prepare = || Linear::new(&self.trie.grammar);
        self.linear.get_or_init(prepare).as_ref()
    }

    fn decide(&self, tokens: &[Terminal], budget: &Budget) -> Result<(bool, Path), Stop> {
        if let Some(decided) = self.decide_if_easy(tokens, budget)? {
            return Ok(decided);
        }
        // A sparse chart beats the linear recognizer, so the engine runs for as long as it is the
        // cheaper.
        let linear = self.linear_for(tokens);
        let allowance = linear.map_or(usize::MAX, |linear| {
            ENGINE_HEAD_START + linear.cost(tokens.len())
        });
        match (
            Engine::decide(&self.trie, &self.lookahead, tokens, allowance, budget),
            linear,
        ) {
            (Ok(None) | Err(Stop::Memory(_)), Some(linear)) => {
                Ok((linear.accepts(tokens, budget)?, Path::Linear))
            }
            (verdict, _) => Ok((verdict? == Some(true), Path::Engine)),
        }
    }
}

#[derive(Debug)]
enum Method {
    General(Box<General>),
    Cyk(Cyk),
    Linear(Linear),
    Literal(Grammar),
    Contexts(Box<Trie>),
}

/// A grammar that is prepared for deciding inputs. It can be shared between threads.
#[derive(Debug)]
pub struct Recognizer(Method);

impl Recognizer {
    /// Prepares the grammar for one algorithm.
    ///
    /// # Errors
    ///
    /// Refuses a programmed grammar, and an algorithm that does not apply. CYK also fails as
    /// [`Cyk::new`] does.
    pub fn new(
        grammar: &Grammar,
        algorithm: Algorithm,
        budget: &Budget,
    ) -> Result<Self, transform::Error> {
        grammar.require(Capability::Chart)?;
        if matches!(algorithm, Algorithm::Literal | Algorithm::Linear) {
            grammar.require(Capability::Replay)?;
        }
        Ok(match algorithm {
            Algorithm::Auto | Algorithm::Ghr => {
                Self::general(grammar, algorithm == Algorithm::Auto)
            }
            Algorithm::Cyk => Recognizer(Method::Cyk(Cyk::new(grammar, budget)?)),
            Algorithm::Literal => Recognizer(Method::Literal(grammar.clone())),
            Algorithm::Linear => match (transform::why_not_linear(grammar), Linear::new(grammar)) {
                (None, Some(linear)) => Recognizer(Method::Linear(linear)),
                (reason, _) => return Err(reason.unwrap_or(Unfit::NotLinearForm).into()),
            },
        })
    }

    /// A recognizer for the rules, without the fields that a programmed grammar has.
    pub(crate) fn general(grammar: &Grammar, auto: bool) -> Self {
        if grammar.has_contexts() {
            return Recognizer(Method::Contexts(Box::new(Trie::new(grammar))));
        }
        Recognizer(Method::General(Box::new(General::new(grammar, auto))))
    }

    /// Whether the grammar derives the input.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent.
    pub fn accepts(&self, input: &Input, budget: &Budget) -> Result<bool, Stop> {
        self.accepts_tokens(input.tokens(), budget)
    }

    pub(crate) fn trie(&self) -> Option<&Arc<Trie>> {
        match &self.0 {
            Method::General(general) => Some(&general.trie),
            Method::Cyk(_) | Method::Linear(_) | Method::Literal(_) | Method::Contexts(_) => None,
        }
    }

    /// Lends `work` an [`Abridger`] of the tokens, if the grammar is context-free. `known` are gaps in
    /// their beginning, and the last `kept_tokens` before a fault are in no new gap.
    pub(crate) fn abridging<T>(
        &self,
        tokens: &[Terminal],
        known: Gaps,
        kept_tokens: usize,
        work: impl FnOnce(&mut Abridger) -> T,
    ) -> Option<T> {
        let Method::General(general) = &self.0 else {
            return None;
        };
        let task = Job {
            trie: &general.trie,
            lookahead: &general.lookahead,
            tokens,
            allowance: GROUPED_ALLOWANCE,
        };
        Some(
            general
                .grouped
                .as_ref()?
                .abridging(task, known, kept_tokens, work),
        )
    }

    /// Whether the input has exactly one tree, as shown by a parse in which every move is forced.
    /// If not, it may have one all the same.
    pub(crate) fn has_forced_tree(
        &self,
        tokens: &[Terminal],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        match &self.0 {
            // A cycle above the start symbol would be further trees that the pass never tries,
            // and so would the twin of a rule.
            Method::General(general)
                if general.grouped.is_some()
                    && general.trie.grammar.cyclic().is_empty()
                    && !general.trie.grammar.written().has_repeated_rules =>
            {
                let is_known =
                    !tokens.contains(&Terminal::FOREIGN) && tokens.len() >= SHIFT_REDUCE_FROM;
                Ok(is_known
                    && deterministic::decide(&general.trie, &general.lookahead, tokens, budget)?
                        == Some(true))
            }
            _ => Ok(false),
        }
    }

    /// The verdict on a long input that is deterministic but for small ambiguities, and otherwise
    /// `None`. Either way it takes only linear time.
    pub(crate) fn accepts_if_easy(
        &self,
        tokens: &[Terminal],
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        if tokens.contains(&Terminal::FOREIGN) {
            return Ok(Some(false));
        }
        let Method::General(general) = &self.0 else {
            return Ok(None);
        };
        let decided = general.decide_if_easy(tokens, budget)?;
        Ok(decided.map(|(is_accepted, _)| is_accepted))
    }

    pub(crate) fn accepts_tokens(
        &self,
        tokens: &[Terminal],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        // The quick passes count no steps of their own, since they are linear in the input.
        budget.spend(STEPS_PER_VERDICT + tokens.len())?;
        if tokens.contains(&Terminal::FOREIGN) {
            return Ok(false);
        }
        match &self.0 {
            Method::Cyk(cyk) => cyk.accepts(tokens, budget),
            Method::Contexts(trie) => Ok(contexts::ContextTable::new(trie, tokens, budget)?.holds(
                trie.grammar.start().0,
                0,
                tokens.len(),
            )),
            Method::Linear(linear) => linear.accepts(tokens, budget),
            Method::Literal(grammar) => Ok(Literal::run(grammar, tokens, budget)?
                .cell(0, tokens.len())
                .nonterminals
                .contains(&grammar.start())),
            Method::General(general) => {
                let (is_accepted, _) = general.decide(tokens, budget)?;
                Ok(is_accepted)
            }
        }
    }
}
