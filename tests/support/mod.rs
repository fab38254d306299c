//! The real binary in a pseudo-terminal. Everything here waits for a condition, never for a time.

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_gramscope");

/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    #[cfg_attr(
        not(unix),
        expect(dead_code, reason = "only Unix asks it for the terminal's modes")
    )]
    pub master: Box<dyn MasterPty + Send>,
    pub parser: vt100::Parser,
    /// All that the program has written.
    pub output: Vec<u8>,
    keyboard: Box<dyn Write + Send>,
    chunks: Receiver<Vec<u8>>,
}

impl Terminal {
    /// Runs a command in `folder`, which also holds its configuration and its state.
    pub fn start(folder: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize {
                rows: 36,
                cols: 120,
                ..PtySize::default()
            })
            .unwrap();
        let mut command = CommandBuilder::from_argv(arguments.iter().map(Into::into).collect());
        command.cwd(folder);
        ["NO_COLOR", "COLORTERM", "VISUAL", "EDITOR"]
            .into_iter()
            .for_each(|name| command.env_remove(name));
        command.env("TERM", "xterm-256color");
        command.env("XDG_CONFIG_HOME", folder.join("config"));
        command.env("XDG_STATE_HOME", folder.join("state"));
        variables
            .iter()
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (sender, chunks) = channel();
        let mut reader = pair.master.try_clone_reader().unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                sender.send(buffer[..length].to_vec()).ok();
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        let parser = vt100::Parser::new(36.try_into().unwrap(), 120.try_into().unwrap(), 0);
        Terminal {
            child,
            master: pair.master,
            parser,
            output: Vec::new(),
            keyboard,
            chunks,
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let began = Instant::now();
        while !holds(self.parser.screen()) {
            let Ok(chunk) = self
                .chunks
                .recv_timeout(PATIENCE.saturating_sub(began.elapsed()))
            else {
                panic!("never saw {what:?} in\n{}", self.parser.screen().contents());
            };
            self.parser.process(&chunk);
            self.output.extend(chunk);
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contents().contains(text))
    }

    /// Waits for the program to end, checks that the terminal is as it was, and gives the exit
    /// code.
    #[track_caller]
    pub fn ends(&mut self) -> u32 {
        self.until("the terminal given back", is_restored);
        let code = self.child.wait().unwrap().exit_code();
        #[cfg(unix)]
        assert!(
            format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"),
            "raw mode is still on"
        );
        code
    }
}

pub fn is_restored(screen: &vt100::Screen) -> bool {
    !screen.alternate_screen()
        && !screen.bracketed_paste()
        && !screen.hide_cursor()
        && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.child.kill().ok();
        }
    }
}
