//! Edits that may make a predicate fail: what to write at the place where it is tested, and how much to overwrite.
//!
//! These are only proposals. They ignore order, greed and inner predicates, so a run of the PEG has to judge each.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::CharSet;
use crate::grammar::recognize::look_aheads::Test;
use crate::grammar::syntax::peg::{Op, OpId, Peg, Repetition};
use crate::util::SharedSort;

/// The most texts for one operation: enough for each keyword of a large language.
const MOST_TEXTS: usize = 256;
/// The longest text, in bytes. A few rules can double a length many times over.
const LONGEST: usize = 1024;
/// How many operations are varied for one predicate, and how deep. The others get their shortest text.
const FUEL: usize = 1024;
const DEPTH: usize = 12;
/// A digit, a letter of each case and a blank: what most often goes on with a token, or ends one.
const PLAIN: [char; 4] = ['0', 'a', 'A', ' '];
/// How many ends of a set's ranges are tried. A Unicode property has hundreds.
const RANGE_ENDS: usize = 6;

/// The tables for one PEG and alphabet.
pub(crate) struct Breaches {
    peg: Arc<Peg>,
    alphabet: CharSet,
    /// By operation, its shortest text. Reading the stack counts as reading nothing.
    shortest: Vec<Option<String>>,
    /// For each predicate that is an item of a sequence, what comes after it.
    guarded: FxHashMap<OpId, Guarded>,
}

/// The items of a sequence from some index on.
#[derive(Clone, Copy)]
struct Guarded {
    sequence: OpId,
    from: usize,
}

impl Breaches {
    /// What may follow a forbidden text, to keep it apart from the text after it. The likeliest comes first.
    pub(crate) const SPACERS: [&str; 3] = ["", " ", "a"];

    pub(in crate::grammar::recognize) fn new(peg: Arc<Peg>, alphabet: &CharSet) -> Breaches {
        Breaches {
            alphabet: alphabet.clone(),
            shortest: shortest_texts(&peg, alphabet),
            guarded: guarded_items(&peg),
            peg,
        }
    }

    /// Texts that a negative predicate forbids, with one for each of its alternatives. A positive one has none.
    pub(crate) fn forbidden(&self, test: &Test) -> Vec<String> {
        match self.peg.op(test.site.predicate) {
            Op::Until(stops) => stops.clone(),
            &Op::Ahead { item, wanted: false } => self.writer(test).texts(item, DEPTH),
            _ => Vec::new(),
        }
    }

    /// Texts that might stand there but for the predicate: those of the items that it guards, and a few plain ones.
    pub(crate) fn guarded(&self, test: &Test) -> Vec<String> {
        let mut texts = vec![String::new()];
        texts.extend(PLAIN.map(String::from));
        if let Some(&Guarded { sequence, from }) = self.guarded.get(&test.site.predicate) {
            let items = &self.peg.op(sequence).items()[from..];
            texts.extend(self.writer(test).sequence(items, DEPTH));
        }
        tidy(texts)
    }

    /// The offsets at which `text` may go on after an edit at `at`, the likeliest first: after the word there, at once,
    /// after one or two characters, after the blanks or all that is no blank there, or not at all.
    pub(crate) fn resumptions(text: &str, at: usize) -> Vec<usize> {
        let rest = &text[at..];
        let all = rest.len();
        let chars = |count: usize| rest.char_indices().nth(count).map_or(all, |(offset, _)| offset);
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(all);
        let blanks = rest.find(|c: char| !c.is_whitespace()).unwrap_or(all);
        let non_blanks = rest.find(char::is_whitespace).unwrap_or(all);
        let mut offsets = Vec::new();
        for overwritten in [word, 0, chars(1), chars(2), blanks, non_blanks, all] {
            let offset = at + overwritten;
            if !offsets.contains(&offset) {
                offsets.push(offset);
            }
        }
        offsets
    }

