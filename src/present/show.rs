//! Symbols, rules, strings and forms as a reader sees them.

use super::rich::{Line, Tone};
use crate::derivation::Piece;
use crate::forest::{Node, Tree};
use crate::grammar::spelling::{SUPERSCRIPTS, is_empty_word, is_one_character, is_space};
use crate::grammar::{Conjunct, Control, Grammar, Helper, Input, Matrix, RuleId, Symbol, Terminal};
use crate::grammar::{ContextConjunct, Kind};
use crate::notation::print;
use crate::recognize::Item;
use std::borrow::Cow;
use std::ops::Range;

/// A body shows at most so many symbols, and a quoted string so many tokens.
const MAX_BODY: usize = 200;
const MAX_QUOTED: usize = 24;
/// A helper, a class or the text of a token shows so many characters, the last few among them.
const MAX_NAME_LETTERS: usize = 40;
const CLOSING_LETTERS: usize = 8;

/// A terminal is quoted only where it could be taken for something else.
pub(crate) fn name(grammar: &Grammar, symbol: impl Into<Symbol>) -> Cow<'_, str> {
    let symbol = grammar.as_written(symbol.into());
    let name = grammar.name(symbol);
    match symbol {
        _ if grammar.pushdown().is_some() => {
            crate::notation::write::pushdown::name(grammar, symbol)
        }
        // A triple has brackets of its own.
        Symbol::Nonterminal(_)
            if name.starts_with('[') && name.contains(' ') && grammar.helper(symbol).is_none() =>
        {
            name.into()
        }
        Symbol::Terminal(_) if !grammar.is_plain() => shortened(print::symbol(grammar, symbol)),
        Symbol::Nonterminal(_) if grammar.helper(symbol) == Some(&Helper::Action) => {
            format!("{{action {}}}", name.trim_start_matches(['$', '@'])).into()
        }
        Symbol::Nonterminal(_) if grammar.helper(symbol).is_some() => shortened(name.into()),
        Symbol::Terminal(_) if is_mistakable(grammar, name) => print::quoted(name).into(),
        Symbol::Nonterminal(_) if name.contains(is_space) && !name.starts_with('(') => {
            format!("<{name}>").into()
        }
        Symbol::Nonterminal(_)
            if !name.starts_with(|first: char| first.is_alphabetic() || first == '(') =>
        {
            format!("⟨{name}⟩").into()
        }
        _ => name.into(),
    }
}

/// The text without its middle, if it is long.
fn shortened(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.chars().nth(MAX_NAME_LETTERS).is_none() {
        return text;
    }
    let opening: String = text
        .chars()
        .take(MAX_NAME_LETTERS - CLOSING_LETTERS)
        .collect();
    let closing = text
        .char_indices()
        .nth_back(CLOSING_LETTERS - 2)
        .map_or("", |(at, _)| &text[at..]);
    format!("{opening}…{closing}").into()
}

/// A node of a tree: its symbol, and for a leaf its text. A token with a name shows both.
pub(crate) fn node(grammar: &Grammar, node: &Node) -> Line {
    if node.is_elided {
        return Line::dim(format!(
            "… {}",
            super::rich::counted(node.to - node.from, "token")
        ));
    }
    if let Some(chain) = node.chain {
        let link = if chain.has_middle {
            " › … › "
        } else {
            " › "
        };
        return symbol(grammar, node.symbol)
            .with(link, Tone::Dim)
            .then(symbol(grammar, grammar.rule(chain.last).head));
    }
    let (Some(note), Symbol::Terminal(terminal)) = (&node.note, node.symbol) else {
        return symbol(grammar, node.symbol);
    };
    let text = shortened(note.as_ref().into());
    let is_named = grammar.lexer().is_some()
        && grammar.literal(terminal).is_none()
        && grammar.name(terminal) != text;
    if is_named {
        Line::dim(format!("{}:", grammar.name(terminal))).with(text, Tone::Terminal)
    } else if text.contains(is_space) || text.is_empty() {
        Line::of(print::quoted(&text), Tone::Terminal)
    } else {
        Line::of(text, Tone::Terminal)
    }
}

