//! Splits a text into lexemes. This is the only scanning loop, and gives every verdict that involves a lexer.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::priority::Reach;
use super::{CompiledLexer, LongestMatch, ModeId, Output, PriorityMatcher, Switch};
use crate::automaton::{CharAutomaton, CharSet, Label, Symbol};

/// The current mode and those that it was pushed over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModeStack {
    pub(crate) current: ModeId,
    saved: Vec<ModeId>,
}

impl ModeStack {
    /// How many modes are pushed.
    pub(crate) fn depth(&self) -> usize {
        self.saved.len()
    }

    /// Says whether it could, which it cannot if there is nothing to pop.
    pub(crate) fn switch(&mut self, switches: &[Switch]) -> bool {
        for switch in switches {
            match *switch {
                Switch::Set(mode) => self.current = mode,
                Switch::Push(mode) => {
                    self.saved.push(self.current);
                    self.current = mode;
                }
                Switch::Pop => match self.saved.pop() {
                    Some(mode) => self.current = mode,
                    None => return false,
                },
            }
        }
        true
    }
}

/// One match of a rule.
pub(crate) struct Lexeme {
    pub(crate) mode: ModeId,
    pub(crate) label: Label,
    pub(crate) range: Range<usize>,
    /// The token that the match ends, if it ends one.
    pub(crate) token: Option<Symbol>,
    /// The range with the `More` matches before it.
    pub(crate) whole: Range<usize>,
}

/// A rule with matches that the DFA of its mode does not find: empty ones, deeply nested ones, or ones that read the
/// end of input.
#[derive(Clone)]
pub(super) struct NonDfaRule {
    pub(super) mode: ModeId,
    pub(super) label: Label,
    pub(super) matcher: PriorityMatcher,
    /// What the nested matches and those that reach the end can start with.
    pub(super) firsts: CharSet,
    /// The texts that it leaves to other rules, though it matches them.
    pub(super) except: Option<Arc<CharAutomaton>>,
}

impl NonDfaRule {
    /// Its match at the start of `text`.
    fn longest(&self, text: &str) -> Option<Reach> {
        let reach = self.matcher.longest(text)?;
        match &self.except {
            Some(texts) if texts.accepts(&text[..reach.length]) => None,
            _ => Some(reach),
        }
    }
}

/// A lexer at some place in one text.
pub(crate) struct Scanner<'a> {
    lexer: &'a CompiledLexer,
    text: &'a str,
    at: usize,
    pub(crate) modes: ModeStack,
    /// For the current mode.
    matcher: LongestMatch<'a>,
    /// By mode, those of the modes that were left. What they have learnt of the text keeps scanning linear.
    parked: Vec<Option<LongestMatch<'a>>>,
}

impl<'a> Scanner<'a> {
    /// A scanner at the start of `text`, in these modes.
    pub(crate) fn new(lexer: &'a CompiledLexer, text: &'a str, modes: ModeStack) -> Scanner<'a> {
        let matcher = LongestMatch::new(&lexer.modes[modes.current.index()].dfa, text);
        Scanner {
            lexer,
            text,
            at: 0,
            modes,
            matcher,
            parked: Vec::new(),
        }
    }

    /// Goes on from a later offset, as after an error.
    pub(crate) fn skip_to(&mut self, offset: usize) {
        self.at = offset;
    }

    /// Calls `found` for each match in turn, and returns the offset where no token starts, if there is one.
    ///
    /// As in ANTLR, a match is tried at the end only in an empty text or after `More`, and a token that the end
    /// leaves unfinished is dropped.
    pub(crate) fn run(&mut self, mut found: impl FnMut(Lexeme)) -> Option<usize> {
        let effects = self.lexer.effects.as_slice();
        let has_non_dfa_rules = !self.lexer.non_dfa_rules.is_empty();
        let length = self.text.len();
        let mut token_start = self.at;
        let mut tries_the_end = length == 0;
        let mut empty_matches = EmptyMatches::default();
        while self.at < length || tries_the_end {
            let mode = self.modes.current;
            let mut best = self.matcher.longest(self.at);
            if has_non_dfa_rules {
                best = self.beside_the_dfa(best);
            }
            let Some((label, end)) = best else {
                return if self.at < length { Some(token_start) } else { None };
            };
            if has_non_dfa_rules && empty_matches.never_stop(self, end) {
                return Some(token_start);
            }
            let effect = &effects[label.index()];
            if !effect.switches.is_empty() && !self.switch(&effect.switches) {
                return Some(token_start);
            }
            found(Lexeme {
                mode,
                label,
                range: self.at..end,
                token: effect.output.token(),
                whole: token_start..end,
            });
            self.at = end;
            tries_the_end = matches!(effect.output, Output::More);
            if !tries_the_end {
                token_start = end;
            }
        }
        None
    }

    /// Says whether it could. If not, the current mode stays.
    fn switch(&mut self, switches: &[Switch]) -> bool {
        let left = self.modes.current;
        if !self.modes.switch(switches) {
            self.modes.current = left;
            return false;
        }
        let entered = self.modes.current;
        if entered != left {
            self.parked.resize_with(self.lexer.modes.len(), || None);
            let fresh = || LongestMatch::new(&self.lexer.modes[entered.index()].dfa, self.text);
            let matcher = self.parked[entered.index()].take().unwrap_or_else(fresh);
            self.parked[left.index()] = Some(std::mem::replace(&mut self.matcher, matcher));
        }
        true
    }

    /// The label and the end of the best match here, given the best one in the mode's DFA.
    fn beside_the_dfa(&self, in_dfa: Option<(Label, usize)>) -> Option<(Label, usize)> {
        let rest = &self.text[self.at..];
        let mut best = in_dfa.map(|(label, end)| (Reach::within(end - self.at), Reverse(label)));
        for rule in self
            .lexer
            .non_dfa_rules
            .iter()
            .filter(|rule| rule.mode == self.modes.current)
        {
            let may_win = in_dfa.is_none() || rest.starts_with(|c| rule.firsts.contains(c));
            if may_win && let Some(reach) = rule.longest(rest) {
                best = best.max(Some((reach, Reverse(rule.label))));
            }
        }
        best.map(|(reach, Reverse(label))| (label, self.at + reach.length))
    }
}

