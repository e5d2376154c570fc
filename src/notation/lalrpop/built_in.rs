//! Lists the rules of the lexer that LALRPOP generates.
//!
//! The longest match wins. At equal length an earlier part of the `match` wins, and within a part a literal wins over a
//! regex. A grammar that skips nothing gets a rule for white space, which wins over all of these.

use std::sync::Arc;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Form, MatchBlock, MatchEntry, Terminal, Tier};
use super::ties::{self, Entrant};
use super::{WHITE_SPACE, declare_token, define_as, define_unnamed, error};
use crate::automaton::{Automaton, CharAutomaton, StateId};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::lalrpop::{Lexer, Token};
use crate::grammar::syntax::lexer::{Emit, LexerRule, LexerRules};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::lexer::ModeId;
use crate::limits::Limits;
use crate::notation::nodes::{Counts, exact_literal, repeat};
use crate::notation::regex::{self, Parts};
use crate::request::Units;
use crate::source::{Source, Span};
use crate::util::SharedSort;
use crate::warning::{Warning, WarningKind};

/// Of two matches of one length, that of the lower rank wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    tier: Tier,
    is_regex: bool,
}

fn rank(entry: &MatchEntry) -> Rank {
    Rank {
        tier: entry.tier,
        is_regex: matches!(entry.pattern.form, Form::Regex(_)),
    }
}

/// `used` has the literals and regexes of the rules.
pub(super) fn define(block: &MatchBlock, used: &[Terminal], syntax: &mut Syntax, limits: &Limits) -> Result<Lexer> {
    let mut entries = all_entries(block, used)?;
    entries.order_by_key(rank);
    let mut parts = Parts::new(limits);
    for entry in &entries {
        if let Form::Regex(pattern) = &entry.pattern.form {
            parts.announce(pattern)?;
        }
    }

    let mut rules = Vec::new();
    let mut white_space = None;
    if entries.iter().all(|entry| entry.token.is_some()) {
        let name = define_white_space(&block.span, syntax, limits)?;
        rules.push(lexer_rule(name, Emit::Skip));
        white_space = Some(name);
    }
    let mut tokens = Vec::new();
    let mut aliases = Vec::new();
    let mut entrants = Vec::new();
    for entry in &entries {
        let (body, texts) = body_of(entry, &mut parts, syntax, limits)?;
        let pattern = &entry.pattern;
        entrants.push(Entrant {
            rank: rank(entry),
            texts,
            span: &pattern.span,
        });
        let Some(token) = &entry.token else {
            let name = define_unnamed(syntax, &format!("{} => {{ }}", pattern.name()), &pattern.span, body);
            rules.push(lexer_rule(name, Emit::Skip));
            continue;
        };
        let rule = declare_token(syntax, token)?;
        define_as(syntax, &token.name(), &token.span, vec![body]);
        rules.push(lexer_rule(rule, Emit::Token(rule)));
        tokens.push(Token {
            rule,
            kinds: vec![token.name()],
            spelling: pattern.text().map(str::to_owned),
        });
        aliases.extend(token.text().map(|text| (text, rule)));
    }
    ties::refuse(&entrants, limits).map_err(|error| error.or_at(&block.span))?;

    for (text, rule) in aliases {
        syntax.alias(text, rule);
    }
    syntax.lexer_rules = Some(LexerRules {
        rules,
        mode_names: vec!["default".to_owned()],
        ..LexerRules::default()
    });
    Ok(Lexer {
        tokens,
        white_space,
        external: None,
    })
}

/// The entries that are written, and one in the place of `_` for each other terminal of the rules.
fn all_entries(block: &MatchBlock, used: &[Terminal]) -> Result<Vec<MatchEntry>> {
    let mut patterns = FxHashMap::default();
    for MatchEntry { pattern, .. } in &block.entries {
        if let Some(first) = patterns.insert(pattern.name(), &pattern.span) {
            return Err(error(&pattern.span, "the `match` has this twice").at(first, "first here"));
        }
    }
    let tokens = block.entries.iter().filter_map(|entry| entry.token.as_ref());
    let given: FxHashSet<String> = tokens.map(Terminal::name).collect();
    let mut entries = block.entries.clone();
    for terminal in used.iter().filter(|terminal| !given.contains(&terminal.name())) {
        let Some(tier) = block.catch_all else {
            let error = Error::new(ErrorKind::Undefined, "no entry of the `match` gives this terminal");
            return Err(error.at(&terminal.span, "").help("add it to the `match`, or add `_`"));
        };
        entries.push(MatchEntry {
            tier,
            pattern: terminal.clone(),
            token: Some(terminal.clone()),
        });
    }
    Ok(entries)
}

