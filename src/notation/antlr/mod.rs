//! The grammars of ANTLR 4.13, with their lexers.
//!
//! [`syntax`] and [`elements`] read one file. Here the files that it names are joined to it, then
//! [`lexer`] makes the tokens, [`ending`] takes `EOF` out, and the parser's rules are lowered.

mod elements;
mod ending;
mod letters;
mod lexer;
mod syntax;

use super::diagnostic::{excerpt, near_miss};
use super::draft::Draft;
use super::expression::{Definition, Expr, Form, Times};
use super::others::Open;
use super::{Code, Span, lower};
use crate::grammar::{Conjunct, Grouping, Helper, RuleId, Split, Symbol};
use lexer::Tokens;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use syntax::{File, Name, Part, Remarks};

pub(super) use syntax::is_evident;

const MAX_FILES: usize = 100;

struct Loader<'a> {
    open: Open<'a>,
    main_length: usize,
    /// The grammars that have been read. One that two others import counts once.
    seen: FxHashSet<String>,
}

impl Loader<'_> {
    fn load(&mut self, name: &Name, importer: Option<&File>, draft: &mut Draft) -> Option<File> {
        if !self.seen.insert(name.text.clone()) {
            return None;
        }
        let file_name = format!("{}.g4", name.text);
        draft.source.others.wanted.push(file_name.clone());
        let opened = if self.seen.len() > MAX_FILES {
            Err(format!("a grammar may have {MAX_FILES} files at most"))
        } else {
            (self.open)(&file_name)
        };
        let text: Arc<str> = match opened {
            Ok(text) => text.into(),
            Err(why) => {
                draft
                    .error(
                        Code::MissingFile,
                        name.span.clone(),
                        format!("{file_name}: {why}"),
                    )
                    .help("it is looked for in the folder of this grammar");
                return None;
            }
        };
        let site = name.span.clone();
        let base = draft
            .source
            .others
            .add(&file_name, text.clone(), site, self.main_length);
        Some(self.read(&text, base, importer, draft))
    }

    /// A file with all that it imports.
    fn read(
        &mut self,
        text: &str,
        base: usize,
        importer: Option<&File>,
        draft: &mut Draft,
    ) -> File {
        let mut file = syntax::read(text, base, importer, draft);
        self.seen
            .extend(file.name.iter().map(|name| name.text.clone()));
        report_redefinitions(&file, draft);
        for name in std::mem::take(&mut file.imports) {
            if let Some(imported) = self.load(&name, Some(&file), draft) {
                inherit(&mut file, imported);
            }
        }
        file
    }
}

fn definitions(file: &File) -> impl Iterator<Item = &Definition> {
    let lexical = file.lexer_rules.iter().map(|rule| &rule.definition);
    file.parser_rules.iter().chain(lexical)
}

fn report_redefinitions(file: &File, draft: &mut Draft) {
    let mut places: FxHashMap<&str, &Span> = FxHashMap::default();
    for Definition { name, span, .. } in definitions(file) {
        if let Some(first) = places.insert(name, span) {
            let message = format!("`{}` is defined twice", excerpt(name));
            draft
                .error(Code::Redefined, span.clone(), message)
                .also(first.clone(), "first here")
                .help("join the two with `|`");
        }
    }
}

/// Adds the rules of another file after a file's own. A rule that it has already stays.
fn inherit(file: &mut File, other: File) {
    let own: FxHashSet<String> = definitions(file).map(|it| it.name.clone()).collect();
    let is_new = |definition: &Definition| !own.contains(&definition.name);
    let lexer_rules = other.lexer_rules.into_iter();
    file.lexer_rules
        .extend(lexer_rules.filter(|rule| is_new(&rule.definition)));
    file.parser_rules
        .extend(other.parser_rules.into_iter().filter(is_new));
    file.tokens.extend(other.tokens);
    file.modes.extend(other.modes);
    file.remarks.predicates.extend(other.remarks.predicates);
    file.remarks
        .lexer_actions
        .extend(other.remarks.lexer_actions);
    file.remarks
        .right_associative
        .extend(other.remarks.right_associative);
    file.remarks
        .ending_in_group
        .extend(other.remarks.ending_in_group);
}

/// Where a parser grammar's tokens come from. A build may say so in place of the file, and then
/// `XParser` goes with `XLexer`.
fn vocabulary(file: &File) -> Option<Name> {
    let by_convention = || {
        let Name { text, span } = file.name.as_ref()?;
        Some(Name {
            text: format!("{}Lexer", text.strip_suffix("Parser").unwrap_or(text)),
            span: span.clone(),
        })
    };
    match file.part {
        Part::Parser => file.vocabulary.clone().or_else(by_convention),
        Part::Both if file.lexer_rules.is_empty() => file.vocabulary.clone(),
        Part::Both | Part::Lexer => None,
    }
}