fn is_mistakable(grammar: &Grammar, terminal: &str) -> bool {
    let is_operator = terminal == "|"
        || (grammar.kind().has_conjunction() && matches!(terminal, "&" | "(" | ")" | "~"));
    is_operator
        || terminal.contains(is_space)
        || is_empty_word(terminal)
        || grammar.nonterminal(terminal).is_some()
}

/// The caption of a tree node in a picture: its symbol, and the label of its rule if it has one.
pub(crate) fn caption(grammar: &Grammar, node: &Node) -> String {
    if node.note.is_some() || node.chain.is_some() {
        return self::node(grammar, node).to_string();
    }
    let name = grammar.name(grammar.as_written(node.symbol));
    match node.rule_id().and_then(|rule| grammar.label(rule)) {
        Some(label) => format!("{name} [{label}]"),
        None => name.to_owned(),
    }
}

pub(crate) fn tone(symbol: Symbol) -> Tone {
    if symbol.is_terminal() {
        Tone::Terminal
    } else {
        Tone::Nonterminal
    }
}

pub(crate) fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> Line {
    let symbol = symbol.into();
    Line::of(name(grammar, symbol), tone(symbol))
}

/// The first `most` symbols with commas between them, and how many more there are.
pub(crate) fn list<S: Into<Symbol> + Copy>(grammar: &Grammar, symbols: &[S], most: usize) -> Line {
    let shown = Line::joined(
        symbols.iter().take(most).map(|&each| symbol(grammar, each)),
        " ",
        Tone::Plain,
    );
    match symbols.len().saturating_sub(most) {
        0 => shown,
        more => shown.with(
            format!(" and {} more", super::rich::number(&more)),
            Tone::Dim,
        ),
    }
}

pub(crate) fn body(grammar: &Grammar, body: &[Symbol]) -> Line {
    if body.is_empty() {
        Line::of("ε", Tone::Operator)
    } else {
        list(grammar, body, MAX_BODY)
    }
}

pub(crate) fn conjunct(grammar: &Grammar, conjunct: &Conjunct) -> Line {
    Line::of(if conjunct.negated { "~" } else { "" }, Tone::Operator)
        .then(body(grammar, &conjunct.body))
}

/// `S → A B & D C`, after its label if it has one.
pub(crate) fn rule(grammar: &Grammar, rule: RuleId) -> Line {
    label(grammar, rule).then(bare_rule(grammar, rule))
}

/// `S → A B`, without a label.
pub(crate) fn bare_rule(grammar: &Grammar, rule: RuleId) -> Line {
    if let Some(pushdown) = grammar.pushdown() {
        return super::automaton::transition(grammar, pushdown.transition(rule));
    }
    body(grammar, &grammar.left_side(rule))
        .with(" → ", Tone::Operator)
        .then(side(grammar, rule))
}

pub(crate) fn context(grammar: &Grammar, context: &ContextConjunct) -> Line {
    Line::of(format!("{} ", context.operator.sign()), Tone::Operator)
        .then(body(grammar, &context.body))
}

/// The conjuncts that hold at a node of a tree and have no children: the negated ones, and the contexts.
pub(crate) fn conditions(grammar: &Grammar, tree: &Tree, id: usize) -> Vec<Line> {
    let Some(rule) = tree.rule_with_conditions(id) else {
        return Vec::new();
    };
    let negated = grammar.rule(rule).negated().map(|it| conjunct(grammar, it));
    negated
        .chain(
            grammar
                .contexts_of(rule)
                .iter()
                .map(|it| context(grammar, it)),
        )
        .collect()
}

/// `m2: (A → a A, B → b B ?)`, or with scattered context `m2: (A, B) → (a A, b B)`.
pub(crate) fn matrix(grammar: &Grammar, matrix: &Matrix) -> Line {
    if grammar.kind() == Kind::Scattered {
        let tuple = |part: &dyn Fn(RuleId) -> Line| {
            Line::dim("(")
                .then(Line::joined(matrix.rule_ids().map(part), ", ", Tone::Dim))
                .with(")", Tone::Dim)
        };
        let heads = tuple(&|rule| symbol(grammar, grammar.rule(rule).head));
        return label(grammar, matrix.first())
            .then(heads)
            .with(" → ", Tone::Operator)
            .then(tuple(&|rule| side(grammar, rule)));
    }
    let rules = matrix
        .rule_ids()
        .map(|rule| bare_rule(grammar, rule).then(fields(grammar, rule)));
    label(grammar, matrix.first())
        .with("(", Tone::Dim)
        .then(Line::joined(rules, ", ", Tone::Dim))
        .with(")", Tone::Dim)
}

