//! Puts verdicts and their reasons into words.

use super::rich::{Line, Tone, counted};
use super::{advice, diagnosis, show};
use crate::budget::{Budget, Steps, Stop};
use crate::forest::{Cause, ConjunctWhy, Question, Why};
use crate::grammar::{Conjunct, Grammar, Input, RuleId, Symbol};
use crate::recognize::Chart;

/// One rule or one conjunct of an explanation.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub line: Line,
    /// Where it splits, or how far it got.
    pub detail: Line,
    pub rule: RuleId,
    /// `None` for the heading of a rule with several conjuncts. Contexts come after the others.
    pub conjunct: Option<usize>,
    pub derives: bool,
    pub is_satisfied: bool,
    /// The nonterminals that were matched, and last the one that failed.
    pub parts: Vec<Question>,
    pub culprit: Option<Question>,
}

/// The parts of a split share so many tokens, and each gets at least so many.
const SPLIT_TOKENS: usize = 36;
const LEAST_PART_TOKENS: usize = 6;
/// Past this many rules, those that came closest are listed first.
const FEW_RULES: usize = 8;
/// A conjunct that is one nonterminal gets the cause for that as its reason. Each takes a parse,
/// and all of them together so many steps at most.
const REASONS_STEPS: Steps = Steps::millions(25);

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

/// What a cell holds, in the words that go with the kind of grammar.
pub(crate) fn item_noun(grammar: &Grammar) -> &'static str {
    if grammar.kind().has_conjunction() {
        "dotted conjunct"
    } else {
        "item"
    }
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

pub(crate) fn rows(chart: &Chart, input: &Input, why: &Why, budget: &Budget) -> Vec<Row> {
    let grammar = chart.grammar();
    let budget = budget.for_steps(REASONS_STEPS);
    let mut rules: Vec<_> = why.rules.iter().collect();
    if rules.len() > FEW_RULES {
        rules.sort_by_key(|rule| std::cmp::Reverse(rule.closeness()));
    }
    let mut rows = Vec::new();
    for each in rules {
        let rule = each.id;
        let conjuncts = &grammar.rule(each.id).conjuncts;
        let heading = Line::mark(each.holds).then(show::rule(grammar, rule));
        let has_several = conjuncts.len() + each.contexts.len() > 1;
        if has_several {
            rows.push(Row {
                line: heading.clone(),
                detail: Line::default(),
                rule,
                conjunct: None,
                derives: false,
                is_satisfied: each.holds,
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
                line: if has_several { own() } else { heading.clone() },
                detail: detail(chart, input, why.question, conjunct, answer, &budget),
                rule,
                conjunct: Some(at),
                derives: answer.derives,
                is_satisfied: answer.satisfied,
                parts: answer.parts(conjunct).chain(answer.culprit).collect(),
                culprit: answer.culprit,
            });
        }
        for (at, (context, answer)) in
            (conjuncts.len()..).zip(grammar.contexts_of(rule).iter().zip(&each.contexts))
        {
            let (from, to) = context
                .operator
                .span(why.question.from, why.question.to, input.len());
            let conjunct = Conjunct::positive(context.body.clone());
            let finding = detail(
                chart,
                input,
                Question {
                    from,
                    to,
                    ..why.question
                },
                &conjunct,
                answer,
                &budget,
            );
            rows.push(Row {
                line: Line::plain("  ")
                    .then(Line::mark(answer.satisfied))
                    .then(show::context(grammar, context)),
                detail: Line::dim(format!("over {from}..{to}: ")).then(
                    if answer.derives && context.body.is_empty() {
                        Line::plain("ε")
                    } else {
                        finding
                    },
                ),
                rule,
                conjunct: Some(at),
                derives: answer.derives,
                is_satisfied: answer.satisfied,
                parts: answer.parts(&conjunct).chain(answer.culprit).collect(),
                culprit: answer.culprit,
            });
        }
    }
    rows
}

