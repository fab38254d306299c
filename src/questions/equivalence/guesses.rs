//! Guesses lemmas: a form seems to lie within a nonterminal if some of its short words all do.

use super::parser::{MAX_FORM, Parser};
use super::{MARKS, Pair};
use crate::budget::{Budget, Stop};
use crate::questions::rules::{Connective, Form, Rules, Sym};
use crate::questions::sampler::{Counts, Grower};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

/// A nonterminal is known by words of up to so many letters more than its shortest, some of each length.
const SAMPLE_REACH: usize = 6;
const SAMPLES_PER_LENGTH: usize = 4;
const LONGEST_SAMPLE: usize = 20;
/// A form is tested on so many words in which all its symbols vary.
const MIXED_TESTS: usize = 12;
/// So many bodies get a nonterminal of their own.
const MAX_NAMED_BODIES: usize = 4;
/// With more nonterminals, only those that differ from their namesake are tested.
const FEW_NONTERMINALS: usize = 40;
/// All forms of a length are tried only where they are at most so many.
const MAX_FORMS: usize = 6000;
/// A body is tried with so many replacements of its nonterminals.
const MAX_VARIANTS: usize = 12;
/// A union has at most so many forms, each of at most so many symbols.
const MAX_UNION: usize = 5;
const UNION_FORM: usize = 3;

/// The head and the body of what may be a lemma.
pub(super) type Guess = (Sym, Form);

pub(super) struct Guesser<'a> {
    rules: &'a Rules,
    /// For each grammar and symbol, whether it is of that grammar.
    sides: [Vec<bool>; 2],
    /// It knows the rules alone.
    judge: Parser,
    /// It knows the longer guesses too, so that none is made that follows from shorter ones.
    reducer: Parser,
    samples: Vec<Vec<Form>>,
    /// The nonterminals in which the grammars differ.
    focus: Vec<Sym>,
    namesakes: FxHashMap<Sym, Sym>,
    tried: FxHashSet<Form>,
    dice: Rng,
    pub guesses: Vec<Guess>,
}

fn namesakes(rules: &Rules) -> FxHashMap<Sym, Sym> {
    let useful = || {
        rules
            .nonterminals()
            .filter(|&it| !rules.of_head(it).is_empty())
    };
    let unmarked = |symbol: Sym| {
        MARKS
            .iter()
            .fold(rules.names[symbol as usize].clone(), |name, mark| {
                name.replace(mark, "")
            })
    };
    let mut firsts = FxHashMap::default();
    let pairs = useful().map(|symbol| (*firsts.entry(unmarked(symbol)).or_insert(symbol), symbol));
    pairs
        .filter(|(first, second)| first != second)
        .flat_map(|(first, second)| [(first, second), (second, first)])
        .collect()
}

/// Every form of so many of these symbols.
fn all_forms(symbols: &[Sym], length: usize) -> Vec<Form> {
    let longer = |forms: Vec<Form>, _| {
        forms
            .iter()
            .flat_map(|form| symbols.iter().map(move |&it| [&form[..], &[it]].concat()))
            .collect()
    };
    if symbols.len().saturating_pow(length as u32) > MAX_FORMS {
        return Vec::new();
    }
    (0..length).fold(vec![Form::new()], longer)
}

impl<'a> Guesser<'a> {
    /// `rules` are the normal form of the pair, perhaps with further nonterminals.
    pub fn new(pair: &Pair, rules: &'a Rules, budget: &Budget) -> Result<Self, Stop> {
        let namesakes = namesakes(rules);
        let differs = |head: Sym| {
            let Some(other) = namesakes.get(&head) else {
                return true;
            };
            let unmarked = |symbol: &Sym| *symbol.min(namesakes.get(symbol).unwrap_or(symbol));
            let bodies = |head| -> FxHashSet<Form> {
                rules
                    .of_head(head)
                    .iter()
                    .map(|it| it.iter().map(unmarked).collect())
                    .collect()
            };
            bodies(head) != bodies(*other)
        };
        let mut focus = rules.in_order_of_unit_rules();
        if focus.len() > FEW_NONTERMINALS {
            focus.retain(|&head| differs(head));
        }
        focus.sort_unstable();
        let mut sides = pair
            .normal_starts()
            .map(|start| rules.reached_from(&[start]));
        for union in pair.normal.count()..rules.count() {
            for side in &mut sides {
                side[union] = rules.bodies[union]
                    .iter()
                    .flatten()
                    .all(|&it| side[it as usize]);
            }
        }
        let mut guesser = Guesser {
            rules,
            sides,
            judge: Parser::new(rules, budget),
            reducer: Parser::new(rules, budget),
            samples: Vec::new(),
            guesses: namesakes
                .iter()
                .filter(|(it, _)| !focus.contains(it))
                .map(|(&own, &other)| (other, vec![own]))
                .collect(),
            focus,
            namesakes,
            tried: FxHashSet::default(),
            dice: Rng::with_seed(0),
        };
        guesser.guesses.sort_unstable();
        guesser.draw_samples(pair.normal_starts()[0], budget)?;
        Ok(guesser)
    }

