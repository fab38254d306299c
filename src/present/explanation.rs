//! Puts verdicts and their reasons into words.

use super::rich::{Line, Tone, counted};
use super::{advice, show};
use crate::budget::Stop;
use crate::forest::{ConjunctWhy, Failure, Question, Why};
use crate::grammar::{Conjunct, Grammar, Input, RuleId, Terminal};

/// One rule or one conjunct of an explanation.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub line: Line,
    /// Where it splits, or how far it got.
    pub detail: Line,
    pub rule: RuleId,
    /// `None` for the heading of a rule with several conjuncts.
    pub conjunct: Option<usize>,
    pub derives: bool,
    /// The nonterminals that were matched, and last the one that failed.
    pub parts: Vec<Question>,
    pub culprit: Option<Question>,
}

/// Past this many rules, those that came closest are listed first.
const FEW_RULES: usize = 8;

pub(crate) fn headline(grammar: &Grammar, input: &Input, why: &Why) -> Line {
    let Question {
        nonterminal,
        from,
        to,
    } = why.question;
    let verb = if why.holds {
        " derives "
    } else {
        " does not derive "
    };
    Line::mark(why.holds)
        .then(show::symbol(grammar, nonterminal))
        .say(verb)
        .then(show::quoted(input, from, to))
}

/// What there is to say beside the rules.
pub(crate) fn remark(grammar: &Grammar, why: &Why) -> Option<Line> {
    let name = show::name(grammar, why.question.nonterminal);
    let from = why.question.from;
    match why.predicted {
        _ if why.rules.is_empty() => Some(Line::dim(format!("{name} has no rules."))),
        true => None,
        false => Some(Line::dim(format!(
            "{name} was never predicted at {from}, so the matrix does not try it there."
        ))),
    }
}

pub(crate) fn rows(grammar: &Grammar, input: &Input, why: &Why) -> Vec<Row> {
    let mut rules: Vec<_> = why.rules.iter().collect();
    if rules.len() > FEW_RULES {
        rules.sort_by_key(|rule| std::cmp::Reverse(rule.closeness()));
    }
    let mut rows = Vec::new();
    for each in rules {
        let rule = each.id;
        let conjuncts = &grammar.rule(each.id).conjuncts;
        let heading = Line::mark(each.holds).then(show::rule(grammar, rule));
        if conjuncts.len() > 1 {
            rows.push(Row {
                line: heading.clone(),
                detail: Line::default(),
                rule,
                conjunct: None,
                derives: false,
                parts: Vec::new(),
                culprit: None,
            });
        }
        for (at, (conjunct, answer)) in conjuncts.iter().zip(&each.conjuncts).enumerate() {
            let own = || {
                Line::plain("  ")
                    .then(Line::mark(answer.satisfied))
                    .then(show::conjunct(grammar, conjunct))
            };
            rows.push(Row {
                line: if conjuncts.len() > 1 {
                    own()
                } else {
                    heading.clone()
                },
                detail: detail(grammar, input, why.question, conjunct, answer),
                rule,
                conjunct: Some(at),
                derives: answer.derives,
                parts: answer.parts(conjunct).chain(answer.culprit).collect(),
                culprit: answer.culprit,
            });
        }
    }
    rows
}

