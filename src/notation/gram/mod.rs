//! The `.gram` notation: grammars as textbooks print them.
//!
//! Reading has three passes. `outline` finds the directives, and the head and right side of each
//! rule. `words` cuts the right sides into alternatives, conjuncts and words. `symbols` then
//! chooses between letters and words, which only the whole file can tell, and cuts the words into
//! symbols. Under `%ebnf`, the module of that name takes the place of `words`.

mod control;
mod directives;
mod ebnf;
mod labels;
mod lines;
mod lookalikes;
mod outline;
mod piece;
mod precedence;
mod pushdown;
mod pushdown_slips;
mod regulated;
mod rule_text;
mod scattered;
mod slips;
mod style;
mod symbols;
mod tokens;
mod unrestricted;
mod words;

pub(super) use lines::{arrow_of, code_lines, find, has_own_directive, has_quotes};
pub(super) use lookalikes::masked;
pub(super) use pushdown::is_move;
#[cfg(test)]
pub(super) use style::COMPARED_BYTES;
pub(super) use style::is_short;

use super::draft::Draft;
use super::lower;
use crate::grammar::{Capability, Conjunct, ContextConjunct, Kind, Nonterminal, Refusal, Rule};
use crate::notation::Code;
pub(super) use directives::Settings;
use outline::Outline;
use rule_text::RuleText;
use symbols::Symbols;
use words::Alternative;

/// The kind that the file states, or that its labels and fields show. Otherwise its rules will
/// decide.
fn evident_kind(text: &str, outline: &Outline) -> Option<Kind> {
    let looks_programmed = || {
        outline
            .rules
            .iter()
            .any(|rule| labels::looks_programmed(text, rule))
    };
    let is_controlled = outline
        .settings
        .control
        .is_some()
        .then_some(Kind::Controlled);
    outline.settings.kind.or(is_controlled).or_else(|| {
        (outline.settings.ebnf.is_none() && looks_programmed()).then_some(Kind::Programmed)
    })
}

fn add_alternative(
    head: Nonterminal,
    alternative: &Alternative,
    symbols: &mut Symbols,
    draft: &mut Draft,
) {
    let mut conjuncts = Vec::with_capacity(alternative.conjuncts.len());
    for written in &alternative.conjuncts {
        let body = symbols.cut(written, draft);
        conjuncts.push((
            Conjunct {
                negated: written.negated,
                body,
            },
            written.span.clone(),
        ));
    }
    draft.rule(head, conjuncts, alternative.span.clone());
}

/// Rules that differ only in their contexts are two rules, so repeats are not looked for.
fn add_with_contexts(
    head: Nonterminal,
    alternative: &Alternative,
    symbols: &mut Symbols,
    draft: &mut Draft,
) {
    let mut conjuncts = Vec::new();
    let mut contexts = Vec::new();
    for written in &alternative.conjuncts {
        let body = symbols.cut(written, draft);
        match written.context {
            Some(operator) => contexts.push(ContextConjunct { operator, body }),
            None if conjuncts.iter().any(|it: &Conjunct| it.body == body) => {}
            None => conjuncts.push(Conjunct::positive(body)),
        }
    }
    if conjuncts.is_empty() {
        draft
            .error(
                Code::Malformed,
                alternative.span.clone(),
                "this rule has only contexts, and says nothing of the substring itself",
            )
            .help("add a conjunct for that, as in `A -> a & ◁ B`");
        return;
    }
    draft.push(Rule { head, conjuncts }, alternative.span.clone());
    draft.builder.contexts.push(contexts);
}

/// Equal rules under two labels or in two matrices are two rules, so repeats are not looked for.
fn add_controlled(
    head: Nonterminal,
    rule: &RuleText,
    side: &Alternative,
    symbols: &mut Symbols,
    draft: &mut Draft,
) {
    let conjuncts = side
        .conjuncts
        .iter()
        .map(|written| Conjunct::positive(symbols.cut(written, draft)))
        .collect();
    draft.push(Rule { head, conjuncts }, rule.span.clone());
}

