//! `nearmiss generate` and `nearmiss suite`.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use nearmiss::Case;
use serde_json::json;

use crate::arguments::{Format, Generate, Listing, Suite};
use crate::output::{Outcome, Stop, complain, json_line, one_line};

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
    list(
        strings.cases().samples(options.seed)?.take(options.count),
        &options.listing,
        false,
    )
}

pub fn suite(options: Suite) -> Result<Outcome, Stop> {
    let suite = options.source.language()?.suite(options.coverage)?;
    let summary: Vec<String> = suite
        .uncovered()
        .iter()
        .map(|target| format!("uncovered: {target}"))
        .chain([suite.to_string()])
        .collect();
    list(suite, &options.listing, true).inspect(|_| complain(&summary.join("\n")))
}

fn verdict(case: &Case) -> &'static str {
    if case.is_accepted() { "accepted" } else { "rejected" }
}

fn record(case: &Case, file: Option<&Path>) -> String {
    let mut record = json!({ "text": case.text(), "accepted": case.is_accepted() });
    if let Some(rejection) = case.rejection() {
        (record["offset"], record["expected"]) = (json!(rejection.offset()), json!(rejection.expected().to_string()));
    }
    if !case.covers().is_empty() {
        record["covers"] = case.covers().iter().map(ToString::to_string).collect();
    }
    if let Some(file) = file {
        record["file"] = json!(file.to_string_lossy());
    }
    json_line(&record)
}

fn list(cases: impl IntoIterator<Item = Case>, listing: &Listing, with_verdicts: bool) -> Result<Outcome, Stop> {
    if let Some(folder) = &listing.out {
        let mut entries = fs::create_dir_all(folder)
            .and_then(|()| fs::read_dir(folder))
            .map_err(|cause| Stop::file("use", folder, cause))?;
        // Old cases among the new ones would carry the labels of another description.
        if entries.next().is_some() {
            return Err(Stop::file("use", folder, "it is not empty"));
        }
    }
    let mut out = BufWriter::new(io::stdout().lock());
    for (index, case) in cases.into_iter().enumerate() {
        let file = listing
            .out
            .as_ref()
            .map(|folder| folder.join(format!("{}-{index:06}.txt", verdict(&case))));
        file.iter()
            .try_for_each(|file| fs::write(file, case.text()).map_err(|cause| Stop::file("write", file, cause)))?;
        match (listing.format, &file) {
            (Format::Jsonl, _) => writeln!(out, "{}", record(&case, file.as_deref()))?,
            (Format::Text, Some(_)) => {}
            (Format::Text, None) if with_verdicts => writeln!(out, "{} {}", verdict(&case), one_line(case.text()))?,
            (Format::Text, None) => writeln!(out, "{}", one_line(case.text()))?,
        }
    }
    out.flush()?;
    Ok(Outcome::Fine)
}
