//! Parses the items of a file: its header, its rules, and its `match` and `extern` blocks.

use super::ast::{Conversion, ExternBlock, File, Lexer, MatchBlock, MatchEntry, Rule, Tier};
use super::attributes::{self, Features};
use super::lexical::{self, comma_list, eat, eat_keyword, expect, skip_blanks};
use super::{error, rust, symbols};
use crate::error::Result;
use crate::notation::cursor::Cursor;
use crate::source::Span;

pub(super) fn read(mut cursor: Cursor, features: &mut Features) -> Result<File> {
    let cursor = &mut cursor;
    let header = header(cursor)?;
    let mut rules = Vec::new();
    let mut lexer: Option<Lexer> = None;
    loop {
        skip_blanks(cursor)?;
        if cursor.peek().is_none() {
            break;
        }
        let mut block = None;
        if let Some(keyword) = eat_keyword(cursor, "match")? {
            block = Some(Lexer::BuiltIn(match_block(cursor, keyword)?));
        } else if eat_keyword(cursor, "extern")?.is_some() {
            block = extern_block(cursor, features)?.map(Lexer::External);
        } else if !skip_use(cursor)? {
            rules.extend(rule(cursor, features)?);
        }
        if let (Some(first), Some(second)) = (&lexer, &block) {
            let message = "a grammar has one `match` or one `enum` of external tokens, and this is a second";
            return Err(error(place_of(second), message).at(place_of(first), "the first"));
        }
        lexer = lexer.or(block);
    }
    // A feature may yet switch rules on.
    if rules.is_empty() && features.tested().is_empty() {
        return Err(error(&header, "the grammar has no rules"));
    }
    let lexer = lexer.unwrap_or(Lexer::BuiltIn(MatchBlock {
        span: header,
        entries: Vec::new(),
        catch_all: Some(Tier(0)),
    }));
    Ok(File { rules, lexer })
}

fn place_of(lexer: &Lexer) -> &Span {
    match lexer {
        Lexer::BuiltIn(block) => &block.span,
        Lexer::External(block) => &block.span,
    }
}

/// Passes all up to the `;` after `grammar`, and gives the place of that keyword.
fn header(cursor: &mut Cursor) -> Result<Span> {
    while eat(cursor, "#!")? {
        rust::skip_brackets(cursor)?;
    }
    while skip_use(cursor)? {}
    // These choose the kind of parser, and all kinds have one language.
    attributes::read(cursor)?;
    skip_blanks(cursor)?;
    let Some(keyword) = eat_keyword(cursor, "grammar")? else {
        let error = cursor.unexpected("`grammar`");
        return Err(error.help("write `grammar;` after the `use` lines and before the rules"));
    };
    rust::skip_types(cursor, ';')?;
    expect(cursor, ";")?;
    Ok(keyword)
}

/// Passes a `use` if one comes next.
fn skip_use(cursor: &mut Cursor) -> Result<bool> {
    if eat_keyword(cursor, "use")?.is_none() {
        return Ok(false);
    }
    rust::skip_types(cursor, ';')?;
    expect(cursor, ";")?;
    Ok(true)
}

/// Gives `None` for a rule that is switched off.
fn rule(cursor: &mut Cursor, features: &mut Features) -> Result<Option<Rule>> {
    let attributes = attributes::read(cursor)?;
    attributes::allow_only(&attributes, &["inline", "cfg"])?;
    let is_on = features.allow(&attributes)?;
    let is_public = eat_keyword(cursor, "pub")?.is_some();
    skip_blanks(cursor)?;
    if is_public && cursor.peek() == Some('(') {
        rust::skip_brackets(cursor)?;
        skip_blanks(cursor)?;
    }

    let start = cursor.at;
    let name = lexical::rule_name(cursor)?.ok_or_else(|| cursor.unexpected("the name of a rule"))?;
    let span = cursor.span_from(start);
    let parameters = parameters(cursor)?;
    if eat(cursor, ":")? {
        rust::skip_types(cursor, '=')?;
    }
    expect(cursor, "=")?;

    let mut alternatives = Vec::new();
    let mut alternative = |cursor: &mut Cursor| {
        alternatives.extend(symbols::alternative(cursor, &parameters, features)?);
        Ok(())
    };
    if eat(cursor, "{")? {
        comma_list(cursor, "}", &mut alternative)?;
        eat(cursor, ";")?;
    } else {
        alternative(cursor)?;
        expect(cursor, ";")?;
    }
    Ok(is_on.then(|| Rule {
        name: name.to_owned(),
        span,
        parameters,
        alternatives,
    }))
}

