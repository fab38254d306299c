//! Reads what a person has typed, by weighing whole readings.
//!
//! `S -> aS / bS / c` has one long rule or three short ones. With one, `S` derives nothing, which
//! nobody would write on purpose, so the slash is a bar. Each such [question](questions) has a few
//! answers, and an answer is an [`Assumption`]: it blanks or changes some signs of the text, or adds
//! a directive. Every combination of answers is read, and is judged by the [flaws] of the grammar
//! that it gives and by how unlikely its answers are. The least *score* wins. Where another reading
//! comes near it and gives another grammar, that is a [`Doubt`].
//!
//! A question is raised only where the text gives a cause, so a tidy file is read once. Each byte
//! keeps its place, so the places of a reading hold for the text as it was typed.

mod flaws;
mod frame;
mod kinds;
mod labels;
mod lines;
mod questions;
mod signs;
mod symbols;

pub(super) use flaws::raise_doubts;

use super::diagnostic::{Doubt, Interpretation};
use super::hints::Hints;
use super::{Code, Diagnostic, Reading, Severity, Span};
use crate::budget::Stop;
use crate::grammar::Capability;
use questions::{Assumption, QUESTIONS, Scene};

/// Nobody types a longer file, and so it is read as it stands.
const MAX_TYPED_BYTES: usize = 256 << 10;
/// A longer file of our own that draws no warning is taken to be meant as it stands. Weighing
/// would double the time that it takes to read.
const MAX_DOUBTED_BYTES: usize = 32 << 10;
/// The readings of one file take so many bytes at most, which keeps the work linear.
const MAX_WEIGHED_BYTES: usize = 4 << 20;
const MAX_READINGS: usize = 200;
/// A reading whose score is worse by less than this is about as good.
const MARGIN: i32 = 3;

/// Reads a text under some directives that it lacks.
pub(super) type Read<'a> = &'a dyn Fn(&str, &str) -> Result<Reading, Stop>;

/// The answers that a reading rests on, one for each question. `None` takes the text as it stands.
type Answers = Vec<Option<Assumption>>;

/// A text under some answers, and what it is read as.
#[derive(Clone)]
struct Candidate {
    code: String,
    directives: String,
    alphabet: Option<Vec<String>>,
    answers: Answers,
    reading: Reading,
}

struct Weighed {
    candidate: Candidate,
    score: i32,
}

struct Weigher<'a> {
    read: Read<'a>,
    hints: &'a Hints,
    /// The directives of the file and of the user. They settle the questions that they speak of.
    decided: Vec<String>,
    readings_left: usize,
    weighed: Vec<Weighed>,
}

/// `keeps_meaning` is for our own files, whose text is taken as it stands unless that is clearly
/// wrong and already drew a warning.
pub(super) fn weigh(
    code: &str,
    read: Read,
    hints: &Hints,
    keeps_meaning: bool,
) -> Result<Reading, Stop> {
    let directives = hints.directives();
    let mut reading = read(code, &directives)?;
    let is_tidy = || {
        let is_asked = !directives.is_empty() || code.contains("%assume");
        !is_asked
            && reading
                .diagnostics
                .iter()
                .all(|it| it.severity == Severity::Note)
    };
    if code.len() > MAX_TYPED_BYTES
        || (keeps_meaning && code.len() > MAX_DOUBTED_BYTES && is_tidy())
    {
        return Ok(reading);
    }
    let decided = lines::directives(code)
        .chain(directives.lines())
        .map(lines::single_spaced);
    let decided: Vec<String> = decided.collect();
    // Whoever writes tokens or a control has read the manual.
    let is_expert = decided.iter().any(|it| {
        ["%token", "%skip", "%kind", "%order"]
            .iter()
            .any(|name| it.starts_with(name))
    }) || reading
        .grammar
        .as_ref()
        .is_some_and(|it| it.serves(Capability::Control));
    if is_expert {
        return Ok(reading);
    }
    if let Some(doubt) = kinds::other_kind(code) {
        reading.diagnostics.insert(0, doubt);
        return Ok(reading);
    }
    let mut weigher = Weigher {
        read,
        hints,
        decided,
        readings_left: (MAX_WEIGHED_BYTES / code.len().max(1)).min(MAX_READINGS),
        weighed: Vec::new(),
    };
    let alphabet = hints.alphabet.clone();
    weigher.explore(Candidate {
        code: code.to_owned(),
        directives,
        alphabet,
        answers: Vec::new(),
        reading,
    })?;
    Ok(weigher.conclude(keeps_meaning))
}

