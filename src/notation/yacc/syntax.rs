//! What a bison file says, as far as it bears on the grammar.

use crate::grammar::{Associativity, ParserSettings};
use crate::notation::cursor::{Comment, Cursor, Failed, Parsed};
use crate::notation::draft::Draft;
use crate::notation::{Code, Role, Span, embedded};

/// The directives that say nothing of the language. Whatever follows them is skipped.
const IDLE_DIRECTIVES: [&str; 32] = [
    "code",
    "debug",
    "defines",
    "destructor",
    "error-verbose",
    "file-prefix",
    "fixed-output-files",
    "header",
    "ident",
    "initial-action",
    "language",
    "lex-param",
    "locations",
    "name-prefix",
    "no-lines",
    "nterm",
    "output",
    "param",
    "parse-param",
    "printer",
    "pure-parser",
    "require",
    "skeleton",
    "token-table",
    "type",
    "union",
    "verbose",
    "yacc",
    "dprec",
    "merge",
    "thong",
    "semantic-parser",
];

/// Generated files have `#line` anywhere.
const COMMENTS: &[Comment] = &[
    Comment::Line("//"),
    Comment::Block("/*", "*/"),
    Comment::Line("#line"),
];

pub(super) enum Word {
    Name(String),
    /// In single quotes. Grammars that never saw bison have whole words there.
    Letter(String),
    /// In double quotes: an alias, or a token of its own.
    Text(String),
}

impl Word {
    pub fn text(&self) -> &str {
        let (Word::Name(text) | Word::Letter(text) | Word::Text(text)) = self;
        text
    }
}

pub(super) struct Mention {
    pub word: Word,
    pub span: Span,
}

impl Mention {
    pub fn text(&self) -> &str {
        self.word.text()
    }
}

pub(super) struct Token {
    pub symbol: Mention,
    pub alias: Option<String>,
    /// Whether it has the number 0, which is that of the end of the input.
    pub is_end: bool,
}

pub(super) struct Rank {
    pub associativity: Associativity,
    pub symbols: Vec<Mention>,
}

pub(super) enum Item {
    Symbol(Mention),
    /// One that is not the last thing in its rule.
    Action(Span),
}

pub(super) struct Alternative {
    pub head: Mention,
    pub items: Vec<Item>,
    pub precedence: Option<Mention>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct File {
    pub tokens: Vec<Token>,
    pub levels: Vec<Rank>,
    pub starts: Vec<Mention>,
    pub rules: Vec<Alternative>,
    /// `%no-default-prec`.
    pub needs_explicit_precedence: bool,
    pub settings: ParserSettings,
}

impl File {
    /// The symbols on the right sides.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        let items = self.rules.iter().flat_map(|rule| &rule.items);
        items.filter_map(|item| match item {
            Item::Symbol(mention) => Some(mention),
            Item::Action(_) => None,
        })
    }
}

/// Whether the text has the `%%` that starts yacc's rules, and a colon after it.
pub(in crate::notation) fn is_evident(text: &str) -> bool {
    let is_mark = |at: usize| {
        let before = text[..at].rsplit('\n').next().unwrap_or_default().trim();
        let after = text[at + 2..].lines().next().unwrap_or_default().trim();
        let is_alone = after.is_empty() || after.starts_with('/');
        // A line such as `%% Lesson 3: pairs` is a comment in LaTeX.
        let has_rule = after.contains(':') && after.ends_with(';');
        (before.is_empty() && is_alone)
            || (has_rule && (before.is_empty() || before.starts_with('%')))
    };
    let mut marks = text.match_indices("%%").map(|(at, _)| at).take(1000);
    marks.any(|at| is_mark(at) && text[at..].contains(':'))
}

fn name<'a>(cursor: &Cursor<'a>) -> &'a str {
    let name = cursor.run_of(|letter| letter.is_alphanumeric() || "_.-".contains(letter));
    if name.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
        ""
    } else {
        name
    }
}

/// Whether a name stands here, perhaps a `[reference]`, and then a colon.
fn starts_rule(cursor: &Cursor) -> bool {
    let length = name(cursor).len();
    let mut after = cursor.after(length);
    if after.starts_with('[')
        && let Some(end) = after.find(']')
    {
        after = cursor.after(cursor.rest().len() - after.len() + end + 1);
    }
    length > 0 && after.starts_with(':')
}

