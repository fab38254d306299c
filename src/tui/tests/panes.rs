use super::*;
use crate::operations::Operation;
use crate::tui::config::{Depth, Scope, THEMES};
use crate::tui::workspace::{Effect, PaneId};
use ratatui::style::{Color, Modifier};

#[test]
fn every_key_is_judged_and_the_nearest_string_can_be_taken() {
    let mut session = Session::open("anbncn", "");
    session
        .types("ab")
        .shows("✗ rejected")
        .types("c")
        .shows("✓ accepted")
        .types("a")
        .shows("token 4, \"a\", does not fit");
    session
        .keys("ctrl-n")
        .shows("✓ accepted")
        .keys("ctrl-z")
        .shows("✗ rejected")
        .keys("down")
        .shows("6 tokens");
}

#[test]
fn an_error_keeps_the_last_results_as_stale_and_one_key_mends_it() {
    let mut session = Session::of_text("S -> aSb | ε", "ab");
    session
        .keys("shift-tab end")
        .types(" | 'c")
        .shows("stale")
        .shows("error 1:16")
        .shows("Tree · 1 of 1");
    session.keys("ctrl-r").lacks("stale").shows("✓ accepted");
    assert_eq!(session.text(), "S -> aSb | ε | 'c'");
    assert_eq!(
        Session::of_text("S -> aSb | e", "ab")
            .shows("rejected, if e is a terminal")
            .keys("ctrl-r")
            .shows("Which is meant?")
            .keys("2")
            .shows("✓ accepted")
            .text(),
        "%empty e\nS -> aSb | e"
    );
}

#[test]
fn editing_has_undo_by_words_find_and_paste() {
    let mut session = Session::of_text("S -> a", "");
    session
        .keys("shift-tab end")
        .types(" | word")
        .send(Event::Paste("\rA -> b\r\nB -> e\u{301}".into()));
    assert_eq!(session.text(), "S -> a | word\nA -> b\nB -> e\u{301}");
    assert_eq!(session.keys("ctrl-z ctrl-z").text(), "S -> a | ");
    session
        .keys("ctrl-y ctrl-f")
        .types("wor")
        .keys("enter ctrl-c")
        .types("x");
    assert_eq!(
        (session.text(), &session.app.effects[..]),
        ("S -> a | xd", &[Effect::Copy("wor".into())][..])
    );
}

#[test]
fn one_key_keeps_the_input_as_an_example() {
    let mut session = Session::of_text("S -> a b", "a b");
    assert_eq!(
        session.keys("ctrl-t").shows("1 of 1 pass").text(),
        "S -> a b\n\n%accept \"a b\"\n"
    );
    session
        .types("b")
        .keys("ctrl-t")
        .shows("2 of 2 pass")
        .keys("tab enter")
        .shows("✓ accepted");
}

#[test]
fn a_selection_in_one_pane_lights_up_the_others() {
    let mut session = Session::open("anbncn", "aabbcc");
    session
        .keys("esc t down right")
        .shows("Why · 2..6")
        .shows("▶ 4")
        .shows("by B → b B c")
        .shows("[B]");
    session
        .keys("d home right right")
        .shows("Why · 0..2")
        .shows("▶ 3");
    session
        .click("D   ·  S")
        .shows("D derives \"aabb\"")
        .shows("by D → a D b");
    let (column, row) = session.find("aabbcc  ");
    session
        .mouse(MouseEventKind::Down(MouseButton::Left), column + 1, row)
        .mouse(MouseEventKind::Drag(MouseButton::Left), column + 3, row);
    session.shows("D derives \"ab\"");
    assert_eq!(session.app.stage.focus.pane, PaneId::INPUT);
    let lit = session.keys("esc").app.frame();
    assert_eq!(
        [0, 1, 2, 3].map(|at| lit[(column + at, row)]
            .modifier
            .contains(Modifier::UNDERLINED)),
        [false, true, true, false]
    );
}

#[test]
fn trees_page_and_the_derivation_follows() {
    let mut session = Session::of_text("S -> S S | a", "aaa");
    session
        .keys("esc t")
        .shows("1 of 2")
        .keys("d right right")
        .shows("⇒ aS")
        .keys("t n")
        .shows("2 of 2");
    session
        .keys("d home right right")
        .shows("⇒ SSS")
        .keys("o")
        .shows("⇒ Sa")
        .keys("t n")
        .shows("1 of 2");
    Session::of_text("S -> S | a", "a")
        .keys("esc t n n")
        .shows("3 of infinitely many");
    Session::of_text("S -> A A | a\nA -> a", "aa").shows("3 inner nodes = 2n-1 for n = 2");
}

