//! `+` and `-` in the Tree pane, which repeat or leave out the part between two equal nonterminals.

use crate::language::Pumping;
use crate::present::pumping;
use crate::tui::runtime::worker::Done;
use crate::tui::workspace::{Context, Message, Outbox, Run};

/// Each part is shown with so many tokens at most.
const SHOWN_TOKENS: usize = 8;

/// The input that was pumped. Further keys go on from it, until the user types another.
pub struct Pumped {
    pub run: Done<Run>,
    pub pumping: Pumping,
    times: usize,
}

impl Pumped {
    fn text(&self) -> String {
        self.pumping
            .text(self.run.grammar(), &self.run.input, self.times)
    }

    /// `last` is what was pumped before, if anything.
    pub fn now(last: Option<&Pumped>, context: &Context) -> Option<Self> {
        let is_shown = |last: &&Pumped| {
            context.selection.is_about(last.run.grammar()) && last.text() == **context.input.text()
        };
        if let Some(last) = last.filter(is_shown) {
            return Some(Pumped {
                run: last.run.clone(),
                ..*last
            });
        }
        let run = context.run().filter(|run| run.has_forest())?;
        let tree = context
            .board
            .chosen_tree
            .as_ref()
            .filter(|chosen| chosen.run == run.id)?
            .tree
            .as_ref()?;
        Some(Pumped {
            run: run.clone(),
            pumping: Pumping::of(tree, context.question())?,
            times: 1,
        })
    }

    pub fn step(mut self, is_up: bool, out: &mut Outbox) -> Self {
        self.times = if is_up {
            self.times + 1
        } else {
            self.times.saturating_sub(1)
        };
        out.set_input(&self.text());
        let parts = pumping::parts(&self.run.input, self.pumping, SHOWN_TOKENS);
        out.send(Message::Status(
            parts.say(format!("; this is u vⁿ x yⁿ z for n = {}", self.times)),
        ));
        self
    }
}
