//! Makes the result of a transform the open grammar.

use crate::notation::{Dialect, Role};
use crate::tui::config::{Action, Scope};
use crate::tui::workspace::{Context, Edit, Message, Outbox, PaneId, Revised, Text};

/// The new text between the old comments: those above the first rule stay on top, and the others go
/// to the end.
fn with_comments(old: &Revised, text: &str) -> String {
    let first_rule = old
        .reading
        .source
        .rule_sites()
        .find(|site| site.file.is_none())
        .map_or(0, |site| site.span.start);
    let mut above = String::new();
    let mut below = String::new();
    for (span, _) in old
        .reading
        .roles
        .iter()
        .filter(|(_, role)| *role == Role::Comment)
    {
        let place = if span.start < first_rule {
            &mut above
        } else {
            &mut below
        };
        *place += &old.text[span.clone()];
        place.push('\n');
    }
    let gap = if below.is_empty() { "" } else { "\n" };
    format!("{above}{text}{gap}{below}")
}

pub fn adopt(context: &Context, result: &str, out: &mut Outbox) {
    let old = match context.analysis.text.current() {
        Some(old) if context.analysis.is_fresh() => old,
        _ => return out.complain("The text has changed since this result. Mend its errors first."),
    };
    if old.reading.dialect != Dialect::Gram {
        let name = old.reading.dialect.name();
        let key = context.any_key(Action::SaveResult);
        return out.complain(format!(
            "This file is in the {name} notation, and the result is not. {key} saves it as a new \
             file."
        ));
    }
    out.send(Message::Edit(
        Text::Grammar,
        Edit::Set(with_comments(old, result)),
    ));
    out.send(Message::Start(None));
    out.send(Message::Deselect);
    out.send(Message::GoTo(PaneId::GRAMMAR));
    out.tell(format!(
        "The result of the last stage is now the grammar. {} undoes that.",
        context.hint(Scope::TEXT, Action::Undo)
    ));
}
