//! Grammophone's grammars: `A -> a B | .` or `A : a B | ;`. Whatever heads no rule is a terminal.

use super::draft::Draft;
use super::embedded;
use super::scanner::{ARROWS, Scanner, closing_quotes, is_bar};
use super::{Code, Dialect, ReadChoice};
use super::{Role, Span};
use crate::grammar::Symbol;
use crate::grammar::spelling::{is_empty_word, is_space, is_word_letter};
use rustc_hash::FxHashSet;

enum Token {
    Name(String),
    Arrow,
    Bar,
    End,
}

/// Whether a dot before this text ends a rule: white space, a comment or the next rule follows.
fn follows_a_rule(text: &str) -> bool {
    let after_name = text
        .trim_start_matches(is_word_letter)
        .trim_start_matches(' ');
    text.chars()
        .next()
        .is_none_or(|next| is_space(next) || next == '#')
        || (after_name.len() < text.len() && after_name.starts_with("->"))
}

/// Whether quoted text starts here, right after a word. In `E' -> + T E'`, none does.
fn opens_quote(text: &str) -> bool {
    let is_tight = |length: usize| length > 2 && !text[..length].contains(is_space);
    match text.chars().next() {
        Some('"') => embedded::quoted_length(text).is_some(),
        Some('\'') => embedded::quoted_length(text).is_some_and(is_tight),
        _ => false,
    }
}

/// Quoted text, with JavaScript's escapes.
fn quoted(scanner: &mut Scanner, draft: &mut Draft) -> String {
    let rest = scanner.rest();
    if rest.starts_with(['"', '\''])
        && let Some(length) = embedded::quoted_length(rest)
        && let Some(text) = embedded::unescaped(&rest[1..length - 1])
    {
        scanner.at += length;
        return text;
    }
    scanner.quoted_or_report(true, draft)
}

fn tokens(text: &str, draft: &mut Draft) -> Vec<(Token, Span)> {
    let mut scanner = Scanner::new(text, 0..text.len());
    let mut tokens = Vec::new();
    // The first arrow decides which signs are syntax. The others are then free to be terminals.
    let mut colons: Option<bool> = None;
    loop {
        if draft.is_stopped() {
            return tokens;
        }
        scanner.skip_space();
        let start = scanner.at;
        let Some(letter) = scanner.peek() else {
            return tokens;
        };
        let is_syntax = |letter: char| {
            matches!(
                (letter, colons),
                (':', None | Some(true)) | (';', Some(true))
            )
        };
        let at_dot =
            |scanner: &Scanner| scanner.rest().strip_prefix('.').is_some_and(follows_a_rule);
        let token = if letter == '#' {
            scanner.comment(draft);
            continue;
        } else if closing_quotes(letter).is_some() {
            Token::Name(quoted(&mut scanner, draft))
        } else if scanner.eat_any(&ARROWS).is_some() {
            colons.get_or_insert(false);
            Token::Arrow
        } else if is_bar(letter) || is_syntax(letter) || at_dot(&scanner) {
            scanner.bump();
            colons.get_or_insert(letter == ':');
            match letter {
                ':' => Token::Arrow,
                '.' | ';' => Token::End,
                _ => Token::Bar,
            }
        } else {
            let ends = |letter: char| is_space(letter) || is_bar(letter) || is_syntax(letter);
            while scanner.peek().is_some_and(|letter| !ends(letter))
                && !at_dot(&scanner)
                && !opens_quote(scanner.rest())
                && scanner.clone().eat_any(&ARROWS).is_none()
            {
                scanner.bump();
            }
            Token::Name(text[start..scanner.at].to_owned())
        };
        if !matches!(token, Token::Name(_)) {
            draft.paint(start..scanner.at, Role::Operator);
        }
        tokens.push((token, start..scanner.at));
    }
}

