//! Writes tokens so that they lex as meant: in the right mode, and apart wherever they would merge.
//!
//! The writer keeps the DFA state of every earlier match that could still grow. A lexeme may follow only if it makes
//! none of them accept. Where that is not all that counts, as under a look-ahead or the off-side rule, it also reads back
//! what it has written.

mod lines;
mod read_back;
mod words;

use std::ops::Range;

use self::lines::Lines;
use self::read_back::{Meant, ReadBack};
pub(crate) use self::words::Spelt;
use super::special::{SpecialMatcher, SpecialRule};
use super::{Anchor, CompiledLexer, Effect, ModeId, ModeStack, Output};
use crate::automaton::{Label, StateId, Symbol};

/// How many texts of one label are tried before it counts as unwritable at a place.
const ATTEMPTS: usize = 6;

/// How many silent matches may come before a token: enough to leave one mode, enter another and keep two tokens apart.
const LONGEST_DETOUR: usize = 3;

/// How many earlier matches may still be growing. Real lexers have one or two, and a fixed array needs no allocation.
const MOST_GROWING: usize = 8;

/// One in so many random tokens may form an opening with those before it. That tests a lexer well, but often leaves no
/// way to write the rest.
const RISK_ODDS: usize = 4;

/// Supplies the text of matches.
pub(crate) trait LexemeSource {
    /// Appends a text of `label`, another for each `attempt` if it can. Says whether it did.
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool;

    /// Which of `count` options to try first.
    fn first_of(&mut self, _count: usize) -> usize {
        0
    }

    /// Whether to do something that is done once in so many times. A source that is not random never does it.
    fn happens(&mut self, odds: usize) -> bool {
        self.first_of(odds) == odds - 1
    }
}

/// The simplest text, and then the simplest with each other first character.
pub(crate) struct Simplest;

impl LexemeSource for Simplest {
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, attempt: usize, out: &mut String) -> bool {
        let tokens = &lexer.modes[mode.index()];
        if attempt == 0 {
            let Some(text) = tokens.simplest(label) else {
                return false;
            };
            out.push_str(text);
            return true;
        }
        let Some(language) = tokens.language(label) else {
            return false;
        };
        let alphabet = &tokens.dfa.alphabet;
        let chars = alphabet.symbols().map(|symbol| alphabet.simplest(symbol));
        let mut firsts = chars.filter_map(|c| Some((c, language.step(StateId::START, c)?)));
        let Some((first, state)) = firsts.nth(attempt - 1) else {
            return false;
        };
        out.push(first);
        out.extend(language.completion(state));
        true
    }
}

/// One given text, for a label that has it.
struct Exactly<'a>(&'a str);

impl LexemeSource for Exactly<'_> {
    fn write(&mut self, lexer: &CompiledLexer, mode: ModeId, label: Label, _: usize, out: &mut String) -> bool {
        let is_own = lexer.language(mode, label).is_some_and(|texts| texts.accepts(self.0));
        if is_own {
            out.push_str(self.0);
        }
        is_own
    }
}

/// All that the writer needs to go back to an earlier place.
#[derive(Clone, Default)]
struct WriterState {
    length: usize,
    modes: ModeStack,
    growing: Growing,
    lines: Lines,
    /// `None` where the DFAs tell all that the writer needs to know.
    read_back: Option<Box<ReadBack>>,
}

/// The matches that could still grow. A lexeme that would make them too many is not written.
#[derive(Clone, Copy, Default)]
struct Growing {
    states: [(ModeId, StateId); MOST_GROWING],
    count: usize,
}

/// One way to try writing a token.
#[derive(Clone, Copy)]
struct Try {
    /// How many silent matches come first.
    detour: usize,
    attempt: usize,
    /// Whether a `More` waits for the end of its token, so that nothing may be skipped.
    is_begun: bool,
}

impl Try {
    #[inline(always)]
    fn new(detour: usize, attempt: usize) -> Try {
        Try {
            detour,
            attempt,
            is_begun: false,
        }
    }
}

#[derive(Clone)]
pub(crate) struct TokenWriter<'a> {
    lexer: &'a CompiledLexer,
    pub(crate) text: String,
    state: WriterState,
    /// Whether a lexeme must end every earlier match that could still grow.
    is_wary: bool,
}

