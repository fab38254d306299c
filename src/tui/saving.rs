//! Saving, and changes on disk. Nothing here overwrites text on either side without asking.

use super::actions::{Action, Scope};
use super::app::{App, Effect};
use super::config::{Config, read_texts};
use super::dialog::{Choice, Dialog};
use super::document::{Contents, Origin};
use super::drafts;
use super::opening::Source;
use crate::export::rich::{Line, Tone};
use crate::files;
use crate::notation::{Dialect, MAX_FILE_BYTES};
use std::path::{Path, PathBuf};

/// What to do once the text is safe.
#[derive(Clone, Debug)]
pub(super) enum Then {
    Stay,
    Quit,
    Open(Source),
    Edit,
}

/// The lines that differ, with one line around them. `-` marks the first text, and `+` the second.
pub(super) fn difference(old: &str, new: &str) -> Vec<Line> {
    let diff = similar::TextDiff::configure().timeout(std::time::Duration::from_millis(200)).diff_lines(old, new);
    let changes = diff
        .grouped_ops(1)
        .into_iter()
        .flatten()
        .flat_map(|operation| diff.iter_changes(&operation).collect::<Vec<_>>());
    let line = |change: similar::Change<&str>| {
        let (sign, tone) = match change.tag() {
            similar::ChangeTag::Delete => ("-", Tone::Bad),
            similar::ChangeTag::Insert => ("+", Tone::Good),
            similar::ChangeTag::Equal => (" ", Tone::Dim),
        };
        Line::of(
            format!("{sign} {}", change.value().trim_end_matches('\n').chars().take(400).collect::<String>()),
            tone,
        )
    };
    changes.take(2000).map(line).collect()
}

impl App {
    /// Does `then`, but first asks about unsaved edits.
    pub fn leave(&mut self, then: Then) {
        if !self.document.is_dirty() {
            return self.proceed(then);
        }
        let (saving, dropping) = (then.clone(), then);
        let choices = vec![
            Choice::new('s', "Save them", move |app| app.save(saving)),
            Choice::new('d', "Discard them", move |app| app.proceed(dropping)),
            Choice::new('c', "Cancel", |_| {}),
        ];
        self.dialog = Some(Dialog::question(
            "Unsaved edits",
            vec![Line::plain(format!("{} has edits that are not saved.", self.document.name()))],
            choices,
        ));
    }

    fn proceed(&mut self, then: Then) {
        match then {
            Then::Stay => {}
            Then::Quit => self.quitting = true,
            Then::Open(source) => self.open(&source),
            Then::Edit => self.effects.extend(self.document.path().map(|path| Effect::Edit(path.to_owned()))),
        }
    }

    pub fn edit_outside(&mut self) {
        let is_on_disk = self.document.path().is_some() && self.document.disk.is_some() && !self.document.converted;
        if is_on_disk && !self.document.is_dirty() { self.proceed(Then::Edit) } else { self.save(Then::Edit) }
    }

    pub fn save(&mut self, then: Then) {
        self.save_over(None, then);
    }

    /// `approved` is a changed file that the user has agreed to overwrite, this once.
    fn save_over(&mut self, approved: Option<Vec<u8>>, then: Then) {
        let Some(path) = self.document.path().filter(|_| !self.document.converted).map(PathBuf::from) else {
            return self.ask_for_name(then);
        };
        // The watcher may be late, or silent on this file system, so the disk is asked now.
        match files::read_bytes(&path, MAX_FILE_BYTES) {
            Ok(bytes) if ![&self.document.disk, &approved].iter().any(|known| known.as_ref() == Some(&bytes)) => {
                self.ask_about_conflict(bytes, Some(then))
            }
            Ok(_) | Err(files::ReadError::Missing) => self.write(path, then),
            Err(error) => self.report_failed_save(&path, &error.to_string(), then),
        }
    }

    pub fn ask_for_name(&mut self, then: Then) {
        let why = match &self.document.origin {
            _ if self.document.converted => "The JFLAP file stays as it is. The rules go to a new file.",
            Origin::Unnamed(_) => "This grammar has no file yet.",
            Origin::File(_) => "The explorer goes on with the new file.",
        };
        let extension = self.document.path().filter(|_| !self.document.converted).and_then(Path::extension);
        let suggestion =
            format!("{}.{}", self.document.stem(), extension.map_or("gram".into(), |it| it.to_string_lossy()));
        self.ask_for_file("Save as", why, &suggestion, move |app, path| {
            let is_jflap =
                files::read_text(&path).is_ok_and(|(text, _)| files::detect(&text, Some(&path)) == Dialect::Jflap);
            if is_jflap {
                app.report_failed_save(&path, "it is a JFLAP file, and the rules are in another format", then)
            } else {
                app.write(path, then)
            }
        });
    }

    /// Asks for the name of a file to write, and asks again before replacing one.
    pub fn ask_for_file(
        &mut self,
        title: &str,
        why: &str,
        suggestion: &str,
        write: impl FnOnce(&mut App, PathBuf) + 'static,
    ) {
        self.dialog = Some(Dialog::prompt(title, why, suggestion, move |app, name| {
            let path = super::opening::expand(name);
            if path.symlink_metadata().is_err() {
                return write(app, path);
            }
            let lines = vec![Line::plain(format!("{} exists already.", files::shown(&path)))];
            let choices =
                vec![Choice::new('c', "Cancel", |_| {}), Choice::new('r', "Replace it", move |app| write(app, path))];
            app.dialog = Some(Dialog::question("Replace the file?", lines, choices));
        }));
    }

