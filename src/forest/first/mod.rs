//! The first tree of a context-free grammar, without a chart, and again after an edit.
//!
//! It is the tree that a [`Forest`](super::Forest) gives first. [`top_down`] finds it for an ANTLR
//! grammar, and [`bottom_up`] for any other. Either may give up, and then the chart has to do.
//!
//! The input is parsed in *segments* of some thousand tokens. Each begins at a [`Checkpoint`], which
//! is the parser's stack there, and yields one block of the flat tree. After an edit, the parse
//! resumes at the last checkpoint that has not looked at the changed tokens. It ends where it reaches
//! an old checkpoint with the old stack, since all that follows is then as it was.

mod bottom_up;
mod decisions;
mod forks;
#[cfg(test)]
mod tests;
mod top_down;

use super::flat::{self, Application, Arity, Block, FlatTree};
use crate::budget::{Budget, Steps, Stop};
use crate::grammar::Terminal;
use crate::grammar::spelling::Change;
use crate::recognize::trie::Trie;
use std::sync::{Arc, Mutex, PoisonError};

const SEGMENT_TOKENS: usize = 2048;

/// Under a deep stack a segment is longer, so that all checkpoints together stay linear in size.
const TOKENS_PER_STACK_ENTRY: usize = 4;

/// Building the LR table may take so many steps, and some more for each token that it is to parse.
const TABLE_STEPS: Steps = Steps::millions(2);
const TABLE_STEPS_PER_TOKEN: usize = 200;

/// The state of a parser just after a token.
#[derive(Clone, Debug)]
struct Checkpoint {
    at: usize,
    /// It holds no positions. It is empty at the start of the input.
    stack: Arc<[u32]>,
    /// The way here has not looked at any token from this one on.
    unseen: usize,
}

enum Outcome {
    Paused(Checkpoint),
    Accepted,
    /// No way from the checkpoint gets past this position, but one that parts earlier may.
    Stuck(usize),
    NoTree,
}

/// A parser, with what it has worked out about its grammar.
enum Parser {
    TopDown(Box<top_down::Parser>),
    BottomUp(Box<bottom_up::Parser>),
}

/// One segment to be parsed.
#[derive(Clone, Copy)]
struct Task<'a> {
    trie: &'a Trie,
    tokens: &'a [Terminal],
    from: &'a Checkpoint,
    /// It ends at the first checkpoint from here on.
    pause_at: usize,
    budget: &'a Budget,
}

#[derive(Clone, Debug)]
struct Segment {
    start: Checkpoint,
    block: Arc<Block>,
}

/// The first tree of some tokens, and what it takes to parse them again after an edit.
#[derive(Debug)]
pub(crate) struct Parse {
    pub tree: FlatTree,
    segments: Vec<Segment>,
    /// How many tokens were parsed for it. The others are in segments that it has taken over.
    #[cfg(test)]
    parsed_tokens: usize,
}

/// A grammar that is prepared for first trees. It can be shared between threads.
pub(crate) struct FirstTrees {
    trie: Arc<Trie>,
    arities: Arc<[Arity]>,
    segment_tokens: usize,
    /// The parsers that no thread is using.
    idle: Mutex<Vec<Parser>>,
}

/// Says whether the grammar has a word that begins with the tokens up to and with this one. The end
/// of the input counts as a token.
pub(crate) type GetsPast<'a> = &'a mut dyn FnMut(usize) -> Result<bool, Stop>;

/// The segments of an earlier parse that an edit has left alone: those before it, the checkpoint at
/// which to go on, and those after it, the last first.
fn split(old: &Parse, change: Change) -> (Vec<Segment>, Checkpoint, Vec<Segment>) {
    let is_untouched = |segment: &Segment| segment.start.unseen <= change.start;
    let resumed = old.segments.partition_point(is_untouched).max(1) - 1;
    let moved = |segment: &Segment| {
        let mut segment = segment.clone();
        segment.start.at = change.moved(segment.start.at);
        segment.start.unseen = change.moved(segment.start.unseen);
        segment
    };
    let later = old.segments[resumed + 1..].iter().rev();
    let later = later.take_while(|segment| segment.start.at >= change.old_end);
    (
        old.segments[..resumed].to_vec(),
        old.segments[resumed].start.clone(),
        later.map(moved).collect(),
    )
}

impl FirstTrees {
    /// `None` for a grammar that only the chart can serve.
    pub fn new(trie: Arc<Trie>) -> Option<Self> {
        let grammar = &trie.grammar;
        let applies = grammar.is_context_free()
            && grammar.rewriting().is_none()
            && (grammar.written().ranks_by_order || grammar.cyclic().is_empty());
        applies.then(|| FirstTrees {
            arities: flat::arities(grammar),
            segment_tokens: SEGMENT_TOKENS,
            idle: Mutex::default(),
            trie: trie.clone(),
        })
    }

