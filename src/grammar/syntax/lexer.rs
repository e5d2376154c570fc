//! The lexer of a grammar that lists its lexer rules in order, with modes and commands, as ANTLR's do.

use rustc_hash::FxHashSet;

use super::predicates::Predicates;
use super::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{ModeId, Switch};

/// What a match of a rule yields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Emit {
    Token(NameId),
    Skip,
    More,
}

#[derive(Clone, Debug)]
pub(crate) struct LexerRule {
    pub(crate) name: NameId,
    pub(crate) mode: ModeId,
    pub(crate) emit: Emit,
    pub(crate) switches: Vec<Switch>,
}

/// A `.` or a `~` in a parser rule. Its node is a choice of tokens.
#[derive(Clone, Debug)]
pub(crate) struct Wildcard {
    pub(crate) node: ExprId,
    /// The names and literals after the `~`, and the tokens that they stand for.
    pub(crate) excluded: Vec<ExprId>,
    pub(crate) without: FxHashSet<NameId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LexerRules {
    /// Of two matches of one length, the earlier wins.
    pub(crate) rules: Vec<LexerRule>,
    /// By mode.
    pub(crate) mode_names: Vec<String>,
    /// The literals of parser rules, with their texts. Each node names its token, if the grammar has a lexer.
    pub(crate) literals: Vec<(ExprId, String)>,
    /// The non-greedy loops.
    pub(crate) lazy: FxHashSet<ExprId>,
    pub(crate) predicates: Predicates,
    pub(crate) wildcards: Vec<Wildcard>,
}

impl LexerRules {
    /// The tokens that some rule emits.
    pub(crate) fn emitted(&self) -> FxHashSet<NameId> {
        let token = |rule: &LexerRule| match rule.emit {
            Emit::Token(name) => Some(name),
            Emit::Skip | Emit::More => None,
        };
        self.rules.iter().filter_map(token).collect()
    }

    /// Lets `.` and `~` match a token that is being supplied. `replaced` has its bodies as a parser rule.
    pub(crate) fn add_to_wildcards(&self, syntax: &mut Syntax, token: NameId, replaced: &[ExprId]) {
        let is_known = syntax.supplied.has_rule(token)
            || self
                .rules
                .iter()
                .any(|rule| rule.name == token || rule.emit == Emit::Token(token));
        if is_known || !names_in(syntax, &in_parser_rules(syntax)).contains(&token) {
            return;
        }
        // The token takes over the texts of those that its rule used, so `~ID` leaves out a rule `name: ID` too.
        let mut stands_for = names_in(
            syntax,
            &syntax.reach(replaced, |name| syntax.rule(name).role == Role::Parser),
        );
        stands_for.insert(token);
        for wildcard in self
            .wildcards
            .iter()
            .filter(|wildcard| wildcard.without.is_disjoint(&stands_for))
        {
            let item = syntax.add(Expr::Name(token), syntax.node(wildcard.node).span.clone());
            if let Expr::Choice(items) = &mut syntax.nodes[wildcard.node.index()].expr {
                items.push(item);
            }
        }
    }
}

/// The nodes of all parser rules.
pub(crate) fn in_parser_rules(syntax: &Syntax) -> Vec<ExprId> {
    let rules = syntax.rules.iter().filter(|rule| rule.role == Role::Parser);
    syntax.reach(&Vec::from_iter(rules.flat_map(|rule| rule.parts())), |_| false)
}

/// The rules that some nodes name.
pub(crate) fn names_in(syntax: &Syntax, nodes: &[ExprId]) -> FxHashSet<NameId> {
    nodes.iter().filter_map(|&id| syntax.named(id)).collect()
}