pub(super) fn read(text: &str, draft: &mut Draft) {
    let tokens = tokens(text, draft);
    let mut reader = Reader {
        text,
        heads: FxHashSet::default(),
        has_warned_of_dialect: false,
    };
    for pair in tokens.windows(2) {
        if let [(Token::Name(name), span), (Token::Arrow, _)] = pair {
            reader.heads.insert(name);
            draft.head(name, span.clone());
        }
    }
    for statement in tokens.split_inclusive(|(token, _)| matches!(token, Token::End)) {
        if draft.is_stopped() {
            return;
        }
        reader.read_rule(statement, draft);
    }
}

struct Reader<'a> {
    text: &'a str,
    heads: FxHashSet<&'a str>,
    has_warned_of_dialect: bool,
}

impl Reader<'_> {
    fn symbol(&mut self, name: &str, place: &Span, draft: &mut Draft) -> Symbol {
        if self.heads.contains(name) {
            return draft.nonterminal(name, place.clone()).into();
        }
        let written = &self.text[place.clone()];
        if is_empty_word(written) {
            draft
                .warn(
                    Code::EmptyString,
                    place.clone(),
                    format!("`{name}` is read as a terminal, as Grammophone reads it"),
                )
                .help("for the empty string, leave the alternative empty")
                .remedy("leave the alternative empty", place.clone(), "");
        }
        // `aSb` is the habit of a textbook, whose rules may happen to end in a full stop.
        let is_head =
            |letter: char| letter.is_uppercase() && self.heads.contains(&*letter.to_string());
        let is_joined =
            name == written && name.contains(is_head) && name.contains(char::is_lowercase);
        if is_joined && !self.has_warned_of_dialect {
            self.has_warned_of_dialect = true;
            let message = format!(
                "`{name}` is read as one terminal, since rules that end in `.` or `;` are \
                 Grammophone's"
            );
            draft
                .warn(Code::GuessedDialect, place.clone(), message)
                .help("put spaces between the symbols, or read the file in the `gram` notation")
                .settled_by(ReadChoice::Dialect(Some(Dialect::Gram)));
        }
        draft.terminal(name, place.clone())
    }

    fn read_rule(&mut self, statement: &[(Token, Span)], draft: &mut Draft) {
        let [(Token::Name(name), place), (Token::Arrow, arrow), side @ ..] = statement else {
            let help = "a rule looks like `A -> b C .`; put \".\" in quotes where it is a terminal";
            draft
                .error(
                    Code::Malformed,
                    statement[0].1.clone(),
                    "a head and an arrow should come here",
                )
                .help(help);
            return;
        };
        if name.is_empty() {
            draft
                .error(Code::BadHead, place.clone(), "this head has no name")
                .help("put a name between the quotes");
        }
        let head = draft.nonterminal(name, place.clone());
        let mut body = Vec::new();
        let mut span = arrow.clone();
        for (token, place) in side {
            match token {
                Token::Name(name) if name.is_empty() => {}
                Token::Name(name) => {
                    let start = if body.is_empty() {
                        place.start
                    } else {
                        span.start
                    };
                    span = start..place.end;
                    body.push(self.symbol(name, place, draft));
                }
                Token::Arrow => {
                    _ = draft
                        .error(
                            Code::MissingEnd,
                            place.clone(),
                            "the rule before this one has no end",
                        )
                        .help("end it with `.` or `;`")
                }
                Token::Bar | Token::End => draft.plain_rule(
                    head,
                    std::mem::take(&mut body),
                    std::mem::replace(&mut span, place.clone()),
                ),
            }
        }
        if !matches!(side.last(), Some((Token::End, _))) {
            let end = if &self.text[arrow.clone()] == ":" {
                " ;"
            } else {
                " ."
            };
            draft
                .error(Code::MissingEnd, span.clone(), "this rule has no end")
                .help(format!("end it with `{}`", end.trim()))
                .remedy("end the rule here", span.end..span.end, end);
        }
    }
}
