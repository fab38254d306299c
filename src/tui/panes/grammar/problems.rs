//! The diagnostics of the text: which one is shown, its words, and its remedy.

use super::colours::look;
use crate::notation::{Diagnostic, Severity};
use crate::present::advice;
use crate::present::rich::{Line, counted};
use crate::tui::config::{Action, Scope};
use crate::tui::workspace::{Context, Edit, Message, Outbox, PaneId, Text};

/// An empty text has an invitation in place of its error.
pub fn all<'a>(context: &Context<'a>) -> &'a [Diagnostic] {
    match context.analysis.text.latest() {
        Some(read) if !context.document.editor.text().is_empty() => &read.reading.diagnostics,
        _ => &[],
    }
}

/// The diagnostic on the cursor's line, or else the first of the gravest.
pub fn shown<'a>(context: &Context<'a>) -> Option<&'a Diagnostic> {
    let editor = &context.document.editor;
    let cursor = editor.cursor();
    let is_here = |diagnostic: &&Diagnostic| {
        context.focus == PaneId::GRAMMAR
            && editor.line_of(diagnostic.span.start) == editor.line_of(cursor)
    };
    // Of equals, `max_by_key` takes the last.
    let backwards = || all(context).iter().rev();
    let here = backwards()
        .filter(is_here)
        .max_by_key(|diagnostic| (diagnostic.span.start == cursor, diagnostic.severity));
    here.or_else(|| backwards().max_by_key(|diagnostic| diagnostic.severity))
}

/// How many there are of the gravest kind.
pub fn tally(context: &Context) -> Line {
    let severities = || all(context).iter().map(|diagnostic| diagnostic.severity);
    let Some(worst) = severities().max() else {
        return Line::default();
    };
    Line::of(
        counted(
            severities().filter(|&severity| severity == worst).count(),
            worst.name(),
        ),
        look(worst).tone,
    )
}

pub fn explain(context: &Context, diagnostic: &Diagnostic, width: usize) -> Vec<Line> {
    let editor = &context.document.editor;
    let line = editor.line_of(diagnostic.span.start);
    let column = editor
        .text()
        .get(editor.line_start(line)..diagnostic.span.start)
        .map_or(0, |before| before.chars().count());
    let place = format!(
        "{} {}:{} ",
        diagnostic.severity.name(),
        line + 1,
        column + 1
    );
    let heading = Line::of(place, look(diagnostic.severity).tone).say(&diagnostic.message);
    let mut lines = context.ruler().wrap(&heading, width, 0);
    if diagnostic.severity > Severity::Note || context.is_focused {
        lines.extend(
            context
                .ruler()
                .wrap(&Line::dim(advice::help(diagnostic)), width, 0),
        );
    }
    lines
}

pub fn go_to_next(context: &Context, out: &mut Outbox) {
    let cursor = context.document.editor.cursor();
    if let Some(next) = all(context)
        .iter()
        .find(|diagnostic| diagnostic.span.start > cursor)
        .or(all(context).first())
        && context.analysis.text.current().is_some()
    {
        out.send(Message::Edit(Text::Grammar, Edit::GoTo(next.span.start)));
    }
}

pub fn apply_remedy(context: &Context, out: &mut Outbox) {
    match shown(context).and_then(|diagnostic| diagnostic.fix.clone()) {
        // The places in a remedy are those of the text that was read.
        Some(fix) if context.analysis.text.current().is_some() => {
            out.send(Message::Edit(Text::Grammar, Edit::Apply(fix)));
            out.tell(format!(
                "The remedy is applied. {} in Grammar undoes it.",
                context.hint(Scope::TEXT, Action::Undo)
            ));
        }
        _ => out.tell("There is no remedy to apply here."),
    }
}
