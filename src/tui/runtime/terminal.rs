//! Taking the terminal over, and giving it back as it was.

use super::drafts::AllDrafts;
use crate::files;
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute, style};
use ratatui::layout::Rect;
use std::io::{self, Write, stdout};

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static TAKEN: AtomicBool = AtomicBool::new(false);

pub fn take(mouse: bool) -> io::Result<()> {
    TAKEN.store(true, SeqCst);
    enable_raw_mode()?;
    execute!(stdout(), EnterAlternateScreen)?;
    // An old Windows console has no bracketed paste, and works without.
    execute!(stdout(), EnableBracketedPaste).ok();
    if mouse { set_mouse(true) } else { Ok(()) }
}

/// A serial line or a new container may have no size. The shell's idea of it, or the usual one, is
/// better than an empty screen.
pub fn size() -> io::Result<Rect> {
    let (columns, rows) = crossterm::terminal::size()?;
    let known = |reported: u16, variable: &str, usual: u16| {
        let set = std::env::var(variable)
            .ok()
            .and_then(|value| value.parse().ok());
        [Some(reported), set]
            .into_iter()
            .flatten()
            .find(|&size| size > 0)
            .unwrap_or(usual)
    };
    Ok(Rect::new(
        0,
        0,
        known(columns, "COLUMNS", 80),
        known(rows, "LINES", 24),
    ))
}

pub fn set_mouse(on: bool) -> io::Result<()> {
    if on {
        execute!(stdout(), EnableMouseCapture)
    } else {
        execute!(stdout(), DisableMouseCapture)
    }
}

/// `ratatui::restore` would leave the mouse and bracketed paste on. Each step is tried, since the
/// terminal may be gone.
pub fn give_back() {
    if TAKEN.swap(false, SeqCst) {
        leave_screen();
        disable_raw_mode().ok();
    }
}

pub(super) fn leave_screen() {
    set_mouse(false).ok();
    execute!(stdout(), DisableBracketedPaste).ok();
    execute!(
        stdout(),
        style::SetAttribute(style::Attribute::Reset),
        LeaveAlternateScreen,
        cursor::Show
    )
    .ok();
}

/// Gives the terminal back and keeps the unsaved text, when the program is about to end against the
/// user's will.
pub fn rescue(all: &AllDrafts) {
    let outcomes = all.flush();
    give_back();
    for kept in outcomes {
        let message = match kept {
            Ok(None) => continue,
            Ok(Some(path)) => format!(
                "Your unsaved text is in {}, and the next start offers it.",
                files::shown(&path)
            ),
            Err(error) => format!("Your unsaved text could not be kept: {error}"),
        };
        writeln!(io::stderr(), "{message}").ok();
    }
}

/// A panic on any thread ends the program, since the screen would otherwise wait for a result for
/// ever. The hook that was there before, which is color-eyre's, prints the report last, so that it
/// lands on the restored screen.
pub fn rescue_on_panic(drafts: AllDrafts) {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        rescue(&drafts);
        report(panic);
        std::process::exit(101);
    }));
}

/// Through the terminal (OSC 52), so that it also works over SSH.
pub fn copy(text: &str) -> io::Result<()> {
    execute!(stdout(), CopyToClipboard::to_clipboard_from(text))
}
