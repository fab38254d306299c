//! Changes the contents of a file and nothing else about it, so that a failure leaves it whole.
//!
//! The safest way is to write a new file and rename it over the old one. But a new file has other
//! links, and may have another owner, group or access list. Then the old one is written in place,
//! with a backup until that is done.

use super::{follow_links, parent, shown};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use tempfile::NamedTempFile;

pub(crate) fn write_safely(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = follow_links(path);
    let about = match fs::metadata(&target) {
        Ok(about) => about,
        Err(_) => return replace(beside(&target)?, &target, bytes),
    };
    if !about.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if about.permissions().readonly() {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "it is read-only",
        ));
    }
    // This comes first, since renaming would get round a file that we may not write.
    let mut old = File::options().read(true).write(true).open(&target)?;
    match twin(&old, &target) {
        Some(twin) => replace(twin, &target, bytes),
        None => overwrite_with_backup(&mut old, &target, bytes),
    }
}

/// An empty file in the same folder, with the permissions that a new file gets there.
fn beside(target: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".gramscope-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    // The name of the temporary file would only confuse the message.
    builder
        .tempfile_in(parent(target))
        .map_err(|error| error.kind().into())
}

fn replace(mut new: NamedTempFile, target: &Path, bytes: &[u8]) -> io::Result<()> {
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(target).map(drop).map_err(|error| error.error)
}

/// An empty file that nothing but its contents tells from the old one, if one can be made.
#[cfg(target_os = "linux")]
fn twin(old: &File, target: &Path) -> Option<NamedTempFile> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let about = old.metadata().ok()?;
    if about.nlink() > 1 {
        return None;
    }
    let new = beside(target).ok()?;
    fchown(new.as_file(), Some(about.uid()), Some(about.gid())).ok()?;
    new.as_file().set_permissions(about.permissions()).ok()?;
    // An access list is an extended attribute too, and the folder may have handed one down.
    (attributes(old)? == attributes(new.as_file())?).then_some(new)
}

/// Other systems have access lists and streams that cannot be compared from here.
#[cfg(not(target_os = "linux"))]
fn twin(_: &File, _: &Path) -> Option<NamedTempFile> {
    None
}

/// The names and values of the extended attributes, if all can be read.
#[cfg(target_os = "linux")]
fn attributes(file: &File) -> Option<std::collections::BTreeMap<Vec<u8>, Vec<u8>>> {
    /// The kernel's limit on a value, and on the list of names.
    const MAX_BYTES: usize = 1 << 16;
    let mut names = vec![0; MAX_BYTES];
    let length = match rustix::fs::flistxattr(file, &mut names[..]) {
        Err(rustix::io::Errno::NOTSUP) => 0,
        other => other.ok()?,
    };
    let read = |name: &[u8]| {
        let mut value = vec![0; MAX_BYTES];
        let length = rustix::fs::fgetxattr(file, name, &mut value[..]).ok()?;
        Some((name.to_vec(), value[..length].to_vec()))
    };
    names[..length]
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
        .map(read)
        .collect()
}

fn overwrite_with_backup(file: &mut File, target: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    // The folder may be one that we cannot write in.
    let backup = back_up(&old, target, parent(target))
        .or_else(|_| back_up(&old, target, &std::env::temp_dir()))?;
    match overwrite(file, &old, bytes) {
        Ok(()) => Ok(()),
        Err(Failure::Undone(error)) => Err(error),
        Err(Failure::HalfWritten(error)) => {
            let (_, kept) = backup.keep()?;
            Err(io::Error::other(format!(
                "{error}; it is half written, and what it held is in {}",
                shown(&kept)
            )))
        }
    }
}

/// A copy that only its owner can read. It is removed when it is dropped.
fn back_up(old: &[u8], target: &Path, folder: &Path) -> io::Result<NamedTempFile> {
    let ending = format!(
        ".{}",
        target.extension().unwrap_or("txt".as_ref()).display()
    );
    let mut backup = tempfile::Builder::new()
        .prefix("gramscope-backup-")
        .suffix(&ending)
        .tempfile_in(folder)
        .map_err(|error| io::Error::from(error.kind()))?;
    backup.as_file_mut().write_all(old)?;
    backup.as_file().sync_all()?;
    Ok(backup)
}

