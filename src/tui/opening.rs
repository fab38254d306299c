//! Choosing and opening files and samples, and offering drafts.

use super::Options;
use super::analysis::Analysis;
use super::app::App;
use super::dialog::{Choice, Dialog, Entry, Picker};
use super::document::{Contents, Document, Origin};
use super::drafts::{self, Draft};
use super::editor::Editor;
use super::panes::Pane;
use super::saving::{Then, difference};
use super::views;
use crate::export::rich::{Line, Tone};
use crate::files;
use crate::notation::MAX_FILE_BYTES;
use crate::samples::{SAMPLES, Sample};
use std::path::{Path, PathBuf, is_separator};

const MAX_ENTRIES: usize = 5000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Sample(&'static str),
    File(PathBuf),
}

impl Source {
    pub fn name(&self) -> String {
        match self {
            Source::Sample(name) => (*name).to_owned(),
            Source::File(path) => files::shown(path),
        }
    }

    pub fn text(&self) -> Result<(String, Option<&Path>), String> {
        match self {
            Source::Sample(name) => Ok((Sample::named(name).map_or("", |sample| sample.text).to_owned(), None)),
            Source::File(path) => {
                Ok((files::read_text(path).map_err(|error| format!("{}: {error}", self.name()))?.0, Some(path)))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Open,
    Compare,
    Operand,
}

/// A typed path, with `~` for the home directory.
pub(super) fn expand(typed: &str) -> PathBuf {
    let inside_home = typed.strip_prefix("~/").zip(std::env::home_dir());
    inside_home.map_or_else(|| typed.into(), |(rest, home)| home.join(rest))
}

pub(super) fn first_document(options: &Options) -> Result<Document, String> {
    let Some(path) = &options.file else { return Ok(Document::sample(&SAMPLES[0])) };
    if path == Path::new("-") {
        let bytes = files::read_limited(std::io::stdin().lock(), MAX_FILE_BYTES).map_err(|error| error.to_string());
        let contents = bytes
            .and_then(|bytes| Contents::of(bytes, None, options.dialect))
            .map_err(|why| format!("<stdin>: {why}"))?;
        return Ok(Document::new(Origin::Unnamed("stdin".to_owned()), Some(contents)));
    }
    match SAMPLES.iter().find(|sample| path == Path::new(sample.name) && !path.exists()) {
        Some(sample) => Ok(Document::sample(sample)),
        None => Document::open(path, options.dialect),
    }
}

/// The files of the folder that the query names, then the samples. What was typed comes last, for a new file.
fn entries(query: &str, base: &Path, purpose: Purpose) -> Vec<Entry> {
    let (folder, name) = query.split_at(query.rfind(is_separator).map_or(0, |at| at + 1));
    let within = base.join(expand(folder));
    let listing = std::fs::read_dir(Path::new(".").join(&within)).into_iter().flatten().flatten().take(MAX_ENTRIES);
    let mut found: Vec<(bool, String)> =
        listing.map(|entry| (entry.path().is_dir(), entry.file_name().to_string_lossy().into_owned())).collect();
    let matches = |candidate: &str| candidate.to_lowercase().contains(&name.to_lowercase());
    found.retain(|(_, candidate)| matches(candidate) && (!candidate.starts_with('.') || name.starts_with('.')));
    found.sort();
    let choose = |source: Source| move |app: &mut App| app.use_source(source, purpose);
    let file = |(is_folder, candidate): &(bool, String)| match is_folder {
        true => {
            let deeper = format!("{folder}{candidate}/");
            Entry::new(&deeper.clone(), "folder", move |app| app.pick_file_from(purpose, &deeper))
        }
        false => Entry::new(&format!("{folder}{candidate}"), "", choose(Source::File(within.join(candidate)))),
    };
    let is_grammar = |(is_folder, candidate): &&(bool, String)| {
        !is_folder
            && [".gram", "cfg", "bnf", ".jff", ".jflap", ".txt", ".y"].iter().any(|ending| candidate.ends_with(ending))
    };
    let samples =
        SAMPLES.iter().filter(|sample| folder.is_empty() && (matches(sample.name) || matches(sample.summary())));
    let mut entries: Vec<Entry> = found.iter().filter(is_grammar).map(file).collect();
    entries
        .extend(samples.map(|sample| Entry::new(sample.name, sample.summary(), choose(Source::Sample(sample.name)))));
    entries.extend(found.iter().filter(|entry| !is_grammar(entry)).map(file));
    // An exact name beats a longer one that contains it.
    entries.sort_by_key(|entry| entry.name != query);
    if purpose == Purpose::Open
        && !name.is_empty()
        && !within.join(name).exists()
        && Sample::named(query).is_none_or(|it| it.name != query)
    {
        entries.push(Entry::new(query, "a new file", choose(Source::File(within.join(name)))));
    }
    entries
}

impl App {
    pub fn pick_file(&mut self, purpose: Purpose) {
        self.pick_file_from(purpose, "");
    }

    fn pick_file_from(&mut self, purpose: Purpose, query: &str) {
        let title = match purpose {
            Purpose::Open => "Open a file or a sample",
            Purpose::Compare => "Compare with",
            Purpose::Operand => "The second grammar",
        };
        let base = self.document.path().and_then(Path::parent).map(PathBuf::from).unwrap_or_default();
        self.dialog =
            Some(Dialog::Picker(Picker::new(title, query, self, move |_, query| entries(query, &base, purpose))));
    }

    fn use_source(&mut self, source: Source, purpose: Purpose) {
        match purpose {
            Purpose::Open => self.leave(Then::Open(source)),
            Purpose::Compare => self.views.language.other = Some(source),
            Purpose::Operand => self.views.transform.give(views::transform::Given::File(source)),
        }
    }

    pub fn open(&mut self, source: &Source) {
        let opened = match source {
            Source::Sample(name) => Ok(Document::sample(Sample::named(name).unwrap_or(&SAMPLES[0]))),
            Source::File(path) => Document::open(path, None),
        };
        match opened {
            Ok(document) => {
                self.install(document);
                self.greet_document(false);
            }
            Err(why) => self.complain(why),
        }
    }

    fn install(&mut self, document: Document) {
        // These flags were about the first file.
        (self.options.dialect, self.options.start) = (None, None);
        (self.document, self.input, self.wants_example, self.playing) = (document, Editor::new(""), true, None);
        (self.analysis, self.selection, self.walk, self.panes, self.views) =
            (Analysis::default(), Default::default(), Default::default(), Default::default(), Default::default());
        self.zoomed = false;
        self.go_to(Pane::Input);
    }

    /// Says what there is to say about a document that was just opened, and offers a draft of it. With `any`, the
    /// user asked for no file, and a draft of any will do.
    pub fn greet_document(&mut self, any: bool) {
        if self.document.path().is_some() && self.document.disk.is_none() {
            self.go_to(Pane::Grammar);
        }
        if self.document.storage.is_guessed() {
            self.tell(format!("This file is not UTF-8, and is read as {}.", self.document.storage.encoding()));
        }
        let own = drafts::absolute(&self.document.origin);
        let useful = |draft: &Draft| {
            let is_obsolete = draft.origin == own && draft.text == **self.document.editor.text();
            if is_obsolete {
                drafts::discard(&draft.path);
            }
            !is_obsolete && (any || draft.origin == own)
        };
        if let Some(draft) = self.drafts.abandoned().into_iter().find(useful) {
            self.offer(draft, &own);
        }
    }

    fn offer(&mut self, draft: Draft, own: &Origin) {
        let other = (draft.origin != *own).then(|| match &draft.origin {
            Origin::File(path) => {
                Document::open(path, None).unwrap_or_else(|_| Document::new(Origin::Unnamed("draft".to_owned()), None))
            }
            Origin::Unnamed(name) => {
                Sample::named(name).map_or_else(|| Document::new(draft.origin.clone(), None), Document::sample)
            }
        });
        let base = other.as_ref().unwrap_or(&self.document);
        let mut lines =
            vec![Line::plain(format!("An earlier run left a draft of {} that was never saved.", base.name()))];
        lines.push(Line::of("- saved", Tone::Bad).say("   ").with("+ draft", Tone::Good));
        lines.extend(difference(base.editor.text(), &draft.text));
        let path = draft.path.clone();
        let restore = move |app: &mut App| {
            other.into_iter().for_each(|document| app.install(document));
            app.document.editor.set(&draft.text);
            app.note_unsaved();
            // The old draft goes only once the new one is written.
            if app.drafts.flush().is_ok() {
                drafts::discard(&draft.path);
            }
        };
        let choices = vec![
            Choice::new('r', "Restore it, as an unsaved edit", restore),
            Choice::new('l', "Leave it for later", |_| {}),
            Choice::new('d', "Discard it", move |_| drafts::discard(&path)),
        ];
        self.dialog = Some(Dialog::question("Restore the draft?", lines, choices).unasked());
    }
}
