//! Where the panes go: a [`Plan`] is chosen, and its splits are measured.

use super::focus::Focus;
use super::plans::{self, Plan, Share};
use crate::tui::workspace::{PaneId, Spot, Want};
use ratatui::layout::{Constraint, Direction, Layout, Position, Rect, Size};
use std::collections::BTreeMap;

const HEADER_FROM_ROWS: u16 = 8;
const FOOTER_FROM_ROWS: u16 = 5;

/// No border can be moved so far that a side has fewer columns or rows than these.
const LEAST_COLUMNS: u16 = 12;
const LEAST_ROWS: u16 = 3;

/// A pane that could be shown.
pub struct Candidate {
    pub id: PaneId,
    pub spot: Spot,
    pub title: &'static str,
    pub wants: Want,
    pub gives_way: bool,
    pub is_idle: bool,
}

#[derive(Clone, Copy)]
pub struct Placed {
    pub id: PaneId,
    pub area: Rect,
    /// The title of a pane that takes turns with this one.
    pub hidden: Option<&'static str>,
}

/// Where a split divides its area.
#[derive(Clone, Copy)]
pub struct Border {
    pub name: &'static str,
    pub direction: Direction,
    pub area: Rect,
    /// The columns or rows of the first side.
    pub length: u16,
}

impl Border {
    /// The length that would put it at this place.
    pub fn length_at(self, position: Position) -> u16 {
        match self.direction {
            Direction::Horizontal => position.x.saturating_sub(self.area.x),
            Direction::Vertical => position.y.saturating_sub(self.area.y),
        }
    }

    /// The frames of both sides count.
    pub fn is_at(self, position: Position) -> bool {
        self.area.contains(position)
            && matches!(
                self.length.checked_sub(self.length_at(position)),
                Some(0 | 1)
            )
    }

    /// Rounded up, so that it gives the same length again.
    pub fn thousandths(self, length: u16) -> u16 {
        let whole = extent(self.direction, self.area).max(1);
        (u32::from(length.min(whole)) * 1000).div_ceil(whole.into()) as u16
    }
}

#[derive(Default)]
pub struct Arrangement {
    pub header: Rect,
    pub body: Rect,
    pub footer: Rect,
    pub panes: Vec<Placed>,
    pub borders: Vec<Border>,
}

impl Arrangement {
    /// The screen that it was made for.
    pub fn whole(&self) -> Rect {
        self.header.union(self.body).union(self.footer)
    }
}

pub struct Arranger<'a> {
    pub screen: Rect,
    pub focus: &'a Focus,
    /// The most recently focused comes first.
    pub candidates: &'a [Candidate],
    pub is_for_documents: bool,
    /// The borders that the user has moved, in thousandths.
    pub moved: &'a BTreeMap<String, u16>,
}

/// One split of a plan.
#[derive(Clone, Copy)]
struct Split<'a> {
    name: &'static str,
    direction: Direction,
    share: Share,
    parts: [&'a Plan; 2],
}

impl Split<'_> {
    fn of(plan: &Plan) -> Option<Split<'static>> {
        let (name, direction, share, parts) = match *plan {
            Plan::Across(name, share, first, second) => {
                (name, Direction::Horizontal, share, [first, second])
            }
            Plan::Down(name, share, first, second) => {
                (name, Direction::Vertical, share, [first, second])
            }
            _ => return None,
        };
        Some(Split {
            name,
            direction,
            share,
            parts,
        })
    }
}

pub fn arrange(arranger: Arranger) -> Arrangement {
    let screen = arranger.screen;
    let line_from = |rows: u16| Constraint::Length((screen.height >= rows).into());
    let [header, body, footer] = Layout::vertical([
        line_from(HEADER_FROM_ROWS),
        Constraint::Fill(1),
        line_from(FOOTER_FROM_ROWS),
    ])
    .areas(screen);
    let mut arrangement = Arrangement {
        header,
        body,
        footer,
        ..Arrangement::default()
    };
    let strip = Plan::Place(&[Spot::Bottom]);
    if arranger.has_room_for_panes() && arranger.occupant(&strip).is_some() {
        let (name, share) = plans::STRIP;
        let split = Split {
            name,
            direction: Direction::Vertical,
            share,
            parts: [arranger.plan(true), &strip],
        };
        arranger.place_both(split, body, &mut arrangement);
    } else {
        arranger.place(arranger.plan(false), body, &mut arrangement);
    }
    arrangement
}

