//! A tree as a picture that needs no other file.

use super::show;
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::grammar::spelling::visible;
use unicode_width::UnicodeWidthStr;

const ROW: f64 = 52.0;
const LETTER: f64 = 9.6;
const GAP: f64 = 20.0;

/// How the edges of the first, second and third conjunct are told apart, with colour and without it.
const STROKES: [&str; 3] =
    ["stroke=\"#333\"", "stroke=\"#0072b2\" stroke-dasharray=\"6 3\"", "stroke=\"#d55e00\" stroke-dasharray=\"2 3\""];

pub(crate) fn escape(text: &str) -> String {
    let text = visible(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

struct Picture {
    labels: Vec<String>,
    x: Vec<f64>,
    depth: Vec<usize>,
    /// Which of the strokes the edges under a node take: that of the conjunct that first leads to it.
    stroke: Vec<usize>,
}

impl Picture {
    fn new(grammar: &Grammar, tree: &Tree) -> Self {
        let (nodes, order) = (tree.nodes(), tree.postorder());
        let labels: Vec<String> = nodes.iter().map(|node| show::caption(grammar, node)).collect();
        let half = |id: usize| (visible(&labels[id]).width() as f64 * LETTER + GAP) / 2.0;
        let (mut depth, mut stroke) = (vec![0; nodes.len()], vec![usize::MAX; nodes.len()]);
        stroke[0] = 0;
        for &id in order.iter().rev() {
            for (number, child) in nodes[id]
                .conjuncts
                .iter()
                .enumerate()
                .flat_map(|(number, children)| children.iter().map(move |&child| (number, child)))
            {
                depth[child] = depth[child].max(depth[id] + 1);
                stroke[child] = stroke[child].min(stroke[id] + number);
            }
        }
        // Each position of the input has room for its token, and for the nodes over ε before it.
        let length = nodes[0].to;
        let (mut token, mut empty) = (vec![0.0_f64; length + 1], vec![0.0_f64; length + 1]);
        for (id, node) in nodes.iter().enumerate().filter(|(_, node)| node.to - node.from <= 1) {
            let room = if node.from == node.to { &mut empty } else { &mut token };
            room[node.from] = room[node.from].max(2.0 * half(id));
        }
        let factor = if nodes.iter().any(|node| node.conjuncts.len() > 1) { 1.8 } else { 1.1 };
        let starts: Vec<f64> =
            (0..=length).scan(0.0, |x, at| Some(std::mem::replace(x, *x + (empty[at] + token[at]) * factor))).collect();
        let mut x = vec![0.0; nodes.len()];
        for &id in &order {
            let (node, from) = (&nodes[id], nodes[id].from);
            let ends = node.children().map(|child| x[child]).fold(None, |ends, x: f64| {
                Some(ends.map_or((x, x), |(low, high): (f64, f64)| (low.min(x), high.max(x))))
            });
            let own = if node.from == node.to { empty[from] / 2.0 } else { empty[from] + token[from] / 2.0 };
            x[id] = ends.map_or(starts[from] + own * factor, |(low, high)| (low + high) / 2.0);
        }
        let is_leaf = |id: usize| nodes[id].symbol.terminal().is_some();
        let bottom = (0..nodes.len()).map(|id| depth[id] + usize::from(!is_leaf(id))).max().unwrap_or(0);
        (0..nodes.len()).filter(|&id| is_leaf(id)).for_each(|id| depth[id] = bottom);
        let mut by_row: Vec<usize> = (0..nodes.len()).collect();
        by_row.sort_by(|&a, &b| depth[a].cmp(&depth[b]).then(x[a].total_cmp(&x[b])));
        for row in by_row.chunk_by(|&a, &b| depth[a] == depth[b]) {
            row.iter().fold(0.0, |free: f64, &id| {
                x[id] = x[id].max(free + half(id));
                x[id] + half(id)
            });
        }
        Picture { labels, x, depth, stroke }
    }

    fn y(&self, id: usize) -> f64 {
        24.0 + self.depth[id] as f64 * ROW
    }
}

/// The condensed tree, with each shared node drawn once and the leaves in a row. The edges of a second or third
/// conjunct are dashed or dotted.
pub fn tree_svg(grammar: &Grammar, tree: &Tree) -> String {
    let picture = Picture::new(grammar, tree);
    let (mut edges, mut texts) = (String::new(), String::new());
    let (mut width, mut height) = (0.0_f64, 0.0_f64);
    let mut text = |x: f64, y: f64, label: &str, font: &str| {
        let half = visible(label).width() as f64 * LETTER / 2.0 + 2.0;
        (width, height) = (width.max(x + half + GAP / 2.0), height.max(y + 20.0));
        texts += &format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"18\" fill=\"#fff\"/>",
            x - half,
            y - 9.0,
            2.0 * half
        );
        texts += &format!("<text x=\"{x:.1}\" y=\"{:.1}\" {font}>{}</text>\n", y + 5.0, escape(label));
    };
    for (id, node) in tree.nodes().iter().enumerate() {
        let (x, y) = (picture.x[id], picture.y(id));
        let font = if node.symbol.terminal().is_some() {
            "font-family=\"monospace\" font-weight=\"bold\""
        } else {
            "font-style=\"italic\""
        };
        text(x, y, &picture.labels[id], font);
        if node.conjuncts.len() > 1 {
            text(
                x + visible(&picture.labels[id]).width() as f64 * LETTER / 2.0 + 9.0,
                y,
                "&",
                "fill=\"#666\" font-size=\"12\"",
            );
        }
        for (number, children) in node.conjuncts.iter().enumerate() {
            let stroke = STROKES[picture.stroke[id].saturating_add(number) % STROKES.len()];
            if children.is_empty() {
                edges += &format!("<path d=\"M{x:.1} {:.1}v{}\" {stroke}/>\n", y + 10.0, ROW / 2.0 - 16.0);
                text(x, y + ROW / 2.0 + 2.0, "ε", "fill=\"#666\"");
            }
            for &child in children {
                let (foot, bend, end) = (picture.x[child], y + ROW - 11.0, picture.y(child) - 11.0);
                edges += &format!("<path d=\"M{x:.1} {:.1}L{foot:.1} {bend:.1}V{end:.1}\" {stroke}/>\n", y + 10.0);
            }
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n<g fill=\"none\" stroke-width=\"1.2\">\n{edges}</g>\n\
         <g font-family=\"serif\" font-size=\"16\" text-anchor=\"middle\">\n{texts}</g>\n</svg>\n"
    )
}
