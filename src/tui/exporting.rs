//! Exports from the explorer, to a file or the clipboard.

use super::analysis::Model;
use super::app::{App, Effect};
use super::dialog::{Choice, Dialog, Entry, Picker, fits};
use super::worker::Slot;
use super::{picture, screen};
use crate::budget::{Budget, Stop};
use crate::derivation::Derivation;
use crate::export::rich::{Line, counted};
use crate::export::text::StepPrinter;
use crate::export::{self, latex, text};
use crate::forest::Tree;
use crate::grammar::{Grammar, Input};
use crate::notation::print;
use crate::recognize::{Cell, Cyk};
use std::sync::Arc;

const MAX_STEPS: u32 = 100_000;

type PrintTree = fn(&Grammar, &Tree) -> String;
type PrintMatrix = fn(&Grammar, &Input, &[Cell]) -> String;
type PrintGrammar = fn(&Model) -> Result<String, String>;
type Make = Arc<dyn Fn(&Budget) -> Result<String, String> + Send + Sync>;

/// What can be exported: its name, the end of its file's name, and how to make it.
type Figure = (&'static str, &'static str, Make);

#[derive(Default)]
pub(super) struct Exporting {
    wanted: Option<(u64, Figure)>,
    job: Slot<u64, Result<String, String>>,
}

fn steps(
    grammar: &Grammar,
    input: &Input,
    derivation: &Derivation,
    as_latex: bool,
    budget: &Budget,
) -> Result<String, String> {
    if derivation.length() > MAX_STEPS.into() {
        return Err(format!("the derivation has more than the limit of {}", counted(MAX_STEPS as usize, "step")));
    }
    let all = || derivation.steps_from(0_u32.into());
    let (printer, mut meter, mut rows) = (StepPrinter::new(grammar, input, all()), budget.meter(), Vec::new());
    for step in all() {
        let row = rows.push_mut(if as_latex { latex::step(grammar, &step) } else { printer.print(&step) });
        meter.keep(3 * row.len()).map_err(|stop| stop.to_string())?;
    }
    Ok(if as_latex { latex::derivation(&rows) } else { rows.concat() })
}

impl App {
    fn figures(&self) -> Vec<Figure> {
        let Some(run) = self.analysis.run.current() else { return Vec::new() };
        let mut figures: Vec<Figure> = Vec::new();
        let trees: [(_, _, PrintTree); 4] = [
            ("Tree as SVG", "-tree.svg", export::tree_svg),
            ("Tree as LaTeX (forest)", "-tree.tex", export::tree_latex),
            ("Tree as DOT", "-tree.dot", export::tree_dot),
            ("Tree as text", "-tree.txt", export::tree_text),
        ];
        for (name, ending, print) in trees {
            if let Some((grammar, tree)) = self.panes.tree.shown() {
                figures.push((name, ending, Arc::new(move |_| Ok(print(&grammar, &tree)))));
            }
        }
        for (name, ending, as_latex) in
            [("Derivation as LaTeX", "-derivation.tex", true), ("Derivation as text", "-derivation.txt", false)]
        {
            if let Some((derivation, run)) = self.walk.derivation().cloned().zip(Some(run.clone())) {
                figures.push((
                    name,
                    ending,
                    Arc::new(move |budget| steps(run.grammar(), &run.input, &derivation, as_latex, budget)),
                ));
            }
        }
        let matrices: [(_, _, PrintMatrix); 2] =
            [("Matrix as LaTeX", "-matrix.tex", latex::matrix), ("Matrix as text", "-matrix.txt", text::matrix)];
        for (name, ending, print) in matrices.into_iter().filter(|_| run.grammar().program().is_none()) {
            let (run, cyk) = (run.clone(), self.panes.matrix.cyk);
            let make = move |budget: &Budget| -> Result<String, crate::transform::Error> {
                budget.hold(run.input.len().saturating_pow(2).saturating_mul(400))?;
                if cyk {
                    let cyk = Cyk::new(run.grammar(), budget)?;
                    return Ok(print(cyk.grammar(), &run.input, &cyk.cells(&run.input, budget)?));
                }
                Ok(run.with_chart(|chart| Ok::<_, Stop>(print(run.grammar(), &run.input, &chart.cells(budget)?)))?)
            };
            figures.push((name, ending, Arc::new(move |budget| make(budget).map_err(|error| error.to_string()))));
        }
        let grammars: [(_, _, PrintGrammar); 5] = [
            ("Control graph as DOT", "-control.dot", |model| {
                Ok(export::control_dot(&model.grammar).unwrap_or_default())
            }),
            ("Grammar as LaTeX", "-grammar.tex", |model| Ok(export::grammar_latex(&model.grammar))),
            ("Grammar in the .gram notation", "-export.gram", |model| {
                Ok(format!("{}{}", model.grammar, print::examples(&model.examples)))
            }),
            ("Grammar for NLTK", "-export.cfg", |model| {
                export::grammar_nltk(&model.grammar).map_err(|why| why.to_string())
            }),
            ("Grammar for JFLAP", "-export.jff", |model| {
                export::grammar_jflap(&model.grammar).map_err(|why| why.to_string())
            }),
        ];
        for (name, ending, print) in grammars.into_iter().skip(usize::from(run.grammar().program().is_none())) {
            let model = run.model.clone();
            figures.push((name, ending, Arc::new(move |_| print(&model))));
        }
        figures
    }

    pub fn pick_export(&mut self) {
        let (mut figures, view) = (self.figures(), picture::svg(&screen::frame(self)));
        figures.push(("Screen as SVG", "-screen.svg", Arc::new(move |_| Ok(view.clone()))));
        let entries = move |_: &App, query: &str| {
            let entry = |figure: &Figure| {
                let chosen = figure.clone();
                Entry::new(figure.0, "", move |app| app.exporting.wanted = Some((app.workers.fresh_id(), chosen)))
            };
            figures.iter().filter(|figure| fits(query, figure.0)).map(entry).collect()
        };
        self.dialog = Some(Dialog::Picker(Picker::new("Export", "", self, entries)));
    }

    pub fn sync_export(&mut self) {
        let Some((id, (name, ending, make))) = self.exporting.wanted.clone() else { return };
        let Some(made) = self
            .exporting
            .job
            .want(&self.workers, "exporting", id, move |budget| make(budget))
            .filter(|_| self.dialog.is_none())
        else {
            return;
        };
        self.exporting.wanted = None;
        let text = match &*made {
            Ok(text) => text.clone(),
            Err(why) => return self.complain(why),
        };
        let (copy, suggestion) = (text.clone(), format!("{}{ending}", self.document.stem()));
        let preview = text
            .lines()
            .take(8)
            .map(|line| Line::dim(line.chars().take(70).collect::<String>().replace('\t', "  ")))
            .collect();
        let to_file = move |app: &mut App| {
            app.ask_for_file(name, "The file to write.", &suggestion, move |app, path| app.write_other(&path, &text))
        };
        let to_clipboard = move |app: &mut App| {
            app.effects.push(Effect::Copy(copy));
            app.tell("Sent to the clipboard, if the terminal allows that.");
        };
        self.dialog = Some(Dialog::question(
            name,
            preview,
            vec![Choice::new('f', "To a file", to_file), Choice::new('c', "To the clipboard", to_clipboard)],
        ));
    }
}
