//! The right side of an ANTLR rule.
//!
//! In a parser rule, a literal is a [`Form::Text`] that has yet to find its token, `~x` is any
//! token but `x`, and `.` is any token but none.

use super::letters::{self, Fault};
use super::syntax::{Remarks, identifier, options, skip_named_action};
use crate::lexer::CharSet;
use crate::notation::cursor::{Cursor, Failed, Parsed};
use crate::notation::expression::{Expr, Form, Times};
use crate::notation::occurrences::Usage;
use crate::notation::{Code, Role, Span, embedded};

pub(super) struct RuleContext<'a> {
    pub is_lexical: bool,
    pub ignores_case: bool,
    pub remarks: &'a mut Remarks,
    /// The literals so far, and the number of all atoms and operators.
    pub literals: Vec<String>,
    pub items: usize,
    /// Whether the last element was a group in parentheses.
    pub has_closed_group: bool,
}

pub(super) fn name<'a>(cursor: &Cursor<'a>) -> &'a str {
    cursor.run_of(|letter| letter.is_alphanumeric() || letter == '_')
}

pub(super) fn skip_code(cursor: &mut Cursor, open: char, close: char) -> Parsed<Span> {
    if cursor.peek() != Some(open) {
        return Err(cursor.unexpected(&format!("`{open}`"), "code stands in brackets"));
    }
    match embedded::bracketed_length(cursor.rest(), open, close) {
        Some(length) => Ok(cursor.take_as(length, Role::Comment)),
        None => Err(cursor.unclosed(1, &close.to_string())),
    }
}

/// Skips `<key=value>`, and gives its place if that was `assoc=right`.
fn element_options(cursor: &mut Cursor) -> Parsed<Option<Span>> {
    if !cursor.is_at("<") {
        return Ok(None);
    }
    let rest = cursor.rest();
    let span = skip_code(cursor, '<', '>')?;
    let written = &rest[..span.len()];
    Ok((written.contains("assoc") && written.contains("right")).then_some(span))
}

pub(super) fn alternatives(cursor: &mut Cursor, side: &mut RuleContext) -> Parsed<Expr> {
    cursor.separated(&["|"], Form::Choice, |cursor| {
        let option = element_options(cursor)?;
        side.has_closed_group = false;
        let all = cursor.sequence(|cursor| element(cursor, side))?;
        side.remarks
            .right_associative
            .extend(option.map(|option| (all.span.start, option)));
        side.remarks
            .ending_in_group
            .extend(side.has_closed_group.then_some(all.span.start));
        if cursor.sign("#") {
            let label = identifier(cursor, "the label of an alternative looks like `# Sum`")?;
            cursor.draft.paint(label.span, Role::Label);
        }
        side.items += usize::from(cursor.is_at("|"));
        Ok(all)
    })
}

fn skip_actions(cursor: &mut Cursor, side: &mut RuleContext) -> Parsed<()> {
    while cursor.is_at("{") {
        let span = skip_code(cursor, '{', '}')?;
        if cursor.sign("?") {
            side.remarks.predicates.push(span);
        } else if side.is_lexical {
            side.remarks.lexer_actions.push(span);
        }
        element_options(cursor)?;
    }
    Ok(())
}

fn element(cursor: &mut Cursor, side: &mut RuleContext) -> Parsed<Option<Expr>> {
    skip_actions(cursor, side)?;
    let label = name(cursor);
    let after = cursor.after(label.len());
    if !label.is_empty() && (after.starts_with('=') || after.starts_with("+=")) {
        cursor.take_as(label.len(), Role::Label);
        cursor.any_sign(&["+=", "="]);
    }
    let is_group = cursor.is_at("(");
    let Some(inner) = atom(cursor, side)? else {
        return Ok(None);
    };
    side.has_closed_group = is_group;
    if let Some(option) = element_options(cursor)? {
        cursor
            .draft
            .warn(
                Code::IdleDirective,
                option,
                "ANTLR ignores `<assoc=right>` after a symbol",
            )
            .help("put it at the start of the alternative");
    }
    let Some(mut times) = cursor.peek().and_then(Times::of_sign) else {
        return Ok(Some(inner));
    };
    cursor.take_as(1, Role::Operator);
    times.is_lazy = cursor.sign("?");
    side.items += 1;
    let span = cursor.since(inner.span.start);
    Ok(Some(inner.repeated(times, span)))
}

