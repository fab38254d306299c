//! The grammar in a Markdown document: its code blocks that hold rules, or else the code spans in
//! its lists.
//!
//! All else is blanked, so each byte keeps its place, and the rules are read in whatever notation
//! they have.

use super::Span;
use super::scanner::{ARROWS, is_bar, lines};
use crate::grammar::spelling::is_word_letter;

/// The words after a fence that name a notation, and the extension that goes with each.
const NOTATIONS: [(&str, &str); 13] = [
    ("gram", ""),
    ("grammar", ""),
    ("cfg", ""),
    ("bnf", "bnf"),
    ("ebnf", "ebnf"),
    ("abnf", "abnf"),
    ("gbnf", "gbnf"),
    ("antlr", "g4"),
    ("antlr4", "g4"),
    ("g4", "g4"),
    ("yacc", "y"),
    ("bison", "y"),
    ("peg", "peg"),
];
const PLAIN_TEXT: [&str; 6] = ["", "text", "txt", "plain", "plaintext", "none"];
/// These define a name in many a language, so a block with them must have a bar or name its notation.
const WEAK_ARROWS: [&str; 3] = [":=", "=", ":"];

/// The code of a document.
pub(super) struct Excerpt {
    /// As long as the document.
    pub code: String,
    /// What its fences say of its notation, as the extension of a file.
    pub extension: &'static str,
}

struct Block {
    language: String,
    lines: Vec<Span>,
}

pub(super) fn has_fence(text: &str) -> bool {
    text.contains("```") && text.lines().filter(|line| line.starts_with("```")).count() >= 2
}

fn blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut fence: Option<&str> = None;
    let mut is_after_gap = true;
    let mut is_indented_block = false;
    for line in lines(text) {
        let content = &text[line.clone()];
        let marks = &content[..content.len() - content.trim_start_matches(['`', '~']).len()];
        let is_indented =
            text[..line.start].ends_with("    ") || text[..line.start].ends_with('\t');
        match fence {
            Some(open) if marks.starts_with(open) && marks == content => fence = None,
            Some(_) => blocks
                .last_mut()
                .into_iter()
                .for_each(|block| block.lines.push(line.clone())),
            None if marks.len() >= 3 && !content[marks.len()..].contains('`') => {
                fence = Some(marks);
                is_indented_block = false;
                let language = content[marks.len()..]
                    .trim_matches([' ', '{', '}', '.'])
                    .split(' ')
                    .next()
                    .unwrap_or_default();
                blocks.push(Block {
                    language: language.to_lowercase(),
                    lines: Vec::new(),
                });
            }
            None if content.is_empty() => {}
            None if is_indented && is_indented_block => blocks
                .last_mut()
                .into_iter()
                .for_each(|block| block.lines.push(line.clone())),
            None => {
                is_indented_block = is_indented && is_after_gap;
                blocks.extend(is_indented_block.then(|| Block {
                    language: String::new(),
                    lines: vec![line.clone()],
                }));
            }
        }
        is_after_gap = content.is_empty();
    }
    blocks
}

/// The arrow after the name that starts a line. All the usual ones count as `->`.
fn arrow(line: &str) -> Option<&'static str> {
    let line = line
        .trim_start_matches(|it: char| it.is_ascii_digit() || "[]().".contains(it))
        .trim_start();
    let rest = match line.strip_prefix(['<', '⟨']) {
        Some(inside) => inside.split_once(['>', '⟩'])?.1,
        None => {
            let name = line
                .find(|it| !is_word_letter(it) && !"'′’-".contains(it))
                .unwrap_or(line.len());
            // The dash before `>` belongs to the arrow.
            Some(&line[line[..name].trim_end_matches('-').len()..])
                .filter(|rest| rest.len() < line.len())?
        }
    };
    let rest = rest.trim_start();
    let usual = ARROWS.iter().any(|it| rest.starts_with(it)).then_some("->");
    usual.or_else(|| {
        ["::=", "=>"]
            .into_iter()
            .chain(WEAK_ARROWS)
            .find(|it| rest.starts_with(it))
    })
}

