//! Once the user has been to Tables: the rules that are in conflict, and the classes that the
//! grammar is in, kept up to date while it is edited.

use crate::budget::{Budget, Steps};
use crate::grammar::{Grammar, RuleId};
use crate::notation::Span;
use crate::present::rich::{Line, Tone, counted};
use crate::tables::{Method, Standing, Table, classify};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::Context;

/// The other classes are only a hint here, and so get few steps.
const CLASSES_STEPS: Steps = Steps::millions(6);

struct TableSummary {
    line: Line,
    rules: Vec<usize>,
}

fn verdict(grammar: &Grammar, method: Method, budget: &Budget) -> Option<TableSummary> {
    let table = Table::new(grammar, method, budget).ok()?;
    let conflicts = table.conflicts();
    let mut rules: Vec<usize> = conflicts.iter().flat_map(|it| it.rules.clone()).collect();
    rules.sort_unstable();
    rules.dedup();
    let mut line = Line::mark(conflicts.is_empty()).say(method.to_string());
    if !conflicts.is_empty() {
        line.push(
            format!(": {}", counted(conflicts.len(), "conflict")),
            Tone::Plain,
        );
    }
    // Of the LL and of the LR classes, the narrowest says the most.
    let classes = classify(grammar, &budget.for_steps(CLASSES_STEPS)).ok()?;
    for is_ll in [true, false] {
        let mut family = classes
            .iter()
            .filter(|it| matches!(it.method, Method::Ll(_)) == is_ll);
        let narrowest = family.find(|it| matches!(it.standing, Standing::Yes(_)));
        if let Some(class) = narrowest.filter(|it| it.method != method) {
            line.push(format!(" · is {}", class.method), Tone::Dim);
        }
    }
    Some(TableSummary { line, rules })
}

#[derive(Default)]
pub struct Conflicts(Slot<(Id, Method), Option<TableSummary>>);

impl Conflicts {
    pub fn sync(&mut self, context: &Context) {
        if let Some((method, (id, model))) =
            context.board.method.zip(context.analysis.named_model())
        {
            let job = move |budget: &Budget| verdict(&model.grammar, method, budget);
            self.0
                .want(context.workers, "building the table", (id, method), job);
        }
    }

    fn current(&self) -> Option<&TableSummary> {
        self.0.current()?.as_ref()
    }

    pub fn line(&self) -> Option<&Line> {
        Some(&self.current()?.line)
    }

    /// Those that start within some bytes.
    pub fn spans(&self, context: &Context, visible: &Span) -> Vec<Span> {
        let Some((verdict, model)) = self.current().zip(context.analysis.fresh_model()) else {
            return Vec::new();
        };
        let sites = verdict
            .rules
            .iter()
            .filter_map(|&rule| model.reading.source.site_of(RuleId::new(rule)));
        let spans = sites
            .filter(|site| site.file == context.file_of(context.shown))
            .map(|site| site.span);
        spans
            .filter(|span| span.start <= visible.end && visible.start <= span.end)
            .collect()
    }
}
