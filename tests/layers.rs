//! Each module imports only those that docs/architecture.md lists above it, and the files of the
//! readers import each other in no circle.
//!
//! Paths are taken from the tokens of a file and resolved against its module. So a nested `use`, a
//! `super::super::` and a path within an expression all count, and a comment or a string does not.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// The names of a path from the root of the crate.
type ModulePath = Vec<String>;

/// The modules in the first column of the table with this heading, in order.
fn layers(heading: &str) -> Vec<&'static str> {
    let page = include_str!("../docs/architecture.md");
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with(heading))
        .skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    cells
        .flat_map(|cell| cell.split('`').skip(1).step_by(2))
        .collect()
}

/// The words and signs of some code, without its comments, strings and characters.
fn tokens(code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = code.trim_start();
    while let Some(first) = rest.chars().next() {
        let through =
            |from: usize, close: &str| from + rest[from..].find(close).unwrap() + close.len();
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let length = match first {
            '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            'r' if rest.starts_with("r#\"") => through(3, "\"#"),
            'r' if rest.starts_with("r\"") => through(2, "\""),
            '\'' if rest.starts_with("'\\") => through(3, "'"),
            '\'' if rest.chars().nth(2) == Some('\'') => {
                through(2.max(1 + rest.chars().nth(1).unwrap().len_utf8()), "'")
            }
            '"' => string_length(rest),
            _ => {
                let length = match first {
                    ':' if rest.starts_with("::") => 2,
                    _ if is_word(first) => rest.find(|it| !is_word(it)).unwrap_or(rest.len()),
                    _ => first.len_utf8(),
                };
                tokens.push(&rest[..length]);
                length
            }
        };
        rest = rest[length..].trim_start();
    }
    tokens
}

fn string_length(text: &str) -> usize {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next().unwrap() {
            (_, b'\\') => drop(bytes.next()),
            (at, b'"') => return at + 1,
            _ => {}
        }
    }
}

/// Reads `a::{b, c::d}` from `tokens`, and adds each path that it has.
fn read_tree(tokens: &mut &[&str], mut path: ModulePath, found: &mut Vec<ModulePath>) {
    loop {
        match tokens.split_off_first() {
            Some(&"crate") => path.clear(),
            Some(&"super") => drop(path.pop()),
            Some(&"{") => {
                while tokens[0] != "}" {
                    read_tree(tokens, path.clone(), found);
                    while ![",", "}"].contains(&tokens[0]) {
                        tokens.split_off_first();
                    }
                    if tokens[0] == "," {
                        tokens.split_off_first();
                    }
                }
                tokens.split_off_first();
                return;
            }
            Some(name) => path.push(name.to_string()),
            None => return,
        }
        if tokens.first() != Some(&"::") {
            return found.push(path);
        }
        tokens.split_off_first();
    }
}

/// The paths within the crate that the code of a module names.
fn paths(code: &str, module: &ModulePath) -> Vec<ModulePath> {
    let all = tokens(code);
    let mut rest = &all[..];
    let mut found = Vec::new();
    while !rest.is_empty() {
        match rest {
            ["mod", "tests", "{", ..] => break,
            // `pub(in crate::x)` only says who may see an item.
            ["pub", "(", "in", _, after @ ..] => rest = after,
            ["crate" | "super", "::", ..] => read_tree(&mut rest, module.clone(), &mut found),
            _ => rest = &rest[1..],
        }
    }
    found
}

/// Each module within a folder of `src`, with each path that it names. Tests are left out.
fn uses(module: ModulePath) -> Vec<(ModulePath, ModulePath)> {
    let place = Path::new("src").join(module.join("/"));
    let mut all = Vec::new();
    let file = [place.with_extension("rs"), place.join("mod.rs")]
        .into_iter()
        .find(|it| it.is_file());
    let code = file.map_or(String::new(), |file| fs::read_to_string(file).unwrap());
    all.extend(
        paths(&code, &module)
            .into_iter()
            .map(|path| (module.clone(), path)),
    );
    for entry in fs::read_dir(&place).into_iter().flatten() {
        let name = entry
            .unwrap()
            .path()
            .file_stem()
            .unwrap()
            .to_string_lossy()
            .into_owned();
        if name != "mod" && !name.ends_with("tests") {
            all.extend(uses([&module[..], &[name]].concat()));
        }
    }
    all
}

/// Which child of a module uses which other one.
fn edges(parent: &[&str]) -> BTreeSet<(String, String)> {
    let parent: ModulePath = parent.iter().map(|name| name.to_string()).collect();
    let child = |path: &ModulePath| path.strip_prefix(&parent[..])?.first().cloned();
    let pairs = uses(parent.clone()).into_iter();
    let edges = pairs.filter_map(|(user, used)| child(&user).zip(child(&used)));
    edges.filter(|(user, used)| user != used).collect()
}

fn check_layers(parent: &[&str], heading: &str) {
    let layers = layers(heading);
    let rank = |name: &str| layers.iter().position(|layer| *layer == name);
    let edges = edges(parent);
    assert!(edges.len() > layers.len());
    for (user, used) in edges.iter().filter(|(user, _)| user != "testing") {
        let own = rank(user).unwrap_or_else(|| panic!("the table lacks `{user}`"));
        assert!(
            rank(used).is_none_or(|other| other < own),
            "`{user}` uses `{used}`"
        );
    }
}

/// Takes away whatever uses nothing that is left, so that only circles stay.
fn circles(mut edges: BTreeSet<(String, String)>) -> BTreeSet<(String, String)> {
    loop {
        let users: BTreeSet<String> = edges.iter().map(|(user, _)| user.clone()).collect();
        let before = edges.len();
        edges.retain(|(_, used)| users.contains(used));
        if edges.len() == before {
            return edges;
        }
    }
}

#[test]
fn modules_depend_one_way() {
    check_layers(&[], "| Module |");
}

#[test]
fn the_folders_of_the_explorer_depend_one_way() {
    check_layers(&["tui"], "| Folder |");
}

#[test]
fn the_readers_and_writers_import_in_no_circle() {
    assert_eq!(circles(edges(&["notation", "gram"])), BTreeSet::new());
    assert_eq!(circles(edges(&["notation", "write"])), BTreeSet::new());
    let mut among_readers = edges(&["notation"]);
    among_readers.retain(|(user, _)| ["bnf", "ebnf", "detect", "gram"].contains(&user.as_str()));
    assert_eq!(circles(among_readers), BTreeSet::new());
}

#[test]
fn every_way_to_write_a_path_is_seen() {
    let code = r#"
        use crate::{a, b::{c as other, d}};
        // crate::comment
        pub(in crate::seen) fn f() { super::super::e::g('"', "crate::string") }
    "#;
    let found = paths(code, &vec!["x".to_owned(), "y".to_owned()]);
    let found: Vec<String> = found.iter().map(|path| path.join("::")).collect();
    assert_eq!(found, ["a", "b::c", "b::d", "e::g"]);
}
