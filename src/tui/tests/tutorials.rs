//! Both tutorials, key by key. A key is taken from the page, so the test fails if the two part ways.

use super::Session;
use crate::tui::config::{Action, Environment, Key, Options};
use crossterm::event::Event;
use std::collections::HashMap;
use std::path::Path;
use tempfile::TempDir;

struct Tutorial {
    /// What has not been followed yet.
    rest: &'static str,
    session: Session,
}

/// The key that the manual writes so, as `keys.ron` writes it.
fn key_name(written: &str) -> String {
    match written {
        "←" => "left".to_owned(),
        "→" => "right".to_owned(),
        "↑" => "up".to_owned(),
        "↓" => "down".to_owned(),
        _ if written.len() > 1 => written.to_lowercase(),
        _ => written.to_owned(),
    }
}

/// The `n`th block of a page that is a grammar.
fn grammar(page: &str, n: usize) -> &str {
    let block = page.split("```gram\n").nth(n + 1).unwrap();
    block.split("```").next().unwrap()
}

impl Tutorial {
    fn start(page: &'static str, file: &Path) -> Self {
        let options = Options {
            file: Some(file.to_owned()),
            ..Options::default()
        };
        Tutorial {
            rest: page,
            session: Session::with(options, Environment::default()),
        }
    }

    /// Reads on to where the page quotes this. No key that has a name may be passed on the way.
    #[track_caller]
    fn read_to(&mut self, quoted: &str) -> &mut Session {
        let (passed, rest) = self.rest.split_once(&format!("`{quoted}`")).expect(quoted);
        for span in passed.split('`').skip(1).step_by(2) {
            let name = key_name(span);
            assert!(
                name.chars().count() < 2 || name.parse::<Key>().is_err(),
                "`{span}` is not pressed"
            );
        }
        self.rest = rest;
        &mut self.session
    }

    #[track_caller]
    fn press(&mut self, keys: &str) -> &mut Session {
        for key in keys.split(' ') {
            self.read_to(key).keys(&key_name(key));
        }
        &mut self.session
    }

    #[track_caller]
    fn finish(mut self) {
        self.rest = format!("{} `the end`", self.rest).leak();
        self.read_to("the end");
    }

    /// Replaces the text of the pane that has the focus.
    fn paste(&mut self, text: &str) -> &mut Session {
        self.session
            .keys("ctrl-a")
            .send(Event::Paste(text.to_owned()))
    }
}

#[test]
fn the_bug_is_found_and_mended() {
    let page = include_str!("../../../docs/tutorial.md");
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("abc.gram");
    std::fs::write(&file, grammar(page, 0)).unwrap();
    let mut tutorial = Tutorial::start(page, &file);

    tutorial
        .paste("abc")
        .shows("✓ accepted")
        .shows("2 of 3 pass");
    tutorial
        .press("↓")
        .shows("aabbcc")
        .shows("A B holds, but D C does not");
    tutorial.press("Esc w").shows("aa│bbcc");
    tutorial
        .press("Enter")
        .shows("C does not derive \"aabbcc\"");
    tutorial.press("←").shows("Why · the cause");
    tutorial.press("m ←").keys("left").shows("0..4");
    tutorial.press("w n");
    for _ in 0..5 {
        if !tutorial
            .session
            .screen()
            .contains("D does not derive \"aabb\"")
        {
            tutorial.session.keys("n");
        }
    }
    tutorial.session.shows("then needs b, finds a");

    tutorial
        .press("g")
        .keys("down down down down down end left left left left left");
    tutorial.press("F3").shows("abc").lacks("aabbcc");
    tutorial
        .press("Esc")
        .keys("home shift-end")
        .types("D -> a D b | ε")
        .shows("3 of 3 pass");
    tutorial.press("Ctrl-S");
    assert!(
        std::fs::read_to_string(&file)
            .unwrap()
            .contains("D -> a D b | ε\n")
    );

    tutorial.press("Esc t").shows("&");
    tutorial
        .press("d Home →")
        .shows("on course")
        .keys("2")
        .shows("dead end");
    tutorial.press("u f").shows("aabbcc");
    tutorial.press("m r →").shows("eplay");
    tutorial.press("v z").shows("·").lacks("Grammar");
    tutorial
        .press("Ctrl-O")
        .types("dangling-else")
        .keys("enter")
        .shows("2 trees");
    tutorial.press("Esc t s").shows("tree 1").shows("tree 2");
    tutorial.finish();
}

#[test]
fn the_small_language_is_grown() {
    let page = include_str!("../../../docs/language-tutorial.md");
    let folder = TempDir::new().unwrap();
    let mut tutorial = Tutorial::start(page, &folder.path().join("calc.gram"));

    tutorial.paste(grammar(page, 0));
    assert_eq!(tutorial.session.text(), grammar(page, 0));
    tutorial
        .press("Tab")
        .types("let size = 12;")
        .shows("✓ accepted");
    tutorial.press("Shift-Tab");
    tutorial.paste(grammar(page, 1));
    assert_eq!(tutorial.session.text(), grammar(page, 1));

    tutorial
        .press("Tab F7")
        .shows("Open a file as the input")
        .keys("esc");
    tutorial
        .paste("let a = 1  # one\nprint a, 2;\n")
        .shows("rejected");
    tutorial.press("Ctrl-N").shows("✓ accepted");

    tutorial.paste("print 1 + 2 * 3;").shows("2 trees");
    tutorial.press("Esc t n").shows("2 of 2");
    tutorial.press("F9").shows("Conflicts");
    tutorial.press("Esc g");
    tutorial.paste(grammar(page, 2));
    assert_eq!(tutorial.session.text(), grammar(page, 2));
    tutorial.press("F3").shows("andom");
    tutorial.press("Enter").shows("✓ accepted");
    tutorial.finish();
}

#[test]
fn the_example_of_keys_takes_none_from_another_action() {
    let page = include_str!("../../../docs/configuration.md");
    let block = page
        .rsplit("```ron\n")
        .next()
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let keys: HashMap<Action, Vec<Key>> = ron::from_str(block).unwrap();
    let chosen = keys[&Action::Themes][0];
    let mut session = Session::open("anbncn", "abc");
    let before = session.screen();
    assert_eq!(session.send(Event::Key(chosen.into())).screen(), before);
}
