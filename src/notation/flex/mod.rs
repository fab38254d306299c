//! The scanners of flex, as the lexer of a bison grammar.
//!
//! [`syntax`] reads the sections, [`pattern`] each pattern and [`action`] what its code returns. Here
//! they become the rules of our own lexer, whose choice is flex's too: the longest match, and then the
//! earliest rule. A start condition is a mode, and a rule of several has a copy in each.

mod action;
mod pattern;
mod syntax;
#[cfg(test)]
mod tests;

use super::diagnostic::{excerpt, listing};
use super::draft::Draft;
use super::occurrences::Usage;
use super::{Code, Doubt, Role, Span};
use crate::lexer::{Fate, ModeChange, Pattern, TokenRule, Trail};
use action::{Effect, Returned, Surroundings, Switch};
use regex_syntax::hir::{Dot, Hir};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{File, Rule};

struct Translator<'a> {
    base: usize,
    draft: &'a mut Draft,
    file: &'a File<'a>,
    /// The name of the terminal for each character that the grammar has in quotes.
    characters: FxHashMap<u8, String>,
    rules: Vec<TokenRule>,
}

fn spelled(returned: &Returned) -> String {
    match returned {
        Returned::Token(name) => (*name).to_owned(),
        Returned::Byte(byte) => format!("{:?}", char::from(*byte)),
        Returned::FirstByte => "yytext[0]".to_owned(),
        Returned::Other(code) => excerpt(code),
    }
}

impl Translator<'_> {
    fn placed(&self, span: &Span) -> Span {
        self.base + span.start..self.base + span.end
    }

    /// Says where the code does more than can be read off it.
    fn raise_doubt(&mut self, rule: &Rule, effect: &Effect) {
        let all: Vec<String> = effect.returns.iter().map(spelled).collect();
        let message = match (&effect.returns[..], all.last()) {
            ([_, _, ..], Some(last)) => format!(
                "this action chooses among {}, and is taken to return `{last}`",
                listing(&all)
            ),
            ([Returned::Other(code)], Some(last)) if code.contains(['(', '[', '-', '.']) => {
                format!("this action returns `{last}`, which is not run, so its tokens fit no rule")
            }
            _ if let Some(name) = effect.meddler => {
                format!("this action uses `{name}`, which is not heeded")
            }
            _ if effect.is_conditional => {
                "this action has a condition, which is taken to hold".to_owned()
            }
            _ => return,
        };
        let doubt = self
            .draft
            .warn(Code::Unsupported, self.placed(&rule.span), message);
        doubt.help("the scanner that flex builds may cut such text otherwise; a pattern for each case would say it all");
        doubt.doubt = Some(Doubt::Open);
    }

    fn changes(&mut self, effect: &Effect) -> Vec<ModeChange> {
        let mut changes = Vec::new();
        for &switch in &effect.switches {
            let (state, change): (_, fn(usize) -> ModeChange) = match switch {
                Switch::Begin(state) => (state, ModeChange::Set),
                Switch::Push(state) => (state, ModeChange::Push),
                Switch::Pop => {
                    changes.push(ModeChange::Pop);
                    continue;
                }
            };
            let named = self
                .file
                .conditions
                .iter()
                .position(|it| it.name == state.text);
            if named.is_none() && state.text != "0" {
                let message = format!(
                    "`{}` is no start condition, so INITIAL is taken",
                    excerpt(state.text)
                );
                let doubt = self
                    .draft
                    .warn(Code::Unsupported, self.placed(&state.span()), message);
                doubt.help("`yy_push_state` and `yy_pop_state` go back to an earlier one without a variable");
                doubt.doubt = Some(Doubt::Open);
            }
            changes.push(change(named.unwrap_or(0)));
        }
        changes
    }

    /// A token that the grammar does not have gets no name, and so fits no rule.
    fn of_character(&self, byte: u8, pattern: Hir) -> TokenRule {
        let name = self.characters.get(&byte);
        let rule = TokenRule::new(
            name.map_or("", String::as_str),
            Pattern::new(pattern, Vec::new()),
            Fate::Token,
        );
        TokenRule {
            literal: name.map(|_| char::from(byte).to_string()),
            ..rule
        }
    }

    /// The rules for a pattern, without their modes.
    fn tokens(&self, whole: Hir, effect: &Effect) -> Vec<TokenRule> {
        let named =
            |name, fate| TokenRule::new(name, Pattern::new(whole.clone(), Vec::new()), fate);
        match effect.returns.last() {
            None => vec![named(
                "",
                if effect.goes_on {
                    Fate::More
                } else {
                    Fate::Skip
                },
            )],
            Some(Returned::Token(name)) => vec![named(name, Fate::Token)],
            Some(Returned::Other(_)) => vec![named("", Fate::Token)],
            Some(&Returned::Byte(byte)) => vec![self.of_character(byte, whole)],
            // One rule for each character that the grammar has, and one for all the others.
            Some(Returned::FirstByte) => {
                let bytes = (0..=u8::MAX).filter(|byte| self.characters.contains_key(byte));
                let narrowed = bytes.map(|byte| (byte, Pattern::beginning_with(&whole, byte)));
                let possible =
                    narrowed.filter(|(_, pattern)| pattern.properties().minimum_len().is_some());
                possible
                    .map(|(byte, pattern)| self.of_character(byte, pattern))
                    .chain([named("", Fate::Token)])
                    .collect()
            }
        }
    }

    fn add(&mut self, rule: &Rule, effect: &Effect) {
        let head = &rule.pattern.head;
        let trail = rule.pattern.trail.as_ref().map(|trail| {
            match (
                trail.properties().minimum_len(),
                trail.properties().maximum_len(),
            ) {
                (Some(least), Some(most)) if least == most => Trail::Bytes(least),
                _ => {
                    self.rules.push(TokenRule::new(
                        "",
                        Pattern::new(head.clone(), Vec::new()),
                        Fate::Fragment,
                    ));
                    Trail::Head(self.rules.len() - 1)
                }
            }
        });
        let whole = Hir::concat(
            [head]
                .into_iter()
                .chain(&rule.pattern.trail)
                .cloned()
                .collect(),
        );
        let changes = self.changes(effect);
        let tokens = self.tokens(whole, effect);
        for (mode, condition) in self.file.conditions.iter().enumerate() {
            if rule
                .conditions
                .as_ref()
                .map_or(condition.is_inclusive, |named| named.contains(&mode))
            {
                let is_anchored = rule.pattern.is_anchored;
                self.rules.extend(tokens.iter().map(|token| TokenRule {
                    mode,
                    is_anchored,
                    trail,
                    changes: changes.clone(),
                    ..token.clone()
                }));
            }
        }
    }

    /// flex copies a byte that no rule matches to its output, and goes on.
    fn add_default(&mut self) {
        let echo = TokenRule::new(
            "",
            Pattern::new(Hir::dot(Dot::AnyChar), Vec::new()),
            Fate::Skip,
        );
        self.rules
            .extend((0..self.file.conditions.len()).map(|mode| TokenRule {
                mode,
                ..echo.clone()
            }));
    }
}

