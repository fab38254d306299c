//! Proofs that two languages are equal, and the checker that each must pass.
//!
//! The checker searches for nothing, and calls none of the searches. It does rely on the normal form, on
//! the automaton of a regular grammar, and on the list of the lengths of a grammar over one letter.

use super::Pair;
use super::lengths::{lengths, only_letter};
use crate::questions::automata::Dfa;
use crate::questions::rules::{Form, Rules, Sym};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Working out what follows a letter is given up after so many rules, as it is in a left recursion.
const MAX_EXPANSIONS: usize = 5000;
const MAX_SYMBOLS: usize = 200;

/// A state of each automaton. `None` is the one that rejects everything.
pub(crate) type StatePair = [Option<usize>; 2];

#[derive(Debug)]
pub(crate) enum Proof {
    /// They are printed the same, with their control and their precedence.
    Identical,
    /// The nonterminals of each class have the same rules, if each symbol is read as its class.
    Alike { rules: Rules, classes: Vec<Sym> },
    /// Every word leads to one of these pairs, and each pair accepts alike.
    Regular {
        automata: [Dfa; 2],
        pairs: FxHashSet<StatePair>,
    },
    /// From the threshold on, each nonterminal has a length if and only if it has the one a period longer.
    OneLetter { threshold: usize, period: usize },
    /// The first equation is that of the start symbols.
    Derivatives {
        rules: Rules,
        equations: Vec<Equation>,
    },
    /// Each language is within the other, by induction on the size of a tree.
    Unfolding {
        rules: Rules,
        inclusions: [Vec<Lemma>; 2],
    },
    /// Most nonterminals have the same rules in both. Each of the others is equal to its namesake even
    /// if those are taken for letters, and so it is whatever they derive.
    ByParts(Vec<(String, Proof)>),
    /// Each language is within the other. The rules are the normal form, and perhaps some more
    /// nonterminals.
    Induction {
        rules: Rules,
        inclusions: [Vec<Lemma>; 2],
    },
}

/// The rules that lemmas are proved from, and what the induction is on.
#[derive(Clone, Copy)]
pub(super) struct Basis<'a> {
    pub splitting: &'a Rules,
    pub reducing: &'a Rules,
    /// It is there where the induction is on the size of a tree, and the rules may have ε. Each lemma
    /// is then between two symbols, and may be used on any symbol of a case, whose tree is smaller.
    nullable: Option<&'a [bool]>,
}

impl<'a> Basis<'a> {
    pub fn by_lengths(normal: &'a Rules) -> Self {
        Basis {
            splitting: normal,
            reducing: normal,
            nullable: None,
        }
    }

    pub fn by_trees(rules: &'a Rules, erasures: &'a Rules, nullable: &'a [bool]) -> Self {
        Basis {
            splitting: rules,
            reducing: erasures,
            nullable: Some(nullable),
        }
    }

    pub fn is_by_trees(self) -> bool {
        self.nullable.is_some()
    }

    pub fn is_nullable(self, symbol: Sym) -> bool {
        self.nullable.is_some_and(|all| all[symbol as usize])
    }
}

/// Two forms that have the same words.
#[derive(Debug)]
pub(crate) struct Equation {
    pub sides: [Form; 2],
    /// For each first letter, what makes the rests of the sides the same.
    pub rewrites: BTreeMap<Sym, Vec<Rewrite>>,
}

/// In one of two forms, the side `from` of an equation is replaced by its other side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rewrite {
    pub side: usize,
    pub at: usize,
    pub equation: usize,
    pub from: usize,
}

/// Each word of `body` is a word of `head`. Once that is proved, it may be used like a rule.
///
/// All lemmas are proved at once, by induction on the length of the word. So any of them may be used
/// on a part of a form, which is shorter. On the whole form only an earlier lemma may be used, or this
/// one itself where the symbol at its `shrinking` end stands for fewer letters than before.
#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub head: Sym,
    pub body: Form,
    pub shrinking: Option<End>,
    /// The tree of its cases, each node before its children.
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// One case for each rule of the nonterminal at this place.
    Split(usize),
    /// These turn the form into the head.
    Reduce(Vec<Reduction>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub at: usize,
    pub by: Ground,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground {
    Rule { head: Sym, place: usize },
    Lemma(usize),
}

/// A form that the body of a lemma derives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    pub form: Form,
    /// What the first symbol of the body has become ends here, and what the last has become starts here.
    pub(super) first_end: usize,
    pub(super) last_start: usize,
}

impl Case {
    pub(super) fn of(body: &[Sym]) -> Self {
        Case {
            form: body.to_vec(),
            first_end: 1,
            last_start: body.len() - 1,
        }
    }

    /// The cases in which the nonterminal at a place has each of its bodies.
    pub(super) fn split(&self, rules: &Rules, at: usize) -> Vec<Case> {
        let case = |body: &Form| {
            let moved = |place: usize| {
                if at < place {
                    place + body.len() - 1
                } else {
                    place
                }
            };
            let form = [&self.form[..at], body, &self.form[at + 1..]].concat();
            Case {
                form,
                first_end: moved(self.first_end),
                last_start: moved(self.last_start),
            }
        };
        rules.of_head(self.form[at]).iter().map(case).collect()
    }
}

