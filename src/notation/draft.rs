//! What every reader fills in.

use super::Code;
use super::ExampleFiles;
use super::Open;
use super::expression::MAX_NESTING;
use super::hints::Binding;
use super::occurrences::Usage;
use super::source::Source;
use super::vocabulary::Vocabulary;
use super::{Diagnostic, Dialect, Example, Reading, Role, Severity, Span};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::spelling::{characters, normalize, stray_byte};
use crate::grammar::{Builder, Conjunct, Grammar, Nonterminal, Rule, RuleId, Symbol};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::Arc;

/// Of one kind of diagnostic, so many are shown, and the rest are counted.
const MAX_ALIKE: usize = 8;

/// So many rules of a cycle are pointed out.
const MAX_PLACES: usize = 20;

/// A token, a line or a rule, in the units of a [`Meter`].
const WORK_PER_PIECE: usize = 32;

struct Tally {
    count: usize,
    /// The first one that was not kept.
    first_dropped: Span,
}

#[derive(Default)]
pub(super) struct Draft {
    pub builder: Builder,
    pub start: Option<Nonterminal>,
    pub examples: Vec<Example>,
    pub example_files: Vec<ExampleFiles>,
    pub vocabulary: Vocabulary,
    pub source: Source,
    /// Lines of `.gram` that hold as if they stood in the text.
    pub directives: String,
    pub skipped_lines: usize,
    /// The flex file that the user has named, until a reader takes it.
    pub scanner: Option<String>,
    /// The same for the names that the user has bound to rules of other files.
    pub bindings: Vec<Binding>,
    /// Whether the nonterminals from now on stay out of the index, since some are the reader's own.
    pub is_making_up_names: bool,
    /// Nonterminals that the author knows to have no rules.
    pub declared_empty: FxHashSet<Nonterminal>,
    diagnostics: Vec<Diagnostic>,
    /// For each code, apart for errors, how many diagnostics there have been.
    counts: FxHashMap<(Code, bool), Tally>,
    has_errors: bool,

    /// The last diagnostic past the limit, which nobody reads.
    dropped: Option<Diagnostic>,
    roles: Vec<(Span, Role)>,

    /// The rules so far, by a hash that the order of their conjuncts does not change.
    seen: FxHashMap<u64, RuleId>,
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
            self.stop = self.meter.spend(WORK_PER_PIECE).err();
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
        let is_error = severity == Severity::Error;
        self.has_errors |= is_error;
        let tally = self.counts.entry((code, is_error)).or_insert(Tally {
            count: 0,
            first_dropped: 0..0,
        });
        tally.count += 1;
        if tally.count == MAX_ALIKE + 1 {
            tally.first_dropped = span.clone();
        }
        let diagnostic = Diagnostic::new(severity, code, span, message);
        if tally.count > MAX_ALIKE {
            return self.dropped.insert(diagnostic);
        }
        self.dropped = None;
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

    /// The text of a file that the user has named beside the grammar, and the base of its spans.
    pub fn open_named_file(
        &mut self,
        name: &str,
        main_length: usize,
        open: Open,
    ) -> Option<(Arc<str>, usize)> {
        self.source.others.wanted.push(name.to_owned());
        match open(name).map(Arc::<str>::from) {
            Ok(text) => Some((
                text.clone(),
                self.source.others.add(name, text, 0..0, main_length),
            )),
            Err(why) => {
                self.error(Code::MissingFile, 0..0, format!("{name}: {why}"))
                    .help("this is its path from the folder of the grammar");
                None
            }
        }
    }

    /// Reports what the user has asked for and the reader of this notation has not taken.
    pub fn refuse_unused_files(&mut self, dialect: Dialect) {
        let own = dialect.name();
        if self.scanner.is_some() {
            self.error(
                Code::Unsupported,
                0..0,
                format!("a flex scanner goes with a bison grammar, and this is read as `{own}`"),
            )
            .help("leave the scanner out");
        }
        if let Some(binding) = self.bindings.pop() {
            self.error(Code::Unsupported, 0..0, format!("`{}` cannot be bound to another file, since that is for ABNF and this is read as `{own}`", binding.name))
            .help("copy the rules that it needs into this file");
        }
    }

    pub fn has_errors(&self) -> bool {
        self.has_errors
    }

    /// Adds a related place to the diagnostic that was just reported.
    pub fn add_to_last(&mut self, span: Span, label: &str) {
        if let Some(last) = self.dropped.as_mut().or(self.diagnostics.last_mut()) {
            last.also(span, label);
        }
    }

