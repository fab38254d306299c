//! Puts a track on a grid of characters.
//!
//! Each part is entered on its top row, and whatever branches off hangs below. A sequence that is too
//! wide goes on in a further line, so a part may be left on a lower row than it was entered on.

use super::track::{self, Shape, Sign, Taken, Track};
use crate::grammar::{Grammar, Nonterminal};
use unicode_width::UnicodeWidthStr;

/// The columns that a fork or a join takes.
const SWITCH: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Point {
    pub x: usize,
    pub y: usize,
}

/// Straight pieces of track through some points.
#[derive(Clone, Debug)]
pub(crate) struct Rail {
    pub points: Vec<Point>,
    pub is_lit: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Station {
    /// Where the text starts. The column on each side of it belongs to its box.
    pub at: Point,
    pub text: String,
    pub sign: Sign,
    pub is_lit: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Diagram {
    pub width: usize,
    pub height: usize,
    /// The row on which the track ends.
    pub exit: usize,
    pub rails: Vec<Rail>,
    /// In the order of reading.
    pub stations: Vec<Station>,
    /// The places of the arrows on the tracks that lead back.
    pub returns: Vec<Point>,
    /// The places of the `&` between conjuncts.
    pub conjunctions: Vec<Point>,
}

impl Diagram {
    /// The diagram of a nonterminal, in `room` columns if it can be folded into them.
    pub fn new(grammar: &Grammar, head: Nonterminal, taken: Option<Taken>, room: usize) -> Self {
        let track = track::of_rules(grammar, head, taken);
        let inner = Diagram::of(&track, room.saturating_sub(2 * SWITCH));
        let mut whole = Diagram {
            width: inner.width + 2 * SWITCH,
            exit: inner.exit,
            ..Diagram::default()
        };
        whole.lay(&[(0, 0), (SWITCH, 0)], track.is_lit);
        whole.lay(
            &[
                (SWITCH + inner.width, inner.exit),
                (whole.width - 1, inner.exit),
            ],
            track.is_lit,
        );
        whole.add(inner, SWITCH, 0);
        whole
    }

    /// Its rails run from column 0 to column `width`, where the next part takes over.
    fn of(track: &Track, room: usize) -> Self {
        match &track.shape {
            Shape::Station(text, sign) => Diagram::station(text, *sign, track.is_lit),
            Shape::Sequence(parts) => Diagram::sequence(parts, track.is_lit, room),
            Shape::Choice(ways) => Diagram::branches(ways, false, room),
            Shape::Conjunction(ways) => Diagram::branches(ways, true, room),
            Shape::Loop(body, is_repeated) => Diagram::repetition(body, *is_repeated, room),
        }
    }

    fn lay(&mut self, points: &[(usize, usize)], is_lit: bool) {
        let mut points: Vec<Point> = points.iter().map(|&(x, y)| Point { x, y }).collect();
        points.dedup();
        self.rails.push(Rail { points, is_lit });
    }

    fn add(&mut self, mut part: Diagram, x: usize, y: usize) {
        let rails = part.rails.iter_mut().flat_map(|rail| &mut rail.points);
        let stations = part.stations.iter_mut().map(|station| &mut station.at);
        for point in rails
            .chain(stations)
            .chain(&mut part.returns)
            .chain(&mut part.conjunctions)
        {
            point.x += x;
            point.y += y;
        }
        self.height = self.height.max(y + part.height);
        self.rails.append(&mut part.rails);
        self.stations.append(&mut part.stations);
        self.returns.append(&mut part.returns);
        self.conjunctions.append(&mut part.conjunctions);
    }

    fn station(text: &str, sign: Sign, is_lit: bool) -> Self {
        // A piece of track, the text in its box, and another piece.
        let mut diagram = Diagram {
            width: text.width() + 3,
            height: 1,
            ..Diagram::default()
        };
        diagram.lay(&[(0, 0), (diagram.width, 0)], is_lit);
        diagram.stations.push(Station {
            at: Point { x: 2, y: 0 },
            text: text.to_owned(),
            sign,
            is_lit,
        });
        diagram
    }

    fn sequence(parts: &[Track], is_lit: bool, room: usize) -> Self {
        let mut whole = Diagram {
            height: 1,
            ..Diagram::default()
        };
        let mut x = 0;
        for part in parts
            .iter()
            .map(|part| Diagram::of(part, room.saturating_sub(2 * SWITCH)))
        {
            if x > SWITCH && x + part.width + SWITCH > room {
                let back = whole.height;
                let turn = [
                    (x, whole.exit),
                    (x + 1, whole.exit),
                    (x + 1, back),
                    (1, back),
                    (1, back + 1),
                    (SWITCH, back + 1),
                ];
                whole.lay(&turn, is_lit);
                whole.returns.push(Point {
                    x: x / 2 + 1,
                    y: back,
                });
                whole.width = whole.width.max(x + SWITCH);
                whole.exit = back + 1;
                x = SWITCH;
            }
            let (width, exit) = (part.width, part.exit);
            whole.add(part, x, whole.exit);
            whole.exit += exit;
            x += width;
        }
        whole.width = whole.width.max(x);
        whole.lay(&[(x, whole.exit), (whole.width, whole.exit)], is_lit);
        whole
    }

    fn branches(ways: &[Track], is_conjunction: bool, room: usize) -> Self {
        let parts: Vec<Diagram> = ways
            .iter()
            .map(|way| Diagram::of(way, room.saturating_sub(2 * SWITCH)))
            .collect();
        let join = SWITCH + parts.iter().map(|part| part.width).max().unwrap_or(0) + 1;
        let exit = parts.first().map_or(0, |first| first.exit);
        let mut whole = Diagram {
            width: join + 1,
            exit,
            ..Diagram::default()
        };
        for (part, way) in parts.into_iter().zip(ways) {
            if is_conjunction && whole.height > 0 {
                let y = whole.height;
                whole.conjunctions.extend([1, join].map(|x| Point { x, y }));
                whole.height += 1;
            }
            let y = whole.height;
            let end = y + part.exit;
            whole.lay(&[(0, 0), (1, 0), (1, y), (SWITCH, y)], way.is_lit);
            whole.lay(
                &[
                    (SWITCH + part.width, end),
                    (join, end),
                    (join, exit),
                    (join + 1, exit),
                ],
                way.is_lit,
            );
            whole.add(part, SWITCH, y);
        }
        whole
    }

    fn repetition(body: &Track, is_repeated: bool, room: usize) -> Self {
        let part = Diagram::of(body, room.saturating_sub(2 * SWITCH));
        let (end, exit, back) = (SWITCH + part.width, part.exit, part.height);
        let mut whole = Diagram {
            width: end + 2,
            height: back + 1,
            exit,
            ..Diagram::default()
        };
        whole.lay(&[(0, 0), (SWITCH, 0)], body.is_lit);
        whole.lay(&[(end, exit), (end + 2, exit)], body.is_lit);
        whole.lay(
            &[
                (end, exit),
                (end + 1, exit),
                (end + 1, back),
                (1, back),
                (1, 0),
                (SWITCH, 0),
            ],
            is_repeated,
        );
        whole.returns.push(Point {
            x: end / 2 + 1,
            y: back,
        });
        whole.add(part, SWITCH, 0);
        whole
    }
}
