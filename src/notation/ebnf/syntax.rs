//! The three specified EBNFs. Each rule is read by the syntax of just one of them.

use crate::grammar::spelling::is_word_letter;
use crate::lexer::CharSet;
use crate::notation::cursor::{Comment, Cursor, Failed, Parsed};
use crate::notation::draft::Draft;
use crate::notation::expression::{Definition, Expr, Form, Times};
use crate::notation::scanner::{Scanner, is_line_end};
use crate::notation::{Code, Role, Span, embedded, idioms};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flavour {
    /// `list = item, {",", item};`
    Iso,
    /// `List = Item { "," Item } .`, which is Go's too.
    Wirth,
    /// `list ::= item (',' item)*`
    W3c,
}

const ISO_COMMENTS: &[Comment] = &[
    Comment::Nested("(*", "*)"),
    Comment::Block("/*", "*/"),
    Comment::Line("//"),
];

const OTHER_COMMENTS: &[Comment] = &[
    Comment::Block("/*", "*/"),
    Comment::Line("//"),
    Comment::Nested("(*", "*)"),
    Comment::Hash,
];

/// What the REx parser generator writes for `@terminals`.
const TOKENS_MARK: &str = "<?TOKENS?>";

impl Flavour {
    pub fn name(self) -> &'static str {
        match self {
            Flavour::Iso => "ISO's EBNF",
            Flavour::Wirth => "Wirth's EBNF",
            Flavour::W3c => "the W3C's EBNF",
        }
    }

    fn defining_sign(self) -> &'static str {
        match self {
            Flavour::Iso | Flavour::Wirth => "=",
            Flavour::W3c => "::=",
        }
    }

    fn help(self) -> &'static str {
        match self {
            Flavour::Iso => "a rule looks like `list = item, {\",\", item};`",
            Flavour::Wirth => "a rule looks like `List = Item { \",\" Item } .`",
            Flavour::W3c => "a rule looks like `list ::= item (',' item)*`",
        }
    }
}

#[derive(Default)]
pub(super) struct File {
    pub rules: Vec<Definition>,
    /// Where `@terminals` stands, and the rules after it.
    pub terminals: Option<(Span, Vec<Definition>)>,
    pub pass: Option<Definition>,
    /// How many rules could not be read.
    pub failures: usize,
    pub has_commas: bool,
}

struct Parser<'a> {
    flavour: Flavour,
    /// The names that head rules.
    heads: FxHashSet<&'a str>,
    has_commas: bool,
}

/// The length of the word that starts a text. A dash or a dot between letters belongs to it.
fn word_length(text: &str, joints: &[char]) -> usize {
    let mut scanner = Scanner::new(text, 0..text.len());
    while !scanner.take_while(is_word_letter).is_empty() {
        let after_joint = scanner.rest().strip_prefix(joints);
        if after_joint.is_some_and(|rest| rest.starts_with(is_word_letter)) {
            scanner.bump();
        }
    }
    scanner.at
}

/// The length of `[12]`, with which the W3C numbers a rule.
fn number_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?;
    let length = inside.find(|letter: char| !letter.is_ascii_alphanumeric())?;
    let is_number = inside[..length].contains(|digit: char| digit.is_ascii_digit());
    (is_number && inside[length..].starts_with(']')).then_some(length + 2)
}

