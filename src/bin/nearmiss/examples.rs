//! Reads the files and folders of `--examples`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::arguments::Examples;
use crate::output::Stop;
use crate::source::{self, Description, wide_encoding};

impl Examples {
    pub fn add_to(&self, description: Description) -> Result<Description, Stop> {
        if self.paths.is_empty() {
            return Ok(description);
        }
        let Description::Language(language) = description else {
            return Err(Stop::mistake(
                "`--examples` needs a grammar or a regex of characters, and not a logos enum or `--bytes`",
            ));
        };
        let files = self.files()?;
        let texts = files.iter().map(|file| read_text(file));
        let texts = texts.collect::<Result<Vec<String>, Stop>>()?;
        let error = match language.examples(&texts) {
            Ok(language) => return Ok(Description::Language(language)),
            Err(error) => error,
        };
        // The library knows an example only by its number.
        for (file, text) in files.iter().zip(&texts) {
            let Err(rejection) = language.check(text) else { continue };
            let diagnostic = rejection.annotate(&file.display().to_string(), text);
            let remedy = if language.contains(text.trim_end_matches(['\r', '\n'])) {
                "remove the line end that the file ends with"
            } else {
                "mend it or the description, or leave it out"
            };
            let diagnostic = diagnostic.trim_start_matches("error: ");
            return Err(Stop::mistake(format_args!(
                "{diagnostic}\n = help: an example must be accepted: {remedy}"
            )));
        }
        Err(error.into())
    }

    fn files(&self) -> Result<Vec<PathBuf>, Stop> {
        let mut files = Vec::new();
        for path in &self.paths {
            if !path.is_dir() {
                files.push(path.clone());
                continue;
            }
            let found = files_within(path)?;
            if found.is_empty() {
                let path = path.display();
                return Err(Stop::mistake(format_args!("the folder {path} holds no example")));
            }
            files.extend(found);
        }
        Ok(files)
    }
}

/// The files in a folder and below it, without hidden ones. They are sorted, so that a seed gives the same strings on
/// every file system. Links to folders are not followed, since they can form a cycle.
fn files_within(root: &Path) -> Result<Vec<PathBuf>, Stop> {
    let mut files = Vec::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        let cannot_read = |cause| Stop::file("read", &folder, cause);
        for entry in fs::read_dir(&folder).map_err(cannot_read)? {
            let entry = entry.map_err(cannot_read)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().map_err(cannot_read)?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

fn read_text(file: &Path) -> Result<String, Stop> {
    String::from_utf8(source::read(file)?).map_err(|error| {
        let offset = error.utf8_error().valid_up_to();
        let file = file.display();
        Stop::mistake(match wide_encoding(error.as_bytes()) {
            Some(encoding) => format!("the example {file} is in {encoding}; save it as UTF-8"),
            None => format!("the example {file} is not UTF-8 at byte {offset}"),
        })
    })
}
