//! Paints the dialogs.

use super::{Dialog, Picker};
use crate::export::rich::{Line, Tone};
use crate::tui::actions::Scope;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row, scroll_to};
use crate::tui::panes::text::draw_line_editor;
use crate::tui::theme::Part;
use ratatui::layout::Rect;
use std::cell::Cell;

const WIDTH: usize = 84;

const LEGEND: [(&str, &str); 7] = [
    ("Notation", "S -> a S b | ε     conjunction: A B & D C     negation: A B & ~D C"),
    ("", "programmed: 1: S -> a S {1, 2} {3}     examples: %accept ab, %reject ba"),
    (
        "Matrix",
        "Row i, column j is the substring between positions i and j. [ ] is the selection, ( ) the cells that it came from, and • where the rule at the cursor holds. A dot is a cell with only unfinished conjuncts.",
    ),
    (
        "Tree",
        "* marks a node with alternatives, ↑ one that is drawn in full further left, and … a folded one. Leaves with the same subscript are one shared leaf. In a programmed tree, [2]#5 is rule 2 at step 5.",
    ),
    (
        "Control",
        "Solid lines on the left are success edges, and dashed ones on the right are failure edges. An edge runs from ○ to an arrowhead; ↻ is an edge to the rule itself.",
    ),
    ("Settings", "settings.ron, theme.ron and keys.ron in the gramscope folder of your configuration directory"),
    ("Mouse", "Click to focus and select, drag over the input to select a substring, and use the wheel to scroll."),
];

/// A frame in the upper middle, and its inside.
fn open(canvas: &mut Canvas, area: Rect, title: &str, height: usize) -> Rect {
    let (width, height) = (WIDTH.min(area.width.into()), (height + 2).min(area.height.into()));
    let place =
        part(area, (usize::from(area.width) - width) / 2, (usize::from(area.height) - height) / 3, width, height);
    canvas.target(place, Target::Dialog);
    padded(canvas.frame(place, &Line::of(title, Tone::Strong), &Line::default(), true))
}

fn scrolled(canvas: &mut Canvas, area: Rect, lines: &[Line], top: &Cell<usize>) -> usize {
    top.set(top.get().min(lines.len().saturating_sub(area.height.into())));
    lines.len() - top.get() - canvas.lines(area, &lines[top.get()..])
}

pub(in crate::tui) fn draw(app: &App, dialog: &Dialog, canvas: &mut Canvas, area: Rect) {
    let measure = part(area, 0, 0, WIDTH.min(area.width.into()).saturating_sub(4), 1);
    match dialog {
        Dialog::Help(top) => {
            let lines = help(app, canvas, measure);
            let inside = open(canvas, area, "Help", lines.len());
            if scrolled(canvas, inside, &lines, top) > 0 {
                canvas.footnote(inside, &Line::dim("↓ more"), true);
            }
        }
        Dialog::Picker(picker) => list(picker, canvas, area),
        Dialog::Prompt { title, why, text, .. } => {
            let lines = canvas.wrap(&Line::dim(why), measure, 0);
            let inside = open(canvas, area, title, lines.len() + 1);
            canvas.line(row(inside, 0), &Line::of("›", Tone::Operator));
            draw_line_editor(canvas, part(inside, 2, 0, usize::MAX, 1), text, true, text.cursor(), &[]);
            canvas.lines(below(inside, 1), &lines);
        }
        Dialog::Question { title, lines, top, choices, cursor, by_letter } => {
            let lines: Vec<Line> = lines
                .iter()
                .flat_map(|line| {
                    canvas.wrap(line, measure, if line.parts.iter().all(|part| part.1 == Tone::Plain) { 0 } else { 2 })
                })
                .collect();
            let inside = open(canvas, area, title, lines.len() + choices.len() + 1);
            let first = usize::from(inside.height).saturating_sub(choices.len());
            let hidden = scrolled(canvas, part(inside, 0, 0, usize::MAX, first.saturating_sub(1)), &lines, top);
            if hidden > 0 && first > 0 {
                canvas.line(row(inside, first - 1), &Line::dim(format!("… {hidden} more; PgDn shows them")));
            }
            for (index, choice) in choices.iter().enumerate() {
                let place = row(inside, first + index);
                canvas.line(
                    place,
                    &Line::of(format!(" {}  ", if *by_letter { choice.key } else { '•' }), Tone::Nonterminal)
                        .say(choice.label),
                );
                canvas.target(place, Target::Choice(index));
                if index == *cursor {
                    canvas.select(place);
                }
            }
        }
    }
}

fn list(picker: &Picker, canvas: &mut Canvas, area: Rect) {
    let inside = open(canvas, area, picker.title, 1 + picker.entries.len().clamp(1, 24));
    canvas.line(row(inside, 0), &Line::of("›", Tone::Operator));
    draw_line_editor(canvas, part(inside, 2, 0, usize::MAX, 1), &picker.query, true, picker.query.cursor(), &[]);
    let rows = below(inside, 1);
    let top = scroll_to(&picker.top, picker.cursor, rows.height.into(), picker.entries.len());
    let noted = picker.entries.iter().filter(|entry| !entry.note.is_empty());
    let width = noted.map(|entry| Line::plain(&entry.name).width()).max().unwrap_or(0) + 2;
    for (y, (index, entry)) in picker.entries.iter().enumerate().skip(top).take(rows.height.into()).enumerate() {
        canvas.line(row(rows, y), &Line::plain(&entry.name).padded(width).with(&entry.note, Tone::Dim));
        canvas.target(row(rows, y), Target::Choice(index));
        if index == picker.cursor {
            canvas.select(row(rows, y));
        }
    }
    match picker.entries.len() {
        0 => _ = canvas.text(row(rows, 0), "Nothing matches.", canvas.style(Part::Dim)),
        count if count > rows.height.into() => {
            canvas.footnote(inside, &Line::dim(format!("{} of {count}", picker.cursor + 1)), true)
        }
        _ => {}
    }
}

/// The keys that work here, then the marks, then the keys of the other panes.
fn help(app: &App, canvas: &Canvas, measure: Rect) -> Vec<Line> {
    let keymap = &app.config.keymap;
    let entry = |first: Line, rest: &str| {
        canvas.wrap(&canvas.spelled(&first).into_owned().padded(17).say(" ").say(rest), measure, 18)
    };
    let section = |scope: Scope| {
        let mut lines = vec![Line::of(scope.title(), Tone::Strong)];
        for binding in keymap.bindings.iter().filter(|binding| binding.scope == scope) {
            let keys = if binding.keys.is_empty() {
                Line::dim("  in the palette")
            } else {
                Line::of(format!("  {}", binding.shown(3)), Tone::Nonterminal)
            };
            lines.extend(entry(keys, binding.description));
        }
        lines.push(Line::default());
        lines
    };
    let mut lines: Vec<Line> =
        app.config.problems.iter().flat_map(|problem| canvas.wrap(&Line::of(problem, Tone::Bad), measure, 2)).collect();
    let mut scopes = app.scopes().to_vec();
    lines.extend(scopes.iter().flat_map(|&scope| section(scope)));
    lines.extend(LEGEND.iter().flat_map(|(title, text)| entry(Line::of(title, Tone::Strong), text)));
    lines.push(Line::default());
    for scope in keymap.bindings.iter().map(|binding| binding.scope) {
        if !scopes.contains(&scope) {
            scopes.push(scope);
            lines.extend(section(scope));
        }
    }
    lines
}
