//! Finds a sentence close to a word. At each error it makes the small edit after which parsing gets furthest, and in
//! the end it adds the shortest completion.
//!
//! What has been written so far is always the beginning of some sentence. The constants bound the number of edits that
//! are tried, each of which parses on from its place: larger ones give closer repairs and take longer.

use std::cmp::Reverse;
use std::ops::Range;

use super::completion::completion;
use crate::automaton::Symbol;
use crate::grammar::network::Network;
use crate::grammar::network::shortest::{NO_WORD, ShortestWords};
use crate::grammar::recognize::earley::Chart;

/// How many errors are mended before the rest of the word is dropped.
const MAX_ERRORS: usize = 6;
/// How far before an error an edit may lie. A mistake often shows only a terminal or two later.
const MAX_LOOK_BACK: usize = 2;
/// How many terminals one edit may delete.
const MAX_DELETED: usize = 4;
/// With how many different terminals an inserted phrase may start, and how many terminals it may have.
const MAX_PHRASE_STARTS: usize = 24;
const MAX_PHRASE_LENGTH: usize = 5;
/// The most characters in a completion that phrases are cut from. Shortest words can be exponentially long.
const MAX_PHRASE_COMPLETION: usize = 1000;

/// A terminal of the repaired word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    /// The one at this index of the word.
    Kept(usize),
    New(Symbol),
}

/// Terminals to write in the place of some others.
#[derive(Default)]
struct Edit {
    inserted: Vec<Symbol>,
    deleted: usize,
}

/// An edit that was tried, and how far parsing got after it.
struct Trial {
    at: usize,
    edit: Edit,
    /// An index of the word, or one more than its length if the result is a sentence.
    parses_to: usize,
}

impl Trial {
    /// Further is better, then a smaller edit, then a later one.
    fn rank(&self) -> (usize, Reverse<usize>, usize) {
        let size = self.edit.inserted.len().max(self.edit.deleted);
        (self.parses_to, Reverse(size), self.at)
    }

    fn completes(&self, word: &[Option<Symbol>]) -> bool {
        self.parses_to > word.len()
    }
}

/// `None` in `word` stands for text that is no terminal. The result is `None` if the completion would have more than
/// `longest` characters.
pub(super) fn repair(
    network: &Network,
    words: &ShortestWords,
    word: &[Option<Symbol>],
    longest: usize,
) -> Option<Vec<Part>> {
    let mut repair = Repair {
        network,
        words,
        word,
        chart: Chart::new(network),
        parts: Vec::new(),
    };
    repair.mend_errors();
    let ending = completion(&repair.chart, network, words, longest)?;
    repair.parts.extend(ending.into_iter().map(Part::New));
    Some(repair.parts)
}

struct Repair<'a> {
    network: &'a Network,
    words: &'a ShortestWords,
    word: &'a [Option<Symbol>],
    /// It has read `parts`, except while edits are being tried.
    chart: Chart<'a>,
    parts: Vec<Part>,
}

impl Repair<'_> {
    fn mend_errors(&mut self) {
        let mut from = 0;
        for mended in 0..=MAX_ERRORS {
            let start = self.chart.checkpoint();
            let parses_to = self.parse_on(from);
            self.chart.rewind(&start);
            let unedited = Trial {
                at: parses_to,
                edit: Edit::default(),
                parses_to,
            };
            if unedited.completes(self.word) || mended == MAX_ERRORS {
                self.keep(from..parses_to.min(self.word.len()));
                return;
            }
            let best = self.best_trial(from, unedited);
            self.chart.rewind(&start);
            self.keep(from..best.at);
            if best.parses_to == parses_to {
                // No edit helps, so the rest of the word is dropped.
                return;
            }
            from = best.at + best.edit.deleted;
            self.chart.read(&best.edit.inserted);
            self.parts.extend(best.edit.inserted.into_iter().map(Part::New));
        }
    }

    /// The best of the edits at an error and shortly before it. The chart must be at the index `from`.
    fn best_trial(&mut self, from: usize, unedited: Trial) -> Trial {
        let error = unedited.parses_to;
        let mut best = unedited;
        let mut read_to = from;
        let first = error.saturating_sub(MAX_LOOK_BACK).max(from);
        for at in first..=error {
            self.read(read_to..at);
            read_to = at;
            self.try_edits(at, Self::small_edits, &mut best);
        }
        if !best.completes(self.word) {
            self.try_edits(error, Self::phrase_edits, &mut best);
        }
        best
    }

    /// Tries each edit that `propose` gives at the index `at`. The chart must be there, and is left there.
    fn try_edits(&mut self, at: usize, propose: fn(&mut Self) -> Vec<Edit>, best: &mut Trial) {
        let here = self.chart.checkpoint();
        for edit in propose(self) {
            self.chart.rewind(&here);
            let resumes_at = at + edit.deleted;
            if resumes_at > self.word.len() || self.chart.read(&edit.inserted) < edit.inserted.len() {
                continue;
            }
            let trial = Trial {
                at,
                edit,
                parses_to: self.parse_on(resumes_at),
            };
            if trial.rank() > best.rank() {
                *best = trial;
            }
        }
        self.chart.rewind(&here);
    }

    /// Deleting a few terminals, inserting one, or replacing one.
    fn small_edits(&mut self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for deleted in 1..=MAX_DELETED {
            edits.push(Edit {
                inserted: Vec::new(),
                deleted,
            });
        }
        for symbol in self.insertable() {
            edits.push(Edit {
                inserted: vec![symbol],
                deleted: 0,
            });
            edits.push(Edit {
                inserted: vec![symbol],
                deleted: 1,
            });
        }
        edits
    }

    /// A terminal with the beginnings of the shortest completion after it, which supply a whole phrase that is missing.
    fn phrase_edits(&mut self) -> Vec<Edit> {
        let here = self.chart.checkpoint();
        let mut edits = Vec::new();
        for symbol in self.insertable().into_iter().take(MAX_PHRASE_STARTS) {
            let mut phrase = vec![symbol];
            self.chart.read(&phrase);
            if let Some(rest) = completion(&self.chart, self.network, self.words, MAX_PHRASE_COMPLETION) {
                phrase.extend(rest);
            }
            self.chart.rewind(&here);
            for length in 2..=phrase.len().min(MAX_PHRASE_LENGTH) {
                for deleted in 0..=MAX_DELETED {
                    edits.push(Edit {
                        inserted: phrase[..length].to_vec(),
                        deleted,
                    });
                }
            }
        }
        edits
    }

    /// The terminals that can come next and have a text.
    fn insertable(&mut self) -> Vec<Symbol> {
        let mut symbols = self.chart.expected();
        symbols.retain(|&symbol| self.words.length(self.network, symbol) != NO_WORD);
        symbols
    }

    /// Reads the word from an index on, and says how far that gets, as [`Trial::parses_to`] does.
    fn parse_on(&mut self, from: usize) -> usize {
        let mut at = from;
        while at < self.word.len() {
            match self.word[at] {
                Some(symbol) if self.chart.read(&[symbol]) == 1 => at += 1,
                _ => return at,
            }
        }
        if self.chart.finish().is_some() { at + 1 } else { at }
    }

    /// Reads a stretch of the word that is known to parse.
    fn read(&mut self, range: Range<usize>) {
        let symbols: Vec<Symbol> = self.word[range.clone()].iter().flatten().copied().collect();
        let count = self.chart.read(&symbols);
        debug_assert_eq!(count, range.len());
    }

    fn keep(&mut self, range: Range<usize>) {
        self.read(range.clone());
        self.parts.extend(range.map(Part::Kept));
    }
}
