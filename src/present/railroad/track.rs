//! The shape of a nonterminal's rules, with groups and repetitions as the author wrote them.

use crate::forest::Tree;
use crate::grammar::{
    Conjunct, Expression, Grammar, Helper, Nonterminal, Repetition, Rule, Symbol,
};
use crate::notation::print;
use crate::present::show;

/// What stands on a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    /// A terminal that is one text.
    Literal,
    /// A token with a name, or a set of characters.
    Token,
    /// It has a diagram of its own.
    Rule(Nonterminal),
    /// `&`, `not`, or what a control adds to a rule.
    Remark,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Station(String, Sign),
    /// Without parts it is plain track.
    Sequence(Vec<Track>),
    /// Any one of them.
    Choice(Vec<Track>),
    /// All of them, over the same substring.
    Conjunction(Vec<Track>),
    /// Once or more. The flag says whether the way back was taken.
    Loop(Box<Track>, bool),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Track {
    pub shape: Shape,
    /// Whether the selected node went this way.
    pub is_lit: bool,
}

/// A node of a tree that still has its helpers.
#[derive(Clone, Copy)]
pub(crate) struct Taken<'a> {
    pub tree: &'a Tree,
    pub node: usize,
}

/// One use of an alternative in a tree: for each positive conjunct, the nodes of its symbols.
struct Passage<'a> {
    conjuncts: Vec<Conjunct>,
    children: Vec<&'a [usize]>,
}

/// It recurses once for each bracket of a rule, and readers bound their depth.
struct Surveyor<'a> {
    grammar: &'a Grammar,
    tree: Option<&'a Tree>,
}

fn station(text: impl Into<String>, sign: Sign, is_lit: bool) -> Track {
    Track {
        shape: Shape::Station(text.into(), sign),
        is_lit,
    }
}

/// The parts in one shape, or the only part itself.
fn joined(mut parts: Vec<Track>, shape: fn(Vec<Track>) -> Shape, is_lit: bool) -> Track {
    if parts.len() == 1 {
        parts.swap_remove(0)
    } else {
        Track {
            shape: shape(parts),
            is_lit,
        }
    }
}

