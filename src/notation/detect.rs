//! Tells the notation of a text from its content.

use super::gram::{arrow_of, code_lines, has_quotes};
use super::scanner::{ARROWS, is_bar};
use crate::grammar::spelling::{is_space, is_word_letter};

/// A notation for grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// This program's own: grammars as textbooks print them.
    Gram,
    /// The context-free grammars of the Natural Language Toolkit.
    Nltk,
    /// The XML of JFLAP, versions 4 to 8.
    Jflap,
    /// Grammophone's rules, which end in `.` or `;`.
    Grammophone,
    /// The conjunctive grammars of the Whale Calf parser generator.
    WhaleCalf,
    /// BNF, ISO and W3C EBNF, and the rules of a yacc file.
    Bnf,
}

impl Dialect {
    pub(crate) const ALL: [Dialect; 6] = [
        Dialect::Gram,
        Dialect::Nltk,
        Dialect::Jflap,
        Dialect::Grammophone,
        Dialect::WhaleCalf,
        Dialect::Bnf,
    ];

    /// The word that `--from` takes.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Gram => "gram",
            Dialect::Nltk => "nltk",
            Dialect::Jflap => "jflap",
            Dialect::Grammophone => "grammophone",
            Dialect::WhaleCalf => "whalecalf",
            Dialect::Bnf => "bnf",
        }
    }

    pub(super) fn sample_rule(self) -> &'static str {
        match self {
            Dialect::Gram | Dialect::Jflap => "S -> a S b | ε",
            Dialect::Nltk => "S -> 'a' S 'b'",
            Dialect::Grammophone => "S -> a S b .",
            Dialect::WhaleCalf => "S -> a S b | e;",
            Dialect::Bnf => "<s> ::= \"a\" <s> \"b\"",
        }
    }

    /// The notation of `text`. `extension` is that of its file, without the dot.
    pub fn detect(text: &str, extension: Option<&str>) -> Dialect {
        let extension = extension.unwrap_or_default().to_ascii_lowercase();
        let opening = text.trim_start_matches(is_space);
        if ["<?xml", "<!--", "<!DOCTYPE"]
            .iter()
            .any(|tag| opening.starts_with(tag))
            || (opening.starts_with("<structure") && text.contains("</"))
        {
            return Dialect::Jflap;
        }
        if super::gram::has_own_directive(text) {
            return Dialect::Gram;
        }
        if is_yacc(text) {
            return Dialect::Bnf;
        }
        let text = &*without_block_comments(text);
        let lines: Vec<_> = code_lines(text).collect();
        let code = || lines.iter().map(|line| &text[line.clone()]);
        let arrows = arrow_of(text);
        let usual = arrows == ARROWS;
        if code().any(|line| is_whale_calf_line(line, usual)) {
            return Dialect::WhaleCalf;
        }
        let quotes = || lines.iter().any(|line| has_quotes(text, line.clone()));
        if extension == "bnf"
            || extension.ends_with("ebnf")
            || (matches!(arrows, ["::=" | "=" | ":"]) && quotes())
        {
            return Dialect::Bnf;
        }
        if (usual && all_end_in(code(), "->", &[" .", "\t."]))
            || (arrows == [":"] && all_end_in(code(), ":", &[";", " ."]))
        {
            return Dialect::Grammophone;
        }
        if usual
            && ((matches!(&*extension, "cfg" | "pcfg") && quotes()) || code().any(has_probability))
        {
            return Dialect::Nltk;
        }
        Dialect::Gram
    }
}

pub(super) fn is_yacc(text: &str) -> bool {
    text.lines().any(|line| line.trim() == "%%")
}

/// The text without the comments of BNF that start a line. Their prose may have colons and arrows
/// in it.
pub(super) fn without_block_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while !rest.is_empty() {
        let line = rest.trim_start_matches(is_space);
        let comment = [("/*", "*/"), ("(*", "*)"), ("; ", "\n"), (";;", "\n")]
            .into_iter()
            .find(|(open, _)| line.starts_with(open));
        rest = match comment {
            Some((open, close)) => line[open.len()..]
                .split_once(close)
                .map_or("", |(_, after)| after),
            None => {
                let (line, after) = line.split_once('\n').unwrap_or((line, ""));
                code.extend([line, "\n"]);
                after
            }
        };
    }
    code
}

fn is_whale_calf_line(line: &str, usual_arrows: bool) -> bool {
    let is_word = |text: &str| !text.trim().is_empty() && text.trim().chars().all(is_word_letter);
    let declares = line
        .strip_prefix("terminal")
        .is_some_and(|rest| rest.starts_with(is_space))
        && (line.contains(';') || line.ends_with(','));
    let sets = line
        .split_once('=')
        .is_some_and(|(option, value)| is_word(option) && value.contains(';'));
    usual_arrows
        && !line
            .split(';')
            .next()
            .is_some_and(|first| ARROWS.iter().any(|arrow| first.contains(arrow)))
        && (declares || sets)
}

/// Whether there is a rule, and each rule's last line has one of these ends.
fn all_end_in<'a>(lines: impl Iterator<Item = &'a str>, arrow: &str, ends: &[&str]) -> bool {
    let mut rules = 0;
    let mut closed = true;
    for line in lines {
        let line = line
            .split_once(" #")
            .map_or(line, |(code, _)| code.trim_end());
        let continues = line.starts_with(is_bar) || line.starts_with(arrow);
        if !continues && let Some((before, _)) = line.split_once(arrow) {
            // Rules may share a line.
            if !closed && !ends.iter().any(|end| before.contains(end)) {
                return false;
            }
            rules += 1;
        }
        closed = rules == 0
            || ends
                .iter()
                .any(|end| line.ends_with(end) || line == end.trim());
    }
    rules > 0 && closed
}

/// Whether an alternative ends in a number such as `[0.5]`.
fn has_probability(line: &str) -> bool {
    line.split(['|', '#']).any(|alternative| {
        let number = alternative
            .trim_end()
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['));
        number.is_some_and(|(before, number)| {
            before.ends_with(is_space)
                && number.contains('.')
                && number.trim().parse::<f64>().is_ok()
        })
    })
}