    fn draw_samples(&mut self, start: Sym, budget: &Budget) -> Result<(), Stop> {
        let rules = self.rules;
        let grower = Grower::new(rules, start);
        let counts = Counts::new(rules, LONGEST_SAMPLE, budget)?;
        for symbol in 0..rules.count() as Sym {
            let mut words: Vec<Form> = Vec::new();
            for body in rules.of_head(symbol) {
                let mut word = Form::new();
                words.extend(
                    grower
                        .grow(body, 0, &mut self.dice, &mut word)
                        .map(|()| word),
                );
            }
            let least = grower.least(&[symbol]);
            for length in least..least.saturating_add(SAMPLE_REACH) {
                words.extend(
                    (0..SAMPLES_PER_LENGTH)
                        .filter_map(|_| counts.word(symbol, length, &mut self.dice)),
                );
            }
            budget.spend(20 * words.len())?;
            words.sort_unstable_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
            words.dedup();
            self.samples.push(words);
        }
        Ok(())
    }

    /// The nonterminals that have all the tested words of a form. Short words come first, since they
    /// are cheap and refute most guesses.
    fn supersets(&mut self, form: &[Sym]) -> Result<Vec<Sym>, Stop> {
        let mut heads: Option<Vec<Sym>> = None;
        // First one symbol at a time goes through its words while the others stay shortest, since a
        // wrong guess tends to fail at such extremes. Then all of them vary.
        let count = |place: usize| self.samples[form[place] as usize].len();
        let most = (0..form.len()).map(count).max().unwrap_or(0);
        let singly = (0..most).flat_map(|sample| (0..form.len()).map(move |place| (place, sample)));
        let singly: Vec<(usize, usize)> = singly
            .filter(|&(place, sample)| sample < count(place) && (sample > 0 || place == 0))
            .collect();
        let varying = (0..form.len()).filter(|&place| count(place) > 1).count();
        for test in 0..singly.len() + if varying > 1 { MIXED_TESTS } else { 0 } {
            let mut word = Form::new();
            for (place, &symbol) in form.iter().enumerate() {
                let samples = &self.samples[symbol as usize];
                let chosen = match singly.get(test) {
                    Some(&(varied, sample)) => {
                        if varied == place {
                            sample
                        } else {
                            0
                        }
                    }
                    None => self.dice.usize(..=samples.len() / 2),
                };
                word.extend(
                    samples
                        .get(chosen)
                        .or(samples.first())
                        .into_iter()
                        .flatten(),
                );
            }
            if word.len() > MAX_FORM {
                continue;
            }
            let cell = self.judge.cell(&word)?;
            let heads = heads.get_or_insert_with(|| {
                cell.symbols()
                    .filter(|&it| !self.rules.is_terminal(it))
                    .collect()
            });
            heads.retain(|&head| cell.cost(head).is_some());
            if heads.is_empty() {
                break;
            }
        }
        Ok(heads.unwrap_or_default())
    }

    /// Adds the guesses about some forms, unless they follow from what is known of shorter ones.
    fn try_forms(&mut self, mut forms: Vec<Form>) -> Result<(), Stop> {
        forms.retain(|form| {
            !form.iter().all(|&it| self.rules.is_terminal(it)) && self.tried.insert(form.clone())
        });
        forms.sort_by_key(Vec::len);
        for alike in forms.chunk_by(|one, other| one.len() == other.len()) {
            let first = self.guesses.len();
            for form in alike {
                let heads = self.supersets(form)?;
                if !heads.is_empty() {
                    let known = self.reducer.cell(form)?;
                    self.guesses.extend(
                        heads
                            .into_iter()
                            .filter(|&it| known.cost(it).is_none())
                            .map(|head| (head, form.clone())),
                    );
                }
            }
            for (head, body) in self.guesses[first..]
                .iter()
                .filter(|(_, body)| body.len() > 1)
            {
                self.reducer.add(*head, body.clone(), 1);
            }
        }
        Ok(())
    }

    /// That one nonterminal lies within another.
    pub fn guess_symbols(&mut self) -> Result<(), Stop> {
        self.try_forms(self.focus.iter().map(|&it| vec![it]).collect())
    }

    /// The nonterminals of the other grammar that a symbol seems to lie within, its namesake first.
    fn counterparts(&self, symbol: Sym, side: usize) -> Vec<Sym> {
        if self.sides[side][symbol as usize] || self.rules.is_terminal(symbol) {
            return vec![symbol];
        }
        let larger = self
            .guesses
            .iter()
            .filter(|(head, body)| *body == [symbol] && self.sides[side][*head as usize]);
        let mut larger: Vec<Sym> = larger.map(|&(head, _)| head).collect();
        larger.sort_by_key(|head| {
            (
                self.namesakes.get(&symbol) != Some(head),
                !self.guesses.contains(&(symbol, vec![*head])),
            )
        });
        larger.truncate(2);
        if larger.is_empty() {
            vec![symbol]
        } else {
            larger
        }
    }