impl<'a> Surveyor<'a> {
    fn passage(&self, node: usize) -> Option<Passage<'a>> {
        let node = &self.tree?.nodes()[node];
        Some(Passage {
            conjuncts: self.grammar.rule(node.rule_id()?).conjuncts.clone(),
            children: node.conjuncts.iter().map(Vec::as_slice).collect(),
        })
    }

    fn alternative(&self, conjuncts: &[Conjunct], passages: &[Passage<'a>]) -> Track {
        let own: Vec<&Passage> = passages
            .iter()
            .filter(|it| it.conjuncts == conjuncts)
            .collect();
        let is_lit = !own.is_empty();
        let mut positives = 0;
        let mut parts = Vec::new();
        for conjunct in conjuncts {
            if conjunct.negated {
                let mut refused = vec![station("not", Sign::Remark, is_lit)];
                refused.extend(self.body(&conjunct.body, &[], false));
                parts.push(Track {
                    shape: Shape::Sequence(refused),
                    is_lit,
                });
                continue;
            }
            let rows: Vec<&[usize]> = own
                .iter()
                .filter_map(|it| it.children.get(positives).copied())
                .collect();
            positives += 1;
            parts.push(joined(
                self.body(&conjunct.body, &rows, is_lit),
                Shape::Sequence,
                is_lit,
            ));
        }
        joined(parts, Shape::Conjunction, is_lit)
    }

    /// `rows` has the children of each node that went through this body.
    fn body(&self, body: &[Symbol], rows: &[&[usize]], is_lit: bool) -> Vec<Track> {
        let grammar = self.grammar;
        let is_letter = |symbol: &Symbol| {
            grammar.alphabet().is_some()
                && symbol
                    .terminal()
                    .is_some_and(|it| grammar.literal(it).is_some())
        };
        let mut parts = Vec::new();
        let mut at = 0;
        for run in body.chunk_by(|one, next| is_letter(one) && is_letter(next)) {
            // In an excerpt of a tree, a node may stand for children that are left out.
            let is_own = |&&node: &&usize| {
                self.tree
                    .is_some_and(|tree| tree.nodes()[node].symbol == run[0])
            };
            let nodes: Vec<usize> = rows
                .iter()
                .filter_map(|row| row.get(at).filter(is_own).copied())
                .collect();
            parts.push(match run {
                [only] => self.symbol(*only, &nodes, is_lit),
                letters => {
                    let text: String = letters.iter().map(|&it| grammar.name(it)).collect();
                    station(print::quoted(&text), Sign::Literal, is_lit)
                }
            });
            at += run.len();
        }
        parts
    }

    fn symbol(&self, symbol: Symbol, nodes: &[usize], is_lit: bool) -> Track {
        let grammar = self.grammar;
        let sign = match (grammar.as_written(symbol), grammar.helper(symbol)) {
            (Symbol::Nonterminal(own), Some(Helper::Expression(expression))) => {
                return self.expression(own, expression, nodes, is_lit);
            }
            (_, Some(Helper::Action)) => Sign::Remark,
            (_, Some(_)) => Sign::Token,
            (Symbol::Nonterminal(head), None) => Sign::Rule(head),
            (Symbol::Terminal(terminal), None) if grammar.literal(terminal).is_some() => {
                Sign::Literal
            }
            (Symbol::Terminal(_), None) => Sign::Token,
        };
        station(show::name(grammar, symbol), sign, is_lit)
    }

    fn expression(
        &self,
        own: Nonterminal,
        expression: &Expression,
        nodes: &[usize],
        is_lit: bool,
    ) -> Track {
        let mut passages = Vec::new();
        let mut is_skipped = false;
        let mut is_repeated = false;
        for &node in nodes {
            let rounds = self.rounds(own, expression, node);
            is_skipped |= rounds.is_empty();
            is_repeated |= rounds.len() > 1;
            passages.extend(rounds);
        }
        let is_entered = !passages.is_empty();
        let mut ways: Vec<Track> = expression
            .alternatives
            .iter()
            .map(|it| self.alternative(it, &passages))
            .collect();
        if matches!(
            expression.repetition,
            Some(Repetition::Star | Repetition::Plus)
        ) {
            let body = Box::new(joined(ways, Shape::Choice, is_entered));
            ways = vec![Track {
                shape: Shape::Loop(body, is_repeated),
                is_lit: is_entered,
            }];
        }
        if matches!(
            expression.repetition,
            Some(Repetition::Star | Repetition::Optional)
        ) {
            // The way round goes straight on, so that the top line has what must be there.
            ways.insert(
                0,
                Track {
                    shape: Shape::Sequence(Vec::new()),
                    is_lit: is_skipped,
                },
            );
        }
        joined(ways, Shape::Choice, is_lit)
    }

    /// The passages through the alternatives of a helper. A loop is lowered to `X -> X α`, so each
    /// round but the last lies under the first child of the next.
    fn rounds(&self, own: Nonterminal, expression: &Expression, node: usize) -> Vec<Passage<'a>> {
        let mut rounds = Vec::new();
        let mut next = Some(node);
        while let Some(mut passage) = next.take().and_then(|node| self.passage(node)) {
            if let ([only], [row]) = (&mut passage.conjuncts[..], &mut passage.children[..])
                && only.body.first() == Some(&own.into())
                && let [earlier, rest @ ..] = *row
            {
                only.body.remove(0);
                next = Some(*earlier);
                *row = rest;
            }
            if expression.alternatives.contains(&passage.conjuncts) {
                rounds.push(passage);
            }
        }
        rounds
    }
}

/// The alternatives of a nonterminal.
pub(super) fn of_rules(grammar: &Grammar, head: Nonterminal, taken: Option<Taken>) -> Track {
    let surveyor = Surveyor {
        grammar,
        tree: taken.map(|it| it.tree),
    };
    let passages = Vec::from_iter(taken.and_then(|it| surveyor.passage(it.node)));
    // Where `EOF` has split a rule in two, both halves are the author's.
    let ending = grammar
        .written()
        .splits
        .iter()
        .find(|split| split.plain == head)
        .map(|split| split.ending);
    let mut ways = Vec::new();
    for id in [head]
        .into_iter()
        .chain(ending)
        .flat_map(|half| grammar.alternatives(half))
    {
        let Rule {
            head: half,
            conjuncts,
        } = grammar.rule(id);
        let way = surveyor.alternative(conjuncts, &passages);
        let is_lit = way.is_lit;
        let remark = |text: String| (!text.is_empty()).then(|| station(text, Sign::Remark, is_lit));
        let label = remark(show::label(grammar, id).to_string().trim().to_owned());
        let fields = remark(show::fields(grammar, id).to_string().trim().to_owned());
        let end = (Some(*half) == ending).then(|| station("EOF", Sign::Token, is_lit));
        let contexts = grammar
            .contexts_of(id)
            .iter()
            .filter_map(|it| remark(format!("& {}", show::context(grammar, it))));
        let parts = label
            .into_iter()
            .chain([way])
            .chain(contexts)
            .chain(fields)
            .chain(end);
        ways.push(joined(parts.collect(), Shape::Sequence, is_lit));
    }
    if ways.is_empty() {
        ways.push(station("no rules", Sign::Remark, false));
    }
    joined(ways, Shape::Choice, !passages.is_empty())
}
