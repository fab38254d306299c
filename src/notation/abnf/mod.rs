//! ABNF, as RFC 5234 and RFC 7405 define it. Every character is a token, and none is skipped.

mod imports;

use super::cursor::{Comment, Cursor, Failed, Parsed};
use super::diagnostic::excerpt;
use super::draft::Draft;
use super::expression::{Definition, Expr, Form, Times};
use super::{Code, Open, Role, Span, lower};
use crate::graph;
use crate::lexer::{CharSet, Class};
use rustc_hash::FxHashMap;

const COMMENTS: &[Comment] = &[Comment::Line(";")];

/// The rules of the standard's appendix B. None names another, so a file that has its own `SP`
/// does not change `WSP` by that.
pub(super) const CORE_RULES: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", "%x30-31"),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CRLF", "%x0D.0A"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HEXDIG", "%x30-39 / %x41-46 / %x61-66"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("LWSP", "*([%x0D.0A] (%x20 / %x09))"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
    ("WSP", "%x20 / %x09"),
];

struct Statement {
    definition: Definition,
    /// Whether it is written with `=/`.
    adds: bool,
}

fn name<'a>(cursor: &Cursor<'a>) -> &'a str {
    if !cursor
        .peek()
        .is_some_and(|first| first.is_ascii_alphabetic())
    {
        return "";
    }
    // The standard has no `_`, and grammars have it all the same.
    cursor.run_of(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter))
}

/// No `=` stands within a rule, so one after a name starts the next, however it is indented.
fn starts_rule(cursor: &Cursor) -> bool {
    let name = name(cursor);
    !name.is_empty() && cursor.after(name.len()).starts_with('=')
}

fn statement(cursor: &mut Cursor) -> Parsed<Statement> {
    if !starts_rule(cursor) {
        let help = "a rule looks like `name = \"a\" / other`, and a comment starts with `;`";
        return Err(cursor.unexpected("a rule", help));
    }
    let name = name(cursor).to_owned();
    let span = cursor.take(name.len());
    let adds = cursor.sign("=/");
    if !adds {
        cursor.sign("=");
    }
    let body = alternation(cursor)?;
    if cursor.is_at("|") {
        let bar = cursor.here()..cursor.here() + 1;
        cursor
            .draft
            .error(Code::UnquotedSign, bar.clone(), "ABNF has no `|`")
            .help("alternatives are parted by `/`")
            .remedy("write `/`", bar, "/");
        return Err(Failed);
    }
    let definition = Definition { name, span, body };
    Ok(Statement { definition, adds })
}

fn alternation(cursor: &mut Cursor) -> Parsed<Expr> {
    cursor.separated(&["/"], Form::Choice, |cursor| {
        let start = cursor.here();
        let all = cursor.sequence(repetition)?;
        if cursor.here() == start {
            return Err(cursor.unexpected("an element", "the empty string is written `\"\"`"));
        }
        Ok(all)
    })
}

fn count(cursor: &mut Cursor) -> Option<u32> {
    let digits = cursor.run_of(|digit| digit.is_ascii_digit());
    if digits.is_empty() {
        return None;
    }
    cursor.take_as(digits.len(), Role::Operator);
    // A count that is too large is refused where the repetition is written out.
    Some(digits.parse().unwrap_or(u32::MAX))
}

fn repetition(cursor: &mut Cursor) -> Parsed<Option<Expr>> {
    let start = cursor.here();
    let least = count(cursor);
    if cursor.is_at("#") {
        let span = start..cursor.here() + 1;
        let message = "`#` is HTTP's own sign for a list, and no part of ABNF";
        let help = "write `1#item` as `item *(OWS \",\" OWS item)`";
        return Err(cursor.fail(Code::Unsupported, span, message, help));
    }
    let times = if cursor.sign("*") {
        Times::new(least.unwrap_or(0), count(cursor))
    } else if let Some(exactly) = least {
        Times::new(exactly, least)
    } else {
        return element(cursor);
    };
    let Some(inner) = element(cursor)? else {
        let help = "the count comes first, as in `1*DIGIT`";
        return Err(cursor.unexpected("something to repeat", help));
    };
    let span = cursor.since(start);
    match times.max {
        Some(max) if max < times.min => {
            let message = "the least count is more than the most";
            Err(cursor.fail(
                Code::Malformed,
                span,
                message,
                "write the smaller one first",
            ))
        }
        Some(0) => Ok(Some(Expr::empty(span))),
        _ => Ok(Some(inner.repeated(times, span))),
    }
}

