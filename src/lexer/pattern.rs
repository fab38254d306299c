//! The pattern of a token.
//!
//! It is a regular expression with two kinds of marks, which pass through the compiler as capture
//! groups: one where a lazy loop begins, and one for each call of another rule.

use super::{CharSet, TokenRule};
use regex_syntax::hir::{Capture, Class, Hir, HirKind, Look, Repetition};
use std::ops::Range;

/// The number of the group that marks a lazy loop. Those after it are calls.
pub(super) const LAZY_GROUP: u32 = 1;
const FIRST_CALL_GROUP: u32 = 2;

/// A pattern is printed with the rules that it calls in place, up to this depth and size.
const MAX_INLINED_DEPTH: usize = 200;
const MAX_INLINED_PARTS: usize = 100_000;

#[derive(Debug)]
pub(crate) struct SyntaxError {
    pub why: String,
    /// The bytes of the pattern that are at fault.
    pub span: Range<usize>,
}

impl From<regex_syntax::Error> for SyntaxError {
    fn from(error: regex_syntax::Error) -> Self {
        let (why, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            other => (other.to_string(), None),
        };
        SyntaxError {
            why,
            span: span.map_or(0..0, |span| span.start.offset..span.end.offset),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    hir: Hir,
    /// The rule that each call group stands for.
    calls: Vec<usize>,
    /// The regular expression that it was read from, if it was.
    written: Option<String>,
}

fn group(index: u32, inside: Hir) -> Hir {
    Hir::capture(Capture {
        index,
        name: None,
        sub: Box::new(inside),
    })
}

/// The expression, with `change` applied to each of its direct parts.
fn with_parts(hir: &Hir, change: &mut dyn FnMut(&Hir) -> Option<Hir>) -> Option<Hir> {
    Some(match hir.kind() {
        HirKind::Capture(capture) => change(&capture.sub)?,
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(change(&repetition.sub)?))
        }
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(change).collect::<Option<_>>()?),
        HirKind::Alternation(parts) => {
            Hir::alternation(parts.iter().map(change).collect::<Option<_>>()?)
        }
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_) => hir.clone(),
    })
}

/// A user's expression without its own groups, and with its lazy loops marked. The parser bounds
/// its depth.
fn marked(hir: &Hir) -> Option<Hir> {
    match hir.kind() {
        HirKind::Repetition(it) => Some(Pattern::repeat(
            marked(&it.sub)?,
            it.min,
            it.max,
            !it.greedy,
        )),
        HirKind::Look(look) if *look != Look::End => None,
        _ => with_parts(hir, &mut marked),
    }
}

/// What an expression matches, other than ε. ANTLR allows a token that matches ε, and `%token` does
/// not.
fn without_empty(hir: &Hir) -> Hir {
    if hir.properties().minimum_len() != Some(0) {
        return hir.clone();
    }
    match hir.kind() {
        HirKind::Capture(capture) => without_empty(&capture.sub),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(without_empty).collect()),
        HirKind::Concat(parts) => {
            // One part is the first to read something.
            let from = |first: usize| {
                Hir::concat([&[without_empty(&parts[first])], &parts[first + 1..]].concat())
            };
            Hir::alternation((0..parts.len()).map(from).collect())
        }
        HirKind::Repetition(it) => Hir::repetition(Repetition {
            min: 1,
            ..it.with(without_empty(&it.sub))
        }),
        HirKind::Empty | HirKind::Look(_) | HirKind::Literal(_) | HirKind::Class(_) => Hir::fail(),
    }
}

/// The library prints `(x+)?` as `x+?`, which is a lazy loop. A group keeps the two signs apart.
fn printable(hir: &Hir) -> Option<Hir> {
    match hir.kind() {
        HirKind::Repetition(it) if matches!(it.sub.kind(), HirKind::Repetition(_)) => {
            Some(Hir::repetition(it.with(group(1, printable(&it.sub)?))))
        }
        _ => with_parts(hir, &mut printable),
    }
}

impl Pattern {
    /// `hir` has its loops from [`repeat`](Self::repeat), and its calls from [`call`](Self::call).
    pub fn new(hir: Hir, calls: Vec<usize>) -> Self {
        Pattern {
            hir,
            calls,
            written: None,
        }
    }

    pub fn text(text: &str) -> Self {
        Pattern::new(Hir::literal(text.as_bytes()), Vec::new())
    }

    pub fn parse(regex: &str) -> Result<Self, SyntaxError> {
        let hir = marked(&regex_syntax::parse(regex)?).ok_or_else(|| SyntaxError {
            why: "a token cannot look at what stands around it, as `^` and `\\b` do".to_owned(),
            span: 0..regex.len(),
        })?;
        Ok(Pattern {
            written: Some(regex.to_owned()),
            ..Pattern::new(hir, Vec::new())
        })
    }

