//! `nearmiss check`.

use crate::arguments::Check;
use crate::output::{Outcome, Stop, complain, print};
use crate::source;

pub fn run(mut options: Check) -> Result<Outcome, Stop> {
    let files: Vec<_> = options
        .source
        .take_first_file()
        .into_iter()
        .chain(options.files)
        .collect();
    let (language, mut outcome) = (options.source.language()?, Ok(Outcome::Fine));
    if files.is_empty() {
        return Err(Stop::mistake(
            "name at least one file to check, or `-` for standard input",
        ));
    }
    // Every file is looked at, and the worst outcome stands.
    for path in &files {
        let name = path.display().to_string();
        let complaint = match source::read(path).map(String::from_utf8) {
            Err(Stop::Mistake(message)) => {
                complain(&message);
                outcome = Err(Stop::mistake("not all files could be read"));
                continue;
            }
            Err(stop) => return Err(stop),
            Ok(Err(cause)) => {
                format!(
                    "error: {name} is rejected: byte {} is not UTF-8",
                    cause.utf8_error().valid_up_to()
                )
            }
            Ok(Ok(text)) => match language.check(&text) {
                Ok(()) => {
                    print(&format!("{name}: accepted")).or_else(|stop| {
                        if matches!(stop, Stop::ClosedPipe) {
                            Ok(())
                        } else {
                            Err(stop)
                        }
                    })?;
                    continue;
                }
                Err(rejection) => rejection.annotate(&name, &text),
            },
        };
        complain(&complaint);
        outcome = outcome.map(|_| Outcome::Found);
    }
    outcome
}
