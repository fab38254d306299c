//! One right side of BNF that was typed by hand. Where two readings are plausible, it says which
//! it took.
//!
//! It is a recursive descent, from the loosest operator to the tightest:
//!
//! ```text
//! alternatives  a | b          difference  a - b          repeated  3 * a   a?   a*   a+
//! primary       name   <name>   "text"   "a".."z"   [a-z]   ( … )   [ … ]   { … }
//! ```
//!
//! Most signs may also be terminals, and whether the file quotes anything is the best evidence. In
//! `<e> ::= <e> + <t> | ( <e> )` nothing is quoted, so `+` and the parentheses are terminals. In
//! `e ::= t ("+" t)*` they are operators.

use super::tokens::{Lexeme, Token};
use crate::grammar::spelling::is_empty_word;
use crate::lexer::CharSet;
use crate::notation::draft::Draft;
use crate::notation::expression::{Expr, Form, MAX_NESTING, Times};
use crate::notation::{Code, Span, idioms};
use rustc_hash::FxHashSet;

/// What the rules of one file share.
#[derive(Default)]
pub(super) struct Context<'a> {
    pub text: &'a str,
    pub heads: FxHashSet<&'a str>,
    /// Whether every head is in angle brackets, so that a bare word is a keyword.
    pub has_angles: bool,
    pub has_quotes: bool,
    pub commas: bool,
    /// What was read as terminals.
    pub keywords: Vec<(String, Span)>,
    pub signs: Vec<(String, Span)>,
    /// The opening brackets that have been explained.
    pub explained: FxHashSet<char>,
}

