//! Keeping a grammar of several files: finding one's way, renaming, diagrams, the layout and examples.

use super::files::file;
use super::*;
use std::fs;
use std::path::PathBuf;
use tempfile::TempDir;

const LEXER: &str = "lexer grammar CalcLexer;\nPLUS : '+' ;\nNUMBER : [0-9]+ ;\nOPEN : '(' ;\nCLOSE : ')' ;\nWS : ' ' -> skip ;\n";

fn calc() -> (TempDir, PathBuf) {
    let licence = "// Licence\n".repeat(50);
    let filler = "\n".repeat(60);
    let parser = format!(
        "{licence}parser grammar CalcParser;\noptions {{ tokenVocab = CalcLexer; }}\nwhole : sum EOF ;\nsum : term ('+' term)* ;\n{filler}term : factor ;\nfactor : atom ;\natom : NUMBER | OPEN sum CLOSE ;\n"
    );
    let (folder, path) = file("CalcParser.g4", parser);
    fs::write(folder.path().join("CalcLexer.g4"), LEXER).unwrap();
    (folder, path)
}

fn with_state(path: &Path, folder: &TempDir) -> Session {
    let options = Options {
        file: Some(path.to_owned()),
        input: Some("1".to_owned()),
        ..Options::default()
    };
    Session::with(
        options,
        Environment {
            state: Some(folder.path().join("state")),
            ..Environment::default()
        },
    )
}

#[test]
fn a_grammar_opens_on_its_start_rule_and_follows_the_tree() {
    let (_folder, path) = calc();
    let mut session = Session::open(&path, "1 + 2");
    session
        .shows("whole : sum EOF")
        .lacks("Licence")
        .lacks("Matrix")
        .lacks("Derivation");
    session
        .keys("esc down")
        .shows("term › … › atom")
        .shows("▶117 atom : NUMBER")
        .lacks("whole : sum");
    // The cursor comes to what is in view, and Back returns.
    session
        .keys("g")
        .shows("atom : NUMBER")
        .keys("alt-left")
        .shows("whole : sum");
    session.keys("alt-right").shows("atom : NUMBER");
    session
        .keys("esc m")
        .shows("Matrix")
        .keys("t")
        .lacks("Matrix");
}

#[test]
fn definitions_and_uses_lead_across_files() {
    let (_folder, path) = calc();
    let mut session = Session::open(&path, "1 + 2");
    session
        .keys("home right right f12")
        .shows("Grammar · CalcLexer.g4");
    session
        .keys("shift-f12")
        .shows("sum:54")
        .keys("enter")
        .shows("Grammar · CalcParser.g4");
    session
        .keys("f10")
        .types("atm")
        .shows("NUMBER | OPEN sum CLOSE")
        .keys("enter shift-f1");
    session
        .shows("The shortest sentence of atom: 1")
        .shows("FIRST(atom)")
        .keys("esc");
    session
        .keys("shift-f10")
        .types("53")
        .keys("enter")
        .shows("whole : sum");
    session
        .keys("shift-f5")
        .types("atom")
        .keys("enter")
        .shows("from atom")
        .shows("✗ rejected");
}

#[test]
fn a_rename_is_one_edit_of_all_files_and_refuses_what_would_change_the_grammar() {
    let (folder, path) = calc();
    let mut session = Session::open(&path, "1");
    let rename = |session: &mut Session, new: &str| {
        session.keys("shift-f2").types(new).keys("enter");
    };
    session.keys("f12");
    rename(&mut session, "OPEN");
    session.shows("has a `OPEN` already");
    rename(&mut session, "digits");
    session.shows("Nothing was renamed");
    rename(&mut session, "INT");
    session.shows("at 2 places in 2 files").shows("✓ accepted");
    assert!(session.text().contains("atom : INT |"));
    session.keys("ctrl-z").shows("NUMBER : [0-9]+");
    assert!(session.text().contains("atom : NUMBER |"));
    session
        .keys("ctrl-y ctrl-s")
        .shows("CalcParser.g4 still has unsaved edits")
        .keys("ctrl-s");
    assert!(fs::read_to_string(&path).unwrap().contains("INT |"));
    assert!(
        fs::read_to_string(folder.path().join("CalcLexer.g4"))
            .unwrap()
            .contains("INT :")
    );
}

