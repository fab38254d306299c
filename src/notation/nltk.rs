//! NLTK's grammars: `A -> B 'x' | "y"`. Only quotes make a terminal.

use super::Role;
use super::diagnostic::excerpt;
use super::draft::Draft;
use super::scanner::{ARROWS, Scanner, closing_quotes, is_bar, lines};
use super::{Code, Span};
use crate::grammar::Nonterminal;
use crate::grammar::spelling::is_space;

pub(super) fn read(text: &str, draft: &mut Draft) {
    let mut noted = false;
    let mut lines = lines(text);
    while let Some(mut line) = lines.next()
        && !draft.is_stopped()
    {
        // A backslash at the end joins the next line.
        while text[line.clone()].ends_with('\\') && !text[line.clone()].starts_with('#') {
            let Some(next) = lines.next() else { break };
            line.end = next.end;
        }
        let mut scanner = Scanner::new(text, line.clone());
        match scanner.peek() {
            None => {}
            Some('#') => scanner.comment(draft),
            Some('%') => {
                scanner.bump();
                scanner.skip_space();
                let is_start = scanner.eat("start");
                draft.paint(line.start..scanner.at, Role::Directive);
                scanner.skip_space();
                match nonterminal(&mut scanner, draft) {
                    Some(start) if is_start => draft.start = Some(start),
                    _ => {
                        _ = draft
                            .error(
                                Code::UnknownDirective,
                                line,
                                "NLTK has one directive, `%start`",
                            )
                            .help("write it as `%start S`")
                    }
                }
            }
            Some(_) => rule(scanner, &mut noted, draft),
        }
    }
}

fn nonterminal(scanner: &mut Scanner, draft: &mut Draft) -> Option<Nonterminal> {
    let span = name(scanner)?;
    Some(draft.nonterminal(&scanner.text[span.clone()], span))
}

fn name(scanner: &mut Scanner) -> Option<Span> {
    let start = scanner.at;
    let ends = |letter: char| is_space(letter) || is_bar(letter) || "#[]\\\"'“‘".contains(letter);
    while scanner.peek().is_some_and(|letter| !ends(letter))
        && scanner.clone().eat_any(&ARROWS).is_none()
    {
        scanner.bump();
    }
    (scanner.at > start).then_some(start..scanner.at)
}

fn rule(mut scanner: Scanner, noted: &mut bool, draft: &mut Draft) {
    let line = scanner.at..scanner.end;
    let head = name(&mut scanner).map(|span| draft.head(&scanner.text[span.clone()], span));
    scanner.skip_space();
    let arrow = scanner.at;
    let (Some(head), Some(_)) = (head, scanner.eat_any(&ARROWS)) else {
        let help = "write it as `A -> B 'x'`; features such as `NP[NUM=sg]` are not supported";
        draft
            .error(
                Code::Malformed,
                line,
                "this line does not start with a nonterminal and `->`",
            )
            .help(help);
        return;
    };
    draft.paint(arrow..scanner.at, Role::Operator);
    let mut body = Vec::new();
    let mut span = arrow..scanner.at;
    loop {
        scanner.take_while(|letter| is_space(letter) || letter == '\\');
        let start = scanner.at;
        let first = body.is_empty();
        match scanner.peek() {
            None => return draft.plain_rule(head, body, span),
            Some('#') => scanner.comment(draft),
            Some(letter) if is_bar(letter) => {
                scanner.bump();
                draft.paint(start..scanner.at, Role::Operator);
                draft.plain_rule(
                    head,
                    std::mem::take(&mut body),
                    std::mem::replace(&mut span, start..scanner.at),
                );
            }
            Some('[') => skip_probability(&mut scanner, noted, draft),
            Some(letter) => {
                if closing_quotes(letter).is_some() {
                    let name = scanner.quoted_or_report(false, draft);
                    body.extend(
                        (!name.is_empty()).then(|| draft.terminal(&name, start..scanner.at)),
                    );
                } else if let Some(found) = nonterminal(&mut scanner, draft) {
                    body.push(found.into());
                } else {
                    if scanner.eat_any(&ARROWS).is_none() {
                        scanner.bump();
                    }
                    let message = format!(
                        "`{}` has no meaning here",
                        excerpt(&scanner.text[start..scanner.at])
                    );
                    draft
                        .error(Code::UnquotedSign, start..scanner.at, message)
                        .help("quote it if it is a terminal, and give each rule a line");
                }
                span = if first { start } else { span.start }..scanner.at;
            }
        }
    }
}

/// `noted` says whether the file has had its one note about probabilities.
fn skip_probability(scanner: &mut Scanner, noted: &mut bool, draft: &mut Draft) {
    let start = scanner.at;
    scanner.bump();
    let is_number = scanner
        .take_while(|letter| letter != ']')
        .trim()
        .parse::<f64>()
        .is_ok();
    let is_closed = scanner.eat("]");
    if !(is_number && is_closed) {
        draft
            .error(
                Code::Malformed,
                start..scanner.at,
                "this is not a probability",
            )
            .help("write one as `[0.5]`; features such as `NP[NUM=sg]` are not supported");
    } else if !*noted {
        *noted = true;
        draft
            .note(
                Code::SkippedText,
                start..scanner.at,
                "the probabilities are dropped",
            )
            .help("every rule counts alike here, so nothing needs to change");
    }
}
