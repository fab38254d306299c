//! The first page: the classes, FIRST and FOLLOW, and why each member is there.

use super::page::{self, Page, Setting, Wish};
use crate::budget::Budget;
use crate::export::tables::{json, sets_text};
use crate::grammar::{Grammar, Nonterminal};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::present::tables::sets::{SUPERSETS, SetKind, gap, heads};
use crate::present::tables::{class, error, k_of, sign};
use crate::tables::{Error, Method, Sets};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{below, height, inside, padded, part, row, top, width};
use crate::tui::paint::{Canvas, Scroll, Target, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{Figure, Outbox, Subject, Topic};
use ratatui::layout::Rect;

pub const KEYS: KeyTable = KeyTable {
    scope: Scope::new("Sets"),
    rows: &[
        key(Action::Left, "left h", "Previous member").footer("member"),
        key(Action::Right, "right l", "Next member").footer("member"),
        key(
            Action::Enter,
            "enter",
            "Show the table of the class, or the row of the nonterminal",
        )
        .footer("table"),
        page::MORE.footer("k"),
        page::LESS.footer("k"),
        page::NEXT_PAGE,
        page::BACK,
        page::NEXT_METHOD,
        page::PREVIOUS_METHOD,
        page::PREVIOUS_PAGE,
    ],
};

const CLASSES: usize = Method::USUAL.len();
const MAX_NAME: usize = 24;
/// A set lists so many members. The text export has them all.
const MAX_MEMBERS: usize = 2000;

struct Row {
    head: Nonterminal,
    members: [Vec<Line>; 2],
}

struct Listing {
    sets: Sets,
    rows: Vec<Row>,
    name_width: usize,
    /// The columns that the longest FIRST would take.
    first_width: usize,
}

fn listing(grammar: &Grammar, k: usize, budget: &Budget) -> Result<Listing, Error> {
    let sets = Sets::new(grammar, k, budget)?;
    let grammar = &sets.grammar().clone();
    let mut rows = Vec::new();
    for head in heads(grammar) {
        budget.check()?;
        let lines = |side: SetKind| {
            side.members(&sets, head)
                .iter()
                .take(MAX_MEMBERS)
                .map(|it| side.member(&sets, it))
                .collect()
        };
        rows.push(Row {
            head,
            members: SetKind::BOTH.map(lines),
        });
    }
    let names = rows
        .iter()
        .map(|row| show::symbol(grammar, row.head).width());
    let firsts = rows.iter().map(|row| {
        row.members[0]
            .iter()
            .map(|it| it.width() + gap(&sets).chars().count())
            .sum()
    });
    Ok(Listing {
        name_width: names.max().unwrap_or(1).min(MAX_NAME),
        first_width: firsts.max().unwrap_or(0),
        sets,
        rows,
    })
}

pub struct SetsPage {
    /// The classes come first, and then the nonterminals.
    cursor: usize,
    /// Through FIRST, and on through FOLLOW.
    member: usize,
    scroll: Scroll,
    listing: Slot<(Id, usize), Result<Listing, Error>>,
    reasons: Slot<(Id, usize, usize), Vec<Line>>,
}

impl Default for SetsPage {
    fn default() -> Self {
        SetsPage {
            cursor: CLASSES,
            member: 0,
            scroll: Scroll::default(),
            listing: Slot::default(),
            reasons: Slot::default(),
        }
    }
}

impl Row {
    fn locate(&self, member: usize) -> Option<(SetKind, usize)> {
        match member.checked_sub(self.members[0].len()) {
            None => Some((SetKind::First, member)),
            Some(later) => (later < self.members[1].len()).then_some((SetKind::Follow, later)),
        }
    }
}

impl SetsPage {
    fn listing(&self) -> Option<&Listing> {
        self.listing.current()?.as_ref().ok()
    }

    fn row(&self) -> Option<&Row> {
        self.listing()?.rows.get(self.cursor.checked_sub(CLASSES)?)
    }

    /// The frames of the classes, the sets and the reasons.
    fn frames(&self, area: Rect) -> [Rect; 3] {
        let rest = below(area, CLASSES + 2);
        let wanted = self.listing().map_or(0, |it| it.rows.len()) + 3;
        let sets = top(
            rest,
            wanted.min(height(rest) - (height(rest) / 4).max(4).min(height(rest))),
        );
        [top(area, CLASSES + 2), sets, below(rest, height(sets))]
    }

    fn draw_classes(&self, setting: Setting, canvas: &mut Canvas, area: Rect) {
        let context = setting.context;
        let corner = if setting.classes.is_some() {
            context.staleness()
        } else {
            Line::dim("working")
        };
        let body = canvas.frame(
            area,
            &Line::of("Classes", Tone::Strong),
            &corner,
            self.cursor < CLASSES,
        );
        let Some(model) = context.analysis.model() else {
            return;
        };
        for (y, each) in setting.classes.into_iter().flatten().enumerate() {
            canvas.line(
                padded(row(body, y)),
                &sign(&each.standing).then(class(&model.grammar, each)),
            );
            canvas.target(row(body, y), Target::Cell { from: y, to: 0 });
            if y == self.cursor {
                canvas.select(row(body, y));
            }
        }
    }

    /// Draws as many members as fit, with the one at `chosen` among them.
    fn draw_set(
        canvas: &mut Canvas,
        area: Rect,
        members: &[Line],
        gap: &str,
        chosen: Option<usize>,
        target: impl Fn(usize) -> Target,
    ) {
        let step = |member: &Line| member.width() + gap.chars().count();
        let mut first = chosen.unwrap_or(0);
        let mut used = members.get(first).map_or(0, step) + "… …".len();
        while first > 0 && used + step(&members[first - 1]) <= width(area) {
            first -= 1;
            used += step(&members[first]);
        }
        let mut x = if first > 0 {
            width(canvas.line(area, &Line::dim("… ")))
        } else {
            0
        };
        if members.is_empty() {
            canvas.line(area, &Line::dim("∅"));
        }
        for (place, member) in members.iter().enumerate().skip(first) {
            let is_last = place + 1 == members.len();
            if x + if is_last {
                member.width()
            } else {
                step(member) + 1
            } > width(area)
                && place > first
            {
                canvas.line(part(area, x, 0, 1, 1), &Line::dim("…"));
                return;
            }
            let drawn = canvas.line(part(area, x, 0, member.width(), 1), member);
            canvas.target(drawn, target(place));
            if chosen == Some(place) {
                canvas.select(drawn);
            }
            if !is_last {
                canvas.line(
                    part(area, x + member.width(), 0, gap.len(), 1),
                    &Line::dim(gap),
                );
            }
            x += step(member);
        }
    }

    fn draw_sets(&self, listing: &Listing, canvas: &mut Canvas, body: Rect) {
        let sets = &listing.sets;
        let first_x = listing.name_width + 2;
        let first_width = (listing.first_width + 2)
            .max("FIRST₂  ".len())
            .min(width(body).saturating_sub(first_x) / 2);
        let column = |side: SetKind, y: usize| match side {
            SetKind::First => part(body, first_x, y, first_width.saturating_sub(2), 1),
            SetKind::Follow => part(body, first_x + first_width, y, width(body), 1),
        };
        for side in SetKind::BOTH {
            canvas.line(
                column(side, 0),
                &Line::of(side.name(sets.k()), Tone::Strong),
            );
        }
        for (y, index) in (1..).zip(
            self.scroll
                .visible(height(body).saturating_sub(1), listing.rows.len()),
        ) {
            let own = &listing.rows[index];
            canvas.line(
                part(body, 0, y, listing.name_width, 1),
                &show::symbol(sets.grammar(), own.head),
            );
            let chosen = if self.cursor == CLASSES + index {
                own.locate(self.member)
            } else {
                None
            };
            for (side, members) in SetKind::BOTH.into_iter().zip(&own.members) {
                let before = if side == SetKind::First {
                    0
                } else {
                    own.members[0].len()
                };
                let target = |place| Target::Cell {
                    from: CLASSES + index,
                    to: before + place,
                };
                let chosen = chosen.filter(|it| it.0 == side).map(|it| it.1);
                Self::draw_set(canvas, column(side, y), members, gap(sets), chosen, target);
            }
        }
    }

    fn draw_reasons(&self, setting: Setting, canvas: &mut Canvas, area: Rect) {
        let mut title = Line::of("Why", Tone::Strong);
        let mut lines = Vec::new();
        if let Some((listing, own)) = self.listing().zip(self.row())
            && let Some((side, place)) = own.locate(self.member)
        {
            let member = own.members[side as usize][place].clone();
            title = title
                .say(" ")
                .then(member)
                .say(" is in ")
                .then(side.of(&listing.sets, own.head));
            lines.extend(
                self.reasons
                    .current()
                    .into_iter()
                    .flat_map(|it| it.iter().take(height(area)).cloned()),
            );
        } else if let Some((each, model)) = setting
            .classes
            .and_then(|it| it.get(self.cursor))
            .zip(setting.context.analysis.model())
        {
            lines = setting.context.ruler().wrap(
                &class(&model.grammar, each),
                width(padded(inside(area))),
                9,
            );
        }
        let body = canvas.frame(area, &title, &Line::default(), false);
        canvas.clipped_lines(padded(body), lines);
    }
}

impl Page for SetsPage {
    fn keys(&self) -> &'static KeyTable {
        &KEYS
    }

    fn title(&self, _: Setting) -> Line {
        Line::plain("Sets")
    }

    fn needs_table(&self) -> bool {
        false
    }

    fn sync(&mut self, setting: Setting) {
        let workers = setting.context.workers;
        let Some((id, model)) = setting.context.analysis.named_model() else {
            return;
        };
        let k = k_of(setting.method);
        let job = move |budget: &Budget| listing(&model.grammar, k, budget);
        let Some(done) = self
            .listing
            .want(workers, "working out the sets", (id, k), job)
        else {
            return;
        };
        let Ok(listing) = &*done else { return };
        self.cursor = self.cursor.min(CLASSES + listing.rows.len() - 1);
        let Some(own) = self.row() else { return };
        let (head, count) = (own.head, own.members.iter().map(Vec::len).sum::<usize>());
        let member = self.member.min(count.saturating_sub(1));
        let located = own.locate(member);
        self.member = member;
        self.reasons.want(
            workers,
            "looking for the rules",
            (done.id, self.cursor, member),
            move |_| {
                let Some((listing, (side, place))) = done.as_ref().ok().zip(located) else {
                    return Vec::new();
                };
                side.reasons(
                    &listing.sets,
                    head,
                    side.members(&listing.sets, head)[place],
                )
            },
        );
    }

    fn fit(&mut self, setting: Setting) {
        let [_, sets, _] = self.frames(setting.area);
        let count = self.listing().map_or(0, |it| it.rows.len());
        self.scroll.show(
            self.cursor.saturating_sub(CLASSES),
            height(inside(sets)).saturating_sub(1),
            count,
        );
    }

    fn draw(&self, setting: Setting, canvas: &mut Canvas) {
        let [classes, sets, reasons] = self.frames(setting.area);
        self.draw_classes(setting, canvas, classes);
        let corner = match self.listing.current() {
            None => Line::dim("working"),
            Some(_) => Line::dim(format!("k = {}", k_of(setting.method))),
        };
        let body = canvas.frame(
            sets,
            &Line::of("Sets", Tone::Strong),
            &corner,
            self.cursor >= CLASSES,
        );
        match self.listing.current().map(|it| it.as_ref()) {
            Some(Ok(listing)) => {
                self.draw_sets(listing, canvas, padded(body));
                if !listing.sets.grammar().is_context_free() {
                    canvas.footnote(body, &Line::dim(SUPERSETS));
                }
            }
            Some(Err(why)) => canvas.placeholder(body, error(why)),
            None => {}
        }
        self.draw_reasons(setting, canvas, reasons);
    }

    fn act(
        &mut self,
        setting: Setting,
        Command { action, .. }: Command,
        _: &mut Outbox,
    ) -> Option<Wish> {
        match action {
            Action::Enter => {
                return Some(match (self.row(), setting.method) {
                    (Some(own), Method::Ll(_)) => Wish::Cell {
                        row: own.head.index(),
                        column: 0,
                    },
                    _ => Wish::Table(
                        Method::USUAL
                            .get(self.cursor)
                            .copied()
                            .unwrap_or(setting.method),
                    ),
                });
            }
            Action::Left => self.member = self.member.saturating_sub(1),
            Action::Right => self.member += 1,
            _ => {
                self.cursor = moved(
                    self.cursor,
                    CLASSES + self.listing().map_or(0, |it| it.rows.len()),
                    action,
                );
                self.member = 0;
            }
        }
        None
    }

    fn topic(&self, setting: Setting) -> Option<Topic> {
        setting.context.topic_of(self.row()?.head)
    }

    fn click(&mut self, _: Setting, target: Target) {
        if let Target::Cell { from, to } = target {
            self.cursor = from;
            self.member = to;
        }
    }

    fn figures(&self, _: Setting) -> Vec<Figure> {
        let Some(done) = self.listing.current() else {
            return Vec::new();
        };
        let figure = |name, ending, is_json: bool| {
            let done = done.clone();
            Figure::new(Subject::Tree, name, ending, move |budget| {
                let sets = &done.as_ref().map_err(error)?.sets;
                if is_json {
                    Ok(json::sets(sets))
                } else {
                    sets_text(sets, false, budget).map_err(|why| error(&why))
                }
            })
        };
        vec![
            figure("Sets as text", "sets.txt", false),
            figure("Sets as JSON", "sets.json", true),
        ]
    }
}
