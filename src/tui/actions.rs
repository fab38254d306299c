//! The one table of actions. It feeds the keys, the footer, the help, the palette and the user's key file.

use super::keys::Key;
use std::collections::HashMap;

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Action {
    // What these do depends on the pane.
    Up, Down, Left, Right, PageUp, PageDown, Home, End, Enter, Back, Choose, Next, Previous, Undo, Redo, Play, More, Less,
    // The application.
    NextPane, PreviousPane, Zoom, Palette, Help, Quit, CopyOrQuit, Suspend, Redraw, Themes, Mouse, Cancel, RunAgain,
    Save, SaveAs, Open, ExternalEditor, Export, AddExample, AddAccepted, AddRejected, Nearest, Remedy, NextDiagnostic,
    Grammar, Input, Examples, Matrix, Why, Tree, Derivation, Transform, Language,
    // Text.
    Find, SelectAll, Cut, Paste,
    // Single panes.
    Cyk, Dotted, Overview, Replay, Witness, Fold, Outline, SideBySide, NextAmbiguity, PanUp, PanDown, PanLeft, PanRight,
    NextChoice, Finish, Branch, Order, Adopt, SaveResult, Compare,
}

/// Where a key works.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    Everywhere, Text, Browsing,
    Grammar, Input, Examples, Matrix, Replay, Control, Why, Tree, Derivation, Transform, Language,
}

impl Scope {
    pub fn title(self) -> String {
        match self {
            Scope::Text => "Grammar and Input".to_owned(),
            Scope::Browsing => "Outside Grammar and Input".to_owned(),
            other => format!("{other:?}"),
        }
    }
}

