//! The notations, and their names.

/// A notation for grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// This program's own: grammars as textbooks print them.
    Gram,
    /// The context-free grammars of the Natural Language Toolkit.
    Nltk,
    /// The XML of JFLAP, versions 4 to 8.
    Jflap,
    /// Grammophone's rules, which end in `.` or `;`.
    Grammophone,
    /// The conjunctive grammars of the Whale Calf parser generator.
    WhaleCalf,
    /// BNF as it is typed by hand. A text that is plainly yacc's is read as that.
    Bnf,
    /// The EBNF of ISO 14977, of Wirth and Go, or of the W3C. A text that is none is read as BNF.
    Ebnf,
    /// The ABNF of RFC 5234 and RFC 7405.
    Abnf,
    /// The grammar files of bison and yacc.
    Yacc,
    /// The grammars of ANTLR 4.
    Antlr,
    /// A textbook's rules, typed in LaTeX.
    Latex,
    /// Lark's. It is recognized, and reading it gives an error that says so.
    Lark,
    /// nearley's. It is only recognized.
    Nearley,
    /// pest's. It is only recognized.
    Pest,
    /// A parsing expression grammar. It is only recognized.
    Peg,
    /// tree-sitter's. It is only recognized.
    TreeSitter,
    /// A feature grammar. It is only recognized.
    Features,
    /// GBNF, the notation of llama.cpp.
    Gbnf,
    /// A Markdown document, whose code holds rules in one of the other notations.
    Markdown,
    /// CUP's. It is only recognized, and so are all that follow.
    Cup,
    /// BNFC's labelled BNF.
    Bnfc,
    /// Menhir's and ocamlyacc's.
    Menhir,
    /// Happy's.
    Happy,
    /// Lemon's.
    Lemon,
    /// Jison's.
    Jison,
    /// LALRPOP's.
    Lalrpop,
    /// That of grmtools.
    Grmtools,
    /// Ohm's.
    Ohm,
    /// A scanner for flex, which is no grammar.
    Flex,
}

impl Dialect {
    /// Those that have a reader.
    pub(crate) const ALL: [Dialect; 13] = [
        Dialect::Gram,
        Dialect::Nltk,
        Dialect::Jflap,
        Dialect::Grammophone,
        Dialect::WhaleCalf,
        Dialect::Bnf,
        Dialect::Ebnf,
        Dialect::Abnf,
        Dialect::Yacc,
        Dialect::Antlr,
        Dialect::Latex,
        Dialect::Gbnf,
        Dialect::Markdown,
    ];

    /// The word that `--from` takes.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Gram => "gram",
            Dialect::Nltk => "nltk",
            Dialect::Jflap => "jflap",
            Dialect::Grammophone => "grammophone",
            Dialect::WhaleCalf => "whalecalf",
            Dialect::Bnf => "bnf",
            Dialect::Ebnf => "ebnf",
            Dialect::Abnf => "abnf",
            Dialect::Yacc => "yacc",
            Dialect::Antlr => "antlr",
            Dialect::Latex => "latex",
            Dialect::Lark => "lark",
            Dialect::Nearley => "nearley",
            Dialect::Pest => "pest",
            Dialect::Peg => "peg",
            Dialect::TreeSitter => "tree-sitter",
            Dialect::Features => "features",
            Dialect::Gbnf => "gbnf",
            Dialect::Markdown => "markdown",
            Dialect::Cup => "cup",
            Dialect::Bnfc => "bnfc",
            Dialect::Menhir => "menhir",
            Dialect::Happy => "happy",
            Dialect::Lemon => "lemon",
            Dialect::Jison => "jison",
            Dialect::Lalrpop => "lalrpop",
            Dialect::Grmtools => "grmtools",
            Dialect::Ohm => "ohm",
            Dialect::Flex => "flex",
        }
    }

    pub(super) fn sample_rule(self) -> &'static str {
        match self {
            Dialect::Nltk => "S -> 'a' S 'b'",
            Dialect::Grammophone => "S -> a S b .",
            Dialect::WhaleCalf => "S -> a S b | e;",
            Dialect::Bnf => "<s> ::= \"a\" <s> \"b\"",
            Dialect::Ebnf => "s ::= 'a' s? 'b'",
            Dialect::Gbnf => "root ::= \"a\" root? \"b\"",
            Dialect::Abnf => "s = \"a\" [s] \"b\"",
            Dialect::Yacc | Dialect::Antlr => "s : 'a' s 'b' | ;",
            Dialect::Latex => r"S \to aSb \mid \epsilon",
            _ => "S -> a S b | ε",
        }
    }
}
