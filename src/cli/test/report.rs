//! What `test` has found, as text, JSON and JUnit's XML.

use crate::cli::exit::{Exit, Failure};
use crate::export::json;
use crate::files::examples::{Case, Source};
use crate::files::trial::{Fault, Trial};
use crate::files::{self, MAX_DOCUMENT_BYTES};
use crate::grammar::spelling::{visible, xml_escaped};
use crate::language::Verdict;
use crate::present::excerpt::excerpt;
use crate::present::rich::{Line, counted, number, plain};
use crate::present::snapshot;
use serde::Serialize;

/// So many lines of a difference are printed.
const MAX_DIFFERENCE: usize = 20;

/// The examples of one grammar, and what became of each.
pub(super) struct Tested {
    pub name: String,
    /// The name of its file of examples.
    pub beside: String,
    /// What the verdicts take for granted, if the reading is in doubt.
    pub condition: Option<String>,
    pub cases: Vec<Case>,
    pub trials: Vec<Trial>,
}

#[derive(Serialize)]
struct ExampleJson<'a> {
    grammar: &'a str,
    /// Where the example stands.
    file: &'a str,
    line: usize,
    name: &'a str,
    start: Option<&'a str>,
    expected: Option<&'static str>,
    verdict: Option<&'static str>,
    passed: bool,
    updated: bool,
    message: Option<String>,
}

/// What goes under the line that says what is wrong.
fn details(case: &Case, fault: &Fault) -> Vec<Line> {
    match (fault, &case.source) {
        (Fault::Snapshot(_, mismatch), _) => {
            snapshot::difference(&mismatch.expected, &mismatch.found, MAX_DIFFERENCE)
        }
        (Fault::Verdict(Some((place, reason))), Source::File(path)) => {
            let text = case.text(MAX_DOCUMENT_BYTES).unwrap_or_default();
            let start = place.offset_in(&text);
            let first =
                Line::plain(format!("{}:{place}: ", files::shown(path))).then(reason.clone());
            [first]
                .into_iter()
                .chain(excerpt(&text, start..text.ceil_char_boundary(start + 1)))
                .collect()
        }
        _ => Vec::new(),
    }
}

fn attribute(text: &str) -> String {
    xml_escaped(&visible(text)).replace('"', "&quot;")
}

impl Tested {
    fn all(&self) -> impl Iterator<Item = (&Case, &Trial)> {
        self.cases.iter().zip(&self.trials)
    }

    fn faults(&self) -> impl Iterator<Item = (&Case, &Fault)> {
        self.all()
            .filter_map(|(case, trial)| Some((case, trial.fault.as_ref()?)))
    }

    fn file_of(&self, case: &Case) -> &str {
        if case.is_beside {
            &self.beside
        } else {
            &self.name
        }
    }

    pub fn exit(&self) -> Exit {
        let exit = |(_, fault): (&Case, &Fault)| match fault {
            Fault::Untried(_) => Exit::Error,
            Fault::Unknown(_) => Exit::Unknown,
            Fault::Verdict(_) | Fault::Snapshot(..) | Fault::Conflicts(_) => Exit::No,
        };
        self.faults().map(exit).fold(Exit::Yes, Exit::max)
    }

    pub fn text(&self) -> String {
        let mut lines = Vec::new();
        for (case, fault) in self.faults() {
            lines.push(Line::plain(format!(
                "{}:{}: {} {}",
                self.file_of(case),
                case.line,
                case.name,
                fault.in_words(case)
            )));
            lines.extend(details(case, fault));
        }
        let passed = self.cases.len() - self.faults().count();
        let mut summary = format!(
            "{}: {} of {} passed",
            self.name,
            number(&passed),
            counted(self.cases.len(), "example")
        );
        if let Some(condition) = &self.condition {
            summary += &format!(", if {condition}");
        }
        if let updated @ 1.. = self.trials.iter().filter(|trial| trial.is_updated).count() {
            summary += &format!("; {} written", counted(updated, "snapshot"));
        }
        if self
            .faults()
            .any(|(_, fault)| matches!(fault, Fault::Snapshot(..)))
        {
            summary += "; `-` is the snapshot, and --update makes it `+`";
        }
        lines.push(Line::plain(if self.cases.is_empty() {
            format!("{}: no examples", self.name)
        } else {
            summary
        }));
        plain(lines)
    }

    pub fn json(&self) -> String {
        let line = |(case, trial): (&Case, &Trial)| {
            let example = ExampleJson {
                grammar: &self.name,
                file: self.file_of(case),
                line: case.line,
                name: &case.name,
                start: case.start.as_deref(),
                expected: (case.source != Source::Conflicts)
                    .then(|| Verdict::of(case.accept).name()),
                verdict: trial.verdict.map(Verdict::name),
                passed: trial.fault.is_none(),
                updated: trial.is_updated,
                message: trial.fault.as_ref().map(|fault| fault.in_words(case)),
            };
            json::verdict(&example, self.condition.is_some())
        };
        self.all().map(line).collect()
    }

    pub fn junit(&self) -> String {
        let grammar = attribute(&self.name);
        let mut xml = format!(
            "  <testsuite name=\"{grammar}\" tests=\"{}\" failures=\"{}\">\n",
            self.cases.len(),
            self.faults().count()
        );
        for (case, trial) in self.all() {
            let (name, file) = (attribute(&case.name), attribute(self.file_of(case)));
            xml += &format!(
                "    <testcase classname=\"{grammar}\" name=\"{name}\" file=\"{file}\" line=\"{}\"",
                case.line
            );
            xml += &match &trial.fault {
                None => "/>\n".to_owned(),
                Some(fault) => {
                    let details: Vec<String> = details(case, fault)
                        .iter()
                        .map(|line| xml_escaped(&line.to_string()))
                        .collect();
                    format!(
                        ">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                        attribute(&fault.in_words(case)),
                        details.join("\n")
                    )
                }
            };
        }
        xml + "  </testsuite>\n"
    }
}

/// A grammar that cannot be tested must not look like one without failures.
pub(super) fn junit_error(name: &str, failure: &Failure) -> String {
    let why = if let Failure::Reported = failure {
        "the grammar has errors".to_owned()
    } else {
        failure.to_string()
    };
    let (name, why) = (attribute(name), attribute(&why));
    format!(
        "  <testsuite name=\"{name}\" tests=\"1\" failures=\"1\">\n    <testcase classname=\"{name}\" name=\"the grammar\">\n      <failure message=\"{why}\"/>\n    </testcase>\n  </testsuite>\n"
    )
}
