//! The pickers of a grammar's rules and tokens, of the uses of one, and of a start rule.

use super::picker::{Entry, Picker};
use crate::notation::{Span, Usage};
use crate::present::rich::{Line, Tone};
use crate::tui::workspace::{Context, Message, Position};
use std::rc::Rc;
use std::sync::Arc;

/// A preview has so many lines at most.
const PREVIEW_LINES: usize = 12;
const MAX_LETTERS: usize = 200;

/// A place in the grammar as a picker lists it.
struct Listed {
    name: String,
    note: String,
    position: Position,
    /// The text of its file, and the bytes of that which are previewed.
    text: Arc<str>,
    preview: Span,
}

impl Listed {
    fn preview(&self) -> Vec<Line> {
        let shown = |line: &str| {
            Line::plain(
                line.chars()
                    .take(MAX_LETTERS)
                    .collect::<String>()
                    .replace('\t', "  "),
            )
        };
        self.text[self.preview.clone()]
            .trim_end()
            .lines()
            .take(PREVIEW_LINES)
            .map(shown)
            .collect()
    }
}

/// `Lexer.g4:12`, or `line 12` where there is one file.
fn place_name(context: &Context, Position { text, offset }: Position) -> String {
    let document = context.document_of(text);
    let line = document.editor.line_of(offset) + 1;
    if context.parts.is_empty() {
        format!("line {line}")
    } else {
        format!("{}:{line}", document.name())
    }
}

/// The positions of some spans of the last reading, which are in the order of the files.
fn positions<'a>(
    context: &Context,
    spans: impl Iterator<Item = &'a Span>,
) -> Vec<Option<Position>> {
    let Some(read) = context.analysis.text.latest() else {
        return Vec::new();
    };
    let files: Vec<_> = context
        .grammar_texts()
        .map(|text| (text, context.reading_of(text)))
        .collect();
    let position = |span| {
        let site = read.reading.source.site(span);
        let (text, reading) = files
            .iter()
            .find(|(text, _)| context.file_of(*text) == site.file)?;
        Some(Position {
            text: *text,
            offset: reading.as_ref()?.shift.place(site.span.start),
        })
    };
    spans.map(position).collect()
}

/// Each definition, with the lines up to the next as its preview.
fn definitions(context: &Context) -> Vec<Listed> {
    let Some(read) = context.analysis.text.latest() else {
        return Vec::new();
    };
    let defined = read.reading.source.occurrences.definitions();
    let positions = positions(context, defined.iter().map(|(_, span)| span));
    let listed = |(index, (name, _)): (usize, &(&str, Span))| {
        let position = positions[index]?;
        let editor = &context.document_of(position.text).editor;
        let line = editor.line_of(position.offset);
        let next = positions
            .get(index + 1)
            .copied()
            .flatten()
            .filter(|next| next.text == position.text);
        let next_line = next.map_or(usize::MAX, |next| editor.line_of(next.offset).max(line + 1));
        Some(Listed {
            name: (*name).to_owned(),
            note: place_name(context, position),
            position,
            text: editor.text().clone(),
            preview: editor.line_start(line)..editor.line_start(next_line),
        })
    };
    defined.iter().enumerate().filter_map(listed).collect()
}

/// How badly a name fits what was typed, if it has those letters in order. `sst` finds `select_stmt`,
/// but a name that has the letters side by side comes before it.
fn misfit(query: &str, name: &str) -> Option<(usize, usize)> {
    let lowered = name.to_lowercase();
    let rank = match lowered.find(query) {
        Some(0) => usize::from(lowered.len() > query.len()),
        Some(_) => 2,
        None => {
            let mut letters = lowered.chars().enumerate();
            let places: Option<Vec<usize>> = query
                .chars()
                .map(|wanted| Some(letters.find(|(_, it)| *it == wanted)?.0))
                .collect();
            2 + places?
                .windows(2)
                .filter(|pair| pair[1] > pair[0] + 1)
                .count()
        }
    };
    Some((rank, if query.is_empty() { 0 } else { name.len() }))
}

fn picker(
    title: &'static str,
    all: Vec<Listed>,
    choose: impl Fn(&Listed) -> Message + 'static,
) -> Picker {
    let all = Rc::new(all);
    let described = all.clone();
    let search = move |query: &str| {
        let query = query.trim().to_lowercase();
        let mut fitting: Vec<_> = all
            .iter()
            .filter_map(|it| Some((misfit(&query, &it.name)?, it)))
            .collect();
        fitting.sort_by_key(|&(misfit, _)| misfit);
        fitting
            .into_iter()
            .map(|(_, it)| Entry::new(&it.name, &it.note, choose(it)))
            .collect()
    };
    Picker::new(title, "", search).with_details(move |name| {
        described
            .iter()
            .find(|it| it.name == name)
            .map(Listed::preview)
            .unwrap_or_default()
    })
}

pub fn rules(context: &Context) -> Picker {
    picker("Go to rule", definitions(context), |it| {
        Message::visit(it.position)
    })
}

/// The rule that the user is at comes first, and the grammar's own start next.
pub fn starts(context: &Context, current: Option<&str>) -> Option<Picker> {
    let model = context.analysis.model()?;
    let own = model.reading.grammar.as_ref()?;
    let own_start = own.name(own.written_head(own.start())).to_owned();
    let mut all = definitions(context);
    all.retain(|it| own.nonterminal(&it.name).is_some());
    all.sort_by_key(|it| (Some(it.name.as_str()) != current, it.name != own_start));
    for listed in all.iter_mut().filter(|it| it.name == own_start) {
        listed.note += ", the grammar's own";
    }
    Some(picker("Choose start rule", all, move |it| {
        let said = Line::plain("The input is now tried as ")
            .with(&it.name, Tone::Nonterminal)
            .say(". The file is unchanged.");
        Message::Several(vec![
            Message::Start((it.name != own_start).then(|| it.name.clone())),
            Message::Status(said),
        ])
    }))
}

/// A line for each use, with the rule that it is in. `None` if there is none.
pub fn uses(context: &Context, name: &str) -> Option<Picker> {
    let source = &context.analysis.text.latest()?.reading.source;
    let spans = source
        .occurrences
        .of(name)
        .iter()
        .filter(|it| it.usage == Usage::Use)
        .map(|it| &it.span);
    let mut all: Vec<Position> = positions(context, spans).into_iter().flatten().collect();
    all.dedup_by_key(|it| {
        (
            it.text,
            context.document_of(it.text).editor.line_of(it.offset),
        )
    });
    let defined = definitions(context);
    let row = |position: Position| {
        let editor = &context.document_of(position.text).editor;
        let line =
            editor.text()[editor.line_span(editor.line_of(position.offset))].split_whitespace();
        let around = defined
            .iter()
            .rfind(|it| it.position.text == position.text && it.position.offset <= position.offset);
        let mut place = place_name(context, position);
        // With the rule's name, the file's would leave no room for the line.
        if let Some(around) = around {
            place = format!("{}:{}", around.name, editor.line_of(position.offset) + 1);
        }
        (
            place,
            line.take(MAX_LETTERS).collect::<Vec<_>>().join(" "),
            position,
        )
    };
    let rows: Vec<(String, String, Position)> = all.into_iter().map(row).collect();
    if rows.is_empty() {
        return None;
    }
    Some(Picker::new("Uses, by rule and line", "", move |query| {
        let fitting = rows
            .iter()
            .filter(|(place, line, _)| super::lists::fits(query, &format!("{place} {line}")));
        fitting
            .map(|(place, line, position)| Entry::new(place, line, Message::visit(*position)))
            .collect()
    }))
}
