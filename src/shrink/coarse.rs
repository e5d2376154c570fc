//! The passes that cut large pieces out of a long text without parsing it.
//!
//! Repairing and parsing a long text after every step would cost more than all the rest of shrinking. These passes
//! look only at what most languages share: lines, words, quoted strings and brackets. Their guesses may be wrong,
//! since the driver checks the verdict of each.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Pass, Proposals, Structure, Text, splice};
use crate::util::SharedSort;

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

/// How many unclosed brackets a closing one may pass over to find its partner, as after a stray `(` in a comment.
const UNCLOSED: usize = 3;

/// How many stretches between equal tokens are tried in one window. They mostly overlap, so more would only repeat
/// one question to the user's test.
const REPEATS: usize = 2;

/// A word, a run of white space, a quoted string or one other character.
struct Token {
    span: Range<usize>,
    /// A hash of its text.
    spelling: u64,
    /// The index of the innermost group that holds it. A group's own brackets belong to the group around it.
    group: Option<usize>,
}

/// A pair of brackets with what lies between them.
struct Group {
    span: Range<usize>,
    parent: Option<usize>,
}

/// The tokens and bracket groups of one text.
pub(super) struct Pieces {
    tokens: Vec<Token>,
    /// In the order of their opening brackets. One that is never closed has an empty span.
    groups: Vec<Group>,
    /// The whole text, then its longest group, then the longest group in that, and so on.
    spine: Vec<Range<usize>>,
}

impl Pieces {
    pub(super) fn new(text: &[char]) -> Pieces {
        let mut tokens = Vec::new();
        let mut groups: Vec<Group> = Vec::new();
        let mut open: Vec<(usize, char)> = Vec::new();
        let mut start = 0;
        while start < text.len() {
            let first = text[start];
            let end = start + token_length(&text[start..]);
            if let Some(skipped) = open
                .iter()
                .rev()
                .take(UNCLOSED + 1)
                .position(|&(_, closer)| closer == first)
            {
                let depth = open.len() - 1 - skipped;
                groups[open[depth].0].span.end = end;
                open.truncate(depth);
            }
            let group = open.last().map(|&(group, _)| group);
            tokens.push(Token {
                span: start..end,
                spelling: FxBuildHasher.hash_one(&text[start..end]),
                group,
            });
            if let Some(&(_, closer)) = BRACKETS.iter().find(|&&(opener, _)| opener == first) {
                open.push((groups.len(), closer));
                groups.push(Group {
                    span: start..start,
                    parent: group,
                });
            }
            start = end;
        }
        let spine = spine(&groups, text.len());
        Pieces { tokens, groups, spine }
    }

    /// The tokens that lie wholly within `window`.
    fn tokens_in(&self, window: &Range<usize>) -> &[Token] {
        let first = self.tokens.partition_point(|token| token.span.start < window.start);
        let end = self.tokens.partition_point(|token| token.span.end <= window.end);
        &self.tokens[first..end.max(first)]
    }

    /// The inside of the longest group within `window`.
    fn longest_group_in(&self, window: &Range<usize>) -> Option<Range<usize>> {
        let first = self.groups.partition_point(|group| group.span.start < window.start);
        let starting = self.groups[first..]
            .iter()
            .take_while(|group| group.span.start < window.end);
        let closed = starting.filter(|group| !group.span.is_empty() && group.span.end <= window.end);
        let longest = closed.max_by_key(|group| group.span.len())?;
        Some(longest.span.start + 1..longest.span.end - 1)
    }

    /// The stretches of one window that are worth cutting, the most daring first.
    fn cuts_in(&self, text: &[char], window: Range<usize>) -> Vec<Range<usize>> {
        let tokens = self.tokens_in(&window);
        let whole_tokens = tokens
            .first()
            .zip(tokens.last())
            .map(|(first, last)| first.span.start..last.span.end);
        // A window that lies mostly within one token, such as a long string, is cut as it is.
        let blunt = whole_tokens
            .filter(|span| 2 * span.len() >= window.len())
            .unwrap_or(window.clone());

        let mut cuts = vec![blunt];
        cuts.extend(whole_lines(text, &window));
        // Two tokens of context tell `<item` from `</item`, where one token alone tells nothing.
        let pairs = tokens
            .windows(2)
            .map(|pair| ((pair[1].group, pair[0].spelling, pair[1].spelling), &pair[1]));
        cuts.extend(longest_repeats(pairs));
        cuts.extend(longest_repeats(
            tokens.iter().map(|token| ((token.group, token.spelling), token)),
        ));
        cuts.extend(self.longest_group_in(&window));
        // A small cut would succeed again and again at the price of a large one. A smaller window will make it.
        cuts.retain(|cut| 4 * cut.len() >= window.len());
        cuts
    }

    /// Takes the layers of the spine from `outer` to `inner` away, and keeps what they hold.
    fn peel(&self, text: &[char], outer: usize, inner: usize) -> Text {
        splice(text, self.spine[outer].clone(), &text[self.spine[inner].clone()])
    }
}

