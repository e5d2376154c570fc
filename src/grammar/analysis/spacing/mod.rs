//! Warns of a grammar that is read character by character, but was written for tokens with white space between them.
//!
//! The sign of that is a keyword that can touch a name, or a name another, in a grammar that never speaks of a space.
//! `levels` guesses which rules are tokens, and `touch` finds such a place.

mod levels;
mod touch;

use rustc_hash::FxHashSet;

use super::characters::Spelling;
use crate::automaton::CharSet;
use crate::grammar::describe::clip;
use crate::grammar::lower::{self, missing};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::grammar::usual_tokens::UsualToken;
use crate::limits::Limits;
use crate::util::SharedSort;
use crate::warning::{Warning, WarningKind};
use levels::Level;
use touch::{Kind, Touch};

const WHITE_SPACE: &str = r"[ \t\r\n]+";

/// For a grammar that says where its lines end.
const WHITE_SPACE_WITHIN_LINES: &str = r"[ \t]+";

/// Two words of this many characters fit in a label.
const LONGEST_SHOWN: usize = 30;

pub(super) fn warning(syntax: &Syntax, limits: &Limits) -> Option<Warning> {
    let reads_characters = syntax.skips.is_none() && syntax.lexer_rules.is_none() && syntax.shared_lexer.is_none();
    if !reads_characters || syntax.peg.is_some() {
        return None;
    }
    let levels = levels::levels(syntax);
    let users = users(syntax);
    let touch = telling_touch(syntax, &levels, &users)?;

    let is_phrase = |rule: NameId| levels[rule.index()] == Level::Phrase;
    let above = rules_above(touch.rule, &users);
    let roots: Vec<ExprId> = above.iter().flat_map(|&rule| syntax.rule(rule).parts()).collect();
    let in_phrases = syntax.reach(&roots, is_phrase);
    let speaks_of = |blank: char| in_phrases.iter().any(|&id| is_blank_with(syntax, &levels, id, blank));
    if speaks_of(' ') {
        return None;
    }
    let skipped = if speaks_of('\n') {
        WHITE_SPACE_WITHIN_LINES
    } else {
        WHITE_SPACE
    };

    let mut tokens: Vec<NameId> = in_phrases.iter().filter_map(|&id| syntax.named(id)).collect();
    tokens.order_by(Ord::cmp);
    tokens.dedup();
    tokens.retain(|&rule| !is_phrase(rule) && needs_declaring(syntax, rule, limits));
    Some(word(syntax, &touch, skipped, &tokens))
}

/// For each rule, the rules that name it.
fn users(syntax: &Syntax) -> Vec<Vec<NameId>> {
    let mut users = vec![Vec::new(); syntax.rules.len()];
    for user in syntax.names() {
        let written = syntax.reach(&Vec::from_iter(syntax.rule(user).parts()), |_| false);
        for used in written.iter().filter_map(|&id| syntax.named(id)) {
            users[used.index()].push(user);
        }
    }
    users
}

/// A rule, and those that reach it.
fn rules_above(rule: NameId, users: &[Vec<NameId>]) -> Vec<NameId> {
    let mut found = vec![rule];
    let mut seen = FxHashSet::from_iter([rule]);
    let mut next = 0;
    while let Some(&used) = found.get(next) {
        found.extend(users[used.index()].iter().filter(|&&user| seen.insert(user)));
        next += 1;
    }
    found
}

/// The touch that shows best that tokens are meant. Within a token there is none, and two names with no sign around
/// them may be the parts of a longer one. Two keywords may make one word too, as `kilo` and `gram` do, so they count
/// only in a grammar that leaves a usual token such as `NUMBER` to a lexer.
fn telling_touch(syntax: &Syntax, levels: &[Level], users: &[Vec<NameId>]) -> Option<Touch> {
    let is_part_of_tokens = |rule: NameId| {
        let mut others = users[rule.index()].iter().filter(|&&user| user != rule).peekable();
        others.peek().is_some() && others.all(|user| levels[user.index()] != Level::Phrase)
    };
    let is_one_word = |rule: NameId| Spelling::of_rule(syntax, rule).is_some_and(|own| levels::spells_a_name(&own));
    let is_left_to_a_lexer = |rule: NameId| {
        let name = &syntax.rule(rule).name;
        let is_open = syntax.is_undefined(rule) || syntax.supplied.has_rule(rule);
        is_open && !name.contains(char::is_lowercase) && UsualToken::named(name).is_some()
    };
    let expects_a_lexer = syntax.names().any(is_left_to_a_lexer);
    let is_telling = |touch: &Touch| match touch.kind {
        _ if is_part_of_tokens(touch.rule) => false,
        Kind::KeywordAndName => true,
        Kind::Names => !is_one_word(touch.rule),
        Kind::Keywords => expects_a_lexer,
    };
    // Words that are written close together are easiest to see.
    let telling = touch::touches(syntax, levels).into_iter().filter(is_telling);
    telling.min_by_key(|touch| (touch.kind, touch.left.index().abs_diff(touch.right.index())))
}

