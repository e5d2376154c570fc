//! Loads the description that the arguments name, and the texts.

use std::io::Read;
use std::path::{Path, PathBuf};

use nearmiss::{ErrorKind, Grammar, Language, Limits, Warning, WarningKind, bytes};

use crate::arguments::{Notation, PestDialect, Predicates, Source, Steering};
use crate::lexer::Lexer;
use crate::output::{Stop, complain};
use crate::values::Assignment;

/// How many rules are named when the start rule is missing. It is usually one of the first, and they fit on a line.
const RULES_SUGGESTED: usize = 8;

/// What says which inputs are accepted.
pub enum Description {
    Language(Language),
    Bytes(bytes::Language),
    /// An input is accepted if it lexes without an error.
    Lexer(Lexer),
}

impl Source {
    pub fn limits(&self) -> Result<Limits, Stop> {
        let mut limits = Limits::new();
        for Assignment { name, value } in &self.limit {
            let set = match name.replace('-', "_").as_str() {
                "description_size" => Limits::description_size,
                "nesting" => Limits::nesting,
                "repeat" => Limits::repeat,
                "states" => Limits::states,
                "transitions" => Limits::transitions,
                "string_length" => Limits::string_length,
                "suite_size" => Limits::suite_size,
                "ambiguity" => Limits::ambiguity,
                _ => {
                    return Err(Stop::mistake(format_args!(
                        "there is no limit `{name}`; there are description_size, nesting, repeat, states, transitions, \
                         string_length, suite_size and ambiguity"
                    )));
                }
            };
            let Ok(number) = value.parse() else {
                return Err(Stop::mistake(format_args!(
                    "the limit `{name}` must be a whole number, not `{value}`"
                )));
            };
            limits = set(limits, number);
        }
        Ok(limits)
    }

    /// All the files of texts, given those after the grammar's place. With `--regex`, the first stands in that place.
    pub fn take_files(&mut self, others: impl IntoIterator<Item = PathBuf>) -> Vec<PathBuf> {
        let mut files = Vec::new();
        if self.regex.is_some()
            && let Some(first) = self.grammar.take()
        {
            files.push(first);
        }
        files.extend(others);
        files
    }

    /// The file, if it is Rust source in which a logos enum is the description.
    pub fn logos_file(&self) -> Option<&Path> {
        let path = self
            .grammar
            .as_deref()
            .filter(|_| self.regex.is_none() && self.notation.is_none())?;
        path.extension()?.eq_ignore_ascii_case("rs").then_some(path)
    }

    pub fn description(&self) -> Result<Description, Stop> {
        let Some(path) = self.logos_file() else {
            if self.bytes {
                return self.byte_language().map(Description::Bytes);
            }
            return self.language().map(Description::Language);
        };
        if self.bytes || !self.with.is_empty() || !self.skip.is_empty() || !self.tokens.is_empty() {
            return Err(Stop::mistake(
                "`--bytes`, `--with`, `--skip` and `--tokens` are for grammars, and not for a logos enum",
            ));
        }
        if !self.steering.is_empty() {
            return Err(Stop::mistake(
                "`--narrow`, `--avoid`, `--weight` and `--max-depth` steer a grammar, and a logos enum is none",
            ));
        }
        let lexer = Lexer::load(self, path)?;
        warn_of_labels(lexer.warnings());
        if lexer.warnings().iter().any(Warning::bears_on_labels) {
            complain("note: on the command line, `--define VARIANT=PATTERN` does the work of `without`");
        }
        if !lexer.warnings().iter().all(Warning::bears_on_labels) {
            complain("note: the enum has warnings, which `nearmiss lint` lists");
        }
        Ok(Description::Lexer(lexer))
    }

    /// Loads the grammar, and shows the warnings that its labels may be wrong.
    pub fn grammar(&self) -> Result<Grammar, Stop> {
        let grammar = self.grammar_in_silence()?;
        warn_of_labels(&self.that_apply(grammar.warnings()));
        Ok(grammar)
    }

    /// Leaves out the warning that `--bytes` has heeded.
    pub fn that_apply(&self, warnings: &[Warning]) -> Vec<Warning> {
        let applies = |warning: &&Warning| !self.bytes || warning.kind() != WarningKind::Octets;
        warnings.iter().filter(applies).cloned().collect()
    }

    pub fn grammar_in_silence(&self) -> Result<Grammar, Stop> {
        let Some(path) = &self.grammar else {
            return Err(Stop::mistake(
                "name a grammar file with `--rule NAME`, or give `--regex PATTERN`",
            ));
        };
        if self.logos_file().is_some() {
            return Err(Stop::mistake(format_args!(
                "this command needs a grammar, and {} is Rust; generate, suite, check, lint, test and shrink take a \
                 logos enum",
                path.display()
            )));
        }
        let limits = self.limits()?;
        let paths = [path].into_iter().chain(&self.with);
        let mut grammar = Grammar::from_files_with(paths, self.notation.map(Into::into), limits)?;
        if !self.features.is_empty() {
            let names = self.features.iter().map(|name| name.trim());
            grammar = grammar.features(&Vec::from_iter(names.filter(|name| !name.is_empty())));
        }
        for Assignment { name, value } in &self.define {
            grammar = grammar.define(name, Language::regex_with_limits(value, limits)?);
        }
        for pattern in &self.skip {
            grammar = grammar.skip(pattern);
        }
        if !self.tokens.is_empty() {
            grammar = grammar.tokens(self.tokens.iter().map(|name| name.trim()));
        }
        grammar = self.steering.apply(grammar, limits)?;
        for predicate in &self.predicate {
            grammar = grammar.predicate(&predicate.text, predicate.holds);
        }
        grammar = match self.pest_dialect {
            Some(PestDialect::Default) => grammar.pest_dialect(nearmiss::PestDialect::Default),
            Some(PestDialect::GrammarExtras) => grammar.pest_dialect(nearmiss::PestDialect::GrammarExtras),
            None => grammar,
        };
        Ok(match self.predicates {
            Some(Predicates::AssumeTrue) => grammar.predicates(nearmiss::Predicates::AssumeTrue),
            Some(Predicates::LeaveOut) => grammar.predicates(nearmiss::Predicates::LeaveOut),
            None => grammar,
        })
    }

