//! The Control pane: the labels of a programmed grammar as a graph, with a row for each rule.

mod lanes;

use crate::derivation::Move;
use crate::export;
use crate::grammar::{Control, Field, Grammar, Kind, Program, RuleId};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{REST, height, left, padded, part, row, width};
use crate::tui::paint::{Canvas, Scroll, Target, arrows, moved};
use crate::tui::workspace::{
    About, Component, Context, Figure, Message, Moment, Outbox, PaneId, Pick, Spot, Subject, Wheel,
};
use lanes::{Rows, Side};
use ratatui::layout::Rect;

const KEYS: &[KeyTable] = &[KeyTable {
    scope: Scope::new("Control"),
    rows: &[
        key(Action::Up, "up k", "Previous rule").footer("rule"),
        key(Action::Down, "down j", "Next rule").footer("rule"),
        key(
            Action::Enter,
            "enter",
            "Apply this rule, if it may come next",
        )
        .footer("apply"),
        key(Action::Left, "left h", "One step of the derivation back").footer("step"),
        key(Action::Right, "right l", "One step of the derivation on").footer("step"),
    ],
}];

/// The columns before a rule, for `●` and `▷`, and those that are kept after it, for `×` and a
/// count.
const SIGNS_WIDTH: usize = 3;
const COUNT_WIDTH: usize = 5;
/// Each side may have a lane for every so many columns of the pane.
const COLUMNS_A_LANE: usize = 8;

#[derive(Default)]
pub struct ControlPane {
    scroll: Scroll,
}

/// What is painted.
struct Graph<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    /// The moves that the derivation has made, and those that it could make next.
    path: &'a [Move],
    moves: &'a [Move],
    /// The rule that the user has chosen, here or in the text.
    chosen: Option<RuleId>,
}

fn moment<'a>(context: &Context<'a>) -> Option<&'a Moment> {
    context
        .board
        .walked
        .as_ref()
        .map(|walked| &*walked.moment)
        .filter(|moment| context.selection.is_about(moment.run.grammar()))
}

fn is_current(context: &Context) -> bool {
    context
        .board
        .walked
        .as_ref()
        .is_some_and(|walked| walked.is_current)
}

fn select(rule: usize, out: &mut Outbox) {
    out.select(
        PaneId::MATRIX,
        Pick {
            rule: Some(RuleId::new(rule)),
            ..Pick::default()
        },
    );
}

impl<'a> Graph<'a> {
    fn of(context: &Context<'a>) -> Option<Self> {
        let grammar = &context.analysis.model()?.grammar;
        let program = match grammar.control() {
            Control::Programmed(program) => program,
            Control::Free => return None,
        };
        Some(Graph {
            grammar,
            program,
            path: moment(context).map_or(&[], |moment| &moment.path),
            moves: moment(context).map_or(&[], |moment| &moment.moves),
            chosen: context
                .rules_at_cursor()
                .first()
                .copied()
                .or(context.selection.pick.rule),
        })
    }

    fn count(&self) -> usize {
        self.grammar.rules().len()
    }

    fn last_applied(&self) -> Option<RuleId> {
        self.path.last()?.action.rule_id()
    }

    /// The rule that stays in view.
    fn centre(&self) -> usize {
        self.chosen.or(self.last_applied()).map_or(0, RuleId::index)
    }

    fn signs(&self, rule: RuleId) -> Line {
        let is_next = self
            .moves
            .iter()
            .any(|next| next.action.rule_id() == Some(rule));
        Line::of(
            if self.last_applied() == Some(rule) {
                "●"
            } else {
                " "
            },
            Tone::Good,
        )
        .with(if is_next { "▷ " } else { "  " }, Tone::Strong)
    }

