//! What every reader fills in, and the checks that all dialects share.

use super::Code;
use super::ExampleFiles;
use super::diagnostic::{excerpt, listing, near_miss};
use super::expression::MAX_NESTING;
use super::vocabulary::Vocabulary;
use super::{Diagnostic, Dialect, Example, Reading, Role, Severity, Span};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::spelling::{characters, normalize, stray_byte};
use crate::grammar::{Builder, Conjunct, Grammar, Nonterminal, Rule, RuleId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most diagnostics of one severity that are kept. Past that, a text is not a grammar with
/// slips in it.
const MAX_DIAGNOSTICS: usize = 200;

/// So many nonterminals without rules get a warning each, and so many rules of a cycle are pointed
/// out.
const MAX_PLACES: usize = 20;

/// A token, a line or a rule, in the units of a [`Meter`].
const WORK_A_PIECE: usize = 32;

#[derive(Default)]
pub(super) struct Draft {
    pub builder: Builder,
    pub start: Option<Nonterminal>,
    pub examples: Vec<Example>,
    pub example_files: Vec<ExampleFiles>,
    pub vocabulary: Vocabulary,
    pub rule_spans: Vec<Span>,
    /// Nonterminals that the author knows to have no rules.
    pub declared_empty: FxHashSet<Nonterminal>,
    diagnostics: Vec<Diagnostic>,
    /// How many there have been of each severity.
    counts: [usize; 3],
    /// The last diagnostic past the limit, which nobody reads.
    dropped: Option<Diagnostic>,
    roles: Vec<(Span, Role)>,
    first_mention: FxHashMap<Nonterminal, Span>,
    /// The rules so far, with their conjuncts sorted.
    seen: FxHashMap<Rule, RuleId>,
    meter: Meter,
    pub stop: Option<Stop>,
}

impl Draft {
    pub fn within(budget: &Budget) -> Self {
        Draft {
            meter: budget.meter(),
            ..Draft::default()
        }
    }

    /// A reader asks this for each token, line or rule, and gives up if so. What it leaves is
    /// thrown away.
    pub fn is_stopped(&mut self) -> bool {
        if self.stop.is_none() {
            self.stop = self.meter.spend(WORK_A_PIECE).err();
        }
        self.stop.is_some()
    }

    pub fn warn_of_stray_bytes(&mut self, text: &str) {
        // A stand-in starts with this byte, and looking for a byte is quick.
        if !text.as_bytes().contains(&0xf4) {
            return;
        }
        for (at, letter) in text.char_indices() {
            let Some(byte) = stray_byte(letter) else {
                continue;
            };
            let span = at..at + letter.len_utf8();
            self.warn(
                Code::StrayByte,
                span.clone(),
                format!("the byte \\x{byte:02X} is not UTF-8, as the rest of the file is"),
            )
            .help("type the character that was meant; until then, the byte is saved as it is")
            .remedy("delete the byte", span, "");
        }
    }
    fn report(
        &mut self,
        severity: Severity,
        code: Code,
        span: Span,
        message: String,
    ) -> &mut Diagnostic {
        let diagnostic = Diagnostic::new(severity, code, span, message);
        self.counts[severity as usize] += 1;
        if self.counts[severity as usize] > MAX_DIAGNOSTICS {
            return self.dropped.insert(diagnostic);
        }
        self.diagnostics.push_mut(diagnostic)
    }

    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Error, code, span, message.into())
    }

    pub fn warn(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Warning, code, span, message.into())
    }

    pub fn note(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Note, code, span, message.into())
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    /// Reports a bracket that is nested past [`MAX_NESTING`].
    pub fn too_deep(&mut self, span: Span) {
        let message = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
        self.error(Code::Limit, span, message)
            .help("give the inner part a rule of its own");
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }

    pub fn paint(&mut self, span: Span, role: Role) {
        self.roles.push((span, role));
    }

    pub fn nonterminal(&mut self, name: &str, span: Span) -> Nonterminal {
        let nonterminal = self.builder.nonterminal(&normalize(name));
        self.first_mention
            .entry(nonterminal)
            .or_insert_with(|| span.clone());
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
        if self.vocabulary.reads_characters {
            return text
                .chars()
                .map(|letter| self.builder.terminal(&letter.to_string()).into())
                .collect();
        }
        characters(&normalize(text))
            .map(|(_, letter)| self.builder.terminal(letter).into())
            .collect()
    }

    /// Adds a rule. Rules and conjuncts are sets, so a repeat warns and counts once.
    pub fn rule(&mut self, head: Nonterminal, conjuncts: Vec<(Conjunct, Span)>, span: Span) {
        let mut kept = Vec::with_capacity(conjuncts.len());
        let mut places: FxHashMap<&Conjunct, &Span> = FxHashMap::default();
        for (conjunct, place) in &conjuncts {
            let earlier = if conjuncts.len() > 1 {
                places.insert(conjunct, place)
            } else {
                None
            };
            let Some(earlier) = earlier else {
                kept.push(conjunct.clone());
                continue;
            };
            self.warn(
                Code::Repeated,
                place.clone(),
                "this conjunct is repeated, and counts once",
            )
            .also(earlier.clone(), "first here")
            .help(
                "`&` joins conjuncts; if it is meant as a terminal, quote it or say `%kind \
                 context-free`",
            )
            .remedy_by_directive("read every `&` as a terminal", "%kind context-free");
        }
        let mut sorted = kept.clone();
        sorted.sort_unstable();
        let next = RuleId::new(self.rule_spans.len());
        let first = *self
            .seen
            .entry(Rule {
                head,
                conjuncts: sorted,
            })
            .or_insert(next);
        if first == next {
            return self.push(
                Rule {
                    head,
                    conjuncts: kept,
                },
                span,
            );
        }
        let earlier = self.rule_spans[first.index()].clone();
        self.warn(
            Code::Repeated,
            span,
            "this rule is repeated, and counts once",
        )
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
        self.finish_vocabulary();
        // The grammar is built even after an error, since a cycle through a negation is one more
        // error to report.
        let built = self.build(dialect);
        let grammar = if self.has_errors() { None } else { built };
        if let Some(grammar) = &grammar {
            self.check_symbols(grammar);
        }
        self.diagnostics
            .sort_by_key(|diagnostic| diagnostic.span.start);
        let dropped: usize = self
            .counts
            .iter()
            .map(|count| count.saturating_sub(MAX_DIAGNOSTICS))
            .sum();
        if let Some(last) = self.dropped.take() {
            let mut rest = Diagnostic::new(
                Severity::Note,
                Code::TooMany,
                last.span,
                format!("{dropped} more diagnostics are not shown"),
            );
            rest.help("mend the ones above, or name the notation");
            self.diagnostics.push(rest);
        }
        self.roles.sort_by_key(|(span, _)| span.start);
        let Draft {
            diagnostics,
            examples,
            example_files,
            rule_spans,
            roles,
            ..
        } = self;
        Reading {
            grammar,
            diagnostics,
            examples,
            example_files,
            dialect,
            rule_spans,
            roles,
        }
    }

    fn build(&mut self, dialect: Dialect) -> Option<Grammar> {
        if self.builder.rules.is_empty() && self.declared_empty.is_empty() {
            if !self.has_errors() {
                let help = format!(
                    "a rule has a head, an arrow and a right side, as in `{}`",
                    dialect.sample_rule()
                );
                self.error(Code::NoRules, 0..0, "there are no rules here")
                    .help(help);
            }
            return None;
        }
        let start = self
            .start
            .or(self.builder.rules.first().map(|rule| rule.head))?;
        let cycle = match std::mem::take(&mut self.builder).build(start) {
            Ok(grammar) => return Some(grammar),
            Err(cycle) => cycle,
        };
        let spans: Vec<Span> = cycle
            .rules
            .iter()
            .take(MAX_PLACES)
            .map(|rule| self.rule_spans[rule.index()].clone())
            .collect();
        let error = self.error(Code::NegationCycle, spans[0].clone(), cycle.to_string());
        error.help(
            "such a grammar has no meaning; put a symbol that is not nullable beside one of these \
             nonterminals",
        );
        for span in &spans[1..] {
            error.also(span.clone(), "the cycle goes on here");
        }
        None
    }

    fn check_symbols(&mut self, grammar: &Grammar) {
        let has_undefined = self.check_defined(grammar);
        // A nonterminal without rules is the likelier cause of a start symbol that derives nothing.
        if !has_undefined && self.declared_empty.is_empty() {
            self.check_start_is_productive(grammar);
        }
        self.check_reachable(grammar);
    }

    fn place_of(&self, nonterminal: Nonterminal) -> Span {
        self.first_mention
            .get(&nonterminal)
            .cloned()
            .unwrap_or(0..0)
    }

    /// Warns of nonterminals without rules, and says whether there are any.
    fn check_defined(&mut self, grammar: &Grammar) -> bool {
        let has_rules = |head: &Nonterminal| !grammar.rules_of(*head).is_empty();
        let undefined: Vec<Nonterminal> = grammar
            .own_nonterminals()
            .filter(|head| !has_rules(head) && !self.declared_empty.contains(head))
            .collect();
        let (first_few, rest) = undefined.split_at(undefined.len().min(MAX_PLACES));
        for &nonterminal in first_few {
            let name = grammar.name(nonterminal);
            let heads = grammar
                .nonterminals()
                .filter(has_rules)
                .map(|head| grammar.name(head));
            let help = match near_miss(name, heads) {
                Some(head) => format!("did you mean `{head}`?"),
                None => "give it a rule, or put it in quotes if it is a terminal".to_owned(),
            };
            let message = format!(
                "the nonterminal `{}` has no rules, so it derives nothing",
                excerpt(name)
            );
            self.warn(Code::Undefined, self.place_of(nonterminal), message)
                .help(help);
        }
        if let Some(&next) = rest.first() {
            let names: Vec<&str> = rest.iter().map(|&head| grammar.name(head)).collect();
            let message = format!("these have no rules either: {}", listing(&names));
            self.warn(Code::Undefined, self.place_of(next), message)
                .help("give them rules");
        }
        !undefined.is_empty()
    }

    fn check_start_is_productive(&mut self, grammar: &Grammar) {
        let start = grammar.start();
        if !grammar.productive()[start.index()] {
            let name = excerpt(grammar.name(start));
            let message =
                format!("`{name}` derives nothing, because none of its derivations can end");
            self.warn(Code::Unproductive, self.place_of(start), message)
                .help(
                    "add an alternative that stops the recursion; alternatives are parted by `|`",
                );
        }
    }

    fn check_reachable(&mut self, grammar: &Grammar) {
        let mut unreachable = grammar.unreachable();
        // A helper that a reader made up has no mention, and goes with the rule that it serves.
        unreachable.retain(|head| {
            !grammar.rules_of(*head).is_empty() && self.first_mention.contains_key(head)
        });
        if let Some(&first) = unreachable.first() {
            let names: Vec<&str> = unreachable.iter().map(|&head| grammar.name(head)).collect();
            let start = excerpt(grammar.name(grammar.start()));
            let message = format!(
                "the start symbol `{start}` does not lead to {}",
                listing(&names)
            );
            self.note(Code::Unreachable, self.place_of(first), message)
                .help("if another symbol should start, name it with `%start`");
        }
    }
}
