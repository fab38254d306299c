//! The directives of a printed grammar that say what its terminals are.

use super::Inexpressible;
use super::spelling::{nonterminal, quoted, symbol};
use crate::grammar::{Grammar, Helper, Lexis, Rule, RuleId, Symbol};
use crate::lexer::{DEFAULT_SKIP, Fate, Lexer};

use rustc_hash::FxHashSet;
use std::fmt;

/// A pattern that matches nothing.
const NOTHING: &str = r"[^\s\S]";

/// Whether the printed rules have groups, repetitions or classes.
pub(super) fn needs_ebnf(grammar: &Grammar) -> bool {
    grammar.alphabet().is_some()
        || grammar
            .written()
            .helpers
            .values()
            .any(|helper| matches!(helper, Helper::Expression(_) | Helper::Class))
}

/// Says what keeps a lexer from being a list of patterns, one for each name, below its literals.
pub(super) fn check_plain(lexer: &Lexer) -> Result<(), String> {
    for (number, rule) in lexer.rules().iter().enumerate() {
        let name = &rule.name;
        if rule.fate == Fate::Fragment {
            continue;
        } else if rule.mode != 0 || !rule.changes.is_empty() {
            return Err(format!("its lexer has modes, as in `{name}`"));
        } else if rule.has_context() {
            return Err(format!("`{name}` depends on the text around it"));
        } else if name.is_empty() && rule.fate == Fate::Token {
            return Err("its scanner returns tokens that the grammar does not have".to_owned());
        } else if rule.fate == Fate::More {
            return Err(format!("`{name}` has the command `more`"));
        } else if rule.fate == Fate::Token
            && rule.literal.is_none()
            && lexer.rule_of(name) != Some(number)
        {
            return Err(format!(
                "several rules make `{name}`, by the command `type`"
            ));
        }
        let winner = rule.literal.as_ref().and_then(|text| lexer.winner(text, 0));
        if winner.is_some_and(|winner| winner < number && lexer.rules()[winner].literal.is_none()) {
            return Err(format!("the literal `{name}` loses to an earlier pattern"));
        }
    }
    Ok(())
}

/// Fails if the printed grammar would have another lexer, and so another language.
pub(crate) fn check_printable(grammar: &Grammar) -> Result<(), Inexpressible> {
    match grammar.lexer().map(token_lines) {
        Some(Err(why)) => Err(Inexpressible(format!(
            "`.gram` cannot express this grammar: {why}"
        ))),
        _ => Ok(()),
    }
}

/// The lines of `%token` and `%skip`, or else what those cannot say.
fn token_lines(lexer: &Lexer) -> Result<Vec<String>, String> {
    check_plain(lexer)?;
    let mut lines = Vec::new();
    let mut skipped = Vec::new();
    for rule in lexer
        .rules()
        .iter()
        .filter(|rule| rule.fate != Fate::Fragment && rule.literal.is_none())
    {
        let name = &rule.name;
        let regex = rule.pattern.to_regex(lexer.rules());
        let regex = regex.ok_or_else(|| format!("the pattern of `{name}` is recursive"))?;
        lines.push(match rule.fate {
            Fate::Skip => format!("%skip /{}/", skipped.push_mut(regex)),
            Fate::Token | Fate::More | Fate::Fragment => {
                format!("%token {} /{regex}/", nonterminal(name))
            }
        });
    }
    if skipped.is_empty() {
        lines.push(format!("%skip /{NOTHING}/"));
    } else if skipped == [DEFAULT_SKIP] && lines.len() > 1 {
        lines.pop_if(|last| last.starts_with("%skip"));
    }
    Ok(lines)
}

fn tokens(grammar: &Grammar, lexer: &Lexer, out: &mut fmt::Formatter) -> fmt::Result {
    match token_lines(lexer) {
        Ok(lines) => {
            // ANTLR and bison have tokens that no rule makes.
            for terminal in grammar
                .terminals()
                .filter(|&it| lexer.rule_of(grammar.name(it)).is_none())
            {
                writeln!(
                    out,
                    "%token {} /{NOTHING}/",
                    nonterminal(grammar.name(terminal))
                )?;
            }
            lines.iter().try_for_each(|line| writeln!(out, "{line}"))
        }
        Err(why) => {
            writeln!(out, "# Each token is typed as its name here, since {why}.")?;
            for terminal in grammar
                .terminals()
                .filter(|&terminal| grammar.literal(terminal).is_none())
            {
                let name = grammar.name(terminal);
                writeln!(
                    out,
                    "%token {} /{}/",
                    nonterminal(name),
                    regex_syntax::escape(name)
                )?;
            }
            Ok(())
        }
    }
}

