//! Reports of what should never happen: a panic, or an error that is no fault of the user's.
//!
//! color-eyre writes them. The explorer puts its own panic hook in front of this one, so by the
//! time that a report is printed the terminal is restored and the draft is saved.

use color_eyre::config::{HookBuilder, Theme};
use color_eyre::{Report, Section};
use std::io::{self, Write};

const VERSION: &str = concat!("gramscope ", env!("CARGO_PKG_VERSION"));

fn version_and_system() -> String {
    use std::env::consts::{ARCH, OS};
    format!("This is {VERSION} on {OS} ({ARCH}).")
}

/// Makes color-eyre report the panics and the unexpected errors of this process.
pub(crate) fn install_hooks() {
    let theme = if super::output::has_colour() {
        Theme::dark()
    } else {
        Theme::new()
    };
    let request = format!(
        "{} The fault is in the program, not in your grammar.\n\
         Please report it, with the text above and what you were doing.",
        version_and_system()
    );
    let hooks = HookBuilder::default().theme(theme).panic_section(request);
    // This fails only where a program that calls `run` has set color-eyre up already. Its hooks
    // then stay.
    let Ok((panic_hook, error_hook)) = hooks.try_into_hooks() else {
        return;
    };
    if error_hook.install().is_ok() {
        // color-eyre's own hook prints with `eprintln!`, which panics if the terminal is gone.
        std::panic::set_hook(Box::new(move |panic| {
            writeln!(io::stderr(), "{}", panic_hook.panic_report(panic)).ok();
        }));
    }
}

/// The report of an unexpected error, with its chain of causes.
pub(super) fn report(what: &'static str, cause: io::Error) -> Report {
    Report::new(cause).wrap_err(what).note(version_and_system())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unexpected_error_has_its_cause_and_the_version() {
        // The hook of panics stays as it is, since the other tests run in this process too.
        let (_, error_hook) = HookBuilder::blank().into_hooks();
        error_hook.install().unwrap();
        let report = report("the terminal failed", io::Error::other("it hung up"));
        let text = format!("{report:?}");
        for part in ["the terminal failed", "it hung up", VERSION] {
            assert!(text.contains(part), "{text}");
        }
    }
}
