//! The LL machine, whose stack is a tree (Okhotin, "Top-down parsing of conjunctive languages",
//! 2002, and "Recursive descent parsing for Boolean grammars", 2007).
//!
//! A *branch* is an ordinary stack. A rule with several conjuncts, or a negated one, makes a *fork*:
//! a new branch for each conjunct, for which the branch below waits. For `S -> AB & DC` on `abc`:
//!
//! ```text
//!              A   D       a   a
//!              B   C       A   D       The tops are equal, so `a` is read from both.
//!              └─┬─┘       B   b
//!     S          S         │   C
//! ```
//!
//! At each position the branches are *settled* from the top down, until each shows the next token
//! or is empty. A fork whose positive branches are all empty is then done, unless a negated one is
//! empty too. If only some of them are, it fails. A branch that fails takes its fork with it, unless
//! it is negated. A nonterminal forks only once at a position, and all that need it share that fork.

use super::machine::{
    BranchState, BranchView, Choices, Machine, MachineSnapshot, Move, Stack, Step,
};
use super::{Error, LlTable, PartialNode, PartialTree};
use crate::budget::{Meter, Stop};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};

const ROOT: usize = 0;

/// A snapshot shows at most so many branches.
const MAX_BRANCHES_SHOWN: usize = 40;

#[derive(Default)]
struct Branch {
    /// Nodes of the partial tree, with the top last.
    stack: Vec<usize>,
    is_negated: bool,
    has_failed: bool,
    /// Whether it is negated and can no longer match.
    is_dropped: bool,
    waits_for: Option<usize>,
    /// The nonterminals that it has predicted at this position and not got through, each with the
    /// height of the stack under it.
    open: Vec<(Nonterminal, usize)>,
    /// The position that `open` is about.
    opened_at: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    /// Its branches are being settled.
    Settling,
    /// It goes on past this position.
    Settled(usize),
    Done,
    Failed,
}

struct Fork {
    rule: RuleId,
    node: usize,
    branches: std::ops::Range<usize>,
    outcome: Option<Outcome>,
}

enum Task {
    Settle(usize),
    /// Looks at a branch of a fork, now that it is settled.
    Review {
        fork: usize,
        branch: usize,
    },
    Decide(usize),
}

pub(super) struct TopDown<'a> {
    table: &'a LlTable,
    grammar: &'a Grammar,
    tokens: &'a [Terminal],
    choices: &'a Choices,
    position: usize,
    steps: usize,
    is_over: bool,
    branches: Vec<Branch>,
    forks: Vec<Fork>,
    /// The forks that were made at this position.
    fresh: FxHashMap<Nonterminal, usize>,
    tasks: Vec<Task>,
    /// The branches that show the next token.
    ready: Vec<usize>,
    active: Option<usize>,
    partial_tree: PartialTree,
    focus: usize,
}

impl<'a> TopDown<'a> {
    pub fn new(
        table: &'a LlTable,
        tokens: &'a [Terminal],
        choices: &'a Choices,
    ) -> Result<Self, Error> {
        let grammar = table.sets.grammar();
        if let Some(rule) = grammar.rules().iter().find(|rule| rule.is_only_negated()) {
            return Err(super::Unfit::OnlyNegated(grammar.name(rule.head).to_owned()).into());
        }
        let mut partial_tree = PartialTree::default();
        let root = partial_tree.leaf(grammar.start().into());
        Ok(TopDown {
            table,
            grammar,
            tokens,
            choices,
            position: 0,
            steps: 0,
            is_over: false,
            branches: vec![Branch {
                stack: vec![root],
                ..Branch::default()
            }],
            forks: Vec::new(),
            fresh: FxHashMap::default(),
            tasks: vec![Task::Settle(ROOT)],
            ready: Vec::new(),
            active: None,
            partial_tree,
            focus: root,
        })
    }

    fn plain_step(&self, action: Move) -> Step {
        Step {
            action,
            position: self.position,
            is_conflict: false,
            row: None,
            column: None,
            top: None,
        }
    }

    /// Takes a branch one step nearer to showing a token, if it needs one.
    fn settle(&mut self, id: usize) -> Option<Step> {
        if let Some(fork) = self.branches[id].waits_for {
            self.wait(id, fork);
            return None;
        }
        let &node = self.branches[id].stack.last()?;
        let top = self.partial_tree.nodes[node].symbol;
        let step = match top {
            Symbol::Terminal(token) if self.tokens.get(self.position) == Some(&token) => {
                self.ready.push(id);
                return None;
            }
            Symbol::Terminal(_) => self.plain_step(Move::Fail),
            Symbol::Nonterminal(head) => self.predict(id, head, node),
        };
        self.active = Some(id);
        self.focus = node;
        if step.action == Move::Fail {
            self.branches[id].has_failed = true;
        } else {
            self.tasks.push(Task::Settle(id));
        }
        Some(Step {
            top: Some(top),
            ..step
        })
    }

