//! What is odd about a grammar.

use rustc_hash::FxHashSet;

use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::lower::{missing, tokens};
use crate::grammar::recognize::predict;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::grammar::{CompiledGrammar, Counterexample, Scenario};
use crate::limits::Limits;
use crate::warning::{Warning, WarningKind};

/// The reader's own warnings, and then those that need no start rule.
pub(crate) fn warnings(syntax: &Syntax, limits: &Limits) -> Vec<Warning> {
    let mut found = syntax.warnings.clone();
    for (rule, _) in syntax
        .rules
        .iter()
        .zip(missing::never_ending(syntax))
        .filter(|(rule, endless)| *endless && rule.own)
    {
        let warning = Warning::new(
            WarningKind::NeverEnds,
            format!("`{}` never ends, so it derives no string", rule.name),
        );
        found.push(
            warning
                .at(&rule.span, "")
                .help("add an alternative that does not recurse"),
        );
    }
    for node in syntax
        .nodes
        .iter()
        .filter(|node| matches!(&node.expr, Expr::Chars(set) if set.is_empty()))
    {
        found.push(
            Warning::new(
                WarningKind::NeverEnds,
                "this matches nothing: it holds no Unicode character",
            )
            .at(&node.span, ""),
        );
    }
    if syntax.skips.is_some() {
        let lexer = limits.with_stack(syntax.depth(), || tokens::lexer(syntax, &[], &CharSet::all(), limits));
        found.extend(lexer.into_iter().flat_map(|(.., warnings)| warnings));
        found.extend(tokens::parser_rules(syntax).filter_map(|name| split_token(syntax, name)));
    }
    if let Some(scanner) = &syntax.scanner {
        found.extend(
            limits
                .with_stack(syntax.depth(), || scanner.warnings(syntax, limits))
                .unwrap_or_default(),
        );
    }
    found
}

/// A parser rule such as `[a-z]+` was most likely meant as a token.
fn split_token(syntax: &Syntax, name: NameId) -> Option<Warning> {
    let rule = syntax.rule(name);
    let repeats_a_class = |id: &ExprId| match syntax.node(*id).expr {
        Expr::Repeat {
            item,
            max: None | Some(2..),
            ..
        } => syntax.one_character(item).is_some_and(|set| set.len() > 1),
        _ => false,
    };
    let place = syntax
        .reach(&Vec::from_iter(rule.parts()), |_| false)
        .into_iter()
        .find(repeats_a_class)?;
    let message = format!(
        "`{}` is no token, so skipped text may stand between these characters",
        rule.name
    );
    Some(
        Warning::new(WarningKind::SplitToken, message)
            .at(&syntax.node(place).span, "")
            .help(format!("add `%token {}`, or write the token as one regex", rule.name)),
    )
}

/// What is undefined anywhere, what `start` does not reach, and where its runs can get stuck.
pub(crate) fn lints(syntax: &Syntax, start: NameId, limits: Limits) -> Result<Vec<Warning>> {
    let own = || syntax.names().filter(|&name| syntax.rule(name).own);
    let mut found = Vec::new();
    let everywhere = syntax.reach(
        &own()
            .flat_map(|name| syntax.rule(name).parts())
            .chain(syntax.skips.iter().flatten().copied())
            .collect::<Vec<_>>(),
        |_| false,
    );
    let emitted = syntax
        .scanner
        .as_ref()
        .map(|scanner| scanner.emitted())
        .unwrap_or_default();
    for (index, node) in missing::gaps(syntax, &everywhere)
        .into_iter()
        .map(|id| syntax.node(id))
        .enumerate()
    {
        let (message, near) = match node.expr {
            Expr::Name(name) if emitted.contains(&name) => continue,
            Expr::Name(name) => (
                format!("`{}` is undefined", syntax.rule(name).name),
                (index < 50).then(|| missing::nearest_names(syntax, &syntax.rule(name).name)),
            ),
            _ if syntax.scanner.is_some() => (
                "this predicate is not settled; say whether it holds with `predicate` or `--predicate`".to_owned(),
                None,
            ),
            _ => ("this is not spelt out, and so cannot be generated".to_owned(), None),
        };
        let hint = near
            .filter(|near| !near.is_empty())
            .map_or(String::new(), |near| format!("did you mean `{}`?", near.join("` or `")));
        found.push(Warning::new(WarningKind::Undefined, message).at(&node.span, hint));
    }
    let reached = syntax.reach(
        &syntax
            .rule(start)
            .parts()
            .chain(syntax.skips.iter().flatten().copied())
            .collect::<Vec<_>>(),
        |_| true,
    );
    let used: FxHashSet<NameId> = match &syntax.peg {
        Some(peg) => peg.reach(start),
        None => reached.iter().filter_map(|&id| syntax.named(id)).collect(),
    };
    // A listed lexer rule is in use whether or not a parser rule names it.
    let is_used =
        |name: NameId| used.contains(&name) || (syntax.scanner.is_some() && syntax.rule(name).role == Role::Token);
    for rule in own()
        .filter(|name| *name != start && !is_used(*name))
        .map(|name| syntax.rule(name))
        .filter(|rule| !rule.alternatives.is_empty())
    {
        found.push(
            Warning::new(
                WarningKind::Unreachable,
                format!("`{}` cannot be reached from `{}`", rule.name, syntax.rule(start).name),
            )
            .at(&rule.span, ""),
        );
    }
    // Only a context can leave a rule without an alternative.
    if syntax.has_contexts() && missing::gaps(syntax, &reached).is_empty() {
        for run in Scenario::new(syntax, start, limits)?.dead_ends()? {
            let Counterexample::Stuck(text, name) = run else {
                continue;
            };
            let warning = Warning::new(
                WarningKind::DeadEnd,
                format!("a run can get stuck at `{}`", syntax.rule(name).name),
            );
            found.push(
                warning
                    .at(
                        &syntax.rule(name).span,
                        format!("no alternative applies after {text:?}"),
                    )
                    .help("add an alternative for that context, or one without `%after`"),
            );
        }
    }
    Ok(found)
}

pub(crate) fn conflicts(syntax: &Syntax, start: NameId, limits: Limits) -> Result<Vec<Warning>> {
    const MOST: usize = 1000;
    let (grammar, mut places) = (
        CompiledGrammar::new(syntax, start, &CharSet::all(), limits)?,
        FxHashSet::default(),
    );
    let distinct = predict::conflicts(&grammar.node_network)
        .filter(|conflict| places.insert(grammar.span_of(conflict.node).range.clone()));
    let explained = distinct.take(MOST).map(|conflict| grammar.explain(&conflict));
    let mut found: Vec<Warning> = explained
        .map(|(problem, span, label)| {
            Warning::new(WarningKind::Conflict, format!("not LL(1): {problem}")).at(span, label)
        })
        .collect();
    found.sort_by_key(Warning::offset);
    Ok(found)
}
