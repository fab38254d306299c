//! The Control pane: what chooses the next rule. It is a list of the rules, or a graph where
//! one rule has only some successors.

mod graph;
mod lanes;
mod list;
mod scene;

use super::derivation::DerivationPane;
use crate::export;
use crate::grammar::{Capability, Grammar, Kind, RuleId};
use crate::present::flowchart::Flowchart;
use crate::present::rich::Line;
use crate::tui::config::{Action, Command, KeyTable, Part, Scope, key};
use crate::tui::paint::area::{height, padded, width};
use crate::tui::paint::{Canvas, Scroll, Target, arrows, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{
    About, Component, Context, Figure, Message, Outbox, PaneId, Pick, Spot, Subject, Want, Wheel,
};
use graph::Window;
use ratatui::layout::Rect;
use scene::{Scene, snapshot};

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
        key(Action::List, "s", "Switch between the graph and the list").footer("graph/list"),
    ],
}];

/// With more rules, the graph would be mostly lines.
const MAX_GRAPH_RULES: usize = 1000;
const LIST_COLUMNS: usize = 46;
/// The rows that the borders and lines of a graph usually add to its rules.
const GRAPH_ROWS: usize = 12;

#[derive(Default)]
pub struct ControlPane {
    prefers_list: bool,
    scroll: Scroll,
    /// For a model and a width.
    chart: Slot<(Id, usize), Option<Flowchart>>,
    /// The model of the latest chart.
    charted: Option<Id>,
    window: Window,
}

fn is_current(context: &Context) -> bool {
    context
        .board
        .walked
        .as_ref()
        .is_some_and(|walked| walked.is_current)
}

fn has_graph(context: &Context) -> bool {
    context.analysis.model().is_some_and(|model| {
        matches!(
            model.grammar.kind(),
            Kind::Programmed | Kind::Controlled | Kind::Pushdown
        ) && (1..=MAX_GRAPH_RULES).contains(&model.grammar.rules().len())
    })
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

fn mark_rule(scene: &Scene, canvas: &mut Canvas, place: Rect, rule: RuleId) {
    if scene.is_pointed_out(rule) {
        canvas.point_out(place, scene.is_focused);
    } else if scene.culprits.contains(&rule) {
        canvas.mark(place, Part::Lit);
    }
}

impl ControlPane {
    fn shows_graph(&self, context: &Context) -> bool {
        !self.prefers_list && has_graph(context)
    }

    /// One for another width will do until the next is ready, but not one of another grammar.
    fn chart(&self, context: &Context) -> Option<&Flowchart> {
        let (model, _) = context.analysis.named_model()?;
        if self.charted == Some(model) {
            self.chart.latest()?.as_ref()
        } else {
            None
        }
    }
}

impl Component for ControlPane {
    fn about(&self) -> About {
        About::new(PaneId::MATRIX, Spot::UpperLeft, KEYS).shortcut(Action::Matrix)
    }

    fn suits(&self, kind: Kind) -> bool {
        kind.serves(Capability::Control)
    }

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        if !self.shows_graph(context) || !context.is_shown() {
            return;
        }
        let room = width(context.inside());
        let lay_out = move |_: &_| {
            Some(Flowchart::new(
                &model.grammar,
                model.grammar.rewriting()?.flow(),
                room,
            ))
        };
        if self
            .chart
            .want(context.workers, "laying out", (id, room), lay_out)
            .is_some()
        {
            self.charted = Some(id);
        }
    }

    fn wants(&self, context: &Context) -> Want {
        let rules = context
            .analysis
            .model()
            .map_or(0, |model| model.grammar.rules().len());
        if self.shows_graph(context) {
            Want {
                columns: None,
                rows: Some(rules + GRAPH_ROWS),
            }
        } else {
            Want::new(LIST_COLUMNS, 2 * rules)
        }
    }

    fn fit(&mut self, context: &Context) {
        let Some(scene) = Scene::of(context) else {
            return;
        };
        let room = height(context.inside());
        let centre = scene.centre().index();
        // A few rules on each side of the chosen one stay in view.
        for wanted in [centre.saturating_sub(room / 4), centre + room / 4, centre] {
            self.scroll.show(wanted, room, scene.count());
        }
        let mut window = std::mem::take(&mut self.window);
        if let Some(chart) = self.chart(context) {
            window.follow(chart, scene.centre(), context.inside());
        }
        self.window = window;
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let inside = context.frame(canvas, "Control", "", is_current(context));
        let Some(scene) = Scene::of(context) else {
            return;
        };
        let (legend, more) = if self.shows_graph(context) {
            let Some(chart) = self.chart(context) else {
                return;
            };
            let Window { across, down } = self.window;
            let sides = [
                ("←", across.top > 0),
                ("↑", down.top > 0),
                ("↓", down.top + height(inside) < chart.height),
                ("→", across.top + width(inside) < chart.width),
            ];
            (
                graph::draw(&scene, chart, &self.window, canvas, inside),
                arrows(&sides),
            )
        } else {
            let visible = self.scroll.visible(height(inside), scene.count());
            let more = arrows(&[("↑", visible.start > 0), ("↓", visible.end < scene.count())]);
            (list::draw(&scene, canvas, padded(inside), visible), more)
        };
        canvas.footnote(inside, &Line::dim(legend));
        canvas.corner_note(inside, &more);
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        action != Action::List || has_graph(context)
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        let Some(scene) = Scene::of(context) else {
            return;
        };
        let chosen = scene.centre();
        match action {
            Action::List => self.prefers_list = !self.prefers_list,
            Action::Left | Action::Right => out.send(Message::Act(PaneId::DERIVATION, action)),
            Action::Enter if !is_current(context) => {}
            Action::Enter => {
                let planned = snapshot(context).and_then(|snapshot| snapshot.planned);
                match planned
                    .iter()
                    .chain(scene.moves)
                    .find(|next| next.action.rule_id() == Some(chosen))
                {
                    Some(&next) => out.send(DerivationPane::make(next)),
                    None => out.tell("This rule cannot come next. Those that can are marked ▷."),
                }
            }
            _ => select(moved(chosen.index(), scene.count(), action), out),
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
        let Some(model) = context
            .analysis
            .model()
            .filter(|model| model.grammar.program().is_some())
        else {
            return Vec::new();
        };
        let figure = |name, ending, print: fn(&Grammar) -> Option<String>| {
            let model = model.clone();
            Figure::new(Subject::Machinery, name, ending, move |_: &_| {
                Ok(print(&model.grammar).unwrap_or_default())
            })
        };
        vec![
            figure("Control graph as SVG", "-control.svg", export::control_svg),
            figure("Control graph as DOT", "-control.dot", export::control_dot),
        ]
    }
}
