//! What a grammar lacks: undefined rules, prose, and rules that never end.
//!
//! These checks read the syntax alone, so they work on a grammar that cannot be lowered, and explain why it cannot.

use rustc_hash::FxHashSet;

use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::shared::SharedLexer;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::grammar::usual_tokens::UsualToken;
use crate::util::SharedSort;

/// The most excerpts in one message. Every name is listed all the same.
pub(super) const EXCERPTS: usize = 12;

/// A name is suggested if it is one edit away for each so many bytes, up to a bound. More edits would catch worse
/// misspellings, but also suggest names that have nothing to do with the one that was written.
const BYTES_PER_EDIT: usize = 3;
const MOST_EDITS: usize = 3;

/// More suggestions than these would not fit in a label.
const MOST_SUGGESTIONS: usize = 3;

/// More kinds than these would not fit in a help of a few lines.
const MOST_KINDS: usize = 24;

/// An edit distance takes quadratic time, so a name of more bytes than this gets no suggestions.
const LONGEST_COMPARED: usize = 100;

/// What needs some part of a grammar.
#[derive(Clone, Copy)]
pub(super) enum Needer {
    Rule(NameId),
    /// The grammar's lexer, taken alone.
    Lexer,
}

impl Needer {
    pub(super) fn describe(self, syntax: &Syntax) -> String {
        match self {
            Needer::Rule(name) => format!("`{}`", syntax.rule(name).name),
            Needer::Lexer => "the lexer".to_owned(),
        }
    }
}

/// The defined names and the kinds of a shared lexer that are a few edits from `name`, closest first. Case and the kind
/// of separator do not count.
pub(crate) fn nearest_names<'a>(syntax: &'a Syntax, name: &str) -> Vec<&'a str> {
    if name.len() > LONGEST_COMPARED {
        return Vec::new();
    }
    let normalize = |name: &str| name.to_lowercase().replace(['-', ' '], "_");
    let wanted = normalize(name);
    let allowed_edits = (name.len() / BYTES_PER_EDIT).min(MOST_EDITS);
    let kinds = syntax.shared_lexer.iter().flat_map(|shared| &shared.lexer.names);
    let defined = syntax
        .rules
        .iter()
        .filter(|rule| rule.own && !rule.alternatives.is_empty());
    let mut near = Vec::new();
    for known in kinds.chain(defined.map(|rule| &rule.name)) {
        if known.len().abs_diff(name.len()) > MOST_EDITS {
            continue;
        }
        let edits = strsim::osa_distance(&normalize(known), &wanted);
        if edits <= allowed_edits {
            near.push((edits, known.as_str()));
        }
    }
    near.order_by_key(|&(edits, _)| edits);
    near.into_iter().take(MOST_SUGGESTIONS).map(|(_, name)| name).collect()
}

/// A help that shows what a grammar can call the tokens of a shared lexer.
pub(super) fn list_of_kinds(shared: &SharedLexer) -> String {
    let names = &shared.lexer.names;
    let listed = names[..names.len().min(MOST_KINDS)].join("`, `");
    match names.len() {
        0 => "the lexer has no kinds".to_owned(),
        1..=MOST_KINDS => format!("the lexer's kinds are `{listed}`"),
        _ => format!("the lexer's first kinds are `{listed}`"),
    }
}

/// The question "did you mean ...?" for an undefined name, if a defined one is near it.
pub(crate) fn suggestion(syntax: &Syntax, name: &str) -> Option<String> {
    // An external token is spelt as it was declared, and lacks only its texts.
    let is_declared = |rule| syntax.lalrpop.is_some() && syntax.rule(rule).role == Role::Token;
    if syntax.find(name).is_some_and(is_declared) {
        return None;
    }
    let near = nearest_names(syntax, name);
    if near.is_empty() {
        return None;
    }
    Some(format!("did you mean `{}`?", near.join("` or `")))
}

/// The nodes among `reached` that stand for nothing yet: all prose, and the first use of each undefined name.
pub(crate) fn gaps(syntax: &Syntax, reached: &[ExprId]) -> Vec<ExprId> {
    let mut named = FxHashSet::default();
    let mut gaps = Vec::new();
    for &id in reached {
        let is_gap = match syntax.node(id).expr {
            Expr::Name(name) => syntax.is_undefined(name) && named.insert(name),
            Expr::Prose(_) => true,
            _ => false,
        };
        if is_gap {
            gaps.push(id);
        }
    }
    gaps
}

