//! Whale Calf's grammars: `terminal a, b;`, `option=value;` and `S -> A B & ~C | e;`.

use super::Code;
use super::diagnostic::excerpt;
use super::draft::Draft;
use super::scanner::{ARROWS, Scanner, closing_quotes, is_bar};
use super::{Role, Span};
use crate::grammar::spelling::{is_empty_word, is_word_letter};
use crate::grammar::{Conjunct, Nonterminal, Symbol};
use rustc_hash::FxHashSet;

#[derive(PartialEq)]
enum Token {
    Name(String),
    Quoted(String),
    Arrow,
    Sign(char),
}

fn tokens(text: &str, draft: &mut Draft) -> Vec<(Token, Span)> {
    let mut scanner = Scanner::new(text, 0..text.len());
    let mut tokens = Vec::new();
    loop {
        if draft.is_stopped() {
            return tokens;
        }
        scanner.skip_space();
        let start = scanner.at;
        let Some(letter) = scanner.peek() else {
            return tokens;
        };
        let token = if letter == '#' || scanner.rest().starts_with("//") {
            scanner.comment(draft);
            continue;
        } else if scanner.eat("/*") {
            scanner.at += scanner
                .rest()
                .find("*/")
                .map_or(scanner.rest().len(), |end| end + 2);
            draft.paint(start..scanner.at, Role::Comment);
            continue;
        } else if closing_quotes(letter).is_some() {
            Token::Quoted(scanner.quoted_or_report(true, draft))
        } else if is_word_letter(letter) {
            Token::Name(
                scanner
                    .take_while(|letter| is_word_letter(letter) || letter == '\'')
                    .to_owned(),
            )
        } else {
            let arrow = scanner.eat_any(&ARROWS).is_some();
            scanner.at += if arrow { 0 } else { letter.len_utf8() };
            draft.paint(start..scanner.at, Role::Operator);
            if arrow {
                Token::Arrow
            } else {
                Token::Sign(if is_bar(letter) { '|' } else { letter })
            }
        };
        tokens.push((token, start..scanner.at));
    }
}

pub(super) fn read(text: &str, draft: &mut Draft) {
    let tokens = tokens(text, draft);
    let statements = || tokens.split(|(token, _)| *token == Token::Sign(';'));
    let mut terminals = FxHashSet::default();
    for statement in statements() {
        match statement {
            [(Token::Name(name), span), (Token::Arrow, _), ..] => {
                _ = draft.head(name, span.clone())
            }
            [(Token::Name(keyword), span), names @ ..] if keyword == "terminal" => {
                draft.paint(span.clone(), Role::Directive);
                for (token, span) in names {
                    if let Token::Name(name) | Token::Quoted(name) = token
                        && !name.is_empty()
                    {
                        terminals.insert(name.as_str());
                        draft.terminal(name, span.clone());
                    }
                }
            }
            [(Token::Name(keyword), span), ..] if keyword == "nonterminal" => {
                draft.paint(span.clone(), Role::Directive)
            }
            [(Token::Name(_), span), (Token::Sign('='), _), ..] => {
                draft.paint(span.clone(), Role::Directive)
            }
            [] => {}
            [(_, span), ..] => {
                let help = "Whale Calf has `terminal a, b;`, `option=value;` and rules such as `S \
                            -> a S b | e;`";
                draft
                    .error(
                        Code::Malformed,
                        span.clone(),
                        "this is not a declaration, an option or a rule",
                    )
                    .help(help);
            }
        }
    }
    for statement in statements() {
        if draft.is_stopped() {
            return;
        }
        if let [(Token::Name(name), span), (Token::Arrow, arrow), side @ ..] = statement {
            let head = draft.nonterminal(name, span.clone());
            rule(text, head, side, arrow, &terminals, draft);
        }
    }
}

fn rule(
    text: &str,
    head: Nonterminal,
    side: &[(Token, Span)],
    arrow: &Span,
    terminals: &FxHashSet<&str>,
    draft: &mut Draft,
) {
    let span_of = |tokens: &[(Token, Span)]| {
        tokens
            .first()
            .zip(tokens.last())
            .map_or(arrow.clone(), |(a, b)| a.1.start..b.1.end)
    };
    for alternative in side.split(|(token, _)| *token == Token::Sign('|')) {
        let mut conjuncts = Vec::new();
        for conjunct in alternative.split(|(token, _)| *token == Token::Sign('&')) {
            let negated = matches!(conjunct.first(), Some((Token::Sign('~' | '¬' | '!'), _)));
            let mut body: Vec<Symbol> = Vec::new();
            for (token, span) in &conjunct[usize::from(negated)..] {
                match token {
                    Token::Quoted(name) if name.is_empty() => {}
                    Token::Quoted(name) => body.push(draft.terminal(name, span.clone())),
                    Token::Name(name) if terminals.contains(name.as_str()) => {
                        body.push(draft.terminal(name, span.clone()))
                    }
                    Token::Name(name)
                        if (name == "e" || is_empty_word(name))
                            && !draft.builder.has_nonterminal(name) => {}
                    Token::Name(name) => body.push(draft.nonterminal(name, span.clone()).into()),
                    Token::Arrow => {
                        _ = draft
                            .error(
                                Code::MissingEnd,
                                span.clone(),
                                "the rule before this one has no end",
                            )
                            .help("end it with `;`")
                    }
                    Token::Sign(_) => {
                        let message = format!(
                            "`{}` has no meaning in a Whale Calf rule here",
                            excerpt(&text[span.clone()])
                        );
                        draft
                            .error(Code::UnquotedSign, span.clone(), message)
                            .help("quote it if it is a terminal; write repetition as a rule");
                    }
                }
            }
            conjuncts.push((Conjunct { negated, body }, span_of(conjunct)));
        }
        draft.rule(head, conjuncts, span_of(alternative));
    }
}