impl Arranger<'_> {
    fn has_room(&self, least: Size) -> bool {
        self.screen.width >= least.width && self.screen.height >= least.height
    }

    fn has_room_for_panes(&self) -> bool {
        self.focus.view.is_none() && !self.focus.is_zoomed && self.has_room(plans::MEDIUM_FROM)
    }

    fn plan(&self, has_strip: bool) -> &'static Plan {
        let lower_gives_way = self
            .in_spots(plans::LOWER)
            .next()
            .is_some_and(|lower| lower.gives_way && lower.id != self.focus.pane);
        // Above the strip, there is as little room as on a low screen.
        let is_low = has_strip || self.screen.height < plans::DOCUMENT_WITH_WHY_FROM_ROWS;
        if self.focus.view.is_some() || self.screen.height < plans::NARROW_FROM_ROWS {
            &Plan::Focused
        } else if !self.has_room_for_panes() {
            if self.focus.pane == PaneId::INPUT {
                &plans::NARROW_ON_INPUT
            } else {
                &plans::NARROW
            }
        } else if self.is_for_documents && !is_low {
            &plans::DOCUMENT
        } else if self.is_for_documents || has_strip {
            let has_why = self
                .occupant(&Plan::UnlessIdle(&[Spot::UpperRight]))
                .is_some();
            if has_why {
                &plans::LOW_DOCUMENT_WITH_WHY
            } else {
                &plans::LOW_DOCUMENT
            }
        } else if self.has_room(plans::WIDE_FROM) {
            &plans::WIDE
        } else if lower_gives_way {
            &plans::MEDIUM_UPPER
        } else {
            &plans::MEDIUM
        }
    }

    fn in_spots(&self, spots: &'static [Spot]) -> impl Iterator<Item = &Candidate> {
        self.candidates
            .iter()
            .filter(|candidate| spots.contains(&candidate.spot))
    }

    /// The pane of a plan that is one place.
    fn occupant(&self, plan: &Plan) -> Option<&Candidate> {
        match *plan {
            Plan::Place(spots) => self.in_spots(spots).next(),
            Plan::UnlessIdle(spots) => self
                .in_spots(spots)
                .find(|pane| !pane.is_idle || pane.id == self.focus.pane),
            Plan::FocusedOr(spots, _) => {
                self.in_spots(spots).find(|pane| pane.id == self.focus.pane)
            }
            _ => None,
        }
    }

    fn place(&self, plan: &Plan, area: Rect, arrangement: &mut Arrangement) {
        let (id, hidden) = match (plan, self.occupant(plan)) {
            _ if let Some(split) = Split::of(plan) => {
                return self.place_both(split, area, arrangement);
            }
            (&Plan::Place(spots), Some(shown)) => {
                (shown.id, self.in_spots(spots).nth(1).map(|next| next.title))
            }
            (_, Some(shown)) => (shown.id, None),
            (Plan::FocusedOr(_, otherwise), None) => {
                return self.place(otherwise, area, arrangement);
            }
            (Plan::FocusedBesideInput, _) if self.focus.pane == PaneId::INPUT => {
                let is_shown = |pane: &&Candidate| {
                    !self.is_for_documents || !plans::SET_ASIDE.contains(&pane.spot)
                };
                let Some(last) = self.candidates.iter().find(is_shown) else {
                    return;
                };
                (last.id, None)
            }
            (Plan::Focused | Plan::FocusedBesideInput, _) => (self.focus.active(), None),
            _ => return,
        };
        arrangement.panes.push(Placed { id, area, hidden });
    }

    fn place_both(&self, split: Split, area: Rect, arrangement: &mut Arrangement) {
        let Split {
            name,
            direction,
            share,
            parts,
        } = split;
        if matches!(parts[1], Plan::UnlessIdle(_)) && self.occupant(parts[1]).is_none() {
            return self.place(parts[0], area, arrangement);
        }
        // A kind of grammar may have no pane for a place.
        if matches!(parts[0], Plan::Place(_)) && self.occupant(parts[0]).is_none() {
            return self.place(parts[1], area, arrangement);
        }
        let mut areas = self.split(split, area);
        let is_settled = matches!(
            share,
            Share::Wanted { .. } | Share::Rest { .. } | Share::Fixed(_)
        );
        if !is_settled && !self.moved.contains_key(name) && !self.is_for_documents {
            let [first, second] = [0, 1].map(|at| self.slack(direction, parts[at], areas[at]));
            // No part gives away more than a third, so that the screen stays recognizable.
            let gift = |spare: isize, need: isize, own: Rect| {
                spare
                    .min(-need)
                    .clamp(0, extent(direction, own) as isize / 3)
            };
            let moved = gift(second, first, areas[1]) - gift(first, second, areas[0]);
            areas = cut(
                direction,
                extent(direction, areas[0]).saturating_add_signed(moved as i16),
                area,
            );
        }
        arrangement.borders.push(Border {
            name,
            direction,
            area,
            length: extent(direction, areas[0]),
        });
        self.place(parts[0], areas[0], arrangement);
        self.place(parts[1], areas[1], arrangement);
    }

    /// The rows or columns that a plan could spare of an area, or if negative those that it lacks.
    fn slack(&self, direction: Direction, plan: &Plan, area: Rect) -> isize {
        let Some(split) = Split::of(plan) else {
            let wants = self
                .occupant(plan)
                .map(|pane| pane.wants)
                .unwrap_or_default();
            let wanted = if direction == Direction::Horizontal {
                wants.columns
            } else {
                wants.rows
            };
            return wanted.map_or(0, |wanted| {
                extent(direction, area) as isize - wanted.min(u16::MAX.into()) as isize
            });
        };
        let areas = self.split(split, area);
        let [first, second] = [0, 1].map(|at| self.slack(direction, split.parts[at], areas[at]));
        if split.direction == direction {
            first + second
        } else {
            first.min(second)
        }
    }

    /// The two areas as the user or the share gives them.
    fn split(&self, split: Split, area: Rect) -> [Rect; 2] {
        let Split {
            name,
            direction,
            share,
            parts: [first, second],
        } = split;
        let extent = |area: Rect| extent(direction, area);
        // Rounded down, whereas `Constraint::Percentage` would round to the nearest.
        let thousandths = |area: Rect, share: u16| {
            (u32::from(extent(area)) * u32::from(share.min(1000)) / 1000) as u16
        };
        let percent = |area: Rect, share: u16| thousandths(area, 10 * share);
        let has_focus = |plan: &Plan| {
            self.occupant(plan)
                .is_some_and(|pane| pane.id == self.focus.pane)
        };
        let wanted_rows = |plan: &Plan| {
            let rows = self.occupant(plan).and_then(|pane| pane.wants.rows);
            u16::try_from(rows.unwrap_or(0)).unwrap_or(u16::MAX)
        };
        let length = match share {
            _ if let Some(&moved) = self.moved.get(name) => {
                let least = if direction == Direction::Horizontal {
                    LEAST_COLUMNS
                } else {
                    LEAST_ROWS
                };
                thousandths(area, moved)
                    .min(extent(area).saturating_sub(least))
                    .max(least)
            }
            Share::Wanted {
                least,
                percent_at_most,
            } => wanted_rows(first)
                .min(percent(area, percent_at_most))
                .max(least),
            Share::Percent(share) | Share::Fixed(share) => percent(area, share),
            Share::PercentOfScreen(share) => percent(self.screen, share),
            Share::Rest { second_at_most } => {
                extent(area) - wanted_rows(second).min(percent(area, second_at_most))
            }
            Share::ByFocus { first: share, .. } if has_focus(first) => percent(area, share),
            Share::ByFocus { second: share, .. } if has_focus(second) => percent(area, share),
            Share::ByFocus { neither: share, .. } => percent(area, share),
        };
        cut(direction, length, area)
    }
}

fn extent(direction: Direction, area: Rect) -> u16 {
    if direction == Direction::Horizontal {
        area.width
    } else {
        area.height
    }
}

/// The first so many rows or columns, and the rest.
fn cut(direction: Direction, length: u16, area: Rect) -> [Rect; 2] {
    Layout::new(direction, [Constraint::Length(length), Constraint::Fill(1)]).areas(area)
}
