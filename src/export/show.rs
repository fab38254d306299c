//! Symbols, rules, strings and forms as a reader sees them.

use super::rich::{Line, Tone};
use crate::derivation::{Action, Obstacle, Piece, Step};
use crate::forest::Node;
use crate::grammar::spelling::{is_empty_word, is_one_character, is_space};
use crate::grammar::{Conjunct, Grammar, Input, Kind, Symbol, Terminal};
use crate::notation::print;
use crate::recognize::Item;
use std::borrow::Cow;
use std::ops::Range;

/// A terminal is quoted only where it could be taken for something else.
pub(crate) fn name(grammar: &Grammar, symbol: impl Into<Symbol>) -> Cow<'_, str> {
    let symbol = symbol.into();
    let name = grammar.name(symbol);
    let is_operator =
        matches!(grammar.kind(), Kind::Conjunctive | Kind::Boolean) && matches!(name, "&" | "(" | ")" | "~");
    match symbol {
        Symbol::Terminal(_)
            if is_operator
                || name == "|"
                || name.contains(is_space)
                || is_empty_word(name)
                || grammar.nonterminal(name).is_some() =>
        {
            print::quoted(name).into()
        }
        Symbol::Nonterminal(_) if name.contains(is_space) && !name.starts_with('(') => format!("<{name}>").into(),
        Symbol::Nonterminal(_) if !name.starts_with(|first: char| first.is_alphabetic() || first == '(') => {
            format!("⟨{name}⟩").into()
        }
        _ => name.into(),
    }
}

/// The caption of a tree node in a picture: its symbol, and the label of its rule if it has one.
pub(super) fn caption(grammar: &Grammar, node: &Node) -> String {
    let name = grammar.name(node.symbol);
    node.rule.and_then(|rule| grammar.label(rule)).map_or(name.to_owned(), |label| format!("{name} [{label}]"))
}

pub(crate) fn tone(symbol: Symbol) -> Tone {
    if symbol.terminal().is_some() { Tone::Terminal } else { Tone::Nonterminal }
}

pub(crate) fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> Line {
    let symbol = symbol.into();
    Line::of(name(grammar, symbol), tone(symbol))
}

/// The first `most` symbols with commas between them, and how many more there are.
pub(crate) fn list<S: Into<Symbol> + Copy>(grammar: &Grammar, symbols: &[S], most: usize) -> Line {
    let shown = Line::joined(symbols.iter().take(most).map(|&each| symbol(grammar, each)), " ", Tone::Plain);
    match symbols.len().saturating_sub(most) {
        0 => shown,
        more => shown.with(format!(" and {} more", super::rich::number(&more)), Tone::Dim),
    }
}

pub(crate) fn body(grammar: &Grammar, body: &[Symbol]) -> Line {
    if body.is_empty() { Line::of("ε", Tone::Operator) } else { list(grammar, body, 200) }
}

pub(crate) fn conjunct(grammar: &Grammar, conjunct: &Conjunct) -> Line {
    Line::of(if conjunct.negated { "~" } else { "" }, Tone::Operator).then(body(grammar, &conjunct.body))
}

/// `S → A B & D C`, after its label if it has one.
pub(crate) fn rule(grammar: &Grammar, rule: usize) -> Line {
    let each = &grammar.rules()[rule];
    let label = grammar.label(rule).map_or_else(Line::default, |label| Line::of(format!("{label}: "), Tone::Label));
    label.then(symbol(grammar, each.head)).with(" → ", Tone::Operator).then(side(grammar, rule))
}

/// The fields of a programmed rule, after a space.
pub(crate) fn fields(grammar: &Grammar, rule: usize) -> Line {
    let Some(fields) = grammar.program().map(|program| &program.fields[rule]) else { return Line::default() };
    let shown = [&fields.success, &fields.failure].into_iter().take(1 + usize::from(!fields.failure.is_empty()));
    Line::dim(shown.map(|field| format!(" {}", print::field(grammar, field))).collect::<String>())
}

/// A line for each head, with its alternatives.
pub(crate) fn grammar(grammar: &Grammar) -> Vec<Line> {
    let line = |head| {
        let sides = grammar.rules_of(head).iter().map(|&each| side(grammar, each));
        symbol(grammar, head).with(" → ", Tone::Operator).then(Line::joined(sides, " | ", Tone::Operator))
    };
    print::heads(grammar).map(line).collect()
}

fn side(grammar: &Grammar, rule: usize) -> Line {
    Line::joined(grammar.rules()[rule].conjuncts.iter().map(|it| conjunct(grammar, it)), " & ", Tone::Operator)
}

/// `S → A · B`.
pub(crate) fn item(grammar: &Grammar, item: Item) -> Line {
    let (before, after) = item.body(grammar).split_at(item.dot);
    let parts = before
        .iter()
        .map(|&it| symbol(grammar, it))
        .chain([Line::of("·", Tone::Strong)])
        .chain(after.iter().map(|&it| symbol(grammar, it)));
    symbol(grammar, grammar.rules()[item.rule].head).with(" → ", Tone::Operator).then(Line::joined(
        parts,
        " ",
        Tone::Plain,
    ))
}

