//! `nearmiss check`. Every file is looked at, and the worst outcome gives the exit code.

use nearmiss::Language;

use crate::arguments::Check;
use crate::output::{Outcome, Stop, complain, ignore_closed_pipe, print};
use crate::source;

pub fn run(mut options: Check) -> Result<Outcome, Stop> {
    let files = options.source.take_files(options.files);
    let language = options.source.language()?;
    if files.is_empty() {
        return Err(Stop::mistake(
            "name at least one file to check, or `-` for standard input",
        ));
    }
    let mut outcome = Outcome::Fine;
    let mut all_were_read = true;
    for path in &files {
        let bytes = match source::read(path) {
            Ok(bytes) => bytes,
            Err(Stop::Mistake(message)) => {
                complain(&message);
                all_were_read = false;
                continue;
            }
            Err(stop) => return Err(stop),
        };
        let name = path.display().to_string();
        if let Some(complaint) = complaint(&language, &name, &bytes) {
            complain(&complaint);
            outcome = Outcome::Found;
        } else {
            ignore_closed_pipe(print(&format!("{name}: accepted")))?;
        }
    }
    if !all_were_read {
        return Err(Stop::mistake("not all files could be read"));
    }
    Ok(outcome)
}

/// Why the contents of a file are rejected, if they are.
fn complaint(language: &Language, name: &str, bytes: &[u8]) -> Option<String> {
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text,
        Err(cause) => {
            return Some(format!(
                "error: {name} is rejected: byte {} is not UTF-8",
                cause.valid_up_to()
            ));
        }
    };
    let rejection = language.check(text).err()?;
    Some(rejection.annotate(name, text))
}
