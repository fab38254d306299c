//! Times the real binary in a pseudo-terminal: from a key to the frame that shows it, and from a
//! save to the new screen.

#[path = "../tests/support/mod.rs"]
mod support;
#[expect(dead_code, reason = "a frame is timed once, and not by its median")]
mod timing;

use std::time::{Duration, Instant};
use std::{fs, io};
use support::{BINARY, Terminal};

const KEYS: usize = 500;

/// Keys come this far apart, as from a held key.
const PAUSE: Duration = Duration::from_millis(15);

/// The keys that lead to a pane, and two keys that undo each other, each with text that it brings
/// or takes away.
struct Exercise {
    name: &'static str,
    setup: (&'static str, &'static str),
    keys: [&'static str; 2],
    sign: &'static str,
}

const TYPING: Exercise = Exercise {
    name: "typing in Input",
    setup: ("", "Input"),
    keys: ["§", "\x7f"],
    sign: "§",
};
const EDITING: Exercise = Exercise {
    name: "typing in Grammar",
    setup: ("\x1b[Z\x1b[F //", "save"),
    keys: ["§", "\x7f"],
    sign: "§",
};
const STEPPING: Exercise = Exercise {
    name: "stepping in Derivation",
    setup: ("\x1bd", "0 of"),
    keys: ["\x1b[C", "\x1b[D"],
    sign: "Derivation · 1 of",
};
const MOVING: Exercise = Exercise {
    name: "moving in Matrix",
    setup: ("\x1bm", "Why · 0.."),
    keys: ["j", "k"],
    sign: "Why · 1..",
};

fn report(name: &str, mut times: Vec<Duration>) {
    times.sort();
    println!(
        "| {name} | {:.1?} | {:.1?} |",
        times[times.len() / 2],
        times[times.len() * 99 / 100]
    );
}

/// Types a stray sign into the middle of a program, and takes it away again.
fn document(folder: &std::path::Path, scene: &str, lines: usize) -> io::Result<()> {
    let program: String = (0..lines)
        .map(|at| format!("let name{at} = (other + {at}) * 2;\n"))
        .collect();
    fs::write(folder.join("program.txt"), program)?;
    fs::write(
        folder.join("g.gram"),
        include_str!("../samples/small-language.gram"),
    )?;
    fs::remove_dir_all(folder.join("state")).ok();
    let mut terminal = Terminal::start(
        folder,
        &[BINARY, "g.gram", "--input-file", "program.txt"],
        &[],
    );
    terminal
        .shows("✓ accepted")
        .send(&format!("\x06name{}\r", lines / 2))
        .shows(&format!("{}:", lines / 2 + 1))
        .send("\x1b[H");
    let mut frames = Vec::new();
    let mut verdicts = Vec::new();
    let mut trees = Vec::new();
    for (key, verdict) in [(";", "✗ rejected"), ("\x7f", "✓ accepted")]
        .into_iter()
        .cycle()
        .take(KEYS / 2)
    {
        std::thread::sleep(10 * PAUSE);
        let began = Instant::now();
        terminal.send(key).until(key, |screen| {
            screen.contents().contains(";let") == (key == ";")
        });
        frames.push(began.elapsed());
        terminal.shows(verdict);
        verdicts.push(began.elapsed());
        terminal.until("the tree", |screen| !screen.contents().contains("working"));
        trees.push(began.elapsed());
    }
    report(&format!("{scene}: typing in its middle"), frames);
    report(
        &format!("{scene}: from that key to the new verdict"),
        verdicts,
    );
    report(&format!("{scene}: from that key to the new tree"), trees);
    Ok(())
}

fn main() -> io::Result<()> {
    let large: String = (0..1667)
        .map(|at| {
            format!(
                "N{at} -> w{at} N{} | N{} and | w{at}\n",
                (at + 1) % 1667,
                at * 7 % 1667
            )
        })
        .collect();
    let sentence = (0..12).map(|at| format!("w{at} ")).collect::<String>();
    let three_runs = ["a", "b", "c"].map(|letter| letter.repeat(6667)).concat();
    let scenes = [
        (
            "`a^n b^n c^n`, 20,001 tokens",
            include_str!("../samples/anbncn.gram"),
            three_runs,
            &[TYPING, EDITING, STEPPING, MOVING][..],
        ),
        (
            "`S -> SS \\| a`, 20,000 tokens, workers busy",
            "S -> SS | a\n",
            "a".repeat(20_000),
            &[TYPING, EDITING],
        ),
        (
            "5,001 rules",
            &large,
            sentence,
            &[TYPING, EDITING, STEPPING, MOVING],
        ),
    ];
    let folder = tempfile::TempDir::new()?;
    let path = folder.path().join("g.gram");
    println!("| Scene | Median | 99th percentile |\n|---|---|---|");
    for (scene, text, input, exercises) in scenes {
        for Exercise {
            name,
            setup,
            keys,
            sign,
        } in exercises
        {
            if !timing::is_wanted(&format!("{scene}: {name}")) {
                continue;
            }
            fs::write(&path, text)?;
            fs::remove_dir_all(folder.path().join("state")).ok();
            let mut terminal = Terminal::start(folder.path(), &[BINARY, "g.gram", &input], &[]);
            terminal.shows("✓ accepted").send(setup.0).shows(setup.1);
            let press = |at: usize| {
                std::thread::sleep(PAUSE);
                let began = Instant::now();
                terminal.send(keys[at % 2]).until(sign, |screen| {
                    screen.contents().contains(sign) == at.is_multiple_of(2)
                });
                began.elapsed()
            };
            report(&format!("{scene}: {name}"), (0..KEYS).map(press).collect());
        }
    }
    if timing::is_wanted("program") {
        document(folder.path(), "A program of 5,000 lines", 5000)?;
        document(folder.path(), "A program of 1 MB", 30_000)?;
    }
    if !timing::is_wanted("save") {
        return Ok(());
    }
    fs::write(&path, "S -> a\n")?;
    fs::remove_dir_all(folder.path().join("state")).ok();
    let mut terminal = Terminal::start(folder.path(), &[BINARY, "g.gram", "a"], &[]);
    let mut times = Vec::new();
    terminal.shows("✓ accepted");
    for (text, verdict) in [("S -> b\n", "✗ rejected"), ("S -> a\n", "✓ accepted")]
        .into_iter()
        .cycle()
        .take(100)
    {
        std::thread::sleep(4 * PAUSE);
        fs::write(path.with_extension("tmp"), text)?;
        let began = Instant::now();
        fs::rename(path.with_extension("tmp"), &path)?;
        terminal.shows(verdict);
        times.push(began.elapsed());
    }
    report("From a save by rename to the new verdict", times);
    terminal.send("\x11").ends();
    Ok(())
}
