//! Monotone circuits: `inputs 3`, then `g1 = x1 and x2`, `g2 = g1 or x3`.

use super::Code;
use super::diagnostic::excerpt;
use super::draft::Draft;
use super::scanner::lines;
use super::{Diagnostic, Span};
use crate::grammar::spelling::is_space;
use rustc_hash::FxHashMap;

const MAX_INPUTS: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wire {
    /// Counted from 0.
    Input(usize),
    Gate(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gate {
    pub name: String,
    pub is_and: bool,
    pub operands: Vec<Wire>,
}

/// A circuit of `and` and `or` gates. Its output is the last gate.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Circuit {
    pub(crate) inputs: usize,
    pub(crate) gates: Vec<Gate>,
}

impl Circuit {
    /// Reads a circuit.
    ///
    /// # Errors
    ///
    /// Gives a diagnostic for each line that cannot be read, and one for a circuit without gates.
    pub fn read(text: &str) -> Result<Circuit, Vec<Diagnostic>> {
        let mut circuit = Circuit::default();
        let mut draft = Draft::default();
        let mut wires = FxHashMap::default();
        for line in lines(text) {
            let spaced = without_comment(&text[line.clone()]).replace('=', " = ");
            let words: Vec<&str> = spaced
                .split(is_space)
                .filter(|word| !word.is_empty())
                .collect();
            match words[..] {
                [] => {}
                ["inputs", count] if circuit.inputs == 0 => {
                    circuit.inputs = input_count(count, line, &mut draft);
                    wires.extend(
                        (0..circuit.inputs)
                            .map(|input| (format!("x{}", input + 1), Wire::Input(input))),
                    );
                }
                [name, "=", ref words @ ..] if circuit.inputs > 0 => {
                    let gate = gate(name, words, &wires, line.clone(), &mut draft);
                    if wires
                        .insert(name.to_owned(), Wire::Gate(circuit.gates.len()))
                        .is_some()
                    {
                        let message = format!("the name `{}` is taken", excerpt(name));
                        draft
                            .error(Code::Redefined, line, message)
                            .help("give each gate its own name");
                    }
                    circuit.gates.push(gate);
                }
                _ => {
                    draft
                        .error(Code::Malformed, line, "this line cannot be read")
                        .help("start with `inputs 3`, then write gates as `g1 = x1 and x2`");
                }
            }
        }
        if circuit.gates.is_empty() && !draft.has_errors() {
            draft
                .error(Code::NoRules, 0..0, "this circuit has no gates")
                .help("start with `inputs 3`, then write gates as `g1 = x1 and x2`");
        }
        if draft.has_errors() {
            Err(draft.into_diagnostics())
        } else {
            Ok(circuit)
        }
    }
}

fn without_comment(line: &str) -> &str {
    let end = [line.find('#'), line.find("//")]
        .into_iter()
        .flatten()
        .min();
    &line[..end.unwrap_or(line.len())]
}

/// After an error it gives the most that there can be, so that the gates draw no further errors.
fn input_count(written: &str, line: Span, draft: &mut Draft) -> usize {
    if let Ok(count @ 1..=MAX_INPUTS) = written.parse() {
        return count;
    }
    let message = format!("a circuit has from 1 to {MAX_INPUTS} inputs");
    draft
        .error(Code::Limit, line, message)
        .help("for example `inputs 3`");
    MAX_INPUTS
}

fn gate(
    name: &str,
    words: &[&str],
    wires: &FxHashMap<String, Wire>,
    line: Span,
    draft: &mut Draft,
) -> Gate {
    let all = |operator: &str| {
        words
            .iter()
            .skip(1)
            .step_by(2)
            .all(|word| word.eq_ignore_ascii_case(operator))
    };
    let mut gate = Gate {
        name: name.to_owned(),
        is_and: all("and"),
        operands: Vec::new(),
    };
    if words.len().is_multiple_of(2) || !(gate.is_and || all("or")) {
        let help = "a monotone circuit has no `not`, and one gate does not mix the two";
        draft
            .error(Code::Malformed, line, "a gate is `a and b` or `a or b`")
            .help(help);
        return gate;
    }
    for word in words.iter().step_by(2) {
        match wires.get(*word) {
            Some(&wire) => gate.operands.push(wire),
            None => {
                let error = draft.error(
                    Code::Undefined,
                    line.clone(),
                    format!(
                        "`{}` is neither an input nor an earlier gate",
                        excerpt(word)
                    ),
                );
                error.help(
                    "the inputs are x1, x2 and so on, and a gate is defined above its first use",
                );
            }
        }
    }
    gate
}
