//! Collects a lexer's rules. The builders for text and for bytes share all methods that take no literal.

use std::fmt::{self, Debug};

use super::Lexer;
use crate::api::language::Language;
use crate::automaton::Symbol;
use crate::engine::LexerEngine;
use crate::error::Result;
use crate::lexer::Output;
use crate::notation::token_list::{Pattern, TokenList};
use crate::request::Units;

/// The rules of a [`Lexer`], in order. Made by [`Lexer::builder`].
///
/// The longest match wins, then the higher priority, then the earlier rule. An empty match never counts. A mistake in
/// any call is an error of [`build`](LexerBuilder::build).
///
/// ```
/// let lexer = nearmiss::Lexer::builder()
///     .regex("float", r"[0-9]+\.").not_followed_by("[.a-z]")
///     .regex("integer", "[0-9]+")
///     .literal("range", "..")
///     .nested("comment", "/*", "*/").skipped()
///     .error(r"/\*")
///     .build()?;
/// assert_eq!(lexer.tokenize("1../* /**/ */2.").tokens(), [("integer", 0..1), ("range", 1..3), ("float", 13..15)]);
/// assert_eq!(lexer.tokenize("1/* /**/").error(), Some(1));
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "call `build` to get the lexer"]
pub struct LexerBuilder<K> {
    pub(crate) list: TokenList,
    /// By token.
    kinds: Vec<K>,
}

