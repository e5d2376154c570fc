//! The errors for an ANTLR grammar that depends on code outside it: on predicates, or on tokens that no rule emits.
//!
//! No label is given that such code could overturn, unless the user has said what to assume of it.

use rustc_hash::FxHashSet;

use super::leaves::{Leaf, Leaves};
use super::missing::{self, EXCERPTS, Needer};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::lexer::LexerRules;
use crate::grammar::syntax::predicates::{self, reach_unblocked};
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::util::SharedSort;

const UNEMITTED: &str = "no lexer rule emits this token";

/// Refuses what only outside code decides, and then what is undefined.
///
/// `grammar` has the roots of the parser's part, whose tokens are not looked into, and `lexer` those of the lexer's.
pub(super) fn check(
    lexer_rules: &LexerRules,
    syntax: &Syntax,
    needer: Needer,
    grammar: &[ExprId],
    lexer: &[ExprId],
) -> Result<()> {
    let is_parser_rule = |name: NameId| syntax.rule(name).role == Role::Parser;
    let mut needed = reach_unblocked(syntax, grammar, is_parser_rule);
    let unemitted = if lexer_rules.predicates.opted_in() {
        Vec::new()
    } else {
        unemitted(lexer_rules, syntax, &needed)
    };
    needed.extend(reach_unblocked(syntax, lexer, |_| true));
    let open = lexer_rules.predicates.open_among(syntax, &needed);
    if !open.is_empty() || !unemitted.is_empty() {
        return Err(uncertain(syntax, needer, &open, &unemitted));
    }

    let mut reached = syntax.reach(grammar, is_parser_rule);
    reached.retain(|&id| syntax.named(id).is_none_or(is_parser_rule));
    reached.extend(syntax.reach(lexer, |_| true));
    // A predicate that is still open stands behind a false one.
    reached.retain(|&id| !matches!(syntax.node(id).expr, Expr::Prose(_)));
    missing::check(syntax, needer, &reached)
}

/// Refuses the predicates among `needed` that have no value.
pub(super) fn check_predicates(
    lexer_rules: &LexerRules,
    syntax: &Syntax,
    needer: Needer,
    needed: &[ExprId],
) -> Result<()> {
    let open = lexer_rules.predicates.open_among(syntax, needed);
    if open.is_empty() {
        Ok(())
    } else {
        Err(uncertain(syntax, needer, &open, &[]))
    }
}

/// One use of a token in a parser rule.
#[derive(Clone, Copy)]
struct Use {
    node: ExprId,
    token: NameId,
}

/// The first use among `nodes` of each token.
fn first_uses(syntax: &Syntax, nodes: &[ExprId]) -> Vec<Use> {
    let mut seen = FxHashSet::default();
    let mut uses = Vec::new();
    for &node in nodes {
        if let Some(token) = syntax.named(node)
            && syntax.rule(token).role != Role::Parser
            && seen.insert(token)
        {
            uses.push(Use { node, token });
        }
    }
    uses
}

/// The tokens among `nodes` that have no lexer rule, are the type of none, and are not supplied.
fn unemitted(lexer_rules: &LexerRules, syntax: &Syntax, nodes: &[ExprId]) -> Vec<Use> {
    let mut known = lexer_rules.emitted();
    known.extend(lexer_rules.rules.iter().map(|rule| rule.name));
    known.extend(syntax.supplied.rules());
    let mut uses = first_uses(syntax, nodes);
    uses.retain(|used| !known.contains(&used.token));
    uses
}

/// The error that lists the open predicates and the unemitted tokens, with the ways to settle them.
fn uncertain(syntax: &Syntax, needer: Needer, open: &[&predicates::Predicate], unemitted: &[Use]) -> Error {
    let name = needer.describe(syntax);
    let message = format!("labels for {name} would be uncertain: it depends on code outside the grammar");
    let mut error = Error::new(ErrorKind::Unsupported, message);

    let mut places: Vec<_> = open
        .iter()
        .map(|predicate| (predicate.node, "a semantic predicate"))
        .collect();
    places.extend(unemitted.iter().map(|used| (used.node, UNEMITTED)));
    places.order_by_key(|&(node, _)| node);
    for (node, label) in places.into_iter().take(EXCERPTS) {
        error = error.at(&syntax.node(node).span, label);
    }

    if !open.is_empty() {
        error = error
            .help(format!(
                "say of each predicate whether it is `true` or `false`: {}",
                predicates::calls(open, true)
            ))
            .help(format!("on the command line that is {}", predicates::flags(open, true)));
    }
    if let Some(first) = unemitted.first() {
        error = with_define_help(error, syntax, first.token);
    }
    error
        .help("or opt in for all at once with `grammar.predicates(Predicates::AssumeTrue)` or `Predicates::LeaveOut`")
        .help("on the command line that is `--predicates assume-true` or `--predicates leave-out`")
}

fn with_define_help(error: Error, syntax: &Syntax, token: NameId) -> Error {
    let name = &syntax.rule(token).name;
    error
        .help(format!(
            "supply a token's texts, as in `grammar.define({name:?}, Language::regex(\"...\")?)`"
        ))
        .help(format!("on the command line that is `--define '{name}=PATTERN'`"))
}

/// The error for a start rule that derives nothing, if tokens that never come or false predicates can be the cause.
///
/// `root` names `start`, and `leaves` are those of the lexer that was built for it.
pub(super) fn derives_nothing(
    lexer_rules: &LexerRules,
    syntax: &Syntax,
    start: NameId,
    root: ExprId,
    leaves: &Leaves,
) -> Option<Error> {
    if missing::never_ending(syntax)[start.index()] {
        return None;
    }
    let needed = reach_unblocked(syntax, &[root], |name| syntax.rule(name).role == Role::Parser);
    let unemitted = unemitted(lexer_rules, syntax, &needed);
    let mut absent = first_uses(syntax, &needed);
    absent.retain(|used| matches!(leaves.get(&used.node), Some(leaf @ Leaf::Word(_)) if leaf.matches_nothing()));
    let blocking = lexer_rules.predicates.false_among(&syntax.reach(&[root], |_| true));
    if absent.is_empty() && blocking.is_empty() {
        return None;
    }

    let rule = syntax.rule(start);
    let mut message = format!("`{}` derives no string", rule.name);
    if !absent.is_empty() {
        let names: Vec<&str> = absent
            .iter()
            .map(|used| syntax.rule(used.token).name.as_str())
            .collect();
        message += &format!(": the lexer never gives it `{}`", names.join("`, `"));
    }
    let mut error = Error::new(ErrorKind::Empty, message).at(&rule.span, "");
    let emitted = lexer_rules.emitted();
    for used in absent.iter().take(EXCERPTS) {
        let label = if unemitted.iter().any(|other| other.token == used.token) {
            UNEMITTED
        } else if emitted.contains(&used.token) || syntax.supplied.has_rule(used.token) {
            "this token wins on no text, in any mode that the lexer enters"
        } else {
            "the rule of this token skips it, hides it or gives it another type"
        };
        error = error.at(&syntax.node(used.node).span, label);
    }
    for predicate in blocking.iter().take(EXCERPTS) {
        error = error.at(&syntax.node(predicate.node).span, "this predicate is taken to be false");
    }
    Some(match unemitted.first() {
        Some(first) => with_define_help(error, syntax, first.token),
        None => error.help("every way through the rule needs something that is marked here"),
    })
}
