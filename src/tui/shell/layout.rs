//! Where the panes go. Each layout is a [`Plan`], and the size of the screen chooses one.

use super::focus::Focus;
use crate::tui::workspace::{PaneId, Spot, Want};
use Plan::{Across, Down, Place};
use ratatui::layout::{Constraint, Direction, Layout, Rect, Size};

enum Plan {
    /// Of the panes in these spots, the one that had the focus last.
    Place(&'static [Spot]),
    /// The pane that has the focus.
    Focused,
    /// The same, unless that is the input: then the one before it.
    FocusedBesideInput,
    Across(Share, &'static Plan, &'static Plan),
    Down(Share, &'static Plan, &'static Plan),
}

/// How much the first part of a split gets. A percentage is only where it starts: a part with room
/// to spare then gives some to one that is cut off.
#[derive(Clone, Copy)]
enum Share {
    /// The rows that it wants, within these bounds.
    Wanted {
        least: u16,
        percent_at_most: u16,
    },
    Percent(u16),
    PercentOfScreen(u16),
    /// What the second part leaves, which takes the rows that it wants, up to this percentage.
    Rest {
        second_at_most: u16,
    },
    /// A percentage, by which part has the focus.
    ByFocus {
        first: u16,
        second: u16,
        neither: u16,
    },
}

const INPUT: Plan = Place(&[Spot::Input]);
const INPUT_ROWS: Share = Share::Wanted {
    least: 4,
    percent_at_most: 38,
};
const SOURCE: Plan = Down(
    Share::Rest { second_at_most: 30 },
    &Place(&[Spot::Editor]),
    &Place(&[Spot::UnderEditor]),
);
const UPPER_LEFT: Plan = Place(&[Spot::UpperLeft]);
const UPPER_RIGHT: Plan = Place(&[Spot::UpperRight]);

const WIDE_FROM: Size = Size::new(110, 26);
const WIDE: Plan = Across(
    Share::Percent(30),
    &SOURCE,
    &Down(
        INPUT_ROWS,
        &INPUT,
        &Down(Share::Percent(45), &WIDE_UPPER, &WIDE_LOWER),
    ),
);
const WIDE_UPPER: Plan = Across(Share::PercentOfScreen(40), &UPPER_LEFT, &UPPER_RIGHT);
const WIDE_LOWER: Plan = Across(
    Share::PercentOfScreen(40),
    &Place(&[Spot::LowerLeft]),
    &Place(&[Spot::LowerRight]),
);

const MEDIUM_FROM: Size = Size::new(64, 18);
const MEDIUM: Plan = Down(
    INPUT_ROWS,
    &INPUT,
    &Across(
        Share::Percent(40),
        &SOURCE,
        &Down(STACKED, &Place(UPPER), &Place(LOWER)),
    ),
);
/// For when the lower pane has nothing to show.
const MEDIUM_UPPER: Plan = Down(
    INPUT_ROWS,
    &INPUT,
    &Across(
        Share::Percent(40),
        &SOURCE,
        &Down(STACKED, &UPPER_LEFT, &UPPER_RIGHT),
    ),
);
const STACKED: Share = Share::ByFocus {
    first: 62,
    second: 34,
    neither: 42,
};
const UPPER: &[Spot] = &[Spot::UpperLeft, Spot::UpperRight];
const LOWER: &[Spot] = &[Spot::LowerLeft, Spot::LowerRight];

const NARROW_FROM_ROWS: u16 = 12;
const NARROW: Plan = Down(INPUT_ROWS, &INPUT, &Plan::FocusedBesideInput);
const NARROW_ON_INPUT: Plan = Down(
    Share::Wanted {
        least: 4,
        percent_at_most: 70,
    },
    &INPUT,
    &Plan::FocusedBesideInput,
);

const HEADER_FROM_ROWS: u16 = 8;
const FOOTER_FROM_ROWS: u16 = 5;

/// A pane that could be shown.
pub struct Candidate {
    pub id: PaneId,
    pub spot: Spot,
    pub title: &'static str,
    pub wants: Want,
    pub gives_way: bool,
}

#[derive(Clone, Copy)]
pub struct Placed {
    pub id: PaneId,
    pub area: Rect,
    /// The title of a pane that takes turns with this one.
    pub hidden: Option<&'static str>,
}

#[derive(Default)]
pub struct Arrangement {
    pub header: Rect,
    pub body: Rect,
    pub footer: Rect,
    pub panes: Vec<Placed>,
}

impl Arrangement {
    /// The screen that it was made for.
    pub fn whole(&self) -> Rect {
        self.header.union(self.body).union(self.footer)
    }
}

/// `candidates` has the most recently focused first.
pub fn arrange(screen: Rect, focus: &Focus, candidates: &[Candidate]) -> Arrangement {
    let line_from = |rows: u16| Constraint::Length((screen.height >= rows).into());
    let [header, body, footer] = Layout::vertical([
        line_from(HEADER_FROM_ROWS),
        Constraint::Fill(1),
        line_from(FOOTER_FROM_ROWS),
    ])
    .areas(screen);
    let arranger = Arranger {
        screen,
        focus,
        candidates,
    };
    Arrangement {
        header,
        body,
        footer,
        panes: arranger.place(arranger.plan(), body),
    }
}

struct Arranger<'a> {
    screen: Rect,
    focus: &'a Focus,
    candidates: &'a [Candidate],
}

