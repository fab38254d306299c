//! Cuts words into symbols.

mod guesses;

use super::directives::Settings;
use super::outline::Outline;
use super::piece::name_of;

use super::style::{Heads, Style, choose, is_short};
use super::words::{Alternative, ConjunctText, Form, Part};
use crate::grammar::Symbol;
use crate::grammar::spelling::{first_character, is_empty_word, is_one_character, is_word_letter};
use crate::notation::Code;
use crate::notation::draft::Draft;
use crate::notation::{Role, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Symbols<'a> {
    outline: &'a Outline,
    heads: Heads<'a>,
    style: Style,
    declared: FxHashSet<&'a str>,
    /// The terminals that are written without quotes, and where each first stands.
    bare_terminals: FxHashMap<String, Span>,
    /// The first word whose reading hangs on the style.
    witness: Option<(String, Span)>,
}

fn is_empty(settings: &Settings, heads: &Heads, word: &str) -> bool {
    (is_empty_word(word) && !heads.bare.contains(word))
        || settings.empty.iter().any(|empty| empty == word)
}

impl<'a> Symbols<'a> {
    pub fn new(outline: &'a Outline, sides: &[Vec<Alternative>], draft: &mut Draft) -> Self {
        let settings = &outline.settings;
        let mut heads = Heads::new(&outline.rules, settings.token_names());
        // With a lexer, a capital is no sign of a nonterminal, and every word is whole.
        heads.all_short &= !settings.has_lexer();
        // Number the nonterminals in the order of their rules.
        for rule in &outline.rules {
            draft.head(&rule.head.name, rule.head.span.clone());
        }
        let style = match settings.letters {
            Some(true) => Style::Letters { sure: true },
            Some(false) => Style::Words { sure: true },
            None => choose(&heads, sides, |word| is_empty(settings, &heads, word)),
        };
        let declared = settings.terminals.iter().map(String::as_str).collect();
        Symbols {
            outline,
            heads,
            style,
            declared,
            bare_terminals: FxHashMap::default(),
            witness: None,
        }
    }

    pub fn rule_count(&self, head: &str) -> usize {
        self.heads.rule_counts.get(head).copied().unwrap_or(0)
    }

    pub fn cut(&mut self, conjunct: &ConjunctText, draft: &mut Draft) -> Vec<Symbol> {
        let is_only_part = conjunct.parts.len() == 1;

        let mut body = Vec::with_capacity(conjunct.parts.len());
        for part in &conjunct.parts {
            if let Form::Bare(word) = part.form
                && self.is_empty(word)
            {
                self.empty(word, part.span.clone(), is_only_part, draft);
            } else {
                self.add_part(part, &mut body, draft);
            }
        }
        body
    }

    /// The symbols of one part of an expression.
    pub fn cut_part(&mut self, part: &Part, draft: &mut Draft) -> Vec<Symbol> {
        let mut body = Vec::new();
        match part.form {
            Form::Bare(word) if self.is_empty(word) => {
                draft.paint(part.span.clone(), Role::Operator)
            }
            _ => self.add_part(part, &mut body, draft),
        }
        body
    }

    fn is_empty(&self, word: &str) -> bool {
        is_empty(&self.outline.settings, &self.heads, &name_of(word))
    }

    fn add_part(
        &mut self,
        Part { form, span, .. }: &Part,

        body: &mut Vec<Symbol>,
        draft: &mut Draft,
    ) {
        let letters = matches!(self.style, Style::Letters { .. });
        match form {
            Form::Quoted(text) if text.is_empty() => draft.paint(span.clone(), Role::Operator),
            Form::Quoted(text) if letters || draft.vocabulary.reads_characters => {
                body.extend(draft.letters(text, span.clone()))
            }
            Form::Quoted(text) => body.push(draft.literal(text, span.clone())),
            Form::Bracketed(name) => body.push(self.bracketed(name, span, draft)),
            Form::Bare(word) => {
                if letters {
                    self.cut_letters(word, span.start, body, draft);
                } else {
                    self.cut_word(word, span.start, body, draft);
                }
            }
        }
    }

    fn bracketed(&self, name: &str, span: &Span, draft: &mut Draft) -> Symbol {
        let is_token = draft.vocabulary.token_names.contains(name);
        if self.heads.bare.contains(name) && !self.heads.bracketed.contains(name) && !is_token {
            draft
                .warn(
                    Code::AmbiguousSign,
                    span.clone(),
                    format!("`<{name}>` is read as the nonterminal `{name}`"),
                )
                .help("if the brackets are terminals, quote them")
                .remedy(
                    "make the brackets terminals",
                    span.clone(),
                    format!("'<' {name} '>'"),
                );
        }
        named(name, span.clone(), draft)
    }