fn parameters(cursor: &mut Cursor) -> Result<Vec<String>> {
    let mut parameters: Vec<String> = Vec::new();
    if cursor.eat("<") {
        comma_list(cursor, ">", &mut |cursor| {
            let start = cursor.at;
            let name = lexical::expect_word(cursor, "the name of a parameter")?;
            if parameters.iter().any(|earlier| earlier == name) {
                return Err(cursor.error_from(start, "the macro has two parameters of this name"));
            }
            parameters.push(name.to_owned());
            // Names are looked up one by one, so their number must be bounded.
            cursor.check_depth(parameters.len())
        })?;
    }
    Ok(parameters)
}

fn match_block(cursor: &mut Cursor, keyword: Span) -> Result<MatchBlock> {
    let mut block = MatchBlock {
        span: keyword,
        entries: Vec::new(),
        catch_all: None,
    };
    for tier in (0..).map(Tier) {
        expect(cursor, "{")?;
        comma_list(cursor, "}", &mut |cursor| {
            if eat_keyword(cursor, "_")?.is_some() {
                block.catch_all = Some(tier);
            } else {
                block.entries.push(match_entry(cursor, tier)?);
            }
            Ok(())
        })?;
        if eat_keyword(cursor, "else")?.is_none() {
            break;
        }
    }
    Ok(block)
}

fn match_entry(cursor: &mut Cursor, tier: Tier) -> Result<MatchEntry> {
    let pattern = lexical::quoted_terminal(cursor)?.ok_or_else(|| cursor.unexpected("a literal, a regex or `_`"))?;
    let token = if !eat(cursor, "=>")? {
        Some(pattern.clone())
    } else if eat(cursor, "{")? {
        expect(cursor, "}")?;
        None
    } else {
        Some(lexical::terminal(cursor)?)
    };
    Ok(MatchEntry { tier, pattern, token })
}

/// Gives `None` for a block that has only types, and so leaves the lexer built in.
fn extern_block(cursor: &mut Cursor, features: &mut Features) -> Result<Option<ExternBlock>> {
    expect(cursor, "{")?;
    let mut block = None;
    while !eat(cursor, "}")? {
        if eat_keyword(cursor, "type")?.is_some() {
            lexical::expect_word(cursor, "the name of a type")?;
            expect(cursor, "=")?;
            rust::skip_types(cursor, ';')?;
            expect(cursor, ";")?;
        } else if block.is_none()
            && let Some(span) = eat_keyword(cursor, "enum")?
        {
            let conversions = conversions(cursor, features)?;
            block = Some(ExternBlock { span, conversions });
        } else {
            skip_blanks(cursor)?;
            return Err(cursor.unexpected("a `type`, one `enum` or `}`"));
        }
    }
    Ok(block)
}

fn conversions(cursor: &mut Cursor, features: &mut Features) -> Result<Vec<Conversion>> {
    rust::skip_types(cursor, '{')?;
    expect(cursor, "{")?;
    let mut conversions = Vec::new();
    comma_list(cursor, "}", &mut |cursor| {
        let attributes = attributes::read(cursor)?;
        let terminal = lexical::terminal(cursor)?;
        expect(cursor, "=>")?;
        let pattern = rust::token_pattern(cursor)?;
        if features.allow(&attributes)? {
            conversions.push(Conversion { terminal, pattern });
        }
        Ok(())
    })?;
    Ok(conversions)
}
