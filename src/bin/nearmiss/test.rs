//! `nearmiss test` and `nearmiss shrink`, which run a parser on many texts.
//!
//! A command that cannot be started is bad usage, and is never reported or saved as a failure of the parser.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal, Write};

use nearmiss::{ErrorKind, Language};

use crate::arguments::{Shrink, Test};
use crate::output::{Outcome, Progress, Stop, complain, ignore_closed_pipe, one_line, print_finding, print_fine};
use crate::process::{Runner, Verdict};
use crate::source;

/// The runs of a parser inside a search of the library's, which cannot be stopped from within.
struct Series {
    runner: Runner,
    activity: &'static str,
    progress: Progress,
    /// Why the parser could not be run. After that it is not tried again, so the search runs out quickly.
    stop: Option<Stop>,
}

impl Series {
    fn new(runner: Runner, activity: &'static str) -> Series {
        Series {
            runner,
            activity,
            progress: Progress::new(),
            stop: None,
        }
    }

    /// There is no verdict once the parser could not be run.
    fn run(&mut self, text: &str) -> Option<Verdict> {
        self.progress.count(self.activity);
        if self.stop.is_none() {
            match self.runner.run(text) {
                Ok(verdict) => return Some(verdict),
                Err(stop) => self.stop = Some(stop),
            }
        }
        None
    }

    /// Clears the progress line, and returns the number of runs.
    fn finish(self) -> Result<usize, Stop> {
        match self.stop {
            Some(stop) => Err(stop),
            None => Ok(self.progress.runs),
        }
    }
}

/// A random seed of 32 bits, which is short enough to type again.
fn fresh_seed() -> u64 {
    RandomState::new().hash_one(()) >> u32::BITS
}

pub fn run(options: Test) -> Result<Outcome, Stop> {
    let language = options.source.language()?;
    let runner = Runner::new(options.program)?;
    let seed = options.seed.unwrap_or_else(fresh_seed);
    let mut agreement = language
        .agreement()
        .cases(options.count)
        .seed(seed)
        .coverage(options.coverage)
        .failures(options.failures)
        .no_saving();
    if let Some(file) = options.save {
        agreement = agreement.save_to(file);
    }
    for pattern in &options.ignore {
        let ignored = Language::regex(pattern)?;
        agreement = agreement.ignore(move |text| ignored.contains(text));
    }

    let mut series = Series::new(runner, "testing");
    let result = agreement.try_check(|text| match series.run(text) {
        Some(Verdict::Accepted) => Ok(true),
        Some(Verdict::Rejected) => Ok(false),
        Some(Verdict::Failed(cause)) => Err(cause),
        None => Ok(language.contains(text)),
    });
    let runs = series.finish()?;
    match result {
        Ok(()) => print_fine(&format!("the command agrees on {runs} strings (seed {seed})")),
        Err(error) if error.kind() == ErrorKind::Disagreement => report_disagreement(&error, seed),
        Err(error) => Err(error.into()),
    }
}

fn report_disagreement(error: &nearmiss::Error, seed: u64) -> Result<Outcome, Stop> {
    for note in error.notes() {
        complain(&format!("note: {note}"));
    }
    let mut report = "the command disagrees with the description\n\n".to_owned();
    for failure in error.failures() {
        report += &format!("{failure}\n\n");
    }
    report += &format!("seed: {seed}; run it again with --seed {seed}");
    print_finding(&report)
}

pub fn shrink(mut options: Shrink) -> Result<Outcome, Stop> {
    let files = options.source.take_files(options.file);
    let [path] = &files[..] else {
        return Err(Stop::mistake("name one file to shrink, or `-` for standard input"));
    };
    let language = options.source.language()?;
    let runner = Runner::new(options.program)?;
    let text = String::from_utf8(source::read(path)?).map_err(|cause| Stop::file("read", path, cause))?;
    let expected = if language.contains(&text) {
        Verdict::Accepted
    } else {
        Verdict::Rejected
    };
    let seen = runner.run(&text)?;
    if seen == expected {
        complain(&format!(
            "nothing to shrink: the command agrees that {} is {}",
            path.display(),
            seen.describe()
        ));
        return Ok(Outcome::Fine);
    }

    let mut series = Series::new(runner, "shrinking");
    let simplest = language.shrink(&text, |candidate| series.run(candidate).as_ref() == Some(&seen));
    series.finish()?;
    complain(&format!(
        "   input: {simplest:?}\nexpected: {}\n    seen: {}",
        expected.describe(),
        seen.describe()
    ));
    if io::stdout().is_terminal() {
        return print_finding(&one_line(&simplest));
    }
    // Into a file or a pipe goes the text itself, to the byte.
    ignore_closed_pipe(write_exactly(&simplest))?;
    Ok(Outcome::Found)
}

fn write_exactly(text: &str) -> Result<(), Stop> {
    io::stdout().write_all(text.as_bytes())?;
    io::stdout().flush()?;
    Ok(())
}