pub(super) struct Parser<'a, 'b> {
    rest: &'a [Lexeme],
    /// The last token that was taken.
    last: Span,
    depth: usize,
    context: &'b mut Context<'a>,
    draft: &'b mut Draft,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(
        side: &'a [Lexeme],
        arrow: Span,
        context: &'b mut Context<'a>,
        draft: &'b mut Draft,
    ) -> Self {
        Parser {
            rest: side,
            last: arrow,
            depth: 0,
            context,
            draft,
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

    fn at_end_of_sequence(&self) -> bool {
        match self.peek() {
            None | Some(Token::Sign('|')) => true,
            // A bracket that closes nothing is a terminal.
            Some(Token::Sign(')' | ']' | '}')) => self.depth > 0,
            Some(_) => false,
        }
    }

    pub fn alternatives(&mut self) -> Expr {
        let mut alternatives: Vec<Expr> = Vec::new();
        loop {
            if let Some(range) = alternatives.last().and_then(|before| self.left_out(before)) {
                alternatives.push(range);
            } else {
                let mut parts = Vec::new();
                while !self.at_end_of_sequence() {
                    if !(self.context.commas && self.eat(',')) {
                        parts.push(self.difference());
                    }
                }
                alternatives.push(Expr::joined(parts, Form::Sequence, self.last.clone()));
            }
            if !self.eat('|') {
                return Expr::joined(alternatives, Form::Choice, self.last.clone());
            }
        }
    }

    /// The characters that the dots in `a | b | ... | z` stand for, if such dots stand here.
    fn left_out(&mut self, before: &Expr) -> Option<Expr> {
        let [dots, bar, after, ..] = self.rest else {
            return None;
        };
        let (Token::Dots, Token::Sign('|'), Token::Name(high) | Token::Quoted(high)) =
            (&dots.token, &bar.token, &after.token)
        else {
            return None;
        };
        let low = match &before.form {
            Form::Name(name) | Form::Text(name) => name.parse::<char>().ok()?,
            _ => return None,
        };
        let high = high.parse::<char>().ok()?;
        let set = CharSet::of_codes(u32::from(low) + 1, u32::from(high).checked_sub(1)?);
        if set.is_empty() {
            return None;
        }
        self.take();
        let message =
            format!("the dots are read as the range of characters from `{low}` to `{high}`");
        self.draft
            .note(Code::AmbiguousSign, dots.span.clone(), message)
            .help("quote them if they are a terminal");
        Some(Form::of_set(set).at(dots.span.clone()))
    }

    /// `a - b` is `a & ~b`. Where nothing is quoted, a minus is more likely a terminal.
    fn difference(&mut self) -> Expr {
        let mut all = self.repeated();
        while self.context.has_quotes && self.eat('-') {
            let other = if self.at_end_of_sequence() {
                Expr::empty(self.last.clone())
            } else {
                self.repeated()
            };
            all = idioms::difference(all, other, self.draft);
        }
        all
    }

    /// Reads `3 *`.
    fn count(&mut self) -> Option<Times> {
        let [number, star, _, ..] = self.rest else {
            return None;
        };
        let (Token::Name(digits), Token::Sign('*')) = (&number.token, &star.token) else {
            return None;
        };
        if !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        self.rest = &self.rest[2..];
        let count = digits.parse().unwrap_or(u32::MAX);
        if count <= 1 {
            let message = format!("`{digits}*` is read as exactly {count}, as ISO's EBNF has it");
            self.draft
                .warn(
                    Code::AmbiguousSign,
                    number.span.start..star.span.end,
                    message,
                )
                .help("in ABNF it means \"at least\"; read the file as `abnf` for that");
        }
        Some(Times::new(count, Some(count)))
    }

    fn repeated(&mut self) -> Expr {
        let start = self
            .rest
            .first()
            .map_or(self.last.start, |it| it.span.start);
        let count = self.count();
        let mut item = self.primary();
        // Without quotes, only a sign that touches its operand repeats it: `x+`, and not `x + y`.
        // Two different signs, as in `x+?`, come to `x*`.
        let mut all: Option<Times> = None;
        while let Some(Lexeme {
            token: Token::Sign(sign),
            span,
            ..
        }) = self.rest.first()
            && let Some(times) = Times::of_sign(*sign)
            && (self.context.has_quotes || span.start == self.last.end)
        {
            self.warn_of_infix(*sign, span);
            self.take();
            all = Some(if all.is_none_or(|it| it == times) {
                times
            } else {
                Times::STAR
            });
        }
        for times in all.into_iter().chain(count) {
            item = item.repeated(times, start..self.last.end);
        }
        item
    }

    /// A `+` or `*` that is as near to what follows as to what came may be meant as a terminal.
    fn warn_of_infix(&mut self, sign: char, span: &Span) {
        let touches_before = span.start == self.last.end;
        let is_between = self.rest.get(1).is_some_and(|next| {
            matches!(next.token, Token::Name(_) | Token::Bracketed(_))
                && !next.starts_line
                && touches_before == (next.span.start == span.end)
        });
        if sign != '?' && is_between {
            idioms::warn_of_infix(sign, span.clone(), self.draft);
        }
    }

    fn primary(&mut self) -> Expr {
        let Some(Lexeme { token, span, .. }) = self.take() else {
            return Expr::empty(self.last.clone());
        };
        let written = &self.context.text[span.clone()];
        let is_head = |name: &str| self.context.heads.contains(name);
        let form = match token {
            Token::Sign(open @ ('(' | '[' | '{')) => return self.group(*open, span.clone()),
            Token::Class(inside) => idioms::class(inside, span.clone(), self.draft),
            Token::Name(name) if self.context.has_angles && is_head(name) => {
                self.context.keywords.push((name.clone(), span.clone()));
                Form::Text(name.clone())
            }
            Token::Bracketed(name) if is_head(name) => Form::Name(name.clone()),
            Token::Bracketed(name) if is_empty_word(name) || name == "empty" => {
                Form::Sequence(Vec::new())
            }
            Token::Bracketed(name) | Token::Special(name) => idioms::described(name),
            Token::Name(name) => Form::Name(name.clone()),
            Token::Quoted(text) => return self.text_or_range(text, span),
            Token::Define | Token::Dots | Token::Sign(_) => {
                self.report_sign(written, span);
                Form::Text(written.to_owned())
            }
        };
        form.at(span.clone())
    }

    fn text_or_range(&mut self, text: &str, span: &Span) -> Expr {
        if let [dots, end, ..] = self.rest
            && let (Token::Dots, Token::Quoted(high)) = (&dots.token, &end.token)
            && let (Ok(low), Ok(high)) = (text.parse::<char>(), high.parse::<char>())
            && low <= high
        {
            self.take();
            self.take();
            return Form::of_set(CharSet::range(low, high)).at(span.start..end.span.end);
        }
        Form::Text(text.to_owned()).at(span.clone())
    }

    fn report_sign(&mut self, written: &str, span: &Span) {
        if !self.context.has_quotes && written != "::=" {
            return self.context.signs.push((written.to_owned(), span.clone()));
        }
        let message = format!("`{written}` has no meaning here, and is read as a terminal");
        self.draft
            .warn(Code::UnquotedSign, span.clone(), message)
            .help("quote it if that is meant; a new rule starts on a line of its own")
            .remedy("make it a terminal", span.clone(), format!("'{written}'"));
    }

    fn group(&mut self, open: char, place: Span) -> Expr {
        if self.depth == MAX_NESTING {
            self.draft.too_deep(place.clone());
            self.rest = &[];
            return Expr::empty(place);
        }
        self.depth += 1;
        let inner = self.alternatives();
        self.depth -= 1;
        let close = match open {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        // After an error that dropped the rest, every open bracket would be reported too.
        let has_given_up = self.rest.is_empty() && self.draft.has_errors();
        if !self.eat(close) && !has_given_up {
            self.draft
                .error(
                    Code::Unclosed,
                    place.clone(),
                    format!("this `{open}` is never closed"),
                )
                .help(format!(
                    "close it with `{close}`, or write '{open}' for a terminal"
                ))
                .remedy("make it a terminal", place.clone(), format!("'{open}'"));
        }
        let span = place.start..self.last.end;
        let (times, meaning) = match open {
            '[' => (Times::OPTIONAL, "an optional part"),
            '{' => (Times::STAR, "a repetition"),
            _ => return self.parenthesized(inner, place),
        };
        let may_be_class = open == '['
            && span.len() <= "[abc]".len()
            && !self.context.text[span.clone()].contains(['"', '\'', '<']);
        if may_be_class {
            let message = "these brackets are read as an optional part, since they hold a name";
            self.draft
                .note(Code::AmbiguousSign, span.clone(), message)
                .help("for a class of characters, quote them with `|` between them");
        } else if !self.context.has_quotes && self.context.explained.insert(open) {
            let message = format!("`{open} … {close}` is read as {meaning}");
            self.draft
                .note(Code::AmbiguousSign, span.clone(), message)
                .help(format!(
                    "if the brackets are terminals, write '{open}' and '{close}'"
                ));
        }
        inner.repeated(times, span)
    }

    /// Parentheses that group nothing are terminals, in a file that quotes none.
    fn parenthesized(&mut self, inner: Expr, open: Span) -> Expr {
        let close = self.last.clone();
        let span = open.start..close.end;
        let is_repeated = self.rest.first().is_some_and(|next| {
            matches!(next.token, Token::Sign('?' | '*' | '+'))
                && (self.context.has_quotes || next.span.start == close.end)
        });
        let is_idle = !is_repeated && !matches!(inner.form, Form::Choice(_));
        if is_idle && !self.context.has_quotes {
            let mut terminal = |sign: &str, span: Span| {
                self.context.signs.push((sign.to_owned(), span.clone()));
                Form::Text(sign.to_owned()).at(span)
            };
            return Form::Sequence(vec![terminal("(", open), inner, terminal(")", close)]).at(span);
        }
        if is_idle && inner.parts().is_empty() {
            let message = "these parentheses are read as grouping, so they add nothing";
            self.draft
                .warn(Code::IdleParentheses, open, message)
                .help("if they are terminals, write '(' and ')'");
        }
        Form::Sequence(vec![inner]).at(span)
    }
}
