//! Gives a nonterminal or a token another name, in every notation.
//!
//! The index says where the name stands. Whether the new name is one that the notation reads as
//! meant, only its reader knows. So the edited text is read again, and [`is_faithful`] compares.

use super::{Reading, Span};
use crate::grammar::{Grammar, Symbol};

/// Why a symbol cannot have a name, as far as that can be said without reading again.
pub(crate) fn objection(reading: &Reading, old: &str, new: &str) -> Option<String> {
    let is_terminal = reading
        .grammar
        .as_ref()
        .is_some_and(|it| it.terminal(new).is_some() && it.lexer().is_none());
    if new == old {
        Some(format!("`{old}` has that name already."))
    } else if is_terminal || !reading.source.occurrences.of(new).is_empty() {
        Some(format!(
            "The grammar has a `{new}` already, so nothing was renamed."
        ))
    } else {
        None
    }
}

/// Where the name stands within the text of one occurrence, which may have brackets around it.
fn name_within(written: &str, name: &str) -> Option<Span> {
    // A token may be written as its literal, which stays as it is.
    if written.starts_with(['\'', '"']) {
        return None;
    }
    // In ABNF the case of a name does not matter.
    let start = written
        .to_ascii_lowercase()
        .find(&name.to_ascii_lowercase())?;
    Some(start..start + name.len())
}

/// The text of one file of the grammar with the new name, and how often it now has that.
pub(crate) fn renamed(
    reading: &Reading,
    file: Option<&str>,
    text: &str,
    old: &str,
    new: &str,
) -> (String, usize) {
    let sites = reading
        .source
        .occurrences
        .of(old)
        .iter()
        .map(|each| reading.source.site(&each.span));
    let mut changed = String::with_capacity(text.len());
    let mut copied = 0;
    let mut count = 0;
    for site in sites.filter(|site| site.file == file) {
        let found = text
            .get(site.span.clone())
            .and_then(|written| name_within(written, old));
        let Some(name) = found.filter(|name| site.span.start + name.start >= copied) else {
            continue;
        };
        changed += &text[copied..site.span.start + name.start];
        changed += new;
        copied = site.span.start + name.end;
        count += 1;
    }
    (changed + &text[copied..], count)
}

/// Whether the second reading is the first, but for the name of one symbol.
pub(crate) fn is_faithful(before: &Reading, after: &Reading, old: &str, new: &str) -> bool {
    let count = |reading: &Reading, name| reading.source.occurrences.of(name).len();
    let is_moved = count(after, old) == 0 && count(after, new) == count(before, old);
    match (&before.grammar, &after.grammar) {
        (Some(one), Some(other)) => is_moved && have_same_shape(one, other),
        (Some(_), None) => false,
        // A text with errors may be renamed in, so long as it gets no more of them.
        (None, _) => is_moved && after.diagnostics.len() <= before.diagnostics.len(),
    }
}

/// Symbols are numbered as they are met, so a new name changes no number.
fn have_same_shape(one: &Grammar, other: &Grammar) -> bool {
    let level_of = |grammar: &Grammar, symbol: Symbol| {
        let name = grammar.name(symbol);
        grammar
            .written()
            .levels
            .iter()
            .position(|level| level.names.iter().any(|it| it == name))
    };
    one.rules() == other.rules()
        && one.start() == other.start()
        && one.terminals().len() == other.terminals().len()
        && one
            .terminals()
            .all(|it| level_of(one, it.into()) == level_of(other, it.into()))
}
