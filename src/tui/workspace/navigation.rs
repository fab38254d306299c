//! Where the user is in the files of the grammar, and where they have been.

use super::context::Context;
use super::message::{Message, Outbox, Text};
use super::pane_id::PaneId;
use super::state::Workspace;
use crate::grammar::{RuleId, Symbol};
use crate::notation::Site;

/// A byte of one of the open texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub text: Text,
    pub offset: usize,
}

/// What the user is looking at, for the commands that start from a name.
#[derive(Clone, Debug, PartialEq)]
pub enum Topic {
    /// A nonterminal or a token.
    Name(String),
    Rule(RuleId),
}

#[derive(Default)]
pub struct Navigation {
    /// The file of the grammar that has the cursor.
    pub file: Text,
    /// What Grammar shows in place of its cursor, while that follows the selection. The cursor goes
    /// there only when the user does.
    pub followed: Option<Position>,
    back: Vec<Position>,
    forward: Vec<Position>,
}

impl Navigation {
    pub fn shown(&self) -> Text {
        self.followed.map_or(self.file, |followed| followed.text)
    }

    pub fn can_go(&self, is_back: bool) -> bool {
        !if is_back { &self.back } else { &self.forward }.is_empty()
    }
}

impl Workspace {
    fn position(&self) -> Position {
        let text = self.navigation.file;
        Position {
            text,
            offset: self.document(text).editor.cursor(),
        }
    }

    pub(super) fn place_cursor(&mut self, Position { text, offset }: Position) {
        self.document_mut(text).editor.go_to(offset, false);
        self.navigation.file = text;
        self.navigation.followed = None;
    }

    /// Moves the cursor of the grammar, so that Back returns.
    pub fn jump(&mut self, to: Position) {
        let from = self.position();
        if from != to {
            self.navigation.back.push(from);
            self.navigation.forward.clear();
        }
        self.place_cursor(to);
    }

    /// Takes the cursor to what is in view.
    pub fn stop_following(&mut self) {
        if let Some(followed) = self.navigation.followed {
            self.jump(followed);
        }
    }

    pub fn retrace(&mut self, is_back: bool, out: &mut Outbox) {
        let here = self.position();
        let Navigation { back, forward, .. } = &mut self.navigation;
        let (from, to) = if is_back {
            (back, forward)
        } else {
            (forward, back)
        };
        let Some(next) = from.pop() else {
            return out.tell(if is_back {
                "There is no earlier place to go back to."
            } else {
                "There is no later place to go forward to."
            });
        };
        to.push(here);
        self.place_cursor(next);
        out.send(Message::GoTo(PaneId::GRAMMAR));
    }

    pub fn next_file(&mut self, out: &mut Outbox) {
        if self.parts.is_empty() {
            return out.tell("This grammar has only one file.");
        }
        let files = self.texts();
        let now = files
            .iter()
            .position(|&text| text == self.navigation.shown())
            .unwrap_or(0);
        // The last text is the input.
        self.navigation.file = files[(now + 1) % (files.len() - 1)];
        self.navigation.followed = None;
        out.send(Message::GoTo(PaneId::GRAMMAR));
    }
}

impl<'a> Context<'a> {
    /// Where a site of the last reading is now.
    pub fn position_of(&self, site: &Site) -> Option<Position> {
        let text = self.text_of(site)?;
        Some(Position {
            text,
            offset: self.reading_of(text)?.shift.place(site.span.start),
        })
    }

    pub fn topic_of(&self, symbol: impl Into<Symbol>) -> Option<Topic> {
        let grammar = &self.analysis.model()?.grammar;
        Some(Topic::Name(
            grammar.name(grammar.as_written(symbol.into())).to_owned(),
        ))
    }

    /// The selected rule, or else the selected nonterminal.
    pub fn selected_topic(&self) -> Option<Topic> {
        let rule = self.selection.pick.rule.or_else(|| self.explained()?.rule);
        rule.map(Topic::Rule)
            .or_else(|| self.topic_of(self.question()?.nonterminal))
    }

    /// The name that is defined last before a byte of a file.
    pub fn definition_around(&self, Position { text, offset }: Position) -> Option<&'a str> {
        let source = &self.analysis.text.latest()?.reading.source;
        let offset = self.reading_of(text)?.shift.back().place(offset);
        let is_before = |site: &Site| site.file == self.file_of(text) && site.span.start <= offset;
        let definitions = source.occurrences.definitions();
        let (name, _) = definitions
            .into_iter()
            .rfind(|(_, span)| is_before(&source.site(span)))?;
        Some(name)
    }

    /// The name that a topic is about. For a rule of a group, it is that of the rule around it.
    pub fn name_of(&self, topic: &Topic) -> Option<String> {
        let rule = match topic {
            Topic::Name(name) => return Some(name.clone()),
            Topic::Rule(rule) => *rule,
        };
        let model = self.analysis.model()?;
        let head = model
            .grammar
            .written_head(model.grammar.rules().get(rule.index())?.head);
        if model.grammar.helper(head).is_none() {
            return Some(model.grammar.name(head).to_owned());
        }
        let position = self.position_of(&model.reading.source.site_of(rule)?)?;
        self.definition_around(position).map(str::to_owned)
    }

    pub fn definition_of(&self, topic: &Topic) -> Option<Position> {
        if let (Topic::Rule(rule), Some(model)) = (topic, self.analysis.fresh_model()) {
            return self.position_of(&model.reading.source.site_of(*rule)?);
        }
        let source = &self.analysis.text.latest()?.reading.source;
        self.position_of(&source.site(&source.occurrences.place_of(&self.name_of(topic)?)?))
    }
}
