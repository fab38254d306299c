//! The questions about punctuation: the arrow, remarks, the ends of rules, and the bar.

use super::lines::{Edit, RuleLine, is_natural, last_name_length, short_head};
use super::questions::{Assumption, EVIDENT, LIKELY, PLAUSIBLE, POSSIBLE, Scene, UNLIKELY};
use crate::grammar::spelling::is_word_letter;
use crate::notation::gram::{arrow_of, code_lines, find, is_short};
use crate::notation::scanner::{ARROWS, is_bar};
use crate::notation::{Code, Span};
use rustc_hash::FxHashSet;

/// A sign in place of an arrow is no longer than `- - >`.
const MAX_ARROW_LETTERS: usize = 5;

/// What stands between the head of a line and its right side. It is a space if there is no sign.
fn gap_after_head(line: &str) -> Option<Span> {
    let head = short_head(line)?.len();
    let rest = &line[head..];
    let is_arrow_sign = |it: char| {
        " \t-=>~–—−,:".contains(it)
            || matches!(it, '\u{2190}'..='\u{21ff}' | '\u{2790}'..='\u{27ff}' | '\u{1f800}'..='\u{1f8ff}' | '\u{fffd}')
    };
    let gap = &rest[..rest.len() - rest.trim_start_matches(is_arrow_sign).len()];
    // What follows a whole arrow belongs to the right side: `E - > - E`.
    let gap = gap.find('>').map_or(gap, |at| &gap[..=at]);
    let first_sign = gap.split_whitespace().next().filter(|_| !gap.contains('>'));
    let length = first_sign.map_or(gap.len(), |sign| {
        gap.len() - gap.trim_start().len() + sign.len()
    });
    (length > 0 && gap.trim().chars().count() <= MAX_ARROW_LETTERS).then_some(head..head + length)
}

/// `S - aSb`, `S ➝ aSb` or `S aSb`, in a file that has no arrow that the reader knows.
pub(super) fn arrow(scene: &Scene) -> Vec<Assumption> {
    let code = scene.code;
    let has_usual_arrow = ARROWS.iter().any(|arrow| code.contains(arrow));
    if has_usual_arrow || (scene.grammar().is_some() && !code.contains(" >")) {
        return Vec::new();
    }
    let lines: Vec<Span> = code_lines(code).collect();
    let gap = |line: &Span| {
        gap_after_head(&code[line.clone()]).map(|gap| line.start + gap.start..line.start + gap.end)
    };
    let gaps: Vec<Span> = lines.iter().filter_map(gap).collect();
    let Some(sign) = gaps.last().map(|gap| code[gap.clone()].trim()) else {
        return Vec::new();
    };
    let gaps: Vec<&Span> = gaps
        .iter()
        .filter(|gap| code[(*gap).clone()].trim() == sign)
        .collect();
    // Without any sign, only the author can say that these lines are rules.
    let is_regular = if sign.is_empty() {
        scene.is_decided("%assume arrow")
    } else {
        2 * gaps.len() >= lines.len()
    };
    if !is_regular || arrow_of(code).contains(&sign) {
        return Vec::new();
    }
    let has_room = gaps.iter().all(|gap| gap.len() >= "->".len());
    let edits = gaps
        .into_iter()
        .map(|gap| Edit::put(gap.clone(), if has_room { "->" } else { ":" }))
        .collect();
    let yes = if sign.is_empty() {
        "the first space of each line is its arrow".to_owned()
    } else {
        format!("`{sign}` is the arrow")
    };
    Vec::from_iter(Assumption::editing(
        "arrow",
        [yes, "these lines have no arrow".to_owned()],
        LIKELY,
        edits,
    ))
}

