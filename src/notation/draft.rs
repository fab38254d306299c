//! What every reader fills in, and the checks that all dialects share.

use super::diagnostic::{excerpt, listing, near_miss};
use super::{Diagnostic, Dialect, Example, Reading, Role, Severity, Span};
use crate::grammar::spelling::{characters, normalize};
use crate::grammar::{Builder, Conjunct, Grammar, Nonterminal, Rule, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most diagnostics of one severity that are kept. Past that, a text is not a grammar with slips in it.
const MAX_DIAGNOSTICS: usize = 200;

#[derive(Default)]
pub(super) struct Draft {
    pub builder: Builder,
    pub start: Option<Nonterminal>,
    pub examples: Vec<Example>,
    pub rule_spans: Vec<Span>,
    /// Nonterminals that the author knows to have no rules.
    pub declared_empty: FxHashSet<Nonterminal>,
    diagnostics: Vec<Diagnostic>,
    counts: [usize; 3],
    /// The last diagnostic past the limit, which nobody reads.
    dropped: Option<Diagnostic>,
    roles: Vec<(Span, Role)>,
    first_mention: FxHashMap<Nonterminal, Span>,
    seen: FxHashMap<Rule, usize>,
}

impl Draft {
    fn report(&mut self, severity: Severity, span: Span, message: String) -> &mut Diagnostic {
        let diagnostic = Diagnostic::new(severity, span, message);
        self.counts[severity as usize] += 1;
        if self.counts[severity as usize] > MAX_DIAGNOSTICS {
            return self.dropped.insert(diagnostic);
        }
        self.diagnostics.push_mut(diagnostic)
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Error, span, message.into())
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Warning, span, message.into())
    }

    pub fn note(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Note, span, message.into())
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }

    pub fn paint(&mut self, span: Span, role: Role) {
        self.roles.push((span, role));
    }

    pub fn nonterminal(&mut self, name: &str, span: Span) -> Nonterminal {
        let nonterminal = self.builder.nonterminal(&normalize(name));
        self.first_mention.entry(nonterminal).or_insert_with(|| span.clone());
        self.paint(span, Role::Nonterminal);
        nonterminal
    }

    pub fn terminal(&mut self, name: &str, span: Span) -> Symbol {
        self.paint(span, Role::Terminal);
        self.builder.terminal(&normalize(name)).into()
    }

    /// One terminal for each character of `text`.
    pub fn letters(&mut self, text: &str, span: Span) -> Vec<Symbol> {
        self.paint(span, Role::Terminal);
        characters(&normalize(text)).map(|(_, letter)| self.builder.terminal(letter).into()).collect()
    }

    /// Adds a rule. Rules and conjuncts are sets, so a repeat warns and counts once.
    pub fn rule(&mut self, head: Nonterminal, conjuncts: Vec<(Conjunct, Span)>, span: Span) {
        let mut kept = Vec::with_capacity(conjuncts.len());
        let mut places: FxHashMap<&Conjunct, &Span> = FxHashMap::default();
        for (conjunct, place) in &conjuncts {
            let earlier = if conjuncts.len() > 1 { places.insert(conjunct, place) } else { None };
            let Some(earlier) = earlier else {
                kept.push(conjunct.clone());
                continue;
            };
            self.warn(place.clone(), "this conjunct is repeated, and counts once")
                .also(earlier.clone(), "first here")
                .help("`&` joins conjuncts; if it is meant as a terminal, quote it or say `%kind context-free`")
                .fix_with_directive("%kind context-free");
        }
        let mut sorted = kept.clone();
        sorted.sort_unstable();
        let next = self.rule_spans.len();
        let index = *self.seen.entry(Rule { head, conjuncts: sorted }).or_insert(next);
        if index == next {
            return self.push(Rule { head, conjuncts: kept }, span);
        }
        let earlier = self.rule_spans[index].clone();
        self.warn(span, "this rule is repeated, and counts once")
            .also(earlier, "first here")
            .help("delete one of them");
    }

    pub fn plain_rule(&mut self, head: Nonterminal, body: Vec<Symbol>, span: Span) {
        self.rule(head, vec![(Conjunct::positive(body), span.clone())], span);
    }

    pub fn push(&mut self, rule: Rule, span: Span) {
        self.builder.rules.push(rule);
        self.rule_spans.push(span);
    }

    pub fn finish(mut self, dialect: Dialect) -> Reading {
        let grammar = self.build(dialect).filter(|_| !self.has_errors());
        if let Some(grammar) = &grammar {
            self.check_symbols(grammar);
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        let dropped: usize = self.counts.iter().map(|count| count.saturating_sub(MAX_DIAGNOSTICS)).sum();
        if let Some(last) = self.dropped.take() {
            let mut rest =
                Diagnostic::new(Severity::Note, last.span, format!("{dropped} more diagnostics are not shown"));
            rest.help("mend the ones above, or name the notation with --from");
            self.diagnostics.push(rest);
        }
        self.roles.sort_by_key(|(span, _)| span.start);
        let Draft { diagnostics, examples, rule_spans, roles, .. } = self;
        Reading { grammar, diagnostics, examples, dialect, rule_spans, roles }
    }

    fn build(&mut self, dialect: Dialect) -> Option<Grammar> {
        if self.builder.rules.is_empty() && self.declared_empty.is_empty() {
            if !self.has_errors() {
                let help = format!("a rule has a head, an arrow and a right side, as in `{}`", dialect.sample_rule());
                self.error(0..0, "there are no rules here").help(help);
            }
            return None;
        }
        let start = self.start.or(self.builder.rules.first().map(|rule| rule.head))?;
        let cycle = match std::mem::take(&mut self.builder).build(start) {
            Ok(grammar) => return Some(grammar),
            Err(cycle) => cycle,
        };
        let spans: Vec<Span> = cycle.rules.iter().take(20).map(|&rule| self.rule_spans[rule].clone()).collect();
        let error = self.error(spans[0].clone(), cycle.to_string());
        error.help("such a grammar has no meaning; put a symbol that is not nullable beside one of these nonterminals");
        for span in &spans[1..] {
            error.also(span.clone(), "the cycle goes on here");
        }
        None
    }

    fn check_symbols(&mut self, grammar: &Grammar) {
        let place = |draft: &Self, nonterminal| draft.first_mention.get(&nonterminal).cloned().unwrap_or(0..0);
        let has_rules = |nonterminal: &Nonterminal| !grammar.rules_of(*nonterminal).is_empty();
        let undefined: Vec<Nonterminal> =
            grammar.nonterminals().filter(|n| !has_rules(n) && !self.declared_empty.contains(n)).collect();
        for &nonterminal in undefined.iter().take(20) {
            let name = grammar.name(nonterminal);
            let heads = grammar.nonterminals().filter(has_rules).map(|head| grammar.name(head));
            let help = match near_miss(name, heads) {
                Some(head) => format!("did you mean `{head}`?"),
                None => "give it a rule, or put it in quotes if it is a terminal".to_owned(),
            };
            let message = format!("the nonterminal `{}` has no rules, so it derives nothing", excerpt(name));
            self.warn(place(self, nonterminal), message).help(help);
        }
        if let Some(&next) = undefined.get(20) {
            let names: Vec<&str> = undefined[20..].iter().map(|&n| grammar.name(n)).collect();
            self.warn(place(self, next), format!("these have no rules either: {}", listing(&names)))
                .help("give them rules");
        }
        let start = grammar.start();
        if undefined.is_empty()
            && has_rules(&start)
            && self.declared_empty.is_empty()
            && !grammar.productive()[start.index()]
        {
            let message =
                format!("`{}` derives nothing, because none of its derivations can end", excerpt(grammar.name(start)));
            self.warn(place(self, start), message)
                .help("add an alternative that stops the recursion; alternatives are parted by `|`");
        }
        let mut unreachable = grammar.unreachable();
        unreachable.retain(|n| has_rules(n) && self.first_mention.contains_key(n));
        if let Some(&first) = unreachable.first() {
            let names: Vec<&str> = unreachable.iter().map(|&n| grammar.name(n)).collect();
            let start = excerpt(grammar.name(grammar.start()));
            self.note(place(self, first), format!("the start symbol `{start}` does not lead to {}", listing(&names)))
                .help("if another symbol should start, name it with `%start` or --start");
        }
    }
}
