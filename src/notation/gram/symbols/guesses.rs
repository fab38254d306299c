//! Says where cutting words into symbols took a guess that the whole file bears on.

use super::{BareTerminal, Symbols};
use crate::grammar::spelling::{characters, is_one_character};
use crate::notation::Code;
use crate::notation::diagnostic::{excerpt, listing, near_miss};
use crate::notation::draft::Draft;
use crate::notation::gram::outline::Outline;
use crate::notation::gram::style::{Heads, Style, is_short};

/// Terminals that some authors use for the empty string.
const EMPTY_LOOKALIKES: [&str; 9] = ["e", "_", "$", "€", ".", "є", "Ɛ", "∈", "^"];

/// Misspellings are looked for only while heads times terminals stays below this.
const MAX_COMPARISONS: usize = 1_000_000;

/// Context-sensitive rules are typed by hand, so a file with more rules than this has none.
const MAX_HAND_TYPED_RULES: usize = 200;

impl<'a> Symbols<'a> {
    /// Reports the guesses that concern the whole file.
    pub fn finish(self, draft: &mut Draft) {
        if !draft.vocabulary.reads_characters {
            self.note_guessed_style(draft);
        }
        self.check_bare_terminals(draft);
        warn_of_joined_heads(self.outline, &self.heads, draft);
    }

    fn note_guessed_style(&self, draft: &mut Draft) {
        match (self.style, self.witness.clone()) {
            (Style::Letters { sure: false }, Some((word, span))) => {
                let message = format!(
                    "`{}` is read as {} terminals, one for each letter",
                    excerpt(&word),
                    characters(&word).count()
                );
                draft
                    .note(Code::LettersOrWords, span, message)
                    .help(
                        "say `%symbols words` if it is one terminal, or `%symbols letters` to \
                         confirm",
                    )
                    .remedy_by_directive("keep reading letters", "%symbols letters")
                    .remedy_by_directive("read whole words as terminals", "%symbols words");
            }
            (Style::Words { sure: false }, Some((word, span))) => {
                let note = draft.note(
                    Code::LettersOrWords,
                    span,
                    format!("`{}` is read as one terminal", excerpt(&word)),
                );
                note.help(
                    "say `%symbols letters` if each letter is one, or `%symbols words` to confirm",
                )
                .remedy_by_directive("keep whole words as terminals", "%symbols words")
                .remedy_by_directive("cut every word into letters", "%symbols letters");
            }
            _ => {}
        }
    }

    /// In `s -> asb`, a head of one small letter hides inside what is read as a word.
    fn heads_that_may_hide(&self) -> Vec<char> {
        if self.heads.all_short || self.outline.settings.letters.is_some() {
            return Vec::new();
        }
        let letters: Option<Vec<char>> = self
            .heads
            .bare
            .iter()
            .map(|head| head.parse().ok())
            .collect();
        letters.unwrap_or_default()
    }

    fn misspelled_head(&self, terminal: &str) -> Option<&'a str> {
        if self.heads.bare.len() * self.bare_terminals.len() >= MAX_COMPARISONS {
            return None;
        }
        let head = near_miss(terminal, self.heads.bare.iter().copied())?;
        // In `Number -> number`, the difference of case is meant.
        let differs_in_case =
            head.starts_with(char::is_uppercase) && !terminal.starts_with(char::is_uppercase);
        if differs_in_case { None } else { Some(head) }
    }

    fn check_bare_terminals(&self, draft: &mut Draft) {
        let mut terminals: Vec<_> = self
            .bare_terminals
            .iter()
            .filter(|(name, _)| !self.declared.contains(name.as_str()))
            .collect();
        terminals.sort_by_key(|(_, terminal)| terminal.first_place.start);
        let mut capitalised = Vec::new();
        let mut hidden_heads = self.heads_that_may_hide();
        for (
            name,
            BareTerminal {
                first_place: span,
                stands_alone,
            },
        ) in terminals
        {
            if name.contains(|letter: char| hidden_heads.contains(&letter))
                && !is_one_character(name)
            {
                draft
                    .warn(
                        Code::LettersOrWords,
                        span.clone(),
                        format!(
                            "`{}` is read as one terminal, because the heads are not capitals",
                            excerpt(name)
                        ),
                    )
                    .help(
                        "say `%symbols letters` if each letter is a symbol, or `%symbols words` \
                         to confirm",
                    )
                    .remedy_by_directive("cut every word into letters", "%symbols letters")
                    .remedy_by_directive("keep whole words as terminals", "%symbols words");
                hidden_heads.clear();
            } else if *stands_alone && EMPTY_LOOKALIKES.contains(&&**name) {
                draft
                    .warn(
                        Code::EmptyString,
                        span.clone(),
                        format!("`{name}` is read as a terminal, though it only ever stands alone"),
                    )
                    .help(format!(
                        "if it means the empty string, say `%empty {name}`; if not, quote it"
                    ))
                    .remedy_by_directive("read it as the empty string", &format!("%empty {name}"));
            } else if let Some(head) = self.misspelled_head(name) {
                draft
                    .warn(
                        Code::Misspelling,
                        span.clone(),
                        format!("`{name}` heads no rule, so it is read as a terminal"),
                    )
                    .help(format!("did you mean `{head}`? If not, quote it"))
                    .remedy(format!("write `{head}`"), span.clone(), head)
                    .remedy("quote it as a terminal", span.clone(), format!("'{name}'"));
            } else if name.starts_with(char::is_uppercase) {
                capitalised.push((name, span));
            }
        }
        if let Some((_, span)) = capitalised.first() {
            let names: Vec<&String> = capitalised.iter().map(|(name, _)| *name).collect();
            let message = format!(
                "capitalised words that head no rule are read as terminals: {}",
                listing(&names)
            );
            draft
                .note(Code::CapitalisedTerminal, (*span).clone(), message)
                .help("quote them, or list them under `%terminals`, to confirm");
        }
    }
}

/// `CB -> BC` among one-letter heads is a context-sensitive rule, which would otherwise pass as a
/// name.
fn warn_of_joined_heads(outline: &Outline, heads: &Heads, draft: &mut Draft) {
    let is_used = |draft: &mut Draft, name: &str| {
        let symbol = draft.builder.nonterminal(name).into();
        draft
            .builder
            .rules
            .iter()
            .any(|rule| rule.symbols().any(|other| other == symbol))
    };
    if outline.rules.len() > MAX_HAND_TYPED_RULES
        || !outline
            .rules
            .first()
            .is_some_and(|rule| is_short(&rule.head.name))
    {
        return;
    }
    for head in outline
        .rules
        .iter()
        .map(|rule| &rule.head)
        .filter(|head| !head.bracketed && !is_short(&head.name))
    {
        let few_letters = head.name.chars().count() <= 3 && head.name.contains(char::is_uppercase);
        if few_letters && !heads.all_short && !is_used(draft, &head.name) {
            draft
                .warn(
                    Code::BadHead,
                    head.span.clone(),
                    format!(
                        "`{}` is read as one nonterminal, which no rule uses",
                        head.name
                    ),
                )
                .help("a left side of several symbols (a context-sensitive rule) is not supported");
        }
    }
}