/// Whether a rule has the shape that its kind of grammar asks for. If not, says why.
fn check_shape(
    kind: Option<Kind>,
    rule: &RuleText,
    alternatives: &[Alternative],
    has_fields: bool,
    draft: &mut Draft,
) -> bool {
    match kind {
        Some(Kind::Programmed) => labels::check_shape(rule, alternatives, has_fields, draft),
        Some(Kind::Matrix) => regulated::check_shape(alternatives, "a matrix", draft),
        // Without sets, it is clear what the alternatives mean.
        Some(Kind::RandomContext) => {
            rule.sets.is_empty() || regulated::check_shape(alternatives, "a line", draft)
        }
        Some(Kind::Scattered | Kind::Controlled) => {
            regulated::check_shape(alternatives, "a line", draft)
        }
        Some(
            Kind::ContextFree
            | Kind::Conjunctive
            | Kind::Boolean
            | Kind::Contexts
            | Kind::Unrestricted
            | Kind::Pushdown,
        )
        | None => true,
    }
}

fn declare_tokens(outline: &Outline, draft: &mut Draft) {
    draft.vocabulary.has_lexer = outline.settings.has_lexer();
    draft.vocabulary.token_names = outline.settings.token_names().map(str::to_owned).collect();
    for head in outline.rules.iter().map(|rule| &rule.head) {
        if draft.vocabulary.token_names.contains(&head.name) {
            draft
                .error(
                    Code::Redefined,
                    head.span.clone(),
                    format!("`{}` is a token, and so cannot have rules", head.name),
                )
                .help("rename one of the two");
        }
    }
}

fn read_ebnf_rules(text: &str, outline: &Outline, kind: Option<Kind>, draft: &mut Draft) {
    let (sides, words): (Vec<_>, Vec<_>) = outline
        .rules
        .iter()
        .map(|rule| ebnf::cut(text, rule, kind, draft))
        .unzip();
    let settings = &outline.settings;
    let has_class =
        !settings.bracketed_terminals.is_empty() || sides.iter().any(ebnf::SideTokens::has_class);
    draft.vocabulary.reads_characters = has_class && !settings.has_lexer();
    for span in &settings.bracketed_terminals {
        let class = ebnf::read_class(&text[span.clone()], span.clone(), draft);
        draft.vocabulary.unused_classes.push(class);
    }

    let mut symbols = Symbols::new(outline, &words, draft);
    for ((rule, side), words) in outline.rules.iter().zip(&sides).zip(&words) {
        let head = draft.head(&rule.head.name, rule.head.span.clone());
        draft.start.get_or_insert(head);
        if matches!(&rule.side[..], [only] if &text[only.clone()] == "∅") {
            draft.declared_empty.insert(head);
            continue;
        }
        let expr = ebnf::parse(side, &words[0].conjuncts[0].parts, &mut symbols, draft);
        lower::rules(head, &expr, draft);
    }
    symbols.finish(draft);
    outline.apply_start_and_terminals(text, draft);
    draft.builder.kind = kind;
}

