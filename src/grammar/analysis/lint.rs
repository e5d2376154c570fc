//! The warnings about a grammar: what is odd in it, though it can be read. Each kind has a function of its own, and the
//! order of the calls is the order in which the user sees them.

use once_cell::unsync::Lazy;
use rustc_hash::FxHashSet;

use super::scenario::{Counterexample, Scenario};
use super::{octets, shadowed, spacing};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::CompiledGrammar;
use crate::grammar::lower::{missing, strays, tokens};
use crate::grammar::recognize::predict;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::limits::Limits;
use crate::util::SharedSort;
use crate::warning::{Warning, WarningKind};

/// A suggestion compares a name with every rule, so only this many gaps get one. That keeps the work linear.
const GAPS_WITH_SUGGESTIONS: usize = 50;

/// A grammar that is far from LL(1) has more conflicts than anyone reads, and each takes work to explain.
const MOST_CONFLICTS: usize = 1000;

/// The reader's own warnings, and then those that need no start rule.
pub(crate) fn warnings(syntax: &Syntax, limits: &Limits) -> Vec<Warning> {
    let mut found = syntax.warnings.clone();
    found.extend(syntax.lalrpop.iter().flat_map(|file| file.warnings(syntax)));
    found.extend(spacing::warning(syntax, limits));
    found.extend(octets::warning(syntax));
    found.extend(endless_rules(syntax));
    found.extend(empty_classes(syntax));
    if let Some(peg) = &syntax.peg {
        found.extend(shadowed::warnings(peg.as_written.as_deref().unwrap_or(peg)));
    }
    // A lexer that cannot be built gives no warnings. Its error comes when a language is asked for.
    if syntax.skips.is_some() {
        let lexer = limits.with_stack(syntax.depth(), || tokens::lexer(syntax, &[], &CharSet::all(), limits));
        // No tool's lexer is copied here, so a token that never wins means that the rules are not read as meant.
        let of_tokens = lexer.into_iter().flat_map(|(.., warnings)| warnings);
        found.extend(of_tokens.map(|warning| match warning.kind() {
            WarningKind::ShadowedToken => warning.bearing_on_labels(),
            _ => warning,
        }));
        let main_body = Lazy::new(|| strays::main_body(syntax));
        for name in tokens::parser_rules(syntax) {
            let is_stray = || !syntax.rule(name).parts().any(|body| main_body.contains(&body));
            let warning = split_token(syntax, name);
            found.extend(warning.map(|own| if is_stray() { own } else { own.bearing_on_labels() }));
        }
    }
    if let Some(lexer_rules) = &syntax.lexer_rules
        && syntax.shared_lexer.is_none()
    {
        found.extend(
            limits
                .with_stack(syntax.depth(), || lexer_rules.warnings(syntax, limits))
                .unwrap_or_default(),
        );
    }
    found
}

fn endless_rules(syntax: &Syntax) -> Vec<Warning> {
    let mut found = Vec::new();
    for (rule, never_ends) in syntax.rules.iter().zip(missing::never_ending(syntax)) {
        if never_ends && rule.own {
            let message = format!("`{}` never ends, so it derives no string", rule.name);
            let warning = Warning::new(WarningKind::NeverEnds, message).at(&rule.span, "");
            found.push(warning.help("add an alternative that does not recurse"));
        }
    }
    found
}

