//! Measures a pest grammar before `pest_meta` sees it. That crate recurses, unrolls repetitions, and follows every
//! path of leading rule calls, all without bounds.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::notation::cursor::Cursor;
use crate::source::Source;
use crate::util::components;

/// What one unrolled term counts for against the `transitions` limit.
const TERM: usize = 64;

/// A rule's body or a group in it, as far as it is read.
#[derive(Default)]
struct Group {
    /// Unrolled terms in all, and in the last term.
    size: usize,
    last: usize,
    /// How many `|` and `~` it has.
    joints: usize,
    /// The operators on the last term.
    operators: usize,
    /// Whether the last term may match nothing, and whether an earlier one of its sequence must match something.
    optional: bool,
    advanced: bool,
}

pub(super) struct Survey {
    /// The levels of recursion that reading the grammar can take.
    pub(super) levels: usize,
    /// Each `//` comment, to where pest ends it.
    pub(super) line_comments: Vec<Range<usize>>,
}

pub(super) fn survey(source: &Arc<Source>, limits: &Limits) -> Result<Survey> {
    let mut line_comments = Vec::new();
    let mut cursor = Cursor::new(source, &source.text, limits)?;
    let (mut group, mut outer, mut deepest) = (Group::default(), Vec::<Group>::new(), 0);
    let (mut rules, mut total) = (Vec::<(&str, Vec<&str>)>::new(), 0);
    let (mut head, mut turned) = ("", 0);
    while let (start, Some(c)) = (cursor.at, cursor.next()) {
        match c {
            '/' if cursor.eat("/") => {
                cursor.take_while(|c| c != '\n');
                line_comments.push(start..cursor.at);
            }
            '/' if cursor.eat("*") => deepest = deepest.max(pass_comment(&mut cursor)?),
            '"' | '\'' => {
                while cursor
                    .next()
                    .is_some_and(|next| next != c && (next != '\\' || cursor.next().is_some()))
                {}
                (group.size, group.last) = (group.size + 1, 1);
            }
            // The name of a tag is no call.
            '#' => {
                cursor.take_while(|c| c.is_alphanumeric() || c == '_');
                group.operators += 1;
            }
            '=' if outer.is_empty() => rules.push((head, Vec::new())),
            '{' if !outer.is_empty() => {
                let mut most = 1;
                while cursor.peek().is_some() && !cursor.eat("}") {
                    most = most.max(cursor.count()?.or_else(|| cursor.next().map(|_| 0)).unwrap_or(0) as usize);
                }
                group.repeat(most);
            }
            '{' | '(' => outer.push(std::mem::take(&mut group)),
            '}' | ')' => {
                let inner = std::mem::replace(&mut group, outer.pop().unwrap_or_default());
                (group.size, group.last) = (group.size + inner.size, inner.size);
                if outer.is_empty() {
                    total += std::mem::take(&mut group).size;
                    deepest = deepest.max(inner.size / 4);
                }
            }
            '+' => group.repeat(2),
            '*' | '?' | '!' | '&' => (group.optional, group.operators) = (true, group.operators + 1),
            '~' | '|' => {
                let advanced = c == '~' && (group.advanced || !group.optional);
                group = Group {
                    size: group.size,
                    joints: group.joints + 1,
                    advanced,
                    ..Group::default()
                };
                // The optimiser's time is cubic in the length of one list.
                turned += group.joints * group.joints / if c == '|' { 10 } else { 300 };
                limits.check(Limit::Transitions, turned).map_err(|error| {
                    error
                        .at(&cursor.span(start..cursor.at), "")
                        .help("pest is slow on long lists: group the items in several rules")
                })?;
            }
            _ if c.is_alphabetic() || c == '_' => {
                cursor.take_while(|c| c.is_alphanumeric() || c == '_');
                head = cursor.slice(start..cursor.at);
                let leads = !outer.is_empty() && !group.advanced && outer.iter().all(|group| !group.advanced);
                rules
                    .last_mut()
                    .into_iter()
                    .for_each(|(_, calls)| calls.extend(leads.then_some(head)));
                (group.size, group.last) = (group.size + 1, 1);
            }
            _ => {}
        }
        let depth = outer.len() + group.operators;
        cursor.check_depth(depth.saturating_sub(1))?;
        deepest = deepest.max(4 * depth);
        let size = group.size.saturating_add(total).saturating_mul(TERM);
        limits
            .check(Limit::Transitions, size)
            .map_err(|error| error.at(&cursor.span(start..cursor.at), ""))?;
    }
    Ok(Survey {
        levels: deepest + longest_chain(&rules, limits)?,
        line_comments,
    })
}

impl Group {
    fn repeat(&mut self, count: usize) {
        self.size = self.size.saturating_add(self.last.saturating_mul(count - 1));
        (self.last, self.operators) = (self.last.saturating_mul(count), self.operators + 1);
    }
}

/// Passes a block comment, and returns how deep comments nest in it.
fn pass_comment(cursor: &mut Cursor) -> Result<usize> {
    let (mut depth, mut deepest) = (1, 1);
    while depth > 0 {
        if cursor.eat("/*") {
            depth += 1;
            cursor.check_depth(depth)?;
        } else if cursor.eat("*/") {
            depth -= 1;
        } else if cursor.next().is_none() {
            break;
        }
        deepest = deepest.max(depth);
    }
    Ok(deepest)
}

/// The most rules in a row that each begin with the next.
fn longest_chain(rules: &[(&str, Vec<&str>)], limits: &Limits) -> Result<usize> {
    let index: FxHashMap<&str, usize> = rules.iter().map(|(name, _)| *name).zip(0..).collect();
    let callees = |rule: usize| {
        rules[rule]
            .1
            .iter()
            .filter_map(|name| index.get(name).copied())
            .collect::<Vec<_>>()
    };
    // By rule, its longest chain and its number of paths.
    let (mut found, mut all_paths) = (vec![(0, 0); rules.len()], 0);
    for rule in components(rules.len(), callees)
        .into_iter()
        .flat_map(|(group, _)| group)
    {
        let below = callees(rule).into_iter().map(|callee| found[callee]);
        found[rule] = below.fold((1, 1), |(chain, paths), below| {
            (chain.max(below.0 + 1), paths + below.1)
        });
        all_paths += found[rule].1;
        limits
            .check(Limit::Nesting, found[rule].0)
            .and(limits.check(Limit::Transitions, all_paths))
            .map_err(|error| {
                error.help(format!(
                    "pest follows every chain of rules that `{}` can begin with",
                    rules[rule].0
                ))
            })?;
    }
    Ok(found.iter().map(|&(chain, _)| chain).max().unwrap_or(0))
}
