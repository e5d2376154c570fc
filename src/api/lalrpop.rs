//! The calls for LALRPOP grammars.

use super::grammar::Grammar;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::notation::{Notation, file, lalrpop};

impl Grammar {
    /// Reads a LALRPOP grammar with its built-in lexer. Actions are not run. See [the manual](crate::manual::lalrpop).
    ///
    /// ```
    /// let text = r#"grammar; pub Sum: u32 = { <a:Sum> "+" <b:N> => a + b, N }; N: u32 = r"[0-9]+" => number(<>);"#;
    /// let sums = nearmiss::Grammar::lalrpop(text)?.language("Sum")?;
    /// assert!(sums.contains("1 + 23") && !sums.contains("1 23"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the text is malformed or has no rules.
    /// - [`Undefined`](crate::ErrorKind::Undefined) if a terminal is missing from the `match` block or from the `enum`
    ///   of external tokens.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if a pattern uses what is not supported, such as a lazy repeat.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    pub fn lalrpop(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Lalrpop, text, Limits::new())
    }

    /// Says which features are on for the `#[cfg]` attributes of a LALRPOP grammar. Without this call all are off, and
    /// a grammar that tests any has a warning.
    ///
    /// The features decide what rules there are, so this must be the first call on the grammar. A later one, or a
    /// feature that the grammar does not test, is an error of [`language`](Grammar::language).
    ///
    /// ```
    /// let text = r#"grammar; pub Sign = { "+", #[cfg(feature = "minus")] "-" };"#;
    /// let signs = nearmiss::Grammar::lalrpop(text)?.features(&["minus"]).language("Sign")?;
    /// assert!(signs.contains("-"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn features(self, enabled: &[&str]) -> Grammar {
        self.change(|this| {
            let read = this.syntax.lalrpop.clone();
            let tested = read.as_ref().map_or(&[][..], |read| &read.features);
            if let Some(name) = enabled.iter().find(|&name| !tested.iter().any(|own| own == name)) {
                return Err(unknown_feature(name, tested));
            }
            let Some(read) = &read else {
                return Ok(());
            };
            if this.is_changed {
                let error = Error::new(ErrorKind::Unsupported, "`features` would undo the calls before it");
                return Err(error.help("call it once, right after the grammar is read"));
            }
            this.syntax = lalrpop::read_with(&read.source, Some(enabled), &this.limits)?;
            file::refuse_damage(&this.syntax)
        })
    }
}

fn unknown_feature(name: &str, tested: &[String]) -> Error {
    let help = if tested.is_empty() {
        "leave it out: the grammar has no `#[cfg]` of LALRPOP".to_owned()
    } else {
        format!("its features are `{}`", tested.join("`, `"))
    };
    Error::new(ErrorKind::Undefined, format!("the grammar tests no feature `{name}`")).help(help)
}
