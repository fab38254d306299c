//! The Language view: facts, the first words, ambiguity, and comparison with another grammar.

mod findings;

use super::NEEDS_A_GRAMMAR;
use crate::present::advice;
use crate::present::facts::LABEL_WIDTH;
use crate::present::rich::{Line, Tone, counted};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{
    below, beyond, height, inside, left, padded, row, text_width, top, width,
};
use crate::tui::paint::{Canvas, Scroll, Target, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{
    About, Against, Component, Context, FilePick, Message, Outbox, PaneId, Spot,
};
use findings::{Facts, Finding, MAX_WORDS, Word, Words};
use ratatui::layout::Rect;
use std::time::Duration;

const ID: PaneId = PaneId("language");
const SCOPE: Scope = Scope::new("Language");
const KEYS: &[KeyTable] = &[KeyTable {
    scope: SCOPE,
    rows: &[
        key(Action::Up, "up k", "Previous word").footer("word"),
        key(Action::Down, "down j", "Next word").footer("word"),
        key(Action::Enter, "enter", "Load the word as the input").footer("load"),
        key(Action::More, "+ =", "Look at longer words").footer("length"),
        key(Action::Less, "-", "Look at shorter words").footer("length"),
        key(Action::Random, "r", "Draw random sentences, or others").footer("random"),
        key(Action::List, "s", "List the shortest words").footer("shortest"),
        key(
            Action::Compare,
            "c",
            "Compare the language with that of another grammar",
        )
        .footer("compare"),
        key(
            Action::CompareSaved,
            "C",
            "Compare the language with that of the saved file",
        )
        .footer("with saved"),
        key(Action::Back, "esc", "Back to the panes").footer("back"),
        key(Action::Left, "left h", "Scroll the facts up").footer("facts"),
        key(Action::Right, "right l", "Scroll the facts down").footer("facts"),
    ],
}];

/// Listing words gives up after this long unless `--timeout` says otherwise, and says how far it got.
const TIMEOUT: Duration = Duration::from_secs(5);
const FIRST_LENGTH: usize = 10;
const MAX_LENGTH: usize = 100_000;
const MAX_LETTERS: usize = 300;
/// Random sentences may be so many times as long as listed words, since they need no long search.
const RANDOM_STRETCH: usize = 4;
/// A narrower screen leaves the facts out.
const FACTS_FROM_WIDTH: usize = 60;
const FACTS_STEP: isize = 4;

/// The places of the cursor: the two findings, and then the words.
const AMBIGUITY: usize = 0;
const COMPARISON: usize = 1;
const FIRST_WORD: usize = 2;

pub struct LanguageView {
    length: usize,
    /// The seed of the random sentences, while they stand in for the shortest words.
    seed: Option<u64>,
    /// Whether the user has chosen between the two.
    has_chosen: bool,
    cursor: usize,
    results: Results,
    words_scroll: Scroll,
    facts_scroll: Scroll,
    fact_lines: Vec<Line>,
}

#[derive(Default)]
struct Results {
    facts: Slot<Id, Facts>,
    words: Slot<(Id, usize, Option<u64>), Words>,
    ambiguity: Slot<Id, Finding>,
}

impl Default for LanguageView {
    fn default() -> Self {
        LanguageView {
            length: FIRST_LENGTH,
            seed: None,
            has_chosen: false,
            cursor: FIRST_WORD,
            results: Results::default(),
            words_scroll: Scroll::default(),
            facts_scroll: Scroll::default(),
            fact_lines: Vec::new(),
        }
    }
}

/// The three frames, and the lines of the findings, each with its place.
struct Page {
    facts: Rect,
    findings: Rect,
    words: Rect,
    lines: Vec<(usize, Line)>,
}

impl LanguageView {
    fn words(&self) -> &[Word] {
        self.results
            .words
            .current()
            .map_or(&[], |listed| &listed.words)
    }

    fn longest(&self) -> usize {
        if self.seed.is_some() {
            self.length * RANDOM_STRETCH
        } else {
            self.length
        }
    }

    fn word<'a>(&'a self, context: &Context<'a>, place: usize) -> Option<&'a str> {
        match place {
            AMBIGUITY => self.results.ambiguity.current()?.word.as_deref(),
            COMPARISON => context.analysis.compared()?.word.as_deref(),
            _ => Some(&*self.words().get(place - FIRST_WORD)?.text)
                .map(|it| if it == "ε" { "" } else { it }),
        }
    }

    fn load(&mut self, context: &Context, place: usize, out: &mut Outbox) {
        if let Some(word) = self.word(context, place) {
            out.set_input(word);
            out.send(Message::GoTo(PaneId::INPUT));
            self.cursor = place;
        }
    }

    fn page(&self, context: &Context) -> Page {
        let area = context.area;
        let facts = left(
            area,
            if width(area) >= FACTS_FROM_WIDTH {
                width(area) / 2
            } else {
                0
            },
        );
        let right = beyond(area, width(facts));
        let or_working =
            |sentence: Option<&Line>| sentence.cloned().unwrap_or_else(|| Line::dim("Working…"));
        let ambiguity = or_working(self.results.ambiguity.current().map(|it| &it.sentence));
        let comparison = match context.analysis.against {
            Some(_) => or_working(context.analysis.comparison.current().map(|it| &it.in_full)),
            None => Line::dim(format!(
                "{} compares it with another grammar, and {} with the saved file.",
                context.hint(SCOPE, Action::Compare),
                context.hint(SCOPE, Action::CompareSaved)
            )),
        };
        let mut lines = Vec::new();
        for (place, sentence) in [(AMBIGUITY, ambiguity), (COMPARISON, comparison)] {
            lines.extend(
                context
                    .ruler()
                    .wrap(&sentence, text_width(right), 2)
                    .into_iter()
                    .map(|line| (place, line)),
            );
        }
        Page {
            facts,
            findings: top(right, lines.len() + 2),
            words: below(right, lines.len() + 2),
            lines,
        }
    }

    fn draw_row(&self, canvas: &mut Canvas, area: Rect, place: usize, line: &Line) {
        canvas.line(padded(area), line);
        canvas.target(area, Target::Row(place));
        if place == self.cursor {
            canvas.select(area);
        }
    }

    fn draw_words(&self, context: &Context, canvas: &mut Canvas, area: Rect) {
        let words = self.words();
        let listed = self.results.words.current();
        let name = if self.seed.is_some() {
            "Random sentences"
        } else {
            "Words"
        };
        let title = Line::of(name, Tone::Strong).with(
            format!(" · up to {}", counted(self.longest(), "token")),
            Tone::Dim,
        );
        let corner = match listed {
            None => Line::dim("working"),
            Some(listed) if listed.stop.is_some() => Line::of("incomplete", Tone::Doubt),
            Some(_) if words.len() == MAX_WORDS => Line::dim(format!("the first {MAX_WORDS}")),
            Some(_) => Line::dim(counted(words.len(), "word")),
        };
        let inside = canvas.frame(area, &title, &corner, self.cursor >= FIRST_WORD);
        if let Some(stop) = listed.and_then(|listed| listed.stop) {
            canvas.footnote(inside, &Line::dim(advice::stop(stop)));
        }
        if words.is_empty() && listed.is_some() {
            canvas.placeholder(
                inside,
                format!(
                    "None was found. {} looks at longer ones.",
                    context.hint(SCOPE, Action::More)
                ),
            );
        }
        for (y, index) in self
            .words_scroll
            .visible(height(inside), words.len())
            .enumerate()
        {
            let Word { length, text } = &words[index];
            let shown: String = text.chars().take(MAX_LETTERS).collect();
            self.draw_row(
                canvas,
                row(inside, y),
                FIRST_WORD + index,
                &Line::dim(format!("{length:>3}  ")).with(shown, Tone::Terminal),
            );
        }
    }

    fn draw_facts(&self, context: &Context, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(
            area,
            &Line::of("Language", Tone::Strong),
            &context.staleness(),
            false,
        );
        let visible = self
            .facts_scroll
            .visible(height(inside), self.fact_lines.len());
        if visible.end < self.fact_lines.len() {
            canvas.corner_note(
                inside,
                &Line::dim(format!("{} scrolls", context.hint(SCOPE, Action::Right))),
            );
        }
        canvas.lines(padded(inside), &self.fact_lines[visible]);
    }
}

impl Component for LanguageView {
    fn about(&self) -> About {
        About::new(ID, Spot::Screen, KEYS).shortcut(Action::Language)
    }

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        // The shortest words of a real language say little.
        if !self.has_chosen {
            self.seed = (!model.grammar.is_plain()).then_some(0);
        }
        let seed = self.seed;
        let longest = self.longest();
        let Results {
            facts,
            words,
            ambiguity,
        } = &mut self.results;
        let workers = context.workers;

        let grammar = model.grammar.clone();
        facts.want(workers, "gathering facts", id, move |_| {
            findings::facts(&grammar)
        });
        let grammar = model.grammar.clone();
        words.want(
            workers,
            "listing words",
            (id, longest, seed),
            move |budget| {
                let budget = budget.or_timeout(TIMEOUT);
                match seed {
                    Some(seed) => findings::sentences(&grammar, longest, seed, &budget),
                    None => findings::words(&grammar, longest, &budget),
                }
            },
        );
        ambiguity.want(workers, "looking for ambiguity", id, move |budget| {
            findings::ambiguity(&model.grammar, budget)
        });
    }

    fn fit(&mut self, context: &Context) {
        let page = self.page(context);
        self.words_scroll.show(
            self.cursor.saturating_sub(FIRST_WORD),
            height(inside(page.words)),
            self.words().len(),
        );
        self.fact_lines.clear();
        let Some(facts) = self.results.facts.current() else {
            return;
        };
        let body = padded(inside(page.facts));
        self.fact_lines.extend(
            facts
                .lines
                .iter()
                .flat_map(|line| context.ruler().wrap(line, width(body), LABEL_WIDTH)),
        );
        if !facts.prefix_table.is_empty() {
            self.fact_lines.push(Line::default());
            let heading =
                Line::dim("prefix reachability by ε: the nonterminals that each can begin with");
            self.fact_lines
                .extend(context.ruler().wrap(&heading, width(body), 0));
            self.fact_lines.extend_from_slice(&facts.prefix_table);
        }
        self.facts_scroll.clamp(height(body), self.fact_lines.len());
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        if context.analysis.model().is_none() {
            return canvas.placeholder(context.area, NEEDS_A_GRAMMAR);
        }
        let page = self.page(context);
        self.draw_facts(context, canvas, page.facts);
        let title = Line::of("Ambiguity and comparison", Tone::Strong);
        let inside = canvas.frame(
            page.findings,
            &title,
            &Line::default(),
            self.cursor < FIRST_WORD,
        );
        for (y, (place, line)) in page.lines.iter().enumerate() {
            self.draw_row(canvas, row(inside, y), *place, line);
        }
        self.draw_words(context, canvas, page.words);
    }

    fn can(&self, _: &Context, _: Scope, action: Action) -> bool {
        action != Action::List || self.seed.is_some()
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match action {
            Action::Enter => self.load(context, self.cursor, out),
            Action::Compare => out.send(FilePick::of_comparison()),
            Action::CompareSaved => out.send(Message::Compare(Some(Against::Saved))),
            Action::Random | Action::List => {
                let next = self.seed.map_or(0, |seed| seed + 1);
                self.seed = (action == Action::Random).then_some(next);
                self.has_chosen = true;
                self.cursor = FIRST_WORD;
            }
            // The steps grow with the length, and the two undo each other.
            Action::More => self.length = (self.length + 1 + self.length / 16).min(MAX_LENGTH),
            Action::Less => self.length = self.length.saturating_sub(1 + self.length / 17),
            Action::Left => self.facts_scroll.by(-FACTS_STEP),
            Action::Right => self.facts_scroll.by(FACTS_STEP),
            _ => self.cursor = moved(self.cursor, FIRST_WORD + self.words().len(), action),
        }
    }

    fn click(&mut self, context: &Context, target: Target, out: &mut Outbox) {
        if let Target::Row(place) = target {
            self.load(context, place, out);
        }
    }
}
