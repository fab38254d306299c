//! The Why pane: the cause of a rejection, or what became of each rule over the selected substring.

mod answer;
mod page;

use super::tree::{TreePane, Witness};
use crate::budget::Stop;
use crate::forest::Question;
use crate::grammar::{Capability, Kind, Nonterminal};
use crate::present::diagnosis;
use crate::present::explanation::Row;
use crate::present::rich::Line;
use crate::present::{advice, show};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::padded;
use crate::tui::paint::area::width;
use crate::tui::paint::{Canvas, Target, moved};
use crate::tui::runtime::worker::Done;
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{
    About, Component, Context, Explained, Message, Outbox, PaneId, Posting, Spot, Substring,
};
use crate::tui::workspace::{Edit, Offer, Run, Text, Want};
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

/// The room for the rules of a selection, and for a cause with its path.
const WANTS: Want = Want {
    columns: Some(46),
    rows: Some(12),
};
const CAUSE_COLUMNS: usize = 60;
const CAUSE_ROWS: usize = 14;

/// What an answer is to.
#[derive(PartialEq)]
enum Topic {
    Cause,
    Cell(Substring, Option<Nonterminal>),
    Postponed(Question),
}

/// A question that the user has descended from.
struct Ancestor {
    question: Question,
    is_cause: bool,
    cursor: usize,
}

#[derive(Default)]
pub struct WhyPane {
    answer: Slot<(Id, Topic), Result<Answer, Stop>>,
    /// `None` leaves it on the row that says most.
    cursor: Option<usize>,
    trail: Vec<Ancestor>,
    /// Where the cursor was in the question that the user is going back to.
    returning_to: Option<usize>,
    /// The revision of the selection that the cursor belongs to.
    revision: u64,
    page: Page,
}

/// The page of the cause ends with the repairs.
fn repairs<'a>(context: &Context<'a>, answer: &Answer) -> &'a [Offer] {
    if answer.is_cause && context.run() == Some(&answer.run) {
        context.analysis.repairs()
    } else {
        &[]
    }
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
        answer.row(self.cursor(answer))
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
            self.cursor = returning_to.or(of_rule);
            self.trail.clear();
        }
    }

    fn explained(&self, context: &Context) -> Option<Explained> {
        let answer = self.answer()?;
        let rule = answer.rule(self.cursor(answer));
        let sources = rule.map(|rule| answer.sources(rule)).unwrap_or_default();
        Some(Explained {
            run: answer.run.id,
            asked: context.selection.pick.nonterminal,
            question: answer.question,
            rule,
            sources,
        })
    }

    /// Goes into the part with this number, or else into the one that fails. From a conjunct that
    /// holds, it goes into the longest.
    fn descend(&mut self, part: Option<usize>, out: &mut Outbox) {
        let Some(answer) = self.answer() else { return };
        let here = Ancestor {
            question: answer.question,
            is_cause: answer.is_cause,
            cursor: self.cursor(answer),
        };
        let Some(row) = answer.conjunct_at(here.cursor) else {
            return;
        };
        let next = match part {
            Some(number) => row.parts.get(number).copied(),
            None if row.is_satisfied && row.derives => row
                .parts
                .iter()
                .copied()
                .rev()
                .max_by_key(|part| part.to - part.from),
            None => row.culprit,
        };
        match next {
            Some(next) if next == here.question => {
                out.tell("That part is this very question again. Try another rule.")
            }
            Some(next) => {
                self.trail.push(here);
                out.select(PaneId::WHY, next);
            }
            None if !row.is_satisfied && part.is_none() => {
                out.tell(format!("This is as deep as it goes: {}.", row.detail))
            }
            None => out.tell("This is the bottom: there is no nonterminal to descend into."),
        }
    }

    fn enter(&mut self, context: &Context, out: &mut Outbox) {
        let Some(answer) = self.answer() else { return };
        let cursor = self.cursor(answer);
        let repair = cursor
            .checked_sub(answer.first_extra())
            .and_then(|index| repairs(context, answer).get(index));
        if let Some(repair) = repair {
            out.send(Message::Edit(Text::Input, Edit::Apply(repair.fix.clone())));
        } else if cursor >= answer.path.len() {
            self.descend(None, out);
        } else if cursor < answer.telling {
            self.cursor = Some(cursor + 1);
        } else {
            out.tell(format!("This is the cause: {}.", context.reason()));
        }
    }

    fn want_answer(&mut self, context: &Context, run: Done<Run>) {
        let workers = context.workers;
        if let Some(found) = context.analysis.diagnosis.current().cloned()
            && context.shown_cause().is_some()
        {
            let key = (run.id, Topic::Cause);
            let explain = move |budget: &_| {
                Answer::of_cause(run, &found.as_ref().map_err(|&stop| stop)?.cause, budget)
            };
            self.answer.want(workers, "explaining", key, explain);
            return;
        }
        let substring = context.selection.substring(run.input.len());
        let asked = context.selection.pick.nonterminal;
        let Substring { from, to } = substring;
        let nonterminal = asked.unwrap_or(run.grammar().start());
        let question = Question {
            nonterminal,
            from,
            to,
        };
        if let Some(excuse) = context.postponed("the whole answer")
            && !run.is_short_part(question)
        {
            let key = (run.id, Topic::Postponed(question));
            let answer = move |_: &_| Ok(Answer::postponed(run, question, excuse));
            self.answer.want(workers, "explaining", key, answer);
            return;
        }
        self.answer.want(
            workers,
            "explaining",
            (run.id, Topic::Cell(substring, asked)),
            move |budget| Answer::of_cell(run, substring, asked, budget),
        );
    }

    fn witness(&self) -> Option<Witness> {
        let answer = self.answer()?;
        let row = answer
            .conjunct_at(self.cursor(answer))
            .filter(|row| row.derives)?;
        let (grammar, conjunct) = (answer.run.grammar(), row.conjunct?);
        let Question { from, to, .. } = answer.question;
        let context = conjunct
            .checked_sub(grammar.rule(row.rule).conjuncts.len())
            .map(|at| &grammar.contexts_of(row.rule)[at]);
        let (from, to) = context.map_or((from, to), |it| {
            it.operator.span(from, to, answer.run.input.len())
        });
        Some(Witness {
            run: answer.run.id,
            rule: row.rule,
            conjunct,
            substring: Substring::new(from, to),
        })
    }

    fn move_cursor(&mut self, place: usize, out: &mut Outbox) {
        self.cursor = Some(place);
        // The rule that is lit is now the one at this cursor.
        out.send(Message::DeselectRule);
    }

    fn trail_line(&self, answer: &Answer, room: usize) -> Line {
        let grammar = answer.run.grammar();
        let above = self
            .trail
            .iter()
            .map(|ancestor| Line::dim(grammar.name(ancestor.question.nonterminal)));
        let crumbs: Vec<Line> = above
            .chain([show::symbol(grammar, answer.question.nonterminal)])
            .collect();
        diagnosis::breadcrumb(&crumbs, room)
    }
}

