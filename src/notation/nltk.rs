//! NLTK's grammars: `A -> B 'x' | "y"`. Only quotes make a terminal.

use super::Role;
use super::diagnostic::excerpt;
use super::draft::Draft;
use super::scanner::{ARROWS, Scanner, closing_quotes, is_bar, lines};
use crate::grammar::Nonterminal;
use crate::grammar::spelling::is_space;

pub(super) fn read(text: &str, draft: &mut Draft) {
    let mut noted = false;
    let mut lines = lines(text);
    while let Some(mut line) = lines.next() {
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
                match nonterminal(&mut scanner, draft).filter(|_| is_start) {
                    Some(start) => draft.start = Some(start),
                    None => _ = draft.error(line, "NLTK has one directive, `%start`").help("write it as `%start S`"),
                }
            }
            Some(_) => rule(scanner, &mut noted, draft),
        }
    }
}

fn nonterminal(scanner: &mut Scanner, draft: &mut Draft) -> Option<Nonterminal> {
    let start = scanner.at;
    let ends = |letter: char| is_space(letter) || is_bar(letter) || "#[]\\\"'“‘".contains(letter);
    while scanner.peek().is_some_and(|letter| !ends(letter)) && scanner.clone().eat_any(&ARROWS).is_none() {
        scanner.bump();
    }
    (scanner.at > start).then(|| draft.nonterminal(&scanner.text[start..scanner.at], start..scanner.at))
}

fn rule(mut scanner: Scanner, noted: &mut bool, draft: &mut Draft) {
    let line = scanner.at..scanner.end;
    let head = nonterminal(&mut scanner, draft);
    scanner.skip_space();
    let arrow = scanner.at;
    let Some(head) = head.filter(|_| scanner.eat_any(&ARROWS).is_some()) else {
        let help = "write it as `A -> B 'x'`; features such as `NP[NUM=sg]` are not supported";
        draft.error(line, "this line does not start with a nonterminal and `->`").help(help);
        return;
    };
    draft.paint(arrow..scanner.at, Role::Operator);
    let (mut body, mut span) = (Vec::new(), arrow..scanner.at);
    loop {
        scanner.take_while(|letter| is_space(letter) || letter == '\\');
        let (start, first) = (scanner.at, body.is_empty());
        match scanner.peek() {
            None => return draft.plain_rule(head, body, span),
            Some('#') => scanner.comment(draft),
            Some(letter) if is_bar(letter) => {
                scanner.bump();
                draft.paint(start..scanner.at, Role::Operator);
                draft.plain_rule(head, std::mem::take(&mut body), std::mem::replace(&mut span, start..scanner.at));
            }
            Some('[') => {
                let number = scanner.take_while(|letter| letter != ']')[1..].trim().parse::<f64>();
                if !(scanner.eat("]") && number.is_ok()) {
                    let error = draft.error(start..scanner.at, "this is not a probability");
                    error.help("write one as `[0.5]`; features such as `NP[NUM=sg]` are not supported");
                } else if !std::mem::replace(noted, true) {
                    let note = draft.note(start..scanner.at, "the probabilities are dropped");
                    note.help("every rule counts alike here, so nothing needs to change");
                }
            }
            Some(letter) => {
                if closing_quotes(letter).is_some() {
                    let name = scanner.quoted_or_report(false, draft);
                    body.extend((!name.is_empty()).then(|| draft.terminal(&name, start..scanner.at)));
                } else if let Some(found) = nonterminal(&mut scanner, draft) {
                    body.push(found.into());
                } else {
                    scanner.eat_any(&ARROWS).map(drop).or_else(|| scanner.bump().map(drop));
                    let message = format!("`{}` has no meaning here", excerpt(&scanner.text[start..scanner.at]));
                    draft
                        .error(start..scanner.at, message)
                        .help("quote it if it is a terminal, and give each rule a line");
                }
                span = if first { start } else { span.start }..scanner.at;
            }
        }
    }
}
