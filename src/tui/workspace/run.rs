//! A grammar that is ready for use, and what became of one input.

use super::shared_chart::{Claim, SharedChart};
use crate::budget::{Budget, Stop};
use crate::derivation::{Bounds, Found};
use crate::files::examples::Case;
use crate::forest::Impasse;
use crate::grammar::{Grammar, Input};
use crate::language::{Evidence, Examiner, Verdict};
use crate::notation::Reading;
use crate::present::rich::{Line, counted, number};
use crate::present::{explanation, precedence, rejection, show};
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
    pub examiner: Examiner,
    bounds: OnceLock<Bounds>,
    chart: SharedChart,
}

impl Model {
    pub fn new(grammar: Grammar, reading: Arc<Reading>, examples: Vec<Case>) -> Self {
        let obedience = if grammar.obeys_precedence() {
            ", precedence obeyed"
        } else {
            ""
        };
        Model {
            summary: [
                format!("{}{obedience}", grammar.kind().name()),
                counted(grammar.own_rule_count(), "rule"),
                format!("size {}", number(&grammar.size())),
            ],
            compact: show::is_compact(&grammar),
            is_chomsky: grammar.is_context_free() && grammar.is_binary(),
            examiner: Examiner::new(&grammar),
            grammar,
            reading,
            examples,
            bounds: OnceLock::new(),
            chart: SharedChart::default(),
        }
    }

    pub fn bounds(&self) -> &Bounds {
        self.bounds.get_or_init(|| Bounds::new(&self.grammar))
    }
}

/// What became of one input.
pub struct Run {
    pub model: Arc<Model>,
    pub input: Input,
    pub verdict: Verdict,
    /// Why it is not accepted, unless that is for a diagnosis to say.
    pub reason: Line,
    evidence: Evidence,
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
            evidence: Evidence::stopped(Stop::Cancelled),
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
        let rules_derive = run.parse(budget);
        // With too little memory for the chart there may still be a verdict, and the chart has
        // noted that limit itself.
        if let Err(stop) = rules_derive
            && !matches!(stop, Stop::Memory(_))
        {
            run.claim.refuse(stop);
        }
        let examiner = &run.model.examiner;
        run.evidence = examiner.examine(&run.input, rules_derive, budget);
        run.verdict = run.evidence.verdict();
        run.reason = match run.evidence {
            Evidence::Unknown(stopped) => {
                Line::plain(explanation::unknown(stopped.stop, stopped.searched))
            }
            Evidence::Precedence(found) => precedence::reason(run.grammar(), &run.input, found),
            Evidence::RuledOut { by_control: true } => {
                let broken = examiner.broken_invariant(&run.input);
                rejection::reason(run.grammar(), &run.input, broken.as_ref())
            }
            Evidence::RuledOut { by_control: false }
            | Evidence::Forest
            | Evidence::Cause
            | Evidence::Derivation(_) => Line::default(),
        };
        run
    }

    /// Whether the rules derive the input.
    fn parse(&self, budget: &Budget) -> Result<bool, Stop> {
        if self.input.len() >= LONG_INPUT
            && self.grammar().is_context_free()
            && let Some(is_accepted) = self
                .model
                .examiner
                .judge()
                .judge_if_easy(&self.input, budget)?
        {
            return Ok(is_accepted);
        }
        self.with_chart(budget, |chart| Ok(chart.rules_derive_input()))
    }

    pub fn grammar(&self) -> &Grammar {
        &self.model.grammar
    }

    /// Whether the input is rejected although the rules alone derive it.
    pub fn is_ruled_out_by_control(&self) -> bool {
        matches!(self.evidence, Evidence::RuledOut { by_control: true })
    }

    /// Where precedence stops an input that the rules derive.
    pub fn impasse(&self) -> Option<Impasse> {
        if let Evidence::Precedence(found) = self.evidence {
            Some(found)
        } else {
            None
        }
    }

    /// The derivation that a search has found.
    pub fn found(&self) -> Option<&Found> {
        match &self.evidence {
            Evidence::Derivation(found) => Some(found),
            _ => None,
        }
    }

    /// Whether the chart has trees of the input.
    pub fn has_forest(&self) -> bool {
        matches!(self.evidence, Evidence::Forest)
    }

    /// Whether there is a tree up to the cause. With no input, the user starts from nothing.
    pub fn has_partial_tree(&self) -> bool {
        matches!(self.evidence, Evidence::Cause) && !self.input.is_empty()
    }

    /// Whether there is a best attempt, as there is a partial tree for the other kinds.
    pub fn has_attempt(&self) -> bool {
        matches!(self.evidence, Evidence::RuledOut { .. }) && !self.input.is_empty()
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
