//! Puts the leaves of a grammar in terms of a lexer from outside, or says why one of them is no token of it.

use rustc_hash::FxHashMap;

use super::leaves::{Leaf, Leaves};
use super::missing::{self, Needer};
use super::outside;
use crate::automaton::{CharSet, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::predicates::reach_unblocked;
use crate::grammar::syntax::shared::{Literal, SharedLexer};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};

impl SharedLexer {
    /// A leaf for each token that `root` reaches. `root` names `start`.
    pub(super) fn leaves(&self, syntax: &Syntax, start: NameId, root: ExprId, universe: &CharSet) -> Result<Leaves> {
        if *universe != CharSet::all() {
            let error = Error::new(ErrorKind::Unsupported, "a `Lexer` reads characters, and not octets");
            return Err(error.help("for the UTF-8 of the grammar's strings, use `language(..)?.to_bytes()`"));
        }
        let mut reached = syntax.reach(&[root], |_| true);
        let mut leaves = Leaves::default();
        let mut literals: FxHashMap<Literal, Vec<Symbol>> = FxHashMap::default();
        for &id in &reached {
            let tokens = if let Some(name) = syntax.named(id) {
                self.token_of_name(syntax, name)?.map(|token| vec![token])
            } else if let Some(literal) = Literal::at(syntax, id).filter(|literal| !literal.text.is_empty()) {
                let tokens = literals
                    .entry(literal.clone())
                    .or_insert_with(|| self.spelt_as(&literal));
                if tokens.is_empty() {
                    return Err(self.literal_is_no_token(syntax, id, &literal.text));
                }
                Some(tokens.clone())
            } else if matches!(syntax.node(id).expr, Expr::Chars(_) | Expr::Regular(_)) {
                return Err(self.pattern_is_no_token(syntax, id));
            } else {
                None
            };
            if let Some(mut tokens) = tokens {
                tokens.retain(|&token| self.lexer.may_give(token));
                leaves.insert(id, Leaf::Word(vec![tokens]));
            }
        }
        if let Some(lexer_rules) = &syntax.lexer_rules {
            let needed = reach_unblocked(syntax, &[root], |_| true);
            outside::check_predicates(lexer_rules, syntax, Needer::Rule(start), &needed)?;
            // A predicate that is still open stands behind a false one.
            reached.retain(|&id| !matches!(syntax.node(id).expr, Expr::Prose(_)));
        }
        missing::check(syntax, Needer::Rule(start), &reached)?;
        Ok(leaves)
    }

    /// `None` for a parser rule, and for a name that is undefined.
    fn token_of_name(&self, syntax: &Syntax, name: NameId) -> Result<Option<Symbol>> {
        let rule = syntax.rule(name);
        match *self.named_as(syntax, name) {
            [] => Ok(None),
            [token] if rule.alternatives.is_empty() => Ok(Some(token)),
            [token] => {
                let message = format!(
                    "`{}` is both a parser rule and the lexer's kind `{}`",
                    rule.name,
                    self.lexer.names[token.index()]
                );
                let error = Error::new(ErrorKind::Unsupported, message).at(&rule.span, "");
                Err(error.help("rename the rule, or remove it if the token is meant"))
            }
            ref several => {
                let kinds: Vec<&str> = several.iter().map(|token| &*self.lexer.names[token.index()]).collect();
                let message = format!("`{}` could be the kind `{}`", rule.name, kinds.join("` or `"));
                let error = Error::new(ErrorKind::Unsupported, message).at(&rule.span, "");
                Err(error.help("give the kinds names that the grammar can tell apart"))
            }
        }
    }

    fn literal_is_no_token(&self, syntax: &Syntax, node: ExprId, text: &str) -> Error {
        let mut read = Vec::new();
        let error_offset = self.lexer.scan(text, |lexeme| read.extend(lexeme.token));
        // The end of a text closes its line.
        read.retain(|&token| !self.lexer.is_layout_token(token));
        let kinds: Vec<&str> = read.iter().map(|token| &*self.lexer.names[token.index()]).collect();
        let add_a_kind = format!("give it a kind of its own, as with `.literal(kind, {text:?})`");
        let (label, help) = match kinds[..] {
            _ if error_offset.is_some() => ("the lexer finds an error in it".to_owned(), add_a_kind),
            [] => (
                "the lexer skips it, or takes it for layout".to_owned(),
                "leave it out, or write the name of a kind".to_owned(),
            ),
            [kind] => (
                format!("it lexes as `{kind}`, which has other texts too"),
                format!("write `{kind}` for any of those, or {add_a_kind}"),
            ),
            _ => (
                format!("it lexes as `{}`", kinds.join("`, `")),
                format!("write those tokens one by one, or {add_a_kind}"),
            ),
        };
        Error::new(ErrorKind::Undefined, format!("no token of the lexer is just {text:?}"))
            .at(&syntax.node(node).span, label)
            .help(help)
    }

    fn pattern_is_no_token(&self, syntax: &Syntax, node: ExprId) -> Error {
        let message = "a parser rule cannot hold a class or a pattern when a lexer supplies the tokens";
        Error::new(ErrorKind::Unsupported, message)
            .at(&syntax.node(node).span, "")
            .help("write the name of a kind in its place")
            .help(missing::list_of_kinds(self))
    }
}
