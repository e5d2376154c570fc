//! `nearmiss test` and `nearmiss shrink`, which run a parser on many texts.
//!
//! A command that cannot be started is bad usage, and is never reported or saved as a failure of the parser.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use nearmiss::{Agreement, Coverage, Error, ErrorKind, Failure, Language, bytes};

use crate::arguments::{Shrink, Test};
use crate::lexer::{Input, Lexed, Lexer};
use crate::output::{Outcome, Progress, Stop, complain, ignore_closed_pipe, print_finding, print_fine};
use crate::process::{Runner, Verdict};
use crate::source::{self, Description};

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
    fn run(&mut self, text: &[u8]) -> Option<Verdict> {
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
    let description = options.source.description()?;
    let seed = options.seed.unwrap_or_else(fresh_seed);
    let plan = Plan {
        count: options.count,
        seed,
        coverage: options.coverage,
        failures: options.failures,
        save: options.save,
        ignored: options.ignore,
    };
    let mut series = Series::new(Runner::new(options.program)?, "testing");
    let findings = match &description {
        Description::Language(language) => test_language(language, &plan, &mut series),
        Description::Lexer(lexer) => test_lexer(lexer, &plan, &mut series),
    };
    let runs = series.finish()?;
    let Some(findings) = findings? else {
        return print_fine(&format!("the command agrees on {runs} strings (seed {seed})"));
    };
    for note in &findings.notes {
        complain(&format!("note: {note}"));
    }
    let mut report = "the command disagrees with the description\n\n".to_owned();
    for failure in &findings.failures {
        report += &format!("{failure}\n\n");
    }
    report += &format!("seed: {seed}; run it again with --seed {seed}");
    print_finding(&report)
}

/// The options of an agreement test.
struct Plan {
    count: usize,
    seed: u64,
    coverage: Option<Coverage>,
    failures: usize,
    save: Option<PathBuf>,
    /// The patterns of the inputs to leave out.
    ignored: Vec<String>,
}

impl Plan {
    fn apply<'a, S>(&self, agreement: Agreement<'a, S>) -> Agreement<'a, S> {
        let agreement = agreement
            .cases(self.count)
            .seed(self.seed)
            .coverage(self.coverage)
            .failures(self.failures);
        match &self.save {
            Some(file) => agreement.save_to(file),
            None => agreement.no_saving(),
        }
    }

    fn text_filter(&self) -> Result<impl Fn(&str) -> bool + use<>, Error> {
        let languages = self.ignored.iter().map(|pattern| Language::regex(pattern));
        let languages: Vec<Language> = languages.collect::<Result<_, _>>()?;
        Ok(move |text: &str| languages.iter().any(|language| language.contains(text)))
    }

    fn byte_filter(&self) -> Result<impl Fn(&[u8]) -> bool + use<>, Error> {
        let languages = self.ignored.iter().map(|pattern| bytes::Language::regex(pattern));
        let languages: Vec<bytes::Language> = languages.collect::<Result<_, _>>()?;
        Ok(move |input: &[u8]| languages.iter().any(|language| language.contains(input)))
    }
}

/// A disagreement, in words.
struct Findings {
    failures: Vec<String>,
    notes: Vec<String>,
}

/// What a test found, if anything. An error that is no disagreement stays one.
fn findings(result: Result<(), Error>, describe: impl Fn(&Failure) -> String) -> Result<Option<Findings>, Error> {
    match result {
        Ok(()) => Ok(None),
        Err(error) if error.kind() == ErrorKind::Disagreement => Ok(Some(Findings {
            failures: error.failures().iter().map(describe).collect(),
            notes: error.notes().to_vec(),
        })),
        Err(error) => Err(error),
    }
}

fn test_language(language: &Language, plan: &Plan, series: &mut Series) -> Result<Option<Findings>, Error> {
    let agreement = plan.apply(language.agreement()).ignore(plan.text_filter()?);
    let result = agreement.try_check(|text| match series.run(text.as_bytes()) {
        Some(Verdict::Accepted) => Ok(true),
        Some(Verdict::Rejected) => Ok(false),
        Some(Verdict::Failed(cause)) => Err(cause),
        None => Ok(language.contains(text)),
    });
    findings(result, ToString::to_string)
}