fn report_code(file: &File, draft: &mut Draft) {
    if let Some(first) = file.remarks.predicates.first() {
        let message = match file.remarks.predicates.len() {
            1 => "this predicate is not run, and counts as true".to_owned(),
            all => format!("the grammar's {all} predicates are not run, and count as true"),
        };
        draft
            .warn(Code::Predicate, first.clone(), message)
            .help("where one would be false, the generated parser answers otherwise");
    }
    if let Some(first) = file.remarks.lexer_actions.first() {
        draft
            .note(
                Code::SkippedText,
                first.clone(),
                "the actions of the lexer are not run",
            )
            .help("if one changes tokens or modes, the generated lexer cuts the input otherwise");
    }
}

/// A lexer alone accepts whatever it can cut into tokens.
fn any_tokens(file: &File, draft: &mut Draft) -> Definition {
    let span = file.name.as_ref().map_or(0..0, |name| name.span.clone());
    let message = "there are no parser rules, so any sequence of tokens is accepted";
    draft
        .note(Code::NoRules, span.clone(), message)
        .help("open the parser's file to have its rules too");
    let nothing = Form::Choice(Vec::new()).at(span.clone());
    let any = Form::Not(Box::new(nothing)).at(span.clone());
    Definition {
        name: "tokens".to_owned(),
        body: any.repeated(Times::STAR, span.clone()),
        span,
    }
}

/// The first rule that has `EOF` and that no rule uses, or else the first of all.
fn start_rule(rules: &[Definition]) -> Option<&Definition> {
    let used: FxHashSet<&str> = rules.iter().flat_map(|rule| rule.body.names()).collect();
    let is_whole = |rule: &&Definition| {
        !used.contains(rule.name.as_str()) && rule.body.all().any(|it| matches!(it.form, Form::End))
    };
    rules.iter().find(is_whole).or(rules.first())
}

struct Resolver<'a> {
    tokens: Tokens,
    rules: FxHashSet<&'a str>,
    /// The tokens that the lexer gives to the parser.
    alphabet: Vec<Symbol>,
}

impl Resolver<'_> {
    fn token(&mut self, part: &Expr, draft: &mut Draft) -> Option<Symbol> {
        let name = match &part.form {
            Form::Text(text) => self.tokens.of_literal.get(text)?,
            Form::Name(name) if name.starts_with(char::is_uppercase) => name,
            _ => return None,
        }
        .clone();
        if self.tokens.names.insert(name.clone()) {
            let message = format!(
                "no rule makes the token `{}`, so it never matches",
                excerpt(&name)
            );
            draft
                .warn(Code::Undefined, part.span.clone(), message)
                .help("give it a rule that is no fragment");
            draft.vocabulary.token_names.insert(name.clone());
        }
        Some(draft.token(&name, part.span.clone()))
    }

    fn any_but(&mut self, excluded: &Expr, span: &Span, draft: &mut Draft) -> Symbol {
        let mut unwanted = Vec::new();
        let is_leaf = |part: &&Expr| matches!(part.form, Form::Text(_) | Form::Name(_));
        for part in excluded.all().filter(is_leaf) {
            match self.token(part, draft) {
                Some(token) => unwanted.push(token),
                None => drop(
                    draft
                        .error(
                            Code::Malformed,
                            part.span.clone(),
                            "only tokens can stand after `~`",
                        )
                        .help("list the tokens that may not come"),
                ),
            }
        }
        let spelled: Vec<String> = unwanted.iter().map(|&it| draft.spelled(&[it])).collect();
        let name = match &spelled[..] {
            [] => "any token".to_owned(),
            some => format!("any token but {}", some.join(", ")),
        };
        let wanted = self
            .alphabet
            .iter()
            .filter(|token| !unwanted.contains(token));
        let side = |&token: &Symbol| (vec![Conjunct::positive(vec![token])], span.clone());
        draft.helper(&name, Helper::Named, |_| wanted.map(side).collect())
    }

    fn resolve(&mut self, part: &Expr, draft: &mut Draft) -> Option<Form> {
        let symbol = match &part.form {
            Form::Not(excluded) => self.any_but(excluded, &part.span, draft),
            _ => self.token(part, draft)?,
        };
        Some(Form::Symbols(vec![symbol]))
    }

    fn check_names(&self, body: &Expr, draft: &mut Draft) {
        for part in body.all() {
            if let Form::Name(name) = &part.form
                && !name.starts_with(char::is_uppercase)
                && !self.rules.contains(name.as_str())
            {
                let help = match near_miss(name, self.rules.iter().copied()) {
                    Some(other) => format!("did you mean `{other}`?"),
                    None => "give it a rule".to_owned(),
                };
                let message = format!("there is no rule `{}`", excerpt(name));
                draft
                    .error(Code::Undefined, part.span.clone(), message)
                    .help(help);
            }
        }
    }
}

