//! Do two grammars have the same language?
//!
//! The cheap ways to find a difference take turns with the ways to prove that there is none. A proof
//! counts only once [`proof`] has checked it, and a witness once both recognizers have judged its text.

mod alignment;
mod cases;
mod derivatives;
mod guesses;
mod induction;
mod lengths;
mod parser;
mod parts;
pub(crate) mod proof;
mod regular;
mod sums;
#[cfg(test)]
mod tests;
mod witnesses;

use super::automata::Recursions;
use super::normal_form::Images;
use super::rules::{Form, Rules, Sym};
use super::{Effort, Stages};
use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Semantics};
use alignment::Alignment;
use proof::Proof;
use witnesses::Search;

/// What follows the names of the first grammar and of the second, where they stand side by side.
const MARKS: [&str; 2] = ["₁", "₂"];

/// Two grammars with up to so many rules between them are not taken apart.
const SMALL_PAIR: usize = if cfg!(test) { 0 } else { 40 };

pub(crate) enum Relation {
    Equal(Box<Proof>),
    /// For each grammar, a few texts that only it accepts, the shortest first.
    Different([Vec<String>; 2]),
    /// They agree on all words that are shorter than this.
    Undecided {
        equal_below: usize,
    },
}

/// What a decision procedure says.
enum Decision {
    Proved(Proof),
    /// Words that only one of them has.
    Refuted(Vec<Form>),
}

/// Two context-free grammars over one alphabet.
struct Pair {
    /// Without useless rules, and with one nonterminal for all that are alike.
    rules: Rules,
    starts: [Sym; 2],
    /// The same without ε and cycles, and what each symbol is there.
    normal: Rules,
    images: Images,
}

/// A way to prove or refute, and the million steps that it may take.
type Method = (f64, fn(&Pair, &Budget) -> Result<Option<Decision>, Stop>);

const METHODS: [Method; 9] = [
    (40.0, regular::decide),
    (40.0, lengths::decide),
    (8.0, derivatives::decide),
    (8.0, induction::try_briefly),
    (12.0, sums::refute),
    (30.0, induction::try_unfolding),
    (25.0, induction::try_harder),
    (25.0, induction::try_with_unions),
    (30.0, induction::try_patiently),
];

impl Pair {
    /// `None` unless the nonterminals of each class are indeed alike.
    fn new(
        rules: &Rules,
        classes: &Images,
        starts: [Sym; 2],
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        if !proof::is_congruence(rules, classes) {
            return Ok(None);
        }
        let mut rules = rules.clone();
        rules.merge(classes);
        let starts = starts.map(|start| classes[start as usize]);
        let (normal, images) = rules.normal_form(&starts, budget)?;
        Ok(Some(Pair {
            rules,
            starts,
            normal,
            images,
        }))
    }

    fn is_regular(&self) -> bool {
        let recursions = Recursions::new(&self.normal);
        self.normal_starts()
            .iter()
            .all(|&start| recursions.is_regular(start))
    }

    fn normal_starts(&self) -> [Sym; 2] {
        self.starts.map(|start| self.images[start as usize])
    }
}

/// Whether the language is that of the rules, with no control, contexts or precedence to narrow it.
fn is_that_of_its_rules(grammar: &Grammar) -> bool {
    matches!(grammar.semantics(), Semantics::Spans)
        && !grammar.obeys_precedence()
        && !grammar.has_contexts()
}

/// Only `--timeout`, a cancellation or the lack of memory is an error.
pub(crate) fn compare(
    first: &Grammar,
    second: &Grammar,
    effort: Effort,
    budget: &Budget,
) -> Result<Relation, Stop> {
    let stages = Stages { effort, budget };
    // The grammar of an automaton has the same language, and something can be proved of that.
    let [first, second] = &[first, second].map(|it| {
        let converted = it
            .pushdown()
            .and_then(|_| crate::transform::grammar_of(it, budget).ok());
        converted.unwrap_or_else(|| it.clone())
    });
    let alignment = stages.run(60.0, |budget| {
        Ok(Some(Alignment::new(first, second, budget)))
    })?;
    let alignment = alignment.ok_or(Stop::Cancelled)?;
    let mut search = Search::new([first, second], &alignment);
    let proof = decide(&alignment, &mut search, stages)?;
    if let Some(proof) = proof.filter(|_| !search.has_found()) {
        return Ok(Relation::Equal(Box::new(proof)));
    }
    if search.has_found() {
        // What a sample has found may not be the shortest, and the other grammar may have one too.
        stages.run(4.0, |budget| search.all_words(true, budget))?;
    }
    Ok(search.conclude())
}

