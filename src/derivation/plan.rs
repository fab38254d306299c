//! The derivation of a tree. Any step is found by one descent, from the number of steps under each
//! node.

use super::{Action, Brackets, Order, Piece, Step};
use crate::budget::{Budget, Stop};
use crate::forest::{BigUint, Forest, Node, Question, Tree};
use crate::grammar::{Builder, Conjunct, Grammar, Input, Nonterminal, RuleId, Symbol, Terminal};
use crate::recognize::Chart;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a nonterminal stands for that is not the grammar's own: a part of the form from before the
/// plan begins.
#[derive(Clone, Copy, Debug)]
pub(super) enum Earlier {
    WholeForm,
    /// The parentheses that this rule opened.
    Parentheses(RuleId),
}

#[derive(Debug)]
pub(super) struct Plan {
    grammar: Grammar,
    tree: Arc<Tree>,
    /// One for each further nonterminal that the tree uses.
    earlier: Vec<Earlier>,
    tokens: Vec<Terminal>,
    order: Order,
    brackets: Brackets,
    /// For each node, whether its subtree ends in a string. In a partial tree some do not.
    is_whole: Vec<bool>,
    /// For each node, the number of steps in its subtree.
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

/// A pair of parentheses, or the whole form, as far as it has been read.
struct Group {
    stands_for: Earlier,
    bodies: Vec<Vec<Symbol>>,
}

impl Group {
    fn new(stands_for: Earlier) -> Self {
        Group {
            stands_for,
            bodies: vec![Vec::new()],
        }
    }

    fn push(&mut self, symbol: Symbol) {
        if let Some(body) = self.bodies.last_mut() {
            body.push(symbol);
        }
    }
}

/// A grammar that is being given rules which derive just what a form can still become.
struct FormRules<'a> {
    grammar: &'a Grammar,
    builder: Builder,
    earlier: Vec<Earlier>,
}

impl FormRules<'_> {
    /// Gives the nonterminal of the whole form.
    fn add_form(&mut self, form: &[Piece]) -> Nonterminal {
        let mut outer = Vec::new();
        let mut current = Group::new(Earlier::WholeForm);
        for &piece in form {
            match piece {
                Piece::Symbol(symbol) => current.push(symbol),
                Piece::And => current.bodies.push(Vec::new()),
                // The rule has no positive conjunct, so only its negated ones count.
                Piece::Any => current.bodies.clear(),
                Piece::Open(rule) => {
                    outer.push(current);
                    current = Group::new(Earlier::Parentheses(RuleId::new(rule as usize)));
                }
                Piece::Close => {
                    let head = self.add_group(current);
                    current = outer
                        .pop()
                        .unwrap_or_else(|| Group::new(Earlier::WholeForm));
                    current.push(head.into());
                }
            }
        }
        self.add_group(current)
    }

    fn add_group(&mut self, group: Group) -> Nonterminal {
        let mut conjuncts: Vec<Conjunct> =
            group.bodies.into_iter().map(Conjunct::positive).collect();
        if let Earlier::Parentheses(rule) = group.stands_for {
            conjuncts.extend(self.grammar.rule(rule).negated().cloned());
        }
        let head = self.builder.numbered(" ");
        self.builder.add(head, conjuncts);
        if let Earlier::Parentheses(rule) = group.stands_for
            && self.grammar.has_contexts()
        {
            self.builder
                .contexts
                .resize(self.builder.rules.len() - 1, Vec::new());
            self.builder
                .contexts
                .push(self.grammar.contexts_of(rule).to_vec());
        }
        self.earlier.push(group.stands_for);
        head
    }
}

