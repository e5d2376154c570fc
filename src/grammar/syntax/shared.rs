//! A lexer from outside that supplies a grammar's terminals, and the tokens that names and literals stand for in it.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Expr, ExprId, NameId, Syntax, lalrpop};
use crate::automaton::Symbol;
use crate::lexer::CompiledLexer;

#[derive(Clone)]
pub(crate) struct SharedLexer {
    /// Its names are those that the grammar knows the tokens by.
    pub(crate) lexer: Arc<CompiledLexer>,
    /// By the key of a name. There are several where names ignore case, or where two kinds print alike.
    tokens: FxHashMap<String, Vec<Symbol>>,
}

/// A leaf that has one text, but for the case of its ASCII letters if `any_case` is set.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub(crate) text: String,
    pub(crate) any_case: bool,
}

impl Literal {
    /// A class of one character counts too, since `#x28` is a way to write `"("`.
    pub(crate) fn at(syntax: &Syntax, node: ExprId) -> Option<Literal> {
        match &syntax.node(node).expr {
            Expr::Literal { text, any_case } => Some(Literal {
                text: text.clone(),
                any_case: *any_case,
            }),
            Expr::Chars(set) if set.len() == 1 => Some(Literal {
                text: set.chars().collect(),
                any_case: false,
            }),
            _ => None,
        }
    }
}

impl SharedLexer {
    pub(crate) fn new(syntax: &Syntax, lexer: CompiledLexer) -> SharedLexer {
        let mut tokens: FxHashMap<String, Vec<Symbol>> = FxHashMap::default();
        for (index, name) in lexer.names.iter().enumerate() {
            tokens.entry(syntax.key(name)).or_default().push(Symbol::new(index));
        }
        let mut shared = SharedLexer {
            lexer: Arc::new(lexer),
            tokens,
        };
        if let Some(file) = &syntax.lalrpop {
            shared.bind_declared(syntax, &file.lexer.tokens);
        }
        shared
    }

    /// For a grammar that declares its tokens: gives each the first of its kinds that the lexer has, or else the token
    /// of its spelling. A parser rule may then have the name of a kind, as `Name = "name"` has beside `Token::Name`.
    fn bind_declared(&mut self, syntax: &Syntax, declared: &[lalrpop::Token]) {
        let mut bound = Vec::new();
        for token in declared {
            let named = token.kinds.iter().find_map(|kind| self.tokens.get(kind)).cloned();
            let spelt = || {
                let text = token.spelling.clone()?;
                Some(self.spelt_as(&Literal { text, any_case: false }))
            };
            bound.push((
                syntax.rule(token.rule).name.clone(),
                named.or_else(spelt).unwrap_or_default(),
            ));
        }
        for rule in syntax.rules.iter().filter(|rule| !rule.alternatives.is_empty()) {
            self.tokens.remove(&rule.name);
        }
        self.tokens.extend(bound);
    }

    pub(crate) fn tokens(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.lexer.names.len()).map(Symbol::new)
    }

    /// The tokens that have the name of a rule.
    pub(crate) fn named_as(&self, syntax: &Syntax, rule: NameId) -> &[Symbol] {
        let key = syntax.key(&syntax.rule(rule).name);
        self.tokens.get(&key).map_or(&[], Vec::as_slice)
    }

    /// The tokens that a literal lexes to and that have no other text. Each mode or context may have its own.
    pub(crate) fn spelt_as(&self, literal: &Literal) -> Vec<Symbol> {
        let is_spelt_so = |&token: &Symbol| {
            self.lexer.is_always_spelt(token, &literal.text)
                && (literal.any_case || self.lexer.has_text(token, &literal.text))
        };
        self.tokens().filter(is_spelt_so).collect()
    }
}

impl fmt::Debug for SharedLexer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedLexer").field(&self.lexer.names).finish()
    }
}
