//! Puts the cause of a rejection, its path and its repairs into words.

use super::rich::{Line, Tone};
use super::show;
use crate::forest::{Cause, Fault, Link, NearMiss, Stuck, WrongContext};
use crate::grammar::Symbol;
use crate::grammar::spelling::Place;
use crate::grammar::{Grammar, Input, Terminal};
use crate::language::Repair;

/// So many expected terminals are listed in the one line. With more, the rule that is stuck says
/// more.
const FEW_EXPECTED: usize = 3;
const MAX_EXPECTED: usize = 12;
/// So many symbols of the open rules are named.
const MAX_WANTED: usize = 8;
/// A repair is shown with so many characters on each side.
const CONTEXT_LETTERS: usize = 12;
const MATCHED_TOKENS: usize = 16;

/// A token, by its number, or by its line where the input has several.
pub(crate) fn token(input: &Input, at: usize) -> Line {
    let text = input.text().trim_end();
    let place = if text.contains('\n') {
        format!(
            "line {}",
            Place::of(input.text(), input.bytes(at, at + 1).start).line
        )
    } else {
        format!("token {}", at + 1)
    };
    Line::plain(place)
        .say(", ")
        .then(show::quoted(input, at, at + 1))
}

pub(crate) fn foreign(grammar: &Grammar, input: &Input, at: usize) -> Line {
    token(input, at).say(", ").say(is_foreign(grammar))
}

/// The same, for where the place is told already.
pub(crate) fn foreign_in_place(grammar: &Grammar, input: &Input, at: usize) -> Line {
    show::quoted(input, at, at + 1)
        .say(" ")
        .say(is_foreign(grammar))
}

fn is_foreign(grammar: &Grammar) -> &'static str {
    if grammar.lexer().is_some() {
        "begins no token"
    } else {
        "is not in the alphabet"
    }
}

/// `an Expr`, `';'`.
fn with_article(grammar: &Grammar, symbol: Symbol) -> Line {
    let name = show::name(grammar, symbol);
    let article = match name.chars().next() {
        Some(first) if "AEIOaeio".contains(first) => "an ",
        Some(first) if first.is_alphabetic() || first == '<' => "a ",
        _ => "",
    };
    Line::plain(article).then(show::symbol(grammar, symbol))
}

/// `expected an Expr, ')' or the end`.
fn wanting(grammar: &Grammar, stuck: &Stuck) -> Option<Line> {
    let named = |&symbol: &Symbol| match stuck.wanted.len() {
        ..=FEW_EXPECTED => with_article(grammar, symbol),
        _ => show::symbol(grammar, symbol),
    };
    let shown = if stuck.wanted.len() > MAX_WANTED + 1 {
        MAX_WANTED
    } else {
        stuck.wanted.len()
    };
    let mut all: Vec<Line> = stuck.wanted[..shown].iter().map(named).collect();
    if all.is_empty() {
        return None;
    }
    all.extend(stuck.may_end.then(|| Line::plain("the end")));
    all.extend(
        (shown < stuck.wanted.len())
            .then(|| Line::plain(format!("one of {} more", stuck.wanted.len() - shown))),
    );
    let last = all.pop()?;
    let or = if all.is_empty() { "" } else { " or " };
    Some(
        Line::plain("expected ")
            .then(Line::joined(all, ", ", Tone::Plain))
            .say(or)
            .then(last),
    )
}

fn expecting(grammar: &Grammar, stuck: &Stuck) -> Line {
    let list = show::list(grammar, &stuck.expected, MAX_EXPECTED);
    let or_end = if stuck.may_end { " or the end" } else { "" };
    match stuck.expected.len() {
        0 if stuck.may_end => Line::plain("expected the end"),
        0 => Line::plain("nothing can come there"),
        1 => Line::plain("expected ").then(list).say(or_end),
        _ => Line::plain("expected one of ").then(list).say(or_end),
    }
}

/// What the rule that is stuck needs, if that says more than the terminals that could come.
fn need(grammar: &Grammar, cause: &Cause, stuck: &Stuck) -> Option<Line> {
    let last = cause.path.last()?;
    let next = last.next(grammar)?;
    let is_telling = stuck.expected.len() > FEW_EXPECTED && !stuck.may_end && last.item.dot > 0;
    is_telling.then(|| {
        show::symbol(grammar, last.item.head(grammar))
            .say(" needs ")
            .then(show::symbol(grammar, next))
    })
}

fn near_miss(grammar: &Grammar, input: &Input, miss: NearMiss) -> Line {
    let conjunct = |at: usize| show::conjunct(grammar, &grammar.rule(miss.rule).conjuncts[at]);
    let subject = show::symbol(grammar, miss.question.nonterminal).say(" fails on ");
    let place = show::quoted(input, miss.question.from, miss.question.to);
    subject
        .then(place)
        .say(": ")
        .then(conjunct(miss.holds))
        .say(" holds, but ")
        .then(conjunct(miss.fails))
        .say(" does not")
}

