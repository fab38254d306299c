//! Gives the terminal back after an end that the explorer itself cannot see coming.
//!
//! A process that is aborted, or killed for want of memory, runs no more code of its own. So a second,
//! idle process holds the other end of a pipe. If that closes without a farewell, it tidies up.

use super::terminal;
use nix::sys::signal::{SigSet, Signal};
use rustix::termios::{self, InputModes, LocalModes, OptionalActions, OutputModes};
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

/// With this variable set, the program is the guard.
const ROLE: &str = "GRAMSCOPE_TERMINAL_GUARD";

pub struct Guard(Child);

impl Guard {
    /// `None` if there can be no guard. The explorer works without one.
    pub fn start() -> Option<Self> {
        let mut command = Command::new(std::env::current_exe().ok()?);
        // In a group of its own, it is spared the signals that are meant for the explorer.
        command
            .env(ROLE, "1")
            .stdin(Stdio::piped())
            .process_group(0);
        command.spawn().ok().map(Guard)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        if let Some(mut pipe) = self.0.stdin.take() {
            pipe.write_all(b".").ok();
        }
        self.0.wait().ok();
    }
}

/// Does the guard's work if this process is one, and says whether it was.
pub fn serve() -> bool {
    if std::env::var_os(ROLE).is_none() {
        return false;
    }
    let has_farewell = std::io::stdin().read(&mut [0]).is_ok_and(|count| count > 0);
    let out = std::io::stdout();
    let modes = termios::tcgetattr(&out).ok().filter(|_| !has_farewell);
    // Only raw mode turns the processing of output off. If that is on, all has been given back.
    let Some(mut modes) = modes.filter(|modes| !modes.output_modes.contains(OutputModes::OPOST))
    else {
        return true;
    };
    terminal::leave_screen();
    modes.output_modes |= OutputModes::OPOST;
    modes.input_modes |= InputModes::ICRNL | InputModes::IXON;
    modes.local_modes |=
        LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG | LocalModes::IEXTEN;
    // A process in the background is stopped for changing the modes, unless it blocks that signal.
    SigSet::from(Signal::SIGTTOU).thread_block().ok();
    termios::tcsetattr(&out, OptionalActions::Now, &modes).ok();
    true
}
