//! The two ways between a grammar and a lexer, so that one token list serves the tests of both.

use std::fmt::Debug;

use super::grammar::Grammar;
use super::lexer::Lexer;
use crate::automaton::CharSet;
use crate::engine::LexerEngine;
use crate::error::Result;
use crate::grammar;
use crate::request::Units;
use crate::warning::WarningKind;

impl Grammar {
    /// Compiles the grammar's own tokens, so that you can test a lexer against them. The grammar must have a lexer, as
    /// an ANTLR grammar has, or an EBNF grammar with `%token` or `%skip`.
    ///
    /// The kinds are the names of the tokens. A literal or a pattern that has no name is a kind as it is written.
    ///
    /// ```
    /// let lexer = nearmiss::Grammar::antlr("grammar Sum; sum: N ('+' N)*; N: [0-9]+; WS: ' ' -> skip;")?.lexer()?;
    /// let lexed = lexer.tokenize("12 +");
    /// assert_eq!(lexed.tokens(), [("N".to_owned(), 0..2), ("'+'".to_owned(), 3..4)]);
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the grammar has no lexer, or
    ///   [`with_lexer`](Grammar::with_lexer) has replaced it.
    /// - Any error that [`language`](Grammar::language) gives for a token's rule or for an earlier call on the grammar.
    pub fn lexer(&self) -> Result<Lexer<String>> {
        self.check_calls()?;
        let own = grammar::own_lexer(&self.syntax, &self.limits)?;
        let mut engine = LexerEngine::new(own.compilation, Units::Chars, self.limits);
        engine.warnings = own.warnings;
        engine.syntax = Some(self.syntax.clone());
        Ok(Lexer::new(engine, own.kinds))
    }

    /// Lets `lexer` supply the terminals, in the place of the grammar's own tokens and skipped text.
    ///
    /// A name stands for the kind whose `Debug` it is, without the quotes of a string. A literal stands for the token
    /// that has no other text. What is neither, in the rules that the start rule reaches, is an error of
    /// [`language`](Grammar::language). See [the manual](crate::manual::grammars).
    ///
    /// ```
    /// use nearmiss::{Grammar, Lexer};
    ///
    /// #[derive(Clone, Debug, PartialEq)]
    /// enum Token { Number, Plus }
    ///
    /// let lexer = Lexer::builder().regex(Token::Number, "[0-9]+").literal(Token::Plus, "+").skip(" +").build()?;
    /// let sums = Grammar::ebnf("sum ::= Number ('+' Number)*")?.with_lexer(&lexer).language("sum")?;
    /// assert!(sums.contains("1 + 23") && !sums.contains("1 23"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn with_lexer<K: Debug>(self, lexer: &Lexer<K>) -> Grammar {
        self.change(|this| {
            this.refuse_peg("`with_lexer`")?;
            // The grammar gets a copy, so that its messages name the tokens as its rules do.
            let mut renamed = lexer.engine.lexer.restrict(&CharSet::all());
            renamed.names = lexer.kinds.iter().map(name_of).collect();
            grammar::share_lexer(&mut this.syntax, renamed, &this.limits);

            let warnings = lexer.engine.warnings.iter();
            let uncertain = warnings.filter(|warning| warning.kind() == WarningKind::UncertainLabels);
            this.syntax.warnings.extend(uncertain.cloned());
            Ok(())
        })
    }
}

/// A kind's `Debug`, less the quotes of a string and the backslashes that those call for.
fn name_of(kind: &impl Debug) -> String {
    let printed = format!("{kind:?}");
    let Some(inside) = printed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return printed;
    };
    let parts: Vec<String> = inside.split(r"\\").map(|part| part.replace("\\\"", "\"")).collect();
    parts.join(r"\")
}

#[cfg(test)]
mod tests {
    use super::name_of;

    #[test]
    fn a_string_is_its_own_name() {
        for name in ["Name", "'+'", r#""if""#, r"'\\'", r#"'\"'"#, ""] {
            assert_eq!(name_of(&name), name);
        }
        assert_eq!(name_of(&Some(1)), "Some(1)");
    }
}
