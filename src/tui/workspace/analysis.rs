//! The results that every pane builds on: the text as it was read, and the run of the input.

use super::companions::Companions;
use super::comparison::{Against, Comparison};
use super::diagnosis::{ControlDiagnosis, Diagnosis, Offer, offers};
use super::location::Location;
use super::readings::Rival;
use super::run::{Model, Run};
use crate::budget::{Budget, Stop};
use crate::files;
use crate::files::examples::{self, Case, Source, Suite};
use crate::grammar::{Grammar, Kind};
use crate::language::Verdict;
use crate::notation::{self, Binding, Code, Diagnostic, Dialect, Doubt, Hints, Reading, Severity};
use crate::present::advice;
use crate::tui::paint::{Editor, Revision};
use crate::tui::runtime::worker::{Done, Id, Slot, Workers};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How a text is to be read.
#[derive(Clone, PartialEq)]
pub struct ReadOptions {
    pub path: Option<PathBuf>,
    pub dialect: Option<Dialect>,
    pub start: Option<String>,
    pub obeys_precedence: bool,
    pub alphabet: Option<Vec<String>>,
    pub directives: Vec<String>,
    pub scanner: Option<String>,
    pub bindings: Vec<Binding>,
    pub is_strict: bool,
    /// The default limit lets every file through that is not too large to open at all.
    pub has_memory_limit: bool,
    /// The further files whose text is not that on disk.
    pub edited_parts: Vec<(String, Arc<str>)>,
}

/// One revision of the text, as it was read.
pub struct Revised {
    pub text: Arc<str>,
    pub options: ReadOptions,
    /// The flex files beside a bison grammar.
    pub scanners: Vec<PathBuf>,
    pub reading: Arc<Reading>,
    /// The reading that was taken and its rival, for the first doubt that has one.
    pub rivals: Option<[Rival; 2]>,
    model: Option<Arc<Model>>,
    companions: Companions,
}

impl Revised {
    pub fn read(text: Arc<str>, read_options: &ReadOptions, budget: &Budget) -> Self {
        let path = read_options.path.as_deref();
        let needs = if read_options.has_memory_limit {
            notation::reading_bytes(&text)
        } else {
            0
        };
        let read_with = |further: Option<&String>| {
            let hints = Hints {
                alphabet: read_options.alphabet.clone(),
                directives: read_options
                    .directives
                    .iter()
                    .chain(further)
                    .cloned()
                    .collect(),
                edited_files: read_options.edited_parts.clone(),
                scanner: read_options.scanner.clone(),
                bindings: read_options.bindings.clone(),
                ..Hints::default()
            };
            files::read_grammar(&text, path, read_options.dialect, &hints, budget)
        };
        let outcome = budget.hold(needs).and_then(|()| read_with(None));
        let mut reading = outcome.unwrap_or_else(|stop| {
            Reading::stopped(
                read_options.dialect.unwrap_or(Dialect::Gram),
                format!("this text was not read: {}", advice::stop(stop)),
            )
        });
        let mut grammar = reading
            .grammar
            .clone()
            .map(|it| it.obeying_precedence(read_options.obeys_precedence));
        if let Some(name) = &read_options.start
            && let Some(given) = &grammar
        {
            reading.drop_start_advice();
            match given.starting_at(name) {
                Ok(changed) => grammar = Some(changed),
                Err(_) => {
                    let message = format!("--start is ignored: there is no nonterminal `{name}`");
                    reading.diagnostics.insert(
                        0,
                        Diagnostic::new(Severity::Warning, Code::Undefined, 0..0, message),
                    );
                }
            }
        }
        let rivals = reading.diagnostics.iter().find_map(|diagnostic| {
            let Some(Doubt::Between(readings)) = &diagnostic.doubt else {
                return None;
            };
            let [taken, other] = &**readings;
            let rival = read_with(Some(&other.directive)).ok()?.grammar;
            Some([
                Rival::new(taken, grammar.as_ref(), budget),
                Rival::new(other, rival.as_ref(), budget),
            ])
        });
        grammar.take_if(|_| read_options.is_strict && reading.doubt().is_some());
        let folder = read_options
            .path
            .as_deref()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""));
        let Suite { cases, folders, .. } = Suite::of(&reading, &text, path);
        let mut companions = Companions::default();
        for name in reading.source.other_files() {
            companions.add(&folder.join(name));
        }
        // A folder changes when a file is added to it, or is saved as most editors save.
        for path in path.map(examples::path_beside).into_iter().chain(folders) {
            companions.add(&path);
        }
        for case in &cases {
            if let (Source::File(path), Some(snapshot)) = (&case.source, case.snapshot_path()) {
                companions.add(path);
                companions.add(&snapshot);
            }
        }
        let is_bison = reading.dialect == Dialect::Yacc;
        let scanners = path
            .filter(|_| is_bison)
            .map(files::scanners_beside)
            .unwrap_or_default();
        let reading = Arc::new(reading);
        let model = grammar.map(|grammar| Arc::new(Model::new(grammar, reading.clone(), cases)));
        Revised {
            scanners,
            options: read_options.clone(),
            rivals,
            text,
            reading,
            model,
            companions,
        }
    }
}

