//! Places for the blocks and the lines.
//!
//! Above each row of blocks, and below the last, is a channel. A net has a horizontal track in each
//! channel where it meets a block. If that is several, a trunk joins them: on the left where the
//! net leads back, and otherwise on the right.

use super::blocks::{GAP, Link, Plan};
use super::{Block, Flowchart, Net, Point, Port};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

pub(super) const LANE_WIDTH: usize = 2;

type Stretch = RangeInclusive<usize>;

/// Gives each stretch the first lane in which it meets no other, the shortest first.
fn pack(stretches: &[Stretch]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..stretches.len()).collect();
    order.sort_by_key(|&at| stretches[at].end() - stretches[at].start());
    // Each lane maps the starts of its stretches to their ends.
    let mut lanes: Vec<BTreeMap<usize, usize>> = Vec::new();
    let mut lane_of = vec![0; stretches.len()];
    for at in order {
        let stretch = &stretches[at];
        let is_free = |lane: &BTreeMap<usize, usize>| {
            lane.range(..=stretch.end())
                .next_back()
                .is_none_or(|(_, end)| end < stretch.start())
        };
        lane_of[at] = lanes.iter().position(is_free).unwrap_or(lanes.len());
        lanes.resize_with(lanes.len().max(lane_of[at] + 1), BTreeMap::new);
        lanes[lane_of[at]].insert(*stretch.start(), *stretch.end());
    }
    lane_of
}

fn hull(values: impl Iterator<Item = usize> + Clone) -> Stretch {
    values.clone().min().unwrap_or(0)..=values.max().unwrap_or(0)
}

/// The trunks on one side of the blocks.
struct Margin {
    /// The net of each, and its lane, counted from the blocks.
    lanes: Vec<(usize, usize)>,
    width: usize,
}

impl Margin {
    fn new(links: &[Link], row_of: &[usize], is_left: bool) -> Self {
        let mut nets = Vec::new();
        let mut stretches = Vec::new();
        for (net, link) in links.iter().enumerate() {
            let leaving = hull(link.sources.iter().map(|&block| row_of[block] + 1));
            let entering = hull(link.targets.iter().map(|&block| row_of[block]));
            let channels =
                *leaving.start().min(entering.start())..=*leaving.end().max(entering.end());
            if channels.start() < channels.end() && (entering.start() < leaving.end()) == is_left {
                nets.push(net);
                stretches.push(channels);
            }
        }
        let lanes = pack(&stretches);
        let width = lanes.iter().max().map_or(0, |last| (last + 1) * LANE_WIDTH);
        Margin {
            lanes: nets.into_iter().zip(lanes).collect(),
            width,
        }
    }
}

/// One end of a net in a channel.
#[derive(Clone, Copy)]
struct End {
    net: usize,
    block: usize,
    is_source: bool,
}

/// The columns of the ends. No two nets share one, and a net goes straight down where it can.
fn columns(ends: &[End], blocks: &[Block]) -> Vec<usize> {
    let mut owners: FxHashMap<usize, usize> = FxHashMap::default();
    let column = |end: &End| {
        let block = &blocks[end.block];
        let middle = block.corner.x + block.width / 2;
        let cost = |&x: &usize| {
            let is_foreign = |x: usize| owners.get(&x).is_some_and(|&owner| owner != end.net);
            let is_crowded = is_foreign(x - 1) || is_foreign(x + 1);
            (
                is_foreign(x),
                !owners.contains_key(&x),
                is_crowded,
                x.abs_diff(middle),
            )
        };
        let title = if end.is_source {
            0
        } else {
            block.title_width()
        };
        let x = (block.corner.x + 1 + title..block.corner.x + block.width - 1)
            .min_by_key(cost)
            .unwrap_or(middle);
        owners.insert(x, end.net);
        x
    };
    ends.iter().map(column).collect()
}

