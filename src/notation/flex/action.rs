//! What can be understood of the C code of an action without running it.

use crate::notation::Span;
use rustc_hash::FxHashMap;

/// Functions of flex that change what is read next in a way that no pattern says.
const MEDDLERS: [&str; 6] = [
    "REJECT",
    "yyless",
    "unput",
    "input",
    "yyinput",
    "yyterminate",
];
const BRANCHES: [&str; 5] = ["if", "switch", "while", "for", "?"];

/// A name, a number, a quoted text or one sign of C, and where it starts.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl Word<'_> {
    pub fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }
}

/// The words of a text from some byte on. A line end is one, and a comment is none.
pub(super) fn words(text: &str, mut at: usize) -> impl Iterator<Item = Word<'_>> {
    let is_name_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    std::iter::from_fn(move || {
        loop {
            let rest = &text[at..];
            let first = rest.chars().next()?;
            let line = || rest.find('\n').unwrap_or(rest.len());
            let (length, is_word) = match first {
                _ if rest.starts_with("/*") => (
                    rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
                    false,
                ),
                _ if rest.starts_with("//") => (line(), false),
                _ if rest.starts_with("\\\n") => (2, false),
                '"' | '\'' => {
                    let mut is_escaped = false;
                    let ends = |&(_, letter): &(usize, char)| {
                        let was_escaped = is_escaped;
                        is_escaped = !was_escaped && letter == '\\';
                        !was_escaped && (letter == first || letter == '\n')
                    };
                    let end = rest.char_indices().skip(1).find(ends);
                    (
                        end.map_or(rest.len(), |(end, letter)| {
                            end + usize::from(letter == first)
                        }),
                        true,
                    )
                }
                _ if is_name_letter(first) => (
                    rest.find(|it| !is_name_letter(it)).unwrap_or(rest.len()),
                    true,
                ),
                _ => (first.len_utf8(), first == '\n' || !first.is_whitespace()),
            };
            at += length;
            if is_word {
                return Some(Word {
                    text: &rest[..length],
                    start: at - length,
                });
            }
        }
    })
}