/// Where a remark begins in a right side, and what speaks for its being one.
fn remark(bare: &str, heads: &FxHashSet<&str>) -> Option<(usize, i32)> {
    let words = |text: &str| {
        text.split_whitespace()
            .filter(|word| is_natural(word) && !heads.contains(word))
            .count()
    };
    let has_head = |text: &str| {
        text.split(|it| !is_word_letter(it))
            .any(|word| heads.contains(word))
    };
    let has_rule_before =
        |at: usize| !bare[..at].trim_end().is_empty() && !bare[..at].trim_end().ends_with(is_bar);
    let is_set_off = |at: usize| bare[..at].ends_with("  ") || bare[..at].ends_with('\t');
    let signs = ["#", "%", "-- ", "; ", "/*", "(*", "<-", "←"]
        .into_iter()
        .flat_map(|sign| bare.match_indices(sign));
    let commented = signs
        .filter(|&(at, _)| has_rule_before(at) && bare[..at].ends_with([' ', '\t']))
        .filter_map(|(at, sign)| {
            let text = &bare[at + sign.len()..];
            let is_usual = matches!(sign, "#" | "/*" | "(*");
            match words(text) {
                0 => None,
                _ if text.contains(is_bar) || ARROWS.iter().any(|it| text.contains(it)) => None,
                _ if is_usual && !has_head(text) => Some((at, LIKELY)),
                count if is_usual || is_set_off(at) => {
                    Some((at, if count > 1 { LIKELY } else { PLAUSIBLE }))
                }
                count => (count > 2 && !has_head(text)).then_some((at, POSSIBLE)),
            }
        });
    let bracketed = || {
        let at = bare.strip_suffix([')', ']'])?.rfind(['(', '['])?;
        let text = &bare[at + 1..bare.len() - 1];
        let is_number = !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
        let cost = match words(text) {
            _ if !has_rule_before(at)
                || text.trim() != text
                || !bare[..at].ends_with([' ', '\t']) =>
            {
                return None;
            }
            0 if is_number && is_set_off(at) => LIKELY,
            0 => return None,
            1 if has_head(text) => return None,
            1 => {
                if is_set_off(at) {
                    PLAUSIBLE
                } else {
                    UNLIKELY
                }
            }
            _ => {
                if is_set_off(at) {
                    LIKELY
                } else {
                    PLAUSIBLE
                }
            }
        };
        Some((at, cost))
    };
    commented.min().or_else(bracketed)
}

/// `S -> aSb   # the pairs`, `S -> c   (the middle)` or `S -> c   (2)`.
pub(super) fn remarks(scene: &Scene) -> Vec<Assumption> {
    let heads: FxHashSet<&str> = scene.heads().collect();
    let found = |rule: &RuleLine| {
        remark(&rule.bare, &heads)
            .map(|(at, cost)| (Edit::blank(rule.place(at..rule.bare.len())), cost))
    };
    let (edits, costs): (Vec<Edit>, Vec<i32>) = scene.rules().iter().filter_map(found).unzip();
    let conditions = [
        "these words are a remark",
        "these are symbols and no remark",
    ]
    .map(str::to_owned);
    let assumption = Assumption::editing(
        "remarks",
        conditions,
        costs.into_iter().min().unwrap_or(0),
        edits,
    );
    Vec::from_iter(assumption.map(|it| Assumption {
        code: Code::Prose,
        ..it
    }))
}

/// `S -> aA, A -> b`.
pub(super) fn rules_in_a_line(scene: &Scene) -> Vec<Assumption> {
    let code = scene.code;
    let arrows = arrow_of(code);
    // A sign such as `=` is a terminal far more often than a second arrow.
    let is_usual = arrows == ARROWS || arrows == ["::="];
    let known: FxHashSet<&str> = scene.heads().collect();
    let mut edits = Vec::new();
    for rule in scene.rules() {
        let mut rest = rule.side.clone();
        let earlier_edits = edits.len();
        while let Some(arrow) = find(code, rest.clone(), arrows) {
            let left = code[rest.start..arrow.start].trim_end();
            let (before, head) = left.split_at(left.len() - last_name_length(left));
            let side = before.trim_end();
            let end = rest.start + side.len();
            if head.is_empty() || !(is_usual || is_short(head)) {
                // Nothing here can be a head.
            } else if side.ends_with([',', ';', '.'])
                && scene.is_terminal(&side[side.len() - 1..]) != Some(true)
            {
                edits.push(Edit::put(end - 1..end, "\n"));
            } else if is_usual && !side.trim_start().is_empty() && !side.ends_with(is_bar) {
                // In `T -> ( T -> T )` the arrow is a terminal, and what stands before it is no new head.
                let gap = &before[side.len()..];
                let is_set_off = gap.len() > 1
                    || gap == "\t"
                    || (gap == " " && is_short(head) && !known.contains(head));
                edits.extend(is_set_off.then(|| Edit::put(end..end + gap.len(), "\n")));
            }
            rest.start = arrow.end;
        }
        // The sign that parts the rules of a line may end its last rule too.
        let sign = edits[earlier_edits..]
            .last()
            .map(|it| &code[it.span.clone()]);
        if sign.is_some_and(|sign| sign.len() == 1 && rule.bare.ends_with(sign)) {
            edits.push(Edit::blank(rule.side.end - 1..rule.side.end));
        }
    }
    let conditions = [
        "several rules share this line",
        "the second arrow is a terminal",
    ]
    .map(str::to_owned);
    let assumption = Assumption::editing(
        "rules-in-a-line",
        conditions,
        if is_usual { EVIDENT } else { PLAUSIBLE },
        edits,
    );
    Vec::from_iter(assumption.map(|it| Assumption {
        code: Code::SecondArrow,
        ..it
    }))
}