/// The terminals that would be lost, since no rule names them.
fn unused(grammar: &Grammar) -> Vec<String> {
    let symbols = grammar.rules().iter().flat_map(Rule::symbols);
    let used: FxHashSet<&str> = symbols
        .filter(|symbol| symbol.is_terminal())
        .map(|symbol| grammar.name(symbol))
        .collect();
    match grammar.lexis() {
        Lexis::Names => {
            let unused = grammar
                .terminals()
                .filter(|&terminal| !used.contains(grammar.name(terminal)));
            unused
                .map(|terminal| symbol(grammar, Symbol::from(terminal)).into_owned())
                .collect()
        }
        Lexis::Characters(alphabet) => {
            let unused = alphabet
                .atoms()
                .iter()
                .filter(|atom| !used.contains(&*atom.name));
            unused.map(|atom| atom.set.spelled()).collect()
        }
        Lexis::Tokens(lexer) => {
            let unused = lexer
                .rules()
                .iter()
                .filter(|rule| !used.contains(&*rule.name));
            unused
                .filter_map(|rule| rule.literal.as_deref())
                .map(quoted)
                .collect()
        }
    }
}

pub(super) fn directives(grammar: &Grammar, out: &mut fmt::Formatter) -> fmt::Result {
    if let Some(lexer) = grammar.lexer() {
        tokens(grammar, lexer, out)?;
    } else if !grammar.has_letter_terminals() {
        writeln!(out, "%symbols words")?;
    } else if grammar.alphabet().is_some() {
        // A transform may have left no class, by which quoted text would stand for its characters.
        writeln!(out, "%symbols letters")?;
    }
    if needs_ebnf(grammar) {
        writeln!(out, "%ebnf")?;
    }
    let unused = unused(grammar);
    if !unused.is_empty() {
        writeln!(out, "%terminals {}", unused.join(" "))?;
    }
    for level in &grammar.written().levels {
        let names: Vec<String> = level
            .names
            .iter()
            .map(|name| level_name(grammar, name))
            .collect();
        writeln!(
            out,
            "%{} {}",
            level.associativity.directive(),
            names.join(" ")
        )?;
    }
    if grammar.written().needs_explicit_precedence {
        writeln!(out, "%no-default-prec")?;
    }
    order(grammar, out)
}

/// The directives that keep ANTLR's tree: its order of choice, and the names that it shows.
fn order(grammar: &Grammar, out: &mut fmt::Formatter) -> fmt::Result {
    if !grammar.written().ranks_by_order {
        return Ok(());
    }
    writeln!(out, "%order antlr")?;
    for helper in grammar
        .nonterminals()
        .filter(|&it| grammar.helper(it) == Some(&Helper::Named))
    {
        writeln!(out, "%helpers {}", symbol(grammar, helper))?;
    }
    for split in &grammar.written().splits {
        let names = [split.plain, split.ending, split.entry].map(|it| symbol(grammar, it));
        writeln!(out, "%split {}", names.join(" "))?;
    }
    Ok(())
}

/// `%prec` or `%assoc`, if the rule has one after it.
pub(crate) fn mark(grammar: &Grammar, rule: RuleId) -> Option<String> {
    let written = grammar.written();
    let level = written
        .rule_levels
        .get(&rule)
        .map(|name| format!("%prec {}", level_name(grammar, name)));
    let grouping = written
        .groupings
        .get(&rule)
        .filter(|_| written.ranks_by_order);
    level.or(grouping.map(|grouping| format!("%assoc {}", grouping.name())))
}

/// A name as it stands after `%left` or `%prec`.
pub(crate) fn level_name(grammar: &Grammar, name: &str) -> String {
    grammar
        .terminal(name)
        .map_or_else(|| nonterminal(name), |terminal| symbol(grammar, terminal))
        .into_owned()
}
