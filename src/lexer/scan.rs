//! Splits a text into lexemes. This is the only scanning loop, and gives every verdict that involves a lexer.

use std::cmp::Reverse;
use std::ops::Range;

use super::layout::{self, Shift};
use super::priority::Reach;
use super::special::SpecialMatch;
use super::{CompiledLexer, Layout, LayoutState, LongestMatch, ModeId, Output, Switch};
use crate::automaton::{Label, Symbol};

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

    /// Applies the mode commands in order. Returns `false` if one pops an empty stack.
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

/// All that the text before some offset means for the text after it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScanState {
    pub(crate) modes: ModeStack,
    pub(crate) layout: LayoutState,
}

/// Why a text has an error.
#[derive(Clone, Copy)]
pub(crate) enum Fault {
    NoMatch,
    ErrorRule(Label),
    NothingToPop,
    NoSuchLevel,
}

/// A lexer at some place in one text.
pub(crate) struct Scanner<'a> {
    lexer: &'a CompiledLexer,
    text: &'a str,
    at: usize,
    /// No lexeme starts here or later.
    limit: usize,
    pub(crate) state: ScanState,
    /// The cause of the error that a run has ended with.
    pub(crate) fault: Fault,
    /// For the current mode.
    matcher: LongestMatch<'a>,
    /// By mode, those of the modes that were left. What they have learnt of the text keeps scanning linear.
    parked: Vec<Option<LongestMatch<'a>>>,
    special: Vec<SpecialMatch<'a>>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(lexer: &'a CompiledLexer, text: &'a str) -> Scanner<'a> {
        Scanner::resume(lexer, text, 0, ScanState::default())
    }

    /// A scanner at an offset where a lexeme starts, in the state that the text before it leads to.
    pub(crate) fn resume(lexer: &'a CompiledLexer, text: &'a str, at: usize, state: ScanState) -> Scanner<'a> {
        let matcher = LongestMatch::new(&lexer.modes[state.modes.current.index()].scanning, text);
        let mut special = Vec::new();
        for rule in &lexer.special_rules {
            special.push(SpecialMatch::new(rule, text));
        }
        Scanner {
            lexer,
            text,
            at,
            limit: text.len(),
            fault: Fault::NoMatch,
            state,
            matcher,
            parked: Vec::new(),
            special,
        }
    }

    pub(crate) fn mode(&self) -> ModeId {
        self.state.modes.current
    }

    /// Goes on from a later offset, as after an error.
    pub(crate) fn skip_to(&mut self, offset: usize) {
        self.at = offset;
    }

    /// Stops at an offset where a lexeme starts. The text after it still counts for look-ahead.
    pub(crate) fn stop_at(&mut self, offset: usize) {
        self.limit = offset;
    }

    /// Calls `found` for each match in turn, and returns the offset of the first error, if there is one. That is the
    /// start of the token that fails, with its `More` matches, and `fault` then says why.
    ///
    /// As in ANTLR, a match is tried at the end only in an empty text or after `More`, and a token that the end
    /// leaves unfinished is dropped.
    pub(crate) fn run(&mut self, mut found: &mut dyn FnMut(Lexeme)) -> Option<usize> {
        let effects = self.lexer.effects.as_slice();
        let layout = self.lexer.layout.as_ref();
        let has_special_rules = !self.special.is_empty();
        let length = self.text.len();
        let mut token_start = self.at;
        let mut tries_the_end = length == 0;
        let mut empty_matches = EmptyMatches::default();
        while self.at < self.limit || (tries_the_end && self.limit == length) {
            if let Some(layout) = layout
                && self.read_blank(layout, &mut found)
            {
                token_start = self.at;
                continue;
            }
            let mut best = self.matcher.longest(self.at);
            if has_special_rules {
                best = self.beside_the_dfa(best);
            }
            if let Some(layout) = layout
                && !self.lay_out(layout, &mut best, &mut found)
            {
                return Some(token_start);
            }
            let Some((label, end)) = best else {
                return if self.at < length { Some(token_start) } else { None };
            };
            let mode = self.state.modes.current;
            let effect = &effects[label.index()];
            if matches!(effect.output, Output::Error) {
                self.fault = Fault::ErrorRule(label);
                return Some(token_start);
            }
            if (has_special_rules && empty_matches.never_stop(self, end))
                || (!effect.switches.is_empty() && !self.switch(&effect.switches))
            {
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
        if let Some(layout) = layout {
            self.close_blocks(layout, &mut found);
        }
        None
    }

    /// Applies a rule's mode commands. Returns `false`, and keeps the current mode, if one pops an empty stack.
    fn switch(&mut self, switches: &[Switch]) -> bool {
        let left = self.mode();
        if !self.state.modes.switch(switches) {
            self.state.modes.current = left;
            self.fault = Fault::NothingToPop;
            return false;
        }
        let entered = self.mode();
        if entered != left {
            self.parked.resize_with(self.lexer.modes.len(), || None);
            let fresh = || LongestMatch::new(&self.lexer.modes[entered.index()].scanning, self.text);
            let matcher = self.parked[entered.index()].take().unwrap_or_else(fresh);
            self.parked[left.index()] = Some(std::mem::replace(&mut self.matcher, matcher));
        }
        true
    }

    /// The label and the end of the best match here, given the best one in the mode's DFA.
    fn beside_the_dfa(&mut self, in_dfa: Option<(Label, usize)>) -> Option<(Label, usize)> {
        let mode = self.mode();
        let mut best = in_dfa.map(|(label, end)| (Reach::within(end - self.at), Reverse(label)));
        for special in &mut self.special {
            if special.rule.mode == mode
                && let Some(reach) = special.longest(self.at, in_dfa.is_some())
            {
                best = best.max(Some((reach, Reverse(special.rule.label))));
            }
        }
        best.map(|(reach, Reverse(label))| (label, self.at + reach.length))
    }
}

/// The scanner's part in the off-side rule.
impl Scanner<'_> {
    /// A lexeme of the layout that starts here.
    fn layout_lexeme(&self, label: Label, length: usize) -> Lexeme {
        let range = self.at..self.at + length;
        let token = self.lexer.effects[label.index()].output.token();
        Lexeme {
            mode: ModeId::DEFAULT,
            label,
            range: range.clone(),
            token,
            whole: range,
        }
    }

    /// Whether a line end here joins two lines. A pushed mode acts as an open bracket.
    fn joins_lines(&self) -> bool {
        self.state.layout.open_brackets > 0 || self.state.modes.depth() > 0
    }

    /// Passes the indentation or the line end that stands here, and says whether there was any.
    fn read_blank(&mut self, layout: &Layout, found: &mut impl FnMut(Lexeme)) -> bool {
        if self.mode() != ModeId::DEFAULT {
            return false;
        }
        let rest = &self.text[self.at..];
        let mut label = layout.blank;
        let mut length = self.state.layout.read_indentation(rest);
        if length == 0 {
            length = layout::line_end_length(rest);
            if length > 0 && !self.joins_lines() && self.state.layout.end_line() {
                label = layout.newline;
            }
        }
        if length > 0 {
            found(self.layout_lexeme(label, length));
            self.at += length;
        }
        length > 0
    }

    /// Gives the tokens that go before the match here, and cuts skipped white space short of a line end. Says whether
    /// the indentation is sound.
    fn lay_out(&mut self, layout: &Layout, best: &mut Option<(Label, usize)>, found: &mut impl FnMut(Lexeme)) -> bool {
        let output = best.map(|(label, _)| self.lexer.effects[label.index()].output);
        if let (Some(Output::Skip), Some((_, end))) = (output, best) {
            if self.mode() == ModeId::DEFAULT {
                *end = self.at + layout::skipped_length(&self.text[self.at..*end]);
            }
            return true;
        }
        if self.at == self.text.len() {
            return true;
        }
        match self.state.layout.start_token() {
            Shift::NoSuchLevel => {
                self.fault = Fault::NoSuchLevel;
                return false;
            }
            Shift::Indent => found(self.layout_lexeme(layout.indent, 0)),
            Shift::Dedent(levels) => {
                for _ in 0..levels {
                    found(self.layout_lexeme(layout.dedent, 0));
                }
            }
        }
        if let Some(Output::Token(token)) = output {
            self.state.layout.count_bracket(layout, token);
        }
        true
    }

    /// Gives the tokens of the end of input. The state stays as it is, so that a longer text can go on from it.
    fn close_blocks(&self, layout: &Layout, found: &mut impl FnMut(Lexeme)) {
        if layout.ends_last_line && self.state.layout.line_has_token && !self.joins_lines() {
            found(self.layout_lexeme(layout.newline, 0));
        }
        for _ in &self.state.layout.levels {
            found(self.layout_lexeme(layout.dedent, 0));
        }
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
                levels: scanner.state.modes.depth() + 1,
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
    use crate::automaton::CharSet;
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
