//! The Tables view.

use super::*;

const SUMS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | a";
const AMBIGUOUS: &str = "E -> E + E | a";

#[test]
fn pages() {
    let cases = [
        (
            "tables-sets",
            "arithmetic",
            "x+y",
            "f9 right right right right",
        ),
        ("tables-table", "arithmetic", "x+y", "f9 tab down right"),
        ("tables-conflict", "dangling-else", "", "f9 tab tab"),
        (
            "tables-lr-run",
            "arithmetic",
            "x+y",
            "f9 shift-tab pagedown left left",
        ),
        (
            "tables-forked-run",
            "anbncn",
            "aabbcc",
            "f9 shift-tab right right right right right right",
        ),
    ];
    for (name, sample, input, keys) in cases {
        insta::assert_snapshot!(
            name,
            Session::open(sample, input)
                .size(100, 28)
                .keys(keys)
                .screen()
        );
    }
}

#[test]
fn keys_follow_transitions_and_go_back() {
    let mut session = Session::of_text(SUMS, "a");
    session
        .keys("f9 tab right right")
        .shows("shift, to state 4");
    session.keys("enter").shows("State 4").shows("F → ( · E )");
    session
        .keys("u")
        .shows("State 0")
        .keys("/")
        .types("11")
        .keys("enter")
        .shows("F → ( E ) ·");
    session.keys("M M n").shows("Cell 2, *").shows("conflict");
    session
        .keys("enter")
        .shows("LR(0) reduces whatever comes next");
}

#[test]
fn an_ambiguous_word_is_loaded_and_the_grammar_keeps_its_marks_up_to_date() {
    let mut session = Session::of_text(AMBIGUOUS, "");
    session
        .lacks("LALR")
        .keys("f9 tab tab")
        .shows("a+a+a has two trees");
    session
        .keys("enter")
        .shows("1 of 2")
        .shows("LALR(1): 1 conflict");
    session
        .keys("g ctrl-home")
        .types("%left +")
        .keys("enter")
        .shows("✓ LALR(1)");
}

#[test]
fn an_ll_conflict_leads_to_its_remedy() {
    let mut session = Session::of_text(SUMS, "");
    session
        .keys("f9 - tab tab")
        .shows("The cause is left recursion");
    session
        .keys("f")
        .shows("Remove direct left recursion")
        .keys("a f9")
        .shows("There are none");
}

#[test]
fn the_user_chooses_at_a_conflict_and_takes_it_back() {
    let mut session = Session::of_text(AMBIGUOUS, "a+a+a");
    session
        .keys("f9 shift-tab n")
        .shows("Choose a move")
        .shows("5 of 11");
    session.keys("2").shows("reduce 0: E → E + E  (conflict)");
    session
        .keys("u")
        .shows("Choose a move")
        .keys("end")
        .shows("✓ accepted");
}

#[test]
fn a_grammar_with_a_control_is_told_why_it_has_no_table() {
    Session::open("programmed-ww", "")
        .keys("f9")
        .shows("has a control");
}