/// Gives the nets their ports in the channel that begins at row `top`, and says how high it is.
fn route_channel(ends: &[End], blocks: &[Block], nets: &mut [Net], top: usize) -> usize {
    let columns = columns(ends, blocks);
    let mut reach: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (end, &x) in ends.iter().zip(&columns) {
        reach
            .entry(end.net)
            .or_insert_with(|| nets[end.net].trunk.into_iter().collect())
            .push(x);
    }
    let lanes = pack(
        &reach
            .values()
            .map(|columns| hull(columns.iter().copied()))
            .collect::<Vec<_>>(),
    );
    let height = lanes.iter().max().map_or(0, |last| last + 1);

    // Lines that only leave the row above go first, and those that only enter the row below last,
    // so that fewer of them cross.
    let lane_of: BTreeMap<usize, usize> = reach.into_keys().zip(lanes).collect();
    let mut pull = vec![0_isize; height];
    for end in ends {
        pull[lane_of[&end.net]] += if end.is_source { -1 } else { 1 };
    }
    let rank = |lane: usize| {
        (0..height)
            .filter(|&other| (pull[other], other) < (pull[lane], lane))
            .count()
    };

    for (end, &x) in ends.iter().zip(&columns) {
        let track = top + rank(lane_of[&end.net]);
        let net = &mut nets[end.net];
        let (ports, y) = if end.is_source {
            (
                &mut net.sources,
                blocks[end.block].corner.y + blocks[end.block].height() - 1,
            )
        } else {
            (&mut net.targets, top + height)
        };
        ports.push(Port {
            block: end.block,
            at: Point { x, y },
            track,
        });
    }
    height
}

pub(super) fn lay_out(
    Plan {
        mut blocks,
        block_of,
        links,
        rows,
    }: Plan,
) -> Flowchart {
    let mut row_of = vec![0; blocks.len()];
    for (number, row) in rows.iter().enumerate() {
        for &block in row {
            row_of[block] = number;
        }
    }
    let left = Margin::new(&links, &row_of, true);
    let right = Margin::new(&links, &row_of, false);
    let row_widths: Vec<usize> = rows
        .iter()
        .map(|row| {
            row.iter()
                .map(|&block| blocks[block].width + GAP)
                .sum::<usize>()
                - GAP
        })
        .collect();
    let widest = row_widths.iter().copied().max().unwrap_or(0);
    for (row, width) in rows.iter().zip(row_widths) {
        let mut x = left.width + (widest - width) / 2;
        for &block in row {
            blocks[block].corner.x = x;
            x += blocks[block].width + GAP;
        }
    }

    let mut nets: Vec<Net> = links
        .iter()
        .map(|link| Net {
            field: link.field,
            sources: Vec::new(),
            targets: Vec::new(),
            trunk: None,
        })
        .collect();
    for &(net, lane) in &left.lanes {
        nets[net].trunk = Some(left.width - (lane + 1) * LANE_WIDTH);
    }
    for &(net, lane) in &right.lanes {
        nets[net].trunk = Some(left.width + widest + (lane + 1) * LANE_WIDTH - 1);
    }

    let mut channels = vec![Vec::new(); rows.len() + 1];
    for is_source in [true, false] {
        for (net, link) in links.iter().enumerate() {
            for &block in if is_source {
                &link.sources
            } else {
                &link.targets
            } {
                channels[row_of[block] + usize::from(is_source)].push(End {
                    net,
                    block,
                    is_source,
                });
            }
        }
    }
    let mut y = 0;
    for (number, ends) in channels.iter().enumerate() {
        y += route_channel(ends, &blocks, &mut nets, y);
        let row = rows.get(number).map_or(&[][..], Vec::as_slice);
        for &block in row {
            blocks[block].corner.y = y;
        }
        y += row
            .iter()
            .map(|&block| blocks[block].height())
            .max()
            .unwrap_or(0);
    }
    Flowchart {
        blocks,
        nets,
        block_of,
        width: left.width + widest + right.width,
        height: y,
    }
}
