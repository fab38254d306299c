//! Saving, and changes on disk. Nothing here overwrites text on either side without asking.

use super::ask::{Choice, Query};
use super::difference::{difference, legend};
use super::document::Contents;
use super::location::expand;
use super::message::{Effect, FileCommand, Message, Outbox, Then};
use super::state::Workspace;
use crate::files::{self, ReadError};
use crate::notation::{Dialect, MAX_FILE_BYTES};
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Scope};
use crate::tui::runtime::drafts;
use crate::tui::runtime::origin::Origin;
use std::path::{Path, PathBuf};

/// Asks for the name of a file to write, and asks again before replacing one.
pub fn ask_for_file(
    title: &'static str,
    why: &'static str,
    suggestion: &str,
    write: impl FnOnce(PathBuf) -> FileCommand + 'static,
) -> Message {
    Message::prompt(title, why, suggestion, move |name| {
        let path = expand(name);
        if path.symlink_metadata().is_err() {
            return write(path).into();
        }
        let lines = vec![Line::plain(format!(
            "{} exists already.",
            files::shown(&path)
        ))];
        let choices = vec![
            Choice::new('c', "Cancel", Message::NOTHING),
            Choice::new('r', "Replace it", write(path)),
        ];
        Query::new("Replace the file?", lines, choices).into()
    })
}

fn failed_save(path: &Path, why: &str, then: Then) -> Query<Message> {
    let lines = vec![
        Line::of(
            format!("{} could not be saved: {why}.", files::shown(path)),
            Tone::Bad,
        ),
        Line::plain("Your text is still here."),
    ];
    let choices = vec![
        Choice::new('c', "Carry on editing", Message::NOTHING),
        Choice::new('a', "Save as another file", FileCommand::AskForName(then)),
    ];
    Query::new("Not saved", lines, choices)
}

impl Workspace {
    pub fn carry_out(&mut self, command: FileCommand, out: &mut Outbox) {
        match command {
            FileCommand::Leave(then) if self.document.is_dirty() => {
                out.send(self.ask_about_edits(then))
            }
            FileCommand::Leave(then) | FileCommand::Proceed(then) => self.proceed(then, out),
            FileCommand::Save(then) => self.save(None, then, out),
            FileCommand::SaveOver(approved, then) => self.save(Some(approved), then, out),
            FileCommand::AskForName(then) => out.send(self.ask_for_name(then)),
            FileCommand::SaveAs(path, then) => self.save_as(path, then, out),
            FileCommand::SaveAsUtf8 { path, seen, then } => {
                self.document.storage = self.document.storage.as_utf8();
                // The open file may have changed while the question was open.
                if self.document.path() == Some(&path) {
                    self.save(seen, then, out)
                } else {
                    self.write(path, then, out)
                }
            }
            FileCommand::Reload(contents) => {
                self.document.reload(contents);
                self.check_disk(out);
            }
            FileCommand::WriteOther(path, text) => self.write_other(&path, &text, out),
            FileCommand::Restore(draft, other) => self.restore(&draft, other, out),
            FileCommand::Discard(draft) => drafts::discard(&draft),
        }
    }

    fn ask_about_edits(&self, then: Then) -> Query<Message> {
        let lines = vec![Line::plain(format!(
            "{} has edits that are not saved.",
            self.document.name()
        ))];
        let choices = vec![
            Choice::new('s', "Save them", FileCommand::Save(then.clone())),
            Choice::new('d', "Discard them", FileCommand::Proceed(then)),
            Choice::new('c', "Cancel", Message::NOTHING),
        ];
        Query::new("Unsaved edits", lines, choices)
    }

    fn proceed(&mut self, then: Then, out: &mut Outbox) {
        match (then, self.document.path()) {
            (Then::Quit, _) => out.send(Message::Quit),
            (Then::Open(location), _) => self.open(&location, out),
            (Then::Edit, Some(path)) => out.send(Message::Effect(Effect::Edit(path.to_owned()))),
            (Then::Edit, None) | (Then::Stay, _) => {}
        }
    }

