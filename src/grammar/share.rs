//! Puts a lexer from outside in the place of a grammar's own.
//!
//! Afterwards every rule that has a definition is a parser rule, and a token is a name without one. Nothing is refused
//! here: only what a start rule reaches must fit the lexer, so lowering reports what does not.

use rustc_hash::FxHashSet;

use super::lower::{self, missing, tokens};
use super::syntax::lexer::{LexerRules, Wildcard};
use super::syntax::shared::{Literal, SharedLexer};
use super::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::automaton::{CharSet, SetOp, Symbol};
use crate::error::Result;
use crate::lexer::CompiledLexer;
use crate::limits::Limits;
use crate::warning::WarningKind;

/// The names of `lexer` must be those that the grammar uses.
pub(crate) fn share_lexer(syntax: &mut Syntax, lexer: CompiledLexer, limits: &Limits) {
    let shared = SharedLexer::new(syntax, lexer);
    let names = syntax.names();
    let is_token = |&name: &NameId| syntax.rule(name).role != Role::Parser || is_a_kind(syntax, &shared, name, limits);
    let replaced: FxHashSet<NameId> = names.filter(is_token).collect();
    drop_own_lexer(syntax, &replaced);
    if let Some(mut lexer_rules) = syntax.lexer_rules.take() {
        lexer_rules.rules.clear();
        restore_literals(syntax, &shared, &lexer_rules);
        for wildcard in &lexer_rules.wildcards {
            list_tokens(syntax, &shared, wildcard);
        }
        syntax.lexer_rules = Some(lexer_rules);
    }
    syntax.shared_lexer = Some(shared);
}

/// Whether a parser rule has the name of a kind, and says nothing but how that token is spelt.
fn is_a_kind(syntax: &Syntax, shared: &SharedLexer, name: NameId, limits: &Limits) -> bool {
    let Some(&token) = shared.named_as(syntax, name).first() else {
        return false;
    };
    let rule = syntax.rule(name);
    let is_prose = |id: ExprId| matches!(syntax.node(id).expr, Expr::Prose(_));
    if !rule.own || rule.parts().all(is_prose) {
        return true;
    }
    // In a grammar that tells tokens from parser rules, the user has said which this is.
    if syntax.skips.is_some() || syntax.lexer_rules.is_some() {
        return false;
    }
    let shares_a_text = |body: ExprId| -> Result<bool> {
        let own = lower::machine_of(syntax, body, "a token", &CharSet::all(), limits)?;
        let common = own.combine(SetOp::Intersection, &shared.lexer.texts_of_token(Some(token)), limits)?;
        Ok(common.simplest().is_some())
    };
    let parts: Vec<ExprId> = rule.parts().collect();
    let is_complete = missing::gaps(syntax, &syntax.reach(&parts, |_| true)).is_empty();
    let outcomes = || parts.iter().map(|&body| shares_a_text(body)).collect();
    // A rule that is not regular, or too large for a DFA, stays a parser rule.
    is_complete
        && limits
            .with_stack(syntax.depth(), outcomes)
            .is_ok_and(|shares: Vec<bool>| shares.contains(&true))
}

/// Takes the definitions from the `replaced` rules, and disowns those and the rules that only the lexer used.
fn drop_own_lexer(syntax: &mut Syntax, replaced: &FxHashSet<NameId>) {
    for &name in replaced {
        syntax.rules[name.index()].role = Role::Token;
    }
    let parser_rules: Vec<NameId> = tokens::parser_rules(syntax).collect();
    let roots: Vec<ExprId> = parser_rules
        .iter()
        .flat_map(|&name| syntax.rule(name).parts())
        .collect();
    let reached = syntax.reach(&roots, |name| !replaced.contains(&name));
    let mut in_use: FxHashSet<NameId> = reached.iter().filter_map(|&id| syntax.named(id)).collect();
    in_use.extend(parser_rules);
    for name in syntax.names() {
        let rule = &mut syntax.rules[name.index()];
        if replaced.contains(&name) {
            rule.alternatives.clear();
        }
        rule.own &= in_use.contains(&name) && !replaced.contains(&name);
    }
    syntax.skips = None;
    syntax.supplied = Default::default();
    syntax
        .warnings
        .retain(|warning| warning.kind() != WarningKind::UncertainLabels);
}

/// ANTLR's reader has made each literal name a token of the old lexer. The name stays only if it fits the new one.
fn restore_literals(syntax: &mut Syntax, shared: &SharedLexer, lexer_rules: &LexerRules) {
    for (node, text) in &lexer_rules.literals {
        let named = syntax.named(*node).map(|name| shared.named_as(syntax, name));
        let fits = |token: Symbol| shared.lexer.is_always_spelt(token, text) && shared.lexer.has_text(token, text);
        if !matches!(named, Some(&[token]) if fits(token)) {
            syntax.nodes[node.index()].expr = Expr::Literal {
                text: text.clone(),
                any_case: false,
            };
        }
    }
}

/// Makes a `.` or a `~` a choice of the new lexer's tokens.
fn list_tokens(syntax: &mut Syntax, shared: &SharedLexer, wildcard: &Wildcard) {
    let mut items = Vec::new();
    let mut left_out = FxHashSet::default();
    for &node in &wildcard.excluded {
        let tokens = match (syntax.named(node), Literal::at(syntax, node)) {
            (Some(name), _) => shared.named_as(syntax, name).to_vec(),
            (None, Some(literal)) => shared.spelt_as(&literal),
            (None, None) => continue,
        };
        // What stands for no token goes into the choice, where lowering finds it and reports it.
        if tokens.is_empty() {
            items.push(node);
        }
        left_out.extend(tokens);
    }
    let span = syntax.node(wildcard.node).span.clone();
    for token in shared.tokens().filter(|token| !left_out.contains(token)) {
        let name = syntax.name(&shared.lexer.names[token.index()], &span);
        let rule = &mut syntax.rules[name.index()];
        if rule.alternatives.is_empty() {
            rule.role = Role::Token;
            rule.own = false;
        }
        items.push(syntax.add(Expr::Name(name), span.clone()));
    }
    syntax.nodes[wildcard.node.index()].expr = Expr::Choice(items);
}
