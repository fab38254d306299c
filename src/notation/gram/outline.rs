//! The lines of a `.gram` text: comments, directives, rules and their continuations.

use super::directives::Settings;
use super::lines::{arrow_after_name, arrow_of, find, split_lines};
use super::piece::name_of;
use super::regulated::{is_unclosed, read_matrix};
use super::rule_text::{RuleText, read_any_rule, read_head, read_rule};
use super::scattered::read_scattered;
use crate::grammar::Kind;

use crate::grammar::spelling::is_word_letter;
use crate::notation::Code;
use crate::notation::Diagnostic;
use crate::notation::draft::Draft;
use crate::notation::scanner::{ARROWS, is_bar, trim};
use crate::notation::{Role, Span};

/// A file with more lines to skip than this is prose, and none of them names the start symbol.
const MAX_LONE_LINES: usize = 200;

/// What a line that starts with `|` or `&` would go on with.
#[derive(Clone, Copy, PartialEq)]
enum Above {
    Nothing,
    Rule,
    /// A rule that could not be read. Its further lines are dropped with it.
    BrokenRule,
}

pub(super) struct Outline {
    pub settings: Settings,
    pub rules: Vec<RuleText>,
    /// The lines of an automaton, which has no rules.
    pub moves: Vec<Span>,
    /// Lines without an arrow above the first rule or below the last.
    skipped: Vec<Span>,
}

/// The directive may stand below the rules, whose lines some kinds read in a way of their own.
fn stated_kind(text: &str) -> Option<Kind> {
    if !text.contains("%kind") {
        return None;
    }
    split_lines(text).find_map(|(code, _)| {
        let name = text[code].strip_prefix("%kind")?.trim();
        Kind::ALL
            .into_iter()
            .find(|kind| kind.name().eq_ignore_ascii_case(name))
    })
}

fn declares_no_rules(code: &str) -> bool {
    code.ends_with('∅') && !code.contains(',')
}

impl Outline {
    pub fn read(text: &str, draft: &mut Draft) -> Self {
        let arrows = arrow_of(text);
        let mut outline = Outline {
            settings: Settings::default(),
            rules: Vec::new(),
            moves: Vec::new(),
            skipped: Vec::new(),
        };
        // These come first, since `%ebnf` bears on the lines, and last, since they decide.
        outline.settings.assume(&draft.directives);
        let mut strays: Vec<Span> = Vec::new();
        let mut above = Above::Nothing;
        let kind = outline.settings.kind.or_else(|| stated_kind(text));
        let has_matrices = kind == Some(Kind::Matrix);
        // The lines of a matrix that is not closed yet.
        let mut matrix: Vec<Span> = Vec::new();
        for (line, comment) in split_lines(text) {
            if draft.is_stopped() {
                break;
            }
            if !comment.is_empty() {
                draft.paint(comment, Role::Comment);
            }
            let code = &text[line.clone()];
            // Under %ebnf a right side is often long, and goes on over indented lines.
            let is_indented_rest = outline.settings.ebnf.is_some()
                && text[..line.start].ends_with([' ', '\t'])
                && find(text, line.clone(), arrows).is_none();
            let continues = code.starts_with(|first| is_bar(first) || first == '&')
                || code == ";"
                || is_indented_rest
                || outline.awaits(text, line.clone(), arrows);
            if code.is_empty() {
                continue;
            } else if code.starts_with('%') {
                outline.settings.read(text, line, draft);
            } else if kind == Some(Kind::Pushdown) {
                outline.moves.push(line);
            } else if kind == Some(Kind::Scattered) && !declares_no_rules(code) {
                outline
                    .rules
                    .extend(read_scattered(text, line, arrows, draft));
            } else if has_matrices && !declares_no_rules(code) {
                let goes_on =
                    code.ends_with(',') || (matrix.is_empty() && is_unclosed(text, line.clone()));
                matrix.push(line);
                if !goes_on {
                    outline.rules.extend(read_matrix(
                        text,
                        std::mem::take(&mut matrix),
                        arrows,
                        draft,
                    ));
                }
            } else if continues && above != Above::Nothing {
                report_strays(text, &mut strays, arrows[0], draft);
                if above == Above::Rule
                    && let Some(rule) = outline.rules.last_mut()
                {
                    rule.span.end = line.end;
                    rule.side.push(line);
                }
            } else if let Some(arrow) =
                find(text, line.clone(), arrows).or_else(|| outline.other_arrow(text, &line, draft))
            {
                if above == Above::Nothing {
                    outline.skipped.append(&mut strays);
                }
                report_strays(text, &mut strays, &text[arrow.clone()], draft);
                let read = if kind == Some(Kind::Unrestricted) {
                    read_any_rule
                } else {
                    read_rule
                };
                let rule = read(text, line, arrow, draft);
                above = if rule.is_some() {
                    Above::Rule
                } else {
                    Above::BrokenRule
                };
                outline.rules.extend(rule);
            } else {
                strays.push(line);
            }
        }
        if above != Above::Nothing {
            outline.skipped.append(&mut strays);
        }
        outline.settings.assume(&draft.directives);
        draft.skipped_lines = outline.skipped.len();
        if !matrix.is_empty() {
            outline
                .rules
                .extend(read_matrix(text, matrix, arrows, draft));
        }
        if !has_matrices {
            outline.strip_terminators(text, draft);
        }
        outline
    }