    /// Writes a file other than the open one.
    pub fn write_other(&mut self, path: &Path, text: &str) {
        if drafts::absolute(&Origin::File(path.to_owned())) == drafts::absolute(&self.document.origin) {
            return self.complain(format!(
                "{} is the open grammar, so it was left alone. Choose another name.",
                files::shown(path)
            ));
        }
        match files::write_atomically(path, text.as_bytes()) {
            Ok(()) => self.tell(format!("Wrote {}.", files::shown(path))),
            Err(error) => self.complain(format!("{} was not written: {error}", files::shown(path))),
        }
    }

    fn write(&mut self, path: PathBuf, then: Then) {
        let bytes = match self.document.storage.encode(self.document.editor.text()) {
            Ok(bytes) => bytes,
            Err(letter) => {
                let line = Line::plain(format!(
                    "The file is in {}, which has no `{letter}`.",
                    self.document.storage.encoding()
                ));
                let seen = files::read_bytes(&path, MAX_FILE_BYTES).ok();
                let convert = move |app: &mut App| {
                    app.document.storage = app.document.storage.as_utf8();
                    // The file may have changed while the question was open.
                    if app.document.path() == Some(&path) { app.save_over(seen, then) } else { app.write(path, then) }
                };
                let choices = vec![Choice::new('u', "Save it as UTF-8", convert), Choice::new('c', "Cancel", |_| {})];
                return self.dialog = Some(Dialog::question("Another encoding?", vec![line], choices));
            }
        };
        if let Err(error) = files::write_atomically(&path, &bytes) {
            return self.report_failed_save(&path, &error.to_string(), then);
        }
        self.tell(format!("Saved {}.", files::shown(&path)));
        if std::mem::take(&mut self.document.converted) {
            self.options.dialect = None;
        }
        self.document.origin = Origin::File(path);
        self.document.mark_saved(bytes);
        self.proceed(then);
    }

    fn report_failed_save(&mut self, path: &Path, why: &str, then: Then) {
        let lines = vec![
            Line::of(format!("{} could not be saved: {why}.", files::shown(path)), Tone::Bad),
            Line::plain("Your text is still here, and the file is as it was."),
        ];
        let choices = vec![
            Choice::new('c', "Carry on editing", |_| {}),
            Choice::new('a', "Save as another file", move |app| app.ask_for_name(then)),
        ];
        self.dialog = Some(Dialog::question("Not saved", lines, choices));
    }

    /// With `saving`, the user has asked to save, and may choose to overwrite.
    fn ask_about_conflict(&mut self, bytes: Vec<u8>, saving: Option<Then>) {
        let is_unasked = saving.is_none();
        self.document.conflict = Some(bytes.clone());
        let contents = Contents::of(bytes.clone(), self.document.path(), self.options.dialect);
        let mut lines =
            vec![Line::plain(format!("{} has changed on disk, and your text differs from it.", self.document.name()))];
        lines.push(Line::of("- on disk", Tone::Bad).say("   ").with("+ yours", Tone::Good));
        lines.extend(contents.as_ref().map_or_else(
            |why| vec![Line::of(why, Tone::Bad)],
            |theirs| difference(&theirs.text, self.document.editor.text()),
        ));
        let mut choices = vec![Choice::new('k', "Keep mine, and leave the file alone for now", |_| {})];
        let is_jflap = contents.as_ref().is_ok_and(|contents| contents.converted);
        let then = saving.clone().unwrap_or(Then::Stay);
        choices.push(Choice::new('a', "Save mine as another file", move |app| app.ask_for_name(then)));
        if let Ok(contents) = contents {
            choices.push(Choice::new('t', "Take the file's; undo brings mine back", move |app| {
                app.document.reload(contents);
                app.check_disk();
            }));
        }
        if let Some(then) = saving.filter(|_| !is_jflap) {
            // Only the bytes that were shown may be overwritten. If they have changed again, `save` asks again.
            choices.push(Choice::new('o', "Overwrite the file with mine", move |app| {
                app.save_over(Some(bytes), then);
            }));
        }
        let question = Dialog::question("Changed on disk", lines, choices);
        self.dialog = Some(if is_unasked { question.unasked() } else { question });
    }

    /// Looks at the open file and the configuration, and takes in what has changed. Our own saves have not.
    pub fn check_disk(&mut self) {
        if read_texts(&self.environment) != self.config.texts {
            self.config = Config::load(&self.options, &self.environment);
            self.tell("The configuration is reloaded.");
            self.report_config_problems();
        }
        let Some(path) = self.document.path().map(PathBuf::from) else { return };
        let bytes = match files::read_bytes(&path, MAX_FILE_BYTES) {
            Ok(bytes) => bytes,
            Err(files::ReadError::Missing) => return self.document.vanished = self.document.disk.is_some(),
            Err(error) => return self.complain(format!("{}: {error}", self.document.name())),
        };
        self.document.vanished = false;
        if Some(&bytes) == self.document.disk.as_ref() {
            return self.document.conflict = None;
        }
        match Contents::of(bytes.clone(), Some(&path), self.options.dialect) {
            Ok(contents) if !self.document.is_edited() || contents.text == **self.document.editor.text() => {
                self.document.reload(contents);
                self.tell(format!("Reloaded {}.", self.document.name()));
            }
            Err(why) if !self.document.is_edited() => {
                self.complain(format!("{} is not reloaded: {why}", self.document.name()))
            }
            _ if Some(&bytes) == self.document.conflict.as_ref() => {}
            _ if self.dialog.as_ref().is_none_or(|dialog| dialog.title() == "Changed on disk") => {
                self.ask_about_conflict(bytes, None)
            }
            _ => {
                self.document.conflict = Some(bytes);
                self.complain(format!(
                    "The file has changed on disk. {} shows how.",
                    self.hint(Scope::Everywhere, Action::Save)
                ));
            }
        }
    }
}
