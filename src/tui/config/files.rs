//! The user's settings, theme and keys: three RON files, each a partial override.

use super::environment::{Depth, Environment};
use super::keymap::{KeyTable, Keymap};
use super::looks::{Looks, THEMES, theme_name};
use super::options::Options;
use super::syntax::parse;
use crate::files::{self, ReadError};
use serde::de::DeserializeOwned;
use std::path::PathBuf;
use std::time::Duration;

const FILES: [&str; 3] = ["settings.ron", "theme.ron", "keys.ron"];
/// The file in the state folder that has the theme which was last picked.
const PICKED_THEME: &str = "theme";

const DEFAULT_PLAY_MILLISECONDS: u32 = 500;
const LEAST_PLAY_MILLISECONDS: u32 = 10;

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

/// One of the three files. A missing one is empty.
#[derive(PartialEq)]
struct File {
    name: &'static str,
    text: Result<String, String>,
}

impl File {
    fn read(name: &'static str, environment: &Environment) -> Self {
        let text = match environment
            .config
            .as_ref()
            .map(|folder| files::read_text(&folder.join(name)))
        {
            None | Some(Err(ReadError::Missing)) => Ok(String::new()),
            Some(Ok((text, _))) => Ok(text),
            Some(Err(error)) => Err(error.to_string()),
        };
        File { name, text }
    }

    fn value_or_default<T: DeserializeOwned + Default>(&self, problems: &mut Vec<String>) -> T {
        let problem = match self.text.as_deref().map(parse) {
            Ok(Ok(value)) => return value,
            Ok(Err(at_a_place)) => format!("{}:{at_a_place}", self.name),
            Err(why) => format!("{}: {why}", self.name),
        };
        problems.push(problem);
        T::default()
    }
}

pub struct Config {
    pub environment: Environment,
    pub theme_name: String,
    /// Whether the settings name the theme, so that the picker's choice lasts only for this run.
    pub theme_is_set: bool,
    pub keymap: Keymap,
    pub mouse: bool,
    pub ascii: bool,
    pub poll: bool,
    pub play_interval: Duration,
    /// What is wrong in the files, each with its place.
    pub problems: Vec<String>,
    own_looks: Looks,
    /// What this was made from.
    files: [File; 3],
    tables: Vec<&'static KeyTable>,
}

fn picked_theme(environment: &Environment) -> Option<String> {
    let text = std::fs::read_to_string(environment.state.as_ref()?.join(PICKED_THEME)).ok()?;
    theme_name(text.trim()).ok()
}

impl Config {
    /// `tables` has the keys that the user's file may change.
    pub fn load(
        options: &Options,
        environment: Environment,
        tables: Vec<&'static KeyTable>,
    ) -> Self {
        let files = FILES.map(|name| File::read(name, &environment));
        let [settings, theme, keys] = &files;
        let mut problems = Vec::new();
        let settings: Settings = settings.value_or_default(&mut problems);
        let own_looks = theme.value_or_default(&mut problems);
        let keymap = Keymap::new(&tables, &keys.value_or_default(&mut problems));

        let set_theme = settings.theme.map(|ThemeName(name)| name);
        let chosen_theme = options
            .theme
            .clone()
            .or(set_theme.clone())
            .or_else(|| picked_theme(&environment));
        let milliseconds = settings
            .play_milliseconds
            .unwrap_or(DEFAULT_PLAY_MILLISECONDS);
        Config {
            environment,
            theme_name: chosen_theme.unwrap_or_else(|| "default".to_owned()),
            theme_is_set: set_theme.is_some(),
            keymap,
            mouse: settings.mouse.unwrap_or(true) && !options.no_mouse,
            ascii: settings.ascii || options.ascii,
            poll: settings.poll || options.poll,
            play_interval: Duration::from_millis(milliseconds.max(LEAST_PLAY_MILLISECONDS).into()),
            problems,
            own_looks,
            files,
            tables,
        }
    }

    /// The configuration as it is now, if a file has changed.
    pub fn reloaded(&self, options: &Options) -> Option<Config> {
        let has_changed = FILES.map(|name| File::read(name, &self.environment)) != self.files;
        has_changed.then(|| Config::load(options, self.environment.clone(), self.tables.clone()))
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.environment
            .config
            .iter()
            .flat_map(|folder| FILES.map(|name| folder.join(name)))
            .collect()
    }

    /// The default theme, then the chosen one, then the user's looks, each replacing the parts that
    /// it names.
    pub fn looks(&self) -> Looks {
        // Without colours, crossterm's reset of them would also wipe bold and reverse, so none may
        // be set at all.
        let chosen = if self.environment.depth == Depth::None {
            "monochrome"
        } else {
            &self.theme_name
        };
        let mut looks = Looks::new();
        for theme in THEMES
            .iter()
            .filter(|theme| ["default", chosen].contains(&theme.name))
        {
            looks.extend(theme.looks().unwrap_or_default());
        }
        looks.extend(&self.own_looks);
        looks
    }

    /// The choice goes to the state folder, since rewriting the user's settings would lose their
    /// comments.
    pub fn remember_theme(&self) -> std::io::Result<()> {
        let Some(folder) = &self.environment.state else {
            return Ok(());
        };
        std::fs::create_dir_all(folder)?;
        files::write_safely(&folder.join(PICKED_THEME), self.theme_name.as_bytes())
    }
}
