//! Splits a rule that has `#[precedence]` into one rule for each level.
//!
//! The loosest level keeps the rule's name, and the others add their numbers to it, as in LALRPOP's own messages. Each
//! level also derives the next tighter one. Where an alternative names its own rule, its associativity says whether that
//! means its own level or the tighter one.

use std::collections::BTreeMap;

use super::ast::{Alternative, Associativity, Rule, Symbol, SymbolKind};
use super::error;
use crate::error::Result;
use crate::source::Span;

/// The rule itself if it has no levels, and otherwise its levels, loosest first.
pub(super) fn split(mut rule: Rule) -> Result<Vec<Rule>> {
    // LALRPOP looks only at the first alternative that is switched on.
    let is_ranked = |first: &Alternative| first.level.is_some() || first.associativity.is_some();
    if !rule.alternatives.first().is_some_and(is_ranked) {
        return Ok(vec![rule]);
    }
    let levels = by_level(std::mem::take(&mut rule.alternatives));
    if levels.len() > 1 && !rule.parameters.is_empty() {
        return Err(error(&rule.span, "a macro cannot have levels of precedence"));
    }

    let loosest = levels.keys().next_back().copied();
    let mut rules: Vec<Rule> = Vec::new();
    for (level, mut alternatives) in levels {
        let name = if Some(level) == loosest {
            rule.name.clone()
        } else {
            format!("{}{level}", rule.name)
        };
        let tighter = rules.last().map(|tighter| tighter.name.as_str());
        for alternative in &mut alternatives {
            bind(alternative, &rule.name, &name, tighter)?;
        }
        alternatives.extend(tighter.map(|tighter| just(tighter, &rule.span)));
        rules.push(Rule {
            name,
            span: rule.span.clone(),
            parameters: rule.parameters.clone(),
            alternatives,
        });
    }
    rules.reverse();
    Ok(rules)
}

/// An alternative without a level has that of the one before it, and then also its associativity unless it has its own.
fn by_level(alternatives: Vec<Alternative>) -> BTreeMap<u32, Vec<Alternative>> {
    let mut levels: BTreeMap<u32, Vec<Alternative>> = BTreeMap::new();
    let mut level = 0;
    let mut inherited = None;
    for mut alternative in alternatives {
        match alternative.level {
            Some(own) => level = own,
            None => alternative.associativity = alternative.associativity.or(inherited),
        }
        inherited = alternative.associativity.clone();
        levels.entry(level).or_default().push(alternative);
    }
    levels
}

/// Makes each use of `rule` in an alternative name its `own` level or the `tighter` one.
fn bind(alternative: &mut Alternative, rule: &str, own: &str, tighter: Option<&str>) -> Result<()> {
    let (side, tighter) = match (&alternative.associativity, tighter) {
        (None | Some((Associativity::All, _)), _) => (Associativity::All, own),
        (Some((side, _)), Some(tighter)) => (*side, tighter),
        (Some((_, span)), None) => {
            let error = error(span, "the lowest level of precedence cannot have an associativity");
            return Err(error.help("give the operands a lower level than this alternative"));
        }
    };
    let mut uses = Vec::new();
    for symbol in &mut alternative.symbols {
        find_uses(symbol, rule, &mut uses);
    }
    let count = uses.len();
    for (index, name) in uses.into_iter().enumerate() {
        let stays = match side {
            Associativity::Left => index == 0,
            Associativity::Right => index + 1 == count,
            Associativity::None => false,
            Associativity::All => true,
        };
        *name = if stays { own } else { tighter }.to_owned();
    }
    Ok(())
}

/// Adds the places in a symbol that name `rule`, from left to right.
fn find_uses<'a>(symbol: &'a mut Symbol, rule: &str, uses: &mut Vec<&'a mut String>) {
    match &mut symbol.kind {
        SymbolKind::Name(name) if name == rule => uses.push(name),
        SymbolKind::Group(parts) | SymbolKind::Call { arguments: parts, .. } => {
            for part in parts {
                find_uses(part, rule, uses);
            }
        }
        SymbolKind::Repeat(item, _) => find_uses(item, rule, uses),
        _ => {}
    }
}

/// The alternative that is just the rule `name`.
fn just(name: &str, span: &Span) -> Alternative {
    let symbol = Symbol {
        kind: SymbolKind::Name(name.to_owned()),
        span: span.clone(),
        depth: 0,
    };
    Alternative {
        symbols: vec![symbol],
        span: span.clone(),
        condition: None,
        fallible: None,
        level: None,
        associativity: None,
    }
}