impl Weigher<'_> {
    fn is_decided(&self, directive: &str) -> bool {
        self.decided.iter().any(|it| it == directive)
    }

    /// Passes over the questions that the text gives no cause for, and gives the answers that it
    /// suggests to the next.
    fn next_proposals(&self, candidate: &mut Candidate) -> Option<Vec<Assumption>> {
        let scene = Scene::new(
            &candidate.code,
            &candidate.reading,
            candidate.alphabet.as_deref(),
            &self.decided,
        );
        loop {
            let mut proposed = QUESTIONS.get(candidate.answers.len())?(&scene);
            proposed.retain(|it| !self.is_decided(&it.no.directive));
            if !proposed.is_empty() {
                return Some(proposed);
            }
            candidate.answers.push(None);
        }
    }

    /// Answers the questions that are still open, in every way.
    fn explore(&mut self, mut candidate: Candidate) -> Result<(), Stop> {
        while let Some(mut proposed) = self.next_proposals(&mut candidate) {
            if let Some(forced) = proposed
                .iter()
                .position(|it| self.is_decided(&it.yes.directive))
            {
                let assumption = Assumption {
                    cost: 0,
                    is_forced: true,
                    ..proposed.swap_remove(forced)
                };
                candidate = self.assuming(&candidate, assumption)?;
                continue;
            }
            for assumption in proposed {
                if self.readings_left > 0 {
                    self.readings_left -= 1;
                    let other = self.assuming(&candidate, assumption)?;
                    self.explore(other)?;
                }
            }
            candidate.answers.push(None);
        }
        let costs: i32 = candidate.answers.iter().flatten().map(|it| it.cost).sum();
        // An only reading needs no score.
        let is_alone =
            self.weighed.is_empty() && candidate.answers.iter().flatten().all(|it| it.is_forced);
        let score = if is_alone {
            0
        } else {
            costs
                + flaws::score(
                    &candidate.reading,
                    candidate.alphabet.as_deref(),
                    self.hints,
                )
        };
        // A directive has settled the matter, so the reader's warning of it is stale.
        if self.is_decided("%assume no ebnf") {
            candidate.reading.diagnostics.retain(|it| {
                !matches!(it.code, Code::TerminalOperator | Code::TerminalParentheses)
            });
        }
        if self.is_decided("%assume no rules-in-a-line") {
            candidate
                .reading
                .diagnostics
                .retain(|it| it.code != Code::SecondArrow);
        }
        self.weighed.push(Weighed { candidate, score });
        Ok(())
    }

    fn assuming(&self, before: &Candidate, assumption: Assumption) -> Result<Candidate, Stop> {
        let code = lines::edited(&before.code, &assumption.edits);
        // The user's directives come last, and so decide.
        let directives = format!("{}{}", assumption.directives, before.directives);
        let mut answers = before.answers.clone();
        let alphabet = before.alphabet.clone().or(assumption.alphabet.clone());
        answers.push(Some(assumption));
        Ok(Candidate {
            reading: (self.read)(&code, &directives)?,
            code,
            directives,
            alphabet,
            answers,
        })
    }

    /// The best reading, with a doubt for each question that a rival answers otherwise.
    fn conclude(mut self, keeps_meaning: bool) -> Reading {
        // The reading without any free assumption is found last, and so wins a tie once this is reversed.
        self.weighed.reverse();
        let literal = &self.weighed[0];
        // What we print must read back. So in our own notation the first head is the start, however
        // little it leads to, and it takes a sign such as `*`, and not just brackets, to make EBNF.
        let is_too_bold = |answer: &Assumption| match answer.code {
            Code::Unreachable => true,
            Code::TerminalOperator => answer.place.len() > 1,
            _ => false,
        };
        let is_modest = |it: &&Weighed| {
            let mut answers = it.candidate.answers.iter().flatten();
            !answers.any(|answer| is_too_bold(answer) && !answer.is_forced)
        };
        let best = self
            .weighed
            .iter()
            .filter(|it| !keeps_meaning || is_modest(it))
            .min_by_key(|it| it.score)
            .unwrap_or(literal);
        let remarks = &literal.candidate.reading.diagnostics;
        let is_clean = remarks.iter().all(|it| it.severity == Severity::Note);
        let is_near =
            literal.candidate.reading.grammar.is_some() && literal.score < best.score + MARGIN;
        let stays =
            (keeps_meaning && (is_clean || is_near)) || best.candidate.reading.grammar.is_none();
        let chosen = if stays && (keeps_meaning || best.score + MARGIN > literal.score) {
            literal
        } else {
            best
        };

        let mut reading = chosen.candidate.reading.clone();
        let mut rivals: Vec<&Weighed> = self
            .weighed
            .iter()
            .filter(|it| it.score < chosen.score + MARGIN)
            .collect();
        rivals.sort_by_key(|it| it.score);
        let mut doubted = vec![false; QUESTIONS.len()];
        for rival in rivals {
            if let Some((question, doubt)) = doubt_between(&chosen.candidate, &rival.candidate)
                && !std::mem::replace(&mut doubted[question], true)
            {
                reading.diagnostics.push(doubt);
            }
        }
        let undoubted = chosen
            .candidate
            .answers
            .iter()
            .zip(doubted)
            .filter(|(_, is_doubted)| !is_doubted);
        for assumption in undoubted
            .filter_map(|(answer, _)| answer.as_ref())
            .filter(|it| !it.is_forced)
        {
            reading.diagnostics.push(remark(assumption, keeps_meaning));
        }
        let prose_lines = chosen
            .candidate
            .answers
            .iter()
            .flatten()
            .map(|it| it.prose_lines)
            .sum();
        flaws::report(
            &chosen.candidate.code,
            chosen.candidate.alphabet.as_deref(),
            prose_lines,
            &mut reading,
        );
        reading
    }
}