    /// That a rule of one grammar holds in the other.
    pub fn guess_rules(&mut self) -> Result<(), Stop> {
        let mut forms = Vec::new();
        for body in self.focus.iter().flat_map(|&head| self.rules.of_head(head)) {
            for side in 0..2 {
                let mut variants = vec![Form::new()];
                for &symbol in body {
                    let counterparts = self.counterparts(symbol, side);
                    let longer = counterparts.iter().flat_map(|&it| {
                        variants.iter().map(move |form| [&form[..], &[it]].concat())
                    });
                    variants = longer.take(MAX_VARIANTS).collect();
                }
                forms.extend(variants);
            }
        }
        self.try_forms(forms)
    }

    /// The symbols of the rules in which the grammars differ.
    fn symbols(&self) -> Vec<Sym> {
        let used = self
            .focus
            .iter()
            .flat_map(|&head| self.rules.of_head(head).iter().flatten());
        let mut symbols: Vec<Sym> = used.chain(&self.focus).copied().collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// About every form of a length. Where those are too many, about those within one grammar.
    pub fn guess_forms(&mut self, length: usize) -> Result<(), Stop> {
        let symbols = self.symbols();
        let mut forms = all_forms(&symbols, length);
        if forms.is_empty() {
            for side in &self.sides {
                let own: Vec<Sym> = symbols
                    .iter()
                    .copied()
                    .filter(|&it| side[it as usize])
                    .collect();
                forms.extend(all_forms(&own, length));
            }
        }
        self.try_forms(forms)
    }

    /// The rules with a new nonterminal for each that has no equal in the other grammar: a union of that
    /// grammar's forms which seems to have the same words. Some bodies get one too. `None` if nothing is new.
    pub fn with_unions(&mut self) -> Result<Option<Rules>, Stop> {
        let mut extended = self.rules.clone();
        for side in 0..2 {
            let own: Vec<Sym> = self
                .symbols()
                .into_iter()
                .filter(|&it| self.sides[side][it as usize])
                .collect();
            let mut parts: Vec<(Form, Vec<Sym>)> = Vec::new();
            for form in (1..=UNION_FORM).flat_map(|length| all_forms(&own, length)) {
                let heads = self.supersets(&form)?;
                parts.extend((!heads.is_empty()).then_some((form, heads)));
            }
            for head in self
                .focus
                .clone()
                .into_iter()
                .filter(|&it| !own.contains(&it))
            {
                let within = parts
                    .iter()
                    .filter(|(_, heads)| heads.contains(&head))
                    .map(|(form, _)| form);
                if let Some(bodies) = self
                    .cover(head, within.collect())?
                    .filter(|it| it.len() > 1 || it[0].len() > 1)
                {
                    extended.add(
                        format!("{}′", self.rules.names[head as usize]),
                        Connective::Or,
                        bodies,
                    );
                }
            }
        }
        // A claim may be true of one alternative and false of its head.
        let bodies = self.focus.iter().flat_map(|&head| {
            self.rules
                .of_head(head)
                .iter()
                .map(move |body| (head, body))
        });
        let is_worth_a_name = |(head, body): &(Sym, &Form)| {
            let inner = body
                .iter()
                .filter(|&&it| !self.rules.is_terminal(it))
                .count();
            inner > 1 && !body.contains(head) && self.rules.of_head(*head).len() > 1
        };
        for (number, (head, body)) in
            (1..).zip(bodies.filter(is_worth_a_name).take(MAX_NAMED_BODIES))
        {
            let name = format!("{}.{number}′", self.rules.names[head as usize]);
            extended.add(name, Connective::Or, vec![body.clone()]);
        }
        Ok((extended.count() > self.rules.count()).then_some(extended))
    }

    /// A few of some forms that have all the samples of a nonterminal between them.
    fn cover(&mut self, head: Sym, forms: Vec<&Form>) -> Result<Option<Vec<Form>>, Stop> {
        let mut left = self.samples[head as usize].clone();
        let mut chosen = Vec::new();
        while !left.is_empty() && chosen.len() < MAX_UNION {
            let mut best: Option<(&Form, Vec<Form>)> = None;
            for &form in &forms {
                let mut missed = Vec::new();
                for word in &left {
                    missed.extend(
                        self.judge
                            .fit(form, word, &|_, _| true)?
                            .is_none()
                            .then(|| word.clone()),
                    );
                }
                if missed.len() < best.as_ref().map_or(left.len(), |(_, known)| known.len()) {
                    best = Some((form, missed));
                }
            }
            let Some((form, missed)) = best else { break };
            chosen.push(form.clone());
            left = missed;
        }
        Ok((left.is_empty() && !chosen.is_empty()).then_some(chosen))
    }
}
