//! The reasons why a construction does not apply, other than the kind of the grammar.

use super::Error;
use crate::grammar::{Automaton, NegationCycle, Refusal};

/// [`Error::Refused`] carries one of these, or a [`Refusal`], as text.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unfit {
    /// With the first conjunct at fault.
    #[error("the grammar is not linear: the conjunct `{0}` has more than one nonterminal")]
    NotLinear(String),
    #[error("the linear recognizer does not take this grammar; GHR takes it as it stands")]
    NotLinearForm,
    #[error("{0}")]
    NegationCycle(NegationCycle),
    #[error(
        "the two grammars cut a text into different tokens, and the result can have only one \
         lexer; give both the same tokens and literals"
    )]
    DifferentLexers,
    #[error(
        "a homomorphism gives each terminal one image, and a token or a class stands for many texts"
    )]
    MapOfTokens,
    #[error(
        "this map is not a code (it is not injective on words), so it cannot be applied rule by \
         rule to a grammar with conjunction: two conjuncts could agree on an image while their \
         strings differ"
    )]
    NotACode,
    #[error("an automaton reads plain terminals, and this grammar has tokens or classes")]
    AutomatonOfTokens,
    #[error(
        "the rule `{0}` erases, and this form is for propagating grammars; `transform one-nd` takes any programmed grammar"
    )]
    Erasing(String),
    #[error("{0}, so this construction does not take `%rewrite leftmost`")]
    Leftmost(&'static str),
    #[error("`{operation}` has no method `{method}`; {known}")]
    NoSuchMethod {
        operation: String,
        method: String,
        known: String,
    },
    #[error("`{0}` is not a terminal of the grammar")]
    NoSuchTerminal(String),
    #[error("`{0}` is given two images")]
    TwoImages(String),
    #[error("`{0}` is not a terminal and its image; write it as a=xy, or a= to erase")]
    MalformedImage(String),
    #[error(
        "the regular expression needs more than the limit of {} states; simplify it",
        Automaton::MAX_STATES
    )]
    RegexTooLarge,
    #[error(
        "the regular expression cannot be read; put `\\` before a sign that is a terminal\n{0}"
    )]
    RegexSyntax(Box<regex_syntax::Error>),
    #[error(
        "word boundaries such as `\\b` are not supported; the expression always matches whole \
         strings"
    )]
    WordBoundary,
    #[error("`{operation}` takes {operands}")]
    Operands {
        operation: String,
        operands: &'static str,
    },
}

impl From<Unfit> for Error {
    fn from(reason: Unfit) -> Self {
        Error::Refused(reason.to_string())
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Error::Refused(refusal.to_string())
    }
}
