//! Edits that may make a predicate fail: what to write at the place where it is tested, and how much to overwrite.
//!
//! These are only proposals. They ignore order, greed and inner predicates, so a run of the PEG has to judge each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Op, OpId, Peg, Repetition, Test};
use crate::automaton::CharSet;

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
    alphabet: CharSet,
    /// By operation. Reading the stack counts as reading nothing.
    shortest: Vec<Option<String>>,
    /// For a predicate in a sequence, that sequence and the index of the item after it.
    guarded: FxHashMap<OpId, (OpId, usize)>,
}

impl Breaches {
    /// What may follow a forbidden text, to keep it apart from the text after it.
    pub(crate) const SPACERS: [&str; 3] = ["", " ", "a"];

    pub(crate) fn new(peg: &Peg, alphabet: &CharSet) -> Breaches {
        let mut breaches = Breaches {
            alphabet: alphabet.clone(),
            shortest: vec![None; peg.ops.len()],
            guarded: FxHashMap::default(),
        };
        let mut users = vec![Vec::new(); peg.ops.len()];
        for id in peg.op_ids() {
            match peg.op(id) {
                Op::Call(name) => users[peg.rules[name.index()].body.index()].push(id),
                op => op.items().iter().for_each(|item| users[item.index()].push(id)),
            }
            if let Op::Sequence(items) = peg.op(id) {
                let predicates = items
                    .iter()
                    .enumerate()
                    .filter(|&(_, &item)| peg.op(item).is_predicate());
                breaches
                    .guarded
                    .extend(predicates.map(|(index, &item)| (item, (id, index + 1))));
            }
        }
        // Texts only get shorter, so this ends.
        let mut pending: Vec<OpId> = peg.op_ids().rev().collect();
        while let Some(id) = pending.pop() {
            let Some(text) = breaches.shortest_from_parts(peg, id) else {
                continue;
            };
            let known = &mut breaches.shortest[id.index()];
            if text.len() < known.as_ref().map_or(LONGEST, String::len) {
                *known = Some(text);
                pending.extend(&users[id.index()]);
            }
        }
        breaches
    }

    fn shortest_from_parts(&self, peg: &Peg, id: OpId) -> Option<String> {
        let known = |id: &OpId| self.shortest[id.index()].as_deref();
        match peg.op(id) {
            Op::Text { text, .. } => Some(text.clone()),
            Op::Chars(set) => set.intersection(&self.alphabet).simplest().map(String::from),
            Op::Call(name) => known(&peg.rules[name.index()].body).map(String::from),
            Op::Sequence(items) => items.iter().map(known).collect(),
            Op::Choice(items) => items
                .iter()
                .filter_map(known)
                .min_by_key(|text| text.len())
                .map(String::from),
            Op::Repeat(item, Repetition::Plus) | Op::Push(item) | Op::Restoring(item) => known(item).map(String::from),
            _ => Some(String::new()),
        }
    }

    /// Texts that a negative predicate forbids, with one for each of its alternatives. A positive one has none.
    pub(crate) fn forbidden(&self, peg: &Peg, test: &Test) -> Vec<String> {
        match peg.op(test.site.predicate) {
            Op::Until(stops) => stops.clone(),
            &Op::Ahead { item, wanted: false } => self.writer(peg, test).texts(item, DEPTH),
            _ => Vec::new(),
        }
    }

    /// Texts that might stand there but for the predicate: those of the items that it guards, and a few plain ones.
    pub(crate) fn guarded(&self, peg: &Peg, test: &Test) -> Vec<String> {
        let mut texts = vec![String::new()];
        texts.extend(PLAIN.map(String::from));
        if let Some(&(sequence, next)) = self.guarded.get(&test.site.predicate) {
            texts.extend(
                self.writer(peg, test)
                    .sequence(&peg.op(sequence).items()[next..], DEPTH),
            );
        }
        tidy(texts)
    }

    /// The offsets at which `text` may go on after an edit at `at`, the likeliest first: after the word there, at once,
    /// after one or two characters, after the blanks or all that is no blank there, or not at all.
    pub(crate) fn resumptions(text: &str, at: usize) -> Vec<usize> {
        let rest = &text[at..];
        let after = |count: usize| rest.char_indices().nth(count).map(|(offset, _)| offset);
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_');
        let blanks = rest.find(|c: char| !c.is_whitespace());
        let mut offsets = Vec::new();
        for length in [
            word,
            Some(0),
            after(1),
            after(2),
            blanks,
            rest.find(char::is_whitespace),
            None,
        ] {
            let offset = at + length.unwrap_or(rest.len());
            if !offsets.contains(&offset) {
                offsets.push(offset);
            }
        }
        offsets
    }

