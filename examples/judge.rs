//! Draws the logs of a scenario to test what reads them, and asks questions of the scenario itself.

use nearmiss::Grammar;

/// The code under test: it tells from a log alone whether the program was accepted.
fn was_accepted(log: &str) -> bool {
    !log.contains("fail") && !log.contains("broken")
}

fn main() -> Result<(), nearmiss::Error> {
    let grammar = Grammar::ebnf(include_str!("grammars/judge.ebnf"))?;
    for (index, case) in grammar
        .language("Judge")?
        .accepted()
        .length(..90)
        .cases()
        .samples(3)?
        .take(1000)
        .enumerate()
    {
        let report = case.tree().and_then(|tree| tree.children().last());
        assert_eq!(
            was_accepted(case.text()),
            report.is_some_and(|report| report.text() == "accept")
        );
        if index < 5 {
            println!("log: {}", case.text());
        }
    }

    let judge = grammar.analysis("Judge")?;
    println!(
        "\nDoes each log have one run?        {}",
        judge.is_context_unambiguous()?
    );
    println!("Where can it get stuck?            {:?}", judge.dead_ends()?);
    println!("Does it always end?                {}", judge.always_ends()?);
    println!(
        "Does it report whenever it ends?   {}",
        judge.forces(&["Judge"], &["Report"])?
    );
    println!(
        "Does it always report?             {}",
        judge.strongly_forces(&["Judge"], &["Report"])?
    );
    println!(
        "Does it always compile?            {}",
        judge.strongly_forces(&["Judge"], &["Compile"])?
    );
    println!(
        "Does compiling lead to a test?     {}",
        judge.forces(&["Compile"], &["Test"])?
    );
    println!("What can run within a retry?       {:?}", judge.within("Retry")?);
    Ok(())
}
