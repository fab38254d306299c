//! What the explorer says about a rejected input.

use super::*;
use crate::testing::sample;

const FOUR: &str = "1: S -> A B C D {2, 6}\n2: A -> a A {3}\n3: B -> b B {4}\n4: C -> c C {5}\n5: \
                    D -> d D {2, 6}\n6: A -> a {7}\n7: B -> b {8}\n8: C -> c {9}\n9: D -> d {9}";

#[test]
fn the_cause_is_shown_in_every_pane_and_one_key_repairs_it() {
    Session::open("boolean-language", "var x; out y; out x;")
        .shows("Alike fails on \"x; out y\"")
        .shows("Why · the cause")
        .shows("✗Alike")
        .shows("It stops here")
        .keys("ctrl-n")
        .shows("✓ accepted");
}

#[test]
fn a_long_input_opens_on_the_items_where_it_stops() {
    let text = "(x+y)*".repeat(40) + "(x+y*z";
    Session::open("arithmetic", &text)
        .shows("column 246, by origin")
        .shows("insert \")\"")
        .keys("esc m s")
        .lacks("by origin")
        .keys("s")
        .shows("by origin");
}

#[test]
fn an_ambiguous_input_says_so_under_the_input() {
    Session::open("dangling-else", "if p then if p then go else go").shows("Ambiguous: 2 trees");
}

#[test]
fn a_broken_invariant_is_named_and_the_best_attempt_is_shown() {
    Session::of_text(FOUR, "aabbcdd")
        .shows("every word has as many a as c; this has 2 and 1")
        .shows("best attempt")
        .shows("Dead end: ")
        .keys("esc d backspace")
        .lacks("Dead end: ")
        .shows("too many c");
}

#[test]
fn a_last_rule_without_a_successor_is_pointed_to() {
    Session::of_text("1: S -> a A {2}\n2: A -> b {}", "ab").shows("2: A → b would finish it");
}

#[test]
fn undo_takes_back_a_choice_with_its_forced_steps() {
    Session::open("programmed-ww", "abab")
        .keys("esc d right 2 right")
        .shows("step 3")
        .keys("u")
        .shows("1 of 5")
        .keys("2 right 1 backspace")
        .shows("1 of 5");
}

#[test]
fn a_dead_end_has_its_reason_in_a_context_free_grammar_too() {
    Session::of_text("S -> a S b | b | a a", "abb")
        .keys("esc d")
        .shows("b as token 1");
}

#[test]
fn the_symbol_that_blocks_a_matrix_or_a_rule_is_shown() {
    Session::open("matrix-anbncn", "abc")
        .keys("esc d")
        .shows("✗ no A")
        .keys("right")
        .shows("✗ no S")
        .shows("stop: (A → a, B");
    Session::open("random-context-anbncn", "abc")
        .keys("esc d right")
        .shows("✗ needs D")
        .shows("✗ forbids A");
}

#[test]
fn the_graph_keeps_the_current_rule_in_view_and_has_a_list_beside_it() {
    let text = crate::transform::one_nd(&sample("programmed-ww"), &Default::default())
        .unwrap()
        .result()
        .to_string();
    let mut session = Session::of_text(&text, "abab");
    session.keys("esc d");
    for _ in 0..12 {
        session.keys("right").shows("│●");
    }
    session.keys("m s").shows("edges of the chosen rule only");
}
