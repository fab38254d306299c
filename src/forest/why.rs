//! Why a nonterminal does or does not derive a substring, rule by rule.

use super::{Forest, Node, Question, Tree, Vertex};
use crate::budget::{Budget, Stop};
use crate::grammar::{Builder, Conjunct, Grammar, RuleId, Symbol, Terminal};
use crate::notation::print;
use crate::recognize::Chart;
use crate::recognize::trie::Slot;

/// What became of one conjunct.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConjunctWhy {
    /// Whether the body derives the substring, negated or not.
    pub derives: bool,
    /// Whether that is what the conjunct asks for.
    pub satisfied: bool,
    /// The start of the substring, and then the end of each symbol that was matched.
    pub cuts: Vec<usize>,
    /// Where the body does not derive it: the nonterminal that was needed next, and over what.
    pub culprit: Option<Question>,
    /// How many tokens were accounted for.
    progress: usize,
}

/// What became of one rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleWhy {
    pub(crate) id: RuleId,
    /// Whether all its conjuncts are satisfied.
    pub holds: bool,
    /// One for each of its conjuncts.
    pub conjuncts: Vec<ConjunctWhy>,
    /// One for each of its contexts, over the span that this looks at.
    pub(crate) contexts: Vec<ConjunctWhy>,
}

/// The answer to a [`Question`], rule by rule. The fields of a programmed grammar play no part in
/// it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Why {
    /// What was asked.
    pub question: Question,
    /// Whether the nonterminal derives the substring.
    pub holds: bool,
    /// Whether the matrix has anything to say: it tries a nonterminal only where the prefix calls
    /// for it.
    pub predicted: bool,
    /// One for each rule of the nonterminal.
    pub rules: Vec<RuleWhy>,
}

/// How near a rule came to holding. The fields are in the order of their weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Closeness {
    holds: bool,
    deriving_conjuncts: usize,
    progress: usize,
}

/// How far a conjunct got: its first `dot` symbols reach to a position, and the next one should go
/// on until another.
struct Reach {
    dot: usize,
    reached: usize,
    until: usize,
}

impl ConjunctWhy {
    /// The nonterminals that were matched, each over its part.
    pub(crate) fn parts<'a>(
        &'a self,
        conjunct: &'a Conjunct,
    ) -> impl Iterator<Item = Question> + 'a {
        let parts = conjunct.body.iter().zip(self.cuts.windows(2));
        parts.filter_map(|(symbol, ends)| {
            Some(Question {
                nonterminal: symbol.nonterminal()?,
                from: ends[0],
                to: ends[1],
            })
        })
    }
}

impl RuleWhy {
    /// The index of the rule in [`Grammar::rules`].
    pub fn rule(&self) -> usize {
        self.id.index()
    }

    fn all(&self) -> impl Iterator<Item = &ConjunctWhy> {
        self.conjuncts.iter().chain(&self.contexts)
    }

    pub(crate) fn closeness(&self) -> Closeness {
        Closeness {
            holds: self.holds,
            deriving_conjuncts: self
                .conjuncts
                .iter()
                .filter(|conjunct| conjunct.derives)
                .count(),
            progress: self
                .conjuncts
                .iter()
                .map(|conjunct| conjunct.progress)
                .max()
                .unwrap_or(0),
        }
    }

    /// The place of the first conjunct that is not satisfied, or else of the first. Contexts come last.
    pub(crate) fn telling_conjunct(&self) -> usize {
        self.all()
            .position(|conjunct| !conjunct.satisfied)
            .unwrap_or(0)
    }
}

impl Why {
    /// Answers a question about any substring of the chart's input. Positions past its end count as
    /// the end.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent.
    pub fn ask(chart: &Chart, mut question: Question, budget: &Budget) -> Result<Why, Stop> {
        question.to = question
            .to
            .min(chart.tokens().len() + chart.gaps().tokens());
        question.from = question.from.min(question.to);
        let rules = question
            .in_chart(chart)
            .on_chart(chart, budget, |chart, local| {
                let mut forest = Forest::new(chart, budget);
                let shift = question.from - local.from;
                let rules = chart.grammar().alternatives(local.nonterminal);
                rules
                    .map(|rule| forest.explain_rule(rule, local, shift))
                    .collect::<Result<Vec<_>, Stop>>()
            })?;
        Ok(Why {
            question,
            holds: rules.iter().any(|rule| rule.holds),
            predicted: chart.is_predicted(question.nonterminal, question.in_chart(chart).from),
            rules,
        })
    }

    /// The rule that came closest. In a tie it is the first that does not merely ask the same
    /// question again.
    pub(crate) fn most_telling(&self) -> Option<&RuleWhy> {
        let is_circular = |rule: &RuleWhy| {
            rule.all()
                .nth(rule.telling_conjunct())
                .is_some_and(|it| it.culprit == Some(self.question))
        };
        self.rules
            .iter()
            .rev()
            .max_by_key(|rule| (rule.closeness(), !is_circular(rule)))
    }
}

