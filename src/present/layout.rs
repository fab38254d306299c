//! Places a tree on a grid of characters, top-down or as an outline.
//!
//! A shared nonterminal is drawn in full once, and as a stub with ↑ after that, so the drawing is
//! only as large as the condensed tree. A shared leaf is drawn under each parent, with its place in
//! the input as a subscript.

use super::rich::{Line, Tone};
use super::show;
use crate::forest::{Node, Tree};
use crate::grammar::Grammar;
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Full,
    /// Drawn in full at this other place.
    Repeat(usize),
    Folded,
    /// The ε under a node, or a negated conjunct.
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
    fn shift(&mut self, columns: usize) {
        self.band = self.band.start + columns..self.band.end + columns;
    }

    /// The columns of the label.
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

/// A place that is still to be made.
struct Pending {
    node: usize,
    parent: Option<usize>,
    after_and: bool,
    /// For [`Shape::Nothing`], what is drawn.
    sign: Option<Line>,
}

/// The places under a node, from left to right.
fn pending_children(grammar: &Grammar, tree: &Tree, id: usize, place: usize) -> Vec<Pending> {
    let node = &tree.nodes()[id];
    let sign = |text: &str| Some(Line::of(text, Tone::Operator));
    let child = |node: usize, after_and: bool, sign| Pending {
        node,
        parent: Some(place),
        after_and,
        sign,
    };

    let mut pending = Vec::new();
    for (number, children) in node.conjuncts.iter().enumerate() {
        if children.is_empty() {
            pending.push(child(id, number > 0, sign("ε")));
        }
        pending.extend(
            children
                .iter()
                .enumerate()
                .map(|(at, &node)| child(node, number > 0 && at == 0, None)),
        );
    }
    for mut label in show::conditions(grammar, tree, id) {
        // Only the sign keeps its colour.
        label
            .parts
            .iter_mut()
            .skip(1)
            .for_each(|part| part.tone = Tone::Dim);
        pending.push(child(id, !pending.is_empty(), Some(label)));
    }
    if pending.is_empty() {
        pending.push(child(id, false, sign("~")));
    }
    pending
}

fn label(grammar: &Grammar, node: &Node, shape: Shape, is_shared: bool) -> Line {
    let mut label = show::node(grammar, node);
    if let Some(step) = node.step
        && let Some(name) = node.rule_id().and_then(|rule| grammar.label(rule))
    {
        label.push(format!("[{name}]"), Tone::Label);
        label.push(format!("#{step}"), Tone::Dim);
    }
    match shape {
        Shape::Repeat(_) => label.with("↑", Tone::Dim),
        Shape::Folded => label.with("…", Tone::Strong),
        Shape::Full if node.symbol.is_terminal() && is_shared => {
            label.with(subscript(node.to), Tone::Dim)
        }
        Shape::Full if node.has_alternatives => label.with("*", Tone::Doubt),
        Shape::Full | Shape::Nothing => label,
    }
}

pub(crate) fn subscript(number: usize) -> String {
    number
        .to_string()
        .bytes()
        .filter_map(|digit| char::from_u32('₀' as u32 + u32::from(digit - b'0')))
        .collect()
}

impl Layout {
    pub fn new(grammar: &Grammar, tree: &Tree, folded: &FxHashSet<usize>) -> Self {
        let nodes = tree.nodes();
        let mut parent_counts = vec![0_u32; nodes.len()];
        for child in nodes.iter().flat_map(Node::children) {
            parent_counts[child] += 1;
        }

        let mut layout = Layout {
            places: Vec::new(),
            levels: Vec::new(),
        };
        let mut first_places = vec![None; nodes.len()];
        let mut stack = vec![Pending {
            node: 0,
            parent: None,
            after_and: false,
            sign: None,
        }];
        while let Some(mut pending) = stack.pop() {
            if let Some(sign) = pending.sign.take() {
                layout.add(pending, Shape::Nothing, sign);
                continue;
            }
            let id = pending.node;
            let node = &nodes[id];
            // A node over ε is small, and clearer when it is drawn again.
            let is_small = node.children().next().is_none();
            let shape = match first_places[id] {
                Some(earlier) if !is_small => Shape::Repeat(earlier),
                _ if folded.contains(&id) && node.rule.is_some() => Shape::Folded,
                _ => Shape::Full,
            };
            let label = if tree.hole() == Some(id) {
                Line::of(format!("✗{}", show::name(grammar, node.symbol)), Tone::Bad)
            } else if tree.is_unreached(id) {
                Line::dim(show::name(grammar, node.symbol))
            } else {
                label(grammar, node, shape, parent_counts[id] > 1)
            };
            let place = layout.add(pending, shape, label);
            first_places[id].get_or_insert(place);
            if shape == Shape::Full && node.rule.is_some() {
                stack.extend(pending_children(grammar, tree, id, place).into_iter().rev());
            }
        }
        spread(&mut layout.places);
        layout
    }

    /// Adds a place that has no columns yet, and gives its index.
    fn add(
        &mut self,
        Pending {
            node,
            parent,
            after_and,
            ..
        }: Pending,
        shape: Shape,
        label: Line,
    ) -> usize {
        let index = self.places.len();
        let depth = parent.map_or(0, |parent| self.places[parent].depth + 1);
        if depth == self.levels.len() {
            self.levels.push(Vec::new());
        }
        self.levels[depth].push(index);
        if let Some(parent) = parent {
            self.places[parent].children.push(index);
        }
        self.places.push(Place {
            node,
            shape,
            label,
            parent,
            children: Vec::new(),
            after_and,
            depth,
            centre: 0,
            band: 0..0,
        });
        index
    }

