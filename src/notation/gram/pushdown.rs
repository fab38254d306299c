//! The moves of a pushdown automaton, as `p, a, Z -> q, A Z` or as `δ(p, a, Z) = {(q, A Z), (r, ε)}`.

use super::lines::find;
use super::outline::Outline;
use super::piece::name_of;
use super::pushdown_slips::{warn_of_idle_states, warn_of_idle_symbols};
use super::slips;
use crate::grammar::spelling::{first_character, is_empty_word, is_one_character, is_space};
use crate::grammar::{Nonterminal, Transition};

use crate::notation::draft::Draft;
use crate::notation::scanner::{ARROWS, Scanner, closing_quotes, trim};
use crate::notation::{Code, Role, Span};
use rustc_hash::FxHashSet;

const SAMPLE: &str = "a move looks like `p, a, Z -> q, A Z`: the state, what is read and what is popped, then the new state and what is pushed; write `ε` for nothing";
const OPENINGS: [&str; 5] = ["δ(", "δ (", "𝛿(", "delta(", "d("];

struct MoveText {
    from: Span,
    read: Span,
    pop: Span,
    to: Span,
    push: Span,
    line: Span,
}

struct Word {
    name: String,
    span: Span,
    is_quoted: bool,
}

/// The parts of a span between these signs, also the empty ones.
fn split(text: &str, mut span: Span, signs: &[&'static str]) -> Vec<Span> {
    let mut parts = Vec::new();
    while let Some(sign) = find(text, span.clone(), signs) {
        parts.push(trim(text, span.start..sign.start));
        span.start = sign.end;
    }
    parts.push(trim(text, span));
    parts
}

/// The span within its first and its last sign, if it has these.
fn inside(text: &str, span: &Span, open: &str, close: &str) -> Option<Span> {
    let within = text[span.clone()].strip_prefix(open)?.strip_suffix(close)?;
    Some(trim(
        text,
        span.start + open.len()..span.start + open.len() + within.len(),
    ))
}

/// The pairs of a right side: `q, A | r, ε`, or `{(q, A), (r, ε)}`.
fn outcomes(text: &str, right: Span) -> Option<Vec<[Span; 2]>> {
    let right = inside(text, &right, "{", "}").unwrap_or(right);
    if matches!(&text[right.clone()], "" | "∅") {
        return Some(Vec::new());
    }
    let fields = split(text, right.clone(), &[",", "|"]);
    let pair = |fields: &[Span]| {
        let [state, push] = fields else { return None };
        let whole = state.start..push.end;
        let Some(within) = inside(text, &whole, "(", ")") else {
            return Some([state.clone(), push.clone()]);
        };
        split(text, within, &[","]).try_into().ok()
    };
    fields.chunks(2).map(pair).collect()
}

/// The line without the punctuation that a book puts after it. A `;` may be a symbol, unless it
/// ends every line or follows what no symbol follows.
fn without_punctuation(text: &str, line: &Span, all_have_semicolons: bool) -> Span {
    let written = &text[line.clone()];
    let is_in_brackets = OPENINGS.iter().any(|open| written.starts_with(open));
    let has_punctuation = written.strip_suffix([',', ';', '.']).is_some_and(|before| {
        all_have_semicolons
            || before.ends_with(['ε', 'λ'])
            || (is_in_brackets && before.ends_with(['}', ')']))
    });
    line.start..line.end - usize::from(has_punctuation)
}

/// Whether a line of a file without `%kind` has the shape of a move.
pub(in crate::notation) fn is_move(text: &str, line: Span) -> bool {
    let is_word = |span: &Span| words(text, span, &[]).len() == 1;
    let line = without_punctuation(text, &line, false);
    read_line(text, line, &mut Draft::default())
        .is_some_and(|moves| moves.iter().any(|it| is_word(&it.from) && is_word(&it.to)))
}

fn read_line(text: &str, line: Span, draft: &mut Draft) -> Option<Vec<MoveText>> {
    let arrow =
        find(text, line.clone(), &ARROWS).or_else(|| find(text, line.clone(), &["=", "∋"]))?;
    draft.paint(arrow.clone(), Role::Operator);
    let left = trim(text, line.start..arrow.start);
    let left = OPENINGS
        .iter()
        .chain(&["("])
        .find_map(|open| inside(text, &left, open, ")"))
        .unwrap_or(left);
    let [from, read, pop]: [Span; 3] = split(text, left, &[","]).try_into().ok()?;
    let pairs = outcomes(text, trim(text, arrow.end..line.end))?;
    let each = |[to, push]: [Span; 2]| MoveText {
        from: from.clone(),
        read: read.clone(),
        pop: pop.clone(),
        to,
        push,
        line: line.clone(),
    };
    Some(pairs.into_iter().map(each).collect())
}

fn words(text: &str, span: &Span, empty: &[String]) -> Vec<Word> {
    let mut scanner = Scanner::new(text, span.clone());
    let mut words = Vec::new();
    loop {
        scanner.take_while(|letter| is_space(letter) || letter == ',');
        let start = scanner.at;
        let Some(first) = scanner.peek() else {
            return words;
        };
        let quoted = if closing_quotes(first).is_some() {
            scanner.quoted(true)
        } else {
            scanner.bracketed()
        };
        let is_quoted = quoted.is_some();
        let name = quoted.unwrap_or_else(|| {
            scanner.at = start;
            name_of(scanner.take_while(|letter| !is_space(letter) && letter != ',')).into_owned()
        });
        if !name.is_empty() && (is_quoted || !(is_empty_word(&name) || empty.contains(&name))) {
            words.push(Word {
                name,
                span: start..scanner.at,
                is_quoted,
            });
        }
    }
}

/// Tells whether `AZ` is one symbol or two, for the input or for the stack.
struct Alphabet<'a> {
    text: &'a str,
    empty: &'a [String],
    /// What `%symbols` says.
    has_letters: Option<bool>,
    /// Whether some string has a space in it.
    is_spaced: bool,
    /// The letters that stand alone somewhere, and such names as `Z0` where the stack is looked at.
    known: FxHashSet<String>,
}

