#![doc = include_str!("links.md")]
#![doc = include_str!("../../docs/README.md")]

// Each page of `docs/` is a module here, so that rustdoc publishes it and runs its code.
//
// A page links to another by a reference, which it defines at its end as the name of a file. `links.md` comes first and
// defines the same references as modules. In Markdown the first definition counts, so the links work in both places.

macro_rules! pages {
    ($($(#[$condition:meta])? $module:ident: $file:literal,)*) => {$(
        $(#[$condition])?
        #[doc = include_str!("links.md")]
        #[doc = include_str!(concat!("../../docs/", $file))]
        pub mod $module {}
    )*};
}

pages! {
    abnf: "abnf.md",
    antlr: "antlr.md",
    architecture: "architecture.md",
    benchmarks: "benchmarks.md",
    bytes: "bytes.md",
    command_line: "command-line.md",
    crashes: "crashes.md",
    ebnf: "ebnf.md",
    examples: "examples.md",
    failures: "failures.md",
    files: "files.md",
    glossary: "glossary.md",
    grammars: "grammars.md",
    guide_lexer: "guide-lexer.md",
    guide_negatives: "guide-negatives.md",
    guide_reproduce: "guide-reproduce.md",
    lalrpop: "lalrpop.md",
    lexers: "lexers.md",
    limits: "limits.md",
    #[cfg(any(not(doctest), feature = "logos"))]
    logos: "logos.md",
    methods: "methods.md",
    peg: "peg.md",
    #[cfg(any(not(doctest), feature = "pest"))]
    pest: "pest.md",
    real_parsers: "real-parsers.md",
    regexes: "regexes.md",
    scenarios: "scenarios.md",
    slips: "slips.md",
    steering: "steering.md",
    suites: "suites.md",
}
