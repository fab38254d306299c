//! Trees, matrices and derivations as plain text.

use super::steps::Shown;
use crate::derivation::Action;
use crate::forest::Tree;
use crate::grammar::Kind;
use crate::grammar::{Control, Grammar, Input};
use crate::notation::print;
use crate::present::layout::{Layout, Shape};
use crate::present::rich::{Line, Tone, plain};
use crate::present::{automaton, moves, show, triangle};
use crate::recognize::Cell;

/// Past this many columns a tree becomes an outline, and a matrix a list.
const PAGE_WIDTH: usize = 160;
/// An outline is indented by at most so many levels.
const MAX_INDENT: usize = 24;
/// The reasons of a derivation line up after the widest of its first so many forms, but no further
/// right than this.
const SAMPLED_STEPS: usize = 200;
const MAX_FORM_WIDTH: usize = 80;

/// The tree drawn top-down, or as an outline where that would be wider or taller than 160
/// characters.
pub fn tree_text(grammar: &Grammar, tree: &Tree) -> String {
    let layout = Layout::new(grammar, tree, &Default::default());
    if layout.width().max(layout.height()) > PAGE_WIDTH {
        return plain(layout.places.iter().enumerate().map(|(index, place)| {
            let node = &tree.nodes()[place.node];
            let span = if place.shape == Shape::Nothing {
                String::new()
            } else {
                format!("  {}..{}", node.from, node.to)
            };
            layout
                .guides(index, 0, MAX_INDENT, false)
                .then(place.label.clone())
                .say(span)
        }));
    }
    plain(layout.lines())
}

/// The triangle of nonterminals where it fits, and then the dotted conjuncts of each cell.
pub(crate) fn matrix(grammar: &Grammar, input: &Input, cells: &[Cell]) -> String {
    let names = |cell: &Cell| {
        if cell.nonterminals.is_empty() {
            Line::dim("·")
        } else {
            show::list(grammar, &cell.nonterminals, usize::MAX)
        }
    };
    let mut widths: Vec<usize> = (0..=input.len())
        .map(|to| heading(input, to).width())
        .collect();
    cells
        .iter()
        .for_each(|cell| widths[cell.to] = widths[cell.to].max(names(cell).width()));
    let fits = widths.iter().map(|width| width + 2).sum::<usize>() <= PAGE_WIDTH;
    let mut lines = Vec::new();
    if fits {
        let row = |first: String, cell: &dyn Fn(usize) -> Line| {
            (0..=input.len()).fold(Line::plain(first).padded(4), |line, to| {
                line.then(cell(to).padded(widths[to] + 2))
            })
        };
        lines.push(row(String::new(), &|to| heading(input, to)));
        for from in 0..=input.len() {
            lines.push(row(from.to_string(), &|to| {
                cells
                    .iter()
                    .find(|cell| (cell.from, cell.to) == (from, to))
                    .map(names)
                    .unwrap_or_default()
            }));
        }
    }
    for cell in cells.iter().filter(|cell| !fits || !cell.items.is_empty()) {
        let title = Line::plain(format!("{}..{} ", cell.from, cell.to))
            .then(show::quoted(input, cell.from, cell.to));
        lines.extend(fits.then(Line::default));
        lines.push(if cell.nonterminals.is_empty() {
            title
        } else {
            title.say(": ").then(names(cell))
        });
        lines.extend(
            cell.items
                .iter()
                .map(|&item| Line::plain("    ").then(show::item(grammar, item))),
        );
    }
    plain(lines)
}

/// The triangle of CYK, or a list of its cells where that is too wide.
pub(crate) fn triangle(grammar: &Grammar, input: &Input, cells: &[Cell], is_blank: bool) -> String {
    // A cell takes four columns at least.
    let lines = (is_blank || input.len() <= PAGE_WIDTH / 4)
        .then(|| triangle::lines(grammar, input, cells, is_blank));
    match lines.filter(|lines| is_blank || lines.iter().all(|line| line.width() <= PAGE_WIDTH)) {
        Some(lines) => plain(lines),
        None => matrix(grammar, input, cells),
    }
}

/// The token that ends at a position, and that position.
fn heading(input: &Input, to: usize) -> Line {
    Line::plain(
        to.checked_sub(1)
            .map_or("0".to_owned(), |at| format!("{to}:{}", input.token(at))),
    )
}

/// Prints a derivation one step at a time, since it may be too long to hold.
pub(crate) struct StepPrinter<'a> {
    grammar: &'a Grammar,
    input: &'a Input,
    compact: bool,
    width: usize,
}

impl<'a> StepPrinter<'a> {
    /// The reasons line up after the widest form of `sample`.
    pub fn new(
        grammar: &'a Grammar,
        input: &'a Input,
        sample: impl Iterator<Item = Shown>,
    ) -> Self {
        let mut printer = StepPrinter {
            grammar,
            input,
            compact: show::is_compact(grammar),
            width: 0,
        };
        printer.width = sample
            .take(SAMPLED_STEPS)
            .map(|step| printer.form(&step).width())
            .max()
            .unwrap_or(0)
            .min(MAX_FORM_WIDTH);
        printer
    }

    /// What the next step rewrites stands in brackets, if it is marked.
    pub fn form(&self, Shown { step, rewritten }: &Shown) -> Line {
        if let Some(configuration) = step.configuration(self.grammar) {
            return automaton::configuration(self.grammar, self.input, &configuration, usize::MAX);
        }
        let part = |pieces| show::form(self.grammar, &step.form, pieces, self.compact, |_| None);
        if rewritten.is_empty() {
            return part(0..step.form.len());
        }
        let parts = [
            part(0..rewritten.start),
            Line::plain("[").then(part(rewritten.clone())).say("]"),
            part(rewritten.end..step.form.len()),
        ];
        Line::joined(
            parts.into_iter().filter(|part| part.width() > 0),
            if self.compact { "" } else { " " },
            Tone::Plain,
        )
    }

    pub fn print(&self, shown: &Shown) -> String {
        let step = &shown.step;
        if step.action == Action::Start {
            return plain([Line::plain("  ").then(self.form(shown))]);
        }
        let reason = match (self.grammar.control(), step.action.rule_id()) {
            (Control::Matrix(matrices), Some(rule)) if self.grammar.kind() == Kind::Scattered => {
                show::matrix(self.grammar, matrices.of(rule))
            }
            _ => moves::action(self.grammar, step.action),
        };
        let mut line = Line::plain(format!("{} ", moves::arrow(self.grammar)))
            .then(self.form(shown).padded(self.width))
            .say("   ")
            .then(reason);
        match self.grammar.control() {
            Control::Free
            | Control::Matrix(_)
            | Control::RandomContext(_)
            | Control::Regular(_)
            | Control::Unrestricted
            | Control::Pushdown(_) => {}
            Control::Programmed(program) => {
                let next = print::field(self.grammar, step.next_rules(self.grammar, program));
                line.push(format!(", next {next}"), Tone::Dim);
            }
        }
        let mut lines = vec![line];
        if matches!(step.action, Action::Rule(_)) {
            // They stand under the reason, and a little to its right.
            let indent = Line::default().padded(self.width + 7);
            let conditions = moves::conditions(self.grammar, self.input, step);
            lines.extend(
                conditions
                    .into_iter()
                    .map(|condition| indent.clone().then(condition)),
            );
        }
        plain(lines)
    }
}
