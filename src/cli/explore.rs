use super::*;
#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {}
#[derive(clap::Args)]
pub(super) struct Screenshot {}
pub(super) fn run(_: Arguments, _: &Shared) -> Outcome {
    Ok(Exit::Error)
}
pub(super) fn screenshot(_: Screenshot, _: &Shared) -> Outcome {
    Ok(Exit::Error)
}
