//! What is odd about a grammar as a whole, whatever its start rule.

use super::syntax::{Expr, Syntax};
use super::{missing, tokens};
use crate::automaton::CharSet;
use crate::limits::Limits;
use crate::warning::{Warning, WarningKind};

/// The reader's own warnings, and then those that need no start rule.
pub(crate) fn warnings(syntax: &Syntax, limits: &Limits) -> Vec<Warning> {
    let mut found = syntax.warnings.clone();
    for (rule, _) in
        syntax.rules.iter().zip(missing::never_ending(syntax)).filter(|(rule, endless)| *endless && rule.own)
    {
        let warning =
            Warning::new(WarningKind::NeverEnds, format!("`{}` never ends, so it derives no string", rule.name));
        found.push(warning.at(&rule.span, "").help("add an alternative that does not recurse"));
    }
    for node in syntax.nodes.iter().filter(|node| matches!(&node.expr, Expr::Chars(set) if set.is_empty())) {
        found.push(
            Warning::new(WarningKind::NeverEnds, "this matches nothing: it holds no Unicode character")
                .at(&node.span, ""),
        );
    }
    if syntax.skips.is_some() {
        let lexer = limits.with_stack(syntax.depth(), || tokens::lexicon(syntax, &[], &CharSet::all(), limits));
        found.extend(lexer.into_iter().flat_map(|(.., warnings)| warnings));
    }
    found
}