impl Lemma {
    /// The cases that are split no further, each with its reductions, if the steps cover them all.
    pub fn cases(&self, rules: &Rules) -> Option<Vec<(Case, &[Reduction])>> {
        let mut open = vec![Case::of(&self.body)];
        let mut closed = Vec::new();
        for step in &self.steps {
            let case = open.pop()?;
            match step {
                Step::Split(at) if !rules.is_terminal(*case.form.get(*at)?) => {
                    open.extend(case.split(rules, *at).into_iter().rev())
                }
                Step::Split(_) => return None,
                Step::Reduce(reductions) => closed.push((case, &reductions[..])),
            }
        }
        open.is_empty().then_some(closed)
    }
}

fn reduces(
    basis: Basis,
    lemmas: &[Lemma],
    own: usize,
    case: &Case,
    reductions: &[Reduction],
) -> Option<()> {
    let mut form = case.form.clone();
    // Where each symbol of the form starts in the case.
    let mut starts: Vec<usize> = (0..form.len()).collect();
    let mut is_untouched = vec![true; form.len()];
    for &Reduction { at, by } in reductions {
        let (head, body) = match by {
            Ground::Rule { head, place } => (head, basis.reducing.of_head(head).get(place)?),
            Ground::Lemma(number) => lemmas.get(number).map(|lemma| (lemma.head, &lemma.body))?,
        };
        let is_allowed = match (by, lemmas[own].shrinking) {
            (Ground::Rule { .. }, _) => true,
            (Ground::Lemma(_), _) if basis.is_by_trees() => *is_untouched.get(at)?,
            (Ground::Lemma(number), _) if body.len() < form.len() || number < own => true,
            (Ground::Lemma(number), Some(End::First)) if number == own => {
                *starts.get(1)? < case.first_end
            }
            (Ground::Lemma(number), Some(End::Last)) if number == own => {
                *starts.last()? > case.last_start
            }
            (Ground::Lemma(_), _) => false,
        };
        (is_allowed && form.get(at..at + body.len())? == body).then_some(())?;
        form.splice(at..at + body.len(), [head]);
        starts.drain(at + 1..at + body.len());
        is_untouched.splice(at..at + body.len(), [false]);
    }
    let head = lemmas[own].head;
    (form == [head] || (form.is_empty() && basis.is_nullable(head))).then_some(())
}

fn proves_inclusion(basis: Basis, lemmas: &[Lemma], smaller: Sym, larger: Sym) -> bool {
    let holds = |(number, lemma): (usize, &Lemma)| {
        let is_closed = |(case, reductions): &(Case, &[Reduction])| {
            reduces(basis, lemmas, number, case, reductions).is_some()
        };
        let is_split_symbol =
            lemma.body.len() == 1 && matches!(lemma.steps.first(), Some(Step::Split(_)));
        (is_split_symbol || !basis.is_by_trees())
            && lemma
                .cases(basis.splitting)
                .is_some_and(|cases| cases.iter().all(is_closed))
    };
    let is_goal = |lemma: &Lemma| lemma.head == larger && lemma.body == [smaller];
    let has_no_empty = basis
        .reducing
        .all()
        .map(|(_, body)| body)
        .chain(lemmas.iter().map(|it| &it.body))
        .all(|it| !it.is_empty());
    has_no_empty
        && (smaller == larger || lemmas.iter().any(is_goal))
        && lemmas.iter().enumerate().all(holds)
}

/// For each letter that a word of the form can begin with, the forms that are left after it.
pub(super) fn derivatives(rules: &Rules, form: &[Sym]) -> Option<BTreeMap<Sym, Vec<Form>>> {
    let mut left: BTreeMap<Sym, Vec<Form>> = BTreeMap::new();
    let mut pending = vec![form.to_vec()];
    for _ in 0..MAX_EXPANSIONS {
        let Some(form) = pending.pop() else {
            return Some(left);
        };
        match form.split_first() {
            _ if form.len() > MAX_SYMBOLS => break,
            Some((&first, rest)) if rules.is_terminal(first) => {
                left.entry(first).or_default().push(rest.to_vec())
            }
            Some((&first, rest)) => pending.extend(
                rules
                    .of_head(first)
                    .iter()
                    .map(|body| [body, rest].concat()),
            ),
            None => {}
        }
    }
    None
}

