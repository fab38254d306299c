//! The Railroad pane: the diagram of the rule at the cursor or of the selected node, kept up to date.

use crate::export;
use crate::forest::{Excerpt, Question, Tree};
use crate::grammar::Nonterminal;
use crate::present::railroad::{Diagram, Sign, Station, Taken};
use crate::present::rich::Line;
use crate::present::show;
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{height, padded, part, row, width};
use crate::tui::paint::{Canvas, Scroll, Target, arrows};
use crate::tui::runtime::worker::{Done, Id, Slot};
use crate::tui::workspace::{
    About, Component, Context, Figure, Message, Outbox, PaneId, Position, Run, Spot, Subject,
    Topic, Wheel,
};
use std::sync::Arc;

const KEYS: &[KeyTable] = &[KeyTable {
    scope: Scope::new("Railroad"),
    rows: &[
        key(Action::Enter, "enter", "Open the rule in the box").footer("open"),
        key(Action::Undo, "backspace", "Go back to the rule before").footer("back"),
        key(Action::Railroad, "R", "Close the railroad diagram").footer("close"),
    ],
}];

const ROWS_PER_WHEEL_CLICK: isize = 3;
const ROWS_PER_PAGE: usize = 10;

/// What the diagram depends on: the grammar, the rule, the node with its run and tree, and the width.
type Key = (Id, Nonterminal, Option<(Question, Id, Option<Id>)>, usize);

/// What the diagram was last told to show by another pane.
#[derive(PartialEq)]
enum Cue {
    Cursor(Position),
    Selection(u64, Option<Question>),
}

#[derive(Default)]
pub struct RailroadPane {
    is_open: bool,
    /// The rule that is shown is the last. The ones before it lead there.
    trail: Vec<String>,
    cue: Option<Cue>,
    diagram: Slot<Key, (Nonterminal, Diagram)>,
    /// One of the diagram's stations.
    cursor: usize,
    scroll: Scroll,
    left: usize,
    /// The diagram and the cursor that the view was settled for.
    settled: Option<(Id, usize)>,
}

/// The tree with its helpers that a node is in.
fn tree_around(run: &Done<Run>, chosen: Option<Arc<Tree>>, node: Question) -> Option<Arc<Tree>> {
    chosen.or_else(|| {
        Some(Arc::new(
            run.flat_tree()?.excerpt(&Excerpt::around(node.from)),
        ))
    })
}

impl RailroadPane {
    /// Opens the pane on this rule or on the one at the cursor, or else closes it.
    pub fn toggle(name: Option<String>) -> Message {
        Message::to(move |pane: &mut Self, context, out| {
            pane.is_open = !(pane.is_open && context.is_focused);
            if pane.is_open {
                pane.follow(context);
                pane.show(context, name.as_deref());
            }
            out.send(Message::GoTo(if pane.is_open {
                PaneId::RAILROAD
            } else {
                PaneId::GRAMMAR
            }));
        })
    }

    /// A token has no diagram, and so changes nothing.
    fn show(&mut self, context: &Context, name: Option<&str>) {
        let is_rule = |name: &&str| {
            context
                .analysis
                .model()
                .is_some_and(|model| model.grammar.nonterminal(name).is_some())
        };
        if let Some(name) = name.filter(is_rule)
            && self.trail.last().is_none_or(|last| last != name)
        {
            self.trail = vec![name.to_owned()];
            self.cursor = 0;
        }
    }

    fn follow(&mut self, context: &Context) {
        let cursor = Position {
            text: context.shown,
            offset: context.shown_document().editor.cursor(),
        };
        let cue = match context.focus {
            PaneId::RAILROAD => return,
            PaneId::GRAMMAR => Cue::Cursor(cursor),
            _ => Cue::Selection(context.selection.revision, context.question()),
        };
        if self.cue.as_ref() == Some(&cue) || !context.analysis.is_fresh() {
            return;
        }
        let name = match cue {
            Cue::Cursor(cursor) => context.definition_around(cursor).map(str::to_owned),
            Cue::Selection(..) => context
                .selected_topic()
                .and_then(|topic| context.name_of(&topic)),
        };
        self.show(context, name.as_deref());
        self.cue = Some(cue);
    }

    fn latest(&self) -> Option<&Diagram> {
        self.diagram.latest().map(|done| &done.1)
    }