impl<'a> TokenWriter<'a> {
    /// Only the capacity of `buffer` is used.
    pub(crate) fn new(lexer: &'a CompiledLexer, mut buffer: String) -> TokenWriter<'a> {
        buffer.clear();
        let is_contextual = |rule: &SpecialRule| !matches!(rule.matcher, SpecialMatcher::Program(_));
        let reads_back = lexer.layout.is_some() || lexer.special_rules.iter().any(is_contextual);
        TokenWriter {
            lexer,
            text: buffer,
            state: WriterState {
                read_back: reads_back.then(|| Box::new(ReadBack::new(lexer))),
                ..WriterState::default()
            },
            is_wary: false,
        }
    }

    pub(crate) fn mode(&self) -> ModeId {
        self.state.modes.current
    }

    /// How many modes are pushed.
    pub(crate) fn depth(&self) -> usize {
        self.state.modes.depth()
    }

    /// Whether each lexeme costs a scan of the last few tokens.
    pub(crate) fn reads_back(&self) -> bool {
        self.state.read_back.is_some()
    }

    fn go_back(&mut self, earlier: WriterState) {
        self.text.truncate(earlier.length);
        self.state = earlier;
    }

    /// Writes one match of the current mode, or changes nothing. Says which.
    pub(crate) fn piece(&mut self, label: Label, attempt: usize, source: &mut impl LexemeSource) -> bool {
        let is_written = source.write(self.lexer, self.mode(), label, attempt, &mut self.text);
        if is_written
            && let Some(growing) = self.growing_after(&self.text[self.state.length..])
            && (self.state.read_back.is_none() || self.is_match_read_back(label))
            && self.switch_modes(label)
        {
            self.state.length = self.text.len();
            self.state.growing = growing;
            return true;
        }
        self.text.truncate(self.state.length);
        false
    }

    /// Whether the text that was just appended can be read as a match of `label`. One that pops an empty stack cannot.
    fn is_match_read_back(&mut self, label: Label) -> bool {
        let range = self.state.length..self.text.len();
        let token = self.lexer.effects[label.index()].output.token();
        self.is_read_back(token.map(|token| Meant::Match(token, range)))
    }

    /// Whether the text can still be read as meant, now that it ends in this token, or else in skipped text.
    fn is_read_back(&mut self, token: Option<Meant>) -> bool {
        match &mut self.state.read_back {
            Some(read_back) => read_back.add(self.lexer, &mut self.text, token),
            None => true,
        }
    }

    /// Whether a rule may not apply, though its pattern matches.
    fn has_conditions(&self, label: Label) -> bool {
        let mut own = self.lexer.special_rules.iter().filter(|rule| rule.label == label);
        own.any(|rule| rule.anchor != Anchor::Anywhere || !rule.look_aheads.is_empty())
    }

    /// Follows the commands of a label, or changes nothing if it pops an empty stack. Says which.
    #[inline(always)]
    fn switch_modes(&mut self, label: Label) -> bool {
        let switches = &self.lexer.effects[label.index()].switches;
        if switches.is_empty() {
            return true;
        }
        let mut modes = self.state.modes.clone();
        let is_possible = modes.switch(switches);
        if is_possible {
            self.state.modes = modes;
        }
        is_possible
    }

    /// The matches that could still grow after `lexeme`, its own among them. `None` if it would join an earlier one.
    fn growing_after(&self, lexeme: &str) -> Option<Growing> {
        let before = &self.state.growing;
        let mut after = Growing::default();
        'matches: for index in 0..=before.count {
            let is_earlier = index < before.count;
            let (mode, mut state) = if is_earlier {
                before.states[index]
            } else {
                (self.mode(), StateId::START)
            };
            let dfa = &*self.lexer.modes[mode.index()].dfa;
            for c in lexeme.chars() {
                let Some(next) = dfa.step(state, c) else {
                    continue 'matches;
                };
                // Whether a rule with conditions takes the longer match shows when the text is read back.
                if is_earlier
                    && let Some(label) = dfa.automaton.label(next)
                    && !self.has_conditions(label)
                {
                    return None;
                }
                state = next;
            }
            if is_earlier && self.is_wary {
                return None;
            }
            if !dfa.automaton.edges(state).is_empty() && !after.states[..after.count].contains(&(mode, state)) {
                *after.states.get_mut(after.count)? = (mode, state);
                after.count += 1;
            }
        }
        Some(after)
    }

    /// Writes a token, after as little else as it needs, and returns the range of its last match.
    pub(crate) fn token(&mut self, token: Symbol, source: &mut impl LexemeSource) -> Option<Range<usize>> {
        match &self.lexer.layout {
            Some(layout) => self.token_in_lines(layout, token, source),
            None => self.token_of_a_rule(token, source),
        }
    }

    /// Two tokens side by side may open a nested or a delimited one, as `/` and `*` do. That does no harm until the
    /// closing text comes, when it is too late to part them. So they are parted at once, where that can be done.
    #[inline(always)]
    fn token_of_a_rule(&mut self, token: Symbol, source: &mut impl LexemeSource) -> Option<Range<usize>> {
        let has_opening =
            |rule: &SpecialRule| matches!(rule.matcher, SpecialMatcher::Nested(_) | SpecialMatcher::Delimited(_));
        if self.state.growing.count > 0
            && self.lexer.special_rules.iter().any(has_opening)
            && !source.happens(RISK_ODDS)
        {
            self.is_wary = true;
            let range = self.token_in_any_way(token, source);
            self.is_wary = false;
            if range.is_some() {
                return range;
            }
        }
        self.token_in_any_way(token, source)
    }

