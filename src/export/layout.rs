//! Places a tree on a grid of characters, top-down or as an outline.
//!
//! A shared nonterminal is drawn in full once, and as a stub with ↑ after that, so the drawing is only as large as
//! the condensed tree. A shared leaf is drawn under each parent, with its place in the input as a subscript.

use super::rich::{Line, Tone};
use super::show;
use crate::forest::Tree;
use crate::grammar::Grammar;
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Full,
    /// Drawn in full at this other place.
    Repeat(usize),
    Folded,
    /// The ε under a node, or the mark of a rule that has only negated conjuncts.
    Nothing,
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// The node of the tree. For [`Shape::Nothing`], that of the parent.
    pub node: usize,
    pub shape: Shape,
    pub label: Line,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// Whether a `&` stands between this child and the one before.
    pub after_and: bool,
    pub depth: usize,
    /// The column of the middle of the label.
    pub centre: usize,
    /// The columns of the whole subtree.
    pub band: Range<usize>,
}

impl Place {
    pub fn columns(&self) -> Range<usize> {
        let left = self.centre - self.label.width().saturating_sub(1) / 2;
        left..left + self.label.width()
    }
}

/// Places are in preorder, which is also the order of the outline.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub places: Vec<Place>,
    /// The places of each depth, from left to right.
    pub levels: Vec<Vec<usize>>,
}

pub(crate) fn subscript(number: usize) -> String {
    number.to_string().bytes().filter_map(|digit| char::from_u32('₀' as u32 + u32::from(digit - b'0'))).collect()
}

impl Layout {
    pub fn new(grammar: &Grammar, tree: &Tree, folded: &FxHashSet<usize>) -> Self {
        let nodes = tree.nodes();
        let mut parents = vec![0_u32; nodes.len()];
        nodes.iter().flat_map(|node| node.children()).for_each(|child| parents[child] += 1);
        let (mut places, mut levels): (Vec<Place>, Vec<Vec<usize>>) = Default::default();
        let mut first = vec![None; nodes.len()];
        let mut stack: Vec<(usize, Option<usize>, bool, Option<&str>)> = vec![(0, None, false, None)];
        while let Some((id, parent, after_and, nothing)) = stack.pop() {
            let (node, index) = (&nodes[id], places.len());
            let mut label =
                nothing.map_or_else(|| show::symbol(grammar, node.symbol), |sign| Line::of(sign, Tone::Operator));
            // A node over ε is small, and clearer when it is drawn again.
            let is_small = node.children().next().is_none();
            let shape = match first[id] {
                _ if nothing.is_some() => Shape::Nothing,
                Some(earlier) if !is_small => Shape::Repeat(earlier),
                _ if folded.contains(&id) && node.rule.is_some() => Shape::Folded,
                _ => Shape::Full,
            };
            first[id].get_or_insert(index);
            if let Some((step, name)) =
                node.step.zip(node.rule.and_then(|rule| grammar.label(rule))).filter(|_| nothing.is_none())
            {
                label = label.with(format!("[{name}]"), Tone::Label).with(format!("#{step}"), Tone::Dim);
            }
            match shape {
                Shape::Repeat(_) => label.push("↑", Tone::Dim),
                Shape::Folded => label.push("…", Tone::Strong),
                Shape::Full if node.symbol.terminal().is_some() && parents[id] > 1 => {
                    label.push(subscript(node.to), Tone::Dim)
                }
                Shape::Full if node.has_alternatives => label.push("*", Tone::Doubt),
                _ => {}
            }
            if shape == Shape::Full && node.rule.is_some() {
                stack.extend(node.conjuncts.is_empty().then_some((id, Some(index), false, Some("~"))));
                for (number, children) in node.conjuncts.iter().enumerate().rev() {
                    stack.extend(children.is_empty().then_some((id, Some(index), number > 0, Some("ε"))));
                    stack.extend(
                        children
                            .iter()
                            .enumerate()
                            .rev()
                            .map(|(at, &child)| (child, Some(index), at == 0 && number > 0, None)),
                    );
                }
            }
            let depth = parent.map_or(0, |parent| places[parent].depth + 1);
            levels.resize(levels.len().max(depth + 1), Vec::new());
            levels[depth].push(index);
            if let Some(parent) = parent {
                places[parent].children.push(index);
            }
            places.push(Place {
                node: id,
                shape,
                label,
                parent,
                children: Vec::new(),
                after_and,
                depth,
                centre: 0,
                band: 0..0,
            });
        }
        spread(&mut places);
        Layout { places, levels }
    }

