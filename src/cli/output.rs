//! Standard output and diagnostics. No control character of the user's gets through here.

use super::exit::{Exit, Failure, Outcome};
use super::{progress, snippet};
use crate::budget::Stop;
use crate::export::json;
use crate::grammar::spelling::{is_unsafe, visible};
use crate::notation::Diagnostic;
use crate::present::advice;
use std::io::{self, IsTerminal, Write};

fn write(mut stream: impl Write, text: &str) -> io::Result<()> {
    progress::pause(|| {
        stream
            .write_all(text.as_bytes())
            .and_then(|()| stream.flush())
    })
}

pub(super) fn print(text: &str) -> io::Result<()> {
    write(io::stdout(), text)
}

/// Prints the last of a command's output. A closed pipe does not change the answer.
pub(super) fn finish(text: &str, exit: Exit) -> Outcome {
    match print(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(exit),
    }
}

/// Prints what `write` emits as it comes, for output that may be too long to hold.
pub(super) fn stream(
    write: impl FnOnce(&mut dyn FnMut(&str) -> Result<(), Failure>) -> Result<(), Failure>,
) -> Outcome {
    /// Text is gathered until it has so many bytes, and then printed.
    const CHUNK_BYTES: usize = 1 << 16;
    let mut pending = String::new();
    write(&mut |text| {
        if pending.is_empty() && text.len() > CHUNK_BYTES {
            return Ok(print(text)?);
        }
        pending += text;
        if pending.len() > CHUNK_BYTES {
            print(&pending)?;
            pending.clear();
        }
        Ok(())
    })?;
    finish(&pending, Exit::Yes)
}

/// Like [`finish`], for a line of JSON.
pub(super) fn finish_with_json(value: &impl serde::Serialize, exit: Exit) -> Outcome {
    finish(&(json::line(value) + "\n"), exit)
}

/// Says what ended a command early.
pub(super) fn report(failure: Failure) -> Exit {
    match failure {
        Failure::Reported => Exit::Error,
        Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Yes,
        Failure::Stopped(stop) => {
            remark("unknown", &advice::stop(stop));
            Exit::Unknown
        }
        Failure::Unexpected(report) => {
            // The debugging format is the one in which color-eyre writes its report.
            complain(&format!("error: {report}\n{report:?}\n"));
            Exit::Error
        }
        Failure::Message(_) | Failure::Output(_) => {
            remark("error", &failure.to_string());
            Exit::Error
        }
    }
}

/// Ends the process, for work that does not heed its budget.
pub(super) fn give_up(stop: Stop) -> ! {
    std::process::exit(report(stop.into()).code().into())
}

/// There is nowhere to report that standard error is closed.
fn complain(text: &str) {
    write(io::stderr(), text).ok();
}

fn safe_lines(text: &str) -> String {
    text.lines()
        .fold(String::new(), |all, line| all + &visible(line) + "\n")
}

/// A message without a place, such as `error: …`.
pub(super) fn remark(level: &str, message: &str) {
    complain(&format!("{level}: {}", safe_lines(message)));
}

/// Prints help, the version or a mistake in the arguments.
pub(super) fn usage(error: &clap::Error) -> Exit {
    if std::env::args_os().any(|argument| argument.to_string_lossy().contains(is_unsafe))
        && error.use_stderr()
    {
        complain(&safe_lines(&error.render().to_string()));
    } else {
        error.print().ok();
    }
    if error.use_stderr() {
        Exit::Error
    } else {
        Exit::Yes
    }
}

/// Whether standard error may have colours.
pub(super) fn has_colour() -> bool {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stderr().is_terminal() && !is_declined
}

/// Prints diagnostics as rustc does.
pub(super) fn diagnostics(name: &str, text: &str, diagnostics: &[Diagnostic]) {
    let mut printer = snippet::Printer::new(name, text, has_colour());
    for diagnostic in diagnostics {
        complain(&format!("{}\n\n", printer.render(diagnostic)));
    }
    if diagnostics.iter().any(Diagnostic::is_doubt) {
        complain("warning: every answer about this file rests on a reading that is in doubt\n\n");
    }
}