impl Structure for Pieces {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        match pass {
            Pass::Chop(size) if size < text.len() && place * size < text.len() => {
                let window = place * size..text.len().min((place + 1) * size);
                Some(
                    self.cuts_in(text, window)
                        .into_iter()
                        .map(|cut| splice(text, cut, &[]))
                        .collect(),
                )
            }
            Pass::Peel(layers) if (place + 1) * layers < self.spine.len() => {
                Some(vec![self.peel(text, place * layers, (place + 1) * layers)])
            }
            _ => None,
        }
    }

    fn alternatives(&self, _: &[char], _: usize) -> Vec<char> {
        Vec::new()
    }
}

/// The length of the token at the start of `rest`, which is not empty.
fn token_length(rest: &[char]) -> usize {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let run = |belongs: &dyn Fn(char) -> bool| rest.iter().take_while(|&&c| belongs(c)).count();
    match *rest {
        [first, ..] if is_word(first) => run(&is_word),
        [first, ..] if first.is_whitespace() => run(&char::is_whitespace),
        ['"', ..] => string_length(rest).unwrap_or(1),
        ['\'', _, '\'', ..] => 3,
        _ => 1,
    }
}

/// The length of the quoted string at the start of `rest`, if it is closed on its line.
fn string_length(rest: &[char]) -> Option<usize> {
    /// Without a bound, a line of escaped quotes would be searched to its end from each of them.
    const LONGEST: usize = 1000;
    let mut at = 1;
    while at < LONGEST {
        match *rest.get(at)? {
            '"' => return Some(at + 1),
            '\n' => return None,
            '\\' => at += 2,
            _ => at += 1,
        }
    }
    None
}

fn spine(groups: &[Group], length: usize) -> Vec<Range<usize>> {
    let mut longest_child: FxHashMap<Option<usize>, usize> = FxHashMap::default();
    for (index, group) in groups.iter().enumerate() {
        let longest = longest_child.entry(group.parent).or_insert(index);
        if group.span.len() > groups[*longest].span.len() {
            *longest = index;
        }
    }
    let child_of = |group: Option<usize>| longest_child.get(&group).copied();
    let chain = std::iter::successors(child_of(None), |&group| child_of(Some(group)));
    let closed = chain
        .map(|group| groups[group].span.clone())
        .filter(|span| !span.is_empty());
    std::iter::once(0..length).chain(closed).collect()
}

/// The lines that lie wholly within `window`.
fn whole_lines(text: &[char], window: &Range<usize>) -> Option<Range<usize>> {
    let is_boundary = |&at: &usize| at == 0 || at == text.len() || text[at - 1] == '\n';
    let start = (window.start..=window.end).find(is_boundary)?;
    let end = (window.start..=window.end).rfind(is_boundary)?;
    Some(start..end)
}

/// The longest stretches from a token up to a later one with the same key.
///
/// The key includes the group, so such a stretch has balanced brackets, and it is mostly a row of whole list items or
/// statements. Cutting it keeps a text as valid as it was.
fn longest_repeats<'a, K: Hash + Eq>(keyed: impl Iterator<Item = (K, &'a Token)>) -> Vec<Range<usize>> {
    let mut stretches: FxHashMap<K, Range<usize>> = FxHashMap::default();
    for (key, token) in keyed {
        let at = token.span.start;
        stretches.entry(key).or_insert(at..at).end = at;
    }
    let mut stretches: Vec<Range<usize>> = stretches.into_values().filter(|stretch| !stretch.is_empty()).collect();
    stretches.order_by_key(|stretch| (Reverse(stretch.len()), stretch.start));
    stretches.truncate(REPEATS);
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proposals(text: &str, pass: Pass, place: usize) -> Vec<String> {
        let text: Text = text.chars().collect();
        let found = Pieces::new(&text).propose(pass, &text, place).unwrap_or_default();
        found.into_iter().map(String::from_iter).collect()
    }

    #[test]
    fn a_window_loses_whole_list_items_whatever_their_strings_hold() {
        let found = proposals(r#"[1,"],",[2,3],4,5,6,7,8,9]"#, Pass::Chop(16), 0);
        assert!(found.contains(&"[1,5,6,7,8,9]".to_owned()), "{found:?}");
    }

    #[test]
    fn a_window_loses_its_whole_lines() {
        assert!(proposals("one\ntwo\nthree\nfour\n", Pass::Chop(10), 0).contains(&"three\nfour\n".to_owned()));
    }

    #[test]
    fn peeling_follows_the_longest_groups_past_unclosed_brackets() {
        assert_eq!(proposals("f(a)[{ (x } [y] {(zzzzz)}]", Pass::Peel(2), 0), ["{(zzzzz)}"]);
        assert_eq!(proposals("[[[[0]]]]", Pass::Peel(2), 1), ["[[0]]"]);
        assert_eq!(proposals("]]((", Pass::Peel(1), 0), [""; 0]);
    }
}
