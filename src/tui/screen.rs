//! Where the panes go, and the header and the footer around them.

use super::actions::{Action, Binding, Scope};
use super::app::App;
use super::canvas::{Canvas, Target, below, part, row, wrap};
use super::document::Origin;
use super::panes::{self, Pane};
use super::theme::Part;
use super::{dialog, views};
use crate::export::rich::{Line, Tone};
use crate::language::Verdict;
use crate::notation::Dialect;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

const INPUT_HEIGHT: usize = 4;

pub(super) struct Arrangement {
    header: Rect,
    body: Rect,
    footer: Rect,
    pub panes: Vec<(Pane, Rect)>,
}

fn split_across(area: Rect, width: usize) -> (Rect, Rect) {
    (part(area, 0, 0, width, usize::MAX), part(area, width, 0, usize::MAX, usize::MAX))
}

fn split_down(area: Rect, height: usize) -> (Rect, Rect) {
    (part(area, 0, 0, usize::MAX, height), below(area, height))
}

pub(super) fn arrange(app: &App) -> Arrangement {
    let (width, height) = (usize::from(app.size.width), usize::from(app.size.height));
    let (header, rest) = split_down(app.size, usize::from(height >= 8));
    let (body, footer) = split_down(rest, usize::from(rest.height) - usize::from(height >= 5));
    let left_column = |area: Rect| {
        let examples = app.analysis.model().map_or(0, |(_, model)| model.examples.len());
        let (grammar, examples) =
            split_down(area, usize::from(area.height) - (examples.max(2) + 2).min(usize::from(area.height) * 3 / 10));
        [(Pane::Grammar, grammar), (Pane::Examples, examples)]
    };
    let latest = |pair: [Pane; 2]| app.recent.iter().copied().find(|pane| pair.contains(pane)).unwrap_or(pair[0]);
    let panes = if app.view.is_some() {
        Vec::new()
    } else if app.zoomed || width < 64 || height < 18 {
        let (input, rest) = split_down(body, INPUT_HEIGHT);
        let other = if app.focus == Pane::Input { app.recent[0] } else { app.focus };
        if height < 12 { vec![(app.focus, body)] } else { vec![(Pane::Input, input), (other, rest)] }
    } else if width >= 110 && height >= 26 {
        let (left, right) = split_across(body, width * 30 / 100);
        let (input, rest) = split_down(right, INPUT_HEIGHT);
        let (upper, lower) = split_down(rest, usize::from(rest.height) * 45 / 100);
        let ((matrix, why), (tree, derivation)) =
            (split_across(upper, width * 40 / 100), split_across(lower, width * 40 / 100));
        let right = [
            (Pane::Input, input),
            (Pane::Matrix, matrix),
            (Pane::Why, why),
            (Pane::Tree, tree),
            (Pane::Derivation, derivation),
        ];
        [&left_column(left)[..], &right].concat()
    } else {
        let (input, rest) = split_down(body, INPUT_HEIGHT);
        let (left, right) = split_across(rest, width * 40 / 100);
        let (first, second) = (latest([Pane::Matrix, Pane::Why]), latest([Pane::Tree, Pane::Derivation]));
        // A rejected input has no tree, and its place goes to the reason.
        let is_rejected = app.analysis.run.latest().is_some_and(|run| run.verdict == Verdict::Rejected);
        let (first, second) = match second {
            Pane::Tree if is_rejected && app.focus != Pane::Tree && !app.analysis.is_programmed() => {
                (Pane::Matrix, Pane::Why)
            }
            _ => (first, second),
        };
        let share =
            [(first, 62), (second, 34)].iter().find(|(pane, _)| *pane == app.focus).map_or(42, |(_, share)| *share);
        let (upper, lower) = split_down(right, usize::from(right.height) * share / 100);
        let right = [(Pane::Input, input), (first, upper), (second, lower)];
        [&left_column(left)[..], &right].concat()
    };
    Arrangement { header, body, footer, panes }
}

/// On a small screen, the pane that takes turns with this one.
pub(super) fn hidden_behind(app: &App, pane: Pane) -> Option<Pane> {
    let shown: Vec<Pane> = arrange(app).panes.iter().map(|(pane, _)| *pane).collect();
    let pairs = [[Pane::Matrix, Pane::Why], [Pane::Tree, Pane::Derivation]];
    let pair = pairs.into_iter().find(|pair| pair.contains(&pane) && shown.len() > 2)?;
    pair.into_iter().find(|other| !shown.contains(other))
}

/// Paints the state, and gives the place of the terminal's cursor.
pub(super) fn draw(app: &mut App, buffer: &mut Buffer) -> Option<Position> {
    app.size = buffer.area;
    let arrangement = arrange(app);
    let mut canvas = Canvas::new(buffer, &app.config.theme, app.config.ascii);
    header(app, &mut canvas, arrangement.header);
    if let Some(view) = app.view {
        views::draw(app, view, &mut canvas, arrangement.body);
    }
    for &(pane, area) in &arrangement.panes {
        canvas.target(area, Target::Pane(pane));
        panes::draw(app, pane, &mut canvas, area);
    }
    footer(app, &mut canvas, arrangement.footer);
    if let Some(open) = &app.dialog {
        canvas.cursor = None;
        dialog::draw(app, open, &mut canvas, arrangement.body);
    }
    let cursor;
    (app.targets, cursor) = canvas.finish();
    cursor
}

