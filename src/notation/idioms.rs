//! What EBNF and BNF typed by hand have in common: the W3C's classes, ranges, and rules whose
//! terminals are characters.

use super::diagnostic::{excerpt, listing};
use super::draft::Draft;
use super::expression::{Definition, Expr, Form};
use super::keywords::whole_texts;
use super::scanner::Scanner;
use super::{Code, Span, lower};
use crate::grammar::spelling::{characters, is_empty_word, is_word_letter, normalize};
use crate::lexer::{CharSet, DEFAULT_SKIP, Fate, Pattern, TokenRule};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Longer ones come first.
pub(super) const RANGE_SIGNS: [&str; 3] = ["...", "..", "…"];

/// No name can start so, and so it marks what is described in words.
const PROSE_MARK: char = '?';

/// What a grammar names or describes, and never defines. It becomes a nonterminal without rules.
pub(super) fn described(prose: &str) -> Form {
    Form::Name(format!("{PROSE_MARK}{prose}"))
}

/// Reads `#x20`.
pub(super) fn code_point(scanner: &mut Scanner) -> Option<u32> {
    let mut ahead = scanner.clone();
    ahead.expect("#x")?;
    let code = u32::from_str_radix(ahead.take_while(|digit| digit.is_ascii_hexdigit()), 16).ok()?;
    scanner.at = ahead.at;
    Some(code)
}

/// Whether a text starts with `"\"`, and that is not the start of `"\""`.
pub(super) fn is_lone_backslash(text: &str) -> bool {
    matches!(text.as_bytes(), [open, b'\\', close, rest @ ..] if open == close && rest.first() != Some(close))
}

/// Whether a text starts with a remark such as `[ WFC: No < in Values ]`.
pub(super) fn is_constraint(text: &str) -> bool {
    let inside = text.trim_start_matches(['[', ' ']);
    let starts = |word: &str| {
        inside
            .get(..word.len())
            .is_some_and(|it| it.eq_ignore_ascii_case(word))
    };
    starts("wfc:") || starts("vc:")
}

/// Whether what stands between square brackets is symbols, and not the members of a class.
pub(super) fn is_optional_part(inside: &str, is_head: impl Fn(&str) -> bool) -> bool {
    if inside.starts_with('^') || inside.contains("#x") {
        return false;
    }
    let trimmed = inside.trim();
    let is_padded = inside.starts_with(' ') && inside.ends_with(' ') && !trimmed.is_empty();
    let encloses = |[open, close]: [char; 2]| {
        trimmed.len() > 2 && trimmed.starts_with(open) && trimmed.ends_with(close)
    };
    let is_enclosed = [['"', '"'], ['\'', '\''], ['<', '>']]
        .into_iter()
        .any(encloses);
    let mut words = inside.split(|letter| !is_word_letter(letter) && letter != '-');
    // A long word is a name, even one that has no rule. `[abcdef]` and `[aeiou]` are in order.
    let is_word = trimmed.len() > 3
        && trimmed
            .chars()
            .all(|it| it.is_ascii_uppercase() || it == '_')
        && !trimmed.chars().is_sorted();
    is_padded
        || is_enclosed
        || is_word
        || is_head(trimmed)
        || words.any(|word| word.len() > 1 && is_head(word))
}