/// The methods of a builder that has a `rules()`, which gives its `LexerBuilder`.
macro_rules! shared_methods {
    () => {
        /// Adds a token that is any text that the pattern matches. Anchors and word boundaries are not allowed.
        pub fn regex(mut self, kind: K, pattern: &str) -> Self {
            self.rules().add_token(kind, Pattern::Regex(pattern.to_owned()));
            self
        }

        /// Adds a pattern for text that gives no token, such as white space and comments.
        pub fn skip(mut self, pattern: &str) -> Self {
            self.rules()
                .list
                .add(Pattern::Regex(pattern.to_owned()), $crate::lexer::Output::Skip);
            self
        }

        /// Adds a rule for an error. It competes like any other rule, and where it wins, the text has an error at the
        /// start of the match.
        ///
        /// It describes a lexer that commits to a token. With `.error(r"/\*")`, an unclosed comment is an error, and
        /// not a slash and a star.
        pub fn error(mut self, pattern: &str) -> Self {
            self.rules()
                .list
                .add(Pattern::Regex(pattern.to_owned()), $crate::lexer::Output::Error);
            self
        }

        /// Sets the priority of the rule just added, which decides between matches of the same length. The default is
        /// 0, so a rule with a negative priority gives way to the rules that set none.
        pub fn priority(mut self, priority: i32) -> Self {
            self.rules()
                .list
                .change_last("priority", |rule| rule.priority = priority);
            self
        }

        /// The rule just added applies only where the text after its match begins with a match of `pattern`. That adds
        /// nothing to its length. Where its longest match fails the test, a shorter one may pass.
        pub fn followed_by(mut self, pattern: &str) -> Self {
            let look_ahead = ($crate::lexer::Polarity::FollowedBy, pattern.to_owned());
            self.rules()
                .list
                .change_last("followed_by", |rule| rule.look_aheads.push(look_ahead));
            self
        }

        /// The rule just added applies only where the text after its match does not begin with a match of `pattern`, as
        /// at the end of input. Where its longest match fails the test, a shorter one may pass.
        pub fn not_followed_by(mut self, pattern: &str) -> Self {
            let look_ahead = ($crate::lexer::Polarity::NotFollowedBy, pattern.to_owned());
            self.rules()
                .list
                .change_last("not_followed_by", |rule| rule.look_aheads.push(look_ahead));
            self
        }

        /// The rule just added applies only at the start of the text.
        pub fn at_start(mut self) -> Self {
            self.rules()
                .list
                .change_last("at_start", |rule| rule.anchor = $crate::lexer::Anchor::Start);
            self
        }

        /// The rule just added applies only at the start of the text, and right after a line feed.
        pub fn at_line_start(mut self) -> Self {
            let anchor = $crate::lexer::Anchor::LineStart;
            self.rules()
                .list
                .change_last("at_line_start", |rule| rule.anchor = rule.anchor.max(anchor));
            self
        }

        /// The rule just added yields no token. It cannot be an [`error`](Self::error) rule.
        pub fn skipped(mut self) -> Self {
            self.rules().list.skip_last();
            self
        }

        /// Later rules belong to this mode, and apply only in it. A lexer starts in the mode `"default"`, and its input
        /// may end in any mode.
        pub fn mode(mut self, name: &str) -> Self {
            self.rules().list.enter_mode(name);
            self
        }

        /// The rule just added enters a mode, from which [`pop`](Self::pop) goes back to the current one.
        pub fn push(mut self, mode: &str) -> Self {
            let command = $crate::notation::token_list::Command::Push(mode.to_owned());
            self.rules()
                .list
                .change_last("push", |rule| rule.commands.push(command));
            self
        }

        /// The rule just added goes back to the mode before the last [`push`](Self::push). If there is none, the text has
        /// an error at the start of the match.
        pub fn pop(mut self) -> Self {
            let command = $crate::notation::token_list::Command::Pop;
            self.rules()
                .list
                .change_last("pop", |rule| rule.commands.push(command));
            self
        }

        /// The rule just added puts a mode in the place of the current one.
        pub fn switch(mut self, mode: &str) -> Self {
            let command = $crate::notation::token_list::Command::Switch(mode.to_owned());
            self.rules()
                .list
                .change_last("switch", |rule| rule.commands.push(command));
            self
        }

        /// Makes indentation yield tokens of these three kinds, as Python's off-side rule does. Their spans are not
        /// compared.
        ///
        /// In the default mode, line ends and the blanks that start a line then need no rule. A line with a token ends
        /// in `newline`. Before its first token come an `indent` if it starts further right than its block, and a
        /// `dedent` for each block that it closes. A dedent to no level is an error.
        pub fn indentation(mut self, indent: K, dedent: K, newline: K) -> Self {
            let rules = self.rules();
            let indentation = $crate::notation::token_list::Indentation {
                indent: rules.token(indent),
                dedent: rules.token(dedent),
                newline: rules.token(newline),
                opening_brackets: Vec::new(),
                closing_brackets: Vec::new(),
                ends_last_line: true,
            };
            rules.list.indentation = Some(indentation);
            self
        }

        /// Joins the lines between tokens of these two kinds, as Python does within brackets. Call it after
        /// [`indentation`](Self::indentation), once for each pair. Whether the brackets match is left to the parser.
        pub fn brackets(mut self, open: K, close: K) -> Self {
            let rules = self.rules();
            let open = rules.token(open);
            let close = rules.token(close);
            rules.list.change_indentation("brackets", |indentation| {
                indentation.opening_brackets.push(open);
                indentation.closing_brackets.push(close);
            });
            self
        }

        /// Sets whether a last line without a line end yields a newline token too. By default it does, as in Python.
        /// Call it after [`indentation`](Self::indentation).
        pub fn final_newline(mut self, is_yielded: bool) -> Self {
            self.rules()
                .list
                .change_indentation("final_newline", |indentation| {
                    indentation.ends_last_line = is_yielded
                });
            self
        }

        /// Drops the rules of a kind that were added so far, so that others can stand in for them.
        pub fn without(mut self, kind: &K) -> Self {
            let rules = self.rules();
            rules.list.drop_kind(rules.find(kind), &format!("{kind:?}"));
            self
        }

        /// Replaces the default limits. Yours also hold for all that is built from the lexer.
        pub fn limits(mut self, limits: $crate::Limits) -> Self {
            self.rules().list.limits = limits;
            self
        }
    };
}
pub(crate) use shared_methods;

