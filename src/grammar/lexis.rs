//! How the terminals of a grammar relate to text.

use super::spelling::is_one_character;
use super::{Builder, Grammar, Symbol, Terminal};
use crate::lexer::{Alphabet, CharSet, Class, Lexer};
use std::borrow::Cow;
use std::sync::Arc;

/// It knows terminals by their names, and so holds for any grammar that is made from this one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Lexis {
    /// Each terminal is typed as its name.
    #[default]
    Names,
    /// Each terminal is a set of characters, and each character is one token.
    Characters(Arc<Alphabet>),
    Tokens(Arc<Lexer>),
}

impl Grammar {
    pub(crate) fn lexis(&self) -> &Lexis {
        &self.lexis
    }

    #[must_use]
    pub(crate) fn with_lexis(self, lexis: Lexis) -> Self {
        Grammar { lexis, ..self }
    }

    pub(crate) fn lexer(&self) -> Option<&Lexer> {
        match &self.lexis {
            Lexis::Tokens(lexer) => Some(lexer),
            Lexis::Names | Lexis::Characters(_) => None,
        }
    }

    pub(crate) fn alphabet(&self) -> Option<&Alphabet> {
        match &self.lexis {
            Lexis::Characters(alphabet) => Some(alphabet),
            Lexis::Names | Lexis::Tokens(_) => None,
        }
    }

    /// Whether every terminal is one character, so that inputs need no spaces.
    pub(crate) fn has_letter_terminals(&self) -> bool {
        match self.lexis {
            Lexis::Names => self
                .terminals()
                .all(|terminal| is_one_character(self.name(terminal))),
            Lexis::Characters(_) => true,
            Lexis::Tokens(_) => false,
        }
    }

    /// The one text of a terminal, unless it is a named token or a set of characters.
    pub(crate) fn literal(&self, terminal: Terminal) -> Option<&str> {
        let name = self.name(terminal);
        match &self.lexis {
            Lexis::Names => Some(name),
            Lexis::Characters(_) => name.parse::<char>().is_ok().then_some(name),
            Lexis::Tokens(lexer) => lexer.literal(name),
        }
    }

    /// A text that is this terminal.
    pub(crate) fn example(&self, terminal: Terminal) -> Cow<'_, str> {
        let name = self.name(terminal);
        let example = match &self.lexis {
            Lexis::Names => None,
            Lexis::Characters(alphabet) => alphabet
                .named(name)
                .and_then(CharSet::example)
                .map(|letter| letter.to_string().into()),
            Lexis::Tokens(lexer) => lexer.example(name).map(Cow::from),
        };
        example.unwrap_or(name.into())
    }

    /// The terminals as sets of characters. `None` unless each token is one character.
    pub(crate) fn character_classes(&self) -> Option<Vec<Class>> {
        let class = |terminal| {
            Some(Class::of(CharSet::single(
                self.name(terminal).parse().ok()?,
            )))
        };
        match &self.lexis {
            Lexis::Names => self.terminals().map(class).collect(),
            Lexis::Characters(alphabet) => Some(alphabet.atoms().to_vec()),
            Lexis::Tokens(_) => None,
        }
    }

    /// The same language over an alphabet that was cut by this grammar's
    /// [classes](Self::character_classes) and others. A terminal that it splits becomes a
    /// nonterminal.
    pub(crate) fn over(&self, finer: &Arc<Alphabet>) -> Grammar {
        let mut builder = Builder::default();
        for nonterminal in self.nonterminals() {
            builder.nonterminal(self.name(nonterminal));
        }
        let mut class_rules = Vec::new();
        let mut image = |terminal: Terminal| {
            let name = self.name(terminal);
            let own = self
                .alphabet()
                .and_then(|alphabet| alphabet.named(name))
                .cloned();
            let set = own.unwrap_or_else(|| name.chars().map(|letter| letter..=letter).collect());
            let atom = |atom: usize| builder.terminal(&finer.atoms()[atom].name).into();
            let atoms: Vec<Symbol> = finer.atoms_of(&set).into_iter().map(atom).collect();
            if let [only] = atoms[..] {
                return only;
            }
            let class = builder.fresh(name);
            class_rules.extend(atoms.into_iter().map(|atom| (class, atom)));
            class.into()
        };
        let images: Vec<Symbol> = self.terminals().map(&mut image).collect();

        builder.rules = self.rules.to_vec();
        for conjunct in builder
            .rules
            .iter_mut()
            .flat_map(|rule| &mut rule.conjuncts)
        {
            for symbol in &mut conjunct.body {
                *symbol = symbol
                    .terminal()
                    .map_or(*symbol, |terminal| images[terminal.index()]);
            }
        }
        for (class, atom) in class_rules {
            builder.add_plain(class, vec![atom]);
        }
        // A grammar with a control has no classes, so its rules keep their numbers.
        builder.regulation = self.rewriting().map(|system| (*system.0).clone());
        builder.lexis = Lexis::Characters(finer.clone());
        // The new rules have only terminals, so there is no new cycle to refuse.
        builder.build(self.start).unwrap_or_else(|_| self.clone())
    }
}

/// The grammars over one alphabet, which also tells the `further` sets apart. `None` unless one of
/// them has classes, and all of them read characters.
pub(crate) fn over_one_alphabet(
    grammars: &[&Grammar],
    further: Vec<Class>,
) -> Option<Vec<Grammar>> {
    grammars.iter().find_map(|grammar| grammar.alphabet())?;
    let mut classes = Vec::new();
    for grammar in grammars {
        classes.extend(grammar.character_classes()?);
    }
    // What no grammar reads stays outside the alphabet.
    let known: CharSet = classes
        .iter()
        .flat_map(|class| class.set.ranges())
        .collect();
    classes.extend(
        further
            .into_iter()
            .map(|class| Class::of(class.set.intersection(&known))),
    );
    let alphabet = Arc::new(Alphabet::new(&classes));
    Some(
        grammars
            .iter()
            .map(|grammar| grammar.over(&alphabet))
            .collect(),
    )
}
