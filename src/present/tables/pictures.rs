//! Unfinished trees, and the stack of the LL machine, as lines of characters.

use super::end_sign;
use crate::forest::{Node, Tree};
use crate::grammar::{Grammar, Input};
use crate::present::layout::Layout;
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tables::{BranchState, BranchView, PartialTree};
use rustc_hash::{FxHashMap, FxHashSet};

const LIMB_GAP: usize = 2;

pub(crate) fn width(lines: &[Line]) -> usize {
    lines.iter().map(Line::width).max().unwrap_or(0)
}

/// Blocks of lines next to each other, with their first lines level.
pub(crate) fn beside(blocks: &[Vec<Line>], gap: usize) -> Vec<Line> {
    let mut lines = vec![Line::default(); blocks.iter().map(Vec::len).max().unwrap_or(0)];
    let mut x = 0;
    for block in blocks {
        for (line, part) in lines.iter_mut().zip(block) {
            *line = std::mem::take(line).padded(x).then(part.clone());
        }
        x += width(block) + gap;
    }
    lines
}

/// Which part of a partial_tree is drawn.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub root: usize,
    /// It is marked with its children, and the way to it is never folded.
    pub focus: Option<usize>,
    /// Past so many nodes, or so many levels, the rest is folded.
    pub most: usize,
    pub levels: usize,
}

/// With an input, the tokens that have been read show their text.
pub(crate) fn partial_tree(
    grammar: &Grammar,
    partial_tree: &PartialTree,
    input: Option<&Input>,
    view: View,
) -> Vec<Line> {
    let above_focus = std::iter::successors(view.focus, |&it| partial_tree.nodes[it].parent);
    let way: FxHashSet<usize> = above_focus.take(view.levels.min(view.most)).collect();
    // The source and the level of each node, in the order in which they are met.
    let mut sources = vec![(view.root, 1)];
    let mut numbers = FxHashMap::default();
    let mut nodes: Vec<Node> = Vec::new();
    let mut folded = FxHashSet::default();
    while let Some(&(id, level)) = sources.get(nodes.len()) {
        let source = &partial_tree.nodes[id];
        let mut node = Node::new(source.symbol, source.from, source.to);
        node.rule = source.rule.map(|rule| rule.index());
        let is_read = node.symbol.is_terminal() && node.from < node.to;
        if let Some(input) = input
            && is_read
            && !grammar.is_plain()
        {
            node.note = Some(input.token(node.from).into());
        }
        let has_room = sources.len() + source.children.len() <= view.most || way.contains(&id);
        match source.rule {
            Some(rule) if has_room && level < view.levels => {
                let mut children = source.children.iter().map(|&child| {
                    *numbers.entry(child).or_insert_with(|| {
                        sources.push((child, level + 1));
                        sources.len() - 1
                    })
                });
                let rows = grammar
                    .rule(rule)
                    .positive()
                    .map(|it| children.by_ref().take(it.body.len()).collect());
                node.conjuncts = rows.collect();
            }
            _ => _ = folded.insert(nodes.len()),
        }
        nodes.push(node);
    }
    let mut layout = Layout::new(grammar, &Tree::new(nodes), &folded);
    let is_focus = |place: usize| Some(sources[layout.places[place].node].0) == view.focus;
    let marks =
        |place: &usize| is_focus(*place) || layout.places[*place].parent.is_some_and(is_focus);
    for place in (0..layout.places.len()).filter(marks).collect::<Vec<_>>() {
        layout.places[place].label = layout.places[place].label.toned(Tone::Written);
    }
    layout.lines()
}

/// A drawing that stands on one column.
struct CentredDrawing {
    lines: Vec<Line>,
    axis: usize,
}

impl CentredDrawing {
    fn shifted(self, columns: usize) -> Vec<Line> {
        let shift = |line| Line::default().padded(columns).then(line);
        self.lines.into_iter().map(shift).collect()
    }

    fn on(self, lower: CentredDrawing) -> CentredDrawing {
        let axis = self.axis.max(lower.axis);
        let shifts = [axis - self.axis, axis - lower.axis];
        CentredDrawing {
            lines: [self.shifted(shifts[0]), lower.shifted(shifts[1])].concat(),
            axis,
        }
    }