fn lexer_rule(name: NameId, emit: Emit) -> LexerRule {
    LexerRule {
        name,
        mode: ModeId::DEFAULT,
        emit,
        switches: Vec::new(),
    }
}

fn define_white_space(span: &Span, syntax: &mut Syntax, limits: &Limits) -> Result<NameId> {
    let blank = syntax.add(Expr::Chars(regex::class(r"\s", Units::Chars, limits)?), span.clone());
    let body = syntax.add(repeat(blank, Counts::PLUS), span.clone());
    Ok(define_unnamed(syntax, WHITE_SPACE, span, body))
}

/// The node of an entry, and its texts. Those lack the empty one: after an empty match the lexer stays where it is, and
/// so never reaches the end of the input.
fn body_of(
    entry: &MatchEntry,
    parts: &mut Parts,
    syntax: &mut Syntax,
    limits: &Limits,
) -> Result<(ExprId, Arc<CharAutomaton>)> {
    let span = &entry.pattern.span;
    let (pattern, mut texts) = match &entry.pattern.form {
        Form::Regex(written) => {
            let pattern = as_run(written, syntax, limits)?;
            let texts = parts.compile(&pattern)?;
            (Some(pattern), texts)
        }
        Form::Quoted(text) | Form::Bare(text) => {
            let literal = Source::new("literal", text.as_str()).whole();
            let texts = regex::literal(&literal, Units::Chars, limits).map_err(|error| error.first_at(span, ""))?;
            (None, Arc::new(texts))
        }
    };
    if texts.automaton.is_accepting(StateId::START) {
        let not_empty = Automaton::side_by_side(&[&texts.automaton], None);
        texts = Arc::new(CharAutomaton::new(texts.alphabet.clone(), not_empty));
        // `r"\s*" => { }` is the usual way to skip white space, and does no harm.
        if entry.token.is_some() {
            let message = "this matches the empty string, which no accepted text has as a token";
            let label = "on a character that starts no token, the parser may loop";
            syntax
                .warnings
                .push(Warning::new(WarningKind::EmptyToken, message).at(span, label));
        }
    }
    syntax.patterns.extend(pattern.map(|pattern| (texts.clone(), pattern)));
    let expr = match &entry.pattern.form {
        Form::Quoted(text) if !text.is_empty() => exact_literal(text.clone()),
        _ => Expr::Regular(texts.clone()),
    };
    Ok((syntax.add(expr, span.clone()), texts))
}

/// The pattern that the generated lexer runs. LALRPOP parses a regex and prints it again, and that turns `(?:a+)?` into
/// the lazy `a+?`, which needs an `a`.
fn as_run(written: &Span, syntax: &mut Syntax, limits: &Limits) -> Result<Span> {
    if let Some(lazy) = regex::lazy_repeat(written, limits) {
        let error = Error::new(ErrorKind::Unsupported, "LALRPOP has no lazy repeats").at(&lazy, "");
        return Err(error.help("drop the `?`, and leave out of the repeated part what must end it"));
    }
    if !written.text().contains("(?") {
        return Ok(written.clone());
    }
    let mut parser = ParserBuilder::new().nest_limit(limits.nesting as u32).build();
    let Some(hir) = parser.parse(written.text()).ok().filter(has_optional_repeat) else {
        return Ok(written.clone());
    };
    let message = "labels may be wrong: they follow LALRPOP 0.23, whose lexer takes `(?:a+)?` for `a+`";
    let warning = Warning::new(WarningKind::UncertainLabels, message).at(written, "");
    syntax
        .warnings
        .push(warning.help("write the group without `?:`, as in `(a+)?`"));
    Ok(Source::new("regex", hir.to_string()).whole())
}

/// Whether a `?` stands right on a repeat that needs at least one turn.
fn has_optional_repeat(hir: &Hir) -> bool {
    let mut pending = vec![hir];
    while let Some(hir) = pending.pop() {
        if let HirKind::Repetition(outer) = hir.kind()
            && let HirKind::Repetition(inner) = outer.sub.kind()
            && (outer.min, outer.max) == (0, Some(1))
            && inner.min > 0
        {
            return true;
        }
        pending.extend(hir.kind().subs());
    }
    false
}
