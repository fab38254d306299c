//! The picker of files and samples.

use super::picker::{Entry, Picker};
use crate::samples::SAMPLES;
use crate::tui::workspace::{FilePick, Location, Message, expand};
use std::path::{Path, PathBuf, is_separator};

/// No more of a folder is read.
const MAX_ENTRIES: usize = 5000;
/// Files that end so are listed first.
const GRAMMAR_ENDINGS: [&str; 8] = [".gram", "cfg", "bnf", ".jff", ".jflap", ".y", ".yy", ".g4"];

/// Sorts files before folders.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    is_folder: bool,
    name: String,
}

impl Found {
    /// A `.txt` file may be either a grammar or an input.
    fn comes_first(&self, is_for_grammar: bool) -> bool {
        let is_grammar = GRAMMAR_ENDINGS
            .iter()
            .any(|ending| self.name.ends_with(ending));
        !self.is_folder && (is_grammar == is_for_grammar || self.name.ends_with(".txt"))
    }
}

fn contains(text: &str, typed: &str) -> bool {
    text.to_lowercase().contains(&typed.to_lowercase())
}

/// The entries of a folder whose names contain what was typed. Hidden ones need a typed dot.
fn list(folder: &Path, typed: &str) -> Vec<Found> {
    let Ok(listing) = std::fs::read_dir(Path::new(".").join(folder)) else {
        return Vec::new();
    };
    let mut found: Vec<Found> = listing
        .flatten()
        .take(MAX_ENTRIES)
        .map(|entry| Found {
            is_folder: entry.path().is_dir(),
            name: entry.file_name().to_string_lossy().into_owned(),
        })
        .filter(|found| {
            contains(&found.name, typed) && (!found.name.starts_with('.') || typed.starts_with('.'))
        })
        .collect();
    found.sort();
    found
}

/// The likely files, samples, and then the rest of the folder. What was typed comes last, for a new
/// file.
fn entries(asked: &FilePick<Message>, base: &Path, query: &str) -> Vec<Entry> {
    let (typed_folder, typed_name) =
        query.split_at(query.rfind(is_separator).map_or(0, |at| at + 1));
    let folder = base.join(expand(typed_folder));
    let entry = |found: Found| {
        let name = format!("{typed_folder}{}", found.name);
        if !found.is_folder {
            return Entry::new(
                &name,
                "",
                (asked.chosen)(Location::File(folder.join(found.name))),
            );
        }
        let deeper = format!("{name}/");
        Entry::new(
            &deeper,
            "folder",
            FilePick {
                query: deeper.clone(),
                chosen: asked.chosen.clone(),
                ..*asked
            },
        )
    };

    let (likely, others): (Vec<Found>, Vec<Found>) = list(&folder, typed_name)
        .into_iter()
        .partition(|found| found.comes_first(asked.is_for_grammar));
    let mut entries: Vec<Entry> = likely.into_iter().map(entry).collect();
    if typed_folder.is_empty() && asked.is_for_grammar {
        let samples = SAMPLES
            .iter()
            .filter(|sample| contains(sample.name, query) || contains(sample.summary(), query));
        entries.extend(samples.map(|sample| {
            Entry::new(
                sample.name,
                sample.summary(),
                (asked.chosen)(Location::Sample(sample.name)),
            )
        }));
    }
    entries.extend(others.into_iter().map(entry));
    // An exact name beats a longer one that contains it.
    entries.sort_by_key(|entry| entry.name != query);

    let path = folder.join(typed_name);
    let is_new = !typed_name.is_empty()
        && !path.exists()
        && SAMPLES.iter().all(|sample| sample.name != query);
    if asked.allows_new && is_new {
        entries.push(Entry::new(
            query,
            "a new file",
            (asked.chosen)(Location::File(path)),
        ));
    }
    entries
}

pub fn picker(asked: FilePick<Message>, base: PathBuf) -> Picker {
    let typed = asked.query.clone();
    Picker::new(asked.title, &typed, move |query| {
        entries(&asked, &base, query)
    })
}