    /// Towers next to each other, on one bar that joins their feet.
    fn joined(towers: Vec<CentredDrawing>) -> CentredDrawing {
        let height = towers.iter().map(|it| it.lines.len()).max().unwrap_or(0);
        let mut feet = Vec::new();
        let mut blocks = Vec::new();
        let mut x = 0;
        for CentredDrawing { lines, axis } in towers {
            feet.push(x + axis);
            x += width(&lines) + LIMB_GAP;
            blocks.push([vec![Line::default(); height - lines.len()], lines].concat());
        }
        let (first, last) = (
            feet.first().copied().unwrap_or(0),
            feet.last().copied().unwrap_or(0),
        );
        let axis = first.midpoint(last);
        let sign = |x: usize| match (feet.contains(&x), x == axis) {
            _ if first == last => '│',
            _ if x == first => '╰',
            _ if x == last => '╯',
            (true, true) => '┼',
            (true, false) => '┴',
            (false, true) => '┬',
            (false, false) => '─',
        };
        let mut lines = beside(&blocks, LIMB_GAP);
        lines.push(
            Line::default()
                .padded(first)
                .with((first..=last).map(sign).collect::<String>(), Tone::Dim),
        );
        CentredDrawing { lines, axis }
    }
}

/// The symbols of one branch_view, in a cup that is open at the top.
fn cup(grammar: &Grammar, branch_view: &BranchView, is_root: bool) -> CentredDrawing {
    let mark = if branch_view.state == BranchState::Shares {
        "↑"
    } else if branch_view.state == BranchState::Cut {
        "…"
    } else {
        ""
    };
    let fork = branch_view
        .fork
        .map(|head| Line::dim(format!("{}{mark}", show::name(grammar, head))));
    let mut cells: Vec<Line> = fork
        .into_iter()
        .chain(
            branch_view
                .symbols
                .iter()
                .map(|&it| show::symbol(grammar, it)),
        )
        .collect();
    if let (None, Some(top)) = (branch_view.fork, cells.first_mut()) {
        *top = top.toned(Tone::Next);
    }
    cells.extend((branch_view.hidden > 0).then(|| Line::dim(format!("+{}", branch_view.hidden))));
    cells.extend(is_root.then(|| end_sign(grammar)));
    if cells.is_empty() {
        cells.push(Line::default());
    }
    // An odd width has a middle column.
    let inner = (width(&cells) + 2) | 1;
    let tone = match branch_view.state {
        BranchState::Active if !is_root => Tone::Strong,
        _ if branch_view.is_negated => Tone::Doubt,
        _ => Tone::Dim,
    };
    let walled = |cell: Line| {
        Line::of("│", tone)
            .then(cell.centred(inner))
            .with("│", tone)
    };
    let mut lines: Vec<Line> = cells.into_iter().map(walled).collect();
    let half = "─".repeat(inner / 2);
    lines.push(Line::of(
        format!("╰{half}{}{half}╯", if is_root { '─' } else { '┬' }),
        tone,
    ));
    lines.extend(
        branch_view
            .is_negated
            .then(|| Line::of("not", tone).centred(inner + 2)),
    );
    CentredDrawing {
        lines,
        axis: inner / 2 + 1,
    }
}

/// The stack of the LR machine, with each state beside its symbol.
pub(crate) fn states(
    grammar: &Grammar,
    partial_tree: &PartialTree,
    hidden: usize,
    entries: &[(Option<usize>, usize)],
) -> Vec<Line> {
    let symbol = |node: Option<usize>| {
        node.map_or(Line::default(), |it| {
            show::symbol(grammar, partial_tree.nodes[it].symbol)
        })
    };
    let mut symbols: Vec<Line> = entries.iter().rev().map(|entry| symbol(entry.0)).collect();
    let mut numbers: Vec<Line> = entries
        .iter()
        .rev()
        .map(|entry| Line::dim(entry.1.to_string()))
        .collect();
    if let Some(top) = numbers.first_mut() {
        *top = top.toned(Tone::Next);
    }
    symbols.extend((hidden > 0).then(|| Line::dim(format!("+{hidden}"))));
    let cells = beside(&[symbols, numbers], 2);
    let inner = width(&cells);
    let walled = |cell: Line| {
        Line::dim("│ ")
            .then(cell.padded(inner))
            .with(" │", Tone::Dim)
    };
    let bottom = Line::dim(format!("╰{}╯", "─".repeat(inner + 2)));
    cells.into_iter().map(walled).chain([bottom]).collect()
}

/// The tree-shaped stack, with its bottom at the bottom.
pub(crate) fn towers(grammar: &Grammar, branch_views: &[BranchView]) -> Vec<Line> {
    // A branch_view comes after the one that it stands on, so going backwards finds the upper ones done.
    let mut done: Vec<Option<CentredDrawing>> = branch_views.iter().map(|_| None).collect();
    for (place, branch_view) in branch_views.iter().enumerate().rev() {
        let own = cup(grammar, branch_view, place == 0);
        let above: Vec<CentredDrawing> = branch_view
            .above
            .iter()
            .filter_map(|&it| done[it].take())
            .collect();
        done[place] = Some(if above.is_empty() {
            own
        } else {
            CentredDrawing::joined(above).on(own)
        });
    }
    done.into_iter()
        .flatten()
        .next()
        .map_or(Vec::new(), |tower| tower.lines)
}
