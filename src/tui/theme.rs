//! Themes: a look for each part of the screen, fitted to the colours that the terminal has.

use crate::export::rich::Tone;
use ratatui::style::{Color, Modifier, Style};
use std::collections::HashMap;

pub(super) const THEMES: [(&str, &str); 6] = [
    ("default", include_str!("../../themes/default.ron")),
    ("dark", include_str!("../../themes/dark.ron")),
    ("light", include_str!("../../themes/light.ron")),
    ("high-contrast", include_str!("../../themes/high-contrast.ron")),
    ("colour-blind", include_str!("../../themes/colour-blind.ron")),
    ("monochrome", include_str!("../../themes/monochrome.ron")),
];

/// The name, if a built-in theme has it.
pub(crate) fn theme_name(name: &str) -> Result<String, String> {
    let known = THEMES.iter().any(|theme| theme.0 == name);
    known.then(|| name.to_owned()).ok_or_else(|| format!("the themes are {}", THEMES.map(|theme| theme.0).join(", ")))
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Part {
    Base, Dim, Strong, Nonterminal, Terminal, Operator, Label, Comment, Good, Bad, Doubt,
    Border, Focus, Cursor, Lit, Written, Next, Error, Warning,
}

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

#[derive(Clone, Copy, Debug, serde::Deserialize)]
#[serde(try_from = "String")]
struct Colour(Color);

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
            .map(Colour)
            .map_err(|_| format!("`{text}` is not a colour; write one as \"blue\", \"208\" or \"#7db4f5\""))
    }
}

#[derive(Clone, Copy, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Look {
    fg: Option<Colour>,
    bg: Option<Colour>,
    bold: bool,
    italic: bool,
    underline: bool,
    reverse: bool,
}

pub(super) type Looks = HashMap<Part, Look>;

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Depth {
    None,
    Sixteen,
    Indexed,
    #[default]
    True,
}

#[derive(Clone, Debug)]
pub(super) struct Theme {
    styles: HashMap<Part, Style>,
}

impl Theme {
    /// The default theme, then the named one, then the user's looks, each replacing the parts that it names.
    pub fn new(name: &str, own: &Looks, depth: Depth) -> Self {
        // Without colours, crossterm's reset of them would also wipe bold and reverse, so none may be set at all.
        let name = if depth == Depth::None { "monochrome" } else { name };
        let layers = THEMES.iter().filter(|theme| ["default", name].contains(&theme.0));
        let looks =
            layers.flat_map(|(_, text)| super::config::parse::<Looks>(text).unwrap_or_default()).chain(own.clone());
        let style = |look: Look| {
            let fit = |colour: Option<Colour>| {
                colour.filter(|_| depth != Depth::None).map(|Colour(colour)| fit(colour, depth))
            };
            let flags = [
                (look.bold, Modifier::BOLD),
                (look.italic, Modifier::ITALIC),
                (look.underline, Modifier::UNDERLINED),
                (look.reverse, Modifier::REVERSED),
            ];
            let modifiers = flags.iter().filter(|flag| flag.0).fold(Modifier::empty(), |all, flag| all | flag.1);
            Style { fg: fit(look.fg), bg: fit(look.bg), ..Style::new() }.add_modifier(modifiers)
        };
        Theme { styles: looks.map(|(part, look)| (part, style(look))).collect() }
    }

    pub fn style(&self, part: impl Into<Part>) -> Style {
        self.styles.get(&part.into()).copied().unwrap_or_default()
    }
}

/// The sixteen colours of a terminal, with xterm's values for them.
#[rustfmt::skip]
const SIXTEEN: [(Color, [u8; 3]); 16] = [
    (Color::Black, [0, 0, 0]), (Color::Red, [205, 0, 0]), (Color::Green, [0, 205, 0]), (Color::Yellow, [205, 205, 0]),
    (Color::Blue, [0, 0, 238]), (Color::Magenta, [205, 0, 205]), (Color::Cyan, [0, 205, 205]), (Color::Gray, [229, 229, 229]),
    (Color::DarkGray, [127, 127, 127]), (Color::LightRed, [255, 0, 0]), (Color::LightGreen, [0, 255, 0]),
    (Color::LightYellow, [255, 255, 0]), (Color::LightBlue, [92, 92, 255]), (Color::LightMagenta, [255, 0, 255]),
    (Color::LightCyan, [0, 255, 255]), (Color::White, [255, 255, 255]),
];

/// The red, green and blue of a colour other than the terminal's default.
pub(super) fn rgb(colour: Color) -> Option<[u8; 3]> {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match colour {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ ..16) => Some(SIXTEEN[index as usize].1),
        Color::Indexed(index @ ..232) => Some([(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level)),
        Color::Indexed(index) => Some([8 + 10 * (index - 232); 3]),
        named => SIXTEEN.iter().find(|known| known.0 == named).map(|known| known.1),
    }
}

/// crossterm sends RGB whether or not the terminal knows it.
fn fit(colour: Color, depth: Depth) -> Color {
    let Some(wanted) = rgb(colour) else { return colour };
    let distance = |other: &Color| {
        rgb(*other).map(|other| wanted.iter().zip(other).map(|(&a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>())
    };
    match (colour, depth) {
        (Color::Rgb(..), Depth::Indexed) => (16..=255).map(Color::Indexed).min_by_key(distance).unwrap_or(colour),
        (Color::Rgb(..) | Color::Indexed(_), Depth::Sixteen) => {
            // The nearest of sixteen to a soft colour is a grey, so a colour goes by its hue.
            let (low, high) = (wanted.into_iter().min().unwrap_or(0), wanted.into_iter().max().unwrap_or(0));
            let hue: usize =
                (0..3).filter(|&channel| wanted[channel] > low.midpoint(high)).map(|channel| 1 << channel).sum();
            let greys = [Color::Black, Color::DarkGray, Color::Gray, Color::White];
            if high - low < 48 {
                greys.into_iter().min_by_key(distance).unwrap_or(colour)
            } else {
                SIXTEEN[hue + if low > 80 { 8 } else { 0 }].0
            }
        }
        _ => colour,
    }
}
