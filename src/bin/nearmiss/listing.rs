//! `nearmiss generate` and `nearmiss suite`, which print cases or write each to a file.

use std::convert::identity;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use nearmiss::{Case, Rejection, Sample, Strings, Target, bytes};
use serde_json::{Value, json};

use crate::arguments::{Format, Generate, Listing, Suite};
use crate::lexer::{Input, Lexed, Lexer};
use crate::output::{Outcome, Stop, complain, json_line, one_line};
use crate::source::Description;

/// What a line of the text format shows.
#[derive(Clone, Copy)]
enum Line {
    /// For cases that all have the same verdict.
    Text,
    VerdictAndText,
}

/// A case of a language or of a lexer.
trait Entry {
    fn input(&self) -> &[u8];

    fn is_accepted(&self) -> bool;

    fn covers(&self) -> &[Target];

    /// The input on one line.
    fn shown(&self) -> String;

    /// The fields of its record that hold the input, and say what is found in it.
    fn fields(&self) -> Value;
}

impl Entry for Case {
    fn input(&self) -> &[u8] {
        self.text().as_bytes()
    }

    fn is_accepted(&self) -> bool {
        Case::is_accepted(self)
    }

    fn covers(&self) -> &[Target] {
        Case::covers(self)
    }

    fn shown(&self) -> String {
        one_line(self.text())
    }

    fn fields(&self) -> Value {
        with_rejection(json!({ "text": self.text() }), self.rejection())
    }
}

impl Entry for bytes::Case {
    fn input(&self) -> &[u8] {
        self.bytes()
    }

    fn is_accepted(&self) -> bool {
        bytes::Case::is_accepted(self)
    }

    fn covers(&self) -> &[Target] {
        bytes::Case::covers(self)
    }

    fn shown(&self) -> String {
        self.bytes().escape_ascii().to_string()
    }

    fn fields(&self) -> Value {
        with_rejection(json!({ "bytes": self.bytes() }), self.rejection())
    }
}

fn with_rejection(mut fields: Value, rejection: Option<&Rejection>) -> Value {
    if let Some(rejection) = rejection {
        fields["offset"] = json!(rejection.offset());
        fields["expected"] = json!(rejection.expected().to_string());
    }
    fields
}

impl Entry for Lexed {
    fn input(&self) -> &[u8] {
        self.input.bytes()
    }

    fn is_accepted(&self) -> bool {
        self.error.is_none()
    }

    fn covers(&self) -> &[Target] {
        &self.covers
    }

    fn shown(&self) -> String {
        self.input.one_line()
    }

    fn fields(&self) -> Value {
        let mut fields = match &self.input {
            Input::Text(text) => json!({ "text": text }),
            Input::Bytes(bytes) => json!({ "bytes": bytes }),
        };
        let tokens = self.tokens.iter();
        fields["tokens"] = tokens
            .map(|(kind, span)| json!({ "kind": kind, "start": span.start, "end": span.end }))
            .collect();
        if let Some(offset) = self.error {
            fields["offset"] = json!(offset);
        }
        fields
    }
}

pub fn generate(options: Generate) -> Result<Outcome, Stop> {
    match options.examples.add_to(options.source.description()?)? {
        Description::Language(language) => list_samples(
            language.accepted().cases(),
            language.rejected().cases(),
            &options,
            identity,
        ),
        Description::Bytes(language) => list_samples(
            language.accepted().cases(),
            language.rejected().cases(),
            &options,
            identity,
        ),
        Description::Lexer(Lexer::Text(lexer)) => {
            list_samples(lexer.accepted(), lexer.rejected(), &options, Lexed::from)
        }
        Description::Lexer(Lexer::Bytes(lexer)) => {
            list_samples(lexer.accepted(), lexer.rejected(), &options, Lexed::from)
        }
    }
}