/// With its colon and a space, or nothing.
pub(crate) fn label(grammar: &Grammar, rule: RuleId) -> Line {
    grammar.label(rule).map_or_else(Line::default, |label| {
        Line::of(format!("{label}: "), Tone::Label)
    })
}

/// What a control adds to a rule, after a space: its fields, its `?`, or its context.
pub(crate) fn fields(grammar: &Grammar, rule: RuleId) -> Line {
    match grammar.control() {
        Control::Matrix(matrices) if matrices.is_optional[rule.index()] => Line::dim(" ?"),
        Control::Free
        | Control::Matrix(_)
        | Control::Regular(_)
        | Control::Unrestricted
        | Control::Pushdown(_) => Line::default(),
        Control::RandomContext(contexts) => {
            Line::dim(format!(" {}", print::sets(grammar, &contexts[rule.index()])).trim_end())
        }
        Control::Programmed(program) => {
            Line::dim(format!(" {}", print::fields(grammar, program, rule)))
        }
    }
}

/// A line for each head, with its alternatives.
pub(crate) fn grammar(grammar: &Grammar) -> Vec<Line> {
    let line = |head| {
        let sides = grammar.alternatives(head).map(|each| side(grammar, each));
        symbol(grammar, head)
            .with(" → ", Tone::Operator)
            .then(Line::joined(sides, " | ", Tone::Operator))
    };
    print::heads(grammar).map(line).collect()
}

fn side(grammar: &Grammar, rule: RuleId) -> Line {
    Line::joined(
        grammar
            .rule(rule)
            .conjuncts
            .iter()
            .map(|it| conjunct(grammar, it))
            .chain(
                grammar
                    .contexts_of(rule)
                    .iter()
                    .map(|it| context(grammar, it)),
            ),
        " & ",
        Tone::Operator,
    )
}

/// `S → A · B`.
pub(crate) fn item(grammar: &Grammar, item: Item) -> Line {
    dotted(
        grammar,
        symbol(grammar, item.head(grammar)),
        item.body(grammar),
        item.dot,
    )
}

pub(crate) fn dotted(grammar: &Grammar, head: Line, body: &[Symbol], dot: usize) -> Line {
    let (before, after) = body.split_at(dot);
    let parts = before
        .iter()
        .map(|&it| symbol(grammar, it))
        .chain([Line::of("·", Tone::Strong)])
        .chain(after.iter().map(|&it| symbol(grammar, it)));
    head.with(" → ", Tone::Operator)
        .then(Line::joined(parts, " ", Tone::Plain))
}

/// The tokens between two positions. A longer string than `most` is shortened, and keeps its
/// length: as powers where it is a few runs, `a⁶⁴b`, and otherwise without its middle, `ab…ba⁽⁶⁴⁾`.
pub(crate) fn substring(input: &Input, from: usize, to: usize, most: usize) -> String {
    let text = |from: usize, to: usize| on_one_line(&input.text()[input.bytes(from, to)]);
    match to - from {
        0 => "ε".to_owned(),
        length if length <= most => text(from, to),
        length => powers(input, from, to, most / 2).unwrap_or_else(|| {
            format!(
                "{}…{}⁽{}⁾",
                text(from, from + most / 2),
                text(to - most / 2, to),
                superscript(length)
            )
        }),
    }
}

/// `None` if the tokens are more than so many runs.
fn powers(input: &Input, from: usize, to: usize, most_runs: usize) -> Option<String> {
    let runs = input.tokens()[from..to].chunk_by(|a, b| a == b && *a != Terminal::FOREIGN);
    let mut shown = String::new();
    let mut at = from;
    for (number, run) in runs.enumerate() {
        if number == most_runs {
            return None;
        }
        let is_spaced = at > from && input.bytes(at - 1, at).end < input.bytes(at, at + 1).start;
        let exponent = if run.len() > 1 {
            superscript(run.len())
        } else {
            String::new()
        };
        shown += &format!(
            "{}{}{exponent}",
            if is_spaced { " " } else { "" },
            input.token(at)
        );
        at += run.len();
    }
    Some(shown)
}

