//! What one `.g4` file says.

use super::elements::{self, RuleContext, name, skip_code};
use crate::notation::cursor::{C_COMMENTS, Cursor, Failed, Parsed};
use crate::notation::draft::Draft;
use crate::notation::expression::Definition;
use crate::notation::occurrences::Usage;
use crate::notation::{Role, Span, embedded};

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

const MODIFIERS: [&str; 4] = ["fragment", "public", "private", "protected"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Part {
    Lexer,
    Parser,
    #[default]
    Both,
}

#[derive(Clone)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

/// `skip`, or `channel(HIDDEN)`.
pub(super) struct Command {
    pub name: Name,
    pub argument: Option<Name>,
}

pub(super) struct LexerRule {
    pub definition: Definition,
    pub is_fragment: bool,
    pub mode: String,
    pub commands: Vec<Command>,
    /// Its text, if it is one literal. A parser rule may write that in place of the name.
    pub literal: Option<String>,
}

/// What has been seen in the right sides, and is no part of their expressions.
#[derive(Default)]
pub(super) struct Remarks {
    pub predicates: Vec<Span>,
    pub lexer_actions: Vec<Span>,
    /// Where each alternative with `<assoc=right>` starts, and where that option stands.
    pub right_associative: Vec<(usize, Span)>,
    /// The starts of the alternatives that end in parentheses.
    pub ending_in_group: Vec<usize>,
}

#[derive(Default)]
pub(super) struct File {
    pub part: Part,
    pub name: Option<Name>,
    pub vocabulary: Option<Name>,
    pub ignores_case: bool,
    pub imports: Vec<Name>,
    /// What `tokens { … }` lists.
    pub tokens: Vec<Name>,
    pub modes: Vec<String>,
    pub parser_rules: Vec<Definition>,
    pub lexer_rules: Vec<LexerRule>,
    pub remarks: Remarks,
}

/// Whether the text starts as an ANTLR grammar must: `grammar Name;`.
pub(in crate::notation) fn is_evident(text: &str) -> bool {
    let mut scratch = Draft::default();
    header(&mut Cursor::new(text, 0, C_COMMENTS, &mut scratch)).is_ok()
}

pub(super) fn keyword(cursor: &mut Cursor, word: &str) -> bool {
    let is_there = name(cursor) == word;
    if is_there {
        cursor.take_as(word.len(), Role::Directive);
    }
    is_there
}

pub(super) fn identifier(cursor: &mut Cursor, help: &str) -> Parsed<Name> {
    let text = name(cursor);
    if text.is_empty() {
        return Err(cursor.unexpected("a name", help));
    }
    Ok(Name {
        text: text.to_owned(),
        span: cursor.take(text.len()),
    })
}

fn header(cursor: &mut Cursor) -> Parsed<(Part, Name)> {
    let help = "an ANTLR 4 file starts with `grammar Name;`";
    let part = if keyword(cursor, "lexer") {
        Part::Lexer
    } else if keyword(cursor, "parser") {
        Part::Parser
    } else {
        Part::Both
    };
    if !keyword(cursor, "grammar") {
        return Err(cursor.unexpected("`grammar`", help));
    }
    let name = identifier(cursor, help)?;
    cursor.expect(";", help)?;
    Ok((part, name))
}

/// Takes `word {`, if that stands here.
fn opens_block(cursor: &mut Cursor, word: &str) -> bool {
    let is_there = name(cursor) == word && cursor.after(word.len()).starts_with('{');
    is_there && keyword(cursor, word) && cursor.sign("{")
}

/// The pairs of `options { … }`, if that stands here.
pub(super) fn options(cursor: &mut Cursor) -> Parsed<Option<Vec<(String, Name)>>> {
    if !opens_block(cursor, "options") {
        return Ok(None);
    }
    let help = "an option looks like `tokenVocab = MyLexer;`";
    let mut pairs = Vec::new();
    while !cursor.sign("}") {
        let key = identifier(cursor, help)?.text;
        cursor.expect("=", help)?;
        let rest = cursor.rest();
        let length = match cursor.peek() {
            Some('\'') => embedded::quoted_length(rest),
            Some('{') => embedded::bracketed_length(rest, '{', '}'),
            _ => rest.find(|letter: char| !letter.is_alphanumeric() && !"_.".contains(letter)),
        };
        let written = &rest[..length.unwrap_or(0)];
        let value = Name {
            text: written.trim_matches('\'').to_owned(),
            span: cursor.take_as(written.len(), Role::Label),
        };
        cursor.expect(";", help)?;
        pairs.push((key, value));
    }
    Ok(Some(pairs))
}

fn case_option(pairs: &[(String, Name)]) -> Option<bool> {
    let (_, value) = pairs.iter().find(|(key, _)| key == "caseInsensitive")?;
    Some(value.text == "true")
}

/// The names of a block, after its `{`.
fn names(cursor: &mut Cursor) -> Parsed<Vec<Name>> {
    let mut names = Vec::new();
    while !cursor.sign("}") {
        names.push(identifier(cursor, "list names, with commas between them")?);
        cursor.any_sign(&[",", ";"]);
    }
    Ok(names)
}

/// Skips `@header { … }` or `@lexer::members { … }`, and says whether one was there.
pub(super) fn skip_named_action(cursor: &mut Cursor) -> Parsed<bool> {
    if !cursor.sign("@") {
        return Ok(false);
    }
    let help = "an action looks like `@header { … }`";
    identifier(cursor, help)?;
    if cursor.sign("::") {
        identifier(cursor, help)?;
    }
    skip_code(cursor, '{', '}')?;
    Ok(true)
}

fn imports(cursor: &mut Cursor, file: &mut File) -> Parsed<()> {
    let help = "write `import One, Other;`";
    loop {
        let mut imported = identifier(cursor, help)?;
        if cursor.sign("=") {
            imported = identifier(cursor, help)?;
        }
        file.imports.push(imported);
        if !cursor.sign(",") {
            return cursor.expect(";", help);
        }
    }
}

/// Skips what stands between the name of a rule and its colon, and gives its options.
fn signature(cursor: &mut Cursor) -> Parsed<Vec<(String, Name)>> {
    let mut pairs = Vec::new();
    loop {
        if cursor.is_at("[") {
            skip_code(cursor, '[', ']')?;
        } else if keyword(cursor, "throws") {
            while !name(cursor).is_empty() && !["locals", "options"].contains(&name(cursor)) {
                cursor.take(name(cursor).len());
                cursor.any_sign(&[",", "."]);
            }
        } else if let Some(more) = options(cursor)? {
            pairs.extend(more);
        } else if !keyword(cursor, "returns")
            && !keyword(cursor, "locals")
            && !skip_named_action(cursor)?
        {
            return Ok(pairs);
        }
    }
}

fn commands(cursor: &mut Cursor) -> Parsed<Vec<Command>> {
    let help = "write `-> skip` or `-> channel(HIDDEN)`";
    let mut commands = Vec::new();
    while cursor.sign(if commands.is_empty() { "->" } else { "," }) {
        let mut name = identifier(cursor, help)?;
        // ANTLR takes `Skip` for `skip`.
        if let Some(initial) = name.text.get_mut(..1) {
            initial.make_ascii_lowercase();
        }
        cursor.draft.paint(name.span.clone(), Role::Directive);
        let mut argument = None;
        if cursor.sign("(") {
            argument = Some(identifier(cursor, help)?);
            cursor.expect(")", help)?;
        }
        if let ("type", Some(token)) = (name.text.as_str(), &argument) {
            cursor
                .draft
                .mention(&token.text, token.span.clone(), Usage::Use);
        }
        commands.push(Command { name, argument });
    }
    Ok(commands)
}

fn skip_handlers(cursor: &mut Cursor) -> Parsed<()> {
    while name(cursor) == "catch" && cursor.after("catch".len()).starts_with('[') {
        keyword(cursor, "catch");
        skip_code(cursor, '[', ']')?;
        skip_code(cursor, '{', '}')?;
    }
    if name(cursor) == "finally" && cursor.after("finally".len()).starts_with('{') {
        keyword(cursor, "finally");
        skip_code(cursor, '{', '}')?;
    }
    Ok(())
}

fn rule(cursor: &mut Cursor, file: &mut File) -> Parsed<()> {
    let help = "a rule looks like `list : item (',' item)* ;`";
    let mut is_fragment = false;
    while MODIFIERS.contains(&name(cursor)) && !cursor.after(name(cursor).len()).starts_with(':') {
        is_fragment |= name(cursor) == "fragment";
        keyword(cursor, name(cursor));
    }
    let Name { text: name, span } = identifier(cursor, help)?;
    cursor.draft.mention(&name, span.clone(), Usage::Definition);
    let own_options = signature(cursor)?;
    cursor.expect(":", help)?;
    let is_lexical = name.starts_with(char::is_uppercase);
    let mut side = RuleContext {
        is_lexical,
        ignores_case: case_option(&own_options).unwrap_or(file.ignores_case),
        remarks: &mut file.remarks,
        literals: Vec::new(),
        items: 0,
        has_closed_group: false,
    };
    let body = elements::alternatives(cursor, &mut side)?;
    let literal = if side.items == 1 {
        side.literals.pop()
    } else {
        None
    };
    let commands = if is_lexical {
        commands(cursor)?
    } else {
        Vec::new()
    };
    let end_help = match cursor.peek() {
        Some('|') => "a command such as `-> skip` comes last; put the alternatives in parentheses",
        _ => "end the rule with `;`",
    };
    cursor.expect(";", end_help)?;
    skip_handlers(cursor)?;
    let definition = Definition { name, span, body };
    if is_lexical {
        cursor.draft.paint(definition.span.clone(), Role::Terminal);
        file.lexer_rules.push(LexerRule {
            definition,
            is_fragment,
            mode: file
                .modes
                .last()
                .map_or(DEFAULT_MODE, String::as_str)
                .to_owned(),
            commands,
            literal,
        });
    } else {
        file.parser_rules.push(definition);
    }
    Ok(())
}

fn statement(cursor: &mut Cursor, file: &mut File, is_imported: bool) -> Parsed<()> {
    if let Some(pairs) = options(cursor)? {
        // The options of an imported grammar are ignored.
        if !is_imported {
            file.ignores_case = case_option(&pairs).unwrap_or(file.ignores_case);
            let vocabulary = pairs.into_iter().find(|(key, _)| key == "tokenVocab");
            file.vocabulary = vocabulary.map(|(_, name)| name).or(file.vocabulary.take());
        }
    } else if opens_block(cursor, "tokens") {
        for name in names(cursor)? {
            cursor
                .draft
                .mention(&name.text, name.span.clone(), Usage::Definition);
            file.tokens.push(name);
        }
    } else if opens_block(cursor, "channels") {
        names(cursor)?;
    } else if keyword(cursor, "import") {
        imports(cursor, file)?;
    } else if keyword(cursor, "mode") {
        let help = "write `mode NAME;`";
        file.modes.push(identifier(cursor, help)?.text);
        cursor.expect(";", help)?;
    } else if !skip_named_action(cursor)? {
        rule(cursor, file)?;
    }
    Ok(())
}

fn starts_rule(cursor: &Cursor) -> bool {
    let word = name(cursor);
    word == "fragment" || (!word.is_empty() && cursor.after(word.len()).starts_with(':'))
}

/// `importer` is the file that imports this one, whose options hold here.
pub(super) fn read(text: &str, base: usize, importer: Option<&File>, draft: &mut Draft) -> File {
    let mut cursor = Cursor::new(text, base, C_COMMENTS, draft);
    let mut file = File {
        ignores_case: importer.is_some_and(|file| file.ignores_case),
        ..File::default()
    };
    // The rules alone, as a book quotes them, are read too.
    if ["grammar", "lexer", "parser"].contains(&name(&cursor)) && !starts_rule(&cursor) {
        match header(&mut cursor) {
            Ok((part, name)) => (file.part, file.name) = (part, Some(name)),
            Err(Failed) => cursor.recover(base, starts_rule),
        }
    }
    while !cursor.is_done() {
        let start = cursor.here();
        if let Err(Failed) = statement(&mut cursor, &mut file, importer.is_some()) {
            cursor.recover(start, starts_rule);
        }
    }
    file
}
