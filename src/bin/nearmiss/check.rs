//! `nearmiss check`. Every file is looked at, and the worst outcome gives the exit code.

use std::str::Utf8Error;

use nearmiss::{Error, Language, bytes};

use crate::arguments::Check;
use crate::lexer::Lexer;
use crate::output::{Outcome, Stop, complain, ignore_closed_pipe, one_line, print};
use crate::source::{self, Description};

/// How many characters or bytes are shown on each side of an error, where the library shows none.
const MARGIN: usize = 40;

pub fn run(mut options: Check) -> Result<Outcome, Stop> {
    let files = options.source.take_files(options.files);
    let description = options.source.description()?;
    if files.is_empty() {
        return Err(Stop::mistake(
            "name at least one file to check, or `-` for standard input",
        ));
    }
    let mut outcome = Outcome::Fine;
    let mut all_were_read = true;
    // The files on which the grammar is too ambiguous for a verdict.
    let mut unchecked = Vec::new();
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
        let complaint = match &description {
            Description::Language(language) => complaint(language, &name, &bytes),
            Description::Bytes(language) => byte_complaint(language, &name, &bytes),
            Description::Lexer(lexer) => Ok(lexer_complaint(lexer, &name, &bytes)),
        };
        let complaint = match complaint {
            Ok(complaint) => complaint,
            Err(error) => {
                if let Stop::Mistake(message) = Stop::from(error) {
                    complain(&message);
                }
                unchecked.push(name);
                continue;
            }
        };
        if let Some(complaint) = complaint {
            match source::wide_encoding(&bytes).filter(|_| !options.source.bytes) {
                Some(encoding) => complain(&format!(
                    "error: {name} is rejected: it is in {encoding}, and texts are read as UTF-8\n = help: save it as UTF-8"
                )),
                None => complain(&complaint),
            }
            outcome = Outcome::Found;
        } else {
            ignore_closed_pipe(print(&format!("{name}: accepted")))?;
        }
    }
    if !all_were_read {
        return Err(Stop::mistake("not all files could be read"));
    }
    if !unchecked.is_empty() {
        return Err(Stop::mistake(format_args!(
            "there is no verdict on {}",
            unchecked.join(", ")
        )));
    }
    Ok(outcome)
}

/// Why the contents of a file are rejected, if they are.
fn complaint(language: &Language, name: &str, bytes: &[u8]) -> Result<Option<String>, Error> {
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text,
        Err(cause) => return Ok(Some(not_utf8(name, cause))),
    };
    let rejection = language.try_check(text)?.err();
    Ok(rejection.map(|rejection| rejection.annotate(name, text)))
}

fn byte_complaint(language: &bytes::Language, name: &str, bytes: &[u8]) -> Result<Option<String>, Error> {
    let Err(rejection) = language.try_check(bytes)? else {
        return Ok(None);
    };
    let offset = rejection.offset();
    let head = bytes[offset.saturating_sub(MARGIN)..offset].escape_ascii().to_string();
    let tail = bytes[offset..bytes.len().min(offset + MARGIN)].escape_ascii();
    let indent = " ".repeat(head.len());
    let expected = rejection.expected();
    Ok(Some(format!(
        "error: {name} is rejected at byte {offset}\n  | {head}{tail}\n  | {indent}^ expected {expected}"
    )))
}

fn not_utf8(name: &str, cause: Utf8Error) -> String {
    format!("error: {name} is rejected: byte {} is not UTF-8", cause.valid_up_to())
}

/// Where the contents of a file fail to lex, if they do.
fn lexer_complaint(lexer: &Lexer, name: &str, bytes: &[u8]) -> Option<String> {
    let offset = match lexer.tokenize(bytes) {
        Ok(lexed) => lexed.error?,
        Err(cause) => return Some(not_utf8(name, cause)),
    };
    let before = String::from_utf8_lossy(&bytes[..offset]);
    let after = String::from_utf8_lossy(&bytes[offset..]);
    let line = before.matches('\n').count() + 1;
    let line_start: Vec<char> = before.rsplit('\n').next().unwrap_or_default().chars().collect();
    let column = line_start.len() + 1;

    let head = one_line(&String::from_iter(
        &line_start[line_start.len().saturating_sub(MARGIN)..],
    ));
    let tail: String = after.chars().take_while(|&c| c != '\n').take(MARGIN).collect();
    let indent = " ".repeat(head.chars().count());
    Some(format!(
        "error: {name} is rejected at byte {offset}\n --> {name}:{line}:{column}\n  | {head}{tail}\n  | {indent}^ no token matches here"
    ))
}
