//! The kinds of diagnostics, so that no program has to read their messages.

/// What a [`Diagnostic`](super::Diagnostic) is about. Messages may be reworded; a code keeps its
/// meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// A sign has two plausible readings, and one was taken.
    AmbiguousSign,
    /// A class of characters is malformed.
    BadClass,
    /// A directive has the wrong arguments.
    BadDirective,
    /// The left side of a rule is not one nonterminal.
    BadHead,
    /// The label of a programmed rule is missing or malformed.
    BadLabel,
    /// The pattern of a token is malformed, or matches ε.
    BadPattern,
    /// The XML cannot be parsed.
    BadXml,
    /// A capitalised word heads no rule, and so is a terminal.
    CapitalisedTerminal,
    /// Why the text was read in its notation.
    ChosenDialect,
    /// Something may or may not have been meant as the empty string.
    EmptyString,
    /// A programmed rule has an empty success field.
    EmptySuccessField,
    /// The text may be in another notation than the one that it was read in.
    GuessedDialect,
    /// A directive has no effect on this grammar.
    IdleDirective,
    /// Parentheses group nothing.
    IdleParentheses,
    /// A word may be one terminal, or one for each letter.
    LettersOrWords,
    /// The text passes a limit of size or depth.
    Limit,
    /// A line or a statement does not have the shape that the notation asks for.
    Malformed,
    /// A line has no arrow.
    MissingArrow,
    /// Lines that may be alternatives have no `|` between them.
    MissingBar,
    /// A rule lacks its closing sign.
    MissingEnd,
    /// A programmed rule has no success field.
    MissingField,
    /// A file that the grammar names cannot be read.
    MissingFile,
    /// An operator has nothing to work on.
    MissingOperand,
    /// A terminal is spelled nearly like a nonterminal.
    Misspelling,
    /// A nonterminal depends on its own negation.
    NegationCycle,
    /// Whatever a token matches, another one takes.
    NeverWins,
    /// The text has no rules.
    NoRules,
    /// The text looks like a grammar of another kind than it is read as.
    OtherKind,
    /// Quoted text seems to stand for something that was left out.
    Placeholder,
    /// A condition in a programming language is not run, and counts as true.
    Predicate,
    /// What looks like a comment is read as symbols.
    Prose,
    /// A remark in a `.gram` file lacks the `//` that would make it a comment.
    UnmarkedRemark,
    /// A name or a label is defined twice.
    Redefined,
    /// A rule, a conjunct, a label or a directive is repeated.
    Repeated,
    /// A right side has another arrow in it.
    SecondArrow,
    /// A part of the text plays no part in the grammar.
    SkippedText,
    /// A byte that does not fit in the file's UTF-8.
    StrayByte,
    /// What looks like an operator, a range or a weight is read as terminals.
    TerminalOperator,
    /// Parentheses that seem to group are read as terminals.
    TerminalParentheses,
    /// There are more diagnostics than are kept.
    TooMany,
    /// A quote, a bracket or a comment is never closed.
    Unclosed,
    /// A name or a label is used and never defined.
    Undefined,
    /// There is no such directive.
    UnknownDirective,
    /// The start symbol derives nothing.
    Unproductive,
    /// A sign without quotes has no meaning in the notation.
    UnquotedSign,
    /// The start symbol does not lead to some nonterminals.
    Unreachable,
    /// Control never reaches a programmed rule.
    UnreachableLabel,
    /// The text is well formed, but holds something that cannot be read as a grammar here.
    Unsupported,
}

impl Code {
    /// Its name in the JSON: `empty-string` for `EmptyString`.
    pub(crate) fn name(self) -> String {
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            name.extend((letter.is_ascii_uppercase() && !name.is_empty()).then_some('-'));
            name.push(letter.to_ascii_lowercase());
        }
        name
    }
}
