//! What counts against a reading: signs that its grammar is not the one that anybody meant.

use super::lines::{is_natural, rule_lines};
use crate::grammar::spelling::is_one_character;
use crate::grammar::{Grammar, Symbol};
use crate::notation::diagnostic::{Doubt, listing};
use crate::notation::hints::Hints;
use crate::notation::{Code, Diagnostic, Reading, Severity};

// What each flaw adds to the score. Up to MAX_ALIKE of a kind count.
const NO_GRAMMAR: i32 = 100;
const ERROR: i32 = 10;
const OUTSIDE_ALPHABET: i32 = 8;
const FAILED_EXAMPLE: i32 = 6;
const SKIPPED_LINE: i32 = 6;
const EMPTY_LANGUAGE: i32 = 6;
const HIDDEN_HEAD: i32 = 4;
const IDLE_RULE: i32 = 4;
const NO_CHOICE: i32 = 3;
const NO_RULES: i32 = 3;
const UNREACHED: i32 = 2;
const SLIP: i32 = 2;
const MAX_ALIKE: usize = 4;

/// Heads are looked for within terminals only in a grammar of up to so many.
const MAX_HEADS: usize = 200;
/// A file with so many lines of prose for each line of rules is no grammar with some remarks.
const PROSE_PER_RULE: usize = 10;

/// Whether a terminal is made of heads and small letters, as `aA` is. `Sam` is a name, though `S`
/// is a head.
pub(super) fn hidden_head(grammar: &Grammar, terminal: &str) -> bool {
    if is_one_character(terminal) || grammar.nonterminals().len() > MAX_HEADS {
        return false;
    }
    let heads = || {
        grammar
            .own_nonterminals()
            .filter(|&it| !grammar.rules_of(it).is_empty())
            .map(|it| grammar.name(it))
    };
    let are_small_letters =
        heads().all(|head| is_one_character(head) && !head.contains(char::is_uppercase));
    let is_spaced = grammar.conjuncts().filter(|it| it.body.len() > 1).count() * 2
        > grammar.nonterminals().len();
    if is_natural(terminal) && is_spaced {
        return false;
    }
    let mut rest = terminal;
    let mut has_head = false;
    while let Some(first) = rest.chars().next() {
        let may_hide =
            |head: &&str| rest.starts_with(head) && (are_small_letters || first.is_uppercase());
        let head = heads().filter(may_hide).map(str::len).max();
        if head.is_none() && first.is_uppercase() {
            return false;
        }
        has_head |= head.is_some();
        rest = &rest[head.unwrap_or(first.len_utf8())..];
    }
    has_head
}

/// The terminals of the rules that a declared alphabet lacks. A set cannot list its own signs.
fn outside<'a>(
    grammar: &'a Grammar,
    alphabet: Option<&'a [String]>,
) -> impl Iterator<Item = &'a str> {
    let lacks = move |name: &&str| alphabet.is_some_and(|all| !all.iter().any(|it| it == name));
    grammar
        .terminals()
        .filter_map(|it| grammar.literal(it))
        .filter(lacks)
}

/// Whether a warning is about how the text was read, and not about the grammar.
fn is_about_reading(diagnostic: &Diagnostic) -> bool {
    use Code::*;
    diagnostic.severity == Severity::Warning
        && matches!(
            diagnostic.code,
            AmbiguousSign
                | EmptyString
                | GuessedDialect
                | LettersOrWords
                | MissingArrow
                | MissingBar
                | Placeholder
                | Prose
                | SecondArrow
                | SkippedText
                | TerminalOperator
                | TerminalParentheses
                | UnquotedSign
        )
}

