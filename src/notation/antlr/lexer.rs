//! The lexer that ANTLR would generate from the rules of tokens and the parser's literals.

use super::letters;
use super::syntax::{Command, DEFAULT_MODE, File, LexerRule, Name, Part};
use crate::lexer::{Fate, ModeChange, TokenRule};
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use crate::notation::expression::{Definition, Form};
use crate::notation::{Code, patterns, print};
use rustc_hash::{FxHashMap, FxHashSet};

/// The tokens that the parser's rules can name.
#[derive(Default)]
pub(super) struct Tokens {
    /// The token that each literal stands for.
    pub of_literal: FxHashMap<String, String>,
    pub names: FxHashSet<String>,
}

/// The literals of the parser's rules that no rule of the lexer defines. Each is a token of its
/// own, and comes before all others.
fn implicit_rules(file: &File, tokens: &mut Tokens, draft: &mut Draft) -> Vec<LexerRule> {
    let mut rules = Vec::new();
    // A fragment has a name too, and so has a token that no rule makes.
    let mut taken: FxHashSet<&str> = file
        .lexer_rules
        .iter()
        .map(|it| &*it.definition.name)
        .collect();
    taken.extend(file.parser_rules.iter().flat_map(|rule| rule.body.names()));
    for part in file.parser_rules.iter().flat_map(|rule| rule.body.all()) {
        let Form::Text(text) = &part.form else {
            continue;
        };
        if tokens.of_literal.contains_key(text) {
            continue;
        }
        if file.part == Part::Parser {
            let message = format!("the lexer has no token {}", print::quoted(&excerpt(text)));
            draft
                .error(Code::Undefined, part.span.clone(), message)
                .help("give the lexer exactly one rule that is just this literal");
        }
        let codes: Vec<u32> = text.chars().map(u32::from).collect();
        let body = letters::literal(&codes, file.ignores_case, part.span.clone());
        // A keyword in any case is no longer one text, and is named as keywords usually are.
        let wish = match body.form {
            Form::Text(_) => text.clone(),
            _ => text.to_uppercase(),
        };
        let is_free = !tokens.names.contains(&wish) && !taken.contains(wish.as_str());
        let name = if is_free { wish } else { print::quoted(text) };
        tokens.names.insert(name.clone());
        tokens.of_literal.insert(text.clone(), name.clone());
        rules.push(LexerRule {
            definition: Definition {
                name,
                span: part.span.clone(),
                body,
            },
            is_fragment: false,
            mode: DEFAULT_MODE.to_owned(),
            commands: Vec::new(),
            literal: Some(text.clone()),
        });
    }
    rules
}

fn declared(file: &File) -> Tokens {
    let mut tokens = Tokens::default();

    for rule in file.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
        let name = &rule.definition.name;
        tokens.names.insert(name.clone());
        if let Some(text) = &rule.literal {
            tokens
                .of_literal
                .entry(text.clone())
                .or_insert(name.clone());
        }
    }
    tokens
        .names
        .extend(file.tokens.iter().map(|name| name.text.clone()));
    tokens
}

fn mode_number(modes: &[&str], name: &Name, draft: &mut Draft) -> usize {
    let by_name = modes.iter().position(|mode| *mode == name.text);
    let by_number = name
        .text
        .parse()
        .ok()
        .filter(|&number| number < modes.len());
    by_name.or(by_number).unwrap_or_else(|| {
        let message = format!("there is no mode `{}`", excerpt(&name.text));
        draft
            .error(Code::Undefined, name.span.clone(), message)
            .help("start it with `mode NAME;` above its rules");
        0
    })
}

fn obey(commands: &[Command], rule: &mut TokenRule, modes: &[&str], draft: &mut Draft) {
    let mut is_hidden = false;
    for Command { name, argument } in commands {
        match (name.text.as_str(), argument) {
            ("skip", None) => rule.fate = Fate::Skip,
            ("more", None) => rule.fate = Fate::More,
            ("popMode", None) => rule.changes.push(ModeChange::Pop),
            ("pushMode", Some(mode)) => {
                rule.changes
                    .push(ModeChange::Push(mode_number(modes, mode, draft)));
            }
            ("mode", Some(mode)) => rule
                .changes
                .push(ModeChange::Set(mode_number(modes, mode, draft))),
            ("type", Some(token)) if token.text == "EOF" || token.text.parse::<u32>().is_ok() => {
                let message = format!(
                    "`type({})` cannot be honoured, so this rule's tokens fit no rule",
                    token.text
                );
                draft
                    .warn(Code::Unsupported, token.span.clone(), message)
                    .help("name a token that the parser's rules use");
            }
            ("type", Some(token)) => {
                rule.name.clone_from(&token.text);
                rule.fate = Fate::Token;
            }
            ("channel", Some(channel)) => {
                is_hidden = !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&channel.text.as_str());
            }
            (other, _) => {
                let message = format!("`{}` is no command in this form", excerpt(other));
                draft.error(Code::UnknownDirective, name.span.clone(), message).help(
                    "there are skip, more, popMode, pushMode(…), mode(…), type(…) and channel(…)",
                );
            }
        }
    }
    if is_hidden && rule.fate == Fate::Token {
        rule.fate = Fate::Skip;
    }
}

/// Gives the draft its lexer.
pub(super) fn build(file: &File, draft: &mut Draft) -> Tokens {
    let mut tokens = declared(file);
    let implicit = implicit_rules(file, &mut tokens, draft);
    let written: Vec<&LexerRule> = implicit.iter().chain(&file.lexer_rules).collect();
    let definitions: Vec<&Definition> = written.iter().map(|rule| &rule.definition).collect();
    let patterns = patterns::compile(&definitions, draft).unwrap_or_default();

    let mut modes = vec![DEFAULT_MODE];
    for mode in &file.modes {
        if !modes.contains(&mode.as_str()) {
            modes.push(mode);
        }
    }
    let mut rules = Vec::new();
    for (source, pattern) in written.iter().zip(patterns) {
        let mut rule = TokenRule::new(&source.definition.name, pattern, Fate::Token);
        rule.mode = modes
            .iter()
            .position(|mode| *mode == source.mode)
            .unwrap_or(0);
        obey(&source.commands, &mut rule, &modes, draft);
        if source.is_fragment {
            rule.fate = Fate::Fragment;
        }
        rules.push(rule);
    }

    // A token that is one text and nothing else is shown as that text: `'+'` says more than `PLUS`.
    let mut makers: FxHashMap<String, usize> = FxHashMap::default();
    for rule in rules.iter().filter(|rule| rule.fate == Fate::Token) {
        *makers.entry(rule.name.clone()).or_default() += 1;
    }
    let mut shown: FxHashSet<&str> = FxHashSet::default();
    for (rule, source) in rules.iter_mut().zip(&written) {
        if let Form::Text(text) = &source.definition.body.form
            && rule.fate == Fate::Token
            && makers[&rule.name] == 1
            && shown.insert(text)
        {
            rule.literal = Some(text.clone());
            draft.show_as_literal(&rule.name, text);
        }
    }
    tokens.names.extend(makers.into_keys());
    draft.vocabulary.has_lexer = true;
    draft.vocabulary.token_names.clone_from(&tokens.names);
    let place = file.name.as_ref().map_or(0..0, |name| name.span.clone());
    if let Some(lexer) = draft.set_lexer(rules, place) {
        for rule in lexer.contested_tokens() {
            if !draft.is_stopped() {
                draft.check_chance(&lexer, rule, written[rule].definition.span.clone());
            }
        }
    }
    tokens
}