    fn writer<'a>(&'a self, peg: &'a Peg, test: &'a Test) -> Writer<'a> {
        Writer {
            breaches: self,
            peg,
            stack: test.stack.iter().map(String::as_str).collect(),
            fuel: FUEL,
        }
    }
}

/// Lists texts of operations. The first of a list is the plainest, and the others vary one part of it.
struct Writer<'a> {
    breaches: &'a Breaches,
    peg: &'a Peg,
    stack: Vec<&'a str>,
    fuel: usize,
}

impl Writer<'_> {
    fn texts(&mut self, id: OpId, depth: usize) -> Vec<String> {
        if self.fuel == 0 || depth == 0 {
            return self.breaches.shortest[id.index()].iter().cloned().collect();
        }
        self.fuel -= 1;
        tidy(match self.peg.op(id) {
            Op::Text { text, any_case: true } => vec![text.to_ascii_lowercase(), text.to_ascii_uppercase()],
            Op::Text { text, any_case: false } => vec![text.clone()],
            Op::Chars(set) => {
                let set = set.intersection(&self.breaches.alphabet);
                let plain = PLAIN.into_iter().filter(|&c| set.contains(c));
                set.simplest()
                    .into_iter()
                    .chain(plain)
                    .chain(set.ends().take(RANGE_ENDS))
                    .map(String::from)
                    .collect()
            }
            Op::Call(name) => self.texts(self.peg.rules[name.index()].body, depth - 1),
            Op::Sequence(items) => self.sequence(items, depth - 1),
            Op::Choice(items) => interleave(items.iter().map(|&item| self.texts(item, depth - 1)).collect()),
            Op::Repeat(item, Repetition::Plus) | Op::Push(item) | Op::Restoring(item) => self.texts(*item, depth - 1),
            Op::Optional(item) | Op::Repeat(item, _) => [vec![String::new()], self.texts(*item, depth - 1)].concat(),
            // What is looked at may have to be written, where nothing after the predicate writes it.
            Op::Ahead { item, wanted: true } => [vec![String::new()], self.texts(*item, depth - 1)].concat(),
            Op::Stack(op) => op
                .apply(&self.stack)
                .map(|(texts, _)| texts.concat())
                .into_iter()
                .collect(),
            Op::Start | Op::End | Op::Ahead { .. } | Op::Until(_) | Op::PushLiteral(_) => vec![String::new()],
        })
    }

    fn sequence(&mut self, items: &[OpId], depth: usize) -> Vec<String> {
        let lists: Vec<Vec<String>> = items.iter().map(|&item| self.texts(item, depth)).collect();
        let firsts: Option<Vec<&str>> = lists.iter().map(|list| list.first().map(String::as_str)).collect();
        let Some(firsts) = firsts else { return Vec::new() };
        let vary = |(index, list): (usize, &Vec<String>)| {
            let before = firsts[..index].concat();
            let after = firsts[index + 1..].concat();
            list[1..].iter().map(|text| format!("{before}{text}{after}")).collect()
        };
        let mut texts = vec![firsts.concat()];
        texts.extend(interleave(
            lists.iter().enumerate().take(MOST_TEXTS).map(vary).collect(),
        ));
        // A predicate can be about all items at once, as when it wants a digit anywhere.
        texts.push(
            lists
                .iter()
                .map(|list| list.get(1).unwrap_or(&list[0]).as_str())
                .collect(),
        );
        // Words may need a blank between them.
        if let Some(name) = self.peg.whitespace
            && let Some(blank) = &self.breaches.shortest[self.peg.rules[name.index()].body.index()]
        {
            let written: Vec<&str> = firsts.iter().copied().filter(|text| !text.is_empty()).collect();
            texts.push(written.join(blank));
        }
        texts
    }
}

/// The first of each list, then the second of each, and so on.
fn interleave(lists: Vec<Vec<String>>) -> Vec<String> {
    let mut ranked: Vec<(usize, String)> = lists
        .into_iter()
        .flat_map(|list| list.into_iter().enumerate())
        .collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, text)| text).collect()
}

/// Without repeats, and within the bounds.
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