/// The tokens between two positions. The middle of a long string is left out.
pub(crate) fn substring(input: &Input, from: usize, to: usize, most: usize) -> String {
    let text = |from: usize, to: usize| &input.text()[input.bytes(from, to)];
    match to - from {
        0 => "ε".to_owned(),
        length if length <= most => text(from, to).to_owned(),
        _ => format!("{}…{}", text(from, from + most / 2), text(to - most / 2, to)),
    }
}

/// Like [`substring`], in quotes unless it is ε.
pub(crate) fn quoted(input: &Input, from: usize, to: usize) -> Line {
    let text = substring(input, from, to, 24);
    if from == to { Line::of(text, Tone::Operator) } else { Line::of(format!("\"{text}\""), Tone::Terminal) }
}

/// A string as it would be typed, or ε.
pub(crate) fn word(grammar: &Grammar, word: &[Terminal]) -> String {
    spelled(grammar, &word.iter().map(|&terminal| grammar.name(terminal)).collect::<Vec<_>>())
}

pub(crate) fn spelled<S: std::borrow::Borrow<str>>(grammar: &Grammar, word: &[S]) -> String {
    if word.is_empty() { "ε".to_owned() } else { word.join(grammar.token_separator()) }
}

/// Whether forms are clear without spaces between their symbols.
pub(crate) fn is_compact(grammar: &Grammar) -> bool {
    grammar.has_letter_terminals()
        && grammar.nonterminals().all(|head| is_one_character(name(grammar, head).trim_end_matches('\'')))
}

/// Some pieces of a form. `marked` may give a piece another tone.
pub(crate) fn form(
    grammar: &Grammar,
    form: &[Piece],
    range: Range<usize>,
    compact: bool,
    marked: impl Fn(usize) -> Option<Tone>,
) -> Line {
    let mut line = if form.is_empty() { Line::of("ε", Tone::Operator) } else { Line::default() };
    for at in range.clone() {
        let (text, own) = match form[at] {
            Piece::Symbol(each) => (name(grammar, each), tone(each)),
            Piece::Open(_) => ("(".into(), Tone::Dim),
            Piece::And => ("&".into(), Tone::Operator),
            Piece::Close => (")".into(), Tone::Dim),
            Piece::Any => ("…".into(), Tone::Dim),
        };
        let spaced = |pair: [Piece; 2]| {
            pair.contains(&Piece::And) || !(compact || matches!(pair, [Piece::Open(_), _] | [_, Piece::Close]))
        };
        if at > range.start && spaced([form[at - 1], form[at]]) {
            line.push(" ", marked(at).filter(|&tone| marked(at - 1) == Some(tone)).unwrap_or(Tone::Plain));
        }
        line.push(text, marked(at).unwrap_or(own));
    }
    line
}

/// What a step or a move does.
pub(crate) fn action(grammar: &Grammar, action: Action) -> Line {
    match action {
        Action::Start => Line::dim("the start symbol"),
        Action::Rule(each) => rule(grammar, each),
        Action::Glue(_) => Line::plain("glue"),
        Action::Failed(each) => {
            rule(grammar, each).with(" fails: no ", Tone::Doubt).then(symbol(grammar, grammar.rules()[each].head))
        }
    }
}

/// The negated conjuncts that a step of a Boolean derivation rests on, with their truth where it is known.
pub(crate) fn conditions(grammar: &Grammar, input: &Input, step: &Step) -> Vec<Line> {
    let negated = step.action.rule().into_iter().flat_map(|rule| grammar.rules()[rule].negated());
    let line = |each: &Conjunct| {
        let opening = Line::dim("provided ").then(conjunct(grammar, each));
        match (step.node, step.action) {
            (Some(node), _) => opening
                .with(": true, ", Tone::Good)
                .then(body(grammar, &each.body))
                .say(" does not derive ")
                .then(quoted(input, node.from, node.to)),
            (None, Action::Glue(_)) => opening.with(": true", Tone::Good),
            (None, _) => opening.with(": checked at the gluing", Tone::Dim),
        }
    };
    negated.map(line).collect()
}

pub(crate) fn obstacle(grammar: &Grammar, obstacle: Obstacle) -> Line {
    let head = |each: usize| symbol(grammar, grammar.rules()[each].head);
    match obstacle {
        Obstacle::Absent(each) => {
            rule(grammar, each).say(" finds no ").then(head(each)).say(", and has no failure field")
        }
        Obstacle::NoSuccessor(each) => rule(grammar, each).say(" has an empty success field"),
        Obstacle::NoLabel => Line::plain("the field that was taken names no label"),
        Obstacle::Mismatch(each) => {
            Line::plain("the conjuncts of ").then(rule(grammar, each)).say(" gave different strings")
        }
        Obstacle::Negation(each, at) => {
            let it = &grammar.rules()[each].conjuncts[at];
            conjunct(grammar, it).say(" fails, because ").then(body(grammar, &it.body)).say(" does derive this string")
        }
        Obstacle::NoRules(each) => symbol(grammar, each).say(" has no rules"),
    }
}
