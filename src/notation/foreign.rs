//! The notations that are known by their look, and have no reader. Read as one of ours, they would
//! mean something else.

use super::draft::Draft;
use super::scanner::lines;
use super::{Code, Dialect, Span};
use crate::grammar::spelling::is_word_letter;

struct Foreign {
    dialect: Dialect,
    /// What the file is, after "this is".
    what: &'static str,
    extensions: &'static [&'static str],
    /// Whether a line gives the notation away.
    is_telling: fn(&str) -> bool,
    help: &'static str,
}

const ORDERED_CHOICE: &str = "its choices are ordered and its loops greedy, so the same rules as \
                              a context-free grammar would accept more; rewrite it under `%ebnf`";

const ALL: [Foreign; 6] = [
    Foreign {
        dialect: Dialect::Lark,
        what: "a Lark grammar",
        extensions: &["lark"],
        is_telling: is_lark,
        help: "write its terminals as `%token NAME /regex/`, and its rules with `->` under `%ebnf`",
    },
    Foreign {
        dialect: Dialect::Nearley,
        what: "a nearley grammar",
        extensions: &["ne"],
        is_telling: |line| {
            line.starts_with("@builtin ")
                || line.starts_with("@lexer ")
                || line.starts_with("@{%")
                || (line.contains("{%") && line.contains("%}"))
                || (line.contains("->") && line.split_whitespace().any(is_repeated_by_nearley))
        },
        help: "drop the `{% … %}`, write `:+` as `+` and `null` as `ε`, and add `%ebnf`",
    },
    Foreign {
        dialect: Dialect::TreeSitter,
        what: "a tree-sitter grammar",
        extensions: &[],
        is_telling: |line| {
            let tight = line.replace(' ', "");
            ["module.exports=grammar(", "exportdefaultgrammar("]
                .iter()
                .any(|it| tight.starts_with(it))
                || (tight.starts_with(['"', '{']) && tight.contains("\"type\":\"SYMBOL\""))
                || after_name(line).is_some_and(|rest| rest.starts_with(": $ =>"))
        },
        help: "write `seq`, `choice` and `repeat` as rules under `%ebnf`, and tokens with `%token`",
    },
    Foreign {
        dialect: Dialect::Pest,
        what: "a pest grammar",
        extensions: &["pest"],
        is_telling: |line| {
            let body = after_name(line)
                .and_then(|rest| rest.strip_prefix('='))
                .unwrap_or_default()
                .trim();
            ["_{", "@{", "${"].iter().any(|it| body.starts_with(it))
                || (body.starts_with('{') && body.contains(" ~ ") && !body.ends_with([';', '.']))
        },
        help: ORDERED_CHOICE,
    },
    Foreign {
        dialect: Dialect::Peg,
        what: "a parsing expression grammar (PEG)",
        extensions: &["peg", "pegjs", "peggy"],
        is_telling: |line| {
            let rest = after_name(line).unwrap_or(line);
            // PEG.js has labels and actions.
            rest.starts_with("<-")
                || rest.starts_with('←')
                || (line.starts_with(['=', '/']) && line.contains("{ return "))
        },
        help: ORDERED_CHOICE,
    },
    Foreign {
        dialect: Dialect::Features,
        what: "a feature grammar",
        extensions: &["fcfg"],
        is_telling: |line| {
            let head = line.split_once("->").map_or("", |(head, _)| head.trim());
            let features = after_name(head).and_then(|rest| rest.strip_prefix('['));
            features.is_some_and(|it| it.ends_with(']') && it.contains('='))
        },
        help: "give each value of a feature a nonterminal of its own, such as `NP_sg` and `NP_pl`",
    },
];

const AS_YACC: &str =
    "keep its rules and its precedence lines, write them as yacc does, and drop the rest";

