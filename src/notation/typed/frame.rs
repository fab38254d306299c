//! Where the rules are: what stands around them is a header, a title or prose.
//!
//! ```text
//! Exercise 3                    prose
//! G = ({S, A}, {a, b}, P, S)    declares the terminals and the start
//! P = { S -> aA,                the rule begins after the brace
//!       A -> b }
//! ```
//!
//! A line that may hold a rule or a part of one is left as it is, and the reader then reports it.

use super::labels::{self, Part};
use super::lines::{Edit, are_neighbours, is_natural, last_name_length};
use super::questions::{Assumption, EVIDENT, Scene};
use crate::grammar::spelling::{is_empty_word, is_one_character, is_word_letter};
use crate::notation::gram::{arrow_of, code_lines, find, is_short};
use crate::notation::scanner::{ARROWS, is_bar, trim};
use crate::notation::{Code, Span, print};
use rustc_hash::FxHashSet;

const BULLETS: [char; 8] = ['-', '*', '•', '·', '◦', '–', '>', '+'];

/// What a line is, by itself.
enum Kind {
    /// With what stands before its head.
    Rule {
        prefix: Span,
        head: Span,
    },
    /// It begins with an arrow, and so has the head of the rule above.
    Headless {
        arrow: Span,
    },
    Continued,
    Other,
}

struct Line {
    span: Span,
    kind: Kind,
}

#[derive(Default)]
struct Header<'a> {
    heads: FxHashSet<&'a str>,
    /// The capitals in the lines of rules. A line that begins with one may be its rule.
    capitals: FxHashSet<char>,
    terminals: Option<Vec<String>>,
    start: Option<&'a str>,
    has_variables: bool,
    /// The part whose label has stood alone, and whose members are on the next line.
    awaited: Option<Part>,
    prose_lines: usize,
}