/// If all equations hold for the words below some length, then rewriting by them keeps those words. So
/// the rests after a letter agree below that length, and the equations hold for it too.
fn equation_holds(
    rules: &Rules,
    nullable: &[bool],
    all: &[Equation],
    equation: &Equation,
) -> Option<()> {
    let [ours, theirs] = equation
        .sides
        .each_ref()
        .map(|form| derivatives(rules, form));
    let (ours, theirs) = (ours?, theirs?);
    let [one, other] = equation
        .sides
        .each_ref()
        .map(|form| form.iter().all(|&it| nullable[it as usize]));
    (one == other && ours.keys().eq(theirs.keys())).then_some(())?;
    for ((letter, own), other) in ours.into_iter().zip(theirs.into_values()) {
        let ([own], [other]) = (&own[..], &other[..]) else {
            return None;
        };
        let mut forms = [own.clone(), other.clone()];
        for &Rewrite {
            side,
            at,
            equation,
            from,
        } in equation.rewrites.get(&letter)?
        {
            let sides = &all.get(equation)?.sides;
            let place = at..at + sides[from].len();
            (forms[side].get(place.clone())? == sides[from]).then_some(())?;
            forms[side].splice(place, sides[1 - from].iter().copied());
        }
        (forms[0] == forms[1]).then_some(())?;
    }
    Some(())
}

/// A period that holds for the lengths below this holds for ever. A longer word has a part that is
/// past the threshold by a period, and by induction that part can be made longer or shorter.
pub(super) fn period_evidence(rules: &Rules, threshold: usize, period: usize) -> usize {
    let longest_body = rules.all().map(|(_, body)| body.len()).max().unwrap_or(1);
    longest_body * (threshold + period) + period + 1
}

pub(super) fn is_congruence(rules: &Rules, classes: &[Sym]) -> bool {
    let class = |&symbol: &Sym| classes[symbol as usize];
    let bodies = |symbol: Sym| -> BTreeSet<Form> {
        rules
            .of_head(symbol)
            .iter()
            .map(|it| it.iter().map(class).collect())
            .collect()
    };
    (0..).zip(classes).all(|(symbol, &first)| {
        let are_nonterminals = !rules.is_terminal(symbol) && !rules.is_terminal(first);
        let are_joined_alike =
            rules.connectives[symbol as usize] == rules.connectives[first as usize];
        symbol == first
            || (are_nonterminals
                && are_joined_alike
                && class(&first) == first
                && bodies(symbol) == bodies(first))
    })
}

pub(super) fn are_alike(rules: &Rules, classes: &[Sym], [first, second]: [Sym; 2]) -> bool {
    classes[first as usize] == classes[second as usize] && is_congruence(rules, classes)
}

impl Proof {
    pub(super) fn is_valid(&self, pair: &Pair) -> bool {
        let nullable = pair.rules.nullable();
        let normal = &pair.normal;
        let [first, second] = pair.normal_starts();
        let agree_on_empty = nullable[pair.starts[0] as usize] == nullable[pair.starts[1] as usize];
        agree_on_empty
            && match self {
                // These are checked where they are made, before there is any pair.
                Proof::Identical | Proof::Alike { .. } | Proof::ByParts(_) => false,
                Proof::Unfolding { inclusions, .. } => {
                    pair.rules.erasures().is_some_and(|erasures| {
                        let basis = Basis::by_trees(&pair.rules, &erasures, &nullable);
                        let [first, second] = pair.starts;
                        proves_inclusion(basis, &inclusions[0], first, second)
                            && proves_inclusion(basis, &inclusions[1], second, first)
                    })
                }
                Proof::Regular { automata, pairs } => {
                    let accepts = |states: &StatePair, side: usize| {
                        states[side].is_some_and(|it| automata[side].is_final[it])
                    };
                    let is_closed = |states: &StatePair| {
                        let after =
                            |letter| [0, 1].map(|side| automata[side].next(states[side]?, letter));
                        (0..normal.terminals as Sym).all(|letter| pairs.contains(&after(letter)))
                    };
                    pair.is_regular()
                        && pairs.contains(&[Some(0); 2])
                        && pairs
                            .iter()
                            .all(|it| accepts(it, 0) == accepts(it, 1) && is_closed(it))
                }
                &Proof::OneLetter { threshold, period } => {
                    let horizon = period_evidence(normal, threshold, period);
                    let sets = lengths(normal, horizon);
                    let repeats = |length: usize| {
                        sets.iter()
                            .all(|set| set.contains(length) == set.contains(length + period))
                    };
                    only_letter(normal).is_some()
                        && period > 0
                        && (threshold..horizon - period).all(repeats)
                        && sets[first as usize] == sets[second as usize]
                }
                Proof::Derivatives { equations, .. } => {
                    let holds =
                        |it| equation_holds(&pair.rules, &nullable, equations, it).is_some();
                    equations
                        .first()
                        .is_some_and(|goal| goal.sides == pair.starts.map(|it| vec![it]))
                        && equations.iter().all(holds)
                }
                Proof::Induction { rules, inclusions } => {
                    rules.terminals == normal.terminals
                        && rules.bodies.starts_with(&normal.bodies)
                        && proves_inclusion(Basis::by_lengths(rules), &inclusions[0], first, second)
                        && proves_inclusion(Basis::by_lengths(rules), &inclusions[1], second, first)
                }
            }
    }
}
