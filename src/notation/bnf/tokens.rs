//! Cuts BNF, EBNF and yacc text into tokens.

use crate::grammar::spelling::{is_space, is_word_letter};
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
    let arrows = if yacc { &[":"] } else { arrow_of(&without_block_comments(text)) };
    let words = text.split(|letter| !is_word_letter(letter) && !"[]".contains(letter));
    let mut lexer = Lexer {
        scanner: Scanner::new(text, 0..text.len()),
        arrows,
        yacc,
        terminated: all().any(|line| line == ";" || (line.ends_with(';') && !line.starts_with(';'))),
        w3c: ["]+", "]*", "]?", ")*", ")+", ")?", "#x"].iter().any(|sign| text.contains(sign)),
        names: words.filter(|word| !word.contains(['[', ']'])).collect(),
    };
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut starts_line = true;
    loop {
        starts_line |= lexer.scanner.take_while(is_space).contains(is_line_end);
        let start = lexer.scanner.at;
        let Some(letter) = lexer.scanner.peek() else { return lexemes };
        if lexer.skip_comment(starts_line, draft) || lexer.skip_yacc(starts_line, !lexemes.is_empty(), draft) {
            continue;
        }
        let after_item = lexemes
            .last()
            .is_some_and(|last| !matches!(last.token, Token::Define | Token::Sign('|' | ',' | '(' | '[' | '{')));
        let token = lexer.token(letter, after_item, draft);
        if matches!(token, Token::Define | Token::Sign(_)) {
            draft.paint(start..lexer.scanner.at, Role::Operator);
        }
        lexemes.push(Lexeme { token, span: start..lexer.scanner.at, starts_line: std::mem::take(&mut starts_line) });
    }
}

