//! Parses an alternative: its attributes, its symbols, its condition and its action. It recurses as deep as symbols nest.

use super::ast::{Alternative, Comparison, Condition, Symbol, SymbolKind};
use super::attributes::{self, Features};
use super::lexical::{self, eat, eat_keyword, expect, skip_blanks};
use super::rust;
use crate::error::Result;
use crate::notation::cursor::Cursor;
use crate::notation::nodes::Counts;

/// Gives `None` for one that is switched off. `parameters` are those of the macro that it is in.
pub(super) fn alternative(
    cursor: &mut Cursor,
    parameters: &[String],
    features: &mut Features,
) -> Result<Option<Alternative>> {
    let attributes = attributes::read(cursor)?;
    attributes::allow_only(&attributes, &["precedence", "assoc", "cfg"])?;
    skip_blanks(cursor)?;
    let start = cursor.at;
    let symbols = sequence(cursor, parameters)?;
    let span = cursor.span_from(start);
    let condition = condition(cursor, parameters)?;

    skip_blanks(cursor)?;
    let arrow = cursor.at;
    let fallible = cursor.eat("=>?").then(|| cursor.span_from(arrow));
    if fallible.is_some() || cursor.eat("=>") {
        rust::skip_code(cursor)?;
    } else if symbols.is_empty() {
        return Err(cursor.unexpected("a symbol or `=>`"));
    }
    let alternative = Alternative {
        symbols,
        span,
        condition,
        fallible,
        level: attributes::level(&attributes)?,
        associativity: attributes::associativity(&attributes)?,
    };
    Ok(features.allow(&attributes)?.then_some(alternative))
}

fn condition(cursor: &mut Cursor, parameters: &[String]) -> Result<Option<Condition>> {
    if eat_keyword(cursor, "if")?.is_none() {
        return Ok(None);
    }
    let name = lexical::expect_word(cursor, "a parameter of the macro")?;
    let start = cursor.at - name.len();
    let Some(parameter) = parameters.iter().position(|parameter| parameter == name) else {
        return Err(cursor.error_from(start, "a condition can test only a parameter of its macro"));
    };
    skip_blanks(cursor)?;
    let is_negated = cursor.peek() == Some('!');
    let comparison = if cursor.eat_any(&["==", "!="]) {
        Comparison::Equals
    } else if cursor.eat_any(&["~~", "!~"]) {
        Comparison::Matches
    } else {
        return Err(cursor.unexpected("`==`, `!=`, `~~` or `!~`"));
    };
    let operand = lexical::string(cursor)?;
    Ok(Some(Condition {
        parameter,
        comparison,
        is_negated,
        operand,
        span: cursor.span_from(start),
    }))
}

/// The symbols that come next, which may be none.
fn sequence(cursor: &mut Cursor, parameters: &[String]) -> Result<Vec<Symbol>> {
    let mut symbols = Vec::new();
    loop {
        let mut ahead = cursor.clone();
        skip_blanks(&mut ahead)?;
        let starts_symbol = ahead
            .rest()
            .starts_with(|c| lexical::starts_word(c) || "<(\"`@!".contains(c));
        if !starts_symbol || eat_keyword(&mut ahead, "if")?.is_some() {
            return Ok(symbols);
        }
        symbols.push(bound(cursor, parameters)?);
    }
}

/// A symbol, perhaps in the angle brackets that hand it to the action.
fn bound(cursor: &mut Cursor, parameters: &[String]) -> Result<Symbol> {
    skip_blanks(cursor)?;
    let start = cursor.at;
    if !cursor.eat("<") {
        return repeated(cursor, parameters);
    }
    skip_binding(cursor)?;
    let mut symbol = repeated(cursor, parameters)?;
    expect(cursor, ">")?;
    symbol.span = cursor.span_from(start);
    Ok(symbol)
}

/// Passes `name:`, `mut name:` or `(a, (b, c)):` if one comes next.
fn skip_binding(cursor: &mut Cursor) -> Result<()> {
    let mut ahead = cursor.clone();
    let mut open = 0usize;
    loop {
        eat_keyword(&mut ahead, "mut")?;
        skip_blanks(&mut ahead)?;
        if ahead.eat("(") {
            open += 1;
        } else if open > 0 && ahead.eat(")") {
            open -= 1;
        } else if lexical::word(&mut ahead).is_none() && !(open > 0 && ahead.eat(",")) {
            return Ok(());
        }
        if open == 0 {
            break;
        }
    }
    if eat(&mut ahead, ":")? {
        *cursor = ahead;
    }
    Ok(())
}

fn repeated(cursor: &mut Cursor, parameters: &[String]) -> Result<Symbol> {
    skip_blanks(cursor)?;
    let start = cursor.at;
    let kind = primary(cursor, parameters)?;
    let mut symbol = finish(cursor, start, kind)?;
    loop {
        let mut ahead = cursor.clone();
        skip_blanks(&mut ahead)?;
        let Some(counts) = ahead.next().and_then(Counts::of_operator) else {
            return Ok(symbol);
        };
        *cursor = ahead;
        symbol = finish(cursor, start, SymbolKind::Repeat(Box::new(symbol), counts))?;
    }
}

fn primary(cursor: &mut Cursor, parameters: &[String]) -> Result<SymbolKind> {
    if let Some(terminal) = lexical::quoted_terminal(cursor)? {
        return Ok(SymbolKind::Terminal(terminal));
    }
    if cursor.eat("!") {
        return Ok(SymbolKind::Recovery);
    }
    if cursor.eat_any(&["@L", "@R"]) {
        return Ok(SymbolKind::Group(Vec::new()));
    }
    if cursor.eat("(") {
        cursor.enter()?;
        let symbols = sequence(cursor, parameters)?;
        expect(cursor, ")")?;
        cursor.leave();
        return Ok(SymbolKind::Group(symbols));
    }

    let name = lexical::rule_name(cursor)?.ok_or_else(|| cursor.unexpected("a symbol"))?;
    // Only a `<` that touches the name opens arguments.
    if !cursor.eat("<") {
        return Ok(match parameters.iter().position(|parameter| parameter == name) {
            Some(index) => SymbolKind::Parameter(index),
            None => SymbolKind::Name(name.to_owned()),
        });
    }
    cursor.enter()?;
    let mut arguments = Vec::new();
    lexical::comma_list(cursor, ">", &mut |cursor| {
        arguments.push(bound(cursor, parameters)?);
        Ok(())
    })?;
    cursor.leave();
    let name = name.to_owned();
    Ok(SymbolKind::Call { name, arguments })
}

/// The symbol that is written from `start` to here.
fn finish(cursor: &Cursor, start: usize, kind: SymbolKind) -> Result<Symbol> {
    let below = match &kind {
        SymbolKind::Group(parts) | SymbolKind::Call { arguments: parts, .. } => {
            parts.iter().map(|part| part.depth).max()
        }
        SymbolKind::Repeat(item, _) => Some(item.depth),
        _ => None,
    };
    let depth = below.map_or(0, |below| below + 1);
    cursor.check_depth(depth)?;
    Ok(Symbol {
        kind,
        span: cursor.span_from(start),
        depth,
    })
}
