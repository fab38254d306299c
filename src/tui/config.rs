//! The user's settings, theme and keys: three RON files, each a partial override.

use super::Options;
use super::actions::Keymap;
use super::theme::{Depth, Looks, Theme, theme_name};
use crate::files::{self, ReadError};
use etcetera::BaseStrategy;
use serde::de::DeserializeOwned;
use std::path::PathBuf;
use std::time::Duration;

const FILES: [&str; 3] = ["settings.ron", "theme.ron", "keys.ron"];

/// What the explorer takes from its surroundings. The default has none of them.
#[derive(Clone, Debug, Default)]
pub(super) struct Environment {
    pub config: Option<PathBuf>,
    pub state: Option<PathBuf>,
    pub depth: Depth,
}

impl Environment {
    pub fn detect() -> Self {
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        let depth = match (&*variable("COLORTERM"), variable("TERM")) {
            _ if !variable("NO_COLOR").is_empty() => Depth::None,
            ("truecolor" | "24bit", _) => Depth::True,
            (_, term) if term.contains("direct") || (cfg!(windows) && term.is_empty()) => Depth::True,
            (_, term) if term.contains("256") => Depth::Indexed,
            _ => Depth::Sixteen,
        };
        let folders = etcetera::choose_base_strategy().ok();
        Environment {
            config: folders.as_ref().map(|folders| folders.config_dir().join("gramscope")),
            state: folders.map(|folders| folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("gramscope")),
            depth,
        }
    }

    pub fn config_files(&self) -> Vec<PathBuf> {
        self.config.iter().flat_map(|folder| FILES.map(|name| folder.join(name))).collect()
    }
}

#[derive(Clone, Debug, serde::Deserialize)]
#[serde(try_from = "String")]
struct ThemeName(String);

impl TryFrom<String> for ThemeName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        theme_name(&name).map(ThemeName)
    }
}

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    theme: Option<ThemeName>,
    mouse: Option<bool>,
    ascii: bool,
    poll: bool,
    play_milliseconds: Option<u32>,
}

pub(super) struct Config {
    pub theme_name: String,
    /// Whether the settings name the theme, so that the picker's choice lasts only for this run.
    pub theme_is_set: bool,
    pub theme: Theme,
    pub keymap: Keymap,
    pub mouse: bool,
    pub ascii: bool,
    pub poll: bool,
    pub play_interval: Duration,
    /// What is wrong in the files, each with its place.
    pub problems: Vec<String>,
    /// The texts that this was made from.
    pub texts: [Result<String, String>; 3],
    looks: Looks,
    depth: Depth,
}

/// `Some` need not be written.
pub(super) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options
        .from_str(text)
        .map_err(|error| format!("{}:{}: {}", error.span.start.line, error.span.start.col, error.code))
}

pub(super) fn read_texts(environment: &Environment) -> [Result<String, String>; 3] {
    FILES.map(|name| match environment.config.as_ref().map(|folder| files::read_text(&folder.join(name))) {
        None | Some(Err(ReadError::Missing)) => Ok(String::new()),
        Some(read) => read.map(|(text, _)| text).map_err(|error| format!(" {error}")),
    })
}

impl Config {
    pub fn load(options: &Options, environment: &Environment) -> Self {
        fn or_default<T: DeserializeOwned + Default>(
            index: usize,
            texts: &[Result<String, String>],
            problems: &mut Vec<String>,
        ) -> T {
            let is_blank =
                |text: &str| text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with("//"));
            let parsed =
                texts[index].clone().and_then(|text| if is_blank(&text) { Ok(T::default()) } else { parse(&text) });
            parsed.unwrap_or_else(|problem| {
                problems.push(format!("{}:{problem}", FILES[index]));
                T::default()
            })
        }
        let (texts, mut problems) = (read_texts(environment), Vec::new());
        let settings: Settings = or_default(0, &texts, &mut problems);
        let looks: Looks = or_default(1, &texts, &mut problems);
        let keymap = Keymap::new(&or_default(2, &texts, &mut problems));
        let picked =
            || theme_name(std::fs::read_to_string(environment.state.as_ref()?.join("theme")).ok()?.trim()).ok();
        let set = settings.theme.map(|ThemeName(name)| name);
        let theme_name = options.theme.clone().or(set.clone()).or_else(picked).unwrap_or_else(|| "default".to_owned());
        Config {
            theme: Theme::new(&theme_name, &looks, environment.depth),
            theme_name,
            theme_is_set: set.is_some(),
            keymap,
            mouse: settings.mouse.unwrap_or(true) && !options.no_mouse,
            ascii: settings.ascii || options.ascii,
            poll: settings.poll || options.poll,
            play_interval: Duration::from_millis(settings.play_milliseconds.unwrap_or(500).max(10).into()),
            problems,
            texts,
            looks,
            depth: environment.depth,
        }
    }

    pub fn use_theme(&mut self, name: &str) {
        (self.theme, self.theme_name) = (Theme::new(name, &self.looks, self.depth), name.to_owned());
    }
}