    fn station(&self) -> Option<&Station> {
        self.latest()?.stations.get(self.cursor)
    }

    /// The station that is nearest to the cursor's column, at least so many rows down or up.
    fn station_rows_away(&self, rows: usize, is_down: bool) -> Option<usize> {
        let (own, all) = (self.station()?.at, &self.latest()?.stations);
        let row = if is_down {
            own.y + rows
        } else {
            own.y.saturating_sub(rows)
        };
        let beyond = all.iter().enumerate().filter(|(_, it)| {
            if is_down {
                it.at.y > own.y
            } else {
                it.at.y < own.y
            }
        });
        let (nearest, _) =
            beyond.min_by_key(|(_, it)| (it.at.y.abs_diff(row), it.at.x.abs_diff(own.x)))?;
        Some(nearest)
    }

    fn open_station(&mut self, context: &Context, out: &mut Outbox) {
        let Some(topic) = self.topic(context) else {
            return;
        };
        if let (Some(Sign::Rule(_)), Topic::Name(name)) = (self.station().map(|it| it.sign), &topic)
        {
            self.trail.push(name.clone());
            self.cursor = 0;
        }
        if let Some(position) = context.definition_of(&topic) {
            out.send(Message::Jump(position));
        }
    }

    fn go_back(&mut self, context: &Context, out: &mut Outbox) {
        self.trail.truncate(self.trail.len().max(2) - 1);
        self.cursor = 0;
        if let Some(position) = self
            .trail
            .last()
            .and_then(|name| context.definition_of(&Topic::Name(name.clone())))
        {
            out.send(Message::Jump(position));
        }
    }
}

impl Component for RailroadPane {
    fn suits(&self, kind: crate::grammar::Kind) -> bool {
        kind.serves(crate::grammar::Capability::Trees)
    }

    fn about(&self) -> About {
        About::new(PaneId::RAILROAD, Spot::Bottom, KEYS)
    }

    fn is_open(&self) -> bool {
        self.is_open
    }

