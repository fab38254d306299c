//! The symbols of a draft that are more than names: helpers, classes and tokens.

use super::diagnostic::excerpt;
use super::draft::Draft;
use super::{Code, Role, Span, print};
use crate::grammar::spelling::visible;
use crate::grammar::{Conjunct, Helper, Lexis, Nonterminal, Rule, Symbol};
use crate::lexer::{Alphabet, Chance, CharSet, Class, Fate, Lexer, TokenRule};
use crate::notation::occurrences::Usage;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// With a lexer, a class is a choice of so many literals at most.
const MAX_LITERALS_IN_A_CLASS: usize = 256;

#[derive(Default)]
pub(super) struct Vocabulary {
    /// Whether the grammar has classes, so that each character is one token, just as it stands.
    pub reads_characters: bool,
    pub has_lexer: bool,
    /// The terminals that go by a name. Any other stands for its own text.
    pub token_names: FxHashSet<String>,
    /// Sets that no rule uses, and that belong to the alphabet all the same.
    pub unused_classes: Vec<Class>,
    /// The texts of the literals that have another name, by that name.
    renamed_literals: FxHashMap<String, String>,
    classes: Vec<(Nonterminal, Class, Span)>,
    /// They come after all others, so that the written rules keep their numbers.
    helper_rules: Vec<(Rule, Span)>,
}

impl Draft {
    /// The helper of this name. If it is new, `sides` gives its rules.
    pub fn helper(
        &mut self,
        name: &str,
        meaning: Helper,
        sides: impl FnOnce(Nonterminal) -> Vec<(Vec<Conjunct>, Span)>,
    ) -> Symbol {
        let mut name = name.to_owned();
        while self.builder.has_nonterminal(&name) {
            let known = self.builder.nonterminal(&name);
            if self.builder.written.helpers.contains_key(&known) {
                return known.into();
            }
            // The author has given this name to a nonterminal, in angle brackets.
            name = format!("({name})");
        }
        let head = self.builder.nonterminal(&name);
        self.builder.written.helpers.insert(head, meaning);
        let mut seen = FxHashSet::default();
        for (mut conjuncts, span) in sides(head) {
            if conjuncts.len() > 1 {
                let mut met = FxHashSet::default();
                conjuncts.retain(|conjunct| met.insert(conjunct.clone()));
            }
            if seen.insert(conjuncts.clone()) {
                self.vocabulary
                    .helper_rules
                    .push((Rule { head, conjuncts }, span));
            }
        }
        head.into()
    }

    /// Whether the rules so far are context-free, those of the helpers too.
    pub fn is_context_free(&self) -> bool {
        let of_helpers = self.vocabulary.helper_rules.iter().map(|(rule, _)| rule);
        let mut rules = self.builder.rules.iter().chain(of_helpers);
        self.builder.regulation.is_none()
            && rules.all(|rule| rule.conjuncts.len() == 1 && !rule.has_negation())
    }

    /// A class as one symbol. It gets its rules once all classes are known.
    pub fn class(&mut self, class: &Class, span: Span) -> Symbol {
        self.paint(span.clone(), Role::Terminal);
        if self.vocabulary.has_lexer {
            return self.class_of_literals(class, span);
        }
        // White space is skipped unless it is in the alphabet, and `[^ ,]` means to keep it out.
        let excluded = class.set.complement();
        if excluded.len() < class.set.len() {
            let blanks = excluded.intersection(&CharSet::white_space());
            self.vocabulary
                .unused_classes
                .extend((!blanks.is_empty()).then(|| Class::of(blanks)));
        }
        let mut new = None;
        let symbol = self.helper(&class.name, Helper::Class, |head| {
            new = Some((head, class.clone(), span));
            Vec::new()
        });
        self.vocabulary.classes.extend(new);
        symbol
    }

    fn class_of_literals(&mut self, class: &Class, span: Span) -> Symbol {
        let mut sides = Vec::new();
        if class.set.len() > MAX_LITERALS_IN_A_CLASS {
            let message = format!(
                "with a lexer, a class in a rule is a choice of at most {MAX_LITERALS_IN_A_CLASS} literals"
            );
            self.error(Code::Limit, span, message)
                .help("make it a token, and use the name of that");
        } else {
            for letter in class.set.letters() {
                let literal = self.literal(&letter.to_string(), span.clone());
                sides.push((vec![Conjunct::positive(vec![literal])], span.clone()));
            }
        }
        self.helper(&class.name, Helper::Class, |_| sides)
    }

    /// The terminal that stands for this text.
    pub fn literal(&mut self, text: &str, span: Span) -> Symbol {
        if !self.vocabulary.has_lexer {
            return self.terminal(text, span);
        }
        let name = self.name_of_literal(text);
        self.paint(span, Role::Terminal);
        self.builder.terminal(&name).into()
    }

    /// The name of the terminal that stands for this text: the text, unless a token has that name.
    pub fn name_of_literal(&mut self, text: &str) -> String {
        if !self.vocabulary.token_names.contains(text) {
            return text.to_owned();
        }
        let name = print::quoted(text);
        self.show_as_literal(&name, text);
        name
    }

    /// Has the terminal of this name spelled as a text.
    pub fn show_as_literal(&mut self, name: &str, text: &str) {
        self.vocabulary
            .renamed_literals
            .insert(name.to_owned(), text.to_owned());
    }

