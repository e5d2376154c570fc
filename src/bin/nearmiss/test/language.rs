//! Tests a command against a regex or a grammar.

use nearmiss::{Error, ErrorKind, Evidence, Failure, Language, bytes};

use super::findings::{Entry, Findings, Tried};
use super::hint;
use super::plan::Plan;
use crate::lexer::Input;
use crate::process::Verdict;
use crate::series::Series;

pub fn test(language: &Language, plan: &Plan, series: &mut Series) -> Result<Findings, Error> {
    let mut agreement = plan.apply(language.agreement()).ignore(plan.text_filter()?);
    for message in &plan.search.known_refusal {
        agreement = agreement.known_refusal(message);
    }
    for cause in &plan.search.known_cause {
        agreement = agreement.known_cause(cause);
    }
    let result = agreement.try_check_parses(|text| run(series, text.as_bytes(), || language.contains(text)));
    findings(result, plan, |failure| Input::Text(failure.input().to_owned()))
}

pub fn test_bytes(language: &bytes::Language, plan: &Plan, series: &mut Series) -> Result<Findings, Error> {
    let mut agreement = plan.apply(language.agreement()).ignore(plan.byte_filter()?);
    for message in &plan.search.known_refusal {
        agreement = agreement.known_refusal(message);
    }
    for cause in &plan.search.known_cause {
        agreement = agreement.known_cause(cause);
    }
    let result = agreement.try_check_parses(|input| run(series, input, || language.contains(input)));
    findings(result, plan, |failure| Input::Bytes(failure.bytes().to_vec()))
}

/// The command's verdict with its message, or how it failed. Once the series has stopped, the right verdict stands in.
fn run(series: &mut Series, input: &[u8], is_accepted: impl Fn() -> bool) -> Result<Result<(), String>, String> {
    let Some(reply) = series.run(input) else {
        return Ok(is_accepted().then_some(()).ok_or_else(String::new));
    };
    match reply.verdict {
        Verdict::Accepted => Ok(Ok(())),
        Verdict::Rejected => Ok(Err(reply.message)),
        Verdict::Failed(cause) => Err(cause),
    }
}

fn findings(result: Result<Evidence, Error>, plan: &Plan, input: fn(&Failure) -> Input) -> Result<Findings, Error> {
    let error = match result {
        Ok(evidence) => return Ok(Findings::agreement(Tried::examined(&evidence))),
        Err(error) => error,
    };
    match (error.kind(), error.evidence()) {
        (ErrorKind::Inconclusive, Some(evidence)) => Ok(Findings::inconclusive(&error, Tried::examined(evidence))),
        (ErrorKind::Disagreement, Some(evidence)) => {
            let has_stopped_early = error.failures().len() >= plan.search.failures;
            let tried = if has_stopped_early {
                Tried::unexamined(evidence)
            } else {
                Tried::examined(evidence)
            };
            Ok(Findings::disagreement(&error, tried, |failure| {
                entry(failure, input(failure))
            }))
        }
        _ => Err(error),
    }
}

fn entry(failure: &Failure, input: Input) -> Entry {
    Entry {
        cause: failure.cause().to_owned(),
        count: failure.count(),
        text: hint::with_flag(failure, &input),
        input,
    }
}