    /// The user's editor works on the file, so that must have the text first.
    pub fn edit_outside(&mut self, out: &mut Outbox) {
        let is_on_disk = self.document.own_path().is_some() && self.document.disk.is_some();
        if is_on_disk && !self.document.is_dirty() {
            self.proceed(Then::Edit, out)
        } else {
            self.save(None, Then::Edit, out)
        }
    }

    /// `approved` is a changed file that the user has agreed to overwrite, this once.
    fn save(&mut self, approved: Option<Vec<u8>>, then: Then, out: &mut Outbox) {
        let Some(path) = self.document.own_path().map(PathBuf::from) else {
            return out.send(self.ask_for_name(then));
        };
        let is_known = |bytes: &Vec<u8>| {
            [self.document.disk.as_ref(), approved.as_ref()].contains(&Some(bytes))
        };
        // The watcher may be late, or silent on this file system, so the disk is asked now.
        match files::read_bytes(&path, MAX_FILE_BYTES) {
            Ok(bytes) if !is_known(&bytes) => out.send(self.ask_about_conflict(bytes, Some(then))),
            Ok(_) | Err(ReadError::Missing) => self.write(path, then, out),
            Err(error) => out.send(failed_save(&path, &error.to_string(), then)),
        }
    }

    fn ask_for_name(&self, then: Then) -> Message {
        let why = match &self.document.origin {
            _ if self.document.converted => {
                "The JFLAP file stays as it is. The rules go to a new file."
            }
            Origin::Unnamed(_) => "This grammar has no file yet.",
            Origin::File(_) => "The explorer goes on with the new file.",
        };
        let extension = self
            .document
            .own_path()
            .and_then(Path::extension)
            .unwrap_or("gram".as_ref());
        let suggestion = format!("{}.{}", self.document.stem(), extension.display());
        ask_for_file("Save as", why, &suggestion, move |path| {
            FileCommand::SaveAs(path, then)
        })
    }

    fn save_as(&mut self, path: PathBuf, then: Then, out: &mut Outbox) {
        let is_jflap = files::read_text(&path)
            .is_ok_and(|(text, _)| files::detect(&text, Some(&path)) == Dialect::Jflap);
        if is_jflap {
            return out.send(failed_save(
                &path,
                "it is a JFLAP file, and the rules are in another format",
                then,
            ));
        }
        self.write(path, then, out);
    }

    fn write_other(&self, path: &Path, text: &str, out: &mut Outbox) {
        let name = files::shown(path);
        if Origin::File(path.to_owned()).absolute() == self.document.origin.absolute() {
            return out.complain(format!(
                "{name} is the open grammar, so it was left alone. Choose another name."
            ));
        }
        match files::write_safely(path, text.as_bytes()) {
            Ok(()) => out.tell(format!("Wrote {name}.")),
            Err(error) => out.complain(format!("{name} was not written: {error}")),
        }
    }

    fn write(&mut self, path: PathBuf, then: Then, out: &mut Outbox) {
        let bytes = match self.document.storage.encode(self.document.editor.text()) {
            Ok(bytes) => bytes,
            Err(letter) => return out.send(self.ask_about_encoding(letter, path, then)),
        };
        if let Err(error) = files::write_safely(&path, &bytes) {
            return out.send(failed_save(&path, &error.to_string(), then));
        }
        out.tell(format!("Saved {}.", files::shown(&path)));
        if self.document.converted {
            self.document.converted = false;
            self.options.dialect = None;
        }
        self.document.origin = Origin::File(path);
        self.document.mark_saved(bytes);
        self.proceed(then, out);
    }