impl<'a> Alphabet<'a> {
    fn new(text: &'a str, outline: &'a Outline, looked_at: &[&Span], written: &[&Span]) -> Self {
        let empty = &outline.settings.empty;
        let all = || {
            looked_at
                .iter()
                .chain(written)
                .map(|span| words(text, span, empty))
        };
        let has_index = |name: &String| {
            name.starts_with(char::is_alphabetic)
                && name
                    .chars()
                    .skip(1)
                    .all(|it| it.is_numeric() || "_'".contains(it))
        };
        let letters = all()
            .flatten()
            .map(|word| word.name)
            .filter(|name| is_one_character(name));
        let indexed = looked_at
            .iter()
            .flat_map(|span| words(text, span, empty))
            .map(|word| word.name)
            .filter(has_index);
        Alphabet {
            text,
            empty,
            has_letters: outline.settings.letters,
            is_spaced: all().any(|string| string.len() > 1),
            known: letters.chain(indexed).collect(),
        }
    }

    fn cut(&self, span: &Span) -> Vec<(String, Span)> {
        let mut symbols = Vec::new();
        for Word {
            name,
            span,
            is_quoted,
        } in words(self.text, span, self.empty)
        {
            let mut pieces = Vec::new();
            let mut rest = &self.text[span.clone()];
            while !rest.is_empty() {
                let longest = self
                    .known
                    .iter()
                    .filter(|it| rest.starts_with(*it))
                    .map(String::len)
                    .max();
                let (piece, after) =
                    rest.split_at(longest.unwrap_or(0).max(first_character(rest).len()));
                pieces.push((
                    name_of(piece).into_owned(),
                    span.end - rest.len()..span.end - after.len(),
                ));
                rest = after;
            }
            let is_joined =
                || !self.is_spaced || pieces.iter().all(|(piece, _)| self.known.contains(piece));
            if !is_quoted && self.has_letters.unwrap_or_else(is_joined) {
                symbols.extend(pieces);
            } else {
                symbols.push((name, span));
            }
        }
        symbols
    }

    fn stack(&self, span: &Span, draft: &mut Draft) -> Vec<Nonterminal> {
        self.cut(span)
            .into_iter()
            .map(|(name, span)| draft.nonterminal(&name, span))
            .collect()
    }
}

