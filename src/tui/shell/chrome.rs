//! Paints a frame: the panes, and the header and the footer around them.

use super::app::App;
use crate::notation::Dialect;
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Part, Scope};
use crate::tui::paint::area::{below, beyond, left, part, top, width};
use crate::tui::paint::{Canvas, Painted, Target};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

/// A narrower header leaves the program's name out.
const NAMED_FROM_WIDTH: u16 = 60;
/// Room for the name of a notation.
const LEAST_SUMMARY: usize = 4;
const MAX_STATUS_ROWS: usize = 4;
/// The columns between two hints of the footer, and between two tabs of the header.
const HINT_GAP: usize = 2;
const TAB_GAP: usize = 3;

/// On a narrower screen, the last tab gives way to the kind of the grammar.
const ALL_TABS_FROM: usize = 100;
const TABS: [(Action, &str); 3] = [
    (Action::Transform, "transform"),
    (Action::Language, "language"),
    (Action::Tables, "tables"),
];

/// A place in the footer.
struct Hint {
    keys: String,
    word: &'static str,
    action: Action,
}

impl Hint {
    fn line(&self) -> Line {
        Line::of(&self.keys, Tone::Strong).with(format!(" {}", self.word), Tone::Dim)
    }
}

impl App {
    /// Paints the state as the last [`sync`](Self::sync) left it.
    pub fn draw(&self, buffer: &mut Buffer) -> Painted {
        let arrangement = &self.stage.arrangement;
        let mut canvas = Canvas::new(buffer, &self.theme, self.ruler());
        self.draw_header(&mut canvas, arrangement.header);
        for placed in &arrangement.panes {
            if let Some(component) = self.stage.get(placed.id) {
                component.draw(&self.stage.context(&self.workspace, placed.id), &mut canvas);
            }
        }
        self.draw_footer(&mut canvas, arrangement.footer);
        if let Some(dialog) = &self.dialog {
            canvas.set_cursor(None);
            dialog.draw(&mut canvas, arrangement.body);
        }
        canvas.finish()
    }

    /// A frame that goes to no terminal.
    pub fn frame(&self) -> Buffer {
        let mut buffer = Buffer::empty(self.screen);
        self.draw(&mut buffer);
        buffer
    }

    fn key_of(&self, action: Action) -> String {
        self.workspace.hint(Scope::EVERYWHERE, action)
    }

    fn draw_header(&self, canvas: &mut Canvas, area: Rect) {
        let program = if area.width >= NAMED_FROM_WIDTH {
            " gramscope  "
        } else {
            " "
        };
        let mut title = Line::of(program, Tone::Nonterminal)
            .with(self.workspace.document.name(), Tone::Strong)
            .say("  ")
            .then(self.workspace.document.state(self.polling));
        if let Some(start) = &self.workspace.options.start {
            title.push(format!("  from {start}"), Tone::Label);
        }
        if !self.workspace.config.problems.is_empty() {
            title.push(
                format!("  config error: {}", self.key_of(Action::Help)),
                Tone::Bad,
            );
        }
        title = title.then(self.comparison());
        let used = width(canvas.line(area, &title));
        let rest = part(area, used + 2, 0, width(area).saturating_sub(used + 3), 1);
        let summary = match self.workspace.workers.progress() {
            Some(progress) => Line::of(progress, Tone::Doubt).with(
                format!(" · {} cancels", self.key_of(Action::Cancel)),
                Tone::Dim,
            ),
            // The keys of the views matter more than the last parts of the summary.
            None => self.summary(
                width(rest)
                    .checked_sub(self.tabs_width())
                    .filter(|&room| room >= LEAST_SUMMARY)
                    .unwrap_or(width(rest)),
            ),
        };
        let summary_width = width(canvas.right(rest, &summary));
        self.draw_tabs(canvas, left(rest, width(rest) - summary_width));
    }

    /// How the language compares, if the user has asked for that.
    fn comparison(&self) -> Line {
        let analysis = &self.workspace.analysis;
        let gap = Line::plain("  ");
        match analysis.compared() {
            Some(found) if found.word.is_some() => gap.then(found.in_short.clone()).with(
                format!(" · {} loads it", self.key_of(Action::Difference)),
                Tone::Dim,
            ),
            Some(found) => gap.then(found.in_short.clone()),
            None if analysis.against.is_some() && !analysis.has_errors() => {
                gap.with("comparing…", Tone::Dim)
            }
            None => Line::default(),
        }
    }