impl<K: Clone + PartialEq + Debug> LexerBuilder<K> {
    pub(crate) fn new(units: Units) -> Self {
        LexerBuilder {
            list: TokenList::new(units),
            kinds: Vec::new(),
        }
    }

    fn rules(&mut self) -> &mut Self {
        self
    }

    pub(crate) fn find(&self, kind: &K) -> Option<Symbol> {
        self.kinds.iter().position(|known| known == kind).map(Symbol::new)
    }

    /// The token that stands for a kind.
    pub(crate) fn token(&mut self, kind: K) -> Symbol {
        self.find(&kind).unwrap_or_else(|| {
            self.list.kind_names.push(format!("{kind:?}"));
            self.kinds.push(kind);
            Symbol::new(self.kinds.len() - 1)
        })
    }

    pub(crate) fn add_token(&mut self, kind: K, pattern: Pattern) {
        let token = self.token(kind);
        self.list.add(pattern, Output::Token(token));
    }

    /// Adds a token that is exactly this text.
    pub fn literal(mut self, kind: K, text: &str) -> Self {
        self.add_token(kind, Pattern::Literal(text.to_owned()));
        self
    }

    /// Adds a token that is any text of a regular language, such as a [`difference`](Language::difference).
    pub fn language(mut self, kind: K, language: Language) -> Self {
        let machine = language
            .engine
            .as_regular("a token")
            .map(|regular| regular.machine().clone());
        self.add_token(
            kind,
            Pattern::Language {
                name: language.engine.name.clone(),
                machine,
                regex: language.engine.pattern.clone(),
            },
        );
        self
    }

    /// Adds a token between two literals that nest, to any depth. If it is not closed, the rule does not match.
    pub fn nested(mut self, kind: K, open: &str, close: &str) -> Self {
        self.add_token(
            kind,
            Pattern::Nested {
                open: open.to_owned(),
                close: close.to_owned(),
            },
        );
        self
    }

    /// Adds a token that starts with the longest match of the pattern `open`, and runs to the end of the first text
    /// `close` after that. If there is none, the rule does not match.
    ///
    /// In `close`, `$1` to `$9` repeat the groups of the opening, and any other `$` stands for itself.
    ///
    /// ```
    /// let lua = nearmiss::Lexer::builder().delimited("string", r"\[(=*)\[", "]$1]").build()?;
    /// assert_eq!(lua.tokenize("[=[a]]b]=]").tokens(), [("string", 0..10)]);
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    pub fn delimited(mut self, kind: K, open: &str, close: &str) -> Self {
        self.add_token(
            kind,
            Pattern::Delimited {
                open: open.to_owned(),
                close: close.to_owned(),
            },
        );
        self
    }

    shared_methods!();

    /// Compiles the rules into a lexer.
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if a pattern is malformed, a nested or delimited token has unusable
    ///   delimiters, the default mode has no rule though other modes have, or a call is out of place, such as
    ///   [`priority`](Self::priority) before any rule.
    /// - [`Undefined`](crate::ErrorKind::Undefined) if a rule enters a mode that has no [`mode`](Self::mode) call, or
    ///   [`brackets`](Self::brackets) names a kind that has no rule.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if a pattern has an anchor, a word boundary, look-around or a
    ///   back-reference, or a token's [`language`](Self::language) is not regular.
    /// - [`Limit`](crate::ErrorKind::Limit) if a pattern or the lexer passes one of the [`limits`](Self::limits).
    pub fn build(self) -> Result<Lexer<K>> {
        let (compilation, mut warnings) = self.list.compile()?;
        let mut engine = LexerEngine::new(compilation, self.list.units, self.list.limits);
        engine.warnings.append(&mut warnings);
        Ok(Lexer {
            is_logos: self.list.is_logos,
            ..Lexer::new(engine, self.kinds)
        })
    }
}

impl<K: Debug> Debug for LexerBuilder<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LexerBuilder").field(&self.kinds).finish()
    }
}
