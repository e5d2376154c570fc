//! `nearmiss test` and `nearmiss shrink`.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal, Write};

use nearmiss::{ErrorKind, Language};

use crate::arguments::{Shrink, Test};
use crate::output::{Outcome, Progress, Stop, complain, one_line, print, print_finding};
use crate::process::{Runner, Verdict};
use crate::source;

pub fn run(options: Test) -> Result<Outcome, Stop> {
    let (language, runner) = (options.source.language()?, Runner::new(options.program)?);
    let seed = options.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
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
    // A command that cannot be started is bad usage, and no failure. The rest of the test then runs out quickly.
    let (mut progress, mut broken) = (Progress::new(), None);
    let result = agreement.try_check(|text| {
        progress.count("testing");
        let verdict = broken
            .is_none()
            .then(|| runner.run(text).map_err(|stop| broken = Some(stop)).ok())
            .flatten();
        verdict.unwrap_or_else(|| Ok(language.contains(text)))
    });
    let runs = progress.runs;
    drop(progress);
    match (broken, result) {
        (Some(stop), _) => Err(stop),
        (None, Ok(())) => print(&format!("the command agrees on {runs} strings (seed {seed})")).map(|()| Outcome::Fine),
        (None, Err(error)) if error.kind() == ErrorKind::Disagreement => {
            let failures: String = error
                .failures()
                .iter()
                .map(|failure| format!("{failure}\n\n"))
                .collect();
            error.notes().iter().for_each(|note| complain(&format!("note: {note}")));
            print_finding(&format!(
                "the command disagrees with the description\n\n{failures}seed: {seed}; run it again with --seed {seed}"
            ))
        }
        (None, Err(error)) => Err(error.into()),
    }
}

fn describe(verdict: &Verdict) -> &str {
    verdict.as_ref().map_or_else(
        String::as_str,
        |&accepted| if accepted { "accepted" } else { "rejected" },
    )
}

pub fn shrink(mut options: Shrink) -> Result<Outcome, Stop> {
    let files: Vec<_> = options
        .source
        .take_first_file()
        .into_iter()
        .chain(options.file)
        .collect();
    let [path] = &files[..] else {
        return Err(Stop::mistake("name one file to shrink, or `-` for standard input"));
    };
    let (language, runner) = (options.source.language()?, Runner::new(options.program)?);
    let text = String::from_utf8(source::read(path)?).map_err(|cause| Stop::file("read", path, cause))?;
    let (expected, seen) = (Ok(language.contains(&text)), runner.run(&text)?);
    if seen == expected {
        complain(&format!(
            "nothing to shrink: the command agrees that {} is {}",
            path.display(),
            describe(&seen)
        ));
        return Ok(Outcome::Fine);
    }
    let (mut progress, mut broken) = (Progress::new(), None);
    let simplest = language.shrink(&text, |candidate| {
        progress.count("shrinking");
        broken.is_none()
            && runner
                .run(candidate)
                .map_err(|stop| broken = Some(stop))
                .is_ok_and(|verdict| verdict == seen)
    });
    drop(progress);
    broken.map_or(Ok(()), Err)?;
    complain(&format!(
        "   input: {simplest:?}\nexpected: {}\n    seen: {}",
        describe(&expected),
        describe(&seen)
    ));
    // Into a file or a pipe goes the text itself, to the byte.
    if io::stdout().is_terminal() {
        return print_finding(&one_line(&simplest));
    }
    match io::stdout()
        .write_all(simplest.as_bytes())
        .and_then(|()| io::stdout().flush())
        .map_err(Stop::from)
    {
        Ok(()) | Err(Stop::ClosedPipe) => Ok(Outcome::Found),
        Err(stop) => Err(stop),
    }
}