fn element(cursor: &mut Cursor) -> Parsed<Option<Expr>> {
    let start = cursor.here();
    let form = match cursor.peek() {
        Some('(') => return cursor.bracketed(["(", ")"], alternation).map(Some),
        Some('[') => {
            let inner = cursor.bracketed(["[", "]"], alternation)?;
            Form::Repeat(Box::new(inner), Times::OPTIONAL)
        }
        Some('"') => return in_any_case(cursor, start).map(Some),
        Some('<') => Form::Name(format!("<{}>", cursor.enclosed('>')?.0)),
        Some('%') => return value(cursor).map(Some),
        _ if name(cursor).is_empty() || starts_rule(cursor) => return Ok(None),
        _ => {
            let name = name(cursor);
            cursor.take(name.len());
            Form::Name(name.to_owned())
        }
    };
    Ok(Some(form.at(cursor.since(start))))
}

fn in_any_case(cursor: &mut Cursor, start: usize) -> Parsed<Expr> {
    let (text, _) = cursor.enclosed('"')?;
    let span = cursor.since(start);
    let either = |letter: char| {
        let cases = [letter.to_ascii_uppercase(), letter.to_ascii_lowercase()];
        let set = cases.into_iter().map(|it| it..=it).collect();
        Form::of_set(set).at(span.clone())
    };
    let letters = text.chars().map(either).collect();
    Ok(Expr::joined(letters, Form::Sequence, span))
}

/// `%x41`, `%d65.66`, `%x30-39`, `%s"Ab"` or `%i"ab"`.
fn value(cursor: &mut Cursor) -> Parsed<Expr> {
    let start = cursor.here();
    let written = cursor.run_of(|letter| letter.is_ascii_alphanumeric() || "%.-".contains(letter));
    // Two values may touch.
    let written = &written[..written[1..].find('%').map_or(written.len(), |at| at + 1)];
    let span = cursor.take_as(written.len(), Role::Terminal);
    let form = match &*written.to_ascii_lowercase() {
        "%i" if cursor.is_at("\"") => return in_any_case(cursor, start),
        "%s" if cursor.is_at("\"") => Some(Form::Text(cursor.enclosed('"')?.0.to_owned())),
        other => numbers(other),
    };
    let Some(form) = form else {
        let message = format!("`{}` names no characters", excerpt(written));
        let help = "write `%x41` for one, `%x41.42` for several, and `%x41-5A` for a range";
        return Err(cursor.fail(Code::BadClass, span, &message, help));
    };
    Ok(form.at(cursor.since(start)))
}

fn numbers(written: &str) -> Option<Form> {
    let (base, digits) = written.split_at_checked(2)?;
    let radix = match base {
        "%b" => 2,
        "%d" => 10,
        "%x" => 16,
        _ => return None,
    };
    let number = |digits: &str| u32::from_str_radix(digits, radix).ok();
    if let Some((low, high)) = digits.split_once('-') {
        let (low, high) = (number(low)?, number(high)?);
        return (low <= high).then(|| Form::of_set(CharSet::of_codes(low, high)));
    }
    let letters = digits.split('.').map(|it| char::from_u32(number(it)?));
    letters.collect::<Option<String>>().map(Form::Text)
}

/// The core rule of this name, as if it were written at `span`.
fn core_rule(name: &str, span: &Span) -> Option<Definition> {
    let is_named = |(known, _): &&(&str, &str)| known.eq_ignore_ascii_case(name);
    let (name, text) = CORE_RULES.iter().find(is_named)?;
    let mut scratch = Draft::default();
    let mut body = alternation(&mut Cursor::new(text, 0, COMMENTS, &mut scratch)).ok()?;
    body.move_to(&(span.start..span.start));
    Some(Definition {
        name: (*name).to_owned(),
        span: span.clone(),
        body,
    })
}

/// The rules of a file. Names are the same in any case.
#[derive(Default)]
struct Rules {
    definitions: Vec<Definition>,
    /// For each name in small letters, its first definition.
    first: FxHashMap<String, usize>,
}

impl Rules {
    fn find(&self, name: &str) -> Option<usize> {
        self.first.get(&name.to_ascii_lowercase()).copied()
    }

    fn push(&mut self, mut definition: Definition) {
        let key = definition.name.to_ascii_lowercase();
        let first = *self.first.entry(key).or_insert(self.definitions.len());
        if let Some(first) = self.definitions.get(first) {
            definition.name.clone_from(&first.name);
        }
        self.definitions.push(definition);
    }

    fn of(statements: Vec<Statement>, draft: &mut Draft) -> Self {
        let mut rules = Rules::default();
        // The place of each name's `=`.
        let mut defined: FxHashMap<String, Span> = FxHashMap::default();
        for Statement { definition, adds } in statements {
            let key = definition.name.to_ascii_lowercase();
            if !adds && let Some(first) = defined.insert(key, definition.span.clone()) {
                let message = format!("`{}` is defined again, and has both", definition.name);
                draft
                    .warn(Code::Redefined, definition.span.clone(), message)
                    .also(first, "first here")
                    .help("write `=/` to add alternatives; names are the same in any case");
            }
            rules.push(definition);
        }
        // A core rule is there if it is used, or added to.
        let heads = rules.definitions.iter().map(|it| (&it.name, &it.span));
        let parts = rules.definitions.iter().flat_map(|it| it.body.all());
        let uses = parts.filter_map(|part| match &part.form {
            Form::Name(name) => Some((name, &part.span)),
            _ => None,
        });
        let mut core = Vec::new();
        for (name, span) in heads.chain(uses) {
            if defined.insert(name.to_ascii_lowercase(), 0..0).is_none() {
                core.extend(core_rule(name, span));
            }
        }
        core.into_iter()
            .for_each(|definition| rules.push(definition));
        rules
    }