fn quoted(cursor: &mut Cursor) -> Parsed<String> {
    let rest = cursor.rest();
    let Some(length) = embedded::quoted_length(rest) else {
        return Err(cursor.unclosed(1, &rest[..1]));
    };
    let span = cursor.take_as(length, Role::Terminal);
    embedded::unescaped(&rest[1..length - 1]).ok_or_else(|| {
        let message = "this has an escape that C lacks";
        cursor.fail(
            Code::Malformed,
            span,
            message,
            r"write `\\` for a backslash",
        )
    })
}

fn symbol(cursor: &mut Cursor) -> Parsed<Option<Mention>> {
    let start = cursor.here();
    let word = match cursor.peek() {
        Some('\'') => Word::Letter(quoted(cursor)?),
        Some('"') => Word::Text(quoted(cursor)?),
        _ if name(cursor).is_empty() || starts_rule(cursor) => return Ok(None),
        _ => {
            let name = name(cursor);
            cursor.take(name.len());
            Word::Name(name.to_owned())
        }
    };
    let span = cursor.since(start);
    if word.text().is_empty() {
        let help = "the empty string is written `%empty`";
        return Err(cursor.fail(Code::EmptyString, span, "a token cannot be empty", help));
    }
    Ok(Some(Mention { word, span }))
}

fn code(cursor: &mut Cursor) -> Parsed<Span> {
    match embedded::bracketed_length(cursor.rest(), '{', '}') {
        Some(length) => Ok(cursor.take_as(length, Role::Comment)),
        None => Err(cursor.unclosed(1, "}")),
    }
}

/// Skips a `<type>`, a number or a `[reference]`, and says whether one was there.
fn skip_annotation(cursor: &mut Cursor) -> Parsed<bool> {
    let rest = cursor.rest();
    let length = match cursor.peek() {
        Some('<') => type_length(rest).ok_or_else(|| cursor.unclosed(1, ">"))?,
        Some('[') => rest.find(']').ok_or_else(|| cursor.unclosed(1, "]"))? + 1,
        Some('0'..='9') => cursor.run_of(|it| it.is_ascii_alphanumeric()).len(),
        _ => return Ok(false),
    };
    cursor.take_as(length, Role::Label);
    Ok(true)
}

fn type_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, sign) in text.match_indices(['<', '>']) {
        match sign {
            "<" => depth += 1,
            _ if text[..at].ends_with('-') => {}
            _ if depth == 1 => return Some(at + 1),
            _ => depth -= 1,
        }
    }
    None
}

/// The name of the directive that stands here. Older files write `_` for `-`.
fn directive(cursor: &Cursor) -> Option<String> {
    let rest = cursor.rest().strip_prefix('%')?;
    let length = rest.find(|it: char| !it.is_ascii_alphanumeric() && !"-_".contains(it));
    Some(rest[..length.unwrap_or(rest.len())].replace('_', "-"))
}

/// The symbols of a declaration, each with its alias if `has_aliases`.
fn declared(cursor: &mut Cursor, has_aliases: bool) -> Parsed<Vec<Token>> {
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        if let Some(last) = tokens.last_mut() {
            last.is_end |= cursor.run_of(|it| it.is_ascii_alphanumeric()) == "0";
        }
        if skip_annotation(cursor)? || cursor.sign(",") {
            continue;
        }
        let is_translated = cursor.is_at("_(");
        let last = tokens.last_mut().filter(|last| last.alias.is_none());
        if has_aliases
            && (is_translated || cursor.is_at("\""))
            && let Some(last) = last.filter(|last| !matches!(last.symbol.word, Word::Text(_)))
        {
            cursor.sign("_(");
            if !cursor.is_at("\"") {
                return Err(cursor.unexpected("a string", "write `_(\"alias\")`"));
            }
            last.alias = Some(quoted(cursor)?);
            if is_translated {
                cursor.expect(")", "write `_(\"alias\")`")?;
            }
            continue;
        }
        match symbol(cursor)? {
            Some(symbol) => tokens.push(Token {
                symbol,
                alias: None,
                is_end: false,
            }),
            None => return Ok(tokens),
        }
    }
}

