//! Each module imports only those that docs/architecture.md lists above it.

use std::fs;
use std::path::{Path, PathBuf};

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

fn sources(module: &Path) -> Vec<PathBuf> {
    match fs::read_dir(module) {
        _ if module
            .file_stem()
            .unwrap()
            .to_string_lossy()
            .ends_with("tests") =>
        {
            Vec::new()
        }
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) if module.extension().is_some_and(|it| it != "rs") => Vec::new(),
        Err(_) => vec![module.with_extension("rs")],
    }
}

fn check(folder: &str, prefix: &str, layers: &[&str]) {
    assert!(layers.len() > 5);
    for (at, layer) in layers.iter().enumerate() {
        for file in sources(&Path::new(folder).join(layer)) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.split("mod tests {").next().unwrap();
            for line in code.lines().filter(|line| !line.trim().starts_with("//")) {
                for later in &layers[at + 1..] {
                    let imports = ["::", ";"]
                        .iter()
                        .any(|end| line.contains(&format!("{prefix}{later}{end}")));
                    assert!(!imports, "{} has `{line}`", file.display());
                }
            }
        }
    }
}

#[test]
fn modules_depend_one_way() {
    check("src", "crate::", &layers("| Module |"));
}

#[test]
fn the_folders_of_the_explorer_depend_one_way() {
    check("src/tui", "crate::tui::", &layers("| Folder |"));
}
