//! The Why pane: for the selected substring and nonterminal, what became of each rule and each
//! conjunct.

mod answer;
mod page;

use super::tree::Witness;
use crate::budget::Stop;
use crate::forest::Question;
use crate::grammar::{Kind, Nonterminal};
use crate::present::explanation::Row;
use crate::present::rich::{Line, Tone};
use crate::present::{advice, show};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::padded;
use crate::tui::paint::{Canvas, Target, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{
    About, Component, Context, Explained, Message, Outbox, PaneId, Posting, Spot, Substring,
};
use answer::Answer;
use page::Page;

const KEYS: &[KeyTable] = &[KeyTable {
    scope: Scope::new("Why"),
    rows: &[
        key(Action::Up, "up k", "Previous rule or conjunct").footer("move"),
        key(Action::Down, "down j", "Next rule or conjunct").footer("move"),
        key(
            Action::Enter,
            "enter right l",
            "Descend into the part that fails",
        )
        .footer("descend"),
        key(Action::Left, "left h backspace", "Go back up").footer("back up"),
        key(
            Action::Choose,
            "1 2 3 4 5 6 7 8 9",
            "Descend into that nonterminal of the conjunct",
        )
        .footer("part"),
        key(
            Action::Witness,
            "s",
            "Show the tree of this conjunct, negated or not",
        )
        .footer("its tree"),
        key(Action::Next, "n", "Ask about the next nonterminal").footer("symbol"),
        key(Action::Previous, "N", "Ask about the previous nonterminal"),
    ],
}];

/// So many of the questions above are named on the border.
const TRAIL_SHOWN: usize = 6;

/// A question that the user has descended from.
struct Ancestor {
    question: Question,
    cursor: usize,
}

#[derive(Default)]
pub struct WhyPane {
    answer: Slot<(Id, Substring, Option<Nonterminal>), Result<Answer, Stop>>,
    /// `None` leaves it on the row that says most.
    cursor: Option<usize>,
    trail: Vec<Ancestor>,
    /// Where the cursor was in the question that the user is going back to.
    returning_to: Option<usize>,
    /// The revision of the selection that the cursor belongs to.
    revision: u64,
    page: Page,
}

impl WhyPane {
    fn answer(&self) -> Option<&Answer> {
        self.answer.current()?.as_ref().ok()
    }

    fn cursor(&self, answer: &Answer) -> usize {
        self.cursor.unwrap_or(answer.telling)
    }

    fn row(&self) -> Option<&Row> {
        let answer = self.answer()?;
        answer.rows.get(self.cursor(answer))
    }

    fn follow_selection(&mut self, context: &Context) {
        let selection = context.selection;
        let Some(answer) = self.answer() else { return };
        if self.revision == selection.revision {
            return;
        }
        let of_rule = answer
            .rows
            .iter()
            .position(|row| Some(row.rule) == selection.pick.rule && row.conjunct.is_some());
        let returning_to = self.returning_to.take();
        self.revision = selection.revision;
        self.page.scroll.top = 0;
        if selection.source == Some(PaneId::WHY) {
            self.cursor = returning_to.or(of_rule);
        } else {
            self.cursor = of_rule;
            self.trail.clear();
        }
    }

    fn explained(&self, context: &Context) -> Option<Explained> {
        let answer = self.answer()?;
        let rule = self.row().map(|row| row.rule);
        let sources = rule.map(|rule| answer.sources(rule)).unwrap_or_default();
        Some(Explained {
            run: answer.run.id,
            asked: context.selection.pick.nonterminal,
            question: answer.why.question,
            rule,
            sources,
        })
    }

    /// Goes into the part with this number, or else into the one that fails, or else into the
    /// longest.
    fn descend(&mut self, part: Option<usize>, out: &mut Outbox) {
        let Some(answer) = self.answer() else { return };
        let here = Ancestor {
            question: answer.why.question,
            cursor: self.cursor(answer),
        };
        let next = answer.conjunct_at(here.cursor).and_then(|row| match part {
            Some(number) => row.parts.get(number).copied(),
            None => row.culprit.or_else(|| {
                row.parts
                    .iter()
                    .copied()
                    .rev()
                    .max_by_key(|part| part.to - part.from)
            }),
        });
        match next {
            Some(next) if next == here.question => {
                out.tell("That part is this very question again. Try another rule.")
            }
            Some(next) => {
                self.trail.push(here);
                out.select(PaneId::WHY, next);
            }
            None => out.tell("This is the bottom: there is no nonterminal to descend into."),
        }
    }

    fn witness(&self) -> Option<Witness> {
        let answer = self.answer()?;
        let row = answer
            .conjunct_at(self.cursor(answer))
            .filter(|row| row.derives)?;
        Some(Witness {
            run: answer.run.id,
            rule: row.rule,
            conjunct: row.conjunct?,
            substring: answer.why.question.into(),
        })
    }

    fn move_cursor(&mut self, place: usize, out: &mut Outbox) {
        self.cursor = Some(place);
        // The rule that is lit is now the one at this cursor.
        out.send(Message::DeselectRule);
    }

    fn trail_line(&self, answer: &Answer) -> Line {
        let grammar = answer.run.grammar();
        let nearest = &self.trail[self.trail.len().saturating_sub(TRAIL_SHOWN)..];
        let above = nearest
            .iter()
            .map(|ancestor| Line::dim(grammar.name(ancestor.question.nonterminal)));
        Line::joined(
            above.chain([show::symbol(grammar, answer.why.question.nonterminal)]),
            " › ",
            Tone::Dim,
        )
    }
}

impl Component for WhyPane {
    fn about(&self) -> About {
        About::new(PaneId::WHY, Spot::UpperRight, KEYS).shortcut(Action::Why)
    }

    fn suits(&self, kind: Kind) -> bool {
        kind.has_chart()
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        if let Some(run) = context.run().cloned() {
            // The questions of the trail name the nonterminals of one grammar.
            if self.answer.latest().is_some_and(|old| {
                old.as_ref()
                    .is_ok_and(|old| !context.selection.is_about(old.run.grammar()))
            }) {
                self.trail.clear();
            }
            let substring = context.selection.substring(run.input.len());
            let asked = context.selection.pick.nonterminal;
            self.answer.want(
                context.workers,
                "explaining",
                (run.id, substring, asked),
                move |budget| Answer::new(run, substring, asked, budget),
            );
            self.follow_selection(context);
        }
        out.post(Posting::Explained(self.explained(context)));
    }

    fn fit(&mut self, context: &Context) {
        if let Some(Ok(answer)) = self.answer.latest().map(|answer| &**answer) {
            self.page.fit(
                answer,
                self.cursor.unwrap_or(answer.telling),
                padded(context.inside()),
                context.ruler(),
            );
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let latest = self.answer.latest().map(|answer| answer.as_ref());
        let place = latest
            .and_then(Result::ok)
            .map(|answer| format!("{}..{}", answer.why.question.from, answer.why.question.to));
        let inside = context.frame(
            canvas,
            "Why",
            &place.unwrap_or_default(),
            self.answer.current().is_some(),
        );
        match latest {
            Some(Ok(_)) => self.page.draw(canvas, padded(inside), context.is_focused),
            Some(Err(&stop)) => canvas.placeholder(inside, advice::stop(stop)),
            None => canvas.placeholder(inside, context.waiting()),
        }
        if let Some(answer) = self.answer()
            && !self.trail.is_empty()
        {
            canvas.footnote(inside, &self.trail_line(answer));
        }
    }

    fn can(&self, _: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::Enter => self
                .row()
                .is_some_and(|row| !row.parts.is_empty() || row.conjunct.is_none()),
            Action::Choose => self.row().is_some_and(|row| row.parts.len() > 1),
            Action::Witness => self.row().is_some_and(|row| row.derives),
            Action::Left => !self.trail.is_empty(),
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, Command { action, nth_key }: Command, out: &mut Outbox) {
        let Some(answer) = self.answer() else { return };
        match action {
            Action::Enter => self.descend(None, out),
            Action::Choose => self.descend(Some(nth_key), out),
            Action::Left => {
                if let Some(above) = self.trail.pop() {
                    self.returning_to = Some(above.cursor);
                    out.select(PaneId::WHY, above.question);
                }
            }
            Action::Witness => {
                if let Some(witness) = self.witness() {
                    out.send(Message::letter(PaneId::TREE, witness));
                    out.send(Message::GoTo(PaneId::TREE));
                }
            }
            Action::Next | Action::Previous => {
                if let Some(pick) = context.with_other_nonterminal(action == Action::Next) {
                    out.select(PaneId::WHY, pick);
                }
            }
            _ => self.move_cursor(moved(self.cursor(answer), answer.places(), action), out),
        }
    }

    /// A click selects a row, and a second one descends.
    fn click(&mut self, _: &Context, target: Target, out: &mut Outbox) {
        match target {
            Target::Row(place) if self.cursor == Some(place) => self.descend(None, out),
            Target::Row(place) => self.move_cursor(place, out),
            _ => {}
        }
    }
}