fn detail(
    grammar: &Grammar,
    input: &Input,
    question: Question,
    conjunct: &Conjunct,
    answer: &ConjunctWhy,
) -> Line {
    let most = (36 / answer.cuts.len()).max(6);
    let matched = answer.cuts.windows(2).map(|ends| {
        Line::of(
            show::substring(input, ends[0], ends[1], most),
            Tone::Terminal,
        )
    });
    let split = Line::joined(matched, "│", Tone::Dim);
    let body = show::body(grammar, &conjunct.body);
    let dot = answer.cuts.len() - 1;
    let reached = answer.cuts[answer.cuts.len() - 1];
    match (answer.derives, conjunct.negated) {
        (true, false) => return split,
        (true, true) => {
            return Line::plain("fails, because ")
                .then(body)
                .say(" does derive this: ")
                .then(split);
        }
        (false, true) => {
            return Line::plain("holds, because ")
                .then(body)
                .say(" does not derive this");
        }
        (false, false) => {}
    }
    let opening = if dot == 0 {
        split
    } else {
        split.with("│", Tone::Dim).say(" then ")
    };
    match (answer.culprit, conjunct.body.get(dot)) {
        (Some(_), _) if conjunct.body.len() == 1 => Line::plain("does not derive this"),
        (Some(culprit), _) => {
            let is_last = conjunct.body[dot + 1..]
                .iter()
                .all(|symbol| symbol.is_terminal())
                && question.to - culprit.to == conjunct.body.len() - dot - 1;
            let verb = if is_last || culprit.from == culprit.to {
                " fails on "
            } else {
                " fits no start of "
            };
            opening
                .then(show::symbol(grammar, culprit.nonterminal))
                .say(verb)
                .then(show::quoted(input, culprit.from, culprit.to))
        }
        (None, Some(&wanted)) if reached < question.to => opening
            .say("needs ")
            .then(show::symbol(grammar, wanted))
            .say(", finds ")
            .with(input.token(reached), Tone::Terminal),
        (None, Some(&wanted)) => opening
            .say("needs ")
            .then(show::symbol(grammar, wanted))
            .say(", finds the end"),
        (None, None) => opening
            .then(show::quoted(input, reached, question.to))
            .say(" is left over"),
    }
}

fn expecting(grammar: &Grammar, expected: &[Terminal], may_end: bool) -> Line {
    let list = show::list(grammar, expected, 12);
    match (expected.len(), may_end) {
        (0, false) => Line::plain("nothing can come there"),
        (0, true) => Line::plain("expected the end"),
        (count, _) => Line::plain(if count == 1 {
            "expected "
        } else {
            "expected one of "
        })
        .then(list)
        .say(if may_end { " or the end" } else { "" }),
    }
}

/// Where a rejected input went wrong.
pub(crate) fn failure(grammar: &Grammar, input: &Input, failure: &Failure) -> Line {
    let token = |at: usize| {
        Line::plain(format!("token {}, ", at + 1)).then(show::quoted(input, at, at + 1))
    };
    match failure {
        Failure::Foreign { at } => token(*at).say(", is not in the alphabet"),
        Failure::Dead {
            at,
            expected,
            may_end,
        } => token(*at)
            .say(", does not fit: ")
            .then(expecting(grammar, expected, *may_end)),
        Failure::Short { expected } if expected.is_empty() => {
            Line::plain("every token was read, but no rule of ")
                .then(show::symbol(grammar, grammar.start()))
                .say(" holds")
        }
        Failure::Short { expected } => {
            Line::plain("the input ends too soon: ").then(expecting(grammar, expected, false))
        }
        Failure::Conjunction {
            rule,
            holds,
            fails,
            from,
        } => {
            let conjunct = |at: usize| show::conjunct(grammar, &grammar.rule(*rule).conjuncts[at]);
            let opening = Line::plain(if holds.is_some() {
                "every token was read, but a conjunction fails: "
            } else {
                "every token was read, but "
            });
            let opening = holds.map_or(opening.clone(), |holds| {
                opening.then(conjunct(holds)).say(" holds and ")
            });
            let place = if *from == 0 {
                Line::default()
            } else {
                Line::plain(" on ").then(show::quoted(input, *from, input.len()))
            };
            opening
                .then(conjunct(*fails))
                .say(if holds.is_some() {
                    " does not"
                } else {
                    " fails"
                })
                .then(place)
        }
    }
}

/// Why a programmed grammar rejects an input.
pub(crate) fn exhausted(grammar: &Grammar, input: &Input) -> Line {
    match input.first_foreign() {
        Some(at) => failure(grammar, input, &Failure::Foreign { at }),
        None => Line::plain("the search is exhausted: no derivation reaches this string"),
    }
}

/// What was searched before the answer was given up on, and how to search further.
pub(crate) fn unknown(stop: Stop, searched: usize) -> String {
    let why = advice::stop(stop);
    if searched == 0 {
        why
    } else {
        format!("after {}, {why}", counted(searched, "configuration"))
    }
}
