//! `nearmiss lint` and `nearmiss ask`.

use std::io::{self, IsTerminal};

use crate::arguments::{Ask, Lint, Question};
use crate::output::{Outcome, Stop, print, print_finding};
use crate::source;

pub fn lint(options: Lint) -> Result<Outcome, Stop> {
    let findings: Vec<String> = if options.source.regex.is_some() {
        Vec::from_iter(
            options
                .source
                .language()?
                .is_empty()?
                .then(|| "warning: the regex matches nothing".to_owned()),
        )
    } else {
        let grammar = options.source.grammar_in_silence()?;
        // These warnings are among the findings too, and a terminal should not show them twice.
        if !io::stdout().is_terminal() {
            source::warn_of_labels(&grammar);
        }
        let start = options
            .source
            .rule
            .as_deref()
            .or(grammar.rules().next())
            .unwrap_or_default();
        let conflicts = if options.ll1 {
            grammar.ll1_conflicts(start)?
        } else {
            Vec::new()
        };
        grammar
            .lint(start)?
            .iter()
            .chain(&conflicts)
            .map(ToString::to_string)
            .collect()
    };
    if findings.is_empty() {
        print("nothing found").map(|()| Outcome::Fine)
    } else {
        print_finding(&findings.join("\n\n"))
    }
}

pub fn ask(options: Ask) -> Result<Outcome, Stop> {
    let grammar = options.source.grammar()?;
    let analysis = grammar.analysis(options.source.start(&grammar)?)?;
    let sets: Vec<Vec<&str>> = options
        .rules
        .iter()
        .map(|list| list.split(',').map(str::trim).collect())
        .collect();
    let answer = match (options.question, &sets[..]) {
        (Some(Question::Forces), [these, those]) => analysis.forces(these, those)?,
        (Some(Question::StronglyForces), [these, those]) => analysis.strongly_forces(these, those)?,
        (Some(Question::AlwaysEnds), []) => analysis.always_ends()?,
        (Some(Question::Unambiguous), []) => analysis.is_context_unambiguous()?,
        (Some(Question::NeverStuck), []) => {
            let stuck: Vec<String> = analysis
                .dead_ends()?
                .iter()
                .map(|witness| format!("no: {witness}"))
                .collect();
            return if stuck.is_empty() {
                print("yes").map(|()| Outcome::Fine)
            } else {
                print_finding(&stuck.join("\n"))
            };
        }
        (Some(Question::Within), [_]) => {
            return print(&analysis.within(&options.rules[0])?.join("\n")).map(|()| Outcome::Fine);
        }
        _ => {
            return Err(Stop::mistake(
                "ask `forces A,B C,D`, `strongly-forces A,B C,D`, `always-ends`, `never-stuck`, `unambiguous` or `within A`",
            ));
        }
    };
    if answer.holds() {
        print("yes").map(|()| Outcome::Fine)
    } else {
        print_finding(&answer.to_string())
    }
}
