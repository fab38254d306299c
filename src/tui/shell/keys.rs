//! The default keys that belong to no one pane.

use crate::tui::config::{Action, KeyTable, Scope, key};
use crate::tui::workspace::About;

const TEXT: KeyTable = KeyTable {
    scope: Scope::TEXT,
    rows: &[
        key(Action::Back, "esc", "Leave for the last other pane").footer("leave"),
        key(Action::Undo, "ctrl-z", "Undo"),
        key(Action::Redo, "ctrl-y", "Redo"),
        key(Action::Find, "ctrl-f", "Find text"),
        key(
            Action::SelectAll,
            "ctrl-a",
            "Select all; Shift with an arrow selects a part",
        ),
        key(Action::Cut, "ctrl-x", "Cut the selection"),
        key(Action::Paste, "ctrl-v", "Paste what was cut or copied here"),
    ],
};

const BROWSING: KeyTable = KeyTable {
    scope: Scope::BROWSING,
    rows: &[
        key(Action::Up, "up k", "Move up"),
        key(Action::Down, "down j", "Move down"),
        key(Action::Left, "left h", "Move left"),
        key(Action::Right, "right l", "Move right"),
        key(Action::PageUp, "pageup", "A page back"),
        key(Action::PageDown, "pagedown", "A page on"),
        key(Action::Home, "home", "To the start"),
        key(Action::End, "end", "To the end"),
        key(
            Action::Back,
            "esc",
            "Leave the replay, the conjunct's tree or the zoom",
        ),
        key(Action::Grammar, "g", "Go to Grammar"),
        key(Action::Input, "i", "Go to Input"),
        key(Action::Examples, "e", "Go to Examples"),
        key(Action::Matrix, "m", "Go to Matrix or Control"),
        key(Action::Why, "w", "Go to Why"),
        key(Action::Tree, "t", "Go to Tree"),
        key(Action::Derivation, "d", "Go to Derivation"),
        key(
            Action::Transform,
            "T",
            "Transform: normal forms and closure constructions",
        ),
        key(
            Action::Language,
            "L",
            "Language: facts, words, ambiguity and comparison",
        ),
        key(
            Action::Tables,
            "P",
            "Tables: FIRST and FOLLOW, LL and LR, conflicts and parsers",
        ),
        key(Action::Cause, "!", "Go back to the cause of the rejection").footer("cause"),
        key(
            Action::Nearest,
            "ctrl-n",
            "Apply the first repair to the input",
        )
        .footer("repair"),
        key(
            Action::Precedence,
            "%",
            "Obey the precedence lines, or show all trees",
        )
        .footer("precedence"),
        key(Action::Railroad, "R", "Railroad diagram"),
        key(Action::GoToRule, "@", "Go to rule"),
        key(
            Action::BorderLeft,
            "<",
            "Move the border of the pane to the left",
        ),
        key(
            Action::BorderRight,
            ">",
            "Move the border of the pane to the right",
        ),
        key(Action::BorderUp, "{", "Move the border of the pane up"),
        key(Action::BorderDown, "}", "Move the border of the pane down"),
        key(Action::Zoom, "z", "Zoom the pane in or out").footer("zoom"),
        key(
            Action::Export,
            "x",
            "Export a figure or the grammar, to a file or the clipboard",
        ),
        key(Action::Palette, ":", "Commands").footer("commands"),
        key(Action::Help, "?", "Help").footer("help"),
        key(Action::Suspend, "ctrl-z", "Suspend"),
        key(Action::Quit, "q", "Quit"),
    ],
};

