//! Questions about the whole grammar: its ambiguity, and its comparison with another.

use super::files::file;
use super::*;

#[test]
fn the_header_compares_with_a_reference_and_its_word_can_be_loaded() {
    let (_folder, mine) = file("mine.gram", "S -> a S b | ab");
    let (_other_folder, book) = file("book.gram", "S -> a S b | a b | a a");
    let options = Options {
        file: Some(mine),
        against: Some(book),
        ..Options::default()
    };
    Session::with(options, Environment::default())
        .shows("loses aa")
        .keys("ctrl-d")
        .shows("✗ rejected")
        .keys("shift-tab end")
        .types(" | aa")
        .shows("✓ same language")
        .shows("✓ accepted");
}

#[test]
fn an_edit_is_compared_with_the_saved_file_only_when_asked() {
    let (_folder, path) = file("g.gram", "S -> S S | a");
    Session::open(&path, "a")
        .lacks("same language")
        .keys("f3")
        .shows("Ambiguous: aaa has two trees")
        .types("C")
        .shows("✓ same language")
        .keys("esc shift-tab end")
        .types(" | b")
        .shows("gains b");
}
