//! Normal forms of programmed grammars, after Vrábel, "A new normal form for programmed grammars".

use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{Builder, Conjunct, Fields, Grammar, Nonterminal, Program, Rule, Symbol};
use rustc_hash::FxHashSet;

const ONE_ND: Caption = (
    "Route every choice through X",
    "A field with several labels leaves a marker in the form and passes to X, where only its own choices can go on.",
);
const CHAINS: Caption = (
    "Chain the choices",
    "A field with more than two labels becomes a chain of rules that change nothing, each with two ways on.",
);

/// A programmed grammar that is being extended.
struct Work {
    builder: Builder,
    program: Program,
    labels: FxHashSet<String>,
}

impl Work {
    fn new(grammar: &Grammar) -> Result<Self, Error> {
        let refusal = || {
            Error::Refused(format!(
                "this normal form is for programmed grammars, and this grammar is {}",
                grammar.kind().name()
            ))
        };
        let program = grammar.program().ok_or_else(refusal)?.clone();
        let labels = program.fields.iter().map(|fields| fields.label.clone()).collect();
        Ok(Work { builder: Builder::with_rules_of(grammar), program, labels })
    }

    fn add(&mut self, mut label: String, head: Nonterminal, body: &[Nonterminal], success: Vec<usize>) -> usize {
        while !self.labels.insert(label.clone()) {
            label.push('\'');
        }
        let body = body.iter().map(|&symbol| Symbol::from(symbol)).collect();
        self.builder.rules.push(Rule { head, conjuncts: vec![Conjunct::positive(body)] });
        self.program.fields.push(Fields { label, success, failure: Vec::new() });
        self.program.fields.len() - 1
    }

    /// The label of a rule, fit to stand inside another label.
    fn stem(&self, rule: usize) -> String {
        self.program.fields[rule]
            .label
            .replace(['⟨', '⟩', '〈', '〉', '<', '>', '\\'], "")
            .replace([',', ' ', ':'], ".")
    }

    fn field(&mut self, rule: usize, failure: bool) -> &mut Vec<usize> {
        let fields = &mut self.program.fields[rule];
        if failure { &mut fields.failure } else { &mut fields.success }
    }

    /// The fields with more than `most` labels, each as its rule and whether it is the failure field.
    fn wide_fields(&self, most: usize) -> Vec<(usize, bool)> {
        let sizes = self.program.all_fields().map(Vec::len).enumerate();
        sizes.filter(|&(_, size)| size > most).map(|(index, _)| (index / 2, index % 2 == 1)).collect()
    }

    fn finish(mut self, start: Nonterminal, limit: &mut Limit) -> Result<Grammar, Error> {
        self.builder.program = Some(self.program);
        limit.build(self.builder, start)
    }
}

/// An equivalent grammar in which at most one field has more than one label: the paper's Algorithm 1, in which a
/// failure field gets a marker just as a success field does.
pub fn one_nd(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let done = grammar.program().is_some_and(Program::is_one_nd);
    let unchanged = ("Nothing to do", "At most one field has more than one label already.");
    match done {
        true => Transformation::of(grammar).then(unchanged, budget, |grammar, _| Ok(grammar.clone())),
        false => Transformation::of(grammar).then(ONE_ND, budget, route_through_x),
    }
}

fn route_through_x(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut work = Work::new(grammar)?;
    let wide = work.wide_fields(1);
    let start = work.builder.fresh(&format!("{}'", grammar.name(grammar.start())));
    let (hash, idle) = (work.builder.fresh("#"), work.builder.fresh("∅"));
    for &rule in grammar.rules_of(grammar.start()) {
        work.add(format!("{}_s", work.stem(rule)), start, &[hash, idle, grammar.start()], vec![rule]);
        work.add(format!("{}_sf", work.stem(rule)), start, &[grammar.start()], vec![rule]);
    }
    let x = work.add("X".to_owned(), hash, &[hash], Vec::new());
    for (rule, failure) in wide {
        let (name, sign) = (work.stem(rule), if failure { "φ" } else { "σ" });
        let marker = work.builder.fresh(&format!("{name}_{sign}"));
        let mark = work.add(format!("{name}_{sign}"), idle, &[marker], vec![x]);
        let from = if failure { format!("{name}φ") } else { name };
        for next in std::mem::replace(work.field(rule, failure), vec![mark]) {
            limit.allow(work.builder.rules.len())?;
            let choice = format!("{from}▷{}", work.stem(next));
            let go_on = work.add(format!("⟨{choice}⟩"), marker, &[idle], vec![next]);
            // The last choice of a derivation also erases the two markers.
            let erase = work.add(format!("⟨{choice},f1⟩"), marker, &[], vec![go_on + 2]);
            work.add(format!("⟨{choice},f2⟩"), hash, &[], vec![next]);
            work.field(x, false).extend([go_on, erase]);
        }
    }
    work.finish(start, limit)
}

/// An equivalent grammar in which no field has more than two labels. It uses appearance checking only if the
/// given one does.
pub fn two_successors(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let work = Work::new(grammar)?;
    // Without appearance checking, a rule that changes nothing needs a symbol that is sure to be in the form.
    let has_handle = |&(rule, _): &(usize, bool)| handle(grammar, rule).is_some();
    let direct = work.program.has_appearance_checking() || work.wide_fields(2).iter().all(has_handle);
    let steps = Transformation::of(grammar);
    if direct { steps } else { steps.then(ONE_ND, budget, route_through_x)? }.then(CHAINS, budget, chain)
}

fn handle(grammar: &Grammar, rule: usize) -> Option<Nonterminal> {
    grammar.rules()[rule].body().iter().find_map(|symbol| symbol.nonterminal())
}

fn chain(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut work = Work::new(grammar)?;
    let mut absent = None;
    for (rule, failure) in work.wide_fields(2) {
        let present = handle(grammar, rule).filter(|_| !failure);
        let head = present.unwrap_or_else(|| *absent.get_or_insert_with(|| work.builder.fresh("Never")));
        let labels = std::mem::take(work.field(rule, failure));
        let (name, sign) = (work.stem(rule), if failure { "φ" } else { "σ" });
        let mut field = (rule, failure);
        for (number, &label) in labels[..labels.len() - 2].iter().enumerate() {
            limit.allow(work.builder.rules.len())?;
            let link = work.add(format!("{name}_{sign}{}", number + 1), head, &[head], Vec::new());
            *work.field(field.0, field.1) = vec![label, link];
            field = (link, present.is_none());
        }
        *work.field(field.0, field.1) = labels[labels.len() - 2..].to_vec();
    }
    work.finish(grammar.start(), limit)
}
