//! A tree as a picture that needs no other file.

use crate::forest::{Node, Tree};
use crate::grammar::Grammar;
use crate::grammar::spelling::{visible, xml_escaped};
use crate::present::show;
use unicode_width::UnicodeWidthStr;

// Sizes in pixels.
const TOP: f64 = 24.0;
const ROW: f64 = 52.0;
const LETTER: f64 = 9.6;
const GAP: f64 = 20.0;

/// How much more room the tokens get than they need. The edges of several conjuncts cross, and need
/// the most.
const SPREAD: f64 = 1.1;
const SPREAD_WITH_CONJUNCTION: f64 = 1.8;

/// How the edges of the first, second and third conjunct are told apart, with colour and without
/// it.
const STROKES: [&str; 3] = [
    "stroke=\"#333\"",
    "stroke=\"#0072b2\" stroke-dasharray=\"6 3\"",
    "stroke=\"#d55e00\" stroke-dasharray=\"2 3\"",
];

fn text_width(text: &str) -> f64 {
    visible(text).width() as f64 * LETTER
}

/// Where a node is drawn, and how.
struct Spot {
    label: String,
    x: f64,
    depth: usize,
    /// Which of the strokes the edges under it take: that of the first conjunct that leads to it.
    stroke: usize,
}

impl Spot {
    fn y(&self) -> f64 {
        TOP + self.depth as f64 * ROW
    }

    /// With the gap to its neighbours.
    fn width(&self) -> f64 {
        text_width(&self.label) + GAP
    }
}

fn spots(grammar: &Grammar, tree: &Tree) -> Vec<Spot> {
    // What a node negates, or asks of its context, has no subtree, so it stands beside the name.
    let label = |id: usize| {
        let conditions = show::conditions(grammar, tree, id)
            .into_iter()
            .map(|it| format!(" & {it}"));
        show::caption(grammar, &tree.nodes()[id]) + &conditions.collect::<String>()
    };
    let spot = |id: usize| Spot {
        label: label(id),
        x: 0.0,
        depth: 0,
        stroke: usize::MAX,
    };
    let mut spots: Vec<Spot> = (0..tree.nodes().len()).map(spot).collect();
    let order = tree.postorder();
    set_depths(tree.nodes(), &order, &mut spots);
    centre_over_children(tree.nodes(), &order, &mut spots);
    push_apart(&mut spots);
    spots
}

/// A shared node goes below all its parents, and the leaves go to the bottom.
fn set_depths(nodes: &[Node], postorder: &[usize], spots: &mut [Spot]) {
    spots[0].stroke = 0;
    for &id in postorder.iter().rev() {
        for (number, children) in nodes[id].conjuncts.iter().enumerate() {
            for &child in children {
                spots[child].depth = spots[child].depth.max(spots[id].depth + 1);
                spots[child].stroke = spots[child].stroke.min(spots[id].stroke + number);
            }
        }
    }
    let lowest =
        |(node, spot): (&Node, &Spot)| spot.depth + usize::from(node.symbol.is_nonterminal());
    let bottom = nodes
        .iter()
        .zip(spots.iter())
        .map(lowest)
        .max()
        .unwrap_or(0);
    for (node, spot) in nodes.iter().zip(spots) {
        if node.symbol.is_terminal() {
            spot.depth = bottom;
        }
    }
}

fn centre_over_children(nodes: &[Node], postorder: &[usize], spots: &mut [Spot]) {
    // Each position of the input has room for its token, and for the nodes over ε before it.
    let positions = nodes[0].to + 1;
    let mut token_room = vec![0.0_f64; positions];
    let mut empty_room = vec![0.0_f64; positions];
    for (node, spot) in nodes
        .iter()
        .zip(spots.iter())
        .filter(|(node, _)| node.to - node.from <= 1)
    {
        let room = if node.from == node.to {
            &mut empty_room
        } else {
            &mut token_room
        };
        room[node.from] = room[node.from].max(spot.width());
    }
    let has_conjunction = nodes.iter().any(|node| node.conjuncts.len() > 1);
    let spread = if has_conjunction {
        SPREAD_WITH_CONJUNCTION
    } else {
        SPREAD
    };
    let mut starts = vec![0.0];
    for at in 0..positions {
        starts.push(starts[at] + (empty_room[at] + token_room[at]) * spread);
    }

    for &id in postorder {
        let node = &nodes[id];
        let feet = || node.children().map(|child| spots[child].x);
        spots[id].x = match (feet().reduce(f64::min), feet().reduce(f64::max)) {
            (Some(left), Some(right)) => (left + right) / 2.0,
            _ if node.from == node.to => starts[node.from] + empty_room[node.from] / 2.0 * spread,
            _ => starts[node.from] + (empty_room[node.from] + token_room[node.from] / 2.0) * spread,
        };
    }
}

