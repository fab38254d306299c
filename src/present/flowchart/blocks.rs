//! Which rules share a block, which blocks share a row, and which fields share a net.

use super::{Block, Point};
use crate::grammar::{Control, Field, Grammar, Nonterminal, Program, Pushdown, RuleId};
use crate::present::rich::{Line, Tone};
use crate::present::{automaton, show};
use rustc_hash::FxHashMap;

/// The border, and a column inside it on each side.
const FRAME_WIDTH: usize = 4;
pub(super) const GAP: usize = 1;

/// A net, before it has lines.
pub(super) struct Link {
    pub field: Field,
    pub sources: Vec<usize>,
    pub targets: Vec<usize>,
}

pub(super) struct Plan {
    pub blocks: Vec<Block>,
    pub block_of: Vec<usize>,
    pub links: Vec<Link>,
    /// The blocks of each row, from the left.
    pub rows: Vec<Vec<usize>>,
}

/// The rules that a field names. That a rule may repeat is a sign beside it, and no edge, unless it
/// is one choice among others.
fn onward(program: &Program, rule: RuleId, field: Field) -> Vec<RuleId> {
    let mut named: Vec<RuleId> = program.successors(rule, field).collect();
    named.sort();
    if named == [rule] {
        named.clear();
    }
    named
}

fn first_rules(grammar: &Grammar) -> Vec<RuleId> {
    grammar
        .rewriting()
        .map(|system| system.first_rules(grammar))
        .unwrap_or_default()
}

/// For each rule, the next one of its block.
fn chain(grammar: &Grammar, program: &Program) -> Vec<Option<RuleId>> {
    let mut entries = vec![0; grammar.rules().len()];
    for first in first_rules(grammar) {
        entries[first.index()] += 1;
    }
    let mut only = Vec::new();
    for rule in grammar.rule_ids() {
        let success = onward(program, rule, Field::Success);
        let failure = onward(program, rule, Field::Failure);
        let is_one_way = failure.is_empty() || failure == success;
        for next in success
            .iter()
            .chain(if is_one_way { &[][..] } else { &failure })
        {
            entries[next.index()] += 1;
        }
        only.push(if is_one_way && success.len() == 1 {
            Some(success[0])
        } else {
            None
        });
    }
    only.into_iter()
        .map(|next| next.filter(|next| entries[next.index()] == 1))
        .collect()
}

fn block(grammar: &Grammar, program: &Program, rules: Vec<RuleId>, room: usize) -> Block {
    let caption = |&rule: &RuleId| {
        let success = onward(program, rule, Field::Success);
        let may_be_skipped =
            !success.is_empty() && success == onward(program, rule, Field::Failure);
        let repeats = program.successors(rule, Field::Success).eq([rule]);
        let may_end =
            matches!(grammar.control(), Control::Regular(control) if control.is_last[rule.index()]);
        show::rule(grammar, rule)
            .with(if may_end { " ■" } else { "" }, Tone::Dim)
            .with(if may_be_skipped { " ?" } else { "" }, Tone::Dim)
            .with(if repeats { " ↻" } else { "" }, Tone::Dim)
    };
    let captions: Vec<_> = rules.iter().map(caption).collect();
    let is_start = match grammar.control() {
        Control::Regular(control) => control.first.contains(&rules[0]),
        _ => grammar.rule(rules[0]).head == grammar.start(),
    };
    Block::new(rules, captions, is_start, None, room)
}

impl Block {
    fn new(
        rules: Vec<RuleId>,
        captions: Vec<Line>,
        is_start: bool,
        state: Option<(Nonterminal, Line)>,
        room: usize,
    ) -> Self {
        let title = state
            .as_ref()
            .map_or(0, |(_, name)| name.width() + FRAME_WIDTH);
        let widest = captions
            .iter()
            .map(Line::width)
            .max()
            .unwrap_or(0)
            .max(title);
        Block {
            rules,
            captions,
            is_start,
            state,
            corner: Point::default(),
            width: (widest + FRAME_WIDTH).min(room.max(3 * FRAME_WIDTH)),
        }
    }
}

impl Plan {
    pub fn new(grammar: &Grammar, program: &Program, room: usize) -> Self {
        let mut plan = Plan {
            blocks: Vec::new(),
            block_of: vec![usize::MAX; grammar.rules().len()],
            links: Vec::new(),
            rows: Vec::new(),
        };
        let next = chain(grammar, program);
        let mut is_inner = vec![false; next.len()];
        for inner in next.iter().flatten() {
            is_inner[inner.index()] = true;
        }
        // A ring that nothing leads to has only inner rules, and begins at its first.
        let openers = grammar
            .rule_ids()
            .filter(|rule| !is_inner[rule.index()])
            .chain(grammar.rule_ids());
        for opener in openers {
            let mut rules = Vec::new();
            let mut here = Some(opener);
            while let Some(rule) = here
                && plan.block_of[rule.index()] == usize::MAX
            {
                plan.block_of[rule.index()] = plan.blocks.len();
                rules.push(rule);
                here = next[rule.index()];
            }
            if !rules.is_empty() {
                plan.blocks.push(block(grammar, program, rules, room));
            }
        }
        let successors = plan.link(program);
        plan.arrange(&successors, room);
        plan
    }

