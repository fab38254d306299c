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

pub(super) fn run(arguments: Arguments) -> Outcome {
    let Some(name) = arguments.name else {
        let list: String = SAMPLES
            .iter()
            .map(|sample| format!("{:25}{}\n", sample.name, sample.summary()))
            .collect();
        return output::finish(&list, Exit::Yes);
    };
    let missing = || {
        Failure::Message(format!(
            "there is no sample `{name}`; `gramscope samples` lists them"
        ))
    };
    output::finish(Sample::named(&name).ok_or_else(missing)?.text, Exit::Yes)
}
