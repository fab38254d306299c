//! The derivation of a tree. Any step is found by one descent, from the number of steps under each node.

use super::moves::has_parentheses;
use super::{Action, Piece, Step};
use crate::budget::{Budget, Stop};
use crate::forest::{BigUint, Forest, Node, Question, Tree};
use crate::grammar::{Builder, Conjunct, Grammar, Input, Nonterminal, Symbol, Terminal};
use crate::recognize::Chart;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Which end of the form is rewritten first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Order {
    #[default]
    Leftmost,
    Rightmost,
}

#[derive(Debug)]
pub(super) struct Plan {
    grammar: Grammar,
    tree: Arc<Tree>,
    /// The tree may use further nonterminals, for what was derived before the plan begins: one for each pair of
    /// parentheses, with the rule that opened it, and one for the whole form.
    applied: Vec<Option<usize>>,
    tokens: Vec<Terminal>,
    order: Order,
    steps: Vec<BigUint>,
}

/// How much of a node's derivation has happened.
enum Progress {
    Nothing,
    /// This many of its steps, of which the last is the step that is being shown.
    Partly(BigUint),
    All,
}

enum Task {
    Node(usize, Progress),
    Write(Piece),
    EndOfWritten,
}

impl Plan {
    pub fn new(grammar: &Grammar, tree: Arc<Tree>, applied: Vec<Option<usize>>, input: &Input, order: Order) -> Self {
        let steps = vec![BigUint::zero(); tree.nodes().len()];
        let mut plan = Plan { grammar: grammar.clone(), tree, applied, tokens: input.tokens().to_vec(), order, steps };
        for id in plan.tree.postorder() {
            let node = &plan.tree.nodes()[id];
            let own = u32::from(node.rule.is_some() && plan.applied(node).is_none())
                + u32::from(plan.parentheses(node).is_some());
            plan.steps[id] = node.children().fold(BigUint::from(own), |sum, child| sum + &plan.steps[child]);
        }
        plan
    }

    /// A plan that takes `form` to the input, if there is one. The form becomes the rules of a new start symbol,
    /// so the engine does the search.
    pub fn completing(
        grammar: &Grammar,
        form: &[Piece],
        input: &Input,
        order: Order,
        budget: &Budget,
    ) -> Result<Option<Plan>, Stop> {
        let (mut builder, mut applied) = (Builder::with_rules_of(grammar), Vec::new());
        let mut define = |rule: Option<usize>, bodies: Vec<Vec<Symbol>>| {
            let head = builder.numbered(" ");
            let negated = rule.into_iter().flat_map(|rule| grammar.rules()[rule].negated().cloned());
            builder.add(head, bodies.into_iter().map(Conjunct::positive).chain(negated).collect());
            applied.push(rule);
            head
        };
        let (mut outer, mut current) = (Vec::new(), (None, vec![Vec::new()]));
        for &piece in form {
            let symbol = match piece {
                Piece::Symbol(symbol) => symbol,
                Piece::Close => {
                    let (rule, bodies) = std::mem::replace(&mut current, outer.pop().unwrap_or_default());
                    define(rule, bodies).into()
                }
                other => {
                    match other {
                        Piece::Open(rule) => {
                            outer.push(std::mem::replace(&mut current, (Some(rule as usize), vec![Vec::new()])))
                        }
                        Piece::And => current.1.push(Vec::new()),
                        _ => current.1.clear(),
                    }
                    continue;
                }
            };
            current.1.last_mut().into_iter().for_each(|body| body.push(symbol));
        }
        let start = define(None, current.1);
        // No old rule uses a new nonterminal, so there is no new cycle to refuse.
        let Ok(extended) = builder.build(start) else { return Ok(None) };
        let tree = Forest::new(&Chart::new(&extended, input, budget)?, budget).tree(&BigUint::zero())?;
        Ok(tree.map(|tree| Plan::new(grammar, Arc::new(tree), applied, input, order)))
    }

    pub fn length(&self) -> &BigUint {
        &self.steps[0]
    }

    fn applied(&self, node: &Node) -> Option<Option<usize>> {
        let extra = node.symbol.nonterminal()?.index().checked_sub(self.grammar.nonterminals().len())?;
        self.applied.get(extra).copied()
    }