    fn new_parser(&self, token_count: usize, budget: &Budget) -> Result<Option<Parser>, Stop> {
        let grammar = &self.trie.grammar;
        if grammar.written().ranks_by_order {
            return Ok(Some(Parser::TopDown(Box::new(top_down::Parser::new(
                &self.trie,
            )))));
        }
        let limited = budget.for_steps(TABLE_STEPS.plus(TABLE_STEPS_PER_TOKEN * token_count));
        let Ok(Some(_)) = self.trie.bison_table(grammar.start(), &limited) else {
            return budget.check().map(|()| None);
        };
        Ok(Some(Parser::BottomUp(Box::new(bottom_up::Parser::new(
            grammar,
        )))))
    }

    /// The first tree, unless the tokens have none or the parser gives up. `earlier` is the parse of
    /// the tokens before a change. `gets_past` spares a search for a tree that cannot exist.
    pub fn parse(
        &self,
        tokens: &[Terminal],
        earlier: Option<(&Parse, Change)>,
        gets_past: GetsPast,
        budget: &Budget,
    ) -> Result<Option<Parse>, Stop> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let known = idle().pop();
        let parser = known.map_or_else(|| self.new_parser(tokens.len(), budget), |it| Ok(Some(it)));
        let Some(mut parser) = parser? else {
            return Ok(None);
        };
        let parse = self.parse_with(&mut parser, tokens, earlier, gets_past, budget);
        // One that was stopped may hold the very memory that has run out.
        if !matches!(parse, Err(Stop::Memory(_))) {
            idle().push(parser);
        }
        parse
    }

    fn parse_with(
        &self,
        parser: &mut Parser,
        tokens: &[Terminal],
        earlier: Option<(&Parse, Change)>,
        gets_past: GetsPast,
        budget: &Budget,
    ) -> Result<Option<Parse>, Stop> {
        let beginning = Checkpoint {
            at: 0,
            stack: Arc::default(),
            unseen: 0,
        };
        let (mut segments, mut start, mut later) = match earlier {
            Some((old, change)) => split(old, change),
            None => (Vec::new(), beginning, Vec::new()),
        };
        #[cfg(test)]
        let mut parsed_tokens = 0;
        let mut entries: Vec<Application> = Vec::new();
        // After a dead end, no segment ends before it, or the same way would be taken again.
        let mut dead_end = 0;
        let mut segments_back = 1;
        loop {
            later.truncate(later.partition_point(|old| old.start.at > start.at.max(dead_end)));
            let length = self
                .segment_tokens
                .max(TOKENS_PER_STACK_ENTRY * start.stack.len());
            let usual_end = start.at.max(dead_end) + length;
            let old_end = later
                .last()
                .map(|old| old.start.at)
                .filter(|&at| at < usual_end + length);
            let task = Task {
                trie: &self.trie,
                tokens,
                from: &start,
                pause_at: old_end.unwrap_or(usual_end),
                budget,
            };
            entries.clear();
            let outcome = match parser {
                Parser::TopDown(parser) => parser.run(
                    task,
                    self.segment_tokens / top_down::TRIAL_SHARE,
                    &mut entries,
                )?,
                Parser::BottomUp(parser) => parser.run(task, &mut entries)?,
            };
            let end = match outcome {
                Outcome::Paused(end) => Some(end),
                Outcome::Accepted => None,
                Outcome::Stuck(at) if !segments.is_empty() && gets_past(at)? => {
                    segments_back = if at > dead_end { 1 } else { 2 * segments_back };
                    dead_end = dead_end.max(at);
                    let kept = segments.len().saturating_sub(segments_back);
                    start = segments[kept].start.clone();
                    segments.truncate(kept);
                    continue;
                }
                Outcome::Stuck(_) | Outcome::NoTree => return Ok(None),
            };
            #[cfg(test)]
            {
                parsed_tokens += end.as_ref().map_or(tokens.len(), |end| end.at) - start.at;
            }
            let block = Arc::new(Block::new(&entries, &self.arities));
            segments.push(Segment { start, block });
            let Some(end) = end else { break };
            budget.report(end.at, tokens.len());
            if later
                .last()
                .is_some_and(|old| old.start.at == end.at && old.start.stack == end.stack)
            {
                for mut segment in later.into_iter().rev() {
                    segment.start.unseen = segment.start.unseen.max(end.unseen);
                    segments.push(segment);
                }
                break;
            }
            start = end;
        }
        let blocks = segments
            .iter()
            .map(|segment| segment.block.clone())
            .collect();
        let knows_alternatives = matches!(parser, Parser::BottomUp(it) if it.sees_all_trees());
        Ok(Some(Parse {
            tree: FlatTree::new(
                &self.trie.grammar,
                self.arities.clone(),
                blocks,
                knows_alternatives,
            ),
            segments,
            #[cfg(test)]
            parsed_tokens,
        }))
    }
}
