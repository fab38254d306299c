//! The page of conflicts: one line for each cause, and an example of the chosen one.

use super::page::{self, Built, Page, Setting, Wish};
use crate::budget::Steps;
use crate::grammar::RuleId;
use crate::operations::Operation;
use crate::present::rich::{Line, Tone, counted, number};

use crate::present::tables::conflict::{self, SuggestedTransform};
use crate::present::tables::pictures;
use crate::tables::{Conflict, Example};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{below, height, inside, padded, row, top, width};
use crate::tui::paint::{Canvas, Scroll, Target, arrows, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::views::transform::TransformView;
use crate::tui::workspace::{Message, Outbox, PaneId, Topic};
use ratatui::layout::Rect;

const SCOPE: Scope = Scope::new("Conflicts");
pub const KEYS: KeyTable = KeyTable {
    scope: SCOPE,
    rows: &[
        key(Action::Up, "up k N", "Previous cause").footer("cause"),
        key(Action::Down, "down j n", "Next cause").footer("cause"),
        key(
            Action::Enter,
            "enter",
            "Load the ambiguous word, or the prefix, as the input",
        )
        .footer("load"),
        key(
            Action::Adopt,
            "f",
            "Open the transform that may remove the conflict",
        )
        .footer("fix"),
        key(Action::Items, "c", "Show the cell in the table").footer("cell"),
        key(Action::PanUp, "pageup", "Scroll the example up"),
        key(Action::PanDown, "pagedown space", "Scroll the example down"),
        page::NEXT_METHOD,
        page::NEXT_PAGE,
        page::BACK,
        page::PREVIOUS_METHOD,
        page::PREVIOUS_PAGE,
        page::MORE,
        page::LESS,
    ],
};

/// The search for the example of one conflict takes so many steps at most.
const SEARCH_STEPS: Steps = Steps::millions(250);
const PAN_STEP: usize = 6;

struct Explained {
    example: Example,
    cure: Option<(SuggestedTransform, Line)>,
}

#[derive(Default)]
pub struct ConflictsPage {
    pub cursor: usize,
    scroll: Scroll,
    explained: Slot<(Id, usize), Explained>,
    story: Vec<Line>,
    /// The example and the width that the story was laid out for.
    laid_out: Option<(Id, usize)>,
    story_scroll: Scroll,
    left: usize,
}

impl ConflictsPage {
    fn conflict<'a>(&self, built: &'a Built) -> Option<&'a Conflict> {
        Some(&built.table.conflicts()[built.causes.get(self.cursor)?[0]])
    }

    fn frames(area: Rect, built: &Built) -> [Rect; 2] {
        let rows = built.causes.len().clamp(1, (height(area) / 5).max(1)) + 2;
        [top(area, rows), below(area, rows)]
    }

    fn tell(
        setting: Setting,
        built: &Built,
        conflict: &Conflict,
        explained: &Explained,
        room: usize,
    ) -> Vec<Line> {
        let mut sentences =
            conflict::rules_with_lines(&built.table, conflict, &setting.rule_lines());
        sentences.extend(conflict::sentences(
            &built.table,
            conflict,
            &explained.example,
        ));
        if let Some((cure, reason)) = &explained.cure {
            let key = Line::of(setting.context.hint(SCOPE, Action::Adopt), Tone::Strong);
            sentences.push(reason.clone().say(" ").then(key).say(match cure {
                SuggestedTransform::NoLeftRecursion => " removes it.",
                SuggestedTransform::LeftFactor => " factors that out.",
            }));
        }
        sentences.extend(built.remarks.iter().map(|it| it.toned(Tone::Dim)));
        let ruler = setting.context.ruler();
        let mut lines: Vec<Line> = sentences
            .iter()
            .flat_map(|it| ruler.wrap(it, room, 0))
            .collect();
        lines.push(Line::default());
        lines.extend(conflict::trees(&built.table, &explained.example, room));
        lines
    }
}

