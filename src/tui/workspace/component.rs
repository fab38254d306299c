//! What every pane and every view is.

use super::context::Context;
use super::figure::Figure;
use super::message::{Edit, Message, Outbox, Text};
use super::navigation::Topic;
use super::pane_id::PaneId;
use crate::grammar::Kind;
use crate::tui::config::{Action, Command, Key, KeyTable, Scope};
use crate::tui::paint::{Canvas, Target};
use std::any::Any;
use std::time::Instant;

/// Where a component goes. Those that share a spot take turns, and the one that had the focus last
/// is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    Editor,
    UnderEditor,
    Input,
    UpperLeft,
    UpperRight,
    LowerLeft,
    LowerRight,
    /// A view, which takes the whole screen while it is open.
    Screen,
    /// A strip under all the others, for a pane that is there only when it has been asked for.
    Bottom,
}

/// What the shell needs to know about a component.
pub struct About {
    pub id: PaneId,
    pub spot: Spot,
    /// The keys that work while it has the focus.
    pub scope: Scope,
    /// The default keys of the scopes that are its own.
    pub keys: &'static [KeyTable],
    /// The action that goes to it.
    pub shortcut: Option<Action>,
    /// The actions that it carries out whichever pane has the focus.
    pub anywhere: &'static [Action],
    /// The text that keys type into while it has the focus.
    pub text: Option<Text>,
}

impl About {
    /// The first table has the keys that work to begin with.
    pub const fn new(id: PaneId, spot: Spot, keys: &'static [KeyTable]) -> Self {
        let scope = if let [first, ..] = keys {
            first.scope
        } else {
            Scope::new(id.0)
        };
        About {
            id,
            spot,
            scope,
            keys,
            shortcut: None,
            anywhere: &[],
            text: None,
        }
    }

    pub const fn shortcut(self, action: Action) -> Self {
        About {
            shortcut: Some(action),
            ..self
        }
    }
}

/// Room on the screen, with the frame. `None` neither asks for more nor gives any away.
#[derive(Clone, Copy, Default)]
pub struct Want {
    pub columns: Option<usize>,
    pub rows: Option<usize>,
}

impl Want {
    pub fn new(columns: usize, rows: usize) -> Self {
        Want {
            columns: Some(columns),
            rows: Some(rows),
        }
    }
}

/// A line of the palette that no key stands for.
pub struct Destination {
    pub name: String,
    pub note: String,
    /// More words that find it.
    pub other_names: &'static str,
    pub go: std::rc::Rc<dyn Fn() -> Message>,
}

/// One click of the mouse wheel. Each number is -1, 0 or 1.
#[derive(Clone, Copy)]
pub struct Wheel {
    pub across: isize,
    pub down: isize,
}

impl Wheel {
    /// The arrow key that goes the same way.
    pub fn arrow(self) -> Action {
        match (self.across, self.down) {
            (..=-1, _) => Action::Left,
            (1.., _) => Action::Right,
            (_, ..0) => Action::Up,
            _ => Action::Down,
        }
    }
}

/// After each event the shell calls [`sync`](Self::sync) until nothing changes, then
/// [`fit`](Self::fit), and then [`draw`](Self::draw). None of them may wait or search: that is for
/// a job on a worker.
pub trait Component: Any {
    fn about(&self) -> About;

    /// Paints [`Context::area`].
    fn draw(&self, context: &Context, canvas: &mut Canvas);

    /// Whether it is there for this kind of grammar.
    fn suits(&self, _kind: Kind) -> bool {
        true
    }

    /// Asks the workers for the results that it needs. A job that is not asked for again is
    /// cancelled.
    fn sync(&mut self, _context: &Context, _out: &mut Outbox) {}

    /// Settles what is in view. It is called only while the component is on screen.
    fn fit(&mut self, _context: &Context) {}

    /// The room that it could fill. It should change seldom, and never with the room that it has.
    fn wants(&self, _context: &Context) -> Want {
        Want::default()
    }

    /// Places within it that the palette finds by name.
    fn destinations(&self, _context: &Context) -> Vec<Destination> {
        Vec::new()
    }

    /// Whether it has nothing to show, so that a small screen is better spent on others.
    fn gives_way(&self, _context: &Context) -> bool {
        false
    }

    /// Whether it has nothing to say. The layout for documents then leaves it out.
    fn is_idle(&self, _context: &Context) -> bool {
        false
    }

    /// Whether it is there at all. One that is closed takes no room, and Tab passes it by.
    fn is_open(&self) -> bool {
        true
    }

    /// The rule or the name that the user is looking at in it.
    fn topic(&self, context: &Context) -> Option<Topic> {
        context.selected_topic()
    }

    /// Whether the action would do anything now. The footer and the palette offer only those that
    /// would.
    fn can(&self, _context: &Context, _scope: Scope, _action: Action) -> bool {
        true
    }

    fn act(&mut self, _context: &Context, _command: Command, _out: &mut Outbox) {}

    /// Leaves a mode of its own on Esc, and says whether it was in one.
    fn back(&mut self, _out: &mut Outbox) -> bool {
        false
    }

    /// A key that is bound to no action.
    fn type_key(&mut self, _context: &Context, key: Key, out: &mut Outbox) {
        if let Some(text) = self.about().text {
            out.send(Message::Edit(text, Edit::Press(key)));
        }
    }

    fn click(&mut self, _context: &Context, _target: Target, _out: &mut Outbox) {}

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        if wheel.across == 0 {
            self.act(context, wheel.arrow().into(), out);
        }
    }

    /// What it offers for export.
    fn figures(&self, _context: &Context) -> Vec<Figure> {
        Vec::new()
    }

    /// While it plays, when its next step is due.
    fn next_tick(&self) -> Option<Instant> {
        None
    }

    fn tick(&mut self, _context: &Context, _now: Instant, _out: &mut Outbox) {}

    fn pause(&mut self) {}
}
