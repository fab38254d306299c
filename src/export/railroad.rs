//! Railroad diagrams as SVG, and as one page of HTML that needs no other file.

use crate::grammar::spelling::xml_escaped;
use crate::grammar::{Grammar, Nonterminal};
use crate::present::railroad::{Diagram, Point, Sign, Station};
use crate::present::show;

/// A longer sequence is folded.
const COLUMNS: usize = 110;

// Sizes in pixels. A column is a little wider than a letter of the font.
const COLUMN: usize = 9;
const ROW: usize = 32;
const RADIUS: usize = 9;
const BOX_HEIGHT: usize = 24;
const MARGIN: usize = 20;

const STYLE: &str = "\
.rail{fill:none;stroke:#555;stroke-width:1.5}\
.mark{fill:#555}\
rect{stroke-width:1.2}\
rect.rule{fill:#e3eefc;stroke:#2a62b0}\
rect.literal{fill:#e5f5e0;stroke:#34762c}\
rect.token{fill:#fdf3d8;stroke:#94700f}\
rect.remark{fill:#fff;stroke:#a3358c;stroke-dasharray:3 2}\
text{font:14px 'DejaVu Sans Mono',Menlo,Consolas,monospace;text-anchor:middle;fill:#1c1c1c;white-space:pre}";

const PAGE_STYLE: &str = "\
body{font:16px/1.5 system-ui,sans-serif;margin:2em auto;max-width:70em;padding:0 1em;color:#1c1c1c;background:#fff}\
h2{font:bold 17px monospace;margin:2em 0 0}\
nav{columns:16em;font-family:monospace;font-size:14px}nav a{display:block}\
a{color:#2a62b0;text-decoration:none}a:hover rect{stroke-width:2.4}\
section{overflow-x:auto}section:target h2{background:#fdf3d8}p{margin:0;color:#555;font-size:14px}";

fn pixels(Point { x, y }: Point) -> (usize, usize) {
    (MARGIN + x * COLUMN, MARGIN + y * ROW)
}

/// The place that is one radius from a corner, on the way to a neighbour.
fn towards((x, y): (usize, usize), (other_x, other_y): (usize, usize)) -> (usize, usize) {
    let step = |own: usize, other: usize| other.clamp(own - RADIUS, own + RADIUS);
    (step(x, other_x), step(y, other_y))
}

/// The data of a path through some points, with its corners rounded.
fn path(points: &[Point]) -> String {
    let places: Vec<(usize, usize)> = points.iter().copied().map(pixels).collect();
    let [first, .., last] = places[..] else {
        return String::new();
    };
    let corner = |three: &[(usize, usize)]| {
        let (before, after) = (towards(three[1], three[0]), towards(three[1], three[2]));
        format!(
            "L{} {}Q{} {} {} {}",
            before.0, before.1, three[1].0, three[1].1, after.0, after.1
        )
    };
    let corners: String = places.windows(3).map(corner).collect();
    format!("M{} {}{corners}L{} {}", first.0, first.1, last.0, last.1)
}

fn anchor(grammar: &Grammar, head: Nonterminal) -> String {
    let safe = |letter: char| match letter {
        _ if letter.is_alphanumeric() || "_-".contains(letter) => letter.to_string(),
        _ => format!(".{:x}.", u32::from(letter)),
    };
    grammar.name(head).chars().map(safe).collect()
}

fn boxed(station: &Station) -> String {
    let (class, rounding) = match station.sign {
        Sign::Rule(_) => ("rule", 2),
        Sign::Literal => ("literal", BOX_HEIGHT / 2),
        Sign::Token => ("token", BOX_HEIGHT / 2),
        Sign::Remark => ("remark", 2),
    };
    let (x, y) = pixels(station.at);
    let width = (station.columns().len() + 2) * COLUMN;
    let left = x - COLUMN;
    format!(
        "<rect class=\"{class}\" x=\"{left}\" y=\"{}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" rx=\"{rounding}\"/><text x=\"{}\" y=\"{}\">{}</text>",
        y - BOX_HEIGHT / 2,
        left + width / 2,
        y + 5,
        xml_escaped(&station.text)
    )
}