    fn count_dropped(&mut self) {
        for (&(_, is_error), tally) in &self.counts {
            let Some(more @ 1..) = tally.count.checked_sub(MAX_ALIKE) else {
                continue;
            };
            let what = if is_error { "errors" } else { "remarks" };
            let message = match more {
                1 => "there is one more of the same kind here".to_owned(),
                _ => format!("{more} more {what} of the same kind start here"),
            };
            let place = tally.first_dropped.clone();
            let mut rest = Diagnostic::new(Severity::Note, Code::TooMany, place, message);
            rest.help("mend the ones above to see them");
            self.diagnostics.push(rest);
        }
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

    /// Adds an occurrence of a nonterminal or a token to the index.
    pub fn mention(&mut self, name: &str, span: Span, usage: Usage) {
        self.source.occurrences.add(&normalize(name), span, usage);
    }

    /// A nonterminal where it is used.
    pub fn nonterminal(&mut self, name: &str, span: Span) -> Nonterminal {
        self.occurrence(name, span, Usage::Use)
    }

    /// A nonterminal where it is defined.
    pub fn head(&mut self, name: &str, span: Span) -> Nonterminal {
        self.occurrence(name, span, Usage::Definition)
    }

    fn occurrence(&mut self, name: &str, span: Span, usage: Usage) -> Nonterminal {
        let name = normalize(name);
        if !self.is_making_up_names {
            self.source.occurrences.add(&name, span.clone(), usage);
        }
        self.paint(span, Role::Nonterminal);
        self.builder.nonterminal(&name)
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
        let mut places: FxHashMap<Conjunct, Span> = FxHashMap::default();
        let has_several = conjuncts.len() > 1;
        for (conjunct, place) in conjuncts {
            let earlier = has_several.then(|| places.insert(conjunct.clone(), place.clone()));
            let Some(earlier) = earlier.flatten() else {
                kept.push(conjunct);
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
        let rule = Rule {
            head,
            conjuncts: kept,
        };
        let Some(first) = self.earlier_twin(&rule) else {
            return self.push(rule, span);
        };
        let earlier = self.source.rule_spans[first.index()].clone();
        self.warn(
            Code::Repeated,
            span,
            "this rule is repeated, and counts once",
        )
        .also(earlier, "first here")
        .help("delete one of them");
    }

    /// The equal rule that has been added before. If there is none, this one must come next.
    fn earlier_twin(&mut self, rule: &Rule) -> Option<RuleId> {
        let hashes = rule
            .conjuncts
            .iter()
            .map(|it| FxBuildHasher.hash_one((rule.head, it)));
        let mut hash = hashes.fold(0, u64::wrapping_add);
        let is_twin = |other: &Rule| {
            let sorted = |rule: &Rule| {
                rule.conjuncts
                    .iter()
                    .cloned()
                    .collect::<BTreeSet<Conjunct>>()
            };
            other.head == rule.head && sorted(other) == sorted(rule)
        };
        loop {
            let next = RuleId::new(self.source.rule_spans.len());
            match *self.seen.entry(hash).or_insert(next) {
                known if known == next => return None,
                known if is_twin(&self.builder.rules[known.index()]) => return Some(known),
                _ => hash = hash.wrapping_add(1),
            }
        }
    }

    pub fn plain_rule(&mut self, head: Nonterminal, body: Vec<Symbol>, span: Span) {
        self.rule(head, vec![(Conjunct::positive(body), span.clone())], span);
    }

    /// Adds a rule as bison does, which keeps a repeat as a rule of its own.
    pub fn repeatable_rule(&mut self, head: Nonterminal, body: Vec<Symbol>, span: Span) {
        let rule = Rule {
            head,
            conjuncts: vec![Conjunct::positive(body)],
        };
        if let Some(first) = self.earlier_twin(&rule) {
            let earlier = self.source.rule_spans[first.index()].clone();
            self.builder.written.has_repeated_rules = true;
            self.warn(
                Code::Repeated,
                span.clone(),
                "this rule is repeated, which is a reduce/reduce conflict to bison",
            )
            .also(earlier, "first here")
            .help("delete one of them");
        }
        self.push(rule, span);
    }

    pub fn push(&mut self, rule: Rule, span: Span) {
        self.builder.rules.push(rule);
        self.source.rule_spans.push(span);
    }

    pub fn finish(mut self, dialect: Dialect) -> Reading {
        self.finish_vocabulary();
        self.source.occurrences.sort();
        // The grammar is built even after an error, since a cycle through a negation is one more
        // error to report.
        let built = self.build();
        let grammar = if self.has_errors() { None } else { built };
        if let Some(grammar) = &grammar {
            self.check_symbols(grammar, dialect);
        }
        self.count_dropped();
        self.roles.sort_by_key(|(span, _)| span.start);
        // A reader may have come by a word twice, or by a part of one.
        self.roles
            .dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
        self.source.others.share_out(&self.diagnostics, &self.roles);
        self.roles
            .retain(|(span, _)| !self.source.others.is_elsewhere(span));
        for diagnostic in &mut self.diagnostics {
            self.source.others.bring_home(diagnostic);
        }
        self.diagnostics
            .sort_by_key(|diagnostic| diagnostic.span.start);
        let Draft {
            skipped_lines,
            diagnostics,
            examples,
            example_files,
            source,
            roles,
            ..
        } = self;
        Reading {
            reason: None,
            skipped_lines,

            grammar,
            diagnostics,
            examples,
            example_files,
            dialect,
            source,
            roles,
        }
    }

    fn build(&mut self) -> Option<Grammar> {
        if self.builder.rules.is_empty() && self.declared_empty.is_empty() {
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
            .map(|rule| self.source.rule_spans[rule.index()].clone())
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
}