    /// The rule whose parentheses surround the node's conjuncts.
    fn parentheses(&self, node: &Node) -> Option<usize> {
        self.applied(node).unwrap_or(node.rule).filter(|_| has_parentheses(&self.grammar))
    }

    /// For each node, the first step that applies its rule.
    pub fn first_steps(&self) -> FxHashMap<Question, BigUint> {
        let (mut found, mut seen, mut stack) =
            (FxHashMap::default(), vec![false; self.steps.len()], vec![(0, BigUint::one())]);
        while let Some((id, number)) = stack.pop() {
            let node = &self.tree.nodes()[id];
            let Some(nonterminal) = node.symbol.nonterminal().filter(|_| !std::mem::replace(&mut seen[id], true))
            else {
                continue;
            };
            let mut children: Vec<usize> = node.children().collect();
            if self.order == Order::Rightmost {
                children.reverse();
            }
            let (first, mut next) = (stack.len(), &number + 1_u32);
            for child in children {
                stack.push((child, next.clone()));
                next += &self.steps[child];
            }
            stack[first..].reverse();
            found.entry(Question { nonterminal, from: node.from, to: node.to }).or_insert(number);
        }
        found
    }

    /// Step `number`, counted from 1.
    pub fn step(&self, number: BigUint) -> Step {
        let mut step = Step { form: Vec::new(), action: Action::Start, written: 0..0, node: None };
        let mut tasks = vec![Task::Node(0, Progress::Partly(number))];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(piece) => step.form.push(piece),
                Task::EndOfWritten => step.written.end = step.form.len(),
                Task::Node(id, progress) => self.visit(id, progress, &mut step, &mut tasks),
            }
        }
        step
    }

    fn visit(&self, id: usize, progress: Progress, step: &mut Step, tasks: &mut Vec<Task>) {
        let node = &self.tree.nodes()[id];
        let (is_new, parentheses) = (self.applied(node).is_none(), self.parentheses(node));
        let string = self.tokens[node.from..node.to].iter().map(|&token| Piece::Symbol(token.into()));
        let mut show = |action: Action, rule: usize, step: &mut Step| {
            let nonterminal: Nonterminal = self.grammar.rules()[rule].head;
            (step.action, step.written.start) = (action, step.form.len());
            step.node = Some(Question { nonterminal, from: node.from, to: node.to });
            tasks.push(Task::EndOfWritten);
        };
        let mut left = match (progress, node.rule, parentheses) {
            (Progress::All, ..) | (_, None, _) => return step.form.extend(string),
            (Progress::Nothing, ..) if is_new => return step.form.push(Piece::Symbol(node.symbol)),
            (Progress::Nothing, ..) => BigUint::zero(),
            (Progress::Partly(done), _, Some(rule)) if done == self.steps[id] => {
                show(Action::Glue(rule), rule, step);
                return step.form.extend(string);
            }
            (Progress::Partly(done), Some(rule), _) => {
                if is_new && done.is_one() {
                    show(Action::Rule(rule), rule, step);
                }
                done - u32::from(is_new)
            }
        };
        let mut inside: Vec<Task> = Vec::new();
        for (index, children) in node.conjuncts.iter().enumerate() {
            inside.extend((index > 0).then_some(Task::Write(Piece::And)));
            inside.extend(children.iter().map(|&child| Task::Node(child, Progress::Nothing)));
        }
        if node.conjuncts.is_empty() {
            if is_new { inside.extend(string.map(Task::Write)) } else { inside.push(Task::Write(Piece::Any)) }
        }
        let count = inside.len();
        for at in (0..count).map(|at| if self.order == Order::Leftmost { at } else { count - 1 - at }) {
            match &mut inside[at] {
                _ if left.is_zero() => break,
                Task::Node(child, progress) if left > self.steps[*child] => {
                    left -= &self.steps[*child];
                    *progress = Progress::All;
                }
                Task::Node(_, progress) => *progress = Progress::Partly(std::mem::take(&mut left)),
                _ => {}
            }
        }
        tasks.extend(parentheses.map(|_| Task::Write(Piece::Close)));
        tasks.extend(inside.into_iter().rev());
        step.form.extend(parentheses.map(|rule| Piece::Open(rule as u32)));
    }
}
