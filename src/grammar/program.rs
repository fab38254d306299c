//! The control of a programmed grammar.

use super::{Grammar, reach};

/// The label of one programmed rule, and the rules that may come after it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fields {
    /// The name of the rule.
    pub label: String,
    /// The rules that may follow where this one was applied.
    pub success: Vec<usize>,
    /// The rules that may follow where its head is absent from the form.
    pub failure: Vec<usize>,
}

/// The labels and fields of a programmed grammar, and the variant of derivation that it uses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// One for each rule, in the order of [`Grammar::rules`].
    pub fields: Vec<Fields>,
    /// `%last-rule free`: a rule with an empty success field may end a derivation.
    pub last_rule_free: bool,
    /// `%rewrite leftmost`: a rule rewrites only the leftmost occurrence of its head.
    pub leftmost: bool,
}

impl Program {
    /// Whether some rule has a failure field.
    pub fn has_appearance_checking(&self) -> bool {
        self.fields.iter().any(|fields| !fields.failure.is_empty())
    }

    /// Whether at most one field has more than one label.
    pub fn is_one_nd(&self) -> bool {
        self.all_fields().filter(|field| field.len() > 1).count() <= 1
    }

    pub(crate) fn all_fields(&self) -> impl Iterator<Item = &Vec<usize>> {
        self.fields.iter().flat_map(|fields| [&fields.success, &fields.failure])
    }

    /// Whether the rule can ever rewrite anything.
    pub(crate) fn can_apply(&self, rule: usize) -> bool {
        self.last_rule_free || !self.fields[rule].success.is_empty()
    }

    /// The rules that control can reach from `roots`, these included.
    pub(crate) fn reach(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        reach(self.fields.len(), roots, |rule| {
            self.fields[rule].success.iter().chain(&self.fields[rule].failure).copied()
        })
    }
}

impl Grammar {
    /// Whether no conjunct is ε.
    pub fn is_propagating(&self) -> bool {
        self.conjuncts().all(|conjunct| !conjunct.body.is_empty())
    }

    /// The label of a programmed rule.
    pub(crate) fn label(&self, rule: usize) -> Option<&str> {
        Some(&self.program()?.fields.get(rule)?.label)
    }
}
