//! The questions about symbols: which are operators, how words are cut, which is ε, which starts.

use super::flaws::hidden_head;
use super::lines::{Edit, RuleLine, is_natural};
use super::questions::{Assumption, EVIDENT, LIKELY, PLAUSIBLE, POSSIBLE, Scene, UNLIKELY};
use crate::grammar::spelling::{is_one_character, is_word_letter};
use crate::grammar::{Grammar, Nonterminal, Symbol};
use crate::notation::diagnostic::Interpretation;
use crate::notation::gram::has_quotes;
use crate::notation::scanner::is_bar;
use crate::notation::{Code, Span, print};
use rustc_hash::{FxHashMap, FxHashSet};

/// Signs that only look like ε, or are what became of one in another encoding.
const LIKE_EPSILON: [&str; 14] = [
    "∈",
    "∊",
    "є",
    "Є",
    "Ɛ",
    "ℇ",
    "Ԑ",
    "ԑ",
    "€",
    "𝓔",
    "\u{fffd}",
    "\\epsilon",
    "\\varepsilon",
    "\\lambda",
];
/// What is often typed for it, and seldom stands alone for anything else.
const TYPED_FOR_EPSILON: [&str; 21] = [
    "e", "E", "$", ".", "^", "@", "&", "∅", "Ø", "ξ", "null", "nil", "none", "empty", "\\eps",
    "nothing", "void", "vacio", "vazio", "vide", "leer",
];
/// What is typed for it too, and is also a usual terminal.
const SIGNS: [&str; 8] = ["_", "#", "%", "!", "?", "~", "-", "*"];

const START_NAMES: [&str; 6] = ["s", "s0", "s'", "start", "program", "goal"];

/// Where a `*`, `+` or `?` is joined to the symbol before it, and what that symbol ends in.
fn postfix_signs(rule: &RuleLine) -> impl Iterator<Item = (Span, char, bool)> + '_ {
    rule.bare
        .match_indices(['*', '+', '?'])
        .filter_map(|(at, _)| {
            let before = rule.bare[..at]
                .chars()
                .next_back()
                .filter(|&it| is_word_letter(it) || ")]".contains(it))?;
            let is_last = rule.bare[at + 1..]
                .chars()
                .next()
                .is_none_or(|it| it == ' ' || it == ')' || is_bar(it));
            Some((rule.place(at..at + 1), before, is_last))
        })
}

/// `list -> item ("," item)*`, or `S -> a*b*`.
pub(super) fn operators(scene: &Scene) -> Vec<Assumption> {
    if scene.has_directive("%ebnf") {
        return Vec::new();
    }
    let rules = scene.rules();
    let is_quoting = rules
        .iter()
        .any(|rule| has_quotes(scene.code, rule.side.clone()));
    let looks_like_ebnf =
        |code: Code| matches!(code, Code::TerminalOperator | Code::TerminalParentheses);
    let warned = scene
        .reading
        .diagnostics
        .iter()
        .find(|it| looks_like_ebnf(it.code));
    // `R -> R*` is a grammar of regular expressions, and `T -> a*T` one of products.
    let repeats = |&(_, before, is_last): &(Span, char, bool)| {
        is_last && (is_quoting || before.is_lowercase() || before.is_ascii_digit())
    };
    let repeated = rules
        .iter()
        .flat_map(postfix_signs)
        .find(repeats)
        .map(|(place, ..)| place);
    let Some(place) = repeated.or(warned.map(|it| it.span.clone())) else {
        return Vec::new();
    };
    // A file that quotes its terminals has no other bare signs.
    let is_bare_sign = |it: char| it.is_ascii_punctuation() && !"()*+?|_;'[]-".contains(it);
    let cost = match scene.is_terminal(&scene.code[place.clone()]) {
        Some(true) => return Vec::new(),
        _ if is_quoting && !rules.iter().any(|rule| rule.bare.contains(is_bare_sign)) => LIKELY,
        _ => POSSIBLE,
    };
    let yes = Interpretation::new("`( ) * + ?` group and repeat", "%ebnf");
    let no = Interpretation::new("`( ) * + ?` are terminals", "%assume no ebnf");
    vec![Assumption::directing(
        Code::TerminalOperator,
        place,
        yes,
        no,
        cost,
    )]
}

