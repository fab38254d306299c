//! The answers about a whole grammar, in words: how they were proved, and what a witness shows.

use super::layout::Layout;
use super::rich::{Line, Tone, counted};
use super::show;
use super::tables::pictures::beside;
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::grammar::spelling::visible;
use crate::questions::ambiguity::{self, Clearance, Determinism, Overlap, Witness};
use crate::questions::equivalence::proof::{End, Equation, Ground, Lemma, Proof};
use crate::questions::{Rules, Sym};
use crate::tokenize::escaped;
use rustc_hash::FxHashSet;

/// The columns between two trees.
const TREE_GAP: usize = 6;

/// A witness as it can be typed, or given to `check --escaped`.
pub(crate) fn text(witness: &str) -> String {
    if witness.is_empty() {
        "ε".to_owned()
    } else if witness.trim() != witness {
        format!("\"{}\"", visible(witness))
    } else {
        escaped(witness).to_string()
    }
}

/// How far a search without an answer has covered all words.
pub(crate) fn reach(below: usize) -> Option<String> {
    below
        .checked_sub(1)
        .map(|longest| format!("up to {}", counted(longest, "token")))
}

fn form(rules: &Rules, form: &[Sym]) -> String {
    let names: Vec<&str> = form
        .iter()
        .map(|&it| rules.names[it as usize].as_str())
        .collect();
    if names.is_empty() {
        "ε".to_owned()
    } else {
        visible(&names.join(" ")).into_owned()
    }
}

/// It can follow "because" or a colon.
pub(crate) fn equality_method(proof: &Proof) -> String {
    match proof {
        Proof::Identical => "they are the same grammar".to_owned(),
        Proof::Alike { .. } => {
            "the rules are the same but for names, order, repeats and useless ones".to_owned()
        }
        Proof::Regular { .. } => "both are regular, and their automata accept alike".to_owned(),
        Proof::OneLetter { .. } => "both are over one letter, and have the same lengths".to_owned(),
        Proof::Derivatives { equations, .. } => {
            format!(
                "both are LL(1), and after each first letter {} between their forms hold again",
                counted(equations.len(), "equation")
            )
        }
        Proof::Unfolding { .. } => {
            "the rules are the same once some nonterminals are written out".to_owned()
        }
        Proof::ByParts(parts) => {
            let names: Vec<&str> = parts.iter().map(|(name, _)| name.as_str()).collect();
            format!(
                "the rules differ only under {}, and there both derive the same forms",
                visible(&names.join(", "))
            )
        }
        Proof::Induction { inclusions, .. } => {
            let count: usize = inclusions.iter().map(Vec::len).sum();
            format!(
                "each lies within the other, by induction on the length of a word with {}",
                counted(count, "lemma")
            )
        }
    }
}

fn equation_steps(rules: &Rules, equations: &[Equation]) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, Equation { sides, rewrites }) in (1..).zip(equations) {
        lines.push(format!(
            "{number}. {} = {}",
            form(rules, &sides[0]),
            form(rules, &sides[1])
        ));
        for (&letter, rewrites) in rewrites {
            let used: Vec<String> = rewrites
                .iter()
                .map(|it| (it.equation + 1).to_string())
                .collect();
            let how = if used.is_empty() {
                "the same".to_owned()
            } else {
                format!("equal by {}", used.join(", "))
            };
            lines.push(format!(
                "     after {}, the rests are {how}",
                form(rules, &[letter])
            ));
        }
    }
    lines
}

fn lemma_steps(rules: &Rules, lemmas: &[Lemma]) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, lemma) in (1..).zip(lemmas) {
        let measure = match lemma.shrinking {
            Some(End::First) => ", by induction on its first part too",
            Some(End::Last) => ", by induction on its last part too",
            None => "",
        };
        lines.push(format!(
            "{number}. {} ⊆ {}{measure}",
            form(rules, &lemma.body),
            form(rules, &[lemma.head])
        ));
        for (case, reductions) in lemma.cases(rules).unwrap_or_default() {
            let of_lemma = |by: Ground| {
                if let Ground::Lemma(it) = by {
                    Some(it + 1)
                } else {
                    None
                }
            };
            let used: std::collections::BTreeSet<usize> =
                reductions.iter().filter_map(|it| of_lemma(it.by)).collect();
            let used: Vec<String> = used.iter().map(usize::to_string).collect();
            let further = if used.is_empty() {
                String::new()
            } else {
                format!(" and {}", used.join(", "))
            };
            lines.push(format!(
                "     case {}: by the rules{further}",
                form(rules, &case.form)
            ));
        }
    }
    lines
}

