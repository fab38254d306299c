//! The marks of a class, for people, for a spreadsheet and for programs.

use crate::export::json;
use crate::grammar::spelling::visible;
use crate::present::questions::text;
use crate::present::rich::counted;
use serde::Serialize;
use std::collections::BTreeMap;
use std::io;
use unicode_width::UnicodeWidthStr;

/// So many of the commonest mistakes are listed.
const MAX_MISTAKES: usize = 5;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Csv,
    Json,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(into = "&'static str")]
pub(super) enum Status {
    Proved,
    Agrees,
    Wrong,
    Unreadable,
}

impl From<Status> for &'static str {
    fn from(status: Status) -> Self {
        match status {
            Status::Proved => "proved",
            Status::Agrees => "agrees",
            Status::Wrong => "wrong",
            Status::Unreadable => "unreadable",
        }
    }
}

#[derive(Clone, Serialize)]
pub(super) struct Judgement {
    pub status: Status,
    pub missing: Vec<String>,
    pub extra: Vec<String>,
    pub unmet: Vec<&'static str>,
    pub feedback: String,
}

impl Judgement {
    pub fn unreadable(feedback: String) -> Self {
        Judgement {
            status: Status::Unreadable,
            missing: Vec::new(),
            extra: Vec::new(),
            unmet: Vec::new(),
            feedback,
        }
    }

    pub fn is_right(&self) -> bool {
        matches!(self.status, Status::Proved | Status::Agrees) && self.unmet.is_empty()
    }

    fn mistakes(&self) -> impl Iterator<Item = String> + '_ {
        let lacks = self
            .missing
            .first()
            .map(|word| format!("lacks {}", text(word)));
        let adds = self
            .extra
            .first()
            .map(|word| format!("wrongly derives {}", text(word)));
        lacks.into_iter().chain(adds).chain(
            self.unmet
                .iter()
                .map(|name| format!("does not meet {name}")),
        )
    }
}

#[derive(Serialize)]
pub(super) struct Row {
    pub file: String,
    #[serde(flatten)]
    pub judgement: Judgement,
    pub doubtful: bool,
}

pub(super) fn print(rows: &[Row], format: Format) -> io::Result<String> {
    Ok(match format {
        Format::Text => for_people(rows),
        Format::Csv => for_a_spreadsheet(rows)?,
        Format::Json => rows.iter().map(|row| json::line(row) + "\n").collect(),
    })
}

/// A spreadsheet would run a cell that begins like a formula, unless an apostrophe stands first.
fn inert(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, visible(cell))
}

fn for_a_spreadsheet(rows: &[Row]) -> io::Result<String> {
    let mut bytes = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut bytes);
    writer.write_record([
        "file", "status", "right", "missing", "extra", "unmet", "doubtful", "feedback",
    ])?;
    let yes_or_no = |is: bool| if is { "yes" } else { "no" };
    let first = |words: &[String]| words.first().map(|word| text(word)).unwrap_or_default();
    for Row {
        file,
        judgement,
        doubtful,
    } in rows
    {
        let cells = [
            file.as_str(),
            judgement.status.into(),
            yes_or_no(judgement.is_right()),
            &first(&judgement.missing),
            &first(&judgement.extra),
            &judgement.unmet.join(" "),
            yes_or_no(*doubtful),
            &judgement.feedback,
        ];
        writer.write_record(cells.map(inert))?;
    }
    writer.flush()?;
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn for_people(rows: &[Row]) -> String {
    let column = rows
        .iter()
        .map(|row| visible(&row.file).width())
        .max()
        .unwrap_or(0);
    let mut out = String::new();
    let mut mistakes: BTreeMap<String, usize> = BTreeMap::new();
    for Row {
        file,
        judgement,
        doubtful,
    } in rows
    {
        let (file, status) = (visible(file), <&str>::from(judgement.status));
        let is_plainly_right =
            judgement.status == Status::Proved && judgement.is_right() && !doubtful;
        let remark = if is_plainly_right {
            ""
        } else {
            &judgement.feedback
        };
        out += format!(
            "{status:10}  {file}{}  {}",
            " ".repeat(column - file.width()),
            visible(remark)
        )
        .trim_end();
        out.push('\n');
        judgement
            .mistakes()
            .for_each(|mistake| *mistakes.entry(mistake).or_default() += 1);
    }
    let count =
        |is_it: fn(&Judgement) -> bool| rows.iter().filter(|row| is_it(&row.judgement)).count();
    let proved = count(|it| it.is_right() && it.status == Status::Proved);
    out += &format!(
        "\n{} of {} right, {proved} of them proved.\n",
        count(Judgement::is_right),
        counted(rows.len(), "answer")
    );

    let mut commonest: Vec<(String, usize)> = mistakes.into_iter().collect();
    commonest.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    out.extend((!commonest.is_empty()).then_some("\nThe commonest mistakes:\n"));
    for (mistake, count) in commonest.into_iter().take(MAX_MISTAKES) {
        out += &format!("{count:5}  {mistake}\n");
    }
    out
}
