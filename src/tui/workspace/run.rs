//! A grammar that is ready for use, and what became of one input.

use super::shared_chart::{Claim, SharedChart};
use crate::budget::{Budget, Stop};
use crate::derivation::{Bounds, Found};
use crate::files::examples::Case;
use crate::forest::{FlatTree, Impasse, Question};
use crate::grammar::{Grammar, Input};
use crate::language::{Evidence, Examiner, Recollection, Survey, Verdict};
use crate::notation::Reading;
use crate::present::rich::{Line, counted, number};
use crate::present::{explanation, precedence, rejection, show};
use crate::recognize::{Chart, Gaps};
use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// From so many tokens on, the verdict does not wait for the chart if it can be had quickly.
const LONG_INPUT: usize = 2_000;

/// From so many tokens on, a context-free input gets its chart only for a pane that the user has gone
/// to. The others show what can be had without it.
const DOCUMENT: usize = 10_000;

/// What the runs of a grammar leave for the next one.
#[derive(Clone, Default)]
struct Earlier {
    input: Arc<Input>,
    recollection: Recollection,
}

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
    /// For the grammar's own start symbol, while the user has chosen another.
    own_examiner: Option<Examiner>,
    bounds: OnceLock<Bounds>,
    chart: SharedChart,
    earlier: Mutex<Earlier>,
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
                counted(grammar.own_rule_count(), grammar.kind().rule_noun()),
                format!("size {}", number(&grammar.size())),
            ],
            compact: show::is_compact(&grammar),
            is_chomsky: grammar.is_context_free() && grammar.is_binary(),
            examiner: Examiner::new(&grammar),
            own_examiner: reading
                .grammar
                .as_ref()
                .filter(|own| own.start() != grammar.start())
                .map(|own| Examiner::new(&grammar.clone().with_start(own.start()))),
            grammar,
            reading,
            examples,
            bounds: OnceLock::new(),
            chart: SharedChart::default(),
            earlier: Mutex::default(),
        }
    }

    fn earlier(&self) -> MutexGuard<'_, Earlier> {
        self.earlier.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Trying a fragment on one rule does not make the examples fail.
    pub fn examiner_of_examples(&self) -> &Examiner {
        self.own_examiner.as_ref().unwrap_or(&self.examiner)
    }

    pub fn bounds(&self) -> &Bounds {
        self.bounds.get_or_init(|| Bounds::new(&self.grammar))
    }
}

/// What became of one input.
pub struct Run {
    pub model: Arc<Model>,
    pub input: Arc<Input>,
    pub verdict: Verdict,
    /// If the text has powers, its length. `input` has them written out, so its places are not the text's.
    pub typed_bytes: Option<usize>,
    /// Why it is not accepted, unless that is for a diagnosis to say.
    pub reason: Line,
    /// What is known of a document without its chart.
    survey: Survey,
    evidence: Evidence,
    claim: Claim,
}

impl Run {
    /// `is_typed` says that the text is no file, and so may have powers.
    pub fn new(model: Arc<Model>, text: &str, is_typed: bool, budget: &Budget) -> Self {
        let mut run = Run {
            typed_bytes: None,
            claim: model.chart.claim(),
            model,
            input: Arc::default(),
            survey: Survey::Open,
            verdict: Verdict::Unknown(Stop::Cancelled, 0),
            reason: Line::default(),
            evidence: Evidence::stopped(Stop::Cancelled),
        };
        let mut earlier = run.model.earlier().clone();
        let written_out = if is_typed {
            run.grammar().without_powers(text)
        } else {
            Ok(text.into())
        };
        run.typed_bytes = matches!(written_out, Ok(Cow::Owned(_))).then_some(text.len());
        match written_out.and_then(|text| run.grammar().tokenize_after(&earlier.input, &text)) {
            Ok(input) => run.input = Arc::new(input),
            Err(error) => {
                run.claim.refuse(Stop::Cancelled);
                return Run {
                    reason: Line::plain(error.to_string()),
                    ..run
                };
            }
        }
        earlier.input = run.input.clone();
        let rules_derive = run.parse(&mut earlier.recollection, budget);
        *run.model.earlier() = earlier;
        // With too little memory for the chart there may still be a verdict, and the chart has
        // noted that limit itself.
        if let Err(stop) = rules_derive
            && !matches!(stop, Stop::Memory(_))
        {
            run.claim.refuse(stop);
        }
        let examiner = &run.model.examiner;
        run.evidence = match run.survey {
            // Where precedence is obeyed, this tree has obeyed it.
            Survey::Tree(_) => Evidence::Forest,
            _ => examiner.examine(&run.input, rules_derive, budget),
        };
        run.verdict = run.evidence.verdict();
        run.reason = match run.evidence {
            Evidence::Unknown(stopped) => {
                Line::plain(explanation::unknown(stopped.stop, stopped.searched))
            }
            Evidence::Precedence(found) => precedence::reason(run.grammar(), &run.input, found),
            Evidence::RuledOut { by_control: true } => {
                let broken = examiner.broken_invariant(&run.input);
                rejection::reason_within(run.grammar(), &run.input, broken.as_ref(), budget)
            }
            Evidence::RuledOut { by_control: false }
            | Evidence::Forest
            | Evidence::Cause
            | Evidence::Derivation(_) => Line::default(),
        };
        run
    }

    /// Whether the rules derive the input.
    fn parse(&mut self, earlier: &mut Recollection, budget: &Budget) -> Result<bool, Stop> {
        if !self.grammar().has_single_heads() {
            // Its heads are no grammar, and so rule nothing out.
            return Ok(true);
        }
        if self.input.len() >= DOCUMENT {
            match self.model.examiner.survey(&self.input, earlier, budget) {
                Ok(survey) => self.survey = survey,
                // A verdict needs less memory than a tree.
                Err(Stop::Memory(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        if self.is_document() {
            return Ok(self.flat_tree().is_some());
        }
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

    /// Whether the input is so long that its chart is built only when the user asks for that.
    pub fn is_document(&self) -> bool {
        !matches!(self.survey, Survey::Open)
    }

    /// The first tree of an accepted document.
    pub fn flat_tree(&self) -> Option<&FlatTree> {
        match &self.survey {
            Survey::Tree(parse) => Some(&parse.tree),
            Survey::Blocked(_) | Survey::Open => None,
        }
    }

    /// For a rejected document, a chart of what bears on its cause.
    pub fn chart_of_fault(&self, budget: &Budget) -> Result<Option<Chart>, Stop> {
        let Survey::Blocked(found) = &self.survey else {
            return Ok(None);
        };
        self.model
            .examiner
            .chart_of(&self.input, found, budget)
            .map(Some)
    }

    /// Whether the question is about a part of a document that is short enough for a chart of its own.
    pub fn is_short_part(&self, question: Question) -> bool {
        self.is_document() && question.to - question.from < DOCUMENT
    }

    /// Like [`with_chart`](Self::with_chart), with a chart that may answer only this question.
    pub fn with_chart_for<T>(
        &self,
        question: Question,
        budget: &Budget,
        read: impl FnOnce(&Chart) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if !self.is_short_part(question) {
            return self.with_chart(budget, read);
        }
        let mut gaps = Gaps::default();
        gaps.add(0..question.from);
        let tokens = &self.input.tokens()[..question.to];
        read(&Chart::with_gaps(
            self.model.examiner.trie(),
            question.nonterminal,
            tokens,
            gaps,
            budget,
        )?)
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
