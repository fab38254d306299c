//! Where a text came from.

use crate::files;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    /// A built-in sample, or standard input. It is saved under a new name.
    Unnamed(String),
}

impl Origin {
    /// The same origin, however it was named on the command line.
    pub fn absolute(&self) -> Origin {
        let Origin::File(path) = self else {
            return self.clone();
        };
        // The file need not exist, so only its folder is resolved.
        let target = files::follow_links(path);
        let resolved = match (
            std::fs::canonicalize(files::parent(&target)),
            target.file_name(),
        ) {
            (Ok(folder), Some(name)) => folder.join(name),
            _ => std::path::absolute(path).unwrap_or(target),
        };
        // A draft names its file in JSON, so this is how the name will come back.
        Origin::File(PathBuf::from(&*resolved.to_string_lossy()))
    }
}
