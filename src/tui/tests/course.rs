//! Automata, the further kinds of grammar, and what is there for the blackboard.

use super::*;

fn typed(rules: &str, input: &str) -> (tempfile::TempDir, Session) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.gram");
    std::fs::write(&path, rules).unwrap();
    (folder, Session::open(path.to_str().unwrap(), input))
}

#[test]
fn an_automaton_is_stepped_with_its_stack() {
    let mut session = Session::open("pushdown-palindromes", "abba");
    session
        .shows("✓ accepted")
        .shows("┌ push ─")
        .keys("esc d right right");
    session
        .shows("⊢ (push, ba, BAZ)")
        .shows("Stack · 3 symbols")
        .shows("on course");
    session
        .keys("end")
        .shows("The automaton accepts.")
        .shows("done, final");
    Session::open("pushdown-palindromes", "abab")
        .shows("no run accepts")
        .shows("best run");
}

#[test]
fn each_further_kind_explains_a_rejection() {
    for (sample, input, reason) in [
        ("unrestricted-anbncn", "aabbc", "as many"),
        ("scattered-anbncn", "aabbc", "as many"),
        ("controlled-anbncn", "aabbc", "as many"),
        ("contexts-declarations", "da;ub;", "its context ⊴ S d E"),
    ] {
        Session::open(sample, input)
            .shows("✗ rejected")
            .shows(reason);
    }
}

#[test]
fn powers_are_judged_and_a_tree_is_pumped() {
    let (_folder, mut session) = typed("S -> a S b | c", "a^2cb^2");
    session
        .shows("✓ accepted")
        .shows("5 tokens")
        .keys("esc t +")
        .shows("aaacbbb")
        .shows("for n = 2");
    session.keys("- -").shows("for n = 0").shows("3 tokens");
}

#[test]
fn the_triangle_can_be_emptied_and_hints_hidden() {
    let (_folder, mut session) = typed("S -> S S | A B\nA -> a\nB -> b", "abab");
    session
        .keys("esc m T")
        .shows("by length and start")
        .shows("│ ∅ │")
        .keys("b")
        .lacks("∅");
    session
        .keys("d")
        .shows("on course")
        .keys("H")
        .lacks("on course")
        .keys("right")
        .shows("There is a choice here");
}

#[test]
fn transform_follows_a_textbook_and_shows_its_sets() {
    let (_folder, mut session) = typed("S -> a S b | ε", "ab");
    session
        .keys("f2 down down down m")
        .shows("Sipser's order")
        .keys("right")
        .shows("nullable: S0, S");
}