    pub fn width(&self) -> usize {
        self.places[0].band.end
    }

    /// Labels take the even rows, and the lines between them the odd ones.
    pub fn height(&self) -> usize {
        self.levels.len() * 2 - 1
    }

    /// The whole tree, drawn top-down.
    pub fn lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        for level in &self.levels {
            let places = level.iter().map(|&place| &self.places[place]);
            lines.push(places.fold(Line::default(), |line, place| {
                line.padded(place.columns().start).then(place.label.clone())
            }));
            let signs = level
                .iter()
                .flat_map(|&place| self.branch(place, 0..usize::MAX));
            lines.push(signs.fold(Line::default(), |line, (x, sign)| {
                line.padded(x).with(sign.to_string(), Tone::Dim)
            }));
        }
        lines.pop();
        lines
    }

    /// The places of a depth whose subtrees reach into these columns.
    pub fn visible(&self, depth: usize, columns: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        let level = self.levels.get(depth).map_or(&[][..], Vec::as_slice);
        let first = level.partition_point(|&place| self.places[place].band.end <= columns.start);
        level[first..]
            .iter()
            .copied()
            .take_while(move |&place| self.places[place].band.start < columns.end)
    }

    /// The line from a place to its children, within these columns.
    pub fn branch(&self, place: usize, columns: Range<usize>) -> Vec<(usize, char)> {
        let Place {
            centre, children, ..
        } = &self.places[place];
        let feet: Vec<&Place> = children.iter().map(|&child| &self.places[child]).collect();
        let Some((left, right)) = feet
            .first()
            .zip(feet.last())
            .map(|(first, last)| (first.centre, last.centre))
        else {
            return Vec::new();
        };
        let sign = |x: usize| {
            let next = feet.partition_point(|foot| foot.centre < x);
            let down = feet[next].centre == x;
            let and = !down
                && feet[next].after_and
                && x == (feet[next - 1].centre + feet[next].centre) / 2;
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
        (left.max(columns.start)..columns.end.min(right + 1))
            .map(|x| (x, sign(x)))
            .collect()
    }

    /// What stands before a label in the outline. It leaves out the first `hidden` levels, indents
    /// at most `most` more, and numbers the deeper ones. A level takes two columns, or one if `is_tight`.
    pub fn guides(&self, place: usize, hidden: usize, most: usize, is_tight: bool) -> Line {
        let [gap, bar] = if is_tight {
            [" ", "│"]
        } else {
            ["  ", "│ "]
        };
        let is_last = |place: usize| {
            self.places[place]
                .parent
                .is_none_or(|parent| self.places[parent].children.last() == Some(&place))
        };
        let Place {
            depth,
            after_and,
            parent,
            ..
        } = self.places[place];
        let ancestors = std::iter::successors(parent, |&above| self.places[above].parent)
            .take(depth.saturating_sub(hidden).min(most).saturating_sub(1));
        let mut bars: Vec<&str> = ancestors
            .map(|above| if is_last(above) { gap } else { bar })
            .collect();
        bars.reverse();
        let opening = if depth > hidden + most {
            format!("{depth} ")
        } else if hidden > 0 {
            "… ".to_owned()
        } else {
            String::new()
        };
        match (depth, is_last(place)) {
            (0, _) => Line::default(),
            (_, last) => Line::dim(opening + &bars.concat() + if last { "└" } else { "├" })
                .with(if after_and { "& " } else { " " }, Tone::Operator),
        }
    }
}

/// Gives each subtree a band of columns of its own, and centres each label over its children.
fn spread(places: &mut [Place]) {
    // Children come after their parents. So bands are measured backwards, each from the left edge
    // of its parent's.
    for index in (0..places.len()).rev() {
        measure(places, index);
    }
    // And then they are moved to their real columns, forwards.
    for index in 0..places.len() {
        let left = places[index]
            .parent
            .map_or(0, |parent| places[parent].band.start);
        let place = &mut places[index];
        place.shift(left);
        place.centre += place.band.start;
    }
}

/// Puts the children of a place side by side, and the place over them.
fn measure(places: &mut [Place], index: usize) {
    let children = std::mem::take(&mut places[index].children);
    let mut end = 0;
    let mut width_before = None;
    for &child in &children {
        let child = &mut places[child];
        let width = child.label.width();
        let gap = match width_before {
            None => 0,
            Some(_) if child.after_and => " & ".len(),
            // Words need more air between them than letters do.
            Some(before) if width.max(before) > 2 => 2,
            Some(_) => 1,
        };
        child.shift(end + gap);
        end = child.band.end;
        width_before = Some(width);
    }

    let middle = |child: Option<&usize>| {
        child.map_or(0, |&child| places[child].band.start + places[child].centre)
    };
    let centre = (middle(children.first()) + middle(children.last())) / 2;
    let width = places[index].label.width().max(1);
    // A label that is wider than its children pushes them to the right.
    let lead = ((width - 1) / 2).saturating_sub(centre);
    for &child in &children {
        places[child].shift(lead);
    }
    let place = &mut places[index];
    place.children = children;
    place.centre = centre + lead;
    place.band = 0..(end + lead).max(place.centre + width / 2 + 1);
}
