//! The library's errors as the program words them. The library knows no flags, so they are added
//! here.

use crate::budget::Stop;
use crate::notation::{Diagnostic, ReadChoice};
use crate::transform;

pub(crate) fn stop(stop: Stop) -> String {
    match stop {
        Stop::Cancelled | Stop::Steps => stop.to_string(),
        Stop::Time(_) => format!("{stop}; raise it with --timeout"),
        Stop::Memory(_) => format!("{stop}; raise it with --max-memory"),
    }
}

pub(crate) fn transform_error(error: &transform::Error) -> String {
    match error {
        transform::Error::Stopped(why) => stop(*why),
        transform::Error::Refused(_) | transform::Error::TooLarge(_) => error.to_string(),
    }
}

/// What to do about a diagnostic.
pub(crate) fn help(diagnostic: &Diagnostic) -> String {
    let help = &diagnostic.help;
    match diagnostic.setting {
        None => help.clone(),
        Some(ReadChoice::Start {
            has_directive: true,
        }) => format!("{help} or --start"),
        Some(ReadChoice::Start {
            has_directive: false,
        }) => format!("{help} with --start"),
        Some(ReadChoice::Dialect(None)) => format!("{help} with --from"),
        Some(ReadChoice::Dialect(Some(dialect))) => {
            format!("{help} with `--from {}`", dialect.name())
        }
    }
}