    pub fn start(&self, grammar: &Grammar) -> Result<&str, Stop> {
        if let Some(rule) = &self.rule {
            return Ok(rule);
        }
        let first: Vec<&str> = grammar.rules().take(RULES_SUGGESTED).collect();
        let first = first.join(", ");
        Err(Stop::mistake(format_args!(
            "name the start rule with `--rule NAME`; the first rules are {first}"
        )))
    }

    pub fn language(&self) -> Result<Language, Stop> {
        if let Some(pattern) = self.pattern()? {
            return Ok(Language::regex_with_limits(pattern, self.limits()?)?);
        }
        let grammar = self.grammar()?;
        let language = grammar.language(self.start(&grammar)?)?;
        note_other_warnings(&grammar);
        Ok(language)
    }

    /// A grammar that cannot be one of octets is one of characters, and stands for their UTF-8.
    pub fn byte_language(&self) -> Result<bytes::Language, Stop> {
        if let Some(pattern) = self.pattern()? {
            return Ok(bytes::Language::regex_with_limits(pattern, self.limits()?)?);
        }
        let grammar = self.grammar()?;
        let start = self.start(&grammar)?;
        let spells_octets = grammar
            .warnings()
            .iter()
            .any(|warning| warning.kind() == WarningKind::Octets);
        let language = match grammar.byte_language(start) {
            Err(error) if error.kind() == ErrorKind::Unsupported && !spells_octets => {
                let language = grammar.language(start)?;
                complain("note: the grammar is one of characters, so the bytes are their UTF-8");
                language.to_bytes()
            }
            result => result?,
        };
        note_other_warnings(&grammar);
        Ok(language)
    }

    fn pattern(&self) -> Result<Option<&str>, Stop> {
        if let (Some(_), Some(path)) = (&self.regex, &self.grammar) {
            let path = path.display();
            return Err(Stop::mistake(format_args!(
                "give the grammar {path} or `--regex`, not both"
            )));
        }
        Ok(self.regex.as_deref())
    }
}

fn note_other_warnings(grammar: &Grammar) {
    if !grammar.warnings().iter().all(Warning::bears_on_labels) {
        complain("note: the grammar has warnings, which `nearmiss lint` lists");
    }
}

impl From<Notation> for nearmiss::Notation {
    fn from(notation: Notation) -> nearmiss::Notation {
        match notation {
            Notation::Ebnf => nearmiss::Notation::Ebnf,
            Notation::Abnf => nearmiss::Notation::Abnf,
            Notation::Pest => nearmiss::Notation::Pest,
            Notation::Peg => nearmiss::Notation::Peg,
            Notation::Antlr => nearmiss::Notation::Antlr,
            Notation::Lalrpop => nearmiss::Notation::Lalrpop,
            Notation::Markdown => nearmiss::Notation::Markdown,
        }
    }
}

impl Steering {
    fn is_empty(&self) -> bool {
        self.narrow.is_empty() && self.avoid.is_empty() && self.weight.is_empty() && self.max_depth.is_none()
    }

    fn apply(&self, mut grammar: Grammar, limits: Limits) -> Result<Grammar, Stop> {
        for Assignment { name, value } in &self.narrow {
            grammar = grammar.narrow(name, Language::regex_with_limits(value, limits)?);
        }
        for name in &self.avoid {
            grammar = grammar.avoid(name);
        }
        for Assignment { name, value } in &self.weight {
            let Ok(factor) = value.parse::<f64>() else {
                return Err(Stop::mistake(format_args!(
                    "the weight of `{name}` must be a number, not `{value}`"
                )));
            };
            grammar = grammar.weight(name, factor);
        }
        Ok(match self.max_depth {
            Some(depth) => grammar.max_depth(depth),
            None => grammar,
        })
    }
}

/// Prints in full, on standard error, each warning that the labels may be wrong.
pub fn warn_of_labels(warnings: &[Warning]) {
    for warning in warnings.iter().filter(|warning| warning.bears_on_labels()) {
        complain(&format!("{warning}\n"));
    }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Stop> {
    let cannot_read = |cause| Stop::file("read", path, cause);
    if path != Path::new("-") {
        return std::fs::read(path).map_err(cannot_read);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).map_err(cannot_read)?;
    Ok(bytes)
}

/// UTF-16 or UTF-32, if a file starts with the byte-order mark of one, or with ASCII characters in one.
pub fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [1..=0x7F, 0, 0, 0, 1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, 0, 0, 0, 1..=0x7F, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("UTF-16"),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some("UTF-16"),
        _ => None,
    }
}
