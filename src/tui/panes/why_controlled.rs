//! The Why pane for a grammar with a control. A part of its derivation has no meaning alone, so
//! this speaks of the whole.

use crate::derivation::Found;
use crate::grammar::{Capability, Kind};
use crate::language::Verdict;
use crate::present::rich::{Line, Tone, counted, number};
use crate::present::{rejection, show};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{height, padded, width};
use crate::tui::paint::{Canvas, Scroll, arrows};
use crate::tui::workspace::{
    About, Component, Context, ControlDiagnosis, Outbox, PaneId, Run, Spot, Want, Wheel,
};

const KEYS: &[KeyTable] = &[KeyTable {
    scope: Scope::new("Why"),
    rows: &[
        key(Action::Up, "up k", "Scroll up"),
        key(Action::Down, "down j", "Scroll down"),
    ],
}];
const WANTED_COLUMNS: usize = 44;

#[derive(Default)]
pub struct WhyControlledPane {
    lines: Vec<Line>,
    scroll: Scroll,
}

fn acceptance(run: &Run, found: &Found) -> Vec<Line> {
    let steps = counted(
        usize::try_from(found.derivation.length()).unwrap_or(usize::MAX),
        "step",
    );
    let whole = Line::mark(true).then(show::quoted(&run.input, 0, run.input.len()));
    let grammar = run.grammar();
    if let Some(automaton) = grammar.pushdown() {
        let how = if automaton.finals.is_some() {
            "in a final state"
        } else {
            "with an empty stack"
        };
        return vec![
            whole.say(format!(" is read by a run of {steps}, which ends {how}.")),
            Line::dim("Derivation steps through it, and Control and Stack follow."),
        ];
    }
    let fewest = if found.is_shortest {
        ", and in no fewer."
    } else {
        ". There may be a shorter way."
    };
    vec![
        whole.say(format!(" is derived in {steps}{fewest}")),
        Line::dim(if grammar.has_single_heads() {
            "Derivation steps through them, Control shows their way, and Tree grows with them."
        } else {
            "Derivation steps through them, and marks what each one rewrites."
        }),
    ]
}

fn rejection(
    context: &Context,
    run: &Run,
    control_diagnosis: Option<&ControlDiagnosis>,
) -> Vec<Line> {
    let grammar = run.grammar();
    let mut paragraphs = Vec::new();
    if let Some(rule) =
        control_diagnosis.and_then(|control_diagnosis| control_diagnosis.rejection.last_rule)
    {
        paragraphs.push(Line::mark(false).then(rejection::last_rule(grammar, rule)));
    } else if let Some(broken) = control_diagnosis
        .and_then(|control_diagnosis| control_diagnosis.rejection.invariant.as_ref())
    {
        paragraphs.push(Line::mark(false).then(rejection::broken(grammar, &run.input, broken)));
        paragraphs.extend(
            control_diagnosis
                .filter(|control_diagnosis| !control_diagnosis.culprits.is_empty())
                .map(|_| Line::dim("Control lights the rules that make it so.")),
        );
    } else if !grammar.has_single_heads() {
        paragraphs.push(Line::mark(false).then(run.reason.clone()));
    } else if run.is_ruled_out_by_control() {
        let whole = show::quoted(&run.input, 0, run.input.len());
        paragraphs.push(
            Line::mark(false)
                .say("The rules derive ")
                .then(whole)
                .say(", but their control rules it out."),
        );
    } else {
        paragraphs.push(Line::mark(false).then(context.reason()));
        paragraphs.push(Line::dim(
            "The rules do not derive it even without their control.",
        ));
    }
    // The reason of an automaton has told of its best run already.
    if let Some(control_diagnosis) = control_diagnosis.filter(|_| grammar.pushdown().is_none()) {
        let step = number(&control_diagnosis.rejection.attempt.derivation.length());
        paragraphs.push(
            Line::plain(format!("The best attempt fails at step {step}: "))
                .then(control_diagnosis.fate.clone()),
        );
    }
    for (at, offer) in context.analysis.repairs().iter().enumerate() {
        paragraphs.push(
            Line::dim(if at == 0 { "repair: " } else { "    or: " })
                .then(offer.edit_in_words.clone())
                .say("  ")
                .then(offer.outcome.clone()),
        );
    }
    paragraphs
}

fn account(context: &Context, run: &Run) -> Vec<Line> {
    match (run.verdict, run.found()) {
        (_, Some(found)) => acceptance(run, found),
        (Verdict::Unknown(..), _) => {
            let erasing = (!run.grammar().is_propagating() && run.grammar().pushdown().is_none())
                .then(|| {
                    Line::dim("With erasing rules a search need not end, so no verdict is claimed.")
                });
            [Line::of("? ", Tone::Doubt).then(run.reason.clone())]
                .into_iter()
                .chain(erasing)
                .collect()
        }
        _ => rejection(
            context,
            run,
            context
                .analysis
                .control_diagnosis
                .current()
                .map(|control_diagnosis| &**control_diagnosis),
        ),
    }
}

impl Component for WhyControlledPane {
    fn about(&self) -> About {
        About::new(PaneId::WHY, Spot::UpperRight, KEYS).shortcut(Action::Why)
    }

    fn suits(&self, kind: Kind) -> bool {
        kind.serves(Capability::Control)
    }

    fn wants(&self, _: &Context) -> Want {
        Want {
            columns: Some(WANTED_COLUMNS),
            rows: None,
        }
    }

    fn is_idle(&self, context: &Context) -> bool {
        !context.has_something_to_explain()
    }

    fn fit(&mut self, context: &Context) {
        let Some(run) = context.analysis.run.latest() else {
            return;
        };
        let body = padded(context.inside());
        self.lines = account(context, run)
            .iter()
            .flat_map(|paragraph| context.ruler().wrap(paragraph, width(body), 2))
            .collect();
        self.scroll.clamp(height(body), self.lines.len());
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let inside = context.frame(canvas, "Why", "", context.run().is_some());
        let visible = self.scroll.visible(height(inside), self.lines.len());
        canvas.corner_note(
            inside,
            &arrows(&[
                ("↑", visible.start > 0),
                ("↓", visible.end < self.lines.len()),
            ]),
        );
        canvas.lines(padded(inside), &self.lines[visible]);
    }

    fn act(&mut self, _: &Context, command: Command, _: &mut Outbox) {
        match command.action {
            Action::Up => self.scroll.by(-1),
            Action::Down => self.scroll.by(1),
            _ => {}
        }
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        self.act(context, wheel.arrow().into(), out);
    }
}
