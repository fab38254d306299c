//! What the commands share: the budget, and loading grammars and inputs.

use super::exit::{Exit, Failure};
use super::given::Given;
use super::shared::Shared;
use super::{output, progress};
use crate::budget::Budget;
use crate::derivation::{Derivation, Outcome};
use crate::export::json;
use crate::files::{self, ReadError};
use crate::forest::{Cause, impasse};
use crate::grammar::{Grammar, Input};
use crate::language::{Examiner, Grounds};
use crate::notation::{self, Dialect, FileLine, Hints, MAX_FILE_BYTES, Reading, Storage};
use crate::present::explanation;
use crate::present::precedence;
use crate::present::rejection;
use crate::present::rich::plain;
use crate::recognize::Chart;
use crate::samples::Sample;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

type Decode = fn(&[u8]) -> Result<(String, Storage), notation::DecodeError>;

pub(super) struct Session {
    pub shared: Shared,
    pub budget: Budget,
    stdin_used: AtomicBool,
    /// What the first doubt about a grammar takes for granted.
    condition: OnceLock<String>,
}

pub(super) struct Text {
    /// The path, for messages.
    pub name: String,
    pub text: String,
    pub storage: Storage,
}

/// What a search for a derivation came to.
pub(super) enum Searched {
    Found(Derivation),
    /// There is none, or none was found. The reason is printed, and this is how the command ends.
    Missing(Exit),
}

pub(super) struct Loaded {
    pub grammar: Grammar,
    pub reading: Reading,
    pub file: Text,
}

impl Loaded {
    pub fn rule_lines(&self) -> Vec<FileLine> {
        self.reading
            .source
            .rule_lines(&self.file.name, &self.file.text)
    }
}

impl Session {
    pub fn new(shared: Shared) -> Self {
        Session {
            budget: shared.budget(),
            shared,
            stdin_used: AtomicBool::new(false),
            condition: OnceLock::new(),
        }
    }

    pub fn text(&self, path: &Path, limit: usize) -> Result<Text, Failure> {
        self.decoded(path, limit, notation::decode)
    }

    /// An input file, with its line ends as they are.
    pub fn document(&self, path: &Path) -> Result<Text, Failure> {
        self.decoded(path, files::MAX_DOCUMENT_BYTES, notation::decode_document)
    }

    fn decoded(&self, path: &Path, limit: usize, decode: Decode) -> Result<Text, Failure> {
        let (name, bytes) = if path == Path::new("-") {
            if self.stdin_used.swap(true, Relaxed) {
                return Err(Failure::Message(
                    "standard input can be read only once; name a file for the other `-`".into(),
                ));
            }
            (
                "<stdin>".to_owned(),
                progress::pause(|| files::read_limited(std::io::stdin().lock(), limit)),
            )
        } else {
            (files::shown(path), files::read_bytes(path, limit))
        };
        match bytes.and_then(|bytes| Ok(decode(&bytes)?)) {
            Ok((text, storage)) => {
                if storage.is_guessed() {
                    let message = format!(
                        "{name} is not UTF-8, and is read as {}; if its letters look wrong, save \
                         it as UTF-8",
                        storage.encoding()
                    );
                    output::remark("note", &message);
                }
                Ok(Text {
                    name,
                    text,
                    storage,
                })
            }
            Err(ReadError::Missing) if Sample::named(&name).is_some() => {
                Err(Failure::Message(format!(
                    "{name}: there is no such file; `gramscope samples {name}` prints the sample \
                     of that name"
                )))
            }
            Err(error) => Err(Failure::Message(format!("{name}: {error}"))),
        }
    }

    /// Reads a grammar and prints its diagnostics.
    pub fn load(&self, path: &Path) -> Result<Loaded, Failure> {
        let file = self.text(path, MAX_FILE_BYTES)?;
        let reading = self.read(&file, path, self.shared.from, &self.shared.hints())?;
        let mut loaded = self.accept(file, reading)?;
        if let Some(name) = &self.shared.start {
            loaded.grammar = loaded
                .grammar
                .starting_at(name)
                .map_err(|why| Failure::Message(format!("{}: {why}", loaded.file.name)))?;
        }
        Ok(loaded)
    }

    /// Like [`load`](Self::load) for a second grammar. The flags speak of the first, and concern
    /// this one only where they fit it.
    pub fn load_other(
        &self,
        file: Text,
        path: &Path,
        dialect: Option<Dialect>,
    ) -> Result<Grammar, Failure> {
        let hints = self.shared.hints();
        let mut reading = self.read(&file, path, dialect.or(self.shared.from), &hints)?;
        let faults = |it: &Reading| {
            (
                it.grammar.is_none(),
                it.diagnostics
                    .iter()
                    .map(|it| it.gravity())
                    .max()
                    .filter(|it| it.0 > notation::Severity::Note),
            )
        };
        let has_flags = !hints.is_empty() || (dialect.is_none() && self.shared.from.is_some());
        if has_flags && faults(&reading) != (false, None) {
            let by_itself = self.read(&file, path, dialect, &Hints::default())?;
            reading = std::cmp::min_by_key(reading, by_itself, faults);
        }
        let grammar = self.accept(file, reading)?.grammar;
        Ok(self
            .shared
            .start
            .as_ref()
            .and_then(|name| grammar.starting_at(name).ok())
            .unwrap_or(grammar))
    }

