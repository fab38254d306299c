//! Unix signals: ending with a draft and a clean terminal, and job control. Other systems have
//! none.

use super::Wake;
use super::drafts::AllDrafts;
#[cfg(unix)]
use super::job::Job;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

#[derive(Clone, Default)]
pub struct Signals {
    /// While an external editor runs, Ctrl-C and Ctrl-Z are meant for it.
    aside: Arc<AtomicBool>,
}

impl Signals {
    pub fn standing_aside<T>(&self, other_program: impl FnOnce() -> T) -> T {
        self.aside.store(true, SeqCst);
        let outcome = other_program();
        self.aside.store(false, SeqCst);
        outcome
    }
}

#[cfg(unix)]
impl Signals {
    pub fn listen(drafts: AllDrafts, suspend: Wake, continued: Wake) -> io::Result<Self> {
        use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
        let signals = Signals::default();
        let mut incoming = signal_hook::iterator::Signals::new([
            SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT,
        ])?;
        let shared = signals.clone();
        let listen = move || {
            for signal in incoming.forever() {
                match (signal, shared.aside.load(SeqCst)) {
                    (SIGINT | SIGQUIT | SIGCONT, true) => {}
                    (SIGTSTP, true) => _ = shared.stop(false),
                    (SIGTSTP, false) => suspend(),
                    (SIGCONT, false) => continued(),
                    _ => {
                        // The draft comes first, in case the terminal has stalled in the middle of
                        // a frame.
                        drafts.flush();
                        // Holding standard output keeps a frame from being drawn after the terminal
                        // is given back.
                        let _frames = io::stdout().lock();
                        super::terminal::rescue(&drafts);
                        std::process::exit(128 + signal);
                    }
                }
            }
        };
        std::thread::Builder::new()
            .name("signals".to_owned())
            .spawn(listen)?;
        std::thread::Builder::new()
            .name("hangup".to_owned())
            .spawn(|| {
                wait_for_hangup();
                signal_hook::low_level::raise(SIGHUP).ok();
            })?;
        Ok(signals)
    }

    /// A stopped job that is killed first runs on in the background, where touching the terminal
    /// would stop it again before its draft is written. One that was merely sent to the
    /// background waits here for `fg`.
    pub fn wait_for_foreground(&self) {
        while Job::current().is_in_background() {
            std::thread::sleep(std::time::Duration::from_millis(200));
        }
    }

    /// Whether anything could continue us.
    pub fn can_stop() -> bool {
        Job::current().has_a_shell()
    }

    /// Stops until the shell continues us. With `whole_job`, a script that started us stops too, as
    /// on a real Ctrl-Z.
    pub fn stop(&self, whole_job: bool) -> io::Result<()> {
        if !Signals::can_stop() {
            return Ok(());
        }
        if whole_job {
            // One signal must stop us and the script. If the script stopped first, a quick `fg`
            // could come before our own stop, and nothing would end that one. It cannot be
            // SIGTSTP, which we catch.
            rustix::process::kill_current_process_group(rustix::process::Signal::STOP)?;
            return Ok(());
        }
        signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)
    }
}

/// A terminal that is not the controlling one closes without a signal, and crossterm's reader then
/// spins.
#[cfg(unix)]
fn wait_for_hangup() {
    use rustix::event::{PollFd, PollFlags, poll};
    let terminal = io::stdout();
    loop {
        let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
        // Only Linux can be relied on to wake a poll for this. Elsewhere it is asked now and then.
        if cfg!(target_os = "linux")
            && poll(&mut watched, None).is_ok()
            && watched[0].revents().contains(PollFlags::HUP)
        {
            return;
        }
        if matches!(
            rustix::termios::tcgetattr(&terminal),
            Err(rustix::io::Errno::IO | rustix::io::Errno::NXIO)
        ) {
            return;
        }
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
}

#[cfg(not(unix))]
impl Signals {
    pub fn can_stop() -> bool {
        false
    }
    pub fn listen(_: AllDrafts, _: Wake, _: Wake) -> io::Result<Self> {
        Ok(Signals::default())
    }

    pub fn wait_for_foreground(&self) {}

    pub fn stop(&self, _: bool) -> io::Result<()> {
        Ok(())
    }
}