fn kind_of(code: &str, line: Span, arrows: &[&'static str]) -> Kind {
    if code[line.clone()].starts_with(|first| is_bar(first) || first == '&') {
        return Kind::Continued;
    }
    let Some(arrow) = find(code, line.clone(), arrows) else {
        return Kind::Other;
    };
    let left = trim(code, line.start..arrow.start);
    if left.is_empty() {
        return Kind::Headless { arrow };
    }
    let head = left.end - last_name_length(&code[left.clone()])..left.end;
    let prefix = code[left.start..head.start].trim_end();
    let is_joined = prefix.len() == head.start - left.start;
    let is_bullet = !is_joined && prefix.chars().count() == 1 && prefix.starts_with(BULLETS);
    // The reader knows numbers and labels, such as `1.` and `p2:`.
    let is_number = prefix.contains(|it: char| it.is_ascii_digit())
        && prefix.len() <= "(p100)".len()
        && !prefix.contains('{');
    let is_lead_in = prefix.ends_with(['{', ':']) || (!is_joined && prefix.ends_with([')', '=']));
    if !head.is_empty() && !is_number && (is_bullet || is_lead_in) {
        Kind::Rule {
            prefix: left.start..head.start,
            head,
        }
    } else if prefix
        .split_whitespace()
        .filter(|word| is_natural(word))
        .count()
        >= 2
        && !prefix.contains(['<', '⟨'])
    {
        Kind::Other
    } else {
        Kind::Rule {
            prefix: left.start..left.start,
            head,
        }
    }
}

fn members(text: &str) -> Vec<&str> {
    let words = text.split(|it: char| it.is_whitespace() || ",;{}".contains(it));
    let unquoted = |word| {
        str::strip_prefix(word, ['\'', '"'])
            .and_then(|it| it.strip_suffix(['\'', '"']))
            .unwrap_or(word)
    };
    words
        .map(unquoted)
        .filter(|word| !word.is_empty())
        .collect()
}

impl<'a> Header<'a> {
    fn declare(&mut self, part: Part, values: &'a str) {
        // A full stop after a set ends the sentence.
        let values = values.trim().trim_end_matches([',', ';']);
        let values = values.strip_suffix("}.").unwrap_or(values);
        self.awaited = Some(part).filter(|_| values.is_empty());
        match part {
            _ if values.is_empty() => {}
            Part::Variables => self.has_variables = true,
            Part::Terminals => self.set_terminals(
                values
                    .strip_prefix('[')
                    .and_then(|it| it.strip_suffix(']'))
                    .unwrap_or(values),
            ),
            Part::Start => {
                let names = members(values)
                    .into_iter()
                    .map(|it| it.trim_end_matches(['.', ')', ']']));
                self.start = names
                    .rev()
                    .find(|it| self.heads.contains(it))
                    .or(self.start);
            }
            Part::Tuple => self.declare_tuple(values),
            Part::Rules => {}
        }
    }

    fn set_terminals(&mut self, values: &str) {
        let names = members(values).into_iter().filter(|it| !is_empty_word(it));
        self.terminals = Some(names.map(str::to_owned).collect());
    }

    /// `({S, A}, {a, b}, P, S)`, in any order. A set without any head is that of the terminals.
    fn declare_tuple(&mut self, tuple: &'a str) {
        let mut bare = Vec::new();
        for piece in tuple.split_inclusive('}') {
            let (outside, set) = piece.split_once('{').unwrap_or((piece, ""));
            bare.extend(
                outside
                    .split(|it: char| !is_word_letter(it) && it != '\'')
                    .filter(|it| self.heads.contains(it)),
            );
            if set.ends_with('}')
                && set.len() > 1
                && !members(set).iter().any(|it| self.heads.contains(it))
            {
                self.set_terminals(set);
            }
        }
        // In `(V, T, P, S)` the names of the sets may be heads too.
        self.start = bare
            .iter()
            .copied()
            .find(|&it| it == "S")
            .or(bare.last().copied())
            .or(self.start);
    }

    /// Takes a line such as `Terminals: a, b` or `V = {S, A}`, and says whether it was one.
    fn take_labelled(&mut self, line: &'a str) -> bool {
        // Several sets may share a line.
        let starts_label = |rest: &str| {
            rest.trim_start_matches([',', ';', ' '])
                .split_once(['=', ':'])
                .is_some_and(|it| labels::of_letter(it.0.trim()).is_some())
        };
        if let Some(end) = line
            .match_indices(['}', ')'])
            .map(|(at, _)| at + 1)
            .find(|&end| starts_label(&line[end..]))
        {
            return self.take_labelled(&line[..end])
                && self.take_labelled(line[end..].trim_start_matches([',', ';', ' ']));
        }
        let (label, values) = line.split_once([':', '=', '：']).unwrap_or((line, ""));
        let (label, values) = (label.trim(), values.trim().trim_start_matches('='));
        let is_set = values.starts_with(['{', '(', '⟨', '<', '['])
            || values.is_empty()
            || values.contains(',');
        let part = match (labels::of_letter(label), labels::of_words(label)) {
            _ if values.contains(is_bar) && !values.contains('{') => None,
            (Some(_), _) if label == line => None,
            (Some(Part::Start), _) => self
                .heads
                .contains(values.trim_end_matches(['.', ';', ',']))
                .then_some(Part::Start),
            // `S = aSb` is a rule with another arrow.
            (Some(part), _) => {
                (is_set && (values.starts_with('{') || !self.heads.contains(label))).then_some(part)
            }
            (None, Some(Part::Start)) if label == line => {
                self.declare(Part::Start, line.split_once(' ').map_or("", |it| it.1));
                return true;
            }
            // A sentence may speak of terminals, and is no label for that.
            (None, part) => {
                part.filter(|_| label.split(' ').count() <= 4 && !self.heads.contains(label))
            }
        };
        part.map(|part| self.declare(part, values)).is_some()
    }

    /// Takes a line that only lists the variables, the terminals or the start.
    fn take_unlabelled(&mut self, line: &'a str, code: &str) -> bool {
        let names = members(line);
        let head_count = names.iter().filter(|it| self.heads.contains(*it)).count();
        let is_variable = |name: &&str| self.heads.contains(name) || is_short(name);
        // A terminal is used by some rule, and so stands in the text twice.
        let is_used = |name: &&str| is_one_character(name) || code.matches(name).nth(1).is_some();
        match names[..] {
            [only] if head_count == 1 => {
                self.has_variables = true;
                self.start = Some(only);
            }
            [_, ..] if head_count > 0 && !self.has_variables && names.iter().all(is_variable) => {
                self.has_variables = true
            }
            [_, ..]
                if head_count == 0
                    && self.has_variables
                    && self.terminals.is_none()
                    && names.len() < 100
                    && names.iter().all(is_used) =>
            {
                self.set_terminals(line);
            }
            _ => return false,
        }
        true
    }

    /// `is_beside_rule` says that the line stands right under a rule, and so may go on with it.
    fn is_prose(&self, line: &str, is_beside_rule: bool) -> bool {
        let words = || line.split_whitespace();
        let natural = words().filter(|word| is_natural(word)).count();
        let has_head = words().any(|word| self.heads.contains(word));
        let is_title = line.ends_with(':') || line.contains(|it: char| it.is_ascii_digit());
        let is_derivation = line.matches(['⇒', '⊢']).count() + line.matches("=>").count() > 1;
        let is_symbol = |word: &str| {
            let is_used = word.starts_with(|first| self.capitals.contains(&first));
            self.heads.contains(word) || (is_short(word) && is_used)
        };
        let begins_as_rule = words().next().is_some_and(is_symbol) && natural < 3;
        match natural {
            _ if is_derivation => true,
            _ if begins_as_rule
                || (line.contains(is_bar) && natural == 0 && !line.contains('{')) =>
            {
                false
            }
            0 => {
                !is_beside_rule
                    && !line.contains(|it: char| {
                        it.is_uppercase() && self.heads.contains(&*it.to_string())
                    })
                    || line.starts_with("L(")
            }
            1 | 2 if is_beside_rule => is_title && !has_head,
            _ => true,
        }
    }

    /// Whether a line without a rule is accounted for.
    fn take(
        &mut self,
        line: &'a str,
        code: &str,
        is_among_rules: bool,
        is_beside_rule: bool,
    ) -> bool {
        let awaited = self
            .awaited
            .take()
            .filter(|&part| part != Part::Rules && part != Part::Tuple);
        if self.take_labelled(line) {
            return true;
        }
        if let Some(part) = awaited {
            self.declare(part, line);
            return true;
        }
        if !is_among_rules && self.take_unlabelled(line, code) {
            return true;
        }
        let is_underline =
            line.chars().count() > 2 && line.chars().all(|it| "-=_*~─— ".contains(it));
        if is_underline
            || line
                .chars()
                .all(|it| "{}".contains(it) || (!is_beside_rule && ".,()".contains(it)))
        {
            return true;
        }
        let is_prose = self.is_prose(line, is_beside_rule);
        self.prose_lines += usize::from(is_prose);
        is_prose
    }

    fn directives(&self, scene: &Scene) -> String {
        let mut lines = String::new();
        if let Some(start) = self.start.filter(|_| !scene.has_directive("%start")) {
            lines += &format!("%start {start}\n");
        }
        let terminals = self.terminals.iter().flatten();
        // A capital would otherwise be taken for a nonterminal without rules.
        for name in terminals.filter(|it| is_short(it) && !self.heads.contains(it.as_str())) {
            lines += &format!("%terminals {}\n", print::quoted(name));
        }
        lines
    }
}

/// The `}` that closes the set of rules, if it is in this line, and all that follows it.
fn closing_brace(line: &str) -> Option<usize> {
    let mut depth = 0;
    let closes = |&(_, brace): &(usize, &str)| {
        depth += if brace == "{" { 1 } else { -1 };
        depth < 0
    };
    line.match_indices(['{', '}'])
        .find(closes)
        .map(|(at, _)| at)
}

pub(super) fn around_the_rules(scene: &Scene) -> Vec<Assumption> {
    let code = scene.code;
    let arrows = arrow_of(code);
    let lines: Vec<Line> = code_lines(code)
        .map(|span| Line {
            kind: kind_of(code, span.clone(), arrows),
            span,
        })
        .collect();
    let head_of = |line: &Line| {
        if let Kind::Rule { head, .. } = &line.kind {
            Some(&code[head.clone()])
        } else {
            None
        }
    };
    let mut header = Header {
        heads: lines.iter().filter_map(head_of).collect(),
        capitals: lines
            .iter()
            .filter(|line| !matches!(line.kind, Kind::Other))
            .flat_map(|line| code[line.span.clone()].chars())
            .filter(|letter| letter.is_uppercase())
            .collect(),
        ..Header::default()
    };
    let Some(last_rule) = lines
        .iter()
        .rposition(|line| !matches!(line.kind, Kind::Other))
    else {
        return Vec::new();
    };
    // The heads of further rules in a line count too.
    for arrow in ARROWS
        .iter()
        .filter(|_| arrows == ARROWS)
        .flat_map(|arrow| code.match_indices(arrow))
    {
        let before = code[..arrow.0].trim_end();
        header.heads.extend(
            Some(&before[before.len() - last_name_length(before)..]).filter(|it| is_short(it)),
        );
    }

    let mut edits = Vec::new();
    let mut is_in_braces = false;
    let mut rule_end: Option<usize> = None;
    for (number, Line { span, kind }) in lines.iter().enumerate() {
        let line = &code[span.clone()];
        let mut rule_start = span.start;
        match kind {
            Kind::Rule { prefix, .. } if !prefix.is_empty() => {
                let lead_in = code[prefix.clone()].trim_end();
                is_in_braces |= lead_in.ends_with('{');
                header.take_labelled(lead_in);
                edits.push(Edit::blank(prefix.clone()));
                rule_start = prefix.end;
            }
            Kind::Headless { arrow } if rule_end.is_some() => {
                edits.push(Edit::put(arrow.clone(), "|"))
            }
            Kind::Other => {
                let is_beside_rule =
                    rule_end.is_some_and(|end| are_neighbours(code, end, span.start));
                let is_open = rule_end.is_some_and(|end| {
                    code[..end].ends_with(is_bar)
                        || ARROWS.iter().any(|it| code[..end].ends_with(it))
                });
                let is_indented = code[..span.start].ends_with([' ', '\t']);
                let goes_on =
                    is_beside_rule && is_indented && (is_open || scene.has_directive("%ebnf"));
                let is_among_rules = rule_end.is_some() && number < last_rule;
                if goes_on || line == ";" {
                    rule_end = Some(span.end);
                } else if header.take(
                    line,
                    code,
                    is_among_rules,
                    is_beside_rule && (is_among_rules || is_indented),
                ) {
                    is_in_braces = line.ends_with('{') || (is_in_braces && !line.starts_with('}'));
                    header.start = members(line.trim_end_matches([')', '.']))
                        .pop()
                        .filter(|it| line.starts_with('}') && header.heads.contains(it))
                        .or(header.start);
                    edits.push(Edit::blank(span.clone()));
                }
                continue;
            }
            Kind::Rule { .. } | Kind::Headless { .. } | Kind::Continued => {}
        }
        header.awaited = None;
        rule_end = Some(span.end);
        if is_in_braces && let Some(brace) = closing_brace(&code[rule_start..span.end]) {
            is_in_braces = false;
            header.declare_tuple(&code[rule_start + brace + 1..span.end]);
            edits.push(Edit::blank(rule_start + brace..span.end));
        }
    }
    let conditions = [
        "what stands around the rules is a header or prose",
        "all of the text is rules",
    ]
    .map(str::to_owned);
    let assumption =
        Assumption::editing("header", conditions, EVIDENT, edits).map(|it| Assumption {
            code: Code::SkippedText,
            directives: header.directives(scene),
            prose_lines: header.prose_lines,
            alphabet: header.terminals,
            ..it
        });
    Vec::from_iter(assumption)
}
