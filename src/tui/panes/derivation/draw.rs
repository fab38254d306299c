//! The Derivation pane: the steps so far, what the last one did, and the moves that may come next.

use super::{Pane, frame, waiting};
use crate::derivation::{Action, Move, Order, Piece, Step};
use crate::present::rich::{Line, Tone, counted, number};
use crate::present::show;
use crate::language::Verdict;
use crate::notation::print;
use crate::tui::actions::{self, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row, scroll_to};
use crate::tui::theme::Part;
use crate::tui::walk::{self, Course, Frame};
use ratatui::layout::Rect;
use std::ops::Range;

pub(super) fn click_step(app: &mut App, shown: usize) {
    if let Some(frame) = app.walk.frame.current().filter(|frame| shown < frame.steps.len()) {
        app.walk.go_to(&frame.number - (frame.steps.len() - 1 - shown));
    }
}

/// A click chooses a move, and a second one makes it.
pub(super) fn click_move(app: &mut App, index: usize) {
    let next = app.walk.frame.current().and_then(|frame| frame.moves.get(index).copied());
    if let Some(next) = next.filter(|_| app.walk.cursor.replace(index) == Some(index)) {
        walk::make(app, next);
    }
}

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let (walk, shown) = (&app.walk, app.walk.frame.latest());
    let detail = shown.zip(walk.route.as_ref()).map(|(frame, route)| match route.course {
        Some(Course::On) => format!("{} of {}", number(&frame.number), number(&route.derivation.length())),
        _ => format!("step {}", number(&frame.number)),
    });
    let inside = frame(
        app,
        Pane::Derivation,
        canvas,
        area,
        ("Derivation", &detail.unwrap_or_default()),
        walk.frame.current().is_some(),
    );
    let Some((frame, step)) = shown.and_then(|frame| Some((frame, frame.steps.last()?))) else {
        return canvas.placeholder(inside, waiting(app));
    };
    let (body, height) = (padded(inside), usize::from(inside.height));
    let mut notes: Vec<Line> = notes(app, frame, step).iter().flat_map(|line| canvas.wrap(line, body, 2)).collect();
    let moves =
        frame.moves.len().min(9).min((height * 2 / 5).max(height.saturating_sub(notes.len() + frame.steps.len() + 2)));
    notes.truncate(height.saturating_sub(moves + 1));
    let rule = usize::from(moves > 0 && height > moves + notes.len() + 2);
    let history = part(body, 0, 0, usize::MAX, height.saturating_sub(moves + rule + notes.len()));
    let used = draw_history(app, frame, canvas, history);
    canvas.lines(below(body, used), &notes);
    if rule > 0 {
        canvas.text(row(inside, height - moves - 1), &"─".repeat(inside.width.into()), canvas.style(Part::Border));
    }
    draw_moves(app, frame, step, canvas, below(body, height - moves));
    let remarks = [
        (walk.order == Order::Rightmost && !app.analysis.is_programmed()).then(|| "rightmost".to_owned()),
        (walk.branches() > 0).then(|| format!("{} branches", walk.branches() + 1)),
        (frame.moves.len() > moves).then(|| format!("↕ {}", counted(frame.moves.len(), "move"))),
    ];
    canvas.footnote(inside, &Line::dim(remarks.into_iter().flatten().collect::<Vec<_>>().join(" · ")), true);
}

/// A form cut down to `width` around the pieces that matter.
fn form(frame: &Frame, step: &Step, width: usize, written: Range<usize>, next: Range<usize>) -> Line {
    let focus = if next.is_empty() { written.start } else { next.start };
    let marked =
        |at: usize| if next.contains(&at) { Some(Tone::Next) } else { written.contains(&at).then_some(Tone::Written) };
    let render =
        |range: Range<usize>| show::form(frame.run.grammar(), &step.form, range, frame.run.model.compact, marked);
    let (mut first, end) = (focus.saturating_sub(width).min(step.form.len()), (focus + width + 1).min(step.form.len()));
    let excess = |first: usize| (render(first..end).width() + usize::from(first > 0)).saturating_sub(width);
    while first < focus && excess(first) > 0 && render(first..focus.min(end)).width() > width / 2 {
        first += 1 + (focus - first) / 16;
    }
    Line::dim(if first > 0 { "…" } else { "" }).then(render(first..end))
}

fn draw_history(app: &App, frame: &Frame, canvas: &mut Canvas, area: Rect) -> usize {
    let (height, last) = (usize::from(area.height), frame.steps.len() - 1);
    let first = frame.steps.len().saturating_sub(height);
    let labels = |step: &Step| {
        step.action
            .rule()
            .and_then(|rule| frame.run.grammar().label(rule))
            .map(|label| format!("{label}{}", if matches!(step.action, Action::Failed(_)) { "✗" } else { "" }))
    };
    let label_width =
        frame.steps[first..].iter().filter_map(labels).map(|label| Line::plain(label).width()).max().unwrap_or(0);
    for (y, (at, step)) in frame.steps.iter().enumerate().skip(first).enumerate() {
        let arrow = Line::of(
            if step.action == Action::Start { " " } else { "⇒" },
            if at == last { Tone::Strong } else { Tone::Dim },
        );
        let lead = arrow.with(labels(step).unwrap_or_default(), Tone::Label).padded(label_width + 2);
        let next =
            frame.moves.get(app.walk.chosen(frame)).filter(|_| at == last).map_or(0..0, |&next| step.target(next));
        let written = if at == last && step.action != Action::Start {
            step.written.clone()
        } else {
            step.written.start..step.written.start
        };
        let used = usize::from(canvas.exact(row(area, y), &lead).width);
        canvas.exact(
            part(area, used, y, usize::MAX, 1),
            &form(frame, step, usize::from(area.width).saturating_sub(used), written, next),
        );
        canvas.target(row(area, y), Target::Step(at));
    }
    frame.steps.len() - first
}