/// The words up to the end of the line, or of the line on which the braces close.
pub(super) fn action_at(text: &str, at: usize) -> (Vec<Word<'_>>, usize) {
    let mut depth = 0_usize;
    let mut own = Vec::new();
    for word in words(text, at) {
        match word.text {
            "\n" if depth == 0 => return (own, word.start),
            "\n" => continue,
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        own.push(word);
    }
    (own, text.len())
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Returned<'a> {
    Token(&'a str),
    Byte(u8),
    /// `yytext[0]`
    FirstByte,
    /// Something that is no token of the grammar, as it is written.
    Other(String),
}

#[derive(Clone, Copy)]
pub(super) enum Switch<'a> {
    Begin(Word<'a>),
    Push(Word<'a>),
    Pop,
}

#[derive(Default)]
pub(super) struct Effect<'a> {
    /// Each different thing that it may return, in the order of the code.
    pub returns: Vec<Returned<'a>>,
    pub switches: Vec<Switch<'a>>,
    /// Whether it calls `yymore`.
    pub goes_on: bool,
    /// Whether a return or a switch may be left out.
    pub is_conditional: bool,
    pub meddler: Option<&'a str>,
}

/// The rest of the scanner's C code, and the tokens of the grammar.
pub(super) struct Surroundings<'a> {
    /// The body of each function and macro that has a `return`.
    bodies: FxHashMap<&'a str, Vec<Word<'a>>>,
    is_token: &'a dyn Fn(&str) -> bool,
}

fn byte_of(written: &str) -> Option<u8> {
    let number = |digits: &str, radix| u8::from_str_radix(digits, radix).ok();
    let Some(inner) = written
        .strip_prefix('\'')
        .and_then(|it| it.strip_suffix('\''))
    else {
        return written
            .strip_prefix("0x")
            .map_or_else(|| number(written, 10), |digits| number(digits, 16));
    };
    match inner.as_bytes() {
        [byte] => Some(*byte),
        br"\n" => Some(b'\n'),
        br"\t" => Some(b'\t'),
        br"\r" => Some(b'\r'),
        [b'\\', b'x', ..] => number(&inner[2..], 16),
        [b'\\', b'0'..=b'7', ..] => number(&inner[1..], 8),
        [b'\\', byte] => Some(*byte),
        _ => None,
    }
}

impl<'a> Surroundings<'a> {
    /// `code` has the parts of the text that are C.
    pub fn new(text: &'a str, code: &[Span], is_token: &'a dyn Fn(&str) -> bool) -> Self {
        let mut bodies: FxHashMap<&str, Vec<Word>> = FxHashMap::default();
        for part in code {
            let all: Vec<Word> = words(&text[..part.end], part.start).collect();
            let mut at = 0;
            // The name before the last `(` is that of the function whose body comes next.
            let mut function = "";
            while let Some(word) = all.get(at) {
                let rest = &all[at + 1..];
                let (name, length) = match (word.text, rest) {
                    ("define", [name, ..]) => (
                        name.text,
                        rest.iter().take_while(|it| it.text != "\n").count(),
                    ),
                    ("{", _) => {
                        let mut depth = 1;
                        let is_within = |it: &&Word| {
                            depth += i32::from(it.text == "{") - i32::from(it.text == "}");
                            depth > 0
                        };
                        (function, rest.iter().take_while(is_within).count())
                    }
                    (name, [next, ..]) if next.text == "(" => {
                        function = name;
                        ("", 0)
                    }
                    _ => ("", 0),
                };
                if rest[..length].iter().any(|it| it.text == "return") {
                    bodies.insert(name, rest[..length].to_vec());
                }
                at += 1 + length;
            }
        }
        Surroundings { bodies, is_token }
    }

    /// The token that a word of C names. bison's C++ parsers have `make_X` for the token `X`.
    pub fn token(&self, word: Word<'a>) -> Option<&'a str> {
        [Some(word.text), word.text.strip_prefix("make_")]
            .into_iter()
            .flatten()
            .find(|name| (self.is_token)(name))
    }

    /// What an expression may come to. A call of one of the scanner's own functions is followed, once.
    fn values(&self, expression: &[Word<'a>], follows_calls: bool) -> Vec<Returned<'a>> {
        // A condition before `?` is no value.
        let expression = expression
            .iter()
            .position(|it| it.text == "?")
            .map_or(expression, |at| &expression[at + 1..]);
        let written: String = expression.iter().map(|word| word.text).collect();
        let constant = |&word: &Word<'a>| match self.token(word) {
            Some(name) => Some(Returned::Token(name)),
            None => byte_of(word.text)
                .filter(|_| {
                    word.text.starts_with('\'') || written.trim_matches(['(', ')']) == word.text
                })
                .map(Returned::Byte),
        };
        let mut values: Vec<Returned> = expression.iter().filter_map(constant).collect();
        if values.is_empty()
            && ["yytext[0]", "*yytext"]
                .iter()
                .any(|it| written.contains(it))
        {
            values.push(Returned::FirstByte);
        }
        if values.is_empty()
            && follows_calls
            && let Some(body) = expression
                .iter()
                .find_map(|word| self.bodies.get(word.text))
        {
            values = self.returns(body, false);
        }
        if values.is_empty() {
            vec![Returned::Other(written)]
        } else {
            values
        }
    }

    fn returns(&self, code: &[Word<'a>], follows_calls: bool) -> Vec<Returned<'a>> {
        let statements = code.split(|word| word.text == ";");
        let returned = |statement: &[Word<'a>]| match statement
            .iter()
            .position(|word| word.text == "return")
        {
            Some(at) => self.values(&statement[at + 1..], follows_calls),
            // A macro such as `KEYWORD(IF)` may do the returning.
            None if statement
                .iter()
                .any(|word| self.is_returning_macro(word.text)) =>
            {
                self.values(statement, follows_calls)
            }
            None => Vec::new(),
        };
        let mut all: Vec<Returned> = statements.flat_map(returned).collect();
        all.dedup();
        all
    }

    /// The body of a macro begins with its name, and that of a function does not.
    fn is_returning_macro(&self, name: &str) -> bool {
        self.bodies
            .get(name)
            .is_some_and(|body| body.first().is_some_and(|first| first.text == name))
    }

    pub fn effect(&self, action: &[Word<'a>]) -> Effect<'a> {
        let mut effect = Effect {
            returns: self.returns(action, true),
            ..Effect::default()
        };
        for (at, word) in action.iter().enumerate() {
            let argument = action[at + 1..].iter().copied().find(|it| it.text != "(");
            match (word.text, argument) {
                ("BEGIN", Some(state)) => effect.switches.push(Switch::Begin(state)),
                ("yy_push_state", Some(state)) => effect.switches.push(Switch::Push(state)),
                ("yy_pop_state", _) => effect.switches.push(Switch::Pop),
                ("yymore", _) => effect.goes_on = true,
                (name, _)
                    if MEDDLERS.contains(&name)
                        && (name == "REJECT"
                            || action.get(at + 1).is_some_and(|it| it.text == "(")) =>
                {
                    effect.meddler = Some(name)
                }
                _ => {}
            }
        }
        effect.is_conditional = has_conditional_effect(action);
        effect
    }
}

/// Whether a return or a change of the start condition stands under a branch.
fn has_conditional_effect(action: &[Word]) -> bool {
    // For each open brace, whether it is the body of a branch.
    let mut blocks: Vec<bool> = Vec::new();
    let mut is_in_branch = false;
    for word in action {
        match word.text {
            "{" => blocks.push(std::mem::take(&mut is_in_branch)),
            "}" => drop(blocks.pop()),
            ";" => is_in_branch = false,
            "return" | "BEGIN" | "yy_push_state" | "yy_pop_state"
                if is_in_branch || blocks.contains(&true) =>
            {
                return true;
            }
            name => is_in_branch |= BRANCHES.contains(&name) || name == "else",
        }
    }
    false
}