impl Arranger<'_> {
    fn plan(&self) -> &'static Plan {
        let has_room =
            |least: Size| self.screen.width >= least.width && self.screen.height >= least.height;
        let lower_gives_way = self
            .in_spots(LOWER)
            .next()
            .is_some_and(|lower| lower.gives_way && lower.id != self.focus.pane);
        if self.focus.view.is_some() || self.screen.height < NARROW_FROM_ROWS {
            &Plan::Focused
        } else if self.focus.is_zoomed || !has_room(MEDIUM_FROM) {
            if self.focus.pane == PaneId::INPUT {
                &NARROW_ON_INPUT
            } else {
                &NARROW
            }
        } else if has_room(WIDE_FROM) {
            &WIDE
        } else if lower_gives_way {
            &MEDIUM_UPPER
        } else {
            &MEDIUM
        }
    }

    fn in_spots(&self, spots: &'static [Spot]) -> impl Iterator<Item = &Candidate> {
        self.candidates
            .iter()
            .filter(|candidate| spots.contains(&candidate.spot))
    }

    /// The pane of a plan that is one place.
    fn occupant(&self, plan: &Plan) -> Option<&Candidate> {
        if let Place(spots) = plan {
            self.in_spots(spots).next()
        } else {
            None
        }
    }

    fn place(&self, plan: &Plan, area: Rect) -> Vec<Placed> {
        let alone = |id: PaneId| Placed {
            id,
            area,
            hidden: None,
        };
        match *plan {
            Plan::FocusedBesideInput if self.focus.pane == PaneId::INPUT => self
                .candidates
                .iter()
                .take(1)
                .map(|last| alone(last.id))
                .collect(),
            Plan::Focused | Plan::FocusedBesideInput => vec![alone(self.focus.active())],
            Place(spots) => {
                let hidden = self.in_spots(spots).nth(1).map(|next| next.title);
                self.occupant(plan)
                    .map(|shown| Placed {
                        hidden,
                        ..alone(shown.id)
                    })
                    .into_iter()
                    .collect()
            }
            Across(share, first, second) => {
                self.place_both(Direction::Horizontal, share, [first, second], area)
            }
            Down(share, first, second) => {
                self.place_both(Direction::Vertical, share, [first, second], area)
            }
        }
    }

    fn place_both(
        &self,
        direction: Direction,
        share: Share,
        parts: [&Plan; 2],
        area: Rect,
    ) -> Vec<Placed> {
        let mut areas = self.split(direction, share, parts, area);
        if !matches!(share, Share::Wanted { .. } | Share::Rest { .. }) {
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
        [
            self.place(parts[0], areas[0]),
            self.place(parts[1], areas[1]),
        ]
        .concat()
    }

    /// The rows or columns that a plan could spare of an area, or if negative those that it lacks.
    fn slack(&self, direction: Direction, plan: &Plan, area: Rect) -> isize {
        let (own_direction, share, parts) = match *plan {
            Across(share, first, second) => (Direction::Horizontal, share, [first, second]),
            Down(share, first, second) => (Direction::Vertical, share, [first, second]),
            _ => {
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
            }
        };
        let areas = self.split(own_direction, share, parts, area);
        let [first, second] = [0, 1].map(|at| self.slack(direction, parts[at], areas[at]));
        if own_direction == direction {
            first + second
        } else {
            first.min(second)
        }
    }

    /// The two areas as the share gives them.
    fn split(
        &self,
        direction: Direction,
        share: Share,
        [first, second]: [&Plan; 2],
        area: Rect,
    ) -> [Rect; 2] {
        let extent = |area: Rect| extent(direction, area);
        // Rounded down, whereas `Constraint::Percentage` would round to the nearest.
        let percent =
            |area: Rect, share: u16| (u32::from(extent(area)) * u32::from(share) / 100) as u16;
        let has_focus = |plan: &Plan| {
            self.occupant(plan)
                .is_some_and(|pane| pane.id == self.focus.pane)
        };
        let wanted_rows = |plan: &Plan| {
            let rows = self.occupant(plan).and_then(|pane| pane.wants.rows);
            u16::try_from(rows.unwrap_or(0)).unwrap_or(u16::MAX)
        };
        let length = match share {
            Share::Wanted {
                least,
                percent_at_most,
            } => wanted_rows(first)
                .min(percent(area, percent_at_most))
                .max(least),
            Share::Percent(share) => percent(area, share),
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