impl Component for WhyPane {
    fn about(&self) -> About {
        About::new(PaneId::WHY, Spot::UpperRight, KEYS).shortcut(Action::Why)
    }

    fn suits(&self, kind: Kind) -> bool {
        kind.serves(Capability::Parts)
    }

    fn is_idle(&self, context: &Context) -> bool {
        !context.has_something_to_explain()
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        if let Some(run) = context.run().cloned()
            && !(context.analysis.is_diagnosing() && context.selection.source.is_none())
        {
            // The questions of the trail name the nonterminals of one grammar.
            if self.answer.latest().is_some_and(|old| {
                old.as_ref()
                    .is_ok_and(|old| !context.selection.is_about(old.run.grammar()))
            }) {
                self.trail.clear();
            }
            self.want_answer(context, run);
            self.follow_selection(context);
        }
        out.post(Posting::Explained(self.explained(context)));
    }

    fn fit(&mut self, context: &Context) {
        if let Some(Ok(answer)) = self.answer.latest().map(|answer| &**answer) {
            self.page.fit(
                answer,
                repairs(context, answer),
                self.cursor.unwrap_or(answer.telling),
                padded(context.inside()),
                context.ruler(),
            );
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let latest = self.answer.latest().map(|answer| answer.as_ref());
        let place = latest.and_then(Result::ok).map(|answer| {
            if answer.is_cause {
                "the cause".to_owned()
            } else {
                format!("{}..{}", answer.question.from, answer.question.to)
            }
        });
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
            canvas.footnote(inside, &self.trail_line(answer, width(padded(inside))));
        }
    }

    fn wants(&self, _: &Context) -> Want {
        match self.answer.latest().map(|answer| answer.as_ref()) {
            Some(Ok(answer)) if answer.is_cause => Want::new(CAUSE_COLUMNS, CAUSE_ROWS),
            _ => WANTS,
        }
    }

    fn can(&self, _: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::Enter => self
                .answer()
                .and_then(|answer| answer.conjunct_at(self.cursor(answer)))
                .is_some_and(|row| {
                    row.culprit.is_some() || (row.is_satisfied && !row.parts.is_empty())
                }),
            Action::Choose => self.row().is_some_and(|row| row.parts.len() > 1),
            Action::Witness => self.row().is_some_and(|row| row.derives),
            Action::Left => !self.trail.is_empty(),
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, Command { action, nth_key }: Command, out: &mut Outbox) {
        let Some(answer) = self.answer() else { return };
        match action {
            Action::Enter => self.enter(context, out),
            Action::Choose => self.descend(Some(nth_key), out),
            Action::Left => {
                if let Some(above) = self.trail.pop() {
                    self.returning_to = Some(above.cursor);
                    out.send(if above.is_cause {
                        Message::Deselect
                    } else {
                        Message::Select(PaneId::WHY, above.question.into())
                    });
                }
            }
            Action::Witness => {
                if let Some(witness) = self.witness() {
                    out.send(TreePane::show(witness));
                    out.send(Message::GoTo(PaneId::TREE));
                }
            }
            Action::Next | Action::Previous => {
                if let Some(pick) = context.with_other_nonterminal(action == Action::Next) {
                    out.select(PaneId::WHY, pick);
                }
            }
            _ => {
                let places =
                    answer.first_extra() + answer.items.len() + repairs(context, answer).len();
                self.move_cursor(moved(self.cursor(answer), places, action), out);
            }
        }
    }

    /// A click selects a row, and a second one descends.
    fn click(&mut self, context: &Context, target: Target, out: &mut Outbox) {
        match target {
            Target::Row(place) if self.cursor == Some(place) => self.enter(context, out),
            Target::Row(place) => self.move_cursor(place, out),
            _ => {}
        }
    }
}
