//! Loads the description that the arguments name, and the texts.

use std::io::Read;
use std::path::{Path, PathBuf};

use nearmiss::{Grammar, Language, Limits, Warning, WarningKind};

use crate::arguments::{PestDialect, Predicates, Source};
use crate::output::{Stop, complain};

impl Source {
    fn limits(&self) -> Result<Limits, Stop> {
        self.limit.iter().try_fold(Limits::new(), |limits, (name, value)| {
            let set = match name.replace('-', "_").as_str() {
                "description_size" => Limits::description_size,
                "nesting" => Limits::nesting,
                "repeat" => Limits::repeat,
                "states" => Limits::states,
                "transitions" => Limits::transitions,
                "string_length" => Limits::string_length,
                "suite_size" => Limits::suite_size,
                _ => return Err(Stop::mistake(format_args!("there is no limit `{name}`; there are description_size, nesting, repeat, states, transitions, string_length and suite_size"))),
            };
            value.parse().map(|value| set(limits, value)).map_err(|_| Stop::mistake(format_args!("the limit `{name}` must be a whole number, not `{value}`")))
        })
    }

    /// With `--regex`, what stands in the grammar's place is the first of the files.
    pub fn take_first_file(&mut self) -> Option<PathBuf> {
        self.grammar.take_if(|_| self.regex.is_some())
    }

    /// Loads the grammar, and shows the warnings that its labels may be wrong.
    pub fn grammar(&self) -> Result<Grammar, Stop> {
        let grammar = self.grammar_in_silence()?;
        warn_of_labels(&grammar);
        Ok(grammar)
    }

    pub fn grammar_in_silence(&self) -> Result<Grammar, Stop> {
        let path = self
            .grammar
            .as_ref()
            .ok_or_else(|| Stop::mistake("name a grammar file with `--rule NAME`, or give `--regex PATTERN`"))?;
        let (limits, mut grammar) = (self.limits()?, Grammar::from_file_with_limits(path, self.limits()?)?);
        for (name, pattern) in &self.define {
            grammar = grammar.define(name, Language::regex_with_limits(pattern, limits)?);
        }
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
        let first = grammar.rules().take(8).collect::<Vec<_>>().join(", ");
        self.rule.as_deref().ok_or_else(|| {
            Stop::mistake(format_args!(
                "name the start rule with `--rule NAME`; the first rules are {first}"
            ))
        })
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

fn is_about_labels(warning: &Warning) -> bool {
    warning.kind() == WarningKind::UncertainLabels
}

/// Prints in full, on standard error, each warning that the labels may be wrong.
pub fn warn_of_labels(grammar: &Grammar) {
    for warning in grammar.warnings().iter().filter(|warning| is_about_labels(warning)) {
        complain(&format!("{warning}\n"));
    }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Stop> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    read.map_err(|cause| Stop::file("read", path, cause))
}