/// Goes on until there is a proof, or the search has a witness, or all the stages have run.
fn decide(
    alignment: &Alignment,
    search: &mut Search,
    stages: Stages,
) -> Result<Option<Proof>, Stop> {
    let [first, second] = &alignment.grammars;
    let may_prove = alignment.is_exact && alignment.grammars.iter().all(is_that_of_its_rules);
    if alignment.is_exact
        && !may_prove
        && first.obeys_precedence() == second.obeys_precedence()
        && first.to_string() == second.to_string()
    {
        return Ok(Some(Proof::Identical));
    }
    let (mut rules, starts) = alignment.rules();
    let is_context_free = alignment
        .grammars
        .iter()
        .all(|it| is_that_of_its_rules(it) && it.is_context_free());
    if is_context_free {
        rules.trim(&starts);
    }
    // A complement is taken over all the terminals, used or not.
    let has_negation = first.has_negation() || second.has_negation();
    let has_one_alphabet = !has_negation
        || alignment
            .letters
            .iter()
            .all(|it| !it.terminals.contains(&None));
    let classes = stages.run(30.0, |budget| rules.classes(budget).map(Some))?;
    let classes = classes.unwrap_or_else(|| by_name(&rules));
    if may_prove && has_one_alphabet && proof::are_alike(&rules, &classes, starts) {
        return Ok(Some(Proof::Alike { rules, classes }));
    }

    stages.run(0.3, |budget| search.all_words(false, budget))?;
    stages.run(10.0, |budget| search.disputed_texts(budget))?;
    stages.run(12.0, |budget| search.words_through_rules(0..3, budget))?;
    if search.has_found() {
        return Ok(None);
    }
    // A small grammar is better proved whole, since that shows more.
    let is_large = rules.all().count() > SMALL_PAIR;
    if may_prove
        && is_context_free
        && is_large
        && let Some(proof) = stages.run(30.0, |budget| parts::decide(&rules, starts, budget))?
    {
        return Ok(Some(proof));
    }
    let pair = stages.run(30.0, |budget| {
        if is_context_free {
            Pair::new(&rules, &classes, starts, budget)
        } else {
            Ok(None)
        }
    })?;
    for (millions, method) in METHODS {
        let Some(pair) = pair.as_ref().filter(|_| !search.has_found()) else {
            break;
        };
        match stages.run(millions, |budget| method(pair, budget))? {
            Some(Decision::Proved(proof)) if may_prove && proof.is_valid(pair) => {
                return Ok(Some(proof));
            }
            Some(Decision::Proved(proof)) => {
                debug_assert!(!may_prove, "a search has made a wrong proof: {proof:?}")
            }
            Some(Decision::Refuted(words)) => {
                stages.run(5.0, |budget| search.joint_words(&words, budget))?;
            }
            None => {}
        }
    }
    stages.run(20.0, |budget| search.words_through_rules(3..40, budget))?;
    stages.run(15.0, |budget| search.uniform_words(budget))?;
    if !search.has_found() {
        stages.run(12.0, |budget| search.all_words(false, budget))?;
    }
    Ok(None)
}

/// A guess at the classes of rules that are too many to be split in time: each nonterminal of the
/// second grammar with its namesake in the first.
fn by_name(rules: &Rules) -> Images {
    let mut firsts = rustc_hash::FxHashMap::default();
    let first = |(symbol, name): (Sym, &String)| {
        let stem = MARKS
            .iter()
            .find_map(|mark| name.strip_suffix(mark))
            .filter(|_| !rules.is_terminal(symbol));
        stem.map_or(symbol, |stem| {
            *firsts.entry(stem.to_owned()).or_insert(symbol)
        })
    };
    (0..).zip(&rules.names).map(first).collect()
}