/// On a page, a box links to its rule and the style stands once for all.
fn picture(grammar: &Grammar, head: Nonterminal, diagram: &Diagram, is_on_page: bool) -> String {
    let (right, exit) = pixels(Point {
        x: diagram.width - 1,
        y: diagram.exit,
    });
    let (width, height) = (right + MARGIN, 2 * MARGIN + (diagram.height - 1) * ROW);
    let namespace = if is_on_page {
        ""
    } else {
        " xmlns=\"http://www.w3.org/2000/svg\""
    };
    let mut out = format!(
        "<svg{namespace} width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<title>{}</title>\n",
        xml_escaped(grammar.name(head))
    );
    if !is_on_page {
        out += &format!(
            "<style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
        );
    }
    let rails: String = diagram
        .rails
        .iter()
        .map(|rail| path(&rail.points))
        .collect();
    out += &format!("<path class=\"rail\" d=\"{rails}\"/>\n");
    for (x, y) in [(MARGIN, MARGIN), (right, exit)] {
        out += &format!("<circle class=\"mark\" cx=\"{x}\" cy=\"{y}\" r=\"4\"/>\n");
    }
    for (x, y) in diagram.returns.iter().copied().map(pixels) {
        out += &format!("<path class=\"mark\" d=\"M{} {y}l9 -4v8z\"/>\n", x - 4);
    }
    for (x, y) in diagram.conjunctions.iter().copied().map(pixels) {
        out += &format!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"9\" fill=\"#fff\" stroke=\"#a3358c\"/><text x=\"{x}\" y=\"{}\">&amp;</text>\n",
            y + 5
        );
    }
    for station in &diagram.stations {
        out += &match station.sign {
            Sign::Rule(other) if is_on_page => format!(
                "<a href=\"#{}\">{}</a>\n",
                anchor(grammar, other),
                boxed(station)
            ),
            _ => boxed(station) + "\n",
        };
    }
    out + "</svg>\n"
}

pub(crate) fn svg(grammar: &Grammar, head: Nonterminal) -> String {
    picture(
        grammar,
        head,
        &Diagram::new(grammar, head, None, COLUMNS),
        false,
    )
}

/// All the diagrams, with the start symbol's first, and under each the rules that use it.
pub(crate) fn page(grammar: &Grammar, title: &str) -> String {
    let mut heads: Vec<Nonterminal> = grammar.own_nonterminals().collect();
    heads.sort_by_key(|&head| grammar.as_written(grammar.start().into()) != head.into());
    let diagrams: Vec<Diagram> = heads
        .iter()
        .map(|&head| Diagram::new(grammar, head, None, COLUMNS))
        .collect();
    let mut users: Vec<Vec<Nonterminal>> = vec![Vec::new(); grammar.nonterminals().len()];
    for (&head, diagram) in heads.iter().zip(&diagrams) {
        for station in &diagram.stations {
            if let Sign::Rule(used) = station.sign
                && users[used.index()].last() != Some(&head)
            {
                users[used.index()].push(head);
            }
        }
    }

    let name = |head: Nonterminal| xml_escaped(&show::name(grammar, head));
    let link =
        |&head: &Nonterminal| format!("<a href=\"#{}\">{}</a>", anchor(grammar, head), name(head));
    let title = xml_escaped(title);
    let mut by_name = heads.clone();
    by_name.sort_by_key(|&head| grammar.name(head));
    let index: Vec<String> = by_name.iter().map(link).collect();
    let mut out = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<style>{PAGE_STYLE}{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<details><summary>All rules</summary><nav>\n{}\n</nav></details>\n",
        index.join("\n")
    );
    for (&head, diagram) in heads.iter().zip(&diagrams) {
        out += &format!(
            "<section id=\"{}\">\n<h2>{}</h2>\n",
            anchor(grammar, head),
            name(head)
        );
        out += &picture(grammar, head, diagram, true);
        let links: Vec<String> = users[head.index()].iter().map(link).collect();
        if !links.is_empty() {
            out += &format!("<p>Used by {}</p>\n", links.join(", "));
        }
        out += "</section>\n";
    }
    out + "</body>\n</html>\n"
}