/// A frame that goes to no terminal.
pub(super) fn frame(app: &mut App) -> Buffer {
    let mut buffer = Buffer::empty(app.size);
    draw(app, &mut buffer);
    buffer
}

fn header(app: &App, canvas: &mut Canvas, area: Rect) {
    let document = &app.document;
    let (state, tone) = match &document.origin {
        _ if document.conflict.is_some() => ("changed on disk", Tone::Bad),
        _ if document.vanished => ("gone from disk", Tone::Bad),
        _ if document.is_edited() => ("● unsaved", Tone::Doubt),
        Origin::Unnamed(name) if name == "stdin" => ("", Tone::Dim),
        Origin::Unnamed(_) => ("sample", Tone::Dim),
        Origin::File(_) if document.disk.is_none() => ("new file", Tone::Dim),
        Origin::File(_) => (if app.polling { "polling" } else { "watching" }, Tone::Dim),
    };
    let dialect = if document.converted {
        Some(Dialect::Jflap)
    } else {
        app.analysis.source.latest().map(|source| source.reading.dialect)
    };
    let mut left = Line::of(if area.width >= 60 { " gramscope  " } else { " " }, Tone::Nonterminal)
        .with(document.name(), Tone::Strong)
        .with(format!("  {state}"), tone);
    if !app.config.problems.is_empty() {
        left.push(format!("  config error: {}", app.hint(Scope::Everywhere, Action::Help)), Tone::Bad);
    }
    let used = canvas.line(area, &left).width;
    let rest = part(area, usize::from(used) + 2, 0, usize::from(area.width).saturating_sub(usize::from(used) + 3), 1);
    let right = match app.workers.progress() {
        Some(progress) => Line::of(progress, Tone::Doubt)
            .with(format!(" · {} cancels", app.hint(Scope::Everywhere, Action::Cancel)), Tone::Dim),
        None => {
            let encoding = Some(document.storage.encoding()).filter(|&name| name != "UTF-8");
            let summary =
                app.analysis.model().into_iter().flat_map(|(_, model)| model.summary.iter().map(String::as_str));
            let mut parts: Vec<&str> = dialect.map(Dialect::name).into_iter().chain(encoding).chain(summary).collect();
            while parts.len() > 1 && Line::plain(parts.join(" · ")).width() > rest.width.into() {
                parts.pop();
            }
            Line::dim(parts.join(" · "))
        }
    };
    let mut free = usize::from(rest.width - canvas.right(rest, &right).width);
    let tab = |(action, name): (Action, &str)| {
        (action, Line::of(app.hint(Scope::Everywhere, action), Tone::Nonterminal).with(format!(" {name}"), Tone::Dim))
    };
    let tabs = [(Action::Language, "language"), (Action::Transform, "transform")].map(tab);
    if tabs.iter().map(|(_, line)| line.width() + 3).sum::<usize>() + 2 <= free {
        free -= 2;
        for (action, line) in &tabs {
            free -= line.width() + 3;
            let place = canvas.line(part(rest, free, 0, usize::MAX, 1), line);
            canvas.target(place, Target::Action(*action));
        }
    }
}

fn footer(app: &App, canvas: &mut Canvas, area: Rect) {
    if area.is_empty() {
        return;
    }
    if let Some(status) = &app.status {
        // A long message grows upwards over the panes, and goes with the next key.
        let lines = wrap(status, usize::from(area.width).saturating_sub(2), 0);
        let height = lines.len().min(4).min(usize::from(area.y) + 1);
        let place = below(app.size, usize::from(area.y) + 1 - height);
        canvas.clear(place);
        canvas.lines(part(place, 1, 0, usize::MAX, height), &lines);
        return;
    }
    if let Some(open) = &app.dialog {
        canvas.line(part(area, 1, 0, usize::MAX, 1), &Line::dim(open.hint()));
        return;
    }
    let scopes = app.scopes();
    let works = |binding: &&Binding| {
        !binding.word.is_empty() && !binding.keys.is_empty() && app.can(binding.scope, binding.action)
    };
    let mut hints: Vec<(String, &str, Action)> = Vec::new();
    for binding in app.config.keymap.within(&scopes).filter(works) {
        match hints.iter_mut().rev().enumerate().find(|(_, hint)| hint.1 == binding.word) {
            Some((0, (keys, _, action))) if *action != binding.action => *keys += &format!("/{}", binding.shown(1)),
            Some(_) => {}
            None => hints.push((binding.shown(1), binding.word, binding.action)),
        }
    }
    let line =
        |(keys, word, _): &(String, &str, Action)| Line::of(keys, Tone::Strong).with(format!(" {word}"), Tone::Dim);
    let width = |hints: &[(String, &str, Action)]| {
        hints.iter().map(|hint| canvas.spelled(&line(hint)).width() + 2).sum::<usize>()
    };
    // Help stays, whatever else has to go.
    hints.sort_by_key(|hint| hint.2 == Action::Help);
    while hints.len() > 1 && width(&hints) > area.width.into() {
        hints.remove(hints.len() - 2);
    }
    let mut x = 1;
    for hint in &hints {
        let place = canvas.line(part(row(area, 0), x, 0, usize::MAX, 1), &line(hint));
        canvas.mark(part(place, 0, 0, canvas.spelled(&Line::plain(&hint.0)).width(), 1), Part::Focus);
        canvas.target(place, Target::Action(hint.2));
        x += usize::from(place.width) + 2;
    }
}
