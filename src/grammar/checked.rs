//! The library's builder of grammars. It checks what the readers and the transforms get right by
//! construction.

use super::{Builder, Conjunct, Fields, Grammar, Nonterminal, Program, Rule, Symbol, Terminal};
use rustc_hash::FxHashMap;

/// Why some rules are no grammar.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A symbol has no name.
    #[error("a symbol has an empty name; for the empty string, leave the body empty")]
    EmptyName,
    /// A symbol was not made by this builder.
    #[error("a symbol belongs to another builder")]
    ForeignSymbol,
    /// A rule of this head has no conjuncts.
    #[error(
        "a rule of `{0}` has no conjuncts; for the empty string, give it one with an empty body"
    )]
    NoConjuncts(String),
    /// A nonterminal depends on its own negation. The text names the cycle.
    #[error("{0}")]
    NegationCycle(String),
    /// Some rules have labels and others have none.
    #[error("in a programmed grammar every rule needs a label")]
    MixedRules,
    /// This label is not one word, or two rules have it.
    #[error("the label `{0}` must be one word that no other rule has")]
    BadLabel(String),
    /// A field names this label, and no rule has it.
    #[error("no rule has the label `{0}`")]
    UnknownLabel(String),
}

/// A programmed rule whose fields still hold labels, since they may name rules that come later.
#[derive(Clone, Debug)]
struct LabelledRule {
    label: String,
    rule: Rule,
    success: Vec<String>,
    failure: Vec<String>,
}

/// Puts a grammar together in code. Its kind follows from its rules.
///
/// ```
/// use gramscope::grammar::{GrammarBuilder, Kind};
///
/// let mut builder = GrammarBuilder::new();
/// let start = builder.nonterminal("S");
/// let letter = builder.terminal("a");
/// builder.programmed_rule("double", start, vec![start.into(), start.into()], &["double", "end"], &[]);
/// builder.programmed_rule("end", start, vec![letter.into()], &["end"], &[]);
/// assert_eq!(builder.build(start)?.kind(), Kind::Programmed);
/// # Ok::<(), gramscope::grammar::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    builder: Builder,
    labelled: Vec<LabelledRule>,
    /// The variant of programmed derivation. Its fields are filled in at the end.
    program: Program,
}

impl GrammarBuilder {
    /// A builder without symbols or rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// The nonterminal of this name, which is added if it is new.
    pub fn nonterminal(&mut self, name: &str) -> Nonterminal {
        self.builder.nonterminal(&super::spelling::normalize(name))
    }

    /// The terminal of this name, which is added to the alphabet if it is new.
    pub fn terminal(&mut self, name: &str) -> Terminal {
        self.builder.terminal(&super::spelling::normalize(name))
    }

    /// Adds a context-free, conjunctive or Boolean rule. A repeated rule or conjunct counts once.
    pub fn rule(
        &mut self,
        head: Nonterminal,
        conjuncts: impl IntoIterator<Item = Conjunct>,
    ) -> &mut Self {
        self.builder.add(head, conjuncts.into_iter().collect());
        self
    }

    /// Adds a programmed rule, with the labels of its success field and of its failure field.
    pub fn programmed_rule(
        &mut self,
        label: &str,
        head: Nonterminal,
        body: Vec<Symbol>,
        success: &[&str],
        failure: &[&str],
    ) -> &mut Self {
        let owned = |labels: &[&str]| labels.iter().map(|&label| label.to_owned()).collect();
        self.labelled.push(LabelledRule {
            label: label.to_owned(),
            rule: Rule {
                head,
                conjuncts: vec![Conjunct::positive(body)],
            },
            success: owned(success),
            failure: owned(failure),
        });
        self
    }

    /// Sets [`Program::last_rule_free`], for a programmed grammar.
    pub fn last_rule_free(&mut self, is_free: bool) -> &mut Self {
        self.program.last_rule_free = is_free;
        self
    }

    /// Sets [`Program::leftmost`], for a programmed grammar.
    pub fn leftmost(&mut self, is_leftmost: bool) -> &mut Self {
        self.program.leftmost = is_leftmost;
        self
    }

