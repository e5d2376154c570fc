//! Reads and replaces a file without harm to what stands at its path: a device, a link, or the file's mode and owner.

use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Linux gives up on a chain of links at this length too.
const MOST_LINKS: usize = 40;

/// The content of a file. One that is missing has none, and neither has a device or a pipe, which might never end.
pub(super) fn read(path: &Path) -> io::Result<Vec<u8>> {
    match metadata(path)? {
        Some(found) if found.is_file() || found.is_dir() => fs::read(path),
        _ => Ok(Vec::new()),
    }
}

/// A regular file, or a place for one, that no other writer changes while this value lives.
pub(super) struct LockedFile {
    /// With all links at its end followed.
    path: PathBuf,
    _lock: File,
}

impl LockedFile {
    pub(super) fn open(path: &Path) -> io::Result<LockedFile> {
        if metadata(path)?.is_some_and(|found| !found.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        let path = follow_links(path)?;
        fs::create_dir_all(folder_of(&path))?;
        let lock = lock(folder_of(&path))?;
        Ok(LockedFile { path, _lock: lock })
    }

    /// Renames a complete copy over the file, so that a killed process leaves either the old text or the new.
    pub(super) fn replace(&self, text: &str) -> io::Result<()> {
        let old = metadata(&self.path)?;
        if old.as_ref().is_some_and(has_other_names) {
            return self.overwrite(text);
        }
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let draft = folder_of(&self.path).join(format!(".{name}.tmp"));
        // A killed process may have left one.
        _ = fs::remove_file(&draft);
        let mut file = File::create_new(&draft)?;
        if let Some(old) = old {
            keep_owner(&file, &old);
            file.set_permissions(old.permissions())?;
        }
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(&draft, &self.path)
    }

    /// Writes in place, since renaming would part the file from its hard links.
    fn overwrite(&self, text: &str) -> io::Result<()> {
        let mut file = File::options().write(true).open(&self.path)?;
        file.write_all(text.as_bytes())?;
        file.set_len(text.len() as u64)
    }
}

/// `None` if nothing is at the end of the path's links.
fn metadata(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this also follows a link whose target does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            return Ok(path);
        };
        path = folder_of(&path).join(target);
    }
    Err(io::Error::other("it leads through too many links"))
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

/// Only root may give a file away, so a refusal is no reason to lose a failure.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

/// Locks the folder, or where that cannot be done a file for it among the temporary ones. The lock ends with the
/// handle or the process, so none is ever stale.
fn lock(folder: &Path) -> io::Result<File> {
    let locked = |file: File| file.lock().map(|()| file);
    File::open(folder).and_then(locked).or_else(|_| {
        let name = format!(
            "nearmiss-{:x}.lock",
            BuildHasherDefault::<DefaultHasher>::default().hash_one(folder.canonicalize()?)
        );
        File::options()
            .create(true)
            .append(true)
            .read(true)
            .open(std::env::temp_dir().join(name))
            .and_then(locked)
    })
}