fn list_samples<T: Sample, E: Entry>(
    accepted: Strings<T>,
    rejected: Strings<T>,
    options: &Generate,
    entry: impl Fn(T) -> E,
) -> Result<Outcome, Stop> {
    let mut strings = if options.rejected { rejected } else { accepted };
    if let Some(lengths) = options.length {
        strings = strings.length(lengths);
    }
    if let Some(class) = &options.alphabet {
        strings = strings.alphabet(class);
    }
    let cases = strings.samples(options.seed)?.take(options.count);
    list(cases.map(entry), &options.listing, Line::Text)?;
    Ok(Outcome::Fine)
}

pub fn suite(options: Suite) -> Result<Outcome, Stop> {
    let coverage = options.coverage;
    let listing = &options.listing;
    match options.source.description()? {
        Description::Language(language) => list_suite(language.suite(coverage)?, listing, identity),
        Description::Bytes(language) => list_suite(language.suite(coverage)?, listing, identity),
        Description::Lexer(Lexer::Text(lexer)) => list_suite(lexer.suite(coverage)?, listing, Lexed::from),
        Description::Lexer(Lexer::Bytes(lexer)) => list_suite(lexer.suite(coverage)?, listing, Lexed::from),
    }
}

fn list_suite<T, E: Entry>(
    suite: nearmiss::Suite<T>,
    listing: &Listing,
    entry: impl Fn(T) -> E,
) -> Result<Outcome, Stop> {
    let mut summary = String::new();
    for target in suite.uncovered() {
        summary += &format!("uncovered: {target}\n");
    }
    summary += &suite.to_string();
    list(suite.into_iter().map(entry), listing, Line::VerdictAndText)?;
    complain(&summary);
    Ok(Outcome::Fine)
}

fn verdict(case: &impl Entry) -> &'static str {
    if case.is_accepted() { "accepted" } else { "rejected" }
}

/// A case as one line of JSON.
fn record(case: &impl Entry, file: Option<&Path>) -> String {
    let mut record = case.fields();
    record["accepted"] = json!(case.is_accepted());
    if !case.covers().is_empty() {
        record["covers"] = case.covers().iter().map(ToString::to_string).collect();
    }
    if let Some(file) = file {
        record["file"] = json!(file.to_string_lossy());
    }
    json_line(&record)
}

/// Makes the folder for the cases if it is new.
fn prepare_folder(folder: &Path) -> Result<(), Stop> {
    let cannot_use = |cause| Stop::file("use", folder, cause);
    fs::create_dir_all(folder).map_err(cannot_use)?;
    // Old cases among the new ones would carry the labels of another description.
    if fs::read_dir(folder).map_err(cannot_use)?.next().is_some() {
        return Err(Stop::file("use", folder, "it is not empty"));
    }
    Ok(())
}

fn write_case(case: &impl Entry, index: usize, folder: &Path) -> Result<PathBuf, Stop> {
    let file = folder.join(format!("{}-{index:06}.txt", verdict(case)));
    fs::write(&file, case.input()).map_err(|cause| Stop::file("write", &file, cause))?;
    Ok(file)
}

fn list(cases: impl IntoIterator<Item = impl Entry>, listing: &Listing, line: Line) -> Result<(), Stop> {
    if let Some(folder) = &listing.out {
        prepare_folder(folder)?;
    }
    let mut out = BufWriter::new(io::stdout().lock());
    for (index, case) in cases.into_iter().enumerate() {
        let file = match &listing.out {
            Some(folder) => Some(write_case(&case, index, folder)?),
            None => None,
        };
        match (listing.format, line) {
            (Format::Jsonl, _) => writeln!(out, "{}", record(&case, file.as_deref()))?,
            (Format::Text, _) if file.is_some() => {}
            (Format::Text, Line::VerdictAndText) => writeln!(out, "{} {}", verdict(&case), case.shown())?,
            (Format::Text, Line::Text) => writeln!(out, "{}", case.shown())?,
        }
    }
    out.flush()?;
    Ok(())
}
