//! Tells the notation of a text.
//!
//! The strongest evidence is asked for first: what only one notation has, then the extension, then
//! whether a specified notation's reader gets through the rules, and last the look of the lines.
//! Comments and strings are never evidence.

use super::Span;
use super::bnf::without_block_comments;
use super::gram::{arrow_of, code_lines, has_own_directive, has_quotes, masked};
use super::scanner::{ARROWS, is_bar};
use super::{Dialect, abnf, antlr, ebnf, foreign, gbnf, latex, markdown, yacc};
use crate::grammar::spelling::{is_space, is_word_letter};

/// A notation, and why it was chosen.
pub(crate) struct Detected {
    pub dialect: Dialect,
    /// It can follow "since".
    pub reason: String,
}

fn since(dialect: Dialect, reason: &str) -> Option<Detected> {
    Some(Detected {
        dialect,
        reason: reason.to_owned(),
    })
}

impl Dialect {
    /// The notation of `text`. `extension` is that of its file, without the dot.
    pub fn detect(text: &str, extension: Option<&str>) -> Dialect {
        Detected::in_text(text, extension).dialect
    }
}

impl Detected {
    pub fn in_text(text: &str, extension: Option<&str>) -> Self {
        let extension = extension.unwrap_or_default().to_ascii_lowercase();
        let found = by_name(text, &extension)
            .or_else(|| by_hallmark(text))
            .or_else(|| by_rules(text, &extension));
        found.unwrap_or(Detected {
            dialect: Dialect::Gram,
            reason: "nothing in it points to another notation".to_owned(),
        })
    }
}

/// The notations that hold others or borrow from them, and so come before any hallmark.
fn by_name(text: &str, extension: &str) -> Option<Detected> {
    let is_named_otherwise = matches!(extension, "gram" | "g4" | "abnf");
    if matches!(extension, "md" | "markdown") {
        since(
            Dialect::Markdown,
            &format!("its name ends in `.{extension}`"),
        )
    } else if extension == "gbnf" {
        since(Dialect::Gbnf, "its name ends in `.gbnf`")
    } else if is_named_otherwise {
        None
    } else if markdown::has_fence(text) && !yacc::is_evident(text) {
        since(
            Dialect::Markdown,
            "it has blocks of code between lines of ```",
        )
    } else if let Some(dialect) = foreign::generator(text, extension) {
        since(dialect, "its name or one of its lines says so")
    } else if !extension.ends_with("bnf") && gbnf::is_evident(text) {
        since(
            Dialect::Gbnf,
            "it has a rule for `root`, and escapes or counts",
        )
    } else {
        None
    }
}

fn by_hallmark(text: &str) -> Option<Detected> {
    let opening = text.trim_start_matches(is_space);
    let is_xml = ["<?xml", "<!--", "<!DOCTYPE"]
        .iter()
        .any(|tag| opening.starts_with(tag));
    if is_xml || (opening.starts_with("<structure") && text.contains("</")) {
        since(Dialect::Jflap, "it is XML")
    } else if antlr::is_evident(text) {
        since(Dialect::Antlr, "it starts with `grammar Name;`")
    } else if has_own_directive(text) {
        since(Dialect::Gram, "it has `%ebnf` or the pattern of a token")
    } else if yacc::is_evident(text) {
        since(Dialect::Yacc, "it has `%%` above its rules")
    } else {
        None
    }
}

fn by_extension(extension: &str) -> Option<Detected> {
    let dialect = match extension {
        "y" | "yy" | "ypp" | "yxx" | "yacc" | "bison" => Dialect::Yacc,
        "g4" => Dialect::Antlr,
        "abnf" => Dialect::Abnf,
        other => foreign::by_extension(other)?,
    };
    since(dialect, &format!("its name ends in `.{extension}`"))
}

