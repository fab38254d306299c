//! The grammar files of bison 3.8 and yacc.
//!
//! [`syntax`] reads what the file says. Here its symbols get their meaning: a token is one
//! terminal, typed by its name or its alias.

mod syntax;

use super::diagnostic::{excerpt, near_miss};
use super::draft::Draft;
use super::{Code, Open, Role, flex};
use crate::grammar::spelling::{is_one_character, is_space, is_unsafe, is_word_letter};
use crate::grammar::{Conjunct, Helper, Level, Rule, RuleId, Symbol};
use crate::lexer::{Fate, Pattern, TokenRule};
use crate::notation::occurrences::Usage;
use regex_syntax::hir::Hir;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Alternative, File, Item, Mention, Word};

pub(super) use syntax::is_evident;

/// The tokens that bison declares itself, beside `error`.
const OWN_TOKENS: [&str; 2] = ["YYEOF", "YYUNDEF"];

struct Meanings<'a> {
    heads: FxHashSet<&'a str>,
    /// The token that each string stands for.
    aliases: FxHashMap<&'a str, &'a Word>,
    /// The tokens that have names.
    named: FxHashSet<&'a str>,
    /// How many actions in the middle of a rule there have been.
    actions: usize,
}

fn is_error(name: &str) -> bool {
    matches!(name, "error" | "YYerror")
}

impl<'a> Meanings<'a> {
    fn of(file: &'a File, draft: &mut Draft) -> Self {
        let heads: FxHashSet<&str> = file.rules.iter().map(|rule| rule.head.text()).collect();
        let declared = file.tokens.iter().map(|token| &token.symbol);
        let ranked = file.levels.iter().flat_map(|level| &level.symbols);
        let mut named: FxHashSet<&str> = OWN_TOKENS.into_iter().collect();
        for mention in declared.chain(ranked) {
            let Word::Name(name) = &mention.word else {
                continue;
            };
            if heads.contains(name.as_str()) {
                let message = format!("`{name}` is a token, and so cannot have rules");
                draft
                    .error(Code::Redefined, mention.span.clone(), message)
                    .help("rename one of the two");
            }
            named.insert(name);
        }
        for mention in file.mentions() {
            if let Word::Name(name) = &mention.word
                && !heads.contains(name.as_str())
                && !is_error(name)
                && named.insert(name)
            {
                warn_of_undeclared(mention, &heads, draft);
            }
        }
        let aliased = file.tokens.iter();
        let aliases = aliased.filter_map(|it| Some((it.alias.as_deref()?, &it.symbol.word)));
        Meanings {
            heads,
            aliases: aliases.collect(),
            named,
            actions: 0,
        }
    }

