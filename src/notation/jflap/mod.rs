//! JFLAP's XML, versions 4 to 8: grammars, finite automata and pushdown automata.

mod pushdown;

use super::Code;
use super::diagnostic::excerpt;
use super::draft::Draft;
use super::{Diagnostic, Span};
use crate::grammar::spelling::{characters, is_space, normalize};
use crate::grammar::{Automaton, Conjunct, MAX_REGULATED_RULES, Regulation, Rule, Symbol};
use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

/// The XML parser recurses once for each level, and JFLAP's files are a few levels deep.
const MAX_NESTING: usize = 64;

fn nesting(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut deepest = 0;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(open, _)| tag.starts_with(open));
        rest = skipped.map_or(tag, |(open, close)| {
            tag[open.len()..]
                .split_once(close)
                .map_or("", |(_, after)| after)
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if skipped.is_none() && !closes_itself(tag) {
            depth += 1;
            deepest = deepest.max(depth);
        }
    }
    deepest
}

fn closes_itself(tag: &str) -> bool {
    let mut quote = None;
    for (at, letter) in tag.char_indices() {
        match (quote, letter) {
            (_, '<') => break,
            (None, '>') => return tag[..at].ends_with('/'),
            (None, '"' | '\'') => quote = Some(letter),
            _ if quote == Some(letter) => quote = None,
            _ => {}
        }
    }
    false
}

fn parse<'a>(text: &'a str, draft: &mut Draft) -> Option<Document<'a>> {
    if nesting(text) > MAX_NESTING {
        draft
            .error(
                Code::Limit,
                0..0,
                format!("this XML is nested deeper than the limit of {MAX_NESTING}"),
            )
            .help("save it from JFLAP again");
        return None;
    }
    let error = match Document::parse(text) {
        Ok(document) => return Some(document),
        Err(error) => error,
    };
    if error == roxmltree::Error::DtdDetected {
        let at = text.find("<!DOCTYPE").unwrap_or(0);
        draft
            .error(Code::BadXml, at..at, "XML with a DTD is refused")
            .help("JFLAP writes none; delete the `<!DOCTYPE …>` declaration");
    } else {
        let line: usize = text
            .split_inclusive('\n')
            .take(error.pos().row.saturating_sub(1) as usize)
            .map(str::len)
            .sum();
        let at = line
            + text[line..]
                .chars()
                .take(error.pos().col.saturating_sub(1) as usize)
                .map(char::len_utf8)
                .sum::<usize>();
        draft
            .error(Code::BadXml, at..at, format!("this XML is broken: {error}"))
            .help("save it from JFLAP again");
    }
    None
}

fn child<'a>(node: Node<'a, 'a>, names: &[&str]) -> Option<Node<'a, 'a>> {
    node.children()
        .find(|child| names.contains(&child.tag_name().name()))
}

fn text_of<'a>(node: Node<'a, 'a>, names: &[&str]) -> &'a str {
    child(node, names)
        .and_then(|child| child.text())
        .unwrap_or("")
}

/// The element of the grammar or the automaton.
fn structure<'a>(document: &'a Document<'a>) -> Node<'a, 'a> {
    // The editor of version 8 wraps an automaton in the panel and the graph that show it.
    let is_wrapper = |node: &Node| {
        let names = [Some(node.tag_name().name()), node.attribute("type")];
        names
            .iter()
            .any(|name| matches!(name, Some("editor_panel" | "transition_graph")))
    };
    let is_wrapped = |node: &Node| {
        node.has_attribute("type")
            && !is_wrapper(node)
            && node.parent().is_some_and(|parent| is_wrapper(&parent))
    };
    document
        .descendants()
        .find(is_wrapped)
        .unwrap_or(document.root_element())
}

/// What the file says that it holds, and where it says so.
fn kind<'a>(document: &'a Document<'a>) -> (&'a str, Span) {
    let root = structure(document);
    match child(root, &["type"]) {
        Some(node) => (node.text().unwrap_or("").trim(), node.range()),
        None => (
            root.attribute("type").unwrap_or(""),
            root.range().start..root.range().start,
        ),
    }
}

fn refuse(kind: &str, span: Span, draft: &mut Draft) {
    let (what, help) = match kind {
        "grammar" => (
            "a grammar, not a finite automaton",
            "give it where a grammar is expected",
        ),
        "pda" => (
            "a pushdown automaton (pda), not a finite automaton",
            "give it where a grammar is expected",
        ),
        "turing" => (
            "a Turing machine, which is not supported",
            "only grammars, finite automata and pushdown automata can be read",
        ),
        _ => (
            "neither a grammar, a finite automaton nor a pushdown automaton",
            "only those can be read",
        ),
    };
    draft
        .error(
            Code::Unsupported,
            span,
            format!("this JFLAP file holds {what}"),
        )
        .help(help);
}

/// Whether the text is a JFLAP file with a finite automaton.
pub(crate) fn is_automaton(text: &str) -> bool {
    parse(text, &mut Draft::default())
        .is_some_and(|document| matches!(kind(&document).0, "fa" | "fsa"))
}