    fn wait(&mut self, id: usize, fork: usize) {
        match self.forks[fork].outcome {
            Some(Outcome::Settled(position)) if position == self.position => {}
            // The fork waits for itself: left recursion through a conjunct.
            Some(Outcome::Settling) => self.is_over = true,
            Some(Outcome::Failed) => self.branches[id].has_failed = true,
            Some(Outcome::Done) => {
                self.branches[id].waits_for = None;
                self.tasks.push(Task::Settle(id));
            }
            None | Some(Outcome::Settled(_)) => {
                self.forks[fork].outcome = Some(Outcome::Settling);
                self.tasks.extend([Task::Settle(id), Task::Decide(fork)]);
                for branch in self.forks[fork].branches.clone().rev() {
                    if !self.branches[branch].is_dropped {
                        self.tasks
                            .extend([Task::Review { fork, branch }, Task::Settle(branch)]);
                    }
                }
            }
        }
    }

    fn predict(&mut self, id: usize, head: Nonterminal, node: usize) -> Step {
        let column = self.table.column(&self.tokens[self.position..]);
        let rules: Vec<RuleId> = column
            .iter()
            .flat_map(|&it| self.table.rules(head.index(), it))
            .collect();
        let mut step = Step {
            row: Some(head.index()),
            column,
            ..self.plain_step(Move::Fail)
        };
        if let Some(&fork) = self.fresh.get(&head) {
            let Fork {
                rule, node: shared, ..
            } = self.forks[fork];
            self.partial_tree.nodes[node].rule = Some(rule);
            self.partial_tree.nodes[node].children =
                self.partial_tree.nodes[shared].children.clone();
            self.branches[id].stack.pop();
            self.branches[id].waits_for = Some(fork);
            return Step {
                action: Move::Share(rule.index()),
                ..step
            };
        }
        let Some(&rule) = rules.get(self.choices.at(self.steps)) else {
            return step;
        };
        step.action = Move::Predict(rule.index());
        step.is_conflict = rules.len() > 1;

        let branch = &mut self.branches[id];
        branch.stack.pop();
        let height = branch.stack.len();
        // One with this very height is still open: this nonterminal is the last of its rule.
        while branch.open.pop_if(|(_, under)| *under > height).is_some() {}
        if self.choices.reach(self.steps) || branch.opened_at != self.position {
            branch.open.clear();
            branch.opened_at = self.position;
        }
        self.is_over = branch.open.iter().any(|&(open, _)| open == head);
        branch.open.push((head, height));

        let children = self.partial_tree.expand(self.grammar, node, rule);
        match &self.grammar.rule(rule).conjuncts[..] {
            [_] => self.branches[id].stack.extend(children.iter().rev()),
            _ => self.fork(id, rule, node, &children),
        }
        step
    }

    fn fork(&mut self, id: usize, rule: RuleId, node: usize, children: &[usize]) {
        let first = self.branches.len();
        let mut children = children.iter().copied();
        for conjunct in &self.grammar.rule(rule).conjuncts {
            // What a negated conjunct derives is no part of the tree.
            let mut stack: Vec<usize> = if conjunct.negated {
                conjunct
                    .body
                    .iter()
                    .map(|&symbol| self.partial_tree.leaf(symbol))
                    .collect()
            } else {
                children.by_ref().take(conjunct.body.len()).collect()
            };
            stack.reverse();
            self.branches.push(Branch {
                stack,
                is_negated: conjunct.negated,
                ..Branch::default()
            });
        }
        self.branches[id].waits_for = Some(self.forks.len());
        self.fresh
            .insert(self.grammar.rule(rule).head, self.forks.len());
        self.forks.push(Fork {
            rule,
            node,
            branches: first..self.branches.len(),
            outcome: None,
        });
    }

    fn is_empty(&self, id: usize) -> bool {
        let branch = &self.branches[id];
        branch.stack.is_empty() && branch.waits_for.is_none() && !branch.has_failed
    }

    fn review(&mut self, fork: usize, id: usize) -> Option<Step> {
        let branch = &mut self.branches[id];
        if branch.has_failed && branch.is_negated {
            branch.is_dropped = true;
            return Some(self.plain_step(Move::Drop(self.forks[fork].rule.index())));
        }
        if branch.has_failed {
            self.forks[fork].outcome = Some(Outcome::Failed);
            // Its other branches no longer matter.
            while self
                .tasks
                .pop()
                .is_some_and(|it| !matches!(it, Task::Decide(_)))
            {}
        }
        None
    }

