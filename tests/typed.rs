//! Files as students type them. The cases are in `data/typed.txt`.
//!
//! A case is a file's name and text, how sure the reading must be, and the grammar that is meant.
//! It is `sure` without a doubt, `doubt` with one, and `either` leaves that open. An `unsure` file
//! has no grammar that we could read, and `--strict` must refuse it.

use assert_cmd::Command;
use gramscope::grammar::Grammar;

/// The rule of the start symbol, and then the others in a fixed order.
fn rules(text: &str) -> Option<Vec<String>> {
    let grammar: Grammar = text.parse().ok()?;
    let printed = grammar.to_string();
    let mut lines: Vec<String> = printed
        .lines()
        .filter(|line| !line.starts_with('%'))
        .map(String::from)
        .collect();
    lines.sort();
    lines.insert(0, grammar.name(grammar.start()).to_owned());
    Some(lines)
}

#[test]
fn each_file_is_read_as_it_is_meant() {
    let mut faults = Vec::new();
    for case in include_str!("data/typed.txt").split("\n=== ").skip(1) {
        let (name, rest) = case.split_once('\n').unwrap();
        let (text, expected) = rest.split_once("\n--- ").unwrap();
        let (certainty, meant) = expected.split_once('\n').unwrap_or((expected, ""));
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
        let convert = |flags: &[&str]| {
            Command::new(env!("CARGO_BIN_EXE_gramscope"))
                .current_dir(&folder)
                .args(["convert", "--to", "gram", name])
                .args(flags)
                .output()
                .unwrap()
        };
        let output = convert(&[]);
        let read = String::from_utf8(output.stdout).unwrap();
        let is_sure = convert(&["--strict"]).status.success();
        let is_right = match certainty {
            "unsure" => !is_sure,
            "sure" if !is_sure => false,
            "doubt" if is_sure => false,
            _ => rules(&read) == Some(rules(meant).unwrap()),
        };
        if !is_right {
            let remarks = String::from_utf8(output.stderr).unwrap();
            faults.push(format!("{name} is read as\n{read}{remarks}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
