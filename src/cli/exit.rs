//! How a command ends.

use crate::budget::Stop;
use crate::grammar::Refusal;
use crate::{tables, transform};
use std::process::ExitCode;

/// An answer, in the order in which one outranks another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Yes,
    Unknown,
    No,
    Error,
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Exit::Yes => 0,
            Exit::No => 1,
            Exit::Error => 2,
            Exit::Unknown => 3,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        ExitCode::from(exit.code())
    }
}

/// What ends a command early.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("{0}")]
    Message(String),
    #[error("the diagnostics are printed")]
    Reported,
    #[error(transparent)]
    Stopped(#[from] Stop),
    #[error("the output cannot be written: {0}")]
    Output(#[from] std::io::Error),
    /// Something that is no fault of the user's, and that the program cannot mend.
    #[error("{0}")]
    Unexpected(color_eyre::Report),
}

impl Failure {
    pub fn saying(message: impl Into<String>) -> Self {
        Failure::Message(message.into())
    }

    /// A refusal, with a remedy that speaks of the flags of one command.
    pub fn refusing(refusal: Refusal, remedy: &str) -> Self {
        Failure::Message(format!("{}; {remedy}", refusal.reason()))
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Failure::Message(refusal.to_string())
    }
}

impl From<transform::Error> for Failure {
    fn from(error: transform::Error) -> Self {
        match error {
            transform::Error::Stopped(stop) => Failure::Stopped(stop),
            other => Failure::Message(other.to_string()),
        }
    }
}

impl From<tables::Error> for Failure {
    fn from(error: tables::Error) -> Self {
        match error {
            tables::Error::Stopped(stop) => Failure::Stopped(stop),
            other => Failure::Message(other.to_string()),
        }
    }
}

pub(super) type Outcome = Result<Exit, Failure>;
