//! The explorer in a real pseudo-terminal.
#![cfg(unix)]

mod support;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::time::{Duration, Instant};
use support::{BINARY, PATIENCE, Terminal, is_restored};
use tempfile::TempDir;

const BACK_TAB: &str = "\x1b[Z";
const RIGHT: &str = "\x1b[C";
const END: &str = "\x1b[F";
const SAVE: &str = "\x13";
const QUIT: &str = "\x11";

fn folder(text: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("g.gram"), text).unwrap();
    folder
}

fn explore(folder: &TempDir, arguments: &[&str]) -> Terminal {
    let mut terminal = Terminal::start(folder.path(), &[&[BINARY], arguments].concat(), &[]);
    terminal.shows("Derivation");
    terminal
}

/// A shell with job control, at its prompt.
fn shell(folder: &TempDir) -> Terminal {
    let mut terminal = Terminal::start(
        folder.path(),
        &["sh", "-i"],
        &[("PS1", "ready> "), ("ENV", ""), ("GRAMSCOPE", BINARY)],
    );
    terminal.shows("ready>");
    terminal
}

#[track_caller]
fn suspend(terminal: &mut Terminal) {
    terminal.send("\x1a");
    terminal.until("the shell", |screen| {
        is_restored(screen) && screen.contents().matches("ready>").count() > 1
    });
}

fn save_by_rename(path: &Path, text: &str) {
    fs::write(path.with_extension("tmp"), text).unwrap();
    fs::rename(path.with_extension("tmp"), path).unwrap();
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn signal(terminal: &Terminal, name: &str) {
    let command = format!("kill -{name} {}", terminal.child.process_id().unwrap());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &command])
            .status()
            .unwrap()
            .success()
    );
}

