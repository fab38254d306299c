//! An edit of tokens, and the edit of the text that makes it.

use crate::grammar::spelling::{is_space, is_word_letter};
use crate::grammar::{Grammar, Input, Terminal};
use crate::notation::Fix;

/// The spacing of an input is judged by so many gaps.
const GAPS_SEEN: usize = 50;

/// The tokens from `from` to `to` are replaced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repair {
    pub from: usize,
    pub to: usize,
    pub insert: Vec<Terminal>,
    /// If not, it only gets past this fault, and another one follows.
    pub is_whole: bool,
}

impl Repair {
    /// Whether the edited text is cut into the edited tokens.
    pub(super) fn reads_back(&self, grammar: &Grammar, input: &Input) -> bool {
        self.is_made_by(&self.fix(grammar, input), grammar, input)
    }

    fn is_made_by(&self, fix: &Fix, grammar: &Grammar, input: &Input) -> bool {
        let read = grammar.tokenize_after(input, &spliced(input.text(), fix));
        read.is_ok_and(|read| read.tokens().iter().eq(self.mended(input.tokens())))
    }

    pub(super) fn mended<'a>(
        &'a self,
        tokens: &'a [Terminal],
    ) -> impl Iterator<Item = &'a Terminal> {
        tokens[..self.from]
            .iter()
            .chain(&self.insert)
            .chain(&tokens[self.to..])
    }

    /// The edit to the text of the input. It keeps the user's spacing, and follows it.
    pub fn fix(&self, grammar: &Grammar, input: &Input) -> Fix {
        let text = input.text();
        let end_before = self
            .from
            .checked_sub(1)
            .map(|before| input.bytes(before, self.from).end);
        let start_after = (self.to < input.len()).then(|| input.bytes(self.to, self.to + 1).start);
        let span = match (end_before, start_after) {
            // The text may be a lone ε.
            _ if input.is_empty() => 0..text.len(),
            (Some(end), _) if self.from == self.to => end..end,
            (None, Some(start)) if self.from == self.to => start..start,
            // What is deleted takes the gap before it along, unless that is all that parts its
            // neighbours.
            (Some(end), after)
                if self.insert.is_empty()
                    && after.is_none_or(|after| text[..after].ends_with(is_space)) =>
            {
                end..input.bytes(self.from, self.to).end
            }
            (None, Some(start)) if self.insert.is_empty() => {
                input.bytes(self.from, self.to).start..start
            }
            _ => input.bytes(self.from, self.to),
        };

        let is_spaced = spaces_its_tokens(input);
        let needs_space = |left: &str, right: &str| {
            let are_touching = left.ends_with(|letter| !is_space(letter))
                && right.starts_with(|letter| !is_space(letter));
            let would_join = !grammar.token_separator().is_empty()
                && left.ends_with(is_word_letter)
                && right.starts_with(is_word_letter);
            are_touching && (is_spaced || would_join)
        };
        let mut new = String::new();
        let mut previous = &text[..span.start];
        let texts: Vec<_> = self
            .insert
            .iter()
            .map(|&terminal| grammar.example(terminal))
            .collect();
        for name in &texts {
            new += if needs_space(previous, name) { " " } else { "" };
            new += name;
            previous = name;
        }
        new += if needs_space(previous, &text[span.end..]) {
            " "
        } else {
            ""
        };

        // Two signs may spell a third, as `=` and `=` do.
        let fix = Fix { span, text: new };
        if self.is_made_by(&fix, grammar, input) {
            return fix;
        }
        let names: String = texts.iter().map(|text| format!("{text} ")).collect();
        Fix {
            text: format!(" {names}"),
            ..fix
        }
    }

    /// The text of the input after the repair.
    pub fn applied(&self, grammar: &Grammar, input: &Input) -> String {
        spliced(input.text(), &self.fix(grammar, input))
    }
}

fn spliced(text: &str, fix: &Fix) -> String {
    [&text[..fix.span.start], &fix.text, &text[fix.span.end..]].concat()
}

/// Whether there is white space between all its tokens.
fn spaces_its_tokens(input: &Input) -> bool {
    let has_gap = |at: usize| input.bytes(at - 1, at).end < input.bytes(at, at + 1).start;
    input.len() > 1 && (1..input.len()).take(GAPS_SEEN).all(has_gap)
}
