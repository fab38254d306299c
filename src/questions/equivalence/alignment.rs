//! One alphabet for two grammars. Their terminals correspond by the texts that they stand for.

use crate::budget::Budget;
use crate::grammar::spelling::is_space;
use crate::grammar::{Grammar, Lexis, Terminal, over_one_alphabet};
use crate::lexer::{Fate, Lexer};
use crate::questions::rules::{Rules, Sym};
use rustc_hash::FxHashMap;

/// A letter of the joint alphabet.
pub(super) struct Letter {
    /// What each grammar takes it for, if it has a terminal for it.
    pub terminals: [Option<Terminal>; 2],
    /// A text that is this letter, where the terminal's own example may be another.
    pub text: Option<String>,
}

/// A text that one grammar cuts otherwise than the other does.
pub(super) struct Dispute {
    pub text: String,
    /// The grammar that can do with it, and the terminal that it is there. What is skipped has none.
    pub side: usize,
    pub terminal: Option<Terminal>,
}

pub(super) struct Alignment {
    /// The grammars, with their classes of characters cut alike.
    pub grammars: [Grammar; 2],
    pub letters: Vec<Letter>,
    /// Whether both cut every text into the same letters, so that equal sets of words are equal sets
    /// of texts.
    pub is_exact: bool,
    pub disputes: Vec<Dispute>,
}

/// What may be skipped between tokens.
const BLANKS: [&str; 4] = [" ", "\n", "\t", "\r"];

fn skips(grammar: &Grammar, text: &str) -> bool {
    grammar.tokenize(text).is_ok_and(|input| input.is_empty())
}

/// Whether a terminal that the other grammar lacks changes how a text is cut that the other can read.
fn has_disturbing_terminal(own: &Grammar, other: &Grammar) -> bool {
    let mut lacking = own
        .terminals()
        .map(|it| own.name(it))
        .filter(|name| other.terminal(name).is_none());
    lacking.any(|name| {
        other
            .tokenize(name)
            .is_ok_and(|input| input.first_foreign().is_none())
    })
}

impl Alignment {
    pub fn new(first: &Grammar, second: &Grammar, budget: &Budget) -> Self {
        let grammars = [first.clone(), second.clone()];
        let mut alignment = Alignment {
            grammars,
            letters: Vec::new(),
            is_exact: false,
            disputes: Vec::new(),
        };
        match (first.lexis(), second.lexis()) {
            (Lexis::Tokens(one), Lexis::Tokens(other)) => {
                alignment.pair_tokens([one, other], budget)
            }
            (Lexis::Names, Lexis::Names) => {
                let are_cut_alike = first.has_letter_terminals() == second.has_letter_terminals();
                alignment.is_exact = are_cut_alike
                    && !has_disturbing_terminal(first, second)
                    && !has_disturbing_terminal(second, first);
                // A grammar without any terminal has no word but ε, however it would cut one.
                alignment.is_exact |= first.terminals().len() == 0 || second.terminals().len() == 0;
                alignment.pair_names();
            }
            _ => {
                // A finer alphabet has other rules, of which precedence would not speak.
                let has_precedence = first.obeys_precedence() || second.obeys_precedence();
                let joint =
                    over_one_alphabet(&[first, second], Vec::new()).filter(|_| !has_precedence);
                if let Some(Ok(joint)) = joint.map(<[Grammar; 2]>::try_from) {
                    let blanks = (char::MIN..'\u{ff00}')
                        .filter(|&it| is_space(it))
                        .map(String::from);
                    alignment.is_exact = blanks
                        .into_iter()
                        .all(|it| skips(first, &it) == skips(second, &it));
                    alignment.grammars = joint;
                }
                alignment.pair_names();
            }
        }
        for blank in BLANKS {
            let side = match [skips(first, blank), skips(second, blank)] {
                [true, false] => 0,
                [false, true] => 1,
                _ => continue,
            };
            alignment.disputes.push(Dispute {
                text: blank.to_owned(),
                side,
                terminal: None,
            });
        }
        alignment
    }

    fn pair_names(&mut self) {
        let [first, second] = &self.grammars;
        let ours = first
            .terminals()
            .map(|it| [Some(it), second.terminal(first.name(it))]);
        let theirs = second
            .terminals()
            .filter(|&it| first.terminal(second.name(it)).is_none());
        let all = ours.chain(theirs.map(|it| [None, Some(it)]));
        self.letters = all
            .map(|terminals| Letter {
                terminals,
                text: None,
            })
            .collect();
    }

    fn pair_tokens(&mut self, lexers: [&Lexer; 2], budget: &Budget) {
        let agreement = lexers[0].agreement(lexers[1], budget);
        self.is_exact = agreement.is_complete && agreement.disputes.is_empty();
        let rule =
            |side: usize, rules: [Option<usize>; 2]| Some(&lexers[side].rules()[rules[side]?]);
        let terminal = |side: usize, rules| {
            let token = rule(side, rules).filter(|rule| rule.fate == Fate::Token)?;
            self.grammars[side].terminal(&token.name)
        };
        let mut texts = FxHashMap::default();
        for sighting in agreement.pairs {
            let terminals = [0, 1].map(|side| terminal(side, sighting.rules));
            if terminals != [None; 2] && texts.insert(terminals, ()).is_none() {
                self.letters.push(Letter {
                    terminals,
                    text: sighting.text,
                });
            }
        }
        for sighting in agreement.disputes {
            for side in (0..2).filter(|&side| sighting.rules[side].is_some()) {
                let text = sighting.text.iter().cloned();
                self.disputes.extend(text.map(|text| Dispute {
                    text,
                    side,
                    terminal: terminal(side, sighting.rules),
                }));
            }
        }
    }

    /// For each terminal of one grammar, the letters that it may be.
    pub fn images(&self, side: usize) -> Vec<Vec<Sym>> {
        let mut images = vec![Vec::new(); self.grammars[side].terminals().len()];
        for (number, letter) in (0..).zip(&self.letters) {
            letter.terminals[side]
                .iter()
                .for_each(|terminal| images[terminal.index()].push(number));
        }
        images
    }

    /// Both grammars side by side, and their starts.
    pub fn rules(&self) -> (Rules, [Sym; 2]) {
        let name = |letter: &Letter| {
            let named =
                |side: usize| Some(self.grammars[side].name(letter.terminals[side]?).to_owned());
            named(0).or_else(|| named(1)).unwrap_or_default()
        };
        let mut rules = Rules::over(self.letters.iter().map(name).collect());
        let starts = [0, 1].map(|side| {
            rules.add_grammar(&self.grammars[side], &self.images(side), super::MARKS[side])
        });
        (rules, starts)
    }

    /// The texts that a word of letters may be written as.
    pub fn texts(&self, word: &[Sym]) -> Vec<String> {
        let letters = || word.iter().map(|&it| &self.letters[it as usize]);
        let by_grammar = |side: usize| {
            let terminals: Option<Vec<Terminal>> = letters().map(|it| it.terminals[side]).collect();
            self.grammars[side].text_of(&terminals?)
        };
        let own: Option<Vec<&str>> = letters().map(|it| it.text.as_deref()).collect();
        let own = own.map(|texts| texts.join(self.grammars[0].token_separator()));
        let mut texts: Vec<String> = own
            .into_iter()
            .chain((0..2).filter_map(by_grammar))
            .collect();
        texts.dedup();
        texts
    }
}
