//! Paints the Matrix pane.

use super::grid::Marks;
use super::state::MatrixPane;
use super::window::Window;
use crate::grammar::Kind;
use crate::present::rich::{Line, Tone, number};
use crate::present::{advice, show};
use crate::tui::paint::Canvas;
use crate::tui::paint::area::{below, beyond, height, left, padded, top, width};
use crate::tui::panes::normal_form;
use crate::tui::workspace::Context;
use ratatui::layout::Rect;

/// A zoomed pane of this width has the normal form beside the matrix, in so many columns.
const BESIDE_FROM_WIDTH: usize = 71;
const NORMAL_FORM_WIDTH: usize = 36;

impl MatrixPane {
    /// The context of the matrix itself, which the normal form may leave less room.
    fn own<'a>(&self, context: &Context<'a>) -> Context<'a> {
        let has_form = context.is_zoomed
            && width(context.area) >= BESIDE_FROM_WIDTH
            && self.normal_form().is_some();
        Context {
            area: beyond(context.area, if has_form { NORMAL_FORM_WIDTH } else { 0 }),
            ..*context
        }
    }

    /// What the narration of a replay leaves.
    fn grid_area(&self, inside: Rect) -> Rect {
        let narration = if self.replay.is_some() {
            (height(inside) / 3).clamp(2, 5)
        } else {
            0
        };
        top(inside, height(inside).saturating_sub(narration))
    }

    pub(super) fn fit_cells(&mut self, context: &Context) {
        let inside = self.own(context).inside();
        if let Some(triangle) = &mut self.triangle {
            return triangle.fit(inside);
        }
        if let Some(Ok(window)) = self.window.latest().cloned().as_deref() {
            let cursor = self.cursor(context, window.run.input.len());
            let area = self.grid_area(self.own(context).inside());
            self.grid.fit(window, cursor, !self.is_cyk, area);
        }
    }

    pub(super) fn draw_cells(&self, whole: &Context, canvas: &mut Canvas) {
        let context = self.own(whole);
        if let Some(form) = self.normal_form() {
            normal_form::draw(
                &form,
                whole,
                canvas,
                left(whole.area, width(whole.area) - width(context.area)),
            );
        }
        if let Some(triangle) = self.triangle.as_ref().filter(|_| self.problem.is_none()) {
            let inside = context.frame(
                canvas,
                "Matrix",
                "CYK, by length and start",
                triangle.is_current(),
            );
            return triangle.draw(canvas, inside);
        }
        let mut detail = match context.analysis.kind() {
            _ if self.is_cyk => "CYK",
            Kind::Contexts => "all spans",
            _ => "GHR",
        }
        .to_owned();
        if let Some(steps) = self.steps() {
            let count = self.scenes().len();
            detail += &format!(
                " · replay {} of {}",
                number(&steps.min(count)),
                number(&count)
            );
        }
        let inside = context.frame(
            canvas,
            "Matrix",
            &detail,
            self.window.current().is_some() || self.problem.is_some(),
        );
        let window = match (
            &self.problem,
            self.window.latest().map(|window| window.as_ref()),
        ) {
            (Some(problem), _) => return canvas.placeholder(inside, problem),
            (None, Some(Err(&stop))) => {
                return canvas.placeholder(inside, format!("No matrix: {}", advice::stop(stop)));
            }
            (None, None) => return canvas.placeholder(inside, context.waiting()),
            (None, Some(Ok(window))) => window,
        };
        let area = self.grid_area(inside);
        self.grid
            .draw(window, &self.marks(&context, window), canvas, area);
        if self.replay.is_some() {
            return self.narrate(canvas, below(inside, height(area)));
        }
        canvas.corner_note(inside, &self.grid.more(window.run.input.len()));
        canvas.footnote(inside, &self.note(window));
    }

    fn marks(&self, context: &Context, window: &Window) -> Marks {
        let sources = match self.scene() {
            Some(scene) => scene
                .read
                .iter()
                .copied()
                .filter(|place| window.entries.contains_key(place))
                .collect(),
            None if self.replay.is_some() => Vec::new(),
            None if self.is_cyk => window.sources.clone(),
            None => context
                .explained()
                .map(|explained| explained.sources.clone())
                .unwrap_or_default(),
        };
        Marks {
            cursor: (self.steps() != Some(0)).then(|| self.cursor(context, window.run.input.len())),
            sources,
            is_chosen: context.selection.source.is_some()
                || context.shown_cause().is_some()
                || self.replay.is_some()
                || context.is_focused,
            is_focused: context.is_focused,
        }
    }

    /// What the bullets mean, or else the selected cell in full.
    fn note(&self, window: &Window) -> Line {
        let bullet = Line::of("• ", Tone::Good).with("marks where ", Tone::Dim);
        match window.request.rules[..] {
            [] => self.grid.cut_cell(window).unwrap_or_default(),
            _ if self.is_cyk => Line::default(),
            [only] => bullet
                .then(show::rule(window.run.grammar(), only))
                .with(" holds", Tone::Dim),
            _ => bullet.with("a rule of this line holds", Tone::Dim),
        }
    }

    fn narrate(&self, canvas: &mut Canvas, area: Rect) {
        let Some(scene) = self.scene() else {
            canvas.paragraph(
                area,
                &Line::dim("The matrix is empty. → takes a step, ↓ a column, and p plays."),
            );
            return;
        };
        let body = padded(area);
        let used = canvas.paragraph(body, &scene.title);
        canvas.clipped_lines(
            below(body, used),
            canvas.ruler.wrap_between(&scene.result, width(body)),
        );
    }

    pub(super) fn fit_list(&mut self, context: &Context) {
        if let Some(Ok(set)) = self.list.latest().map(|set| &**set) {
            set.fit(
                &mut self.list_scroll,
                context.selection.substring(set.column).from,
                context.inside(),
            );
        }
    }

    pub(super) fn draw_list(&self, context: &Context, canvas: &mut Canvas) {
        let latest = self.list.latest().map(|set| set.as_ref());
        let detail = latest
            .and_then(Result::ok)
            .map(|set| format!("column {}, by origin", set.column));
        let inside = context.frame(
            canvas,
            "Matrix",
            &detail.unwrap_or_default(),
            self.list.current().is_some(),
        );
        match latest {
            Some(Ok(set)) => set.draw(
                canvas,
                inside,
                self.list_scroll,
                context.selection.substring(set.column).from,
                context.is_focused,
            ),
            Some(Err(&stop)) => {
                canvas.placeholder(inside, format!("No matrix: {}", advice::stop(stop)))
            }
            None => canvas.placeholder(inside, context.waiting()),
        }
    }

    pub(super) fn draw_overview(&self, context: &Context, canvas: &mut Canvas) {
        let latest = self.picture.latest().map(|picture| picture.as_ref());
        let detail = latest
            .and_then(Result::ok)
            .map_or("overview".to_owned(), |picture| {
                format!("where {} holds", picture.name)
            });
        let inside = context.frame(canvas, "Matrix", &detail, self.picture.current().is_some());
        match latest {
            Some(Ok(picture)) => picture.draw(
                canvas,
                inside,
                context.selection.substring(picture.length()),
            ),
            Some(Err(&stop)) => {
                canvas.placeholder(inside, format!("No overview: {}", advice::stop(stop)))
            }
            None => canvas.placeholder(inside, context.waiting()),
        }
    }
}
