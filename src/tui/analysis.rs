//! The results that every pane builds on: the text as it was read, and the run of the input.

use super::worker::{Done, Slot, Workers};
use crate::budget::{Budget, Stop};
use crate::derivation::{Derivation, Outcome};
use crate::export::rich::{Line, counted, number};
use crate::export::{explanation, show};
use crate::files;
use crate::forest::Failure;
use crate::grammar::{Grammar, Input};
use crate::language::{Judge, Verdict};
use crate::notation::{self, Diagnostic, Dialect, Example, Reading, Severity, Span};
use crate::recognize::Chart;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

/// One revision of the text, as it was read.
pub(super) struct Source {
    pub text: Arc<str>,
    pub reading: Reading,
    pub model: Option<Arc<Model>>,
}

/// A grammar without errors, and what is prepared for it.
pub(super) struct Model {
    pub grammar: Grammar,
    pub examples: Vec<Example>,
    pub rule_spans: Vec<Span>,
    /// The kind and the size, for the header.
    pub summary: [String; 3],
    pub compact: bool,
    pub is_chomsky: bool,
    judge: OnceLock<Judge>,
    /// The chart of the latest run and that run's number. The next run keeps the columns that it can.
    chart: RwLock<Option<(u64, Chart)>>,
}

/// What became of one input.
pub(super) struct Run {
    pub model: Arc<Model>,
    pub input: Input,
    pub verdict: Verdict,
    /// Why it is not accepted.
    pub reason: Line,
    pub bad_token: Option<usize>,
    /// Whether the rules derive the input, leaving their fields aside.
    pub fits_rules: bool,
    /// For a programmed grammar, a shortest derivation.
    pub found: Option<Derivation>,
    /// The number of the chart, or why there is none.
    chart: Result<u64, Stop>,
}

impl Model {
    fn new(grammar: Grammar, reading: &Reading) -> Self {
        Model {
            summary: [
                grammar.kind().name().to_owned(),
                counted(grammar.rules().len(), "rule"),
                format!("size {}", number(&grammar.size())),
            ],
            compact: show::is_compact(&grammar),
            is_chomsky: grammar.is_context_free() && grammar.is_binary(),
            examples: reading.examples.clone(),
            rule_spans: reading.rule_spans.clone(),
            grammar,
            judge: OnceLock::new(),
            chart: RwLock::new(None),
        }
    }

    pub fn judge(&self) -> &Judge {
        self.judge.get_or_init(|| Judge::new(&self.grammar))
    }

    /// Brings the chart up to date, and gives its number and its view of the input.
    fn parse(&self, input: &Input, budget: &Budget) -> Result<(u64, Option<Failure>), Stop> {
        let mut guard = self.chart.write().unwrap_or_else(PoisonError::into_inner);
        let (number, chart) = match &mut *guard {
            Some(known) => known,
            none => none.insert((0, Chart::new(&self.grammar, &Input::default(), budget)?)),
        };
        *number += 1;
        chart.update(input, budget)?;
        Ok((*number, Failure::of(chart)))
    }
}

impl Run {
    fn new(model: Arc<Model>, text: &str, budget: &Budget) -> Self {
        let grammar = model.grammar.clone();
        let tokenized = grammar.tokenize(text);
        let (verdict, chart) = (Verdict::Unknown(Stop::Cancelled, 0), Err(Stop::Cancelled));
        let mut run = Run {
            model,
            input: Input::default(),
            verdict,
            reason: Line::default(),
            bad_token: None,
            fits_rules: false,
            found: None,
            chart,
        };
        match tokenized {
            Ok(input) => run.input = input,
            Err(error) => return Run { reason: Line::plain(error.to_string()), ..run },
        }
        let parsed = run.model.parse(&run.input, budget);
        run.chart = parsed.as_ref().map(|(number, _)| *number).map_err(|stop| *stop);
        run.fits_rules = matches!(parsed, Ok((_, None)));
        run.verdict = match parsed {
            // What the rules cannot derive, no control can.
            Ok((_, Some(failure))) => {
                (run.reason, run.bad_token) = (explanation::failure(&grammar, &run.input, &failure), failure.token());
                Verdict::Rejected
            }
            _ if grammar.program().is_some() => match Derivation::find(&grammar, &run.input, budget) {
                Outcome::Found(derivation) => {
                    run.found = Some(derivation);
                    Verdict::Accepted
                }
                Outcome::Impossible => {
                    run.reason = explanation::exhausted(&grammar, &run.input);
                    Verdict::Rejected
                }
                Outcome::Unknown(stop, searched) => Verdict::Unknown(stop, searched),
            },
            Ok(_) => Verdict::Accepted,
            // A verdict alone often needs far less memory than the chart.
            Err(Stop::Memory(_)) => run.model.judge().judge(&run.input, budget),
            Err(stop) => Verdict::Unknown(stop, 0),
        };
        if let Verdict::Unknown(stop, searched) = run.verdict {
            run.reason = Line::plain(explanation::unknown(stop, searched));
        }
        run
    }