fn skip_arguments(cursor: &mut Cursor) -> Parsed<()> {
    loop {
        if cursor.is_at("{") {
            code(cursor)?;
        } else if cursor.is_at("\"") {
            // A path may have backslashes, and an empty prefix is fine.
            let length = embedded::quoted_length(cursor.rest());
            let length = length.ok_or_else(|| cursor.unclosed(1, "\""))?;
            cursor.take_as(length, Role::Terminal);
        } else if !skip_annotation(cursor)?
            && !cursor.any_sign(&["=", ","])
            && symbol(cursor)?.is_none()
        {
            return Ok(());
        }
    }
}

/// The number after `%expect`.
fn count(cursor: &mut Cursor) -> Option<usize> {
    let digits = cursor.run_of(|it| it.is_ascii_alphanumeric());
    cursor.take_as(digits.len(), Role::Label);
    digits.parse().ok()
}

fn note_unheeded(cursor: &mut Cursor, span: Span, what: &str, effect: &str) {
    cursor
        .draft
        .note(Code::IdleDirective, span, format!("`{what}` is not heeded"))
        .help(effect);
}

/// After `%define`. Only the variables that shape the automaton matter here.
fn define(cursor: &mut Cursor, settings: &mut ParserSettings) -> Parsed<()> {
    let variable = name(cursor);
    let span = cursor.take(variable.len());
    let line = cursor.rest().lines().next().unwrap_or_default();
    let is_value = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
    let value = line
        .trim_start_matches(['"', '{', ' '])
        .split(|it| !is_value(it))
        .next()
        .unwrap_or_default();
    match variable.replace('_', "-").as_str() {
        "lr.type" => settings.lr_type = Some(value.to_lowercase().replace('_', "-")),
        "lr.keep-unreachable-state" | "lr.keep-unreachable-states" if value != "false" => {
            note_unheeded(
                cursor,
                span,
                variable,
                "conflicts in states that cannot be reached are not counted",
            );
        }
        _ => {}
    }
    skip_arguments(cursor)
}

fn declaration(cursor: &mut Cursor, directive: &str, file: &mut File) -> Parsed<()> {
    let span = cursor.take_as(directive.len() + 1, Role::Directive);
    let symbols = |cursor: &mut Cursor| -> Parsed<Vec<Mention>> {
        let tokens = declared(cursor, false)?;
        Ok(tokens.into_iter().map(|token| token.symbol).collect())
    };
    let directive = match directive {
        "binary" => "nonassoc",
        "term" => "token",
        other => other,
    };
    if let Some(associativity) = Associativity::of_directive(directive) {
        let symbols = symbols(cursor)?;
        file.levels.push(Rank {
            associativity,
            symbols,
        });
        return Ok(());
    }
    match directive {
        "token" => file.tokens.extend(declared(cursor, true)?),
        "start" => file.starts.extend(symbols(cursor)?),
        "default-prec" | "no-default-prec" => {
            file.needs_explicit_precedence = directive != "default-prec"
        }
        "expect" => file.settings.shift_reduce = count(cursor),
        "expect-rr" => file.settings.reduce_reduce = count(cursor),
        "glr-parser" | "nondeterministic-parser" => file.settings.is_glr = true,
        "define" => define(cursor, &mut file.settings)?,
        _ if IDLE_DIRECTIVES.contains(&directive) => skip_arguments(cursor)?,
        _ => {
            let message = format!("bison has no `%{directive}`, so it is skipped");
            cursor
                .draft
                .warn(Code::UnknownDirective, span, message)
                .help("check its spelling");
            skip_arguments(cursor)?;
        }
    }
    Ok(())
}

