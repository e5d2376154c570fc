//! Tests a command against a regex or a grammar.

use nearmiss::{Error, ErrorKind, Failure, Language};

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
    let result = agreement.try_check_parses(|text| {
        let Some(reply) = series.run(text.as_bytes()) else {
            return Ok(language.contains(text).then_some(()).ok_or_else(String::new));
        };
        match reply.verdict {
            Verdict::Accepted => Ok(Ok(())),
            Verdict::Rejected => Ok(Err(reply.message)),
            Verdict::Failed(cause) => Err(cause),
        }
    });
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
            Ok(Findings::disagreement(&error, tried, entry))
        }
        _ => Err(error),
    }
}

fn entry(failure: &Failure) -> Entry {
    Entry {
        cause: failure.cause().to_owned(),
        count: failure.count(),
        input: Input::Text(failure.input().to_owned()),
        text: hint::with_flag(failure),
    }
}