/// Whether a node puts this blank between tokens. A space within a literal, as in `"GROUP BY"`, does not.
fn is_blank_with(syntax: &Syntax, levels: &[Level], id: ExprId, blank: char) -> bool {
    let reads_it = || Spelling::of(syntax, &[id]).filter(|own| own.characters.contains(blank));
    let blanks = || CharSet::from_ranges([('\t', '\r'), (' ', ' '), ('\u{80}', char::MAX)]);
    match &syntax.node(id).expr {
        Expr::Literal { text, .. } => text.starts_with(blank) || text.ends_with(blank),
        Expr::Chars(_) | Expr::Regular(_) => reads_it().is_some_and(|own| own.is_within(&blanks())),
        Expr::Name(rule) if syntax.is_undefined(*rule) => is_called_as(&syntax.rule(*rule).name, blank),
        Expr::Name(rule) if levels[rule.index()] == Level::Token => {
            is_called_as(&syntax.rule(*rule).name, blank) || reads_it().is_some_and(|own| own.is_within(&blanks()))
        }
        _ => false,
    }
}

fn is_called_as(name: &str, blank: char) -> bool {
    let names: &[&str] = match blank {
        '\n' => &["newline", "eol", "nl"],
        _ => &[
            "s",
            "sp",
            "ws",
            "wsp",
            "ows",
            "rws",
            "lws",
            "fws",
            "cfws",
            "space",
            "spaces",
            "whitespace",
        ],
    };
    names.contains(&name.to_lowercase().as_str())
}

/// What `define` supplies is a token already, and a rule that is not regular can be none.
fn needs_declaring(syntax: &Syntax, rule: NameId, limits: &Limits) -> bool {
    let bodies: Vec<ExprId> = syntax.rule(rule).parts().collect();
    if bodies.is_empty() || syntax.supplied.has_rule(rule) {
        return false;
    }
    if !missing::gaps(syntax, &syntax.reach(&bodies, |_| true)).is_empty() {
        return true;
    }
    let is_regular = |&body: &ExprId| lower::machine_of(syntax, body, "a token", &CharSet::all(), limits).is_ok();
    limits
        .with_stack(syntax.depth(), || Ok(bodies.iter().all(is_regular)))
        .unwrap_or(false)
}

fn word(syntax: &Syntax, touch: &Touch, skipped: &str, tokens: &[NameId]) -> Warning {
    let shown = |id: ExprId| clip(syntax.node(id).span.text(), LONGEST_SHOWN);
    let what = match touch.kind {
        Kind::KeywordAndName => "a keyword can touch a name",
        Kind::Names => "two names can touch",
        Kind::Keywords => "two keywords can touch",
    };
    let message = format!("labels may be wrong: {what}, since the grammar allows no white space");
    let label = format!(
        "nothing stands between `{}` and `{}`",
        shown(touch.left),
        shown(touch.right)
    );
    let mut warning = Warning::new(WarningKind::ImpliedWhiteSpace, message).at(&syntax.node(touch.place).span, label);

    let names: Vec<&str> = tokens.iter().map(|&rule| syntax.rule(rule).name.as_str()).collect();
    let mut lines = format!("%skip /{skipped}/");
    let mut calls = format!(".skip(r\"{skipped}\")");
    let mut flags = format!("--skip '{skipped}'");
    if !tokens.is_empty() {
        let as_written: Vec<&str> = tokens.iter().map(|&rule| syntax.rule(rule).span.text()).collect();
        lines += &format!("\n%token {}", as_written.join(", "));
        calls += &format!(".tokens({names:?})");
        flags += &format!(" --tokens '{}'", names.join(","));
    }
    if syntax.is_ebnf {
        warning = warning.help(format!(
            "if white space may stand between tokens, add to the grammar:\n{lines}"
        ));
        warning = warning.help(format!("to leave the file as it is, call\n{calls}"));
    } else {
        warning = warning.help(format!("if white space may stand between tokens, call\n{calls}"));
    }
    warning.help(format!("on the command line, that is\n{flags}"))
}
