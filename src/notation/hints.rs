//! What the user says about a text from outside it.

use super::{Reading, print};
use crate::grammar::spelling::is_one_character;

/// Says that a name is defined in another file, as RFCs refer to each other.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Binding {
    pub name: String,
    pub file: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// The terminals. Whatever else the rules have is notation or remark.
    pub alphabet: Option<Vec<String>>,
    /// Directives that the text lacks, such as `%empty e`.
    pub directives: Vec<String>,
    /// The flex file that cuts the input of a bison grammar.
    pub scanner: Option<String>,
    pub bindings: Vec<Binding>,
    /// Texts that stand in for further files of the grammar, by the names of those.
    pub edited_files: Vec<(String, std::sync::Arc<str>)>,
    /// Counts the examples that a reading gets wrong. Only a higher layer can judge them.
    pub count_failures: Option<fn(&Reading) -> usize>,
}

impl Hints {
    /// `ab` is two letters, and `id, +` two words.
    pub fn alphabet_of(written: &str) -> Vec<String> {
        let words: Vec<&str> = written
            .split([' ', ','])
            .filter(|word| !word.is_empty())
            .collect();
        if written.contains([' ', ',']) && !words.is_empty() {
            return words.into_iter().map(str::to_owned).collect();
        }
        crate::grammar::spelling::characters(written)
            .map(|(_, letter)| letter.to_owned())
            .collect()
    }

    pub fn is_empty(&self) -> bool {
        self.alphabet.is_none()
            && self.directives.is_empty()
            && self.scanner.is_none()
            && self.bindings.is_empty()
    }

    /// All of it as lines of `.gram`.
    pub(super) fn directives(&self) -> String {
        let mut lines = String::new();
        if let Some(alphabet) = self.alphabet.as_ref().filter(|it| !it.is_empty()) {
            let style = if alphabet.iter().all(|it| is_one_character(it)) {
                "letters"
            } else {
                "words"
            };
            let names: Vec<String> = alphabet.iter().map(|it| print::quoted(it)).collect();
            lines += &format!("%symbols {style}\n%terminals {}\n", names.join(" "));
        }
        self.directives
            .iter()
            .fold(lines, |all, line| all + line + "\n")
    }
}