#[test]
fn own_moves_can_be_undone_finished_and_returned_from() {
    let mut session = Session::open("programmed-ww", "abab");
    session
        .keys("esc d right")
        .shows("on course")
        .shows("as token 1")
        .keys("2")
        .shows("Dead end: ")
        .keys("f")
        .shows("cannot be reached");
    session
        .keys("right c")
        .shows("2 branches")
        .keys("b")
        .shows("2 of 5")
        .keys("end")
        .shows("This is the input");
    let mut session = Session::of_text("S -> A B\nA -> a\nB -> b", "ab");
    session
        .keys("esc d right 2")
        .shows("⇒ Ab")
        .keys("u")
        .lacks("⇒ Ab")
        .keys("U f")
        .shows("⇒ Ab")
        .shows("This is the input");
    Session::of_text("1: S -> A {2}\n2: B -> b {1}", "")
        .keys("esc d 1")
        .shows("Blocked: 2: B → b finds no B");
    Session::of_text("S -> a & b", "")
        .keys("esc d 1")
        .shows("different strings");
}

#[test]
fn playing_steps_on_each_tick_and_stops_at_the_end() {
    for (keys, last) in [
        ("esc d p", "This is the input"),
        ("esc r p", "replay 4 of 4"),
    ] {
        let mut session = Session::of_text("S -> a b", "ab");
        session.keys(keys);
        for _ in 0..10 {
            if let Some(due) = session.app.stage.next_tick() {
                session.app.tick(due);
            }
            session.app.sync();
        }
        assert!(session.shows(last).app.stage.next_tick().is_none());
    }
}

#[test]
fn exponential_and_deep_derivations_are_walked_to_their_ends() {
    Session::open("exponential", &"a".repeat(200))
        .keys("esc d end")
        .shows("2.41e60 of 2.41e60")
        .shows("This is the input");
    Session::of_text("S -> a S | a", &"a".repeat(100_000))
        .keys("esc t end")
        .shows("100000 ")
        .keys("d end")
        .shows("This is the input");
}

#[test]
fn limits_bound_the_workers() {
    let options = Options {
        file: Some("exponential".into()),
        input: Some("a".repeat(3000)),
        megabytes: Some(4),
        ..Options::default()
    };
    Session::with(options, Environment::default())
        .shows("✓ accepted")
        .shows("memory limit of 4 MB");
}

#[test]
fn a_transform_is_adopted_as_an_edit_and_a_word_is_loaded() {
    let mut session = Session::of_text("# Pairs.\nS -> a S b | ε // two\n%accept ab", "");
    session
        .transform(Operation::Binary)
        .shows("agree on all words of up to 8 tokens")
        .keys("a")
        .shows("1 of 1 pass");
    assert!(
        session.text().starts_with("# Pairs.\nS0 -> ")
            && session.text().ends_with("%accept ab\n\n// two\n")
    );
    assert!(
        session
            .keys("ctrl-z")
            .text()
            .starts_with("# Pairs.\nS -> a S b")
    );
    session
        .transform(Operation::Intersect)
        .keys("enter r")
        .types("aa.*")
        .keys("enter")
        .shows("begins: aabb, aaabbb");
    session
        .keys("L down down enter")
        .shows("4 tokens")
        .keys("f3 c")
        .types("anbncn")
        .keys("enter")
        .shows("ab is here, but not in anbncn");
}

#[test]
fn exports_go_to_the_clipboard() {
    let mut session = Session::open("programmed-ww", "aa");
    session
        .keys("f4")
        .types("control graph as dot")
        .keys("enter c");
    assert!(
        matches!(&session.app.effects[..], [Effect::Copy(text)] if text.starts_with("digraph control"))
    );
}

#[test]
fn control_characters_are_shown_and_wide_ones_line_up() {
    let screen = Session::of_text(
        "# \u{1b}[2J\nS -> 漢 S '\u{7}' | e\u{301}",
        "漢e\u{301}\u{7}",
    )
    .keys("esc d end")
    .shows("\\u{1b}[2J")
    .shows("✓ accepted")
    .screen();
    assert!(!screen.contains(['\u{1b}', '\u{7}']));
    assert!(
        screen
            .lines()
            .skip(1)
            .take(34)
            .all(|line| line.width() == 120),
        "{screen}"
    );
}