#[track_caller]
fn eventually(mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn types_steps_edits_saves_reloads_and_quits() {
    let folder = folder("S -> a S b | ε\n");
    let mut terminal = explore(&folder, &["g.gram"]);
    terminal
        .send("aab")
        .shows("✗ rejected")
        .send("b")
        .shows("✓ accepted")
        .shows("0 of 3");
    terminal
        .send("\x1bd")
        .shows("1-9 choose")
        .send(RIGHT)
        .send(RIGHT)
        .shows("2 of 3")
        .shows("⇒ aaSbb");
    terminal
        .send("g")
        .send(END)
        .send(" | c")
        .shows("unsaved")
        .send(SAVE)
        .shows("Saved");
    assert_eq!(read(&folder, "g.gram"), "S -> a S b | ε | c\n");
    for (text, verdict) in [
        ("S -> a a b\n", "✗ rejected"),
        ("S -> a a b b\n", "✓ accepted"),
    ] {
        save_by_rename(&folder.path().join("g.gram"), text);
        terminal.shows(text.trim()).shows(verdict);
    }
    assert_eq!(terminal.send(QUIT).ends(), 0);
}

#[test]
fn a_link_is_followed_for_reloads_and_saves_and_permissions_stay() {
    let real = folder("S -> a\n");
    let folder = TempDir::new().unwrap();
    let target = real.path().join("g.gram");
    symlink(&target, folder.path().join("link.gram")).unwrap();
    let mut terminal = explore(&folder, &["link.gram"]);
    save_by_rename(&target, "S -> b\n");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    terminal
        .shows("S -> b")
        .send(BACK_TAB)
        .send(END)
        .send("\x1b[200~ | c\rS -> d\x1b[201~")
        .send(SAVE)
        .shows("Saved");
    assert_eq!(read(&real, "g.gram"), "S -> b | c\nS -> d\n");
    assert!(folder.path().join("link.gram").is_symlink());
    assert_eq!(
        fs::metadata(&target).unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn polling_finds_a_change_and_a_conflict_is_put_to_the_user() {
    let folder = folder("S -> a\n");
    let mut terminal = explore(&folder, &["g.gram", "--poll"]);
    terminal
        .shows("polling")
        .send(BACK_TAB)
        .send(END)
        .send(" b")
        .shows("unsaved");
    save_by_rename(&folder.path().join("g.gram"), "S -> c\n");
    terminal
        .shows("- S -> c")
        .send("\r")
        .send(QUIT)
        .shows("Unsaved edits")
        .send("s")
        .shows("Overwrite");
    assert_eq!(read(&folder, "g.gram"), "S -> c\n");
    assert_eq!(
        (terminal.send("o").ends(), &*read(&folder, "g.gram")),
        (0, "S -> a b\n")
    );
}

#[test]
fn a_full_disk_leaves_the_file_whole() {
    let folder = folder("S -> a\n");
    // No file may grow, and the signal that would say so is ignored, so every write fails.
    let mut terminal = Terminal::start(
        folder.path(),
        &[
            "sh",
            "-c",
            "trap '' XFSZ; ulimit -f 0; exec \"$0\" g.gram",
            BINARY,
        ],
        &[],
    );
    terminal
        .shows("Derivation")
        .send(BACK_TAB)
        .send(END)
        .send(" b")
        .send(SAVE)
        .shows("could not be saved")
        .send("c")
        .shows("S -> a b");
    assert_eq!(read(&folder, "g.gram"), "S -> a\n");
}

#[test]
fn a_signal_restores_the_terminal_and_the_next_start_offers_the_draft() {
    for (name, code) in [("TERM", Some(143)), ("HUP", Some(129)), ("KILL", None)] {
        let folder = folder("S -> a\n");
        let mut terminal = explore(&folder, &["g.gram"]);
        terminal
            .send(BACK_TAB)
            .send(END)
            .send(" | precious")
            .shows("precious");
        let drafts = || {
            fs::read_dir(folder.path().join("state/gramscope/drafts"))
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path())
        };
        let is_kept = |path: &Path| {
            path.extension().is_some_and(|it| it == "draft")
                && fs::read_to_string(path).is_ok_and(|text| text.contains("precious"))
        };
        eventually(|| code.is_some() || drafts().any(|path| is_kept(&path)));
        signal(&terminal, name);
        assert_eq!(code.map(|_| terminal.ends()), code);
        terminal.child.wait().unwrap();
        let mut again = Terminal::start(folder.path(), &[BINARY, "g.gram"], &[]);
        again
            .shows("Restore the draft?")
            .send("\r")
            .send(SAVE)
            .shows("Saved")
            .send(QUIT)
            .ends();
        assert_eq!(
            (&*read(&folder, "g.gram"), drafts().count()),
            ("S -> a | precious\n", 0)
        );
    }
}

#[test]
fn suspending_gives_the_terminal_back_and_continuing_takes_it_again() {
    let folder = folder("S -> a\n");
    let mut terminal = shell(&folder);
    terminal
        .send("sh -c '\"$GRAMSCOPE\" g.gram a; true'\n")
        .shows("✓ accepted")
        .send("\t")
        .shows("add the input");
    suspend(&mut terminal);
    terminal
        .send("fg\n")
        .shows("✓ accepted")
        .send("ia")
        .shows("✗ rejected")
        .send(QUIT)
        .until("the shell", is_restored);
}

#[test]
fn a_suspended_explorer_can_be_terminated_and_keeps_its_draft() {
    let folder = folder("S -> a\n");
    let mut terminal = shell(&folder);
    terminal
        .send("\"$GRAMSCOPE\" g.gram\n")
        .shows("Derivation")
        .send(BACK_TAB)
        .send("#")
        .shows("unsaved");
    terminal.send("\t\t").shows("add the input");
    suspend(&mut terminal);
    terminal
        .send("kill -TERM %1; kill -CONT %1\n")
        .shows("Your unsaved text is in");
}

#[test]
fn the_external_editor_gets_the_keyboard_and_its_change_is_taken() {
    let folder = folder("S -> a\n");
    let editor = "sh -c 'echo editing; read line; echo \"$line\" > \"$0\"'";
    let mut terminal = Terminal::start(
        folder.path(),
        &[BINARY, "g.gram", "b"],
        &[("EDITOR", "false"), ("VISUAL", editor)],
    );
    terminal.shows("✗ rejected").send("\x05").shows("editing");
    assert!(is_restored(terminal.parser.screen()));
    assert_eq!(
        terminal
            .send("S -> b\n")
            .shows("✓ accepted")
            .send(QUIT)
            .ends(),
        0
    );
}

#[test]
fn no_colour_and_no_control_character_reaches_the_terminal() {
    let folder = TempDir::new().unwrap();
    fs::write(
        folder.path().join("\x1b]0;name\x07.gram"),
        "# \x1b]0;text\x07\nS -> a\n",
    )
    .unwrap();
    let arguments = [
        BINARY,
        "\x1b]0;name\x07.gram",
        "\x1b]0;input\x07",
        "--theme",
        "dark",
    ];
    let mut terminal = Terminal::start(folder.path(), &arguments, &[("NO_COLOR", "1")]);
    terminal
        .shows("not in the alphabet")
        .shows("\\u{1b}]0;name")
        .shows("\\u{1b}]0;text");
    let cells = || {
        (0..36)
            .flat_map(|row| (0..120).map(move |column| (row, column)))
            .filter_map(|(row, column)| terminal.parser.screen().cell(row, column))
    };
    assert!(
        cells().all(|cell| cell.fgcolor() == vt100::Color::Default
            && cell.bgcolor() == vt100::Color::Default)
    );
    assert!(cells().any(|cell| cell.bold()) && cells().any(|cell| cell.inverse()));
    terminal.send(QUIT).ends();
    assert!(!terminal.output.windows(2).any(|pair| pair == b"\x1b]"));
}

#[test]
fn it_lives_through_a_one_by_one_window_and_takes_clicks_and_a_new_configuration() {
    let folder = folder("S -> a\n");
    let mut terminal = explore(&folder, &["g.gram", "a"]);
    let size = |rows, cols| portable_pty::PtySize {
        rows,
        cols,
        ..Default::default()
    };
    terminal.master.resize(size(1, 1)).unwrap();
    terminal.until("a frame of one cell", |screen| {
        screen.contents().trim().chars().count() <= 1
    });
    terminal.master.resize(size(24, 80)).unwrap();
    terminal.shows("also here");
    terminal.send("\x1b[<0;50;8M\x1b[<0;50;8m").shows("replay");
    fs::create_dir_all(folder.path().join("config/gramscope")).unwrap();
    fs::write(
        folder.path().join("config/gramscope/settings.ron"),
        "(ascii: true)",
    )
    .unwrap();
    assert_eq!(terminal.shows("+ accepted").send("q").ends(), 0);
}

#[test]
fn long_work_shows_progress_and_can_be_cancelled() {
    let folder = folder("S -> S S | a\n");
    let mut terminal = explore(&folder, &["g.gram", &"a".repeat(2000)]);
    terminal
        .shows("counting trees")
        .shows("Ctrl-G cancels")
        .send("\x07")
        .shows("more than could be counted");
    assert_eq!(terminal.send(QUIT).ends(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_but_the_lookout_runs_while_it_is_idle() {
    let folder = folder("S -> a\n");
    let mut terminal = explore(&folder, &["g.gram", "a"]);
    let tasks = format!(
        "/proc/{}/task",
        terminal.shows("on course").child.process_id().unwrap()
    );
    let switches = || {
        let statuses = fs::read_dir(&tasks)
            .unwrap()
            .flatten()
            .filter_map(|task| fs::read_to_string(task.path().join("status")).ok());
        let others = statuses.filter(|status| !status.contains("lookout"));
        others
            .map(|status| {
                status
                    .lines()
                    .filter(|line| line.contains("ctxt_switches"))
                    .collect::<String>()
            })
            .collect::<String>()
    };
    // A thread that woke on a timer, however briefly, would count a context switch.
    eventually(|| {
        let before = switches();
        std::thread::sleep(Duration::from_millis(2100));
        before == switches()
    });
}

#[test]
fn a_long_burst_of_keys_or_of_mouse_reports_arrives_whole() {
    let folder = folder("S -> a S | b\n");
    let mut terminal = explore(&folder, &["g.gram", ""]);
    terminal
        .send(&("a".repeat(1500) + "b"))
        .shows("1,501 tokens");
    terminal
        .send(&("\x1b[<35;50;8M".repeat(300) + "b"))
        .shows("✗ rejected");
}

#[test]
fn without_a_shell_nothing_is_suspended_and_a_window_of_no_size_gets_one() {
    let folder = folder("S -> a\n");
    let mut terminal = explore(&folder, &["g.gram", "a"]);
    terminal
        .send("\t")
        .shows("add the input")
        .send("\x1a")
        .shows("no shell");
    let nothing = portable_pty::PtySize {
        rows: 0,
        cols: 0,
        ..Default::default()
    };
    terminal.master.resize(nothing).unwrap();
    assert_eq!(terminal.shows("also here").send(QUIT).ends(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn in_a_container_whose_session_lies_outside_nothing_is_suspended() {
    let container = ["unshare", "--map-root-user", "--pid", "--fork"];
    let trial = std::process::Command::new(container[0])
        .args(&container[1..])
        .arg("true")
        .output();
    if !trial.is_ok_and(|output| output.status.success()) {
        eprintln!("skipped: this system does not let its users make a namespace");
        return;
    }
    let folder = folder("S -> a\n");
    let command = [&container[..], &[BINARY, "g.gram", "a"]].concat();
    let mut terminal = Terminal::start(folder.path(), &command, &[]);
    terminal
        .shows("✓ accepted")
        .send("\t")
        .shows("add the input")
        .send("\x1a")
        .shows("no shell");
    assert_eq!(terminal.send(QUIT).ends(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_that_closes_without_a_signal_ends_it_with_a_draft() {
    use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
    use std::io::{Read, Write};
    use std::os::unix::ffi::OsStrExt;
    let folder = folder("S -> a\n");
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    unlockpt(&master).unwrap();
    let name = ptsname(&master, Vec::new()).unwrap();
    let flags = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
    let inside = || {
        rustix::fs::open(
            std::ffi::OsStr::from_bytes(name.as_bytes()),
            flags,
            rustix::fs::Mode::empty(),
        )
        .unwrap()
    };
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_gramscope"));
    command
        .arg("g.gram")
        .current_dir(folder.path())
        .env("XDG_STATE_HOME", folder.path());
    let mut child = command
        .stdin(inside())
        .stdout(inside())
        .stderr(inside())
        .spawn()
        .unwrap();

    let mut master = fs::File::from(master);
    let mut output = Vec::new();
    for (seen, keys) in [("Grammar", "\x1b[Z#"), ("unsaved", "")] {
        while !String::from_utf8_lossy(&output).contains(seen) {
            let mut chunk = [0; 4096];
            let length = master.read(&mut chunk).unwrap();
            output.extend(&chunk[..length]);
        }
        master.write_all(keys.as_bytes()).unwrap();
    }
    drop(master);
    child.wait().unwrap();
    assert_ne!(
        fs::read_dir(folder.path().join("gramscope/drafts"))
            .unwrap()
            .count(),
        0
    );
}

#[test]
fn changes_that_no_event_reports_are_seen() {
    let changes = [
        (
            "mkdir a b; ln -s a now; cp g.gram a",
            "now/g.gram",
            "echo 'S -> fresh' > b/g.gram; ln -sfn b now",
        ),
        (
            "mkdir -p a/b; cp g.gram a/b",
            "a/b/g.gram",
            "mv a z; mkdir -p a/b; echo 'S -> fresh' > a/b/g.gram",
        ),
        (
            "mkdir a; ln g.gram a",
            "a/g.gram",
            "echo 'S -> fresh' > g.gram",
        ),
        (
            "true",
            "g.gram",
            "cd /; rm -r \"$OLDPWD\"; mkdir \"$OLDPWD\"; echo 'S -> fresh' > \"$OLDPWD/g.gram\"",
        ),
    ];
    for (setup, path, change) in changes {
        let folder = folder("S -> a\n");
        let shell = |script| {
            assert!(
                std::process::Command::new("sh")
                    .args(["-c", script])
                    .current_dir(folder.path())
                    .status()
                    .unwrap()
                    .success()
            )
        };
        shell(setup);
        let mut terminal = explore(&folder, &[path, "a"]);
        shell(change);
        terminal.shows("S -> fresh");
    }
}

#[test]
fn the_terminal_is_restored_even_after_a_kill() {
    let folder = folder("S -> a\n");
    // The shell outlives the explorer, as a user's does, and keeps the terminal open.
    let script = format!("sh -c 'echo $$ > pid; exec \"{BINARY}\" g.gram'; read line");
    let mut terminal = Terminal::start(folder.path(), &["sh", "-c", &script], &[]);
    terminal.shows("Grammar");
    let kill = format!("kill -KILL {}", read(&folder, "pid"));
    let mut shell = std::process::Command::new("sh");
    assert!(shell.args(["-c", &kill]).status().unwrap().success());
    terminal.until("the terminal is restored", is_restored);
}
