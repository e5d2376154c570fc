//! Measures a pest grammar before `pest_meta` sees it. That crate recurses, unrolls repetitions, and follows every
//! path of leading rule calls, all without bounds.
//!
//! The measuring is one scan without recursion. It takes any text, and leaves syntax errors to `pest_meta`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::notation::cursor::Cursor;
use crate::source::{Source, Span};
use crate::util::components;

/// What one unrolled term counts for against the `transitions` limit.
const TRANSITIONS_PER_TERM: usize = 64;

/// The levels of stack that are set aside for each bracket or operator around a term, since `pest_meta` goes through
/// several functions for each.
const LEVELS_PER_NESTING: usize = 4;

/// `pest_meta` keeps a list as nested pairs and recurses along it. One level of stack is set aside for this many terms.
const TERMS_PER_LEVEL: usize = 4;

/// The optimiser's time is cubic in the length of one list, so the n-th operator of a list counts for n² transitions,
/// divided by one of these. A larger divisor admits longer lists, and with them a longer wait.
const CHOICE_DIVISOR: usize = 10;
const SEQUENCE_DIVISOR: usize = 300;

/// `x+` unrolls to `x ~ x*`.
const COPIES_FOR_PLUS: usize = 2;

pub(super) struct Survey {
    /// The levels of recursion that reading the grammar can take.
    pub(super) levels: usize,
    /// Each `//` comment, to where pest ends it.
    pub(super) line_comments: Vec<Span>,
}

/// Refuses a grammar on which `pest_meta` would pass the limits.
pub(super) fn survey(sources: &[Arc<Source>], limits: &Limits) -> Result<Survey> {
    let nothing = Source::new("", "");
    let mut scan = Scan {
        cursor: Cursor::new(&nothing, "", limits)?,
        group: Group::default(),
        outer: Vec::new(),
        rules: Vec::new(),
        last_name: "",
        finished_terms: 0,
        list_work: 0,
        levels: 0,
        line_comments: Vec::new(),
    };
    for source in sources {
        scan.cursor = Cursor::new(source, &source.text, limits)?;
        while let Some(first) = scan.cursor.next() {
            let start = scan.cursor.at - first.len_utf8();
            scan.token(first, start)?;
            scan.check_limits(start)?;
        }
    }
    Ok(Survey {
        levels: scan.levels + longest_chain(&scan.rules, limits)?,
        line_comments: scan.line_comments,
    })
}

/// A rule's body or a group in it, as far as it is read.
#[derive(Default)]
struct Group {
    /// Its terms, once repetitions are unrolled.
    terms: usize,
    /// How many `|` and `~` it has.
    joints: usize,
    /// Whether an earlier term of the current sequence must match something.
    has_advanced: bool,
    last: Term,
}

/// An operand with its operators.
#[derive(Default)]
struct Term {
    /// The terms that it unrolls to.
    unrolled: usize,
    operators: usize,
    may_be_empty: bool,
}

impl Group {
    fn add_operand(&mut self, terms: usize) {
        self.terms += terms;
        self.last.unrolled = terms;
    }

    /// Applies an operator that makes `copies` of the last term.
    fn unroll(&mut self, copies: usize) {
        let added = self.last.unrolled.saturating_mul(copies - 1);
        self.terms = self.terms.saturating_add(added);
        self.last.unrolled = self.last.unrolled.saturating_mul(copies);
        self.last.operators += 1;
    }
}

struct RuleStart<'a> {
    name: &'a str,
    /// The names that the rule may call before it has matched anything.
    leading_calls: Vec<&'a str>,
}

