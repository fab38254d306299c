//! Running the editor that `VISUAL` or `EDITOR` names.

use std::path::Path;
use std::process::Command;

/// Runs the user's editor on the file, and waits for it.
pub fn edit(path: &Path) -> Result<(), String> {
    let command = chosen_command();
    let failed = |why: String| {
        format!("`{command}` did not work: {why}; set VISUAL or EDITOR to your editor")
    };
    // The path of a program may have spaces in it, and no quotes around it.
    let words = if Path::new(&command).is_file() {
        vec![command.clone()]
    } else if cfg!(windows) {
        split_as_windows_does(&command)
    } else {
        shell_words::split(&command).map_err(|error| failed(error.to_string()))?
    };
    let (program, arguments) = words
        .split_first()
        .ok_or_else(|| failed("it is empty".to_owned()))?;
    let mut editor = Command::new(program);
    // A name that starts with a dash must not pass for an option.
    editor.args(arguments).arg(Path::new(".").join(path));
    // Where the grammar came through a pipe, the editor still needs the keyboard.
    #[cfg(unix)]
    if !std::io::IsTerminal::is_terminal(&std::io::stdin())
        && let Ok(keyboard) = std::fs::File::open("/dev/tty")
    {
        editor.stdin(keyboard);
    }
    match editor.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(failed(status.to_string())),
        Err(error) => Err(failed(error.to_string())),
    }
}

fn chosen_command() -> String {
    let usual = if cfg!(windows) { "notepad" } else { "vi" };
    ["VISUAL", "EDITOR"]
        .iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|command| !command.trim().is_empty())
        .unwrap_or_else(|| usual.to_owned())
}

/// On Windows a backslash separates folders and escapes nothing, and only double quotes keep words
/// together.
fn split_as_windows_does(command: &str) -> Vec<String> {
    let mut is_quoted = false;
    let ends_word = |letter: char| {
        is_quoted ^= letter == '"';
        letter.is_whitespace() && !is_quoted
    };
    command
        .split(ends_word)
        .filter(|word| !word.is_empty())
        .map(|word| word.replace('"', ""))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backslashes_survive_on_windows() {
        let cases: [(&str, &[&str]); 4] = [
            (r"C:\tools\vim.exe  -n", &[r"C:\tools\vim.exe", "-n"]),
            (
                r#""C:\Program Files\Editor\edit.exe" --wait"#,
                &[r"C:\Program Files\Editor\edit.exe", "--wait"],
            ),
            (r"\\server\O'Neil\ed.exe", &[r"\\server\O'Neil\ed.exe"]),
            (r#"ed --in="D:\a b\""#, &["ed", r"--in=D:\a b\"]),
        ];
        for (command, words) in cases {
            assert_eq!(split_as_windows_does(command), words);
        }
    }
}