pub(super) fn read(text: &str, draft: &mut Draft) {
    let mut outline = Outline::read(text, draft);
    declare_tokens(&outline, draft);
    let marks = precedence::take_marks(text, &mut outline.rules, &outline.settings, draft);
    let kind = evident_kind(text, &outline);
    match (outline.settings.ebnf.clone(), kind) {
        (None, Some(kind)) if !kind.serves(Capability::Trees) && outline.settings.has_lexer() => {
            draft
                .error(
                    Code::Unsupported,
                    0..0,
                    format!("{} cannot have `%token` or `%skip`", kind.noun()),
                )
                .help("its terminals are letters, or words with spaces between them");
        }
        (None, Some(Kind::Pushdown)) => pushdown::read(text, &outline, draft),
        (None, Some(Kind::Unrestricted)) => unrestricted::read(text, &outline, draft),
        (None, _) => read_plain_rules(text, &mut outline, kind, draft),
        (Some(directive), Some(kind)) if !kind.serves(Capability::Ebnf) => {
            let refusal = Refusal {
                kind,
                capability: Capability::Ebnf,
            };
            draft
                .error(Code::Unsupported, directive, refusal.reason())
                .help(refusal.advice());
        }
        (Some(_), _) => read_ebnf_rules(text, &outline, kind, draft),
    }
    precedence::link(&outline.settings, marks, draft);
    tokens::link(&outline.settings.declarations, draft);
    let settings = outline.settings;
    let of_one_kind = [
        (
            Kind::Programmed,
            settings.last_rule_free.or(settings.leftmost),
        ),
        (Kind::Controlled, settings.control),
        (
            Kind::Pushdown,
            settings.bottom.or(settings.finals.first().cloned()),
        ),
    ];
    for (own, span) in of_one_kind {
        if let Some(span) = span.filter(|_| kind != Some(own)) {
            draft
                .warn(
                    Code::IdleDirective,
                    span,
                    format!(
                        "this directive has no effect, because the grammar is not {}",
                        own.predicate()
                    ),
                )
                .help(format!("delete it, or say `%kind {}`", own.name()));
        }
    }
}

fn read_plain_rules(text: &str, outline: &mut Outline, kind: Option<Kind>, draft: &mut Draft) {
    let is_programmed = kind == Some(Kind::Programmed);
    if !is_programmed && kind != Some(Kind::Controlled) {
        labels::note_skipped(&outline.rules, draft);
    }
    let fields = labels::split_fields(text, &mut outline.rules, is_programmed, draft);
    if kind == Some(Kind::RandomContext) {
        regulated::split_contexts(text, &mut outline.rules, draft);
    }
    let sides = words::cut(text, &outline.rules, kind, draft);
    if draft.is_stopped() {
        return;
    }
    slips::check(text, &sides, draft);
    lookalikes::check(text, &outline.rules, draft);
    let mut symbols = Symbols::new(outline, &sides, draft);
    let mut kept_fields = Vec::new();
    let mut controlled = Vec::new();
    for ((rule, alternatives), fields) in outline.rules.iter().zip(&sides).zip(fields) {
        let head = draft.head(&rule.head.name, rule.head.span.clone());
        draft.start.get_or_insert(head);
        let is_bare = fields.is_none() && rule.membership.is_none() && rule.sets.is_empty();
        if is_bare && words::is_empty_set(alternatives) && symbols.rule_count(&rule.head.name) == 1
        {
            draft.declared_empty.insert(head);
            continue;
        }
        if !check_shape(kind, rule, alternatives, fields.is_some(), draft) {
            continue;
        }
        for alternative in alternatives {
            if draft.is_stopped() {
                return;
            }
            if kind == Some(Kind::Contexts) {
                add_with_contexts(head, alternative, &mut symbols, draft);
            } else if kind.is_none_or(|kind| !kind.serves(Capability::Control)) {
                add_alternative(head, alternative, &mut symbols, draft);
            } else {
                add_controlled(head, rule, alternative, &mut symbols, draft);
                controlled.push(rule);
            }
        }
        kept_fields.extend(fields);
    }
    symbols.finish(draft);
    outline.apply_start_and_terminals(text, draft);
    draft.builder.kind = kind;
    match kind {
        Some(Kind::Programmed) => labels::link(kept_fields, &outline.settings, draft),
        Some(Kind::Matrix | Kind::Scattered) => {
            regulated::link_matrices(text, &controlled, kind == Some(Kind::Scattered), draft)
        }
        Some(Kind::Controlled) => {
            control::link(text, outline.settings.control.clone(), &controlled, draft)
        }
        Some(Kind::RandomContext) => regulated::link_contexts(text, &controlled, draft),
        Some(
            Kind::ContextFree
            | Kind::Conjunctive
            | Kind::Boolean
            | Kind::Contexts
            | Kind::Unrestricted
            | Kind::Pushdown,
        )
        | None => {}
    }
}
