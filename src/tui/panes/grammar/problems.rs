//! The diagnostics of the text: which one is shown, its words, and its remedy.

use super::colours::look;
use crate::notation::{Diagnostic, Doubt, Severity};
use crate::notation::{Fix, Remedy};
use crate::present::advice;
use crate::present::rich::{Line, counted};
use crate::tui::config::{Action, Scope};
use crate::tui::workspace::{Choice, Query, Rival};
use crate::tui::workspace::{Context, Edit, Message, Outbox, PaneId, Position};

/// An empty text has an invitation in place of its error.
pub fn all<'a>(context: &Context<'a>) -> &'a [Diagnostic] {
    match context.reading_of(context.shown) {
        Some(read) if !context.shown_document().editor.text().is_empty() => read.diagnostics,
        _ => &[],
    }
}

/// The diagnostic on the cursor's line, or else the first of the gravest.
pub fn shown<'a>(context: &Context<'a>) -> Option<&'a Diagnostic> {
    let editor = &context.shown_document().editor;
    let cursor = editor.cursor();
    let is_here = |diagnostic: &&Diagnostic| {
        context.focus == PaneId::GRAMMAR
            && editor.line_of(diagnostic.span.start) == editor.line_of(cursor)
    };
    // Of equals, `max_by_key` takes the last.
    let backwards = || all(context).iter().rev();
    let here = backwards()
        .filter(is_here)
        .max_by_key(|diagnostic| (diagnostic.span.start == cursor, diagnostic.gravity()));
    here.or_else(|| backwards().max_by_key(|diagnostic| diagnostic.gravity()))
}

/// How many there are of the gravest kind.
pub fn tally(context: &Context) -> Line {
    let Some(worst) = all(context)
        .iter()
        .max_by_key(|diagnostic| diagnostic.gravity())
    else {
        return Line::default();
    };
    let count = all(context)
        .iter()
        .filter(|diagnostic| diagnostic.gravity() == worst.gravity())
        .count();
    Line::of(counted(count, worst.level()), look(worst.severity).tone)
}

pub fn explain(context: &Context, diagnostic: &Diagnostic, width: usize) -> Vec<Line> {
    let editor = &context.shown_document().editor;
    let line = editor.line_of(diagnostic.span.start);
    let column = editor
        .text()
        .get(editor.line_start(line)..diagnostic.span.start)
        .map_or(0, |before| before.chars().count());
    let place = format!("{} {}:{} ", diagnostic.level(), line + 1, column + 1);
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
    let cursor = context.shown_document().editor.cursor();
    if context.analysis.text.current().is_none() {
        return;
    }
    // The main text also has the diagnostics of the other files, and they are visited there.
    let own = |text| {
        let diagnostics = context
            .reading_of(text)
            .map_or(&[][..], |it| it.diagnostics);
        diagnostics
            .iter()
            .filter(|it| it.file.is_none())
            .map(move |it| Position {
                text,
                offset: it.span.start,
            })
    };
    let all: Vec<Position> = context.grammar_texts().flat_map(own).collect();
    let is_later =
        |it: &&Position| (it.text.number(), it.offset) > (context.shown.number(), cursor);
    if let Some(&next) = all.iter().find(is_later).or(all.first()) {
        out.send(Message::Jump(next));
    }
}

/// Applies the only remedy, which the border has named, or else asks which.
pub fn apply_remedy(context: &Context, out: &mut Outbox) {
    if let Some(rivals) = rivals(context) {
        return out.send(super::doubts::ask_which(context, rivals));
    }
    // The places in a remedy are those of the text that was read.
    let diagnostic = match shown(context) {
        Some(diagnostic)
            if context.analysis.text.current().is_some() && !diagnostic.remedies.is_empty() =>
        {
            diagnostic
        }
        _ => return out.tell("There is no remedy to apply here."),
    };
    let undo = context.hint(Scope::TEXT, Action::Undo);
    let apply = |remedy: &Remedy| {
        let done = Line::plain(format!(
            "Done: {}. {undo} in Grammar undoes it.",
            remedy.effect
        ));
        Message::Several(vec![
            Message::Edit(context.shown, Edit::Apply(remedy.fix.clone())),
            Message::Status(done),
        ])
    };
    if let [only] = &diagnostic.remedies[..] {
        return out.send(apply(only));
    }
    let choice = |(key, remedy): (char, &Remedy)| {
        Choice::new(
            key,
            format!("{}:  {}", remedy.effect, changed_line(context, &remedy.fix)),
            apply(remedy),
        )
    };
    let choices = ('1'..='9').zip(&diagnostic.remedies).map(choice).collect();
    out.send(Query::new(
        "Which remedy?",
        vec![Line::plain(&diagnostic.message)],
        choices,
    ));
}

/// The line that a fix writes, or the one that it changes, as it will be.
fn changed_line(context: &Context, fix: &Fix) -> String {
    if let Some((own_line, _)) = fix.text.split_once('\n') {
        return own_line.to_owned();
    }
    let editor = &context.shown_document().editor;
    let start = editor.line_start(editor.line_of(fix.span.start));
    let end = editor.line_span(editor.line_of(fix.span.end)).end;
    [
        &editor.text()[start..fix.span.start],
        &fix.text,
        &editor.text()[fix.span.end..end],
    ]
    .concat()
}

/// The two readings, if the diagnostic in view is the doubt between them.
pub fn rivals<'a>(context: &Context<'a>) -> Option<&'a [Rival; 2]> {
    let rivals = context.analysis.text.current()?.rivals.as_ref()?;
    let Some(Doubt::Between(readings)) = &shown(context)?.doubt else {
        return None;
    };
    (readings[0] == rivals[0].interpretation).then_some(rivals)
}

/// What the key for remedies would do.
pub fn offer(context: &Context, diagnostic: &Diagnostic) -> Option<String> {
    match &diagnostic.remedies[..] {
        _ if rivals(context).is_some() => Some("compare the two readings".to_owned()),
        [] => None,
        [only] => Some(only.effect.clone()),
        several => Some(format!("choose from {} remedies", several.len())),
    }
}