    /// The terminal of a token that goes by a name.
    pub fn token(&mut self, name: &str, span: Span) -> Symbol {
        self.mention(name, span.clone(), Usage::Use);
        self.paint(span, Role::Terminal);
        self.builder.terminal(name).into()
    }

    fn text_of_literal<'a>(&'a self, name: &'a str) -> Option<&'a str> {
        match self.vocabulary.renamed_literals.get(name) {
            Some(text) => Some(text),
            None => (!self.vocabulary.token_names.contains(name)).then_some(name),
        }
    }

    /// Symbols as `%ebnf` writes them.
    pub fn spelled(&self, body: &[Symbol]) -> String {
        let name_of = |symbol: Symbol| match symbol {
            Symbol::Terminal(terminal) => &self.builder.terminal_names()[terminal.index()],
            Symbol::Nonterminal(inner) => self.builder.name(inner),
        };
        let are_letters = |one: &Symbol, next: &Symbol| {
            self.vocabulary.reads_characters && one.is_terminal() && next.is_terminal()
        };
        let word = |run: &[Symbol]| {
            let name: String = run.iter().copied().map(name_of).collect();
            match run[0]
                .nonterminal()
                .map(|inner| self.builder.written.helpers.get(&inner))
            {
                Some(Some(Helper::Expression(_) | Helper::Class)) => name,
                None if let Some(text) = self.text_of_literal(&name) => print::quoted(text),
                _ => print::nonterminal(&name).into_owned(),
            }
        };
        if body.is_empty() {
            return "ε".to_owned();
        }
        body.chunk_by(are_letters)
            .map(word)
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// A rule for each terminal so far that stands for its own text.
    pub fn literal_rules(&self) -> Vec<TokenRule> {
        let rule = |name: &String| Some(TokenRule::literal(name, self.text_of_literal(name)?));
        self.builder
            .terminal_names()
            .iter()
            .filter_map(rule)
            .collect()
    }

    /// Gives the grammar its lexer. `span` is where to complain if that is too large.
    pub fn set_lexer(&mut self, rules: Vec<TokenRule>, span: Span) -> Option<Arc<Lexer>> {
        // A token without a name fits no rule, as a character that no pattern matches fits none.
        for rule in rules
            .iter()
            .filter(|rule| rule.fate == Fate::Token && !rule.name.is_empty())
        {
            self.builder.terminal(&rule.name);
        }
        match Lexer::new(rules) {
            Ok(lexer) => {
                let lexer = Arc::new(lexer);
                self.builder.lexis = Lexis::Tokens(lexer.clone());
                Some(lexer)
            }
            Err(error) => {
                self.error(Code::Limit, span, error.to_string())
                    .help("use fewer counted repetitions of large classes");
                None
            }
        }
    }

    /// Warns if a rule of the lexer, which is written at `span`, can never win.
    pub fn check_chance(&mut self, lexer: &Lexer, rule: usize, span: Span) {
        let called = |rule: &TokenRule| match (&rule.literal, rule.fate) {
            (Some(text), _) => format!("the literal {}", print::quoted(&excerpt(text))),
            (None, Fate::Skip) => "a pattern that is skipped".to_owned(),
            (None, _) => format!("`{}`", excerpt(&rule.name)),
        };
        let own = &lexer.rules()[rule];
        let (why, help) = match lexer.chance(rule) {
            Chance::Never(Some((text, winner))) => {
                let winner = &lexer.rules()[*winner];
                let help = if winner.literal.is_some() && own.literal.is_none() {
                    "a literal wins a tie; write this token's name in place of the literal"
                } else {
                    "the earlier pattern wins a tie; move this one above it"
                };
                (
                    format!(
                        "{} takes `{}`, and all else that it matches is taken too",
                        called(winner),
                        visible(&excerpt(text))
                    ),
                    help,
                )
            }
            // This is the way to skip nothing.
            Chance::Never(None) if own.fate == Fate::Skip => return,
            Chance::Never(None) => (
                "it matches no text of its own".to_owned(),
                "mend its pattern",
            ),
            Chance::Wins(_) | Chance::Unknown => return,
        };
        self.warn(
            Code::NeverWins,
            span,
            format!("{} can never win: {why}", called(own)),
        )
        .help(help);
    }

    /// Cuts the alphabet, and adds the rules of the classes and of the other helpers.
    pub(super) fn finish_vocabulary(&mut self) {
        for (rule, span) in std::mem::take(&mut self.vocabulary.helper_rules) {
            self.push(rule, span);
        }
        if !self.vocabulary.reads_characters {
            return;
        }
        let classes = std::mem::take(&mut self.vocabulary.classes);
        let letters = self
            .builder
            .terminal_names()
            .iter()
            .flat_map(|name| name.chars());
        let mut sets: Vec<Class> = letters.map(CharSet::single).map(Class::of).collect();
        sets.extend(classes.iter().map(|(_, class, _)| class.clone()));
        sets.append(&mut self.vocabulary.unused_classes);
        let alphabet = Alphabet::new(&sets);
        let atoms: Vec<Symbol> = alphabet
            .atoms()
            .iter()
            .map(|atom| self.builder.terminal(&atom.name).into())
            .collect();
        for (head, class, span) in classes {
            for atom in alphabet.atoms_of(&class.set) {
                let conjuncts = vec![Conjunct::positive(vec![atoms[atom]])];
                self.push(Rule { head, conjuncts }, span.clone());
            }
        }
        self.builder.lexis = Lexis::Characters(alphabet.into());
    }
}
