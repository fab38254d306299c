//! The Tables view: sets and classes, the table of one method, its conflicts, and its parser at
//! work. Each is a [`Page`].

mod conflicts;
mod grid;
mod page;
mod run;
mod scene;
mod sets;
mod table;

use super::NEEDS_A_GRAMMAR;
use crate::budget::Stop;
use crate::present::rich::{Line, Tone};
use crate::present::tables::{error, k_of, sign};
use crate::tables::{Classification, Error, Method, classify};
use crate::tui::config::{Action, Command, KeyTable, Part, Scope};
use crate::tui::paint::area::{below, beyond, row, width};
use crate::tui::paint::{Canvas, Target};
use crate::tui::runtime::worker::{Done, Id, Slot};
use crate::tui::workspace::{
    About, Component, Context, Figure, Message, Outbox, Posting, Spot, Topic,
};
use grid::Place;
use page::{Built, ID, Page, Setting, Wish};
use ratatui::layout::Rect;
use std::sync::Arc;
use std::time::{Duration, Instant};

const KEYS: &[KeyTable] = &[sets::KEYS, table::KEYS, conflicts::KEYS, run::KEYS];

// The places of the pages.
const TABLE: usize = 1;
const CONFLICTS: usize = 2;
const PAGES: usize = 4;

const MAX_K: usize = 9;
/// The classes give up after this long, unless `--timeout` says otherwise.
const CLASSES_TIME: Duration = Duration::from_secs(10);

#[derive(Default)]
struct Pages {
    shown: usize,
    sets: sets::SetsPage,
    table: table::TablePage,
    conflicts: conflicts::ConflictsPage,
    run: run::RunPage,
}

impl Pages {
    fn all(&self) -> [&dyn Page; PAGES] {
        [&self.sets, &self.table, &self.conflicts, &self.run]
    }

    fn current(&self) -> &dyn Page {
        self.all()[self.shown]
    }

    fn current_mut(&mut self) -> &mut dyn Page {
        let [sets, table, conflicts, run]: [&mut dyn Page; PAGES] = [
            &mut self.sets,
            &mut self.table,
            &mut self.conflicts,
            &mut self.run,
        ];
        match self.shown {
            0 => sets,
            TABLE => table,
            CONFLICTS => conflicts,
            _ => run,
        }
    }
}

#[derive(Default)]
struct Results {
    /// `None` until the user chooses.
    chosen: Option<Method>,
    classes: Slot<Id, Result<Vec<Classification>, Stop>>,
    built: Slot<(Id, Method), Result<Arc<Built>, Error>>,
}

impl Results {
    /// Only LL is for conjunctive and Boolean grammars.
    fn method(&self, context: &Context) -> Method {
        let has_lr = context
            .analysis
            .model()
            .is_none_or(|it| it.grammar.is_context_free());
        match self.chosen {
            Some(chosen @ Method::Ll(_)) => chosen,
            chosen if has_lr => chosen.unwrap_or(Method::Lalr),
            _ => Method::Ll(1),
        }
    }

    fn setting<'a>(&'a self, context: &'a Context<'a>) -> Setting<'a> {
        let built =
            |done: &'a Done<Result<Arc<Built>, Error>>| Some((done.id, done.as_ref().ok()?));
        Setting {
            context,
            area: below(context.area, 1),
            method: self.method(context),
            classes: self.classes.current().and_then(|it| it.as_deref().ok()),
            built: self.built.current().and_then(built),
        }
    }
}

#[derive(Default)]
pub struct TablesView {
    pages: Pages,
    results: Results,
}

/// The methods of the strip. A larger k takes the place of 2.
fn methods(context: &Context, current: Method) -> Vec<Method> {
    let mut all = Method::USUAL.to_vec();
    all[1] = Method::Ll(k_of(current).max(2));
    let has_lr = context
        .analysis
        .model()
        .is_none_or(|it| it.grammar.is_context_free());
    all.retain(|method| has_lr || matches!(method, Method::Ll(_)));
    all
}

impl TablesView {
    fn draw_strip(&self, setting: Setting, canvas: &mut Canvas) {
        let strip = row(setting.context.area, 0);
        let tab = |canvas: &mut Canvas, area: Rect, line: &Line, number: usize| {
            let drawn = canvas.line(area, line);
            canvas.target(drawn, Target::Choice(number));
            drawn
        };
        let mut x = 0;
        for (number, page) in self.pages.all().into_iter().enumerate() {
            let drawn = tab(
                canvas,
                beyond(strip, x),
                &Line::plain(" ").then(page.title(setting)).say(" "),
                number,
            );
            if number == self.pages.shown {
                canvas.select(drawn);
            }
            x += width(drawn);
        }
        let label = |method: &Method| {
            let class = setting
                .classes
                .into_iter()
                .flatten()
                .find(|it| it.method == *method);
            let mark = class
                .map_or(Line::plain("  "), |it| sign(&it.standing))
                .replaced(" ", "");
            let tone = if *method == setting.method {
                Tone::Strong
            } else {
                Tone::Dim
            };
            mark.padded(1).with(method.to_string(), tone)
        };
        let all = methods(setting.context, setting.method);
        let needed: usize = all.iter().map(|it| label(it).width() + 1).sum();
        let is_short = x + needed > width(strip);
        x = width(strip)
            .saturating_sub(if is_short {
                label(&setting.method).width() + 1
            } else {
                needed
            })
            .max(x);
        for (number, method) in (PAGES..)
            .zip(&all)
            .filter(|(_, it)| !is_short || **it == setting.method)
        {
            let drawn = tab(canvas, beyond(strip, x), &label(method), number);
            if *method == setting.method {
                canvas.mark(drawn, Part::Lit);
            }
            x += width(drawn) + 1;
        }
    }