impl Page for ConflictsPage {
    fn keys(&self) -> &'static KeyTable {
        &KEYS
    }

    fn title(&self, setting: Setting) -> Line {
        match setting
            .built
            .map(|(_, built)| built.table.conflicts().len())
        {
            Some(count @ 1..) => Line::plain("Conflicts ").with(number(&count), Tone::Bad),
            _ => Line::plain("Conflicts"),
        }
    }

    fn sync(&mut self, setting: Setting) {
        let Some((id, built)) = setting.built else {
            return;
        };
        self.cursor = self.cursor.min(built.causes.len().saturating_sub(1));
        let Some(conflict) = self.conflict(built).cloned() else {
            return;
        };
        let built = built.clone();
        self.explained.want(
            setting.context.workers,
            "looking for an example",
            (id, self.cursor),
            move |budget| Explained {
                example: built
                    .table
                    .explain(&conflict, &budget.for_steps(SEARCH_STEPS)),
                cure: conflict::cure(&built.table, &conflict),
            },
        );
    }

    fn fit(&mut self, setting: Setting) {
        let Some((_, built)) = setting.built else {
            return;
        };
        let [list, story] = Self::frames(setting.area, built);
        self.scroll
            .show(self.cursor, height(inside(list)), built.causes.len());
        let body = padded(inside(story));
        let key = self.explained.current().map(|it| (it.id, width(body)));
        if std::mem::replace(&mut self.laid_out, key) != key {
            let shown = self.conflict(built).zip(self.explained.current());
            self.story = shown.map_or(Vec::new(), |(conflict, it)| {
                Self::tell(setting, built, conflict, it, width(body))
            });
            self.story_scroll = Scroll::default();
            self.left = 0;
        }
        self.story_scroll.clamp(height(body), self.story.len());
        self.left = self
            .left
            .min(pictures::width(&self.story).saturating_sub(width(body)));
    }

    fn draw(&self, setting: Setting, canvas: &mut Canvas) {
        let Some((_, built)) = setting.built else {
            return;
        };
        let title = Line::of(format!("{} conflicts", setting.method), Tone::Strong);
        if built.causes.is_empty() {
            let body = canvas.frame(setting.area, &title, &setting.context.staleness(), true);
            let none = Line::mark(true).say("There are none: every cell has one move at most.");
            let ruler = setting.context.ruler();
            let sentences = [&none].into_iter().chain(&built.remarks);
            let lines: Vec<Line> = sentences
                .flat_map(|it| ruler.wrap(it, width(padded(body)), 0))
                .collect();
            canvas.lines(padded(body), &lines);
            return;
        }
        let [list, story] = Self::frames(setting.area, built);
        let body = canvas.frame(
            list,
            &title,
            &Line::dim(counted(built.causes.len(), "cause")),
            true,
        );
        for (y, index) in self
            .scroll
            .visible(height(body), built.causes.len())
            .enumerate()
        {
            canvas.line(
                padded(row(body, y)),
                &conflict::headline(&built.table, &built.causes[index]),
            );
            canvas.target(row(body, y), Target::Row(index));
            if index == self.cursor {
                canvas.select(row(body, y));
            }
        }
        let corner = Line::dim(if self.story.is_empty() { "working" } else { "" });
        let body = canvas.frame(story, &Line::of("Example", Tone::Strong), &corner, false);
        let visible = self.story_scroll.visible(height(body), self.story.len());
        let has_more = pictures::width(&self.story) > self.left + width(padded(body));
        let mut note = arrows(&[("←", self.left > 0), ("→", has_more)]);
        if visible.end < self.story.len() {
            note.push(
                format!(" {} scrolls", setting.context.hint(SCOPE, Action::PanDown)),
                Tone::Dim,
            );
        }
        canvas.corner_note(body, &note);
        let lines: Vec<Line> = self.story[visible]
            .iter()
            .map(|it| it.beyond(self.left))
            .collect();
        canvas.lines(padded(body), &lines);
    }

    fn can(&self, setting: Setting, action: Action) -> bool {
        match action {
            Action::Adopt => self.explained.current().is_some_and(|it| it.cure.is_some()),
            Action::Up | Action::Down | Action::Enter | Action::Items => setting
                .built
                .is_some_and(|(_, built)| !built.causes.is_empty()),
            _ => true,
        }
    }

    fn act(
        &mut self,
        setting: Setting,
        Command { action, .. }: Command,
        out: &mut Outbox,
    ) -> Option<Wish> {
        let (_, built) = setting.built?;
        let conflict = self.conflict(built)?;
        match action {
            Action::Items => {
                return Some(Wish::Cell {
                    row: conflict.row,
                    column: conflict.column,
                });
            }
            Action::Enter => {
                let example = &self.explained.current()?.example;
                let ahead = conflict.lookahead.iter().filter_map(|it| it.terminal());
                let word = example
                    .ambiguous
                    .clone()
                    .unwrap_or_else(|| example.prefix.iter().copied().chain(ahead).collect());
                let Some(text) = built.table.grammar().text_of(&word) else {
                    out.complain("No text was found that the lexer cuts into these tokens.");
                    return None;
                };
                out.set_input(&text);
                out.send(Message::GoTo(if example.ambiguous.is_some() {
                    PaneId::TREE
                } else {
                    PaneId::INPUT
                }));
            }
            Action::Adopt => {
                let operation = match self.explained.current()?.cure.as_ref()?.0 {
                    SuggestedTransform::NoLeftRecursion => Operation::NoLeftRecursion,
                    SuggestedTransform::LeftFactor => Operation::LeftFactor,
                };
                out.send(TransformView::open_at(operation));
            }
            Action::PanUp => self.story_scroll.by(-(PAN_STEP as isize)),
            Action::PanDown => self.story_scroll.by(PAN_STEP as isize),
            Action::Left => self.left = self.left.saturating_sub(2 * PAN_STEP),
            Action::Right => self.left += 2 * PAN_STEP,
            _ => self.cursor = moved(self.cursor, built.causes.len(), action),
        }
        None
    }

    fn topic(&self, setting: Setting) -> Option<Topic> {
        Some(Topic::Rule(RuleId::new(
            *self.conflict(setting.built?.1)?.rules.first()?,
        )))
    }

    fn click(&mut self, _: Setting, target: Target) {
        if let Target::Row(index) = target {
            self.cursor = index;
        }
    }
}
