//! From one column to the next.

use super::groups::{Group, Groups, NONE, TokenClass};
use super::lists::{Entry, Lists};
use crate::recognize::lookahead::Lookahead;
use crate::recognize::trie::Trie;

/// The context of the start symbol, in which nothing waits.
const OUTERMOST: u32 = 0;

/// A right recursion through more rules than this keeps all its contexts.
const MAX_TAIL_LINKS: usize = 4;

/// The entries still to be taken, with the newest context last.
#[derive(Default)]
struct Pending(Vec<Entry>);

impl Pending {
    #[inline(always)]
    fn add(&mut self, entry: Entry, groups: &mut Groups) {
        let mut place = self.0.len();
        while place > 0 && self.0[place - 1].context() >= entry.context() {
            place -= 1;
            let known = &mut self.0[place];
            if known.context() == entry.context() {
                *known = Entry::new(entry.context(), groups.union(known.group(), entry.group()));
                return;
            }
        }
        insert(&mut self.0, place, entry);
    }
}

/// `Vec::insert` for lists that are too short for a call of `memmove` to pay.
#[inline(always)]
fn insert(list: &mut Vec<Entry>, place: usize, entry: Entry) {
    let mut carried = entry;
    for later in &mut list[place..] {
        carried = std::mem::replace(later, carried);
    }
    list.push(carried);
}

/// The context in which a token has begun new rules.
#[derive(Clone, Copy)]
pub(super) struct Newest {
    pub context: u32,
    /// Whether no older rules are in the same context.
    pub is_alone: bool,
}

pub(super) struct Stepper<'a> {
    trie: &'a Trie,
    lookahead: &'a Lookahead,
    pub groups: &'a mut Groups,
    /// Beside each context stand the nonterminals that are predicted there.
    pub contexts: Lists<Group>,
    pending: Pending,
    /// The column, with the newest context first.
    pub column: Vec<Entry>,
    /// The next context.
    waiting: Vec<Entry>,
    /// What was last finished in the outermost context.
    whole: Group,
    pub work: usize,
    /// Whether Leo's shortcut is taken.
    pub skips_tails: bool,
    pub newest: Option<Newest>,
}

impl<'a> Stepper<'a> {
    /// Makes the column after the first token.
    pub fn new(
        trie: &'a Trie,
        lookahead: &'a Lookahead,
        groups: &'a mut Groups,
        bits: u32,
        first: TokenClass,
    ) -> Self {
        let predicted = groups.predictions(trie, [trie.grammar.start().0].into_iter());
        let mut stepper = Stepper {
            trie,
            lookahead,
            groups,
            contexts: Lists::new(bits),
            pending: Pending::default(),
            column: Vec::new(),
            waiting: Vec::new(),
            whole: NONE,
            work: 0,
            skips_tails: true,
            newest: None,
        };
        stepper.predict(predicted, first);
        stepper
    }

    /// Whether the start symbol derives all that has been read. This ends the parse.
    pub fn accepts(&mut self) -> bool {
        self.whole = NONE;
        self.take_up_own_column();
        self.step(self.groups.end());
        self.groups.has(self.whole, self.trie.grammar.start().0)
    }

    /// Says which column the next step starts from.
    #[inline(always)]
    pub fn take_up(&mut self, column: &[Entry]) {
        for &entry in column.iter().rev() {
            self.pending.0.push(entry);
        }
        self.column.clear();
    }

    #[inline(always)]
    pub fn take_up_own_column(&mut self) {
        while let Some(entry) = self.column.pop() {
            self.pending.0.push(entry);
        }
    }

    /// Makes the column after a token, from the one that was taken up.
    #[inline(always)]
    pub fn step(&mut self, class: TokenClass) {
        self.waiting.clear();
        let mut predicted = NONE;
        // Finishing only adds entries to older contexts. So with the newest first, an entry is
        // whole when its turn comes.
        while let Some(entry) = self.pending.0.pop() {
            let context = entry.context();
            let there = self.contexts.note(context);
            let outcome =
                self.groups
                    .outcome(self.trie, self.lookahead, entry.group(), there, class);
            if outcome.scanned != NONE {
                self.column.push(Entry::new(context, outcome.scanned));
            }
            if outcome.waiting != NONE {
                let wait = self.groups.wait(outcome.waiting);
                let context = match wait.tail {
                    NONE => context,
                    _ if !self.skips_tails => context,
                    tail => self.top_of_tail(context, tail),
                };
                self.waiting.push(Entry::new(context, outcome.waiting));
                predicted = self.groups.union(predicted, wait.predicted);
            }
            self.work += 1;
            if outcome.finished != NONE {
                self.finish(context, outcome.finished);
            }
        }
        if predicted != NONE {
            self.predict(predicted, class);
        }
    }

    #[inline(always)]
    fn finish(&mut self, context: u32, finished: Group) {
        if context == OUTERMOST {
            self.whole = finished;
        }
        let waiting = self.contexts.get(context);
        self.work += waiting.len();
        for entry in waiting.iter().rev() {
            let group = self.groups.advance(self.trie, entry.group(), finished);
            if group != NONE {
                self.pending
                    .add(Entry::new(entry.context(), group), self.groups);
            }
        }
    }

    /// Leo's shortcut, for contexts. If finishing `tail` in a context does nothing but finish it in
    /// an older one, the older one will do. So each round of a right recursion has the context of
    /// the round before, and its columns are reused as those of a left recursion are.
    fn top_of_tail(&mut self, context: u32, tail: Group) -> u32 {
        let mut link = Entry::new(context, tail);
        for _ in 0..MAX_TAIL_LINKS {
            match self.only_consequence(link) {
                Some(above) if above.group() == tail => return above.context(),
                Some(above) => link = above,
                None => break,
            }
        }
        context
    }

    /// The one entry that taking this one adds, if it has no other effect whatever the token is.
    fn only_consequence(&mut self, entry: Entry) -> Option<Entry> {
        let there = self.contexts.note(entry.context());
        let closed = self.groups.close(self.trie, entry.group(), there);
        if closed.open != NONE {
            return None;
        }
        let mut only = None;
        for waiting in self.contexts.get(entry.context()) {
            let group = self
                .groups
                .advance(self.trie, waiting.group(), closed.finished);
            if group != NONE && only.replace(Entry::new(waiting.context(), group)).is_some() {
                return None;
            }
        }
        only
    }

    /// Makes a context of what waits, and lets its predictions read the token.
    #[inline(always)]
    fn predict(&mut self, predicted: Group, class: TokenClass) {
        let group = self.groups.start(self.trie, predicted, class);
        if group == NONE {
            return;
        }
        // No context so far has an entry in the newest one. So a list that has is new, and need not
        // be looked for.
        let is_new = self
            .waiting
            .first()
            .is_some_and(|first| first.context() + 1 == self.contexts.count());
        let context = self.contexts.number(&self.waiting, predicted, is_new);

        // A context that was met before may be in the column already.
        let newer = self.column.iter().take_while(|it| it.context() > context);
        let place = newer.count();
        let is_alone = self
            .column
            .get(place)
            .is_none_or(|it| it.context() != context);
        self.newest = Some(Newest { context, is_alone });
        match self.column.get_mut(place) {
            Some(same) if same.context() == context => {
                *same = Entry::new(context, self.groups.union(same.group(), group))
            }
            _ => insert(&mut self.column, place, Entry::new(context, group)),
        }
    }
}
