//! Refuses a PEG that is not well-formed in Ford's sense: one with left recursion, or with a loop over what can match
//! without reading. Every run of any other PEG ends.

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::{Op, OpId, Peg, Repetition};
use crate::source::Span;
use crate::util::components;

/// The most calls of a cycle that one message shows.
const MOST_CALLS: usize = 6;

/// `heads` has the span of each rule's name.
pub(super) fn check(peg: &Peg, heads: &[Span]) -> Result<()> {
    let nullable = nullable(peg);
    check_recursion(peg, heads, &nullable)?;
    for id in peg.op_ids() {
        if let Op::Repeat(item, _) = peg.op(id)
            && nullable[item.index()]
        {
            let message = "this loop never ends, since its item can match the empty string";
            let error = Error::new(ErrorKind::Syntax, message).at(&peg.spans[id.index()], "");
            return Err(error.help("make the item read at least one character, as with `+` for a `*` in it"));
        }
    }
    Ok(())
}

/// For each operation, whether it may match without reading. A predicate is taken to pass somewhere.
fn nullable(peg: &Peg) -> Vec<bool> {
    // For each operation, how many more of its parts must be nullable before it is, and the operations that it is in.
    let mut awaited = Vec::new();
    let mut users = vec![Vec::new(); peg.ops.len()];
    for id in peg.op_ids() {
        let op = peg.op(id);
        awaited.push(match op {
            Op::Text { text, .. } => text.len(),
            Op::Sequence(items) => items.len(),
            Op::Chars(_) | Op::Call(_) | Op::Choice(_) | Op::Repeat(_, Repetition::Plus) => 1,
            // `!''` never passes.
            &Op::Ahead { item, wanted: false } if is_empty_text(peg.op(item)) => usize::MAX,
            _ => 0,
        });
        if let Op::Call(rule) = op {
            users[peg.body(*rule).index()].push(id);
        }
        for item in op.items() {
            users[item.index()].push(id);
        }
    }
    let mut found: Vec<OpId> = peg.op_ids().filter(|id| awaited[id.index()] == 0).collect();
    while let Some(part) = found.pop() {
        for &user in &users[part.index()] {
            if awaited[user.index()] == 1 {
                found.push(user);
            }
            awaited[user.index()] = awaited[user.index()].saturating_sub(1);
        }
    }
    awaited.into_iter().map(|count| count == 0).collect()
}

fn is_empty_text(op: &Op) -> bool {
    matches!(op, Op::Text { text, .. } if text.is_empty())
}

/// The calls that a rule may make before it has read anything, each with its callee.
fn leading_calls(peg: &Peg, rule: NameId, nullable: &[bool]) -> Vec<(OpId, usize)> {
    let mut calls = Vec::new();
    let mut pending = vec![peg.body(rule)];
    while let Some(id) = pending.pop() {
        match peg.op(id) {
            Op::Call(callee) => calls.push((id, callee.index())),
            Op::Sequence(items) => {
                let passed = items.iter().take_while(|item| nullable[item.index()]).count();
                pending.extend(items.iter().take(passed + 1).rev());
            }
            op => pending.extend(op.items().iter().rev()),
        }
    }
    calls
}

fn check_recursion(peg: &Peg, heads: &[Span], nullable: &[bool]) -> Result<()> {
    let rules = (0..peg.rules.len()).map(NameId::new);
    let calls: Vec<_> = rules.map(|rule| leading_calls(peg, rule, nullable)).collect();
    let groups = components(calls.len(), |rule| calls[rule].iter().map(|&(_, callee)| callee));
    let Some((cycle, _)) = groups.into_iter().filter(|&(_, is_cyclic)| is_cyclic).min() else {
        return Ok(());
    };
    let message = format!("`{}` is left-recursive", heads[cycle[0]].text());
    let mut error = Error::new(ErrorKind::Unsupported, message);
    for &rule in cycle.iter().take(MOST_CALLS) {
        if let Some((call, callee)) = calls[rule]
            .iter()
            .find(|(_, callee)| cycle.binary_search(callee).is_ok())
        {
            let label = format!("`{}` can begin with `{}`", heads[rule].text(), heads[*callee].text());
            error = error.at(&peg.spans[call.index()], label);
        }
    }
    Err(error.help("use a loop: write `Sum <- Sum '+' N / N` as `Sum <- N ('+' N)*`"))
}
