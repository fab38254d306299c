//! What the explorer takes from its surroundings.

use etcetera::BaseStrategy;
use std::path::PathBuf;

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Depth {
    None,
    Sixteen,
    Indexed,
    #[default]
    True,
}

/// The default has no folders, and so reads and keeps nothing.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// The folder of the user's settings.
    pub config: Option<PathBuf>,
    /// The folder of drafts, and of choices that are remembered.
    pub state: Option<PathBuf>,
    pub depth: Depth,
}

fn detect_depth() -> Depth {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    let term = variable("TERM");
    // The consoles of Windows have true colour, and announce nothing.
    let is_windows_console = cfg!(windows) && term.is_empty();
    if !variable("NO_COLOR").is_empty() {
        Depth::None
    } else if matches!(&*variable("COLORTERM"), "truecolor" | "24bit")
        || term.contains("direct")
        || is_windows_console
    {
        Depth::True
    } else if term.contains("256") {
        Depth::Indexed
    } else {
        Depth::Sixteen
    }
}

impl Environment {
    pub fn detect() -> Self {
        let folders = etcetera::choose_base_strategy().ok();
        Environment {
            config: folders
                .as_ref()
                .map(|folders| folders.config_dir().join("gramscope")),
            state: folders.map(|folders| {
                folders
                    .state_dir()
                    .unwrap_or_else(|| folders.data_dir())
                    .join("gramscope")
            }),
            depth: detect_depth(),
        }
    }
}
