//! Prints the report of a test, for people or as JSON.

use serde_json::{Value, json};

use super::findings::{Conclusion, Entry, Findings, Tried};
use crate::arguments::Format;
use crate::lexer::Input;
use crate::output::{Outcome, Stop, complain, json_line, print_finding, print_fine};

pub struct Report {
    pub findings: Findings,
    pub seed: u64,
    /// How many replies the test asked for. Runs that were made ahead and never needed do not count.
    pub runs: usize,
}

impl Report {
    pub fn print(&self, format: Format) -> Result<Outcome, Stop> {
        if matches!(self.findings.conclusion, Conclusion::Inconclusive) {
            complain("warning: nothing failed, but the test is inconclusive");
        }
        for note in &self.findings.notes {
            complain(&format!("note: {note}"));
        }
        let report = match format {
            Format::Text => self.text(),
            Format::Jsonl => json_line(&self.record()),
        };
        match self.findings.conclusion {
            Conclusion::Agrees | Conclusion::Inconclusive => print_fine(&report),
            Conclusion::Disagrees(_) => print_finding(&report),
        }
    }

    fn text(&self) -> String {
        let Report { findings, seed, runs } = self;
        let evidence = evidence_line(&findings.tried);
        let Conclusion::Disagrees(entries) = &findings.conclusion else {
            return format!("the command agrees on {runs} strings (seed {seed})\n{evidence}");
        };
        let mut parts = vec!["the command disagrees with the description".to_owned()];
        parts.extend(entries.iter().map(|entry| entry.text.clone()));
        parts.push(format!("{evidence}\nseed: {seed}; run it again with --seed {seed}"));
        parts.join("\n\n")
    }

    fn record(&self) -> Value {
        let (result, entries) = match &self.findings.conclusion {
            Conclusion::Agrees => ("agrees", &[][..]),
            Conclusion::Inconclusive => ("inconclusive", &[][..]),
            Conclusion::Disagrees(entries) => ("disagrees", &entries[..]),
        };
        json!({
            "result": result,
            "seed": self.seed,
            "evidence": evidence_record(&self.findings.tried),
            "notes": self.findings.notes,
            "failures": Value::from_iter(entries.iter().map(failure_record)),
        })
    }
}

fn evidence_line(tried: &Tried) -> String {
    match &tried.examined {
        Some(evidence) => format!("evidence: {evidence}"),
        None => format!(
            "evidence: {} accepted and {} rejected strings tried, {} ignored",
            tried.accepted, tried.rejected, tried.ignored
        ),
    }
}

fn evidence_record(tried: &Tried) -> Value {
    let mut record = json!({ "accepted": tried.accepted, "rejected": tried.rejected, "ignored": tried.ignored });
    if let Some(evidence) = &tried.examined {
        record["masked"] = json!(evidence.masked());
        record["unreached_rules"] = json!(evidence.unreached_rules());
    }
    record
}

fn failure_record(entry: &Entry) -> Value {
    let mut record = json!({ "cause": entry.cause, "count": entry.count, "text": entry.text });
    match &entry.input {
        Input::Text(text) => record["input"] = json!(text),
        Input::Bytes(bytes) => record["bytes"] = json!(bytes),
    }
    record
}
