//! The only way in which a pane or a dialog changes anything but itself.

use super::ask::{Ask, FilePick, Prompt, Query};
use super::board::Posting;
use super::comparison::Against;
use super::component::Component;
use super::context::Context;
use super::document::{Contents, Document};
use super::figure::Figure;
use super::location::Location;
use super::navigation::Position;
use super::pane_id::PaneId;
use super::selection::Pick;
use crate::notation::Fix;
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Key, Scope};
use crate::tui::runtime::drafts::Draft;
use std::any::{Any, TypeId};
use std::path::PathBuf;

/// A call of a method of another component. [`Message::to`] makes one.
pub struct Call {
    receiver: TypeId,
    method: BoundMethod,
}

type BoundMethod = Box<dyn FnOnce(&mut dyn Any, &Context, &mut Outbox)>;

impl Call {
    pub fn is_for(&self, component: &dyn Component) -> bool {
        (component as &dyn Any).type_id() == self.receiver
    }

    pub fn make(self, component: &mut dyn Component, context: &Context, out: &mut Outbox) {
        (self.method)(component, context, out);
    }
}

pub enum Message {
    /// Stands in the footer until the next key.
    Status(Line),
    GoTo(PaneId),
    Zoom(bool),
    Ask(Ask<Message>),
    /// Has another pane carry out an action, without giving it the focus.
    Act(PaneId, Action),
    /// Goes to where these keys work, and carries out the action there.
    Run(Scope, Action),
    Call(Call),
    /// With the pane that makes the selection.
    Select(PaneId, Pick),
    /// Back to the cause of a rejection, or else to the whole input.
    Deselect,
    DeselectRule,
    Post(Posting),
    Edit(Text, Edit),
    File(Text, FileCommand),
    Export(Figure),
    Effect(Effect),
    /// Starts from this nonterminal as `--start` does, or else from the one that the text says.
    Start(Option<String>),
    /// Has this flex file cut the input.
    Scanner(String),
    /// A file of examples or a snapshot has been written.
    ReadAgain,
    /// Moves the cursor of the grammar, so that Back returns.
    Jump(Position),
    /// Has Grammar show a place without moving its cursor, or else go back to the cursor.
    Follow(Option<Position>),
    /// New texts for some files of the grammar, which are undone together.
    EditTogether(Vec<(Text, String)>),
    /// Reads the grammar as if it had this directive, until it is closed.
    Assume(String),
    /// Has the language compared with another after each edit, or with none.
    Compare(Option<Against>),
    PreviewTheme(String),
    KeepTheme(&'static str),
    /// Another document has been opened, and the panes begin afresh.
    Restart,
    Quit,
    Several(Vec<Message>),
}

impl Message {
    pub const NOTHING: Message = Message::Several(Vec::new());

    /// Has the shell call `method` on the component of type `C`, once the sender is done. The
    /// compiler thus checks that the receiver understands it.
    pub fn to<C: Component>(method: impl FnOnce(&mut C, &Context, &mut Outbox) + 'static) -> Self {
        Message::Call(Call {
            receiver: TypeId::of::<C>(),
            method: Box::new(|component, context, out| {
                if let Some(receiver) = component.downcast_mut() {
                    method(receiver, context, out);
                }
            }),
        })
    }

    /// Takes the user to a place in the grammar.
    pub fn visit(position: Position) -> Self {
        Message::Several(vec![
            Message::Jump(position),
            Message::GoTo(PaneId::GRAMMAR),
        ])
    }

    /// Asks for a line of text.
    pub fn prompt(
        title: &'static str,
        why: &'static str,
        suggestion: &str,
        submit: impl FnOnce(&str) -> Message + 'static,
    ) -> Self {
        Message::Ask(Ask::Prompt(Prompt {
            title,
            why,
            suggestion: suggestion.to_owned(),
            submit: Box::new(submit),
        }))
    }
}

impl FilePick<Message> {
    pub fn of_comparison() -> Self {
        FilePick::new("Compare with", |chosen| {
            Message::Compare(Some(Against::Other(chosen)))
        })
    }

