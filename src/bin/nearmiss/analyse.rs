//! `nearmiss lint` and `nearmiss ask`, which look at a description without any text.

use std::io::{self, IsTerminal};
use std::path::Path;

use nearmiss::{Answer, Witness};

use crate::arguments::{Ask, Lint, Question};
use crate::lexer::Lexer;
use crate::output::{Outcome, Stop, print_finding, print_fine};
use crate::source;

pub fn lint(options: Lint) -> Result<Outcome, Stop> {
    let mut findings = Vec::new();
    if let Some(path) = options.source.logos_file() {
        findings = lint_lexer(&options, path)?;
    } else if options.source.regex.is_none() {
        findings = lint_grammar(&options)?;
    } else if options.source.bytes {
        options.source.byte_language()?;
    } else if options.source.language()?.is_empty()? {
        findings.push("warning: the regex matches nothing".to_owned());
    }
    if findings.is_empty() {
        print_fine("nothing found")
    } else {
        print_finding(&findings.join("\n\n"))
    }
}

fn lint_lexer(options: &Lint, path: &Path) -> Result<Vec<String>, Stop> {
    if options.ll1 {
        return Err(Stop::mistake("`--ll1` is for a grammar, and not for a logos enum"));
    }
    let lexer = Lexer::load(&options.source, path)?;
    if !io::stdout().is_terminal() {
        source::warn_of_labels(lexer.warnings());
    }
    Ok(lexer.warnings().iter().map(ToString::to_string).collect())
}

fn lint_grammar(options: &Lint) -> Result<Vec<String>, Stop> {
    let grammar = options.source.grammar_in_silence()?;
    // These warnings are among the findings too, and a terminal should not show them twice.
    if !io::stdout().is_terminal() {
        source::warn_of_labels(&options.source.that_apply(grammar.warnings()));
    }
    let start = match &options.source.rule {
        Some(rule) => rule,
        None => grammar.rules().next().unwrap_or_default(),
    };
    let conflicts = if options.ll1 {
        grammar.ll1_conflicts(start)?
    } else {
        Vec::new()
    };
    let mut warnings = options.source.that_apply(&grammar.lint(start)?);
    warnings.extend(conflicts);
    Ok(warnings.iter().map(ToString::to_string).collect())
}

pub fn ask(options: Ask) -> Result<Outcome, Stop> {
    let grammar = options.source.grammar()?;
    let analysis = grammar.analysis(options.source.start(&grammar)?)?;
    match (options.question, &options.rules[..]) {
        (Some(Question::Forces), [these, those]) => print_answer(&analysis.forces(&names(these), &names(those))?),
        (Some(Question::StronglyForces), [these, those]) => {
            print_answer(&analysis.strongly_forces(&names(these), &names(those))?)
        }
        (Some(Question::AlwaysEnds), []) => print_answer(&analysis.always_ends()?),
        (Some(Question::Unambiguous), []) => print_answer(&analysis.is_context_unambiguous()?),
        (Some(Question::NeverStuck), []) => print_dead_ends(&analysis.dead_ends()?),
        (Some(Question::Within), [rule]) => print_fine(&analysis.within(rule)?.join("\n")),
        _ => Err(Stop::mistake(
            "ask `forces A,B C,D`, `strongly-forces A,B C,D`, `always-ends`, `never-stuck`, `unambiguous` or `within A`",
        )),
    }
}

/// The rules of a set that is written `A,B`.
fn names(list: &str) -> Vec<&str> {
    list.split(',').map(str::trim).collect()
}

fn print_answer(answer: &Answer) -> Result<Outcome, Stop> {
    if answer.holds() {
        print_fine("yes")
    } else {
        print_finding(&answer.to_string())
    }
}

fn print_dead_ends(dead_ends: &[Witness]) -> Result<Outcome, Stop> {
    if dead_ends.is_empty() {
        return print_fine("yes");
    }
    let lines: Vec<String> = dead_ends.iter().map(|witness| format!("no: {witness}")).collect();
    print_finding(&lines.join("\n"))
}