    fn token_in_any_way(&mut self, token: Symbol, source: &mut impl LexemeSource) -> Option<Range<usize>> {
        if let Some(range) = self.search(token, Try::new(0, 0), source) {
            return Some(range);
        }
        if !self.is_within_reach(token) {
            return None;
        }
        let detours = (1..=LONGEST_DETOUR).map(|detour| Try::new(detour, 0));
        let other_texts = (1..ATTEMPTS).flat_map(|attempt| [Try::new(0, attempt), Try::new(1, attempt)]);
        detours
            .chain(other_texts)
            .find_map(|way| self.search(token, way, source))
            .or_else(|| self.after_a_telling_gap(|writer| writer.token_here(token, 0, source)))
    }

    /// Tries `write` after each skipped text that an anchor or a look-ahead may be waiting for.
    fn after_a_telling_gap<T>(&mut self, mut write: impl FnMut(&mut Self) -> Option<T>) -> Option<T> {
        let gaps = self.state.read_back.as_ref()?.telling_gaps();
        let lexer = self.lexer;
        let only_skips = |label: &&Label| lexer.effects[label.index()] == Effect::plain(Output::Skip);
        for gap in gaps {
            let earlier = self.state.clone();
            let mut skips = lexer.silent(self.mode()).iter().filter(only_skips);
            if skips.any(|&skip| self.piece(skip, 0, &mut Exactly(&gap)))
                && let Some(written) = write(self)
            {
                return Some(written);
            }
            self.go_back(earlier);
        }
        None
    }

    /// Adds skipped text if the last token needs something after it.
    pub(crate) fn finish(&mut self) {
        let may_end = |writer: &mut Self| match &writer.state.read_back {
            Some(read_back) => read_back.holds_before(writer.lexer, &mut writer.text, ""),
            None => true,
        };
        if !may_end(self) {
            self.after_a_telling_gap(|writer| may_end(writer).then_some(()));
        }
    }

    /// Whether the current mode gives the token, or can be left without giving another.
    fn is_within_reach(&self, token: Symbol) -> bool {
        let mode = self.mode();
        let leaves = |label: &Label| !self.lexer.effects[label.index()].switches.is_empty();
        self.lexer.silent(mode).iter().any(leaves) || self.lexer.sources(token).iter().any(|&(own, _)| own == mode)
    }

    fn search(&mut self, token: Symbol, way: Try, source: &mut impl LexemeSource) -> Option<Range<usize>> {
        if way.detour == 0 {
            return self.token_here(token, way.attempt, source);
        }
        let lexer = self.lexer;
        let mut separators = 0;
        for &label in lexer.silent(self.mode()) {
            let effect = &lexer.effects[label.index()];
            let is_separator = effect.switches.is_empty();
            separators += usize::from(is_separator);
            // Only a change of mode is worth a long search, and only one separator is worth trying after another.
            let is_futile = is_separator && way.detour > 1 && separators > 1;
            if is_futile || (way.is_begun && effect.output == Output::Skip) {
                continue;
            }
            let earlier = self.state.clone();
            if (0..ATTEMPTS).any(|attempt| self.piece(label, attempt, &mut Simplest)) {
                let rest = Try {
                    detour: way.detour - 1,
                    is_begun: effect.output == Output::More,
                    ..way
                };
                if let Some(range) = self.search(token, rest, source) {
                    return Some(range);
                }
                self.go_back(earlier);
            }
        }
        None
    }

    /// Writes a token with nothing before it, by any of the current mode's labels for it.
    #[inline(always)]
    fn token_here(&mut self, token: Symbol, attempt: usize, source: &mut impl LexemeSource) -> Option<Range<usize>> {
        let start = self.text.len();
        let mode = self.mode();
        let sources = self.lexer.sources(token);
        let (last, first) = sources.split_at(source.first_of(sources.len()));
        for &(own, label) in first.iter().chain(last) {
            if own == mode && self.piece(label, attempt, source) {
                return Some(start..self.text.len());
            }
        }
        None
    }

    /// Writes some skipped text if the token after it can still be written, and then that token.
    pub(crate) fn token_after(
        &mut self,
        skip: Label,
        token: Symbol,
        gap: &mut impl LexemeSource,
        source: &mut impl LexemeSource,
    ) -> Option<Range<usize>> {
        let earlier = self.state.clone();
        let has_gap = match self.lexer.layout {
            Some(_) => self.gap_in_lines(skip, gap),
            None => self.piece(skip, 0, gap),
        };
        if has_gap && let Some(range) = self.token(token, source) {
            return Some(range);
        }
        self.go_back(earlier);
        self.token(token, source)
    }
}
