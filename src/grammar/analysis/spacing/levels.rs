//! Guesses, for a grammar that does not say so, which rules spell a token and which put tokens together.
//!
//! The guess only words a warning, and never changes a language.

use crate::automaton::CharSet;
use crate::grammar::analysis::characters::{Spelling, class_of};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::grammar::usual_tokens::{UsualToken, words_of};

/// A name may have any letter, which tells it from a hexadecimal number.
const LETTERS_OF_A_NAME: u32 = 26;

/// The words that show that a rule is meant as a token, as in `float_lit`.
const WORDS_OF_TOKENS: [&str; 12] = [
    "lit", "literal", "number", "numeral", "num", "int", "integer", "float", "real", "decimal", "string", "constant",
];

const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    /// A token of letters, such as an identifier.
    Name,
    /// Another token, such as a number or a string.
    Token,
    Phrase,
}

/// The level of each rule.
pub(super) fn levels(syntax: &Syntax) -> Vec<Level> {
    let names: Vec<bool> = syntax.names().map(|rule| is_name(syntax, rule)).collect();
    let level = |rule: NameId| {
        if names[rule.index()] {
            Level::Name
        } else if is_token(syntax, rule, &names) {
            Level::Token
        } else {
            Level::Phrase
        }
    };
    syntax.names().map(level).collect()
}

fn letters() -> CharSet {
    CharSet::from_ranges([('A', 'Z'), ('a', 'z')])
}

/// Names may have a few signs, and any character beyond ASCII.
fn characters_of_names() -> CharSet {
    let signs = "_-$'?!%@".chars().map(|c| (c, c));
    CharSet::from_ranges(signs.chain([('0', '9'), ('A', 'Z'), ('a', 'z'), ('\u{80}', char::MAX)]))
}

pub(super) fn spells_a_name(spelling: &Spelling) -> bool {
    let has_any_letter = spelling.characters.intersection(&letters()).len() >= LETTERS_OF_A_NAME;
    has_any_letter && spelling.is_unbounded && spelling.is_within(&characters_of_names())
}

fn is_name(syntax: &Syntax, rule: NameId) -> bool {
    let is_called_so = UsualToken::named(&syntax.rule(rule).name).is_some_and(UsualToken::is_identifier);
    if !is_called_so && !is_spelt_out(syntax, rule) {
        return false;
    }
    Spelling::of_rule(syntax, rule).is_some_and(|spelling| {
        let is_left_open = spelling.characters.is_empty();
        let could_be_one = is_left_open || (spelling.is_within(&characters_of_names()) && spelling.is_unbounded);
        if is_called_so {
            could_be_one && (is_left_open || !is_list_of_others(syntax, rule))
        } else {
            spells_a_name(&spelling)
        }
    })
}

fn is_token(syntax: &Syntax, rule: NameId, names: &[bool]) -> bool {
    let own = syntax.rule(rule);
    if own.alternatives.is_empty() || syntax.supplied.has_rule(rule) {
        return true;
    }
    if own.parts().any(|body| is_quoted(syntax, body)) {
        return own
            .parts()
            .all(|body| is_quoted(syntax, body) || syntax.named(body).is_none());
    }
    let is_called_so = words_of(&own.name)
        .last()
        .is_some_and(|word| WORDS_OF_TOKENS.contains(&word.as_str()));
    let could_be_one = is_spelt_out(syntax, rule) || (is_called_so && !is_list_of_others(syntax, rule));
    let has_no_name = |spelling: Spelling| !spelling.rules.iter().any(|used| names[used.index()]);
    could_be_one && Spelling::of_rule(syntax, rule).is_some_and(has_no_name)
}

/// Whether a rule is only a choice of other rules and of literals. Those make better tokens, since they overlap less.
fn is_list_of_others(syntax: &Syntax, rule: NameId) -> bool {
    let is_other = |body| matches!(syntax.node(body).expr, Expr::Name(_) | Expr::Literal { .. });
    syntax.rule(rule).parts().all(is_other)
}

/// Whether the rule is a regex, or itself repeats letters or digits or sets them in a row.
fn is_spelt_out(syntax: &Syntax, rule: NameId) -> bool {
    let bodies: Vec<ExprId> = syntax.rule(rule).parts().collect();
    let is_regex = |&body: &ExprId| matches!(syntax.node(body).expr, Expr::Regular(_));
    if !bodies.is_empty() && bodies.iter().all(is_regex) {
        return true;
    }
    let joins_classes = |&id: &ExprId| match &syntax.node(id).expr {
        Expr::Repeat { item, max, .. } => *max != Some(1) && is_wide_class(syntax, *item),
        Expr::Sequence(items) => items.iter().any(|&item| is_wide_class(syntax, item)),
        _ => false,
    };
    syntax.reach(&bodies, |_| false).iter().any(joins_classes)
}

/// A class with several letters or digits, as against a choice of operators.
fn is_wide_class(syntax: &Syntax, id: ExprId) -> bool {
    // The two cases of one letter are not enough.
    const FEWEST: u32 = 3;
    let alphanumeric = CharSet::from_ranges([('0', '9'), ('A', 'Z'), ('a', 'z')]);
    let bits = CharSet::range('0', '1');
    class_of(syntax, id).is_some_and(|class| class == bits || class.intersection(&alphanumeric).len() >= FEWEST)
}

/// Whether a node is a sequence with a quote at its end, and another before.
fn is_quoted(syntax: &Syntax, id: ExprId) -> bool {
    let Expr::Sequence(items) = &syntax.node(id).expr else {
        return false;
    };
    let is_quote = |&item: &ExprId| match &syntax.node(item).expr {
        Expr::Literal { text, .. } => text.ends_with(QUOTES),
        _ => class_of(syntax, item).is_some_and(|class| class.len() == 1 && QUOTES.iter().any(|&c| class.contains(c))),
    };
    // A prefix such as `b` may stand before the opening quote, but a keyword may not.
    let opening = items.iter().take(2).position(is_quote);
    let has_keyword = opening == Some(1) && super::touch::is_keyword(&syntax.node(items[0]).expr);
    items.len() > 2 && opening.is_some() && !has_keyword && items.last().is_some_and(is_quote)
}

#[cfg(test)]
mod tests {
    use super::Level::*;
    use super::*;
    use crate::grammar::lower::brute_force::Example;

    #[test]
    fn rules_are_sorted_by_what_they_spell() {
        let syntax = Example::ebnf(
            r#"jump ::= "goto" label   label ::= word   word ::= letter | word letter   letter ::= [a-z]
               hex ::= "0x" [0-9a-f]+   float ::= digits "." digits   digits ::= [0-9]+   sum ::= digits "+" digits
               text ::= "'" (word | " ")* "'"   sign ::= ("+" | "-")+   use ::= IDENT NUMBER"#,
        )
        .syntax;
        let levels = levels(&syntax);
        let with = |level: Level| -> Vec<&str> {
            let rules = syntax.names().filter(|rule| levels[rule.index()] == level);
            rules.map(|rule| syntax.rule(rule).name.as_str()).collect()
        };
        let mut tokens = with(Token);
        tokens.sort();
        assert_eq!(with(Name), ["word", "IDENT"]);
        assert_eq!(tokens, ["NUMBER", "digits", "float", "hex", "text"]);
    }
}