    /// What a word stands for, if it is an alias, and else the word.
    fn unaliased(&self, word: &'a Word) -> &'a Word {
        match word {
            Word::Text(text) => self.aliases.get(text.as_str()).unwrap_or(&word),
            Word::Name(_) | Word::Letter(_) => word,
        }
    }

    fn symbol(&self, mention: &'a Mention, draft: &mut Draft) -> Symbol {
        let span = mention.span.clone();
        match self.unaliased(&mention.word) {
            Word::Name(name) if self.heads.contains(name.as_str()) => {
                draft.nonterminal(name, span).into()
            }
            Word::Name(name) if is_error(name) => {
                let error = draft.nonterminal("error", span);
                draft.declared_empty.insert(error);
                draft.builder.written.error_token = Some(error);
                error.into()
            }
            Word::Name(name) => draft.token(name, span),
            Word::Letter(text) | Word::Text(text) => draft.literal(text, span),
        }
    }

    /// The name by which a level of precedence lists a symbol.
    fn level_name(&self, mention: &'a Mention, draft: &mut Draft) -> String {
        draft.paint(mention.span.clone(), Role::Terminal);
        match self.unaliased(&mention.word) {
            Word::Name(name) => {
                draft.mention(name, mention.span.clone(), Usage::Use);
                name.clone()
            }
            Word::Letter(text) | Word::Text(text) => draft.name_of_literal(text),
        }
    }

    fn add(&mut self, alternative: &'a Alternative, draft: &mut Draft) {
        let head = draft.head(alternative.head.text(), alternative.head.span.clone());
        let mut body = Vec::new();
        for item in &alternative.items {
            body.push(match item {
                Item::Symbol(mention) => self.symbol(mention, draft),
                // The parser must reduce in order to run the action, so the tables need a rule.
                Item::Action(span) => {
                    self.actions += 1;
                    let head = draft.builder.fresh(&format!("$@{}", self.actions));
                    draft.builder.written.helpers.insert(head, Helper::Action);
                    let conjuncts = vec![Conjunct::positive(Vec::new())];
                    draft.push(Rule { head, conjuncts }, span.clone());
                    head.into()
                }
            });
        }
        let rule = RuleId::new(draft.builder.rules.len());
        draft.repeatable_rule(head, body, alternative.span.clone());
        if let Some(mention) = &alternative.precedence {
            let name = self.level_name(mention, draft);
            draft.builder.written.rule_levels.insert(rule, name);
        }
    }

    /// Whether the names of the terminals would not do for cutting an input.
    fn needs_lexer(&self, file: &File) -> bool {
        let words = || file.mentions().map(|mention| &mention.word);
        let is_terminal = |word: &&Word| match word {
            Word::Name(name) => self.named.contains(name.as_str()),
            Word::Letter(_) | Word::Text(_) => true,
        };
        let declared = file.tokens.iter().map(|token| &token.symbol.word);
        let has_words = words()
            .chain(declared)
            .filter(is_terminal)
            .any(|word| !is_one_character(word.text()));
        let is_awkward = |word: &Word| match word {
            Word::Name(_) => false,
            Word::Letter(text) | Word::Text(text) => {
                // Among words, `ab` would be taken for one more word and not for two letters.
                let is_letter = is_one_character(text) && text.contains(is_word_letter);
                self.named.contains(text.as_str())
                    || text.contains(|letter| is_space(letter) || is_unsafe(letter))
                    || (has_words && is_letter)
            }
        };
        !self.aliases.is_empty() || words().any(is_awkward)
    }

    /// In a tie a name wins, then a literal, and an alias last.
    fn token_rules(&self, draft: &Draft) -> Vec<TokenRule> {
        let mut rules = draft.literal_rules();
        let literals: FxHashSet<String> =
            rules.iter().filter_map(|it| it.literal.clone()).collect();
        let mut escaped = Vec::new();
        for rule in &mut rules {
            let text = rule.literal.clone().unwrap_or_default();
            if self.named.contains(text.as_str()) {
                // Beside a token `A`, the letter is typed `'A'`.
                rule.pattern = Pattern::text(&rule.name);
            } else if text.contains(is_unsafe) {
                // A line end can be typed as `\n` too.
                let spelled = text.escape_default().to_string();
                escaped.push(TokenRule::literal(&rule.name, &spelled));
            }
        }
        rules.extend(escaped);
        let mut alias_of: FxHashMap<&str, &str> = FxHashMap::default();
        for (&alias, word) in &self.aliases {
            if !alias.is_empty() && !self.named.contains(alias) && !literals.contains(alias) {
                alias_of.insert(word.text(), alias);
            }
        }
        let names = draft.builder.terminal_names().iter();
        for name in names.filter(|name| self.named.contains(name.as_str())) {
            let texts = [name.as_str()]
                .into_iter()
                .chain(alias_of.get(name.as_str()).copied());
            let either = Hir::alternation(texts.map(|it| Hir::literal(it.as_bytes())).collect());
            rules.push(TokenRule::new(
                name,
                Pattern::new(either, Vec::new()),
                Fate::Token,
            ));
        }
        // One character at a time, so that a run of white space cannot hide a `'\n'`.
        rules.extend(Pattern::parse(r"\s").map(|it| TokenRule::new("", it, Fate::Skip)));
        rules
    }
}

fn warn_of_undeclared(mention: &Mention, heads: &FxHashSet<&str>, draft: &mut Draft) {
    let name = mention.text();
    let help = match near_miss(name, heads.iter().copied()) {
        Some(head) => format!("did you mean `{head}`?"),
        None => format!("declare it with `%token {name}`, or give it rules"),
    };
    let message = format!(
        "`{}` is not declared and has no rules, so it is read as a token",
        excerpt(name)
    );
    draft
        .warn(Code::Undefined, mention.span.clone(), message)
        .help(help);
}

fn note_end_token<'a>(file: &'a File, meanings: &Meanings<'a>, draft: &mut Draft) {
    let declared = file.tokens.iter().find(|token| token.is_end);
    let name = declared.map_or("YYEOF", |token| token.symbol.text());
    let is_end =
        |it: &&'a Mention| matches!(meanings.unaliased(&it.word), Word::Name(own) if own == name);
    if let Some(mention) = file.mentions().find(is_end) {
        let message =
            format!("`{name}` is the end of the input to bison, and a token like any other here");
        draft
            .warn(Code::Unsupported, mention.span.clone(), message)
            .help(format!("type `{name}` where a rule asks for it"));
    }
}

