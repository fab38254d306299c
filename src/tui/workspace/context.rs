//! All that a pane may read beside its own state.

use super::analysis::Analysis;
use super::board::{Board, Explained};
use super::component::Want;
use super::diagnosis::Diagnosis;
use super::document::Document;
use super::message::Text;
use super::navigation::Position;
use super::pane_id::PaneId;
use super::parts::Part;
use super::run::Run;
use super::selection::{Pick, Selection, Substring};
use crate::forest::Question;
use crate::grammar::RuleId;
use crate::language::Verdict;
use crate::notation::Span;
use crate::present::advice;
use crate::present::rich::{Line, Tone, counted};
use crate::tui::config::{Action, Config, Scope};
use crate::tui::paint::{Canvas, Editor, Ruler, area};
use crate::tui::runtime::worker::{Done, Workers};
use ratatui::layout::Rect;

/// No more rules of one line are looked for in the matrix.
const MAX_RULES_AT_CURSOR: usize = 50;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub document: &'a Document,
    pub parts: &'a [Part],
    /// The file that the Grammar pane shows, and the place in it if that is not the cursor.
    pub shown: Text,
    pub followed: Option<Position>,
    pub is_document_layout: bool,
    pub input: &'a Editor,
    /// The document that `input` is the text of.
    pub input_document: &'a Document,
    pub analysis: &'a Analysis,
    pub selection: &'a Selection,
    pub board: &'a Board,
    pub workers: &'a Workers,
    pub config: &'a Config,
    /// The pane that has the focus.
    pub focus: PaneId,
    pub is_focused: bool,
    pub is_zoomed: bool,
    /// The pane's place with its frame. It is empty while the pane is not on screen.
    pub area: Rect,
    /// The title of a pane that takes turns with this one.
    pub hidden_behind: Option<&'static str>,
}