struct Scan<'a> {
    cursor: Cursor<'a>,
    /// The innermost open group.
    group: Group,
    /// The groups around it. This is empty exactly between the bodies of rules.
    outer: Vec<Group>,
    rules: Vec<RuleStart<'a>>,
    last_name: &'a str,
    /// The unrolled terms of the rules that are closed.
    finished_terms: usize,
    /// What the optimiser spends on lists, counted in transitions.
    list_work: usize,
    levels: usize,
    line_comments: Vec<Span>,
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl Scan<'_> {
    fn is_in_body(&self) -> bool {
        !self.outer.is_empty()
    }

    /// Passes and counts the rest of the token that has the character `first` at `start`.
    fn token(&mut self, first: char, start: usize) -> Result<()> {
        match first {
            '/' if self.cursor.eat("/") => {
                self.cursor.take_while(|c| c != '\n');
                self.line_comments.push(self.cursor.span_from(start));
            }
            '/' if self.cursor.eat("*") => {
                let depth = pass_block_comment(&mut self.cursor)?;
                self.levels = self.levels.max(depth);
            }
            '"' | '\'' => {
                pass_literal(&mut self.cursor, first);
                self.group.add_operand(1);
            }
            // The name of a tag is no call.
            '#' => {
                self.cursor.take_while(in_name);
                self.group.last.operators += 1;
            }
            '=' if !self.is_in_body() => self.rules.push(RuleStart {
                name: self.last_name,
                leading_calls: Vec::new(),
            }),
            '{' if self.is_in_body() => self.group.unroll(pass_counts(&mut self.cursor)?),
            '{' | '(' => self.outer.push(std::mem::take(&mut self.group)),
            '}' | ')' => self.close_group(),
            '+' => self.group.unroll(COPIES_FOR_PLUS),
            '*' | '?' | '!' | '&' => {
                self.group.last.may_be_empty = true;
                self.group.last.operators += 1;
            }
            '~' => {
                self.group.has_advanced |= !self.group.last.may_be_empty;
                self.add_joint(SEQUENCE_DIVISOR, start)?;
            }
            '|' => {
                self.group.has_advanced = false;
                self.add_joint(CHOICE_DIVISOR, start)?;
            }
            _ if first.is_alphabetic() || first == '_' => self.name(start),
            _ => {}
        }
        Ok(())
    }

    fn close_group(&mut self) {
        let terms = self.group.terms;
        self.group = self.outer.pop().unwrap_or_default();
        self.group.add_operand(terms);
        if !self.is_in_body() {
            self.finished_terms += self.group.terms;
            self.group = Group::default();
            self.levels = self.levels.max(terms / TERMS_PER_LEVEL);
        }
    }

    /// Counts a `~` or a `|`, after which a new term starts.
    fn add_joint(&mut self, divisor: usize, start: usize) -> Result<()> {
        self.group.last = Term::default();
        self.group.joints += 1;
        self.list_work += self.group.joints * self.group.joints / divisor;
        self.cursor
            .check_limit(Limit::Transitions, self.list_work, start)
            .map_err(|error| error.help("pest is slow on long lists: group the items in several rules"))
    }

    fn name(&mut self, start: usize) {
        self.cursor.take_while(in_name);
        self.last_name = self.cursor.slice(start..self.cursor.at);
        let has_advanced = self.group.has_advanced || self.outer.iter().any(|group| group.has_advanced);
        if self.is_in_body()
            && !has_advanced
            && let Some(rule) = self.rules.last_mut()
        {
            rule.leading_calls.push(self.last_name);
        }
        self.group.add_operand(1);
    }

    /// Errors point at the token that began at `start`.
    fn check_limits(&mut self, start: usize) -> Result<()> {
        let depth = self.outer.len() + self.group.last.operators;
        // The braces of the rule itself are no nesting to the user.
        self.cursor.check_depth(depth.saturating_sub(1))?;
        self.levels = self.levels.max(LEVELS_PER_NESTING * depth);
        let terms = self.group.terms.saturating_add(self.finished_terms);
        self.cursor
            .check_limit(Limit::Transitions, terms.saturating_mul(TRANSITIONS_PER_TERM), start)
    }
}

/// Passes the rest of a literal that `quote` opened.
fn pass_literal(cursor: &mut Cursor, quote: char) {
    while let Some(c) = cursor.next() {
        if c == quote {
            return;
        }
        if c == '\\' {
            cursor.next();
        }
    }
}

