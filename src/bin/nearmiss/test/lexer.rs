//! Tests a command against a logos enum.
//!
//! The library compares tokens, and a command gives only a verdict. So the right tokens stand for a right verdict, and
//! one token too many for a wrong one. That token's kind is the cause, by which the library then groups the failures.
//! They are worded here, since the library would show those tokens.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use nearmiss::{Error, ErrorKind, Failure};

use super::findings::{Entry, Findings, Tried};
use super::hint;
use super::plan::Plan;
use crate::arguments::Search;
use crate::lexer::{Input, Lexed, Lexer};
use crate::process::{Reply, Verdict};
use crate::series::Series;

/// A shorter part of a message would excuse too much.
const SHORTEST_EXCUSE: usize = 4;

type Item = (Result<String, ()>, Range<usize>);

pub fn test(lexer: &Lexer, plan: &Plan, series: &mut Series) -> Result<Findings, Error> {
    let judge = RefCell::new(Judge {
        search: &plan.search,
        series,
        faults: HashMap::new(),
        tried: Tried::default(),
    });
    // Only a filter can excuse an input, and an excuse depends on the reply. So it is the filter that runs the command.
    let result = match lexer {
        Lexer::Text(lexer) => {
            let is_ignored = plan.text_filter()?;
            plan.apply(lexer.agreement())
                .ignore(|text| {
                    judge
                        .borrow_mut()
                        .leaves_out(lexer.tokenize(text).into(), is_ignored(text))
                })
                .check(|text| judge.borrow().items(lexer.tokenize(text).into()))
        }
        Lexer::Bytes(lexer) => {
            let is_ignored = plan.byte_filter()?;
            plan.apply(lexer.agreement())
                .ignore(|input| {
                    judge
                        .borrow_mut()
                        .leaves_out(lexer.tokenize(input).into(), is_ignored(input))
                })
                .check(|input| judge.borrow().items(lexer.tokenize(input).into()))
        }
    };
    let judge = judge.into_inner();
    let Err(error) = result else {
        return Ok(Findings::agreement(judge.tried));
    };
    match (error.kind(), error.evidence()) {
        (ErrorKind::Disagreement, Some(evidence)) => {
            let tried = Tried::unexamined(evidence);
            Ok(Findings::disagreement(&error, tried, |failure| judge.entry(failure)))
        }
        _ => Err(error),
    }
}

struct Judge<'a> {
    search: &'a Search,
    series: &'a mut Series,
    /// What the command did wrong on each input, where that is not excused.
    faults: HashMap<Vec<u8>, Fault>,
    /// The library gives no evidence for a lexer that passes. After a failure this also counts the shrinking.
    tried: Tried,
}

impl Judge<'_> {
    /// Runs the command unless the input is ignored, and says whether it is ignored or excused.
    fn leaves_out(&mut self, lexed: Lexed, is_ignored: bool) -> bool {
        let is_accepted = lexed.error.is_none();
        // Shrinking may stray to the kind of input that is not under test.
        let is_untested = if is_accepted {
            self.search.rejected_only
        } else {
            self.search.accepted_only
        };
        let is_left_out = is_ignored || is_untested || self.run_is_excused(&lexed);
        if is_left_out {
            self.tried.ignored += 1;
        } else if is_accepted {
            self.tried.accepted += 1;
        } else {
            self.tried.rejected += 1;
        }
        is_left_out
    }

    fn run_is_excused(&mut self, lexed: &Lexed) -> bool {
        let input = lexed.input.bytes();
        let expected = Verdict::of(lexed.error.is_none());
        let Some(reply) = self.series.run(input).filter(|reply| reply.verdict != expected) else {
            return false;
        };
        let fault = Fault::new(lexed, &reply);
        let is_in_message = |part: &String| reply.message.contains(part);
        let is_known_refusal =
            reply.verdict == Verdict::Rejected && self.search.known_refusal.iter().any(is_in_message);
        if is_known_refusal || self.search.known_cause.contains(&fault.cause) {
            return true;
        }
        self.faults.insert(input.to_vec(), fault);
        false
    }

    /// The extra token comes last, so that the tokens before it play no part in the library's cause.
    fn items(&self, lexed: Lexed) -> Vec<Item> {
        let fault = self.faults.get(lexed.input.bytes());
        let mut items: Vec<Item> = lexed.tokens.into_iter().map(|(kind, span)| (Ok(kind), span)).collect();
        items.extend(fault.map(|fault| (Ok(fault.cause.clone()), 0..0)));
        items.extend(lexed.error.map(|offset| (Err(()), offset..offset)));
        items
    }

    fn entry(&self, failure: &Failure) -> Entry {
        let count = failure.count();
        let Some(fault) = self.faults.get(failure.bytes()) else {
            return Entry {
                cause: failure.cause().to_owned(),
                count,
                input: Input::Bytes(failure.bytes().to_vec()),
                text: failure.to_string(),
            };
        };
        let inputs = if count > 1 {
            format!(" ({count} inputs)")
        } else {
            String::new()
        };
        Entry {
            cause: fault.cause.clone(),
            count,
            input: fault.input.clone(),
            text: format!("   cause: {}{inputs}\n{}", fault.cause, fault.details),
        }
    }
}

struct Fault {
    cause: String,
    input: Input,
    /// The lines of the report after the cause.
    details: String,
}

impl Fault {
    fn new(lexed: &Lexed, reply: &Reply) -> Fault {
        let words = stable_words(&reply.message);
        let cause = match &reply.verdict {
            Verdict::Accepted => "accepts an input that does not lex".to_owned(),
            Verdict::Rejected if words.is_empty() => "refuses an input that lexes".to_owned(),
            Verdict::Rejected => format!("refuses an input that lexes, saying \"{words}\""),
            Verdict::Failed(cause) => cause.clone(),
        };
        let mut seen = reply.verdict.describe().to_owned();
        if !reply.message.is_empty() {
            seen += &format!(": {}", reply.message);
        }
        let mut details = lexed.input.disagreement(&lexed.outcome(), &seen);
        match reply.verdict {
            Verdict::Failed(_) => {}
            _ if words.len() >= SHORTEST_EXCUSE => details += &format!("\n{}", hint::known_refusal(&words)),
            _ => details += &format!("\n{}", hint::ignore(&lexed.input)),
        }
        Fault {
            cause,
            input: lexed.input.clone(),
            details,
        }
    }
}

/// The longest run of words in a message's first line without numbers and quotations, which vary with the input.
fn stable_words(message: &str) -> String {
    let line = message.lines().next().unwrap_or_default();
    let words: Vec<&str> = line.split(' ').collect();
    let varies = |word: &&str| word.contains(|c: char| c.is_ascii_digit() || "\"'`".contains(c));
    let runs = words.split(varies).map(|run| run.join(" ").trim().to_owned());
    runs.max_by_key(String::len).unwrap_or_default()
}
