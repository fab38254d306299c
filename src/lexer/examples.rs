//! Texts that a rule wins: one to show, random ones, and the proof that there is none.

use super::table::{State, Table};
use super::{CharSet, Fate, Lexer, Pattern, TokenRule, Trail};
use fastrand::Rng;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// The search for a text gives up after so many states.
const MAX_SEARCHED_STATES: usize = 4000;
/// A text is written out through at most so many parts of patterns, which bounds the recursion.
const MAX_PARTS: usize = 400;
const RANDOM_TRIES: usize = 8;
/// A random text goes round a loop at most so many more times than it must.
const MAX_EXTRA_ROUNDS: u32 = 3;

/// Names, numbers and strings as people write them. A token takes from the first list that has any for it.
const FAMILIAR_TEXTS: [&[&str]; 6] = [
    &["x", "y", "n", "item", "total", "price", "user", "size"],
    &["0", "1", "2", "7", "10", "42", "365", "1.5", "0.25"],
    &["'abc'", "'hello'", "'x'", "\"abc\"", "\"hello\"", "\"x\""],
    &["Item", "Shape", "Node", "User"],
    &["X", "Y", "MAX", "TOTAL"],
    &[
        "$x", "$item", "@x", "@item", ":x", ":item", "&x", "%x", "0x1F", "0xff",
    ],
];

/// Whether a rule ever wins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Chance {
    Wins(String),
    /// With a text that it matches and the rule that takes that, unless it matches nothing.
    Never(Option<(String, usize)>),
    Unknown,
}

/// Writes out a text that a pattern matches: a random one, or else a short and plain one.
struct Writer<'a> {
    lexer: &'a Lexer,
    dice: Option<&'a mut Rng>,
    parts_left: usize,
    text: String,
}

impl Writer<'_> {
    fn write(&mut self, pattern: &Pattern, hir: &Hir) -> Option<()> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(bytes) => self.text += std::str::from_utf8(&bytes.0).ok()?,
            HirKind::Class(class) => {
                let set = CharSet(match class {
                    Class::Unicode(class) => class.clone(),
                    Class::Bytes(class) => {
                        let mut ascii = ClassBytes::new([ClassBytesRange::new(0, 0x7f)]);
                        ascii.intersect(class);
                        ascii.to_unicode_class()?
                    }
                });
                self.text.push(match &mut self.dice {
                    Some(dice) => set.random(dice)?,
                    None => set.example()?,
                });
            }
            HirKind::Repetition(it) => {
                let extra = self
                    .dice
                    .as_mut()
                    .map_or(0, |dice| dice.u32(..=MAX_EXTRA_ROUNDS));
                for _ in 0..it.min.saturating_add(extra).min(it.max.unwrap_or(u32::MAX)) {
                    self.write(pattern, &it.sub)?;
                }
            }
            HirKind::Capture(capture) => {
                if let Some(callee) = pattern.callee(capture.index) {
                    let callee = &self.lexer.rules[callee].pattern;
                    self.write(callee, callee.hir())?;
                }
            }
            HirKind::Concat(parts) => parts
                .iter()
                .try_for_each(|part| self.write(pattern, part))?,
            HirKind::Alternation(parts) => {
                let chosen = self
                    .dice
                    .as_mut()
                    .map_or(0, |dice| dice.usize(..parts.len()));
                self.write(pattern, &parts[chosen])?;
            }
        }
        Some(())
    }
}

/// One byte of each column, the plainest first.
fn distinct_bytes(table: &Table) -> Vec<u8> {
    let mut columns = FxHashSet::default();
    let plainest_first = (b'a'..=b'z').chain(b' '..=b'~').chain(0..=u8::MAX);
    plainest_first
        .filter(|&byte| columns.insert(table.column(byte)))
        .collect()
}

impl Lexer {
    fn written_out(&self, rule: usize, dice: Option<&mut Rng>) -> Option<String> {
        let mut writer = Writer {
            lexer: self,
            dice,
            parts_left: MAX_PARTS,
            text: String::new(),
        };
        let pattern = &self.rules[rule].pattern;
        writer.write(pattern, pattern.hir())?;
        Some(writer.text)
    }

    pub fn chance(&self, rule: usize) -> &Chance {
        self.examples[rule].get_or_init(|| {
            let mode = self.rules[rule].mode;
            let plain = self.written_out(rule, None);
            if self.rules[rule].has_context() {
                // Whether it wins depends on the text around it, so its own is all that can be shown.
                let head = if let Some(Trail::Head(head)) = self.rules[rule].trail {
                    self.written_out(head, None)
                } else {
                    None
                };
                return head.or(plain).map_or(Chance::Unknown, Chance::Wins);
            }
            match plain.and_then(|text| Some((self.winner(&text, mode)?, text))) {
                Some((winner, text)) if winner == rule => Chance::Wins(text),
                lost => match self.with_table(|table| self.search(rule, table)) {
                    Chance::Never(_) => Chance::Never(lost.map(|(winner, text)| (text, winner))),
                    other => other,
                },
            }
        })
    }

