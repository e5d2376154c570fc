//! How time and memory grow when a job gets ten times larger.

use nearmiss::{Coverage, Grammar, Language, Lexer};

use crate::grammars::JSON;
use crate::measure::{millis, peak_memory_of, print_memory};

/// Prepares a job at a scale of 1 or 10, and returns the part that is measured.
type Job = fn(usize) -> Box<dyn Fn() -> usize>;

/// A word of eight letters for each number.
fn word(index: usize) -> String {
    (index as u64)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        .to_be_bytes()
        .iter()
        .map(|byte| (b'a' + byte % 26) as char)
        .collect()
}

fn json() -> Language {
    Grammar::ebnf(JSON).unwrap().language("json").unwrap()
}

/// An expression rule as ANTLR's users write it, and a text of so many terms.
fn expression(terms: usize) -> (Language, String) {
    let rules = "grammar G; s: e EOF; e: e ('*'|'/') e | e ('+'|'-') e | '-' e | '(' e ')' | INT; INT: [0-9]+;";
    let language = Grammar::antlr(rules).unwrap().language("s").unwrap();
    (language, "1+2*".repeat(terms / 2) + "3")
}

fn draw(language: &Language, count: usize) -> usize {
    [language.accepted(), language.rejected()]
        .iter()
        .flat_map(|strings| strings.samples(0).unwrap().take(count))
        .map(|text| text.len())
        .sum()
}

const JOBS: [(&str, Job); 11] = [
    ("Compile a regex of 1,000 words and draw from it", |scale| {
        let pattern = (1..=1000 * scale).map(word).collect::<Vec<_>>().join("|");
        Box::new(move || draw(&Language::regex(&pattern).unwrap(), 10))
    }),
    ("Compile a grammar of 500 rules and draw from it", |scale| {
        let rule = |index: usize| {
            format!(
                "r{index} ::= \"{}\" | \"(\" r{} \")\" | \"[\" r{} \",\" r0 \"]\"\n",
                word(index),
                (2 * index + 1) % (500 * scale),
                (2 * index + 2) % (500 * scale)
            )
        };
        let text: String = (0..500 * scale).map(rule).collect();
        Box::new(move || draw(&Grammar::ebnf(&text).unwrap().language("r0").unwrap(), 10))
    }),
    ("Draw 10 strings of each kind of 50,000 characters, regex", |scale| {
        let slug = Language::regex("[a-z]+(-[a-z0-9]+)*").unwrap();
        let kinds = [slug.accepted(), slug.rejected()].map(|strings| strings.length(50_000 * scale..=50_000 * scale));
        Box::new(move || {
            kinds
                .iter()
                .flat_map(|strings| strings.samples(0).unwrap().take(10))
                .map(|text| text.len())
                .sum()
        })
    }),
    ("Draw 10 strings of each kind of 10,000 characters, JSON", |scale| {
        let kinds =
            [json().accepted(), json().rejected()].map(|strings| strings.length(10_000 * scale..=10_000 * scale));
        Box::new(move || {
            kinds
                .iter()
                .flat_map(|strings| strings.samples(0).unwrap().take(10))
                .map(|text| text.len())
                .sum()
        })
    }),
    ("Check 100 kB of JSON", |scale| {
        let (json, text) = (
            json(),
            format!(
                "[{}0]",
                r#"{"name": "value \u00e9", "list": [1.5e3, -2, true]}, "#.repeat(1890 * scale)
            ),
        );
        json.contains("0");
        Box::new(move || usize::from(json.check(&text).is_ok()))
    }),
    ("Check a right-recursive list of 100 kB", |scale| {
        let list = Grammar::ebnf(r#"s ::= "x" s | "(" s ")" s | """#)
            .unwrap()
            .language("s")
            .unwrap();
        let text = "x".repeat(100_000 * scale);
        Box::new(move || usize::from(list.check(&text).is_ok()))
    }),
    ("Check 100,000 terms of an ANTLR expression", |scale| {
        let (language, text) = expression(100_000 * scale);
        Box::new(move || usize::from(language.check(&text).is_ok()))
    }),
    ("Build the tree of 10,000 terms of an ANTLR expression", |scale| {
        let (language, text) = expression(10_000 * scale);
        Box::new(move || language.case(&text).tree().unwrap().descendants().count())
    }),
    ("Shrink 2,000 characters of JSON", |scale| {
        let (json, half) = (json(), r#"{"key": [1, 2.5]}, "#.repeat(52 * scale));
        let text = format!("[{half}1E5, {half}0]");
        Box::new(move || json.shrink(&text, |text| text.contains('E')).len())
    }),
    ("Degree 0 suite of a lexer with 100 keywords", |scale| {
        let keywords = (1..=100 * scale).fold(Lexer::builder(), |builder, index| builder.literal(index, &word(index)));
        let lexer = keywords.regex(0, "[a-z]+").build().unwrap();
        Box::new(move || lexer.suite(Coverage::Transitions { degree: 0 }).unwrap().cases().len())
    }),
    ("Tokenize 100,000 of `a` with `a` and `a+b`", |scale| {
        let (lexer, text) = (
            Lexer::builder().literal(0, "a").regex(1, "a+b").build().unwrap(),
            "a".repeat(100_000 * scale),
        );
        Box::new(move || lexer.tokenize(&text).tokens().len())
    }),
];

pub fn run() {
    println!("| Job | ms | Time at ten times the size | MB | Memory at ten times the size |\n|---|--:|--:|--:|--:|");
    for (index, (name, job)) in JOBS.iter().enumerate() {
        let [time, larger] = [1, 10].map(|scale| millis(job(scale)));
        let [memory, more] = [1, 10].map(|scale| peak_memory_of(&format!("{index} {scale}")));
        println!(
            "| {name} | {time:.1} | × {:.1} | {memory:.1} | × {:.1} |",
            larger / time,
            more / memory
        );
    }
}

pub fn run_alone(job: &str) {
    let (index, scale) = job.split_once(' ').unwrap();
    print_memory(JOBS[index.parse::<usize>().unwrap()].1(scale.parse().unwrap()));
}