#[test]
fn a_further_file_has_its_own_errors_draft_and_question_on_leaving() {
    let (folder, path) = calc();
    let mut session = with_state(&path, &folder);
    session
        .keys("shift-f7 ctrl-end")
        .types("BAD : ")
        .shows("stale")
        .shows("error 7:");
    session.app.workspace.drafts.flush();
    session
        .keys("ctrl-q")
        .shows("CalcLexer.g4 has edits that are not saved");
    assert!(!session.app.quitting);
    drop(session);
    with_state(&path, &folder)
        .shows("a draft of CalcLexer.g4")
        .keys("enter shift-f7")
        .shows("BAD :");
    assert_eq!(
        fs::read_to_string(folder.path().join("CalcLexer.g4")).unwrap(),
        LEXER
    );
}

#[test]
fn names_are_completed_but_a_whole_name_is_left_alone() {
    let (_folder, path) = calc();
    let mut session = Session::open(&path, "1");
    session
        .keys("shift-tab ctrl-end")
        .types("other : fa")
        .shows("Tab complete")
        .keys("tab")
        .types(" NU")
        .keys("tab");
    assert!(session.text().ends_with("other : factor NUMBER"));
    session.types(" sum").lacks("Tab complete");
}

#[test]
fn the_railroad_lights_the_path_of_the_node_and_opens_its_boxes() {
    let (_folder, path) = calc();
    let mut session = Session::open(&path, "1 + 2");
    session
        .keys("esc home R")
        .shows("Railroad · sum")
        .shows("━ '+' ━");
    session
        .keys("enter")
        .shows("Railroad · sum › term")
        .shows("term : factor");
    session.keys("backspace R").lacks("Railroad");
    Session::open("boolean-language", "")
        .size(80, 24)
        .keys("shift-f9")
        .shows("●");
    Session::of_text("S -> A B & ~ B A\nA -> a\nB -> b", "ab")
        .keys("shift-f9")
        .shows(" not ")
        .shows("│ ")
        .shows("  &  ");
}

#[test]
fn the_layout_and_its_borders_are_kept() {
    let (folder, path) = calc();
    let mut session = with_state(&path, &folder);
    let (before, row) = session.keys("esc").find("Input");
    let (after, _) = session.keys("> >").find("Input");
    assert_eq!(after, before + 8);
    session.mouse(MouseEventKind::Down(MouseButton::Left), after - 2, row + 2);
    session
        .mouse(MouseEventKind::Drag(MouseButton::Left), 30, row + 2)
        .mouse(MouseEventKind::Up(MouseButton::Left), 30, row + 2);
    assert_eq!(with_state(&path, &folder).find("Input").0, 32);
    session.keys("shift-f6");
    with_state(&path, &folder)
        .shows("Matrix")
        .shows("Derivation");
}

#[test]
fn examples_beside_a_grammar_are_added_compared_and_accepted() {
    let (folder, path) = calc();
    let examples = folder.path().join("CalcParser.g4.examples");
    let mut session = Session::open(&path, "1 + 2");
    session.keys("ctrl-t").shows("1 of 1 pass");
    assert_eq!(
        fs::read_to_string(&examples).unwrap(),
        "%accept \"1 + 2\"\n"
    );
    fs::write(&examples, "%accept-file *.txt\n").unwrap();
    fs::write(folder.path().join("a.txt"), "7").unwrap();
    fs::write(
        folder.path().join("a.txt.sexp"),
        "(whole (sum (term (factor (atom \"8\")))))",
    )
    .unwrap();
    session
        .reload()
        .shows("0 of 1 pass")
        .keys("esc e space")
        .shows("- (atom \"8\")")
        .shows("+ (atom \"7\")");
    session
        .keys("s")
        .shows("1 of 1 pass")
        .keys("c")
        .shows("the examples use");
    assert!(
        fs::read_to_string(folder.path().join("a.txt.sexp"))
            .unwrap()
            .contains("\"7\"")
    );
}

#[test]
fn the_scanner_beside_a_bison_grammar_is_offered() {
    let (folder, path) = file("sum.y", "%token NUM\n%%\ne : e '+' NUM | NUM ;\n");
    fs::write(
        folder.path().join("sum.l"),
        "%%\n[0-9]+ return NUM;\n. return *yytext;\n",
    )
    .unwrap();
    let mut session = Session::open(&path, "12+3");
    session.shows("sum.l lies beside").shows("✗ rejected");
    session
        .keys("shift-f8")
        .shows("✓ accepted")
        .keys("shift-f7")
        .shows("Grammar · sum.l");
}

#[test]
fn a_bar_on_a_new_line_is_put_under_the_one_above() {
    let (_folder, path) = file("g.gram", "S -> a\n   | b");
    let mut session = Session::open(&path, "a");
    session.keys("shift-tab ctrl-end enter | c ctrl-s");
    assert_eq!(fs::read_to_string(&path).unwrap(), "S -> a\n   | b\n   |c");
}
