//! The Matrix pane: the triangle of GHR or CYK, its overview, and its replay.

mod draw;

pub(super) use draw::{draw, draw_normal_form};

use super::{Pane, grammar};
use crate::budget::Stop;
use crate::export::rich::Line;
use crate::export::show;
use crate::grammar::{Grammar, Nonterminal};
use crate::recognize::{Cyk, CykTable};
use crate::tui::actions::Action;
use crate::tui::analysis::Run;
use crate::tui::app::App;
use crate::tui::replay::{self, Scene};
use crate::tui::window::{Filling, Overview, Request, Window};
use crate::tui::worker::{Done, Slot};
use ratatui::layout::Rect;
use std::cell::Cell;

/// The run, the CYK table or the script, the step of the replay, and the part in view.
type WindowKey = (u64, Option<u64>, Option<usize>, Request);
type PictureKey = (u64, Nonterminal, (usize, usize));
type Script = Result<Vec<Scene>, String>;

#[derive(Default)]
pub(in crate::tui) struct State {
    pub cyk: bool,
    pub overview: bool,
    /// In replay, the number of steps that have happened.
    pub replay: Option<usize>,
    /// The step of the replay whose cell was last made the selection.
    followed: Option<usize>,
    dotted: bool,
    /// The first visible row and column, and the first visible line of the normal form.
    top: Cell<usize>,
    left: Cell<usize>,
    pub normal_top: Cell<usize>,
    /// The CYK recognizer of the model, and the lines of its grammar.
    normal: Slot<u64, Result<(Cyk, Vec<Line>), String>>,
    table: Slot<(u64, u64), Result<(Cyk, CykTable), String>>,
    script: Slot<(u64, Option<u64>), Script>,
    window: Slot<WindowKey, Result<Window, Stop>>,
    picture: Slot<PictureKey, Result<Overview, Stop>>,
    /// Why the chosen matrix cannot be shown.
    problem: Option<String>,
}

impl State {
    fn scenes(&self) -> &[Scene] {
        self.script.current().and_then(|script| script.as_deref().ok()).unwrap_or_default()
    }

    /// The step of the replay that happened last.
    fn scene(&self) -> Option<&Scene> {
        self.scenes().get(self.replay?.checked_sub(1)?)
    }
}

/// The rules of the normal form, while the CYK matrix uses one that differs from the text.
pub(super) fn normal_form(app: &App) -> Option<&[Line]> {
    app.panes.matrix.normal.current()?.as_ref().ok().map(|(_, lines)| &lines[..]).filter(|lines| !lines.is_empty())
}

/// The cell that the view keeps in sight.
fn cursor(app: &App, length: usize) -> (usize, usize) {
    let state = &app.panes.matrix;
    let replayed = state.scene().map_or((0, 0), |scene| (scene.added.from, scene.added.to));
    if state.replay.is_some() { replayed } else { app.selection.span(length) }
}

/// The source of the cells, and the ids that name it. `Err(None)` means that it is not ready.
fn filling(app: &mut App, run: &Done<Run>) -> Result<(Filling, Option<u64>), Option<String>> {
    let (state, workers) = (&mut app.panes.matrix, &app.workers);
    let mut table = None;
    if state.cyk {
        let (model_id, grammar) = (app.analysis.model().map_or(0, |(id, _)| id), run.grammar().clone());
        let normalize = move |budget: &_| {
            let cyk =
                Cyk::new(&grammar, budget).map_err(|error| format!("CYK needs the binary normal form, but {error}"))?;
            let lines = if grammar.is_binary() { Vec::new() } else { show::grammar(cyk.grammar()) };
            Ok((cyk, lines))
        };
        let normal = state.normal.want(workers, "converting", model_id, normalize).ok_or(None)?;
        let (owned, key) = (run.clone(), (run.id, normal.id));
        let fill = move |budget: &_| {
            let (cyk, _) = normal.as_ref().map_err(String::clone)?;
            Ok((cyk.clone(), cyk.table(owned.input.tokens(), budget).map_err(|stop| stop.to_string())?))
        };
        table = Some(state.table.want(workers, "running CYK", key, fill).ok_or(None)?);
    }
    let made = table.as_ref().map(|table| table.as_ref().map_err(|why| Some(why.clone()))).transpose()?;
    let (grammar, table_id): (Grammar, _) =
        (made.map_or(run.grammar(), |(cyk, _)| cyk.grammar()).clone(), table.as_ref().map(|table| table.id));
    let Some(position) = &mut state.replay else { return Ok((table.map_or(Filling::Ghr, Filling::Cyk), table_id)) };
    let owned = run.clone();
    let record = move |budget: &_| match table.as_ref().and_then(|table| table.as_ref().ok()) {
        _ if owned.input.len() > replay::MAX_TOKENS => {
            Err(format!("Replay is for inputs of up to {} tokens.", replay::MAX_TOKENS))
        }
        Some((cyk, table)) => replay::cyk(cyk, table, &owned.input, budget).map_err(|stop| stop.to_string()),
        None => replay::ghr(owned.grammar(), &owned.input, budget).map_err(|stop| stop.to_string()),
    };
    let script = state.script.want(workers, "recording", (run.id, table_id), record).ok_or(None)?;
    *position = script.as_ref().map_err(|why| Some(why.clone()))?.len().min(*position);
    Ok((Filling::Replay(script.clone(), *position, grammar), Some(script.id)))
}

