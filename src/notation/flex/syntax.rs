//! The sections of a flex file: definitions, rules, and code.

use super::action::{self, Word};
use super::pattern::{self, Definitions, RulePattern};
use crate::notation::draft::Draft;
use crate::notation::{Code, Role, Span};

pub(super) struct Condition<'a> {
    pub name: &'a str,
    /// Whether the rules without a start condition hold in it too.
    pub is_inclusive: bool,
}

pub(super) struct Rule<'a> {
    /// The numbers of its start conditions. `None` for a rule that names none.
    pub conditions: Option<Vec<usize>>,
    pub pattern: RulePattern,
    pub span: Span,
    /// `None` for `|`, which stands for the action of the next rule.
    pub action: Option<Vec<Word<'a>>>,
}

#[derive(Default)]
pub(super) struct File<'a> {
    pub conditions: Vec<Condition<'a>>,
    pub rules: Vec<Rule<'a>>,
    /// The parts that are C, outside the actions.
    pub code: Vec<Span>,
    /// Whether a byte that no rule matches is an error, and is not just echoed.
    pub has_no_default: bool,
}

struct Reader<'a, 'b> {
    text: &'a str,
    at: usize,
    /// What is added to every span for the draft.
    base: usize,
    draft: &'b mut Draft,
    definitions: Definitions<'a>,
    ignores_case: bool,
    file: File<'a>,
}

