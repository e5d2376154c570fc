//! The command line's grammar. The doc comments here are its help.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use nearmiss::Coverage;

use crate::values::{self, AnyCoverage, Assignment, Lengths, Settled};

/// Strings that a lexer or parser must accept, and near misses that it must reject.
///
/// Exit codes: 0 fine, 1 a rejection or a disagreement, 2 bad usage or a bad description.
#[derive(Parser)]
#[command(name = "nearmiss", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print random accepted or rejected strings
    Generate(Generate),
    /// Print a deterministic suite
    Suite(Suite),
    /// Say whether files are in the language, and where they go wrong
    Check(Check),
    /// Test a parser that runs as a command
    Test(Test),
    /// Shrink a file on which a command disagrees with the language
    Shrink(Shrink),
    /// Draw the DFA, the configuration graph or railroad diagrams
    Draw(Draw),
    /// List what is odd about a grammar, from --rule or else its first rule
    Lint(Lint),
    /// Ask a question about the runs of a grammar
    Ask(Ask),
}

#[derive(Args)]
pub struct Source {
    /// A file with a grammar, or a .rs file with a logos enum
    #[arg(value_name = "GRAMMAR")]
    pub grammar: Option<PathBuf>,
    /// A further file of the same pest, PEG, ABNF or ANTLR grammar; it may be given several times
    #[arg(long, value_name = "FILE", conflicts_with = "regex")]
    pub with: Vec<PathBuf>,
    /// How the grammar is written [default: what its extension says, or else its text]
    #[arg(long, value_enum, conflicts_with = "regex")]
    pub notation: Option<Notation>,
    /// The grammar's start rule, or the name of the logos enum
    #[arg(long, value_name = "NAME", conflicts_with = "regex")]
    pub rule: Option<String>,
    /// A regex, in place of a grammar
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub regex: Option<String>,
    /// Supply or replace a rule of the grammar, or replace the rules of a logos variant
    #[arg(long, value_name = "NAME=PATTERN", value_parser = values::assignment, conflicts_with = "regex")]
    pub define: Vec<Assignment>,
    /// Let the texts of this regex stand between the tokens of an EBNF or ABNF grammar; it may be given several times
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, conflicts_with = "regex")]
    pub skip: Vec<String>,
    /// The rules of an EBNF or ABNF grammar that are tokens
    #[arg(
        long,
        alias = "token",
        value_name = "RULE,...",
        value_delimiter = ',',
        conflicts_with = "regex"
    )]
    pub tokens: Vec<String>,
    /// Inputs are bytes, and each value of the grammar is one octet; a regex is one of regex::bytes
    #[arg(long)]
    pub bytes: bool,
    /// What to take the semantic predicates of an ANTLR grammar for
    #[arg(long, value_enum, conflicts_with = "regex")]
    pub predicates: Option<Predicates>,
    /// Say whether the semantic predicate with this text holds; this overrides --predicates
    #[arg(long, value_name = "TEXT=true|false", value_parser = values::settled, allow_hyphen_values = true, conflicts_with = "regex")]
    pub predicate: Vec<Settled>,
    /// How the parser of a pest grammar is built [default: leave out the strings on which that matters]
    #[arg(long, value_enum, conflicts_with = "regex")]
    pub pest_dialect: Option<PestDialect>,
    /// The features that are on in a LALRPOP grammar, with commas between them; '' says that none is
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with = "regex")]
    pub features: Vec<String>,
    /// Change a limit, such as states=500000
    #[arg(long, value_name = "NAME=N", value_parser = values::assignment)]
    pub limit: Vec<Assignment>,
    #[command(flatten)]
    pub steering: Steering,
}

