//! Makes the figure that the user has chosen, and asks where it is to go.

use crate::present::rich::Line;
use crate::tui::runtime::worker::{Id, Slot, Workers};
use crate::tui::workspace::{
    Choice, Effect, Figure, FileCommand, Message, Outbox, Query, Workspace, ask_for_file,
};

const PREVIEW_LINES: usize = 8;
const PREVIEW_LETTERS: usize = 70;

#[derive(Default)]
pub struct Exporting {
    wanted: Option<(Id, Figure)>,
    job: Slot<Id, Result<String, String>>,
}

impl Exporting {
    pub fn start(&mut self, figure: Figure, workers: &Workers) {
        self.wanted = Some((workers.fresh_id(), figure));
    }

    /// What to ask or to say, once the figure is made. While the user is busy with a dialog, that
    /// waits.
    pub fn sync(&mut self, workspace: &Workspace, is_busy: bool) -> Option<Message> {
        let (id, figure) = self.wanted.clone()?;
        let make = figure.make.clone();
        let made = self
            .job
            .want(&workspace.workers, "exporting", id, move |budget| {
                make(budget)
            })?;
        if is_busy {
            return None;
        }
        self.wanted = None;
        let mut out = Outbox::default();
        match &*made {
            Ok(text) => out.send(ask_where(&figure, text, &workspace.document.stem())),
            Err(why) => out.complain(why),
        }
        Some(Message::Several(out.messages))
    }
}

/// The source of an SVG picture would tell the user nothing.
fn describe_picture(text: &str) -> Option<String> {
    let tag = text.strip_prefix("<svg")?.split('>').next()?;
    let attribute = |name: &str| tag.split_once(&format!(" {name}=\""))?.1.split('"').next();
    let size = format!(
        "{} × {} pixels and {} kB",
        attribute("width")?,
        attribute("height")?,
        text.len().div_ceil(1000)
    );
    Some(format!(
        "A picture of {size}. It opens in a browser, and stays sharp at any size."
    ))
}

fn ask_where(figure: &Figure, text: &str, stem: &str) -> Query<Message> {
    let shorten = |line: &str| {
        Line::dim(
            line.chars()
                .take(PREVIEW_LETTERS)
                .collect::<String>()
                .replace('\t', "  "),
        )
    };
    let preview = match describe_picture(text) {
        Some(description) => vec![Line::plain(description)],
        None => text.lines().take(PREVIEW_LINES).map(shorten).collect(),
    };
    let contents = text.to_owned();
    let suggestion = format!("{stem}{}", figure.ending);
    let to_file = ask_for_file(figure.name, "The file to write.", &suggestion, |path| {
        FileCommand::WriteOther(path, contents).into()
    });
    let to_clipboard = Message::Several(vec![
        Message::Effect(Effect::Copy(text.to_owned())),
        Message::Status(Line::plain(
            "Sent to the clipboard, if the terminal allows that.",
        )),
    ]);
    Query::new(
        figure.name,
        preview,
        vec![
            Choice::new('f', "To a file", to_file),
            Choice::new('c', "To the clipboard", to_clipboard),
        ],
    )
}
