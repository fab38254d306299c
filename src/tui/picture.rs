//! A frame of the explorer as SVG.

use super::theme::rgb;
use crate::export::svg::escape;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 9;
const HEIGHT: usize = 19;
const MARGIN: usize = 10;

fn hex(colour: Color, otherwise: &str) -> String {
    rgb(colour).map_or(otherwise.to_owned(), |[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"))
}

fn colours(cell: &Cell) -> (String, String) {
    let (ink, paper) = (hex(cell.fg, "#000000"), hex(cell.bg, "#ffffff"));
    if cell.modifier.contains(Modifier::REVERSED) { (paper, ink) } else { (ink, paper) }
}

/// Lines are drawn as paths, because few fonts make them meet. The arms are left, right, up and down.
fn line(symbol: &str, x: usize, y: usize) -> Option<String> {
    let arms = ["─━", "│┃", "┌╭┏", "┐╮┓", "└╰┗", "┘╯┛", "├", "┤", "┬", "┴", "┼"]
        .iter()
        .position(|signs| signs.contains(symbol))?;
    let arms = ["lr", "ud", "rd", "ld", "ru", "lu", "rud", "lud", "lrd", "lru", "lrud"][arms];
    let arm = |arm: char| ["h-4.5", "h4.5", "v-9.5", "v9.5"]["lrud".find(arm).unwrap_or(0)];
    Some(arms.chars().map(|each| format!("M{}.5 {}.5{}", x + WIDTH / 2, y + HEIGHT / 2, arm(each))).collect())
}

pub(super) fn svg(buffer: &Buffer) -> String {
    let paper = buffer.content.last().map(|cell| hex(cell.bg, "#ffffff")).unwrap_or_default();
    let (mut boxes, mut lines, mut texts) =
        (String::new(), std::collections::BTreeMap::<String, String>::new(), String::new());
    for (row, cells) in buffer.content.chunks(usize::from(buffer.area.width).max(1)).enumerate() {
        let (y, mut column) = (MARGIN + row * HEIGHT, 0);
        for run in cells.chunk_by(|a, b| a.style() == b.style()) {
            let ((ink, ground), left) = (colours(&run[0]), MARGIN + column * WIDTH);
            if ground != paper {
                boxes += &format!(
                    "<rect x=\"{left}\" y=\"{y}\" width=\"{}\" height=\"{HEIGHT}\" fill=\"{ground}\"/>\n",
                    run.len() * WIDTH
                );
            }
            let mut letters = String::new();
            for (x, symbol) in run
                .iter()
                .enumerate()
                .map(|(at, cell)| (left + at * WIDTH, cell.symbol()))
                .filter(|(_, symbol)| !symbol.trim().is_empty())
            {
                match line(symbol, x, y) {
                    Some(path) => lines.entry(ink.clone()).or_default().push_str(&path),
                    None => {
                        letters +=
                            &format!("<tspan x=\"{}\">{}</tspan>", x + symbol.width() * WIDTH / 2, escape(symbol))
                    }
                }
            }
            if run[0].modifier.contains(Modifier::UNDERLINED) {
                lines.entry(ink.clone()).or_default().push_str(&format!(
                    "M{left} {}.5h{}",
                    y + HEIGHT - 2,
                    run.len() * WIDTH
                ));
            }
            if !letters.is_empty() {
                let weight = if run[0].modifier.contains(Modifier::BOLD) { " font-weight=\"bold\"" } else { "" };
                texts += &format!("<text y=\"{}\" fill=\"{ink}\"{weight}>{letters}</text>\n", y + 14);
            }
            column += run.len();
        }
    }
    let (width, height) =
        (usize::from(buffer.area.width) * WIDTH + 2 * MARGIN, usize::from(buffer.area.height) * HEIGHT + 2 * MARGIN);
    let lines: String =
        lines.iter().map(|(ink, path)| format!("<path stroke=\"{ink}\" fill=\"none\" d=\"{path}\"/>\n")).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"{paper}\"/>\n{boxes}{lines}\
         <g font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"15\" text-anchor=\"middle\">\n{texts}</g>\n</svg>\n"
    )
}
