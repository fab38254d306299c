//! The lines of the Derivation pane: forms, notes and moves.

use super::route::{MovePreview, Reachability, Route};
use crate::derivation::{Action, Move, Piece, Step};
use crate::grammar::{Control, Field, Kind};
use crate::language::Verdict;
use crate::notation::print;
use crate::present::rich::{Line, Tone};
use crate::present::{automaton, moves, rejection, show};
use crate::tui::workspace::Snapshot;
use std::ops::Range;

const MAX_OBSTACLES: usize = 4;
/// So many pieces of what is to be glued are shown.
const MAX_GLUED: usize = 60;

/// A form cut down to `width` around the pieces that were just written, or those that are rewritten
/// next.
pub fn form(
    snapshot: &Snapshot,
    step: &Step,
    width: usize,
    written: Range<usize>,
    next: Range<usize>,
) -> Line {
    if let Some(configuration) = step.configuration(snapshot.run.grammar()) {
        return automaton::configuration(
            snapshot.run.grammar(),
            &snapshot.run.input,
            &configuration,
            width,
        );
    }
    let marked = |at: usize| {
        if next.contains(&at) {
            Some(Tone::Next)
        } else {
            written.contains(&at).then_some(Tone::Written)
        }
    };
    let compact = snapshot.run.model.compact;
    let render = |pieces: Range<usize>| {
        show::form(snapshot.run.grammar(), &step.form, pieces, compact, marked)
    };
    let centre = if next.is_empty() {
        written.start
    } else {
        next.start
    };
    let centre = centre.min(step.form.len());
    // No piece is narrower than a column.
    let end = (centre + width + 1).min(step.form.len());
    let after = if centre < end {
        render(centre..end).width()
    } else {
        0
    };
    // What comes before the centre gets half of the room, and more if the whole rest then fits.
    let mut first = centre;
    let mut before = 0;
    while first > 0 {
        let has_gap = step
            .form
            .get(first)
            .is_some_and(|&piece| show::is_spaced(step.form[first - 1], piece, compact));
        before += render(first - 1..first).width() + usize::from(has_gap);
        let overflows = usize::from(first > 1) + before + after > width;
        if overflows && before > width / 2 {
            break;
        }
        first -= 1;
    }
    Line::dim(if first > 0 { "…" } else { "" }).then(render(first..end))
}

/// The label of the rule that a step has tried, if rules have labels.
pub fn label(snapshot: &Snapshot, step: &Step) -> Line {
    let Some(label) = step
        .action
        .rule_id()
        .and_then(|rule| snapshot.run.grammar().label(rule))
    else {
        return Line::default();
    };
    Line::of(label, Tone::Label).with(
        if step.action.field() == Field::Failure {
            "✗"
        } else {
            ""
        },
        Tone::Label,
    )
}

/// What the last step did, and where the derivation stands. `step_key` is the key that takes a
/// step. Without a `route`, nothing is said of where the step leads.
pub fn notes(snapshot: &Snapshot, step: &Step, route: Option<&Route>, step_key: &str) -> Vec<Line> {
    let grammar = snapshot.run.grammar();
    let mut notes = Vec::new();
    match step.action {
        Action::Start if grammar.has_negation() => {
            notes.push(Line::dim(
                "A Boolean grammar has no rewriting: the steps follow its positive conjuncts, and \
                 negated ones are side conditions.",
            ));
        }
        Action::Start if snapshot.planned.is_some() => notes.push(Line::dim(format!(
            "In this pane {step_key} steps, and a digit picks a move."
        ))),
        Action::Start => {}
        Action::Glue(_) => notes.push(Line::dim("by gluing")),
        other => notes.push(Line::dim("by ").then(moves::action(grammar, other))),
    }
    notes.extend(moves::conditions(grammar, &snapshot.run.input, step));
    notes.extend(next_labels(snapshot, step));
    notes.extend(standing(snapshot, step, route));
    notes
}

fn next_labels(snapshot: &Snapshot, step: &Step) -> Option<Line> {
    let grammar = snapshot.run.grammar();
    match grammar.control() {
        Control::Free
        | Control::RandomContext(_)
        | Control::Unrestricted
        | Control::Pushdown(_) => None,
        Control::Regular(_) if step.action == Action::Start || step.word().is_some() => None,
        Control::Regular(control) => Some(Line::dim("next: ").with(
            print::field(grammar, step.next_rules(grammar, control)),
            Tone::Label,
        )),
        Control::Matrix(matrices) => {
            let rule = step.action.rule_id()?;
            let matrix = matrices.of(rule);
            let done = rule.index() + 1 - matrix.rules.start;
            (!matrices.is_last(rule)).then(|| {
                let (part, whole) = if matrices.is_scattered {
                    ("head", "rule")
                } else {
                    ("rule", "matrix")
                };
                Line::dim(format!(
                    "{part} {done} of {} in this {whole}",
                    matrix.rules.len()
                ))
            })
        }
        Control::Programmed(_) if step.action == Action::Start || step.word().is_some() => None,
        Control::Programmed(program) => {
            let field = match step.action.field() {
                Field::Success => "success",
                Field::Failure => "failure",
            };
            Some(Line::dim(format!("{field} field: ")).with(
                print::field(grammar, step.next_rules(grammar, program)),
                Tone::Label,
            ))
        }
    }
}