const EVERYWHERE: KeyTable = KeyTable {
    scope: Scope::EVERYWHERE,
    rows: &[
        key(Action::NextPane, "tab", "Next pane").footer("next pane"),
        key(Action::PreviousPane, "shift-tab", "Previous pane"),
        key(Action::Open, "ctrl-o", "Open a file or a sample").footer("open"),
        key(Action::OpenInput, "f7", "Open a file as the input"),
        key(Action::Save, "ctrl-s", "Save"),
        key(Action::SaveAs, "", "Save as a new file"),
        key(
            Action::ExternalEditor,
            "ctrl-e",
            "Edit the file in $VISUAL or $EDITOR",
        ),
        key(
            Action::Transform,
            "f2",
            "Transform: normal forms and closure constructions",
        ),
        key(
            Action::Language,
            "f3",
            "Language: facts, words, ambiguity and comparison",
        ),
        key(
            Action::Export,
            "f4",
            "Export a figure or the grammar, to a file or the clipboard",
        ),
        key(
            Action::Tables,
            "f9",
            "Tables: FIRST and FOLLOW, LL and LR, conflicts and parsers",
        ),
        key(Action::Cause, "f8", "Go back to the cause of the rejection"),
        key(Action::Zoom, "f6", "Zoom the pane in or out"),
        key(
            Action::Remedy,
            "ctrl-r",
            "Apply the remedy that the diagnostic offers",
        ),
        key(
            Action::AddExample,
            "ctrl-t",
            "Add the input to the file's examples, with its verdict",
        ),
        key(
            Action::AddAccepted,
            "",
            "Add the input as an example that must be accepted",
        ),
        key(
            Action::AddRejected,
            "",
            "Add the input as an example that must be rejected",
        ),
        key(
            Action::Compare,
            "",
            "Compare the language with that of another grammar",
        ),
        key(
            Action::CompareSaved,
            "",
            "Compare the language with that of the saved file",
        ),
        key(Action::StopComparing, "", "Stop comparing the language"),
        key(
            Action::Difference,
            "ctrl-d",
            "Load the word on which the languages differ",
        ),
        key(Action::Definition, "f12 ctrl-b", "Go to definition"),
        key(Action::Uses, "shift-f12", "Find uses"),
        key(Action::GoToRule, "f10", "Go to rule"),
        key(Action::GoToLine, "shift-f10", "Go to line"),
        key(Action::GoBack, "alt-left", "Go back"),
        key(Action::GoForward, "alt-right", "Go forward"),
        key(Action::NextFile, "shift-f7 ctrl-pagedown", "Next file"),
        key(Action::Rename, "shift-f2", "Rename symbol"),
        key(
            Action::RuleFacts,
            "shift-f1",
            "Show the FIRST set and the shortest sentence of the rule",
        ),
        key(Action::Railroad, "shift-f9", "Railroad diagram"),
        key(Action::ChooseStart, "shift-f5", "Choose start rule"),
        key(
            Action::Scanner,
            "shift-f8",
            "Use the flex scanner beside the grammar, or stop using it",
        ),
        key(
            Action::Coverage,
            "",
            "Dim the rules that no example uses, or stop that",
        ),
        key(Action::ChangeLayout, "shift-f6", "Change layout"),
        key(
            Action::BorderLeft,
            "alt-shift-left",
            "Move the border of the pane to the left",
        ),
        key(
            Action::BorderRight,
            "alt-shift-right",
            "Move the border of the pane to the right",
        ),
        key(
            Action::BorderUp,
            "alt-shift-up",
            "Move the border of the pane up",
        ),
        key(
            Action::BorderDown,
            "alt-shift-down",
            "Move the border of the pane down",
        ),
        key(Action::ResetBorders, "", "Put the borders back"),
        key(Action::Cancel, "ctrl-g", "Cancel the work in progress"),
        key(Action::RunAgain, "f5", "Run everything again"),
        key(Action::Themes, "", "Choose a theme"),
        key(Action::Mouse, "", "Switch the mouse on or off"),
        key(Action::Redraw, "ctrl-l", "Redraw the screen"),
        key(Action::Palette, "ctrl-p", "Commands").footer("commands"),
        key(Action::Help, "f1", "Help").footer("help"),
        key(
            Action::CopyOrQuit,
            "ctrl-c",
            "Copy the selection, or else quit",
        ),
        key(Action::Quit, "ctrl-q", "Quit").footer("quit"),
    ],
};

/// Every table, in the order of the help.
pub fn tables(components: &[About]) -> Vec<&'static KeyTable> {
    let of = |has_text: bool| {
        components
            .iter()
            .filter(move |about| about.text.is_some() == has_text)
            .flat_map(|about| about.keys)
    };
    of(true)
        .chain([&TEXT])
        .chain(of(false))
        .chain([&BROWSING, &EVERYWHERE])
        .collect()
}
