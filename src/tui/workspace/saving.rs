//! Saving, and changes on disk. Nothing here overwrites text on either side without asking.

use super::ask::{Choice, Query};
use super::difference::{difference, legend};
use super::document::{Contents, Document};
use super::location::expand;
use super::message::{Effect, FileCommand, Message, Outbox, Text, Then};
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
    write: impl FnOnce(PathBuf) -> Message + 'static,
) -> Message {
    Message::prompt(title, why, suggestion, move |name| {
        let path = expand(name);
        if path.symlink_metadata().is_err() {
            return write(path);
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

fn failed_save(text: Text, path: &Path, why: &str, then: Then) -> Query<Message> {
    let lines = vec![
        Line::of(
            format!("{} could not be saved: {why}.", files::shown(path)),
            Tone::Bad,
        ),
        Line::plain("Your text is still here."),
    ];
    let choices = vec![
        Choice::new('c', "Carry on editing", Message::NOTHING),
        Choice::new(
            'a',
            "Save as another file",
            FileCommand::AskForName(then).on(text),
        ),
    ];
    Query::new("Not saved", lines, choices)
}

impl Workspace {
    pub fn carry_out(&mut self, text: Text, command: FileCommand, out: &mut Outbox) {
        match command {
            FileCommand::Leave(then) if self.document(text).is_dirty() => {
                out.send(self.ask_about_edits(text, then))
            }
            FileCommand::Leave(then) | FileCommand::Proceed(then) => self.proceed(text, then, out),
            FileCommand::Save(then) => self.save(text, None, then, out),
            FileCommand::SaveOver(approved, then) => self.save(text, Some(approved), then, out),
            FileCommand::AskForName(then) => out.send(self.ask_for_name(text, then)),
            FileCommand::SaveAs(path, then) => self.save_as(text, path, then, out),
            FileCommand::SaveAsUtf8 { path, seen, then } => {
                self.document_mut(text).storage = self.document(text).storage.as_utf8();
                // The open file may have changed while the question was open.
                if self.document(text).path() == Some(&path) {
                    self.save(text, seen, then, out)
                } else {
                    self.write(text, path, then, out)
                }
            }
            FileCommand::Reload(contents) => {
                self.document_mut(text).reload(contents);
                self.check_disk(out);
            }
            FileCommand::WriteOther(path, contents) => self.write_other(&path, &contents, out),
            FileCommand::Restore(draft, other) => self.restore(text, &draft, other, out),
            FileCommand::Discard(draft) => drafts::discard(&draft),
        }
    }

    fn ask_about_edits(&self, text: Text, then: Then) -> Query<Message> {
        let lines = vec![Line::plain(format!(
            "{} has edits that are not saved.",
            self.document(text).name()
        ))];
        let choices = vec![
            Choice::new('s', "Save them", FileCommand::Save(then.clone()).on(text)),
            Choice::new('d', "Discard them", FileCommand::Proceed(then).on(text)),
            Choice::new('c', "Cancel", Message::NOTHING),
        ];
        Query::new("Unsaved edits", lines, choices)
    }

    fn proceed(&mut self, text: Text, then: Then, out: &mut Outbox) {
        // Quitting leaves every text, and opening another grammar every file of this one.
        let later = self
            .texts()
            .into_iter()
            .skip_while(|&other| other != text)
            .nth(1);
        match (then, later) {
            (then @ Then::Quit, Some(next))
            | (then @ Then::Open(_), Some(next @ Text::Part(_))) => {
                out.send(FileCommand::Leave(then).on(next))
            }
            (Then::Quit, None) => out.send(Message::Quit),
            (Then::Open(location), _) => self.open(&location, out),
            (Then::OpenInput(path), _) => self.open_input(&path, out),
            (Then::TypeInput(typed), _) => self.input = Document::typed(&typed),
            (Then::Edit, _) => {
                if let Some(path) = self.document(text).path() {
                    out.send(Message::Effect(Effect::Edit(path.to_owned())));
                }
            }
            (Then::Stay, _) => {}
        }
    }

    /// The text that saving is meant for, while keys type into `active`.
    pub fn text_to_save(&self, active: Option<Text>) -> Text {
        let is_input = match active {
            Some(text) => text == Text::Input && self.input.is_page(),
            None => self.unsaved().next() == Some(Text::Input),
        };
        let shown = self.navigation.shown();
        let unsaved_file = self.unsaved().find(|&text| text != Text::Input);
        match unsaved_file {
            _ if is_input => Text::Input,
            // A rename has edited files that are not in view.
            Some(other)
                if !self.document(shown).is_dirty() && self.document(shown).disk.is_some() =>
            {
                other
            }
            _ => shown,
        }
    }

    pub fn unsaved(&self) -> impl Iterator<Item = Text> {
        self.texts()
            .into_iter()
            .filter(|&text| self.document(text).is_dirty())
    }

    fn contents(&self, text: Text, bytes: Vec<u8>) -> Result<Contents, String> {
        match text {
            Text::Grammar => Contents::of(bytes, self.document.path(), self.options.dialect),
            Text::Part(_) => Contents::of(bytes, self.document(text).path(), None),
            Text::Input => Contents::of_input(bytes),
        }
    }

    /// The user's editor works on the file, so that must have the text first.
    pub fn edit_outside(&mut self, text: Text, out: &mut Outbox) {
        let is_on_disk =
            self.document(text).own_path().is_some() && self.document(text).disk.is_some();
        if is_on_disk && !self.document(text).is_dirty() {
            self.proceed(text, Then::Edit, out)
        } else {
            self.save(text, None, Then::Edit, out)
        }
    }

    /// `approved` is a changed file that the user has agreed to overwrite, this once.
    fn save(&mut self, text: Text, approved: Option<Vec<u8>>, then: Then, out: &mut Outbox) {
        let Some(path) = self.document(text).own_path().map(PathBuf::from) else {
            return out.send(self.ask_for_name(text, then));
        };
        let is_known = |bytes: &Vec<u8>| {
            [self.document(text).disk.as_ref(), approved.as_ref()].contains(&Some(bytes))
        };
        // The watcher may be late, or silent on this file system, so the disk is asked now.
        match files::read_bytes(&path, MAX_FILE_BYTES) {
            Ok(bytes) if !is_known(&bytes) => {
                out.send(self.ask_about_conflict(text, bytes, Some(then)))
            }
            Ok(_) | Err(ReadError::Missing) => self.write(text, path, then, out),
            Err(error) => out.send(failed_save(text, &path, &error.to_string(), then)),
        }
    }

    fn ask_for_name(&self, text: Text, then: Then) -> Message {
        let why = match &self.document(text).origin {
            _ if self.document(text).converted => {
                "The JFLAP file stays as it is. The rules go to a new file."
            }
            Origin::Unnamed(_) if text == Text::Input => "This input has no file yet.",
            Origin::Unnamed(_) => "This grammar has no file yet.",
            Origin::File(_) if matches!(text, Text::Part(_)) => {
                "The explorer goes on with the new file, but the grammar still names the old one."
            }
            Origin::File(_) => "The explorer goes on with the new file.",
        };
        let extension = self
            .document(text)
            .own_path()
            .and_then(Path::extension)
            .unwrap_or(if text == Text::Input { "txt" } else { "gram" }.as_ref());
        let suggestion = format!("{}.{}", self.document(text).stem(), extension.display());
        ask_for_file("Save as", why, &suggestion, move |path| {
            FileCommand::SaveAs(path, then).on(text)
        })
    }

    fn save_as(&mut self, text: Text, path: PathBuf, then: Then, out: &mut Outbox) {
        if self.open_as(&path).is_some_and(|open| open != text) {
            return out.send(failed_save(
                text,
                &path,
                "it is open here as another text",
                then,
            ));
        }
        let is_jflap = files::read_text(&path)
            .is_ok_and(|(theirs, _)| files::detect(&theirs, Some(&path)) == Dialect::Jflap);
        if is_jflap {
            return out.send(failed_save(
                text,
                &path,
                "it is a JFLAP file, and the rules are in another format",
                then,
            ));
        }
        self.write(text, path, then, out);
    }

    /// Which text this file holds, if it is open.
    pub(super) fn open_as(&self, path: &Path) -> Option<Text> {
        let origin = Origin::File(path.to_owned()).absolute();
        self.texts()
            .into_iter()
            .find(|&text| self.document(text).origin.absolute() == origin)
    }

    fn write_other(&self, path: &Path, contents: &str, out: &mut Outbox) {
        let name = files::shown(path);
        if let Some(open) = self.open_as(path) {
            return out.complain(format!(
                "{name} is the open {}, so it was left alone. Choose another name.",
                open.name()
            ));
        }
        match files::write_safely(path, contents.as_bytes()) {
            Ok(()) => out.tell(format!("Wrote {name}.")),
            Err(error) => out.complain(format!("{name} was not written: {error}")),
        }
    }

    fn write(&mut self, text: Text, path: PathBuf, then: Then, out: &mut Outbox) {
        let bytes = match self
            .document(text)
            .storage
            .encode(self.document(text).editor.text())
        {
            Ok(bytes) => bytes,
            Err(letter) => return out.send(self.ask_about_encoding(text, letter, path, then)),
        };
        if let Err(error) = files::write_safely(&path, &bytes) {
            return out.send(failed_save(text, &path, &error.to_string(), then));
        }
        let other = self
            .unsaved()
            .find(|&other| other != text && other != Text::Input && text != Text::Input);
        let rest = other.map_or(String::new(), |other| {
            format!(" {} still has unsaved edits.", self.document(other).name())
        });
        out.tell(format!("Saved {}.{rest}", files::shown(&path)));
        if self.document(text).converted {
            self.document_mut(text).converted = false;
            self.options.dialect = None;
        }
        self.document_mut(text).origin = Origin::File(path);
        self.document_mut(text).mark_saved(bytes);
        self.proceed(text, then, out);
    }

    fn ask_about_encoding(
        &self,
        text: Text,
        letter: char,
        path: PathBuf,
        then: Then,
    ) -> Query<Message> {
        let line = Line::plain(format!(
            "The file is in {}, which has no `{letter}`.",
            self.document(text).storage.encoding()
        ));
        let seen = files::read_bytes(&path, MAX_FILE_BYTES).ok();
        let choices = vec![
            Choice::new(
                'u',
                "Save it as UTF-8",
                FileCommand::SaveAsUtf8 { path, seen, then }.on(text),
            ),
            Choice::new('c', "Cancel", Message::NOTHING),
        ];
        Query::new("Another encoding?", vec![line], choices)
    }

    /// With `saving`, the user has asked to save, and may choose to overwrite.
    fn ask_about_conflict(
        &mut self,
        text: Text,
        bytes: Vec<u8>,
        saving: Option<Then>,
    ) -> Query<Message> {
        self.document_mut(text).conflict = Some(bytes.clone());
        let mut lines = vec![
            Line::plain(format!(
                "{} has changed on disk, and your text differs from it.",
                self.document(text).name()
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
                FileCommand::AskForName(saving.clone().unwrap_or(Then::Stay)).on(text),
            ),
        ];
        let mut is_jflap = false;
        match self.contents(text, bytes.clone()) {
            Ok(theirs) => {
                is_jflap = theirs.converted;
                lines.extend(difference(&theirs.text, self.document(text).editor.text()));
                choices.push(Choice::new(
                    't',
                    "Take the file's; undo brings mine back",
                    FileCommand::Reload(theirs).on(text),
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
                FileCommand::SaveOver(bytes, then).on(text),
            ));
        }
        Query::new("Changed on disk", lines, choices)
    }

    /// Looks at the open files and the configuration, and takes in what has changed. Our own saves
    /// have not.
    pub fn check_disk(&mut self, out: &mut Outbox) {
        if let Some(config) = self.config.reloaded(&self.options) {
            self.config = config;
            out.tell("The configuration is reloaded.");
            self.report_config_problems(out);
        }
        self.analysis.check_companions();
        for text in self.texts() {
            self.check_file(text, out);
        }
    }

    fn check_file(&mut self, text: Text, out: &mut Outbox) {
        let Some(path) = self.document(text).path() else {
            return;
        };
        match files::read_bytes(path, MAX_FILE_BYTES) {
            Ok(bytes) => self.take_in(text, bytes, out),
            Err(ReadError::Missing) => {
                self.document_mut(text).vanished = self.document(text).disk.is_some()
            }
            Err(error) => out.complain(format!("{}: {error}", self.document(text).name())),
        }
    }

    fn take_in(&mut self, text: Text, bytes: Vec<u8>, out: &mut Outbox) {
        self.document_mut(text).vanished = false;
        if Some(&bytes) == self.document(text).disk.as_ref() {
            self.document_mut(text).conflict = None;
            return;
        }
        let name = self.document(text).name();
        match self.contents(text, bytes.clone()) {
            Ok(contents)
                if !self.document(text).is_edited()
                    || contents.text == **self.document(text).editor.text() =>
            {
                self.document_mut(text).reload(contents);
                out.tell(format!("Reloaded {name}."));
            }
            Err(why) if !self.document(text).is_edited() => {
                out.complain(format!("{name} is not reloaded: {why}"))
            }
            _ if Some(&bytes) == self.document(text).conflict.as_ref() => {}
            _ => {
                let key = self.hint(Scope::EVERYWHERE, Action::Save);
                let if_busy = Some(Line::of(
                    format!("The file has changed on disk. {key} shows how."),
                    Tone::Bad,
                ));
                out.send(Query {
                    is_unasked: true,
                    if_busy,
                    ..self.ask_about_conflict(text, bytes, None)
                });
            }
        }
    }
}
