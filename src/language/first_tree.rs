//! The first tree of an input of any length, and the rules that it uses.

use super::{Examiner, Recollection, Survey};
use crate::budget::{Budget, Stop};
use crate::derivation::{Derivation, Outcome};
use crate::forest::{BigUint, Forest, Parse, Tree};
use crate::grammar::{Input, RuleId, Semantics};
use std::sync::Arc;

pub(crate) enum FirstTree {
    Flat(Arc<Parse>),
    Full(Tree),
    /// A derivation that has no tree, as its rules.
    Steps(Vec<RuleId>),
}

impl FirstTree {
    /// The rule of each node. A node that several conjuncts share counts once.
    pub fn rules(&self) -> Vec<RuleId> {
        match self {
            FirstTree::Flat(parse) => parse.tree.rules().collect(),
            FirstTree::Steps(rules) => rules.clone(),
            FirstTree::Full(tree) => tree
                .nodes()
                .iter()
                .filter_map(|node| node.rule_id())
                .collect(),
        }
    }
}

impl Examiner {
    /// `None` if the input is rejected. Under a control, it is the tree of a shortest derivation.
    pub fn first_tree(
        &self,
        input: &Arc<Input>,
        budget: &Budget,
    ) -> Result<Option<FirstTree>, Stop> {
        if let Semantics::Rewriting(_) = self.grammar().semantics() {
            return match Derivation::find(self.grammar(), input, budget) {
                Outcome::Found(derivation) => {
                    let rules = || {
                        derivation
                            .moves_under_control()
                            .iter()
                            .filter_map(|it| it.action.rule_id())
                            .collect()
                    };
                    Ok(Some(derivation.programmed_tree().map_or_else(
                        || FirstTree::Steps(rules()),
                        FirstTree::Full,
                    )))
                }
                Outcome::Impossible => Ok(None),
                Outcome::Unknown(stop, _) => Err(stop),
            };
        }
        Ok(
            match self.survey(input, &mut Recollection::default(), budget)? {
                Survey::Tree(parse) => Some(FirstTree::Flat(parse)),
                Survey::Blocked(_) => None,
                Survey::Open => Forest::new(&self.chart(input, budget)?, budget)
                    .tree(&BigUint::ZERO)?
                    .map(FirstTree::Full),
            },
        )
    }
}