/// The inputs of other generators. Several have yacc's `%%`, so they are looked for before that.
const GENERATORS: [Foreign; 10] = [
    Foreign {
        dialect: Dialect::Jison,
        what: "a Jison grammar",
        extensions: &["jison"],
        is_telling: |line| line == "%lex",
        help: "delete all from `%lex` to `/lex`, and read the rest with `--from yacc`",
    },
    Foreign {
        dialect: Dialect::Menhir,
        what: "a grammar for Menhir or ocamlyacc",
        extensions: &["mly"],
        is_telling: |line| line.starts_with("%start <") || line.starts_with("%inline "),
        help: "drop the bindings such as `a =` and the `;` between symbols, and read it with `--from yacc`",
    },
    Foreign {
        dialect: Dialect::Happy,
        what: "a Happy grammar",
        extensions: &["ly"],
        is_telling: |line| line.starts_with("%tokentype"),
        help: AS_YACC,
    },
    Foreign {
        dialect: Dialect::Lemon,
        what: "a Lemon grammar",
        extensions: &["lemon"],
        is_telling: |line| {
            let is_labelled = line
                .split_once(") ::=")
                .is_some_and(|(head, _)| after_name(head).is_some_and(|it| it.starts_with('(')));
            is_labelled
                || [
                    "%token_type",
                    "%token_prefix",
                    "%extra_argument",
                    "%syntax_error",
                ]
                .iter()
                .any(|it| line.starts_with(it))
        },
        help: AS_YACC,
    },
    Foreign {
        dialect: Dialect::Grmtools,
        what: "a grmtools grammar",
        extensions: &[],
        is_telling: |line| {
            let has_type = after_name(line)
                .is_some_and(|rest| rest.starts_with("-> Result<") || rest.starts_with("-> Vec<"));
            (has_type && line.ends_with(':'))
                || line.starts_with("%grmtools")
                || line.starts_with("%avoid_insert")
        },
        help: "delete the `-> Type` after each head, and read it with `--from yacc`",
    },
    Foreign {
        dialect: Dialect::Cup,
        what: "a CUP grammar",
        extensions: &["cup"],
        is_telling: |line| {
            (line.starts_with("non terminal ") && line.ends_with(';'))
                || (line.contains("{: RESULT") && line.contains(":}"))
        },
        help: AS_YACC,
    },
    Foreign {
        dialect: Dialect::Bnfc,
        what: "a BNFC grammar",
        extensions: &[],
        is_telling: |line| {
            let labelled = line
                .split_once("::=")
                .and_then(|(left, _)| left.split_once('.'));
            let is_name = |text: &str| {
                text.len() > 1
                    && text.starts_with(char::is_uppercase)
                    && text.chars().all(is_word_letter)
            };
            line.ends_with(';')
                && labelled
                    .is_some_and(|(label, head)| is_name(label.trim()) && is_name(head.trim()))
        },
        help: "`bnfc --java --antlr4` makes an ANTLR grammar of it, which is read",
    },
    Foreign {
        dialect: Dialect::Lalrpop,
        what: "a LALRPOP grammar",
        extensions: &["lalrpop"],
        is_telling: |line| line == "grammar;",
        help: "write each alternative without its `=>` and its bindings, as a rule under `%ebnf`",
    },
    Foreign {
        dialect: Dialect::Ohm,
        what: "an Ohm grammar",
        extensions: &["ohm"],
        is_telling: |line| {
            after_name(line).is_some_and(|rest| rest.starts_with("<: ") && rest.ends_with('{'))
        },
        help: ORDERED_CHOICE,
    },
    Foreign {
        dialect: Dialect::Flex,
        what: "a flex scanner, which has tokens and no rules",
        extensions: &["l", "ll", "lex", "flex"],
        is_telling: |line| {
            line.starts_with("%option ")
                || (line.starts_with('[') && line.contains("]+") && line.contains("return "))
        },
        help: "open the bison grammar that goes with it, or write its patterns as `%token NAME /regex/`",
    },
];

