//! Says what a step of a derivation does, and what stands in the way of one.

use super::rich::{Line, Tone};
use super::show::{body, conjunct, context, quoted, rule, symbol};
use crate::derivation::{Action, Step};
use crate::grammar::{Conjunct, ContextConjunct, Grammar, Input, Kind, Obstacle, RuleId, Veto};

/// What stands between two steps.
pub(crate) fn arrow(grammar: &Grammar) -> &'static str {
    if grammar.pushdown().is_some() {
        "⊢"
    } else {
        "⇒"
    }
}

/// What a step or a move does.
pub(crate) fn action(grammar: &Grammar, action: Action) -> Line {
    match action {
        Action::Start if grammar.pushdown().is_some() => Line::dim("the start"),
        Action::Start => Line::dim("the start symbol"),
        Action::Rule(index) => rule(grammar, RuleId::new(index)),
        Action::Glue(_) => Line::plain("glue"),
        Action::Failed(index) => {
            let failed = RuleId::new(index);
            let verb = if grammar.kind() == Kind::Matrix {
                " is skipped: no "
            } else {
                " fails: no "
            };
            rule(grammar, failed)
                .with(verb, Tone::Doubt)
                .then(symbol(grammar, grammar.rule(failed).head))
        }
    }
}

/// The negated conjuncts and the contexts that a step rests on, with their truth where it is
/// known.
pub(crate) fn conditions(grammar: &Grammar, input: &Input, step: &Step) -> Vec<Line> {
    let negated = step
        .action
        .rule_id()
        .into_iter()
        .flat_map(|rule| grammar.rule(rule).negated());
    let line = |each: &Conjunct| {
        let opening = Line::dim("provided ").then(conjunct(grammar, each));
        match (step.node, step.action) {
            (Some(node), _) => opening
                .with(": true, ", Tone::Good)
                .then(body(grammar, &each.body))
                .say(" does not derive ")
                .then(quoted(input, node.from, node.to)),
            (None, Action::Glue(_)) => opening.with(": true", Tone::Good),
            (None, _) => opening.with(": checked at the gluing", Tone::Dim),
        }
    };
    let context_line = |each: &ContextConjunct| {
        let opening = Line::dim("provided ").then(context(grammar, each));
        let Some(node) = step.node else {
            return opening;
        };
        let (from, to) = each.operator.span(node.from, node.to, input.len());
        opening
            .with(", that is, ", Tone::Dim)
            .then(body(grammar, &each.body))
            .say(" derives ")
            .then(quoted(input, from, to))
    };
    let contexts = step
        .action
        .rule_id()
        .into_iter()
        .flat_map(|rule| grammar.contexts_of(rule));
    negated
        .map(line)
        .chain(contexts.map(context_line))
        .collect()
}

pub(crate) fn obstacle(grammar: &Grammar, obstacle: Obstacle) -> Line {
    let head = |each: RuleId| symbol(grammar, grammar.rule(each).head);
    match obstacle {
        Obstacle::Absent(each) if grammar.program().is_none() => {
            rule(grammar, each).say(" finds no ").then(head(each))
        }
        Obstacle::Matrix { stuck, .. } => rule(grammar, stuck).say(" finds no ").then(head(stuck)),
        Obstacle::Context(each, Veto::Missing(needed)) => rule(grammar, each)
            .say(" needs ")
            .then(symbol(grammar, needed)),
        Obstacle::Context(each, Veto::Present(forbidden)) => rule(grammar, each)
            .say(" is forbidden by ")
            .then(symbol(grammar, forbidden)),
        Obstacle::Absent(each) => rule(grammar, each)
            .say(" finds no ")
            .then(head(each))
            .say(", and has no failure field"),
        Obstacle::NoSuccessor(each) => rule(grammar, each).say(" has an empty success field"),
        Obstacle::NoPlace(each) if grammar.pushdown().is_some() => {
            rule(grammar, each).say(" finds another top of the stack")
        }
        Obstacle::NoPlace(each) if grammar.kind() == Kind::Scattered => {
            rule(grammar, each).say(" does not find the heads in their order")
        }
        Obstacle::NoPlace(each) => rule(grammar, each).say(" does not find its left side"),
        Obstacle::OtherInput(each) => rule(grammar, each).say(" reads what does not come next"),
        Obstacle::Contexts(each) => Line::plain("the contexts of ")
            .then(rule(grammar, each))
            .say(" hold on no way to the input"),
        Obstacle::NoLabel if grammar.kind() == Kind::Controlled => {
            Line::plain("the control expression allows no further label")
        }
        Obstacle::NoRules(each) if grammar.pushdown().is_some() => {
            symbol(grammar, each).say(" has no moves")
        }
        Obstacle::NoLabel => Line::plain("the field that was taken names no label"),
        Obstacle::Mismatch(each) => Line::plain("the conjuncts of ")
            .then(rule(grammar, each))
            .say(" gave different strings"),
        Obstacle::Negation(each, at) => {
            let it = &grammar.rule(each).conjuncts[at];
            conjunct(grammar, it)
                .say(" fails, because ")
                .then(body(grammar, &it.body))
                .say(" does derive this string")
        }
        Obstacle::NoRules(each) => symbol(grammar, each).say(" has no rules"),
    }
}

/// The rule that an obstacle is in the way of, and the symbol at fault in a few words.
pub(crate) fn blocker(grammar: &Grammar, obstacle: Obstacle) -> Option<(RuleId, Line)> {
    let (rule, words, at_fault) = match obstacle {
        Obstacle::Absent(rule) | Obstacle::Matrix { stuck: rule, .. } => {
            (rule, "no ", grammar.rule(rule).head)
        }
        Obstacle::Context(rule, Veto::Missing(needed)) => (rule, "needs ", needed),
        Obstacle::Context(rule, Veto::Present(forbidden)) => (rule, "forbids ", forbidden),
        Obstacle::NoPlace(rule) if grammar.kind() == Kind::Scattered => {
            return Some((rule, Line::dim("not in order")));
        }
        Obstacle::NoPlace(rule) if grammar.pushdown().is_some() => {
            return Some((rule, Line::dim("other top")));
        }
        Obstacle::OtherInput(rule) => return Some((rule, Line::dim("other input"))),
        Obstacle::NoPlace(_)
        | Obstacle::Contexts(_)
        | Obstacle::NoSuccessor(_)
        | Obstacle::NoLabel
        | Obstacle::Mismatch(_)
        | Obstacle::Negation(..)
        | Obstacle::NoRules(_) => return None,
    };
    Some((rule, Line::dim(words).then(symbol(grammar, at_fault))))
}