pub(super) fn read(text: &str, draft: &mut Draft) {
    let Some(document) = parse(text, draft) else {
        return;
    };
    match kind(&document) {
        ("grammar", _) => {}
        ("fa" | "fsa", span) => return read_as_grammar(&document, span, draft),
        ("pda", span) => return pushdown::read(&document, span, draft),
        (other, span) => return refuse(other, span, draft),
    }
    let productions = || {
        document
            .descendants()
            .filter(|node| node.has_tag_name("production"))
    };
    let is_unrestricted =
        productions().any(|it| characters(text_of(it, &["left", "lhs"]).trim()).count() > 1);
    let mut left_sides = Vec::new();
    let mut warned = false;
    for production in productions() {
        if draft.is_stopped() {
            return;
        }
        let span = production.range();
        let left = normalize(text_of(production, &["left", "lhs"]).trim());
        let right = normalize(text_of(production, &["right", "rhs"]));
        if left.is_empty() && right.is_empty() {
            continue;
        }
        let left_side = symbols(&left, true, &span, draft);
        let Some(head) = left_side.iter().find_map(|symbol| symbol.nonterminal()) else {
            draft
                .error(
                    Code::BadHead,
                    span,
                    format!("the left side `{}` has no nonterminal", excerpt(&left)),
                )
                .help("nonterminals are capitals");
            return;
        };
        if !warned && right.contains(|letter| is_space(letter) || letter == '|') {
            warned = true;
            let warning = draft.warn(
                Code::AmbiguousSign,
                span.clone(),
                "a space or `|` in this right side is read as a terminal, as JFLAP reads it",
            );
            warning.help(
                "if that is not meant, delete the space, or give each alternative its own row in \
                 JFLAP",
            );
        }
        let body = symbols(&right, false, &span, draft);
        if is_unrestricted {
            draft.push(
                Rule {
                    head,
                    conjuncts: vec![Conjunct::positive(body)],
                },
                span,
            );
            left_sides.push(left_side);
        } else {
            draft.plain_rule(head, body, span);
        }
    }
    if left_sides.len() > MAX_REGULATED_RULES {
        draft.error(Code::Limit, 0..0, format!("an unrestricted grammar may have {MAX_REGULATED_RULES} rules, and this one has more")).help("try a part of it");
    } else if is_unrestricted {
        draft.builder.regulation = Some(Regulation::of_left_sides(left_sides));
    }
    let start = document
        .descendants()
        .find(|node| node.attribute("type") == Some("start_var"));
    if let Some(node) = start.filter(|&node| !text_of(node, &["value"]).trim().is_empty()) {
        draft.start = Some(draft.nonterminal(text_of(node, &["value"]).trim(), node.range()));
    }
}

/// The characters of a string, without the signs for an empty one.
fn letters(text: &str) -> impl Iterator<Item = &str> {
    characters(text)
        .map(|(_, letter)| letter)
        .filter(|letter| !matches!(*letter, "λ" | "ε" | "ϵ"))
}

fn symbols(side: &str, is_left: bool, span: &Span, draft: &mut Draft) -> Vec<Symbol> {
    let symbol = |letter: &str| match letter.starts_with(char::is_uppercase) {
        true if is_left => draft.head(letter, span.clone()).into(),
        true => draft.nonterminal(letter, span.clone()).into(),
        false => draft.terminal(letter, span.clone()),
    };
    letters(side).map(symbol).collect()
}

/// A nonterminal for each state.
fn heads_of(
    automaton: &Automaton,
    span: &Span,
    draft: &mut Draft,
) -> Vec<crate::grammar::Nonterminal> {
    let mut names = rustc_hash::FxHashSet::default();
    let state = |name: &String| {
        // Two states may have one name.
        let mut primed = std::iter::successors(Some(name.clone()), |it| Some(format!("{it}'")));
        let name = primed
            .find(|it| !it.is_empty() && names.insert(it.clone()))
            .unwrap_or_default();
        draft.head(&name, span.clone())
    };
    automaton.names.iter().map(state).collect()
}

/// Reads a finite automaton as a right-linear grammar, with a nonterminal for each state.
fn read_as_grammar(document: &Document, span: Span, draft: &mut Draft) {
    let Some(automaton) = automaton(document, draft) else {
        return;
    };
    let heads = heads_of(&automaton, &span, draft);
    draft.start = heads.get(automaton.start).copied();
    for (number, &head) in heads.iter().enumerate() {
        for edge in &automaton.edges[number] {
            let letter = edge
                .letters
                .as_ref()
                .map(|it| draft.terminal(&it.start().to_string(), span.clone()));
            draft.plain_rule(
                head,
                letter
                    .into_iter()
                    .chain([heads[edge.target].into()])
                    .collect(),
                span.clone(),
            );
        }
        if automaton.accepting[number] {
            draft.plain_rule(head, Vec::new(), span.clone());
        }
    }
    draft
        .note(
            Code::GuessedDialect,
            span,
            "this finite automaton is read as a grammar, with a nonterminal for each state",
        )
        .help("`convert --to gram` prints its rules");
}

