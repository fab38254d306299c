//! The state of the Matrix pane, and the jobs that it needs.

use super::filling::{Jobs, NoCells};
use super::grid::Grid;
use super::item_set::{GRID_TOKENS, ItemSet, is_sparse};
use super::overview::{Overview, picture_area};
use super::replay::Scene;
use super::window::{Request, Window};
use crate::budget::Stop;
use crate::grammar::Nonterminal;
use crate::tui::paint::area::{height, width};
use crate::tui::paint::{Revision, Scroll, Stepper};
use crate::tui::runtime::worker::{Done, Id, Slot};
use crate::tui::workspace::{Context, NormalForm, Outbox, PaneId, Run, Substring};
use num_traits::ToPrimitive;
use ratatui::layout::Size;

/// No cell is narrower than this.
const LEAST_CELL_WIDTH: usize = 3;

#[derive(Default)]
pub struct MatrixPane {
    pub(super) is_cyk: bool,
    /// It is there while CYK is shown as a triangle, and not as a grid.
    pub(super) triangle: Option<super::triangle::Triangle>,
    pub(super) is_overview: bool,
    pub(super) is_dotted: bool,
    /// Whether the user wants one column as a list. `None` leaves that to how sparse the chart is.
    pub(super) wants_list: Option<bool>,
    pub(super) is_list: bool,
    is_sparse: Slot<Id, bool>,
    pub(super) list: Slot<(Id, Substring), Result<ItemSet, Stop>>,
    pub(super) list_scroll: Scroll,
    pub(super) replay: Option<Stepper>,
    /// The step of the replay whose cell was last made the selection.
    followed: Option<usize>,
    input: Revision,
    pub(super) jobs: Jobs,
    pub(super) window: Slot<(Id, Request), Result<Window, Stop>>,
    pub(super) picture: Slot<(Id, Nonterminal, Size), Result<Overview, Stop>>,
    /// Why the chosen matrix cannot be shown.
    pub(super) problem: Option<String>,
    pub(super) grid: Grid,
    pub(super) normal_scroll: Scroll,
}

impl MatrixPane {
    pub(super) fn scenes(&self) -> &[Scene] {
        self.jobs.scenes().unwrap_or_default()
    }

    /// In a replay, the number of steps that have happened.
    pub(super) fn steps(&self) -> Option<usize> {
        Some(
            self.replay
                .as_ref()?
                .position()
                .to_usize()
                .unwrap_or(usize::MAX),
        )
    }

    /// The step of the replay that happened last.
    pub(super) fn scene(&self) -> Option<&Scene> {
        self.scenes().get(self.steps()?.checked_sub(1)?)
    }

    /// The cell that the view keeps in sight.
    pub(super) fn cursor(&self, context: &Context, length: usize) -> Substring {
        if self.replay.is_some() {
            self.scene().map(Scene::place).unwrap_or_default()
        } else {
            context.selection.substring(length)
        }
    }

    pub(super) fn normal_form(&self) -> Option<NormalForm> {
        Some(NormalForm {
            lines: self.jobs.normal_lines()?,
            top: self.normal_scroll.top,
        })
    }

    pub(super) fn want_results(&mut self, context: &Context, out: &mut Outbox) {
        if self.input != context.input.revision() {
            self.input = context.input.revision();
            self.replay.iter_mut().for_each(Stepper::pause);
        }
        let Some(run) = context.run().cloned() else {
            return;
        };
        if context.postponed(SUBJECT).is_some() {
            return;
        }
        // The view would start at the corner, and then jump to the cause.
        if context.analysis.is_diagnosing() && context.selection.source.is_none() {
            return;
        }
        let Some(is_list) = self.wants_list(context, &run) else {
            return;
        };
        self.is_list = is_list;
        if self.is_overview {
            self.want_picture(context, run)
        } else if is_list {
            self.want_list(context, run)
        } else {
            self.want_window(context, run, out)
        }
        if let Some(lines) = self.jobs.normal_lines() {
            self.normal_scroll.clamp(1, lines.len());
        }
    }

    /// `None` while that is not known yet.
    fn wants_list(&mut self, context: &Context, run: &Done<Run>) -> Option<bool> {
        if self.is_cyk || self.is_overview || self.replay.is_some() {
            return Some(false);
        }
        if self.wants_list.is_some() || run.input.len() <= GRID_TOKENS {
            return Some(self.wants_list == Some(true));
        }
        let run = run.clone();
        let key = run.id;
        let measure = move |budget: &_| {
            run.with_chart(budget, |chart| Ok(is_sparse(chart)))
                .unwrap_or(false)
        };
        self.is_sparse
            .want(context.workers, "reading the matrix", key, measure)
            .as_deref()
            .copied()
    }

    fn want_list(&mut self, context: &Context, run: Done<Run>) {
        if context.is_shown() {
            let cursor = context.selection.substring(run.input.len());
            let key = (run.id, cursor);
            self.list
                .want(context.workers, "reading the matrix", key, move |budget| {
                    run.with_chart(budget, |chart| ItemSet::new(&run, chart, cursor, budget))
                });
        }
    }

    fn want_picture(&mut self, context: &Context, run: Done<Run>) {
        let Some(question) = context.question() else {
            return;
        };
        if context.is_shown() {
            let size = picture_area(context.inside(), run.input.len()).as_size();
            let key = (run.id, question.nonterminal, size);
            let paint = move |budget: &_| {
                run.with_chart(budget, |chart| {
                    Overview::new(chart, question.nonterminal, size, budget)
                })
            };
            self.picture
                .want(context.workers, "drawing the overview", key, paint);
        }
    }

    fn want_window(&mut self, context: &Context, run: Done<Run>, out: &mut Outbox) {
        self.problem = None;
        let filling = match self
            .jobs
            .want(context, &run, self.is_cyk, self.replay.is_some())
        {
            Ok(filling) => filling,
            Err(NoCells::Working) => return,
            Err(NoCells::Problem(why)) => return self.problem = Some(why),
        };
        if let Some(triangle) = &mut self.triangle {
            return triangle.want(context, run, filling);
        }
        let scene_count = self.scenes().len();
        if let Some(replay) = &mut self.replay {
            replay.clamp(scene_count.into());
        }
        if !context.is_shown() {
            return;
        }
        if self.followed != self.steps() {
            self.followed = self.steps();
            if let Some(scene) = self.scene() {
                out.select(PaneId::MATRIX, scene.place());
            }
        }
        let request = self.request(context, run.input.len());
        let key = (filling.id, request.clone());
        self.window
            .want(context.workers, "reading the matrix", key, move |budget| {
                Window::new(run, &filling.cells, request, budget)
            });
    }

    /// Asks for as much around the cursor as any position of the view could show.
    fn request(&self, context: &Context, length: usize) -> Request {
        let cursor = self.cursor(context, length);
        let around = |centre: usize, reach: usize| {
            centre.saturating_sub(reach)..(centre + reach).min(length) + 1
        };
        Request {
            rows: around(cursor.from, height(context.inside())),
            columns: around(cursor.to, width(context.inside()) / LEAST_CELL_WIDTH),
            cursor,
            dotted: self.is_dotted && !self.is_cyk,
            rules: context.rules_at_cursor(),
            steps: self.steps().unwrap_or(0),
        }
    }
}

/// What this pane puts off for a long document.
pub(super) const SUBJECT: &str = "the matrix";