fn state(text: &str, span: &Span, is_defined: bool, draft: &mut Draft) -> Option<Nonterminal> {
    let [Word { name, span, .. }] = &words(text, span, &[])[..] else {
        draft
            .error(Code::Malformed, span.clone(), "a state is one word")
            .help(SAMPLE);
        return None;
    };
    draft.paint(span.clone(), Role::Label);
    Some(if is_defined {
        draft.head(name, span.clone())
    } else {
        draft.nonterminal(name, span.clone())
    })
}

pub(super) fn read(text: &str, outline: &Outline, draft: &mut Draft) {
    let mut moves = Vec::new();
    let all_have_semicolons = outline.moves.len() > 1
        && outline
            .moves
            .iter()
            .all(|line| text[line.clone()].ends_with(';'));
    let mut is_whole = true;
    for line in &outline.moves {
        slips::remark(text, line.clone(), draft);
        match read_line(
            text,
            without_punctuation(text, line, all_have_semicolons),
            draft,
        ) {
            _ if draft.is_stopped() => return,
            Some(more) => moves.extend(more),
            None => {
                is_whole = false;
                draft
                    .error(Code::Malformed, line.clone(), "this line is not a move")
                    .help(format!("{SAMPLE}, and ',' or '|' for such a symbol"));
            }
        }
    }
    let settings = &outline.settings;
    for line in settings.bottom.iter().chain(&settings.finals) {
        slips::remark(text, line.clone(), draft);
    }
    let strings: Vec<Span> = moves
        .iter()
        .flat_map(|it| [&it.read, &it.pop, &it.push])
        .cloned()
        .collect();
    slips::letter_e(text, &strings, settings, draft);
    let popped: Vec<&Span> = moves
        .iter()
        .map(|it| &it.pop)
        .chain(&settings.bottom)
        .collect();
    let stack = Alphabet::new(
        text,
        outline,
        &popped,
        &moves.iter().map(|it| &it.push).collect::<Vec<_>>(),
    );
    let input = Alphabet::new(
        text,
        outline,
        &[],
        &moves.iter().map(|it| &it.read).collect::<Vec<_>>(),
    );

    let mut transitions = Vec::new();
    let mut seen = FxHashSet::default();
    for each in &moves {
        let Some((from, to)) =
            state(text, &each.from, true, draft).zip(state(text, &each.to, false, draft))
        else {
            continue;
        };
        let read = input
            .cut(&each.read)
            .into_iter()
            .filter_map(|(name, span)| draft.terminal(&name, span).terminal())
            .collect();
        let transition = Transition {
            from,
            read,
            pop: stack.stack(&each.pop, draft),
            to,
            push: stack.stack(&each.push, draft),
        };
        if seen.insert(transition.clone()) {
            transitions.push(transition);
            draft.source.rule_spans.push(each.line.clone());
        } else {
            draft
                .warn(
                    Code::Repeated,
                    each.line.clone(),
                    "this move is repeated, and counts once",
                )
                .help("delete one of them");
        }
    }
    let bottom = settings
        .bottom
        .as_ref()
        .map(|span| stack.stack(span, draft))
        .unwrap_or_default();
    let named = settings.finals.iter().flat_map(|span| {
        words(
            text,
            &inside(text, span, "{", "}").unwrap_or(span.clone()),
            &[],
        )
    });
    let finals: Vec<(Nonterminal, Span)> = named
        .filter_map(|word| Some((state(text, &word.span, false, draft)?, word.span)))
        .collect();
    outline.apply_start_and_terminals(text, draft);
    draft.start = draft.start.or(transitions.first().map(|first| first.from));
    draft
        .declared_empty
        .extend(draft.start.filter(|_| transitions.is_empty()));

    // A line that was not read may be the move that seems to be missing.
    if is_whole {
        warn_of_idle_states(&transitions, &finals, settings, draft);
        warn_of_idle_symbols(&transitions, &bottom, draft);
    }
    let finals =
        (!settings.finals.is_empty()).then(|| finals.into_iter().map(|(state, _)| state).collect());
    draft.builder.set_pushdown(transitions, bottom, finals);
}