impl Plan {
    pub fn new(
        grammar: &Grammar,
        tree: Arc<Tree>,
        earlier: Vec<Earlier>,
        input: &Input,
        order: Order,
        brackets: Brackets,
    ) -> Self {
        let mut plan = Plan {
            grammar: grammar.clone(),
            steps: vec![BigUint::zero(); tree.nodes().len()],
            is_whole: vec![true; tree.nodes().len()],
            brackets,
            tree,
            earlier,
            tokens: input.tokens().to_vec(),
            order,
        };
        for id in plan.tree.postorder() {
            let node = &plan.tree.nodes()[id];
            let applying = u32::from(node.rule.is_some() && plan.earlier(node).is_none());
            let has_failed = plan.tree.is_unreached(id) || plan.tree.hole() == Some(id);
            plan.is_whole[id] = !has_failed && node.children().all(|child| plan.is_whole[child]);
            let gluing = u32::from(plan.is_whole[id] && plan.parentheses(node).is_some());
            let below: BigUint = node.children().map(|child| &plan.steps[child]).sum();
            plan.steps[id] = below + applying + gluing;
        }
        plan
    }

    /// A plan that takes the form of a step to the input, if there is one. The form becomes the
    /// rules of a new start symbol, so the engine does the search.
    pub fn completing(
        grammar: &Grammar,
        last: &Step,
        input: &Input,
        order: Order,
        budget: &Budget,
    ) -> Result<Option<Plan>, Stop> {
        let mut rules = FormRules {
            grammar,
            builder: Builder::with_rules_of(grammar),
            earlier: Vec::new(),
        };
        rules.builder.written = grammar.written().clone();
        let start = rules.add_form(&last.form);
        // No old rule uses a new nonterminal, so there is no new cycle to refuse.
        let Ok(extended) = rules.builder.build(start) else {
            return Ok(None);
        };
        let extended = extended.obeying_precedence(grammar.obeys_precedence());
        let chart = Chart::new(&extended, input, budget)?;
        let tree = Forest::new(&chart, budget).tree(&BigUint::zero())?;
        Ok(tree.map(|tree| {
            Plan::new(
                grammar,
                Arc::new(tree),
                rules.earlier,
                input,
                order,
                last.brackets,
            )
        }))
    }

    pub fn length(&self) -> &BigUint {
        &self.steps[0]
    }

    /// `None` for a node whose rule the plan itself applies.
    fn earlier(&self, node: &Node) -> Option<Earlier> {
        let further = node
            .symbol
            .nonterminal()?
            .index()
            .checked_sub(self.grammar.nonterminals().len())?;
        self.earlier.get(further).copied()
    }

    /// The rule whose parentheses surround the node's conjuncts.
    fn parentheses(&self, node: &Node) -> Option<RuleId> {
        match self.earlier(node) {
            None => node
                .rule_id()
                .filter(|&rule| self.brackets.surround(&self.grammar, rule)),
            Some(Earlier::Parentheses(rule)) => Some(rule),
            Some(Earlier::WholeForm) => None,
        }
    }

    /// For each node, the first step that applies its rule.
    pub fn first_steps(&self) -> FxHashMap<Question, BigUint> {
        let mut found = FxHashMap::default();
        let mut seen = vec![false; self.steps.len()];
        let mut stack = vec![(0, BigUint::one())];
        while let Some((id, number)) = stack.pop() {
            let node = &self.tree.nodes()[id];
            let (Some(question), Some(_)) = (node.question(), node.rule) else {
                continue;
            };
            if seen[id] {
                continue;
            }
            seen[id] = true;

            let children: Vec<usize> = node.children().collect();
            let first = stack.len();
            let mut next = &number + 1_u32;
            for child in self.order.through(children.len()).map(|at| children[at]) {
                stack.push((child, next.clone()));
                next += &self.steps[child];
            }
            // The child that is derived first must be taken off the stack first.
            stack[first..].reverse();
            found.entry(question).or_insert(number);
        }
        found
    }

    /// Step `number`, counted from 1.
    pub fn step(&self, number: BigUint) -> Step {
        let mut writer = Writer {
            plan: self,
            step: Step {
                form: Vec::new(),
                action: Action::Start,
                written: 0..0,
                node: None,
                brackets: self.brackets,
            },
            tasks: vec![Task::Node(0, Progress::Partly(number))],
        };
        while let Some(task) = writer.tasks.pop() {
            match task {
                Task::Write(piece) => writer.step.form.push(piece),
                Task::EndOfWritten => writer.step.written.end = writer.step.form.len(),
                Task::Node(id, progress) => writer.visit(id, progress),
            }
        }
        writer.step
    }