    fn ask_about_encoding(&self, letter: char, path: PathBuf, then: Then) -> Query<Message> {
        let line = Line::plain(format!(
            "The file is in {}, which has no `{letter}`.",
            self.document.storage.encoding()
        ));
        let seen = files::read_bytes(&path, MAX_FILE_BYTES).ok();
        let choices = vec![
            Choice::new(
                'u',
                "Save it as UTF-8",
                FileCommand::SaveAsUtf8 { path, seen, then },
            ),
            Choice::new('c', "Cancel", Message::NOTHING),
        ];
        Query::new("Another encoding?", vec![line], choices)
    }

    /// With `saving`, the user has asked to save, and may choose to overwrite.
    fn ask_about_conflict(&mut self, bytes: Vec<u8>, saving: Option<Then>) -> Query<Message> {
        self.document.conflict = Some(bytes.clone());
        let mut lines = vec![
            Line::plain(format!(
                "{} has changed on disk, and your text differs from it.",
                self.document.name()
            )),
            legend("on disk", "yours"),
        ];
        let mut choices = vec![
            Choice::new(
                'k',
                "Keep mine, and leave the file alone for now",
                Message::NOTHING,
            ),
            Choice::new(
                'a',
                "Save mine as another file",
                FileCommand::AskForName(saving.clone().unwrap_or(Then::Stay)),
            ),
        ];
        let mut is_jflap = false;
        match Contents::of(bytes.clone(), self.document.path(), self.options.dialect) {
            Ok(theirs) => {
                is_jflap = theirs.converted;
                lines.extend(difference(&theirs.text, self.document.editor.text()));
                choices.push(Choice::new(
                    't',
                    "Take the file's; undo brings mine back",
                    FileCommand::Reload(theirs),
                ));
            }
            Err(why) => lines.push(Line::of(why, Tone::Bad)),
        }
        if let Some(then) = saving
            && !is_jflap
        {
            // Only the bytes that were shown may be overwritten. If they have changed again, `save`
            // asks again.
            choices.push(Choice::new(
                'o',
                "Overwrite the file with mine",
                FileCommand::SaveOver(bytes, then),
            ));
        }
        Query::new("Changed on disk", lines, choices)
    }

    /// Looks at the open file and the configuration, and takes in what has changed. Our own saves
    /// have not.
    pub fn check_disk(&mut self, out: &mut Outbox) {
        if let Some(config) = self.config.reloaded(&self.options) {
            self.config = config;
            out.tell("The configuration is reloaded.");
            self.report_config_problems(out);
        }
        let Some(path) = self.document.path() else {
            return;
        };
        match files::read_bytes(path, MAX_FILE_BYTES) {
            Ok(bytes) => self.take_in(bytes, out),
            Err(ReadError::Missing) => self.document.vanished = self.document.disk.is_some(),
            Err(error) => out.complain(format!("{}: {error}", self.document.name())),
        }
    }

    fn take_in(&mut self, bytes: Vec<u8>, out: &mut Outbox) {
        self.document.vanished = false;
        if Some(&bytes) == self.document.disk.as_ref() {
            self.document.conflict = None;
            return;
        }
        let name = self.document.name();
        match Contents::of(bytes.clone(), self.document.path(), self.options.dialect) {
            Ok(contents)
                if !self.document.is_edited() || contents.text == **self.document.editor.text() =>
            {
                self.document.reload(contents);
                out.tell(format!("Reloaded {name}."));
            }
            Err(why) if !self.document.is_edited() => {
                out.complain(format!("{name} is not reloaded: {why}"))
            }
            _ if Some(&bytes) == self.document.conflict.as_ref() => {}
            _ => {
                let key = self.hint(Scope::EVERYWHERE, Action::Save);
                let if_busy = Some(Line::of(
                    format!("The file has changed on disk. {key} shows how."),
                    Tone::Bad,
                ));
                out.send(Query {
                    is_unasked: true,
                    if_busy,
                    ..self.ask_about_conflict(bytes, None)
                });
            }
        }
    }
}
