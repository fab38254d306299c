//! The layouts, as data. The size of the screen and the sort of grammar choose one.

use crate::tui::workspace::Spot;
use Plan::{Across, Down, Place};
use ratatui::layout::Size;

pub enum Plan {
    /// Of the panes in these spots, the one that had the focus last.
    Place(&'static [Spot]),
    /// The same, but no pane while that is idle and has not the focus.
    UnlessIdle(&'static [Spot]),
    /// The pane in these spots that has the focus, or else the other plan.
    FocusedOr(&'static [Spot], &'static Plan),
    /// The pane that has the focus.
    Focused,
    /// The same, unless that is the input: then the one before it.
    FocusedBesideInput,
    /// A split has a name, under which a border that the user has moved is kept.
    Across(&'static str, Share, &'static Plan, &'static Plan),
    Down(&'static str, Share, &'static Plan, &'static Plan),
}

/// How much the first part of a split gets. A percentage is only where it starts: a part with room
/// to spare then gives some to one that is cut off.
#[derive(Clone, Copy)]
pub enum Share {
    /// The rows that it wants, within these bounds.
    Wanted {
        least: u16,
        percent_at_most: u16,
    },
    Percent(u16),
    PercentOfScreen(u16),
    /// A percentage that stays, whatever the parts want.
    Fixed(u16),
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
const EDITOR: Plan = Place(&[Spot::Editor]);
const EXAMPLES_ROWS: Share = Share::Rest { second_at_most: 30 };
const SOURCE: Plan = Down(
    "examples",
    EXAMPLES_ROWS,
    &EDITOR,
    &Place(&[Spot::UnderEditor]),
);
const UPPER_LEFT: Plan = Place(&[Spot::UpperLeft]);
const UPPER_RIGHT: Plan = Place(&[Spot::UpperRight]);
const LOWER_LEFT: Plan = Place(&[Spot::LowerLeft]);

pub const WIDE_FROM: Size = Size::new(110, 26);
pub const WIDE: Plan = Across(
    "wide grammar",
    Share::Percent(30),
    &SOURCE,
    &Down(
        "wide input",
        INPUT_ROWS,
        &INPUT,
        &Down("wide results", Share::Percent(45), &WIDE_UPPER, &WIDE_LOWER),
    ),
);
const WIDE_UPPER: Plan = Across(
    "wide matrix",
    Share::PercentOfScreen(40),
    &UPPER_LEFT,
    &UPPER_RIGHT,
);
const WIDE_LOWER: Plan = Across(
    "wide tree",
    Share::PercentOfScreen(40),
    &LOWER_LEFT,
    &Place(&[Spot::LowerRight]),
);

pub const MEDIUM_FROM: Size = Size::new(64, 18);
pub const MEDIUM: Plan = Down(
    "medium input",
    INPUT_ROWS,
    &INPUT,
    &Across(
        "medium grammar",
        Share::Percent(40),
        &SOURCE,
        &Down("medium results", STACKED, &Place(UPPER), &Place(LOWER)),
    ),
);
/// For when the lower pane has nothing to show.
pub const MEDIUM_UPPER: Plan = Down(
    "medium input",
    INPUT_ROWS,
    &INPUT,
    &Across(
        "medium grammar",
        Share::Percent(40),
        &SOURCE,
        &Down("medium results", STACKED, &UPPER_LEFT, &UPPER_RIGHT),
    ),
);
const STACKED: Share = Share::ByFocus {
    first: 62,
    second: 34,
    neither: 42,
};
const UPPER: &[Spot] = &[Spot::UpperLeft, Spot::UpperRight];
pub const LOWER: &[Spot] = &[Spot::LowerLeft, Spot::LowerRight];

pub const NARROW_FROM_ROWS: u16 = 12;
pub const NARROW: Plan = Down(
    "narrow input",
    INPUT_ROWS,
    &INPUT,
    &Plan::FocusedBesideInput,
);
pub const NARROW_ON_INPUT: Plan = Down(
    "zoomed input",
    Share::Wanted {
        least: 4,
        percent_at_most: 70,
    },
    &INPUT,
    &Plan::FocusedBesideInput,
);

/// With documents, these have the tree's place while they have the focus, and otherwise none.
pub const SET_ASIDE: &[Spot] = &[Spot::UpperLeft, Spot::LowerRight];
const WHY: Plan = Plan::UnlessIdle(&[Spot::UpperRight]);
const DOCUMENT_SOURCE: Plan = Down(
    "document examples",
    EXAMPLES_ROWS,
    &EDITOR,
    &Plan::UnlessIdle(&[Spot::UnderEditor]),
);
pub const DOCUMENT_WITH_WHY_FROM_ROWS: u16 = 26;
pub const DOCUMENT: Plan = Across(
    "document grammar",
    Share::Fixed(48),
    &DOCUMENT_SOURCE,
    &Down(
        "document input",
        INPUT_ROWS,
        &INPUT,
        &Plan::FocusedOr(
            SET_ASIDE,
            &Down("document tree", WHY_ROWS, &LOWER_LEFT, &WHY),
        ),
    ),
);
const WHY_ROWS: Share = Share::ByFocus {
    first: 62,
    second: 34,
    neither: 50,
};
/// There is room for one result only, and the cause of a rejection says more than its tree.
pub const LOW_DOCUMENT: Plan = Across(
    "document grammar",
    Share::Fixed(48),
    &DOCUMENT_SOURCE,
    &Down(
        "document input",
        INPUT_ROWS,
        &INPUT,
        &Plan::FocusedOr(RESULTS, &LOWER_LEFT),
    ),
);
pub const LOW_DOCUMENT_WITH_WHY: Plan = Across(
    "document grammar",
    Share::Fixed(48),
    &DOCUMENT_SOURCE,
    &Down(
        "document input",
        INPUT_ROWS,
        &INPUT,
        &Plan::FocusedOr(RESULTS, &UPPER_RIGHT),
    ),
);
const RESULTS: &[Spot] = &[
    Spot::UpperLeft,
    Spot::UpperRight,
    Spot::LowerLeft,
    Spot::LowerRight,
];

/// The strip at the bottom, under whichever plan is chosen.
pub const STRIP: (&str, Share) = ("strip", Share::Fixed(58));
