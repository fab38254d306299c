//! Edits to the grammar and to the input.

use super::message::{Edit, Effect, FileCommand, Message, Outbox, Text, Then};
use super::pane_id::PaneId;
use super::selection::Substring;
use super::state::Workspace;
use crate::tui::config::{Action, Key, Scope};
use crate::tui::paint::{Editor, Revision, as_pasted};

impl Workspace {
    fn editor(&mut self, text: Text) -> &mut Editor {
        &mut self.document_mut(text).editor
    }

    /// Puts another text in place of the input. A file is closed first, not overwritten.
    fn set_input(&mut self, new: String, out: &mut Outbox) {
        if self.input.path().is_some() {
            return out.send(FileCommand::Leave(Then::TypeInput(new)).on(Text::Input));
        }
        let editor = &mut self.input.editor;
        editor.replace(0..editor.text().len(), &new);
        if new.contains('\n') {
            editor.go_to(0, false);
        }
    }

    pub fn edit(&mut self, text: Text, edit: Edit, out: &mut Outbox) {
        let may_select = matches!(
            edit,
            Edit::Press(_) | Edit::SelectTo(_) | Edit::GoTo(_) | Edit::MoveLines(_)
        );
        if text == self.navigation.shown() {
            self.stop_following();
        }
        if text != Text::Input {
            self.navigation.file = text;
        }
        let is_page = self.input.is_page();
        let revision = self.input.editor.revision();
        let editor = self.editor(text);
        match (edit, text) {
            (Edit::Press(key), _)
                if text != Text::Input
                    && let Some(bar) = aligned_bar(editor, key) =>
            {
                editor.insert(&bar)
            }
            (Edit::Press(key), _) => editor.press(key),
            (Edit::Insert(new), Text::Input) if !is_page => editor.insert(&as_pasted(&new)),
            (Edit::Insert(new), _) => editor.insert(&new),
            (Edit::Set(new), Text::Input) => self.set_input(new, out),
            (Edit::Set(new), _) => editor.set(&new),
            (Edit::Apply(fix), _) => editor.replace(fix.span, &fix.text),
            (Edit::GoTo(offset), _) => editor.go_to(offset, false),
            (Edit::SelectTo(offset), _) => editor.go_to(offset, true),
            (Edit::MoveLines(lines), _) => editor.move_lines(lines),
            (Edit::Act(action), _) => self.act_on_text(text, action, out),
            (Edit::Find(wanted), _) => self.find(text, wanted, out),
        }
        if text == Text::Input && may_select && revision == self.input.editor.revision() {
            self.select_tokens();
        }
    }

    pub fn edit_together(&mut self, texts: Vec<(Text, String)>) {
        let group = Revision::fresh();
        for (text, new) in texts {
            self.editor(text).set_in_group(&new, group);
        }
    }

    /// Undoes or redoes one step. An edit of several files is taken in each of those that has no
    /// later one in the way.
    fn go_through_history(
        &mut self,
        text: Text,
        step: fn(&mut Editor),
        group_of: fn(&Editor) -> Option<Revision>,
    ) {
        let group = group_of(self.editor(text));
        for other in self.texts() {
            if other == text || (group.is_some() && group_of(self.editor(other)) == group) {
                step(self.editor(other));
            }
        }
    }

    fn act_on_text(&mut self, text: Text, action: Action, out: &mut Outbox) {
        match action {
            Action::Undo => self.go_through_history(text, Editor::undo, Editor::undo_group),
            Action::Redo => self.go_through_history(text, Editor::redo, Editor::redo_group),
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

    /// Text that is selected in the input becomes the selected substring. In a document, the cursor
    /// alone selects the smallest node of the tree.
    fn select_tokens(&mut self) {
        let Some(run) = self.analysis.run.current() else {
            return;
        };
        let input = &run.input;
        if let Some(selected) = self.input.editor.selection() {
            let mut first = input.tokens_before(selected.start);
            if first > 0 && input.bytes(first - 1, first).end > selected.start {
                first -= 1;
            }
            let end = input.tokens_before(selected.end);
            if first < end {
                self.selection
                    .set(PaneId::INPUT, Substring::new(first, end).into());
            }
        } else if run.has_forest() && (self.input.is_page() || !run.grammar().is_plain()) {
            let chosen = self
                .board
                .chosen_tree
                .as_ref()
                .filter(|chosen| chosen.run == run.id);
            let chosen = chosen.and_then(|chosen| chosen.tree.as_ref());
            let node = input
                .token_at(self.input.editor.cursor())
                .and_then(|token| match chosen {
                    Some(tree) if tree.hole().is_none() => tree.smallest_over(run.grammar(), token),
                    _ => run.flat_tree()?.smallest_over(token),
                });
            if let Some(node) = node {
                self.selection.set(PaneId::INPUT, node.into());
            }
        }
    }
}

/// A `|` that is typed on an empty line, with the indentation of the alternative above. `Enter`
/// itself does not indent, or a paste that arrives as keys would be indented twice.
fn aligned_bar(editor: &Editor, key: Key) -> Option<String> {
    let line = editor.line_of(editor.cursor());
    if key.letter() != Some('|')
        || !editor.line_span(line).is_empty()
        || editor.selection().is_some()
    {
        return None;
    }
    let above = &editor.text()[editor.line_span(line.checked_sub(1)?)];
    let alternative = above.trim_start_matches([' ', '\t']);
    let indentation = &above[..above.len() - alternative.len()];
    alternative
        .starts_with(['|', ':'])
        .then(|| format!("{indentation}|"))
}
