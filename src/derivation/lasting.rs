//! What no step can undo in a grammar whose rules rewrite several symbols at once.
//!
//! There a terminal may be rewritten again, and a form may shrink, so nothing is known of a form in
//! general. But most grammars do less than they might. With `a B -> a b` and `C B -> B C`, the
//! terminals at the start of a form stay as they are, and no form gets shorter.

use super::Hopeless;
use crate::grammar::{Grammar, Symbol, Terminal};
use rustc_hash::FxHashSet;

#[derive(Debug)]
pub(super) struct Lasting {
    /// If these are not counted, no rule makes a form shorter.
    vanishing: FxHashSet<Symbol>,
    /// For each terminal, whether no rule leaves fewer of it.
    never_fewer: Vec<bool>,
    /// For each terminal, whether it is on no left side.
    is_final: Vec<bool>,
    /// Whether each rule writes the terminals at the start of its left side again, and those at the end.
    keeps_start: bool,
    keeps_end: bool,
}

fn count(symbols: &[Symbol], wanted: Symbol) -> usize {
    symbols.iter().filter(|&&symbol| symbol == wanted).count()
}

fn length(symbols: &[Symbol], vanishing: &FxHashSet<Symbol>) -> usize {
    symbols
        .iter()
        .filter(|symbol| !vanishing.contains(symbol))
        .count()
}

/// Whether the terminals with which `left` begins also begin `right`.
fn keeps<'a>(
    left: impl Iterator<Item = &'a Symbol>,
    mut right: impl Iterator<Item = &'a Symbol>,
) -> bool {
    left.take_while(|symbol| symbol.is_terminal())
        .all(|symbol| right.next() == Some(symbol))
}

impl Lasting {
    pub fn new(grammar: &Grammar) -> Self {
        let sides: Vec<_> = grammar
            .rule_ids()
            .map(|rule| (grammar.left_side(rule), grammar.rule(rule).body()))
            .collect();

        let mut vanishing = FxHashSet::default();
        while let Some((left, right)) = sides
            .iter()
            .find(|(left, right)| length(left, &vanishing) > length(right, &vanishing))
        {
            // The rule is shorter on the right, so it loses a symbol that still counts.
            let lost = left
                .iter()
                .filter(|&&it| !vanishing.contains(&it) && count(left, it) > count(right, it));
            vanishing.extend(lost.min_by_key(|symbol| symbol.is_terminal()).copied());
        }

        let of_each_terminal = |holds: &dyn Fn(usize, usize) -> bool| {
            let in_all = |it: Terminal| {
                sides
                    .iter()
                    .all(|(left, right)| holds(count(left, it.into()), count(right, it.into())))
            };
            grammar.terminals().map(in_all).collect()
        };
        Lasting {
            vanishing,
            never_fewer: of_each_terminal(&|left, right| left <= right),
            is_final: of_each_terminal(&|left, _| left == 0),
            keeps_start: sides
                .iter()
                .all(|(left, right)| keeps(left.iter(), right.iter())),
            keeps_end: sides
                .iter()
                .all(|(left, right)| keeps(left.iter().rev(), right.iter().rev())),
        }
    }

    /// No word that comes from the form is shorter.
    pub fn least_length(&self, form: &[Symbol]) -> usize {
        length(form, &self.vanishing)
    }

    /// `None` does not mean that there is a way.
    pub fn verdict(&self, form: &[Symbol], input: &[Terminal]) -> Option<Hopeless> {
        let terminal = |symbol: &Symbol| symbol.terminal();
        let is_word = form.iter().all(|symbol| symbol.is_terminal());
        let least = if is_word {
            form.len()
        } else {
            self.least_length(form)
        };
        if least > input.len() {
            return Some(Hopeless::TooLong(least));
        }
        if is_word && form.len() < input.len() {
            return Some(Hopeless::TooShort(form.len()));
        }
        if (self.keeps_start || is_word)
            && let Some(mismatch) =
                Hopeless::mismatch(form.iter().map_while(terminal).zip(0..input.len()), input)
        {
            return Some(mismatch);
        }
        if self.keeps_end
            && let Some(mismatch) = Hopeless::mismatch(
                form.iter()
                    .rev()
                    .map_while(terminal)
                    .zip((0..input.len()).rev()),
                input,
            )
        {
            return Some(mismatch);
        }
        for counted in (0..)
            .map(Terminal)
            .zip(&self.never_fewer)
            .filter_map(|(it, &lasts)| lasts.then_some(it))
        {
            let least = count(form, counted.into());
            if let Some(surplus) = Hopeless::too_many(counted, least, input) {
                return Some(surplus);
            }
        }
        let mut rest = input.iter();
        let mut finals = form
            .iter()
            .filter_map(terminal)
            .filter(|it| self.is_final[it.index()]);
        (!finals.all(|each| rest.any(|&token| token == each))).then_some(Hopeless::Order)
    }
}
