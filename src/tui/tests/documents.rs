//! Inputs that are files of many lines, and grammars that are several files.

use super::files::file;
use super::*;
use std::fs;

const PROGRAM: &str = "let a = 1;\r\nprint a + 2;\r\n";

fn with_document(path: &Path) -> Session {
    let options = Options {
        file: Some("small-language".into()),
        input_file: Some(path.to_owned()),
        ..Options::default()
    };
    Session::with(options, Environment::default())
}

#[test]
fn a_document_is_edited_and_saved_with_its_line_ends() {
    let (_folder, path) = file("p.txt", PROGRAM);
    let mut session = with_document(&path);
    session
        .shows("✓ accepted")
        .keys("ctrl-home")
        .types("x")
        .shows("✗ rejected");
    session.types(" = 0; ").shows("✓ accepted").keys("ctrl-s");
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        format!("x = 0; {PROGRAM}")
    );
}

#[test]
fn a_document_follows_the_disk_and_never_overwrites_it_unasked() {
    let (_folder, path) = file("p.txt", PROGRAM);
    let mut session = with_document(&path);
    fs::write(&path, "print 7\nprint 8;\n").unwrap();
    session
        .reload()
        .shows("✗ rejected")
        .keys("ctrl-n")
        .shows("print 7;")
        .shows("✓ accepted");
    fs::write(&path, "print 9;\n").unwrap();
    session.keys("ctrl-s");
    assert_eq!(fs::read_to_string(&path).unwrap(), "print 9;\n");
    assert!(session.app.dialog.is_some());
}

#[test]
fn a_tree_shows_the_rules_as_written_and_folds_its_chains() {
    let mut session = Session::open("small-language", "print a, 2;");
    session
        .keys("esc t z")
        .shows("NAME:a")
        .lacks("(',' Expr)*")
        .shows("Expr › … › Atom");
    session.keys("u").lacks("Expr › … › Atom").shows("Term");
}

#[test]
fn random_sentences_of_a_real_language_are_accepted() {
    let mut session = Session::open("small-language", "");
    session
        .keys("f3")
        .shows("Random sentences")
        .keys("down down enter")
        .shows("✓ accepted");
}

#[test]
fn a_change_to_the_lexer_of_an_antlr_grammar_is_taken_in() {
    let (folder, path) = file(
        "P.g4",
        "parser grammar P; options { tokenVocab = L; } s: A EOF;",
    );
    let lexer = folder.path().join("L.g4");
    let mut session = Session::open(&path, "aa");
    session.shows("L.g4");
    fs::write(&lexer, "lexer grammar L; A: 'a';").unwrap();
    session.reload().shows("✗ rejected");
    fs::write(&lexer, "lexer grammar L; A: 'a'+;").unwrap();
    session.reload().shows("✓ accepted");
}