/// Says what was assumed without any doubt.
fn remark(assumption: &Assumption, is_own_file: bool) -> Diagnostic {
    let Assumption { yes, no, place, .. } = assumption;
    let message = format!("this is read as if {}", yes.condition);
    let otherwise = format!("if {}, say `{}`", no.condition, no.directive);
    // Our own notation has a way to write a comment, which needs no guess.
    let (severity, code, confirmation) = if is_own_file && assumption.code == Code::Prose {
        let advice = "start it with `//`".to_owned();
        (Severity::Warning, Code::UnmarkedRemark, advice)
    } else {
        let advice = format!("say `{}`", yes.directive);
        (Severity::Note, assumption.code, advice)
    };
    let mut remark = Diagnostic::new(severity, code, place.clone(), message);
    remark.help(format!("{confirmation} to confirm; {otherwise}"));
    remark
}

/// The first question on which two readings differ, and the doubt about it. There is none if they
/// give one grammar.
fn doubt_between(chosen: &Candidate, rival: &Candidate) -> Option<(usize, Diagnostic)> {
    let directive =
        |answer: &Option<Assumption>| answer.as_ref().map(|it| it.yes.directive.clone());
    let pairs = chosen.answers.iter().zip(&rival.answers);
    let (question, (ours, theirs)) = pairs
        .enumerate()
        .find(|(_, (ours, theirs))| directive(ours) != directive(theirs))?;
    if chosen.reading.grammar.as_ref()?.to_string() == rival.reading.grammar.as_ref()?.to_string() {
        return None;
    }
    let either = ours.as_ref().or(theirs.as_ref())?;
    let interpretation =
        |answer: &Option<Assumption>| answer.as_ref().map_or(&either.no, |it| &it.yes).clone();
    Some((
        question,
        doubt(
            either.code,
            either.place.clone(),
            [interpretation(ours), interpretation(theirs)],
        ),
    ))
}

fn doubt(code: Code, place: Span, readings: [Interpretation; 2]) -> Diagnostic {
    let [taken, other] = &readings;
    let message = format!(
        "this is read as if {}, but it may be that {}",
        taken.condition, other.condition
    );
    let mut doubt = Diagnostic::new(Severity::Warning, code, place, message);
    doubt.help(format!(
        "say `{}` to confirm, or else `{}`",
        taken.directive, other.directive
    ));
    for reading in [other, taken] {
        doubt.remedy_by_directive(
            &format!("say that {}", reading.condition),
            &reading.directive,
        );
    }
    doubt.doubt = Some(Doubt::Between(readings.into()));
    doubt
}