/// Refuses a start rule that needs what the grammar does not spell out, listing all of it.
pub(super) fn check(syntax: &Syntax, needer: Needer, reached: &[ExprId]) -> Result<()> {
    let mut gaps = gaps(syntax, reached);
    if gaps.is_empty() {
        return Ok(());
    }
    gaps.order_by_key(|&id| syntax.node(id).span.range.start);
    let fallback = match needer {
        Needer::Rule(start) => start,
        Needer::Lexer => NameId::default(),
    };
    let owners = owners(syntax, fallback);
    let wordings: Vec<Wording> = gaps
        .iter()
        .map(|&id| Wording::of(syntax, id, owners[id.index()]))
        .collect();

    let mut list: Vec<&str> = wordings.iter().map(|wording| wording.listed.as_str()).collect();
    list.dedup();
    let message = format!(
        "{} needs what the grammar does not define: {}",
        needer.describe(syntax),
        list.join(", ")
    );
    let mut error = Error::new(ErrorKind::Undefined, message);
    for &id in gaps.iter().take(EXCERPTS) {
        error = error.at(&syntax.node(id).span, gap_label(syntax, id));
    }
    if let Some(shared) = &syntax.shared_lexer {
        let error = error.help("write a kind's name in the place of each, or add its kind to the lexer");
        return Err(error.help(list_of_kinds(shared)));
    }
    let example = format!(
        "grammar.define({:?}, Language::regex(\"...\")?)",
        wordings[0].name_to_define
    );
    let error = error.help(format!(
        "supply each with a regex or a rule of another grammar, as in `{example}`"
    ));
    Err(offer_usual_tokens(error, syntax, &gaps))
}

/// Adds definitions to paste for the undefined names that usually mean one thing, such as `NUMBER`.
fn offer_usual_tokens(mut error: Error, syntax: &Syntax, gaps: &[ExprId]) -> Error {
    let mut lines = String::new();
    let mut calls = String::new();
    let mut flags = String::new();
    for rule in gaps
        .iter()
        .filter_map(|&id| syntax.named(id))
        .map(|name| syntax.rule(name))
    {
        let Some(UsualToken { pattern, .. }) = UsualToken::named(rule.name.trim_matches('"')) else {
            continue;
        };
        let body = if pattern.is_empty() {
            "$".to_owned()
        } else {
            format!("/{pattern}/")
        };
        let literal = if pattern.contains('"') {
            format!("r#\"{pattern}\"#")
        } else {
            format!("r\"{pattern}\"")
        };
        lines += &format!("\n{} ::= {body} ;", rule.span.text());
        calls += &format!("\n.define({:?}, Language::regex({literal})?)", rule.name);
        flags += &format!("\n--define '{}={pattern}'", rule.name);
    }
    if lines.is_empty() {
        return error;
    }
    error = error.help(format!("if these names have their usual meaning, call{calls}"));
    if syntax.is_ebnf {
        error = error.help(format!("or add to the grammar:{lines}"));
    }
    error.help(format!("or give the flags{flags}"))
}

/// For each node, the rule that it is written in, or else `fallback`.
fn owners(syntax: &Syntax, fallback: NameId) -> Vec<NameId> {
    let mut owners = vec![fallback; syntax.nodes.len()];
    for name in syntax.names() {
        let parts: Vec<ExprId> = syntax.rule(name).parts().collect();
        for id in syntax.reach(&parts, |_| false) {
            owners[id.index()] = name;
        }
    }
    owners
}

/// How a message speaks of one gap.
struct Wording<'a> {
    listed: String,
    /// What `Grammar::define` takes to fill the gap.
    name_to_define: &'a str,
}

impl Wording<'_> {
    fn of(syntax: &Syntax, gap: ExprId, owner: NameId) -> Wording<'_> {
        match &syntax.node(gap).expr {
            Expr::Name(name) => {
                let name = &syntax.rule(*name).name;
                Wording {
                    listed: format!("`{name}`"),
                    name_to_define: name,
                }
            }
            Expr::Prose(name) if syntax.why_unread(gap).is_some() => Wording {
                listed: format!("`{name}` (its rule cannot be read)"),
                name_to_define: name,
            },
            Expr::Prose(words) => {
                let owner = syntax.rule(owner);
                let is_whole_rule = matches!(&owner.alternatives[..], [only] if only.body == gap);
                Wording {
                    listed: format!("the prose in `{}`", owner.name),
                    name_to_define: if is_whole_rule { &owner.name } else { words },
                }
            }
            _ => unreachable!("a gap is a name or prose"),
        }
    }
}

