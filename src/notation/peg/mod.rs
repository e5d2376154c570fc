//! Reads plain parsing expression grammars: Ford's notation, and what the usual parser generators add to it.
//!
//! In order: `dialect` tells the tool that a file is for, `rules` and `expression` parse it into a `tree`, `lower` turns
//! that into the [`Peg`](crate::grammar::syntax::peg::Peg) that gives verdicts, `termination` refuses what would never
//! end, and `outline` makes the context-free grammar from which strings are derived. The pest reader shares that step.

mod actions;
mod bars;
mod dialect;
mod expression;
mod lexical;
mod lower;
mod names;
mod octets;
pub(super) mod outline;
mod prefixes;
mod rules;
mod spacing;
mod terminals;
mod termination;
mod tree;

use std::sync::Arc;

use crate::error::Result;
use crate::grammar::syntax::Syntax;
use crate::limits::Limits;
use crate::source::Source;

/// The help for a rule that is used and not defined.
pub(super) const DEFINE_OR_ADD_FILE: &str = "define each rule, or add the file that does: with `Grammar::from_files`, or \
                                             with `--with FILE` on the command line";

/// Reads the sources as one grammar.
pub(crate) fn read(sources: &[Arc<Source>], limits: &Limits) -> Result<Syntax> {
    let size = sources.iter().map(|source| source.text.len()).sum();
    limits.with_stack(size, || {
        let mut parsed = tree::Parsed::default();
        for source in sources {
            rules::read(source, limits, &mut parsed)?;
        }
        let definitions = names::Definitions::new(&parsed)?;
        let lowered = lower::lower(&definitions, limits)?;
        termination::check(&lowered.peg, &lowered.heads)?;
        let mut syntax = outline::outline(lowered.peg, &lowered.heads);
        for name in lowered.spelling_rules {
            syntax.rules[name.index()].own = false;
        }
        syntax.warnings.extend(parsed.warnings.iter().cloned());
        syntax.warnings.extend(lowered.warnings);
        super::classes::check(&syntax, limits)?;
        Ok(syntax)
    })
}
