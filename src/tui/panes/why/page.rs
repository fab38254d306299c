//! An answer laid out for the room that there is.

use super::answer::Answer;
use crate::present::diagnosis;
use crate::present::explanation::Row;
use crate::present::rich::{Line, Tone};
use crate::tui::paint::area::{below, height, row, top, width};
use crate::tui::paint::{Canvas, Ruler, Scroll, Target};
use crate::tui::workspace::Offer;
use ratatui::layout::Rect;

/// The rows that the headline and the remark may take each.
const PARAGRAPH_ROWS: usize = 3;
/// Only the rows near the cursor are laid out. They change by so many at a time, so that columns
/// keep still.
const ROWS_PER_BATCH: usize = 32;

/// One line of the list, and the place of the cursor that it belongs to.
struct ListLine {
    place: Option<usize>,
    line: Line,
}

#[derive(Default)]
pub struct Page {
    /// What stands above the list, a paragraph at a time.
    opening: Vec<Vec<Line>>,
    list: Vec<ListLine>,
    cursor: usize,
    pub scroll: Scroll,
}

struct Lister {
    list: Vec<ListLine>,
    width: usize,
    ruler: Ruler,
}

impl Lister {
    fn add(&mut self, place: Option<usize>, lines: impl IntoIterator<Item = Line>) {
        self.list
            .extend(lines.into_iter().map(|line| ListLine { place, line }));
    }

    /// The detail stands beside the line in `column`, or else under it.
    fn add_with_detail(&mut self, place: usize, line: &Line, detail: &Line, column: usize) {
        let aligned = line.clone().padded(column).then(detail.clone());
        if self.ruler.width(&aligned) <= self.width {
            return self.add(Some(place), [aligned]);
        }
        self.add(Some(place), self.ruler.wrap(line, self.width, 6));
        if detail.width() > 0 {
            self.add(
                Some(place),
                self.ruler
                    .wrap(&Line::plain("    ").then(detail.clone()), self.width, 4),
            );
        }
    }

    /// The steps above the cause get a line each, however long they are.
    fn add_path(&mut self, answer: &Answer) {
        let column = answer
            .path
            .iter()
            .map(|row| row.line.width())
            .max()
            .unwrap_or(0)
            .min(self.width / 2)
            + 2;
        for (place, row) in answer.path.iter().enumerate() {
            if place + 1 == answer.first_extra() {
                self.add_with_detail(
                    place,
                    &Line::mark(false).then(row.line.clone()).say("  "),
                    &row.detail,
                    column + 2,
                );
            } else {
                self.add(
                    Some(place),
                    [Line::plain("  ")
                        .then(row.line.clone().say("  ").padded(column))
                        .then(row.detail.clone())],
                );
            }
        }
    }

    fn add_rows(&mut self, rows: &[Row], first_place: usize) {
        let conjuncts = rows.iter().filter(|row| row.conjunct.is_some());
        let column = conjuncts.map(|row| row.line.width()).max().unwrap_or(0) + 2;
        for (place, row) in (first_place..).zip(rows) {
            self.add_with_detail(
                place,
                &row.line,
                &row.detail,
                if row.conjunct.is_some() { column } else { 0 },
            );
        }
    }

    fn add_rest(&mut self, answer: &Answer, repairs: &[Offer]) {
        if let Some(note) = &answer.note {
            self.add(None, (!answer.is_cause).then(Line::default));
            self.add(None, self.ruler.wrap(note, self.width, 2));
        }
        for (place, item) in (answer.first_extra()..).zip(&answer.items) {
            self.add(Some(place), [Line::plain("  ").then(item.clone())]);
        }
        for (place, repair) in (answer.first_extra()..).zip(repairs) {
            let lead = Line::of(
                if place == answer.first_extra() {
                    "repair: "
                } else {
                    "    or: "
                },
                Tone::Dim,
            );
            self.add(
                Some(place),
                [lead
                    .then(repair.edit_in_words.clone())
                    .say("  ")
                    .then(repair.outcome.clone())],
            );
        }
    }
}

impl Page {
    pub fn fit(
        &mut self,
        answer: &Answer,
        repairs: &[Offer],
        cursor: usize,
        body: Rect,
        ruler: Ruler,
    ) {
        let crumbs =
            (answer.crumbs.len() > 1).then(|| diagnosis::breadcrumb(&answer.crumbs, width(body)));
        let paragraphs = crumbs
            .iter()
            .chain([&answer.headline])
            .chain(&answer.remark);
        self.opening = paragraphs
            .map(|line| ruler.wrap(line, width(body), 2))
            .collect();
        self.cursor = cursor
            .min((answer.first_extra() + answer.items.len() + repairs.len()).saturating_sub(1));

        let room = height(self.list_area(body));
        let first = self
            .cursor
            .saturating_sub(answer.path.len() + room)
            .min(answer.rows.len())
            / ROWS_PER_BATCH
            * ROWS_PER_BATCH;
        let near = &answer.rows[first..answer.rows.len().min(first + 2 * room + ROWS_PER_BATCH)];
        let mut lister = Lister {
            list: Vec::new(),
            width: width(body),
            ruler,
        };
        lister.add_path(answer);
        lister.add_rows(near, answer.path.len() + first);
        lister.add_rest(answer, repairs);
        self.list = lister.list;

        // The first repair comes into view if it can, then the whole of the row, and at least its
        // first line.
        let lines_of = |place: usize| {
            self.list
                .iter()
                .enumerate()
                .filter(move |(_, line)| line.place == Some(place))
                .map(|(at, _)| at)
        };
        let repair = if answer.is_cause && self.cursor == answer.telling {
            lines_of(answer.first_extra()).next()
        } else {
            None
        };
        let wanted = [
            repair,
            lines_of(self.cursor).next_back(),
            lines_of(self.cursor).next(),
        ];
        for line in wanted.into_iter().flatten() {
            self.scroll.show(line, room, self.list.len());
        }
    }

    fn list_area(&self, body: Rect) -> Rect {
        below(
            body,
            self.opening
                .iter()
                .map(|paragraph| paragraph.len().min(PARAGRAPH_ROWS))
                .sum(),
        )
    }

    pub fn draw(&self, canvas: &mut Canvas, body: Rect, is_focused: bool) {
        let mut area = body;
        for paragraph in &self.opening {
            area = below(
                area,
                canvas.clipped_lines(top(area, PARAGRAPH_ROWS), paragraph.clone()),
            );
        }
        for (y, ListLine { place, line }) in self.list
            [self.scroll.visible(height(area), self.list.len())]
        .iter()
        .enumerate()
        {
            canvas.line(row(area, y), line);
            if let Some(place) = place {
                canvas.target(row(area, y), Target::Row(*place));
            }
            if is_focused && *place == Some(self.cursor) {
                canvas.select(row(area, y));
            }
        }
    }
}
