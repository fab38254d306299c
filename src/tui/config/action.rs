//! What a key can be bound to. The names are those of the user's key file.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    // What these do depends on the pane.
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
    Enter,
    Back,
    Choose,
    Next,
    Previous,
    Undo,
    Redo,
    Play,
    More,
    Less,
    // The application.
    NextPane,
    PreviousPane,
    Zoom,
    Palette,
    Help,
    Quit,
    CopyOrQuit,
    Suspend,
    Redraw,
    Themes,
    Mouse,
    Cancel,
    RunAgain,
    Save,
    SaveAs,
    Open,
    ExternalEditor,
    Export,
    AddExample,
    AddAccepted,
    AddRejected,
    Nearest,
    Remedy,
    NextDiagnostic,
    Grammar,
    Input,
    Examples,
    Matrix,
    Why,
    Tree,
    Derivation,
    Transform,
    Language,
    // Text.
    Find,
    SelectAll,
    Cut,
    Paste,
    // Single panes.
    Cyk,
    Dotted,
    Overview,
    Replay,
    Witness,
    Fold,
    Outline,
    SideBySide,
    NextAmbiguity,
    PanUp,
    PanDown,
    PanLeft,
    PanRight,
    NextChoice,
    Finish,
    Branch,
    Order,
    Adopt,
    SaveResult,
    Compare,
}

impl Action {
    /// Whether it is worth a line in the palette, unlike a mere movement.
    pub fn is_command(self) -> bool {
        use Action::*;
        let moves = matches!(
            self,
            Up | Down | Left | Right | PageUp | PageDown | Home | End
        );
        let pans = matches!(self, PanUp | PanDown | PanLeft | PanRight);
        let needs_its_key = matches!(
            self,
            Enter | Back | Choose | NextPane | PreviousPane | Palette | CopyOrQuit
        );
        !(moves || pans || needs_its_key)
    }
}
