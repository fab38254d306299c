//! Turns one EBNF right side into plain rules, with a helper nonterminal for each group and
//! repetition.

use super::tokens::{Lexeme, Token};
use crate::grammar::spelling::is_empty_word;
use crate::grammar::{Conjunct, Nonterminal, Rule, Symbol};
use crate::notation::Code;
use crate::notation::Span;
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use rustc_hash::{FxHashMap, FxHashSet};

/// The parser recurses once for each bracket, so this also bounds its stack.
const MAX_NESTING: usize = 200;
const MAX_REPEATED_SYMBOLS: usize = 10_000;

/// A helper is not named after a longer name, or nested helpers would get ever longer ones.
const MAX_STEM: usize = 60;

type Body = Vec<Symbol>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Group,
    Optional,
    Star,
    Plus,
}

/// What the rules of one file share.
#[derive(Default)]
pub(super) struct Context<'a> {
    pub text: &'a str,
    pub heads: FxHashSet<&'a str>,
    /// Quoted texts that were warned about.
    pub placeholders: FxHashSet<&'a str>,
    pub has_quotes: bool,
    pub commas: bool,
    /// Bare names and signs that were read as terminals.
    pub spelled: Vec<(String, Span)>,
    pub signs: Vec<(String, Span)>,
    pub helpers: FxHashMap<(Helper, Vec<Body>), Nonterminal>,
}