fn set_start(file: &File, meanings: &Meanings, draft: &mut Draft) {
    let first_head = file.rules.first().map(|rule| &rule.head);
    let Some(start) = file.starts.first().or(first_head) else {
        return;
    };
    if !meanings.heads.contains(start.text()) {
        let message = format!("the start symbol `{}` has no rules", excerpt(start.text()));
        draft
            .error(Code::Undefined, start.span.clone(), message)
            .help("name the head of a rule");
    }
    draft.start = Some(draft.nonterminal(start.text(), start.span.clone()));
    if let Some(second) = file.starts.get(1) {
        let message = format!("of several start symbols, `{}` is taken", start.text());
        draft
            .note(Code::Unreachable, second.span.clone(), message)
            .help("put another first to start from that");
    }
}

/// Has a flex file cut the input.
fn read_scanner(name: &str, main_length: usize, open: Open, draft: &mut Draft) {
    if let Some((text, base)) = draft.open_named_file(name, main_length, open) {
        flex::read(&text, base, draft);
    }
}

pub(super) fn read(text: &str, open: Open, draft: &mut Draft) {
    let scanner = draft.scanner.take();
    let file = syntax::read(text, draft);
    let mut meanings = Meanings::of(&file, draft);
    if scanner.is_some() || meanings.needs_lexer(&file) {
        draft.vocabulary.has_lexer = true;
        draft.vocabulary.token_names = meanings.named.iter().map(|&it| it.to_owned()).collect();
    }
    for rule in &file.rules {
        draft.head(rule.head.text(), rule.head.span.clone());
    }
    set_start(&file, &meanings, draft);
    note_end_token(&file, &meanings, draft);
    for token in &file.tokens {
        if let Word::Name(name) = &token.symbol.word {
            draft.mention(name, token.symbol.span.clone(), Usage::Definition);
        }
        meanings.symbol(&token.symbol, draft);
    }
    for level in &file.levels {
        let names = level
            .symbols
            .iter()
            .map(|it| meanings.level_name(it, draft));
        let level = Level {
            associativity: level.associativity,
            names: names.collect(),
        };
        draft.builder.written.levels.push(level);
    }
    for alternative in &file.rules {
        if draft.is_stopped() {
            return;
        }
        meanings.add(alternative, draft);
    }
    draft.builder.written.has_nominal_tokens = scanner.is_none();
    draft.builder.written.bison = Some(file.settings.clone());
    draft.builder.written.needs_explicit_precedence = file.needs_explicit_precedence;
    if let Some(name) = scanner {
        read_scanner(&name, text.len(), open, draft);
    } else if draft.vocabulary.has_lexer {
        let rules = meanings.token_rules(draft);
        draft.set_lexer(rules, 0..0);
    }
}