    /// The matches of an expression without calls that begin with this byte.
    pub fn beginning_with(hir: &Hir, byte: u8) -> Hir {
        let narrowed = |part: &Hir| Pattern::beginning_with(part, byte);
        let possible = |parts: Vec<Hir>| {
            Hir::alternation(
                parts
                    .into_iter()
                    .filter(|it| it.properties().minimum_len().is_some())
                    .collect(),
            )
        };
        let has_byte = |class: &Class| match class {
            Class::Unicode(class) => class
                .iter()
                .any(|it| (it.start()..=it.end()).contains(&char::from(byte))),
            Class::Bytes(class) => class
                .iter()
                .any(|it| (it.start()..=it.end()).contains(&byte)),
        };
        match hir.kind() {
            HirKind::Literal(text) if text.0.first() == Some(&byte) => hir.clone(),
            HirKind::Class(class) if has_byte(class) => Hir::literal([byte]),
            HirKind::Capture(capture) => narrowed(&capture.sub),
            HirKind::Alternation(parts) => possible(parts.iter().map(narrowed).collect()),
            HirKind::Concat(parts) => {
                // The byte may be the first of any part that has only parts before it that can vanish.
                let vanishing = parts
                    .iter()
                    .take_while(|it| it.properties().minimum_len() == Some(0))
                    .count();
                let from = |first: usize| {
                    Hir::concat([&[narrowed(&parts[first])], &parts[first + 1..]].concat())
                };
                possible((0..parts.len().min(vanishing + 1)).map(from).collect())
            }
            HirKind::Repetition(it) => {
                let rest = Repetition {
                    min: it.min.saturating_sub(1),
                    max: it.max.map(|max| max.saturating_sub(1)),
                    ..it.clone()
                };
                Hir::concat(vec![narrowed(&it.sub), Hir::repetition(rest)])
            }
            HirKind::Empty | HirKind::Look(_) | HirKind::Literal(_) | HirKind::Class(_) => {
                Hir::fail()
            }
        }
    }

    pub fn class(set: &CharSet) -> Hir {
        Hir::class(Class::Unicode(set.0.clone()))
    }

    pub fn repeat(inner: Hir, min: u32, max: Option<u32>, is_lazy: bool) -> Hir {
        let repeated = |sub: Hir| {
            Hir::repetition(Repetition {
                min,
                max,
                greedy: !is_lazy,
                sub: Box::new(sub),
            })
        };
        // The mark stands where the loop first has a choice.
        let mark = || group(LAZY_GROUP, Hir::empty());
        match (is_lazy, min) {
            (false, _) => repeated(inner),
            (true, 0) => Hir::concat(vec![mark(), repeated(inner)]),
            (true, _) => repeated(Hir::concat(vec![inner, mark()])),
        }
    }

    /// A call of another rule, which is noted in `calls`.
    pub fn call(rule: usize, calls: &mut Vec<usize>) -> Hir {
        let place = calls
            .iter()
            .position(|&known| known == rule)
            .unwrap_or_else(|| {
                calls.push(rule);
                calls.len() - 1
            });
        // The byte is never read. Around nothing, the compiler would drop a loop.
        group(FIRST_CALL_GROUP + place as u32, Hir::literal([0]))
    }

    pub(super) fn hir(&self) -> &Hir {
        &self.hir
    }

    /// The rule that a group calls, if it is a call.
    pub(super) fn callee(&self, group: u32) -> Option<usize> {
        self.calls
            .get(group.checked_sub(FIRST_CALL_GROUP)? as usize)
            .copied()
    }

    /// Whether a pattern without calls matches ε.
    pub fn matches_empty(&self) -> bool {
        self.hir.properties().minimum_len() == Some(0)
    }

    /// The pattern as it can stand between two slashes. `None` if it is recursive, or would be too
    /// large.
    pub fn to_regex(&self, rules: &[TokenRule]) -> Option<String> {
        if let Some(written) = &self.written {
            return Some(written.clone());
        }
        let whole = printable(&without_empty(
            &self.whole(rules).filter(|it| it.properties().is_utf8())?,
        ))?;
        let escaped = |letter: char| match letter {
            '/' => "\\/".to_owned(),
            _ if letter.is_ascii_graphic() || letter == ' ' => letter.to_string(),
            '\n' | '\r' | '\t' => letter.escape_default().to_string(),
            _ => letter.escape_unicode().to_string(),
        };
        Some(whole.to_string().chars().map(escaped).collect())
    }

    /// The expression with the rules that it calls in place. `None` as for
    /// [`to_regex`](Self::to_regex).
    pub fn whole(&self, rules: &[TokenRule]) -> Option<Hir> {
        let mut parts_left = MAX_INLINED_PARTS;
        self.inlined(&self.hir, rules, 0, &mut parts_left)
    }

    fn inlined(
        &self,
        hir: &Hir,
        rules: &[TokenRule],
        depth: usize,
        parts_left: &mut usize,
    ) -> Option<Hir> {
        *parts_left = parts_left.checked_sub(1)?;
        if depth > MAX_INLINED_DEPTH {
            return None;
        }
        if let HirKind::Capture(capture) = hir.kind()
            && let Some(callee) = self.callee(capture.index)
        {
            let callee = &rules[callee].pattern;
            return callee.inlined(&callee.hir, rules, depth + 1, parts_left);
        }
        with_parts(hir, &mut |part| {
            self.inlined(part, rules, depth + 1, parts_left)
        })
    }
}