    fn decide(&mut self, fork: usize) -> Option<Step> {
        let rule = self.forks[fork].rule.index();
        let alive = self.forks[fork]
            .branches
            .clone()
            .filter(|&it| !self.branches[it].is_dropped);
        let (negated, positive): (Vec<usize>, Vec<usize>) =
            alive.partition(|&it| self.branches[it].is_negated);
        let emptied = positive.iter().filter(|&&it| self.is_empty(it)).count();
        let matched = negated.into_iter().find(|&it| self.is_empty(it));
        let (outcome, action) = match matched {
            None if emptied == 0 => (Outcome::Settled(self.position), None),
            None if emptied == positive.len() => (Outcome::Done, Some(Move::Join(rule))),
            // It has matched a shorter string than the others will.
            Some(early) if emptied == 0 => {
                self.branches[early].is_dropped = true;
                self.tasks.push(Task::Decide(fork));
                (Outcome::Settling, Some(Move::Drop(rule)))
            }
            _ => (Outcome::Failed, Some(Move::Disagree(rule))),
        };
        self.forks[fork].outcome = Some(outcome);
        self.active = None;
        self.focus = action.map_or(self.focus, |_| self.forks[fork].node);
        Some(self.plain_step(action?))
    }

    /// All is settled: the run ends, or the token is read.
    fn read(&mut self) -> Option<Step> {
        self.active = None;
        if self.branches[ROOT].has_failed {
            self.is_over = true;
            return None;
        }
        if self.is_empty(ROOT) {
            self.is_over = true;
            let is_at_end = self.position == self.tokens.len();
            return Some(self.plain_step(if is_at_end { Move::Accept } else { Move::Fail }));
        }
        let step = self.plain_step(Move::Match);
        for id in std::mem::take(&mut self.ready).into_iter().rev() {
            if let Some(leaf) = self.branches[id].stack.pop() {
                self.partial_tree.nodes[leaf].from = self.position;
                self.partial_tree.nodes[leaf].to = self.position + 1;
                self.focus = leaf;
            }
        }
        self.position += 1;
        self.fresh.clear();
        self.tasks.push(Task::Settle(ROOT));
        Some(step)
    }

    fn branch_view(&self, id: usize, most: usize) -> BranchView {
        let branch = &self.branches[id];
        // Saying that one symbol is hidden takes as much room as showing it.
        let most = if branch.stack.len() == most + 1 {
            most + 1
        } else {
            most
        };
        let shown = branch.stack.iter().rev().take(most);
        BranchView {
            symbols: shown
                .map(|&node| self.partial_tree.nodes[node].symbol)
                .collect(),
            hidden: branch.stack.len().saturating_sub(most),
            is_negated: branch.is_negated,
            state: if self.active == Some(id) {
                BranchState::Active
            } else {
                BranchState::Running
            },
            fork: None,
            above: Vec::new(),
        }
    }
}

impl Machine for TopDown<'_> {
    fn step(&mut self, meter: &mut Meter) -> Result<Option<Step>, Stop> {
        while !self.is_over {
            let known = self.partial_tree.nodes.len();
            let step = match self.tasks.pop() {
                Some(Task::Settle(branch)) => self.settle(branch),
                Some(Task::Review { fork, branch }) => self.review(fork, branch),
                Some(Task::Decide(fork)) => self.decide(fork),
                None => self.read(),
            };
            meter.keep((self.partial_tree.nodes.len() - known) * 2 * size_of::<PartialNode>())?;
            if step.is_some() {
                self.steps += 1;
                return Ok(step);
            }
        }
        Ok(None)
    }

    fn snapshot(&self, most: usize) -> MachineSnapshot<'_> {
        let mut branch_views = vec![self.branch_view(ROOT, most)];
        let mut ids = vec![ROOT];
        let mut drawn = FxHashSet::default();
        let mut next = 0;
        while let Some(&id) = ids.get(next) {
            let waited = self.branches[id].waits_for;
            if let Some(fork) = waited.filter(|&it| self.forks[it].outcome != Some(Outcome::Done)) {
                branch_views[next].fork = Some(self.grammar.rule(self.forks[fork].rule).head);
                if !drawn.insert(fork) {
                    branch_views[next].state = BranchState::Shares;
                } else if branch_views.len() >= MAX_BRANCHES_SHOWN {
                    branch_views[next].state = BranchState::Cut;
                } else {
                    for branch in self.forks[fork]
                        .branches
                        .clone()
                        .filter(|&it| !self.branches[it].is_dropped)
                    {
                        branch_views[next].above.push(ids.len());
                        branch_views.push(self.branch_view(branch, most));
                        ids.push(branch);
                    }
                }
            }
            next += 1;
        }
        MachineSnapshot {
            position: self.position,
            stack: Stack::Tree(branch_views),
            partial_tree: &self.partial_tree,
            focus: Some(self.focus),
        }
    }
}
