//! The plain words of a grammar, and the plain text of a word. `suite::plain` says what is plain.

use std::rc::Rc;

use once_cell::unsync::OnceCell;

use super::gaps::Gaps;
use super::retry::{Experience, Retries};
use super::words::Words;
use crate::automaton::{StateId, Symbol};
use crate::grammar::{CompiledGrammar, ShortestWords, Terminals};
use crate::lexer::{CompiledLexer, Spelt};
use crate::suite::plain::{DfaFiller, Literals, plain_char};

pub(crate) struct Filler<'a> {
    pub(crate) grammar: &'a CompiledGrammar,
    pub(crate) literals: Literals,
    /// By terminal, its plain text.
    texts: Vec<Option<String>>,
    /// The shortest words of the node network, with ties broken for the plain terminal.
    node_words: OnceCell<ShortestWords>,
    experience: OnceCell<Experience>,
    gaps: Gaps,
}

impl<'a> Filler<'a> {
    pub(crate) fn new(grammar: &'a CompiledGrammar) -> Filler<'a> {
        let literals = Literals::of(&grammar.syntax);
        let text_of = |symbol| match &grammar.terminals {
            Terminals::Chars(alphabet) => plain_char(alphabet.class(symbol)).map(String::from),
            Terminals::Tokens(lexer) => plain_lexeme(lexer, symbol, &literals),
        };
        Filler {
            grammar,
            texts: grammar.terminals.symbols().map(text_of).collect(),
            literals,
            node_words: OnceCell::new(),
            experience: OnceCell::new(),
            gaps: Gaps::default(),
        }
    }

    /// The filler for a criterion that needs none but for its [retries](Self::retries).
    pub(super) fn if_retried(grammar: &'a CompiledGrammar) -> Option<Rc<Filler<'a>>> {
        (!grammar.derives_exactly()).then(|| Rc::new(Filler::new(grammar)))
    }

    /// The search for other sentences than the shortest, unless the rules derive exactly and those always do.
    pub(super) fn retries(&self) -> Option<Retries<'_>> {
        (!self.grammar.derives_exactly()).then(|| Retries {
            filler: self,
            experience: self.experience.get_or_init(|| Experience::new(self.grammar)),
        })
    }

    /// What `ShortestWords` is given in the place of the terminals' examples. It takes the simplest of equally long
    /// ones, so the digits are moved round by one, which puts zero last.
    pub(super) fn ranking_examples(&self) -> Vec<Option<String>> {
        let moved = |c: char| match c.to_digit(10) {
            Some(digit) => char::from_digit((digit + 9) % 10, 10).unwrap_or(c),
            None => c,
        };
        match &self.grammar.terminals {
            Terminals::Tokens(_) => self.grammar.terminals.examples(),
            Terminals::Chars(_) => {
                let ranked = |text: &String| text.chars().map(moved).collect();
                self.texts.iter().map(|text| text.as_ref().map(ranked)).collect()
            }
        }
    }

    /// As `CompiledGrammar::shortest_words`, with plain terminals where there is a choice.
    pub(crate) fn shortest_words(&self) -> &ShortestWords {
        let build = || ShortestWords::new(&self.grammar.node_network, &self.ranking_examples());
        self.node_words.get_or_init(build)
    }

    pub(super) fn words(&self) -> Words<'_> {
        Words {
            network: &self.grammar.node_network,
            shortest: self.shortest_words(),
        }
    }

    /// The plain text of a terminal, if it has one.
    pub(crate) fn text_of(&self, symbol: Symbol) -> Option<&str> {
        self.texts[symbol.index()].as_deref()
    }

    /// The plain text that reads as `word`, if a text is found.
    pub(crate) fn spell(&self, word: &[Symbol]) -> Option<String> {
        match &self.grammar.terminals {
            Terminals::Chars(alphabet) => {
                let mut text = String::with_capacity(word.len());
                for symbol in word {
                    text.push_str(self.texts[symbol.index()].as_deref()?);
                }
                let corrections = self.literals.corrections(&text);
                let keeps_class = |&(at, written): &(usize, char)| {
                    alphabet.symbol(written) == alphabet.symbol(char::from(text.as_bytes()[at]))
                };
                let harmless: Vec<_> = corrections.into_iter().filter(keeps_class).collect();
                Some(corrected(text, &harmless))
            }
            Terminals::Tokens(lexer) => {
                if let Some(text) = self.gaps.spell(lexer, &self.texts, word) {
                    return Some(text);
                }
                let spelt = word.iter().map(|&token| Spelt {
                    token,
                    text: self.texts[token.index()].as_deref(),
                });
                let plain = lexer.respell(spelt).filter(|text| lexer.gives(text, word));
                plain.or_else(|| lexer.spell(word))
            }
        }
    }

    /// A text with its literals as written even where the other case is another terminal, as it is in a grammar that
    /// also has a class of capitals. The text stays as it is if that would change its verdict or its first error.
    pub(crate) fn as_written(&self, text: String) -> String {
        let grammar = self.grammar;
        if grammar.terminals.lexer().is_some() || !grammar.derives_exactly() {
            return text;
        }
        let mut corrections = self.literals.corrections(&text);
        // An `a` among no other letters is far more often the filler of a name than the hexadecimal digit "A".
        let is_other_letter = |byte: &u8| byte.is_ascii_alphabetic() && *byte != b'a';
        let is_in_word = |at: usize| {
            text.as_bytes()[at.saturating_sub(1)..]
                .iter()
                .take(3)
                .any(is_other_letter)
        };
        corrections.retain(|&(at, written)| written != 'A' || is_in_word(at));
        if corrections.is_empty() {
            return text;
        }
        let error_in = |text: &str| grammar.check(text).err().map(|rejection| rejection.offset);
        let error = error_in(&text);
        corrections.retain(|&(at, _)| Some(at) != error);
        let written = corrected(text.clone(), &corrections);
        if error_in(&written) == error { written } else { text }
    }
}

/// `corrections` are letters of ASCII, each with the offset of the letter that it replaces.
fn corrected(mut text: String, corrections: &[(usize, char)]) -> String {
    for &(at, written) in corrections {
        text.replace_range(at..=at, written.encode_utf8(&mut [0; 4]));
    }
    text
}

/// The shortest of the plain texts of the rules that give a token.
fn plain_lexeme(lexer: &CompiledLexer, token: Symbol, literals: &Literals) -> Option<String> {
    let sources = lexer.sources(token).iter();
    let languages = sources.filter_map(|&(mode, label)| lexer.language(mode, label));
    let texts = languages.map(|dfa| DfaFiller::plain(dfa, literals).completion(StateId::START));
    texts.min_by_key(|text| text.chars().count())
}