/// Moves labels to the right until none covers another.
fn push_apart(spots: &mut [Spot]) {
    let mut by_row: Vec<&mut Spot> = spots.iter_mut().collect();
    by_row.sort_by(|one, other| one.depth.cmp(&other.depth).then(one.x.total_cmp(&other.x)));
    for row in by_row.chunk_by_mut(|one, other| one.depth == other.depth) {
        let mut free = 0.0;
        for spot in row {
            spot.x = spot.x.max(free + spot.width() / 2.0);
            free = spot.x + spot.width() / 2.0;
        }
    }
}

/// The elements so far, and the size that they need.
#[derive(Default)]
struct Sheet {
    edges: String,
    texts: String,
    width: f64,
    height: f64,
}

impl Sheet {
    /// The text stands on a white patch, since the edges to a shared leaf may pass behind it.
    fn text(&mut self, x: f64, y: f64, text: &str, font: &str) {
        let half = text_width(text) / 2.0 + 2.0;
        self.width = self.width.max(x + half + GAP / 2.0);
        self.height = self.height.max(y + 20.0);
        let left = x - half;
        let top = y - 9.0;
        let width = 2.0 * half;
        self.texts += &format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"18\" \
             fill=\"#fff\"/>"
        );
        self.texts += &format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" {font}>{}</text>\n",
            y + 5.0,
            xml_escaped(text)
        );
    }

    fn node(&mut self, node: &Node, spot: &Spot, spots: &[Spot]) {
        let x = spot.x;
        let y = spot.y();
        let font = if node.symbol.is_terminal() {
            "font-family=\"monospace\" font-weight=\"bold\""
        } else {
            "font-style=\"italic\""
        };
        self.text(x, y, &spot.label, font);
        if node.conjuncts.len() > 1 {
            self.text(
                x + text_width(&spot.label) / 2.0 + 9.0,
                y,
                "&",
                "fill=\"#666\" font-size=\"12\"",
            );
        }
        let top = y + 10.0;
        for (number, children) in node.conjuncts.iter().enumerate() {
            let stroke = STROKES[spot.stroke.saturating_add(number) % STROKES.len()];
            if children.is_empty() {
                self.edges += &format!(
                    "<path d=\"M{x:.1} {top:.1}v{}\" {stroke}/>\n",
                    ROW / 2.0 - 16.0
                );
                self.text(x, y + ROW / 2.0 + 2.0, "ε", "fill=\"#666\"");
            }
            // An edge slants for one row, and then drops straight to its child.
            let bend = y + ROW - 11.0;
            for child in children.iter().map(|&child| &spots[child]) {
                let end = child.y() - 11.0;
                self.edges += &format!(
                    "<path d=\"M{x:.1} {top:.1}L{:.1} {bend:.1}V{end:.1}\" {stroke}/>\n",
                    child.x
                );
            }
        }
    }
}

/// The condensed tree, with each shared node drawn once and the leaves in a row. The edges of a
/// second or third conjunct are dashed or dotted.
pub fn tree_svg(grammar: &Grammar, tree: &Tree) -> String {
    let spots = spots(grammar, tree);
    let mut sheet = Sheet::default();
    for (node, spot) in tree.nodes().iter().zip(&spots) {
        sheet.node(node, spot, &spots);
    }
    let Sheet {
        edges,
        texts,
        width,
        height,
    } = sheet;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\">\n<rect width=\"100%\" height=\"100%\" \
         fill=\"#fff\"/>\n<g fill=\"none\" stroke-width=\"1.2\">\n{edges}</g>\n<g \
         font-family=\"serif\" font-size=\"16\" text-anchor=\"middle\">\n{texts}</g>\n</svg>\n"
    )
}