fn standing(snapshot: &Snapshot, step: &Step, route: Option<&Route>) -> Option<Line> {
    let course_at_end = route
        .filter(|_| snapshot.planned.is_none())
        .and_then(|route| route.course.as_ref());
    let run = &snapshot.run;
    let has_goal = !run.input.is_empty() || run.verdict != Verdict::Rejected;
    // An automaton may pass a final state before it has read all of the input.
    let word = step
        .result(run.grammar())
        .filter(|word| run.grammar().pushdown().is_none() || word.len() == run.input.len());
    let out_of_reach = |hopeless| {
        Line::of("✗ Dead end: ", Tone::Bad).then(rejection::in_full(
            run.grammar(),
            &run.input,
            hopeless,
        ))
    };
    match (word, course_at_end) {
        (Some(_), _) if run.grammar().pushdown().is_some() => {
            Some(Line::mark(true).say("The automaton accepts."))
        }
        (Some(word), _) if word == run.input.tokens() => {
            Some(Line::mark(true).say("This is the input."))
        }
        (Some(_), _) => {
            Some(Line::of("• ", Tone::Doubt).say("A word of the language, though not the input."))
        }
        (None, _) if snapshot.moves.is_empty() => Some(blocked(snapshot, step)),
        (None, _) if route.is_none() => None,
        (None, _) if has_goal && snapshot.hopeless.is_some() => snapshot.hopeless.map(out_of_reach),
        (None, Some(Reachability::Dead)) if run.verdict != Verdict::Rejected => {
            Some(Line::mark(false).say("The input is out of reach from here."))
        }
        (None, Some(Reachability::Unknown(why)))
            if !why.is_empty() && step.action != Action::Start =>
        {
            Some(Line::of("? ", Tone::Doubt).with(why, Tone::Dim))
        }
        (None, _) => None,
    }
}

fn blocked(snapshot: &Snapshot, step: &Step) -> Line {
    let grammar = snapshot.run.grammar();
    if let Some((pushdown, last)) = grammar.pushdown().zip(step.configuration(grammar)) {
        return Line::of("✗ Blocked: ", Tone::Bad).then(automaton::failure(
            grammar,
            pushdown,
            &snapshot.run.input,
            &last,
        ));
    }
    let mut reasons: Vec<Line> = snapshot
        .obstacles
        .iter()
        .take(MAX_OBSTACLES)
        .map(|&obstacle| moves::obstacle(snapshot.run.grammar(), obstacle))
        .collect();
    if step.form.contains(&Piece::Any) {
        reasons.push(Line::plain(
            "only the input can say what … stands for, and it is out of reach",
        ));
    }
    Line::of("✗ Blocked: ", Tone::Bad).then(Line::joined(reasons, "; ", Tone::Plain))
}

pub fn offered_move(snapshot: &Snapshot, step: &Step, next: Move) -> Line {
    let grammar = snapshot.run.grammar();
    // A rule that fits in several places is numbered by the place.
    let same = || {
        snapshot
            .moves
            .iter()
            .filter(|other| other.action == next.action)
    };
    let number = 1 + same().filter(|other| other.at < next.at).count();
    let place = Line::dim(if same().count() > 1 {
        format!(" #{number}")
    } else {
        String::new()
    });
    if let (Control::Matrix(matrices), Some(rule)) = (grammar.control(), next.action.rule_id())
        && matrices.of(rule).first() == rule
    {
        return show::matrix(grammar, matrices.of(rule)).then(place);
    }
    match (next.action, next.action.rule_id()) {
        (Action::Glue(_), _) => {
            let glued = step.target(grammar, next);
            let shown = glued.start..glued.end.min(next.at + MAX_GLUED);
            Line::plain("glue ").then(show::form(
                grammar,
                &step.form,
                shown,
                snapshot.run.model.compact,
                |_| None,
            ))
        }
        (Action::Failed(_), Some(rule)) => {
            let verb = if grammar.kind() == Kind::Matrix {
                "skip, no "
            } else {
                "fails, no "
            };
            show::label(grammar, rule)
                .with(verb, Tone::Doubt)
                .then(show::symbol(grammar, grammar.rule(rule).head))
        }
        (action, _) => moves::action(grammar, action).then(place),
    }
}

/// The fullest words that fit in the `spare` columns, or else the briefest that fit in `most`.
pub fn preview(snapshot: &Snapshot, preview: &MovePreview, spare: usize, most: usize) -> Line {
    let (sign, wordings) = match (&preview.course, preview.dead_end) {
        (Reachability::On, _) => (
            Line::of("✓", Tone::Good),
            vec![Line::of("on course", Tone::Good)],
        ),
        (Reachability::Unknown(_), _) => (
            Line::of("?", Tone::Doubt),
            vec![Line::of("unknown", Tone::Doubt)],
        ),
        (Reachability::Dead, None) => (
            Line::dim("✗"),
            vec![Line::dim("dead end: no way on"), Line::dim("dead end")],
        ),
        (Reachability::Dead, Some(dead_end)) => {
            let reason = Line::dim(if dead_end.is_later {
                "further on, "
            } else {
                ""
            })
            .then(rejection::briefly(snapshot.run.grammar(), dead_end.reason));
            (
                Line::dim("✗"),
                vec![
                    Line::dim("dead end: ").then(reason.clone()),
                    Line::dim("✗ ").then(reason),
                ],
            )
        }
    };
    let fullest = wordings.iter().find(|words| words.width() <= spare);
    fullest
        .or(wordings.last().filter(|words| words.width() <= most))
        .cloned()
        .unwrap_or(sign)
}