pub(super) struct Parser<'a, 'b> {
    rest: &'a [Lexeme],
    head: Nonterminal,
    /// The last token that was taken.
    last: Span,
    depth: usize,
    context: &'b mut Context<'a>,
    draft: &'b mut Draft,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(
        side: &'a [Lexeme],
        head: Nonterminal,
        arrow: Span,
        context: &'b mut Context<'a>,
        draft: &'b mut Draft,
    ) -> Self {
        Parser {
            rest: side,
            head,
            last: arrow,
            depth: 0,
            context,
            draft,
        }
    }

    pub fn rule(mut self) {
        // A right side that is one class needs no helper.
        if let [
            Lexeme {
                token: Token::Class(_),
                span,
                ..
            },
        ] = self.rest
        {
            return self
                .primary()
                .into_iter()
                .for_each(|body| self.draft.plain_rule(self.head, body, span.clone()));
        }
        for (body, span) in self.alternatives() {
            self.draft.plain_rule(self.head, body, span);
        }
    }

    fn peek(&self) -> Option<&'a Token> {
        self.rest.first().map(|lexeme| &lexeme.token)
    }

    fn take(&mut self) -> Option<&'a Lexeme> {
        let (first, rest) = self.rest.split_first()?;
        self.rest = rest;
        self.last = first.span.clone();
        Some(first)
    }

    fn eat(&mut self, sign: char) -> bool {
        self.peek() == Some(&Token::Sign(sign)) && self.take().is_some()
    }

    /// Where the next token starts.
    fn next_start(&self) -> usize {
        self.rest
            .first()
            .map_or(self.last.start, |first| first.span.start)
    }

    fn at_end_of_sequence(&self) -> bool {
        match self.peek() {
            None | Some(Token::Sign('|')) => true,
            Some(Token::Sign(')' | ']' | '}')) => self.depth > 0,
            Some(_) => false,
        }
    }

    fn alternatives(&mut self) -> Vec<(Body, Span)> {
        let mut alternatives = Vec::new();
        loop {
            let start = if self.at_end_of_sequence() {
                self.last.start
            } else {
                self.next_start()
            };
            let mut body = Vec::new();
            while !self.at_end_of_sequence() {
                if !(self.context.commas && self.eat(',')) {
                    body.extend(self.difference());
                }
            }
            alternatives.push((body, start..self.last.end));
            if !self.eat('|') {
                return alternatives;
            }
        }
    }

    /// `a - b` is `a & ~b`. Where nothing is quoted, a minus is more likely a terminal.
    fn difference(&mut self) -> Body {
        let start = self.next_start();
        let mut conjuncts = vec![Conjunct::positive(self.repeated())];
        while self.context.has_quotes && self.eat('-') {
            let body = if self.at_end_of_sequence() {
                Vec::new()
            } else {
                self.repeated()
            };
            if !conjuncts
                .iter()
                .any(|other| other.negated && other.body == body)
            {
                conjuncts.push(Conjunct {
                    negated: true,
                    body,
                });
            }
        }
        if conjuncts.len() == 1 {
            return conjuncts.swap_remove(0).body;
        }
        let head = self.helper_name(&[], "except");
        self.draft
            .push(Rule { head, conjuncts }, start..self.last.end);
        vec![head.into()]
    }

    fn repeated(&mut self) -> Body {
        let start = self.next_start();
        let mut times = None;
        if let [
            Lexeme {
                token: Token::Name(number),
                ..
            },
            Lexeme {
                token: Token::Sign('*'),
                ..
            },
            _,
            ..,
        ] = self.rest
            && number.bytes().all(|digit| digit.is_ascii_digit())
        {
            times = Some(number.parse().unwrap_or(usize::MAX));
            self.rest = &self.rest[2..];
        }
        let mut choices = self.primary();
        while let Some(Lexeme {
            token: Token::Sign(sign @ ('?' | '*' | '+')),
            span,
            ..
        }) = self.rest.first()
            && (self.context.has_quotes || span.start == self.last.end)
        {
            let touches = |next: &Lexeme| {
                next.span.start == span.end
                    && matches!(next.token, Token::Name(_) | Token::Bracketed(_))
            };
            if *sign != '?' && span.start == self.last.end && self.rest.get(1).is_some_and(touches)
            {
                let warning = self.draft.warn(
                    Code::AmbiguousSign,
                    span.clone(),
                    format!("`{sign}` is read as repetition"),
                );
                warning
                    .help("quote it if it is a terminal, or put a space after it to confirm")
                    .remedy("make it a terminal", span.clone(), format!(" '{sign}' "));
            }
            self.take();
            let shape = match sign {
                '?' => Helper::Optional,
                '*' => Helper::Star,
                _ => Helper::Plus,
            };
            choices = vec![self.helper(shape, choices, start)];
        }
        let body = if choices.len() == 1 {
            choices.swap_remove(0)
        } else {
            self.helper(Helper::Group, choices, start)
        };
        match times {
            Some(times) if times.saturating_mul(body.len().max(1)) > MAX_REPEATED_SYMBOLS => {
                let message = format!(
                    "this repetition is longer than the limit of {MAX_REPEATED_SYMBOLS} symbols"
                );
                self.draft
                    .error(Code::Limit, start..self.last.end, message)
                    .help("repeat a name that stands for a part of it");
                body
            }
            Some(times) => body.repeat(times),
            None => body,
        }
    }

    /// One item, as the bodies that it offers.
    fn primary(&mut self) -> Vec<Body> {
        let Some(Lexeme { token, span, .. }) = self.take() else {
            return vec![Vec::new()];
        };
        let written = &self.context.text[span.clone()];
        let span = span.clone();
        let body = match token {
            Token::Sign(open @ ('(' | '[' | '{')) => return self.group(*open, span),
            Token::Class(letters) => {
                return letters
                    .iter()
                    .map(|letter| self.draft.letters(&letter.to_string(), span.clone()))
                    .collect();
            }
            Token::Name(name) | Token::Bracketed(name)
                if self.context.heads.contains(name.as_str()) =>
            {
                vec![self.draft.nonterminal(name, span).into()]
            }
            Token::Name(name) | Token::Bracketed(name)
                if is_empty_word(name) || written == "<empty>" =>
            {
                Vec::new()
            }
            Token::Bracketed(name) | Token::Special(name) => {
                vec![self.draft.nonterminal(name, span).into()]
            }
            Token::Quoted(text) => {
                self.warn_of_placeholder(text, &span);
                self.draft.letters(text, span)
            }
            Token::Name(name) => {
                self.context.spelled.push((name.clone(), span.clone()));
                self.draft.letters(&name.replace(' ', ""), span)
            }
            Token::Define | Token::Sign(_) => {
                if self.context.has_quotes || written == "::=" {
                    let warning = self.draft.warn(
                        Code::UnquotedSign,
                        span.clone(),
                        format!("`{written}` has no meaning here, and is read as a terminal"),
                    );
                    warning
                        .help("quote it if that is meant; a new rule starts on a line of its own")
                        .remedy("make it a terminal", span.clone(), format!("'{written}'"));
                } else {
                    self.context.signs.push((written.to_owned(), span.clone()));
                }
                self.draft.letters(written, span)
            }
        };
        vec![body]
    }

    fn warn_of_placeholder(&mut self, text: &'a str, span: &Span) {
        let is_letter = |lexeme: &Lexeme| match &lexeme.token {
            Token::Quoted(text) => text.len() == 1 && text.starts_with(char::is_alphanumeric),
            _ => false,
        };
        // Between two letters, dots stand for the letters that were left out.
        let is_range = matches!(text, "..." | "…") && self.rest.get(1).is_some_and(is_letter);
        if (is_range || text.starts_with("!! ")) && self.context.placeholders.insert(text) {
            let message = format!(
                "{} is read as its characters",
                excerpt(&self.context.text[span.clone()])
            );
            self.draft
                .warn(Code::Placeholder, span.clone(), message)
                .help("if it stands for something that was left out, write that out");
        }
    }

    fn group(&mut self, open: char, place: Span) -> Vec<Body> {
        if self.depth == MAX_NESTING {
            let message = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
            self.draft
                .error(Code::Limit, place, message)
                .help("give the inner part a rule of its own");
            self.rest = &[];
            return Vec::new();
        }
        let before = self.rest.len();
        self.depth += 1;
        let choices: Vec<Body> = self
            .alternatives()
            .into_iter()
            .map(|(body, _)| body)
            .collect();
        self.depth -= 1;
        let inner_tokens = before - self.rest.len();
        let close = match open {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        let has_given_up = self.rest.is_empty() && self.draft.has_errors();
        if !self.eat(close) && !has_given_up {
            let error = self.draft.error(
                Code::Unclosed,
                place.clone(),
                format!("this `{open}` is never closed"),
            );
            error
                .help(format!(
                    "close it with `{close}`, or write '{open}' for a terminal"
                ))
                .remedy("make it a terminal", place.clone(), format!("'{open}'"));
        }
        match open {
            '[' => vec![self.helper(Helper::Optional, choices, place.start)],
            '{' => vec![self.helper(Helper::Star, choices, place.start)],
            _ => {
                let is_idle = matches!(&choices[..], [only] if !self.context.has_quotes || (only.len() == 1 && inner_tokens == 1));
                if is_idle && !matches!(self.peek(), Some(Token::Sign('?' | '*' | '+'))) {
                    let warning = self.draft.warn(
                        Code::IdleParentheses,
                        place,
                        "these parentheses are read as grouping, so they add nothing",
                    );
                    warning.help("if they are terminals, write '(' and ')'");
                }
                choices
            }
        }
    }

    fn helper(&mut self, shape: Helper, choices: Vec<Body>, start: usize) -> Body {
        let key = (shape, choices);
        if let Some(&known) = self.context.helpers.get(&key) {
            return vec![known.into()];
        }
        let suffix = match shape {
            Helper::Group => "choice",
            Helper::Optional => "opt",
            Helper::Star => "star",
            Helper::Plus => "plus",
        };
        let head = self.helper_name(&key.1, suffix);
        let mut bodies: Vec<Body> = Vec::new();
        if shape != Helper::Star {
            bodies.extend(key.1.iter().cloned());
        }
        if matches!(shape, Helper::Star | Helper::Plus) {
            bodies.extend(
                key.1
                    .iter()
                    .map(|body| [&[head.into()], &body[..]].concat()),
            );
        }
        if matches!(shape, Helper::Star | Helper::Optional) {
            bodies.push(Vec::new());
        }
        let mut seen = FxHashSet::default();
        for body in bodies.into_iter().filter(|body| seen.insert(body.clone())) {
            self.draft.push(
                Rule {
                    head,
                    conjuncts: vec![Conjunct::positive(body)],
                },
                start..self.last.end,
            );
        }
        self.context.helpers.insert(key, head);
        vec![head.into()]
    }

    /// `digit_plus` for `digit+`, and otherwise a name after the rule that the helper serves.
    fn helper_name(&mut self, choices: &[Body], suffix: &str) -> Nonterminal {
        let about = match choices {
            [only] if only.len() == 1 => only[0]
                .nonterminal()
                .filter(|&inner| self.draft.builder.name(inner).len() < MAX_STEM),
            _ => None,
        };
        let wish = format!(
            "{}_{suffix}",
            self.draft.builder.name(about.unwrap_or(self.head))
        );
        self.draft.builder.fresh(&wish)
    }
}
