//! Cuts BNF, EBNF and yacc text into tokens.

use crate::grammar::spelling::{is_space, is_word_letter};
use crate::notation::Code;
use crate::notation::detect::{is_yacc, without_block_comments};
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use crate::notation::gram::arrow_of;
use crate::notation::scanner::{Scanner, closing_quotes, is_bar, is_line_end, lines};
use crate::notation::{Role, Span};
use rustc_hash::FxHashSet;

const MAX_CLASS: u32 = 256;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Name(String),
    Bracketed(String),
    Quoted(String),
    /// `[a-z]`: one of these characters.
    Class(Vec<char>),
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
    /// Whether the file has yacc's `%%`, so that braces hold actions.
    yacc: bool,
    /// Whether rules end in `;`, so that it starts no comment.
    terminated: bool,
    /// Whether the file uses W3C's signs, so that `[ab]` is a class.
    w3c: bool,
    /// The words of the file that stand outside square brackets somewhere.
    names: FxHashSet<&'a str>,
}

pub(super) fn tokens(text: &str, draft: &mut Draft) -> Vec<Lexeme> {
    let all = || lines(text).map(|line| &text[line]);
    let yacc = is_yacc(text);
    let arrows = if yacc {
        &[":"]
    } else {
        arrow_of(&without_block_comments(text))
    };
    let words = text.split(|letter| !is_word_letter(letter) && !"[]".contains(letter));
    let mut lexer = Lexer {
        scanner: Scanner::new(text, 0..text.len()),
        arrows,
        yacc,
        terminated: all()
            .any(|line| line == ";" || (line.ends_with(';') && !line.starts_with(';'))),
        w3c: ["]+", "]*", "]?", ")*", ")+", ")?", "#x"]
            .iter()
            .any(|sign| text.contains(sign)),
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
        if lexer.skip_comment(starts_line, draft)
            || lexer.skip_yacc(starts_line, !lexemes.is_empty(), draft)
        {
            continue;
        }
        let after_item = lexemes.last().is_some_and(|last| {
            !matches!(
                last.token,
                Token::Define | Token::Sign('|' | ',' | '(' | '[' | '{')
            )
        });
        let token = lexer.token(letter, after_item, draft);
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

impl Lexer<'_> {
    fn skip_comment(&mut self, starts_line: bool, draft: &mut Draft) -> bool {
        let start = self.scanner.at;
        let scanner = &mut self.scanner;
        let rest = scanner.rest();
        let hash = rest.starts_with('#')
            && code_point(&mut scanner.clone()).is_none()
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

    /// Skips declarations, actions and the code around yacc's rules.
    fn skip_yacc(&mut self, starts_line: bool, in_rules: bool, draft: &mut Draft) -> bool {
        let start = self.scanner.at;
        let scanner = &mut self.scanner;
        let rest = scanner.rest();
        if scanner.eat("%empty") {
        } else if scanner.eat("%prec") {
            scanner.skip_space();
            scanner.take_while(|letter| !is_space(letter));
        } else if starts_line && rest.starts_with("%%") && in_rules {
            scanner.at = scanner.end;
        } else if rest.starts_with("%{") {
            scanner.at += rest.find("%}").map_or(rest.len(), |end| end + 2);
        } else if starts_line && rest.starts_with('%') {
            if scanner.eat("%start") {
                scanner.take_while(|letter| letter == ' ' || letter == '\t');
                let from = scanner.at;
                let name = scanner
                    .bracketed()
                    .unwrap_or_else(|| scanner.take_while(is_word_letter).to_owned());
                draft.start =
                    (!name.is_empty()).then(|| draft.nonterminal(&name, from..scanner.at));
            }
            // A declaration goes on over indented lines and `%union { … }`, up to the next `%`.
            let is_declaration = self.yacc && !in_rules && !rest.starts_with("%%");
            let to_next = if is_declaration {
                rest.find("\n%")
            } else {
                None
            };
            scanner.at = scanner
                .at
                .max(start + to_next.or(rest.find(is_line_end)).unwrap_or(rest.len()));
        } else if self.yacc && rest.starts_with('{') {
            let mut depth = 0;
            while let Some(letter) = scanner.quoted(true).map(|_| ' ').or_else(|| scanner.bump()) {
                depth += i32::from(letter == '{') - i32::from(letter == '}');
                if depth == 0 {
                    break;
                }
            }
        } else {
            return false;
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
            let lone_backslash = scanner
                .clone()
                .quoted(false)
                .is_some_and(|text| text == "\\")
                && !scanner.rest().starts_with("'\\''")
                && !scanner.rest().starts_with("\"\\\"\"");
            let escapes = !lone_backslash && scanner.clone().quoted(true).is_some();
            return Token::Quoted(scanner.quoted_or_report(escapes, draft));
        }
        if let Some(name) = scanner.bracketed() {
            return Token::Bracketed(name);
        }
        if let Some(letter) = code_point(scanner) {
            return Token::Quoted(letter.into());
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
    fn class(&mut self, draft: &mut Draft) -> Option<Vec<char>> {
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
        Some(class_members(ahead.text, start..ahead.at, draft))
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

/// The characters of the class at `span`, which includes its brackets.
fn class_members(text: &str, span: Span, draft: &mut Draft) -> Vec<char> {
    let mut scanner = Scanner::new(text, span.start + 1..span.end - 1);
    let inside = scanner.rest();
    let next = |scanner: &mut Scanner| code_point(scanner).or_else(|| scanner.bump());
    let mut ranges = Vec::new();
    let mut size = 0_u32;
    while let Some(low) = next(&mut scanner) {
        // A dash at the end stands for itself.
        let is_range = scanner.rest().len() > 1 && scanner.eat("-");
        let high = if is_range {
            next(&mut scanner).unwrap_or(low)
        } else {
            low
        };
        if high < low {
            draft
                .error(
                    Code::BadClass,
                    span.clone(),
                    format!("the range `{low}-{high}` runs backwards"),
                )
                .help(format!("write `{high}-{low}`"));
        }
        size = size.saturating_add((high as u32 + 1).saturating_sub(low as u32));
        ranges.push(low..=high);
    }
    if size > MAX_CLASS || inside.starts_with('^') {
        let message = format!(
            "the class `[{}]` has more than the limit of {MAX_CLASS} characters",
            excerpt(inside)
        );
        draft
            .error(Code::Limit, span, message)
            .help("list only the characters that your inputs use");
        return Vec::new();
    }
    let mut seen = FxHashSet::default();
    ranges
        .into_iter()
        .flatten()
        .filter(|&letter| seen.insert(letter))
        .collect()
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

/// Reads `#x20`.
fn code_point(scanner: &mut Scanner) -> Option<char> {
    let mut ahead = scanner.clone();
    ahead.expect("#x")?;
    let code = u32::from_str_radix(ahead.take_while(|digit| digit.is_ascii_hexdigit()), 16).ok()?;
    let letter = char::from_u32(code)?;
    scanner.at = ahead.at;
    Some(letter)
}
