//! Sets a JSON grammar against serde_json, and shrinks the strings on which they differ.
//!
//! RFC 8259 lets a parser limit numbers and refuse lone surrogates, so those are what turns up.

use std::collections::BTreeMap;

use nearmiss::Grammar;

nearmiss::language!(Json = Grammar::ebnf(include_str!("grammars/json.ebnf"))?.language("json"));

/// Why serde_json refuses a text, without the position.
fn complaint(text: &str) -> Option<String> {
    let error = serde_json::from_str::<serde_json::Value>(text).err()?;
    error.to_string().split(" at line").next().map(str::to_owned)
}

fn main() -> Result<(), nearmiss::Error> {
    let json = Json::language();
    let lenient = json
        .rejected()
        .samples(0)?
        .take(5000)
        .filter(|text| complaint(text).is_none())
        .count();
    println!("serde_json accepts {lenient} of 5000 near misses.");

    let mut refused = BTreeMap::new();
    for text in json.accepted().samples(0)?.take(5000) {
        if let Some(reason) = complaint(&text) {
            refused
                .entry(reason.clone())
                .or_insert_with(|| json.shrink(&text, |text| complaint(text).as_ref() == Some(&reason)));
        }
    }
    println!("Of 5000 strings of the grammar, it refuses some for these reasons:");
    for (reason, text) in refused {
        println!("  {reason}: {text:.60}");
    }
    Ok(())
}