    /// Whether a line is what the last rule has left open, by ending in its arrow or in a bar.
    fn awaits(&self, text: &str, line: Span, arrows: &[&'static str]) -> bool {
        let Some(rule) = self.rules.last() else {
            return false;
        };
        let is_open = |side: &Span| side.is_empty() || text[side.clone()].ends_with(is_bar);
        let gap = &text[rule.span.end..line.start];
        rule.side.last().is_some_and(is_open)
            && gap.trim_matches([' ', '\t', '\r']) == "\n"
            && gap.ends_with([' ', '\t'])
            && find(text, line, arrows).is_none()
    }

    /// The arrow of a line that has another one than the file's. It must define a name that the
    /// rules above use and lack, so that a derivation or `Start: S` is not taken for a rule.
    fn other_arrow(&self, text: &str, line: &Span, draft: &mut Draft) -> Option<Span> {
        let arrow = arrow_after_name(text, line.clone())?;
        let name = text[line.start..arrow.start].trim();
        let mentions = |side: &Span| text[side.clone()].contains(name);
        let rules = self.rules.iter().take(MAX_LONE_LINES);
        let is_wanted = rules.clone().any(|rule| rule.side.iter().any(mentions))
            && rules
                .clone()
                .all(|rule| &text[rule.head.span.clone()] != name);
        if !is_wanted {
            return None;
        }
        let message = format!(
            "`{}` is read as an arrow, though the rules above have another",
            &text[arrow.clone()]
        );
        draft
            .note(Code::AmbiguousSign, arrow.clone(), message)
            .help("if the line is no rule, start it with `#`");
        Some(arrow)
    }

    /// Where every rule ends in `;`, the last perhaps aside, that sign is no terminal.
    fn strip_terminators(&mut self, text: &str, draft: &mut Draft) {
        let ends = |rule: &RuleText| {
            rule.side
                .last()
                .is_some_and(|side| text[side.clone()].ends_with(';'))
        };
        let Some(first) = self.rules.first().filter(|first| ends(first)) else {
            return;
        };
        if self.rules[..self.rules.len() - 1].iter().all(ends) {
            let note = draft.note(
                Code::AmbiguousSign,
                first.span.end - 1..first.span.end,
                "`;` is read as the end of a rule",
            );
            note.help("where it is a terminal, write ';'");
            for rule in self.rules.iter_mut().filter(|rule| ends(rule)) {
                if let Some(side) = rule.side.last_mut() {
                    *side = trim(text, side.start..side.end - 1);
                }
            }
        }
    }

    pub fn apply_start_and_terminals(&self, text: &str, draft: &mut Draft) {
        let lone_head = |line: &Span| {
            let name = read_head(text, line.clone())?.name;
            self.rules
                .iter()
                .any(|rule| rule.head.name == name)
                .then_some((name, line.clone()))
        };
        let lone: Vec<(String, Span)> = self
            .skipped
            .iter()
            .take(MAX_LONE_LINES)
            .filter_map(lone_head)
            .collect();
        let lone = match &lone[..] {
            [only] if self.settings.start.is_none() => Some(only),
            _ => None,
        };
        for line in &self.skipped {
            match lone {
                Some((name, span)) if span == line => draft
                    .warn(
                        Code::MissingArrow,
                        line.clone(),
                        format!(
                            "this line has no arrow, and is read as naming the start symbol \
                             `{name}`"
                        ),
                    )
                    .help(format!("write `%start {name}` to say so"))
                    .remedy(
                        "make it the start symbol",
                        line.start..line.start,
                        "%start ",
                    ),
                _ => {
                    let warning = draft.warn(
                        Code::MissingArrow,
                        line.clone(),
                        "this line has no arrow, and is skipped",
                    );
                    warning.help(
                        "give it an arrow, or start it with `#` if it is a comment, or with `|` \
                         if it goes on with the rule above",
                    );
                    let follows_a_rule = self
                        .rules
                        .first()
                        .is_some_and(|rule| rule.head.span.start < line.start);
                    offer_for_missing_arrow(warning, text, line.clone(), "->", follows_a_rule)
                }
            };
        }
        if let Some((name, span)) = self.settings.start.as_ref().or(lone) {
            draft.start = Some(draft.nonterminal(&name_of(name), span.clone()));
        }
        let is_class =
            |name: &str| self.settings.ebnf.is_some() && name.len() > 2 && name.starts_with('[');
        for name in &self.settings.terminals {
            if !draft.vocabulary.reads_characters {
                draft.builder.terminal(name);
            } else if !is_class(name) {
                draft.letters(name, 0..0);
            }
        }
    }
}

fn report_strays(text: &str, strays: &mut Vec<Span>, arrow: &str, draft: &mut Draft) {
    let arrow = if arrow == ARROWS[0] { "->" } else { arrow };
    for line in strays.drain(..) {
        let error = draft.error(
            Code::MissingArrow,
            line.clone(),
            "this line stands between rules, but has no arrow",
        );
        error.help(format!(
            "write it as `A {arrow} …`, or start it with `|` to go on with the rule above, or `#` \
             for a comment"
        ));
        offer_for_missing_arrow(error, text, line, arrow, true);
    }
}

/// The signs after the first word of a line, if they may have been meant as an arrow.
fn mistaken_arrow(text: &str, line: &Span) -> Option<Span> {
    let written = &text[line.clone()];
    let head = if written.starts_with('<') {
        written.find('>')? + 1
    } else {
        written.find(|letter| !is_word_letter(letter) && letter != '\'')?
    };
    let rest = written[head..].trim_start();
    let length = rest
        .find(|sign| !"-=:<>~–—⇒←↦⟹".contains(sign))
        .unwrap_or(rest.len());
    let start = line.end - rest.len();
    (head > 0 && length > 0).then_some(start..start + length)
}

fn offer_for_missing_arrow<'a>(
    diagnostic: &'a mut Diagnostic,
    text: &str,
    line: Span,
    arrow: &str,
    follows_a_rule: bool,
) -> &'a mut Diagnostic {
    let start = line.start..line.start;
    if let Some(signs) = mistaken_arrow(text, &line) {
        return diagnostic
            .remedy(
                format!("write `{arrow}` in place of `{}`", &text[signs.clone()]),
                signs,
                arrow,
            )
            .remedy("make the line a comment", start, "# ");
    }
    diagnostic.remedy("make the line a comment", start.clone(), "# ");
    if follows_a_rule {
        diagnostic.remedy("make it an alternative of the rule above", start, "| ");
    }
    diagnostic
}
