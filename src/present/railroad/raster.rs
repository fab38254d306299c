//! A diagram in the characters of a terminal.

use super::plan::{Diagram, Point, Station};
use super::track::Sign;
use crate::present::rich::{Line, Tone};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

// The arms of a character, from its middle.
const LEFT: usize = 1;
const RIGHT: usize = 2;
const UP: usize = 4;
const DOWN: usize = 8;

/// The character for each set of arms.
const THIN: [char; 16] = [
    ' ', '─', '─', '─', '│', '╯', '╰', '┴', '│', '╮', '╭', '┬', '│', '┤', '├', '┼',
];
const HEAVY: [char; 16] = [
    ' ', '━', '━', '━', '┃', '┛', '┗', '┻', '┃', '┓', '┏', '┳', '┃', '┫', '┣', '╋',
];

/// Where the path that was taken passes a switch: its own arms, the other one, and the character.
const SWITCHES: [(usize, usize, char); 8] = [
    (LEFT | RIGHT, DOWN, '┯'),
    (LEFT | RIGHT, UP, '┷'),
    (UP | DOWN, RIGHT, '┠'),
    (UP | DOWN, LEFT, '┨'),
    (LEFT | DOWN, RIGHT, '┱'),
    (RIGHT | DOWN, LEFT, '┲'),
    (UP | RIGHT, DOWN, '┡'),
    (UP | LEFT, DOWN, '┩'),
];

#[derive(Clone, Copy, Default)]
struct Cell {
    arms: usize,
    lit_arms: usize,
    sign: Option<char>,
}

impl Cell {
    fn look(self) -> (char, Tone) {
        match (self.sign, self.lit_arms) {
            (Some('&'), _) => ('&', Tone::Operator),
            (sign, 0) => (sign.unwrap_or(THIN[self.arms]), Tone::Dim),
            (sign, lit) => {
                let switch = SWITCHES
                    .iter()
                    .find(|&&(heavy, thin, _)| (heavy, heavy | thin) == (lit, self.arms));
                (
                    sign.or(switch.map(|it| it.2)).unwrap_or(HEAVY[lit]),
                    Tone::Good,
                )
            }
        }
    }
}

impl Station {
    pub fn columns(&self) -> Range<usize> {
        self.at.x..self.at.x + self.text.width()
    }

    fn tone(&self) -> Tone {
        match self.sign {
            Sign::Literal | Sign::Token => Tone::Terminal,
            Sign::Rule(_) => Tone::Nonterminal,
            Sign::Remark => Tone::Operator,
        }
    }
}

impl Diagram {
    fn cells(&self, rows: &Range<usize>) -> Vec<Vec<Cell>> {
        let mut cells = vec![vec![Cell::default(); self.width]; rows.len()];
        let mut change = |Point { x, y }: Point, change: &dyn Fn(&mut Cell)| {
            let row = y.checked_sub(rows.start).and_then(|y| cells.get_mut(y));
            row.and_then(|row| row.get_mut(x)).map(change);
        };
        for rail in &self.rails {
            let mut reach = |x: usize, y: usize, arm: usize| {
                change(Point { x, y }, &|cell| {
                    cell.arms |= arm;
                    cell.lit_arms |= if rail.is_lit { arm } else { 0 };
                });
            };
            for pair in rail.points.windows(2) {
                let (one, other) = (pair[0], pair[1]);
                for x in one.x.min(other.x)..one.x.max(other.x) {
                    reach(x, one.y, RIGHT);
                    reach(x + 1, one.y, LEFT);
                }
                let first = one.y.min(other.y).max(rows.start.saturating_sub(1));
                for y in first..one.y.max(other.y).min(rows.end) {
                    reach(one.x, y, DOWN);
                    reach(one.x, y + 1, UP);
                }
            }
        }
        let ends = [
            Point { x: 0, y: 0 },
            Point {
                x: self.width - 1,
                y: self.exit,
            },
        ];
        for (points, sign) in [
            (&self.returns[..], '←'),
            (&self.conjunctions, '&'),
            (&ends, '●'),
        ] {
            points
                .iter()
                .for_each(|&point| change(point, &|cell| cell.sign = Some(sign)));
        }
        cells
    }

    /// Some rows of it.
    pub fn lines(&self, rows: Range<usize>) -> Vec<Line> {
        let line = |(cells, y): (Vec<Cell>, usize)| {
            let mut stations: Vec<&Station> = self
                .stations
                .iter()
                .filter(|station| station.at.y == y)
                .collect();
            stations.sort_by_key(|station| station.at.x);
            let track = |mut line: Line, columns: Range<usize>| {
                for (sign, tone) in cells[columns].iter().map(|cell| cell.look()) {
                    line.push(sign.encode_utf8(&mut [0; 4]), tone);
                }
                line
            };
            let mut line = Line::default();
            let mut x = 0;
            for station in stations {
                line = track(line, x..station.at.x - 1)
                    .with(format!(" {} ", station.text), station.tone());
                x = station.columns().end + 1;
            }
            track(line, x..self.width)
        };
        self.cells(&rows).into_iter().zip(rows).map(line).collect()
    }
}
