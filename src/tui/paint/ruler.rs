//! Measures and breaks lines as they will be drawn, without a canvas.

use super::ascii;
use crate::grammar::spelling::characters;
use crate::present::rich::{Line, Tone};
use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

/// No more of one line is ever laid out.
const MAX_LETTERS: usize = 4000;

#[derive(Clone, Copy)]
pub struct Ruler {
    pub ascii: bool,
}

struct TonedGrapheme<'a> {
    text: &'a str,
    tone: Tone,
}

fn letters(line: &Line) -> Vec<TonedGrapheme<'_>> {
    let all = line.parts.iter().flat_map(|part| {
        characters(&part.text).map(|(_, text)| TonedGrapheme {
            text,
            tone: part.tone,
        })
    });
    all.take(MAX_LETTERS).collect()
}

/// Fills lines of one width.
struct Filler {
    width: usize,
    indent: usize,
    lines: Vec<Line>,
    current: Line,
    used: usize,
}

impl Filler {
    fn new(width: usize, indent: usize) -> Self {
        // A wide character must fit, and so must some text beside the indent.
        let width = width.max(2);
        Filler {
            width,
            indent: indent.min(width / 2),
            lines: Vec::new(),
            current: Line::default(),
            used: 0,
        }
    }

    /// Adds letters that stay on one line, unless they are too many for any.
    fn add(&mut self, unit: &[TonedGrapheme]) {
        // Spaces at the end may hang over the edge, and so do not count.
        let whole: usize = unit
            .iter()
            .rev()
            .skip_while(|letter| letter.text == " ")
            .map(|letter| letter.text.width())
            .sum();
        let fits_a_line = whole <= self.width - self.indent;
        for (at, letter) in unit.iter().enumerate() {
            let needs = if at == 0 && fits_a_line {
                whole
            } else {
                letter.text.width()
            };
            if self.used + needs > self.width && letter.text != " " {
                self.lines.push(std::mem::take(&mut self.current));
                self.current = Line::default().padded(self.indent);
                self.used = self.indent;
            }
            if self.used < self.width {
                self.current.push(letter.text, letter.tone);
            }
            self.used += letter.text.width();
        }
    }

    fn finish(mut self) -> Vec<Line> {
        self.lines.push(self.current);
        self.lines
    }
}

impl Ruler {
    /// The line as it is drawn, which under `--ascii` is wider.
    pub fn spelled(self, line: &Line) -> Cow<'_, Line> {
        if self.ascii {
            Cow::Owned(ascii::spelled(line))
        } else {
            Cow::Borrowed(line)
        }
    }

    pub fn width(self, line: &Line) -> usize {
        self.spelled(line).width()
    }

    /// Breaks a line at spaces where it can. The lines after the first are indented.
    pub fn wrap(self, line: &Line, width: usize, indent: usize) -> Vec<Line> {
        let mut filler = Filler::new(width, indent);
        for word in letters(&self.spelled(line)).split_inclusive(|letter| letter.text == " ") {
            filler.add(word);
        }
        filler.finish()
    }

    /// Puts entries one after the other, and breaks a line between two of them where it can.
    pub fn wrap_between(self, entries: &[Line], width: usize) -> Vec<Line> {
        let mut filler = Filler::new(width, 0);
        for entry in entries {
            filler.add(&letters(&self.spelled(entry)));
        }
        filler.finish()
    }
}
