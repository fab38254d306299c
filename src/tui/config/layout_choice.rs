//! The layout that the user has chosen, and where they have moved its borders.
//!
//! It is kept in the state folder, as the picked theme is. A file that cannot be read counts as no
//! choice.

use super::environment::Environment;
use crate::files;
use std::collections::BTreeMap;

const FILE: &str = "layout.ron";

#[derive(Clone, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
#[serde(default)]
pub struct LayoutChoice {
    /// Whether each sort of grammar has the other's layout.
    is_swapped_with_lexer: bool,
    is_swapped_without_lexer: bool,
    /// For each border by its name, the thousandths of the room that the first side has.
    pub borders: BTreeMap<String, u16>,
}

impl LayoutChoice {
    pub fn load(environment: &Environment) -> Self {
        let text = environment
            .state
            .as_ref()
            .and_then(|folder| std::fs::read_to_string(folder.join(FILE)).ok());
        text.and_then(|text| ron::from_str(&text).ok())
            .unwrap_or_default()
    }

    pub fn keep(&self, environment: &Environment) -> std::io::Result<()> {
        let Some(folder) = &environment.state else {
            return Ok(());
        };
        let text = ron::to_string(self).map_err(std::io::Error::other)?;
        std::fs::create_dir_all(folder)?;
        files::write_safely(&folder.join(FILE), text.as_bytes())
    }

    pub fn is_for_documents(&self, has_lexer: bool) -> bool {
        if has_lexer {
            !self.is_swapped_with_lexer
        } else {
            self.is_swapped_without_lexer
        }
    }

    pub fn swap(&mut self, has_lexer: bool) {
        if has_lexer {
            self.is_swapped_with_lexer ^= true
        } else {
            self.is_swapped_without_lexer ^= true
        }
    }
}
