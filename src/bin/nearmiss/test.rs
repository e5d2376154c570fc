//! `nearmiss test`, which runs an agreement test on a parser that is a command.

mod findings;
mod forecast;
mod hint;
mod language;
mod lexer;
mod plan;
mod report;

use std::num::NonZeroUsize;
use std::sync::Arc;

use crate::arguments::Test;
use crate::output::{Outcome, Stop};
use crate::process::{Pool, Runner, Slot};
use crate::series::Series;
use crate::source::Description;
use plan::Plan;
use report::Report;

const ACTIVITY: &str = "testing";

pub fn run(options: Test) -> Result<Outcome, Stop> {
    let description = Arc::new(options.examples.add_to(options.source.description()?)?);
    let plan = Arc::new(Plan::new(options.search));
    let mut series = if options.jobs == NonZeroUsize::MIN {
        let runner = Runner::new(options.program, options.jobs)?;
        Series::new(ACTIVITY, move |text| runner.run(Slot::FIRST, text))
    } else {
        let forecast = forecast::start(Arc::clone(&description), Arc::clone(&plan))?;
        let mut pool = Pool::new(options.program, options.jobs, forecast)?;
        Series::new(ACTIVITY, move |text| pool.run(text))
    };
    let findings = match &*description {
        Description::Language(language) => language::test(language, &plan, &mut series),
        Description::Bytes(language) => language::test_bytes(language, &plan, &mut series),
        Description::Lexer(lexer) => lexer::test(lexer, &plan, &mut series),
    };
    let runs = series.finish()?;
    let report = Report {
        findings: findings?,
        seed: plan.seed,
        runs,
    };
    report.print(options.format)
}