    fn writer<'a>(&'a self, test: &'a Test) -> Writer<'a> {
        Writer {
            breaches: self,
            peg: &self.peg,
            stack: test.stack.iter().map(String::as_str).collect(),
            fuel: FUEL,
        }
    }
}

fn guarded_items(peg: &Peg) -> FxHashMap<OpId, Guarded> {
    let mut guarded = FxHashMap::default();
    for sequence in peg.op_ids() {
        let Op::Sequence(items) = peg.op(sequence) else {
            continue;
        };
        for (index, &item) in items.iter().enumerate() {
            if peg.op(item).is_predicate() {
                guarded.insert(
                    item,
                    Guarded {
                        sequence,
                        from: index + 1,
                    },
                );
            }
        }
    }
    guarded
}

/// By operation, its shortest text, if that is below [`LONGEST`].
fn shortest_texts(peg: &Peg, alphabet: &CharSet) -> Vec<Option<String>> {
    let mut users = vec![Vec::new(); peg.ops.len()];
    for id in peg.op_ids() {
        if let Op::Call(name) = peg.op(id) {
            users[peg.body(*name).index()].push(id);
        }
        for item in peg.op(id).items() {
            users[item.index()].push(id);
        }
    }
    let mut shortest: Vec<Option<String>> = vec![None; peg.ops.len()];
    let mut pending: Vec<OpId> = peg.op_ids().rev().collect();
    // Texts only get shorter, so this ends.
    while let Some(id) = pending.pop() {
        let Some(text) = shortest_from_parts(peg, id, alphabet, &shortest) else {
            continue;
        };
        let known = &mut shortest[id.index()];
        if text.len() < known.as_ref().map_or(LONGEST, String::len) {
            *known = Some(text);
            pending.extend(&users[id.index()]);
        }
    }
    shortest
}

/// The shortest text of an operation, as far as those of its parts are known.
fn shortest_from_parts(peg: &Peg, id: OpId, alphabet: &CharSet, shortest: &[Option<String>]) -> Option<String> {
    let known = |id: &OpId| shortest[id.index()].as_deref();
    match peg.op(id) {
        Op::Text { text, .. } => Some(text.clone()),
        Op::Chars(set) => set.intersection(alphabet).simplest().map(String::from),
        Op::Call(name) => known(&peg.body(*name)).map(String::from),
        Op::Sequence(items) => items.iter().map(known).collect(),
        Op::Choice(items) => {
            let best = items.iter().filter_map(known).min_by_key(|text| text.len());
            best.map(String::from)
        }
        Op::Repeat(item, Repetition::Plus) | Op::Push(item) | Op::Restoring(item) => known(item).map(String::from),
        _ => Some(String::new()),
    }
}

/// Lists texts of operations. The first of a list is the plainest, and the others vary one part of it.
struct Writer<'a> {
    breaches: &'a Breaches,
    peg: &'a Peg,
    /// The stack where the predicate was tested, with its top last.
    stack: Vec<&'a str>,
    /// How many more operations may be varied.
    fuel: usize,
}

