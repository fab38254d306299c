//! `gramscope samples`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use crate::samples::{SAMPLES, Sample};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope samples anbncn > abc.gram")]
pub(super) struct Arguments {
    /// The sample to print
    name: Option<String>,
}

/// Each sample's name, with its summary in a second column.
fn list() -> String {
    let lengths = SAMPLES.iter().map(|sample| sample.name.len());
    let width = lengths.max().unwrap_or(0);
    let line = |sample: &Sample| format!("{:width$}  {}\n", sample.name, sample.summary());
    SAMPLES.iter().map(line).collect()
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let Some(name) = arguments.name else {
        return output::finish(&list(), Exit::Yes);
    };
    let missing = || {
        Failure::Message(format!(
            "there is no sample `{name}`; `gramscope samples` lists them"
        ))
    };
    output::finish(Sample::named(&name).ok_or_else(missing)?.text, Exit::Yes)
}