    pub fn of_input() -> Self {
        let open = |chosen| match chosen {
            Location::File(path) => FileCommand::Leave(Then::OpenInput(path)).on(Text::Input),
            Location::Sample(_) => Message::NOTHING,
        };
        FilePick {
            allows_new: true,
            is_for_grammar: false,
            ..FilePick::new("Open a file as the input", move |chosen| {
                Message::Several(vec![Message::GoTo(PaneId::INPUT), open(chosen)])
            })
        }
    }
}

impl From<Query<Message>> for Message {
    fn from(query: Query<Message>) -> Self {
        Message::Ask(Ask::Query(query))
    }
}

impl From<FilePick<Message>> for Message {
    fn from(pick: FilePick<Message>) -> Self {
        Message::Ask(Ask::File(pick))
    }
}

/// A command that names no text is about the grammar.
impl From<FileCommand> for Message {
    fn from(command: FileCommand) -> Self {
        command.on(Text::Grammar)
    }
}

/// What only the event loop can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Effect {
    Copy(String),
    Edit(PathBuf),
    Suspend,
    Repaint,
}

/// The texts that the user edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Text {
    /// The file of the grammar that was opened.
    #[default]
    Grammar,
    /// One of the further files that it names.
    Part(usize),
    Input,
}

impl Text {
    pub fn name(self) -> &'static str {
        if self == Text::Input {
            "input"
        } else {
            "grammar"
        }
    }

    /// Its place in a list with an entry for each text.
    pub fn number(self) -> usize {
        match self {
            Text::Grammar => 0,
            Text::Input => 1,
            Text::Part(number) => 2 + number,
        }
    }
}

pub enum Edit {
    Press(Key),
    /// One of the actions that all texts have, such as undo.
    Act(Action),
    /// In place of the selection, or at the cursor.
    Insert(String),
    /// The whole text, in one step that can be undone.
    Set(String),
    Apply(Fix),
    GoTo(usize),
    /// Moves the cursor, and selects what it passes.
    SelectTo(usize),
    MoveLines(isize),
    Find(String),
}

/// What to do once the text is safe.
#[derive(Clone, Debug)]
pub enum Then {
    Stay,
    Quit,
    Open(Location),
    OpenInput(PathBuf),
    /// Closes the input's file, and goes on with this text.
    TypeInput(String),
    /// In the user's own editor.
    Edit,
}

/// A step of saving or opening. Those after the first are the user's answers to what it asked.
pub enum FileCommand {
    /// Asks about unsaved edits first.
    Leave(Then),
    /// Goes on without saving.
    Proceed(Then),
    Save(Then),
    /// The user has seen these bytes on disk, and agreed to overwrite them.
    SaveOver(Vec<u8>, Then),
    AskForName(Then),
    SaveAs(PathBuf, Then),
    /// With the bytes that were on disk when the user was asked.
    SaveAsUtf8 {
        path: PathBuf,
        seen: Option<Vec<u8>>,
        then: Then,
    },
    Reload(Contents),
    /// Writes a file other than the open one.
    WriteOther(PathBuf, String),
    /// With the document that the draft belongs to, if that is not the open one.
    Restore(Draft, Option<Box<Document>>),
    Discard(PathBuf),
}

impl FileCommand {
    pub fn on(self, text: Text) -> Message {
        Message::File(text, self)
    }
}

/// The messages of one turn. The shell delivers them when the sender is done.
#[derive(Default)]
pub struct Outbox {
    pub messages: Vec<Message>,
}

impl Outbox {
    pub fn send(&mut self, message: impl Into<Message>) {
        self.messages.push(message.into());
    }

    pub fn tell(&mut self, text: impl AsRef<str>) {
        self.send(Message::Status(Line::plain(text)));
    }

    pub fn complain(&mut self, text: impl AsRef<str>) {
        self.send(Message::Status(Line::of(text, Tone::Bad)));
    }

    pub fn select(&mut self, source: PaneId, pick: impl Into<Pick>) {
        self.send(Message::Select(source, pick.into()));
    }

    pub fn post(&mut self, posting: Posting) {
        self.send(Message::Post(posting));
    }

    pub fn set_input(&mut self, text: &str) {
        self.send(Message::Edit(Text::Input, Edit::Set(text.to_owned())));
    }

    pub fn open_input(&mut self, path: PathBuf) {
        self.send(FileCommand::Leave(Then::OpenInput(path)).on(Text::Input));
    }
}
