//! Painting, and the widgets that panes share. It knows no pane.

pub mod area;
mod ascii;
mod canvas;
mod editor;
mod list;
pub mod picture;
mod ruler;
mod stepper;
pub mod text;
mod theme;

pub use canvas::{Canvas, Painted, Target};
pub use editor::{Editor, Revision, common_ends, one_line};
pub use list::{Scroll, arrows, moved};
pub use ruler::Ruler;
pub use stepper::{Mark, Stepper};
pub use theme::Theme;
