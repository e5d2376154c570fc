//! Steering that cannot be met is an error that names the rule.

use nearmiss::Grammar;

use super::regex;
use crate::support::assert_snapshot;

#[test]
fn each_mistake_says_what_to_do() {
    let dates =
        || Grammar::ebnf("date ::= month '/' day note?\nmonth ::= [0-9][0-9]\nday ::= [0-9]+\nnote ::= '!'+").unwrap();
    let tokens = || {
        let rules = "grammar G;\ndate: day N;\nday: N;\nN: DIGIT+;\nfragment DIGIT: [0-9];\nWS: ' ' -> skip;";
        Grammar::antlr(rules).unwrap()
    };
    let mistakes = [
        dates().avoid("moth"),
        dates().avoid("note").avoid("day"),
        dates().narrow("month", regex("may")),
        dates().narrow("note", regex("[?]")),
        dates().require("month", |month| month.text().len() == 3),
        dates().rewrite("date", |_| "12".to_owned()),
        dates().rewrite("day", |day| format!("1{}", day.text())),
        dates().max_depth(0),
        tokens().narrow("N", regex("x")),
        tokens().narrow("day", regex("x")),
        tokens().avoid("DIGIT"),
        tokens().require("DIGIT", |_| true),
        tokens().rewrite("WS", |_| String::new()),
    ];
    let messages = mistakes.map(|grammar| grammar.language("date").unwrap_err().to_string());
    assert_snapshot("steering_mistakes", &messages.join("\n\n"));
}