fn empty_classes(syntax: &Syntax) -> Vec<Warning> {
    let mut found = Vec::new();
    for node in &syntax.nodes {
        if matches!(&node.expr, Expr::Chars(set) if set.is_empty()) {
            let message = "this matches nothing: it holds no Unicode character";
            found.push(Warning::new(WarningKind::NeverEnds, message).at(&node.span, ""));
        }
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
    let parts: Vec<ExprId> = rule.parts().collect();
    let repetition = syntax.reach(&parts, |_| false).into_iter().find(repeats_a_class)?;
    let message = format!(
        "`{}` is no token, so skipped text may stand between these characters",
        rule.name
    );
    let warning = Warning::new(WarningKind::SplitToken, message).at(&syntax.node(repetition).span, "");
    Some(warning.help(if syntax.is_ebnf {
        format!("add `%token {}`, or write the token as one regex", rule.span.text())
    } else {
        format!("name `{}` in `tokens` or `--tokens`", rule.name)
    }))
}

/// What is undefined anywhere, what `start` does not reach, and where its runs can get stuck.
pub(crate) fn lints(syntax: &Syntax, start: NameId, limits: Limits) -> Result<Vec<Warning>> {
    let reached = syntax.reach(&parts_and_skips(syntax, [start]), |_| true);
    let mut found = undefined(syntax);
    found.extend(unreachable_rules(syntax, start, &reached));
    // Only a context can leave a rule without an alternative, and runs are known only if nothing is undefined.
    if syntax.has_contexts() && missing::gaps(syntax, &reached).is_empty() {
        found.extend(dead_ends(syntax, start, limits)?);
    }
    Ok(found)
}

/// The bodies and contexts of some rules, and then the text that is skipped between tokens.
fn parts_and_skips(syntax: &Syntax, names: impl IntoIterator<Item = NameId>) -> Vec<ExprId> {
    let mut roots = Vec::new();
    for name in names {
        roots.extend(syntax.rule(name).parts());
    }
    if let Some(skips) = &syntax.skips {
        roots.extend(skips);
    }
    roots
}

fn undefined(syntax: &Syntax) -> Vec<Warning> {
    let own_rules = syntax.names().filter(|&name| syntax.rule(name).own);
    let written = syntax.reach(&parts_and_skips(syntax, own_rules), |_| false);
    let emitted = syntax
        .lexer_rules
        .as_ref()
        .map(|lexer_rules| lexer_rules.emitted())
        .unwrap_or_default();
    let mut found = Vec::new();
    for (index, gap) in missing::gaps(syntax, &written).into_iter().enumerate() {
        let mut suggestion = None;
        let message = match syntax.named(gap) {
            // A token needs no rule of its own if another lexer rule emits it.
            Some(name) if emitted.contains(&name) => continue,
            Some(name) => {
                let name = &syntax.rule(name).name;
                if index < GAPS_WITH_SUGGESTIONS {
                    suggestion = missing::suggestion(syntax, name);
                }
                format!("`{name}` is undefined")
            }
            // The reader has warned of it.
            None if syntax.why_unread(gap).is_some() => continue,
            None if syntax.lexer_rules.is_some() => {
                "this predicate is not settled; say whether it holds with `predicate` or `--predicate`".to_owned()
            }
            None => "this is not spelt out, and so cannot be generated".to_owned(),
        };
        let warning = Warning::new(WarningKind::Undefined, message);
        found.push(warning.at(&syntax.node(gap).span, suggestion.unwrap_or_default()));
    }
    found
}

fn unreachable_rules(syntax: &Syntax, start: NameId, reached: &[ExprId]) -> Vec<Warning> {
    let used: FxHashSet<NameId> = match &syntax.peg {
        Some(peg) => peg.reach(start).into_iter().map(|copy| syntax.original(copy)).collect(),
        None => reached.iter().filter_map(|&id| syntax.named(id)).collect(),
    };
    let mut found = Vec::new();
    for name in syntax.names() {
        let rule = syntax.rule(name);
        // A listed lexer rule is in use whether or not a parser rule names it.
        let is_listed_token = syntax.lexer_rules.is_some() && rule.role == Role::Token;
        let is_used = name == start || used.contains(&name) || is_listed_token;
        if rule.own && !is_used && !rule.alternatives.is_empty() {
            let message = format!("`{}` cannot be reached from `{}`", rule.name, syntax.rule(start).name);
            found.push(Warning::new(WarningKind::Unreachable, message).at(&rule.span, ""));
        }
    }
    found
}

fn dead_ends(syntax: &Syntax, start: NameId, limits: Limits) -> Result<Vec<Warning>> {
    let mut found = Vec::new();
    for run in Scenario::new(syntax, start, limits)?.dead_ends()? {
        if let Counterexample::Stuck(text, name) = run {
            let rule = syntax.rule(name);
            let warning = Warning::new(WarningKind::DeadEnd, format!("a run can get stuck at `{}`", rule.name))
                .at(&rule.span, format!("no alternative applies after {text:?}"))
                .help("add an alternative for that context, or one without `%after`");
            found.push(warning);
        }
    }
    Ok(found)
}

/// The LL(1) conflicts, one for each place in the description that has any, in the order of those places.
pub(crate) fn conflicts(syntax: &Syntax, start: NameId, limits: Limits) -> Result<Vec<Warning>> {
    let grammar = CompiledGrammar::new(syntax, start, &CharSet::all(), limits)?;
    let mut places = FxHashSet::default();
    let mut found = Vec::new();
    for conflict in predict::conflicts(&grammar.node_network) {
        if !places.insert(grammar.span_of(conflict.node).range.clone()) {
            continue;
        }
        let (problem, span, label) = grammar.explain(&conflict);
        found.push(Warning::new(WarningKind::Conflict, format!("not LL(1): {problem}")).at(span, label));
        if found.len() == MOST_CONFLICTS {
            break;
        }
    }
    found.order_by_key(Warning::offset);
    Ok(found)
}
