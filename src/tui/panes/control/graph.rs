//! The flowchart, painted through a window that follows the current rule.

use super::scene::Scene;
use crate::grammar::{Field, RuleId};
use crate::present::flowchart::{Block, Flowchart, Net, Point, Segment};
use crate::tui::config::Part;
use crate::tui::paint::area::{cell, height, part, width};
use crate::tui::paint::{Canvas, Scroll, Target};
use ratatui::layout::Rect;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;
/// The sign for each set of directions. Lines that join in all four have a dot, to tell them from
/// lines that cross.
const SOLID: [char; 16] = [
    ' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '•',
];

/// The part of the flowchart that is in view.
#[derive(Default)]
pub struct Window {
    pub across: Scroll,
    pub down: Scroll,
}

impl Window {
    /// Shows the rule, and as much of its block and of the lines around that as fits.
    pub fn follow(&mut self, chart: &Flowchart, rule: RuleId, body: Rect) {
        let block = &chart.blocks[chart.block_of(rule)];
        let Point { x, y } = block.corner;
        let margin = height(body) / 4;
        let bottom = y + block.height() - 1;
        for row in [
            y.saturating_sub(margin),
            bottom + margin,
            bottom,
            y,
            chart.place_of(rule).y,
        ] {
            self.down.show(row, height(body), chart.height);
        }
        for column in [x + block.width - 1, x] {
            self.across.show(column, width(body), chart.width);
        }
    }
}

struct Painter<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    area: Rect,
    columns: Range<usize>,
    rows: Range<usize>,
}

impl Painter<'_, '_> {
    fn cell(&self, Point { x, y }: Point) -> Rect {
        if self.columns.contains(&x) && self.rows.contains(&y) {
            cell(self.area, x - self.columns.start, y - self.rows.start)
        } else {
            Rect::default()
        }
    }

    fn sign(&mut self, at: Point, sign: char, look: Part) {
        self.canvas.sign(self.cell(at), sign, look);
    }

    /// The points of a segment that are in view, with the directions in which it goes on from each.
    fn points(&self, Segment { from, to }: Segment) -> impl Iterator<Item = (Point, u8)> + use<> {
        let columns = from.x.max(self.columns.start)..(to.x + 1).min(self.columns.end);
        let rows = from.y.max(self.rows.start)..(to.y + 1).min(self.rows.end);
        rows.flat_map(move |y| columns.clone().map(move |x| Point { x, y }))
            .map(move |at| {
                let ways = [
                    (at.y > from.y, UP),
                    (at.y < to.y, DOWN),
                    (at.x > from.x, LEFT),
                    (at.x < to.x, RIGHT),
                ];
                (
                    at,
                    ways.iter()
                        .filter(|(goes, _)| *goes)
                        .map(|(_, way)| way)
                        .sum(),
                )
            })
    }

    /// `drawn` has the points of the nets before this one, and `taken` those of the derivation.
    fn net(&mut self, net: &Net, drawn: &mut FxHashSet<Point>, taken: &FxHashSet<Point>) {
        let mut directions: FxHashMap<Point, u8> = FxHashMap::default();
        for (at, ways) in net
            .segments()
            .into_iter()
            .flat_map(|segment| self.points(segment))
        {
            *directions.entry(at).or_default() |= ways;
        }
        let look = |at: Point| {
            if taken.contains(&at) {
                Part::Good
            } else {
                Part::Dim
            }
        };
        for (at, ways) in directions {
            let sign = match (SOLID[usize::from(ways)], net.field) {
                _ if !drawn.insert(at) => '┼',
                ('─', Field::Failure) => '╌',
                ('│', Field::Failure) => '╎',
                (solid, _) => solid,
            };
            self.sign(at, sign, look(at));
        }
        for at in net.climbs() {
            self.sign(at, '▲', look(at));
        }
        for port in &net.sources {
            self.sign(port.at, '┬', look(port.at));
        }
        for port in &net.targets {
            self.sign(
                port.at,
                if net.field == Field::Failure {
                    '▽'
                } else {
                    '▼'
                },
                look(port.at),
            );
        }
    }