/// The model, the other side, the saved text if it is that, and how often the other file has changed.
type ComparisonKey = (Id, Against, Option<(Arc<str>, ReadOptions)>, u64);

#[derive(Default)]
pub struct Analysis {
    pub text: Slot<(Revision, ReadOptions, u64), Revised>,
    /// How often the files that the grammar names have changed.
    companion_changes: u64,
    /// The last text that had a grammar. Its id names the model.
    good: Option<Done<Revised>>,
    pub run: Slot<(Id, Revision), Run>,
    pub diagnosis: Slot<Id, Result<Diagnosis, Stop>>,
    pub control_diagnosis: Slot<Id, ControlDiagnosis>,
    pub offers: Slot<Id, Vec<Offer>>,
    /// What the user has chosen to compare the grammar with.
    pub against: Option<Against>,
    pub comparison: Slot<ComparisonKey, Comparison>,
    other_file: Companions,
    other_changes: u64,
}

impl Analysis {
    pub(super) fn read(&mut self, workers: &Workers, editor: &Editor, read_options: ReadOptions) {
        let text = editor.text().clone();
        let key = (
            editor.revision(),
            read_options.clone(),
            self.companion_changes,
        );
        if let Some(revised) = self.text.want(workers, "reading", key, move |budget| {
            Revised::read(text, &read_options, budget)
        }) && revised.model.is_some()
            && self.good.as_ref() != Some(&revised)
        {
            workers.discard(self.good.replace(revised));
        }
    }

    pub(super) fn companions(&self) -> impl Iterator<Item = &Path> {
        self.text
            .latest()
            .into_iter()
            .flat_map(|revised| revised.companions.paths())
            .chain(self.other_file.paths())
    }

    /// Has the grammar read again with the files that it names, since one of them has been written.
    pub fn read_again(&mut self) {
        self.companion_changes += 1;
    }

    /// Has the grammar read again if a file that it names has changed.
    pub(super) fn check_companions(&mut self) {
        if self
            .text
            .latest()
            .is_some_and(|revised| revised.companions.have_changed())
        {
            self.companion_changes += 1;
        }
        if self.other_file.have_changed() {
            self.compare_with(self.against.clone());
        }
    }

    pub fn compare_with(&mut self, against: Option<Against>) {
        self.other_file = Companions::default();
        if let Some(Against::Other(Location::File(path))) = &against {
            self.other_file.add(path);
        }
        self.other_changes += 1;
        self.against = against;
    }

    /// `saved` is the text of the grammar's own file, which is read as the text in the editor is.
    pub(super) fn compare(
        &mut self,
        workers: &Workers,
        saved: &Arc<str>,
        read_options: ReadOptions,
    ) {
        let (Some((id, model)), Some(against)) = (self.named_model(), self.against.clone()) else {
            return;
        };
        let saved = (against == Against::Saved).then(|| saved.clone());
        let key = (
            id,
            against.clone(),
            saved.clone().map(|text| (text, read_options.clone())),
            self.other_changes,
        );
        self.comparison
            .want(workers, "comparing", key, move |budget| {
                let (other, name) = match against {
                    Against::Other(location) => {
                        // What the flags say of this grammar holds for the other where it fits.
                        let fitted = |other: Grammar| {
                            let started = read_options
                                .start
                                .as_ref()
                                .and_then(|name| other.starting_at(name).ok());
                            started
                                .unwrap_or(other)
                                .obeying_precedence(read_options.obeys_precedence)
                        };
                        (location.grammar(budget).map(fitted), location.name())
                    }
                    Against::Saved => {
                        let model =
                            Revised::read(saved.unwrap_or_default(), &read_options, budget).model;
                        let grammar = model
                            .map(|it| it.grammar.clone())
                            .ok_or("The saved file has no grammar without errors.".to_owned());
                        (grammar, "the saved file".to_owned())
                    }
                };
                Comparison::new(&model.grammar, other, &name, budget)
            });
    }

