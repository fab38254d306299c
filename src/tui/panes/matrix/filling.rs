//! Where the cells come from: the run's own chart, a CYK table, or a replay of either. Each is a
//! job.

use super::replay::{self, Scene};
use crate::budget::Budget;
use crate::grammar::Grammar;
use crate::present::rich::Line;
use crate::present::{advice, show};
use crate::recognize::{Cyk, CykTable};
use crate::tui::runtime::worker::{Done, Id, Slot};
use crate::tui::workspace::{Context, Run};
use std::sync::Arc;

/// The result of a job, or what to tell the user instead.
type JobResult<T> = Result<Arc<T>, String>;

struct Normal {
    cyk: Cyk,
    /// The rules of the normal form, if they are not those of the text.
    lines: Option<Arc<[Line]>>,
}

pub struct Table {
    pub cyk: Cyk,
    pub table: CykTable,
}

pub struct Script {
    /// The grammar that the cells are over.
    pub grammar: Grammar,
    pub scenes: Vec<Scene>,
}

#[derive(Clone)]
pub enum Cells {
    Chart,
    Table(Arc<Table>),
    Script(Arc<Script>),
}

pub struct Filling {
    pub id: Id,
    pub cells: Cells,
}

/// Why there are no cells.
pub enum NoCells {
    Working,
    Problem(String),
}

#[derive(Default)]
pub struct Jobs {
    normal: Slot<Id, JobResult<Normal>>,
    table: Slot<(Id, Id), JobResult<Table>>,
    script: Slot<Id, JobResult<Script>>,
}

fn ready<T>(done: Option<Done<JobResult<T>>>) -> Result<(Id, Arc<T>), NoCells> {
    let done = done.ok_or(NoCells::Working)?;
    Ok((done.id, (*done).clone().map_err(NoCells::Problem)?))
}

fn normalize(grammar: &Grammar, budget: &Budget) -> JobResult<Normal> {
    let cyk = Cyk::new(grammar, budget).map_err(|error| {
        format!(
            "CYK needs the binary normal form, but {}",
            advice::transform_error(&error)
        )
    })?;
    let lines = (!grammar.is_binary()).then(|| show::grammar(cyk.grammar()).into());
    Ok(Arc::new(Normal { cyk, lines }))
}

fn record(run: &Run, cells: &Cells, budget: &Budget) -> JobResult<Script> {
    if let Err(refusal) = run.grammar().require(crate::grammar::Capability::Replay) {
        return Err(format!("No replay: {}.", refusal.reason()));
    }
    if run.input.len() > replay::MAX_TOKENS {
        return Err(format!(
            "Replay is for inputs of up to {} tokens.",
            replay::MAX_TOKENS
        ));
    }
    let (grammar, scenes) = match cells {
        Cells::Table(made) => (
            made.cyk.grammar(),
            replay::cyk(&made.cyk, &made.table, &run.input, budget),
        ),
        Cells::Chart | Cells::Script(_) => (
            run.grammar(),
            replay::ghr(run.grammar(), &run.input, budget),
        ),
    };
    Ok(Arc::new(Script {
        grammar: grammar.clone(),
        scenes: scenes.map_err(advice::stop)?,
    }))
}

impl Jobs {
    pub fn want(
        &mut self,
        context: &Context,
        run: &Done<Run>,
        is_cyk: bool,
        is_replay: bool,
    ) -> Result<Filling, NoCells> {
        let whole = if is_cyk {
            self.want_table(context, run.clone())?
        } else {
            Filling {
                id: run.id,
                cells: Cells::Chart,
            }
        };
        if !is_replay {
            return Ok(whole);
        }
        let run = run.clone();
        let (id, script) = ready(self.script.want(
            context.workers,
            "recording",
            whole.id,
            move |budget| record(&run, &whole.cells, budget),
        ))?;
        Ok(Filling {
            id,
            cells: Cells::Script(script),
        })
    }

    fn want_table(&mut self, context: &Context, run: Done<Run>) -> Result<Filling, NoCells> {
        let (model_id, model) = context.analysis.named_model().ok_or(NoCells::Working)?;
        let (normal_id, normal) = ready(self.normal.want(
            context.workers,
            "converting",
            model_id,
            move |budget| normalize(&model.grammar, budget),
        ))?;
        let key = (run.id, normal_id);
        let fill = move |budget: &Budget| {
            let table = normal
                .cyk
                .table(run.input.tokens(), budget)
                .map_err(advice::stop)?;
            Ok(Arc::new(Table {
                cyk: normal.cyk.clone(),
                table,
            }))
        };
        let (id, table) = ready(self.table.want(context.workers, "running CYK", key, fill))?;
        Ok(Filling {
            id,
            cells: Cells::Table(table),
        })
    }

    /// The rules of the normal form, while the CYK matrix uses one that differs from the text.
    pub fn normal_lines(&self) -> Option<Arc<[Line]>> {
        self.normal.current()?.as_ref().ok()?.lines.clone()
    }

    /// The steps of the replay, once they are recorded.
    pub fn scenes(&self) -> Option<&[Scene]> {
        Some(
            self.script
                .current()?
                .as_ref()
                .map_or(&[], |script| &script.scenes),
        )
    }
}