/// A file, or a stand-in for one on a full disk.
trait Medium: Write + Seek {
    /// Cuts it to this length, and waits until the disk has it.
    fn settle(&mut self, length: usize) -> io::Result<()>;

    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset as u64))?;
        self.write_all(bytes)
    }
}

impl Medium for File {
    fn settle(&mut self, length: usize) -> io::Result<()> {
        self.set_len(length as u64)?;
        self.sync_all()
    }
}

#[derive(Debug)]
enum Failure {
    Undone(io::Error),
    HalfWritten(io::Error),
}

fn overwrite(file: &mut dyn Medium, old: &[u8], new: &[u8]) -> Result<(), Failure> {
    let (front, growth) = new.split_at(old.len().min(new.len()));
    // The part that needs more room goes first, so that a full disk shows before anything is lost.
    let written = file
        .write_at(front.len(), growth)
        .and_then(|()| file.write_at(0, front))
        .and_then(|()| file.settle(new.len()));
    let Err(error) = written else { return Ok(()) };
    match file
        .settle(old.len())
        .and_then(|()| file.write_at(0, old))
        .and_then(|()| file.settle(old.len()))
    {
        Ok(()) => Err(Failure::Undone(error)),
        Err(_) => Err(Failure::HalfWritten(error)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its bytes live in a buffer that cannot grow.
    struct SmallDisk {
        bytes: io::Cursor<[u8; 8]>,
        length: usize,
    }

    impl Write for SmallDisk {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let written = self.bytes.write(bytes)?;
            self.length = self.length.max(self.bytes.position() as usize);
            Ok(written)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    impl Seek for SmallDisk {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.bytes.seek(to)
        }
    }

    impl Medium for SmallDisk {
        fn settle(&mut self, length: usize) -> io::Result<()> {
            self.length = length;
            Ok(())
        }
    }

    #[test]
    fn a_full_disk_leaves_the_old_text() {
        for (new, expected) in [
            ("T -> b c", "T -> b c"),
            ("T ->", "T ->"),
            ("T -> b | c", "S -> a"),
        ] {
            let mut disk = SmallDisk {
                bytes: io::Cursor::new(*b"S -> a\0\0"),
                length: 6,
            };
            let outcome = overwrite(&mut disk, b"S -> a", new.as_bytes());
            assert_eq!(&disk.bytes.get_ref()[..disk.length], expected.as_bytes());
            assert_eq!(matches!(outcome, Err(Failure::Undone(_))), new != expected);
        }
    }

    #[test]
    fn every_hard_link_gets_the_text_and_no_backup_stays() {
        let folder = tempfile::TempDir::new().unwrap();
        let [first, second] = ["a.gram", "b.gram"].map(|name| folder.path().join(name));
        fs::write(&first, "S -> a long one").unwrap();
        fs::hard_link(&first, &second).unwrap();
        write_safely(&first, b"S -> b").unwrap();
        assert_eq!(fs::read(second).unwrap(), b"S -> b");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn attributes_owner_and_mode_stay() {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
        for has_attribute in [false, true] {
            let file = NamedTempFile::new().unwrap();
            // Both work only where the user and the file system allow them.
            chown(file.path(), Some(61001), Some(61500)).ok();
            if has_attribute {
                rustix::fs::fsetxattr(
                    file.as_file(),
                    "user.note",
                    b"kept",
                    rustix::fs::XattrFlags::empty(),
                )
                .ok();
            }
            fs::set_permissions(file.path(), fs::Permissions::from_mode(0o640)).unwrap();
            let facts = || {
                let about = fs::metadata(file.path()).unwrap();
                (
                    about.uid(),
                    about.gid(),
                    about.mode(),
                    attributes(&File::open(file.path()).unwrap()),
                )
            };
            let before = facts();
            write_safely(file.path(), b"S -> b").unwrap();
            assert_eq!(facts(), before);
            assert_eq!(fs::read(file.path()).unwrap(), b"S -> b");
        }
    }
}
