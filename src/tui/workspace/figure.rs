//! What a pane offers for export.

use crate::budget::Budget;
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
