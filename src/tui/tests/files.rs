use super::*;
use std::fs;
use std::path::PathBuf;
use tempfile::TempDir;

pub(super) fn file(name: &str, bytes: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    (folder, path)
}

fn edited(path: &Path) -> Session {
    let mut session = Session::open(path, "b");
    session.keys("shift-tab end").types(" | b");
    session
}

#[test]
fn saving_keeps_the_encoding_and_the_line_ends_or_offers_utf8() {
    let (_folder, path) = file("g.gram", b"S -> \xe9\r\n");
    let mut session = edited(&path);
    session.shows("unsaved").keys("ctrl-s").lacks("unsaved");
    assert_eq!(fs::read(&path).unwrap(), b"S -> \xe9 | b\r\n");
    session
        .types(" | ε")
        .keys("ctrl-s")
        .shows("has no `ε`")
        .keys("u");
    assert_eq!(fs::read_to_string(&path).unwrap(), "S -> é | b | ε\r\n");
}

#[test]
fn a_reload_keeps_the_input_the_cursor_and_the_selection_through_a_half_written_file() {
    let (_folder, path) = file("g.gram", "S -> A b\nA -> a\n");
    let mut session = Session::open(&path, "ab");
    session
        .keys("shift-tab down right esc left")
        .shows("A derives \"a\"");
    fs::write(&path, "").unwrap();
    session.reload().shows("stale");
    fs::remove_file(&path).unwrap();
    session.reload().shows("gone from disk");
    fs::write(&path, "S -> B c\nB -> a\n").unwrap();
    session
        .reload()
        .shows("watching")
        .shows("✗ rejected")
        .shows("B derives \"a\"");
    assert_eq!(
        session.app.workspace.document.editor.cursor(),
        "S -> B c\nB".len()
    );
}

#[test]
fn a_change_on_disk_never_overwrites_edits_and_is_never_overwritten_unasked() {
    let (_folder, path) = file("g.gram", "S -> a");
    let mut session = edited(&path);
    fs::write(&path, "S -> c").unwrap();
    session
        .reload()
        .shows("- S -> c")
        .shows("+ S -> a | b")
        .types("take")
        .shows("Keep mine")
        .keys("enter")
        .shows("changed on disk");
    session.keys("ctrl-s enter");
    assert_eq!(fs::read_to_string(&path).unwrap(), "S -> c");
    // It changes again while the question is open, and the watcher says nothing.
    session.keys("ctrl-s");
    fs::write(&path, "S -> d").unwrap();
    assert_eq!(
        session.keys("o").shows("- S -> d").keys("t").text(),
        "S -> d"
    );
    session.keys("ctrl-z ctrl-s");
    assert_eq!(fs::read_to_string(&path).unwrap(), "S -> a | b");
}

#[test]
fn leave_to_overwrite_lapses_when_the_save_is_cancelled() {
    let (_folder, path) = file("g.gram", b"S -> \xe9");
    let mut session = Session::open(&path, "");
    session.keys("shift-tab end").types("ε");
    fs::write(&path, "S -> theirs").unwrap();
    session
        .keys("ctrl-s o c backspace")
        .types("x")
        .keys("ctrl-s")
        .shows("- S -> theirs");
    assert_eq!(fs::read_to_string(&path).unwrap(), "S -> theirs");
}

#[test]
fn quitting_and_opening_ask_first() {
    let (_folder, path) = file("g.gram", "S -> a");
    let mut session = edited(&path);
    assert!(
        !session
            .keys("ctrl-q")
            .shows("Unsaved edits")
            .keys("c")
            .app
            .quitting
    );
    session
        .keys("ctrl-o")
        .types("english")
        .keys("enter")
        .shows("Unsaved edits")
        .keys("s")
        .shows("telescope");
    assert_eq!(fs::read_to_string(&path).unwrap(), "S -> a | b");
    assert!(session.keys("ctrl-c").app.quitting);
}

#[test]
fn a_failed_save_keeps_the_text_and_does_not_quit() {
    let (_folder, path) = file("g.gram", "S -> a");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let mut session = edited(&path);
    session.keys("ctrl-q s").shows("read-only");
    assert_eq!(
        (
            session.app.quitting,
            session.text(),
            &*fs::read_to_string(&path).unwrap()
        ),
        (false, "S -> a | b", "S -> a")
    );
}

#[test]
fn a_sample_and_a_jflap_file_are_saved_under_new_names() {
    let xml = include_str!("../../../tests/data/pairs.jff");
    let (folder, path) = file("pairs.jff", xml);
    let mut session = Session::open(&path, "ab");
    session.shows("jflap").shows("S -> a S b | ε");
    fs::write(&path, xml.replace("aSb", "aSc")).unwrap();
    session
        .reload()
        .shows("S -> a S c | ε")
        .keys("ctrl-s")
        .types(path.to_str().unwrap())
        .keys("enter r")
        .shows("JFLAP file");
    session.keys("c ctrl-s enter");
    assert_eq!(
        fs::read_to_string(folder.path().join("pairs.gram")).unwrap(),
        "S -> a S c | ε\n"
    );
    assert!(fs::read_to_string(&path).unwrap().starts_with("<?xml"));

    let copy = folder.path().join("copy.gram");
    Session::open("wcw", "")
        .keys("ctrl-s")
        .types(copy.to_str().unwrap())
        .keys("enter")
        .shows("copy.gram  watching");
    assert!(fs::read_to_string(copy).unwrap().contains("S -> C & K"));
}

