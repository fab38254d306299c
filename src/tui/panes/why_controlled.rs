//! The Why pane for a grammar with a control. A part of its derivation has no meaning alone, so
//! this speaks of the whole.

use crate::grammar::Kind;
use crate::language::Verdict;
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tui::config::{Action, Scope};
use crate::tui::paint::Canvas;
use crate::tui::paint::area::{below, padded};
use crate::tui::workspace::{About, Component, Context, PaneId, Run, Spot};

#[derive(Default)]
pub struct WhyControlledPane;

struct Account {
    headline: Line,
    more: &'static str,
}

fn account(context: &Context, run: &Run) -> Account {
    let whole = show::quoted(&run.input, 0, run.input.len());
    match (run.verdict, &run.found) {
        (_, Some(found)) => Account {
            headline: Line::mark(true).then(whole).say(format!(
                " is derived in {} steps, and in no fewer.",
                found.length()
            )),
            more: "Derivation steps through them, Control shows their way, and Tree grows with \
                   them.",
        },
        (Verdict::Unknown(..), _) => Account {
            headline: Line::of("? ", Tone::Doubt).then(run.reason.clone()),
            more: "With erasing rules a search need not end, so no verdict is claimed.",
        },
        _ if run.fits_rules => Account {
            headline: Line::mark(false)
                .say("No derivation reaches ")
                .then(whole)
                .say("."),
            more: "The rules would derive it without their fields, so it is the control that \
                   rules it out. Try the moves in Derivation to see where.",
        },
        _ => Account {
            headline: Line::mark(false).then(context.reason()),
            more: "The rules do not derive it even without their fields.",
        },
    }
}

impl Component for WhyControlledPane {
    fn about(&self) -> About {
        About {
            scope: Scope::new("Why"),
            ..About::new(PaneId::WHY, Spot::UpperRight, &[]).shortcut(Action::Why)
        }
    }

    fn suits(&self, kind: Kind) -> bool {
        !kind.has_chart()
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let body = padded(context.frame(canvas, "Why", "", context.run().is_some()));
        let Some(run) = context.analysis.run.latest() else {
            return;
        };
        let Account { headline, more } = account(context, run);
        let used = canvas.paragraph(body, &headline);
        canvas.paragraph(below(body, used + 1), &Line::dim(more));
    }
}
