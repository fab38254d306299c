//! The edges of the control graph, in lanes beside the rules.
//!
//! Success edges run in solid lanes on the left, and failure edges in dashed lanes on the right.
//! All the edges into one rule share a lane.

use crate::derivation::Move;
use crate::grammar::{Field, Program, RuleId};
use crate::tui::config::Part;
use crate::tui::paint::Canvas;
use crate::tui::paint::area::cell;
use ratatui::layout::Rect;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

/// The first lane is so many columns from the rules, and each further one so many more.
const FIRST_LANE: usize = 3;
const LANE_WIDTH: usize = 2;

#[derive(PartialEq, Eq, Hash)]
pub struct Edge {
    from: usize,
    to: usize,
    field: Field,
}

/// The edges that a derivation has taken.
pub fn taken(path: &[Move]) -> FxHashSet<Edge> {
    let edge = |pair: &[Move]| {
        Some(Edge {
            from: pair[0].action.rule()?,
            to: pair[1].action.rule()?,
            field: pair[0].action.field(),
        })
    };
    path.windows(2).filter_map(edge).collect()
}

/// The rules in view.
pub struct Rows {
    pub visible: Range<usize>,
    /// The lines from one rule to the next.
    pub pitch: usize,
}

impl Rows {
    pub fn y(&self, rule: usize) -> usize {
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

impl Bundle {
    fn overlaps(&self, other: &Bundle) -> bool {
        other.rows.start() <= self.rows.end() && self.rows.start() <= other.rows.end()
    }
}

/// The characters of one side. The two are mirror images.
struct Signs {
    across: char,
    down: char,
    head: char,
    top: char,
    bottom: char,
    middle: char,
}

const SUCCESS: Signs = Signs {
    across: '─',
    down: '│',
    head: '▶',
    top: '╭',
    bottom: '╰',
    middle: '├',
};
const FAILURE: Signs = Signs {
    across: '╌',
    down: '╎',
    head: '◁',
    top: '╮',
    bottom: '╯',
    middle: '┤',
};

/// Where a line across meets its lane. They sort in the order of painting.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct End {
    is_lit: bool,
    distance: usize,
    rule: usize,
    joint: Joint,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    Top,
    Bottom,
    Middle,
    Source,
}

/// The edges of one field.
pub struct FieldLanes {
    field: Field,
    bundles: Vec<Bundle>,
}

impl FieldLanes {
    /// The edges from these rules that reach into view, all in the first lane.
    pub fn from_rules(
        program: &Program,
        field: Field,
        rules: Range<usize>,
        visible: &Range<usize>,
    ) -> Self {
        let mut sources: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for from in rules {
            for to in program
                .successors(RuleId::new(from), field)
                .map(RuleId::index)
            {
                if to != from && from.min(to) < visible.end && from.max(to) >= visible.start {
                    sources.entry(to).or_default().push(from);
                }
            }
        }
        let bundle = |(target, sources): (usize, Vec<usize>)| {
            let rows = sources[0].min(target)..=sources[sources.len() - 1].max(target);
            Bundle {
                target,
                sources,
                rows,
                lane: 0,
            }
        };
        let mut bundles: Vec<Bundle> = sources.into_iter().map(bundle).collect();
        bundles.sort_by_key(|bundle| bundle.rows.end() - bundle.rows.start());
        FieldLanes { field, bundles }
    }

    /// Gives bundles that overlap different lanes, the short ones nearest to the rules. `None` if
    /// these are too few.
    pub fn spread(mut self, lanes: usize) -> Option<Self> {
        for index in 0..self.bundles.len() {
            let (placed, rest) = self.bundles.split_at_mut(index);
            let is_free = |&lane: &usize| {
                !placed
                    .iter()
                    .any(|other| other.lane == lane && other.overlaps(&rest[0]))
            };
            rest[0].lane = (0..lanes).find(is_free)?;
        }
        Some(self)
    }

    /// The columns of the lanes, with those of the arrowheads and the loops.
    pub fn width(&self) -> usize {
        self.bundles
            .iter()
            .map(|bundle| bundle.lane + 1)
            .max()
            .unwrap_or(0)
            * LANE_WIDTH
            + 2
    }

