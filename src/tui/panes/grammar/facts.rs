//! What a rule can begin with, and its shortest sentence.

use crate::budget::{Budget, Steps};
use crate::grammar::{Grammar, Nonterminal, Terminal};
use crate::language::{self, Shortest};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::present::tables::sets::{SUPERSETS, SetKind};
use crate::tables::Sets;
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{Choice, Context, Edit, Message, Outbox, Query, Text};

/// Where the rules alone do not give the shortest sentence, it is looked for within these.
const MAX_LENGTH: usize = 30;
const SEARCH_STEPS: Steps = Steps::millions(50);

struct Found {
    lines: Vec<Line>,
    sentence: Option<String>,
}

#[derive(Default)]
pub struct Facts {
    pub wanted: Option<String>,
    job: Slot<(Id, Nonterminal), Found>,
}

fn shortest(grammar: &Grammar, head: Nonterminal, budget: &Budget) -> Option<Vec<Terminal>> {
    let head = grammar.entry_of(head);
    if grammar.is_context_free() {
        return Shortest::new(grammar, &mut budget.meter())
            .ok()?
            .string(&[head.into()]);
    }
    let listed = language::words(
        &grammar.clone().with_start(head),
        MAX_LENGTH,
        1,
        &budget.for_steps(SEARCH_STEPS),
    );
    grammar.terminals_of(listed.words.first()?)
}

fn find(grammar: &Grammar, head: Nonterminal, budget: &Budget) -> Found {
    let word = shortest(grammar, head, budget);
    let shown = match &word {
        Some(word) => Line::of(
            show::on_one_line(&show::witness(grammar, word)),
            Tone::Terminal,
        ),
        None if grammar.is_context_free() && !grammar.productive()[head.index()] => {
            Line::dim("none, since it derives nothing")
        }
        None => Line::dim("none was found"),
    };
    let mut lines = vec![
        Line::plain("The shortest sentence of ")
            .then(show::symbol(grammar, head))
            .say(": ")
            .then(shown),
    ];
    if let Ok(sets) = Sets::new(grammar, 1, budget) {
        let members = sets
            .first(grammar.entry_of(head))
            .into_iter()
            .map(|it| SetKind::First.member(&sets, it));
        lines.push(Line::default());
        lines.push(SetKind::First.of(&sets, head).say(": ").then(Line::joined(
            members,
            " ",
            Tone::Plain,
        )));
        lines.extend((!grammar.is_context_free()).then(|| Line::dim(SUPERSETS)));
    }
    Found {
        lines,
        sentence: word.and_then(|word| grammar.text_of(&word)),
    }
}

impl Facts {
    pub fn sync(&mut self, context: &Context, out: &mut Outbox) {
        let (Some(name), Some((id, model))) = (self.wanted.clone(), context.analysis.named_model())
        else {
            return;
        };
        let Some(head) = model.grammar.nonterminal(&name) else {
            self.wanted = None;
            return out.tell(match model.grammar.terminal(&name) {
                Some(token) => format!(
                    "`{name}` is a token, such as `{}`.",
                    model.grammar.example(token)
                ),
                None => format!("`{name}` is neither a nonterminal nor a token of the rules."),
            });
        };
        let Some(found) = self.job.want(
            context.workers,
            "looking at the rule",
            (id, head),
            move |budget| find(&model.grammar, head, budget),
        ) else {
            return;
        };
        self.wanted = None;
        let mut choices = vec![Choice::new('c', "Close", Message::NOTHING)];
        choices.extend(found.sentence.clone().map(|sentence| {
            let load = vec![
                Message::Start(Some(name)),
                Message::Edit(Text::Input, Edit::Set(sentence)),
            ];
            Choice::new(
                't',
                "Try the sentence, with this rule as the start",
                Message::Several(load),
            )
        }));
        out.send(Query::new("About the rule", found.lines.clone(), choices));
    }
}