    /// The grammar with this start symbol.
    ///
    /// # Errors
    ///
    /// [`BuildError`] lists what can be wrong with the rules.
    pub fn build(mut self, start: Nonterminal) -> Result<Grammar, BuildError> {
        if !self.labelled.is_empty() {
            if !self.builder.rules.is_empty() {
                return Err(BuildError::MixedRules);
            }
            self.program.fields = resolve_labels(&self.labelled)?;
            self.builder.regulation = Some(super::Regulation::Programmed(self.program));
            self.builder.rules = self
                .labelled
                .into_iter()
                .map(|labelled| labelled.rule)
                .collect();
        }
        check_symbols(&self.builder, start)?;
        self.builder
            .build(start)
            .map_err(|cycle| BuildError::NegationCycle(cycle.to_string()))
    }
}

fn check_symbols(builder: &Builder, start: Nonterminal) -> Result<(), BuildError> {
    if builder.has_nonterminal("") || builder.has_terminal("") {
        return Err(BuildError::EmptyName);
    }
    if !builder.owns(start.into()) {
        return Err(BuildError::ForeignSymbol);
    }
    for rule in &builder.rules {
        if !builder.owns(rule.head.into()) || !rule.symbols().all(|symbol| builder.owns(symbol)) {
            return Err(BuildError::ForeignSymbol);
        }
        if rule.conjuncts.is_empty() {
            return Err(BuildError::NoConjuncts(builder.name(rule.head).to_owned()));
        }
    }
    Ok(())
}

fn resolve_labels(rules: &[LabelledRule]) -> Result<Vec<Fields>, BuildError> {
    let mut indices: FxHashMap<&str, usize> = FxHashMap::default();
    for (index, LabelledRule { label, .. }) in rules.iter().enumerate() {
        // Any other label would not read back from the printed grammar.
        let is_word = !label.is_empty() && label.chars().all(super::spelling::is_word_letter);
        let earlier = indices.insert(label, index);
        if !is_word || earlier.is_some() {
            return Err(BuildError::BadLabel(label.clone()));
        }
    }

    let resolve = |labels: &[String]| {
        let mut field = Vec::new();
        for label in labels {
            let index = indices
                .get(label.as_str())
                .ok_or_else(|| BuildError::UnknownLabel(label.clone()))?;
            if !field.contains(index) {
                field.push(*index);
            }
        }
        Ok(field)
    };
    let fields = |rule: &LabelledRule| {
        Ok(Fields {
            label: rule.label.clone(),
            success: resolve(&rule.success)?,
            failure: resolve(&rule.failure)?,
        })
    };
    rules.iter().map(fields).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mistake_has_its_error() {
        type Mistake = fn(&mut GrammarBuilder, Nonterminal);
        let cycle = "`S` depends on its own negation over the same substring: S → ~S";
        let cases: [(Mistake, BuildError); 7] = [
            (|builder, _| _ = builder.terminal(""), BuildError::EmptyName),
            (
                |builder, start| {
                    _ = builder.rule(start, [Conjunct::positive(vec![Terminal(7).into()])])
                },
                BuildError::ForeignSymbol,
            ),
            (
                |builder, start| _ = builder.rule(start, []),
                BuildError::NoConjuncts("S".into()),
            ),
            (
                |builder, start| _ = builder.rule(start, [Conjunct::negative(vec![start.into()])]),
                BuildError::NegationCycle(cycle.into()),
            ),
            (
                |builder, start| {
                    builder.rule(start, [Conjunct::positive(vec![])]);
                    builder.programmed_rule("1", start, vec![], &[], &[]);
                },
                BuildError::MixedRules,
            ),
            (
                |builder, start| _ = builder.programmed_rule("a b", start, vec![], &[], &[]),
                BuildError::BadLabel("a b".into()),
            ),
            (
                |builder, start| _ = builder.programmed_rule("1", start, vec![], &[], &["2"]),
                BuildError::UnknownLabel("2".into()),
            ),
        ];
        for (mistake, error) in cases {
            let mut builder = GrammarBuilder::new();
            let start = builder.nonterminal("S");
            mistake(&mut builder, start);
            assert_eq!(builder.build(start).unwrap_err(), error);
        }
    }
}