/// Gives the draft of a bison grammar its lexer. The spans of the scanner's text begin at `base`.
pub(super) fn read(text: &str, base: usize, draft: &mut Draft) {
    let file = syntax::read(text, base, draft);
    if file.rules.is_empty() && !draft.has_errors() {
        draft
            .error(Code::NoRules, base..base, "there are no rules of flex here")
            .help("they stand after a line `%%`, as in `[0-9]+ return NUMBER;`");
    }
    let tokens: FxHashSet<String> = draft.vocabulary.token_names.clone();
    let is_token = |name: &str| tokens.contains(name);
    let surroundings = Surroundings::new(text, &file.code, &is_token);
    let character = |rule: TokenRule| match rule.literal?.as_bytes() {
        &[byte] => Some((byte, rule.name)),
        _ => None,
    };
    let letters = draft.literal_rules().into_iter();
    let mut translator = Translator {
        base,
        characters: letters.filter_map(character).collect(),
        draft,
        file: &file,
        rules: Vec::new(),
    };

    for (number, rule) in file.rules.iter().enumerate() {
        if translator.draft.is_stopped() {
            return;
        }
        let action = file.rules[number..]
            .iter()
            .find_map(|it| it.action.as_deref())
            .unwrap_or_default();
        let effect = surroundings.effect(action);
        if rule.action.is_some() {
            translator.raise_doubt(rule, &effect);
            for &word in action {
                let Some(name) = surroundings.token(word) else {
                    continue;
                };
                let span = translator.placed(&word.span());
                translator.draft.mention(name, span.clone(), Usage::Use);
                translator.draft.paint(span, Role::Nonterminal);
            }
        }
        translator.add(rule, &effect);
    }
    if !file.has_no_default {
        translator.add_default();
    }
    let rules = translator.rules;
    draft.set_lexer(rules, base..base);
}