/// The library compares tokens, and a command gives only a verdict. So the right tokens stand for a right verdict, and
/// one token too many for a wrong one. The failures are worded here, since the library would show those tokens.
fn test_lexer(lexer: &Lexer, plan: &Plan, series: &mut Series) -> Result<Option<Findings>, Error> {
    let mut descriptions = HashMap::new();
    let mut judge = |lexed: Lexed| {
        let expected = Verdict::of(lexed.error.is_none());
        let mut items = Vec::new();
        if let Some(seen) = series.run(lexed.input.bytes()).filter(|seen| *seen != expected) {
            items.push((Ok(String::new()), 0..0));
            let description = describe(&lexed.input, &lexed.outcome(), &seen);
            descriptions.insert(lexed.input.bytes().to_vec(), description);
        }
        items.extend(lexed.tokens.into_iter().map(|(kind, span)| (Ok(kind), span)));
        items.extend(lexed.error.map(|offset| (Err(()), offset..offset)));
        items
    };
    let result = match lexer {
        Lexer::Text(lexer) => {
            let agreement = plan.apply(lexer.agreement()).ignore(plan.text_filter()?);
            agreement.check(|text| judge(lexer.tokenize(text).into()))
        }
        Lexer::Bytes(lexer) => {
            let agreement = plan.apply(lexer.agreement()).ignore(plan.byte_filter()?);
            agreement.check(|input| judge(lexer.tokenize(input).into()))
        }
    };
    findings(result, |failure| {
        let description = descriptions.get(failure.bytes()).cloned();
        description.unwrap_or_else(|| failure.to_string())
    })
}

fn describe(input: &Input, expected: &str, seen: &Verdict) -> String {
    format!(
        "   input: {}\nexpected: {expected}\n    seen: {}",
        input.literal(),
        seen.describe()
    )
}

pub fn shrink(mut options: Shrink) -> Result<Outcome, Stop> {
    let files = options.source.take_files(options.file);
    let [path] = &files[..] else {
        return Err(Stop::mistake("name one file to shrink, or `-` for standard input"));
    };
    let description = options.source.description()?;
    let runner = Runner::new(options.program)?;
    let input = source::read(path)?;
    let as_text = || std::str::from_utf8(&input).map_err(|cause| Stop::file("read", path, cause));
    let expected = Verdict::of(match &description {
        Description::Language(language) => language.contains(as_text()?),
        Description::Lexer(Lexer::Text(lexer)) => lexer.tokenize(as_text()?).error().is_none(),
        Description::Lexer(Lexer::Bytes(lexer)) => lexer.tokenize(&input).error().is_none(),
    });
    let seen = runner.run(&input)?;
    if seen == expected {
        complain(&format!(
            "nothing to shrink: the command agrees that {} is {}",
            path.display(),
            seen.describe()
        ));
        return Ok(Outcome::Fine);
    }

    let mut series = Series::new(runner, "shrinking");
    let mut fails = |candidate: &[u8]| series.run(candidate).as_ref() == Some(&seen);
    let simplest = match &description {
        Description::Language(language) => Input::Text(language.shrink(as_text()?, |text| fails(text.as_bytes()))),
        Description::Lexer(Lexer::Text(lexer)) => Input::Text(lexer.shrink(as_text()?, |text| fails(text.as_bytes()))),
        Description::Lexer(Lexer::Bytes(lexer)) => Input::Bytes(lexer.shrink(&input, fails)),
    };
    series.finish()?;
    complain(&describe(&simplest, expected.describe(), &seen));
    if io::stdout().is_terminal() {
        return print_finding(&simplest.one_line());
    }
    // Into a file or a pipe goes the text itself, to the byte.
    ignore_closed_pipe(write_exactly(simplest.bytes()))?;
    Ok(Outcome::Found)
}

fn write_exactly(bytes: &[u8]) -> Result<(), Stop> {
    io::stdout().write_all(bytes)?;
    io::stdout().flush()?;
    Ok(())
}
