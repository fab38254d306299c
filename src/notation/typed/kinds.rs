//! Files that look like another kind of grammar, and would be misjudged as context-free.

use super::lines::{RuleLine, rule_lines};
use crate::grammar::Kind;
use crate::notation::diagnostic::Doubt;
use crate::notation::gram::{code_lines, is_move, is_short};
use crate::notation::scanner::ARROWS;
use crate::notation::{Code, Diagnostic, Severity, Span};
use rustc_hash::FxHashSet;

const CONTEXT_SIGNS: [char; 8] = ['◁', '▷', '⊲', '⊳', '⊴', '⊵', '◀', '▶'];
/// A left side of several symbols is no longer than this.
const MAX_LEFT_LETTERS: usize = 5;

/// The right side within the brackets that are around a whole rule, as in `m1 = (A -> a, B -> b)`.
fn bracketed<'a>(code: &str, rule: &'a RuleLine) -> Option<&'a str> {
    let side = rule
        .bare
        .trim_end_matches([',', ';', '.'])
        .strip_suffix([')', ']'])?;
    let left = &code[rule.head.clone()];
    (left.matches(['(', '[']).count() > left.matches([')', ']']).count()).then_some(side)
}

fn is_matrix(code: &str, rule: &RuleLine) -> bool {
    // A tuple has its rules in a set.
    let is_tuple = code[rule.head.clone()].contains('{');
    let has_arrow = |side: &str| ARROWS.iter().any(|arrow| side.contains(arrow));
    !is_tuple && bracketed(code, rule).is_some_and(has_arrow)
}

/// Whether a rule ends in two sets of nonterminals: `(A -> a, {B}, ∅)`.
fn has_contexts(code: &str, rule: &RuleLine) -> bool {
    let without_set = |side| {
        let side = str::trim_end_matches(side, [' ', ',', ';']);
        let Some(inside) = side.strip_suffix('}') else {
            return side.strip_suffix(['∅', 'Ø']);
        };
        let (before, members) = inside.rsplit_once('{')?;
        members
            .split([',', ' '])
            .all(|it| it.is_empty() || is_short(it))
            .then_some(before)
    };
    let side = bracketed(code, rule).unwrap_or(&rule.bare);
    without_set(side)
        .and_then(without_set)
        .is_some_and(|rest| !rest.trim().is_empty())
}

/// A left side such as `CB` or `aB`, which no rule uses as one name.
fn has_several_symbols(
    code: &str,
    rule: &RuleLine,
    words: &FxHashSet<&str>,
    capitals: &FxHashSet<char>,
) -> bool {
    let left = &code[rule.head.clone()];
    let is_symbol = |it: char| it.is_lowercase() || it == ' ' || capitals.contains(&it);
    let is_a_word = left.len() > 2
        && left.chars().skip(1).all(char::is_lowercase)
        && !left.starts_with(char::is_lowercase);
    (2..=MAX_LEFT_LETTERS).contains(&left.chars().count())
        && left.contains(char::is_uppercase)
        && left.chars().all(is_symbol)
        && !is_a_word
        && !words.contains(left)
}

pub(super) fn other_kind(code: &str) -> Option<Diagnostic> {
    let rules = rule_lines(code);
    let offer_at = |place: Span, kind: Kind, example: &str| {
        let (noun, kind) = (kind.noun(), kind.name());
        let message = format!("this looks like {noun}, but is not read as one");
        let mut doubt = Diagnostic::new(Severity::Warning, Code::OtherKind, place, message);
        doubt.doubt = Some(Doubt::Open);
        doubt
            .help(format!(
                "say `%kind {kind}`, and write it as `{example}`; or else say `%kind context-free`"
            ))
            .remedy_by_directive(&format!("read {noun}"), &format!("%kind {kind}"))
            .remedy_by_directive("confirm that it is context-free", "%kind context-free");
        doubt
    };
    let offer =
        |rule: &RuleLine, kind, example| offer_at(rule.head.start..rule.side.end, kind, example);
    if let Some(line) = code_lines(code).find(|line| is_move(code, line.clone())) {
        return Some(offer_at(line, Kind::Pushdown, "p, a, Z -> q, A Z"));
    }
    if let Some(rule) = rules.iter().find(|it| is_matrix(code, it)) {
        return Some(offer(rule, Kind::Matrix, "m1: (A -> a, B -> b)"));
    }
    if let Some(rule) = rules
        .iter()
        .find(|it| has_contexts(code, it) && !code[it.head.clone()].contains(':'))
    {
        return Some(offer(rule, Kind::RandomContext, "A -> a {B} {}"));
    }
    let is_context = |conjunct: &str| {
        let words: Vec<&str> = conjunct.split_whitespace().collect();
        conjunct.trim_start().starts_with(CONTEXT_SIGNS)
            || matches!(words[..], ["<" | "<=" | ">" | ">=", name] if is_short(name))
    };
    let begins_conjunct = |rule: &&RuleLine| rule.bare.split('&').skip(1).any(is_context);
    if let Some(rule) = rules.iter().find(begins_conjunct) {
        return Some(offer(rule, Kind::Contexts, "B -> b & ◁ A"));
    }
    if !is_short(&code[rules.first()?.head.clone()]) {
        return None;
    }
    let sides = || rules.iter().map(|rule| rule.bare.as_str());
    let is_spaced = sides().any(|side| side.split('|').any(|it| it.trim().contains(' ')));
    let words = sides().flat_map(|side| side.split(|it: char| !it.is_alphanumeric()));
    // Where symbols are joined, a word may be two of them: `S -> AB`, `AB -> BA`.
    let words: FxHashSet<&str> = words
        .filter(|word| {
            is_spaced || !word.contains(char::is_lowercase) && word.len() > MAX_LEFT_LETTERS
        })
        .collect();
    let capitals: FxHashSet<char> = sides()
        .flat_map(str::chars)
        .filter(|it| it.is_uppercase())
        .collect();
    let rule = rules
        .iter()
        .find(|it| has_several_symbols(code, it, &words, &capitals))?;
    Some(offer(rule, Kind::Unrestricted, "a B -> a b"))
}
