//! The Control pane: the labels of a programmed grammar as a graph.
//!
//! Each rule has a row. Success edges run in solid lanes on the left, and failure edges in dashed lanes on the right.
//! All the edges into one rule share a lane. Where the lanes do not fit, only those of the chosen rule are drawn.

use super::{Pane, frame, moved};
use crate::derivation::Action as Deed;
use crate::export::rich::{Line, Tone};
use crate::export::show;
use crate::grammar::{Fields, Program};
use crate::tui::actions::Action;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, arrows, padded, part, row, scroll_to};
use crate::tui::theme::Part;
use crate::tui::walk;
use ratatui::layout::Rect;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

#[derive(Default)]
pub(in crate::tui) struct State {
    top: Cell<usize>,
}

/// The edges that the derivation has taken: two rules, and whether it was by the failure field.
type Taken = FxHashSet<(Option<usize>, Option<usize>, bool)>;

struct Rows {
    visible: Range<usize>,
    /// The lines from one rule to the next.
    pitch: usize,
}

impl Rows {
    fn y(&self, rule: usize) -> usize {
        (rule - self.visible.start) * self.pitch
    }
}

/// The edges into one rule.
struct Bundle {
    target: usize,
    sources: Vec<usize>,
    rows: RangeInclusive<usize>,
    lane: usize,
}

fn field(fields: &Fields, failure: bool) -> &[usize] {
    if failure { &fields.failure } else { &fields.success }
}

/// The bundles that reach into the visible rows, the short ones nearest to the rules.
fn bundles(
    program: &Program,
    failure: bool,
    only: Option<usize>,
    visible: &Range<usize>,
    most: usize,
) -> Option<Vec<Bundle>> {
    let mut sources: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (from, fields) in program.fields.iter().enumerate().filter(|&(from, _)| only.is_none_or(|only| only == from)) {
        let in_view = |&&to: &&usize| to != from && from.min(to) < visible.end && from.max(to) >= visible.start;
        field(fields, failure).iter().filter(in_view).for_each(|&to| sources.entry(to).or_default().push(from));
    }
    let bundle = |(target, sources): (usize, Vec<usize>)| Bundle {
        target,
        rows: sources[0].min(target)..=sources[sources.len() - 1].max(target),
        sources,
        lane: 0,
    };
    let mut all: Vec<Bundle> = sources.into_iter().map(bundle).collect();
    all.sort_by_key(|bundle| bundle.rows.end() - bundle.rows.start());
    // The edges of one rule all start in the same row, so they can share a lane.
    for index in (0..all.len()).filter(|_| only.is_none()) {
        let overlaps =
            |other: &Bundle| other.rows.start() <= all[index].rows.end() && all[index].rows.start() <= other.rows.end();
        all[index].lane =
            (0..most).find(|&lane| !all[..index].iter().any(|other| other.lane == lane && overlaps(other)))?;
    }
    Some(all)
}

fn chosen(app: &App) -> usize {
    app.selection.rule.unwrap_or(0)
}

pub(super) fn select(app: &mut App, rule: usize) {
    app.selection.set(Pane::Matrix, None, None, Some(rule));
}

