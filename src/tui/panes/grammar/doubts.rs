//! Shows two readings of the text side by side, and settles which is meant.

use crate::notation::{Dialect, Fix};
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Scope};
use crate::tui::workspace::{Choice, Context, Edit, Message, Query, Rival, Text};

/// Two of these fit in a dialog on 80 columns.
const COLUMN_WIDTH: usize = 34;

fn column(context: &Context, key: char, rival: &Rival) -> Vec<Line> {
    let heading = Line::of(
        format!("{key}  If {}", rival.interpretation.condition),
        Tone::Strong,
    );
    context.ruler().wrap(&heading, COLUMN_WIDTH, 3)
}

fn words(rival: &Rival) -> Vec<Line> {
    if rival.first_words.is_empty() {
        return vec![Line::dim("   no short word")];
    }
    let word = |word: &String| {
        Line::plain("   ").with(
            word.chars().take(COLUMN_WIDTH - 3).collect::<String>(),
            Tone::Terminal,
        )
    };
    rival.first_words.iter().map(word).collect()
}

fn side_by_side([left, right]: [Vec<Line>; 2]) -> impl Iterator<Item = Line> {
    let cell = |column: &[Line], row: usize| column.get(row).cloned().unwrap_or_default();
    (0..left.len().max(right.len())).map(move |row| {
        cell(&left, row)
            .padded(COLUMN_WIDTH)
            .with(" │ ", Tone::Dim)
            .then(cell(&right, row))
    })
}

fn settle(context: &Context, directive: &str) -> Message {
    let has_directives = context
        .analysis
        .text
        .current()
        .is_some_and(|it| it.reading.dialect == Dialect::Gram);
    let (change, done) = if has_directives {
        let fix = Fix {
            span: 0..0,
            text: format!("{directive}\n"),
        };
        let undo = context.hint(Scope::TEXT, Action::Undo);
        (
            Message::Edit(Text::Grammar, Edit::Apply(fix)),
            format!("`{directive}` is now the first line. {undo} in Grammar undoes it."),
        )
    } else {
        (
            Message::Assume(directive.to_owned()),
            "The file is read so until it is closed. Its text is unchanged.".to_owned(),
        )
    };
    Message::Several(vec![change, Message::Status(Line::plain(done))])
}

pub fn ask_which(context: &Context, rivals: &[Rival; 2]) -> Query<Message> {
    let keys = ['1', '2'];
    let mut lines: Vec<Line> =
        side_by_side([0, 1].map(|it| column(context, keys[it], &rivals[it]))).collect();
    lines.extend(side_by_side(rivals.each_ref().map(words)));
    let choice = |(key, rival): (char, &Rival)| {
        let reading = &rival.interpretation;
        Choice::new(
            key,
            reading.condition.clone(),
            settle(context, &reading.directive),
        )
    };
    Query::new(
        "Which is meant? These are the first words of each",
        lines,
        keys.into_iter().zip(rivals).map(choice).collect(),
    )
}
