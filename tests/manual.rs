//! The manual is run. On each page, a `gram` block that starts with `# NAME.gram` is written to
//! that file, and each `$` line of a `console` block must print what stands under it. A last line
//! of `…` stands for any more.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::{fs, process::Command};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([root.join("README.md")])
        .collect()
}

fn shell(folder: &Path, line: &str) -> String {
    let binary = Path::new(env!("CARGO_BIN_EXE_gramscope")).parent().unwrap();
    let path = format!("{}:{}", binary.display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-c", &format!("{{ {line}; }} 2>&1")])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_command_prints_what_the_manual_shows() {
    let mut commands = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let folder = tempfile::TempDir::new().unwrap();
        for (language, block) in text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.split_once('\n'))
        {
            if language == "gram" {
                assert!(
                    block.parse::<gramscope::grammar::Grammar>().is_ok(),
                    "{block}"
                );
                let name = block
                    .lines()
                    .next()
                    .and_then(|line| line.strip_prefix("# "))
                    .filter(|name| name.ends_with(".gram"));
                name.into_iter()
                    .for_each(|name| fs::write(folder.path().join(name), block).unwrap());
            }
            for (line, shown) in format!("\n{block}")
                .split("\n$ ")
                .skip(1)
                .filter(|_| language == "console")
                .map(|it| it.split_once('\n').unwrap_or((it, "")))
            {
                let printed = shell(folder.path(), line);
                let shown = shown.trim_end();
                let fits = shown
                    .strip_suffix("\n…")
                    .map_or(printed.trim_end() == shown, |start| {
                        printed.starts_with(start)
                    });
                assert!(fits, "in {}, `{line}` prints\n{printed}", page.display());
                commands += 1;
            }
        }
    }
    assert!(commands > 15);
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.starts_with("http"))
        {
            assert!(
                page.parent().unwrap().join(link).exists(),
                "{link} in {}",
                page.display()
            );
        }
    }
}

#[test]
fn the_pictures_in_the_readme_are_the_screens_of_today() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let guide = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let recipes: Vec<(&str, &str)> = guide
        .lines()
        .filter_map(|line| line.strip_prefix("cargo run -- ")?.rsplit_once(" > "))
        .collect();
    assert_eq!(recipes.len(), 2);
    for (line, picture) in recipes {
        assert!(
            shell(root, &format!("gramscope {line}"))
                == fs::read_to_string(root.join(picture)).unwrap(),
            "make it again: {line}"
        );
    }
}