fn superscript(number: usize) -> String {
    number
        .to_string()
        .bytes()
        .map(|digit| SUPERSCRIPTS[usize::from(digit - b'0')])
        .collect()
}

/// Each line end and the indent after it become one space.
pub(crate) fn on_one_line(text: &str) -> String {
    let mut lines = text.split('\n');
    let first = lines.next().unwrap_or("").to_owned();
    lines.fold(first, |all, line| {
        format!("{} {}", all.trim_end(), line.trim_start())
    })
}

/// Like [`substring`], in quotes unless it is ε.
pub(crate) fn quoted(input: &Input, from: usize, to: usize) -> Line {
    let text = substring(input, from, to, MAX_QUOTED);
    if from == to {
        Line::of(text, Tone::Operator)
    } else {
        Line::of(format!("\"{text}\""), Tone::Terminal)
    }
}

/// A string as it would be typed, or ε.
pub(crate) fn word(grammar: &Grammar, word: &[Terminal]) -> String {
    joined(
        grammar,
        &word
            .iter()
            .map(|&terminal| grammar.example(terminal))
            .collect::<Vec<_>>(),
    )
}

/// A text that is cut into the terminals of these names, if one is found.
pub(crate) fn text(grammar: &Grammar, word: &[String]) -> Option<String> {
    match grammar.lexer() {
        Some(_) => grammar.text_of(&grammar.terminals_of(word)?),
        None => Some(word.join(grammar.token_separator())),
    }
}

/// A witness as it would be typed, or ε. Where no text is cut into it, it is shown as tokens.
pub(crate) fn spelled(grammar: &Grammar, word: &[String]) -> String {
    match text(grammar, word) {
        Some(text) if text.is_empty() => "ε".to_owned(),
        Some(text) => text,
        None => format!(
            "{} (as tokens: no text was found that is cut so)",
            word.join(" ")
        ),
    }
}

/// The same for a witness that is given by its terminals.
pub(crate) fn witness(grammar: &Grammar, word: &[Terminal]) -> String {
    if grammar.lexer().is_none() {
        return self::word(grammar, word);
    }
    let names: Vec<String> = word.iter().map(|&it| grammar.name(it).to_owned()).collect();
    spelled(grammar, &names)
}

fn joined<S: std::borrow::Borrow<str>>(grammar: &Grammar, word: &[S]) -> String {
    if word.is_empty() {
        "ε".to_owned()
    } else {
        word.join(grammar.token_separator())
    }
}

/// Whether forms are clear without spaces between their symbols.
pub(crate) fn is_compact(grammar: &Grammar) -> bool {
    grammar.is_plain()
        && grammar.has_letter_terminals()
        && grammar
            .nonterminals()
            .all(|head| is_one_character(name(grammar, head).trim_end_matches('\'')))
}

/// Some pieces of a form. `marked` may give a piece another tone.
pub(crate) fn form(
    grammar: &Grammar,
    form: &[Piece],
    range: Range<usize>,
    compact: bool,
    marked: impl Fn(usize) -> Option<Tone>,
) -> Line {
    let mut line = if form.is_empty() {
        Line::of("ε", Tone::Operator)
    } else {
        Line::default()
    };
    for at in range.clone() {
        let (text, own) = match form[at] {
            Piece::Symbol(each) => (name(grammar, each), tone(each)),
            Piece::Open(_) => ("(".into(), Tone::Dim),
            Piece::And => ("&".into(), Tone::Operator),
            Piece::Close => (")".into(), Tone::Dim),
            Piece::Any => ("…".into(), Tone::Dim),
        };
        if at > range.start && is_spaced(form[at - 1], form[at], compact) {
            // A mark goes on over the spaces inside it.
            let shared = if marked(at - 1) == marked(at) {
                marked(at)
            } else {
                None
            };
            line.push(" ", shared.unwrap_or(Tone::Plain));
        }
        line.push(text, marked(at).unwrap_or(own));
    }
    line
}

pub(crate) fn is_spaced(before: Piece, after: Piece, compact: bool) -> bool {
    match (before, after) {
        (Piece::And, _) | (_, Piece::And) => true,
        (Piece::Open(_), _) | (_, Piece::Close) => false,
        _ => !compact,
    }
}