/// A comma, a semicolon or a full stop after the rules. The last rule may differ, as in a sentence.
pub(super) fn end_of_rule(scene: &Scene) -> Vec<Assumption> {
    let rules = scene.rules();
    // A rule ends on the line before the next head.
    let is_last_line = |number: usize| {
        rules
            .get(number + 1)
            .is_none_or(|next| !next.head.is_empty())
    };
    let last_lines: Vec<&RuleLine> = (0..rules.len())
        .filter(|&it| is_last_line(it))
        .map(|it| &rules[it])
        .collect();
    let ending = |rule: &RuleLine| {
        let side = rule.bare.strip_suffix([',', ';', '.'])?;
        // A sign that is a whole alternative is a terminal or ε, and dots in a row are an ellipsis.
        let is_alone =
            side.trim_end().is_empty() || side.trim_end().ends_with(is_bar) || side.ends_with('.');
        (!is_alone).then(|| rule.place(side.len()..rule.bare.len()))
    };
    let ends: Vec<Span> = last_lines.iter().filter_map(|rule| ending(rule)).collect();
    let Some(sign) = ends.first().map(|end| &scene.code[end.clone()]) else {
        return Vec::new();
    };
    let is_last = |end: &Span| {
        last_lines
            .last()
            .is_some_and(|rule| rule.side.end == end.end)
    };
    let ends: Vec<Span> = ends
        .into_iter()
        .filter(|end| &scene.code[end.clone()] == sign || is_last(end))
        .collect();
    let elsewhere = rules
        .iter()
        .map(|rule| rule.bare.matches(sign).count())
        .sum::<usize>()
        > ends.len();
    let unended = last_lines.len() - ends.len();
    let is_touching = ends
        .iter()
        .all(|end| !scene.code[..end.start].ends_with(' '));
    let cost = match scene.is_terminal(sign) {
        Some(true) => return Vec::new(),
        Some(false) => LIKELY,
        // The reader drops semicolons that end all the rules.
        None if scene
            .grammar()
            .is_some_and(|it| it.terminal(sign).is_none())
            && sign == ";"
            && ends.iter().all(|end| &scene.code[end.clone()] == ";") =>
        {
            return Vec::new();
        }
        None if unended == 0
            || (unended == 1 && !ends.iter().any(is_last) && (sign == "," || ends.len() > 1)) =>
        {
            LIKELY
        }
        None if elsewhere || !is_touching => return Vec::new(),
        None if ends.len() > unended
            || sign == ","
            || (sign == "." && ends.iter().any(is_last)) =>
        {
            PLAUSIBLE
        }
        None => UNLIKELY,
    };
    let conditions = [
        format!("`{sign}` ends a rule"),
        format!("`{sign}` is a terminal"),
    ];
    Vec::from_iter(Assumption::editing(
        "rule-ends",
        conditions,
        cost,
        ends.into_iter().map(Edit::blank).collect(),
    ))
}

/// The signs and words that part alternatives, with their names for `%assume`.
const BARS: [(&str, &str); 9] = [
    ("/", "slash"),
    (",", "comma"),
    (";", "semicolon"),
    ("¦", "broken"),
    ("\\", "backslash"),
    (" or ", "or"),
    (" ou ", "ou"),
    (" oder ", "oder"),
    (" или ", "ili"),
];

/// `S -> aS / bS / c`.
pub(super) fn bar(scene: &Scene) -> Vec<Assumption> {
    let rules = scene.rules();
    let has_bars = rules
        .iter()
        .any(|rule| rule.head.is_empty() || rule.bare.contains(is_bar));
    let heads: FxHashSet<&str> = scene.heads().collect();
    let has_repeated_head = heads.len() < scene.heads().count();
    let propose = |&(written, name): &(&str, &str)| {
        let sign = written.trim();
        let lines = || rules.iter().filter(|rule| rule.bare.contains(written));
        // In `F -> f ( A , A )` and in `Op -> /`, the sign parts nothing.
        let is_whole = |piece: &str| {
            !piece.trim().is_empty() && piece.matches('(').count() == piece.matches(')').count()
        };
        let cost = match scene.is_terminal(sign) {
            Some(true) => return None,
            Some(false) => POSSIBLE,
            None if has_bars || !lines().all(|rule| rule.bare.split(written).all(is_whole)) => {
                return None;
            }
            None if has_repeated_head => UNLIKELY,
            None if sign == "/" || sign == "¦" => PLAUSIBLE,
            None => POSSIBLE,
        };
        let places = lines().flat_map(|rule| {
            rule.bare
                .match_indices(written)
                .map(|(at, _)| rule.place(at..at + written.len()))
        });
        let conditions = [
            format!("`{sign}` parts alternatives"),
            format!("`{sign}` is a terminal"),
        ];
        Assumption::editing(
            &format!("{name}-bar"),
            conditions,
            cost,
            places.map(|it| Edit::put(it, "|")).collect(),
        )
    };
    BARS.iter().filter_map(propose).collect()
}