    /// The tokens under a node.
    fn string(&self, node: &Node) -> impl Iterator<Item = Piece> + '_ {
        self.tokens[node.from..node.to]
            .iter()
            .map(|&token| Piece::Symbol(token.into()))
    }

    /// What stands between the parentheses of a node whose rule is applied, before any further
    /// step.
    fn inside(&self, node: &Node) -> Vec<Task> {
        if node.conjuncts.is_empty() {
            // A rule with only negated conjuncts writes its string at once, unless it was applied
            // without one.
            return match self.earlier(node) {
                None => self.string(node).map(Task::Write).collect(),
                Some(_) => vec![Task::Write(Piece::Any)],
            };
        }
        let mut inside = Vec::new();
        for (index, children) in node.conjuncts.iter().enumerate() {
            if index > 0 {
                inside.push(Task::Write(Piece::And));
            }
            inside.extend(
                children
                    .iter()
                    .map(|&child| Task::Node(child, Progress::Nothing)),
            );
        }
        inside
    }

    /// Deals so many steps out to the children, each of which is finished before the next begins.
    fn deal(&self, inside: &mut [Task], mut steps: BigUint) {
        for at in self.order.through(inside.len()) {
            let Task::Node(child, progress) = &mut inside[at] else {
                continue;
            };
            if steps.is_zero() {
                return;
            }
            if steps <= self.steps[*child] {
                *progress = Progress::Partly(steps);
                return;
            }
            steps -= &self.steps[*child];
            *progress = Progress::All;
        }
    }
}

/// Writes the form of one step from left to right, with a stack of its own because the input
/// controls the depth.
struct Writer<'a> {
    plan: &'a Plan,
    step: Step,
    tasks: Vec<Task>,
}

impl Writer<'_> {
    fn visit(&mut self, id: usize, progress: Progress) {
        let plan = self.plan;
        let node = &plan.tree.nodes()[id];
        let Some(rule) = node.rule_id() else {
            return self.step.form.push(Piece::Symbol(node.symbol));
        };
        let is_new = plan.earlier(node).is_none();
        let parentheses = plan.parentheses(node);

        let steps_inside = match (progress, parentheses) {
            (Progress::All, _) if plan.is_whole[id] => {
                return self.step.form.extend(plan.string(node));
            }
            (Progress::All, _) => &plan.steps[id] - u32::from(is_new),
            (Progress::Nothing, _) if is_new => {
                return self.step.form.push(Piece::Symbol(node.symbol));
            }
            (Progress::Nothing, _) => BigUint::zero(),
            (Progress::Partly(done), Some(glued))
                if done == plan.steps[id] && plan.is_whole[id] =>
            {
                self.begin_written(Action::Glue(glued.index()), glued, node);
                return self.step.form.extend(plan.string(node));
            }
            (Progress::Partly(done), _) => {
                if is_new && done.is_one() {
                    self.begin_written(Action::Rule(rule.index()), rule, node);
                }
                done - u32::from(is_new)
            }
        };

        let mut inside = plan.inside(node);
        plan.deal(&mut inside, steps_inside);
        if let Some(opener) = parentheses {
            self.step.form.push(Piece::opened_by(opener));
            self.tasks.push(Task::Write(Piece::Close));
        }
        self.tasks.extend(inside.into_iter().rev());
    }

    /// What this node writes next is what the step wrote.
    fn begin_written(&mut self, action: Action, rule: RuleId, node: &Node) {
        let nonterminal = self.plan.grammar.rule(rule).head;
        self.step.action = action;
        self.step.written.start = self.step.form.len();
        self.step.node = Some(Question {
            nonterminal,
            from: node.from,
            to: node.to,
        });
        self.tasks.push(Task::EndOfWritten);
    }
}
