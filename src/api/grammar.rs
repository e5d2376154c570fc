//! A grammar as read, before a start rule is chosen.

use std::fmt;

use once_cell::sync::OnceCell;

use super::language::Language;
use crate::automaton::CharSet;
use crate::engine::Directives;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar;
use crate::grammar::syntax::{Alternative, Expr, ExprId, NameId, Syntax, predicates};
use crate::limits::Limits;
use crate::util::SharedSort;
use crate::warning::Warning;

/// What to take an ANTLR grammar's semantic predicates for. See [`Grammar::predicates`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Predicates {
    /// They always hold. The real parser may refuse some strings that are labelled accepted.
    AssumeTrue,
    /// They never hold. The real parser may take some strings that are labelled rejected.
    LeaveOut,
}

/// A set of rules. [`language`](Grammar::language) compiles it for one start rule.
///
/// ```
/// use nearmiss::{Grammar, Language};
///
/// let lists = Grammar::ebnf(r#"list ::= "(" (item ("," item)*)? ")"   item ::= name | list"#)?
///     .define("name", Language::regex("[a-z]+")?)
///     .language("list")?;
/// assert!(lists.contains("(a,(b),())"));
/// assert_eq!(lists.check("(a,)").unwrap_err().offset(), 3);
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    pub(crate) syntax: Syntax,
    pub(crate) limits: Limits,
    pub(super) directives: Directives,
    /// The first mistake in a call that returns no `Result`.
    mistake: Option<Error>,
    /// Whether any such call has been made.
    pub(super) is_changed: bool,
    warnings: OnceCell<Vec<Warning>>,
}

impl Grammar {
    pub(super) fn new(syntax: Syntax, limits: Limits) -> Grammar {
        Grammar {
            syntax,
            limits,
            directives: Directives::default(),
            mistake: None,
            is_changed: false,
            warnings: OnceCell::new(),
        }
    }

    /// Compiles the language of the strings that the rule `start` derives. Only what that rule reaches must be
    /// complete.
    ///
    /// # Errors
    ///
    /// The calls on a grammar that return no `Result`, such as [`define`](Grammar::define), report their first mistake
    /// here.
    ///
    /// - [`Undefined`](crate::ErrorKind::Undefined) if the grammar has no rule `start`, or that rule needs one that is
    ///   undefined or given only in prose. An earlier call that names an unknown rule, alternative, predicate or
    ///   feature has this kind too.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the rules cannot be compiled, as with an ANTLR predicate
    ///   that is not settled or a token that is not regular. An earlier call that does not apply to this grammar, or
    ///   that gives a bad weight, has this kind too.
    /// - [`Syntax`](crate::ErrorKind::Syntax) if a pattern given to [`skip`](Grammar::skip) is malformed, or a literal
    ///   in an ANTLR parser grammar has no lexer rule.
    /// - [`Empty`](crate::ErrorKind::Empty) if the rule derives no string, or steering leaves it none.
    /// - [`GaveUp`](crate::ErrorKind::GaveUp) if the search for a string that meets the steering gave up.
    /// - [`Limit`](crate::ErrorKind::Limit) if the compiled grammar would pass one of its [`Limits`].
    pub fn language(&self, start: &str) -> Result<Language> {
        self.compile(self.start(start)?, &CharSet::all())
    }

    /// A rule to start from, once all is well with the calls so far.
    pub(crate) fn start(&self, name: &str) -> Result<NameId> {
        self.check_calls()?;
        self.find(name)
    }

    /// Fails with the first mistake in the calls so far.
    pub(crate) fn check_calls(&self) -> Result<()> {
        self.mistake.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn find(&self, name: &str) -> Result<NameId> {
        let bare = name
            .strip_prefix('<')
            .and_then(|name| name.strip_suffix('>'))
            .unwrap_or(name);
        self.syntax.find(bare).ok_or_else(|| {
            let near = grammar::nearest_names(&self.syntax, bare);
            let error = Error::new(ErrorKind::Undefined, format!("the grammar has no rule `{name}`"));
            let help = if near.is_empty() {
                format!(
                    "its first rules are `{}`",
                    self.rules().take(8).collect::<Vec<_>>().join("`, `")
                )
            } else {
                format!("did you mean `{}`?", near.join("` or `"))
            };
            error.help(help)
        })
    }

    /// The names of the rules that the grammar defines, in the order of their definitions.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        let mut defined: Vec<_> = self
            .syntax
            .rules
            .iter()
            .filter(|rule| rule.own && !rule.alternatives.is_empty())
            .collect();
        defined.order_by_key(|rule| rule.alternatives[0].body);
        defined.into_iter().map(|rule| rule.name.as_str())
    }

