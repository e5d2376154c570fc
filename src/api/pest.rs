//! The choice between the two kinds of parser that `pest_derive` generates.

use super::grammar::Grammar;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::Syntax;
use crate::grammar::syntax::peg::Dialect;
use crate::notation::pest;

/// Which features `pest_derive` has when it generates a parser. See [`Grammar::pest_dialect`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PestDialect {
    /// Its default features. `x+` is `x ~ x*`, which takes the white space after a single `x`. Tags are ignored.
    Default,
    /// The feature `grammar-extras`. `x+` leaves the white space after its last `x`, and `PUSH_LITERAL` exists.
    GrammarExtras,
}

impl Grammar {
    /// Says how the parser of a pest grammar is built. Other notations are not affected.
    ///
    /// Without this call, samples, shrink steps and suites leave out the strings on which the dialects differ. Verdicts
    /// are then those of [`PestDialect::Default`], unless the grammar has `PUSH_LITERAL`.
    ///
    /// ```
    /// use nearmiss::{Grammar, PestDialect};
    ///
    /// let grammar = Grammar::pest(r#"top = { "a"+ }  WHITESPACE = _{ " " }"#)?;
    /// assert!(grammar.language("top")?.contains("a "));
    /// assert!(!grammar.pest_dialect(PestDialect::GrammarExtras).language("top")?.contains("a "));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[must_use]
    pub fn pest_dialect(self, dialect: PestDialect) -> Grammar {
        let dialect = match dialect {
            PestDialect::Default => Dialect::Default,
            PestDialect::GrammarExtras => Dialect::Extras,
        };
        self.change(|this| {
            let Some(peg) = this.syntax.peg.as_ref().filter(|peg| !peg.sources.is_empty()) else {
                return Ok(());
            };
            let mut syntax = pest::read_as(&peg.sources, Some(dialect), &this.limits)?;
            copy_weights(&this.syntax, &mut syntax)?;
            this.syntax = syntax;
            Ok(())
        })
    }
}

/// Carries the user's weights over to another reading of the same grammar.
fn copy_weights(from: &Syntax, to: &mut Syntax) -> Result<()> {
    for rule in from.rules.iter().filter(|rule| rule.own) {
        let weights: Vec<f64> = rule.alternatives.iter().map(|own| from.node(own.body).weight).collect();
        let weighs_alternatives = weights.iter().any(|&weight| weight != 1.0);
        let Some(name) = to
            .find(&rule.name)
            .filter(|_| weighs_alternatives || rule.weight != 1.0)
        else {
            continue;
        };
        for copy in to.copies(name) {
            let copy = &mut to.rules[copy.index()];
            copy.weight = rule.weight;
            if weighs_alternatives && copy.alternatives.len() != weights.len() {
                let message = format!(
                    "pest merges the alternatives of `{}` differently in this dialect",
                    rule.name
                );
                return Err(Error::new(ErrorKind::Unsupported, message)
                    .at(&rule.span, "")
                    .help("call `pest_dialect` before `weight_alternative`"));
            }
            for (alternative, &weight) in copy.alternatives.iter().zip(&weights) {
                to.nodes[alternative.body.index()].weight = weight;
            }
        }
    }
    Ok(())
}