fn atom(cursor: &mut Cursor, side: &mut RuleContext) -> Parsed<Option<Expr>> {
    let start = cursor.here();
    let word = name(cursor);
    let form = match cursor.peek() {
        Some('(') => {
            cursor
                .bracketed(["(", ")"], |cursor| block(cursor, side))?
                .form
        }
        Some('\'') => literal_or_range(cursor, side)?,
        Some('[') if side.is_lexical => set(cursor, side)?,
        Some('.') => {
            cursor.take_as(1, Role::Terminal);
            if side.is_lexical {
                Form::of_set(CharSet::all())
            } else {
                Form::Not(Box::new(Form::Choice(Vec::new()).at(cursor.since(start))))
            }
        }
        Some('~') => {
            cursor.sign("~");
            let Some(inner) = cursor.nested(|cursor| atom(cursor, side))? else {
                return Err(cursor.unexpected("a set", "write `~'a'` or `~(A | B)`"));
            };
            Form::Not(Box::new(inner))
        }
        // A name before a colon heads the next rule, and this one lacks its `;`.
        _ if word.is_empty() || cursor.after(word.len()).starts_with(':') => return Ok(None),
        _ if word == "EOF" => {
            cursor.take_as(word.len(), Role::Directive);
            Form::End
        }
        _ if side.is_lexical => {
            let span = cursor.take_as(word.len(), Role::Terminal);
            cursor.draft.mention(word, span, Usage::Use);
            Form::Name(word.to_owned())
        }
        _ => {
            let span = cursor.take(word.len());
            cursor.draft.mention(word, span.clone(), Usage::Use);
            if cursor.is_at("[") {
                skip_code(cursor, '[', ']')?;
            }
            return Ok(Some(Form::Name(word.to_owned()).at(span)));
        }
    };
    side.items += 1;
    Ok(Some(form.at(cursor.since(start))))
}

fn block(cursor: &mut Cursor, side: &mut RuleContext) -> Parsed<Expr> {
    options(cursor)?;
    while skip_named_action(cursor)? {}
    cursor.sign(":");
    alternatives(cursor, side)
}

fn report(cursor: &mut Cursor, span: Span, fault: &Fault) -> Failed {
    let help = if fault.contains("property") {
        "categories, scripts, blocks and binary properties are known; list the ranges of any other"
    } else {
        r"the escapes are \n, \r, \t, \b, \f, \uXXXX, \u{X…}, and \ before a sign"
    };
    cursor.fail(Code::BadClass, span, fault, help)
}

fn literal(cursor: &mut Cursor) -> Parsed<Vec<u32>> {
    let rest = cursor.rest();
    let length = embedded::quoted_length(rest).ok_or_else(|| cursor.unclosed(1, "'"))?;
    let span = cursor.take_as(length, Role::Terminal);
    letters::codes(&rest[1..length - 1]).map_err(|fault| report(cursor, span, &fault))
}

fn literal_or_range(cursor: &mut Cursor, side: &mut RuleContext) -> Parsed<Form> {
    let start = cursor.here();
    let codes = literal(cursor)?;
    if side.is_lexical && cursor.is_at("..") && cursor.after(2).starts_with('\'') {
        cursor.sign("..");
        return match (&codes[..], &literal(cursor)?[..]) {
            (&[low], &[high]) if low <= high => {
                Ok(Form::of_set(letters::range(low, high, side.ignores_case)))
            }
            _ => {
                let message = "a range goes from one character to a later one";
                Err(cursor.fail(
                    Code::BadClass,
                    cursor.since(start),
                    message,
                    "write `'a'..'z'`",
                ))
            }
        };
    }
    side.literals.extend(letters::text(&codes));
    let ignores_case = side.is_lexical && side.ignores_case;
    Ok(letters::literal(&codes, ignores_case, cursor.since(start)).form)
}

fn set(cursor: &mut Cursor, side: &RuleContext) -> Parsed<Form> {
    let rest = cursor.rest();
    let mut bytes = rest.bytes().enumerate();
    let end = loop {
        match bytes.next() {
            Some((_, b'\\')) => drop(bytes.next()),
            Some((at, b']')) => break at,
            Some((_, b'\n')) | None => return Err(cursor.unclosed(1, "]")),
            Some(_) => {}
        }
    };
    let span = cursor.take_as(end + 1, Role::Terminal);
    match letters::set(&rest[1..end], side.ignores_case) {
        Ok(set) => Ok(Form::of_set(set)),
        Err(fault) => Err(report(cursor, span, &fault)),
    }
}