/// The scope, the action, its keys, its word in the footer, and what it does.
type Row = (Scope, Action, &'static str, &'static str, &'static str);

/// Rows next to each other with the same word share one place in the footer, which takes them in this order.
#[rustfmt::skip]
const TABLE: &[Row] = {
    use {Action as A, Scope as S};
    &[
        (S::Grammar, A::Remedy, "ctrl-r", "apply remedy", "Apply the remedy that the diagnostic offers"),
        (S::Grammar, A::NextDiagnostic, "ctrl-n", "next problem", "Go to the next diagnostic"),
        (S::Grammar, A::Save, "ctrl-s", "save", "Save"),
        (S::Input, A::Nearest, "ctrl-n", "nearest", "Take the nearest accepted string"),
        (S::Input, A::Up, "up", "examples", "Take the previous example"),
        (S::Input, A::Down, "down", "examples", "Take the next example"),
        (S::Input, A::AddExample, "ctrl-t", "keep as example", "Add the input to the file's examples, with its verdict"),
        (S::Text, A::Back, "esc", "leave", "Leave for the last other pane"),
        (S::Text, A::Undo, "ctrl-z", "", "Undo"),
        (S::Text, A::Redo, "ctrl-y", "", "Redo"),
        (S::Text, A::Find, "ctrl-f", "", "Find text"),
        (S::Text, A::SelectAll, "ctrl-a", "", "Select all; Shift with an arrow selects a part"),
        (S::Text, A::Cut, "ctrl-x", "", "Cut the selection"),
        (S::Text, A::Paste, "ctrl-v", "", "Paste what was cut or copied here"),

        (S::Examples, A::Up, "up k", "move", "Previous example"),
        (S::Examples, A::Down, "down j", "move", "Next example"),
        (S::Examples, A::Enter, "enter", "load", "Load the example as the input"),
        (S::Examples, A::AddExample, "a", "add the input", "Add the input to the file's examples, with its verdict"),

        (S::Matrix, A::Enter, "enter", "why", "Ask why, for this cell"),
        (S::Matrix, A::Replay, "r", "replay", "Replay the matrix step by step"),
        (S::Matrix, A::Dotted, "v", "dots", "Show dotted conjuncts or nonterminals in the cells"),
        (S::Matrix, A::Cyk, "c", "CYK/GHR", "Switch between the GHR and the CYK matrix"),
        (S::Matrix, A::Overview, "o", "overview", "Zoom out to a picture of where a nonterminal holds"),
        (S::Matrix, A::Next, "n", "symbol", "Choose the next nonterminal"),
        (S::Matrix, A::Previous, "N", "", "Choose the previous nonterminal"),
        (S::Matrix, A::PanUp, "shift-up", "", "Scroll the normal form of CYK up"),
        (S::Matrix, A::PanDown, "shift-down", "", "Scroll the normal form of CYK down"),

        (S::Replay, A::Left, "left h", "step", "One step back"),
        (S::Replay, A::Right, "right l", "step", "One step on"),
        (S::Replay, A::Up, "up k", "column", "One column back"),
        (S::Replay, A::Down, "down j", "column", "One column on"),
        (S::Replay, A::Play, "p space", "play", "Play or pause the replay"),
        (S::Replay, A::Dotted, "v", "dots", "Show dotted conjuncts or nonterminals in the cells"),
        (S::Replay, A::Cyk, "c", "", "Switch between the GHR and the CYK matrix"),
        (S::Replay, A::Replay, "r", "leave replay", "Leave the replay"),

        (S::Control, A::Up, "up k", "rule", "Previous rule"),
        (S::Control, A::Down, "down j", "rule", "Next rule"),
        (S::Control, A::Enter, "enter", "apply", "Apply this rule, if it may come next"),
        (S::Control, A::Left, "left h", "step", "One step of the derivation back"),
        (S::Control, A::Right, "right l", "step", "One step of the derivation on"),

        (S::Why, A::Up, "up k", "move", "Previous rule or conjunct"),
        (S::Why, A::Down, "down j", "move", "Next rule or conjunct"),
        (S::Why, A::Enter, "enter right l", "descend", "Descend into the part that fails"),
        (S::Why, A::Left, "left h backspace", "back up", "Go back up"),
        (S::Why, A::Choose, "1 2 3 4 5 6 7 8 9", "part", "Descend into that nonterminal of the conjunct"),
        (S::Why, A::Witness, "s", "its tree", "Show the tree of this conjunct, negated or not"),
        (S::Why, A::Next, "n", "symbol", "Ask about the next nonterminal"),
        (S::Why, A::Previous, "N", "", "Ask about the previous nonterminal"),

        (S::Tree, A::Next, "n ]", "next/previous", "Next tree"),
        (S::Tree, A::Previous, "N [", "next/previous", "Previous tree"),
        (S::Tree, A::SideBySide, "s", "side by side", "Show this tree and the next side by side"),
        (S::Tree, A::Fold, "space enter", "fold", "Fold or unfold the node, or go to where a shared one is drawn"),
        (S::Tree, A::Outline, "o", "outline", "Switch between the drawing and the outline"),
        (S::Tree, A::NextAmbiguity, "*", "", "Go to the next node that has alternatives"),
        (S::Tree, A::PanLeft, "shift-left", "", "Pan left"),
        (S::Tree, A::PanRight, "shift-right", "", "Pan right"),
        (S::Tree, A::PanUp, "shift-up", "", "Pan up"),
        (S::Tree, A::PanDown, "shift-down", "", "Pan down"),

        (S::Derivation, A::Left, "left h", "step", "One step back"),
        (S::Derivation, A::Right, "right l", "step", "One step on"),
        (S::Derivation, A::Choose, "1 2 3 4 5 6 7 8 9", "choose", "Make that move"),
        (S::Derivation, A::Enter, "enter", "", "Make the move that the arrows have chosen"),
        (S::Derivation, A::Undo, "u", "undo", "Undo a move"),
        (S::Derivation, A::Redo, "U ctrl-y", "", "Redo a move"),
        (S::Derivation, A::Finish, "f", "finish", "Finish the derivation from here"),
        (S::Derivation, A::Play, "p space", "play", "Play or pause the derivation"),
        (S::Derivation, A::Branch, "b", "other branch", "Go to a branch that was left"),
        (S::Derivation, A::NextChoice, "c", "next choice", "Run to the next real choice"),
        (S::Derivation, A::Order, "o", "order", "Switch between leftmost and rightmost"),

        (S::Transform, A::Up, "up k", "transform", "Previous transform"),
        (S::Transform, A::Down, "down j", "transform", "Next transform"),
        (S::Transform, A::Left, "left h", "stage", "Previous stage"),
        (S::Transform, A::Right, "right l", "stage", "Next stage"),
        (S::Transform, A::Enter, "enter", "operand", "Give the second grammar, the expression or the map"),
        (S::Transform, A::Adopt, "a", "adopt result", "Adopt the result, as an edit that can be undone"),
        (S::Transform, A::SaveResult, "s", "save as", "Save the result as a new file"),
        (S::Transform, A::Back, "esc", "back", "Back to the panes"),
        (S::Transform, A::PageDown, "pagedown", "scroll", "Scroll down"),

        (S::Language, A::Up, "up k", "word", "Previous word"),
        (S::Language, A::Down, "down j", "word", "Next word"),
        (S::Language, A::Enter, "enter", "load", "Load the word as the input"),
        (S::Language, A::More, "+ =", "length", "Look at longer words"),
        (S::Language, A::Less, "-", "length", "Look at shorter words"),
        (S::Language, A::Compare, "c", "compare", "Compare the language with that of another grammar"),
        (S::Language, A::Back, "esc", "back", "Back to the panes"),
        (S::Language, A::Left, "left h", "facts", "Scroll the facts up"),
        (S::Language, A::Right, "right l", "facts", "Scroll the facts down"),

        (S::Browsing, A::Up, "up k", "", "Move up"),
        (S::Browsing, A::Down, "down j", "", "Move down"),
        (S::Browsing, A::Left, "left h", "", "Move left"),
        (S::Browsing, A::Right, "right l", "", "Move right"),
        (S::Browsing, A::PageUp, "pageup", "", "A page back"),
        (S::Browsing, A::PageDown, "pagedown", "", "A page on"),
        (S::Browsing, A::Home, "home", "", "To the start"),
        (S::Browsing, A::End, "end", "", "To the end"),
        (S::Browsing, A::Back, "esc", "", "Leave the replay, the conjunct's tree or the zoom"),
        (S::Browsing, A::Grammar, "g", "", "Go to Grammar"),
        (S::Browsing, A::Input, "i", "", "Go to Input"),
        (S::Browsing, A::Examples, "e", "", "Go to Examples"),
        (S::Browsing, A::Matrix, "m", "", "Go to Matrix or Control"),
        (S::Browsing, A::Why, "w", "", "Go to Why"),
        (S::Browsing, A::Tree, "t", "", "Go to Tree"),
        (S::Browsing, A::Derivation, "d", "", "Go to Derivation"),
        (S::Browsing, A::Transform, "T", "", "Transform: normal forms and closure constructions"),
        (S::Browsing, A::Language, "L", "", "Language: facts, words, ambiguity and comparison"),
        (S::Browsing, A::Zoom, "z", "zoom", "Zoom the pane in or out"),
        (S::Browsing, A::Export, "x", "", "Export a figure or the grammar, to a file or the clipboard"),
        (S::Browsing, A::Palette, ":", "commands", "Commands"),
        (S::Browsing, A::Help, "?", "help", "Help"),
        (S::Browsing, A::Suspend, "ctrl-z", "", "Suspend"),
        (S::Browsing, A::Quit, "q", "", "Quit"),

        (S::Everywhere, A::NextPane, "tab", "next pane", "Next pane"),
        (S::Everywhere, A::PreviousPane, "shift-tab", "", "Previous pane"),
        (S::Everywhere, A::Open, "ctrl-o", "open", "Open a file or a sample"),
        (S::Everywhere, A::Save, "ctrl-s", "", "Save"),
        (S::Everywhere, A::SaveAs, "", "", "Save as a new file"),
        (S::Everywhere, A::ExternalEditor, "ctrl-e", "", "Edit the file in $VISUAL or $EDITOR"),
        (S::Everywhere, A::Transform, "f2", "", "Transform: normal forms and closure constructions"),
        (S::Everywhere, A::Language, "f3", "", "Language: facts, words, ambiguity and comparison"),
        (S::Everywhere, A::Export, "f4", "", "Export a figure or the grammar, to a file or the clipboard"),
        (S::Everywhere, A::Zoom, "f6", "", "Zoom the pane in or out"),
        (S::Everywhere, A::Remedy, "ctrl-r", "", "Apply the remedy that the diagnostic offers"),
        (S::Everywhere, A::AddExample, "ctrl-t", "", "Add the input to the file's examples, with its verdict"),
        (S::Everywhere, A::AddAccepted, "", "", "Add the input as an example that must be accepted"),
        (S::Everywhere, A::AddRejected, "", "", "Add the input as an example that must be rejected"),
        (S::Everywhere, A::Cancel, "ctrl-g", "", "Cancel the work in progress"),
        (S::Everywhere, A::RunAgain, "f5", "", "Run everything again"),
        (S::Everywhere, A::Themes, "", "", "Choose a theme"),
        (S::Everywhere, A::Mouse, "", "", "Switch the mouse on or off"),
        (S::Everywhere, A::Redraw, "ctrl-l", "", "Redraw the screen"),
        (S::Everywhere, A::Palette, "ctrl-p", "commands", "Commands"),
        (S::Everywhere, A::Help, "f1", "help", "Help"),
        (S::Everywhere, A::CopyOrQuit, "ctrl-c", "", "Copy the selection, or else quit"),
        (S::Everywhere, A::Quit, "ctrl-q", "quit", "Quit"),
    ]
};

#[derive(Clone, Debug)]
pub(super) struct Binding {
    pub scope: Scope,
    pub action: Action,
    pub keys: Vec<Key>,
    pub word: &'static str,
    pub description: &'static str,
}

impl Binding {
    /// The first `most` keys.
    pub fn shown(&self, most: usize) -> String {
        match &self.keys[..] {
            [first, .., last] if self.action == Action::Choose => format!("{first}-{last}"),
            keys => keys.iter().take(most).map(Key::to_string).collect::<Vec<_>>().join(" "),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Keymap {
    pub bindings: Vec<Binding>,
}

impl Keymap {
    /// The user's keys for an action replace its own, and are taken from any other action that had them. In a text
    /// pane, a key that types a character goes on typing it.
    pub fn new(overrides: &HashMap<Action, Vec<Key>>) -> Self {
        let binding = |&(scope, action, keys, word, description): &Row| {
            let own = keys
                .split_whitespace()
                .filter_map(|key| key.parse().ok())
                .filter(|key| !overrides.values().any(|taken| taken.contains(key)));
            let mut keys = overrides.get(&action).cloned().unwrap_or_else(|| own.collect());
            keys.retain(|key| key.letter().is_none() || !matches!(scope, Scope::Text | Scope::Grammar | Scope::Input));
            Binding { scope, action, keys, word, description }
        };
        Keymap { bindings: TABLE.iter().map(binding).collect() }
    }

    pub fn within<'a>(&'a self, scopes: &'a [Scope]) -> impl Iterator<Item = &'a Binding> {
        scopes.iter().flat_map(|&scope| self.bindings.iter().filter(move |binding| binding.scope == scope))
    }

    /// The action of a key, and the place of the key among those of the action.
    pub fn find(&self, scopes: &[Scope], key: Key) -> Option<(Action, usize)> {
        self.within(scopes).find_map(|binding| Some((binding.action, binding.keys.iter().position(|&own| own == key)?)))
    }

    /// The first key of an action, for a hint.
    pub fn hint(&self, scopes: &[Scope], action: Action) -> String {
        let bound = self.within(scopes).find(|binding| binding.action == action && !binding.keys.is_empty());
        bound.map_or_else(|| "the palette".to_owned(), |binding| binding.shown(1))
    }
}
