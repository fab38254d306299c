//! Edits to the grammar and to the input.

use super::message::{Edit, Effect, Message, Outbox, Text};
use super::pane_id::PaneId;
use super::selection::Substring;
use super::state::Workspace;
use crate::tui::config::{Action, Scope};
use crate::tui::paint::{Editor, one_line};

impl Workspace {
    fn editor(&mut self, text: Text) -> &mut Editor {
        match text {
            Text::Grammar => &mut self.document.editor,
            Text::Input => &mut self.input,
        }
    }

    pub fn edit(&mut self, text: Text, edit: Edit, out: &mut Outbox) {
        let may_select = matches!(edit, Edit::Press(_) | Edit::SelectTo(_));
        let editor = self.editor(text);
        match (edit, text) {
            (Edit::Press(key), _) => editor.press(key),
            (Edit::Insert(new), Text::Grammar) => editor.insert(&new),
            (Edit::Insert(new), Text::Input) => editor.insert(&one_line(&new)),
            (Edit::Set(new), Text::Grammar) => editor.set(&new),
            (Edit::Set(new), Text::Input) => {
                editor.replace(0..editor.text().len(), &one_line(&new))
            }
            (Edit::Apply(fix), _) => editor.replace(fix.span, &fix.text),
            (Edit::GoTo(offset), _) => editor.go_to(offset, false),
            (Edit::SelectTo(offset), _) => editor.go_to(offset, true),
            (Edit::MoveLines(lines), _) => editor.move_lines(lines),
            (Edit::Act(action), _) => self.act_on_text(text, action, out),
            (Edit::Find(wanted), _) => self.find(text, wanted, out),
        }
        if text == Text::Input && may_select {
            self.select_tokens();
        }
    }

    fn act_on_text(&mut self, text: Text, action: Action, out: &mut Outbox) {
        match action {
            Action::Undo => self.editor(text).undo(),
            Action::Redo => self.editor(text).redo(),
            Action::SelectAll => self.editor(text).select(0..usize::MAX),
            Action::Cut if self.copy(text, out) => self.editor(text).insert(""),
            Action::Paste => self.edit(text, Edit::Insert(self.clipboard.clone()), out),
            Action::Find => {
                let why = "The search starts at the cursor, and wraps round.";
                let find = move |wanted: &str| Message::Edit(text, Edit::Find(wanted.to_owned()));
                out.send(Message::prompt("Find", why, &self.last_search, find));
            }
            _ => {}
        }
    }

    /// Says whether there was a selection to copy.
    pub fn copy(&mut self, text: Text, out: &mut Outbox) -> bool {
        let editor = self.editor(text);
        let Some(selected) = editor.selection() else {
            return false;
        };
        self.clipboard = editor.text()[selected].to_owned();
        out.send(Message::Effect(Effect::Copy(self.clipboard.clone())));
        out.tell("Copied.");
        true
    }

    fn find(&mut self, text: Text, wanted: String, out: &mut Outbox) {
        let editor = self.editor(text);
        let all = editor.text().clone();
        let cursor = editor.cursor();
        match all[cursor..]
            .find(&wanted)
            .map(|at| cursor + at)
            .or_else(|| all.find(&wanted))
        {
            Some(at) => {
                editor.select(at..at + wanted.len());
                let number = all[..at].matches(&wanted).count() + 1;
                let count = all.matches(&wanted).count();
                let key = self.hint(Scope::TEXT, Action::Find);
                out.tell(format!(
                    "Match {number} of {count}. {key} and Enter find the next."
                ));
            }
            None => out.complain(format!("`{wanted}` is not here.")),
        }
        self.last_search = wanted;
    }

    /// Text that is selected in the input becomes the selected substring.
    fn select_tokens(&mut self) {
        let Some(run) = self.analysis.run.current() else {
            return;
        };
        let Some(selected) = self.input.selection() else {
            return;
        };
        let is_touched = |&token: &usize| {
            let bytes = run.input.bytes(token, token + 1);
            bytes.start < selected.end && selected.start < bytes.end
        };
        let mut touched = (0..run.input.len()).filter(is_touched);
        if let Some(first) = touched.next() {
            let last = touched.next_back().unwrap_or(first);
            self.selection
                .set(PaneId::INPUT, Substring::new(first, last + 1).into());
        }
    }
}