impl Writer<'_> {
    fn texts(&mut self, id: OpId, depth: usize) -> Vec<String> {
        if self.fuel == 0 || depth == 0 {
            return self.breaches.shortest[id.index()].iter().cloned().collect();
        }
        self.fuel -= 1;
        let depth = depth - 1;
        let texts = match self.peg.op(id) {
            Op::Text { text, any_case: true } => vec![text.to_ascii_lowercase(), text.to_ascii_uppercase()],
            Op::Text { text, any_case: false } => vec![text.clone()],
            Op::Chars(set) => self.chars(set),
            Op::Call(name) => self.texts(self.peg.body(*name), depth),
            Op::Sequence(items) => self.sequence(items, depth),
            Op::Choice(items) => interleave(self.texts_of_each(items, depth)),
            Op::Repeat(item, Repetition::Plus) | Op::Push(item) | Op::Restoring(item) => self.texts(*item, depth),
            Op::Optional(item) | Op::Repeat(item, _) => self.optional(*item, depth),
            // What is looked at may have to be written, where nothing after the predicate writes it.
            Op::Ahead { item, wanted: true } => self.optional(*item, depth),
            Op::Stack(op) => match op.apply(&self.stack) {
                Some(effect) => vec![effect.texts.concat()],
                None => Vec::new(),
            },
            Op::Start | Op::End | Op::Ahead { .. } | Op::Until(_) | Op::PushLiteral(_) => vec![String::new()],
        };
        tidy(texts)
    }

    fn texts_of_each(&mut self, items: &[OpId], depth: usize) -> Vec<Vec<String>> {
        items.iter().map(|&item| self.texts(item, depth)).collect()
    }

    fn chars(&self, set: &CharSet) -> Vec<String> {
        let set = set.intersection(&self.breaches.alphabet);
        let mut chars = Vec::from_iter(set.simplest());
        chars.extend(PLAIN.into_iter().filter(|&c| set.contains(c)));
        chars.extend(set.ends().take(RANGE_ENDS));
        chars.into_iter().map(String::from).collect()
    }

    fn optional(&mut self, item: OpId, depth: usize) -> Vec<String> {
        let mut texts = vec![String::new()];
        texts.extend(self.texts(item, depth));
        texts
    }

    fn sequence(&mut self, items: &[OpId], depth: usize) -> Vec<String> {
        let lists = self.texts_of_each(items, depth);
        if lists.iter().any(Vec::is_empty) {
            return Vec::new();
        }
        let plainest: Vec<&str> = lists.iter().map(|list| list[0].as_str()).collect();
        let mut texts = vec![plainest.concat()];

        let mut variations = Vec::new();
        for (index, list) in lists.iter().enumerate().take(MOST_TEXTS) {
            let before = plainest[..index].concat();
            let after = plainest[index + 1..].concat();
            variations.push(list[1..].iter().map(|text| format!("{before}{text}{after}")).collect());
        }
        texts.extend(interleave(variations));

        // A predicate can be about all items at once, as when it wants a digit anywhere.
        let all_varied = lists.iter().map(|list| list.get(1).unwrap_or(&list[0]).as_str());
        texts.push(all_varied.collect());

        // Words may need a blank between them.
        if let Some(name) = self.peg.whitespace
            && let Some(blank) = &self.breaches.shortest[self.peg.body(name).index()]
        {
            let words: Vec<&str> = plainest.into_iter().filter(|text| !text.is_empty()).collect();
            texts.push(words.join(blank));
        }
        texts
    }
}

/// The first of each list, then the second of each, and so on.
fn interleave(lists: Vec<Vec<String>>) -> Vec<String> {
    let mut ranked = Vec::new();
    for list in lists {
        ranked.extend(list.into_iter().enumerate());
    }
    ranked.order_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, text)| text).collect()
}

/// Drops the texts that are repeats, too long or too many.
fn tidy(mut texts: Vec<String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    texts.retain(|text| text.len() < LONGEST && seen.insert(text.clone()));
    texts.truncate(MOST_TEXTS);
    texts
}

#[cfg(test)]
mod tests {
    use super::{Breaches, interleave};

    #[test]
    fn every_list_has_its_turn_before_any_has_a_second() {
        let lists = [&["a", "b", "c"][..], &[], &["x", "y"]];
        let lists = lists.map(|list| list.iter().map(|&text| text.to_owned()).collect());
        assert_eq!(interleave(lists.into()), ["a", "x", "b", "y", "c"]);
    }

    #[test]
    fn a_text_goes_on_at_character_boundaries() {
        assert_eq!(Breaches::resumptions("(été; x", 1), [6, 1, 3, 4, 7, 9]);
        assert_eq!(Breaches::resumptions("ab", 2), [2]);
    }
}