/// Notices a run of empty matches that goes on for ever. Only a rule that runs beside the DFA can match nothing.
#[derive(Default)]
struct EmptyMatches {
    in_a_row: usize,
    /// How many levels of the mode stack such a run can go through, less one.
    levels: usize,
}

impl EmptyMatches {
    /// Counts a match that ends at `end`. A run that stops visits each mode at most once on each level of the stack.
    fn never_stop(&mut self, scanner: &Scanner, end: usize) -> bool {
        if end > scanner.at {
            // The match itself may push one more level.
            *self = EmptyMatches {
                in_a_row: 0,
                levels: scanner.modes.saved.len() + 1,
            };
            return false;
        }
        self.in_a_row += 1;
        self.in_a_row > scanner.lexer.modes.len() * (self.levels + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lexer::{Effect, LexerSpec, Matcher, Rule};
    use crate::limits::Limits;
    use crate::notation::regex;
    use crate::request::Units;
    use crate::source::Source;

    /// Each rule is a mode, a pattern, a priority and its commands. Its token is its index.
    const RULES: [(u32, &str, i32, &[Switch]); 6] = [
        (0, "a+", 0, &[]),
        (0, "a+b|aa", 1, &[]),
        (0, "c", 0, &[Switch::Push(ModeId(1))]),
        (0, "bb", 0, &[Switch::Pop]),
        (1, "[ab]", 0, &[Switch::Push(ModeId(0))]),
        (1, "a*c", 0, &[Switch::Pop]),
    ];

    /// The tokens with their ends and the error, found by trying every rule on every prefix.
    fn brute_force(patterns: &[::regex::Regex], text: &str) -> (Vec<(usize, usize)>, Option<usize>) {
        let mut tokens = Vec::new();
        let mut stack = vec![0];
        let mut at = 0;
        while at < text.len() {
            let of_mode = (0..RULES.len()).filter(|&rule| Some(&RULES[rule].0) == stack.last());
            let tries = of_mode.flat_map(|rule| (at + 1..=text.len()).map(move |end| (rule, end)));
            let matches = tries.filter(|&(rule, end)| patterns[rule].is_match(&text[at..end]));
            let Some((rule, end)) = matches.max_by_key(|&(rule, end)| (end, RULES[rule].2, Reverse(rule))) else {
                return (tokens, Some(at));
            };
            match RULES[rule].3 {
                [Switch::Push(mode)] => stack.push(mode.0),
                [Switch::Pop] if stack.len() == 1 => return (tokens, Some(at)),
                [Switch::Pop] => drop(stack.pop()),
                _ => {}
            }
            tokens.push((rule, end));
            at = end;
        }
        (tokens, None)
    }

    #[test]
    fn modes_and_priorities_agree_with_brute_force_on_all_short_texts() {
        let limits = Limits::new();
        let mut spec = LexerSpec::new(2);
        for (mode, pattern, priority, switches) in RULES {
            let span = Source::new("rule", pattern).whole();
            let machine = regex::compile(&span, Units::Chars, &limits).unwrap();
            let output = Output::Token(spec.add_token(pattern.to_owned()));
            let label = spec.add_label(Effect {
                output,
                switches: switches.to_vec(),
            });
            let rule = Rule::new(Matcher::Regular(Box::new(machine)), label, pattern.to_owned(), span);
            spec.add_rule(Rule {
                mode: ModeId(mode),
                priority,
                ..rule
            });
        }
        let lexer = spec.compile(&CharSet::all(), &limits).unwrap().lexer;
        let patterns = RULES.map(|rule| ::regex::Regex::new(&format!("^(?:{})$", rule.1)).unwrap());

        let mut texts = vec![String::new()];
        while let Some(text) = texts.pop() {
            let mut tokens = Vec::new();
            let error = lexer.scan(&text, |lexeme| {
                tokens.push((lexeme.token.unwrap().index(), lexeme.range.end))
            });
            assert_eq!((tokens, error), brute_force(&patterns, &text), "{text:?}");
            if text.len() < 7 {
                texts.extend(['a', 'b', 'c'].map(|c| format!("{text}{c}")));
            }
        }
    }
}