#[test]
fn a_new_file_starts_in_the_editor_and_figures_go_to_files() {
    let folder = TempDir::new().unwrap();
    let mut session = Session::open(folder.path().join("new.gram"), "a");
    session
        .shows("new file")
        .types("S -> a")
        .keys("ctrl-s f4 enter f enter");
    assert_eq!(
        fs::read_to_string(folder.path().join("new.gram")).unwrap(),
        "S -> a"
    );
    assert!(
        fs::read_to_string(folder.path().join("new-tree.svg"))
            .unwrap()
            .starts_with("<svg")
    );
}

#[test]
fn a_draft_is_offered_once_its_owner_is_gone() {
    let (folder, path) = file("g.gram", "S -> a");
    let environment = Environment {
        state: Some(folder.path().join("state")),
        ..Environment::default()
    };
    let start = |file: Option<&Path>| {
        Session::with(
            Options {
                file: file.map(PathBuf::from),
                ..Options::default()
            },
            environment.clone(),
        )
    };
    let mut first = start(Some(&path));
    first.keys("shift-tab end").types(" | b");
    first.app.tick(first.app.next_tick().unwrap());
    first.app.sync();
    start(Some(&path)).lacks("Restore");
    drop(first);
    start(Some(&path))
        .shows("+ S -> a | b")
        .types("id+id")
        .keys("esc");
    let mut later = start(None);
    assert_eq!(
        later.keys("enter").shows("g.gram  ● unsaved").text(),
        "S -> a | b"
    );
    later.keys("ctrl-s").app.workspace.autosaves[0]
        .drafts
        .flush()
        .unwrap();
    assert_eq!(
        fs::read_dir(folder.path().join("state/drafts"))
            .unwrap()
            .count(),
        0
    );
}

#[test]
fn the_configuration_reloads_and_its_errors_have_a_place() {
    let (folder, keys) = file("keys.ron", "{ zoom: [\"ctrl-b\"] }");
    let mut session = Session::with(
        Options::default(),
        Environment {
            config: Some(folder.path().to_owned()),
            ..Environment::default()
        },
    );
    assert!(session.keys("ctrl-b").app.stage.focus.is_zoomed);
    fs::write(
        folder.path().join("settings.ron"),
        "(theme: \"light\", mouse: false)",
    )
    .unwrap();
    fs::write(
        folder.path().join("theme.ron"),
        "{ good: (fg: \"#010203\") }",
    )
    .unwrap();
    fs::write(&keys, "{\n  zoom: [\"hyper-b\"],\n}").unwrap();
    session.reload().shows("keys.ron:2:").shows("is not a key");
    assert_eq!(
        (
            &*session.app.workspace.config.theme_name,
            session.app.workspace.config.mouse
        ),
        ("light", false)
    );
    assert_eq!(
        session.app.theme.style(crate::tui::config::Part::Good).fg,
        Some(ratatui::style::Color::Rgb(1, 2, 3))
    );
    assert!(!session.keys("f6").app.stage.focus.is_zoomed);
}

#[test]
fn the_configuration_in_the_manual_is_valid() {
    let folder = TempDir::new().unwrap();
    let blocks = include_str!("../../../docs/configuration.md")
        .split("```ron\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    for (name, block) in ["settings.ron", "theme.ron", "keys.ron"]
        .into_iter()
        .zip(blocks)
    {
        fs::write(folder.path().join(name), block).unwrap();
    }
    let session = Session::with(
        Options::default(),
        Environment {
            config: Some(folder.path().to_owned()),
            ..Environment::default()
        },
    );
    assert_eq!(
        (
            &session.app.workspace.config.problems[..],
            session.app.workspace.config.theme_is_set
        ),
        (&[][..], true)
    );
}

/// The test runs itself in a pseudo-terminal, where it takes the terminal and panics on a worker.
#[cfg(unix)]
#[test]
fn a_panic_gives_the_terminal_back_and_keeps_a_draft() {
    use crate::tui::runtime::drafts::{Drafts, Unsaved};
    use crate::tui::runtime::{origin::Origin, terminal};
    if let Some(state) = std::env::var_os("GRAMSCOPE_TEST_PANIC") {
        let drafts = std::sync::Arc::new(Drafts::new(Some(state.into())));
        drafts.set(Some(Unsaved {
            origin: Origin::Unnamed("g".into()),
            text: "S -> precious".into(),
        }));
        crate::cli::crash::install_hooks();
        let all = crate::tui::runtime::drafts::AllDrafts::default();
        all.add(drafts);
        terminal::rescue_on_panic(all);
        terminal::take(true).unwrap();
        std::thread::spawn(|| panic!("on purpose")).join().unwrap();
    }
    let folder = TempDir::new().unwrap();
    let pair = portable_pty::native_pty_system()
        .openpty(Default::default())
        .unwrap();
    let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
    command.env("GRAMSCOPE_TEST_PANIC", folder.path());
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = Vec::new();
    std::io::Read::read_to_end(&mut pair.master.try_clone_reader().unwrap(), &mut output).ok();
    let mut parser = vt100::Parser::new(200.try_into().unwrap(), 200.try_into().unwrap(), 0);
    parser.process(&output);
    let screen = parser.screen();
    assert_eq!(child.wait().unwrap().exit_code(), 101);
    assert!(
        !screen.alternate_screen()
            && !screen.bracketed_paste()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    );
    // What was printed before the terminal was restored would be lost with the alternate screen.
    let shown = screen.contents();
    let version = concat!("gramscope ", env!("CARGO_PKG_VERSION"));
    for part in ["Your unsaved text is in", "on purpose", version] {
        assert!(shown.contains(part), "{shown}");
    }
    assert_eq!(
        Drafts::new(Some(folder.path().into())).abandoned()[0].text,
        "S -> precious"
    );
}