impl Context<'_> {
    pub fn inside(&self) -> Rect {
        area::inside(self.area)
    }

    pub fn is_shown(&self) -> bool {
        !self.area.is_empty()
    }

    pub fn ruler(&self) -> Ruler {
        Ruler {
            ascii: self.config.ascii,
        }
    }

    /// The key that has this action in `scope`.
    pub fn hint(&self, scope: Scope, action: Action) -> String {
        self.config.keymap.hint(&[scope], action)
    }

    /// The first key that has this action in any scope, for a hint about another pane.
    pub fn any_key(&self, action: Action) -> String {
        let binding = self
            .config
            .keymap
            .bindings
            .iter()
            .find(|binding| binding.action == action);
        self.hint(
            binding.map_or(Scope::EVERYWHERE, |binding| binding.scope),
            action,
        )
    }

    /// The run of the input as it is now.
    pub fn run(&self) -> Option<&Done<Run>> {
        self.analysis.run.current()
    }

    /// The room that a pane needs for what it has [postponed](Self::postponed), if it has.
    pub fn room_for_excuse(&self) -> Option<Want> {
        self.postponed("").map(|_| Want::new(28, 4))
    }

    /// What a pane says in place of work that takes long on a document, until the user goes there.
    pub fn postponed(&self, what: &str) -> Option<String> {
        let run = self
            .analysis
            .run
            .latest()
            .filter(|run| run.is_document() && !self.is_focused)?;
        let tokens = counted(run.input.len(), "token");
        Some(format!(
            "With {tokens}, {what} is worked out when you come to this pane."
        ))
    }

    /// An empty input is where the user starts, and no mistake.
    pub fn has_something_to_explain(&self) -> bool {
        self.analysis
            .run
            .latest()
            .is_some_and(|run| run.verdict == Verdict::Rejected && !run.input.is_empty())
    }

    /// The cause of the rejection, while the user has selected nothing else.
    pub fn shown_cause(&self) -> Option<&Diagnosis> {
        let is_untouched =
            self.selection.source.is_none() && self.selection.pick.nonterminal.is_none();
        if is_untouched {
            self.analysis.found()
        } else {
            None
        }
    }

    /// Why the input is not accepted, as far as that is known.
    pub fn reason(&self) -> Line {
        match self
            .analysis
            .diagnosis
            .current()
            .map(|found| found.as_ref())
        {
            Some(Ok(found)) => found.reason.clone(),
            Some(Err(&stop)) => {
                Line::dim(format!("The cause was not found: {}", advice::stop(stop)))
            }
            None => self.run().map(|run| run.reason.clone()).unwrap_or_default(),
        }
    }

    /// What the Why pane says, if that is about the selection as it is now.
    pub fn explained(&self) -> Option<&Explained> {
        let run = self.run()?;
        self.board.explained.as_ref().filter(|explained| {
            explained.run == run.id
                && explained.asked == self.selection.pick.nonterminal
                && Substring::from(explained.question) == self.selection.substring(run.input.len())
        })
    }

    /// The selected substring and nonterminal, once that is settled.
    pub fn question(&self) -> Option<Question> {
        let Substring { from, to } = self.selection.substring(self.run()?.input.len());
        let nonterminal = self
            .selection
            .pick
            .nonterminal
            .or_else(|| Some(self.explained()?.question.nonterminal))?;
        Some(Question {
            nonterminal,
            from,
            to,
        })
    }

    /// The same substring, with the next or the previous nonterminal.
    pub fn with_other_nonterminal(&self, forwards: bool) -> Option<Pick> {
        let mut all = self.analysis.model()?.grammar.nonterminals();
        let step = if forwards { 1 } else { all.len() - 1 };
        let index = (self.question()?.nonterminal.index() + step) % all.len();
        Some(Pick {
            nonterminal: all.nth(index),
            rule: None,
            ..self.selection.pick
        })
    }

    /// The rule to light up.
    pub fn lit_rule(&self) -> Option<RuleId> {
        // A grammar that is all in view has no need to flicker while the user types.
        let is_at_cause = self.shown_cause().is_some()
            && (self.focus != PaneId::INPUT || self.is_document_layout);
        let is_asking = self.selection.source.is_some() || self.focus == PaneId::WHY || is_at_cause;
        let explained = if is_asking { self.explained() } else { None };
        self.selection.pick.rule.or_else(|| explained?.rule)
    }

    /// While the grammar is edited: the rule that the cursor is in, or else all the rules of its
    /// line.
    pub fn rules_at_cursor(&self) -> Vec<RuleId> {
        let model = match self.analysis.fresh_model() {
            Some(model) if self.focus == PaneId::GRAMMAR => model,
            _ => return Vec::new(),
        };
        let touching = |bytes: Span| {
            let sites = model
                .grammar
                .rule_ids()
                .zip(model.reading.source.rule_sites());
            let here = sites.filter(|(_, site)| site.file == self.file_of(self.shown));
            here.filter(move |(_, site)| {
                site.span.start <= bytes.end && bytes.start <= site.span.end
            })
            .map(|(rule, _)| rule)
        };
        let editor = &self.shown_document().editor;
        let cursor = editor.cursor();
        match touching(cursor..cursor).next_back() {
            Some(rule) => vec![rule],
            None => touching(editor.line_span(editor.line_of(cursor)))
                .take(MAX_RULES_AT_CURSOR)
                .collect(),
        }
    }

    /// Draws the frame of a pane, and gives its inside. A result that is not current is marked as
    /// such.
    pub fn frame(&self, canvas: &mut Canvas, name: &str, detail: &str, is_current: bool) -> Rect {
        let mut title = Line::of(name, Tone::Strong);
        if !detail.is_empty() {
            title.push(format!(" · {detail}"), Tone::Dim);
        }
        let has_model = self.analysis.model().is_some();
        let corner = if has_model && self.analysis.has_errors() {
            self.staleness()
        } else if has_model && !(is_current && self.analysis.is_fresh()) {
            Line::dim("working")
        } else {
            self.hidden_behind.map_or_else(Line::default, |hidden| {
                Line::dim(format!("also here: {hidden}"))
            })
        };
        canvas.frame(self.area, &title, &corner, self.is_focused)
    }

    /// Says so if the results are those of an older text, because this one has errors.
    pub fn staleness(&self) -> Line {
        if self.analysis.has_errors() {
            Line::of("stale", Tone::Doubt)
        } else {
            Line::default()
        }
    }

    /// A message for a pane that has no result yet.
    pub fn waiting(&self) -> &'static str {
        let never_had_one = self.analysis.model().is_none() && self.analysis.has_errors();
        if never_had_one {
            "Waiting for a grammar without errors."
        } else {
            ""
        }
    }
}
