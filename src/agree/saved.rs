//! The file of saved failures. `docs/failures.md` has the format, which every later release must read.
//!
//! A writer takes a lock, reads the file afresh, and renames a complete copy over it. So parallel tests lose nothing,
//! and a killed process leaves either the old file or the new one.

use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::source::Source;

const HEADER: &str = "# Inputs on which a parser disagreed with its description. nearmiss tries them first.\n\
                      # Check this file in. Each line stands alone, so to merge two versions keep the lines of both.\n";

/// `proptest-regressions/<the source file, less src/>.nearmiss`, in the folder of the crate under test.
pub(super) fn default_path(source: &str) -> PathBuf {
    let root = std::env::var_os("CARGO_MANIFEST_DIR")
        .map(PathBuf::from)
        .or_else(|| std::env::current_dir().ok())
        .unwrap_or_default();
    // The compiler names a source from the root of the workspace, which is the crate's folder or one above it.
    let full = root.ancestors().map(|folder| folder.join(source)).find(|path| path.is_file());
    let relative = full.as_deref().and_then(|path| path.strip_prefix(&root).ok()).unwrap_or(Path::new(source));
    let names = relative
        .strip_prefix("src")
        .unwrap_or(relative)
        .components()
        .filter(|part| matches!(part, Component::Normal(_)));
    root.join("proptest-regressions").join(names.collect::<PathBuf>()).with_extension("nearmiss")
}

fn line_of(input: &[u8]) -> String {
    let mut line = String::from("v1 \"");
    for chunk in input.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\'' => line.push(c),
                _ => line.extend(c.escape_default()),
            }
        }
        line.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    line + "\""
}

/// The input on a line that is no comment, or what is wrong with it.
fn input_of(line: &str) -> Result<Vec<u8>, &'static str> {
    let (version, literal) = line.split_once(' ').unwrap_or((line, ""));
    match version.strip_prefix('v').map(str::parse::<u32>) {
        Some(Ok(1)) => {}
        Some(Ok(2..)) => return Err("a later release of nearmiss wrote this line"),
        _ => return Err("a line must start with `v1` or `#`"),
    }
    let (mut rest, mut input) =
        (literal.trim_start().strip_prefix('"').ok_or("a quoted string must follow `v1`")?, Vec::new());
    let hex = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    loop {
        let (plain, tail) = rest.split_at(rest.find(['"', '\\']).ok_or("the string is not closed")?);
        input.extend(plain.bytes());
        let (bytes, length) = match tail.as_bytes() {
            [b'"'] => return Ok(input),
            [b'"', ..] => return Err("something follows the string"),
            [_, c @ (b'\\' | b'"' | b'\''), ..] => (Some(vec![*c]), 2),
            [_, c @ (b'n' | b'r' | b't' | b'0'), ..] => {
                (b"nrt0".iter().position(|own| own == c).map(|index| vec![b"\n\r\t\0"[index]]), 2)
            }
            [_, b'x', ..] => (tail.get(2..4).and_then(hex).map(|byte| vec![byte as u8]), 4),
            [_, b'u', b'{', ..] => tail.find('}').map_or((None, 0), |end| {
                (hex(&tail[3..end]).and_then(char::from_u32).map(|c| c.to_string().into()), end + 1)
            }),
            _ => (None, 0),
        };
        input.extend(bytes.ok_or("the string has a malformed escape")?);
        rest = &tail[length..];
    }
}

fn io_error(action: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} the saved failures in {}: {cause}", path.display()))
        .help("choose another file with `save_to`, or none with `no_saving`")
}

/// Each line as it stands, with its input if it has one.
fn lines(path: &Path) -> Result<Vec<(String, Option<Vec<u8>>)>> {
    let bytes = fs::read(path).or_else(|cause| {
        if cause.kind() == io::ErrorKind::NotFound { Ok(Vec::new()) } else { Err(io_error("read", path, &cause)) }
    })?;
    let (source, mut offset, mut found) =
        (Source::new(path.display().to_string(), String::from_utf8_lossy(&bytes)), 0, Vec::new());
    for (index, (line, raw)) in
        source.text.split_inclusive('\n').zip(bytes.split_inclusive(|&byte| byte == b'\n')).enumerate()
    {
        let content = line.trim_start_matches('\u{feff}').trim();
        let input = match content.chars().next() {
            _ if line.as_bytes() != raw => Err("the line is not UTF-8"),
            None | Some('#') => Ok(None),
            Some(_) => input_of(content).map(Some),
        };
        let damaged = |problem| {
            let error =
                Error::new(ErrorKind::Syntax, format!("line {} of the saved failures cannot be read", index + 1));
            error
                .at(&source.span(offset..offset + line.trim_end().len()), problem)
                .help("mend or delete the line; the file has been left as it is")
        };
        found.push((line.to_owned(), input.map_err(damaged)?));
        offset += line.len();
    }
    Ok(found)
}

pub(super) fn load(path: &Path) -> Result<Vec<Vec<u8>>> {
    Ok(lines(path)?.into_iter().filter_map(|(_, input)| input).collect())
}

/// Locks the folder, or where that cannot be done a file for it among the temporary ones. The lock ends with the
/// handle or the process, so none is ever stale.
fn lock(folder: &Path) -> io::Result<File> {
    let locked = |file: File| file.lock().map(|()| file);
    File::open(folder).and_then(locked).or_else(|_| {
        let name = format!(
            "nearmiss-{:x}.lock",
            BuildHasherDefault::<DefaultHasher>::default().hash_one(folder.canonicalize()?)
        );
        File::options().create(true).append(true).read(true).open(std::env::temp_dir().join(name)).and_then(locked)
    })
}

/// Adds `input` unless it is there, and takes out `outdated`. Says whether the input is new.
pub(super) fn save(path: &Path, input: &[u8], outdated: Option<&[u8]>) -> Result<bool> {
    let (path, failed) =
        (&path.canonicalize().unwrap_or_else(|_| path.to_owned()), |cause| io_error("write", path, &cause));
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let _lock = fs::create_dir_all(folder).and_then(|()| lock(folder)).map_err(failed)?;
    let mut lines = lines(path)?;
    let (is_new, before) = (!lines.iter().any(|(_, known)| known.as_deref() == Some(input)), lines.len());
    lines.retain(|(_, known)| known.is_none() || known.as_deref() != outdated || outdated == Some(input));
    if !is_new && lines.len() == before {
        return Ok(false);
    }
    let mut text: String =
        if before == 0 { HEADER.to_owned() } else { lines.into_iter().map(|(line, _)| line).collect() };
    if is_new {
        text += &format!("{}{}\n", if text.ends_with('\n') || text.is_empty() { "" } else { "\n" }, line_of(input));
    }
    let draft = folder.join(format!(".{}.tmp", path.file_name().unwrap_or_default().to_string_lossy()));
    let written =
        File::create(&draft).and_then(|mut file| file.write_all(text.as_bytes()).and_then(|()| file.sync_all()));
    written.and_then(|()| fs::rename(&draft, path)).map_err(failed).map(|()| is_new)
}