/// Passes the rest of a repetition such as `{2,5}`, and gives its highest count, or 1 if that is more.
fn pass_counts(cursor: &mut Cursor) -> Result<usize> {
    let mut highest = 1;
    while cursor.peek().is_some() && !cursor.eat("}") {
        if let Some(count) = cursor.count()? {
            highest = highest.max(count as usize);
        } else {
            cursor.next();
        }
    }
    Ok(highest)
}

/// Passes the rest of a block comment, and gives how deep comments nest in it.
fn pass_block_comment(cursor: &mut Cursor) -> Result<usize> {
    let mut depth = 1;
    let mut deepest = 1;
    while depth > 0 {
        if cursor.eat("/*") {
            depth += 1;
            deepest = deepest.max(depth);
            cursor.check_depth(depth)?;
        } else if cursor.eat("*/") {
            depth -= 1;
        } else if cursor.next().is_none() {
            break;
        }
    }
    Ok(deepest)
}

/// The chains of leading calls that start at one rule.
#[derive(Clone, Copy, Default)]
struct Chains {
    /// The number of rules in the longest.
    longest: usize,
    count: usize,
}

/// The most rules in a row that each begin with the next. Too long a chain is refused, and so are too many.
fn longest_chain(rules: &[RuleStart], limits: &Limits) -> Result<usize> {
    let mut indices = FxHashMap::default();
    for (index, rule) in rules.iter().enumerate() {
        indices.insert(rule.name, index);
    }
    let callees = |rule: usize| {
        rules[rule]
            .leading_calls
            .iter()
            .filter_map(|name| indices.get(name).copied())
    };
    let mut by_rule = vec![Chains::default(); rules.len()];
    let mut total = 0;
    // Callees come before their callers, except in a cycle. That is left recursion, which pest goes on to refuse.
    for (component, _) in components(rules.len(), callees) {
        for rule in component {
            let mut chains = Chains { longest: 1, count: 1 };
            for callee in callees(rule) {
                chains.longest = chains.longest.max(by_rule[callee].longest + 1);
                chains.count += by_rule[callee].count;
            }
            by_rule[rule] = chains;
            total += chains.count;
            let explain = |error: Error| {
                error.help(format!(
                    "pest follows every chain of rules that `{}` can begin with: merge some of those rules",
                    rules[rule].name
                ))
            };
            limits.check(Limit::Nesting, chains.longest).map_err(explain)?;
            limits.check(Limit::Transitions, total).map_err(explain)?;
        }
    }
    Ok(by_rule.iter().map(|chains| chains.longest).max().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::Rng;

    /// Walks every chain from a rule, as pest does, and records the length of each.
    fn walk(rules: &[RuleStart], name: &str, length: usize, lengths: &mut Vec<usize>) {
        lengths.push(length);
        let rule = rules.iter().find(|rule| rule.name == name).unwrap();
        for callee in &rule.leading_calls {
            walk(rules, callee, length + 1, lengths);
        }
    }

    #[test]
    fn chains_are_measured_as_by_walking_them_all() {
        const NAMES: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];
        for seed in 0..100 {
            let mut rng = Rng::new(seed);
            let mut rules = Vec::new();
            for (index, name) in NAMES.into_iter().enumerate() {
                let mut leading_calls = NAMES[index + 1..].to_vec();
                leading_calls.retain(|_| rng.below(2) == 0);
                rules.push(RuleStart { name, leading_calls });
            }
            let mut lengths = Vec::new();
            for name in NAMES {
                walk(&rules, name, 1, &mut lengths);
            }
            let just_enough = Limits::new().transitions(lengths.len());
            assert_eq!(longest_chain(&rules, &just_enough).ok(), lengths.iter().copied().max());
            assert!(longest_chain(&rules, &Limits::new().transitions(lengths.len() - 1)).is_err());
        }
    }
}