    /// How the text as it is now compares, once that is known.
    pub fn compared(&self) -> Option<&Comparison> {
        self.comparison
            .current()
            .filter(|_| self.is_fresh())
            .map(|done| &**done)
    }

    pub(super) fn parse(&mut self, workers: &Workers, input: &Editor, is_typed: bool) {
        let Some((id, model)) = self.named_model() else {
            return;
        };
        let text = input.text().clone();
        self.run
            .want(workers, "parsing", (id, input.revision()), move |budget| {
                Run::new(model, &text, is_typed, budget)
            });
    }

    pub(super) fn diagnose(&mut self, workers: &Workers) {
        let Some(run) = self
            .run
            .current()
            .filter(|run| run.verdict == Verdict::Rejected && run.impasse().is_none())
            .cloned()
        else {
            return;
        };
        if run.has_attempt() {
            let run = run.clone();
            self.control_diagnosis.want(
                workers,
                "finding the best attempt",
                run.id,
                move |budget| ControlDiagnosis::new(&run, budget),
            );
        }
        let mut found = None;
        if !run.is_ruled_out_by_control() {
            let run = run.clone();
            found = self
                .diagnosis
                .want(workers, "finding the cause", run.id, move |budget| {
                    Diagnosis::new(&run, budget)
                });
        }
        if run.is_ruled_out_by_control() || found.is_some() {
            self.offers
                .want(workers, "looking for repairs", run.id, move |budget| {
                    offers(
                        &run,
                        found.as_ref().and_then(|found| found.as_ref().ok()),
                        budget,
                    )
                });
        }
    }

    /// The cause of the rejection, once it is known.
    pub fn found(&self) -> Option<&Diagnosis> {
        self.diagnosis.current()?.as_ref().ok()
    }

    /// Whether the cause is still being looked for.
    pub fn is_diagnosing(&self) -> bool {
        self.diagnosis.current().is_none()
            && self.run.current().is_some_and(|run| {
                run.verdict == Verdict::Rejected
                    && !run.is_ruled_out_by_control()
                    && run.impasse().is_none()
            })
    }

    pub fn repairs(&self) -> &[Offer] {
        self.offers.current().map_or(&[], |offers| offers)
    }

    /// The last grammar without errors, which may be older than the text.
    pub fn model(&self) -> Option<&Arc<Model>> {
        self.good.as_ref()?.model.as_ref()
    }

    /// The text that the model was read from.
    pub fn last_good(&self) -> Option<&Revised> {
        self.good.as_deref()
    }

    /// The model for a job to take along, and the id for its key.
    pub fn named_model(&self) -> Option<(Id, Arc<Model>)> {
        Some((self.good.as_ref()?.id, self.model()?.clone()))
    }

    /// The model, if it is that of the text as it is now.
    pub fn fresh_model(&self) -> Option<&Arc<Model>> {
        self.text.current()?.model.as_ref()
    }

    pub fn has_precedence(&self) -> bool {
        self.model()
            .is_some_and(|model| model.grammar.has_precedence())
    }

    /// A text that has never been without errors goes by its notation.
    pub fn has_lexer(&self) -> bool {
        match self.model() {
            Some(model) => model.grammar.lexer().is_some(),
            None => self
                .text
                .latest()
                .is_some_and(|read| read.reading.dialect == Dialect::Antlr),
        }
    }

    pub fn is_fresh(&self) -> bool {
        self.fresh_model().is_some()
    }

    pub fn has_errors(&self) -> bool {
        self.text
            .latest()
            .is_some_and(|revised| revised.model.is_none())
    }

    pub fn examples(&self) -> &[Case] {
        self.model().map_or(&[], |model| &model.examples)
    }

    pub fn kind(&self) -> Kind {
        self.model()
            .map_or(Kind::ContextFree, |model| model.grammar.kind())
    }
}
