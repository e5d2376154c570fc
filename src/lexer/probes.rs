//! Texts that aim at what breaks in the rules that no DFA describes. Suites hold them all, and samples pick among them.
//!
//! A probe is only a proposal: what it lexes as is found by scanning it.

use super::delimited::Pair;
use super::examples::{examples, loops};
use super::special::{SpecialMatcher, SpecialRule};
use super::{Anchor, CompiledLexer, Delimited, LookAhead, ModeId, Nested, Output};
use crate::automaton::{CharSet, StateId, order};
use crate::util::SharedSort;

/// One and two levels tell nesting from none, three tell counting from a flag, and the last is beyond a small table.
const DEPTHS: [usize; 5] = [1, 2, 3, 5, 40];

/// How often a loop in an opening is taken: once more than in the openings that the DFA has, and beyond a small table.
const TURNS: [usize; 2] = [3, 40];

/// How many loops of an opening are taken that often. Real openings have one or two.
const LOOPS: usize = 4;

/// How many lexemes of other modes are tried in a mode. That leaves room for all that open something in most lexers,
/// and keeps a long list of keywords from being repeated in every mode.
const FOREIGN_LEXEMES: usize = 16;

/// How many texts of a rule are tried against how many of its look-ahead.
const LEXEMES: usize = 6;
const WITNESSES: usize = 8;

/// How many ranges of a look-ahead's first characters are tried at both ends, and just outside them.
const RANGES: usize = 8;

/// What may stand in a body and upset a lexer: a line end, an escape, a quote, and a character of several bytes.
const ODD_BODIES: [&str; 5] = ["\n", "\\", "\"", "é", " "];

pub(crate) struct Probe {
    pub(crate) mode: ModeId,
    pub(crate) text: String,
    /// What it tries, in words.
    pub(crate) aim: String,
}

struct Prober<'a> {
    lexer: &'a CompiledLexer,
    mode: ModeId,
    subject: &'a str,
    found: &'a mut Vec<Probe>,
}

impl CompiledLexer {
    /// The simplest text of a mode that gives a token wherever it stands, and does nothing else.
    pub(crate) fn simplest_token(&self, mode: ModeId) -> Option<&str> {
        let tokens = &self.modes[mode.index()];
        let ordinary = tokens.labels().filter(|&label| self.is_ordinary_token(label));
        ordinary
            .filter_map(|label| tokens.simplest(label))
            .min_by_key(|text| order::key(text))
    }

    /// The delimited rules of a mode.
    pub(crate) fn delimited_rules(&self, mode: ModeId) -> impl Iterator<Item = &Delimited> {
        self.special_rules.iter().filter_map(move |rule| match &rule.matcher {
            SpecialMatcher::Delimited(delimited) if rule.mode == mode => Some(delimited),
            _ => None,
        })
    }

    /// The nested rules of a mode.
    pub(crate) fn nested_rules(&self, mode: ModeId) -> impl Iterator<Item = &Nested> {
        self.special_rules.iter().filter_map(move |rule| match &rule.matcher {
            SpecialMatcher::Nested(nested) if rule.mode == mode => Some(nested),
            _ => None,
        })
    }

    /// The probes that can be written in the lexer's characters.
    pub(crate) fn probes(&self) -> Vec<Probe> {
        let mut found = Vec::new();
        for rule in &self.special_rules {
            Prober {
                lexer: self,
                mode: rule.mode,
                subject: &rule.name,
                found: &mut found,
            }
            .rule(rule);
        }
        for mode in self.mode_ids() {
            Prober {
                lexer: self,
                mode,
                subject: &format!("in mode `{}`", self.mode_names[mode.index()]),
                found: &mut found,
            }
            .foreign_lexemes();
        }
        if self.layout.is_some() {
            Prober {
                lexer: self,
                mode: ModeId::DEFAULT,
                subject: "indentation",
                found: &mut found,
            }
            .layout();
        }
        let universe = self.modes[ModeId::DEFAULT.index()].dfa.alphabet.universe();
        found.retain(|probe| probe.text.chars().all(|c| universe.contains(c)));
        found
    }
}

/// The beginnings and ends of a literal, other than nothing and all of it.
fn parts_of(literal: &str) -> impl Iterator<Item = &str> {
    literal
        .char_indices()
        .skip(1)
        .flat_map(|(at, _)| [&literal[..at], &literal[at..]])
}