    /// What is odd about the grammar, but does not stop it from being used.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings
            .get_or_init(|| grammar::warnings(&self.syntax, &self.limits))
    }

    pub(crate) fn refuse_peg(&self, what: &str) -> Result<()> {
        let message = || format!("{what} is not supported for a pest grammar or a PEG, whose choices are ordered");
        if self.syntax.peg.is_some() {
            Err(Error::new(ErrorKind::Unsupported, message()))
        } else {
            Ok(())
        }
    }

    pub(crate) fn change(mut self, change: impl FnOnce(&mut Grammar) -> Result<()>) -> Grammar {
        let mistake = change(&mut self).err();
        Grammar {
            mistake: self.mistake.or(mistake),
            is_changed: true,
            warnings: OnceCell::new(),
            ..self
        }
    }

    /// Supplies or replaces a rule, with a regex or with a rule of another grammar. `name` may also be the words of
    /// a prose value or a special sequence. In a grammar with a lexer it is a token, which leaves keywords their texts.
    ///
    /// A name that the grammar does not have is an error of [`language`](Grammar::language).
    #[must_use]
    pub fn define(self, name: &str, language: Language) -> Grammar {
        self.change(|this| {
            this.refuse_peg("`define`")?;
            if this.syntax.shared_lexer.is_some() {
                let message = format!("`define` cannot supply `{name}`, since `with_lexer` supplies all tokens");
                let error = Error::new(ErrorKind::Unsupported, message);
                return Err(error.help("add a rule of this kind to the lexer"));
            }
            let is_named = |id: &ExprId| matches!(&this.syntax.node(*id).expr, Expr::Prose(words) if words == name);
            let prose: Vec<ExprId> = (0..this.syntax.nodes.len()).map(ExprId::new).filter(is_named).collect();
            let rule = match this.find(name) {
                Err(unknown) if prose.is_empty() => return Err(unknown),
                found => found.ok(),
            };
            let expr = language.engine.as_expr(&mut this.syntax)?;
            for id in prose {
                this.syntax.replace_prose(id, expr.clone());
            }
            if let Some(rule) = rule {
                this.syntax.replace(rule, expr);
            }
            Ok(())
        })
    }

    /// Lets an ANTLR grammar be used although it depends on code outside it, and says what to assume of its semantic
    /// predicates. With either choice, alternatives that need a token which no lexer rule emits are left out. Other
    /// notations are not affected.
    ///
    /// The choice holds for the predicates that [`predicate`](Grammar::predicate) does not settle.
    #[must_use]
    pub fn predicates(self, choice: Predicates) -> Grammar {
        self.change(|this| {
            let Syntax {
                lexer_rules: Some(lexer_rules),
                nodes,
                ..
            } = &mut this.syntax
            else {
                return Ok(());
            };
            lexer_rules.predicates.assume(choice == Predicates::AssumeTrue, nodes);
            Ok(())
        })
    }

    /// Says whether the semantic predicates with this text hold, in an ANTLR grammar. The text may come with or
    /// without its `{` and `}?`, and with other white space.
    ///
    /// This overrides [`predicates`](Grammar::predicates), whichever is called first. That opt-in is not needed once
    /// every predicate that matters is settled. A text that no predicate has is an error of
    /// [`language`](Grammar::language).
    ///
    /// ```
    /// let text = "grammar Block; s: '{' CLOSE EOF; END: {inTemplate()}? '}'; CLOSE: '}';";
    /// let blocks = nearmiss::Grammar::antlr(text)?.predicate("inTemplate()", false).language("s")?;
    /// assert!(blocks.contains("{}"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn predicate(self, text: &str, holds: bool) -> Grammar {
        self.change(|this| {
            let Syntax { lexer_rules, nodes, .. } = &mut this.syntax;
            let mut none = predicates::Predicates::default();
            let predicates = lexer_rules
                .as_mut()
                .map_or(&mut none, |lexer_rules| &mut lexer_rules.predicates);
            predicates.settle(text, holds, nodes)
        })
    }

    /// Draws each alternative, option or list item that uses `rule` this many times as often. The default is 1,
    /// and 0 leaves it out wherever there is a choice. The language stays the same.
    ///
    /// An unknown rule, or a factor that is negative or not finite, is an error of [`language`](Grammar::language).
    #[must_use]
    pub fn weight(self, rule: &str, factor: impl Into<f64>) -> Grammar {
        self.change(|this| {
            let rule = this.find(rule)?;
            let weight = checked(factor.into())?;
            for copy in this.syntax.copies(rule) {
                this.syntax.rules[copy.index()].weight = weight;
            }
            Ok(())
        })
    }

    /// Draws one alternative of `rule` this many times as often. Alternatives are counted from 0, and the default
    /// factor is 1. The language stays the same.
    ///
    /// An unknown rule or alternative, or a factor that is negative or not finite, is an error of
    /// [`language`](Grammar::language).
    #[must_use]
    pub fn weight_alternative(self, rule: &str, index: usize, factor: impl Into<f64>) -> Grammar {
        let factor = factor.into();
        self.change(|this| {
            for rule in this.syntax.copies(this.find(rule)?) {
                let rule = this.syntax.rule(rule);
                let Some(&Alternative { body, .. }) = rule.alternatives.get(index) else {
                    let message = format!(
                        "`{}` has no alternative {index}: it has {}, counted from 0",
                        rule.name,
                        rule.alternatives.len()
                    );
                    return Err(Error::new(ErrorKind::Undefined, message).at(&rule.span, ""));
                };
                this.syntax.nodes[body.index()].weight = checked(factor)?;
            }
            Ok(())
        })
    }
}

fn checked(weight: f64) -> Result<f64> {
    if (0.0..f64::INFINITY).contains(&weight) {
        Ok(weight)
    } else {
        Err(Error::new(
            ErrorKind::Unsupported,
            format!("a weight must be finite and not negative, but is {weight}"),
        ))
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Grammar")
            .field(&self.rules().collect::<Vec<_>>())
            .finish()
    }
}
