//! `%token` and `%skip`, and the lexer that they make.

use super::lines::pattern_span;
use super::piece::name_of;
use crate::grammar::spelling::is_word_letter;
use crate::lexer::{DEFAULT_SKIP, Fate, Pattern, TokenRule};
use crate::notation::draft::Draft;
use crate::notation::occurrences::Usage;
use crate::notation::scanner::Scanner;
use crate::notation::{Code, Role, Span};

pub(super) struct Declaration {
    /// `%skip` has none.
    pub name: Option<String>,
    /// `None` after an error.
    pattern: Option<Pattern>,
    pub span: Span,
}

fn read_pattern(text: &str, span: Span, draft: &mut Draft) -> Option<Pattern> {
    let whole = span.start - 1..span.end + 1;
    draft.paint(whole.clone(), Role::Terminal);
    match Pattern::parse(&text[span.clone()]) {
        Ok(pattern) if pattern.matches_empty() => {
            let error = draft.error(
                Code::BadPattern,
                whole,
                "this pattern matches the empty string, and a token cannot be ε",
            );
            error.help("make it need a character, and let a rule say that the token is optional");
            if text[span.clone()].ends_with('*') {
                error.remedy("write `+` in place of `*`", span.end - 1..span.end, "+");
            }
            None
        }
        Ok(pattern) => Some(pattern),
        Err(error) => {
            let place = span.start + error.span.start..span.start + error.span.end;
            draft
                .error(Code::BadPattern, place, format!("this pattern cannot be read: {}", error.why))
                .help("patterns are Rust's regular expressions; put `\\` before a sign that stands for itself");
            None
        }
    }
}

impl Declaration {
    /// `scanner` stands after the directive.
    pub fn read(mut scanner: Scanner, is_token: bool, line: Span, draft: &mut Draft) -> Self {
        scanner.skip_space();
        let start = scanner.at;
        let name = is_token.then(|| {
            scanner
                .bracketed()
                .unwrap_or_else(|| name_of(scanner.take_while(is_word_letter)).into_owned())
        });
        let name_span = start..scanner.at;
        draft.paint(name_span.clone(), Role::Terminal);
        if let Some(name) = &name {
            draft.mention(name, name_span.clone(), Usage::Definition);
        }
        scanner.skip_space();

        let is_named = name.as_ref().is_none_or(|name| !name.is_empty());
        let pattern = match pattern_span(scanner.text, scanner.at..line.end) {
            Some(span) if is_named && span.start == scanner.at + 1 => {
                read_pattern(scanner.text, span, draft)
            }
            _ => {
                let (message, help) = if is_token {
                    (
                        "`%token` takes a name, and a pattern between slashes",
                        "for example `%token NUMBER /[0-9]+/`",
                    )
                } else {
                    (
                        "`%skip` takes a pattern between slashes",
                        r"for example `%skip /\s+/`",
                    )
                };
                draft
                    .error(Code::BadDirective, line.clone(), message)
                    .help(help);
                None
            }
        };
        Declaration {
            span: if is_token { name_span } else { line },
            name: name.filter(|name| !name.is_empty()),
            pattern,
        }
    }
}

/// Makes the lexer, once the rules have named all the literals.
pub(super) fn link(declarations: &[Declaration], draft: &mut Draft) {
    let Some(first) = declarations.first() else {
        return;
    };
    let mut rules = draft.literal_rules();
    let mut places = Vec::new();
    for Declaration {
        name,
        pattern,
        span,
    } in declarations
    {
        let Some(pattern) = pattern.clone() else {
            return;
        };
        places.push((rules.len(), span.clone()));
        rules.push(match name {
            Some(name) => TokenRule::new(name, pattern, Fate::Token),
            None => TokenRule::new("", pattern, Fate::Skip),
        });
    }
    if rules.iter().all(|rule| rule.fate != Fate::Skip) {
        rules.extend(
            Pattern::parse(DEFAULT_SKIP).map(|pattern| TokenRule::new("", pattern, Fate::Skip)),
        );
    }
    let Some(lexer) = draft.set_lexer(rules, first.span.clone()) else {
        return;
    };
    for (rule, span) in places {
        if !draft.is_stopped() {
            draft.check_chance(&lexer, rule, span);
        }
    }
}
