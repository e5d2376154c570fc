//! Builds the lexer of a grammar from the literals, patterns and token rules that its parser rules use.
//!
//! The lexer holds the tokens of all parser rules, as a real one would, and not only those of the start rule.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::leaves::{Leaf, Leaves};
use super::missing;
use super::supplied::{self, Standing};
use crate::automaton::{CharAutomaton, CharSet, Label, Symbol};
use crate::error::Result;
use crate::grammar::lower;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{self, CompiledLexer, Effect, Output, Pattern, TokenDfa};
use crate::limits::Limits;
use crate::warning::Warning;

/// Of two matches of one length, the lower kind wins, and then the one that is written first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Literal,
    Pattern,
    /// A token that was used only by rules which `define` has replaced.
    Displaced,
    Skip,
}

struct Token {
    kind: Kind,
    pattern: Pattern,
    /// The leaves that stand for it.
    uses: Vec<ExprId>,
}

impl Token {
    fn standing(&self, syntax: &Syntax) -> Standing {
        match self.kind {
            Kind::Displaced | Kind::Skip => Standing::Other,
            _ if syntax.supplied.has_node(syntax, self.uses[0]) => Standing::Supplied,
            Kind::Literal | Kind::Pattern => Standing::Token,
        }
    }
}

/// `needed` is what the start rule reaches. A token outside it that cannot be built is left out.
pub(crate) fn lexer(
    syntax: &Syntax,
    needed: &[ExprId],
    universe: &CharSet,
    limits: &Limits,
) -> Result<(CompiledLexer, Leaves, Vec<Warning>)> {
    let displaced = syntax.supplied.displaced(syntax, needed);
    let needed: FxHashSet<ExprId> = needed.iter().copied().collect();
    let mut tokens: Vec<Token> = Vec::new();
    for (skipped, uses) in candidates(syntax) {
        let (node, is_needed) = (syntax.node(uses[0]), uses.iter().any(|id| needed.contains(id)));
        let (name, span) = match &node.expr {
            Expr::Name(name) => (syntax.rule(*name).name.clone(), &syntax.rule(*name).span),
            Expr::Literal { text, .. } => (format!("{text:?}"), &node.span),
            _ => (node.span.text().trim().to_owned(), &node.span),
        };
        if !is_needed && !missing::gaps(syntax, &syntax.reach(&uses[..1], |_| true)).is_empty() {
            continue;
        }
        let machine =
            lower::machine_of(syntax, uses[0], "a token", universe, limits).map_err(|error| error.or_at(span))?;
        let kind = if skipped {
            Kind::Skip
        } else if syntax.named(uses[0]).is_some_and(|name| displaced.contains(&name)) {
            Kind::Displaced
        } else if is_literal(syntax, uses[0]) {
            Kind::Literal
        } else {
            Kind::Pattern
        };
        // A literal or a pattern that is written out again is the same token, unless both have names.
        let named = |uses: &[ExprId]| matches!(syntax.node(uses[0]).expr, Expr::Name(_));
        let same = |other: &&mut Token| !skipped && !named(&uses) && same_language(&other.pattern.machine, &machine);
        match tokens.iter_mut().find(same) {
            Some(token) => token.uses.extend(uses),
            None => tokens.push(Token {
                kind,
                pattern: Pattern {
                    machine,
                    token: Label(0),
                    name,
                    span: span.clone(),
                },
                uses,
            }),
        }
    }
    tokens.sort_by_key(|token| (token.kind, token.pattern.span.range.start));
    let standings: Vec<Standing> = tokens.iter().map(|token| token.standing(syntax)).collect();
    let (mut patterns, mut effects, mut names, mut uses) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, token) in tokens.into_iter().enumerate() {
        effects.push(Effect::plain(if token.kind == Kind::Skip {
            Output::Skip
        } else {
            Output::Token(Symbol::new(index))
        }));
        if token.kind != Kind::Skip {
            names.push(token.pattern.name.clone());
            uses.push(token.uses);
        }
        patterns.push(Pattern {
            token: Label::new(index),
            ..token.pattern
        });
    }
    supplied::yield_to_keywords(&mut patterns, |label| standings[label.index()], universe, limits)?;
    let (dfa, warnings) = lexer::compile(&patterns, universe, limits)?;
    let lexer = CompiledLexer::new(vec![TokenDfa::new(Arc::new(dfa))], effects, names);
    let mut leaves = Leaves::default();
    for (index, ids) in uses.into_iter().enumerate() {
        let symbols = Vec::from_iter(Some(Symbol::new(index)).filter(|&symbol| lexer.can_give(symbol)));
        leaves.extend(ids.into_iter().map(|id| (id, Leaf::Word(vec![symbols.clone()]))));
    }
    Ok((lexer, leaves, warnings))
}

