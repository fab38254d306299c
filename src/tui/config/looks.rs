//! Themes as they are written: a look for each part of the screen.

use super::syntax::parse;
use ratatui::style::Color;
use std::collections::HashMap;

pub struct BuiltIn {
    pub name: &'static str,
    text: &'static str,
}

macro_rules! themes {
    ($($name:literal),*) => {
        [$(BuiltIn { name: $name, text: include_str!(concat!("../../../themes/", $name, ".ron")) }),*]
    };
}

pub const THEMES: [BuiltIn; 6] = themes![
    "default",
    "dark",
    "light",
    "high-contrast",
    "colour-blind",
    "monochrome"
];

impl BuiltIn {
    /// The first clause of its opening comment.
    pub fn summary(&self) -> &'static str {
        let comment = self.text.trim_start_matches("// ");
        comment.split([',', ':', '.', '\n']).next().unwrap_or("")
    }

    pub fn looks(&self) -> Result<Looks, String> {
        parse(self.text)
    }
}

/// The name, if a built-in theme has it.
pub fn theme_name(name: &str) -> Result<String, String> {
    if THEMES.iter().any(|theme| theme.name == name) {
        return Ok(name.to_owned());
    }
    Err(format!(
        "the themes are {}",
        THEMES.map(|theme| theme.name).join(", ")
    ))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    Base,
    Dim,
    Strong,
    Nonterminal,
    Terminal,
    Operator,
    Label,
    Comment,
    Good,
    Bad,
    Doubt,
    Border,
    Focus,
    Cursor,
    Lit,
    Written,
    Next,
    Error,
    Warning,
}

#[derive(Clone, Copy, Debug, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Colour(pub Color);

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let advice = "write one as \"blue\", \"208\" or \"#7db4f5\"";
        text.parse()
            .map(Colour)
            .map_err(|_| format!("`{text}` is not a colour; {advice}"))
    }
}

#[derive(Clone, Copy, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Look {
    pub fg: Option<Colour>,
    pub bg: Option<Colour>,
    pub bold: bool,
    pub italic: bool,
    pub underline: bool,
    pub reverse: bool,
}

pub type Looks = HashMap<Part, Look>;