    /// For each first definition, whether the first rule of the file leads to it.
    fn reachable(&self) -> Vec<bool> {
        let mut uses = vec![Vec::new(); self.definitions.len()];
        for definition in &self.definitions {
            if let Some(first) = self.find(&definition.name) {
                uses[first].extend(definition.body.names().filter_map(|name| self.find(name)));
            }
        }
        graph::reach(uses.len(), [0], |rule| uses[rule].clone())
    }

    fn resolve(&self, part: &Expr, is_reachable: bool, draft: &mut Draft) -> Option<Form> {
        let Form::Name(written) = &part.form else {
            return None;
        };
        let Some(prose) = written
            .strip_prefix('<')
            .and_then(|it| it.strip_suffix('>'))
        else {
            return Some(Form::Name(
                self.definitions[self.find(written)?].name.clone(),
            ));
        };
        let message = format!("`<{}>` is prose, and matches nothing", excerpt(prose));
        let said = if is_reachable {
            draft.warn(Code::Placeholder, part.span.clone(), message)
        } else {
            draft.note(Code::Placeholder, part.span.clone(), message)
        };
        said.help("write out what it stands for, or bind it to a rule of another file with `--define NAME=FILE`");
        // The prose may be the very name of a rule, and still is not that rule.
        let empty = draft.nonterminal(written, part.span.clone());
        draft.declared_empty.insert(empty);
        None
    }
}

/// The spans of the text begin at `base`.
fn statements(text: &str, base: usize, draft: &mut Draft) -> Vec<Statement> {
    let mut cursor = Cursor::new(text, base, COMMENTS, draft);
    let mut statements = Vec::new();
    while !cursor.is_done() {
        let start = cursor.here();
        match statement(&mut cursor) {
            Ok(statement) => statements.push(statement),
            Err(Failed) => cursor.recover(start, starts_rule),
        }
    }
    statements
}

pub(super) fn read(text: &str, open: Open, draft: &mut Draft) {
    let statements = statements(text, 0, draft);
    if statements.is_empty() {
        return;
    }
    draft.vocabulary.reads_characters = true;
    // With every character in the alphabet, no white space is skipped.
    draft
        .vocabulary
        .unused_classes
        .push(Class::of(CharSet::all()));
    let mut rules = Rules::of(statements, draft);
    imports::bind(&mut rules, text.len(), open, draft);
    let reachable = rules.reachable();
    let heads = lower::heads(&rules.definitions, draft);
    for (definition, head) in rules.definitions.iter().zip(heads) {
        let is_reachable = rules.find(&definition.name).is_some_and(|it| reachable[it]);
        let mut body = definition.body.clone();
        body.resolve(&mut |part| rules.resolve(part, is_reachable, draft));
        lower::rules(head, &body, draft);
    }
}

/// Whether the text has rules with `=`, and a sign that only ABNF has, outside strings and
/// comments.
pub(super) fn is_evident(text: &str) -> bool {
    let mut scratch = Draft::default();
    let mut cursor = Cursor::new(text, 0, COMMENTS, &mut scratch);
    let mut sound = 0_usize;
    let mut broken = 0;
    let mut has_own_sign = false;
    let mut has_terminal = false;
    while !cursor.is_done() && broken <= sound + 2 {
        let start = cursor.here();
        let Ok(Statement { definition, adds }) = statement(&mut cursor) else {
            broken += 1;
            cursor.recover(start, starts_rule);
            continue;
        };
        let is_own = |part: &Expr| match &part.form {
            Form::Choice(_) => true,
            Form::Repeat(_, times) => *times != Times::OPTIONAL,
            Form::Name(name) => CORE_RULES.iter().any(|(core, _)| core == name),
            _ => text[part.span.clone()].starts_with('%'),
        };
        // In ISO's EBNF, `;` follows the rule at once, and ends it.
        let after = text[definition.body.span.end..].trim_start_matches(' ');
        let is_ended = after.lines().next().is_some_and(|rest| rest.trim() == ";");
        // `S = a / b` is a textbook's, unless it quotes or has core rules.
        let is_core = |name: &str| CORE_RULES.iter().any(|(core, _)| *core == name);
        has_terminal |= text[definition.body.span.clone()].contains(['"', '%']);
        has_terminal |= definition.body.names().any(is_core);
        has_own_sign |= adds || definition.body.all().any(is_own);
        sound += usize::from(!is_ended);
        broken += usize::from(is_ended);
    }
    has_own_sign && has_terminal && broken * 4 <= sound
}