    fn grant(&mut self, wish: Wish) {
        self.pages.shown = TABLE;
        match wish {
            Wish::Table(method) => self.results.chosen = Some(method),
            Wish::Cell { row, column } => self.pages.table.go_to(Place { row, column }),
            Wish::Cause(cause) => {
                self.pages.conflicts.cursor = cause;
                self.pages.shown = CONFLICTS;
            }
        }
    }
}

impl TablesView {
    /// Goes to the state or the symbol that the user has typed.
    fn seek(text: &str) -> Message {
        let text = text.to_owned();
        Message::to(move |view: &mut Self, context, out| {
            if let Some((_, built)) = view.results.setting(context).built {
                view.pages.table.seek(built, &text, out);
            }
        })
    }
}

impl Component for TablesView {
    fn about(&self) -> About {
        About {
            scope: self.pages.current().keys().scope,
            ..About::new(ID, Spot::Screen, KEYS).shortcut(Action::Tables)
        }
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        let method = self.results.method(context);
        out.post(Posting::Method(Some(method)));
        let grammar = model.grammar.clone();
        self.results.built.want(
            context.workers,
            "building the table",
            (id, method),
            move |budget| Built::new(&grammar, method, budget),
        );
        self.results
            .classes
            .want(context.workers, "trying each class", id, move |budget| {
                classify(&model.grammar, &budget.or_timeout(CLASSES_TIME))
            });
        self.pages.current_mut().sync(self.results.setting(context));
    }

    fn fit(&mut self, context: &Context) {
        self.pages.current_mut().fit(self.results.setting(context));
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        if context.analysis.model().is_none() {
            return canvas.placeholder(context.area, NEEDS_A_GRAMMAR);
        }
        let setting = self.results.setting(context);
        let page = self.pages.current();
        let title = Line::of(setting.method.to_string(), Tone::Strong);
        match self.results.built.current().map(|it| it.as_ref()) {
            Some(Err(why)) if page.needs_table() || matches!(why, Error::Refused(_)) => {
                let body = canvas.frame(setting.area, &title, &Line::default(), true);
                canvas.placeholder(body, format!("There is no table: {}.", error(why)));
            }
            None if page.needs_table() => {
                _ = canvas.frame(setting.area, &title, &Line::dim("working"), true)
            }
            _ => page.draw(setting, canvas),
        }
        self.draw_strip(setting, canvas);
    }

    fn can(&self, context: &Context, scope: Scope, action: Action) -> bool {
        let page = self.pages.current();
        scope == page.keys().scope && page.can(self.results.setting(context), action)
    }

    fn act(&mut self, context: &Context, command: Command, out: &mut Outbox) {
        let method = self.results.method(context);
        let all = methods(context, method);
        let place = all.iter().position(|&it| it == method).unwrap_or(0);

        match command.action {
            Action::NextPage => self.pages.shown = (self.pages.shown + 1) % PAGES,
            Action::PreviousPage => self.pages.shown = (self.pages.shown + PAGES - 1) % PAGES,
            Action::NextMethod => self.results.chosen = Some(all[(place + 1) % all.len()]),
            Action::PreviousMethod => {
                self.results.chosen = Some(all[(place + all.len() - 1) % all.len()])
            }
            Action::More => self.results.chosen = Some(Method::Ll((k_of(method) + 1).min(MAX_K))),
            Action::Less => self.results.chosen = Some(Method::Ll((k_of(method) - 1).max(1))),
            _ => {
                let setting = self.results.setting(context);
                if let Some(wish) = self.pages.current_mut().act(setting, command, out) {
                    self.grant(wish);
                }
            }
        }
    }

    fn click(&mut self, context: &Context, target: Target, _: &mut Outbox) {
        match target {
            Target::Choice(page @ ..PAGES) => self.pages.shown = page,
            Target::Choice(number) => {
                self.results.chosen = methods(context, self.results.method(context))
                    .get(number - PAGES)
                    .copied();
            }
            _ => self
                .pages
                .current_mut()
                .click(self.results.setting(context), target),
        }
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        if context.is_shown() {
            self.pages.current().figures(self.results.setting(context))
        } else {
            Vec::new()
        }
    }

    fn topic(&self, context: &Context) -> Option<Topic> {
        self.pages.current().topic(self.results.setting(context))
    }

    fn next_tick(&self) -> Option<Instant> {
        self.pages.run.stepper.next_tick()
    }

    fn tick(&mut self, context: &Context, now: Instant, _: &mut Outbox) {
        self.pages.run.tick(now, context.config.play_interval);
    }

    fn pause(&mut self) {
        self.pages.run.stepper.pause();
    }
}
