//! Painting, and the widgets that panes share. It knows no pane.

pub mod area;
mod ascii;
mod canvas;
mod editor;
mod folding;
mod list;
pub mod picture;
mod ruler;
mod shift;
mod stepper;
pub mod text;
mod theme;

pub use canvas::{Canvas, Painted, Target};
pub use editor::{Editor, Revision, as_pasted, one_line};
pub use folding::{Folding, Row};
pub use list::{Scroll, arrows, moved};
pub use ruler::Ruler;
pub use shift::Shift;
pub use stepper::{Mark, Stepper};
pub use theme::Theme;
