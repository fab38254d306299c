//! Cuts BNF that was typed by hand into tokens.

use crate::grammar::spelling::{is_space, is_word_letter};
use crate::notation::Code;

use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use crate::notation::gram::arrow_of;
use crate::notation::idioms::{self, RANGE_SIGNS};
use crate::notation::scanner::{Scanner, closing_quotes, is_bar, is_line_end, lines};
use crate::notation::{Role, Span};
use rustc_hash::FxHashSet;

/// After a name that starts a line, any of these defines it, whatever the other rules have.
const ANY_ARROWS: [&str; 7] = ["::=", ":=", "->", "→", "=>", "⇒", "="];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Name(String),
    Bracketed(String),
    Quoted(String),
    /// What stands within the brackets of `[a-z]`.
    Class(String),
    Dots,
    /// `? prose ?`.
    Special(String),
    Define,
    Sign(char),
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub span: Span,
    pub starts_line: bool,
}

struct Lexer<'a> {
    scanner: Scanner<'a>,
    arrows: &'static [&'static str],

    /// Whether rules end in `;`, so that it starts no comment.
    terminated: bool,
    /// Whether the file uses W3C's signs, so that `[ab]` is a class.
    w3c: bool,
    /// The words of the file that stand outside square brackets somewhere.
    names: FxHashSet<&'a str>,
}

pub(super) fn tokens(text: &str, draft: &mut Draft) -> Vec<Lexeme> {
    let all = || lines(text).map(|line| &text[line]);
    let code = without_block_comments(text);
    let arrows = arrow_of(&code);
    let words = text.split(|letter| !is_word_letter(letter) && !"[]".contains(letter));
    let mut lexer = Lexer {
        scanner: Scanner::new(text, 0..text.len()),
        arrows,
        terminated: all()
            .any(|line| line == ";" || (line.ends_with(';') && !line.starts_with(';'))),
        w3c: ["]+", "]*", "]?", ")*", ")+", ")?", "#x"]
            .iter()
            .any(|sign| without_comments(&code).any(|part| part.contains(sign))),
        names: words.filter(|word| !word.contains(['[', ']'])).collect(),
    };
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut starts_line = true;
    loop {
        if draft.is_stopped() {
            return lexemes;
        }
        starts_line |= lexer.scanner.take_while(is_space).contains(is_line_end);
        let start = lexer.scanner.at;
        let Some(letter) = lexer.scanner.peek() else {
            return lexemes;
        };
        if lexer.skip_comment(starts_line, draft) || lexer.skip_directive(starts_line, draft) {
            continue;
        }
        let after_item = lexemes.last().is_some_and(|last| {
            !matches!(
                last.token,
                Token::Define | Token::Sign('|' | ',' | '(' | '[' | '{')
            )
        });
        let token = if lexer.takes_other_arrow(&lexemes, starts_line) {
            Token::Define
        } else {
            lexer.token(letter, after_item, draft)
        };
        if matches!(token, Token::Define | Token::Sign(_)) {
            draft.paint(start..lexer.scanner.at, Role::Operator);
        }
        lexemes.push(Lexeme {
            token,
            span: start..lexer.scanner.at,
            starts_line: std::mem::take(&mut starts_line),
        });
    }
}

/// The parts of a text that are outside `(* … *)` and `/* … */`.
fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    let outside = |open: &'static str, close: &'static str| {
        move |text| {
            str::split(text, open)
                .map(move |it| it.split_once(close).map_or(it, |(_, after)| after))
        }
    };
    outside("(*", "*)")(text).flat_map(outside("/*", "*/"))
}

