//! What a grammar lacks: undefined rules, prose, and rules that never end.

use rustc_hash::FxHashSet;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};

/// The most excerpts in one message. Every name is listed all the same.
pub(crate) const EXCERPTS: usize = 12;

/// The defined names that are a slip or two from `name`, closest first.
pub(crate) fn nearest_names<'a>(syntax: &'a Syntax, name: &str) -> Vec<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace(['-', ' '], "_");
    let defined = syntax.rules.iter().filter(|rule| {
        rule.own && !rule.alternatives.is_empty() && rule.name.len().abs_diff(name.len()) <= 3 && name.len() <= 100
    });
    let mut near: Vec<_> = defined
        .map(|rule| {
            (
                strsim::osa_distance(&plain(&rule.name), &plain(name)),
                rule.name.as_str(),
            )
        })
        .collect();
    near.retain(|&(distance, _)| distance <= (name.len() / 3).min(3));
    near.sort_by_key(|&(distance, _)| distance);
    near.into_iter().take(3).map(|(_, name)| name).collect()
}

/// The nodes among `reached` that stand for nothing yet.
pub(crate) fn gaps(syntax: &Syntax, reached: &[ExprId]) -> Vec<ExprId> {
    let mut named = FxHashSet::default();
    let is_gap = |id: &ExprId| match syntax.node(*id).expr {
        Expr::Name(name) => syntax.rule(name).alternatives.is_empty() && named.insert(name),
        Expr::Prose(_) => true,
        _ => false,
    };
    reached.iter().copied().filter(is_gap).collect()
}

/// Refuses a start rule that needs what the grammar does not spell out, listing all of it.
pub(crate) fn check(syntax: &Syntax, start: NameId, reached: &[ExprId]) -> Result<()> {
    let mut gaps = gaps(syntax, reached);
    if gaps.is_empty() {
        return Ok(());
    }
    gaps.sort_by_key(|&id| syntax.node(id).span.range.start);
    let mut owners = vec![start; syntax.nodes.len()];
    for name in syntax.names() {
        syntax
            .reach(&Vec::from_iter(syntax.rule(name).parts()), |_| false)
            .iter()
            .for_each(|id| owners[id.index()] = name);
    }
    // Each gap: how to list it, its label, and the name that `define` takes.
    let describe = |(index, &id): (usize, &ExprId)| match &syntax.node(id).expr {
        Expr::Prose(words) => {
            let owner = syntax.rule(owners[id.index()]);
            let whole = owner.alternatives.len() == 1 && owner.alternatives[0].body == id;
            (
                format!("the prose in `{}`", owner.name),
                "prose, which cannot be generated".to_owned(),
                if whole { owner.name.clone() } else { words.clone() },
            )
        }
        expr => {
            let name = if let Expr::Name(name) = expr {
                &syntax.rule(*name).name
            } else {
                ""
            };
            let near = if index < EXCERPTS {
                nearest_names(syntax, name)
            } else {
                Vec::new()
            };
            let hint = if near.is_empty() {
                String::new()
            } else {
                format!("; did you mean `{}`?", near.join("` or `"))
            };
            (format!("`{name}`"), format!("undefined{hint}"), name.to_owned())
        }
    };
    let described: Vec<_> = gaps.iter().enumerate().map(describe).collect();
    let mut list: Vec<&str> = described.iter().map(|(listed, ..)| listed.as_str()).collect();
    list.dedup();
    let mut error = Error::new(
        ErrorKind::Undefined,
        format!(
            "`{}` needs what the grammar does not define: {}",
            syntax.rule(start).name,
            list.join(", ")
        ),
    );
    for (&id, (_, label, _)) in gaps.iter().zip(&described).take(EXCERPTS) {
        error = error.at(&syntax.node(id).span, label);
    }
    Err(error.help(format!("supply each with a regex or a rule of another grammar, as in `grammar.define({:?}, Language::regex(\"...\")?)`", described[0].2)))
}

/// For each rule, whether no derivation from it ends, counting what is undefined as ending.
pub(crate) fn never_ending(syntax: &Syntax) -> Vec<bool> {
    // Nodes and then rules, each with how many more of its parts must end, and with what it is a part of.
    let rule_at = |name: NameId| syntax.nodes.len() + name.index();
    let mut parts: Vec<(usize, Vec<usize>)> = Vec::new();
    for node in &syntax.nodes {
        let below: Vec<usize> = node.expr.children().iter().map(|id| id.index()).collect();
        parts.push(match node.expr {
            Expr::Name(name) => (1, vec![rule_at(name)]),
            Expr::Repeat { min: 0, .. } => (0, Vec::new()),
            Expr::Except { item, .. } => (1, vec![item.index()]),
            Expr::Choice(_) => (below.len().min(1), below),
            _ => (below.len(), below),
        });
    }
    parts.extend(syntax.rules.iter().map(|rule| {
        (
            rule.alternatives.len().min(1),
            rule.alternatives.iter().map(|own| own.body.index()).collect(),
        )
    }));
    let mut users = vec![Vec::new(); parts.len()];
    for (user, (_, below)) in parts.iter().enumerate() {
        below.iter().for_each(|&part| users[part].push(user));
    }
    let mut ended: Vec<usize> = (0..parts.len()).filter(|&index| parts[index].0 == 0).collect();
    while let Some(part) = ended.pop() {
        for &user in &users[part] {
            ended.extend((parts[user].0 == 1).then_some(user));
            parts[user].0 = parts[user].0.saturating_sub(1);
        }
    }
    syntax.names().map(|name| parts[rule_at(name)].0 > 0).collect()
}

/// The error for a start rule that derives nothing.
pub(crate) fn derives_nothing(syntax: &Syntax, start: NameId, reached: &[ExprId]) -> Error {
    let (endless, rule) = (never_ending(syntax), syntax.rule(start));
    if !endless[start.index()] {
        return Error::new(ErrorKind::Empty, format!("`{}` derives no string", rule.name))
            .at(&rule.span, "")
            .help("every way through it meets an empty class, an exception, a context that never holds or a token that never wins");
    }
    let mut named = FxHashSet::from_iter([start]);
    let used = reached.iter().filter_map(|&id| syntax.named(id));
    let others = used
        .filter(|&name| endless[name.index()] && named.insert(name))
        .take(EXCERPTS);
    let error = Error::new(
        ErrorKind::Empty,
        format!("`{}` never ends, so it derives no string", rule.name),
    )
    .at(&rule.span, "every alternative needs a rule that never ends");
    others
        .fold(error, |error, name| {
            error.at(&syntax.rule(name).span, "this one never ends either")
        })
        .help("add an alternative that does not recurse")
}
