//! Prints a grammar in the W3C's EBNF, with its tokens after `@terminals`.

use super::lexis::check_plain;
use super::shape::{self, Shaper, joined, unplaced};
use super::target::{Inexpressible, Names, Target, is_identifier, plain_name};
use crate::grammar::{Capability, Grammar, Rule};
use crate::lexer::{CharSet, Fate, Lexer};
use crate::notation::expression::{Expr, Form, Times};
use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashSet;

const EBNF: Target = Target {
    name: "EBNF",
    can_spell_terminal: |_| true,
    terminal_rule: "",
    can_spell_nonterminal: is_identifier,
    other_name: |name, attempt| Some(plain_name(name, "_", attempt)),
    ignores_case: false,
};

const NOTHING: &str = "[^#x0-#x10FFFF]";

/// Counted repetitions are written out, up to so many times.
const MAX_COUNT: u32 = 64;

fn code(letter: char) -> String {
    format!("#x{:X}", u32::from(letter))
}

/// A text as quoted parts and codes. There are no escapes.
fn text(text: &str) -> Vec<String> {
    let quote = if text.contains('\'') { '"' } else { '\'' };
    let is_plain = |letter: &char| !letter.is_control() && *letter != quote;
    let letters: Vec<char> = text.chars().collect();
    let part = |run: &[char]| match run {
        [odd] if !is_plain(odd) => code(*odd),
        _ => format!("{quote}{}{quote}", String::from_iter(run)),
    };
    letters
        .chunk_by(|one, next| is_plain(one) && is_plain(next))
        .map(part)
        .collect()
}

fn class(set: &CharSet) -> String {
    let lacking = set.complement();
    let is_negated = !lacking.is_empty() && lacking.len() < set.len();
    let shown = if is_negated { &lacking } else { set };
    // A code would swallow a digit after it, and plain letters might spell the name of a rule.
    let is_plain = |range: std::ops::RangeInclusive<char>| {
        range.clone().count() > 2 && range.into_iter().all(|it| it.is_ascii_alphanumeric())
    };
    let spell = if shown.ranges().all(is_plain) {
        String::from
    } else {
        code
    };
    match (set.is_empty(), is_negated) {
        (true, _) => NOTHING.to_owned(),
        (_, true) => format!("[^{}]", shown.members(spell)),
        (_, false) => format!("[{}]", shown.members(spell)),
    }
}

/// An expression as one operand of `?`, `*`, `+` or `-`.
fn operand(expr: &Expr) -> String {
    match &expr.form {
        Form::Name(_) | Form::Class(_) => spelled(expr),
        Form::Text(letters) if text(letters).len() == 1 => spelled(expr),
        _ => format!("({})", spelled(expr)),
    }
}

fn item(expr: &Expr) -> String {
    match expr.form {
        Form::Choice(_) | Form::All(_) => operand(expr),
        _ => spelled(expr),
    }
}

fn spelled(expr: &Expr) -> String {
    let all = |spell: fn(&Expr) -> String, joint| {
        expr.parts()
            .iter()
            .map(spell)
            .collect::<Vec<_>>()
            .join(joint)
    };
    match &expr.form {
        Form::Name(name) => name.clone(),
        Form::Text(letters) => text(letters).join(" "),
        Form::Class(it) => class(&it.set),
        Form::Sequence(parts) if parts.is_empty() => "''".to_owned(),
        Form::Sequence(_) => all(item, " "),
        Form::Choice(_) => all(spelled, " | "),
        Form::All(parts) => {
            let inner = parts.iter().map(|it| {
                if let Form::Not(inner) = &it.form {
                    inner
                } else {
                    it
                }
            });
            inner.map(operand).collect::<Vec<_>>().join(" - ")
        }
        Form::Repeat(inner, Times::OPTIONAL) => operand(inner) + "?",
        Form::Repeat(inner, Times::PLUS) => operand(inner) + "+",
        Form::Repeat(inner, _) => operand(inner) + "*",
        Form::Not(_) | Form::Symbols(_) | Form::End => NOTHING.to_owned(),
    }
}

/// A pattern as an expression. `None` if it has what EBNF lacks.
fn of_pattern(hir: &Hir) -> Option<Expr> {
    let all = |parts: &[Hir]| parts.iter().map(of_pattern).collect::<Option<Vec<Expr>>>();
    Some(match hir.kind() {
        HirKind::Empty => Expr::empty(0..0),
        HirKind::Literal(bytes) => unplaced(Form::Text(String::from_utf8(bytes.0.to_vec()).ok()?)),
        HirKind::Class(Class::Unicode(class)) => unplaced(Form::of_set(
            class.iter().map(|it| it.start()..=it.end()).collect(),
        )),
        HirKind::Class(Class::Bytes(class)) => unplaced(Form::of_set(
            class
                .iter()
                .map(|it| it.start().into()..=it.end().into())
                .collect(),
        )),
        HirKind::Capture(capture) => of_pattern(&capture.sub)?,
        HirKind::Concat(parts) => joined(all(parts)?, Form::Sequence),
        HirKind::Alternation(parts) => joined(all(parts)?, Form::Choice),
        HirKind::Repetition(it) if it.greedy && it.max.unwrap_or(it.min) <= MAX_COUNT => {
            let inner = of_pattern(&it.sub)?;
            if (it.min, it.max) == (1, None) {
                return Some(inner.repeated(Times::PLUS, 0..0));
            }
            let (further, times) = it
                .max
                .map_or((1, Times::STAR), |max| (max - it.min, Times::OPTIONAL));
            let mut parts = vec![inner.clone(); it.min as usize];
            parts.extend(vec![inner.repeated(times, 0..0); further as usize]);
            joined(parts, Form::Sequence)
        }
        HirKind::Repetition(_) | HirKind::Look(_) => return None,
    })
}

