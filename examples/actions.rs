//! Checks the semantic actions of a number evaluator against those that its grammar marks with `@`.
//!
//! A suite of degree 1 on the syntax diagram runs every two steps in a row, so it tries every order of two actions.

use nearmiss::{Coverage, Grammar};

const NUMBER: &str = r#"
    number   ::= (whole? "." fraction | whole) ("e" ("+"? | "-" @Negate) power)?
    whole    ::= ([0-9] @Whole)+
    fraction ::= ([0-9] @Fraction)+
    power    ::= ([0-9] @Power)+
"#;

/// The evaluator under test. It logs each action that it takes.
fn evaluate(text: &str, log: &mut Vec<&'static str>) -> f64 {
    let (mut part, mut digits, mut scale, mut power, mut sign) = ("Whole", 0.0, 0, 0, 1);
    for c in text.chars() {
        match (c.to_digit(10), c) {
            (Some(digit), _) if part == "Power" => power = 10 * power + digit as i32,
            (Some(digit), _) => {
                (digits, scale) = (10.0 * digits + f64::from(digit), scale + i32::from(part == "Fraction"))
            }
            (None, '.') => part = "Fraction",
            (None, 'e') => part = "Power",
            (None, '-') => sign = -1,
            _ => {}
        }
        log.extend(c.is_ascii_digit().then_some(part).or((c == '-').then_some("Negate")));
    }
    digits * 10f64.powi(sign * power - scale)
}

fn main() -> Result<(), nearmiss::Error> {
    let suite = Grammar::ebnf(NUMBER)?
        .language("number")?
        .suite(Coverage::Diagram { degree: 1 })?;
    println!("{suite}");
    for case in &suite {
        let mut log = Vec::new();
        assert_eq!(Ok(evaluate(case.text(), &mut log)), case.text().parse());
        assert_eq!(log, case.actions());
        println!("  {:<12} {}", case.text(), case.actions().join(" "));
    }
    Ok(())
}