pub(super) fn score(reading: &Reading, alphabet: Option<&[String]>, hints: &Hints) -> i32 {
    let times = |weight: i32, count: usize| weight * count.min(MAX_ALIKE) as i32;
    let diagnostics = || reading.diagnostics.iter();
    let Some(grammar) = &reading.grammar else {
        return NO_GRAMMAR
            + times(
                ERROR,
                diagnostics()
                    .filter(|it| it.severity == Severity::Error)
                    .count(),
            );
    };
    let has_rules = |head| !grammar.rules_of(head).is_empty();
    let is_idle = |rule: &&crate::grammar::Rule| {
        rule.conjuncts.len() == 1 && rule.body() == [Symbol::from(rule.head)]
    };
    let has_choice = grammar
        .nonterminals()
        .any(|head| grammar.rules_of(head).len() > 1);
    let slips = diagnostics().filter(|it| is_about_reading(it) && it.code != Code::MissingArrow);
    times(
        SKIPPED_LINE,
        diagnostics()
            .filter(|it| it.code == Code::MissingArrow)
            .count(),
    ) + times(SLIP, slips.count())
        + times(
            NO_RULES,
            grammar
                .nonterminals()
                .filter(|&head| !has_rules(head))
                .count(),
        )
        + times(
            UNREACHED,
            grammar
                .unreachable()
                .into_iter()
                .filter(|&head| has_rules(head))
                .count(),
        )
        + times(
            EMPTY_LANGUAGE,
            usize::from(!grammar.productive()[grammar.start().index()]),
        )
        + times(
            HIDDEN_HEAD,
            grammar
                .terminals()
                .filter(|&it| hidden_head(grammar, grammar.name(it)))
                .count(),
        )
        + times(IDLE_RULE, grammar.rules().iter().filter(is_idle).count())
        + times(NO_CHOICE, usize::from(!has_choice))
        + times(OUTSIDE_ALPHABET, outside(grammar, alphabet).count())
        + times(
            FAILED_EXAMPLE,
            hints.count_failures.map_or(0, |count| count(reading)),
        )
}

/// Reports the flaws of the chosen reading that no other reading has explained.
pub(super) fn report(
    code: &str,
    alphabet: Option<&[String]>,
    prose_lines: usize,
    reading: &mut Reading,
) {
    let Some(grammar) = reading.grammar.clone() else {
        return;
    };
    // A set in a header cannot list the signs that it is written with.
    let strangers: Vec<&str> = outside(&grammar, alphabet)
        .filter(|it| !",;{}".contains(it))
        .collect();
    if let Some(first) = strangers.first() {
        let place = rule_lines(code).iter().find_map(|rule| {
            rule.bare
                .find(first)
                .map(|at| rule.place(at..at + first.len()))
        });
        let message = format!(
            "the declared alphabet lacks what is read as terminals: {}",
            listing(&strangers)
        );
        let doubt = reading.diagnostics.push_mut(Diagnostic::new(
            Severity::Warning,
            Code::Undefined,
            place.unwrap_or(0..0),
            message,
        ));
        doubt
            .help("add them to the alphabet, or take them out of the rules")
            .doubt = Some(Doubt::Open);
    }
    let skipped = reading.skipped_lines;
    if skipped + prose_lines < 3 {
        return;
    }
    let rules = rule_lines(code);
    if (skipped > rules.len() && skipped >= 3) || prose_lines >= PROSE_PER_RULE * rules.len() {
        let message = format!(
            "{} of the {} lines here are no rules, so this may be no grammar",
            skipped + prose_lines,
            skipped + prose_lines + rules.len()
        );
        let place = rules
            .first()
            .map_or(0..0, |rule| rule.head.start..rule.side.end);
        let error = reading.diagnostics.push_mut(Diagnostic::new(
            Severity::Error,
            Code::SkippedText,
            place,
            message,
        ));
        error.help("start the other lines with `#`, or put the rules between two lines of ```");
        reading.grammar = None;
    }
}

/// In a file that a person has typed, a warning about how it was read is a doubt.
pub(in crate::notation) fn raise_doubts(reading: &mut Reading) {
    let has_weighed = |code: Code, all: &[Diagnostic]| {
        all.iter()
            .any(|it| it.code == code && matches!(it.doubt, Some(Doubt::Between(_))))
    };
    let all = reading.diagnostics.clone();
    // The weighing says the same with both readings.
    reading.diagnostics.retain(|it| {
        it.doubt.is_some() || it.severity == Severity::Error || !has_weighed(it.code, &all)
    });
    for diagnostic in reading
        .diagnostics
        .iter_mut()
        .filter(|it| is_about_reading(it))
    {
        diagnostic.doubt.get_or_insert(Doubt::Open);
    }
    reading
        .diagnostics
        .sort_by_key(|diagnostic| diagnostic.span.start);
}
