//! Examples to draw from, and single steps from any text, for text and for bytes.

use super::bytes;
use super::language::Language;
use crate::error::{Error, ErrorKind, Result};
use crate::rejection::Rejection;
use crate::sample::Rng;
use crate::source::Source;

impl Language {
    /// Returns this language with some accepted texts of your own to draw from. Which strings it accepts does not
    /// change.
    ///
    /// Most random strings of both kinds are then made by varying and splicing the examples, and agreement tests try
    /// the examples first. A later call adds to them. See [the manual](crate::manual::examples).
    ///
    /// ```
    /// let hosts = nearmiss::Language::regex(r"[a-z]+(\.[a-z]+)*")?.examples(["docs.rs", "crates.io"])?;
    /// assert!(hosts.accepted().samples(0)?.take(100).any(|host| host.starts_with("crates.")));
    /// assert!(hosts.examples(["docs..rs"]).is_err());
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Syntax`](crate::ErrorKind::Syntax) if the language rejects one of the texts. The error shows where that text
    /// goes wrong.
    pub fn examples(&self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Language> {
        let mut accepted = Vec::new();
        for (index, text) in texts.into_iter().enumerate() {
            let text = text.as_ref();
            if let Err(rejection) = self.try_check(text)? {
                return Err(rejected_example(index, text, rejection.offset(), &rejection));
            }
            accepted.push(text.to_owned());
        }
        Ok(Language::new(self.engine.with_examples(accepted)))
    }

    /// Makes one random change to any text, for a fuzzer's custom mutator. The same text and seed give the same result.
    ///
    /// Most changes give an accepted text, and the rest a near miss. A rejected text is repaired first. Parts of the
    /// [`examples`](Language::examples) are spliced in, if there are any.
    ///
    /// ```
    /// let list = nearmiss::Language::regex("[0-9](,[0-9])*")?;
    /// assert!((0..100).any(|seed| list.mutate("1,2,3", seed) == "1,3"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    pub fn mutate(&self, text: &str, seed: u64) -> String {
        self.engine.mutate(text, &mut Rng::seeded(seed))
    }
}

impl bytes::Language {
    /// Returns this language with some accepted inputs of your own to draw from, as [`Language::examples`] does for
    /// text.
    ///
    /// # Errors
    ///
    /// [`Syntax`](crate::ErrorKind::Syntax) if the language rejects one of the inputs. The error shows where that input
    /// goes wrong.
    pub fn examples(&self, inputs: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<bytes::Language> {
        let mut accepted = Vec::new();
        for (index, input) in inputs.into_iter().enumerate() {
            let input = input.as_ref();
            if let Err(rejection) = self.try_check(input)? {
                let shown = input.escape_ascii().to_string();
                let offset = input[..rejection.offset()].escape_ascii().count();
                return Err(rejected_example(index, &shown, offset, &rejection));
            }
            accepted.extend(self.engine.decode(input));
        }
        let inner = Language::new(self.engine.inner.with_examples(accepted));
        Ok(bytes::Language::new(inner, self.engine.encoding))
    }

    /// Makes one random change to any input, for a fuzzer's custom mutator, as [`Language::mutate`] does to a text.
    pub fn mutate(&self, input: &[u8], seed: u64) -> Vec<u8> {
        self.engine.mutate(input, &mut Rng::seeded(seed))
    }
}

/// `shown` is the example as the error prints it, and `offset` the place of the rejection in that.
fn rejected_example(index: usize, shown: &str, offset: usize, rejection: &Rejection) -> Error {
    let name = format!("example {}", index + 1);
    let message = format!("{name} is rejected at byte {}", rejection.offset());
    let span = Source::new(name, shown).span(offset..offset + 1);
    Error::new(ErrorKind::Syntax, message)
        .at(&span, format!("expected {}", rejection.expected()))
        .help("an example must be accepted: mend it or the description, or leave it out")
}
