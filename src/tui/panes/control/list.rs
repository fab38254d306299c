//! The rules as a list. A programmed grammar has its edges in lanes beside them, and the other
//! kinds have the symbol that blocks each rule.

use super::lanes::{self, FieldLanes, Rows};
use super::scene::Scene;
use crate::grammar::{Control, Field, Grammar, Program, RuleId};
use crate::present::rich::{Line, Tone};
use crate::present::{moves, show};
use crate::tui::paint::area::{REST, height, left, part, row, width};
use crate::tui::paint::{Canvas, Target};
use ratatui::layout::Rect;
use std::ops::Range;

/// The columns before a rule, for `●` and `▷`, and those that are kept after it, for `×` and a
/// count.
const SIGNS_WIDTH: usize = 3;
const COUNT_WIDTH: usize = 5;
/// Room for the words about a blocker.
const BLOCKER_WIDTH: usize = 14;
/// Each side may have a lane for every so many columns of the pane.
const COLUMNS_PER_LANE: usize = 8;

/// A matrix has its label once, and a bracket beside its rules.
fn text(grammar: &Grammar, rule: RuleId, label_width: usize) -> Line {
    let Control::Matrix(matrices) = grammar.control() else {
        return show::rule(grammar, rule);
    };
    let is_first = matrices.of(rule).first() == rule;
    let bracket = match (is_first, matrices.is_last(rule)) {
        (true, true) => "  ",
        (true, false) => "╭ ",
        (false, false) => "│ ",
        (false, true) => "╰ ",
    };
    let label = if is_first {
        show::label(grammar, rule)
    } else {
        Line::default()
    };
    label
        .padded(label_width)
        .with(bracket, Tone::Dim)
        .then(show::bare_rule(grammar, rule))
}

fn blocker(scene: &Scene, rule: RuleId) -> Line {
    let mut all = scene
        .obstacles
        .iter()
        .filter_map(|&obstacle| moves::blocker(scene.grammar, obstacle));
    all.find(|(blocked, _)| *blocked == rule)
        .map(|(_, words)| Line::of("  ✗ ", Tone::Bad).then(words))
        .unwrap_or_default()
}

/// Paints the rules as far into `area` as they need, and gives that part of it.
fn draw_rules(scene: &Scene, canvas: &mut Canvas, area: Rect, rows: &Rows) -> Rect {
    let grammar = scene.grammar;
    let visible = || rows.visible.clone().map(RuleId::new);
    let widest =
        |line: &dyn Fn(RuleId) -> Line| visible().map(|rule| line(rule).width()).max().unwrap_or(0);
    let label_width = widest(&|rule| show::label(grammar, rule));
    let fields_column = widest(&|rule| text(grammar, rule, label_width)) + 1;
    let blocker_column = fields_column + widest(&|rule| show::fields(grammar, rule));
    let has_blockers = grammar.program().is_none();
    let needed =
        SIGNS_WIDTH + blocker_column + if has_blockers { BLOCKER_WIDTH } else { 0 } + COUNT_WIDTH;
    let area = left(area, needed);
    let is_aligned = width(area) + COUNT_WIDTH >= needed;
    for rule in visible() {
        let mut place = row(area, rows.y(rule.index()));
        let own = text(grammar, rule, label_width);
        let own_place = part(place, SIGNS_WIDTH, 0, own.width(), 1);
        let signs = scene
            .now(rule)
            .unwrap_or_default()
            .padded(1)
            .then(scene.next(rule).unwrap_or_default())
            .padded(SIGNS_WIDTH);
        let mut line = own
            .padded(if is_aligned { fields_column } else { 0 })
            .then(show::fields(grammar, rule));
        if has_blockers {
            line = line
                .padded(if is_aligned { blocker_column } else { 0 })
                .then(blocker(scene, rule));
        }
        let times = scene
            .path
            .iter()
            .filter(|step| step.action.rule_id() == Some(rule))
            .count();
        if times > 0 && (!has_blockers || SIGNS_WIDTH + line.width() + COUNT_WIDTH <= width(place))
        {
            place.width -= canvas
                .right(place, &Line::of(format!("×{times} "), Tone::Good))
                .width;
        }
        canvas.line(place, &signs.then(line));
        super::mark_rule(scene, canvas, own_place, rule);
    }
    area
}

/// Gives the legend.
fn draw_with_lanes(
    scene: &Scene,
    program: &Program,
    canvas: &mut Canvas,
    body: Rect,
    rows: &Rows,
) -> &'static str {
    let lanes = (width(body) / COLUMNS_PER_LANE).max(1);
    let all = |field: Field| {
        FieldLanes::from_rules(program, field, 0..scene.count(), &rows.visible).spread(lanes)
    };
    // The edges of one rule all start in the same row, so they can share a lane.
    let centre = scene.centre().index();
    let own =
        |field: Field| FieldLanes::from_rules(program, field, centre..centre + 1, &rows.visible);
    let has_failures = program.has_appearance_checking();
    let (success, failure, legend) = match (all(Field::Success), all(Field::Failure)) {
        (Some(success), Some(failure)) if has_failures => {
            (success, failure, "─ success  ╌ failure  ● now  ▷ next")
        }
        (Some(success), Some(failure)) => (success, failure, "● now  ▷ next  × times"),
        _ => (
            own(Field::Success),
            own(Field::Failure),
            "edges of the chosen rule only",
        ),
    };

    let beside = success.width() + if has_failures { failure.width() } else { 0 };
    let between = part(
        body,
        success.width(),
        0,
        width(body).saturating_sub(beside),
        REST,
    );
    let rules = draw_rules(scene, canvas, between, rows);
    let taken = lanes::taken(scene.path);
    success.draw(canvas, body, success.width() - 1, rows, program, &taken);
    failure.draw(
        canvas,
        body,
        usize::from(rules.right() - body.x),
        rows,
        program,
        &taken,
    );
    legend
}

/// Gives the legend.
pub fn draw(scene: &Scene, canvas: &mut Canvas, body: Rect, visible: Range<usize>) -> &'static str {
    let program = scene.grammar.program();
    let has_room_between = program.is_some() && 2 * scene.count() <= height(body) + 1;
    let rows = Rows {
        visible,
        pitch: if has_room_between { 2 } else { 1 },
    };
    for rule in rows.visible.clone() {
        canvas.target(row(body, rows.y(rule)), Target::Row(rule));
    }
    match program {
        Some(program) => draw_with_lanes(scene, program, canvas, body, &rows),
        None => {
            draw_rules(scene, canvas, body, &rows);
            "● now  ▷ next  × times"
        }
    }
}
