//! Declares the tokens of a lexer that is outside the grammar.
//!
//! Such a grammar says only what its tokens are called. One that is named like a keyword or a sign is taken to be spelt
//! so, with a warning, and the others stay undefined until `define` or `with_lexer` supplies them.

use rustc_hash::FxHashMap;

use super::ast::{Conversion, ExternBlock, Terminal};
use super::{WHITE_SPACE, declare_token, define_as, define_unnamed, defined_twice};
use crate::automaton::CharSet;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::lalrpop::{Lexer, Token};
use crate::grammar::syntax::{Expr, Syntax};
use crate::notation::nodes::exact_literal;

/// What nearly every lexer skips. They are skipped one at a time, so that a token for line ends wins over them.
const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

/// `used` has the literals and regexes of the rules.
pub(super) fn define(block: &ExternBlock, used: &[Terminal], syntax: &mut Syntax) -> Result<Lexer> {
    // By variant, how many terminals have it. One that several have stands for none of them.
    let mut owners: FxHashMap<&str, usize> = FxHashMap::default();
    for conversion in &block.conversions {
        if let Some(variant) = &conversion.pattern.variant {
            *owners.entry(variant).or_default() += 1;
        }
    }

    let mut declared = FxHashMap::default();
    let mut tokens = Vec::new();
    for conversion in &block.conversions {
        let terminal = &conversion.terminal;
        let name = terminal.name();
        let rule = declare_token(syntax, terminal)?;
        if let Some(first) = declared.insert(rule, &terminal.span) {
            return Err(defined_twice(&name, &terminal.span, first));
        }
        // This node puts the token in the lexer even if no rule uses it, as with a reserved word.
        syntax.add(Expr::Name(rule), terminal.span.clone());
        let spelling = spelling(conversion);
        if let Some(text) = &spelling {
            let body = syntax.add(exact_literal(text.clone()), terminal.span.clone());
            define_as(syntax, &name, &terminal.span, vec![body]);
        }

        let mut kinds = vec![name];
        kinds.extend(terminal.text().map(str::to_owned));
        kinds.retain(|kind| !owners.contains_key(kind.as_str()));
        let variant = conversion.pattern.variant.clone();
        kinds.splice(0..0, variant.filter(|variant| owners[variant.as_str()] == 1));
        tokens.push(Token { rule, kinds, spelling });
    }
    let is_declared = |terminal: &Terminal| {
        syntax
            .find(&terminal.name())
            .is_some_and(|id| declared.contains_key(&id))
    };
    if let Some(unknown) = used.iter().find(|terminal| !is_declared(terminal)) {
        let error = Error::new(
            ErrorKind::Undefined,
            "the `enum` of external tokens lacks this terminal",
        );
        return Err(error
            .at(&unknown.span, "")
            .help("add it there, with `=>` and its pattern"));
    }

    // A name without its quotes has the first claim to be an alias, and a variant the second.
    for (conversion, token) in block.conversions.iter().zip(&tokens) {
        if let Some(text) = conversion.terminal.text() {
            syntax.alias(text, token.rule);
        }
    }
    for token in &tokens {
        for kind in &token.kinds {
            syntax.alias(kind, token.rule);
        }
    }

    let blanks = Expr::Chars(CharSet::from_ranges(BLANKS.map(|c| (c, c))));
    let body = syntax.add(blanks, block.span.clone());
    let white_space = define_unnamed(syntax, WHITE_SPACE, &block.span, body);
    let skip = syntax.add(Expr::Name(white_space), block.span.clone());
    syntax.skips = Some(vec![skip]);
    Ok(Lexer {
        tokens,
        white_space: Some(white_space),
        external: Some(block.span.clone()),
    })
}

/// The text that a token is taken to have. A word that carries a value, such as `"number"`, describes its texts.
fn spelling(conversion: &Conversion) -> Option<String> {
    let text = conversion.terminal.text()?;
    let is_description = conversion.pattern.has_value && text.contains(char::is_alphanumeric);
    (!text.is_empty() && !is_description).then(|| text.to_owned())
}
