//! The further files that a grammar names, and whether they have changed since it was read.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// No more are watched. Running everything again still reads them all.
const MAX_WATCHED: usize = 200;

/// The size and the time of a file that is there.
type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    let about = path.metadata().ok()?;
    Some((about.len(), about.modified().ok()))
}

#[derive(Default)]
pub struct Companions {
    files: Vec<(PathBuf, Stamp)>,
}

impl Companions {
    pub fn add(&mut self, path: &Path) {
        if self.files.len() < MAX_WATCHED {
            // The folder of a grammar that was named without one has an empty name.
            let path = if path.as_os_str().is_empty() {
                Path::new(".")
            } else {
                path
            };
            self.files.push((path.to_owned(), stamp(path)));
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(path, _)| path.as_path())
    }

    pub fn have_changed(&self) -> bool {
        self.files.iter().any(|(path, seen)| stamp(path) != *seen)
    }
}
