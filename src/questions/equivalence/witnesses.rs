//! Looks for a text that one grammar accepts and the other rejects.

use super::Relation;
use super::alignment::Alignment;
use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Semantics, Terminal};
use crate::language::{Judge, Lengths, Verdict};
use crate::questions::rules::{Form, Rules, Sym};
use crate::questions::sampler::{Counts, Grower};
use crate::questions::shrinking::Shrinking;
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// So many witnesses are kept for each grammar.
const MAX_WITNESSES: usize = 3;
/// What it costs the budget to write a word and to cut it twice, beside judging it.
const STEPS_PER_TEXT: usize = 150;
const STEPS_PER_BYTE: usize = 8;
/// A rule that the other grammar lacks gets so many times the tries of the others.
const TRIES_NEAR_A_CHANGE: usize = 12;
const TRIES_PER_DISPUTE: usize = 6;
/// Words are drawn up to this length, and so many of each length in a round.
const LONGEST_DRAWN: usize = 64;
const DRAWS: usize = 12;
const DRAWING_ROUNDS: usize = 20;
/// All words are listed up to this length. A search under a control goes on in such steps.
const LONGEST_LISTED: usize = 200;
const SEARCH_STRIDE: usize = 4;
const SHRINKING: Shrinking = Shrinking {
    longest_cut: 12,
    most_tries: 400,
    least_length: 0,
};

/// A stage gives `Some` once there is a witness.
type Outcome = Result<Option<()>, Stop>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Witness {
    tokens: usize,
    text: String,
}

pub(super) struct Search<'a> {
    /// As the user has them. A witness is a text that these judge.
    grammars: [&'a Grammar; 2],
    judges: [Judge; 2],
    alignment: &'a Alignment,
    /// The useful rules of each aligned grammar, and its start.
    rules: [(Rules, Sym); 2],
    tried: FxHashSet<String>,
    found: [Vec<Witness>; 2],
    /// All shorter words have been tried.
    listed_below: usize,
    dice: Rng,
}

fn terminals(word: &[Sym]) -> Vec<Terminal> {
    word.iter().map(|&it| Terminal(it)).collect()
}

/// The rules as names, by which those of two files can be told apart.
fn spelled<'a>(rules: &'a Rules, head: Sym, body: &[Sym]) -> Vec<&'a str> {
    [head]
        .iter()
        .chain(body)
        .map(|&it| rules.names[it as usize].as_str())
        .collect()
}

