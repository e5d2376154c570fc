//! Fills in a lexer spec from the literals, patterns and token rules that the parser rules of an EBNF grammar use.
//!
//! The lexer holds the tokens of all parser rules, as a real one would, and not only those of the start rule. It
//! leaves out only the classes and blanks of [`strays`].

use once_cell::unsync::Lazy;
use rustc_hash::{FxHashMap, FxHashSet};

use super::leaves::{Leaf, Leaves};
use super::missing::{self, Needer};
use super::own_lexer::OwnLexer;
use super::strays;
use crate::automaton::{CharAutomaton, CharSet, Symbol};
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{Compilation, CompiledLexer, Effect, LexerSpec, Matcher, Output, Rule, Standing, Wording};
use crate::limits::Limits;
use crate::source::Span;
use crate::util::SharedSort;
use crate::warning::Warning;

/// Of two matches of one length, the earlier kind wins, and then the one that is written first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Literal,
    Pattern,
    /// A token that was used only by rules which `define` has replaced.
    Displaced,
    Skip,
}

/// The nodes that are one token by their name or their spelling, or one skipped text.
struct Candidate {
    uses: Vec<ExprId>,
    is_skipped: bool,
}

struct Token {
    kind: Kind,
    machine: CharAutomaton,
    name: String,
    span: Span,
    /// The nodes that stand for it.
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

/// The lexer, a leaf for each use of a token, and the warnings about tokens that are of no effect.
///
/// `needed` is a node that names the start rule, and then what that reaches. A token outside it that cannot be built is left out.
pub(crate) fn lexer(
    syntax: &Syntax,
    needed: &[ExprId],
    universe: &CharSet,
    limits: &Limits,
) -> Result<(CompiledLexer, Leaves, Vec<Warning>)> {
    let Compiled { compilation, uses } = compile(syntax, needed, universe, limits)?;
    let warnings = compilation.warnings();

    let mut leaves = Leaves::default();
    for (index, nodes) in uses.into_iter().enumerate() {
        let given = Some(Symbol::new(index)).filter(|&symbol| compilation.lexer.can_give(symbol));
        for id in nodes {
            leaves.insert(id, Leaf::Word(vec![Vec::from_iter(given)]));
        }
    }
    Ok((compilation.lexer, leaves, warnings))
}

/// The lexer taken alone. An undefined name anywhere may have been meant as a token, so there must be none.
pub(super) fn own_lexer(syntax: &Syntax, limits: &Limits) -> Result<OwnLexer> {
    let mut roots: Vec<ExprId> = parser_rules(syntax)
        .flat_map(|name| syntax.rule(name).parts())
        .collect();
    roots.extend(candidates(syntax).iter().map(|candidate| candidate.uses[0]));
    missing::check(syntax, Needer::Lexer, &syntax.reach(&roots, |_| true))?;

    let Compiled { compilation, uses } = compile(syntax, &[], &CharSet::all(), limits)?;
    let kind = |nodes: &Vec<ExprId>| match syntax.named(nodes[0]) {
        Some(name) => syntax.rule(name).name.clone(),
        None => syntax.node(nodes[0]).span.text().trim().to_owned(),
    };
    Ok(OwnLexer {
        kinds: uses.iter().map(kind).collect(),
        warnings: compilation.warnings(),
        compilation,
    })
}

struct Compiled {
    compilation: Compilation,
    /// By token, the nodes that stand for it.
    uses: Vec<Vec<ExprId>>,
}

fn compile(syntax: &Syntax, needed: &[ExprId], universe: &CharSet, limits: &Limits) -> Result<Compiled> {
    let mut tokens = tokens(syntax, needed, universe, limits)?;
    tokens.order_by_key(|token| (token.kind, token.span.range.start));

    let mut spec = LexerSpec::new(1);
    let mut uses = Vec::new();
    for token in tokens {
        let standing = token.standing(syntax);
        let wording = Some(Wording::Node(token.uses[0].index()));
        let output = if token.kind == Kind::Skip {
            Output::Skip
        } else {
            uses.push(token.uses);
            Output::Token(spec.add_token(token.name.clone()))
        };
        let label = spec.add_label(Effect::plain(output));
        let rule = Rule::new(Matcher::Regular(Box::new(token.machine)), label, token.name, token.span);
        spec.add_rule(Rule {
            standing,
            wording,
            ..rule
        });
    }
    let compilation = spec.compile(universe, limits)?;
    Ok(Compiled { compilation, uses })
}

fn tokens(syntax: &Syntax, needed: &[ExprId], universe: &CharSet, limits: &Limits) -> Result<Vec<Token>> {
    let displaced = syntax.supplied.displaced(syntax, needed);
    let below_start = strays::above_tokens(syntax, &needed[..needed.len().min(1)]);
    let needed: FxHashSet<ExprId> = needed.iter().copied().collect();
    let main_body = Lazy::new(|| strays::main_body(syntax));
    let mut tokens: Vec<Token> = Vec::new();
    for Candidate { uses, is_skipped } in candidates(syntax) {
        let first = uses[0];
        let is_needed = uses.iter().any(|id| needed.contains(id));
        if !is_needed && !missing::gaps(syntax, &syntax.reach(&[first], |_| true)).is_empty() {
            continue;
        }
        let is_in_use = |id: &ExprId| below_start.contains(id) || main_body.contains(id);
        if !is_skipped && strays::is_class_or_blank(syntax, first) && !uses.iter().any(is_in_use) {
            continue;
        }
        let (name, span) = name_and_span(syntax, first);
        let machine =
            super::machine_of(syntax, first, "a token", universe, limits).map_err(|error| error.or_at(&span))?;

        // A literal or a pattern that is written out again is the same token, unless both have names.
        if !is_skipped
            && syntax.named(first).is_none()
            && let Some(same) = tokens.iter_mut().find(|token| same_language(&token.machine, &machine))
        {
            same.uses.extend(uses);
            continue;
        }
        let kind = match syntax.named(first) {
            _ if is_skipped => Kind::Skip,
            Some(name) if displaced.contains(&name) => Kind::Displaced,
            _ if is_literal(syntax, first) => Kind::Literal,
            _ => Kind::Pattern,
        };
        tokens.push(Token {
            kind,
            machine,
            name,
            span,
            uses,
        });
    }
    Ok(tokens)
}

/// What messages call the token at a node, and where they point.
fn name_and_span(syntax: &Syntax, id: ExprId) -> (String, Span) {
    let node = syntax.node(id);
    match &node.expr {
        Expr::Name(name) => (syntax.rule(*name).name.clone(), syntax.rule(*name).span.clone()),
        Expr::Literal { text, .. } => (format!("{text:?}"), node.span.clone()),
        _ => (node.span.text().trim().to_owned(), node.span.clone()),
    }
}

/// What only tokens and skipped texts use is a part of those, and no parser rule.
pub(crate) fn parser_rules(syntax: &Syntax) -> impl Iterator<Item = NameId> {
    let mut roots = syntax.skips.clone().unwrap_or_default();
    for rule in syntax.rules.iter().filter(|rule| rule.role != Role::Parser) {
        roots.extend(rule.parts());
    }
    let lexical = syntax.reach(&roots, |_| true);
    let helpers: FxHashSet<NameId> = lexical.iter().filter_map(|&id| syntax.named(id)).collect();
    syntax
        .names()
        .filter(move |name| syntax.rule(*name).role == Role::Parser && !helpers.contains(name))
}

/// Named tokens first, then those that are written out, and then the skipped texts.
fn candidates(syntax: &Syntax) -> Vec<Candidate> {
    #[derive(PartialEq, Eq, Hash)]
    enum Key<'a> {
        Name(NameId),
        Written(&'a str),
    }

    let skips = syntax.skips.clone().unwrap_or_default();
    let skipped: FxHashSet<NameId> = skips.iter().filter_map(|&id| syntax.named(id)).collect();
    let is_parser_rule = |name: NameId| syntax.rule(name).role == Role::Parser;
    let is_declared = |id: &ExprId| {
        syntax
            .named(*id)
            .is_some_and(|name| syntax.rule(name).role == Role::Token)
    };
    let declared = (0..syntax.nodes.len()).map(ExprId::new).filter(is_declared);
    let roots: Vec<ExprId> = parser_rules(syntax)
        .flat_map(|name| syntax.rule(name).parts())
        .collect();

    let mut indices = FxHashMap::default();
    let mut found = Vec::new();
    for id in declared.chain(syntax.reach(&roots, is_parser_rule)) {
        let node = syntax.node(id);
        let key = match &node.expr {
            Expr::Name(name) if !is_parser_rule(*name) && !skipped.contains(name) => Key::Name(*name),
            Expr::Literal { text, .. } if !text.is_empty() => Key::Written(node.span.text()),
            Expr::Chars(_) | Expr::Regular(_) => Key::Written(node.span.text()),
            _ => continue,
        };
        let index = *indices.entry(key).or_insert_with(|| {
            found.push(Candidate {
                uses: Vec::new(),
                is_skipped: false,
            });
            found.len() - 1
        });
        found[index].uses.push(id);
    }
    found.order_by_key(|candidate| syntax.named(candidate.uses[0]).is_none());
    found.extend(skips.into_iter().map(|id| Candidate {
        uses: vec![id],
        is_skipped: true,
    }));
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

/// Both must be minimal DFAs, which are equal exactly when their languages are.
fn same_language(a: &CharAutomaton, b: &CharAutomaton) -> bool {
    a.automaton == b.automaton && a.alphabet.classes() == b.alphabet.classes()
}