    pub fn of_states(grammar: &Grammar, pushdown: &Pushdown, room: usize) -> Self {
        let states = pushdown.states(grammar.start());
        let numbers: FxHashMap<Nonterminal, usize> = states.iter().copied().zip(0..).collect();
        let mut plan = Plan {
            blocks: Vec::new(),
            block_of: pushdown
                .transitions
                .iter()
                .map(|it| numbers[&it.from])
                .collect(),
            links: Vec::new(),
            rows: Vec::new(),
        };
        let mut successors = Vec::new();
        for (source, &state) in states.iter().enumerate() {
            let rules: Vec<RuleId> = grammar.alternatives(state).collect();
            let moves = || rules.iter().map(|&rule| pushdown.transition(rule));
            let mut targets: Vec<usize> = moves()
                .map(|it| numbers[&it.to])
                .filter(|&target| target != source)
                .collect();
            targets.sort_unstable();
            targets.dedup();
            if !targets.is_empty() {
                plan.links.push(Link {
                    field: Field::Success,
                    sources: vec![source],
                    targets: targets.clone(),
                });
            }
            successors.push(targets);
            let name = automaton::state(grammar, state).with(
                if pushdown.accepts_in(state, false) {
                    " ◎"
                } else {
                    ""
                },
                Tone::Good,
            );
            let captions = moves().map(|it| automaton::edge(grammar, it)).collect();
            plan.blocks.push(Block::new(
                rules,
                captions,
                source == 0,
                Some((state, name)),
                room,
            ));
        }
        plan.widen();
        plan.arrange(&successors, room);
        plan
    }

    /// Gives the blocks that each one leads to.
    fn link(&mut self, program: &Program) -> Vec<Vec<usize>> {
        let mut known: FxHashMap<(Field, Vec<usize>), usize> = FxHashMap::default();
        let mut successors = vec![Vec::new(); self.blocks.len()];
        for (source, block) in self.blocks.iter().enumerate() {
            let last = block.rules[block.rules.len() - 1];
            for field in Field::BOTH {
                let named = onward(program, last, field);
                if named.is_empty()
                    || (field == Field::Failure && named == onward(program, last, Field::Success))
                {
                    continue;
                }
                let targets: Vec<usize> = named
                    .iter()
                    .map(|rule| self.block_of[rule.index()])
                    .collect();
                successors[source].extend(&targets);
                let link = *known.entry((field, targets.clone())).or_insert_with(|| {
                    self.links.push(Link {
                        field,
                        sources: Vec::new(),
                        targets,
                    });
                    self.links.len() - 1
                });
                self.links[link].sources.push(source);
            }
        }
        self.widen();
        successors
    }

    /// Each net that enters a block needs a column of its own, beside those that leave the row above.
    fn widen(&mut self) {
        let mut entering = vec![0; self.blocks.len()];
        for &target in self.links.iter().flat_map(|link| &link.targets) {
            entering[target] += 1;
            let block = &mut self.blocks[target];
            block.width = block
                .width
                .max(2 * entering[target] + 2 * FRAME_WIDTH + block.title_width());
        }
    }

    /// The layer of a block is the fewest edges that lead to it, so the choices of a field stand
    /// side by side.
    fn arrange(&mut self, successors: &[Vec<usize>], room: usize) {
        let count = self.blocks.len();
        let mut is_placed = vec![false; count];
        let starts: Vec<usize> = (0..count)
            .filter(|&block| self.blocks[block].is_start)
            .collect();
        for roots in std::iter::once(starts).chain((0..count).map(|unreached| vec![unreached])) {
            let mut layer = roots;
            while !layer.is_empty() {
                layer.retain(|&block| !std::mem::replace(&mut is_placed[block], true));
                self.add_layer(&layer, room);
                layer = layer
                    .iter()
                    .flat_map(|&block| &successors[block])
                    .copied()
                    .collect();
            }
        }
    }

    fn add_layer(&mut self, layer: &[usize], room: usize) {
        let mut free = 0;
        for &block in layer {
            let width = self.blocks[block].width + GAP;
            match self.rows.last_mut() {
                Some(row) if width <= free => row.push(block),
                _ => {
                    self.rows.push(vec![block]);
                    free = room + GAP;
                }
            }
            free = free.saturating_sub(width);
        }
    }
}
