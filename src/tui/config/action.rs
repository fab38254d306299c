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
    Precedence,
    CompareSaved,
    StopComparing,
    Difference,
    Cancel,
    RunAgain,
    Save,
    SaveAs,
    Open,
    OpenInput,
    ExternalEditor,
    Export,
    AddExample,
    AddAccepted,
    AddRejected,
    Nearest,
    Cause,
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
    Tables,
    // Finding one's way in the grammar.
    Definition,
    Uses,
    GoToRule,
    GoToLine,
    GoBack,
    GoForward,
    NextFile,
    Rename,
    RuleFacts,
    ChooseStart,
    Railroad,
    Scanner,
    Coverage,
    AcceptSnapshot,
    ShowFault,
    // The layout.
    ChangeLayout,
    BorderLeft,
    BorderRight,
    BorderUp,
    BorderDown,
    ResetBorders,
    // Text.
    Complete,
    NextName,
    PreviousName,
    StopCompleting,
    Find,
    SelectAll,
    Cut,
    Paste,
    // Single panes.
    Cyk,
    Triangle,
    Blank,
    Hints,
    Dotted,
    Items,
    Overview,
    Replay,
    Witness,
    Fold,
    Chains,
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
    OnCourse,
    List,
    Order,
    Brackets,
    Adopt,
    SaveResult,
    Compare,
    Random,
    NextPage,
    PreviousPage,
    NextMethod,
    PreviousMethod,
}

impl Action {
    /// What else people call the place that it leads to. The palette finds it by these too.
    pub fn other_names(self) -> &'static str {
        match self {
            Action::Matrix => "chart table earley cyk ghr recognition graph",
            Action::Triangle | Action::Blank => "cyk pyramid exam worksheet",
            Action::Hints => "exercise practice exam",
            Action::Why => "explain explanation reason",
            Action::Tree => "parse syntax derivation forest",
            Action::Derivation => "steps sentential forms leftmost rightmost",
            Action::Examples => "tests",
            Action::Precedence => "left right nonassoc associativity bison glr",
            Action::Language => "info generate enumerate strings equivalence nullable invariants",
            Action::Tables => {
                "first follow ll lr slr lalr conflicts automaton parser stack machine"
            }
            Action::Compare | Action::CompareSaved => "against equal equivalent same language diff",
            Action::OpenInput => "document program text",
            Action::Definition => "declaration jump",
            Action::Coverage => "coverage unused",
            Action::Scanner => "lexer lex",
            Action::Uses => "references usages",
            Action::GoToRule => "symbol token outline",
            Action::Railroad => "syntax picture",
            Action::RuleFacts => "first set shortest sentence hover",
            Action::ChangeLayout => "document textbook panes",
            Action::BorderLeft | Action::BorderRight | Action::BorderUp | Action::BorderDown => {
                "resize pane"
            }
            Action::Nearest => "fix mend nearest",
            Action::Cause => "error mistake fault",
            _ => "",
        }
    }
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
        let completes = matches!(self, Complete | NextName | PreviousName | StopCompleting);
        !(moves || pans || needs_its_key || completes)
    }
}