impl Block {
    fn extension(&self) -> Option<&'static str> {
        NOTATIONS
            .iter()
            .find(|(name, _)| *name == self.language)
            .map(|&(_, extension)| extension)
    }

    /// The arrow of its rules and their number, if most of it is rules.
    fn rules(&self, text: &str) -> Option<(&'static str, usize)> {
        let all = || {
            self.lines
                .iter()
                .map(|line| &text[line.clone()])
                .filter(|line| !line.is_empty())
        };
        let first = all()
            .find_map(arrow)
            .or_else(|| all().any(|it| it.starts_with(':')).then_some(":"))?;
        let first = all()
            .filter_map(arrow)
            .find(|it| !WEAK_ARROWS.contains(it))
            .unwrap_or(first);
        let count = all()
            .filter(|line| arrow(line) == Some(first) || line.starts_with(first))
            .count();
        let goes_on = |line: &&str| line.starts_with(|it| is_bar(it) || "#%;/(\"'<{}".contains(it));
        let is_mostly_rules = 3 * (count + all().filter(goes_on).count()) >= all().count();
        let is_plain = PLAIN_TEXT.contains(&self.language.as_str());
        let has_bar = all().any(|line| line.contains(is_bar) && !line.contains("||"));
        let is_evident = match first {
            "::=" => true,
            // Authors name any language whose colours suit their rules.
            "->" => is_plain || has_bar || count == all().count(),
            _ => is_plain && has_bar,
        };
        (self.extension().is_some() || (is_mostly_rules && is_evident)).then_some((first, count))
    }
}

/// The code spans that are rules, in the items of lists and the rows of tables.
fn rule_spans(text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    for line in lines(text) {
        let content = &text[line.clone()];
        if !content.starts_with(|it: char| it.is_ascii_digit() || "-*+`|".contains(it)) {
            continue;
        }
        let ticks: Vec<usize> = content
            .match_indices('`')
            .map(|(at, _)| line.start + at)
            .collect();
        let inside = ticks.chunks_exact(2).map(|pair| pair[0] + 1..pair[1]);
        spans
            .extend(inside.filter(|span| matches!(arrow(&text[span.clone()]), Some("->" | "::="))));
    }
    spans
}

/// The text with only these spans left, each on a line of its own.
fn blanked(text: &str, kept: &[Span]) -> String {
    let mut code = String::with_capacity(text.len());
    let blank = |code: &mut String, end: usize| {
        let gap = text.as_bytes()[code.len()..end].iter();
        code.extend(gap.map(|&byte| {
            if byte == b'\n' || byte == b'`' {
                '\n'
            } else {
                ' '
            }
        }));
    };
    for span in kept {
        blank(&mut code, span.start);
        code += &text[span.clone()];
    }
    blank(&mut code, text.len());
    code
}

/// `None` if the document has no rules in its code.
pub(super) fn excerpt(text: &str) -> Option<Excerpt> {
    let blocks = blocks(text);
    let rules: Vec<Option<(&str, usize)>> = blocks.iter().map(|block| block.rules(text)).collect();
    // A grammar has one arrow, so a block with another shows something else.
    let total = |arrow: &&str| {
        rules
            .iter()
            .flatten()
            .filter(|it| it.0 == *arrow)
            .map(|it| it.1)
            .sum::<usize>()
    };
    let Some(arrow) = ["->", "::=", "=>", ":=", "=", ":"]
        .into_iter()
        .rev()
        .max_by_key(total)
        .filter(|it| total(it) > 0)
    else {
        let spans = rule_spans(text);
        return (!spans.is_empty()).then(|| Excerpt {
            code: blanked(text, &spans),
            extension: "",
        });
    };
    let has_only_directives = |block: &Block| {
        block
            .lines
            .iter()
            .all(|line| line.is_empty() || text[line.clone()].starts_with('%'))
    };
    let is_kept = |(block, rules): &(&Block, &Option<(&str, usize)>)| {
        rules.map_or(arrow == "->" && has_only_directives(block), |it| {
            it.0 == arrow
        })
    };
    let kept: Vec<&Block> = blocks
        .iter()
        .zip(&rules)
        .filter(is_kept)
        .map(|(block, _)| block)
        .collect();
    let spans: Vec<Span> = kept
        .iter()
        .flat_map(|block| block.lines.iter().cloned())
        .collect();
    // A textbook's rules are often marked `bnf` for the sake of the colours.
    let is_textbook = arrow == "->"
        && !spans
            .iter()
            .any(|span| text[span.clone()].contains(['"', '<']));
    let extension = kept
        .iter()
        .find_map(|block| block.extension())
        .filter(|_| !is_textbook);
    Some(Excerpt {
        code: blanked(text, &spans),
        extension: extension.unwrap_or(""),
    })
}