fn terminals(grammar: &Grammar, lexer: &Lexer, names: &Names) -> Result<String, String> {
    check_plain(lexer)?;
    let mut out = String::new();
    let mut skipped = Vec::new();
    for rule in lexer.rules() {
        if rule.fate == Fate::Fragment || rule.literal.is_some() {
            continue;
        }
        let name = if rule.name.is_empty() {
            "%skip"
        } else {
            &rule.name
        };
        let pattern = rule.pattern.whole(lexer.rules());
        let expr = pattern.as_ref().and_then(of_pattern).ok_or_else(|| {
            format!("the pattern of `{name}` is recursive, or has a lazy loop, a large count or the end of the input")
        })?;
        match grammar.terminal(name) {
            Some(token) if rule.fate == Fate::Token => {
                out += &format!("{} ::= {}\n", names.of_token(token), spelled(&expr));
            }
            _ if rule.fate == Fate::Skip => skipped.push(spelled(&expr)),
            _ => {}
        }
    }
    if skipped.is_empty() {
        skipped.push(NOTHING.to_owned());
    }
    Ok(out + &shape::laid_out("@pass ::=", "|", &skipped))
}

/// A rule that holds the white space which no other has, and which must not be skipped all the same.
fn unskipped(grammar: &Grammar, names: &Names) -> String {
    let symbols = grammar.rules().iter().flat_map(Rule::symbols);
    let used: FxHashSet<&str> = symbols
        .filter(|it| it.is_terminal())
        .map(|it| grammar.name(it))
        .collect();
    let atoms = grammar
        .alphabet()
        .into_iter()
        .flat_map(|alphabet| alphabet.atoms());
    let unused: CharSet = atoms
        .filter(|it| !used.contains(&*it.name))
        .flat_map(|it| it.set.ranges())
        .collect();
    let blanks = unused.intersection(&CharSet::white_space());
    if blanks.is_empty() {
        return String::new();
    }
    let is_free = |name: &String| grammar.nonterminals().all(|head| names.of(head) != name);
    let name = (0..)
        .map(|it| plain_name("unskipped", "_", it))
        .find(is_free)
        .unwrap_or_default();
    format!(
        "/* White space is skipped only if no rule has it. */\n{name} ::= {}\n",
        class(&blanks)
    )
}

pub(crate) fn grammar_ebnf(grammar: &Grammar) -> Result<String, Inexpressible> {
    if !grammar.serves(Capability::Ebnf) {
        EBNF.check_kind(grammar)?;
    }
    if let Some(rule) = grammar
        .rules()
        .iter()
        .find(|rule| rule.positive().count() != 1)
    {
        let (head, kind) = (grammar.name(rule.head), grammar.kind().name());
        return Err(EBNF.refuse(&format!(
            "it has `a - b` but no other conjunction or negation, and this {kind} grammar has one in `{head}`; `convert --to gram` prints any kind"
        )));
    }
    let names = EBNF.rename_written(grammar)?;
    let joins_letters = grammar.has_letter_terminals();
    let shaper = Shaper {
        grammar,
        names: &names,
        joins_letters,
    };
    let is_cut = |terminal| {
        grammar
            .literal(terminal)
            .is_some_and(|it| text(it).len() > 1)
    };
    if !joins_letters && let Some(terminal) = grammar.terminals().find(|&it| is_cut(it)) {
        let name = grammar.name(terminal).escape_debug();
        return Err(EBNF.refuse(&format!("it has no escapes, and so cannot quote `{name}`")));
    }
    let mut out = names.comments(grammar, "/*", " */");
    for head in shape::heads(grammar) {
        let mut sides: Vec<String> = shaper.alternatives(head).iter().map(spelled).collect();
        if sides.is_empty() {
            // A name without a rule would stand for its own letters.
            sides.push(format!("{} ''", names.of(head)));
        }
        out += &shape::laid_out(&format!("{} ::=", names.of(head)), "|", &sides);
    }
    out += &unskipped(grammar, &names);
    if !joins_letters {
        out += "\n@terminals\n\n";
        out += &match grammar.lexer() {
            Some(lexer) => terminals(grammar, lexer, &names).map_err(|why| EBNF.refuse(&why))?,
            None => "@pass ::= [#x9#xA#xD#x20]\n".to_owned(),
        };
    }
    Ok(out)
}
