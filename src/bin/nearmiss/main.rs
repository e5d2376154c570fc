//! The `nearmiss` command: a look at a description, and tests for parsers in any language.

mod analyse;
mod arguments;
mod check;
mod draw;
mod listing;
mod output;
mod process;
mod source;
mod test;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use output::{Outcome, Stop};

fn run(command: Command) -> Result<Outcome, Stop> {
    match command {
        Command::Generate(options) => listing::generate(options),
        Command::Suite(options) => listing::suite(options),
        Command::Check(options) => check::run(options),
        Command::Test(options) => test::run(options),
        Command::Shrink(options) => test::shrink(options),
        Command::Lint(options) => analyse::lint(options),
        Command::Ask(options) => analyse::ask(options),
        Command::Draw(options) => draw::run(options),
    }
}

fn main() -> ExitCode {
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => run(arguments.command),
        Err(usage) if usage.use_stderr() => Err(Stop::Mistake(usage.render().to_string())),
        Err(help) => output::print(help.render().to_string().trim_end()).map(|()| Outcome::Fine),
    };
    match outcome {
        Ok(Outcome::Fine) | Err(Stop::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Outcome::Found) => ExitCode::from(1),
        Err(Stop::Mistake(message)) => {
            output::complain(message.trim_end());
            ExitCode::from(2)
        }
    }
}