pub(super) fn act(app: &mut App, action: Action) {
    match action {
        Action::Left | Action::Right => walk::act(app, action, 0),
        Action::Enter => {
            let Some(frame) = app.walk.frame.current() else { return };
            match frame.planned.iter().chain(&frame.moves).copied().find(|next| next.action.rule() == Some(chosen(app)))
            {
                Some(next) => walk::make(app, next),
                None => app.tell("This rule cannot come next. Those that can are marked ▷."),
            }
        }
        _ => select(
            app,
            moved(chosen(app), app.analysis.model().map_or(0, |(_, model)| model.grammar.rules().len()), action),
        ),
    }
}

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let Some((grammar, program)) =
        app.analysis.model().and_then(|(_, model)| Some((&model.grammar, model.grammar.program()?)))
    else {
        return;
    };
    let shown = app.walk.frame.latest().filter(|frame| app.selection.is_about(frame.run.grammar()));
    let inside = frame(app, Pane::Matrix, canvas, area, ("Control", ""), app.walk.frame.current().is_some());
    let (body, count) = (padded(inside), program.fields.len());
    let (path, moves) = shown.map_or((&[][..], &[][..]), |frame| (&frame.path, &frame.moves));
    let current = path.last().and_then(|last| last.action.rule());
    let taken: Taken = path
        .windows(2)
        .map(|pair| (pair[0].action.rule(), pair[1].action.rule(), matches!(pair[0].action, Deed::Failed(_))))
        .collect();
    let at_cursor = super::grammar::rules_at_cursor(app).first().copied();
    let focus = at_cursor.or(app.selection.rule).or(current).unwrap_or(0);
    // A few rules on each side of the chosen one stay in view.
    let margin = usize::from(body.height) / 4;
    for neighbour in [focus.saturating_sub(margin), focus + margin] {
        scroll_to(&app.panes.control.top, neighbour, body.height.into(), count);
    }
    let top = scroll_to(&app.panes.control.top, focus, body.height.into(), count);
    let visible = top..count.min(top + usize::from(body.height));

    let rows = Rows { visible: visible.clone(), pitch: if 2 * count <= usize::from(body.height) + 1 { 2 } else { 1 } };
    let text = |rule: usize| (show::rule(grammar, rule), show::fields(grammar, rule));
    let most = (usize::from(body.width) / 8).max(1);
    let all = bundles(program, false, None, &visible, most).zip(bundles(program, true, None, &visible, most));
    let is_partial = all.is_none();
    let own = |failure: bool| bundles(program, failure, Some(focus), &visible, most).unwrap_or_default();
    let (success, failure) = all.unwrap_or_else(|| (own(false), own(true)));
    let breadth = |bundles: &[Bundle]| bundles.iter().map(|bundle| bundle.lane + 1).max().unwrap_or(0) * 2;
    let (left, right) =
        (breadth(&success) + 2, if program.has_appearance_checking() { breadth(&failure) + 2 } else { 0 });
    let core = visible.clone().map(|rule| text(rule).0.width()).max().unwrap_or(0) + 1;
    let needed = visible.clone().map(|rule| core + text(rule).1.width()).max().unwrap_or(0) + 8;
    let middle = part(body, left, 0, usize::from(body.width).saturating_sub(left + right).min(needed), usize::MAX);

    for (y, rule) in visible.clone().map(|rule| (rows.y(rule), rule)) {
        let is_next = moves.iter().any(|next| next.action.rule() == Some(rule));
        let sign = Line::of(if current == Some(rule) { "●" } else { " " }, Tone::Good)
            .with(if is_next { "▷ " } else { "  " }, Tone::Strong);
        let (times, (rule_text, fields)) =
            (path.iter().filter(|step| step.action.rule() == Some(rule)).count(), text(rule));
        let used = canvas
            .right(row(middle, y), &Line::of(if times > 0 { format!("×{times} ") } else { String::new() }, Tone::Good))
            .width;
        let line = part(middle, 0, y, usize::from(middle.width - used), 1);
        let (width, rule_text) = (
            rule_text.width(),
            if core + fields.width() + 3 <= line.width.into() { rule_text.padded(core) } else { rule_text },
        );
        canvas.line(line, &sign.then(rule_text).then(fields));
        canvas.target(row(body, y), Target::Row(rule));
        if rule == focus && (app.focus == Pane::Matrix || app.selection.rule.is_some() || at_cursor.is_some()) {
            canvas.point_out(part(line, 3, 0, width, 1), app.focus == Pane::Matrix);
        }
    }
    let edge = usize::from(middle.right() - body.x);
    draw_edges(canvas, body, &rows, program, Side { failure: false, bundles: &success, edge: left - 1 }, &taken);
    draw_edges(canvas, body, &rows, program, Side { failure: true, bundles: &failure, edge }, &taken);
    let legend = match (is_partial, program.has_appearance_checking()) {
        (true, _) => "edges of the chosen rule only",
        (false, true) => "─ success  ╌ failure  ● now  ▷ next",
        (false, false) => "● now  ▷ next  × times",
    };
    canvas.footnote(inside, &Line::dim(legend), false);
    canvas.footnote(inside, &arrows(&[("↑", top > 0), ("↓", visible.end < count)]), true);
}

/// The two sides of the graph are mirror images.
struct Side<'a> {
    failure: bool,
    bundles: &'a [Bundle],
    /// The column next to the rules.
    edge: usize,
}

fn draw_edges(canvas: &mut Canvas, area: Rect, rows: &Rows, program: &Program, side: Side, taken: &Taken) {
    let Side { failure, bundles, edge } = side;
    let [across, down, head, top, bottom, middle] =
        if failure { ["╌", "╎", "◁", "╮", "╯", "┤"] } else { ["─", "│", "▶", "╭", "╰", "├"] };
    let was_taken = |from: usize, to: usize| taken.contains(&(Some(from), Some(to), failure));
    let mut put = |steps: usize, rule: usize, lower: usize, sign: &str, lit: bool| {
        let x = if failure { edge + steps } else { edge.saturating_sub(steps) };
        if rows.visible.contains(&rule) {
            let style = canvas.style(if lit { Part::Good } else { Part::Base });
            canvas.text(part(area, x, rows.y(rule) + lower, 1, 1), sign, style);
        }
    };
    let mut ends = Vec::new();
    for Bundle { target, sources, rows: span, lane } in bundles {
        let (steps, walked) = (3 + 2 * lane, sources.iter().filter(|&&from| was_taken(from, *target)));
        let lit = walked.fold(*target..*target, |lit, &from| lit.start.min(from)..lit.end.max(from));
        for rule in rows.visible.clone().filter(|rule| rule < span.end() && span.contains(rule)) {
            (0..rows.pitch).for_each(|lower| put(steps, rule, lower, down, lit.contains(&rule)));
        }
        ends.extend(sources.iter().map(|&from| (was_taken(from, *target), steps, from, "○")));
        let corner =
            [(span.start(), top), (span.end(), bottom)].iter().find(|end| end.0 == target).map_or(middle, |end| end.1);
        ends.push((!lit.is_empty(), steps, *target, corner));
    }
    // Lines across go over the lanes that they only pass, the ends of edges go over both, and what is lit comes last.
    ends.sort_unstable();
    for &(lit, steps, rule, _) in &ends {
        (1..steps).for_each(|steps| put(steps, rule, 0, across, lit));
    }
    for &(lit, steps, rule, sign) in &ends {
        let is_passed = ends.iter().any(|other| other.2 == rule && other.1 > steps);
        let joint = [(top, "┬"), (bottom, "┴"), (middle, "┼")]
            .iter()
            .find(|pair| is_passed && pair.0 == sign)
            .map_or(sign, |pair| pair.1);
        put(steps, rule, 0, joint, lit);
        if sign != "○" {
            put(1, rule, 0, head, lit);
        }
    }
    for rule in rows.visible.clone().filter(|&rule| field(&program.fields[rule], failure).contains(&rule)) {
        put(0, rule, 0, "↻", was_taken(rule, rule));
    }
}
