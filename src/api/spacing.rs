//! `%skip` and `%token` for a grammar file that is not to be edited.

use super::grammar::Grammar;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, Role};
use crate::notation::regex::Parts;
use crate::source::Source;

impl Grammar {
    /// Lets any text that the regex `pattern` matches stand between tokens, as a `%skip` line does. It may be called
    /// several times, as for white space and for comments.
    ///
    /// An EBNF or ABNF grammar then has a lexer. Its tokens are its literals and classes, the rules that
    /// [`define`](Grammar::define) supplies, and those that [`tokens`](Grammar::tokens) names. A bad pattern, or a
    /// grammar in a notation that has its own way to skip text, is an error of [`language`](Grammar::language).
    ///
    /// ```
    /// let grammar = nearmiss::Grammar::abnf("jump = \"goto\" name \";\"\nname = 1*ALPHA")?;
    /// let jumps = grammar.skip(" +").tokens(["name"]).language("jump")?;
    /// assert!(jumps.contains("goto end ;"));
    /// assert!(!jumps.contains("gotoend;") && !jumps.contains("goto e nd;"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn skip(self, pattern: &str) -> Grammar {
        self.change(|this| {
            this.check_room_for_lexer("`skip`")?;
            let pattern = Source::new("skip", pattern).whole();
            let mut parts = Parts::new(&this.limits);
            parts.announce(&pattern)?;
            let machine = parts.compile(&pattern)?;
            this.syntax.patterns.push((machine.clone(), pattern.clone()));
            let skipped = this.syntax.add(Expr::Regular(machine), pattern);
            this.syntax.skips.get_or_insert_default().push(skipped);
            Ok(())
        })
    }

    /// Makes tokens of these rules, as a `%token` line does. Skipped text cannot stand within a token, and the lexer
    /// takes the longest one that it can. See [`skip`](Grammar::skip).
    ///
    /// A name that the grammar does not have, or a rule that is not regular, is an error of
    /// [`language`](Grammar::language).
    #[must_use]
    pub fn tokens(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Grammar {
        let mut names = names.into_iter();
        self.change(|this| {
            this.check_room_for_lexer("`tokens`")?;
            this.syntax.skips.get_or_insert_default();
            names.try_for_each(|name| this.declare_token(name.as_ref()))
        })
    }

    fn declare_token(&mut self, name: &str) -> Result<()> {
        let id = self.find(name)?;
        let rule = &mut self.syntax.rules[id.index()];
        rule.role = Role::Token;
        // The lexer finds its tokens by their uses, and a token needs none in a rule.
        let span = rule.span.clone();
        self.syntax.add(Expr::Name(id), span);
        Ok(())
    }

    fn check_room_for_lexer(&self, what: &str) -> Result<()> {
        let (reason, remedy) = if self.syntax.peg.is_some() {
            (
                "has no tokens",
                "write the white space into its rules; in pest, define `WHITESPACE`",
            )
        } else if self.syntax.shared_lexer.is_some() {
            ("has its tokens from `with_lexer`", "add the rule to that lexer")
        } else if self.syntax.lexer_rules.is_some() {
            (
                "has a lexer of its own",
                "add the rule to the grammar, or replace its lexer through `with_lexer`",
            )
        } else {
            return Ok(());
        };
        let message = format!("{what} is not for this grammar, which {reason}");
        Err(Error::new(ErrorKind::Unsupported, message).help(remedy))
    }
}