fn wrong_context(
    grammar: &Grammar,
    input: &Input,
    WrongContext {
        question,
        rule,
        context,
    }: WrongContext,
) -> Line {
    let context = &grammar.contexts_of(rule)[context];
    let (from, to) = context
        .operator
        .span(question.from, question.to, input.len());
    let subject = show::symbol(grammar, question.nonterminal)
        .say(" fails on ")
        .then(show::quoted(input, question.from, question.to));
    subject
        .say(format!(
            " at {}..{}: its context ",
            question.from, question.to
        ))
        .then(show::context(grammar, context))
        .say(" does not hold of ")
        .then(show::quoted(input, from, to))
}

/// The cause in one line. `end` is where the string ends that it is about.
pub(crate) fn reason_within(grammar: &Grammar, input: &Input, cause: &Cause, end: usize) -> Line {
    reason_naming(grammar, input, cause, end, |at, cut| {
        token(input, at).then(cut).say(", ")
    })
}

/// The same, for where the place is told already.
pub(crate) fn reason_in_place(grammar: &Grammar, input: &Input, cause: &Cause) -> Line {
    reason_naming(grammar, input, cause, input.len(), |at, cut| {
        show::quoted(input, at, at + 1).then(cut).say(" ")
    })
}

/// ` (cut as ID)`, where the text of the token that does not fit leaves a doubt which token it is.
fn cut_as(grammar: &Grammar, input: &Input, stuck: &Stuck) -> Line {
    let Some(lexer) = grammar.lexer() else {
        return Line::default();
    };
    let terminal = input.tokens()[stuck.at];
    let text = input.token(stuck.at);

    let would_match = |&wanted: &Terminal| {
        let name = grammar.name(wanted);
        lexer.has_many_texts(name) && lexer.may_match(name, text)
    };
    let opening =
        if lexer.has_many_texts(grammar.name(terminal)) && !grammar.written().has_nominal_tokens {
            " (cut as "
        } else if stuck.expected.iter().any(would_match) {
            if grammar.literal(terminal).is_none() {
                " (cut as "
            } else {
                " (cut as the literal "
            }
        } else {
            return Line::default();
        };
    Line::plain(opening)
        .then(show::symbol(grammar, terminal))
        .say(")")
}

fn reason_naming(
    grammar: &Grammar,
    input: &Input,
    cause: &Cause,
    end: usize,
    subject: impl Fn(usize, Line) -> Line,
) -> Line {
    let stuck = match &cause.fault {
        Fault::Culprit(miss) => return near_miss(grammar, input, *miss),
        Fault::Context(wrong) => return wrong_context(grammar, input, *wrong),
        Fault::Furthest(stuck) => stuck,
    };
    let wanted = wanting(grammar, stuck)
        .or_else(|| need(grammar, cause, stuck))
        .unwrap_or_else(|| expecting(grammar, stuck));
    match (input.tokens()[..end].get(stuck.at), stuck.behind) {
        (Some(&Terminal::FOREIGN), _) => {
            subject(stuck.at, Line::default()).say(is_foreign(grammar))
        }
        (_, Some(miss)) => near_miss(grammar, input, miss),
        (Some(_), None) => subject(stuck.at, cut_as(grammar, input, stuck))
            .say("does not fit: ")
            .then(wanted),
        (None, None) if stuck.expected.is_empty() => {
            Line::plain("every token was read, but no rule of ")
                .then(show::symbol(grammar, cause.start()))
                .say(" holds")
        }
        (None, None) => Line::plain(if end == input.len() {
            "the input"
        } else {
            "it"
        })
        .say(" ends too soon: ")
        .then(wanted),
    }
}

pub(crate) fn reason(grammar: &Grammar, input: &Input, cause: &Cause) -> Line {
    reason_within(grammar, input, cause, input.len())
}

/// What else could have come, where the reason names only what the stuck rule needs.
pub(crate) fn alternatives(grammar: &Grammar, cause: &Cause) -> Option<Line> {
    let Fault::Furthest(stuck) = &cause.fault else {
        return None;
    };
    need(grammar, cause, stuck)?;
    // The rule that is wanted says more than a few of a hundred tokens.
    if !stuck.wanted.is_empty() && stuck.expected.len() > MAX_EXPECTED {
        return None;
    }
    Some(Line::dim("could come next: ").then(show::list(grammar, &stuck.expected, MAX_EXPECTED)))
}

/// A step of the path, and where the next one begins.
#[derive(Clone, Copy)]
pub(crate) struct PathStep {
    pub link: Link,
    pub to: usize,
}

