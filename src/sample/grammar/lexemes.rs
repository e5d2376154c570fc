//! The text of a token, or of a leaf that is a regular set, in a plain sentence.
//!
//! A keyword is spelt as it was written, a name is a few letters or a usual word, and a number is often a usual one. All else is a walk
//! with printable characters.

use rustc_hash::FxHashMap;

use super::tuning;
use crate::automaton::{CharAutomaton, StateId};
use crate::grammar::syntax::{Expr, Syntax};
use crate::sample::Rng;
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walk::WalkBias;
use crate::sample::automaton::walker::Walker;
use crate::sample::chars::pool::is_readable;

/// The alphabets that a plain name may be of, the likelier first.
const NAME_LETTERS: [&[u8; 26]; 2] = [b"abcdefghijklmnopqrstuvwxyz", b"ABCDEFGHIJKLMNOPQRSTUVWXYZ"];

/// Names that programs often have. Parsers give many of them a meaning that their grammars do not tell.
#[rustfmt::skip]
const USUAL_NAMES: [&str; 56] = [
    "id", "name", "key", "value", "data", "item", "user", "main", "self", "size", "count", "sum", "min", "max", "first",
    "next", "index", "type", "int", "bool", "char", "float", "string", "text", "date", "time", "year", "list", "array",
    "map", "object", "format", "length", "start", "end", "result", "error", "file", "path", "print", "log", "get", "add",
    "trim", "split", "concat", "convert", "byte", "long", "double", "decimal", "json", "point", "position", "interval",
    "version",
];

/// A token is a name if it has these letters as a text, which no language has as a keyword.
const NO_KEYWORD: [usize; 3] = [16, 25, 9];

/// What the texts of a token are, as far as its automaton tells.
pub(super) enum WordClass {
    /// One word, perhaps in any case. This is how it was written.
    Keyword(Box<str>),
    /// Any word of these letters, but for keywords, and perhaps more.
    Name(&'static [u8; 26]),
    /// White space, of which this is the plainest text, and perhaps comments.
    Blank(&'static str),
    Other,
}

/// The literals that ignore case, as they were written, by their lower case.
pub(super) struct Spellings<'a>(FxHashMap<String, &'a str>);

impl<'a> Spellings<'a> {
    pub(super) fn of(syntax: &'a Syntax) -> Spellings<'a> {
        let mut spellings = FxHashMap::default();
        for node in &syntax.nodes {
            if let Expr::Literal { text, any_case: true } = &node.expr {
                spellings.entry(text.to_ascii_lowercase()).or_insert(text.as_str());
            }
        }
        Spellings(spellings)
    }
}

impl WordClass {
    pub(super) fn of(walker: &Walker, spellings: &Spellings) -> WordClass {
        let machine = &walker.machine;
        if let Some(word) = walker.one_word_in_any_case() {
            let written = spellings.0.get(&word).copied();
            let candidates = [written.unwrap_or(&word), &word];
            let spelling = candidates.into_iter().find(|text| machine.accepts(text));
            let spelling = spelling.map(String::from).or_else(|| machine.simplest());
            return spelling.map_or(WordClass::Other, |text| WordClass::Keyword(text.into()));
        }
        let is_text = machine
            .readable(&[StateId::START])
            .ascii_chars()
            .any(|c| c.is_ascii_alphanumeric());
        if !is_text && let Some(blank) = [" ", "\n"].into_iter().find(|blank| machine.accepts(blank)) {
            return WordClass::Blank(blank);
        }
        match NAME_LETTERS.into_iter().find(|letters| is_name(machine, letters)) {
            Some(letters) => WordClass::Name(letters),
            None => WordClass::Other,
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        match self {
            WordClass::Keyword(text) => text.trim().is_empty(),
            WordClass::Blank(_) => true,
            WordClass::Name(_) | WordClass::Other => false,
        }
    }
}

/// Free text has such words too, but it may also start with a space.
fn is_name(machine: &CharAutomaton, letters: &[u8; 26]) -> bool {
    machine.accepts(&no_keyword(letters)) && !machine.readable(&[StateId::START]).contains(' ')
}

fn no_keyword(letters: &[u8; 26]) -> String {
    String::from_iter(NO_KEYWORD.map(|index| char::from(letters[index])))
}

/// One text to draw in a plain sentence.
pub(super) struct PlainText<'a> {
    pub(super) walker: &'a Walker,
    pub(super) class: &'a WordClass,
    pub(super) uses_stock: bool,
    pub(super) budget: usize,
    pub(super) room: usize,
    pub(super) bias: WalkBias,
}

impl PlainText<'_> {
    /// Appends an accepted text, and returns its length in characters.
    #[inline]
    pub(super) fn append(&self, rng: &mut Rng, out: &mut String, trail: &mut Trail) -> usize {
        let start = out.len();
        let is_stock = match self.class {
            WordClass::Keyword(spelling) => {
                out.push_str(spelling);
                true
            }
            _ if !self.uses_stock => false,
            WordClass::Blank(_) if self.room == 0 => false,
            WordClass::Blank(blank) => {
                out.push_str(blank);
                true
            }
            WordClass::Name(letters) => self.append_name(rng, letters, out),
            WordClass::Other => self.append_numeral(rng, out),
        };
        if is_stock {
            return out.len() - start;
        }
        let length = self.append_walk(rng, out, trail);
        if let Some(numbers) = &self.walker.numbers {
            numbers.mend_fields(&self.walker.machine, rng, out, start);
        }
        length
    }

    fn append_name(&self, rng: &mut Rng, letters: &[u8; 26], out: &mut String) -> bool {
        if !rng.percent(tuning::PLAIN_NAME_PERCENT) {
            return false;
        }
        let start = out.len();
        if rng.percent(tuning::USUAL_NAME_PERCENT) {
            let name = rng.pick(&USUAL_NAMES);
            out.extend(
                name.bytes()
                    .map(|letter| char::from(letters[usize::from(letter - b'a')])),
            );
        } else {
            for _ in 0..*rng.pick(&tuning::NAME_LENGTHS) {
                out.push(char::from(*rng.pick(letters)));
            }
        }
        let is_accepted = out.len() - start <= self.room && self.walker.machine.accepts(&out[start..]);
        if !is_accepted {
            out.truncate(start);
        }
        is_accepted
    }

    fn append_numeral(&self, rng: &mut Rng, out: &mut String) -> bool {
        if let Some(numbers) = &self.walker.numbers
            && rng.percent(tuning::NUMERAL_PERCENT)
            && let Some(numeral) = numbers.numeral(&self.walker.machine, rng, self.room)
        {
            out.push_str(numeral);
            return true;
        }
        false
    }

    /// A walk may take a branch that has no printable character, and is then tried again.
    fn append_walk(&self, rng: &mut Rng, out: &mut String, trail: &mut Trail) -> usize {
        let start = out.len();
        // Without this, most quoted strings would be empty.
        let least = if self.uses_stock {
            rng.below(tuning::MOST_PLAIN_SPARE + 1)
        } else {
            0
        };
        let budget = self.budget.max(self.walker.shortest() + least);
        let mut walks = 0;
        loop {
            let length = self.walker.append_about(rng, budget, self.room, self.bias, out, trail);
            walks += 1;
            if walks == tuning::PLAIN_WALKS || self.walker.is_all_readable || out[start..].chars().all(is_readable) {
                return length;
            }
            out.truncate(start);
        }
    }
}