    fn topic(&self, context: &Context) -> Option<Topic> {
        let grammar = &context.analysis.model()?.grammar;
        let station = self
            .station()
            .filter(|_| self.diagram.current().is_some())?;
        match station.sign {
            Sign::Rule(head) => context.topic_of(head),
            _ => context.topic_of(
                grammar
                    .terminals()
                    .find(|&it| show::name(grammar, it) == station.text)?,
            ),
        }
    }

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        self.follow(context);
        let grammar = &model.grammar;
        let named = self.trail.last().and_then(|name| grammar.nonterminal(name));
        let head = grammar.written_head(named.unwrap_or(grammar.start()));
        let run = context.run().filter(|run| run.has_forest()).cloned();
        let node = context
            .question()
            .filter(|it| grammar.written_head(it.nonterminal) == head)
            .zip(run);
        let chosen = context
            .board
            .chosen_tree
            .clone()
            .filter(|it| node.as_ref().is_some_and(|(_, run)| run.id == it.run));
        let room = width(padded(context.inside()));
        let lit = node
            .as_ref()
            .map(|(node, run)| (*node, run.id, chosen.as_ref().map(|it| it.id)));
        self.diagram.want(
            context.workers,
            "drawing the diagram",
            (id, head, lit, room),
            move |_| {
                let grammar = &model.grammar;
                let tree = node
                    .as_ref()
                    .and_then(|(node, run)| tree_around(run, chosen.and_then(|it| it.tree), *node));
                let taken = tree.as_deref().zip(node).and_then(|(tree, (wanted, _))| {
                    // Above the half of a rule that meets `EOF`, there may be a node that only chooses it.
                    let is_wanted = |it: Question| {
                        (grammar.written_head(it.nonterminal), it.from, it.to)
                            == (head, wanted.from, wanted.to)
                    };
                    let node = tree
                        .nodes()
                        .iter()
                        .rposition(|node| node.question().is_some_and(is_wanted))?;
                    Some(Taken { tree, node })
                });
                (head, Diagram::new(grammar, head, taken, room))
            },
        );
    }

    fn fit(&mut self, context: &Context) {
        let Some(done) = self.diagram.latest().cloned() else {
            return;
        };
        let (diagram, room) = (&done.1, padded(context.inside()));
        if self.settled.is_none_or(|(id, _)| id != done.id) && !context.is_focused {
            self.cursor = diagram
                .stations
                .iter()
                .position(|station| station.is_lit)
                .unwrap_or(0);
        }
        self.cursor = self.cursor.min(diagram.stations.len().saturating_sub(1));
        if self.settled.replace((done.id, self.cursor)) != Some((done.id, self.cursor))
            && let Some(station) = diagram.stations.get(self.cursor)
        {
            // The rows under a station have its loops.
            self.scroll.show(
                station.at.y + height(room) / 3,
                height(room),
                diagram.height,
            );
            self.scroll
                .show(station.at.y.saturating_sub(1), height(room), diagram.height);
            self.left = (station.columns().end + 2)
                .saturating_sub(width(room))
                .min(station.at.x);
        }
        self.scroll.clamp(height(room), diagram.height);
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let start = context
            .analysis
            .model()
            .map(|model| show::name(&model.grammar, model.grammar.start()).into_owned());
        let path = if self.trail.is_empty() {
            start.unwrap_or_default()
        } else {
            self.trail[self.trail.len().saturating_sub(3)..].join(" › ")
        };
        let inside = context.frame(canvas, "Railroad", &path, self.diagram.current().is_some());
        let Some(diagram) = self.latest() else {
            return canvas.placeholder(inside, context.waiting());
        };
        let room = padded(inside);
        let rows = self.scroll.visible(height(room), diagram.height);
        for (y, line) in diagram.lines(rows.clone()).iter().enumerate() {
            canvas.exact(
                row(room, y),
                &if self.left > 0 {
                    line.beyond(self.left)
                } else {
                    Line::clone(line)
                },
            );
        }
        for (index, station) in diagram.stations.iter().enumerate() {
            let (Some(x), true) = (
                station.at.x.checked_sub(self.left + 1),
                rows.contains(&station.at.y),
            ) else {
                continue;
            };
            let place = part(
                room,
                x,
                station.at.y - rows.start,
                station.columns().len() + 2,
                1,
            );
            canvas.target(place, Target::Row(index));
            if index == self.cursor && context.is_focused {
                canvas.select(place);
            }
        }
        let has_more_right = self.left + width(room) < diagram.width;
        canvas.corner_note(
            inside,
            &arrows(&[
                ("←", self.left > 0),
                ("↑", rows.start > 0),
                ("↓", rows.end < diagram.height),
                ("→", has_more_right),
            ]),
        );
    }

    fn can(&self, _: &Context, _: Scope, action: Action) -> bool {
        self.is_open && (action != Action::Undo || self.trail.len() > 1)
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        let next = match action {
            Action::Enter => return self.open_station(context, out),
            Action::Undo => return self.go_back(context, out),
            Action::Left => self.cursor.checked_sub(1),
            Action::Right => Some(self.cursor + 1),
            Action::Up | Action::Down => self.station_rows_away(1, action == Action::Down),
            Action::PageUp | Action::PageDown => {
                self.station_rows_away(ROWS_PER_PAGE, action == Action::PageDown)
            }
            Action::Home => Some(0),
            Action::End => self.latest().map(|diagram| diagram.stations.len()),
            _ => None,
        };
        self.cursor = next.unwrap_or(self.cursor);
    }

    fn click(&mut self, context: &Context, target: Target, out: &mut Outbox) {
        if let Target::Row(index) = target {
            self.cursor = index;
            self.open_station(context, out);
        }
    }

    fn turn_wheel(&mut self, _: &Context, wheel: Wheel, _: &mut Outbox) {
        self.scroll.by(ROWS_PER_WHEEL_CLICK * wheel.down);
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        let Some(model) = context.analysis.model() else {
            return Vec::new();
        };
        let (grammar, title) = (model.grammar.clone(), context.document.name());
        let page = Figure::new(
            Subject::Grammar,
            "Railroad diagrams as HTML",
            "-railroad.html",
            move |_| Ok(export::railroad::page(&grammar, &title)),
        );
        let picture = self.diagram.current().map(|done| {
            let (grammar, head) = (model.grammar.clone(), done.0);
            Figure::new(
                Subject::Tree,
                "Railroad diagram as SVG",
                "-railroad.svg",
                move |_| Ok(export::railroad::svg(&grammar, head)),
            )
        });
        picture.into_iter().chain([page]).collect()
    }
}