    /// `edge` is the column next to the rules.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        edge: usize,
        rows: &Rows,
        program: &Program,
        taken: &FxHashSet<Edge>,
    ) {
        let field = self.field;
        let was_taken = |from: usize, to: usize| taken.contains(&Edge { from, to, field });
        let mut pen = Pen {
            canvas,
            area,
            edge,
            rows,
            field,
        };
        let mut ends = Vec::new();
        for bundle in &self.bundles {
            ends.extend(pen.lane(bundle, |from| was_taken(from, bundle.target)));
        }
        pen.ends(ends);
        for rule in rows.visible.clone() {
            if program
                .successors(RuleId::new(rule), field)
                .any(|next| next.index() == rule)
            {
                pen.put(0, rule, 0, '↻', was_taken(rule, rule));
            }
        }
    }
}

struct Pen<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    area: Rect,
    edge: usize,
    rows: &'a Rows,
    field: Field,
}

impl Pen<'_, '_> {
    fn signs(&self) -> &'static Signs {
        match self.field {
            Field::Success => &SUCCESS,
            Field::Failure => &FAILURE,
        }
    }

    /// At a distance from the rules, and so many lines under one of them.
    fn put(&mut self, distance: usize, rule: usize, lower: usize, sign: char, is_lit: bool) {
        let x = match self.field {
            Field::Success => self.edge.saturating_sub(distance),
            Field::Failure => self.edge + distance,
        };
        if self.rows.visible.contains(&rule) {
            self.canvas.sign(
                cell(self.area, x, self.rows.y(rule) + lower),
                sign,
                if is_lit { Part::Good } else { Part::Base },
            );
        }
    }

    /// Paints the line down a lane, and gives the ends that lead to it.
    fn lane(&mut self, bundle: &Bundle, was_taken: impl Fn(usize) -> bool) -> Vec<End> {
        let Bundle {
            target,
            sources,
            rows,
            lane,
        } = bundle;
        let distance = FIRST_LANE + LANE_WIDTH * lane;
        let walked = sources.iter().filter(|&&from| was_taken(from));
        let lit = walked.fold(*target..*target, |lit, &from| {
            lit.start.min(from)..lit.end.max(from)
        });
        for rule in self
            .rows
            .visible
            .clone()
            .filter(|rule| (*rows.start()..*rows.end()).contains(rule))
        {
            for lower in 0..self.rows.pitch {
                self.put(
                    distance,
                    rule,
                    lower,
                    self.signs().down,
                    lit.contains(&rule),
                );
            }
        }
        let joint = match target {
            _ if target == rows.start() => Joint::Top,
            _ if target == rows.end() => Joint::Bottom,
            _ => Joint::Middle,
        };
        let starts = sources.iter().map(|&rule| End {
            is_lit: was_taken(rule),
            distance,
            rule,
            joint: Joint::Source,
        });
        starts
            .chain([End {
                is_lit: !lit.is_empty(),
                distance,
                rule: *target,
                joint,
            }])
            .collect()
    }

    /// Lines across go over the lanes that they only pass, the joints go over both, and what is lit
    /// comes last.
    fn ends(&mut self, mut ends: Vec<End>) {
        let signs = self.signs();
        ends.sort_unstable();
        for end in &ends {
            for distance in 1..end.distance {
                self.put(distance, end.rule, 0, signs.across, end.is_lit);
            }
        }
        for end in &ends {
            let is_passed = ends
                .iter()
                .any(|other| other.rule == end.rule && other.distance > end.distance);
            let sign = match (end.joint, is_passed) {
                (Joint::Source, _) => '○',
                (Joint::Top, false) => signs.top,
                (Joint::Top, true) => '┬',
                (Joint::Bottom, false) => signs.bottom,
                (Joint::Bottom, true) => '┴',
                (Joint::Middle, false) => signs.middle,
                (Joint::Middle, true) => '┼',
            };
            self.put(end.distance, end.rule, 0, sign, end.is_lit);
            if end.joint != Joint::Source {
                self.put(1, end.rule, 0, signs.head, end.is_lit);
            }
        }
    }
}