    /// Paints the rules as far into `area` as they need, and gives that part of it.
    fn draw_rules(&self, context: &Context, canvas: &mut Canvas, area: Rect, rows: &Rows) -> Rect {
        let visible = || rows.visible.clone().map(RuleId::new);
        let fields_column = visible()
            .map(|rule| show::rule(self.grammar, rule).width())
            .max()
            .unwrap_or(0)
            + 1;
        let fields_width = visible()
            .map(|rule| show::fields(self.grammar, rule).width())
            .max()
            .unwrap_or(0);
        let area = left(
            area,
            SIGNS_WIDTH + fields_column + fields_width + COUNT_WIDTH,
        );
        for rule in visible() {
            let mut line = row(area, rows.y(rule.index()));
            let times = self
                .path
                .iter()
                .filter(|step| step.action.rule_id() == Some(rule))
                .count();
            if times > 0 {
                line.width -= canvas
                    .right(line, &Line::of(format!("×{times} "), Tone::Good))
                    .width;
            }
            let text = show::rule(self.grammar, rule);
            let fields = show::fields(self.grammar, rule);
            let own_place = part(line, SIGNS_WIDTH, 0, text.width(), 1);
            let fits_aligned = SIGNS_WIDTH + fields_column + fields.width() <= width(line);
            canvas.line(
                line,
                &self
                    .signs(rule)
                    .then(text.padded(if fits_aligned { fields_column } else { 0 }))
                    .then(fields),
            );
            if rule.index() == self.centre() && (context.is_focused || self.chosen.is_some()) {
                canvas.point_out(own_place, context.is_focused);
            }
        }
        area
    }
}

impl Component for ControlPane {
    fn about(&self) -> About {
        About::new(PaneId::MATRIX, Spot::UpperLeft, KEYS).shortcut(Action::Matrix)
    }

    fn suits(&self, kind: Kind) -> bool {
        !kind.has_chart()
    }

    fn fit(&mut self, context: &Context) {
        let Some(graph) = Graph::of(context) else {
            return;
        };
        let room = height(context.inside());
        let centre = graph.centre();
        // A few rules on each side of the chosen one stay in view.
        for wanted in [centre.saturating_sub(room / 4), centre + room / 4, centre] {
            self.scroll.show(wanted, room, graph.count());
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let inside = context.frame(canvas, "Control", "", is_current(context));
        let Some(graph) = Graph::of(context) else {
            return;
        };
        let program = graph.program;
        let body = padded(inside);
        let has_room_between = 2 * graph.count() <= height(body) + 1;
        let rows = Rows {
            visible: self.scroll.visible(height(body), graph.count()),
            pitch: if has_room_between { 2 } else { 1 },
        };

        let lanes = (width(body) / COLUMNS_A_LANE).max(1);
        let all = |field: Field| {
            Side::from_rules(program, field, 0..graph.count(), &rows.visible).spread(lanes)
        };
        // The edges of one rule all start in the same row, so they can share a lane.
        let own = |field: Field| {
            Side::from_rules(
                program,
                field,
                graph.centre()..graph.centre() + 1,
                &rows.visible,
            )
        };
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
        let rules = graph.draw_rules(context, canvas, between, &rows);
        for rule in rows.visible.clone() {
            canvas.target(row(body, rows.y(rule)), Target::Row(rule));
        }
        let taken = lanes::taken(graph.path);
        success.draw(canvas, body, success.width() - 1, &rows, program, &taken);
        failure.draw(
            canvas,
            body,
            usize::from(rules.right() - body.x),
            &rows,
            program,
            &taken,
        );
        canvas.footnote(inside, &Line::dim(legend));
        canvas.corner_note(
            inside,
            &arrows(&[
                ("↑", rows.visible.start > 0),
                ("↓", rows.visible.end < graph.count()),
            ]),
        );
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        let Some(graph) = Graph::of(context) else {
            return;
        };
        let chosen = context.selection.pick.rule.map_or(0, RuleId::index);
        match action {
            Action::Left | Action::Right => out.send(Message::Act(PaneId::DERIVATION, action)),
            Action::Enter if !is_current(context) => {}
            Action::Enter => {
                let planned = moment(context).and_then(|moment| moment.planned);
                match planned
                    .iter()
                    .chain(graph.moves)
                    .find(|next| next.action.rule() == Some(chosen))
                {
                    Some(&next) => out.send(Message::letter(PaneId::DERIVATION, next)),
                    None => out.tell("This rule cannot come next. Those that can are marked ▷."),
                }
            }
            _ => select(moved(chosen, graph.count(), action), out),
        }
    }

    fn click(&mut self, _: &Context, target: Target, out: &mut Outbox) {
        if let Target::Row(rule) = target {
            select(rule, out);
        }
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        self.act(context, wheel.arrow().into(), out);
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        let Some(model) = context.analysis.model().cloned() else {
            return Vec::new();
        };
        let make = move |_: &_| Ok(export::control_dot(&model.grammar).unwrap_or_default());
        vec![Figure::new(
            Subject::Machinery,
            "Control graph as DOT",
            "-control.dot",
            make,
        )]
    }
}