impl Prober<'_> {
    fn add(&mut self, text: String, aim: impl std::fmt::Display) {
        self.found.push(Probe {
            mode: self.mode,
            text,
            aim: format!("{}: {aim}", self.subject),
        });
    }

    fn rule(&mut self, rule: &SpecialRule) {
        let lexemes = match &rule.matcher {
            SpecialMatcher::Regular(dfa) => examples(dfa, LEXEMES),
            SpecialMatcher::Nested(nested) => {
                self.nested(nested);
                vec![format!("{}{}", nested.open, nested.close)]
            }
            SpecialMatcher::Delimited(delimited) => {
                self.delimited(delimited);
                delimited
                    .pairs()
                    .into_iter()
                    .map(|pair| pair.open + &pair.close)
                    .collect()
            }
            SpecialMatcher::Program(_) => return,
        };
        for lexeme in &lexemes {
            for look_ahead in &rule.look_aheads {
                self.look_ahead(lexeme, look_ahead);
            }
            if rule.anchor != Anchor::Anywhere {
                self.anchor(lexeme);
            }
        }
    }

    fn nested(&mut self, Nested { open, close }: &Nested) {
        for depth in DEPTHS {
            for (closings, aim) in [
                (depth - 1, "once too seldom"),
                (depth, "as often"),
                (depth + 1, "once too often"),
            ] {
                for body in ["", "a"] {
                    let text = format!("{open}{body}").repeat(depth) + &format!("{close}{body}").repeat(closings);
                    self.add(text, format_args!("opened {depth} deep and closed {aim}"));
                }
            }
        }
        self.add(
            format!("{open}{open}{close}{open}{close}{close}"),
            "two inner tokens side by side",
        );
        self.bodies(open, close, parts_of(open));
        for part in parts_of(open).chain(parts_of(close)) {
            let aim = format!("{part:?} beside an inner token");
            self.add(format!("{open}{part}{open}{close}{close}"), &aim);
            self.add(format!("{open}{open}{part}{close}{close}"), &aim);
            self.add(format!("{open}{open}{close}{part}{close}"), &aim);
        }
    }

    fn delimited(&mut self, delimited: &Delimited) {
        let pairs = delimited.pairs();
        for pair in &pairs {
            let Pair { open, close } = pair;
            self.add(open.clone(), format_args!("{open:?} is never closed"));
            self.add(
                format!("{open}a{close}a{close}"),
                format_args!("{open:?} is closed twice"),
            );
            let others = pairs
                .iter()
                .flat_map(|other| [other.open.as_str(), other.close.as_str()]);
            self.bodies(open, close, others);
        }
        for repeat in loops(&delimited.open).take(LOOPS) {
            for turns in TURNS {
                let open = repeat.text(turns);
                let close = delimited.closer.closing_text(&open);
                let too_short = delimited.closer.closing_text(&repeat.text(turns - 1));
                let aim = format!("a part of its opening is repeated {turns} times");
                self.add(format!("{open}a{close}"), &aim);
                self.add(format!("{open}a{too_short}"), &aim);
                self.add(format!("{open}a{too_short}a{close}"), &aim);
            }
        }
    }

    /// The lexemes of other modes, which a lexer that forgets its mode would find here too.
    fn foreign_lexemes(&mut self) {
        let lexer = self.lexer;
        let mut lexemes = Vec::new();
        for other in lexer.mode_ids().filter(|&other| other != self.mode) {
            let tokens = &lexer.modes[other.index()];
            for label in tokens.labels() {
                let is_layout = lexer.layout.as_ref().is_some_and(|layout| layout.has_token(label));
                let is_error = lexer.effects[label.index()].output == Output::Error;
                if let Some(text) = tokens.simplest(label).filter(|text| !text.is_empty() && !is_layout) {
                    lexemes.push((is_error || lexer.is_ordinary_token(label), text.to_owned()));
                }
                // Skipped rules share a label, so its simplest text is a blank and hides the comments.
                if let Some(texts) = tokens.language(label).filter(|_| lexer.silent(other).contains(&label)) {
                    lexemes.extend(examples(texts, LEXEMES).into_iter().map(|text| (false, text)));
                }
            }
        }
        // What opens a mode, a comment or a special token comes before the ordinary tokens.
        lexemes.order_by_key(|(is_ordinary, text)| (*is_ordinary, order::key(text)));
        lexemes.dedup();
        let token = lexer.simplest_token(self.mode).unwrap_or_default();
        for (_, lexeme) in lexemes.into_iter().take(FOREIGN_LEXEMES) {
            let aim = format!("{lexeme:?} of another mode");
            self.add(format!("{token}{lexeme}"), &aim);
            self.add(lexeme, &aim);
        }
    }

    /// Bodies that almost close the token, each with the token closed after it and not.
    fn bodies<'t>(&mut self, open: &str, close: &'t str, others: impl Iterator<Item = &'t str>) {
        for body in [""].into_iter().chain(parts_of(close)).chain(others).chain(ODD_BODIES) {
            self.add(
                format!("{open}{body}"),
                format_args!("{open:?} is followed only by {body:?}"),
            );
            let aim = format!("{open:?} holds {body:?}");
            self.add(format!("{open}{body}{close}"), &aim);
            self.add(format!("{open}{body}{body}{close}"), &aim);
            self.add(format!("{open}a{body}a{close}"), &aim);
        }
    }

    fn look_ahead(&mut self, lexeme: &str, look_ahead: &LookAhead) {
        let dfa = &*look_ahead.dfa;
        self.add(lexeme.to_owned(), "its look-ahead meets the end of input");
        let firsts = dfa.readable(&[StateId::START]);
        let mut witnesses = examples(dfa, WITNESSES);
        for c in firsts.ends().take(2 * RANGES) {
            let rest = dfa
                .step(StateId::START, c)
                .map_or_else(Vec::new, |state| dfa.completion(state));
            witnesses.push([c].into_iter().chain(rest).collect());
        }
        for witness in &witnesses {
            self.follow(lexeme, witness, "its look-ahead matches");
            let separator = self.lexer.separator();
            self.follow(
                lexeme,
                &format!("{separator}{witness}"),
                "its look-ahead matches only after skipped text",
            );
            let mut shortened = witness.clone();
            let Some(last) = shortened.pop() else { continue };
            self.follow(lexeme, &shortened, "its look-ahead breaks off");
            for wrong in CharSet::single(last).neighbours() {
                self.follow(
                    lexeme,
                    &format!("{shortened}{wrong}"),
                    "its look-ahead is missed by one character",
                );
            }
        }
    }

    /// A lexeme before some text, and before that text completed to a token.
    fn follow(&mut self, lexeme: &str, next: &str, aim: &str) {
        let aim = format!("{aim}, with {next:?}");
        self.add(format!("{lexeme}{next}"), &aim);
        let dfa = &self.lexer.modes[self.mode.index()].dfa;
        if let Some(state) = next.chars().try_fold(StateId::START, |state, c| dfa.step(state, c))
            && !dfa.automaton.is_accepting(state)
            && !dfa.automaton.is_empty()
        {
            self.add(
                format!("{lexeme}{next}{}", String::from_iter(dfa.completion(state))),
                &aim,
            );
        }
    }

    fn anchor(&mut self, lexeme: &str) {
        let token = self.lexer.simplest_token(self.mode).unwrap_or_default();
        let again = format!("{lexeme}\n");
        for before in [
            "",
            " ",
            "\n",
            "\r",
            "\r\n",
            "\n ",
            "\u{feff}",
            token,
            &format!("{token}\n"),
            lexeme,
            &again,
        ] {
            self.add(format!("{before}{lexeme}"), format_args!("after {before:?}"));
        }
    }

    fn layout(&mut self) {
        /// `x` stands for a token.
        const SHAPES: [(&str, &str); 22] = [
            ("x\n x\nx\n", "a block is opened and closed"),
            ("x\n x\n x\n", "a block has two lines"),
            ("x\n x\n  x\nx\n", "two blocks are closed at once"),
            ("x\n x\n  x\n x\n", "one of two blocks is closed"),
            ("x\n x\n  x\n   x\n", "the input ends three blocks deep"),
            ("x\n  x\nx\n x\n", "a second block has another width"),
            ("x\n  x\n x\n", "a dedent to no level"),
            ("x\n  x\n    x\n   x\n", "a dedent to no level between two blocks"),
            ("x\n  x\n    x\n x\n", "a dedent past a block to no level"),
            ("x\n x\nx\n  x\n x\n", "a dedent to a level that is closed"),
            (" x\nx\n", "the first line is indented"),
            ("  x\n x\n", "a dedent to no level after an indented first line"),
            ("x\n\n x\n\n x\n", "empty lines"),
            ("x\n  x\n \n   \n  x\n", "lines of only blanks"),
            ("\n\nx\n", "empty lines come first"),
            ("x \n x \nx \n", "blanks before the line ends"),
            ("x\n x\n ", "the input ends in blanks"),
            ("x\n x\n\n", "the input ends in an empty line"),
            ("x\n\tx\n\t\tx\n\tx\n", "tabs"),
            ("x\n\tx\n        x\n", "a tab and eight spaces"),
            ("x\n\tx\n    x\n", "a tab and then four spaces"),
            ("x\n \x0cx\n", "a form feed"),
        ];
        let Some(token) = self.lexer.simplest_token(self.mode) else {
            return;
        };
        for (shape, aim) in SHAPES {
            let text = shape.replace('x', token);
            self.add(
                text.trim_end_matches('\n').to_owned(),
                format_args!("{aim}, without a last line end"),
            );
            self.add(text.replace('\n', "\r\n"), format_args!("{aim}, with CR LF"));
            self.add(text, aim);
        }
        let tokens = &self.lexer.modes[self.mode.index()];
        for other in tokens.labels().filter_map(|label| tokens.simplest(label)) {
            self.add(
                format!("{token}\n  {token}\n {other}\n  {token}\n"),
                format_args!("{other:?} at no level"),
            );
            self.add(
                format!("{token} {other}\n {token}\n"),
                format_args!("{other:?} ends a line"),
            );
        }
        let Some(layout) = &self.lexer.layout else { return };
        for (&open, &close) in layout.opening_brackets.iter().zip(&layout.closing_brackets) {
            let Some((open, close)) = self.lexer.example(open).zip(self.lexer.example(close)) else {
                continue;
            };
            let text = format!("{token}\n  {open}\n {open}{token}\n\n{close}\n   {close}\n  {token}\n");
            self.add(text, format_args!("lines are joined within {open:?} and {close:?}"));
        }
    }
}