impl Lexer<'_> {
    /// Takes an arrow that is not the file's usual one, after a name that is first on its line and
    /// not indented. An indented `<variable> = <value>` goes on with the rule above.
    fn takes_other_arrow(&mut self, before: &[Lexeme], starts_line: bool) -> bool {
        let Some((name, earlier)) = before.split_last() else {
            return false;
        };
        let is_unindented = !self.scanner.text[..name.span.start].ends_with([' ', '\t']);
        let rule_goes_on = earlier
            .last()
            .is_some_and(|last| matches!(last.token, Token::Define | Token::Sign('|')));
        matches!(name.token, Token::Name(_) | Token::Bracketed(_))
            && name.starts_line
            && is_unindented
            && !starts_line
            && !rule_goes_on
            && self.scanner.clone().eat_any(self.arrows).is_none()
            && self.scanner.eat_any(&ANY_ARROWS).is_some()
    }
    fn skip_comment(&mut self, starts_line: bool, draft: &mut Draft) -> bool {
        let start = self.scanner.at;
        let scanner = &mut self.scanner;
        let rest = scanner.rest();
        let hash = rest.starts_with('#')
            && idioms::code_point(&mut scanner.clone()).is_none()
            && (starts_line
                || (rest.starts_with("# ") && scanner.previous().is_some_and(is_space)));
        if hash
            || rest.starts_with("//")
            || (starts_line && rest.starts_with(';') && !self.terminated)
        {
            scanner.comment(draft);
            return true;
        }
        // In `(*|/)` the star is a terminal.
        let close = match rest.as_bytes() {
            [b'/', b'*', ..] => "*/",
            [b'(', b'*', next, ..] if !b"|)".contains(next) => "*)",
            _ => {
                return starts_line && skip_rule_number(scanner, draft);
            }
        };
        scanner.at += rest[2..].find(close).map_or_else(
            || {
                draft
                    .error(
                        Code::Unclosed,
                        start..start + 2,
                        "this comment is never closed",
                    )
                    .help(format!("end it with `{close}`"));
                rest.len()
            },
            |end| end + 4,
        );
        draft.paint(start..scanner.at, Role::Comment);
        true
    }

    /// Skips what has been borrowed from yacc, and heeds `%start`.
    fn skip_directive(&mut self, starts_line: bool, draft: &mut Draft) -> bool {
        let start = self.scanner.at;
        let scanner = &mut self.scanner;
        if scanner.eat("%prec") {
            scanner.skip_space();
            scanner.take_while(|letter| !is_space(letter));
        } else if !scanner.eat("%empty") {
            if !starts_line || !scanner.rest().starts_with('%') {
                return false;
            }
            if scanner.eat("%start") {
                scanner.take_while(|letter| letter == ' ' || letter == '\t');
                let from = scanner.at;
                let name = scanner
                    .bracketed()
                    .unwrap_or_else(|| scanner.take_while(is_word_letter).to_owned());
                draft.start =
                    (!name.is_empty()).then(|| draft.nonterminal(&name, from..scanner.at));
            }
            scanner.take_while(|letter| !is_line_end(letter));
        }
        draft.paint(start..scanner.at, Role::Directive);
        true
    }

    fn token(&mut self, letter: char, after_item: bool, draft: &mut Draft) -> Token {
        if self.scanner.eat_any(self.arrows).is_some() {
            return Token::Define;
        }
        if let Some(class) = self.class(draft) {
            return Token::Class(class);
        }
        let scanner = &mut self.scanner;
        let iso = self.arrows == ["="];
        if closing_quotes(letter).is_some() {
            // Most of these notations have no escapes, so `'\'` is a backslash.
            let escapes = !idioms::is_lone_backslash(scanner.rest())
                && scanner.clone().quoted(true).is_some();
            return Token::Quoted(scanner.quoted_or_report(escapes, draft));
        }
        if let Some(name) = scanner.bracketed() {
            return Token::Bracketed(name);
        }
        if let Some(code) = idioms::code_point(scanner) {
            return Token::Quoted(
                char::from_u32(code)
                    .unwrap_or(char::REPLACEMENT_CHARACTER)
                    .into(),
            );
        }
        if scanner.eat_any(&RANGE_SIGNS).is_some() {
            return Token::Dots;
        }
        let start = scanner.at;
        if is_word_letter(letter) {
            scanner.take_while(is_word_letter);
            while scanner
                .rest()
                .strip_prefix('-')
                .is_some_and(|rest| rest.starts_with(is_word_letter))
            {
                scanner.bump();
                scanner.take_while(is_word_letter);
            }
            return Token::Name(scanner.text[start..scanner.at].to_owned());
        }
        let spaced = scanner.previous().is_some_and(is_space);
        scanner.bump();
        if letter == '?' && (!after_item || (iso && spaced)) {
            let mut ahead = scanner.clone();
            let prose = ahead
                .take_while(|letter| letter != '?' && !is_line_end(letter))
                .trim();
            if ahead.eat("?") && prose.contains(char::is_alphanumeric) {
                scanner.at = ahead.at;
                return Token::Special(prose.to_owned());
            }
        }
        Token::Sign(if is_bar(letter) { '|' } else { letter })
    }

    /// Reads `[…]` if it is a class of characters rather than an optional part.
    fn class(&mut self, draft: &mut Draft) -> Option<String> {
        let mut ahead = self.scanner.clone();
        let start = ahead.at;
        ahead.expect("[")?;
        let inside =
            ahead.take_while(|letter| letter != ']' && letter != '[' && !is_line_end(letter));
        ahead.expect("]")?;
        if !self.is_class(inside) {
            return None;
        }
        if inside.chars().all(is_word_letter) && !(self.w3c && is_few(inside)) {
            let note = draft.note(
                Code::AmbiguousSign,
                start..ahead.at,
                format!(
                    "`[{}]` is read as any one of these characters",
                    excerpt(inside)
                ),
            );
            note.help("for an optional part, put spaces inside the brackets")
                .remedy(
                    "make it an optional part",
                    start..ahead.at,
                    format!("[ {inside} ]"),
                );
        }
        self.scanner.at = ahead.at;
        Some(inside.to_owned())
    }

    /// Whether what stands between square brackets is a class, and not an optional part.
    fn is_class(&self, inside: &str) -> bool {
        let is_name = if inside.contains('-') {
            inside
                .split('-')
                .all(|word| word.len() > 1 && self.names.contains(word))
        } else {
            self.names.contains(inside)
        };
        if inside.is_empty() || is_name {
            return false;
        }
        if inside.starts_with('^') || inside.contains("#x") {
            return true;
        }
        let is_one_item = inside.len() > 2
            && inside.starts_with(['"', '\'', '<', '('])
            && inside.ends_with(['"', '\'', '>', ')']);
        if inside.contains(' ') || is_one_item {
            return false;
        }
        let is_long_word = inside.chars().all(is_word_letter) && !is_few(inside);
        has_range(inside) || self.w3c || (self.arrows == ["::="] && !is_long_word)
    }
}