impl<'a> Search<'a> {
    pub fn new(grammars: [&'a Grammar; 2], alignment: &'a Alignment) -> Self {
        let useful = |grammar: &Grammar| {
            let (mut rules, start) = Rules::of(grammar);
            rules.trim(&[start]);
            (rules, start)
        };
        Search {
            grammars,
            judges: grammars.map(Judge::new),
            alignment,
            rules: alignment.grammars.each_ref().map(useful),
            tried: FxHashSet::default(),
            found: Default::default(),
            listed_below: 0,
            dice: Rng::with_seed(0),
        }
    }

    pub fn has_found(&self) -> bool {
        self.found.iter().any(|texts| !texts.is_empty())
    }

    fn outcome(&self) -> Outcome {
        Ok(self.has_found().then_some(()))
    }

    pub fn conclude(self) -> Relation {
        if self.has_found() {
            return Relation::Different(
                self.found
                    .map(|all| all.into_iter().map(|it| it.text).collect()),
            );
        }
        // Where the grammars cut texts differently, a word is not all the texts that it stands for.
        let is_covered = self.alignment.is_exact
            && (0..2).all(|side| self.alignment.images(side).iter().all(|it| it.len() <= 1));
        Relation::Undecided {
            equal_below: if is_covered { self.listed_below } else { 0 },
        }
    }

    /// The grammar that alone accepts a text, if one does, and the number of its tokens.
    fn only_in(&self, text: &str, budget: &Budget) -> Result<Option<(usize, usize)>, Stop> {
        budget.spend(STEPS_PER_TEXT + STEPS_PER_BYTE * text.len())?;
        let mut accepting = Vec::new();
        for side in 0..2 {
            let Ok(input) = self.grammars[side].tokenize(text) else {
                return Ok(None);
            };
            match self.judges[side].judge(&input, budget) {
                Verdict::Accepted => accepting.push((side, input.len())),
                Verdict::Rejected => {}
                Verdict::Unknown(stop, _) => return Err(stop),
            }
        }
        Ok(accepting.first().copied().filter(|_| accepting.len() == 1))
    }

    /// Says whether the text is a new witness.
    fn try_text(&mut self, text: String, budget: &Budget) -> Result<bool, Stop> {
        if self.tried.contains(&text) {
            return budget.spend(STEPS_PER_TEXT).map(|()| false);
        }
        let verdict = self.only_in(&text, budget)?;
        self.tried.insert(text.clone());
        let Some((side, tokens)) = verdict else {
            return Ok(false);
        };
        let found = &mut self.found[side];
        found.push(Witness { tokens, text });
        found.sort();
        found.truncate(MAX_WITNESSES);
        Ok(true)
    }

    fn try_word(&mut self, side: usize, word: &[Terminal], budget: &Budget) -> Result<bool, Stop> {
        let grammar = &self.alignment.grammars[side];
        let Some(text) = grammar.text_of(word) else {
            // The search for a text has taken quadratic time.
            return budget
                .spend(STEPS_PER_TEXT * (1 + word.len() * word.len()))
                .map(|()| false);
        };
        self.try_text(text, budget)
    }

    /// Tries a word, and if that is a witness, what is left of it without some tokens.
    fn try_and_shrink(&mut self, side: usize, word: &[Sym], budget: &Budget) -> Result<bool, Stop> {
        let word = terminals(word);
        if !self.try_word(side, &word, budget)? {
            return Ok(false);
        }
        SHRINKING.run(word, |shorter| self.try_word(side, shorter, budget))?;
        Ok(true)
    }

    pub fn joint_words(&mut self, words: &[Form], budget: &Budget) -> Outcome {
        for text in words.iter().flat_map(|word| self.alignment.texts(word)) {
            self.try_text(text, budget)?;
        }
        self.outcome()
    }

    /// Lists both languages by length. With `wants_both` it goes on until it has the shortest witnesses
    /// of each grammar.
    pub fn all_words(&mut self, wants_both: bool, budget: &Budget) -> Outcome {
        let is_searched = self
            .grammars
            .iter()
            .any(|it| matches!(it.semantics(), Semantics::Rewriting(_)));
        let stride = if is_searched {
            SEARCH_STRIDE
        } else {
            LONGEST_LISTED
        };
        for longest in (stride..=LONGEST_LISTED).step_by(stride) {
            let mut levels = self
                .alignment
                .grammars
                .each_ref()
                .map(|it| Lengths::new(it, longest, budget));
            for length in 0..=longest {
                let settled = self
                    .found
                    .iter()
                    .filter(|it| it.first().is_some_and(|it| it.tokens < length));
                if settled.count() > usize::from(wants_both) {
                    return self.outcome();
                }
                let [ours, theirs] = levels.each_mut().map(|it| it.next().unwrap_or_default());
                ours.stop.or(theirs.stop).map_or(Ok(()), Err)?;
                if length >= self.listed_below {
                    self.try_level([&ours.words, &theirs.words], budget)?;
                    self.listed_below = length + 1;
                }
            }
        }
        self.outcome()
    }

    fn try_level(&mut self, words: [&Vec<Vec<Terminal>>; 2], budget: &Budget) -> Result<(), Stop> {
        let images = [0, 1].map(|side| self.alignment.images(side));
        // A word whose terminals are one letter each is compared as that, and needs no recognizer.
        let joint = |side: usize, word: &Vec<Terminal>| -> Option<Form> {
            let only = |terminal: &Terminal| {
                <[Sym; 1]>::try_from(&images[side][terminal.index()][..]).ok()
            };
            word.iter()
                .map(|terminal| Some(only(terminal)?[0]))
                .collect()
        };
        for side in 0..2 {
            budget.spend(16 * words[side].len())?;
            let others: FxHashSet<Form> = words[1 - side]
                .iter()
                .filter_map(|word| joint(1 - side, word))
                .collect();
            let is_shared = |word: &Vec<Terminal>| {
                self.alignment.is_exact && joint(side, word).is_some_and(|it| others.contains(&it))
            };
            let suspects: Vec<&Vec<Terminal>> =
                words[side].iter().filter(|word| !is_shared(word)).collect();
            let mut found = 0;
            for word in suspects {
                found += usize::from(found < MAX_WITNESSES && self.try_word(side, word, budget)?);
            }
        }
        Ok(())
    }

    /// Puts each text that the grammars cut differently into some words.
    pub fn disputed_texts(&mut self, budget: &Budget) -> Outcome {
        let rules = self.rules.clone();
        let growers = rules
            .each_ref()
            .map(|(rules, start)| Grower::new(rules, *start));
        for dispute in &self.alignment.disputes {
            let (side, grammar) = (dispute.side, &self.alignment.grammars[dispute.side]);
            let symbol = dispute.terminal.map_or(rules[side].1, |it| it.0);
            for liberty in (0..TRIES_PER_DISPUTE).take_while(|_| true) {
                if self.found[side].len() == MAX_WITNESSES {
                    break;
                }
                let word = growers[side].word_through(symbol, &[symbol], liberty, &mut self.dice);
                let text = word.and_then(|word| grammar.text_of(&terminals(&word)));
                let Some(Ok(input)) = text.map(|text| grammar.tokenize(&text)) else {
                    continue;
                };
                let bytes = match dispute.terminal {
                    Some(terminal) => input
                        .tokens()
                        .iter()
                        .position(|&it| it == terminal)
                        .map(|at| input.bytes(at, at + 1)),
                    None => Some(input.bytes(liberty.min(input.len()), 0)),
                };
                let Some(bytes) = bytes else { continue };
                let mut text = input.text().to_owned();
                text.replace_range(bytes, &dispute.text);
                if self.try_text(text, budget)? {
                    break;
                }
            }
        }
        self.outcome()
    }

    /// Tries words that use each rule, first those rules that the other file lacks. Each round allows
    /// longer words.
    pub fn words_through_rules(&mut self, rounds: Range<usize>, budget: &Budget) -> Outcome {
        if self.has_found() {
            return self.outcome();
        }
        let rules = self.rules.clone();
        let growers = rules
            .each_ref()
            .map(|(rules, start)| Grower::new(rules, *start));
        let mut changed = Vec::new();
        let mut others = Vec::new();
        for side in 0..2 {
            let (own, other) = (&rules[side].0, &rules[1 - side].0);
            let theirs: FxHashSet<Vec<&str>> = other
                .all()
                .map(|(head, body)| spelled(other, head, body))
                .collect();
            for (head, body) in own.all() {
                let list = if theirs.contains(&spelled(own, head, body)) {
                    &mut others
                } else {
                    &mut changed
                };
                list.push((side, head, body));
            }
        }
        // Where most rules differ, as between two authors, none is nearer to the fault than another.
        let tries = if changed.len() < others.len() {
            TRIES_NEAR_A_CHANGE
        } else {
            1
        };
        for round in rounds {
            let near = (0..tries)
                .flat_map(|attempt| changed.iter().map(move |rule| (rule, round + attempt)));
            let far = others
                .iter()
                .filter(|_| round % 2 == 1 || tries == 1)
                .map(|rule| (rule, round - round.min(1)));
            for (&(side, head, body), liberty) in near.chain(far) {
                if let Some(word) = growers[side].word_through(head, body, liberty, &mut self.dice)
                    && self.try_and_shrink(side, &word, budget)?
                {
                    return self.outcome();
                }
            }
        }
        self.outcome()
    }

    /// Tries words of rising length, each tree of a length being as likely as another.
    pub fn uniform_words(&mut self, budget: &Budget) -> Outcome {
        if self.has_found() {
            return self.outcome();
        }
        let normal_form = |(rules, start): &(Rules, Sym)| {
            let (normal, images) = rules.normal_form(&[*start], budget)?;
            Ok::<_, Stop>((normal, images[*start as usize]))
        };
        let normal = [normal_form(&self.rules[0])?, normal_form(&self.rules[1])?];
        let counts = [
            Counts::new(&normal[0].0, LONGEST_DRAWN, budget)?,
            Counts::new(&normal[1].0, LONGEST_DRAWN, budget)?,
        ];
        for _ in 0..DRAWING_ROUNDS {
            for length in self.listed_below..=LONGEST_DRAWN {
                for side in (0..2).cycle().take(2 * DRAWS) {
                    if let Some(word) = counts[side].word(normal[side].1, length, &mut self.dice)
                        && self.try_and_shrink(side, &word, budget)?
                    {
                        return self.outcome();
                    }
                }
            }
        }
        self.outcome()
    }
}
