//! BNF as people type it by hand. It has no specification, so the whole file is weighed: whether it
//! quotes its terminals, has commas, or puts its names in angle brackets.

mod parser;
mod tokens;

pub(super) use tokens::without_block_comments;

use super::draft::Draft;
use super::expression::Definition;
use super::idioms::{self, report};
use super::{Code, Role};
use parser::{Context, Parser};
use tokens::{Lexeme, Token};

pub(super) fn read(text: &str, draft: &mut Draft) {
    let mut lexemes = tokens::tokens(text, draft);
    let defines_with_equals = lexemes
        .iter()
        .any(|lexeme| lexeme.token == Token::Define && &text[lexeme.span.clone()] == "=");
    let has_quotes = lexemes
        .iter()
        .any(|lexeme| matches!(lexeme.token, Token::Quoted(_) | Token::Class(_)));
    let has_commas = lexemes
        .iter()
        .any(|lexeme| lexeme.token == Token::Sign(','));
    let commas = has_commas && (defines_with_equals || has_quotes);
    if defines_with_equals && (commas || has_spaced_head(&lexemes)) {
        lexemes = join_spaced_names(lexemes);
    }
    let starts: Vec<usize> = (0..lexemes.len())
        .filter(|&at| starts_rule(&lexemes, at))
        .collect();
    if let Some(&first_rule @ 1..) = starts.first() {
        let span = lexemes[0].span.start..lexemes[first_rule - 1].span.end;
        draft
            .warn(
                Code::SkippedText,
                span,
                "the text before the first rule is skipped",
            )
            .help("put it in a comment, `/* like this */`");
    }
    let mut context = Context {
        text,
        has_quotes,
        commas,
        ..Context::default()
    };
    let mut names = Vec::new();
    for &at in &starts {
        if let Token::Name(name) | Token::Bracketed(name) = &lexemes[at].token {
            context.heads.insert(name);
            names.push(name);
        }
    }
    let is_bracketed = |&at: &usize| matches!(lexemes[at].token, Token::Bracketed(_));
    context.has_angles = starts.iter().all(is_bracketed);
    let mut definitions = Vec::new();
    let ends = starts.iter().skip(1).copied().chain([lexemes.len()]);
    for ((&at, end), name) in starts.iter().zip(ends).zip(names) {
        if draft.is_stopped() {
            return;
        }
        let mut side = &lexemes[at + 2..end];
        if let [rest @ .., last] = side
            && (last.token == Token::Sign(';') || (last.token == Token::Sign('.') && has_quotes))
        {
            draft.paint(last.span.clone(), Role::Operator);
            side = rest;
        }
        warn_of_missing_bars(side, has_quotes, draft);
        let arrow = lexemes[at + 1].span.clone();
        definitions.push(Definition {
            name: name.clone(),
            span: lexemes[at].span.clone(),
            body: Parser::new(side, arrow, &mut context, draft).alternatives(),
        });
    }
    idioms::add_over_letters(definitions, draft);
    report(
        &context.keywords,
        "without angle brackets, these are keywords and not nonterminals",
        "add the brackets if the nonterminal is meant",
        draft,
    );
    report(
        &context.signs,
        "unquoted signs are read as terminals",
        "quote them to confirm",
        draft,
    );
}

fn starts_rule(lexemes: &[Lexeme], at: usize) -> bool {
    matches!(lexemes[at].token, Token::Name(_) | Token::Bracketed(_))
        && lexemes
            .get(at + 1)
            .is_some_and(|next| next.token == Token::Define)
        && (lexemes[at].starts_line
            || at == 0
            || matches!(lexemes[at - 1].token, Token::Sign(';' | '.')))
}

fn has_spaced_head(lexemes: &[Lexeme]) -> bool {
    lexemes.windows(3).any(|three| {
        three[0].starts_line
            && !three[1].starts_line
            && matches!(
                (&three[0].token, &three[1].token, &three[2].token),
                (Token::Name(_), Token::Name(_), Token::Define)
            )
    })
}

/// In ISO EBNF commas part the symbols, so `signed integer` is one name.
fn join_spaced_names(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut joined: Vec<Lexeme> = Vec::new();
    for lexeme in lexemes {
        match (joined.last_mut(), &lexeme.token) {
            (
                Some(Lexeme {
                    token: Token::Name(name),
                    span,
                    ..
                }),
                Token::Name(more),
            ) if !lexeme.starts_line => {
                name.extend([" ", more]);
                span.end = lexeme.span.end;
            }
            _ => joined.push(lexeme),
        }
    }
    joined
}

/// Informal BNF often gives each alternative a line and leaves out the bars.
fn warn_of_missing_bars(side: &[Lexeme], has_quotes: bool, draft: &mut Draft) {
    let mut line_starts = side.iter().skip(1).filter(|lexeme| lexeme.starts_line);
    if let (Some(second), Some(_)) = (line_starts.next(), line_starts.next())
        && !has_quotes
        && side.iter().all(|lexeme| lexeme.token != Token::Sign('|'))
    {
        draft
            .warn(
                Code::MissingBar,
                second.span.clone(),
                "the lines of this rule are read as one sequence",
            )
            .help("if each is an alternative, start it with `|`")
            .remedy(
                "start an alternative here",
                second.span.start..second.span.start,
                "| ",
            );
    }
}