/// What only tokens and skipped texts use is a part of those, and no parser rule.
pub(crate) fn parser_rules(syntax: &Syntax) -> impl Iterator<Item = NameId> {
    let token_rules = syntax
        .rules
        .iter()
        .filter(|rule| rule.role != Role::Parser)
        .flat_map(|rule| rule.parts());
    let lexical = syntax.reach(
        &syntax
            .skips
            .iter()
            .flatten()
            .copied()
            .chain(token_rules)
            .collect::<Vec<_>>(),
        |_| true,
    );
    let helpers: FxHashSet<NameId> = lexical.iter().filter_map(|&id| syntax.named(id)).collect();
    syntax
        .names()
        .filter(move |name| syntax.rule(*name).role == Role::Parser && !helpers.contains(name))
}

/// The leaves of each token, named ones first, and then the skipped texts.
fn candidates(syntax: &Syntax) -> Vec<(bool, Vec<ExprId>)> {
    #[derive(PartialEq, Eq, Hash)]
    enum Key<'a> {
        Name(NameId),
        Written(&'a str),
    }
    let skips = syntax.skips.clone().unwrap_or_default();
    let is_parser = |name: NameId| syntax.rule(name).role == Role::Parser;
    let roots: Vec<ExprId> = parser_rules(syntax)
        .flat_map(|name| syntax.rule(name).parts())
        .collect();

    let (mut index, mut found) = (FxHashMap::default(), Vec::<(bool, Vec<ExprId>)>::new());
    let declared = (0..syntax.nodes.len())
        .map(ExprId::new)
        .filter(|&id| matches!(syntax.node(id).expr, Expr::Name(name) if syntax.rule(name).role == Role::Token));
    let skipped: FxHashSet<NameId> = skips.iter().filter_map(|&id| syntax.named(id)).collect();
    for id in declared.chain(syntax.reach(&roots, is_parser)) {
        let key = match &syntax.node(id).expr {
            Expr::Name(name) if !is_parser(*name) && !skipped.contains(name) => Key::Name(*name),
            Expr::Literal { text, .. } if !text.is_empty() => Key::Written(syntax.node(id).span.text()),
            Expr::Chars(_) | Expr::Regular(_) => Key::Written(syntax.node(id).span.text()),
            _ => continue,
        };
        let slot = *index.entry(key).or_insert_with(|| {
            found.push((false, Vec::new()));
            found.len() - 1
        });
        found[slot].1.push(id);
    }
    found.sort_by_key(|(_, uses)| !matches!(syntax.node(uses[0]).expr, Expr::Name(_)));
    found.extend(skips.into_iter().map(|id| (true, vec![id])));
    found
}

/// Whether a token is a literal, or a rule that is just one.
fn is_literal(syntax: &Syntax, id: ExprId) -> bool {
    let body = match syntax.node(id).expr {
        Expr::Name(name) if syntax.rule(name).alternatives.len() == 1 => syntax.rule(name).alternatives[0].body,
        _ => id,
    };
    match &syntax.node(body).expr {
        Expr::Chars(set) => set.len() == 1,
        expr => matches!(expr, Expr::Literal { .. }),
    }
}

fn same_language(a: &CharAutomaton, b: &CharAutomaton) -> bool {
    a.automaton == b.automaton && a.alphabet.classes() == b.alphabet.classes()
}
