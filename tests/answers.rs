//! Answers that are easy to get wrong. The cases are in `data/answers.txt`.
//!
//! A case is a file, and then commands on it, each with its exit code. The output must have each
//! line after `+`, and must lack each after `-`. `$ > NAME` writes the lines below it to a further file,
//! and `$ < NAME` holds that file to them as if it were output.

use assert_cmd::Command;

fn meets(text: &str, expectations: &str) -> bool {
    expectations
        .lines()
        .all(|line| match line.split_at_checked(2) {
            Some(("+ ", wanted)) => text.contains(wanted),
            Some(("- ", unwanted)) => !text.contains(unwanted),
            _ => line.is_empty(),
        })
}

#[test]
fn each_answer_is_as_it_should_be() {
    let mut faults = Vec::new();
    for case in include_str!("data/answers.txt").split("\n=== ").skip(1) {
        let (name, rest) = case.split_once('\n').unwrap();
        let mut parts = rest.split("\n$ ");
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), parts.next().unwrap()).unwrap();
        for part in parts {
            let (line, expectations) = part.split_once('\n').unwrap_or((part, ""));
            if let Some(file) = line.strip_prefix("> ") {
                let path = folder.path().join(file);
                std::fs::create_dir_all(path.parent().unwrap()).unwrap();
                std::fs::write(path, expectations).unwrap();
                continue;
            }
            if let Some(file) = line.strip_prefix("< ") {
                let text = std::fs::read_to_string(folder.path().join(file)).unwrap();
                if !meets(&text, expectations) {
                    faults.push(format!("{name}: {part}\nholds:\n{text}"));
                }
                continue;
            }
            let (arguments, exit) = line.rsplit_once(" => ").unwrap();
            let (arguments, stdin) = arguments.split_once(" <<< ").unwrap_or((arguments, ""));
            let output = Command::new(env!("CARGO_BIN_EXE_gramscope"))
                .current_dir(&folder)
                .args(shell_words::split(&arguments.replace("FILE", name)).unwrap())
                .write_stdin(stdin)
                .output()
                .unwrap();
            let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();

            if output.status.code() != exit.parse().ok() || !meets(&text, expectations) {
                faults.push(format!("{name}: {part}\ngave {}:\n{text}", output.status));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_pattern_skips_hidden_files() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("g.gram", "S -> a\n%accept-file *.txt"),
        ("one.txt", "a"),
        (".one.txt", "b"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_gramscope"));
    command
        .current_dir(&folder)
        .args(["test", "g.gram"])
        .assert()
        .success();
}
