//! Loads the description that the arguments name, and the texts.

use std::io::Read;
use std::path::{Path, PathBuf};

use nearmiss::{Grammar, Language, Limits, Warning, WarningKind};

use crate::arguments::{Notation, PestDialect, Predicates, Source, Steering};
use crate::lexer::Lexer;
use crate::output::{Stop, complain};
use crate::values::Assignment;

/// How many rules are named when the start rule is missing. It is usually one of the first, and they fit on a line.
const RULES_SUGGESTED: usize = 8;

/// What says which inputs are accepted.
pub enum Description {
    Language(Language),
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
                _ => {
                    return Err(Stop::mistake(format_args!(
                        "there is no limit `{name}`; there are description_size, nesting, repeat, states, transitions, \
                         string_length and suite_size"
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
            return self.language().map(Description::Language);
        };
        if !self.steering.is_empty() {
            return Err(Stop::mistake(
                "`--narrow`, `--avoid`, `--weight` and `--max-depth` steer a grammar, and a logos enum is none",
            ));
        }
        let lexer = Lexer::load(self, path)?;
        warn_of_labels(lexer.warnings());
        if lexer.warnings().iter().any(is_about_labels) {
            complain("note: on the command line, `--define VARIANT=PATTERN` does the work of `without`");
        }
        if !lexer.warnings().iter().all(is_about_labels) {
            complain("note: the enum has warnings, which `nearmiss lint` lists");
        }
        Ok(Description::Lexer(lexer))
    }

    /// Loads the grammar, and shows the warnings that its labels may be wrong.
    pub fn grammar(&self) -> Result<Grammar, Stop> {
        let grammar = self.grammar_in_silence()?;
        warn_of_labels(grammar.warnings());
        Ok(grammar)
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
        match (&self.regex, &self.grammar) {
            (Some(_), Some(path)) => Err(Stop::mistake(format_args!(
                "give the grammar {} or `--regex`, not both",
                path.display()
            ))),
            (Some(pattern), None) => Ok(Language::regex_with_limits(pattern, self.limits()?)?),
            (None, _) => {
                let grammar = self.grammar()?;
                let language = grammar.language(self.start(&grammar)?)?;
                if !grammar.warnings().iter().all(is_about_labels) {
                    complain("note: the grammar has warnings, which `nearmiss lint` lists");
                }
                Ok(language)
            }
        }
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

fn is_about_labels(warning: &Warning) -> bool {
    warning.kind() == WarningKind::UncertainLabels
}

/// Prints in full, on standard error, each warning that the labels may be wrong.
pub fn warn_of_labels(warnings: &[Warning]) {
    for warning in warnings.iter().filter(|warning| is_about_labels(warning)) {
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