impl Lexer<'_> {
    fn skip_comment(&mut self, starts_line: bool, draft: &mut Draft) -> bool {
        let (start, scanner) = (self.scanner.at, &mut self.scanner);
        let rest = scanner.rest();
        let hash = rest.starts_with('#')
            && code_point(&mut scanner.clone()).is_none()
            && (starts_line || (rest.starts_with("# ") && scanner.previous().is_some_and(is_space)));
        if hash || rest.starts_with("//") || (starts_line && rest.starts_with(';') && !self.terminated) {
            scanner.comment(draft);
            return true;
        }
        // In `(*|/)` the star is a terminal.
        let close = match rest.as_bytes() {
            [b'/', b'*', ..] => "*/",
            [b'(', b'*', next, ..] if !b"|)".contains(next) => "*)",
            _ => {
                // W3C rule numbers: `[12a] name ::=`.
                let mut ahead = scanner.clone();
                let number = starts_line
                    && ahead.eat("[")
                    && ahead.take_while(|c| c.is_ascii_alphanumeric()).starts_with(|c: char| c.is_ascii_digit())
                    && ahead.eat("]");
                let numbered = number && ahead.clone().take_while(|letter| !is_line_end(letter)).contains("::=");
                if numbered {
                    draft.paint(start..ahead.at, Role::Label);
                    scanner.at = ahead.at;
                }
                return numbered;
            }
        };
        scanner.at += rest[2..].find(close).map_or_else(
            || {
                draft.error(start..start + 2, "this comment is never closed").help(format!("end it with `{close}`"));
                rest.len()
            },
            |end| end + 4,
        );
        draft.paint(start..scanner.at, Role::Comment);
        true
    }

    /// Skips declarations, actions and the code around yacc's rules.
    fn skip_yacc(&mut self, starts_line: bool, in_rules: bool, draft: &mut Draft) -> bool {
        let (start, scanner) = (self.scanner.at, &mut self.scanner);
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
                let name = scanner.bracketed().unwrap_or_else(|| scanner.take_while(is_word_letter).to_owned());
                draft.start = (!name.is_empty()).then(|| draft.nonterminal(&name, from..scanner.at));
            }
            // A declaration goes on over indented lines and `%union { … }`, up to the next `%`.
            let to_next = rest.find("\n%").filter(|_| self.yacc && !in_rules && !rest.starts_with("%%"));
            scanner.at = scanner.at.max(start + to_next.or(rest.find(is_line_end)).unwrap_or(rest.len()));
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
        let (scanner, iso) = (&mut self.scanner, self.arrows == ["="]);
        if closing_quotes(letter).is_some() {
            // Most of these notations have no escapes, so `'\'` is a backslash.
            let lone_backslash = scanner.clone().quoted(false).is_some_and(|text| text == "\\")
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
            while scanner.rest().strip_prefix('-').is_some_and(|rest| rest.starts_with(is_word_letter)) {
                scanner.bump();
                scanner.take_while(is_word_letter);
            }
            return Token::Name(scanner.text[start..scanner.at].to_owned());
        }
        let spaced = scanner.previous().is_some_and(is_space);
        scanner.bump();
        if letter == '?' && (!after_item || (iso && spaced)) {
            let mut ahead = scanner.clone();
            let prose = ahead.take_while(|letter| letter != '?' && !is_line_end(letter)).trim();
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
        ahead.eat("[").then_some(())?;
        let inside = ahead.take_while(|letter| letter != ']' && letter != '[' && !is_line_end(letter));
        ahead.eat("]").then_some(())?;
        let letters: Vec<char> = inside.chars().collect();
        let is_range = |at: usize| {
            let alike = |test: fn(&char) -> bool| test(&letters[at - 1]) && test(&letters[at + 1]);
            letters[at] == '-'
                && letters[at - 1] < letters[at + 1]
                && (alike(char::is_ascii_digit) || alike(char::is_ascii_lowercase) || alike(char::is_ascii_uppercase))
        };
        let is_name = inside.split('-').all(|word| word.len() > 1 && self.names.contains(word))
            || (!inside.contains('-') && self.names.contains(inside));
        let has_items = inside.contains(' ')
            || (inside.len() > 2
                && (inside.starts_with(['"', '\'', '<', '(']) && inside.ends_with(['"', '\'', '>', ')'])));
        let evident = inside.starts_with('^')
            || inside.contains("#x")
            || (!has_items && (1..letters.len().saturating_sub(1)).any(is_range));
        let is_word = inside.chars().all(is_word_letter);
        let likely = self.w3c || (self.arrows == ["::="] && (!is_word || letters.len() <= 3));
        if inside.is_empty() || is_name || !(evident || (likely && !has_items)) {
            return None;
        }
        if is_word && !(self.w3c && letters.len() <= 3) {
            let note =
                draft.note(start..ahead.at, format!("`[{}]` is read as any one of these characters", excerpt(inside)));
            note.help("for an optional part, put spaces inside the brackets")
                .fix(start..ahead.at, format!("[ {inside} ]"));
        }
        self.scanner.at = ahead.at;
        let mut inner = Scanner::new(ahead.text, start + 1..ahead.at - 1);
        let next = |inner: &mut Scanner| code_point(inner).or_else(|| inner.bump());
        let (mut ranges, mut size) = (Vec::new(), 0_u32);
        while let Some(low) = next(&mut inner) {
            let high = if inner.rest().len() > 1 && inner.eat("-") { next(&mut inner).unwrap_or(low) } else { low };
            if high < low {
                let error = draft.error(start..ahead.at, format!("the range `{low}-{high}` runs backwards"));
                error.help(format!("write `{high}-{low}`"));
            }
            size = size.saturating_add((high as u32 + 1).saturating_sub(low as u32));
            ranges.push(low..=high);
        }
        if size > MAX_CLASS || inside.starts_with('^') {
            let message =
                format!("the class `[{}]` has more than the limit of {MAX_CLASS} characters", excerpt(inside));
            draft.error(start..ahead.at, message).help("list only the characters that your inputs use");
            return Some(Vec::new());
        }
        let mut seen = FxHashSet::default();
        Some(ranges.into_iter().flatten().filter(|&letter| seen.insert(letter)).collect())
    }
}

/// Reads `#x20`.
fn code_point(scanner: &mut Scanner) -> Option<char> {
    let mut ahead = scanner.clone();
    ahead.eat("#x").then_some(())?;
    let code = u32::from_str_radix(ahead.take_while(|digit| digit.is_ascii_hexdigit()), 16).ok()?;
    char::from_u32(code).inspect(|_| scanner.at = ahead.at)
}
