//! The help: the keys that work here, then the marks, then the keys of the other panes.

use super::dialog::{self, Dialog, Reply};
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Config, Key, Keymap, Scope};
use crate::tui::paint::area::height;
use crate::tui::paint::{Canvas, Ruler, Scroll};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

/// The columns before the descriptions.
const KEYS_WIDTH: usize = 17;

const LEGEND: [(&str, &str); 7] = [
    (
        "Notation",
        "S -> a S b | ε     conjunction: A B & D C     negation: A B & ~D C",
    ),
    (
        "",
        "programmed: 1: S -> a S {1, 2} {3}     examples: %accept ab, %reject ba",
    ),
    (
        "Matrix",
        "Row i, column j is the substring between positions i and j. [ ] is the selection, ( ) \
         the cells that it came from, and • where the rule at the cursor holds. A dot is a cell \
         with only unfinished conjuncts.",
    ),
    (
        "Tree",
        "* marks a node with alternatives, ↑ one that is drawn in full further left, and … a \
         folded one. Leaves with the same subscript are one shared leaf. ✗ is where a rejected \
         input fails. In a programmed tree, [2]#5 is rule 2 at step 5.",
    ),
    (
        "Control",
        "Solid lines on the left are success edges, and dashed ones on the right are failure \
         edges. An edge runs from ○ to an arrowhead; ↻ is an edge to the rule itself.",
    ),
    (
        "Settings",
        "settings.ron, theme.ron and keys.ron in the gramscope folder of your configuration \
         directory",
    ),
    (
        "Mouse",
        "Click to focus and select, drag over the input to select a substring, and use the wheel \
         to scroll.",
    ),
];

enum Paragraph {
    Whole(Line),
    /// Keys or a title, with a description beside it.
    Entry(Line, &'static str),
}

pub struct Help {
    paragraphs: Vec<Paragraph>,
    lines: Vec<Line>,
    scroll: Scroll,
    /// The lines that a page key moves by.
    page: isize,
}

fn section(keymap: &Keymap, scope: Scope) -> Vec<Paragraph> {
    let mut paragraphs = vec![Paragraph::Whole(Line::of(scope.title, Tone::Strong))];
    for binding in keymap.within(&[scope]) {
        let keys = if binding.keys.is_empty() {
            Line::dim("  in the palette")
        } else {
            Line::of(format!("  {}", binding.shown(3)), Tone::Nonterminal)
        };
        paragraphs.push(Paragraph::Entry(keys, binding.description));
    }
    paragraphs.push(Paragraph::Whole(Line::default()));
    paragraphs
}

impl Help {
    /// `scopes` are those whose keys work now.
    pub fn new(config: &Config, scopes: &[Scope]) -> Self {
        let keymap = &config.keymap;
        let mut others: Vec<Scope> = keymap
            .bindings
            .iter()
            .map(|binding| binding.scope)
            .filter(|scope| !scopes.contains(scope))
            .collect();
        others.dedup();

        let mut paragraphs: Vec<Paragraph> = config
            .problems
            .iter()
            .map(|problem| Paragraph::Whole(Line::of(problem, Tone::Bad)))
            .collect();
        paragraphs.extend(scopes.iter().flat_map(|&scope| section(keymap, scope)));
        paragraphs.extend(
            LEGEND.map(|(title, text)| Paragraph::Entry(Line::of(title, Tone::Strong), text)),
        );
        paragraphs.push(Paragraph::Whole(Line::default()));
        paragraphs.extend(others.into_iter().flat_map(|scope| section(keymap, scope)));
        Help {
            paragraphs,
            lines: Vec::new(),
            scroll: Scroll::default(),
            page: 1,
        }
    }
}

impl Dialog for Help {
    fn title(&self) -> &'static str {
        "Help"
    }

    fn hint(&self) -> &'static str {
        "↑/↓ PgUp/PgDn Home/End scroll  Esc close"
    }

    fn press(&mut self, key: Key) -> Reply {
        let rows = match key.code {
            KeyCode::Enter | KeyCode::F(1) | KeyCode::Char('q' | '?') => return Reply::CLOSE,
            KeyCode::Up | KeyCode::Char('k') => -1,
            KeyCode::Down | KeyCode::Tab | KeyCode::Char('j') => 1,
            KeyCode::PageUp => -self.page,
            KeyCode::PageDown | KeyCode::Char(' ') => self.page,
            KeyCode::Home => isize::MIN,
            KeyCode::End => self.lines.len() as isize,
            _ => 0,
        };
        self.scroll(rows)
    }

    fn scroll(&mut self, rows: isize) -> Reply {
        self.scroll.by(rows);
        Reply::STAY
    }

    fn click_outside(&mut self) -> Reply {
        Reply::CLOSE
    }

    fn fit(&mut self, screen: Rect, ruler: Ruler) {
        let width = dialog::text_width(screen);
        let wrap = |paragraph: &Paragraph| match paragraph {
            Paragraph::Whole(line) => ruler.wrap(line, width, 2),
            Paragraph::Entry(keys, text) => {
                let line = ruler
                    .spelled(keys)
                    .into_owned()
                    .padded(KEYS_WIDTH)
                    .say(" ")
                    .say(text);
                ruler.wrap(&line, width, KEYS_WIDTH + 1)
            }
        };
        self.lines = self.paragraphs.iter().flat_map(wrap).collect();
        let room = dialog::room(screen, self.lines.len());
        self.scroll.clamp(room, self.lines.len());
        // One line stays in view, to read on from.
        self.page = room.max(2) as isize - 1;
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        let inside = dialog::frame(canvas, screen, self.title(), self.lines.len());
        let visible = self.scroll.visible(height(inside), self.lines.len());
        if visible.end < self.lines.len() {
            canvas.corner_note(inside, &Line::dim("↓ more"));
        }
        canvas.lines(inside, &self.lines[visible]);
    }
}
