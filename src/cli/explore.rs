//! `gramscope [FILE] [INPUT]` and `gramscope screenshot`

use super::exit::{Exit, Failure, Outcome};
use super::shared::Shared;
use super::{crash, output};
use crate::tui::{self, Options, RunError};
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// The grammar to explore: a file, which need not exist yet, or the name of a sample
    file: Option<PathBuf>,
    /// The string to start with
    input: Option<String>,
    /// Take the whole of this file as the input
    #[arg(long, value_name = "PATH", conflicts_with = "input")]
    input_file: Option<PathBuf>,
    /// Say after each edit whether the language is that of this grammar
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Look for changes on disk by polling, for network and WSL mounts
    #[arg(long)]
    poll: bool,
    /// Draw with ASCII characters only
    #[arg(long)]
    ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long)]
    no_mouse: bool,
    /// default, dark, light, high-contrast, colour-blind or monochrome
    #[arg(long, value_name = "NAME", value_parser = tui::theme_name)]
    theme: Option<String>,
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  gramscope screenshot anbncn abbcc --keys 'esc w enter' > why.svg"
)]
pub(super) struct Screenshot {
    /// The grammar: a file, or the name of a sample
    file: Option<PathBuf>,
    /// The string
    input: Option<String>,
    /// Take the whole of this file as the input
    #[arg(long, value_name = "PATH", conflicts_with = "input")]
    input_file: Option<PathBuf>,
    /// Columns and rows
    #[arg(long, default_value = "120x36", value_parser = size)]
    size: (u16, u16),
    /// Keys to press first, with spaces between them
    #[arg(long, default_value = "")]
    keys: String,
    /// The theme
    #[arg(long, value_name = "NAME", default_value = "dark", value_parser = tui::theme_name)]
    theme: String,
}

fn size(text: &str) -> Result<(u16, u16), &'static str> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=1000).contains(side));
    text.split_once('x')
        .and_then(|(columns, rows)| side(columns).zip(side(rows)))
        .ok_or("write it as 120x36, with sides up to 1000")
}

fn options(
    file: Option<PathBuf>,
    input: Option<String>,
    theme: Option<String>,
    shared: &Shared,
) -> Options {
    Options {
        file,
        input,
        theme,
        dialect: shared.from,
        start: shared.start.clone(),
        obeys_precedence: shared.precedence,
        hints: shared.hints(),
        is_strict: shared.strict,
        timeout: shared.timeout,
        megabytes: shared.megabytes(),
        ..Options::default()
    }
}

/// With a text on standard input, the keys come from the terminal itself.
fn has_terminal(is_piped: bool) -> bool {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    std::io::stdout().is_terminal() && (is_piped || std::io::stdin().is_terminal()) && !is_dumb
}

pub(super) fn run(arguments: Arguments, shared: &Shared) -> Outcome {
    let piped = [&arguments.file, &arguments.input_file]
        .into_iter()
        .flatten()
        .any(|file| file.as_os_str() == "-");
    if !has_terminal(piped) {
        return Err(Failure::Message(
            "the explorer needs a terminal; without one, use `gramscope check FILE INPUT`, or \
             `tree`, `explain` and the other commands in `gramscope --help`"
                .into(),
        ));
    }
    let Arguments {
        file,
        input,
        against,
        input_file,
        poll,
        ascii,
        no_mouse,
        theme,
    } = arguments;
    let outcome = tui::run(Options {
        against,
        input_file,
        poll,
        ascii,
        no_mouse,
        ..options(file, input, theme, shared)
    });
    match outcome {
        Ok(()) => Ok(Exit::Yes),
        Err(RunError::CannotOpen(why)) => Err(Failure::Message(why)),
        Err(RunError::Terminal(cause)) => Err(Failure::Unexpected(crash::report(
            "the terminal failed",
            cause,
        ))),
    }
}

pub(super) fn screenshot(arguments: Screenshot, shared: &Shared) -> Outcome {
    let options = Options {
        input_file: arguments.input_file,
        ..options(
            arguments.file,
            arguments.input,
            Some(arguments.theme),
            shared,
        )
    };
    output::finish(
        &tui::screenshot(options, arguments.size, &arguments.keys).map_err(Failure::Message)?,
        Exit::Yes,
    )
}