/// The generator that the text is for, by the name of its file or by a line of it.
pub(super) fn generator(text: &str, extension: &str) -> Option<Dialect> {
    let named = GENERATORS
        .iter()
        .find(|it| it.extensions.contains(&extension));
    let told = |line: &str| GENERATORS.iter().find(|it| (it.is_telling)(line.trim()));
    // Ohm puts all its rules between the braces after the name of the grammar.
    let opening = text
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with("//"));
    let is_ohm = opening.and_then(after_name) == Some("{")
        && text.contains(" = ")
        && text.trim_end().ends_with('}')
        && !text.contains("->");
    let found = named.or_else(|| text.lines().take(GENERATOR_LINES).find_map(told));
    found
        .map(|it| it.dialect)
        .or(is_ohm.then_some(Dialect::Ohm))
}

/// A generator's declarations stand within so many lines.
const GENERATOR_LINES: usize = 500;

/// What follows the name that starts a line.
fn after_name(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(is_word_letter);
    (rest.len() < line.len()).then(|| rest.trim_start())
}

/// `item:+`, `"a":?` or `[a-z]:*`.
fn is_repeated_by_nearley(word: &str) -> bool {
    let item = [":+", ":*", ":?"]
        .iter()
        .find_map(|sign| word.strip_suffix(sign));
    item.is_some_and(|item| item.ends_with(|last| is_word_letter(last) || "\"])".contains(last)))
}

/// In pest, every rule is one pair of braces, and nothing ends it. As EBNF, each would repeat.
fn has_only_braced_rules(code: &str) -> bool {
    let mut bodies = code
        .lines()
        .filter_map(|line| after_name(line)?.strip_prefix('='));
    let is_braced = |body: &str| body.trim_start().starts_with('{');
    bodies.next().is_some_and(is_braced)
        && bodies.all(is_braced)
        && code.trim_end().ends_with('}')
        && code.contains('"')
}

fn is_lark(line: &str) -> bool {
    let body = after_name(line)
        .and_then(|rest| rest.strip_prefix(':'))
        .unwrap_or_default()
        .trim();
    let is_token =
        line.starts_with(char::is_uppercase) && line.chars().take(2).all(|it| !it.is_lowercase());
    let is_pattern = body.len() > 2
        && body.starts_with('/')
        && body[1..].contains('/')
        && body.contains(['[', '\\']);
    // Its first rule is called so, and none ends in `;`.
    let starts = line.starts_with("start:") && body.contains('"') && !body.ends_with([';', '.']);
    let is_inlined = line
        .strip_prefix('?')
        .and_then(after_name)
        .is_some_and(|rest| rest.starts_with(':'));
    ["%import ", "%ignore ", "%declare "]
        .iter()
        .any(|it| line.starts_with(it))
        || (is_token && is_pattern)
        || is_inlined
        || (starts
            && body
                .split_whitespace()
                .any(|word| word.len() > 1 && word.chars().all(char::is_uppercase)))
}

pub(super) fn by_extension(extension: &str) -> Option<Dialect> {
    let found = ALL.iter().find(|it| it.extensions.contains(&extension))?;
    Some(found.dialect)
}

/// A notation gives itself away within so many lines. Trying every test on all the rest would be a
/// fifth of the time that a large grammar takes to read.
const TELLING_LINES: usize = 2000;

/// The notation that a line of the text gives away. The text has no comments.
pub(super) fn by_look(code: &str) -> Option<Dialect> {
    let opening = || code.lines().take(TELLING_LINES);
    let is_in = |foreign: &&Foreign| opening().any(|line| (foreign.is_telling)(line.trim()));
    let found = ALL.iter().find(is_in).map(|it| it.dialect);
    found.or(has_only_braced_rules(code).then_some(Dialect::Pest))
}

pub(super) fn refuse(text: &str, dialect: Dialect, draft: &mut Draft) {
    for foreign in ALL
        .iter()
        .chain(&GENERATORS)
        .filter(|it| it.dialect == dialect)
    {
        let is_telling = |line: &Span| (foreign.is_telling)(&text[line.clone()]);
        let place = lines(text).find(is_telling).unwrap_or(0..0);
        let message = format!("this is {}, and there is no reader for that", foreign.what);
        draft
            .error(Code::Unsupported, place, message)
            .help(foreign.help);
    }
}
