//! The one list of panes and views.

use crate::tui::workspace::Component;
use crate::tui::{panes, views};

/// Tab goes through the panes in this order.
pub fn components() -> Vec<Box<dyn Component>> {
    vec![
        Box::<panes::grammar::GrammarPane>::default(),
        Box::<panes::input::InputPane>::default(),
        Box::<panes::examples::ExamplesPane>::default(),
        Box::<panes::matrix::MatrixPane>::default(),
        Box::<panes::control::ControlPane>::default(),
        Box::<panes::why::WhyPane>::default(),
        Box::<panes::why_controlled::WhyControlledPane>::default(),
        Box::<panes::tree::TreePane>::default(),
        Box::<panes::stack::StackPane>::default(),
        Box::<panes::derivation::DerivationPane>::default(),
        Box::<panes::railroad::RailroadPane>::default(),
        Box::<views::transform::TransformView>::default(),
        Box::<views::language::LanguageView>::default(),
        Box::<views::tables::TablesView>::default(),
    ]
}