    pub fn grammar(&self) -> &Grammar {
        &self.model.grammar
    }

    /// Reads the chart, on a worker. Once a later run has changed it, this run's jobs are cancelled anyway.
    pub fn with_chart<T>(&self, read: impl FnOnce(&Chart) -> Result<T, Stop>) -> Result<T, Stop> {
        match &*self.model.chart.read().unwrap_or_else(PoisonError::into_inner) {
            Some((number, chart)) if *number == self.chart? => read(chart),
            _ => Err(self.chart.err().unwrap_or(Stop::Cancelled)),
        }
    }
}

/// How a text is to be read.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Manner {
    pub path: Option<PathBuf>,
    pub dialect: Option<Dialect>,
    pub start: Option<String>,
}

impl Source {
    fn read(text: Arc<str>, manner: &Manner) -> Self {
        let mut reading =
            notation::read(&text, manner.dialect.unwrap_or_else(|| files::detect(&text, manner.path.as_deref())));
        let mut grammar = reading.grammar.clone();
        if let Some((name, given)) = manner.start.as_ref().zip(grammar.clone()) {
            reading.drop_start_advice();
            match given.starting_at(name) {
                Ok(changed) => grammar = Some(changed),
                Err(_) => reading.diagnostics.insert(
                    0,
                    Diagnostic::new(
                        Severity::Warning,
                        0..0,
                        format!("--start is ignored: there is no nonterminal `{name}`"),
                    ),
                ),
            }
        }
        Source { model: grammar.map(|grammar| Arc::new(Model::new(grammar, &reading))), text, reading }
    }
}

#[derive(Default)]
pub(super) struct Analysis {
    pub source: Slot<(u64, Manner), Source>,
    /// The last source that had a grammar. Its id names the model.
    pub good: Option<Done<Source>>,
    pub run: Slot<(u64, u64), Run>,
}

impl Analysis {
    /// Each text comes with its revision.
    pub fn sync(
        &mut self,
        workers: &Workers,
        (revision, text): (u64, Arc<str>),
        manner: Manner,
        input: (u64, Arc<str>),
    ) {
        let source =
            self.source.want(workers, "reading", (revision, manner.clone()), move |_| Source::read(text, &manner));
        if let Some(source) =
            source.filter(|source| source.model.is_some() && self.good.as_ref().is_none_or(|good| good.id != source.id))
        {
            workers.discard(self.good.replace(source));
        }
        if let Some((id, model)) = self.model().map(|(id, model)| (id, model.clone())) {
            self.run.want(workers, "parsing", (id, input.0), move |budget| Run::new(model, &input.1, budget));
        }
    }

    pub fn model(&self) -> Option<(u64, &Arc<Model>)> {
        self.good.as_ref().and_then(|good| Some((good.id, good.model.as_ref()?)))
    }

    /// Whether the model is that of the text as it is now.
    pub fn is_fresh(&self) -> bool {
        self.source.current().is_some_and(|source| source.model.is_some())
    }

    pub fn has_errors(&self) -> bool {
        self.source.latest().is_some_and(|source| source.model.is_none())
    }

    pub fn is_programmed(&self) -> bool {
        self.model().is_some_and(|(_, model)| model.grammar.program().is_some())
    }
}