    pub fn width(&self) -> usize {
        self.places[0].band.end
    }

    /// Labels take the even rows, and the lines between them the odd ones.
    pub fn height(&self) -> usize {
        self.levels.len() * 2 - 1
    }

    /// The places of a depth whose subtrees reach into these columns.
    pub fn visible(&self, depth: usize, columns: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        let level = self.levels.get(depth).map_or(&[][..], Vec::as_slice);
        let first = level.partition_point(|&place| self.places[place].band.end <= columns.start);
        level[first..].iter().copied().take_while(move |&place| self.places[place].band.start < columns.end)
    }

    /// The line from a place to its children, within these columns.
    pub fn branch(&self, place: usize, columns: Range<usize>) -> Vec<(usize, char)> {
        let Place { centre, children, .. } = &self.places[place];
        let feet: Vec<&Place> = children.iter().map(|&child| &self.places[child]).collect();
        let Some((left, right)) = feet.first().zip(feet.last()).map(|(first, last)| (first.centre, last.centre)) else {
            return Vec::new();
        };
        let sign = |x: usize| {
            let next = feet.partition_point(|foot| foot.centre < x);
            let down = feet[next].centre == x;
            let and = !down && feet[next].after_and && x == (feet[next - 1].centre + feet[next].centre) / 2;
            match (x == *centre, down) {
                _ if and => '&',
                _ if left == right => '│',
                (true, _) if x == left => '├',
                (true, true) => '┼',
                (true, false) => '┴',
                _ if x == left => '┌',
                _ if x == right => '┐',
                (false, true) => '┬',
                (false, false) => '─',
            }
        };
        (left.max(columns.start)..columns.end.min(right + 1)).map(|x| (x, sign(x))).collect()
    }

    /// What stands before a label in the outline. It indents at most `most` levels, and numbers the deeper ones.
    pub fn guides(&self, place: usize, most: usize) -> Line {
        let is_last = |place: usize| {
            self.places[place].parent.is_none_or(|parent| self.places[parent].children.last() == Some(&place))
        };
        let Place { depth, after_and, parent, .. } = self.places[place];
        let ancestors =
            std::iter::successors(parent, |&above| self.places[above].parent).take(depth.min(most).saturating_sub(1));
        let mut bars: Vec<&str> = ancestors.map(|above| if is_last(above) { "  " } else { "│ " }).collect();
        bars.reverse();
        let opening = if depth > most { format!("{depth} ") } else { String::new() };
        match (depth, is_last(place)) {
            (0, _) => Line::default(),
            (_, last) => Line::dim(opening + &bars.concat() + if last { "└" } else { "├" })
                .with(if after_and { "& " } else { " " }, Tone::Operator),
        }
    }
}

/// Gives each subtree a band of columns of its own, and centres each label over its children.
fn spread(places: &mut [Place]) {
    // First each band is measured, and its children are placed from its left edge.
    for index in (0..places.len()).rev() {
        let children = std::mem::take(&mut places[index].children);
        let (mut end, mut before) = (0, 0);
        for (at, &child) in children.iter().enumerate() {
            let Place { band, label, after_and, .. } = &mut places[child];
            let gap = if at == 0 {
                0
            } else if *after_and {
                3
            } else {
                1 + usize::from(label.width().max(before) > 2)
            };
            *band = end + gap..end + gap + band.len();
            (end, before) = (band.end, label.width());
        }
        let middle = |child: Option<&usize>| child.map_or(0, |&child| places[child].band.start + places[child].centre);
        let (centre, width) =
            ((middle(children.first()) + middle(children.last())) / 2, places[index].label.width().max(1));
        let lead = ((width - 1) / 2).saturating_sub(centre);
        for &child in &children {
            places[child].band = places[child].band.start + lead..places[child].band.end + lead;
        }
        let place = &mut places[index];
        (place.children, place.centre, place.band) =
            (children, centre + lead, 0..(end + lead).max(centre + lead + width / 2 + 1));
    }
    for index in 0..places.len() {
        let left = places[index].parent.map_or(0, |parent| places[parent].band.start);
        let place = &mut places[index];
        place.band = place.band.start + left..place.band.end + left;
        place.centre += place.band.start;
    }
}
