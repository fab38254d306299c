//! Normal forms of programmed grammars, after Vrábel, "A new normal form for programmed grammars".

use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{
    Builder, Conjunct, Field, Fields, Grammar, Nonterminal, Program, Rule, RuleId, Symbol,
};
use crate::grammar::{Capability, Refusal, Regulation};
use rustc_hash::FxHashSet;

const ONE_ND: Caption = Caption {
    title: "Route every choice through X",
    sentence: "A field with several labels leaves a marker in the form and passes to X, where \
               only its own choices can go on.",
};
const CHAINS: Caption = Caption {
    title: "Chain the choices",
    sentence: "A field with more than two labels becomes a chain of rules that change nothing, \
               each with two ways on.",
};

const UNCHANGED: Caption = Caption {
    title: "Nothing to do",
    sentence: "At most one field has more than one label already.",
};

const NOTHING: &[Symbol] = &[];

/// One field of one rule.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub rule: RuleId,
    pub field: Field,
}

impl Place {
    pub fn success_of(rule: RuleId) -> Self {
        Place {
            rule,
            field: Field::Success,
        }
    }

    /// The paper's sign for the field.
    fn sign(self) -> &'static str {
        match self.field {
            Field::Success => "σ",
            Field::Failure => "φ",
        }
    }
}

pub(super) fn program_of(grammar: &Grammar) -> Result<&Program, Error> {
    let refusal = Refusal::of(grammar, Capability::ProgramForms);
    grammar.program().ok_or_else(|| refusal.into())
}

/// The fields with more than `most` labels.
pub(super) fn wide_fields(grammar: &Grammar, program: &Program, most: usize) -> Vec<Place> {
    let all = grammar
        .rule_ids()
        .flat_map(|rule| Field::BOTH.map(|field| Place { rule, field }));
    all.filter(|place| program.successors(place.rule, place.field).len() > most)
        .collect()
}

/// A programmed grammar that is being extended.
pub(super) struct Work {
    pub builder: Builder,
    pub program: Program,
    labels: FxHashSet<String>,
}

impl Work {
    /// No rules yet.
    pub fn empty(builder: Builder, leftmost: bool) -> Self {
        Work {
            builder,
            program: Program {
                leftmost,
                ..Program::default()
            },
            labels: FxHashSet::default(),
        }
    }

    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        let program = program_of(grammar)?.clone();
        let labels = program
            .fields
            .iter()
            .map(|fields| fields.label.clone())
            .collect();
        Ok(Work {
            builder: Builder::with_rules_of(grammar),
            program,
            labels,
        })
    }

    /// Adds a rule with at most one successor. A label that is taken gets primes.
    pub fn add<S: Into<Symbol> + Copy>(
        &mut self,
        mut label: String,
        head: Nonterminal,
        body: &[S],
        next: Option<RuleId>,
    ) -> RuleId {
        while !self.labels.insert(label.clone()) {
            label.push('\'');
        }
        let body = body.iter().map(|&symbol| symbol.into()).collect();
        let success = next.into_iter().map(RuleId::index).collect();
        self.builder.rules.push(Rule {
            head,
            conjuncts: vec![Conjunct::positive(body)],
        });
        self.program.fields.push(Fields {
            label,
            success,
            failure: Vec::new(),
        });
        RuleId::new(self.program.fields.len() - 1)
    }

    /// Adds a rule whose label is its number.
    pub fn add_numbered(
        &mut self,
        head: Nonterminal,
        body: &[Symbol],
        next: Option<RuleId>,
    ) -> RuleId {
        self.add((self.builder.rules.len() + 1).to_string(), head, body, next)
    }

    /// Adds a rule that is its own successor, so that it may be the last of a derivation.
    pub fn add_last(&mut self, head: Nonterminal, body: &[Symbol]) -> RuleId {
        self.add_numbered(head, body, Some(RuleId::new(self.builder.rules.len())))
    }

    /// The label of a rule, fit to stand inside another label.
    fn stem(&self, rule: RuleId) -> String {
        let without_brackets = self
            .program
            .label(rule)
            .replace(['⟨', '⟩', '〈', '〉', '<', '>', '\\'], "");
        without_brackets.replace([',', ' ', ':'], ".")
    }

    pub fn successors(&self, place: Place) -> Vec<RuleId> {
        self.program.successors(place.rule, place.field).collect()
    }

    pub fn set(&mut self, place: Place, successors: &[RuleId]) {
        let fields = &mut self.program.fields[place.rule.index()];
        let indices = successors.iter().map(|rule| rule.index()).collect();
        match place.field {
            Field::Success => fields.success = indices,
            Field::Failure => fields.failure = indices,
        }
    }

    pub fn finish(mut self, start: Nonterminal, limit: &mut Limit) -> Result<Grammar, Error> {
        self.builder.regulation = Some(Regulation::Programmed(self.program));
        limit.build(self.builder, start)
    }
}

