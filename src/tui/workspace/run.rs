//! A grammar that is ready for use, and what became of one input.

use super::shared_chart::{Claim, SharedChart};
use crate::budget::{Budget, Stop};
use crate::derivation::{Bounds, Derivation, Found, Invariant, Outcome};
use crate::files::examples::Case;
use crate::grammar::{Grammar, Input};
use crate::language::{Judge, Verdict, broken_invariant, invariants};
use crate::notation::Reading;
use crate::present::rich::{Line, counted, number};
use crate::present::{explanation, rejection, show};
use crate::recognize::Chart;
use std::sync::{Arc, OnceLock};

/// From so many tokens on, the verdict does not wait for the chart if it can be had quickly.
const LONG_INPUT: usize = 2_000;

/// A grammar without errors, and what is prepared for it.
pub struct Model {
    pub grammar: Grammar,
    pub reading: Arc<Reading>,
    pub examples: Vec<Case>,
    /// The kind and the size, for the header.
    pub summary: [String; 3],
    /// Whether its symbols need no spaces between them.
    pub compact: bool,
    pub is_chomsky: bool,
    judge: OnceLock<Judge>,
    bounds: OnceLock<Bounds>,
    invariants: OnceLock<Vec<Invariant>>,
    chart: SharedChart,
}

impl Model {
    pub fn new(grammar: Grammar, reading: Arc<Reading>, examples: Vec<Case>) -> Self {
        Model {
            summary: [
                grammar.kind().name().to_owned(),
                counted(grammar.own_rule_count(), "rule"),
                format!("size {}", number(&grammar.size())),
            ],
            compact: show::is_compact(&grammar),
            is_chomsky: grammar.is_context_free() && grammar.is_binary(),
            grammar,
            reading,
            examples,
            judge: OnceLock::new(),
            bounds: OnceLock::new(),
            invariants: OnceLock::new(),
            chart: SharedChart::default(),
        }
    }

    pub fn judge(&self) -> &Judge {
        self.judge.get_or_init(|| Judge::new(&self.grammar))
    }

    pub fn bounds(&self) -> &Bounds {
        self.bounds.get_or_init(|| Bounds::new(&self.grammar))
    }

    fn invariants(&self) -> &[Invariant] {
        self.invariants.get_or_init(|| invariants(&self.grammar))
    }
}

/// What became of one input.
pub struct Run {
    pub model: Arc<Model>,
    pub input: Input,
    pub verdict: Verdict,
    /// Why it is not accepted, unless that is for a diagnosis to say.
    pub reason: Line,
    /// Whether the rules derive the input, leaving their control aside.
    pub fits_rules: bool,
    /// For a grammar without a chart of its own, a derivation.
    pub found: Option<Found>,
    claim: Claim,
}

impl Run {
    pub fn new(model: Arc<Model>, text: &str, budget: &Budget) -> Self {
        let mut run = Run {
            claim: model.chart.claim(),
            model,
            input: Input::default(),
            verdict: Verdict::Unknown(Stop::Cancelled, 0),
            reason: Line::default(),
            fits_rules: false,
            found: None,
        };
        match run.grammar().tokenize(text) {
            Ok(input) => run.input = input,
            Err(error) => {
                run.claim.refuse(Stop::Cancelled);
                return Run {
                    reason: Line::plain(error.to_string()),
                    ..run
                };
            }
        }
        run.verdict = run.decide(budget);
        if let Verdict::Unknown(stop, searched) = run.verdict {
            run.reason = Line::plain(explanation::unknown(stop, searched));
        }
        run
    }

    fn decide(&mut self, budget: &Budget) -> Verdict {
        self.fits_rules = match self.parse(budget) {
            Ok(fits_rules) => fits_rules,
            // A verdict alone often needs far less memory than the chart.
            Err(Stop::Memory(_)) => return self.model.judge().judge(&self.input, budget),
            Err(stop) => {
                self.claim.refuse(stop);
                return Verdict::Unknown(stop, 0);
            }
        };
        // What the rules cannot derive, no control can.
        if !self.fits_rules {
            return Verdict::Rejected;
        }
        if self.grammar().has_chart() {
            Verdict::Accepted
        } else {
            self.search(budget)
        }
    }

    /// Whether the rules derive the input.
    fn parse(&self, budget: &Budget) -> Result<bool, Stop> {
        if self.input.len() >= LONG_INPUT
            && self.grammar().is_context_free()
            && let Some(is_accepted) = self.model.judge().judge_if_easy(&self.input, budget)?
        {
            return Ok(is_accepted);
        }
        self.with_chart(budget, |chart| Ok(chart.rules_derive_input()))
    }

    fn search(&mut self, budget: &Budget) -> Verdict {
        match Derivation::find_quickly(self.grammar(), &self.input, budget) {
            Ok(found) => {
                self.found = Some(found);
                Verdict::Accepted
            }
            Err(Outcome::Unknown(stop, searched)) => Verdict::Unknown(stop, searched),
            Err(_) => {
                let broken = broken_invariant(self.model.invariants(), &self.input);
                self.reason = rejection::reason(self.grammar(), &self.input, broken.as_ref());
                Verdict::Rejected
            }
        }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.model.grammar
    }

    /// Whether the chart has trees of the input.
    pub fn has_forest(&self) -> bool {
        self.verdict == Verdict::Accepted && self.grammar().has_chart()
    }

    /// Whether there is a tree up to the cause. With no input, the user starts from nothing.
    pub fn has_partial_tree(&self) -> bool {
        self.verdict == Verdict::Rejected && self.grammar().has_chart() && !self.input.is_empty()
    }

    /// Whether there is a best attempt, as there is a partial tree for the other kinds.
    pub fn has_attempt(&self) -> bool {
        self.verdict == Verdict::Rejected && !self.grammar().has_chart() && !self.input.is_empty()
    }

    /// Reads the chart, on a worker. It is brought up to date within `budget` if it has to be.
    pub fn with_chart<T>(
        &self,
        budget: &Budget,
        read: impl FnOnce(&Chart) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let chart = &self.model.chart;
        chart.read(&self.claim, self.grammar(), &self.input, budget, read)
    }
}