#[derive(Args)]
pub struct Steering {
    /// Take the texts of a rule only from a regex
    #[arg(long, value_name = "RULE=PATTERN", value_parser = values::assignment, conflicts_with = "regex")]
    pub narrow: Vec<Assignment>,
    /// Leave out the strings that need a rule
    #[arg(long, value_name = "RULE", conflicts_with = "regex")]
    pub avoid: Vec<String>,
    /// Draw what uses a rule so many times as often
    #[arg(long, value_name = "RULE=FACTOR", value_parser = values::assignment, conflicts_with = "regex")]
    pub weight: Vec<Assignment>,
    /// Let no rule stand more than N times on one path from the root
    #[arg(long, value_name = "N", conflicts_with = "regex")]
    pub max_depth: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Notation {
    Ebnf,
    Abnf,
    Pest,
    Peg,
    Antlr,
    Lalrpop,
    Markdown,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Predicates {
    AssumeTrue,
    LeaveOut,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum PestDialect {
    Default,
    GrammarExtras,
}

#[derive(Args)]
pub struct Examples {
    /// An accepted file to vary, splice and slip, or a folder of them; it may be given several times
    #[arg(long = "examples", value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Listing {
    /// text shows control characters as escapes; jsonl is exact
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Write each string to a file of its own in this folder, which must be empty or new
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Jsonl,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub examples: Examples,
    /// Near misses, and not accepted strings
    #[arg(long)]
    pub rejected: bool,
    /// How many strings
    #[arg(short = 'n', value_name = "N", default_value_t = 10)]
    pub count: usize,
    /// The same seed gives the same strings
    #[arg(long, value_name = "S", env = "NEARMISS_SEED", default_value_t = 0)]
    pub seed: u64,
    /// Lengths in characters, as a Rust range: 3..9, 3..=8, 3.., ..9, or just 3
    #[arg(long, value_name = "A..B", value_parser = values::lengths)]
    pub length: Option<Lengths>,
    /// Only the characters of this regex class
    #[arg(long, value_name = "CLASS")]
    pub alphabet: Option<String>,
    #[command(flatten)]
    pub listing: Listing,
}

#[derive(Args)]
pub struct Suite {
    #[command(flatten)]
    pub source: Source,
    /// standard, slips, transitions[:N], errors, conformance[:N], diagram[:N], configurations, rules[:N], predictions, pairs
    /// or extremes
    #[arg(long, value_name = "NAME[:N]", value_parser = values::coverage, default_value = "standard")]
    pub coverage: Coverage,
    #[command(flatten)]
    pub listing: Listing,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub source: Source,
    /// The texts to check; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Program {
    /// How long one run may take
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, default_value = "5")]
    pub timeout: Duration,
    /// The exit codes that mean rejected; any other but 0 is a crash [default: all but those of a crash, such as
    /// 101 for a panic in Rust and 139 for SIGSEGV behind a shell]
    #[arg(long, value_name = "CODE,...", value_delimiter = ',')]
    pub rejects: Vec<i32>,
    /// The parser. It gets the text on standard input, or in the file that {} stands for; {{}} is a plain {}. Exit 0
    /// means accepted
    #[arg(last = true, required = true, value_name = "COMMAND")]
    pub command: Vec<OsString>,
}

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub examples: Examples,
    #[command(flatten)]
    pub search: Search,
    /// How many runs of the parser may go on at once; the report does not depend on it
    #[arg(short, long, value_name = "N", value_parser = values::jobs, default_value = "1")]
    pub jobs: NonZeroUsize,
    /// text is for reading; jsonl is the whole report as one line of JSON
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub program: Program,
}

#[derive(Args)]
pub struct Search {
    /// How many random strings of each kind to try after the suite
    #[arg(short = 'n', value_name = "N", default_value_t = 256)]
    pub count: usize,
    /// The seed of those strings [default: a fresh one]
    #[arg(long, value_name = "S", env = "NEARMISS_SEED")]
    pub seed: Option<u64>,
    /// The suite to run first, or none [default: standard, and then the likeliest slips]
    #[arg(long, value_name = "NAME[:N]", value_parser = values::any_coverage)]
    pub coverage: Option<AnyCoverage>,
    /// Go on until there are failures of this many causes
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub failures: usize,
    /// Leave out the strings that this regex matches as a whole
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub ignore: Vec<String>,
    /// Let the parser refuse an accepted string if its standard error contains this
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub known_refusal: Vec<String>,
    /// Excuse the failures of this cause, in the words of the report
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub known_cause: Vec<String>,
    /// Test only that accepted strings are accepted
    #[arg(long, conflicts_with = "rejected_only")]
    pub accepted_only: bool,
    /// Test only that near misses are rejected
    #[arg(long)]
    pub rejected_only: bool,
    /// How many times a rule may stand inside itself in a random string [default: 32]
    #[arg(long, value_name = "N")]
    pub nesting: Option<usize>,
    /// Keep failures in this file, and try those in it first
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
}

#[derive(Args)]
pub struct Shrink {
    #[command(flatten)]
    pub source: Source,
    /// The text to shrink; - is standard input
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub program: Program,
}

#[derive(Args)]
pub struct Draw {
    #[command(flatten)]
    pub source: Source,
    /// What to draw [default: the first of these that the description has]
    #[arg(long, value_enum)]
    pub picture: Option<PictureName>,
    /// [default: svg for a railroad diagram or a file named .svg, and otherwise dot]
    #[arg(long, value_enum)]
    pub format: Option<PictureFormat>,
    /// Mark the path of this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub mark: Option<String>,
    /// Write to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum PictureName {
    Dfa,
    Configurations,
    Railroad,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum PictureFormat {
    Dot,
    Svg,
}

#[derive(Args)]
pub struct Lint {
    #[command(flatten)]
    pub source: Source,
    /// Also list the LL(1) conflicts
    #[arg(long)]
    pub ll1: bool,
}

#[derive(Args)]
pub struct Ask {
    #[command(flatten)]
    pub source: Source,
    /// The question. The exit code is 0 for yes and 1 for no
    #[arg(value_enum)]
    pub question: Option<Question>,
    /// The rules that it is about; a set of them is written A,B
    #[arg(value_name = "RULES")]
    pub rules: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Question {
    /// Does every finished run with a rule of the first set have one of the second?
    Forces,
    /// Does every run, the stuck and endless ones too?
    StronglyForces,
    /// Can no run go on for ever?
    AlwaysEnds,
    /// Can no run get stuck?
    NeverStuck,
    /// Is the grammar context-unambiguous?
    Unambiguous,
    /// Which rules can run within one?
    Within,
}