fn add_rules(file: &File, tokens: Tokens, draft: &mut Draft) {
    let names = draft.builder.terminal_names().to_vec();
    let mut resolver = Resolver {
        tokens,
        rules: file
            .parser_rules
            .iter()
            .map(|rule| rule.name.as_str())
            .collect(),
        alphabet: names
            .iter()
            .map(|name| draft.builder.terminal(name).into())
            .collect(),
    };
    for rule in &file.parser_rules {
        resolver.check_names(&rule.body, draft);
    }
    let ended = ending::take_out(&file.parser_rules);
    let heads = lower::heads(&ended.definitions, draft);
    for (Definition { mut body, .. }, head) in ended.definitions.into_iter().zip(heads) {
        body.resolve(&mut |part| resolver.resolve(part, draft));
        if body.alternatives().is_empty() {
            draft.declared_empty.insert(head);
        }
        lower::rules(head, &body, draft);
    }
    for names in &ended.splits {
        let [plain, ending, entry] = names.each_ref().map(|name| draft.builder.nonterminal(name));
        draft.builder.written.splits.push(Split {
            plain,
            ending,
            entry,
        });
    }
    if let Some(rule) = start_rule(&file.parser_rules) {
        let start = draft.builder.nonterminal(&rule.name);
        let split = draft
            .builder
            .written
            .splits
            .iter()
            .find(|split| split.plain == start);
        draft.start = Some(split.map_or(start, |split| split.entry));
    }
    draft.builder.written.ranks_by_order = true;
    mark_operators(&file.remarks, draft);
}

/// Notes the alternatives whose last operand ANTLR reads in another way than usual.
fn mark_operators(remarks: &Remarks, draft: &mut Draft) {
    let mut idle_options: FxHashMap<usize, Span> =
        remarks.right_associative.iter().cloned().collect();
    let places = draft.builder.rules.iter().zip(&draft.source.rule_spans);
    for (number, (rule, span)) in places.enumerate() {
        let own = Symbol::from(rule.head);
        let grouping = match rule.body() {
            [_, .., last] if *last == own && remarks.ending_in_group.contains(&span.start) => {
                Grouping::Free
            }
            [first, .., last]
                if [*first, *last] == [own; 2] && idle_options.remove(&span.start).is_some() =>
            {
                Grouping::Right
            }
            _ => continue,
        };
        draft
            .builder
            .written
            .groupings
            .insert(RuleId::new(number), grouping);
    }
    for (_, option) in remarks
        .right_associative
        .iter()
        .filter(|(start, _)| idle_options.contains_key(start))
    {
        let message = "ANTLR ignores `<assoc=right>` here, since this is no binary operator";
        draft.warn(Code::IdleDirective, option.clone(), message)
            .help("it counts only on an alternative that begins and ends with the name of its own rule");
    }
}

pub(super) fn read(text: &str, open: Open, draft: &mut Draft) {
    let mut loader = Loader {
        open,
        main_length: text.len(),
        seen: FxHashSet::default(),
    };
    let mut file = loader.read(text, 0, None, draft);
    if let Some(name) = vocabulary(&file)
        && let Some(mut lexer) = loader.load(&name, None, draft)
    {
        lexer.parser_rules.clear();
        inherit(&mut file, lexer);
    }
    // The halves into which `EOF` splits a rule are no names of the author's.
    draft.is_making_up_names = true;
    // What follows from a rule that could not be read would only hide that error.
    if draft.has_errors() || definitions(&file).next().is_none() {
        for rule in &file.parser_rules {
            draft.nonterminal(&rule.name, rule.span.clone());
        }
        return;
    }
    report_code(&file, draft);
    if file.parser_rules.is_empty() {
        let rule = any_tokens(&file, draft);
        file.parser_rules.push(rule);
    }
    let tokens = lexer::build(&file, draft);
    add_rules(&file, tokens, draft);
}