    fn block(&mut self, scene: &Scene, block: &Block) {
        let Point { x: left, y: top } = block.corner;
        let right = left + block.width - 1;
        let bottom = top + block.height() - 1;
        let look = if block.rules.iter().any(|rule| scene.culprits.contains(rule)) {
            Part::Doubt
        } else if block
            .state
            .as_ref()
            .is_some_and(|(own, _)| Some(*own) == scene.state)
        {
            Part::Good
        } else {
            Part::Border
        };
        for y in top.max(self.rows.start)..(bottom + 1).min(self.rows.end) {
            let [first, between, last] = match y {
                _ if y == top => ['┌', '─', '┐'],
                _ if y == bottom => ['└', '─', '┘'],
                _ => ['│', ' ', '│'],
            };
            self.sign(Point { x: left, y }, first, look);
            for x in left + 1..right {
                self.sign(Point { x, y }, between, look);
            }
            self.sign(Point { x: right, y }, last, look);
        }
        if let Some((_, name)) = &block.state
            && self.columns.contains(&(left + 1))
            && self.rows.contains(&top)
        {
            let place = part(
                self.area,
                left + 1 - self.columns.start,
                top - self.rows.start,
                block.title_width(),
                1,
            );
            self.canvas
                .line(place, &name.clone().centred(block.title_width()));
        }
        for ((y, &rule), caption) in (top + 1..).zip(&block.rules).zip(&block.captions) {
            // The text of a block that begins left of the window begins at its edge.
            let first = (left + 1).max(self.columns.start);
            if !self.rows.contains(&y) || first >= right {
                continue;
            }
            let place = part(
                self.area,
                first - self.columns.start,
                y - self.rows.start,
                right - first,
                1,
            );
            let sign = scene.now(rule).or(scene.next(rule)).unwrap_or_default();
            self.canvas
                .line(place, &sign.padded(1).then(caption.clone()));
            self.canvas.target(place, Target::Row(rule.index()));
            super::mark_rule(scene, self.canvas, place, rule);
        }
    }
}

/// Gives the legend.
pub fn draw(
    scene: &Scene,
    chart: &Flowchart,
    window: &Window,
    canvas: &mut Canvas,
    body: Rect,
) -> &'static str {
    let area = part(
        body,
        width(body).saturating_sub(chart.width) / 2,
        0,
        chart.width,
        chart.height,
    );
    let mut painter = Painter {
        canvas,
        area,
        columns: window.across.visible(width(area), chart.width),
        rows: window.down.visible(height(area), chart.height),
    };
    for block in &chart.blocks {
        painter.block(scene, block);
    }
    let edge = |pair: &[crate::derivation::Move]| {
        Some((
            pair[0].action.rule_id()?,
            pair[0].action.field(),
            pair[1].action.rule_id()?,
        ))
    };
    let edges: FxHashSet<_> = scene.path.windows(2).filter_map(edge).collect();
    let segments = edges
        .into_iter()
        .flat_map(|(from, field, to)| chart.route(from, field, to));
    let taken = segments
        .flat_map(|segment| painter.points(segment))
        .map(|(at, _)| at)
        .collect();
    let mut drawn = FxHashSet::default();
    for net in &chart.nets {
        painter.net(net, &mut drawn, &taken);
    }
    if scene
        .grammar
        .pushdown()
        .is_some_and(|it| it.finals.is_some())
    {
        "● now  ▷ next  ◎ final"
    } else if scene.grammar.kind() == crate::grammar::Kind::Controlled {
        "● now  ▷ next  ■ may end"
    } else if chart.nets.iter().any(|net| net.field == Field::Failure) {
        "● now  ▷ next  ╌ failure"
    } else {
        "● now  ▷ next"
    }
}