fn inclusion_steps(rules: &Rules, inclusions: &[Vec<Lemma>; 2]) -> Vec<String> {
    let headings = [
        "The first lies within the second:",
        "The second lies within the first:",
    ];
    let section = |(lemmas, heading): (&Vec<Lemma>, &str)| {
        [
            vec![String::new(), heading.to_owned()],
            lemma_steps(rules, lemmas),
        ]
        .concat()
    };
    inclusions.iter().zip(headings).flat_map(section).collect()
}

pub(crate) fn equality_steps(proof: &Proof) -> Vec<String> {
    let sides = "A name with ₁ is of the first grammar, and one with ₂ of the second.".to_owned();
    match proof {
        Proof::Identical => Vec::new(),
        Proof::Alike { rules, classes } => {
            let is_told = |&(symbol, &first): &(Sym, &Sym)| symbol != first && !rules.names[symbol as usize].is_empty() && !rules.bodies[symbol as usize].is_empty();
            let pairs = (0..).zip(classes).filter(is_told);
            let pairs = pairs.map(|(symbol, &first)| format!("{} = {}", form(rules, &[first]), form(rules, &[symbol])));
            std::iter::once(sides).chain(pairs).collect()
        }
        Proof::Regular { pairs, .. } => vec![
            "Each recursion is all at the left or all at the right, so each grammar is a finite automaton.".to_owned(),
            format!("Run side by side, they reach {} of states, and in each both accept or neither does.", counted(pairs.len(), "pair")),
        ],
        Proof::OneLetter { threshold, period } => vec![
            format!("From length {threshold} on, the lengths of each nonterminal repeat with period {period}."),
            "That was checked until every longer word has a part that repeats, and up to there the start symbols agree.".to_owned(),
        ],
        Proof::Derivatives { rules, equations } => [vec![sides], equation_steps(rules, equations)].concat(),
        Proof::Unfolding { rules, inclusions } => [vec![sides], inclusion_steps(rules, inclusions)].concat(),
        Proof::ByParts(parts) => {
            let opening = "Each nonterminal whose rules are unchanged is taken for a letter.".to_owned();
            let of_part = |(name, proof): &(String, Proof)| {
                let heading = format!("{}: {}.", visible(name), equality_method(proof));
                [vec![String::new(), heading], equality_steps(proof)].concat()
            };
            std::iter::once(opening).chain(parts.iter().flat_map(of_part)).collect()
        }
Proof::Induction { rules, inclusions } => {
            let mut lines = vec![sides, "Both agree on ε. From here on, a nonterminal stands for its other words.".to_owned()];
            for union in (0..rules.count() as Sym).filter(|&it| rules.names[it as usize].ends_with('′') && !rules.is_terminal(it)) {
                let bodies: Vec<String> = rules.bodies[union as usize].iter().map(|it| form(rules, it)).collect();
                lines.push(format!("Let {} be {}.", form(rules, &[union]), bodies.join(" | ")));
            }
            [lines, inclusion_steps(rules, inclusions)].concat()
}
}
}

fn determinism(found: Determinism) -> String {
    let subject = if found.is_mirrored {
        "its mirror image"
    } else {
        "it"
    };
    match found.conflicts {
        0 => format!("{subject} is {}", found.method),
        count => format!(
            "looking further ahead settles the {} that {subject} has in its {} table",
            counted(count, "conflict"),
            found.method
        ),
    }
}

