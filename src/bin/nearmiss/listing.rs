//! `nearmiss generate` and `nearmiss suite`, which print cases or write each to a file.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use nearmiss::Case;
use serde_json::json;

use crate::arguments::{Format, Generate, Listing, Suite};
use crate::output::{Outcome, Stop, complain, json_line, one_line};

/// What a line of the text format shows.
#[derive(Clone, Copy)]
enum Line {
    /// For cases that all have the same verdict.
    Text,
    VerdictAndText,
}

pub fn generate(options: Generate) -> Result<Outcome, Stop> {
    let language = options.source.language()?;
    let mut strings = if options.rejected {
        language.rejected()
    } else {
        language.accepted()
    };
    if let Some(lengths) = options.length {
        strings = strings.length(lengths);
    }
    if let Some(class) = &options.alphabet {
        strings = strings.alphabet(class);
    }
    let cases = strings.cases().samples(options.seed)?.take(options.count);
    list(cases, &options.listing, Line::Text)?;
    Ok(Outcome::Fine)
}

pub fn suite(options: Suite) -> Result<Outcome, Stop> {
    let suite = options.source.language()?.suite(options.coverage)?;
    let mut summary = String::new();
    for target in suite.uncovered() {
        summary += &format!("uncovered: {target}\n");
    }
    summary += &suite.to_string();
    list(suite, &options.listing, Line::VerdictAndText)?;
    complain(&summary);
    Ok(Outcome::Fine)
}

fn verdict(case: &Case) -> &'static str {
    if case.is_accepted() { "accepted" } else { "rejected" }
}

/// A case as one line of JSON.
fn record(case: &Case, file: Option<&Path>) -> String {
    let mut record = json!({ "text": case.text(), "accepted": case.is_accepted() });
    if let Some(rejection) = case.rejection() {
        record["offset"] = json!(rejection.offset());
        record["expected"] = json!(rejection.expected().to_string());
    }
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

fn write_case(case: &Case, index: usize, folder: &Path) -> Result<PathBuf, Stop> {
    let file = folder.join(format!("{}-{index:06}.txt", verdict(case)));
    fs::write(&file, case.text()).map_err(|cause| Stop::file("write", &file, cause))?;
    Ok(file)
}

fn list(cases: impl IntoIterator<Item = Case>, listing: &Listing, line: Line) -> Result<(), Stop> {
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
            (Format::Text, Line::VerdictAndText) => writeln!(out, "{} {}", verdict(&case), one_line(case.text()))?,
            (Format::Text, Line::Text) => writeln!(out, "{}", one_line(case.text()))?,
        }
    }
    out.flush()?;
    Ok(())
}
