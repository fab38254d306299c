//! The library's errors as the program words them. The library knows no flags, so they are added
//! here.

use crate::budget::Stop;
use crate::notation::{Code, Diagnostic};
use crate::transform;

pub(crate) fn stop(stop: Stop) -> String {
    match stop {
        Stop::Cancelled => stop.to_string(),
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
    let flag = match diagnostic.code {
        Code::Unreachable if diagnostic.help.ends_with("`%start`") => " or --start",
        Code::Unreachable if diagnostic.help.ends_with("name it") => " with --start",
        Code::ChosenDialect => " with --from",
        Code::GuessedDialect => " with `--from gram`",
        _ => "",
    };
    format!("{}{flag}", diagnostic.help)
}