fn gap_label(syntax: &Syntax, gap: ExprId) -> String {
    if let Some(error) = syntax.why_unread(gap) {
        return [&[error.message().to_owned()], error.remedies()].concat().join("; ");
    }
    let Some(name) = syntax.named(gap) else {
        return "prose, which cannot be generated".to_owned();
    };
    match suggestion(syntax, &syntax.rule(name).name) {
        Some(question) => format!("undefined; {question}"),
        None => "undefined".to_owned(),
    }
}

/// For each rule, whether no derivation from it ends. Conditions are ignored, and what is undefined counts as ending.
///
/// This is the usual search for productive symbols, in linear time. Its vertices are the nodes and then the rules.
pub(crate) fn never_ending(syntax: &Syntax) -> Vec<bool> {
    let rule_vertex = |name: NameId| syntax.nodes.len() + name.index();
    let vertex_count = syntax.nodes.len() + syntax.rules.len();
    // For each vertex, how many more of its parts must end before it does, and the vertices that it is a part of.
    let mut awaited: Vec<usize> = Vec::with_capacity(vertex_count);
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); vertex_count];
    let mut add_vertex = |needed: usize, parts: &[usize]| {
        for &part in parts {
            users[part].push(awaited.len());
        }
        awaited.push(needed.min(parts.len()));
    };
    for node in &syntax.nodes {
        let children: Vec<usize> = node.expr.children().iter().map(|id| id.index()).collect();
        match node.expr {
            Expr::Name(name) => add_vertex(1, &[rule_vertex(name)]),
            Expr::Repeat { min: 0, .. } => add_vertex(0, &[]),
            Expr::Except { item, .. } => add_vertex(1, &[item.index()]),
            Expr::Choice(_) => add_vertex(1, &children),
            _ => add_vertex(children.len(), &children),
        }
    }
    for rule in &syntax.rules {
        let bodies: Vec<usize> = rule
            .alternatives
            .iter()
            .map(|alternative| alternative.body.index())
            .collect();
        add_vertex(1, &bodies);
    }

    let mut ended: Vec<usize> = (0..vertex_count).filter(|&vertex| awaited[vertex] == 0).collect();
    while let Some(part) = ended.pop() {
        for &user in &users[part] {
            if awaited[user] == 1 {
                ended.push(user);
            }
            awaited[user] = awaited[user].saturating_sub(1);
        }
    }
    syntax.names().map(|name| awaited[rule_vertex(name)] > 0).collect()
}

/// The error for a start rule that derives nothing.
pub(super) fn derives_nothing(syntax: &Syntax, start: NameId, reached: &[ExprId]) -> Error {
    let never_ends = never_ending(syntax);
    let rule = syntax.rule(start);
    if !never_ends[start.index()] {
        return Error::new(ErrorKind::Empty, format!("`{}` derives no string", rule.name))
            .at(&rule.span, "")
            .help(
                "every way through it meets an empty class, an exception, a context that never holds or a token that \
                 never wins",
            );
    }
    let message = format!("`{}` never ends, so it derives no string", rule.name);
    let mut error =
        Error::new(ErrorKind::Empty, message).at(&rule.span, "every alternative needs a rule that never ends");
    let mut others = FxHashSet::default();
    for name in reached.iter().filter_map(|&id| syntax.named(id)) {
        if name != start && never_ends[name.index()] && others.len() < EXCERPTS && others.insert(name) {
            error = error.at(&syntax.rule(name).span, "this one never ends either");
        }
    }
    error.help("add an alternative that does not recurse")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::lower::brute_force::{Example, Features};

    #[test]
    fn a_plain_rule_never_ends_exactly_if_lowering_finds_no_sentence() {
        let mut endless = 0;
        for seed in 0..300 {
            let example = Example::random(seed, Features::PLAIN);
            let never_ends = never_ending(&example.syntax)[example.start().index()];
            assert_eq!(never_ends, example.lower().is_err(), "seed {seed}");
            endless += usize::from(never_ends);
        }
        assert!(endless >= 5, "only {endless} of the grammars never end");
    }

    #[test]
    fn the_nearest_defined_name_comes_first() {
        let example = Example::ebnf("values ::= valeu\nvalue ::= 'a'\nother_rule ::= 'b'");
        assert_eq!(nearest_names(&example.syntax, "valeus"), ["values", "value"]);
        assert_eq!(nearest_names(&example.syntax, "Other-Rule"), ["other_rule"]);
        assert_eq!(suggestion(&example.syntax, "nothing"), None);
    }
}