/// The end of the chain of unit rules that a failing question leads into.
pub(crate) fn past_unit_rules(
    chart: &Chart,
    question: Question,
    budget: &Budget,
) -> Result<Why, Stop> {
    let mut why = Why::ask(chart, question, budget)?;
    let mut passed = vec![question];
    while let Some(rule) = why.most_telling()
        && let [
            Conjunct {
                negated: false,
                body,
            },
        ] = &chart.grammar().rule(rule.id).conjuncts[..]
        && let ([_], Some(next)) = (&body[..], rule.conjuncts[0].culprit)
        && !passed.contains(&next)
    {
        passed.push(next);
        why = Why::ask(chart, next, budget)?;
    }
    Ok(why)
}

fn detail(
    chart: &Chart,
    input: &Input,
    question: Question,
    conjunct: &Conjunct,
    answer: &ConjunctWhy,
    budget: &Budget,
) -> Line {
    let grammar = chart.grammar();
    let body = show::body(grammar, &conjunct.body);
    let failure = || match conjunct.body[..] {
        [Symbol::Nonterminal(nonterminal)] => inner_reason(
            chart,
            input,
            Question {
                nonterminal,
                ..question
            },
            budget,
        ),
        _ => shortfall(grammar, input, question, conjunct, answer),
    };
    match (answer.derives, conjunct.negated) {
        (true, false) => split(input, answer),
        (true, true) => Line::plain("fails, because ")
            .then(body)
            .say(" does derive this: ")
            .then(split(input, answer)),
        (false, true) => Line::plain("holds, because ")
            .then(body)
            .say(" fails: ")
            .then(failure()),
        (false, false) => failure(),
    }
}

/// The part of each symbol that was matched.
fn split(input: &Input, answer: &ConjunctWhy) -> Line {
    let most = (SPLIT_TOKENS / answer.cuts.len()).max(LEAST_PART_TOKENS);
    let part = |ends: &[usize]| {
        Line::of(
            show::substring(input, ends[0], ends[1], most),
            Tone::Terminal,
        )
    };
    Line::joined(answer.cuts.windows(2).map(part), "│", Tone::Dim)
}

fn inner_reason(chart: &Chart, input: &Input, question: Question, budget: &Budget) -> Line {
    let grammar = chart.grammar();
    let name = show::symbol(grammar, question.nonterminal);
    match (
        grammar.rules_of(question.nonterminal).len(),
        Cause::within(chart, question, budget),
    ) {
        (0, _) => name.say(" has no rules"),
        (_, Ok(Some(cause))) => {
            diagnosis::reason_within(grammar, input, &cause.shifted(question.from), question.to)
        }
        _ => Line::plain("no rule of ").then(name).say(" holds"),
    }
}

/// How far a conjunct got, and what stopped it.
fn shortfall(
    grammar: &Grammar,
    input: &Input,
    question: Question,
    conjunct: &Conjunct,
    answer: &ConjunctWhy,
) -> Line {
    let dot = answer.cuts.len() - 1;
    let reached = answer.cuts[dot];
    let opening = if dot == 0 {
        Line::default()
    } else {
        split(input, answer).with("│", Tone::Dim).say(" then ")
    };
    match (answer.culprit, conjunct.body.get(dot)) {
        (Some(culprit), _) => {
            let after = &conjunct.body[dot + 1..];
            let is_pinned = after.iter().all(|symbol| symbol.is_terminal())
                && question.to - culprit.to == after.len();
            let verb = if is_pinned || culprit.from == culprit.to {
                " fails on "
            } else {
                " fits no start of "
            };
            opening
                .then(show::symbol(grammar, culprit.nonterminal))
                .say(verb)
                .then(show::quoted(input, culprit.from, culprit.to))
        }
        (None, Some(&wanted)) => {
            let found = if reached < question.to {
                Line::of(input.token(reached), Tone::Terminal)
            } else {
                Line::plain("the end")
            };
            opening
                .say("needs ")
                .then(show::symbol(grammar, wanted))
                .say(", finds ")
                .then(found)
        }
        (None, None) => opening
            .then(show::quoted(input, reached, question.to))
            .say(" is left over"),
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
