//! The commands that start from the rule or the name that the user is looking at.

use super::app::App;
use crate::tui::config::Action;
use crate::tui::dialogs::symbols;
use crate::tui::panes::grammar::GrammarPane;
use crate::tui::panes::railroad::RailroadPane;
use crate::tui::workspace::{Context, Edit, Message, Outbox, PaneId, Position, Text, Topic};

const NO_NAME: &str = "There is no name here. Put the cursor on one, or select a node.";

fn go_to_definition(context: &Context, topic: &Topic, out: &mut Outbox) {
    match context.definition_of(topic) {
        Some(position) => out.send(Message::visit(position)),
        None => out.tell("This is a terminal without a rule of its own."),
    }
}

/// `12`, or `12:5` with a column.
fn line_and_column(typed: &str) -> Option<(usize, usize)> {
    let (line, column) = typed.trim().split_once(':').unwrap_or((typed.trim(), "1"));
    Some((
        line.parse::<usize>().ok()?.saturating_sub(1),
        column.parse::<usize>().ok()?.saturating_sub(1),
    ))
}

fn go_to_line(context: &Context, text: Text, typed: &str, out: &mut Outbox) {
    let Some((line, column)) = line_and_column(typed) else {
        return out.complain(format!(
            "`{typed}` is no line. Type a number, such as 12 or 12:5."
        ));
    };
    let editor = &context.document_of(text).editor;
    let offset = editor.offset((line.min(editor.lines().len() - 1), column));
    out.send(match text {
        Text::Input => Message::Edit(text, Edit::GoTo(offset)),
        _ => Message::visit(Position { text, offset }),
    });
}

impl App {
    fn active_context(&self) -> Context<'_> {
        self.stage
            .context(&self.workspace, self.stage.focus.active())
    }

    fn topic(&self) -> Option<Topic> {
        self.stage
            .get(self.stage.focus.active())?
            .topic(&self.active_context())
    }

    pub fn navigate(&mut self, action: Action) {
        let topic = self.topic();
        let context = self.active_context();
        let name = topic.as_ref().and_then(|topic| context.name_of(topic));
        let mut out = Outbox::default();
        let mut picker = None;
        match (action, topic, name) {
            (Action::GoToRule, ..) => picker = Some(symbols::rules(&context)),
            (Action::ChooseStart, _, name) => picker = symbols::starts(&context, name.as_deref()),
            (Action::GoToLine, ..) => {
                let text = self.active_text().unwrap_or(context.shown);
                let why = "A line, such as 12, or a line and a column, such as 12:5.";
                out.send(Message::prompt("Go to line", why, "", move |typed| {
                    let typed = typed.to_owned();
                    Message::to(move |_: &mut GrammarPane, context, out| {
                        go_to_line(context, text, &typed, out)
                    })
                }));
            }
            (Action::Railroad, _, name) => out.send(RailroadPane::toggle(
                name.filter(|_| context.focus != PaneId::GRAMMAR),
            )),
            (Action::Definition, Some(topic), _) => go_to_definition(&context, &topic, &mut out),
            (Action::Uses, _, Some(name)) => match symbols::uses(&context, &name) {
                Some(uses) => picker = Some(uses),
                None => out.tell(format!("No rule uses `{name}`.")),
            },
            (Action::Rename, _, Some(name)) => out.send(GrammarPane::ask_for_new_name(name)),
            (Action::RuleFacts, _, Some(name)) => out.send(GrammarPane::show_facts(name)),
            _ => out.tell(NO_NAME),
        }
        if let Some(picker) = picker {
            self.dialog = Some(Box::new(picker));
        }
        self.receive(Message::Several(out.messages));
    }
}
