//! Right sides under `%ebnf`, where `( )`, `?`, `*`, `+` and classes are operators.

use super::lines::skip_class;
use super::piece::{Piece, Pieces};
use super::rule_text::RuleText;
use super::symbols::Symbols;
use super::words::{self, Alternative, ConjunctText, Part};
use crate::grammar::Kind;
use crate::grammar::spelling::is_space;
use crate::lexer::{CharSet, Class};
use crate::notation::draft::Draft;
use crate::notation::expression::{Expr, Form, MAX_NESTING, Times};
use crate::notation::scanner::is_bar;
use crate::notation::{Code, Role, Span};

enum Token {
    Operator(char),
    Class(Class),
    /// The next of the parts.
    Part,
}

/// One right side. Its words stand apart, since how they are cut depends on the whole file.
pub(super) struct SideTokens {
    tokens: Vec<(Token, Span)>,
    arrow_end: usize,
}

impl SideTokens {
    pub fn has_class(&self) -> bool {
        self.tokens
            .iter()
            .any(|(token, _)| matches!(token, Token::Class(_)))
    }
}

pub(super) fn read_class(written: &str, span: Span, draft: &mut Draft) -> Class {
    let set = CharSet::parse(written).unwrap_or_else(|error| {
        let place = span.start + error.span.start..span.start + error.span.end;
        draft
            .error(
                Code::BadClass,
                place,
                format!("this class cannot be read: {}", error.why),
            )
            .help("within a class, put `\\` before `[`, `]` and `\\`; for a terminal, write '['");
        CharSet::empty()
    });
    Class {
        name: written.to_owned(),
        set,
    }
}

/// The tokens of a rule, and its words as if they were one conjunct.
pub(super) fn cut<'a>(
    text: &'a str,
    rule: &RuleText,
    kind: Option<Kind>,
    draft: &mut Draft,
) -> (SideTokens, Vec<Alternative<'a>>) {
    let mut tokens: Vec<(Token, Span)> = Vec::new();
    let mut parts: Vec<Part> = Vec::new();
    for line in &rule.side {
        let mut pieces = Pieces::new(text, line.clone());
        let mut start = line.start;
        while let Some(piece) = pieces.next() {
            if matches!(piece, Piece::Letter('[')) {
                skip_class(&mut pieces.scanner);
            }
            let span = start..pieces.scanner.at;
            start = span.end;
            let form = match piece {
                Piece::Letter(letter) if is_space(letter) => continue,
                Piece::Letter('[') => {
                    tokens.push((
                        Token::Class(read_class(&text[span.clone()], span.clone(), draft)),
                        span,
                    ));
                    continue;
                }
                Piece::Letter(letter) if let Some(sign) = operator(letter, tokens.last(), kind) => {
                    draft.paint(span.clone(), Role::Operator);
                    tokens.push((Token::Operator(sign), span));
                    continue;
                }
                other => words::Form::of(other, text, span.clone(), draft),
            };
            let starts_word = parts.last().is_none_or(|last| last.span.end < span.start);
            if words::add_part(
                &mut parts,
                Part {
                    form,
                    span: span.clone(),
                    starts_word,
                },
                text,
            ) {
                tokens.push((Token::Part, span));
            }
        }
    }
    // In `A ->` followed by `| x`, the first bar only lines the alternatives up.
    if rule.side[0].is_empty() && matches!(tokens.first(), Some((Token::Operator('|'), _))) {
        tokens.remove(0);
    }
    let span = rule.span.clone();
    let words = ConjunctText {
        negated: false,
        context: None,
        parts,
        span: span.clone(),
    };
    let side = SideTokens {
        tokens,
        arrow_end: rule.side[0].start,
    };
    (
        side,
        vec![Alternative {
            conjuncts: vec![words],
            span,
        }],
    )
}

fn operator(letter: char, last: Option<&(Token, Span)>, kind: Option<Kind>) -> Option<char> {
    let starts_conjunct = matches!(last, None | Some((Token::Operator('(' | '|' | '&'), _)));
    match letter {
        '(' | ')' | '?' | '*' | '+' => Some(letter),
        '&' if kind.is_none_or(Kind::has_conjunction) => Some('&'),
        '~' | '¬' if starts_conjunct && matches!(kind, None | Some(Kind::Boolean)) => Some('~'),
        _ => is_bar(letter).then_some('|'),
    }
}

struct Parser<'a, 'b> {
    tokens: &'a [(Token, Span)],
    parts: &'a [Part<'a>],
    /// The last token that was taken.
    last: Span,
    depth: usize,
    symbols: &'a mut Symbols<'b>,
    draft: &'a mut Draft,
}