    /// What the verdicts take for granted, if the reading of a grammar is in doubt. It can follow "if".
    pub fn condition(&self) -> Option<&str> {
        self.condition.get().map(String::as_str)
    }

    /// Prints the JSON of a verdict, which says whether it is in doubt.
    pub fn finish_with_verdict(
        &self,
        verdict: &impl serde::Serialize,
        exit: Exit,
    ) -> Result<Exit, Failure> {
        output::finish(&json::verdict(verdict, self.condition().is_some()), exit)
    }

    fn read(
        &self,
        file: &Text,
        path: &Path,
        dialect: Option<Dialect>,
        hints: &Hints,
    ) -> Result<Reading, Failure> {
        // The default limit lets every file through that is not too large to open at all.
        if self.shared.max_memory.is_some() {
            self.budget.hold(notation::reading_bytes(&file.text))?;
        }
        Ok(files::read_grammar(
            &file.text,
            Some(path),
            dialect,
            hints,
            &self.budget,
        )?)
    }

    /// Prints the diagnostics of a reading, and gives its grammar unless they forbid that.
    fn accept(&self, file: Text, mut reading: Reading) -> Result<Loaded, Failure> {
        if self.shared.start.is_some() {
            reading.drop_start_advice();
        }
        output::diagnostics(&file.name, &file.text, &reading.diagnostics);
        let grammar = reading.grammar.clone().ok_or(Failure::Reported)?;
        if let Some(doubt) = reading.doubt() {
            if self.shared.strict {
                return Err(Failure::Message(format!(
                    "{}: --strict allows no doubt about how a file is read",
                    file.name
                )));
            }
            self.condition.get_or_init(|| doubt.condition());
        }
        if self.shared.precedence && !grammar.has_precedence() {
            let why = if grammar.is_context_free() {
                "has no precedence lines"
            } else {
                "is not context-free"
            };
            output::remark(
                "note",
                &format!("--precedence changes nothing, since {} {why}", file.name),
            );
        }
        Ok(Loaded {
            grammar: grammar.obeying_precedence(self.shared.precedence),
            reading,
            file,
        })
    }

    /// The chart of an accepted input. For a rejected one, says why on standard error.
    pub fn accepted_chart(
        &self,
        grammar: &Grammar,
        given: &Given,
    ) -> Result<Option<Chart>, Failure> {
        let chart = Examiner::new(grammar).chart(&given.input, &self.budget)?;
        let lines = if let Some(cause) = Cause::of(&chart, &self.budget)? {
            given.rejection(grammar, &cause)
        } else if grammar.obeys_precedence()
            && let Some(found) = impasse(chart.trie(), chart.tokens(), &self.budget)?
        {
            given.impasse(grammar, found)
        } else {
            return Ok(Some(chart));
        };
        output::remark("rejected", plain(lines).trim_end());
        Ok(None)
    }

    /// Says so if precedence, which is not obeyed, would leave fewer trees of an accepted input.
    pub fn remark_on_precedence(&self, chart: &Chart, input: &Input) {
        if let Some(remark) = precedence::remark(chart, input, &self.budget) {
            output::remark("note", &remark);
        }
    }

    /// A derivation of the input. Where there is none, says why on standard error.
    pub fn derivation(&self, grammar: &Grammar, given: &Given) -> Result<Searched, Failure> {
        let input = &given.input;
        match Derivation::find(grammar, input, &self.budget) {
            Outcome::Found(derivation) => Ok(Searched::Found(derivation)),
            Outcome::Impossible => {
                let chart = || Chart::new(grammar, input, &self.budget);
                let lines = match Examiner::new(grammar).grounds(input, chart, &self.budget)? {
                    Some(Grounds::Cause(cause)) => given.rejection(grammar, &cause),
                    Some(Grounds::Precedence(found)) => given.impasse(grammar, found),
                    Some(Grounds::NoDerivation(broken)) => {
                        vec![rejection::reason_within(
                            grammar,
                            input,
                            broken.as_ref(),
                            &self.budget,
                        )]
                    }
                    None => vec![rejection::reason(grammar, input, None)],
                };
                output::remark("rejected", plain(lines).trim_end());
                Ok(Searched::Missing(Exit::No))
            }
            Outcome::Unknown(stop, searched) => {
                output::remark("unknown", &explanation::unknown(stop, searched));
                Ok(Searched::Missing(Exit::Unknown))
            }
        }
    }
}