    /// The tokens whose plainest text an earlier rule may take. Only those can lose everywhere, and
    /// looking at just them spares a lexer of a thousand keywords the states of them all.
    pub fn contested_tokens(&self) -> Vec<usize> {
        let mut keywords = FxHashSet::default();
        let mut modes_with_patterns = FxHashSet::default();
        let mut contested = Vec::new();
        for (number, rule) in self
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.fate != Fate::Fragment)
        {
            let text = self.written_out(number, None).unwrap_or_default();
            let key = (rule.mode, text.to_lowercase());
            if rule.fate == Fate::Token
                && (keywords.contains(&key) || modes_with_patterns.contains(&rule.mode))
            {
                contested.push(number);
            }
            if self.is_keyword(&rule.pattern, rule.pattern.hir()) {
                keywords.insert(key);
            } else {
                modes_with_patterns.insert(rule.mode);
            }
        }
        contested
    }

    /// Whether the token of this name stands for many texts, as a name or a number does.
    pub fn has_many_texts(&self, name: &str) -> bool {
        let pattern = self.rule_of(name).map(|rule| &self.rules[rule].pattern);
        pattern.is_some_and(|pattern| !self.is_keyword(pattern, pattern.hir()))
    }

    /// Whether a part of a pattern matches one text, in whatever case.
    fn is_keyword(&self, pattern: &Pattern, hir: &Hir) -> bool {
        let is_one_letter = |hir: &Hir| match hir.kind() {
            HirKind::Literal(_) => true,
            HirKind::Class(Class::Unicode(class)) => matches!(class.ranges(), [capital, small]
                if capital.len() + small.len() == 2 && capital.start().to_ascii_lowercase() == small.start()),
            _ => false,
        };
        match hir.kind() {
            HirKind::Concat(parts) => parts.iter().all(|part| self.is_keyword(pattern, part)),
            // Older grammars spell a keyword by a fragment for each letter.
            HirKind::Capture(call) => pattern
                .callee(call.index)
                .is_some_and(|callee| is_one_letter(self.rules[callee].pattern.hir())),
            _ => is_one_letter(hir),
        }
    }

    /// Goes through the states in which the rule is still running, shortest texts first.
    fn search(&self, rule: usize, table: &mut Table) -> Chance {
        let start = table.start(self, self.rules[rule].mode);
        let generation = table.generation;
        let bytes = distinct_bytes(table);
        let mut seen: FxHashSet<State> = FxHashSet::from_iter([start]);
        let mut queue = VecDeque::from([(start, Vec::new())]);
        while let Some((state, text)) = queue.pop_front() {
            for &byte in &bytes {
                let next = table.next(self, state, byte);
                if table.generation != generation || seen.len() > MAX_SEARCHED_STATES {
                    return Chance::Unknown;
                }
                if !table.is_running(next, rule) || !seen.insert(next) {
                    continue;
                }
                let longer = [&text[..], &[byte]].concat();
                if table.winner(next) == Some(rule) {
                    return String::from_utf8(longer).map_or(Chance::Unknown, Chance::Wins);
                }
                queue.push_back((next, longer));
            }
        }
        // The search has not tried the end of the text.
        if self.rules[rule]
            .pattern
            .hir()
            .properties()
            .look_set()
            .is_empty()
        {
            Chance::Never(None)
        } else {
            Chance::Unknown
        }
    }

    /// A short text that is this terminal.
    pub fn example(&self, name: &str) -> Option<&str> {
        match self.chance(self.rule_of(name)?) {
            Chance::Wins(text) => Some(text),
            Chance::Never(_) | Chance::Unknown => None,
        }
    }

    /// A text for this token that a person might have written. A keyword always has the same one.
    pub fn random_example(&self, name: &str, dice: &mut Rng) -> Option<String> {
        let rule = self.rule_of(name)?;
        if !self.has_many_texts(name) {
            return self.example(name).map(str::to_owned);
        }
        let wins = |text: &str| {
            !text.contains(char::is_control)
                && self.winner(text, self.rules[rule].mode) == Some(rule)
        };
        let familiar = FAMILIAR_TEXTS
            .iter()
            .find_map(|texts| dice.choice(texts.iter().filter(|it| wins(it)).collect::<Vec<_>>()));
        let drawn = || {
            (0..RANDOM_TRIES)
                .filter_map(|_| self.written_out(rule, Some(dice)))
                .find(|it| wins(it))
        };
        familiar.map(|text| (*text).to_owned()).or_else(drawn)
    }

    /// A short text for each rule that passes a test and can win.
    pub fn examples(&self, is_wanted: impl Fn(&TokenRule) -> bool) -> Vec<&str> {
        let wanted = (0..self.rules.len()).filter(|&rule| is_wanted(&self.rules[rule]));
        let text = |rule: usize| match self.chance(rule) {
            Chance::Wins(text) => Some(text.as_str()),
            Chance::Never(_) | Chance::Unknown => None,
        };
        wanted.filter_map(text).collect()
    }

    /// Whether the token of this name could begin with this text, if no other took it.
    pub fn may_match(&self, name: &str, text: &str) -> bool {
        let Some(rule) = self.rule_of(name) else {
            return false;
        };
        self.with_table(|table| {
            let start = table.start(self, self.rules[rule].mode);
            let last = text
                .bytes()
                .fold(start, |state, byte| table.next(self, state, byte));
            table.is_running(last, rule)
        })
    }

    /// Whether this text between two tokens is skipped.
    pub fn skips(&self, text: &str) -> bool {
        self.winner(text, 0)
            .is_some_and(|rule| self.rules[rule].fate == Fate::Skip)
    }
}