impl<'a> Reader<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or("")
    }

    /// Goes past the next such text, or else to the end.
    fn pass(&mut self, end: &str) {
        self.at += self
            .rest()
            .find(end)
            .map_or(self.rest().len(), |at| at + end.len());
    }

    fn placed(&self, span: Span) -> Span {
        self.base + self.text.floor_char_boundary(span.start)
            ..self.base + self.text.ceil_char_boundary(span.end)
    }

    fn paint(&mut self, span: Span, role: Role) {
        self.draft.paint(self.placed(span), role);
    }

    /// Passes a comment or a block of code, if one starts here.
    fn pass_code(&mut self) -> bool {
        let start = self.at;
        let line = self.line().trim_start();
        if line.starts_with("/*") {
            self.pass("*/");
            self.paint(start..self.at, Role::Comment);
        } else if line.starts_with("%{") {
            self.pass("%}");
            self.file
                .code
                .push(start + self.text[start..].find("%{").unwrap_or(0) + 2..self.at);
        } else if line.starts_with("%top") {
            self.pass("\n}");
        } else {
            return false;
        }
        true
    }

    fn directive(&mut self, name: &str, arguments: impl Iterator<Item = &'a str>) {
        for argument in arguments {
            match (name, argument) {
                ("option", "case-insensitive" | "caseless") => self.ignores_case = true,
                ("option", "case-sensitive" | "caseful") => self.ignores_case = false,
                ("option", "nodefault") => self.file.has_no_default = true,
                _ if name.starts_with(['s', 'S', 'x', 'X']) => {
                    self.file.conditions.push(Condition {
                        name: argument,
                        is_inclusive: name.starts_with(['s', 'S']),
                    });
                }
                _ => {}
            }
        }
    }

    /// Says whether the rules follow.
    fn definitions(&mut self) -> bool {
        while !self.rest().is_empty() && !self.draft.is_stopped() {
            let line = self.line();
            let mut words = line.split_whitespace();
            let first = words.next().unwrap_or("");
            if line.starts_with("%%") {
                self.paint(self.at..self.at + 2, Role::Directive);
                self.pass("\n");
                return true;
            } else if self.pass_code() || !line.starts_with(first) {
                // An indented line is code.
            } else if let Some(name) = first.strip_prefix('%') {
                self.paint(self.at..self.at + first.len(), Role::Directive);
                self.directive(name, words.take_while(|word| !word.starts_with("/*")));
            } else if !first.is_empty() {
                self.paint(self.at..self.at + first.len(), Role::Nonterminal);
                // With `(?x:`, a definition may go on over several lines.
                self.definitions.insert(
                    first,
                    self.rest()[first.len()..].trim_start_matches([' ', '\t']),
                );
            }
            self.pass("\n");
        }
        false
    }

    /// `<A,B>` or `<*>`.
    fn conditions(&mut self) -> Option<Vec<usize>> {
        let (names, _) = self
            .line()
            .strip_prefix('<')
            .filter(|it| !it.starts_with('<'))?
            .split_once('>')?;
        let span = self.at..self.at + names.len() + 2;
        self.at = span.end;
        self.paint(span.clone(), Role::Label);
        let mut numbers = Vec::new();
        for name in names.split(',').map(str::trim) {
            match self.file.conditions.iter().position(|it| it.name == name) {
                Some(number) => numbers.push(number),
                None if name == "*" => numbers.extend(0..self.file.conditions.len()),
                None => {
                    self.draft
                        .error(
                            Code::Undefined,
                            self.placed(span.clone()),
                            format!("there is no start condition `{name}`"),
                        )
                        .help(format!(
                            "declare it above the first `%%`, with `%x {name}` or `%s {name}`"
                        ));
                }
            }
        }
        Some(numbers)
    }

    fn rule(&mut self, conditions: Option<Vec<usize>>) {
        let start = self.at;
        // The end of the input is no token here, so what is done there is left out.
        if self.rest().starts_with("<<EOF>>") {
            self.at = action::action_at(self.text, start).1;
            return;
        }
        let pattern = match pattern::parse(self.rest(), &self.definitions, self.ignores_case) {
            Ok(pattern) => pattern,
            Err(error) => {
                let span = self.placed(start + error.span.start..start + error.span.end);
                self.draft
                    .error(Code::BadPattern, span, error.why)
                    .help("a pattern ends at the first space that is not quoted or in a class");
                return self.pass("\n");
            }
        };
        let span = start..self.text.ceil_char_boundary(start + pattern.length);
        self.paint(span.clone(), Role::Terminal);
        let (words, end) = action::action_at(self.text, span.end);
        self.at = end;
        let is_shared = words.first().is_some_and(|word| word.text == "|");
        self.file.rules.push(Rule {
            conditions,
            pattern,
            span,
            action: (!is_shared).then_some(words),
        });
    }

    fn rules(&mut self) {
        // The start conditions of each open `<A>{`.
        let mut scopes: Vec<Vec<usize>> = Vec::new();
        while !self.rest().is_empty() && !self.draft.is_stopped() {
            let line = self.line();
            let is_indented = line.starts_with([' ', '\t']);
            if line.starts_with("%%") {
                return self.file.code.push(self.at + 2..self.text.len());
            } else if self.pass_code()
                || line.trim().is_empty()
                || (is_indented && scopes.is_empty())
            {
                self.pass("\n");
            } else if line.trim_start().starts_with('}') && !scopes.is_empty() {
                scopes.pop();
                self.pass("\n");
            } else {
                self.at += line.len() - line.trim_start_matches([' ', '\t']).len();
                let own = self.conditions();
                let after = self
                    .line()
                    .trim_start()
                    .strip_prefix('{')
                    .map(str::trim_start);
                if let Some(own) = &own
                    && after.is_some_and(|it| it.is_empty() || it.starts_with("/*"))
                {
                    scopes.push(own.clone());
                    self.pass("\n");
                    continue;
                }
                let is_named = own.is_some() || !scopes.is_empty();
                self.rule(is_named.then(|| {
                    scopes
                        .iter()
                        .flatten()
                        .copied()
                        .chain(own.unwrap_or_default())
                        .collect()
                }));
            }
        }
    }
}

pub(super) fn read<'a>(text: &'a str, base: usize, draft: &mut Draft) -> File<'a> {
    let file = File {
        conditions: vec![Condition {
            name: "INITIAL",
            is_inclusive: true,
        }],
        ..File::default()
    };
    let mut reader = Reader {
        text,
        at: 0,
        base,
        draft,
        definitions: Definitions::default(),
        ignores_case: false,
        file,
    };
    if reader.definitions() {
        reader.rules();
    }
    reader.file
}
