//! Renames a symbol in all the files. A worker reads the result first, and nothing is changed unless
//! that is the same grammar.

use crate::budget::Budget;
use crate::notation::rename;
use crate::present::rich::counted;
use crate::tui::config::{Action, Scope};
use crate::tui::runtime::worker::{Done, Id, Slot};
use crate::tui::workspace::{Context, Message, Outbox, ReadOptions, Revised, Text};
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct Wish {
    pub old: String,
    pub new: String,
}

/// One file of the grammar: which it is, its name in the reading, and its text.
type File = (Text, Option<String>, Arc<str>);

struct Renamed {
    texts: Vec<(Text, String)>,
    count: usize,
}

#[derive(Default)]
pub struct Renaming {
    pub wish: Option<Wish>,
    job: Slot<(Id, Wish), Result<Renamed, String>>,
}

fn renamed(
    before: &Done<Revised>,
    files: Vec<File>,
    Wish { old, new }: &Wish,
    budget: &Budget,
) -> Result<Renamed, String> {
    if let Some(objection) = rename::objection(&before.reading, old, new) {
        return Err(objection);
    }
    let mut options = ReadOptions {
        start: None,
        edited_parts: Vec::new(),
        ..before.options.clone()
    };
    let mut main = before.text.clone();
    let mut result = Renamed {
        texts: Vec::new(),
        count: 0,
    };
    for (text, name, written) in files {
        let (changed, count) =
            rename::renamed(&before.reading, name.as_deref(), &written, old, new);
        match name {
            Some(name) => options.edited_parts.push((name, changed.as_str().into())),
            None => main = changed.as_str().into(),
        }
        result.count += count;
        result.texts.extend((count > 0).then_some((text, changed)));
    }
    if result.count == 0 {
        return Err(format!(
            "`{old}` is a terminal that is written as its text, so it has no name to change."
        ));
    }
    let after = Revised::read(main, &options, budget);
    if !rename::is_faithful(&before.reading, &after.reading, old, new) {
        let why = after.reading.first_error().map_or(
            "the text would be read as another grammar".to_owned(),
            |error| error.message.clone(),
        );
        return Err(format!(
            "Nothing was renamed. With `{new}`, {why}. Choose a name of the same sort as `{old}`."
        ));
    }
    Ok(result)
}

impl Renaming {
    pub fn sync(&mut self, context: &Context, out: &mut Outbox) {
        let (Some(wish), Some(before)) =
            (self.wish.clone(), context.analysis.text.current().cloned())
        else {
            return;
        };
        let file = |text| {
            (
                text,
                context.file_of(text).map(str::to_owned),
                context.document_of(text).editor.text().clone(),
            )
        };
        let files: Vec<File> = context.grammar_texts().map(file).collect();
        let start = before.options.start.clone();
        let key = (before.id, wish.clone());
        let Some(done) = self
            .job
            .want(context.workers, "renaming", key, move |budget| {
                renamed(&before, files, &wish, budget)
            })
        else {
            return;
        };
        let Some(Wish { old, new }) = self.wish.take() else {
            return;
        };
        match &*done {
            Err(why) => out.complain(why),
            Ok(Renamed { texts, count }) => {
                out.send(Message::EditTogether(texts.clone()));
                let undo = context.hint(Scope::TEXT, Action::Undo);
                let (places, files) = (counted(*count, "place"), counted(texts.len(), "file"));
                out.tell(format!(
                    "`{old}` is now `{new}`, at {places} in {files}. {undo} in Grammar undoes it."
                ));
                if start == Some(old) {
                    out.send(Message::Start(Some(new)));
                }
            }
        }
    }
}