/// An equivalent grammar in which at most one field has more than one label: the paper's Algorithm
/// 1, in which a failure field gets a marker just as a success field does.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn one_nd(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let steps = Transformation::of(grammar);
    if program_of(grammar)?.is_one_nd() {
        steps.then(UNCHANGED, budget, |grammar, _| Ok(grammar.clone()))
    } else {
        steps.then(ONE_ND, budget, route_through_x)
    }
}

fn route_through_x(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut work = Work::new(grammar)?;
    let wide = wide_fields(grammar, &work.program, 1);
    let start = work
        .builder
        .fresh(&format!("{}'", grammar.name(grammar.start())));
    // The form carries two markers: `#` for X to rewrite, and `∅` where no choice is pending.
    let hash = work.builder.fresh("#");
    let idle = work.builder.fresh("∅");
    for rule in grammar.alternatives(grammar.start()) {
        work.add(
            format!("{}_s", work.stem(rule)),
            start,
            &[hash, idle, grammar.start()],
            Some(rule),
        );
        // A derivation that makes no choice needs no markers.
        work.add(
            format!("{}_sf", work.stem(rule)),
            start,
            &[grammar.start()],
            Some(rule),
        );
    }

    let x = work.add("X".to_owned(), hash, &[hash], None);
    let mut ways_on = Vec::new();
    for place in wide {
        let name = work.stem(place.rule);
        let marker = work.builder.fresh(&format!("{name}_{}", place.sign()));
        let mark = work.add(format!("{name}_{}", place.sign()), idle, &[marker], Some(x));
        let from = if place.field == Field::Failure {
            format!("{name}φ")
        } else {
            name
        };
        for next in work.successors(place) {
            limit.allow(work.builder.rules.len())?;
            let choice = format!("{from}▷{}", work.stem(next));
            let go_on = work.add(format!("⟨{choice}⟩"), marker, &[idle], Some(next));
            // The last choice of a derivation also erases the two markers.
            let erase_marker = work.add(format!("⟨{choice},f1⟩"), marker, NOTHING, None);
            let erase_hash = work.add(format!("⟨{choice},f2⟩"), hash, NOTHING, Some(next));
            work.set(Place::success_of(erase_marker), &[erase_hash]);
            ways_on.extend([go_on, erase_marker]);
        }
        work.set(place, &[mark]);
    }
    work.set(Place::success_of(x), &ways_on);
    work.finish(start, limit)
}

/// An equivalent grammar in which no field has more than two labels. It uses appearance checking
/// only if the given one does.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn two_successors(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let program = program_of(grammar)?;
    let mut steps = Transformation::of(grammar);
    // Without appearance checking, a rule that changes nothing needs a symbol that is sure to be in
    // the form.
    let lacks_handle = |place: &Place| handle(grammar, *place).is_none();
    if !program.has_appearance_checking()
        && wide_fields(grammar, program, 2).iter().any(lacks_handle)
    {
        steps = steps.then(ONE_ND, budget, route_through_x)?;
    }
    steps.then(CHAINS, budget, chain)
}

/// A nonterminal that is in the form whenever control takes this field.
fn handle(grammar: &Grammar, place: Place) -> Option<Nonterminal> {
    match place.field {
        Field::Success => grammar
            .rule(place.rule)
            .body()
            .iter()
            .find_map(|symbol| symbol.nonterminal()),
        Field::Failure => None,
    }
}

fn chain(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut work = Work::new(grammar)?;
    let mut never = None;
    for wide in wide_fields(grammar, &work.program, 2) {
        // A link rewrites a symbol that is there to itself, or else fails on one that is never
        // there.
        let (head, onward) = match handle(grammar, wide) {
            Some(present) => (present, Field::Success),
            None => (
                *never.get_or_insert_with(|| work.builder.fresh("Never")),
                Field::Failure,
            ),
        };
        let successors = work.successors(wide);
        let (first, last_two) = successors.split_at(successors.len() - 2);
        let mut place = wide;
        for (number, &successor) in (1..).zip(first) {
            limit.allow(work.builder.rules.len())?;
            let link = work.add(
                format!("{}_{}{number}", work.stem(wide.rule), wide.sign()),
                head,
                &[head],
                None,
            );
            work.set(place, &[successor, link]);
            place = Place {
                rule: link,
                field: onward,
            };
        }
        work.set(place, last_two);
    }
    work.finish(grammar.start(), limit)
}