pub(crate) fn unambiguity_method(proof: &ambiguity::Proof) -> String {
    match proof {
        ambiguity::Proof::Empty => "it has no word at all".to_owned(),
        ambiguity::Proof::Deterministic(found) => determinism(*found),
        ambiguity::Proof::Precedence(method) => {
            format!("precedence leaves no conflict in its {method} table")
        }
        ambiguity::Proof::NoOverlap { .. } => {
            "no two rules of a nonterminal share a word, and no rule splits a word in two ways"
                .to_owned()
        }
    }
}

fn clearance(
    rules: &Rules,
    Clearance {
        head,
        overlap,
        ground,
    }: &Clearance,
) -> String {
    let claim = match overlap {
        Overlap::Rules(one, other) => format!(
            "{} and {} share no word",
            form(rules, one),
            form(rules, other)
        ),
        Overlap::Parts(one, other) => format!(
            "{} before {} ends in only one place",
            form(rules, one),
            form(rules, other)
        ),
    };
    let why = match ground {
        ambiguity::Ground::Automata => {
            "by finite automata that accept at least their words".to_owned()
        }
        ambiguity::Ground::Weights(weights) if weights.iter().all(|&it| it == 1) => {
            "by their lengths".to_owned()
        }
        ambiguity::Ground::Weights(weights) => {
            let terms = (0..).zip(weights).filter(|(_, weight)| **weight != 0);
            let terms: Vec<String> = terms
                .map(|(letter, weight)| format!("{weight} for {}", form(rules, &[letter])))
                .collect();
            format!("by counting {}", terms.join(" and "))
        }
        ambiguity::Ground::Table(found) => {
            format!("since, as a grammar by itself, {}", determinism(*found))
        }
    };
    format!("{}: {claim}, {why}", form(rules, &[*head]))
}

pub(crate) fn unambiguity_steps(proof: &ambiguity::Proof) -> Vec<String> {
    match proof {
        ambiguity::Proof::Empty => Vec::new(),
        ambiguity::Proof::NoOverlap { rules, clearances } => {
            clearances.iter().map(|it| clearance(rules, it)).collect()
        }
        ambiguity::Proof::Deterministic(_) | ambiguity::Proof::Precedence(_) => {
            vec!["Each tree is a run of that parser. Where it has two moves, at most one can lead to acceptance.".to_owned()]
        }
    }
}

/// The two trees of a witness side by side. What they have in common is folded.
pub(crate) fn two_trees(grammar: &Grammar, witness: &Witness) -> Vec<Line> {
    let trees = witness
        .trees
        .each_ref()
        .map(|tree| tree.unmarked().readable(grammar, &witness.input, false));
    let picture = |own: &Tree, other: &Tree| {
        let differs = own.differences(other);
        let mut is_open = vec![false; differs.len()];
        for id in own.postorder() {
            is_open[id] =
                id == 0 || differs[id] || own.nodes()[id].children().any(|child| is_open[child]);
        }
        let is_small = |id: usize| {
            own.nodes()[id]
                .children()
                .all(|child| own.nodes()[child].symbol.is_terminal())
        };
        let folded: FxHashSet<usize> = (0..differs.len())
            .filter(|&id| !is_open[id] && !is_small(id))
            .collect();
        Layout::new(grammar, own, &folded).lines()
    };
    beside(
        &[picture(&trees[0], &trees[1]), picture(&trees[1], &trees[0])],
        TREE_GAP,
    )
}

/// What the two trees of a witness disagree about.
pub(crate) fn ambiguity_cause(grammar: &Grammar, witness: &Witness) -> Line {
    let root = &witness.trees[0].nodes()[0];
    let part = if root.from < root.to {
        show::quoted(&witness.input, root.from, root.to)
    } else {
        Line::of("ε", Tone::Terminal)
    };
    match witness.rules().len() {
        1 => Line::plain("One rule splits ")
            .then(part)
            .say(" in two ways:"),
        _ => Line::plain("Two rules of ")
            .then(show::symbol(grammar, root.symbol))
            .say(" derive ")
            .then(part)
            .say(":"),
    }
}
