//! The semantic predicates of an ANTLR grammar, and what the user has said of them.
//!
//! A predicate's node is prose while it has no value. It becomes the empty text if it holds, and a choice of nothing
//! if it does not, so the later stages need not know of predicates.

use rustc_hash::FxHashSet;

use super::{Expr, ExprId, NameId, Node, Syntax};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(crate) node: ExprId,
    /// Its code on one line, without the braces.
    pub(crate) text: String,
    /// The value that was given for this text.
    settled: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Predicates {
    all: Vec<Predicate>,
    /// The value of those that are not settled one by one.
    assumed: Option<bool>,
}

impl Predicates {
    /// `code` is the predicate as written, with its braces.
    pub(crate) fn add(&mut self, node: ExprId, code: &str) {
        self.all.push(Predicate {
            node,
            text: bare(code),
            settled: None,
        });
    }

    /// Whether the user has opted in to all that depends on outside code.
    pub(crate) fn opted_in(&self) -> bool {
        self.assumed.is_some()
    }

    /// Gives a value to every predicate that has none of its own.
    pub(crate) fn assume(&mut self, holds: bool, nodes: &mut [Node]) {
        self.assumed = Some(holds);
        for predicate in self.all.iter().filter(|predicate| predicate.settled.is_none()) {
            nodes[predicate.node.index()].expr = expr_of(holds);
        }
    }

    /// Gives a value to the predicates with this text.
    pub(crate) fn settle(&mut self, text: &str, holds: bool, nodes: &mut [Node]) -> Result<()> {
        let wanted = bare(text);
        // White space inside may be part of a string in the code, so it counts wherever it tells predicates apart.
        let is_exact = self.all.iter().any(|predicate| predicate.text == wanted);
        let matches = |text: &str| {
            if is_exact {
                text == wanted
            } else {
                squeezed(text).eq(squeezed(&wanted))
            }
        };
        if !self.all.iter().any(|predicate| matches(&predicate.text)) {
            return Err(self.unknown(&wanted));
        }
        for predicate in self.all.iter_mut().filter(|predicate| matches(&predicate.text)) {
            predicate.settled = Some(holds);
            nodes[predicate.node.index()].expr = expr_of(holds);
        }
        Ok(())
    }

    fn unknown(&self, text: &str) -> Error {
        let texts: Vec<&str> = distinct(&self.all)
            .iter()
            .map(|predicate| predicate.text.as_str())
            .collect();
        let help = if texts.is_empty() {
            "it has no semantic predicates, which an ANTLR grammar writes as `{...}?`".to_owned()
        } else {
            format!("its predicates are `{}`", texts.join("`, `"))
        };
        Error::new(ErrorKind::Undefined, format!("the grammar has no predicate `{text}`")).help(help)
    }

    /// Those among `nodes` that have no value, one for each text.
    pub(crate) fn open_among(&self, syntax: &Syntax, nodes: &[ExprId]) -> Vec<&Predicate> {
        distinct(
            self.among(nodes)
                .filter(|predicate| matches!(syntax.node(predicate.node).expr, Expr::Prose(_))),
        )
    }

    /// Those among `nodes` that hold only because all are assumed to, one for each text.
    pub(crate) fn assumed_true_among(&self, nodes: &[ExprId]) -> Vec<&Predicate> {
        distinct(
            self.among(nodes)
                .filter(|predicate| predicate.settled.is_none() && self.assumed == Some(true)),
        )
    }

    /// Those among `nodes` that do not hold, one for each text.
    pub(crate) fn false_among(&self, nodes: &[ExprId]) -> Vec<&Predicate> {
        distinct(
            self.among(nodes)
                .filter(|predicate| predicate.settled.or(self.assumed) == Some(false)),
        )
    }

    fn among<'a>(&'a self, nodes: &[ExprId]) -> impl Iterator<Item = &'a Predicate> + use<'a> {
        let nodes: FxHashSet<ExprId> = nodes.iter().copied().collect();
        self.all.iter().filter(move |predicate| nodes.contains(&predicate.node))
    }
}

fn expr_of(holds: bool) -> Expr {
    if holds { Expr::EMPTY } else { Expr::Choice(Vec::new()) }
}

/// The code of a predicate on one line, whether or not it comes with its braces and question mark.
fn bare(text: &str) -> String {
    let text = text.trim();
    let braced = text.strip_suffix('?').unwrap_or(text).trim_end();
    let code = braced
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'))
        .unwrap_or(text);
    code.trim().lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

fn squeezed(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}

fn distinct<'a>(predicates: impl IntoIterator<Item = &'a Predicate>) -> Vec<&'a Predicate> {
    let mut texts = FxHashSet::default();
    predicates
        .into_iter()
        .filter(|predicate| texts.insert(&predicate.text))
        .collect()
}

/// The calls that give some predicates a value, to paste.
pub(crate) fn calls(predicates: &[&Predicate], holds: bool) -> String {
    let calls: String = predicates
        .iter()
        .map(|own| format!(".predicate({:?}, {holds})", own.text))
        .collect();
    format!("`grammar{calls}`")
}

/// The same as arguments of the command line, quoted for a POSIX shell.
pub(crate) fn flags(predicates: &[&Predicate], holds: bool) -> String {
    let flag = |own: &&Predicate| format!("--predicate '{}={holds}'", own.text.replace('\'', r"'\''"));
    format!("`{}`", predicates.iter().map(flag).collect::<Vec<_>>().join(" "))
}

/// Whether a node is a false predicate, or a sequence with one as an item.
pub(crate) fn is_blocked(syntax: &Syntax, id: ExprId) -> bool {
    let is_false = |id: &ExprId| matches!(&syntax.node(*id).expr, Expr::Choice(items) if items.is_empty());
    is_false(&id) || matches!(&syntax.node(id).expr, Expr::Sequence(items) if items.iter().any(is_false))
}

/// As [`Syntax::reach`], but without what a false predicate guards.
pub(crate) fn reach_unblocked(syntax: &Syntax, roots: &[ExprId], enter: impl Fn(NameId) -> bool) -> Vec<ExprId> {
    syntax.reach_where(roots, enter, |id| !is_blocked(syntax, id))
}

#[cfg(test)]
mod tests {
    use super::bare;

    #[test]
    fn the_braces_and_the_question_mark_are_optional() {
        for text in ["a()", " a() ", "{a()}", "{a()}?", " {\n  a()\n} ? "] {
            assert_eq!(bare(text), "a()");
        }
    }

    #[test]
    fn the_code_keeps_its_own_signs() {
        assert_eq!(bare("{empty?}?"), "empty?");
        assert_eq!(bare("empty?"), "empty?");
        assert_eq!(bare("{x in {1, 2}}?"), "x in {1, 2}");
        assert_eq!(bare("x in {1, 2}"), "x in {1, 2}");
        assert_eq!(bare("{a &&\r\n    b}?"), "a && b");
    }
}
