//! `gramscope words`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::Session;
use crate::tokenize::escaped;

use crate::grammar::{Capability, Grammar};
use crate::language::Sentence;
use crate::language::{self, Word, Words};
use crate::present::advice;
use crate::present::rich::counted;
use crate::present::{precedence, show};
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("drawn").args(["random", "cover", "near_misses"]).conflicts_with("ambiguous"))]
#[command(
    after_help = "Examples:\n  gramscope words abc.gram --max-length 9\n  gramscope words \
                  expr.gram --max-length 7 --ambiguous\n  gramscope words json.gram --random 10 --seed 1"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The most tokens in a word [default with --random: 40]
    #[arg(long, value_name = "N", required_unless_present = "drawn")]
    max_length: Option<usize>,
    /// Print so many different random sentences
    #[arg(long, value_name = "N")]
    random: Option<usize>,
    /// Print a few short sentences that together use every rule
    #[arg(long)]
    cover: bool,
    /// Print so many rejected texts, each one edit from a sentence
    #[arg(long, value_name = "N")]
    near_misses: Option<usize>,
    /// The same seed gives the same sentences [default: a new one each time]
    #[arg(long, value_name = "S", requires = "drawn")]
    seed: Option<u64>,
    /// Print only the first word with several trees; exit 1 if there is none
    #[arg(long)]
    ambiguous: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    words: &'a [Word],
    /// Random sentences also come as they would be typed.
    #[serde(skip_serializing_if = "Option::is_none")]
    texts: Option<&'a [String]>,
    complete: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let longest = arguments.max_length.unwrap_or(language::SENTENCE_LENGTH);
    if arguments.cover {
        return print_cover(&grammar, longest, &arguments, session);
    }
    if let Some(count) = arguments.random.or(arguments.near_misses) {
        return print_random(&grammar, count, longest, &arguments, session);
    }
    let Words { words, stop } = if arguments.ambiguous {
        first_ambiguous(&grammar, longest, session)?
    } else {
        language::words(&grammar, longest, usize::MAX, &session.budget)
    };
    let exit = match stop {
        Some(_) => Exit::Unknown,
        None if arguments.ambiguous && words.is_empty() => Exit::No,
        None => Exit::Yes,
    };
    let outcome = if arguments.json {
        output::finish_with_json(
            &Report {
                words: &words,
                texts: None,
                complete: stop.is_none(),
            },
            exit,
        )
    } else {
        let texts: Vec<String> = words
            .iter()
            .filter_map(|word| show::text(&grammar, word))
            .collect();
        let outcome = output::finish(&as_lines(&texts), exit);
        if texts.len() < words.len() {
            let missing = counted(words.len() - texts.len(), "string");
            output::remark(
                "note",
                &format!(
                    "{missing} of tokens left out: no text was found that the lexer cuts so; --json has all"
                ),
            );
        }
        outcome
    };
    if let Some(stop) = stop {
        output::remark(
            "unknown",
            &format!("words may be missing: {}", advice::stop(stop)),
        );
    }
    outcome
}

/// The lines that `check --escaped` reads back.
fn as_lines(texts: &[String]) -> String {
    texts.iter().map(|text| escaped(text) + "\n").collect()
}

/// That word alone, or no words.
fn first_ambiguous(grammar: &Grammar, longest: usize, session: &Session) -> Result<Words, Failure> {
    let without_flag = |refusal| Failure::refusing(refusal, "leave out --ambiguous");
    grammar.require(Capability::Forest).map_err(without_flag)?;
    let Some((word, count)) = language::shortest_ambiguous(grammar, longest, &session.budget)?
    else {
        output::remark("note", "no word up to this length has two trees");
        return Ok(Words::default());
    };
    let left = language::trees_by_precedence(grammar, &word, &session.budget);
    let fewer = precedence::leaves(&count, left.as_ref());
    output::remark("note", &format!("trees of this word: {count}{fewer}"));
    if !fewer.is_empty() {
        output::remark(
            "note",
            "with --precedence, only a word that keeps several trees counts",
        );
    }
    Ok(Words {
        words: vec![word],
        stop: None,
    })
}

fn print_drawn(sentences: Vec<Sentence>, complete: bool, exit: Exit, is_json: bool) -> Outcome {
    let (words, texts): (Vec<Word>, Vec<String>) = sentences
        .into_iter()
        .map(|Sentence { word, text }| (word, text))
        .unzip();
    if is_json {
        output::finish_with_json(
            &Report {
                words: &words,
                texts: Some(&texts),
                complete,
            },
            exit,
        )
    } else {
        output::finish(&as_lines(&texts), exit)
    }
}

fn print_cover(
    grammar: &Grammar,
    longest: usize,
    arguments: &Arguments,
    session: &Session,
) -> Outcome {
    // Without a seed the sentences are the same each time, so that they can be kept as tests.
    let cover = language::cover(
        grammar,
        longest,
        arguments.seed.unwrap_or(0),
        &session.budget,
    );
    let exit = match cover.stop {
        Some(_) => Exit::Unknown,
        None if cover.sentences.is_empty() => Exit::No,
        None => Exit::Yes,
    };
    let outcome = print_drawn(
        cover.sentences,
        cover.missed == 0 && cover.stop.is_none(),
        exit,
        arguments.json,
    );
    if let Some(stop) = cover.stop {
        output::remark(
            "unknown",
            &format!("rules may be left out: {}", advice::stop(stop)),
        );
    } else if cover.missed > 0 {
        let missed = counted(cover.missed, "rule");
        output::remark(
            "note",
            &format!(
                "no sentence was found whose first tree uses {missed} that the start symbol leads to; `coverage` names them"
            ),
        );
    }
    outcome
}

fn print_random(
    grammar: &Grammar,
    count: usize,
    longest: usize,
    arguments: &Arguments,
    session: &Session,
) -> Outcome {
    let seed = arguments.seed.unwrap_or_else(|| fastrand::u64(..));
    let (draw, noun): (fn(_, _, _, _, _) -> _, _) = match arguments.near_misses {
        Some(_) => (language::near_misses, "rejected text"),
        None => (language::sentences, "sentence"),
    };
    let (sentences, stop) = draw(grammar, count, longest, seed, &session.budget);
    let found = sentences.len();
    let exit = match stop {
        Some(_) => Exit::Unknown,
        None if found == 0 && count > 0 => Exit::No,
        None => Exit::Yes,
    };
    let outcome = print_drawn(sentences, found == count, exit, arguments.json);
    if found < count {
        let why = stop.map_or("--max-length allows longer ones".to_owned(), advice::stop);
        output::remark(
            "note",
            &format!(
                "only {} of up to {longest} tokens could be found; {why}",
                counted(found, noun)
            ),
        );
    }
    outcome
}
