//! Turns the flags of `nearmiss test` into the options of an agreement test.

use std::hash::{BuildHasher, RandomState};

use nearmiss::{Agreement, Error, Language, bytes};

use crate::arguments::Search;

pub struct Plan {
    pub search: Search,
    pub seed: u64,
}

impl Plan {
    pub fn new(search: Search) -> Plan {
        let seed = search.seed.unwrap_or_else(fresh_seed);
        Plan { search, seed }
    }

    /// Sets the options that every kind of description has.
    pub fn apply<'a, S>(&self, agreement: Agreement<'a, S>) -> Agreement<'a, S> {
        let search = &self.search;
        let mut agreement = agreement.cases(search.count).seed(self.seed).failures(search.failures);
        if let Some(coverage) = search.coverage {
            agreement = agreement.coverage(coverage);
        }
        if search.accepted_only {
            agreement = agreement.accepted_only();
        }
        if search.rejected_only {
            agreement = agreement.rejected_only();
        }
        if let Some(deepest) = search.nesting {
            agreement = agreement.nesting(deepest);
        }
        match &search.save {
            Some(file) => agreement.save_to(file),
            None => agreement.no_saving(),
        }
    }

    pub fn text_filter(&self) -> Result<impl Fn(&str) -> bool + use<>, Error> {
        let languages = self.search.ignore.iter().map(|pattern| Language::regex(pattern));
        let languages: Vec<Language> = languages.collect::<Result<_, _>>()?;
        Ok(move |text: &str| languages.iter().any(|language| language.contains(text)))
    }

    pub fn byte_filter(&self) -> Result<impl Fn(&[u8]) -> bool + use<>, Error> {
        let languages = self.search.ignore.iter().map(|pattern| bytes::Language::regex(pattern));
        let languages: Vec<bytes::Language> = languages.collect::<Result<_, _>>()?;
        Ok(move |input: &[u8]| languages.iter().any(|language| language.contains(input)))
    }
}

/// A random seed of 32 bits, which is short enough to type again.
fn fresh_seed() -> u64 {
    RandomState::new().hash_one(()) >> u32::BITS
}
