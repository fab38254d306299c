//! Where this process stands among the jobs of its terminal.
//!
//! In a container, the id of a process, group or session that lies outside reads as 0. The ids come
//! from nix, because rustix takes them to be positive, and panics or worse when they are not.

use nix::unistd::{Pid, getpgrp, getpid, getppid, getsid, tcgetpgrp};
use std::io;

/// The id of whatever lies outside this process's namespace.
const OUTSIDE: Pid = Pid::from_raw(0);

/// The ids that tell whether a shell runs this process as a job.
pub struct Job {
    process: Pid,
    group: Pid,
    session: Option<Pid>,
    parent_session: Option<Pid>,
}

impl Job {
    pub fn current() -> Self {
        let parent_session = match getppid() {
            // Asked about 0, the system would answer for this process.
            OUTSIDE => None,
            parent => getsid(Some(parent)).ok(),
        };
        Job {
            process: getpid(),
            group: getpgrp(),
            session: getsid(None).ok(),
            parent_session,
        }
    }

    /// Whether anything could continue us after a stop. A shell with job control gives each job a
    /// process group of its own, and stays in the session.
    pub fn has_a_shell(&self) -> bool {
        // Of a group outside nothing is known, and a stop that nobody ends is the worse mistake.
        let has_own_group = self.group != OUTSIDE && self.session != Some(self.group);
        let has_parent_here = self.parent_session.is_some() && self.parent_session == self.session;
        let was_started_by_a_script = self.group != self.process;
        has_own_group && (has_parent_here || was_started_by_a_script)
    }

    /// Whether another job is known to have the terminal.
    pub fn is_in_background(&self) -> bool {
        tcgetpgrp(io::stdout())
            .is_ok_and(|foreground| foreground != OUTSIDE && foreground != self.group)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_job_of_a_shell_may_stop() {
        // How it was started, the group of process 30, its session, its parent's, and the answer.
        let cases = [
            ("by a shell", 30, 10, Some(10), true),
            ("by a script that a shell runs", 20, 10, Some(10), true),
            ("by a terminal", 30, 30, Some(10), false),
            ("by a script that a terminal runs", 20, 20, Some(20), false),
            ("by a shell that has gone", 30, 10, Some(1), false),
            ("by a terminal in a container", 30, 30, Some(0), false),
            ("by a shell in a container", 30, 0, Some(0), true),
            ("by a script in a container", 0, 0, Some(0), false),
            ("from outside a container", 30, 0, None, false),
        ];
        for (started, group, session, parent_session, expected) in cases {
            let job = Job {
                process: Pid::from_raw(30),
                group: Pid::from_raw(group),
                session: Some(Pid::from_raw(session)),
                parent_session: parent_session.map(Pid::from_raw),
            };
            assert_eq!(job.has_a_shell(), expected, "started {started}");
        }
    }
}