pub(super) fn sync(app: &mut App, room: Rect) {
    let Some(run) = app.analysis.run.current().cloned() else { return };
    let (width, height) = (usize::from(room.width), usize::from(room.height));
    if app.panes.matrix.overview {
        if let Some(question) = app.question().filter(|_| !room.is_empty()) {
            let size = draw::picture_area(room, run.input.len());
            let pixels = (2 * usize::from(size.width), 2 * usize::from(size.height));
            let paint =
                move |budget: &_| run.with_chart(|chart| Overview::new(chart, question.nonterminal, pixels, budget));
            let key = (app.analysis.run.current().map_or(0, |run| run.id), question.nonterminal, pixels);
            app.panes.matrix.picture.want(&app.workers, "drawing the overview", key, paint);
        }
        return;
    }
    let ready = filling(app, &run);
    app.panes.matrix.problem = ready.as_ref().err().cloned().flatten();
    let Some((filling, source)) = ready.ok().filter(|_| !room.is_empty()) else { return };
    let ((from, to), end) = (cursor(app, run.input.len()), run.input.len() + 1);
    let step = app.panes.matrix.replay;
    if std::mem::replace(&mut app.panes.matrix.followed, step) != step && step.is_some_and(|step| step > 0) {
        select(app, from, to);
    }
    // No cell is narrower than three columns, so whatever the scroll position is, it lies within this.
    let around = |centre: usize, reach: usize| centre.saturating_sub(reach)..(centre + reach + 1).min(end);
    let (rules, state) = (grammar::rules_at_cursor(app), &mut app.panes.matrix);
    let request = Request {
        rows: around(from, height),
        columns: around(to, width / 3),
        cursor: (from, to),
        dotted: state.dotted && !state.cyk,
        rules,
    };
    let key = (run.id, source, state.replay, request.clone());
    state
        .window
        .want(&app.workers, "reading the matrix", key, move |budget| Window::new(run, &filling, request, budget));
}

pub(super) fn select(app: &mut App, from: usize, to: usize) {
    let pinned = app.question().map(|question| question.nonterminal).filter(|_| app.panes.matrix.overview);
    app.selection.set(Pane::Matrix, Some((from.min(to), to)), pinned, None);
}

/// Takes one step of the replay, and says whether there was one.
pub(in crate::tui) fn play(app: &mut App) -> bool {
    let state = &mut app.panes.matrix;
    let more = state.script.current().is_none() || state.replay.is_some_and(|position| position < state.scenes().len());
    state.replay.as_mut().filter(|_| more).map(|position| *position += 1).is_some()
}

fn replay_key(app: &mut App, position: usize, action: Action) {
    let scenes = app.panes.matrix.scenes();
    let end_of = |column: usize| scenes.partition_point(|scene| scene.added.to <= column);
    let column = |step: usize| scenes.get(step).map(|scene| scene.added.to);
    let next = match action {
        Action::Right => position.saturating_add(1),
        Action::Left => position.saturating_sub(1),
        Action::Down | Action::PageDown => column(position).map_or(position, end_of),
        Action::Up | Action::PageUp => {
            position.checked_sub(1).and_then(column).and_then(|column| column.checked_sub(1)).map_or(0, end_of)
        }
        Action::Home => 0,
        Action::End => usize::MAX,
        Action::Play if position >= scenes.len() => 0,
        _ => position,
    };
    app.panes.matrix.replay = Some(next);
    if action == Action::Play {
        app.toggle_play(Pane::Matrix);
    }
}

pub(super) fn act(app: &mut App, action: Action) {
    let state = &mut app.panes.matrix;
    match (action, state.replay) {
        (Action::Cyk, _) => (state.cyk, state.overview, state.replay) = (!state.cyk, false, state.replay.map(|_| 0)),
        (Action::PanUp, _) => state.normal_top.set(state.normal_top.get().saturating_sub(3)),
        (Action::PanDown, _) => state.normal_top.set(state.normal_top.get() + 3),
        (Action::Dotted, _) => state.dotted ^= true,
        (Action::Replay, replay) => (state.replay, state.overview) = (replay.is_none().then_some(0), false),
        (Action::Overview, _) => (state.overview, state.cyk, state.replay) = (!state.overview, false, None),
        (_, Some(position)) => replay_key(app, position, action),
        (Action::Enter, _) if state.overview => state.overview = false,
        (Action::Enter, _) => app.go_to(Pane::Why),
        (Action::Next | Action::Previous, _) => app.cycle_nonterminal(Pane::Matrix, action == Action::Next),
        _ => {
            let Some(last) = app.analysis.run.latest().map(|run| run.input.len()) else { return };
            let picture = state.picture.latest().and_then(|picture| picture.as_ref().ok()).filter(|_| state.overview);
            let stride = |pixels: usize| (2 * (last + 1)).div_ceil(pixels.max(1)).max(1);
            let (across, down) = picture.map_or((1, 1), |picture| (stride(picture.width), stride(picture.height)));
            let (from, to) = app.selection.span(last);
            // On the diagonal, the cursor slides along it.
            let (from, to) = match action {
                Action::Up => (from.saturating_sub(down), to),
                Action::Down => ((from + down).min(last), to.max(from + down).min(last)),
                Action::Left => (from, to.saturating_sub(across)),
                Action::Right => (from, (to + across).min(last)),
                Action::PageUp => (from.saturating_sub(10 * down), to.saturating_sub(10 * down)),
                Action::PageDown => ((from + 10 * down).min(last), (to + 10 * down).min(last)),
                Action::Home => (from, from),
                Action::End => (from, last),
                _ => return,
            };
            select(app, from, to);
        }
    }
}
