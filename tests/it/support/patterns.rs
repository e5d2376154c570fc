//! The named patterns that quality tests and benchmarks share.

pub fn rows(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect())
}

pub fn named() -> Vec<(&'static str, &'static str)> {
    rows(include_str!("../../data/patterns.tsv"))
        .map(|row| (row[0], row[1]))
        .collect()
}