/// `Start -> aA`, where the long head has had the words read whole.
pub(super) fn letters(scene: &Scene) -> Vec<Assumption> {
    let Some(grammar) = scene.grammar().filter(|_| !scene.has_directive("%symbols")) else {
        return Vec::new();
    };
    let words = || {
        grammar
            .terminals()
            .map(|it| grammar.name(it))
            .filter(|it| !is_one_character(it))
    };
    let is_bare = |word: &&str| {
        !scene.code.contains(&format!("'{word}'")) && !scene.code.contains(&format!("\"{word}\""))
    };
    let is_suspect = |word: &&str| {
        scene
            .is_terminal(word)
            .map_or_else(|| hidden_head(grammar, word), |is| !is)
    };
    let Some(word) = words().filter(is_suspect).find(is_bare) else {
        return Vec::new();
    };
    let place = scene.rules().iter().find_map(|rule| {
        rule.bare
            .find(word)
            .map(|at| rule.place(at..at + word.len()))
    });
    // Each real word that would be cut speaks against it.
    let cost = words()
        .filter(|it| is_natural(it) && !hidden_head(grammar, it))
        .take(6)
        .count() as i32;
    let yes = Interpretation::new(format!("`{word}` is several letters"), "%symbols letters");
    let no = Interpretation::new(format!("`{word}` is one terminal"), "%symbols words");
    vec![Assumption::directing(
        Code::LettersOrWords,
        place.unwrap_or(0..0),
        yes,
        no,
        cost,
    )]
}

/// How a sign stands in the rules.
#[derive(Default)]
struct Usage<'a> {
    /// Where it is a whole alternative, and of which heads.
    alone: Vec<(Span, &'a str)>,
}

/// What speaks for a sign being ε, where it only ever stands alone.
fn cost_of_empty(
    scene: &Scene,
    sign: &str,
    usage: &Usage,
    sides: &FxHashMap<&str, Vec<&str>>,
) -> Option<i32> {
    let is_among = |signs: &[&str]| {
        signs
            .iter()
            .any(|it| *it == sign || (sign.len() > 2 && it.eq_ignore_ascii_case(sign)))
    };
    let siblings = || usage.alone.iter().map(|(_, head)| &sides[head]);
    // `B -> e` names a terminal, and so does the `e` in `c | d | e`.
    let always_has_choice = siblings().all(|all| all.len() > 1);
    let is_in_a_row = sign.len() == 1
        && sides
            .values()
            .flatten()
            .any(|it| matches!((sign, *it), ("e", "d" | "f") | ("E", "D" | "F")));
    let ends_recursion = siblings()
        .flatten()
        .any(|side| side.contains(char::is_uppercase) || side.contains([' ', '<']));
    let is_beside_signs = siblings()
        .flatten()
        .any(|side| *side != sign && is_one_character(side) && !side.contains(is_word_letter));
    let is_typed = is_among(&TYPED_FOR_EPSILON);
    match scene.is_terminal(sign) {
        Some(true) => None,
        Some(false) => (is_typed
            || is_among(&SIGNS)
            || is_among(&LIKE_EPSILON)
            // What was ε in an old code page may have become any letter.
            || (is_one_character(sign) && !sign.is_ascii())
|| !sign.contains(is_word_letter))
        .then_some(LIKELY),
        None if is_among(&LIKE_EPSILON) => Some(if is_beside_signs { POSSIBLE } else { EVIDENT }),
        None if !always_has_choice || is_in_a_row || is_beside_signs => None,
        // `null` is a value beside `true`.
        None if is_typed && sign.len() > 2 && !ends_recursion => None,
        None if is_typed && sign == "null" && sides.values().flatten().any(|it| *it == "true") => {
            None
        }
        None if is_typed => Some(if sign == "E" { POSSIBLE } else { PLAUSIBLE }),
        None => (is_among(&SIGNS) && ends_recursion).then_some(if sign == "_" {
            PLAUSIBLE
        } else {
            POSSIBLE
        }),
    }
}

