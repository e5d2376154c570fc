//! Tests a small parser against an expression grammar. The planted bug is in the structure that it builds, which
//! the verdict alone would not show, so the test compares values computed from the grammar's tree.

use nearmiss::{Grammar, Tree};
use proptest::test_runner::{Config, TestCaseError, TestError, TestRunner};

/// The parser under test: it evaluates as it goes.
struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn eat(&mut self, sign: char) -> bool {
        self.0 = self.0.trim_start_matches(' ');
        self.0.strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn sum(&mut self) -> Option<i64> {
        let first = self.product()?;
        // The bug: recursing here makes `-` group to the right.
        if self.eat('+') {
            Some(first.wrapping_add(self.sum()?))
        } else if self.eat('-') {
            Some(first.wrapping_sub(self.sum()?))
        } else {
            Some(first)
        }
    }

    fn product(&mut self) -> Option<i64> {
        let mut value = self.factor()?;
        while self.eat('*') {
            value = value.wrapping_mul(self.factor()?);
        }
        Some(value)
    }

    fn factor(&mut self) -> Option<i64> {
        if self.eat('-') {
            return Some(self.factor()?.wrapping_neg());
        }
        if self.eat('(') {
            return self.sum().filter(|_| self.eat(')'));
        }
        let digits;
        (digits, self.0) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        (!digits.is_empty()).then(|| number(digits))
    }
}

fn number(digits: &str) -> i64 {
    digits.bytes().fold(0, |value: i64, digit| {
        value.wrapping_mul(10).wrapping_add((digit - b'0').into())
    })
}

fn evaluate(text: &str) -> Option<i64> {
    let mut parser = Parser(text);
    parser.sum().filter(|_| parser.0.trim_start_matches(' ').is_empty())
}

/// The value that the grammar's own tree gives.
fn value(tree: Tree) -> i64 {
    match tree.children().collect::<Vec<_>>()[..] {
        [left, right] => match tree.text()[left.text().len()..].trim_start().chars().next() {
            Some('+') => value(left).wrapping_add(value(right)),
            Some('-') => value(left).wrapping_sub(value(right)),
            _ => value(left).wrapping_mul(value(right)),
        },
        [inner] if tree.rule() == "factor" && tree.text().starts_with('-') => value(inner).wrapping_neg(),
        [inner] => value(inner),
        _ => number(tree.text()),
    }
}

fn main() -> Result<(), nearmiss::Error> {
    let sums = Grammar::ebnf(include_str!("grammars/expression.ebnf"))?.language("sum")?;
    for (name, strings) in [("rejected", sums.rejected()), ("accepted", sums.accepted())] {
        let config = Config {
            failure_persistence: None,
            ..Config::default()
        };
        let result = TestRunner::new(config).run(&strings.length(..200).cases(), |case| {
            let (expected, found) = (case.tree().map(value), evaluate(case.text()));
            if found == expected {
                Ok(())
            } else {
                Err(TestCaseError::fail(format!("{found:?}, not {expected:?}")))
            }
        });
        match result {
            Ok(()) => println!("The parser is right on 256 {name} strings."),
            Err(TestError::Fail(reason, case)) => {
                println!("The parser gives {reason}, on {case:?}\n  {:?}", case.tree())
            }
            Err(TestError::Abort(reason)) => println!("{reason}"),
        }
    }
    Ok(())
}
