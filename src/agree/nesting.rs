//! How deep a text nests, since sound parsers have limits on that.

use rustc_hash::FxHashMap;

use crate::engine::{RuleUse, Structure};
use crate::request::Verdict;

/// Whether some rule stands inside itself more than `limit` times. A near miss is judged by its repair.
pub(super) fn exceeds(structure: Structure, text: &str, verdict: Verdict, limit: usize) -> bool {
    // Each level takes a character.
    if text.len() <= limit || structure.is_regular() {
        return false;
    }
    let text: Vec<char> = text.chars().collect();
    let sentence = match verdict {
        Verdict::Accepted => Some(text),
        Verdict::Rejected => structure.repair(&text),
    };
    sentence.is_some_and(|sentence| depth(&structure.outline(&sentence)) > limit)
}

/// Left recursion adds no depth, since parsers run it as a loop.
fn depth(outline: &[RuleUse]) -> usize {
    // For each rule, the spans of its uses on the path to the present one that begin at different places.
    let mut paths: FxHashMap<_, Vec<&RuleUse>> = FxHashMap::default();
    let mut deepest = 0;
    for used in outline {
        let path = paths.entry(used.rule).or_default();
        while path.pop_if(|outer| outer.span.end <= used.span.start).is_some() {}
        if path.last().is_none_or(|outer| outer.span.start < used.span.start) {
            path.push(used);
        }
        deepest = deepest.max(path.len());
    }
    deepest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::syntax::NameId;

    fn depth_of(spans: &[(usize, usize)]) -> usize {
        let uses = spans.iter().map(|&(start, end)| RuleUse {
            rule: NameId::new(0),
            span: start..end,
            parent: None,
        });
        depth(&Vec::from_iter(uses))
    }

    #[test]
    fn brackets_nest_while_lists_and_left_recursion_do_not() {
        assert_eq!(depth_of(&[(0, 6), (1, 5), (2, 4)]), 3);
        assert_eq!(depth_of(&[(0, 6), (1, 3), (3, 5)]), 2);
        assert_eq!(depth_of(&[(0, 5), (0, 3), (0, 1)]), 1);
    }
}