/// `S -> aSb | e`, in a grammar that has no ε otherwise.
pub(super) fn empty_string(scene: &Scene) -> Vec<Assumption> {
    let code = scene.code;
    let has_empty = scene
        .grammar()
        .is_some_and(|it| !it.is_propagating() && !scene.has_directive("%ebnf"));
    let mut sides: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    let mut usages: FxHashMap<&str, Usage> = FxHashMap::default();
    let mut head = "";
    for rule in scene.rules() {
        head = if rule.head.is_empty() {
            head
        } else {
            &code[rule.head.clone()]
        };
        for place in rule.alternatives(code).filter(|place| !place.is_empty()) {
            let side = &code[place.clone()];
            sides.entry(head).or_default().push(side);
            if side.len() <= "\\varepsilon".len() && !side.contains([' ', '\'', '"']) {
                usages.entry(side).or_default().alone.push((place, head));
            }
        }
    }
    let is_inside = |sign: &str| match scene.grammar() {
        Some(grammar) => is_used_with_others(grammar, sign),
        None => sides
            .values()
            .flatten()
            .any(|side| *side != sign && side.contains(sign)),
    };
    let mut proposed = Vec::new();
    for (&sign, usage) in usages.iter().filter(|(sign, _)| !sides.contains_key(*sign)) {
        let directive = format!("%empty {sign}");
        let is_asked = scene.is_decided(&directive);
        let cost = if is_asked {
            Some(0)
        } else {
            cost_of_empty(scene, sign, usage, &sides)
        };
        let Some(cost) =
            cost.filter(|&cost| is_asked || ((!has_empty || cost < PLAUSIBLE) && !is_inside(sign)))
        else {
            continue;
        };
        let yes = Interpretation::new(format!("`{sign}` is the empty string"), directive);
        let no = Interpretation::new(
            format!("`{sign}` is a terminal"),
            format!("%terminals {}", print::example(sign)),
        );
        let assumption =
            Assumption::directing(Code::EmptyString, usage.alone[0].0.clone(), yes, no, cost);
        // No directive keeps `&` from being an operator.
        let edits = usage
            .alone
            .iter()
            .filter(|_| sign == "&")
            .map(|(place, _)| Edit::blank(place.clone()));
        proposed.push(Assumption {
            edits: edits.collect(),
            ..assumption
        });
    }
    proposed.sort_by_key(|it| it.place.start);
    proposed
}

/// Whether a sign is a symbol beside others somewhere.
fn is_used_with_others(grammar: &Grammar, sign: &str) -> bool {
    let symbol = grammar
        .terminal(sign)
        .map(Symbol::from)
        .or(grammar.nonterminal(sign).map(Symbol::from));
    symbol.is_some_and(|symbol| {
        grammar
            .conjuncts()
            .any(|it| it.body.len() > 1 && it.body.contains(&symbol))
    })
}

/// `A -> a`, and only then `S -> A A`.
pub(super) fn start(scene: &Scene) -> Vec<Assumption> {
    let Some(grammar) = scene.grammar() else {
        return Vec::new();
    };
    let is_usual =
        |head: Nonterminal| START_NAMES.contains(&grammar.name(head).to_lowercase().as_str());
    let is_declared = scene.has_directive("%start")
        || grammar
            .rules()
            .first()
            .is_some_and(|it| it.head != grammar.start());
    let mut unreached = grammar.unreachable();
    unreached.retain(|&head| !grammar.rules_of(head).is_empty() && grammar.helper(head).is_none());
    if is_declared || is_usual(grammar.start()) || unreached.is_empty() {
        return Vec::new();
    }
    let used: FxHashSet<Nonterminal> = grammar
        .rules()
        .iter()
        .flat_map(|rule| {
            rule.symbols()
                .filter_map(Symbol::nonterminal)
                .filter(|&it| it != rule.head)
        })
        .collect();
    let usual = unreached
        .iter()
        .copied()
        .find(|&head| is_usual(head))
        .map(|head| (head, PLAUSIBLE));
    let top = unreached
        .iter()
        .copied()
        .rfind(|head| !used.contains(head))
        .map(|head| (head, UNLIKELY));
    let interpretation = |head: Nonterminal| {
        Interpretation::new(
            format!("`{}` is the start symbol", grammar.name(head)),
            format!("%start {}", print::symbol(grammar, head)),
        )
    };
    let propose = |(head, cost): (Nonterminal, i32)| {
        let place = scene
            .reading
            .source
            .occurrences
            .place_of(grammar.name(head))
            .unwrap_or(0..0);
        Assumption::directing(
            Code::Unreachable,
            place,
            interpretation(head),
            interpretation(grammar.start()),
            cost,
        )
    };
    Vec::from_iter(usual.or(top).map(propose))
}
