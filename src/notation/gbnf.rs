//! GBNF, by which llama.cpp and other samplers constrain what a model writes.
//!
//! ```text
//! root ::= key "=" [0-9]{2,3}   # a rule ends with its line, unless a bracket or a bar is open
//! ```
//!
//! The start is `root`. Each character is a token, and no white space is skipped.

use super::cursor::{Comment, Cursor, Failed, Parsed};
use super::diagnostic::{excerpt, near_miss};
use super::draft::Draft;
use super::expression::{Definition, Expr, Form, Times};
use super::scanner::Scanner;
use super::{Code, Role, lower};
use crate::grammar::spelling::is_space;
use crate::lexer::{CharSet, Class};
use rustc_hash::FxHashMap;

const COMMENTS: &[Comment] = &[Comment::Line("#")];

/// Whether the text has a rule for `root`, reads without an error, and has what the W3C's EBNF
/// lacks: an escape, a count or a dot.
pub(super) fn is_evident(text: &str) -> bool {
    let is_root = |line: &str| {
        line.strip_prefix("root")
            .is_some_and(|rest| rest.trim_start().starts_with("::="))
    };
    let has_count = || {
        text.split('{')
            .skip(1)
            .any(|rest| rest.starts_with(|it: char| it.is_ascii_digit()))
    };
    if !text.contains("root")
        || !text.lines().any(is_root)
        || !(text.contains('\\') || text.contains(" .") || has_count())
    {
        return false;
    }
    let mut scratch = Draft::default();
    definitions(text, &mut scratch);
    !scratch.has_errors()
}

fn name<'a>(cursor: &Cursor<'a>) -> &'a str {
    cursor.run_of(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter))
}

fn starts_rule(cursor: &Cursor) -> bool {
    !name(cursor).is_empty() && cursor.after(name(cursor).len()).starts_with("::=")
}

/// One character, perhaps as an escape. `None` for an escape that GBNF lacks, and at the end.
fn letter(scanner: &mut Scanner) -> Option<char> {
    let first = scanner.bump()?;
    if first != '\\' {
        return Some(first);
    }
    let length = match scanner.bump()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        't' => return Some('\t'),
        'r' => return Some('\r'),
        'n' => return Some('\n'),
        sign @ ('\\' | '"' | '[' | ']' | '-') => return Some(sign),
        _ => return None,
    };
    let digits = scanner
        .rest()
        .get(..length)
        .filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    scanner.at += length;
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

fn literal(scanner: &mut Scanner) -> Option<Form> {
    let mut text = String::new();
    while !scanner.eat("\"") {
        text.push(letter(scanner)?);
    }
    Some(Form::Text(text))
}

fn class(scanner: &mut Scanner) -> Option<Form> {
    let is_negated = scanner.eat("^");
    let mut set = CharSet::empty();
    while !scanner.eat("]") {
        let low = letter(scanner)?;
        let is_range = !scanner.rest().starts_with("-]") && scanner.eat("-");
        let high = if is_range { letter(scanner)? } else { low };
        set = set.union(&CharSet::of_codes(low.into(), high.into()));
    }
    Some(Form::of_set(if is_negated {
        set.complement()
    } else {
        set
    }))
}

/// A literal or a class. The cursor is at its opening sign.
fn terminal(
    cursor: &mut Cursor,
    read: fn(&mut Scanner) -> Option<Form>,
    close: &str,
) -> Parsed<Form> {
    let mut ahead = cursor.scanner.clone();
    ahead.bump();
    match read(&mut ahead) {
        Some(form) => {
            cursor.take_as(ahead.at - cursor.scanner.at, Role::Terminal);
            Ok(form)
        }
        None if ahead.rest().is_empty() => Err(cursor.unclosed(1, close)),
        None => {
            let help = r#"the escapes are \xXX, \uXXXX, \UXXXXXXXX, \t, \r, \n, \\, \", \[ and \]"#;
            Err(cursor.fail(
                Code::Malformed,
                cursor.here()..ahead.at,
                "this has an escape that GBNF lacks",
                help,
            ))
        }
    }
}

/// `{m}`, `{m,}` or `{m,n}`. The cursor is after the brace.
fn count(cursor: &mut Cursor) -> Parsed<Times> {
    let help = "write `{2}`, `{2,}` or `{2,5}`";
    let number = |cursor: &mut Cursor| {
        let digits = cursor.run_of(|it| it.is_ascii_digit());
        cursor.take_as(digits.len(), Role::Operator);
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    };
    let start = cursor.here();
    let min = number(cursor).ok_or_else(|| cursor.unexpected("a number", help))?;
    let max = if cursor.sign(",") {
        number(cursor)
    } else {
        Some(min)
    };
    if max.is_some_and(|max| max < min) {
        return Err(cursor.fail(
            Code::Malformed,
            cursor.since(start),
            "this count runs backwards",
            help,
        ));
    }
    cursor.expect("}", help)?;
    Ok(Times::new(min, max))
}

