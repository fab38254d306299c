//! The control graph of a programmed grammar, laid out in layers on a grid of cells.
//!
//! Rules that always follow each other share a block. Edges leave a block at its bottom and enter
//! one at its top. All the fields that name the same rules share their lines, as one net, so that a
//! choice is drawn once however many rules lead to it.
//!
//! In a pushdown automaton, a block is a state with the moves that leave it.

mod blocks;
mod routing;
#[cfg(test)]
mod tests;

use super::rich::Line;
use crate::grammar::{Field, Grammar, Nonterminal, Program, RuleId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Point {
    pub x: usize,
    pub y: usize,
}

/// A horizontal or vertical line. It runs to the right or down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub from: Point,
    pub to: Point,
}

impl Segment {
    fn between(one: Point, other: Point) -> Self {
        Segment {
            from: one.min(other),
            to: one.max(other),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Block {
    pub rules: Vec<RuleId>,
    /// One for each rule.
    pub captions: Vec<Line>,
    pub is_start: bool,
    /// The state that it is, and the name for its border.
    pub state: Option<(Nonterminal, Line)>,
    /// The top left of its border.
    pub corner: Point,
    pub width: usize,
}

impl Block {
    pub fn height(&self) -> usize {
        self.rules.len() + 2
    }

    /// The columns at the left of its upper border that its name takes.
    pub fn title_width(&self) -> usize {
        self.state.as_ref().map_or(0, |(_, name)| name.width() + 2)
    }
}

/// Where a net meets a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    pub block: usize,
    /// On the border.
    pub at: Point,
    /// The row of the horizontal line that it joins.
    track: usize,
}

impl Port {
    fn bend(self) -> Point {
        Point {
            x: self.at.x,
            y: self.track,
        }
    }
}

/// Every source leads to every target.
#[derive(Debug)]
pub(crate) struct Net {
    pub field: Field,
    pub sources: Vec<Port>,
    pub targets: Vec<Port>,
    /// The column beside the blocks in which it runs from one track to another.
    pub trunk: Option<usize>,
}

impl Net {
    fn ports(&self) -> impl Iterator<Item = Port> + '_ {
        self.sources.iter().chain(&self.targets).copied()
    }

    /// Its lines, of which no two overlap.
    pub fn segments(&self) -> Vec<Segment> {
        let mut segments: Vec<Segment> = self
            .ports()
            .map(|port| Segment::between(port.at, port.bend()))
            .collect();
        let mut bends: Vec<Point> = self.ports().map(Port::bend).collect();
        if let Some(x) = self.trunk {
            let on_trunk: Vec<Point> = bends.iter().map(|bend| Point { x, y: bend.y }).collect();
            segments.extend(
                on_trunk
                    .iter()
                    .min()
                    .zip(on_trunk.iter().max())
                    .map(|(&top, &bottom)| Segment::between(top, bottom)),
            );
            bends.extend(on_trunk);
        }
        bends.sort_by_key(|bend| (bend.y, bend.x));
        let tracks = bends.chunk_by(|one, other| one.y == other.y);
        segments.extend(tracks.map(|track| Segment::between(track[0], track[track.len() - 1])));
        segments
    }

    /// The points at which three or more of its lines meet.
    pub fn junctions(&self) -> impl Iterator<Item = Point> {
        let segments = self.segments();
        let mut ends: Vec<Point> = segments
            .iter()
            .flat_map(|segment| [segment.from, segment.to])
            .collect();
        ends.sort();
        ends.dedup();
        ends.into_iter().filter(move |&end| {
            let through = segments.iter().filter(|each| {
                (each.from.x..=each.to.x).contains(&end.x)
                    && (each.from.y..=each.to.y).contains(&end.y)
            });
            through
                .map(|each| usize::from(each.from != end) + usize::from(each.to != end))
                .sum::<usize>()
                >= 3
        })
    }

    /// The lines of one edge.
    pub fn route(&self, source: Port, target: Port) -> Vec<Segment> {
        let mut corners = vec![source.at, source.bend()];
        if let Some(x) = self.trunk
            && source.track != target.track
        {
            corners.extend([Point { x, y: source.track }, Point { x, y: target.track }]);
        }
        corners.extend([target.bend(), target.at]);
        corners
            .windows(2)
            .map(|pair| Segment::between(pair[0], pair[1]))
            .collect()
    }

    /// The points of its trunk at which all that passes goes up, each just below a track.
    pub fn climbs(&self) -> Vec<Point> {
        let Some(x) = self.trunk else {
            return Vec::new();
        };
        let passes = |from: &[Port], to: &[Port], y: usize| {
            from.iter().any(|port| port.track > y) && to.iter().any(|port| port.track < y)
        };
        let below_tracks = self.targets.iter().map(|port| port.at.y + 1);
        below_tracks
            .filter(|&y| {
                passes(&self.sources, &self.targets, y) && !passes(&self.targets, &self.sources, y)
            })
            .map(|y| Point { x, y })
            .collect()
    }
}

#[derive(Debug)]
pub(crate) struct Flowchart {
    pub blocks: Vec<Block>,
    pub nets: Vec<Net>,
    /// The block of each rule.
    block_of: Vec<usize>,
    pub width: usize,
    pub height: usize,
}

impl Flowchart {
    /// A layer that is wider than `room` goes on in the next row. Many loops can still make the
    /// whole wider than that.
    pub fn new(grammar: &Grammar, program: &Program, room: usize) -> Self {
        let plan = |room: usize| match grammar.pushdown() {
            Some(automaton) => blocks::Plan::of_states(grammar, automaton, room),
            None => blocks::Plan::new(grammar, program, room),
        };
        let lay_out = |room: usize| routing::lay_out(plan(room));
        let first = lay_out(room);
        if first.width <= room {
            return first;
        }
        // Only now is it known how much the trunks take.
        let left = first
            .blocks
            .iter()
            .map(|block| block.corner.x)
            .min()
            .unwrap_or(0);
        let right = first
            .blocks
            .iter()
            .map(|block| block.corner.x + block.width)
            .max()
            .unwrap_or(0);
        let trunks = first.width - (right - left);
        lay_out(
            room.saturating_sub(trunks + routing::LANE_WIDTH)
                .max(room / 2),
        )
    }

