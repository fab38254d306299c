//! What a pane offers for export.

use crate::budget::Budget;
use crate::export;
use crate::grammar::Grammar;
use crate::notation::write::lexis;
use std::sync::Arc;

type Make = dyn Fn(&Budget) -> Result<String, String> + Send + Sync;

/// What a figure shows. The list of exports is in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Tree,
    Derivation,
    /// A matrix, a graph or a table.
    Machinery,
    Grammar,
    Screen,
}

#[derive(Clone)]
pub struct Figure {
    pub subject: Subject,
    pub name: &'static str,
    /// The end of the file name that is suggested for it.
    pub ending: &'static str,
    /// It runs on a worker, and only if the figure is chosen.
    pub make: Arc<Make>,
}

impl Figure {
    /// A grammar in each notation. `examples` are the lines to follow it in `.gram`.
    pub fn of_grammar(grammar: &Grammar, examples: String) -> Vec<Self> {
        type Write = fn(&Grammar, &str) -> Result<String, export::Inexpressible>;
        let figure = |name, ending, write: Write| {
            let grammar = grammar.clone();
            let examples = examples.clone();
            Figure::new(Subject::Grammar, name, ending, move |_| {
                write(&grammar, &examples).map_err(|why| why.to_string())
            })
        };
        vec![
            figure("Grammar as LaTeX", "-grammar.tex", |grammar, _| {
                Ok(export::grammar_latex(grammar))
            }),
            figure(
                "Grammar in the .gram notation",
                "-export.gram",
                |grammar, examples| {
                    lexis::check_printable(grammar).map(|()| format!("{grammar}{examples}"))
                },
            ),
            figure("Grammar for NLTK", "-export.cfg", |grammar, _| {
                export::grammar_nltk(grammar)
            }),
            figure("Grammar for JFLAP", "-export.jff", |grammar, _| {
                export::grammar_jflap(grammar)
            }),
        ]
    }

    pub fn new(
        subject: Subject,
        name: &'static str,
        ending: &'static str,
        make: impl Fn(&Budget) -> Result<String, String> + Send + Sync + 'static,
    ) -> Self {
        Figure {
            subject,
            name,
            ending,
            make: Arc::new(make),
        }
    }
}