fn atom(cursor: &mut Cursor) -> Parsed<Option<Expr>> {
    let start = cursor.here();
    let word = name(cursor);
    let form = match cursor.peek() {
        Some('"') => terminal(cursor, literal, "\"")?,
        Some('[') => terminal(cursor, class, "]")?,
        Some('(') => {
            return cursor
                .bracketed(["(", ")"], |cursor| alternatives(cursor, true))
                .map(Some);
        }
        Some('.') => {
            cursor.take_as(1, Role::Terminal);
            Form::of_set(CharSet::all())
        }
        Some('<' | '!') => {
            let message = "this names a token of a model, whose text is not known here";
            return Err(cursor.fail(
                Code::Unsupported,
                start..start + 1,
                message,
                "write its text in quotes",
            ));
        }
        _ if word.is_empty() || starts_rule(cursor) => return Ok(None),
        _ => {
            cursor.take(word.len());
            Form::Name(word.to_owned())
        }
    };
    Ok(Some(form.at(cursor.since(start))))
}

/// The signs of repetition after an item. Each is one more level, and so counts towards the limit.
fn repeated(cursor: &mut Cursor, item: Expr) -> Parsed<Expr> {
    let times = match cursor.peek().and_then(Times::of_sign) {
        Some(times) => {
            cursor.take_as(1, Role::Operator);
            times
        }
        None if cursor.sign("{") => count(cursor)?,
        None => return Ok(item),
    };
    let span = cursor.since(item.span.start);
    cursor.nested(|cursor| repeated(cursor, item.repeated(times, span)))
}

fn alternatives(cursor: &mut Cursor, is_nested: bool) -> Parsed<Expr> {
    cursor.separated(&["|"], Form::Choice, |cursor| {
        let mut is_first = true;
        cursor.sequence(|cursor| {
            if !std::mem::take(&mut is_first) && !is_nested && cursor.is_at_line_start() {
                return Ok(None);
            }
            atom(cursor)?.map(|item| repeated(cursor, item)).transpose()
        })
    })
}

fn definition(cursor: &mut Cursor) -> Parsed<Definition> {
    let help = "a rule looks like `list ::= item (\",\" item)*`; to go on in the next line, put it in parentheses";
    if !starts_rule(cursor) || !cursor.is_at_line_start() {
        return Err(cursor.unexpected("a rule on a line of its own", help));
    }
    let name = name(cursor);
    let span = cursor.take(name.len());
    cursor.expect("::=", help)?;
    Ok(Definition {
        name: name.to_owned(),
        span,
        body: alternatives(cursor, false)?,
    })
}

fn definitions(text: &str, draft: &mut Draft) -> Vec<Definition> {
    let mut cursor = Cursor::new(text, 0, COMMENTS, draft);
    let mut all = Vec::new();
    while !cursor.is_done() {
        let start = cursor.here();
        match definition(&mut cursor) {
            Ok(definition) => all.push(definition),
            Err(Failed) => cursor.recover(start, starts_rule),
        }
    }
    all
}

pub(super) fn read(text: &str, draft: &mut Draft) {
    let all = definitions(text, draft);
    let mut last: FxHashMap<&str, &Definition> = FxHashMap::default();
    for definition in &all {
        if let Some(earlier) = last.insert(&definition.name, definition) {
            let message = format!(
                "`{}` is defined again, and only this rule counts",
                excerpt(&definition.name)
            );
            draft
                .warn(Code::Redefined, definition.span.clone(), message)
                .also(earlier.span.clone(), "first here")
                .help("join the two with `|`");
        }
    }
    // After an error, a name may lack only the rule that could not be read.
    let uses = all
        .iter()
        .filter(|_| !draft.has_errors())
        .flat_map(|it| it.body.all())
        .collect::<Vec<_>>();
    for part in uses {
        if let Form::Name(name) = &part.form
            && !last.contains_key(name.as_str())
        {
            let help = near_miss(name, last.keys().copied())
                .map_or("give it a rule".to_owned(), |it| {
                    format!("did you mean `{it}`?")
                });
            draft
                .error(
                    Code::Undefined,
                    part.span.clone(),
                    format!("there is no rule `{}`", excerpt(name)),
                )
                .help(help);
        }
    }
    draft.vocabulary.reads_characters = true;
    // White space is skipped only where the alphabet lacks it.
    let blanks = ('\0'..='\u{feff}')
        .filter(|&it| is_space(it))
        .map(|it| it..=it)
        .collect();
    draft.vocabulary.unused_classes.push(Class::of(blanks));
    for (definition, head) in all.iter().zip(lower::heads(&all, draft)) {
        if last[definition.name.as_str()].span == definition.span {
            lower::rules(head, &definition.body, draft);
        }
    }
    match all.first() {
        _ if last.contains_key("root") => draft.start = Some(draft.builder.nonterminal("root")),
        Some(first) if !draft.has_errors() => {
            draft
                .error(
                    Code::Undefined,
                    first.span.clone(),
                    "there is no rule `root`",
                )
                .help("GBNF starts from the rule of that name");
        }
        _ => {}
    }
}