/// A tree of one conjunct over a substring, if it derives it, and the grammar with a nonterminal
/// for that conjunct.
pub(crate) fn witness(
    own: &Grammar,
    tokens: &[Terminal],
    body: &[Symbol],
    from: usize,
    to: usize,
    budget: &Budget,
) -> Result<Option<(Grammar, Tree)>, Stop> {
    let mut builder = Builder::with_rules_of(own);
    builder.written = own.written().clone();
    let root = builder.fresh(&format!("({})", print::body(own, body)));
    builder.add_plain(root, body.to_vec());
    let Ok(grammar) = builder.build(root) else {
        return Ok(None);
    };
    if grammar.has_contexts() {
        // What a substring is depends on the whole input.
        let chart = Chart::new(&grammar, &grammar.input_of(tokens), budget)?;
        let mut forest = Forest::new(&chart, budget);
        forest.root = Vertex::new(root.0, from, to);
        return Ok(forest
            .tree(&Default::default())?
            .map(|tree| (grammar.clone(), tree)));
    }
    let chart = Chart::new(&grammar, &grammar.input_of(&tokens[from..to]), budget)?;
    let Some(tree) = Forest::new(&chart, budget).tree(&Default::default())? else {
        return Ok(None);
    };
    let shifted = tree.nodes().iter().map(|node| Node {
        from: node.from + from,
        to: node.to + from,
        ..node.clone()
    });
    Ok(Some((grammar, Tree::new(shifted.collect()))))
}

impl Forest<'_> {
    /// `shift` is added to the positions in the answer.
    fn explain_rule(
        &mut self,
        id: RuleId,
        question: Question,
        shift: usize,
    ) -> Result<RuleWhy, Stop> {
        let mut conjuncts = Vec::new();
        for conjunct in &self.trie.grammar.rule(id).conjuncts {
            conjuncts.push(self.explain(conjunct, question, shift)?);
        }
        // Even a rule with only negated conjuncts derives only strings over the alphabet.
        let in_alphabet =
            !self.reader.chart.tokens()[question.from..question.to].contains(&Terminal::FOREIGN);
        let mut contexts = Vec::new();
        for context in self.trie.grammar.contexts_of(id) {
            let (from, to) =
                context
                    .operator
                    .span(question.from, question.to, self.reader.chart.tokens().len());
            contexts.push(self.explain(
                &Conjunct::positive(context.body.clone()),
                Question {
                    from,
                    to,
                    ..question
                },
                shift,
            )?);
        }
        let holds = in_alphabet
            && conjuncts
                .iter()
                .chain(&contexts)
                .all(|conjunct| conjunct.satisfied);
        Ok(RuleWhy {
            id,
            holds,
            conjuncts,
            contexts,
        })
    }

    fn explain(
        &mut self,
        conjunct: &Conjunct,
        question: Question,
        shift: usize,
    ) -> Result<ConjunctWhy, Stop> {
        let Question { from, to, .. } = question;
        let body = &conjunct.body[..];
        let path = self.trie.path(question.nonterminal, body);
        let derives = self.reader.has_node(path[body.len()], from, to);
        let Reach {
            dot,
            reached,
            until,
        } = if derives {
            Reach {
                dot: body.len(),
                reached: to,
                until: to,
            }
        } else if let Some(pinned) = self.reach_between_ends(body, &path, question)? {
            pinned
        } else {
            self.longest_reach(&path, question)?
        };

        // The cuts are found from the last to the first, a split at a time.
        let mut cuts = vec![reached];
        for &slot in path[1..=dot].iter().rev() {
            let matched = Vertex::new(slot, from, cuts[cuts.len() - 1]);
            cuts.extend(
                self.safe_choices(matched, 1)?
                    .first()
                    .map(|choice| choice.split()),
            );
        }
        let next = body.get(dot).and_then(|symbol| symbol.nonterminal());
        Ok(ConjunctWhy {
            derives,
            satisfied: derives != conjunct.negated,
            cuts: cuts.iter().rev().map(|cut| cut + shift).collect(),
            culprit: next.map(|nonterminal| Question {
                nonterminal,
                from: reached + shift,
                to: until + shift,
            }),
            progress: reached - from + (to - until),
        })
    }

    /// Terminals at the end of a body that match the end of the substring pin down the nonterminal
    /// before them.
    fn reach_between_ends(
        &mut self,
        body: &[Symbol],
        path: &[Slot],
        question: Question,
    ) -> Result<Option<Reach>, Stop> {
        let Some(dot) = body.iter().rposition(|symbol| symbol.is_nonterminal()) else {
            return Ok(None);
        };
        let tail: Vec<Terminal> = body[dot + 1..]
            .iter()
            .filter_map(|symbol| symbol.terminal())
            .collect();
        if !self.reader.chart.tokens()[question.from..question.to].ends_with(&tail) {
            return Ok(None);
        }
        let until = question.to - tail.len();
        let reached = self.furthest(path[dot], question.from, until)?;
        Ok(reached.map(|reached| Reach {
            dot,
            reached,
            until,
        }))
    }

    /// The place of the dot that gets furthest into the substring, and of several the last.
    fn longest_reach(&mut self, path: &[Slot], question: Question) -> Result<Reach, Stop> {
        let mut best = Reach {
            dot: 0,
            reached: question.from,
            until: question.to,
        };
        for (dot, &slot) in path.iter().enumerate().skip(1) {
            let Some(reached) = self.furthest(slot, question.from, question.to)? else {
                break;
            };
            if reached >= best.reached {
                best = Reach {
                    dot,
                    reached,
                    ..best
                };
            }
        }
        Ok(best)
    }

    /// The last position up to `to` where the symbols of this node can end.
    fn furthest(&mut self, slot: Slot, from: usize, to: usize) -> Result<Option<usize>, Stop> {
        if slot < self.trie.roots {
            return Ok(Some(from));
        }
        for end in (from..=to).rev() {
            self.meter.spend(1)?;
            if self.reader.has_node(slot, from, end) {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }
}