    fn empty(&self, word: &str, span: Span, alone: bool, draft: &mut Draft) {
        draft.paint(span.clone(), Role::Operator);
        if !alone {
            let warning = draft.warn(
                Code::EmptyString,
                span.clone(),
                format!("`{word}` is read as the empty string, so it adds nothing here"),
            );
            warning
                .help("alternatives are parted by `|`; quote it if it is a terminal")
                .remedy("make it a terminal", span, format!("'{word}'"));
        }
    }

    fn bare_terminal(&mut self, text: &str, at: usize, draft: &mut Draft) -> Vec<Symbol> {
        let name = name_of(text);
        let span = at..at + text.len();
        if !self.bare_terminals.contains_key(&*name) {
            self.bare_terminals.insert(name.to_string(), span.clone());
        }
        if draft.vocabulary.reads_characters {
            draft.letters(&name, span)
        } else {
            vec![draft.literal(&name, span)]
        }
    }

    fn is_undefined_capital(&self, name: &str) -> bool {
        self.heads.all_short && is_short(name) && !self.declared.contains(name)
    }

    fn cut_letters(&mut self, word: &str, start: usize, body: &mut Vec<Symbol>, draft: &mut Draft) {
        if self.witness.is_none() && !is_one_character(word) && word.chars().all(char::is_lowercase)
        {
            self.witness = Some((word.to_owned(), start..start + word.len()));
        }
        let mut at = 0;
        while at < word.len() {
            let rest = &word[at..];
            let head = self.heads.at_start(rest, false);
            let character = first_character(rest);
            let mut length = head.unwrap_or(character.len());
            if head.is_none() && is_empty_word(&name_of(character)) {
                self.empty(character, start + at..start + at + length, false, draft);
            } else if head.is_some() || self.is_undefined_capital(&name_of(character)) {
                length = rest.len() - rest[length..].trim_start_matches(['\'', '’', '′']).len();
                body.push(named(
                    &name_of(&rest[..length]),
                    start + at..start + at + length,
                    draft,
                ));
            } else {
                body.extend(self.bare_terminal(character, start + at, draft));
            }
            at += length;
        }
    }

    fn cut_word(&mut self, word: &str, start: usize, body: &mut Vec<Symbol>, draft: &mut Draft) {
        let name = name_of(word);
        let span = start..start + word.len();
        if self.heads.bare.contains(&*name) || self.is_undefined_capital(&name) {
            return body.push(named(&name, span, draft));
        }
        let mut pieces = Vec::new();
        let mut at = 0;
        while at < word.len() && !self.declared.contains(&*name) {
            let rest = &word[at..];
            let head = self.heads.at_start(rest, true);
            let length = head.unwrap_or_else(|| piece_length(rest));
            pieces.push((at..at + length, head.is_some()));
            at += length;
        }
        if !pieces.iter().any(|(_, head)| *head) {
            if self.witness.is_none() && !is_one_character(word) {
                self.witness = Some((word.to_owned(), span));
            }
            return body.extend(self.bare_terminal(word, start, draft));
        }

        for (piece, head) in pieces {
            let text = &word[piece.clone()];
            let span = start + piece.start..start + piece.end;
            if head {
                body.push(named(&name_of(text), span, draft));
            } else {
                body.extend(self.bare_terminal(text, span.start, draft));
            }
        }
    }
}

/// The token of this name, or else the nonterminal.
fn named(name: &str, span: Span, draft: &mut Draft) -> Symbol {
    if draft.vocabulary.token_names.contains(name) {
        draft.token(name, span)
    } else {
        draft.nonterminal(name, span).into()
    }
}

/// A word, a bracket or separator, or a run of other punctuation such as `<=`.
fn piece_length(text: &str) -> usize {
    let separates = |letter: char| "()[]{},;".contains(letter);
    let end = match text.chars().next() {
        Some(first) if is_word_letter(first) => text.find(|letter| !is_word_letter(letter)),
        Some(first) if separates(first) => Some(1),
        _ => text.find(|letter| is_word_letter(letter) || separates(letter)),
    };
    end.unwrap_or(text.len())
}