/// The class whose members stand between two square brackets. A backslash escapes nothing.
pub(super) fn class(inside: &str, span: Span, draft: &mut Draft) -> Form {
    let mut scanner = Scanner::new(inside, 0..inside.len());
    let is_negated = inside.len() > 1 && scanner.eat("^");
    let next =
        |scanner: &mut Scanner| code_point(scanner).or_else(|| scanner.bump().map(u32::from));
    let mut set = CharSet::empty();
    while let Some(low) = next(&mut scanner) {
        // A dash at the end stands for itself.
        let is_range = scanner.rest().len() > 1 && scanner.eat("-");
        let high = if is_range {
            next(&mut scanner).unwrap_or(low)
        } else {
            low
        };
        if high < low {
            let message = format!("a range in `[{}]` runs backwards", excerpt(inside));
            draft
                .error(Code::BadClass, span.clone(), message)
                .help("write the earlier character first, or put the dash last");
        }
        set = set.union(&CharSet::of_codes(low, high));
    }
    if [r"\n", r"\t", r"\d", r"\s", r"\w"]
        .iter()
        .any(|it| inside.contains(it))
    {
        let message = "a backslash escapes nothing here, and is a member of the class";
        draft
            .warn(Code::AmbiguousSign, span, message)
            .help("write #xA for a line feed, #x9 for a tab, and 0-9 for the digits");
    }
    Form::of_set(if is_negated { set.complement() } else { set })
}

/// `one - other`. Between two characters it would exclude nothing, and so is a range.
pub(super) fn difference(one: Expr, other: Expr, draft: &mut Draft) -> Expr {
    match one.letter().zip(other.letter()) {
        Some((low, high)) if low < high => {
            let span = one.span.start..other.span.end;
            let message = format!("this is read as the range from `{low}` to `{high}`");
            draft
                .warn(Code::AmbiguousSign, span.clone(), message)
                .help(
                    "`-` means \"except\", which would exclude nothing here; write `…` to confirm",
                )
                .remedy("write it as a range", one.span.end..other.span.start, " … ");
            Form::of_set(CharSet::range(low, high)).at(span)
        }
        _ => one.except(other),
    }
}

/// Warns that the `+` or `*` at `span`, which stands between two names, may be meant as a terminal.
pub(super) fn warn_of_infix(sign: char, span: Span, draft: &mut Draft) {
    draft
        .warn(
            Code::AmbiguousSign,
            span.clone(),
            format!("`{sign}` is read as repetition"),
        )
        .help(format!(
            "quote it if it is a terminal, or write `a{sign} b` to confirm"
        ))
        .remedy("make it a terminal", span, format!(" '{sign}' "));
}

/// Says that some names or signs were read as terminals.
pub(super) fn report(found: &[(String, Span)], what: &str, help: &str, draft: &mut Draft) {
    let mut seen = FxHashSet::default();
    let names = found.iter().map(|(name, _)| name);
    let names: Vec<&String> = names.filter(|name| seen.insert(*name)).collect();
    if let Some((_, span)) = found.first() {
        let message = format!("{what}: {}", listing(&names));
        draft
            .note(Code::UnquotedSign, span.clone(), message)
            .help(help);
    }
}

/// Quoted text that seems to stand for something which was left out.
fn warn_of_placeholders(definitions: &[Definition], draft: &mut Draft) {
    let mut seen = FxHashSet::default();
    for part in definitions.iter().flat_map(|it| it.body.all()) {
        let is_letter = |part: &Expr| part.letter().is_some_and(char::is_alphanumeric);
        for (place, inner) in part.alternatives().iter().enumerate() {
            let Form::Text(text) = &inner.form else {
                continue;
            };
            let is_range = RANGE_SIGNS.contains(&text.as_str())
                && part.alternatives().get(place + 1).is_some_and(is_letter);
            if (is_range || text.starts_with("!! ")) && seen.insert(text) {
                let message = format!("\"{}\" is read as its characters", excerpt(text));
                draft
                    .warn(Code::Placeholder, inner.span.clone(), message)
                    .help("if it stands for something that was left out, write that out");
            }
        }
    }
}

