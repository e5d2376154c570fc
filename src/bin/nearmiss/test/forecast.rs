//! Foretells the texts of a test, in their order, by rehearsing it in another thread.
//!
//! The rehearsal has the same options and seed, and a last filter that notes each text and ignores it. So it runs no
//! parser, saves nothing, and ends in the error that nothing was tried, without a word on standard error.

use std::iter;
use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use nearmiss::Error;

use super::plan::Plan;
use crate::lexer::Lexer;
use crate::output::Stop;
use crate::source::Description;

/// The rehearsal waits once it is so many texts ahead. A few are enough that the pool seldom waits for it.
const LEAD: usize = 16;

/// As much as the main thread usually has, where the same work is done.
const STACK_SIZE: usize = 8 << 20;

pub fn start(description: Arc<Description>, plan: Arc<Plan>) -> Result<Receiver<Vec<u8>>, Stop> {
    let (sender, texts) = mpsc::sync_channel(LEAD);
    let rehearsal = move || {
        // The test itself meets any error that matters, and reports it.
        _ = rehearse(&description, &plan, |text| _ = sender.send(text.to_vec()));
    };
    thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(rehearsal)
        .map_err(|cause| Stop::mistake(format_args!("cannot start the jobs: {cause}")))?;
    Ok(texts)
}

fn rehearse(description: &Description, plan: &Plan, note: impl Fn(&[u8])) -> Result<(), Error> {
    let note_bytes = |input: &[u8]| {
        note(input);
        true
    };
    let note_text = |text: &str| note_bytes(text.as_bytes());
    let no_tokens = iter::empty::<(Result<String, ()>, Range<usize>)>;
    match description {
        Description::Language(language) => {
            let agreement = plan.apply(language.agreement()).ignore(plan.text_filter()?);
            agreement.no_saving().ignore(note_text).check(|_| false)
        }
        Description::Bytes(language) => {
            let agreement = plan.apply(language.agreement()).ignore(plan.byte_filter()?);
            agreement.no_saving().ignore(note_bytes).check(|_| false)
        }
        Description::Lexer(Lexer::Text(lexer)) => {
            let agreement = plan.apply(lexer.agreement()).ignore(plan.text_filter()?);
            agreement.no_saving().ignore(note_text).check(|_| no_tokens())
        }
        Description::Lexer(Lexer::Bytes(lexer)) => {
            let agreement = plan.apply(lexer.agreement()).ignore(plan.byte_filter()?);
            agreement.no_saving().ignore(note_bytes).check(|_| no_tokens())
        }
    }
}