    pub fn block_of(&self, rule: RuleId) -> usize {
        self.block_of[rule.index()]
    }

    /// The first cell inside the border, in the row of a rule.
    pub fn place_of(&self, rule: RuleId) -> Point {
        let block = &self.blocks[self.block_of(rule)];
        let row = block
            .rules
            .iter()
            .position(|&each| each == rule)
            .unwrap_or(0);
        Point {
            x: block.corner.x + 1,
            y: block.corner.y + 1 + row,
        }
    }

    /// The lines of an edge. There are none inside a block.
    pub fn route(&self, from: RuleId, field: Field, to: RuleId) -> Vec<Segment> {
        let port = |ports: &[Port], rule: RuleId| {
            ports
                .iter()
                .find(|port| port.block == self.block_of(rule))
                .copied()
        };
        let (source, target) = (
            &self.blocks[self.block_of(from)],
            &self.blocks[self.block_of(to)],
        );
        let leaves_block = match source.state {
            Some(_) => self.block_of(from) != self.block_of(to),
            None => source.rules.last() == Some(&from) && target.rules[0] == to,
        };
        // Where both fields are the same, they have one net.
        let nets = self
            .nets
            .iter()
            .filter(|net| leaves_block && (net.field == field || field == Field::Failure));
        let routes = nets.filter_map(|net| {
            Some((
                net.field,
                net.route(port(&net.sources, from)?, port(&net.targets, to)?),
            ))
        });
        routes
            .max_by_key(|(own, _)| *own == field)
            .map(|(_, route)| route)
            .unwrap_or_default()
    }
}
