use super::*;
use crate::notation::{self, Dialect};
use crate::samples::SAMPLES;
use crate::testing::for_all;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::time::Duration;

#[derive(Clone, Debug)]
enum Prank {
    Key(String),
    Paste(String),
    Mouse(MouseEventKind, u16, u16),
    Resize(u16, u16),
    Rewrite(usize, usize),
    Tick,
}

fn prank() -> impl Strategy<Value = Prank> {
    use MouseEventKind::*;
    let keys = "tab tab shift-tab esc esc esc enter enter up down down left right right right \
                home end pageup pagedown backspace delete shift-left shift-right shift-down \
                ctrl-left ctrl-end space ctrl-z ctrl-y ctrl-a ctrl-x ctrl-v ctrl-f ctrl-n ctrl-r \
                ctrl-t ctrl-s ctrl-o ctrl-p ctrl-g ctrl-w ctrl-k f1 f2 f3 f4 f5 f6 f9 f9 P g i e m m w w \
                t t d d z r v c o n N s p f u U b a 1 2 3 * + - | & ~";
    let kinds = vec![
        Down(MouseButton::Left),
        Down(MouseButton::Left),
        Drag(MouseButton::Left),
        ScrollUp,
        ScrollDown,
        ScrollRight,
    ];
    let pastes = vec![
        "a",
        "ab",
        "aabbcc",
        "\r\nS -> S S | ε\n",
        "漢e\u{301}👩‍🔬\t\u{1b}[0m\u{202e}",
        "\n1: S -> a {1} {1}",
        "'",
        "\u{301}",
    ];
    prop_oneof![
        30 => select(keys.split_whitespace().map(String::from).collect::<Vec<_>>()).prop_map(Prank::Key),
        2 => select(pastes).prop_map(|text| Prank::Paste(text.to_owned())),
        6 => (select(kinds), 0..125_u16, 0..38_u16).prop_map(|(kind, column, row)| Prank::Mouse(kind, column, row)),
        1 => (0..14_u16, 0..14_u16).prop_map(|(width, height)| Prank::Resize(width, height)),
        2 => (1..140_u16, 1..45_u16).prop_map(|(width, height)| Prank::Resize(width, height)),
        1 => (0..SAMPLES.len(), 0..2000_usize).prop_map(|(sample, length)| Prank::Rewrite(sample, length)),
        2 => Just(Prank::Tick),
    ]
}

/// Every cell belongs to exactly one part of the screen, the focus is in sight, and so is the
/// cursor.
fn assert_panes_tile_the_screen(app: &App) {
    let arrangement = &app.stage.arrangement;
    let mut areas = vec![arrangement.header, arrangement.footer];
    areas.extend(arrangement.panes.iter().map(|placed| placed.area));
    for position in app.screen.positions() {
        assert_eq!(
            areas.iter().filter(|area| area.contains(position)).count(),
            1,
            "{position} of {areas:?}"
        );
    }
    assert!(
        arrangement
            .panes
            .iter()
            .any(|placed| placed.id == app.stage.focus.active())
    );
    assert!(
        app.painted
            .cursor
            .is_none_or(|cursor| app.screen.contains(cursor))
    );
}

/// With `threads`, results arrive whenever they do, so keys also meet panes that are still working.
fn play(sample: usize, threads: bool, pranks: &[Prank]) {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("g.gram");
    std::fs::write(&path, SAMPLES[sample].text).unwrap();
    let options = Options {
        file: Some(path.clone()),
        input: notation::read(SAMPLES[sample].text, Dialect::Gram)
            .examples
            .first()
            .map(|example| example.text.clone()),
        timeout: Some(Duration::from_millis(40)),
        megabytes: Some(32),
        ..Options::default()
    };
    let runner = if threads {
        worker::threads(std::sync::Arc::new(|| ()))
    } else {
        worker::inline()
    };
    let mut session = Session {
        app: App::new(options, Environment::default(), runner).unwrap(),
    };
    session.size(120, 36);
    for prank in pranks {
        // A typed name could lead anywhere, so no file is written under one.
        let is_naming = session.app.dialog.as_ref().is_some_and(|dialog| {
            dialog.hint().contains("confirm")
                && !["Find", "Regular expression", "Homomorphism"].contains(&dialog.title())
        });
        match prank {
            Prank::Key(key) => session.keys(
                if is_naming
                    || (key == "ctrl-s" && session.app.workspace.document.path() != Some(&path))
                {
                    "esc"
                } else {
                    key
                },
            ),
            Prank::Paste(text) => session.send(Event::Paste(text.clone())),
            Prank::Mouse(kind, column, row) => session.mouse(*kind, *column, *row),
            Prank::Resize(width, height) => session.size(*width, *height),
            Prank::Rewrite(other, length) => {
                std::fs::write(
                    &path,
                    &SAMPLES[*other].text.as_bytes()[..SAMPLES[*other].text.len().min(*length)],
                )
                .unwrap();
                session.reload()
            }
            Prank::Tick => {
                session.app.tick(
                    session
                        .app
                        .next_tick()
                        .unwrap_or_else(std::time::Instant::now),
                );
                std::thread::sleep(Duration::from_millis(threads.into()));
                session.send(Event::FocusGained)
            }
        };
        assert!(
            !session
                .screen()
                .contains(|letter| letter != '\n' && crate::grammar::spelling::is_unsafe(letter))
        );
        assert_panes_tile_the_screen(&session.app);
        if session
            .app
            .workspace
            .document
            .path()
            .is_some_and(|open| open != path)
        {
            return;
        }
    }
}

#[test]
fn a_monkey_cannot_break_any_sample() {
    let turn = std::cell::Cell::new(0);
    for_all(
        2 * SAMPLES.len() as u32,
        vec(prank(), 250).no_shrink(),
        |pranks| {
            let turn = turn.replace(turn.get() + 1);
            play(turn % SAMPLES.len(), turn / SAMPLES.len() % 2 == 1, &pranks);
        },
    );
}

#[test]
fn every_screen_can_be_drawn_at_every_small_size() {
    for (sample, keys) in [
        (
            "anbncn",
            "tab tab v r right r c o w t o d right f6 f6 f2 f3 f1 esc ctrl-o",
        ),
        ("programmed-power-of-two", "esc right right t d ctrl-s"),
    ] {
        let mut session = Session::open(sample, "aa");
        for key in keys.split(' ') {
            session.size(120, 36).keys(key);
            for (width, height) in [1, 2, 3, 7, 8, 9, 13, 40, 64]
                .into_iter()
                .flat_map(|width| [1, 2, 3, 5, 8, 12, 18].map(|height| (width, height)))
            {
                session.size(width, height);
                assert_panes_tile_the_screen(&session.app);
            }
        }
    }
}
