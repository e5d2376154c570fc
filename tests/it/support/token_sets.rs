//! Token sets in JSON: a list of rules with `literal` or `regex`, and perhaps `priority` and `skip`.

use nearmiss::Lexer;
use serde_json::Value;

/// A token's kind is the index of its rule.
pub fn lexer(rules: &[Value]) -> Lexer<usize> {
    let mut builder = Lexer::builder();
    for (index, rule) in rules.iter().enumerate() {
        builder = match (rule["literal"].as_str(), rule["regex"].as_str(), rule["skip"] == true) {
            (Some(text), _, true) => builder.skip(&regex::escape(text)),
            (Some(text), _, false) => builder.literal(index, text),
            (None, pattern, true) => builder.skip(pattern.unwrap()),
            (None, pattern, false) => builder.regex(index, pattern.unwrap()),
        }
        .priority(rule["priority"].as_i64().unwrap_or(0) as i32);
    }
    builder.build().unwrap()
}
