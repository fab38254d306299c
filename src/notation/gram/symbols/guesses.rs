//! Says where cutting words into symbols took a guess that the whole file bears on.

use super::Symbols;
use crate::grammar::spelling::characters;
use crate::notation::Code;
use crate::notation::diagnostic::{excerpt, listing, near_miss};
use crate::notation::draft::Draft;
use crate::notation::gram::style::Style;

/// Misspellings are looked for only while heads times terminals stays below this.
const MAX_COMPARISONS: usize = 1_000_000;

impl<'a> Symbols<'a> {
    /// Reports the guesses that concern the whole file.
    pub fn finish(self, draft: &mut Draft) {
        if !draft.vocabulary.reads_characters {
            self.note_guessed_style(draft);
        }
        self.check_bare_terminals(draft);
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
        terminals.sort_by_key(|(_, first_place)| first_place.start);
        let mut capitalised = Vec::new();
        for (name, span) in terminals {
            if let Some(head) = self.misspelled_head(name) {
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
