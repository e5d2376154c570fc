//! Refuses a grammar whose classes of characters cut each other into too many pieces.

use crate::automaton::Joint;
use crate::error::Result;
use crate::grammar::syntax::{Expr, Syntax};
use crate::limits::Limits;

pub(super) fn check(syntax: &Syntax, limits: &Limits) -> Result<()> {
    let mut joint = Joint::default();
    for node in &syntax.nodes {
        match &node.expr {
            Expr::Chars(set) => joint.sets.push(set),
            Expr::Regular(machine) => joint.machines.push(machine),
            Expr::Literal { text, .. } => joint.letters.extend(text.chars()),
            _ => {}
        }
    }
    joint.check(limits)
}