/// Reads a JFLAP finite automaton. There is none where a diagnostic is an error.
pub fn read_automaton(text: &str) -> (Option<Automaton>, Vec<Diagnostic>) {
    let mut draft = Draft::default();
    let automaton = parse(text, &mut draft).and_then(|document| automaton(&document, &mut draft));
    let sound = if draft.has_errors() { None } else { automaton };
    (sound, draft.into_diagnostics())
}

/// The number of a state. Version 8 nests it in an element, and earlier ones use an attribute or
/// plain text.
fn state_id<'a>(node: Node<'a, 'a>) -> &'a str {
    let nested = node.descendants().find(|node| node.has_tag_name("id"));
    node.attribute("id")
        .or(nested.unwrap_or(node).text())
        .unwrap_or("")
        .trim()
}

fn automaton(document: &Document, draft: &mut Draft) -> Option<Automaton> {
    let (kind, span) = kind(document);
    if !matches!(kind, "fa" | "fsa") {
        refuse(kind, span, draft);
        return None;
    }
    let mut reader = AutomatonReader::of_states(document);
    for node in structure(document)
        .descendants()
        .filter(|node| matches!(node.tag_name().name(), "transition" | "fsa_trans"))
    {
        if !reader.is_too_large() {
            reader.read_transition(node, draft);
        }
    }

    if reader.is_too_large() {
        let message = format!(
            "this automaton has more than the limit of {} states",
            Automaton::MAX_STATES
        );
        draft
            .error(Code::Limit, span.clone(), message)
            .help("minimise it first");
    }
    Some(Automaton {
        start: reader.start(span, draft)?,
        ..reader.automaton
    })
}

#[derive(Default)]
struct AutomatonReader<'a> {
    automaton: Automaton,
    /// Our number of each state, by JFLAP's.
    numbers: FxHashMap<&'a str, usize>,
    start: Option<usize>,
}

impl<'a> AutomatonReader<'a> {
    fn of_states(document: &'a Document<'a>) -> Self {
        let mut reader = AutomatonReader::default();
        // The editor's own part of the file lists the states again, with their places on the screen.
        for node in structure(document)
            .descendants()
            .filter(|node| node.has_tag_name("state"))
        {
            reader.read_state(node);
        }
        reader
    }

    fn start(&self, span: Span, draft: &mut Draft) -> Option<usize> {
        if self.start.is_none() {
            draft
                .error(Code::Malformed, span, "this automaton has no initial state")
                .help("mark one in JFLAP");
        }
        self.start
    }

    /// The states that a transition leads from and to.
    fn ends(&self, edge: Node<'a, 'a>, draft: &mut Draft) -> Option<(usize, usize)> {
        let end = |name: &str| {
            child(edge, &[name])
                .and_then(|node| self.numbers.get(state_id(node)))
                .copied()
        };
        let ends = end("from").zip(end("to"));
        if ends.is_none() {
            draft
                .error(
                    Code::Undefined,
                    edge.range(),
                    "this transition names a state that does not exist",
                )
                .help("save it from JFLAP again");
        }
        ends
    }

    fn is_too_large(&self) -> bool {
        self.automaton.names.len() > Automaton::MAX_STATES
    }

    /// Version 8 lists a state again under `final_states` and `start_state`, where earlier ones
    /// mark it.
    fn read_state(&mut self, state: Node<'a, 'a>) {
        let id = state_id(state);
        let name = state
            .attribute("name")
            .map_or_else(|| format!("q{id}"), str::to_owned);
        let number = *self
            .numbers
            .entry(id)
            .or_insert_with(|| self.automaton.add_state(name, false));
        let listed_under = |group: &str| {
            state
                .parent()
                .is_some_and(|parent| parent.attribute("type") == Some(group))
        };
        if child(state, &["final"]).is_some() || listed_under("final_states") {
            self.automaton.accepting[number] = true;
        }
        if child(state, &["initial"]).is_some() || listed_under("start_state") {
            self.start = Some(number);
        }
    }

    fn read_transition(&mut self, edge: Node<'a, 'a>, draft: &mut Draft) {
        let Some((from, to)) = self.ends(edge, draft) else {
            return;
        };
        let label = normalize(text_of(edge, &["read", "input"]));
        if label.len() > 1 && label.contains(',') {
            let message = format!(
                "the label `{}` is read as one string, commas included, as JFLAP reads it",
                excerpt(&label)
            );
            draft
                .warn(Code::AmbiguousSign, edge.range(), message)
                .help("for a choice of letters, draw one transition for each");
        }
        // A label this long passes the limit on states anyway.
        let letters: Vec<char> = label
            .chars()
            .filter(|letter| !"λε".contains(*letter))
            .take(Automaton::MAX_STATES + 2)
            .collect();
        match letters[..] {
            ['[', low, '-', high, ']'] => self.automaton.add_edge(from, Some(low..=high), to),
            _ => self.automaton.add_path(from, &letters, to),
        }
    }
}
