use super::*;
use crate::testing::{for_all, grammar, programmed_grammars, sample};
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn rules_that_always_follow_each_other_share_a_block_and_a_choice_is_one_net() {
    let grammar = sample("programmed-ww");
    let chart = Flowchart::new(&grammar, grammar.program().unwrap(), 80);
    let sizes: Vec<_> = chart.blocks.iter().map(|block| block.rules.len()).collect();
    assert_eq!(sizes, [1, 2, 2, 2, 2]);
    let nets: Vec<_> = chart
        .nets
        .iter()
        .map(|net| (net.sources.len(), net.targets.len()))
        .collect();
    assert_eq!(nets, [(3, 4)]);
}

#[test]
fn every_edge_is_drawn_and_lines_of_two_nets_only_cross() {
    for_all(
        300,
        (programmed_grammars(), 20..70_usize),
        |(text, room)| {
            let grammar = grammar(&text);
            let program = grammar.program().unwrap();
            let chart = Flowchart::new(&grammar, program, room);
            for (from, field) in grammar
                .rule_ids()
                .flat_map(|rule| Field::BOTH.map(|field| (rule, field)))
            {
                for to in program.successors(from, field).filter(|&to| to != from) {
                    let is_in_block = chart.blocks[chart.block_of(from)]
                        .rules
                        .windows(2)
                        .any(|pair| pair == [from, to]);
                    assert!(
                        is_in_block || !chart.route(from, field, to).is_empty(),
                        "{from:?} to {to:?}"
                    );
                }
            }
            let mut users: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
            for (number, net) in chart.nets.iter().enumerate() {
                for Segment { from, to } in net
                    .segments()
                    .into_iter()
                    .filter(|each| each.from != each.to)
                {
                    assert!(to.x < chart.width && to.y < chart.height);
                    for at in
                        (from.x..=to.x).flat_map(|x| (from.y..=to.y).map(move |y| Point { x, y }))
                    {
                        users
                            .entry((at, from.x == to.x))
                            .or_default()
                            .insert(number);
                    }
                }
            }
            assert!(users.values().all(|nets| nets.len() == 1));
        },
    );
}