impl<'a> Parser<'a> {
    /// The name that starts a text, as it is written. ISO's may have spaces.
    fn name(&self, text: &'a str) -> &'a str {
        if text.starts_with(|first: char| first.is_ascii_digit()) {
            return "";
        }
        let joints: &[char] = if self.flavour == Flavour::W3c {
            &['-', '.']
        } else {
            &['-']
        };
        let mut length = word_length(text, joints);
        while self.flavour == Flavour::Iso && length > 0 {
            let next = text[length..].trim_start_matches([' ', '\t']);
            match word_length(next, &['-']) {
                0 => break,
                more => length = text.len() - next.len() + more,
            }
        }
        &text[..length]
    }

    fn starts_rule(&self, cursor: &Cursor<'a>) -> bool {
        let mut text = cursor.rest();
        if self.flavour == Flavour::W3c
            && cursor.is_at_line_start()
            && let Some(length) = number_length(text)
        {
            // On a line of its own, `[01]` is a class.
            text = text[length..].trim_start_matches([' ', '\t', '\u{a0}']);
        }
        let name = self.name(text);
        let end = cursor.rest().len() - text.len() + name.len();
        !name.is_empty() && cursor.after(end).starts_with(self.flavour.defining_sign())
    }

    fn take_name(&self, cursor: &mut Cursor<'a>) -> (String, Span) {
        let written = self.name(cursor.rest());
        let words: Vec<&str> = written.split_whitespace().collect();
        (words.join(" "), cursor.take(written.len()))
    }

    fn rule(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Definition> {
        let help = self.flavour.help();
        if !self.starts_rule(cursor) {
            return Err(cursor.unexpected("a rule", help));
        }
        if let Some(length) = number_length(cursor.rest()) {
            cursor.take_as(length, Role::Label);
        }
        let (name, span) = self.take_name(cursor);
        cursor.sign(self.flavour.defining_sign());
        let gap_start = cursor.since(span.start).end;
        let body = self.alternatives(cursor)?;
        let gap = &cursor.scanner.text[gap_start..cursor.here()];
        if body.span.end <= gap_start && !gap.trim().is_empty() {
            let message =
                format!("`{name}` has only a comment, and so is read as the empty string");
            cursor
                .draft
                .warn(Code::Placeholder, span.clone(), message)
                .help("write out what the comment describes");
        }
        let is_ended = cursor.any_sign(&[";", "."]) || cursor.rest().is_empty();
        let next_starts =
            self.starts_rule(cursor) || cursor.is_at("@") || cursor.is_at(TOKENS_MARK);
        let needs_no_end = self.flavour == Flavour::W3c && next_starts;
        if !is_ended && !needs_no_end {
            return Err(cursor.unexpected("the end of the rule", help));
        }
        Ok(Definition { name, span, body })
    }

    fn alternatives(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Expr> {
        let mut parts = vec![self.sequence(cursor)?];
        // ISO allows for keyboards without a bar.
        while cursor.sign("|")
            || (self.flavour == Flavour::Iso && !cursor.is_at("/)") && cursor.any_sign(&["/", "!"]))
        {
            parts.push(self.sequence(cursor)?);
        }
        Ok(Expr::joined(parts, Form::Choice, 0..0))
    }

    fn sequence(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Expr> {
        let mut is_first = true;
        cursor.sequence(|cursor| {
            if self.flavour != Flavour::Iso || std::mem::take(&mut is_first) {
                return self.term(cursor);
            }
            while cursor.sign(",") {
                self.has_commas = true;
                if let Some(term) = self.term(cursor)? {
                    return Ok(Some(term));
                }
            }
            Ok(None)
        })
    }

    fn term(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Option<Expr>> {
        let Some(mut term) = self.factor(cursor)? else {
            return Ok(None);
        };
        while cursor.sign("-") {
            term = match (self.factor(cursor)?, term.form) {
                (Some(other), form) => idioms::difference(form.at(term.span), other, cursor.draft),
                // `{x}-` is all but the empty string.
                (None, Form::Repeat(inner, Times::STAR)) if self.flavour == Flavour::Iso => {
                    inner.repeated(Times::PLUS, cursor.since(term.span.start))
                }
                (None, form) if self.flavour == Flavour::Iso => {
                    let sign = cursor.since(term.span.end);
                    form.at(term.span).except(Expr::empty(sign))
                }
                (None, _) => return Err(cursor.unexpected("what to exclude", "write `a - b`")),
            };
        }
        Ok(Some(term))
    }

    fn factor(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Option<Expr>> {
        let start = cursor.here();
        let digits = cursor.run_of(|digit| digit.is_ascii_digit());
        if self.flavour == Flavour::Iso && !digits.is_empty() {
            cursor.take_as(digits.len(), Role::Operator);
            cursor.expect("*", "a count looks like `3 * digit`")?;
            let count = digits.parse().unwrap_or(u32::MAX);
            let inner = self.primary(cursor)?.unwrap_or(Expr::empty(start..start));
            return Ok(Some(
                inner.repeated(Times::new(count, Some(count)), cursor.since(start)),
            ));
        }
        let Some(inner) = self.primary(cursor)? else {
            return Ok(None);
        };
        let mut all: Option<Times> = None;
        while self.flavour == Flavour::W3c
            && let Some(times) = cursor.peek().and_then(Times::of_sign)
        {
            let sign = cursor.peek().unwrap_or('?');
            let is_spaced =
                cursor.scanner.previous() == Some(' ') && cursor.rest()[1..].starts_with(' ');
            let span = cursor.take_as(1, Role::Operator);
            let is_infix =
                is_spaced && !cursor.is_at_line_start() && !self.name(cursor.rest()).is_empty();
            if is_infix && sign != '?' {
                idioms::warn_of_infix(sign, span, cursor.draft);
            }
            // Two different signs in a row, as in `a+?`, allow any number.
            all = Some(if all.is_none_or(|it| it == times) {
                times
            } else {
                Times::STAR
            });
        }
        Ok(Some(match all {
            Some(times) => inner.repeated(times, cursor.since(start)),
            None => inner,
        }))
    }

    fn primary(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Option<Expr>> {
        let start = cursor.here();
        let is_iso = self.flavour == Flavour::Iso;
        let is_w3c = self.flavour == Flavour::W3c;
        let mut repeat = |cursor: &mut Cursor<'a>, signs, times| {
            let inner = cursor.bracketed(signs, |cursor| self.alternatives(cursor))?;
            Ok(Some(inner.repeated(times, cursor.since(start))))
        };
        let form = match cursor.peek() {
            Some('(') if is_iso && cursor.is_at("(/") => {
                return repeat(cursor, ["(/", "/)"], Times::OPTIONAL);
            }
            Some('(') if is_iso && cursor.is_at("(:") => {
                return repeat(cursor, ["(:", ":)"], Times::STAR);
            }
            Some('[') if !is_w3c => return repeat(cursor, ["[", "]"], Times::OPTIONAL),
            Some('{') if !is_w3c => return repeat(cursor, ["{", "}"], Times::STAR),
            Some('(') => {
                cursor
                    .bracketed(["(", ")"], |cursor| self.alternatives(cursor))?
                    .form
            }
            Some('?') if is_iso => idioms::described(cursor.enclosed('?')?.0.trim()),
            Some('"' | '\'' | '`') => self.text_or_range(cursor)?,
            _ if self.starts_rule(cursor) => return Ok(None),
            Some('[') if idioms::is_constraint(cursor.rest()) => {
                let (_, span) = cursor.enclosed(']')?;
                cursor.draft.paint(span, Role::Comment);
                return cursor.nested(|cursor| self.primary(cursor));
            }
            Some('[') => self.class(cursor)?,
            Some('#') if is_w3c => {
                let Some(code) = idioms::code_point(&mut cursor.scanner) else {
                    return Err(cursor.unexpected("a character", "write it as `#x20`"));
                };
                cursor.end_token(start);
                Form::of_set(CharSet::of_codes(code, code))
            }
            _ if self.name(cursor.rest()).is_empty() => return Ok(None),
            _ => Form::Name(self.take_name(cursor).0),
        };
        Ok(Some(form.at(cursor.since(start))))
    }

    fn class(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Form> {
        let (inside, span) = cursor.enclosed(']')?;
        // The W3C refers to its other standards so.
        if inside.starts_with("http://") || inside.starts_with("https://") {
            return Ok(idioms::described(inside));
        }
        if idioms::is_optional_part(inside, |word| self.heads.contains(word)) {
            let message = "in the W3C's EBNF these brackets would be a class of characters";
            let help = "write an optional part as `( … )?`";
            return Err(cursor.fail(Code::AmbiguousSign, span, message, help));
        }
        Ok(idioms::class(inside, span, cursor.draft))
    }

    fn text(&self, cursor: &mut Cursor<'a>) -> Parsed<String> {
        let rest = cursor.rest();
        let quote = cursor.peek().unwrap_or('"');
        if self.flavour == Flavour::Wirth && quote != '`' {
            // Wirth doubles a quote, and Go has C's escapes.
            if cursor.is_at("\"\"\"\"") {
                cursor.take(4);
                return Ok("\"".to_owned());
            }
            if !idioms::is_lone_backslash(rest)
                && let Some(length) = embedded::quoted_length(rest)
                && let Some(text) = embedded::unescaped(&rest[1..length - 1])
            {
                cursor.take(length);
                return Ok(text);
            }
        }
        let (text, span) = cursor.enclosed(quote)?;
        if quote != '`' && [r"\n", r"\t", r"\r", r"\r\n"].contains(&text) {
            let message = format!(
                "{} has no escapes, so `{text}` is a backslash and a letter",
                self.flavour.name()
            );
            let help = match self.flavour {
                Flavour::W3c => {
                    "write #xA for a line feed, #xD for a carriage return, #x9 for a tab"
                }
                Flavour::Iso | Flavour::Wirth => "read the file as `bnf` to have C's escapes",
            };
            cursor
                .draft
                .warn(Code::AmbiguousSign, span, message)
                .help(help);
        }
        Ok(text.to_owned())
    }

    fn text_or_range(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Form> {
        let start = cursor.here();
        let low = self.text(cursor)?;
        if !cursor.any_sign(&idioms::RANGE_SIGNS) {
            return Ok(Form::Text(low));
        }
        let help = "a range looks like `\"a\" … \"z\"`";
        if !cursor.peek().is_some_and(|quote| "\"'`".contains(quote)) {
            return Err(cursor.unexpected("the end of the range", help));
        }
        match (low.parse::<char>(), self.text(cursor)?.parse::<char>()) {
            (Ok(low), Ok(high)) if low <= high => Ok(Form::of_set(CharSet::range(low, high))),
            _ => {
                let message = "a range goes from one character to a later one";
                Err(cursor.fail(Code::BadClass, cursor.since(start), message, help))
            }
        }
    }

    fn statement(&mut self, cursor: &mut Cursor<'a>, file: &mut File) -> Parsed<()> {
        if let Some(mark) = ["@terminals", TOKENS_MARK]
            .iter()
            .find(|it| cursor.is_at(it))
        {
            let span = cursor.take_as(mark.len(), Role::Directive);
            file.terminals.get_or_insert((span, Vec::new()));
        } else if cursor.is_at("@pass") {
            let span = cursor.take_as("@pass".len(), Role::Directive);
            cursor.sign(self.flavour.defining_sign());
            let body = self.alternatives(cursor)?;
            cursor.any_sign(&[";", "."]);
            let name = "@pass".to_owned();
            file.pass = Some(Definition { name, span, body });
        } else {
            let rule = self.rule(cursor)?;
            match &mut file.terminals {
                Some((_, rules)) => rules.push(rule),
                None => file.rules.push(rule),
            }
        }
        Ok(())
    }
}

/// A text that is not of a flavour is given up after so many rules more have failed than not.
const MAX_EXCESS_FAILURES: usize = 20;

pub(super) fn read(text: &str, flavour: Flavour, draft: &mut Draft) -> File {
    let comments = match flavour {
        Flavour::Iso => ISO_COMMENTS,
        Flavour::Wirth | Flavour::W3c => OTHER_COMMENTS,
    };
    let before_signs = text
        .match_indices("::=")
        .map(|(at, _)| text[..at].trim_end());
    let last_words = before_signs.filter_map(|it| it.rsplit([' ', '\t', ']']).next());
    let mut parser = Parser {
        flavour,
        heads: last_words
            .filter_map(|it| it.rsplit(is_line_end).next())
            .collect(),
        has_commas: false,
    };
    let mut cursor = Cursor::new(text, 0, comments, draft);
    let mut file = File::default();
    while !cursor.is_done() && file.failures <= file.rules.len() + MAX_EXCESS_FAILURES {
        let start = cursor.here();
        if let Err(Failed) = parser.statement(&mut cursor, &mut file) {
            file.failures += 1;
            cursor.recover(start, |cursor| {
                parser.starts_rule(cursor) || cursor.is_at("@")
            });
        }
    }
    file.has_commas = parser.has_commas;
    file
}