fn alternative(cursor: &mut Cursor, head: Mention, sign: Span) -> Parsed<Alternative> {
    let mut items = Vec::new();
    let mut precedence = None;
    // An action counts only once something follows it.
    let mut action: Option<Span> = None;
    let mut span: Option<Span> = None;
    let mut cover = |part: &Span| span = Some(span.as_ref().unwrap_or(part).start..part.end);
    loop {
        match directive(cursor).as_deref() {
            Some("empty") => cover(&cursor.take_as("%empty".len(), Role::Directive)),
            Some("prec") => {
                cursor.take_as("%prec".len(), Role::Directive);
                let missing =
                    |cursor: &mut Cursor| cursor.unexpected("a token", "write `%prec NAME`");
                precedence = Some(symbol(cursor)?.ok_or_else(|| missing(cursor))?);
            }
            Some(word @ ("dprec" | "merge" | "expect" | "expect-rr")) => {
                let span = cursor.take_as(word.len() + 1, Role::Directive);
                let effect = match word {
                    "dprec" | "merge" => "all the trees of an ambiguous input count here",
                    _ => "only the `%expect` of the whole grammar is compared with its conflicts",
                };
                note_unheeded(cursor, span, &format!("%{word}"), effect);
            }
            _ if cursor.sign("%?") => {
                let message = "this predicate is not run, and counts as true";
                let span = cursor.since(cursor.here() - 2);
                cursor
                    .draft
                    .warn(Code::Predicate, span, message)
                    .help("more inputs may be accepted here than by the generated parser");
            }
            // Early versions of yacc wrote `=` before an action.
            _ if cursor.is_at("=") && cursor.after(1).starts_with('{') => drop(cursor.take(1)),
            _ if cursor.is_at("{") => items.extend(action.replace(code(cursor)?).map(Item::Action)),
            _ if skip_annotation(cursor)? || cursor.sign(",") => {}
            _ => {
                let Some(mention) = symbol(cursor)? else {
                    break;
                };
                cover(&mention.span);
                items.extend(action.take().map(Item::Action));
                items.push(Item::Symbol(mention));
            }
        }
    }
    Ok(Alternative {
        head,
        items,
        precedence,
        span: span.unwrap_or(sign),
    })
}

fn rule(cursor: &mut Cursor, file: &mut File) -> Parsed<()> {
    let name = name(cursor);
    let span = cursor.take(name.len());
    skip_annotation(cursor)?;
    let mut sign = cursor.take_as(1, Role::Operator);
    loop {
        let head = Mention {
            word: Word::Name(name.to_owned()),
            span: span.clone(),
        };
        file.rules.push(alternative(cursor, head, sign)?);
        while cursor.sign(";") {}
        if !cursor.is_at("|") {
            return Ok(());
        }
        sign = cursor.take_as(1, Role::Operator);
    }
}

fn statement(cursor: &mut Cursor, file: &mut File, is_in_rules: bool) -> Parsed<()> {
    if cursor.is_at("%{") {
        let length = embedded::length_through(cursor.rest(), "%}");
        let length = length.ok_or_else(|| cursor.unclosed(2, "%}"))?;
        cursor.take_as(length, Role::Comment);
    } else if let Some(directive) = directive(cursor).filter(|name| !name.is_empty()) {
        declaration(cursor, &directive, file)?;
    } else if is_in_rules && starts_rule(cursor) {
        rule(cursor, file)?;
    } else if !cursor.sign(";") {
        return Err(if is_in_rules {
            let help = "a rule looks like `list : list ',' item | item ;`";
            cursor.unexpected("a symbol or a rule", help)
        } else {
            cursor.unexpected("a declaration", "the rules come after a line `%%`")
        });
    }
    Ok(())
}

pub(super) fn read(text: &str, draft: &mut Draft) -> File {
    let mut cursor = Cursor::new(text, 0, COMMENTS, draft);
    let mut file = File::default();
    // The rules alone, as a manual quotes them, are read too.
    let mut is_in_rules = !text.contains("%%");
    while !cursor.is_done() {
        let start = cursor.here();
        if cursor.is_at("%%") && is_in_rules {
            cursor.draft.paint(start..start + 2, Role::Directive);
            cursor.draft.paint(start + 2..text.len(), Role::Comment);
            break;
        } else if cursor.is_at("%%") {
            cursor.take_as(2, Role::Directive);
            is_in_rules = true;
        } else if let Err(Failed) = statement(&mut cursor, &mut file, is_in_rules) {
            cursor.recover(start, |it| {
                it.is_at("%") || (is_in_rules && starts_rule(it))
            });
        }
    }
    file
}
