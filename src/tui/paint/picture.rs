//! A frame of the explorer as SVG.

use super::theme::rgb;
use crate::grammar::spelling::xml_escaped;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use std::collections::BTreeMap;
use unicode_width::UnicodeWidthStr;

// Sizes in pixels.
const WIDTH: usize = 9;
const HEIGHT: usize = 19;
const BASELINE: usize = 14;
const MARGIN: usize = 10;

// The arms of a line, from the middle of a cell.
const LEFT: &str = "h-4.5";
const RIGHT: &str = "h4.5";
const UP: &str = "v-9.5";
const DOWN: &str = "v9.5";

fn hex(colour: Color, otherwise: &str) -> String {
    rgb(colour).map_or(otherwise.to_owned(), |[red, green, blue]| {
        format!("#{red:02x}{green:02x}{blue:02x}")
    })
}

/// Lines are drawn as paths, because few fonts make them meet.
fn arms(symbol: &str) -> &'static [&'static str] {
    match symbol {
        "─" | "━" => &[LEFT, RIGHT],
        "│" | "┃" => &[UP, DOWN],
        "┌" | "╭" | "┏" => &[RIGHT, DOWN],
        "┐" | "╮" | "┓" => &[LEFT, DOWN],
        "└" | "╰" | "┗" => &[RIGHT, UP],
        "┘" | "╯" | "┛" => &[LEFT, UP],
        "├" | "┣" => &[RIGHT, UP, DOWN],
        "┤" | "┫" => &[LEFT, UP, DOWN],
        "┬" | "┳" => &[LEFT, RIGHT, DOWN],
        "┴" | "┻" => &[LEFT, RIGHT, UP],
        "┼" | "╋" => &[LEFT, RIGHT, UP, DOWN],
        _ => &[],
    }
}

#[derive(Default)]
struct Sheet {
    paper: String,
    boxes: String,
    /// One path for each colour.
    paths: BTreeMap<String, String>,
    texts: String,
}

impl Sheet {
    /// Adds cells of one style, whose upper left corner is given.
    fn add_run(&mut self, run: &[Cell], left: usize, top: usize) {
        let look = &run[0];
        let mut ink = hex(look.fg, "#000000");
        let mut ground = hex(look.bg, "#ffffff");
        if look.modifier.contains(Modifier::REVERSED) {
            std::mem::swap(&mut ink, &mut ground);
        }
        let width = run.len() * WIDTH;
        if ground != self.paper {
            self.boxes += &format!(
                "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{HEIGHT}\" \
                 fill=\"{ground}\"/>\n"
            );
        }

        let mut path = String::new();
        let mut letters = String::new();
        for (x, symbol) in (left..).step_by(WIDTH).zip(run.iter().map(Cell::symbol)) {
            for arm in arms(symbol) {
                path += &format!("M{}.5 {}.5{arm}", x + WIDTH / 2, top + HEIGHT / 2);
            }
            // Each letter has its own place, so that the columns hold in any font.
            if arms(symbol).is_empty() && !symbol.trim().is_empty() {
                letters += &format!(
                    "<tspan x=\"{}\">{}</tspan>",
                    x + symbol.width() * WIDTH / 2,
                    xml_escaped(symbol)
                );
            }
        }
        if look.modifier.contains(Modifier::UNDERLINED) {
            path += &format!("M{left} {}.5h{width}", top + HEIGHT - 2);
        }
        if !letters.is_empty() {
            let weight = if look.modifier.contains(Modifier::BOLD) {
                " font-weight=\"bold\""
            } else {
                ""
            };
            self.texts += &format!(
                "<text y=\"{}\" fill=\"{ink}\"{weight}>{letters}</text>\n",
                top + BASELINE
            );
        }
        if !path.is_empty() {
            self.paths.entry(ink).or_default().push_str(&path);
        }
    }
}

pub fn svg(buffer: &Buffer) -> String {
    let columns = usize::from(buffer.area.width);
    let paper = buffer
        .content
        .last()
        .map(|cell| hex(cell.bg, "#ffffff"))
        .unwrap_or_default();
    let mut sheet = Sheet {
        paper,
        ..Sheet::default()
    };
    for (row, cells) in buffer.content.chunks(columns.max(1)).enumerate() {
        let mut column = 0;
        for run in cells.chunk_by(|one, other| one.style() == other.style()) {
            sheet.add_run(run, MARGIN + column * WIDTH, MARGIN + row * HEIGHT);
            column += run.len();
        }
    }

    let Sheet {
        paper,
        boxes,
        paths,
        texts,
    } = sheet;
    let width = columns * WIDTH + 2 * MARGIN;
    let height = usize::from(buffer.area.height) * HEIGHT + 2 * MARGIN;
    let path = |(ink, path): (String, String)| {
        format!("<path stroke=\"{ink}\" fill=\"none\" d=\"{path}\"/>\n")
    };
    let paths: String = paths.into_iter().map(path).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n<rect width=\"100%\" height=\"100%\" rx=\"8\" \
         fill=\"{paper}\"/>\n{boxes}{paths}<g font-family=\"'DejaVu Sans Mono', Menlo, Consolas, \
         monospace\" font-size=\"15\" text-anchor=\"middle\">\n{texts}</g>\n</svg>\n"
    )
}