fn by_rules(whole: &str, extension: &str) -> Option<Detected> {
    let text = &*without_block_comments(whole);
    let lines: Vec<_> = code_lines(text).collect();
    let code = || lines.iter().map(|line| &text[line.clone()]);
    let arrows = arrow_of(text);
    let usual = arrows == ARROWS;
    let has_usual_rule = usual && code().any(|line| ARROWS.iter().any(|it| line.contains(it)));
    // A textbook's rules are that under any name, unless the notation of the name has them too.
    let is_textbook = |found: &Detected| {
        has_usual_rule
            && matches!(found.dialect, Dialect::Yacc | Dialect::Abnf)
            && !text.contains([';', '='])
    };
    if let Some(found) = by_extension(extension).filter(|found| !is_textbook(found)) {
        return Some(found);
    }
    if latex::is_evident(text) {
        return since(Dialect::Latex, "its arrows are LaTeX's");
    }
    // Beside `->`, a line such as `S <- x` is a slip, and not a sign of another notation.
    let has_own_arrows =
        |it: &Dialect| matches!(it, Dialect::Nearley | Dialect::Features | Dialect::Lark);
    if let Some(dialect) = foreign::by_look(text).filter(|it| !has_usual_rule || has_own_arrows(it))
    {
        return since(dialect, "it has a line that only that notation has");
    }
    if code().any(|line| is_whale_calf_line(line, usual)) && has_usual_rule {
        return since(Dialect::WhaleCalf, "it has Whale Calf's declarations");
    }
    let quotes = || lines.iter().any(|line| has_quotes(text, line.clone()));
    let is_named_bnf = extension == "bnf" || extension.ends_with("ebnf");
    if !has_usual_rule || is_named_bnf {
        if abnf::is_evident(whole) {
            return since(Dialect::Abnf, "its rules have ABNF's `/`, `*` or `%x`");
        }

        if let Some(flavour) = ebnf::evident_flavour(whole) {
            return since(Dialect::Ebnf, &format!("its rules are {flavour}"));
        }
    }
    if is_named_bnf {
        return since(Dialect::Bnf, &format!("its name ends in `.{extension}`"));
    }
    // Beside quoted terminals, bare brackets and braces are EBNF's.
    let has_brackets = |line: &Span| {
        let bare = masked(text, line.clone());
        bare.contains("{ ") && bare.contains(" }") && bare.contains("__") || bare.contains("[ _")
    };
    if has_usual_rule
        && extension != "gram"
        && !extension.is_empty()
        && quotes()
        && lines.iter().any(has_brackets)
    {
        return since(
            Dialect::Bnf,
            "its rules have quotes, and brackets without them",
        );
    }
    if matches!(arrows, ["::=" | ":=" | "=" | ":"]) && quotes() {
        return since(
            Dialect::Bnf,
            &format!("its rules have `{}` and quotes", arrows[0]),
        );
    }
    // After a textbook's `S -> a S.`, the dot has always been a terminal.
    let has_long_heads = || code().all(|line| !starts_with_capital_letter(line));
    if (usual && all_end_in(code(), "->", &[" .", "\t."]))
        || (usual && all_end_in(code(), "->", &["."]) && (has_long_heads() || text.contains(" .")))
        || (arrows == [":"] && all_end_in(code(), ":", &[";", "."]))
    {
        return since(Dialect::Grammophone, "every rule ends in `.` or `;`");
    }
    if usual && matches!(extension, "cfg" | "pcfg") && quotes() {
        return since(
            Dialect::Nltk,
            &format!("its name ends in `.{extension}`, and it has quotes"),
        );
    }
    if usual && code().any(has_probability) {
        return since(Dialect::Nltk, "its rules have probabilities");
    }
    None
}

/// Whether the head of a line is one capital letter.
fn starts_with_capital_letter(line: &str) -> bool {
    let mut letters = line.chars();
    letters.next().is_some_and(char::is_uppercase)
        && !letters.next().is_some_and(char::is_alphabetic)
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
