//! The two reductions from the monotone circuit value problem (Okhotin 2003, section 6).

use super::{Error, Limit};
use crate::budget::Budget;
use crate::grammar::{Builder, Conjunct, Grammar, Nonterminal, Symbol};
use crate::notation::{Circuit, Wire};

/// A conjunctive grammar for the strings of input bits on which the circuit gives 1.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn circuit(circuit: &Circuit, budget: &Budget) -> Result<Grammar, Error> {
    let mut limit = Limit {
        title: "Circuit",
        meter: budget.meter(),
    };
    let (mut builder, start, inputs) = gates(circuit);
    let bit = builder.fresh("X");
    let bits = bits(&mut builder);
    for (input, head) in inputs {
        limit.meter.keep(circuit.inputs * 16)?;
        builder.add_plain(
            head,
            (0..circuit.inputs)
                .map(|at| if at == input { bits[1] } else { bit.into() })
                .collect(),
        );
    }
    bits.iter()
        .for_each(|&value| builder.add_plain(bit, vec![value]));
    limit.build(builder, start)
}

/// Like [`circuit`], but the grammar is linear.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn linear_circuit(circuit: &Circuit, budget: &Budget) -> Result<Grammar, Error> {
    let mut limit = Limit {
        title: "Circuit",
        meter: budget.meter(),
    };
    let (mut builder, start, inputs) = gates(circuit);
    let bits = bits(&mut builder);
    let skip = |builder: &mut Builder, head, rest: Nonterminal| {
        bits.iter()
            .for_each(|&bit| builder.add_plain(head, vec![bit, rest.into()]))
    };
    // `D_k` derives any k bits, and `B_j_k` has read k - 1 bits on its way to bit j.
    let longest = inputs
        .iter()
        .map(|(input, _)| circuit.inputs - input)
        .max()
        .unwrap_or(1);
    let any: Vec<Nonterminal> = (0..longest)
        .map(|length| builder.fresh(&format!("D_{length}")))
        .collect();
    for (input, head) in inputs {
        let steps: Vec<Nonterminal> = (1..=input + 1)
            .map(|at| builder.fresh(&format!("B_{}_{at}", input + 1)))
            .collect();
        builder.add_plain(head, vec![steps[0].into()]);
        steps
            .windows(2)
            .for_each(|pair| skip(&mut builder, pair[0], pair[1]));
        builder.add_plain(
            steps[input],
            vec![bits[1], any[circuit.inputs - input - 1].into()],
        );
        limit.allow(builder.rules.len())?;
    }
    builder.add_plain(any[0], Vec::new());
    any.windows(2)
        .for_each(|pair| skip(&mut builder, pair[1], pair[0]));
    limit.build(builder, start)
}

fn bits(builder: &mut Builder) -> [Symbol; 2] {
    ["0", "1"].map(|bit| builder.terminal(bit).into())
}

/// The rules of the gates, the nonterminal of the last one, and that of each input that is used.
fn gates(circuit: &Circuit) -> (Builder, Nonterminal, Vec<(usize, Nonterminal)>) {
    let mut builder = Builder::default();
    let mut inputs = std::collections::BTreeMap::new();
    let mut heads: Vec<Nonterminal> = Vec::new();
    for gate in &circuit.gates {
        let head = builder.fresh(&format!("A_{}", gate.name));
        let operand = |wire: &Wire| match *wire {
            Wire::Gate(earlier) => heads[earlier],
            Wire::Input(input) => *inputs
                .entry(input)
                .or_insert_with(|| builder.fresh(&format!("A_x{}", input + 1))),
        };
        let conjuncts: Vec<Conjunct> = gate
            .operands
            .iter()
            .map(operand)
            .map(|one| Conjunct::positive(vec![one.into()]))
            .collect();
        if gate.is_and {
            builder.add(head, conjuncts);
        } else {
            conjuncts
                .into_iter()
                .for_each(|conjunct| builder.add(head, vec![conjunct]));
        }
        heads.push(head);
    }
    let start = heads.last().copied().unwrap_or_else(|| builder.fresh("A"));
    (builder, start, inputs.into_iter().collect())
}
