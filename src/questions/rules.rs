//! Bare rules over numbered symbols. Two grammars can stand side by side in them.

use crate::grammar::{Conjunct, Grammar, Symbol, Terminal};
use crate::graph::reach;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// A terminal or a nonterminal. The terminals come first.
pub(crate) type Sym = u32;

/// A string of symbols: a word, the body of a rule, or a sentential form.
pub(crate) type Form = Vec<Sym>;

/// How the bodies of a nonterminal make its language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Connective {
    Or,
    And,
    Not,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(super) terminals: usize,
    /// These three have an entry for each symbol.
    pub names: Vec<String>,
    pub bodies: Vec<Vec<Form>>,
    pub(super) connectives: Vec<Connective>,
}

/// A shortest word of a symbol: its length, and the place of the body that gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortest {
    pub length: usize,
    pub body: usize,
}

impl Rules {
    pub(super) fn over(terminals: Vec<String>) -> Self {
        Rules {
            terminals: terminals.len(),
            bodies: vec![Vec::new(); terminals.len()],
            connectives: vec![Connective::Or; terminals.len()],
            names: terminals,
        }
    }

    /// The rules of a grammar and its start. Terminals keep their numbers, and the nonterminals follow.
    /// Of a rule with several conjuncts only the first positive one is taken, so it may derive more.
    pub(super) fn of(grammar: &Grammar) -> (Self, Sym) {
        let mut rules = Rules::over(
            grammar
                .terminals()
                .map(|it| grammar.name(it).to_owned())
                .collect(),
        );
        let first = rules.count() as Sym;
        let number = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => terminal.0,
            Symbol::Nonterminal(inner) => first + inner.0,
        };
        for head in grammar.nonterminals() {
            let conjuncts = grammar
                .alternatives(head)
                .map(|rule| grammar.rule(rule).positive().next());
            let bodies =
                conjuncts.map(|it| it.iter().flat_map(|it| &it.body).map(number).collect());
            rules.add(
                grammar.name(head).to_owned(),
                Connective::Or,
                bodies.collect(),
            );
        }
        (rules, first + grammar.start().0)
    }

    /// Adds all of a grammar, with `mark` after each name, and gives its start. Each of its terminals
    /// stands for any of its `images`.
    pub(super) fn add_grammar(
        &mut self,
        grammar: &Grammar,
        images: &[Vec<Sym>],
        mark: &str,
    ) -> Sym {
        let first = self.count() as Sym;
        for head in grammar.nonterminals() {
            self.add(
                format!("{}{mark}", grammar.name(head)),
                Connective::Or,
                Vec::new(),
            );
        }
        let image = |(terminal, image): (Terminal, &Vec<Sym>)| match image[..] {
            [only] => only,
            _ => {
                let bodies = image.iter().map(|&it| vec![it]).collect();
                self.add(
                    format!("{}{mark}", grammar.name(terminal)),
                    Connective::Or,
                    bodies,
                )
            }
        };
        let terminals: Vec<Sym> = grammar.terminals().zip(images).map(image).collect();
        let number = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => terminals[terminal.index()],
            Symbol::Nonterminal(inner) => first + inner.0,
        };
        for rule in grammar.rules() {
            let form = |conjunct: &Conjunct| {
                let body = conjunct.body.iter().map(number).collect();
                if conjunct.negated {
                    vec![self.add(String::new(), Connective::Not, vec![body])]
                } else {
                    body
                }
            };
            let mut forms: Vec<Form> = rule.conjuncts.iter().map(form).collect();
            let body = match forms.len() {
                1 => forms.remove(0),
                _ => vec![self.add(String::new(), Connective::And, forms)],
            };
            self.bodies[(first + rule.head.0) as usize].push(body);
        }
        first + grammar.start().0
    }

    pub(super) fn add(&mut self, name: String, connective: Connective, bodies: Vec<Form>) -> Sym {
        self.names.push(name);
        self.connectives.push(connective);
        self.bodies.push(bodies);
        self.count() as Sym - 1
    }

    /// The number of symbols.
    pub fn count(&self) -> usize {
        self.bodies.len()
    }

    pub fn is_terminal(&self, symbol: Sym) -> bool {
        (symbol as usize) < self.terminals
    }

    pub(super) fn nonterminals(&self) -> Range<Sym> {
        self.terminals as Sym..self.count() as Sym
    }

    pub(super) fn of_head(&self, head: Sym) -> &[Form] {
        &self.bodies[head as usize]
    }

    /// Each rule, as its head and its body.
    pub(super) fn all(&self) -> impl Iterator<Item = (Sym, &Form)> + Clone {
        (0..)
            .zip(&self.bodies)
            .flat_map(|(head, bodies)| bodies.iter().map(move |body| (head, body)))
    }

    pub(super) fn size(&self) -> usize {
        self.all().map(|(_, body)| 1 + body.len()).sum()
    }

    /// For each symbol that derives anything. This is Knuth's extension of Dijkstra's algorithm.
    pub(super) fn shortest(&self) -> Vec<Option<Shortest>> {
        struct Waiting {
            head: Sym,
            body: usize,
            symbols_left: usize,
            length: usize,
        }
        let mut waiting = Vec::new();
        let mut uses: Vec<Vec<usize>> = vec![Vec::new(); self.count()];
        let mut queue: BinaryHeap<_> = (0..self.terminals as Sym)
            .map(|it| Reverse((1, it, 0)))
            .collect();
        for head in self.nonterminals() {
            for (body, form) in self.of_head(head).iter().enumerate() {
                form.iter()
                    .for_each(|&symbol| uses[symbol as usize].push(waiting.len()));
                waiting.push(Waiting {
                    head,
                    body,
                    symbols_left: form.len(),
                    length: 0,
                });
                queue.extend(form.is_empty().then_some(Reverse((0, head, body))));
            }
        }
        let mut shortest = vec![None; self.count()];
        while let Some(Reverse((length, symbol, body))) = queue.pop() {
            if shortest[symbol as usize].is_some() {
                continue;
            }
            shortest[symbol as usize] = Some(Shortest { length, body });
            for &number in &uses[symbol as usize] {
                let rule = &mut waiting[number];
                rule.symbols_left -= 1;
                rule.length = rule.length.saturating_add(length);
                queue.extend((rule.symbols_left == 0).then_some(Reverse((
                    rule.length,
                    rule.head,
                    rule.body,
                ))));
            }
        }
        shortest
    }

    pub(super) fn nullable(&self) -> Vec<bool> {
        self.shortest()
            .iter()
            .map(|it| it.is_some_and(|it| it.length == 0))
            .collect()
    }

    /// For each symbol, whether one of these leads to it.
    pub(super) fn reached_from(&self, starts: &[Sym]) -> Vec<bool> {
        let inner = |head: usize| self.bodies[head].iter().flatten().map(|&it| it as usize);
        reach(self.count(), starts.iter().map(|&it| it as usize), inner)
    }

    /// Drops the rules that derive nothing, and then those that no start leads to.
    pub(super) fn trim(&mut self, starts: &[Sym]) {
        let shortest = self.shortest();
        for bodies in &mut self.bodies {
            bodies.retain(|body| body.iter().all(|&it| shortest[it as usize].is_some()));
        }
        let reached = self.reached_from(starts);
        for (bodies, _) in self
            .bodies
            .iter_mut()
            .zip(reached)
            .filter(|(_, is_reached)| !is_reached)
        {
            bodies.clear();
        }
    }

    /// The rules of the mirror image of each language.
    pub(super) fn mirrored(&self) -> Self {
        let mut rules = self.clone();
        rules
            .bodies
            .iter_mut()
            .flatten()
            .for_each(|body| body.reverse());
        rules
    }
}