    /// The notation, the encoding, the kind and the size, as far as they fit.
    fn summary(&self, room: usize) -> Line {
        let document = &self.workspace.document;
        let analysis = &self.workspace.analysis;
        let dialect = if document.converted {
            Some(Dialect::Jflap)
        } else {
            analysis.text.latest().map(|text| text.reading.dialect)
        };
        let mut parts: Vec<&str> = dialect.map(Dialect::name).into_iter().collect();
        if document.storage.encoding() != "UTF-8" {
            parts.push(document.storage.encoding());
        }
        parts.extend(
            analysis
                .model()
                .iter()
                .flat_map(|model| &model.summary)
                .map(String::as_str),
        );
        while parts.len() > 1 && Line::plain(parts.join(" · ")).width() > room {
            // The kind says more than our own notation's name.
            if parts.len() == 2 && parts[0] == Dialect::Gram.name() && parts[1].len() <= room {
                parts.remove(0);
            } else {
                parts.pop();
            }
        }
        Line::dim(parts.join(" · "))
    }

    fn tabs(&self) -> Vec<(Action, Line)> {
        let count = if width(self.screen) >= ALL_TABS_FROM {
            TABS.len()
        } else {
            TABS.len() - 1
        };
        let tab = |&(action, name): &(Action, &str)| {
            let key = Line::of(self.key_of(action), Tone::Nonterminal);
            (action, key.with(format!(" {name}"), Tone::Dim))
        };
        TABS[..count].iter().map(tab).collect()
    }

    fn tabs_width(&self) -> usize {
        self.tabs()
            .iter()
            .map(|(_, line)| line.width() + TAB_GAP)
            .sum::<usize>()
            + 2
    }

    /// The keys of the views, at the right of `area`: all of them or none.
    fn draw_tabs(&self, canvas: &mut Canvas, area: Rect) {
        let Some(mut x) = width(area).checked_sub(self.tabs_width()) else {
            return;
        };
        for (action, line) in self.tabs() {
            let place = canvas.line(beyond(area, x), &line);
            canvas.target(place, Target::Action(action));
            x += line.width() + TAB_GAP;
        }
    }

    fn draw_footer(&self, canvas: &mut Canvas, area: Rect) {
        if area.is_empty() {
            return;
        }
        if let Some(status) = &self.status {
            self.draw_status(canvas, area, status);
        } else if let Some(dialog) = &self.dialog {
            canvas.line(beyond(area, 1), &Line::dim(dialog.hint()));
        } else {
            self.draw_hints(canvas, area);
        }
    }

    /// A long message grows upwards over the panes, and goes with the next key.
    fn draw_status(&self, canvas: &mut Canvas, footer: Rect, status: &Line) {
        let lines = canvas
            .ruler
            .wrap(status, width(footer).saturating_sub(2), 0);
        let above = top(self.screen, footer.bottom().into());
        let place = below(
            above,
            usize::from(above.height).saturating_sub(lines.len().min(MAX_STATUS_ROWS)),
        );
        canvas.clear(place);
        canvas.lines(beyond(place, 1), &lines);
    }

    fn hints(&self) -> Vec<Hint> {
        let scopes = self.stage.scopes();
        let mut hints: Vec<Hint> = Vec::new();
        for binding in self.workspace.config.keymap.within(&scopes) {
            if binding.word.is_empty()
                || binding.keys.is_empty()
                || !self.can(binding.scope, binding.action)
            {
                continue;
            }
            if let Some(last) = hints.last_mut()
                && last.word == binding.word
                && last.action != binding.action
            {
                last.keys += &format!("/{}", binding.shown(1));
            } else if hints.iter().all(|hint| hint.word != binding.word) {
                hints.push(Hint {
                    keys: binding.shown(1),
                    word: binding.word,
                    action: binding.action,
                });
            }
        }
        hints
    }

    fn draw_hints(&self, canvas: &mut Canvas, area: Rect) {
        let ruler = canvas.ruler;
        let mut hints = self.hints();
        // Help comes last and stays, whatever else has to go.
        hints.sort_by_key(|hint| hint.action == Action::Help);
        while hints.len() > 1
            && hints
                .iter()
                .map(|hint| ruler.width(&hint.line()) + HINT_GAP)
                .sum::<usize>()
                > width(area)
        {
            hints.remove(hints.len() - 2);
        }
        let mut x = 1;
        for hint in &hints {
            let place = canvas.line(beyond(area, x), &hint.line());
            canvas.mark(
                left(place, ruler.width(&Line::plain(&hint.keys))),
                Part::Focus,
            );
            canvas.target(place, Target::Action(hint.action));
            x += width(place) + HINT_GAP;
        }
    }
}
