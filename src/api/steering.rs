//! The methods of [`Grammar`] that choose which strings are used, and change no label.

use std::sync::Arc;

use super::grammar::Grammar;
use super::language::Language;
use super::tree::Tree;
use crate::automaton::CharSet;
use crate::engine::{Directive, Hook, LanguageEngine};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::CompiledGrammar;
use crate::grammar::syntax::NameId;

/// # Steering
///
/// These methods choose which strings are drawn, shrunk to and put in suites. [`contains`](Language::contains) and every
/// label stay as they are. A near miss meets them apart from its slip.
///
/// An unknown rule, and steering that cannot be met, are errors of [`language`](Grammar::language).
impl Grammar {
    /// Takes the texts of `rule` only from `language`. Those that the rule does not derive are left out.
    ///
    /// ```
    /// use nearmiss::{Grammar, Language};
    ///
    /// let dates = Grammar::ebnf(r#"date ::= month "/" day   month ::= [0-9][0-9]   day ::= [0-9][0-9]"#)?
    ///     .narrow("month", Language::regex("0[1-9]|1[0-2]")?)
    ///     .language("date")?;
    /// assert!(dates.accepted().samples(1)?.take(100).all(|date| ("01"..="12").contains(&&date[..2])));
    /// assert!(dates.contains("13/01"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn narrow(self, rule: &str, language: Language) -> Grammar {
        self.steer(rule, Directive::Narrow(language.engine))
    }

    /// Leaves out the strings that need `rule`. It may also be a token, a part of one, or skipped text such as a comment.
    #[must_use]
    pub fn avoid(self, rule: &str) -> Grammar {
        self.steer(rule, Directive::Avoid)
    }

    /// Makes `condition` hold for every use of `rule`, by drawing that part of a string again until it does.
    ///
    /// ```
    /// let bytes = nearmiss::Grammar::ebnf(r#"list ::= byte ("," byte)*   byte ::= [0-9]+"#)?
    ///     .require("byte", |byte| byte.text().parse::<u8>().is_ok())
    ///     .language("list")?;
    /// for list in bytes.accepted().samples(1)?.take(100) {
    ///     assert!(list.split(',').all(|byte| byte.parse::<u8>().is_ok()));
    /// }
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn require(self, rule: &str, condition: impl Fn(Tree<'_>) -> bool + Send + Sync + 'static) -> Grammar {
        let hook = Hook::new(move |subtree| condition(Tree::new(subtree)));
        self.steer(rule, Directive::Require(hook))
    }

    /// Gives each use of `rule` the text that `rewrite` returns for it, innermost first.
    ///
    /// The rule must derive the result. A text that is right already must be returned unchanged, since that is how
    /// shrink steps and suites are checked.
    ///
    /// ```
    /// let fields = nearmiss::Grammar::ebnf(r#"field ::= size ":" data   size ::= [0-9]+   data ::= [a-z]*"#)?
    ///     .rewrite("field", |field| {
    ///         let data = field.children().last().unwrap().text();
    ///         format!("{}:{data}", data.len())
    ///     })
    ///     .language("field")?;
    /// assert_eq!(fields.shrink("5:hello", |field| field.contains("ll")), "2:ll");
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn rewrite(self, rule: &str, rewrite: impl Fn(Tree<'_>) -> String + Send + Sync + 'static) -> Grammar {
        let hook = Hook::new(move |subtree| rewrite(Tree::new(subtree)));
        self.steer(rule, Directive::Rewrite(hook))
    }

    /// Lets no rule stand more than `depth` times on one path from the root. At 1 nothing recurses.
    #[must_use]
    pub fn max_depth(self, depth: usize) -> Grammar {
        self.change(|this| {
            if depth == 0 {
                let message = "`max_depth(0)` leaves no string, since the start rule stands once in each";
                return Err(Error::new(ErrorKind::Empty, message).help("use `max_depth(1)` to rule out all recursion"));
            }
            this.directives.max_depth = Some(depth);
            Ok(())
        })
    }

    fn steer(self, rule: &str, directive: Directive) -> Grammar {
        self.change(|this| {
            let rule = this.find(rule)?;
            this.directives.add(rule, directive);
            Ok(())
        })
    }

    /// The language of a rule over the characters of `universe`, with the steering.
    pub(super) fn compile(&self, start: NameId, universe: &CharSet) -> Result<Language> {
        let grammar = Arc::new(CompiledGrammar::new(&self.syntax, start, universe, self.limits)?);
        Ok(Language::new(LanguageEngine::steered(grammar, &self.directives)?))
    }
}
