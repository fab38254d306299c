//! The control graph as a picture that needs no other file.

use crate::grammar::spelling::xml_escaped;
use crate::grammar::{Field, Grammar};
use crate::present::flowchart::{Flowchart, Point};

/// The layout is in the cells of a terminal. These are the pixels of one, and around them all.
const COLUMN: usize = 10;
const ROW: usize = 22;
const MARGIN: usize = 20;
/// A layer that is wider than so many cells goes on in the next row.
const WIDTH: usize = 120;

fn pixels(Point { x, y }: Point) -> (usize, usize) {
    (MARGIN + x * COLUMN, MARGIN + y * ROW)
}

/// The control graph of a programmed grammar, in layers. Rules that always follow each other share
/// a box. Success edges are solid, and failure edges dashed.
pub fn control_svg(grammar: &Grammar) -> Option<String> {
    let chart = Flowchart::new(grammar, grammar.program()?, WIDTH);
    let mut shapes = String::new();
    let mut texts = String::new();
    for block in &chart.blocks {
        let (left, top) = pixels(block.corner);
        let width = (block.width - 1) * COLUMN;
        let height = (block.height() - 1) * ROW;
        let weight = if block.is_start {
            " stroke-width=\"2.4\""
        } else {
            ""
        };
        shapes += &format!(
            "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
             rx=\"7\"{weight}/>\n"
        );
        for (row, caption) in (1..).zip(&block.captions) {
            let baseline = top + row * ROW + 5;
            texts += &format!(
                "<text x=\"{}\" y=\"{baseline}\">{}</text>\n",
                left + COLUMN,
                xml_escaped(&caption.to_string())
            );
        }
    }
    for net in &chart.nets {
        let dashes = if net.field == Field::Failure {
            " stroke-dasharray=\"5 4\""
        } else {
            ""
        };
        let mut path = String::new();
        for segment in net.segments() {
            let (from, to) = (pixels(segment.from), pixels(segment.to));
            path += &format!("M{} {}L{} {}", from.0, from.1, to.0, to.1);
        }
        shapes += &format!("<path d=\"{path}\"{dashes}/>\n");
        for (x, y) in net.junctions().map(pixels) {
            shapes += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"2.2\" fill=\"#333\"/>\n");
        }
        for (x, y) in net.targets.iter().map(|port| pixels(port.at)) {
            shapes += &format!("<path d=\"M{x} {y}l-4 -9h8z\" fill=\"#333\"/>\n");
        }
    }
    let width = 2 * MARGIN + chart.width.saturating_sub(1) * COLUMN;
    let height = 2 * MARGIN + chart.height.saturating_sub(1) * ROW;
    Some(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n<rect width=\"100%\" height=\"100%\" \
         fill=\"#fff\"/>\n<g fill=\"none\" stroke=\"#333\" \
         stroke-width=\"1.2\">\n{shapes}</g>\n<g font-family=\"monospace\" \
         font-size=\"16\">\n{texts}</g>\n</svg>\n"
    ))
}