/// The texts that are tokens, in a grammar that has words and no classes. A word that is joined to a
/// name, as in `ab<s>`, shows that the author thinks in letters.
fn tokens(definitions: &[Definition]) -> Option<BTreeSet<String>> {
    let parts = || definitions.iter().flat_map(|it| it.body.all());
    let is_joined = |pair: &[Expr]| {
        let is_word = |part: &Expr| matches!(&part.form, Form::Text(text) if text.len() == part.span.len() && text.chars().all(char::is_alphanumeric));
        pair[0].span.end == pair[1].span.start
            && pair.iter().any(is_word)
            && pair.iter().any(|it| matches!(it.form, Form::Name(_)))
    };
    if parts().any(|part| {
        matches!(part.form, Form::Class(_) | Form::All(_)) || part.parts().windows(2).any(is_joined)
    }) {
        return None;
    }
    let text = |part: &Expr| {
        if let Form::Text(text) = &part.form {
            Some(normalize(text).into_owned())
        } else {
            None
        }
    };
    whole_texts(
        parts()
            .filter_map(text)
            .filter(|text| !text.is_empty())
            .collect(),
    )
}

/// Adds rules in which quoted text stands for itself, as does a name that heads no rule.
pub(super) fn add_over_letters(mut definitions: Vec<Definition>, draft: &mut Draft) {
    warn_of_placeholders(&definitions, draft);
    draft.vocabulary.reads_characters = definitions.iter().any(|it| it.body.has_class());
    let heads = lower::heads(&definitions, draft);
    let names: FxHashSet<String> = definitions.iter().map(|it| it.name.clone()).collect();
    let mut spelled = Vec::new();
    for definition in &mut definitions {
        definition.body.resolve(&mut |part| match &part.form {
            Form::Name(name) if names.contains(name) => None,
            Form::Name(name) if is_empty_word(name) => Some(Form::Sequence(Vec::new())),
            Form::Name(name) => Some(match name.strip_prefix(PROSE_MARK) {
                Some(prose) => Form::Name(prose.to_owned()),
                None => {
                    spelled.push((name.clone(), part.span.clone()));
                    Form::Text(name.replace(' ', ""))
                }
            }),
            _ => None,
        });
    }
    // A quoted text may be two letters, as in `"ab"`. A bare word is surely meant as a word.
    let has_word = spelled.iter().any(|(name, _)| name.chars().count() > 1)
        || definitions.iter().any(has_keyword);
    let tokens = has_word.then(|| tokens(&definitions)).flatten();
    draft.vocabulary.has_lexer = tokens.is_some();
    for (definition, head) in definitions.iter_mut().zip(heads) {
        if let Some(tokens) = &tokens {
            definition
                .body
                .resolve(&mut |part| as_tokens(part, tokens, draft));
        }
        lower::rules(head, &definition.body, draft);
    }
    if tokens.is_some() {
        let mut rules = draft.literal_rules();
        rules.extend(Pattern::parse(DEFAULT_SKIP).map(|it| TokenRule::new("", it, Fate::Skip)));
        draft.builder.written.has_nominal_tokens = true;
        draft.set_lexer(rules, 0..0);
    }
    let what = "names that head no rule stand for their own text";
    report(
        &spelled,
        what,
        "give them rules, or quote them to confirm",
        draft,
    );
}

/// Whether a rule has a text such as `while`. In `"abab"` no letter is new, and it is no word.
fn has_keyword(definition: &Definition) -> bool {
    let is_keyword = |text: &str| {
        text.chars().all(char::is_alphabetic) && text.chars().collect::<BTreeSet<char>>().len() > 3
    };
    definition
        .body
        .all()
        .any(|part| matches!(&part.form, Form::Text(text) if is_keyword(text)))
}

fn as_tokens(part: &Expr, tokens: &BTreeSet<String>, draft: &mut Draft) -> Option<Form> {
    let Form::Text(text) = &part.form else {
        return None;
    };
    let text = normalize(text);
    let pieces: Vec<&str> = if tokens.contains(&*text) {
        vec![&text]
    } else {
        characters(&text).map(|it| it.1).collect()
    };
    Some(Form::Symbols(
        pieces
            .into_iter()
            .map(|piece| draft.literal(piece, part.span.clone()))
            .collect(),
    ))
}