impl PathStep {
    pub fn item(self, grammar: &Grammar) -> Line {
        show::item(grammar, self.link.item)
    }

    /// What stands before its dot, if anything does.
    pub fn matched(self, input: &Input) -> Line {
        if self.link.from == self.to {
            return Line::default();
        }
        Line::dim("after ").with(
            show::substring(input, self.link.from, self.to, MATCHED_TOKENS),
            Tone::Terminal,
        )
    }
}

/// The steps of the path that are worth reading. Unit rules are passed over, and so is a rule that
/// only leads to its own head again.
pub(crate) fn stops(grammar: &Grammar, cause: &Cause) -> Vec<PathStep> {
    let ends = cause
        .path
        .iter()
        .skip(1)
        .map(|link| link.from)
        .chain([cause.place(grammar).from]);
    let stuck = if matches!(cause.fault, Fault::Furthest(_)) {
        cause.path.last()
    } else {
        None
    };
    let is_telling = |link: &Link| {
        let rule = grammar.rule(link.item.rule_id());
        let is_unit = rule.conjuncts.len() == 1 && rule.body().len() == 1;
        let is_repeat = link.item.dot == 0 && link.next(grammar) == Some(rule.head.into());
        // The rule above a helper shows all of it already.
        let is_helper = grammar.helper(rule.head).is_some();
        stuck == Some(link) || !(is_unit || is_repeat || is_helper)
    };
    cause
        .path
        .iter()
        .zip(ends)
        .filter(|(link, _)| is_telling(link))
        .map(|(&link, to)| PathStep { link, to })
        .collect()
}

/// The nonterminals from the start symbol down to the cause, each run of equal ones once.
pub(crate) fn crumbs(grammar: &Grammar, cause: &Cause) -> Vec<Line> {
    let mut heads = vec![cause.start()];
    heads.extend(
        stops(grammar, cause)
            .iter()
            .map(|stop| stop.link.item.head(grammar)),
    );
    heads.push(cause.place(grammar).nonterminal);
    heads.retain(|&head| grammar.helper(head).is_none());
    heads.dedup();
    heads
        .into_iter()
        .map(|head| show::symbol(grammar, head))
        .collect()
}

/// Joins as many of the last crumbs as fit, and always the last.
pub(crate) fn breadcrumb(crumbs: &[Line], room: usize) -> Line {
    const SEPARATOR: &str = " › ";
    let mut first = crumbs.len().saturating_sub(1);
    let mut used = crumbs.last().map_or(0, Line::width);
    while let Some(earlier) = first.checked_sub(1) {
        used += crumbs[earlier].width() + 3;
        // Unless this is the first, there has to be room for `… › ` as well.
        if used + if earlier > 0 { 4 } else { 0 } > room {
            break;
        }
        first = earlier;
    }
    let cut = (first > 0).then(|| Line::dim("…"));
    Line::joined(
        cut.into_iter().chain(crumbs[first..].iter().cloned()),
        SEPARATOR,
        Tone::Dim,
    )
}

/// What a repair does: `insert ;`.
pub(crate) fn edit_in_words(grammar: &Grammar, input: &Input, repair: &Repair) -> Line {
    let new = Line::of(
        format!("\"{}\"", show::word(grammar, &repair.insert)),
        Tone::Terminal,
    );
    let old = show::quoted(input, repair.from, repair.to);
    if repair.from == repair.to {
        Line::plain("insert ").then(new)
    } else if repair.insert.is_empty() {
        Line::plain("delete ").then(old)
    } else {
        Line::plain("replace ").then(old).say(" by ").then(new)
    }
}

/// The text around a repair, as it will be.
pub(crate) fn outcome(grammar: &Grammar, input: &Input, repair: &Repair) -> Line {
    let fix = repair.fix(grammar, input);
    let before = &input.text()[..fix.span.start];
    let after = &input.text()[fix.span.end..];
    if before.is_empty() && fix.text.is_empty() && after.is_empty() {
        return Line::dim("ε");
    }
    let start = before
        .char_indices()
        .nth_back(CONTEXT_LETTERS - 1)
        .map_or(0, |(at, _)| at);
    let end = after
        .char_indices()
        .nth(CONTEXT_LETTERS)
        .map_or(after.len(), |(at, _)| at);
    let mark = |is_cut: bool| if is_cut { "…" } else { "" };
    Line::dim(mark(start > 0))
        .with(show::on_one_line(&before[start..]), Tone::Dim)
        .with(&fix.text, Tone::Written)
        .with(show::on_one_line(&after[..end]), Tone::Dim)
        .with(mark(end < after.len()), Tone::Dim)
        .with(
            if repair.is_whole {
                ""
            } else {
                " (another fault follows)"
            },
            Tone::Doubt,
        )
}
