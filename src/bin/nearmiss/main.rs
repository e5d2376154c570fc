//! The `nearmiss` command: a look at a description, and tests for parsers in any language.
//!
//! It uses only the library's public API. Each subcommand returns an [`Outcome`] or a [`Stop`], and only `main` turns
//! those into an exit code.

mod analyse;
mod arguments;
mod check;
mod draw;
mod examples;
mod lexer;
mod listing;
mod output;
mod process;
mod series;
mod shrink;
mod source;
mod test;
mod values;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use output::{Outcome, Stop};

/// The exit codes other than 0, as the help gives them.
const FOUND: u8 = 1;
const MISTAKE: u8 = 2;

fn run(command: Command) -> Result<Outcome, Stop> {
    match command {
        Command::Generate(options) => listing::generate(options),
        Command::Suite(options) => listing::suite(options),
        Command::Check(options) => check::run(options),
        Command::Test(options) => test::run(options),
        Command::Shrink(options) => shrink::run(options),
        Command::Lint(options) => analyse::lint(options),
        Command::Ask(options) => analyse::ask(options),
        Command::Draw(options) => draw::run(options),
    }
}

fn main() -> ExitCode {
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => run(arguments.command),
        Err(usage) if usage.use_stderr() => Err(Stop::Mistake(usage.render().to_string())),
        Err(help) => output::print_fine(help.render().to_string().trim_end()),
    };
    match outcome {
        Ok(Outcome::Fine) | Err(Stop::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Outcome::Found) => ExitCode::from(FOUND),
        Err(Stop::Mistake(message)) => {
            output::complain(message.trim_end());
            ExitCode::from(MISTAKE)
        }
    }
}
