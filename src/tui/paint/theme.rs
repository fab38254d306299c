//! The style of each part of the screen, fitted to the colours that the terminal has.

use crate::present::rich::Tone;
use crate::tui::config::{Colour, Config, Depth, Look, Part};
use ratatui::style::{Color, Modifier, Style};
use rustc_hash::FxHashMap;

/// A colour whose channels differ by less than this is a grey.
const LEAST_SATURATION: u8 = 48;
/// A colour whose weakest channel is above this is a light one.
const LIGHT_FROM: u8 = 80;

impl From<Tone> for Part {
    fn from(tone: Tone) -> Self {
        match tone {
            Tone::Plain => Part::Base,
            Tone::Dim => Part::Dim,
            Tone::Strong => Part::Strong,
            Tone::Nonterminal => Part::Nonterminal,
            Tone::Terminal => Part::Terminal,
            Tone::Operator => Part::Operator,
            Tone::Label => Part::Label,
            Tone::Good => Part::Good,
            Tone::Bad => Part::Bad,
            Tone::Doubt => Part::Doubt,
            Tone::Written => Part::Written,
            Tone::Next => Part::Next,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Theme {
    styles: FxHashMap<Part, Style>,
}

fn style_of(look: Look, depth: Depth) -> Style {
    let mut style = Style::new();
    if depth != Depth::None {
        style.fg = look.fg.map(|Colour(colour)| fit(colour, depth));
        style.bg = look.bg.map(|Colour(colour)| fit(colour, depth));
    }
    style.add_modifier.set(Modifier::BOLD, look.bold);
    style.add_modifier.set(Modifier::ITALIC, look.italic);
    style.add_modifier.set(Modifier::UNDERLINED, look.underline);
    style.add_modifier.set(Modifier::REVERSED, look.reverse);
    style
}

impl Theme {
    pub fn new(config: &Config) -> Self {
        let depth = config.environment.depth;
        Theme {
            styles: config
                .looks()
                .into_iter()
                .map(|(part, look)| (part, style_of(look, depth)))
                .collect(),
        }
    }

    pub fn style(&self, part: impl Into<Part>) -> Style {
        self.styles.get(&part.into()).copied().unwrap_or_default()
    }
}

/// The sixteen colours of a terminal, with xterm's values for them.
const SIXTEEN: [(Color, [u8; 3]); 16] = [
    (Color::Black, [0, 0, 0]),
    (Color::Red, [205, 0, 0]),
    (Color::Green, [0, 205, 0]),
    (Color::Yellow, [205, 205, 0]),
    (Color::Blue, [0, 0, 238]),
    (Color::Magenta, [205, 0, 205]),
    (Color::Cyan, [0, 205, 205]),
    (Color::Gray, [229, 229, 229]),
    (Color::DarkGray, [127, 127, 127]),
    (Color::LightRed, [255, 0, 0]),
    (Color::LightGreen, [0, 255, 0]),
    (Color::LightYellow, [255, 255, 0]),
    (Color::LightBlue, [92, 92, 255]),
    (Color::LightMagenta, [255, 0, 255]),
    (Color::LightCyan, [0, 255, 255]),
    (Color::White, [255, 255, 255]),
];

/// The red, green and blue of a colour other than the terminal's default.
pub fn rgb(colour: Color) -> Option<[u8; 3]> {
    // After the sixteen come a cube of 6 × 6 × 6 colours, and then 24 greys.
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match colour {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ ..16) => Some(SIXTEEN[index as usize].1),
        Color::Indexed(index @ ..232) => {
            Some([(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level))
        }
        Color::Indexed(index) => Some([8 + 10 * (index - 232); 3]),
        named => SIXTEEN
            .iter()
            .find(|known| known.0 == named)
            .map(|known| known.1),
    }
}

/// crossterm sends RGB whether or not the terminal knows it.
fn fit(colour: Color, depth: Depth) -> Color {
    let Some(wanted) = rgb(colour) else {
        return colour;
    };
    let distance = |other: &Color| {
        rgb(*other).map(|other| {
            wanted
                .iter()
                .zip(other)
                .map(|(&a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum::<u32>()
        })
    };
    match (colour, depth) {
        (Color::Rgb(..), Depth::Indexed) => (16..=255)
            .map(Color::Indexed)
            .min_by_key(distance)
            .unwrap_or(colour),
        (Color::Rgb(..) | Color::Indexed(_), Depth::Sixteen) => {
            // The nearest of sixteen to a soft colour is a grey, so a colour goes by its hue.
            let low = wanted.into_iter().min().unwrap_or(0);
            let high = wanted.into_iter().max().unwrap_or(0);
            let hue: usize = (0..3)
                .filter(|&channel| wanted[channel] > low.midpoint(high))
                .map(|channel| 1 << channel)
                .sum();
            let greys = [Color::Black, Color::DarkGray, Color::Gray, Color::White];
            if high - low < LEAST_SATURATION {
                greys.into_iter().min_by_key(distance).unwrap_or(colour)
            } else {
                SIXTEEN[hue + if low > LIGHT_FROM { 8 } else { 0 }].0
            }
        }
        _ => colour,
    }
}