/// So few letters are more likely a class than a name.
fn is_few(letters: &str) -> bool {
    letters.chars().count() <= 3
}

/// Whether the text has a range such as `a-z` or `0-9`.
fn has_range(text: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    letters.windows(3).any(|three| {
        let alike = |test: fn(&char) -> bool| test(&three[0]) && test(&three[2]);
        let is_ascending = three[1] == '-' && three[0] < three[2];
        is_ascending
            && (alike(char::is_ascii_digit)
                || alike(char::is_ascii_lowercase)
                || alike(char::is_ascii_uppercase))
    })
}

/// Skips the number that the W3C puts before a rule, as in `[12a] name ::=`, and says whether there
/// was one.
fn skip_rule_number(scanner: &mut Scanner, draft: &mut Draft) -> bool {
    let mut ahead = scanner.clone();
    if !ahead.eat("[") {
        return false;
    }
    let number = ahead.take_while(|letter| letter.is_ascii_alphanumeric());
    if !number.starts_with(|first: char| first.is_ascii_digit()) || !ahead.eat("]") {
        return false;
    }
    let rest_of_line = ahead.clone().take_while(|letter| !is_line_end(letter));
    if !rest_of_line.contains("::=") {
        return false;
    }
    draft.paint(scanner.at..ahead.at, Role::Label);
    scanner.at = ahead.at;
    true
}

/// The text without the comments of BNF that start a line. Their prose may have colons and arrows
/// in it.
pub(in crate::notation) fn without_block_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while !rest.is_empty() {
        let line = rest.trim_start_matches(is_space);
        let comment = [("/*", "*/"), ("(*", "*)"), ("; ", "\n"), (";;", "\n")]
            .into_iter()
            .find(|(open, _)| line.starts_with(open));
        rest = match comment {
            Some((open, close)) => line[open.len()..]
                .split_once(close)
                .map_or("", |(_, after)| after),
            None => {
                let (line, after) = line.split_once('\n').unwrap_or((line, ""));
                code.extend([line, "\n"]);
                after
            }
        };
    }
    code
}