/// What the last step did, and where the derivation stands.
fn notes(app: &App, frame: &Frame, step: &Step) -> Vec<Line> {
    let (run, grammar) = (&frame.run, frame.run.grammar());
    let mut notes = Vec::new();
    match step.action {
        Action::Start if grammar.has_negation() => notes.push(Line::dim("A Boolean grammar has no rewriting: the steps follow its positive conjuncts, and negated ones are side conditions.")),
        Action::Start if frame.planned.is_some() => {
            let key = |action| app.hint(Scope::Derivation, action);
            notes.push(Line::dim(format!("In this pane {} steps, and a digit picks a move.", key(actions::Action::Right))));
        }
        Action::Start => {}
        Action::Glue(_) => notes.push(Line::dim("by gluing")),
        other => notes.push(Line::dim("by ").then(show::action(grammar, other))),
    }
    notes.extend(show::conditions(grammar, &run.input, step));
    if grammar.program().is_some() && step.action != Action::Start && step.word().is_none() {
        let field = if matches!(step.action, Action::Failed(_)) { "failure" } else { "success" };
        notes.push(
            Line::dim(format!("{field} field: ")).with(print::field(grammar, step.next_rules(grammar)), Tone::Label),
        );
    }
    let at_end = app.walk.route.as_ref().filter(|_| frame.planned.is_none());
    match (step.word(), at_end.and_then(|route| route.course.as_ref())) {
        (Some(word), _) if word == run.input.tokens() => notes.push(Line::mark(true).say("This is the input.")),
        (Some(_), _) => notes.push(Line::of("• ", Tone::Doubt).say("A word of the language, though not the input.")),
        (None, _) if frame.moves.is_empty() => {
            let reasons = frame.obstacles.iter().take(4).map(|&obstacle| show::obstacle(grammar, obstacle));
            let open = step
                .form
                .contains(&Piece::Any)
                .then(|| Line::plain("only the input can say what … stands for, and it is out of reach"));
            notes.push(Line::of("✗ Blocked: ", Tone::Bad).then(Line::joined(reasons.chain(open), "; ", Tone::Plain)));
        }
        (None, Some(Course::Dead)) if run.verdict != Verdict::Rejected => {
            notes.push(Line::of("✗ ", Tone::Bad).say("The input is out of reach from here."))
        }
        (None, Some(Course::Unknown(why))) if !why.is_empty() && step.action != Action::Start => {
            notes.push(Line::of("? ", Tone::Doubt).with(why, Tone::Dim))
        }
        _ => {}
    }
    notes
}

fn draw_moves(app: &App, frame: &Frame, step: &Step, canvas: &mut Canvas, area: Rect) {
    let (grammar, chosen) = (frame.run.grammar(), app.walk.chosen(frame));
    let top = scroll_to(&app.walk.top, chosen, area.height.into(), frame.moves.len());
    // Without an input to aim at, every move is as good as another.
    let has_goal = !(frame.run.input.is_empty() && frame.run.verdict == Verdict::Rejected);
    let occurrence = |next: &Move| {
        let rivals = || frame.moves.iter().filter(|other| other.action == next.action);
        (rivals().count() > 1).then(|| format!(" #{}", 1 + rivals().filter(|other| other.at < next.at).count()))
    };
    for (y, (index, next)) in frame.moves.iter().enumerate().skip(top).take(area.height.into()).enumerate() {
        let what = match next.action {
            Action::Glue(_) => Line::plain("glue ").then(show::form(
                grammar,
                &step.form,
                step.target(*next).start..step.target(*next).end.min(next.at + 60),
                frame.run.model.compact,
                |_| None,
            )),
            Action::Failed(rule) => Line::of(format!("{}: ", grammar.label(rule).unwrap_or("")), Tone::Label)
                .with("fails, no ", Tone::Doubt)
                .then(show::symbol(grammar, grammar.rules()[rule].head)),
            other => show::action(grammar, other).with(occurrence(next).unwrap_or_default(), Tone::Dim),
        };
        let (words, sign, tone) = match app.walk.course_of(index).filter(|_| has_goal) {
            Some(Course::On) => ("on course", "✓", Tone::Good),
            Some(Course::Dead) => ("dead end", "✗", Tone::Dim),
            Some(Course::Unknown(_)) => ("unknown", "?", Tone::Doubt),
            None => ("", "", Tone::Dim),
        };
        let (line, width) = (row(area, y), usize::from(area.width));
        let used = canvas.right(line, &Line::of(if width >= 28 { words } else { sign }, tone)).width;
        canvas.line(
            part(line, 0, 0, width.saturating_sub(usize::from(used) + 1), 1),
            &Line::of(format!("{}) ", y + 1), Tone::Strong).then(what),
        );
        canvas.target(line, Target::Row(index));
        if index == chosen && app.focus == Pane::Derivation {
            canvas.select(line);
        }
    }
}