pub(super) fn parse(
    side: &SideTokens,
    parts: &[Part],
    symbols: &mut Symbols,
    draft: &mut Draft,
) -> Expr {
    let mut parser = Parser {
        tokens: &side.tokens,
        parts,
        last: side.arrow_end..side.arrow_end,
        depth: 0,
        symbols,
        draft,
    };
    let expr = parser.choice();
    if parser.eat(')') {
        parser.complain(Code::Unclosed, ')', "closes nothing");
    }
    expr
}

impl Parser<'_, '_> {
    fn next_operator(&self) -> Option<char> {
        match self.tokens.first() {
            Some((Token::Operator(sign), _)) => Some(*sign),
            _ => None,
        }
    }

    fn advance(&mut self) {
        if let Some(((_, span), rest)) = self.tokens.split_first() {
            self.last = span.clone();
            self.tokens = rest;
        }
    }

    fn eat(&mut self, sign: char) -> bool {
        let is_next = self.next_operator() == Some(sign);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// About the operator that was taken last, which may have been meant as a terminal.
    fn complain(&mut self, code: Code, sign: char, what: &str) {
        self.draft
            .error(code, self.last.clone(), format!("this `{sign}` {what}"))
            .help(format!(
                "under %ebnf it is an operator; write '{sign}' for a terminal"
            ))
            .remedy("make it a terminal", self.last.clone(), format!("'{sign}'"));
    }

    fn choice(&mut self) -> Expr {
        let mut alternatives = vec![self.conjunction()];
        while self.eat('|') {
            alternatives.push(self.conjunction());
        }
        Expr::joined(alternatives, Form::Choice, self.last.clone())
    }

    fn conjunction(&mut self) -> Expr {
        let mut conjuncts = Vec::new();
        loop {
            let is_negated = self.eat('~');
            let before = self.last.clone();
            let items = self.items();
            let is_missing = items.is_empty();
            let sequence = Expr::joined(items, Form::Sequence, before.clone());
            let span = before.start..sequence.span.end;
            let goes_on = self.eat('&');
            if is_missing && (is_negated || goes_on || !conjuncts.is_empty()) {
                let sign = if is_negated && !goes_on { '~' } else { '&' };
                self.complain(Code::MissingOperand, sign, "lacks a conjunct");
            }
            conjuncts.push(if is_negated {
                Form::Not(Box::new(sequence)).at(span)
            } else {
                sequence
            });
            if !goes_on {
                return Expr::joined(conjuncts, Form::All, before);
            }
        }
    }

    fn items(&mut self) -> Vec<Expr> {
        let mut items: Vec<Expr> = Vec::new();
        while let Some((token, span)) = self.tokens.first() {
            if matches!(token, Token::Operator('|' | '&' | ')')) {
                break;
            }
            self.advance();
            match token {
                Token::Part => self.add_part(&mut items),
                Token::Class(class) => items.push(Form::Class(class.clone()).at(span.clone())),
                Token::Operator('(') => items.push(self.group()),
                Token::Operator(sign) => self.repeat_last(*sign, &mut items),
            }
        }
        items
    }

    /// Quoted text is one item. Of a bare word such as `ab`, each symbol is one.
    fn add_part(&mut self, items: &mut Vec<Expr>) {
        let Some((part, rest)) = self.parts.split_first() else {
            return;
        };
        self.parts = rest;
        self.last = part.span.clone();
        let symbols = self.symbols.cut_part(part, self.draft);
        let item = |symbols| Form::Symbols(symbols).at(part.span.clone());
        if matches!(part.form, words::Form::Bare(_)) && !symbols.is_empty() {
            items.extend(symbols.into_iter().map(|symbol| item(vec![symbol])));
        } else {
            items.push(item(symbols));
        }
    }

    fn repeat_last(&mut self, sign: char, items: &mut Vec<Expr>) {
        let (Some(mut times), Some(operand)) = (Times::of_sign(sign), items.pop()) else {
            return self.complain(Code::MissingOperand, sign, "has nothing before it");
        };
        times.is_lazy = self
            .tokens
            .first()
            .is_some_and(|(_, next)| next.start == self.last.end)
            && self.eat('?');
        let span = operand.span.start..self.last.end;
        if matches!(operand.form, Form::Repeat(..)) {
            self.complain(
                Code::Malformed,
                sign,
                "follows another repetition, which needs parentheses",
            );
            return items.push(operand);
        }
        items.push(operand.repeated(times, span));
    }

    fn group(&mut self) -> Expr {
        let open = self.last.clone();
        if self.depth == MAX_NESTING {
            self.draft.too_deep(open.clone());
            self.tokens = &[];
            return Expr::empty(open);
        }
        self.depth += 1;
        let inside = self.choice();
        self.depth -= 1;
        if !self.eat(')') && !self.draft.has_errors() {
            let end = std::mem::replace(&mut self.last, open.clone());
            self.complain(Code::Unclosed, '(', "is never closed");
            self.last = end;
        }
        // As a sequence of one, it stays a group where it is a whole alternative.
        Form::Sequence(vec![inside]).at(open.start..self.last.end)
    }
}
