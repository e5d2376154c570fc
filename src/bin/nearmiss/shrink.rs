//! `nearmiss shrink`, which simplifies a file while the parser's wrong verdict on it stays the same.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;

use crate::arguments::Shrink;
use crate::lexer::{Input, Lexer};
use crate::output::{Outcome, Stop, complain, ignore_closed_pipe, print_finding};
use crate::process::{Runner, Slot, Verdict};
use crate::series::Series;
use crate::source::{self, Description};

pub fn run(mut options: Shrink) -> Result<Outcome, Stop> {
    let files = options.source.take_files(options.file);
    let [path] = &files[..] else {
        return Err(Stop::mistake("name one file to shrink, or `-` for standard input"));
    };
    let description = options.source.description()?;
    let runner = Runner::new(options.program, NonZeroUsize::MIN)?;
    let input = source::read(path)?;
    let as_text = || std::str::from_utf8(&input).map_err(|cause| Stop::file("read", path, cause));
    let expected = Verdict::of(match &description {
        Description::Language(language) => language.try_check(as_text()?)?.is_ok(),
        Description::Bytes(language) => language.try_check(&input)?.is_ok(),
        Description::Lexer(Lexer::Text(lexer)) => lexer.tokenize(as_text()?).error().is_none(),
        Description::Lexer(Lexer::Bytes(lexer)) => lexer.tokenize(&input).error().is_none(),
    });
    let seen = runner.run(Slot::FIRST, &input)?.verdict;
    if seen == expected {
        complain(&format!(
            "nothing to shrink: the command agrees that {} is {}",
            path.display(),
            seen.describe()
        ));
        return Ok(Outcome::Fine);
    }

    let mut series = Series::new("shrinking", move |text| runner.run(Slot::FIRST, text));
    let mut fails = |candidate: &[u8]| series.run(candidate).is_some_and(|reply| reply.verdict == seen);
    let simplest = match &description {
        Description::Language(language) => Input::Text(language.shrink(as_text()?, |text| fails(text.as_bytes()))),
        Description::Bytes(language) => Input::Bytes(language.shrink(&input, fails)),
        Description::Lexer(Lexer::Text(lexer)) => Input::Text(lexer.shrink(as_text()?, |text| fails(text.as_bytes()))),
        Description::Lexer(Lexer::Bytes(lexer)) => Input::Bytes(lexer.shrink(&input, fails)),
    };
    series.finish()?;
    complain(&simplest.disagreement(expected.describe(), seen.describe()));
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
