//! The names by which panes are addressed.

/// Components with the same id stand in for each other: the one that suits the kind of grammar is
/// shown. A pane that no other addresses makes up its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PaneId(pub &'static str);

impl PaneId {
    pub const GRAMMAR: PaneId = PaneId("grammar");
    pub const INPUT: PaneId = PaneId("input");
    pub const EXAMPLES: PaneId = PaneId("examples");
    pub const MATRIX: PaneId = PaneId("matrix");
    pub const WHY: PaneId = PaneId("why");
    pub const TREE: PaneId = PaneId("tree");
    pub const DERIVATION: PaneId = PaneId("derivation");
    pub const RAILROAD: PaneId = PaneId("railroad");
    pub const TRANSFORM: PaneId = PaneId("transform");
}