#[test]
fn ascii_mode_draws_nothing_else() {
    for (sample, input) in [
        ("programmed-power-of-two", "aaaa"),
        ("dangling-else", "if p then if p then go else go"),
        ("power-of-four", "aaaa"),
    ] {
        let options = Options {
            file: Some(sample.into()),
            input: Some(input.into()),
            ascii: true,
            ..Options::default()
        };
        let mut session = Session::with(options, Environment::default());
        session.app.workspace.document.editor.set(
            &session
                .text()
                .replace(|letter: char| !letter.is_ascii(), ""),
        );
        for key in
            "esc d right right 2 t s s o m v v o r right c f2 down f3 f1 esc esc ctrl-p".split(' ')
        {
            let screen = session.keys(key).screen();
            assert!(screen.is_ascii(), "{screen}");
        }
    }
}

#[test]
fn themes_parse_preview_and_fit_the_terminal() {
    for theme in &THEMES {
        assert_eq!(theme.looks().err(), None, "{}", theme.name);
    }
    let colours = |session: &mut Session| {
        session
            .app
            .frame()
            .content
            .iter()
            .flat_map(|cell| [cell.fg, cell.bg])
            .collect::<Vec<_>>()
    };
    let dark = |depth| {
        Session::with(
            Options {
                theme: Some("dark".into()),
                ..Options::default()
            },
            Environment {
                depth,
                ..Environment::default()
            },
        )
    };
    assert!(
        colours(&mut dark(Depth::None))
            .iter()
            .all(|&colour| colour == Color::Reset)
    );
    assert!(
        !colours(&mut dark(Depth::Sixteen))
            .iter()
            .any(|colour| matches!(colour, Color::Rgb(..) | Color::Indexed(_)))
    );
    assert!(
        colours(&mut dark(Depth::Indexed))
            .iter()
            .all(|colour| !matches!(colour, Color::Rgb(..)))
    );
    let mut session = dark(Depth::True);
    session.keys("ctrl-p").types("theme").keys("enter down");
    assert_eq!(session.app.workspace.config.theme_name, "light");
    assert_eq!(session.keys("esc").app.workspace.config.theme_name, "dark");
}

#[test]
fn no_key_has_two_meanings_in_one_scope_and_the_manual_lists_every_action() {
    let keymap = Session::open("anbncn", "").app.workspace.config.keymap;
    let manual = include_str!("../../../docs/configuration.md");
    for binding in &keymap.bindings {
        assert!(
            binding.keys.iter().all(|&key| keymap
                .find(&[binding.scope], key)
                .map(|found| found.action)
                == Some(binding.action)),
            "{binding:?}"
        );
        assert!(!binding.keys.is_empty() || binding.scope == Scope::EVERYWHERE);
        assert!(
            manual.contains(&format!("`{}`", ron::to_string(&binding.action).unwrap())),
            "{:?}",
            binding.action
        );
    }
}

#[test]
fn escape_with_a_letter_and_alt_gr_arrive_as_modifiers() {
    let mut session = Session::open("anbncn", "");
    session.keys("ctrl-alt-|");
    assert_eq!(&**session.app.workspace.input.editor.text(), "|");
    assert_eq!(
        session.keys("alt-d").app.stage.focus.pane,
        PaneId::DERIVATION
    );
}

#[test]
fn a_long_document_has_its_tree_and_its_cause_without_a_chart() {
    let text = "x=x+x;\n".repeat(2000);
    let mut session = Session::of_text("P -> P S | ε\nS -> x = E ;\nE -> E + x | x", &text);
    session
        .shows("✓ accepted")
        .shows("Tree · 1 of 1")
        .shows("With 12,000 tokens");
    session
        .keys("ctrl-end up")
        .types(";")
        .shows("✗ rejected")
        .shows("as far as it goes")
        .shows("delete \";\"");
    session.keys("backspace").shows("✓ accepted");
    session
        .keys("esc t home")
        .shows("Why · 0..")
        .keys("end")
        .shows("Why · 11994..12000");
    session
        .keys("m")
        .lacks("the matrix is worked")
        .keys("d")
        .shows("Derivation · ");
}
