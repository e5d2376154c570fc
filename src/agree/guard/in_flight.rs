//! The file that holds the input in flight, so that it outlives an abort or a kill.
//!
//! Each running agreement has one of its own beside the saved failures, and locks it. The lock ends with the process,
//! so a file that is not locked was left by a run that died. The file is never synced: what a process has written
//! survives it, and only the loss of the machine loses the input.
//!
//! A file holds the input's length, and then the input. What follows is left over from longer inputs.

use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, RandomState};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::notice::{self, Names};
use crate::util::SharedSort;

const SUFFIX: &str = ".in-flight";

/// Stands for the length before the first call. No file is long enough to hold such an input.
const NO_INPUT: u64 = u64::MAX;

/// Another process may remove an empty folder just after this one has found it. That will hardly happen thrice.
const CREATION_ATTEMPTS: usize = 3;

/// The folders that were made for these files. Parallel tests share them, and the last to leave removes them.
static MADE_FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(super) struct InFlight {
    path: PathBuf,
    file: File,
    /// Joins the length and the input, so that a call costs one write.
    buffer: Vec<u8>,
}

impl InFlight {
    /// `None` where no file can be made, as in a read-only folder. That is no reason to fail a test.
    pub(super) fn create(saved: &Path, title: &str) -> Option<InFlight> {
        // Nothing is saved in a device, and its folder is no place for files.
        if fs::metadata(saved).is_ok_and(|found| !found.is_file()) {
            return None;
        }
        let owner = RandomState::new().hash_one(());
        let path = folder_of(saved).join(format!("{}{owner:016x}{SUFFIX}", prefix(saved, title)));
        let Some(file) = (0..CREATION_ATTEMPTS).find_map(|_| create_with_folders(&path).ok()) else {
            remove_made_folders(&path);
            return None;
        };
        let in_flight = InFlight {
            path,
            file,
            buffer: Vec::new(),
        };
        // The file stays empty until it is locked, so that nobody takes it for abandoned in between.
        in_flight.file.lock().ok()?;
        write_at_start(&in_flight.file, &NO_INPUT.to_le_bytes()).ok()?;
        Some(in_flight)
    }

    pub(super) fn record(&mut self, input: &[u8]) {
        self.buffer.clear();
        self.buffer.extend((input.len() as u64).to_le_bytes());
        self.buffer.extend(input);
        _ = write_at_start(&self.file, &self.buffer);
    }
}

impl Drop for InFlight {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path);
        remove_made_folders(&self.path);
    }
}

/// Names and saves the inputs that dead runs of the same description left, and returns them.
pub(super) fn recover(saved: &Path, names: &Names) -> Vec<Vec<u8>> {
    let headline = format!(
        "an earlier run died with this input in flight, so {} tries it first",
        names.test
    );
    let mut inputs = Vec::new();
    for path in files_of(saved, &names.title) {
        let Some(content) = read_abandoned(&path) else { continue };
        if let Some(input) = input_in(&content)
            && !inputs.iter().any(|known| known == input)
        {
            inputs.push(input.to_vec());
            if notice::save_and_print(&headline, input, names.units, Some(saved)).is_err() {
                continue;
            }
        }
        // Only now, so that a parallel test finds the input either here or among the saved ones.
        _ = fs::remove_file(&path);
    }
    inputs
}

fn files_of(saved: &Path, title: &str) -> Vec<PathBuf> {
    let prefix = prefix(saved, title);
    let is_own = |name: &str| name.starts_with(&prefix) && name.ends_with(SUFFIX);
    let Ok(entries) = fs::read_dir(folder_of(saved)) else {
        return Vec::new();
    };
    let mut paths: Vec<PathBuf> = entries
        .flatten()
        .filter(|entry| is_own(&entry.file_name().to_string_lossy()))
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()))
        .map(|entry| entry.path())
        .collect();
    paths.order_by(Ord::cmp);
    paths
}

/// `None` if the owner lives. The lock is a shared one, so that one reader does not look like an owner to another.
fn read_abandoned(path: &Path) -> Option<Vec<u8>> {
    let mut file = File::open(path).ok()?;
    file.try_lock_shared().ok()?;
    let mut content = Vec::new();
    file.read_to_end(&mut content).ok()?;
    // An owner that has just finished has unlocked its file too, but has removed it before.
    (!content.is_empty() && path.exists()).then_some(content)
}

fn input_in(content: &[u8]) -> Option<&[u8]> {
    let (length, rest) = content.split_first_chunk()?;
    rest.get(..usize::try_from(u64::from_le_bytes(*length)).ok()?)
}

/// What the names of the files of one description start with.
fn prefix(saved: &Path, title: &str) -> String {
    let name = saved.file_name().unwrap_or_default().to_string_lossy();
    let description = BuildHasherDefault::<DefaultHasher>::default().hash_one(title);
    format!(".{name}.{description:016x}.")
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

fn create_with_folders(path: &Path) -> io::Result<File> {
    let mut made = MADE_FOLDERS.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = folder_of(path);
    let missing = folder.ancestors().take_while(|folder| !folder.exists());
    made.extend(missing.map(Path::to_owned));
    fs::create_dir_all(folder)?;
    File::create_new(path)
}

/// Removes the empty folders above a file, as far as they were made for such files.
fn remove_made_folders(path: &Path) {
    let mut made = MADE_FOLDERS.lock().unwrap_or_else(PoisonError::into_inner);
    for folder in folder_of(path).ancestors() {
        if !made.iter().any(|own| own == folder) {
            return;
        }
        if fs::remove_dir(folder).is_err() && folder.exists() {
            return;
        }
        made.retain(|own| own != folder);
    }
}

#[cfg(unix)]
fn write_at_start(file: &File, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, 0)
}

#[cfg(not(unix))]
fn write_at_start(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    io::Seek::rewind(&mut file)?;
    io::Write::write_all(&mut file, bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_input_is_read() {
        let content = |length: u64| [&length.to_le_bytes()[..], b"abc"].concat();
        assert_eq!(input_in(&content(0)), Some(&b""[..]));
        assert_eq!(input_in(&content(2)), Some(&b"ab"[..]));
        assert_eq!(input_in(&content(4)), None);
        assert_eq!(input_in(&content(NO_INPUT)), None);
        assert_eq!(input_in(b"abc"), None);
    }
}
