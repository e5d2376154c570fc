//! A first pass over an EBNF text, which finds out which dialect it is in and which names it defines.
//!
//! The names are found without parsing, so they include every defined name and perhaps some words that are none.

use rustc_hash::FxHashSet;

use super::declared::Declared;
use super::heads::{Head, Sign};
use super::skipped::{Comments, skip_comments};
use super::survey::Survey;
use super::{brackets, lexical};
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank};

/// The most words of a name that are recognised where it is used. Each use looks that far ahead, so without a bound one
/// long line before a `=` would make reading slow.
const MOST_WORDS_IN_NAME: usize = 16;

/// A text with fewer rules is quickly put right, so any mistake in it is an error.
const FEWEST_RULES_TO_RECOVER: usize = 10;

/// A text with more than one fault to this many rules is more likely in another notation.
const RULES_PER_FAULT: usize = 4;

/// Each fault may have looked through the rest of the text, so this bounds the work.
const MOST_FAULTS: usize = 100;

/// A text whose terminals are bare may still have quotes in its prose, or in one of this many rules.
const RULES_PER_STRAY_QUOTE: usize = 10;

/// The dialects that differ in more than brackets and backslashes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Flavour {
    #[default]
    Common,
    Gbnf,
    Ungrammar,
    /// The BNF of the SQL standard.
    Sql,
    /// BNF with no quotes, and no sign but `|`.
    Bare,
}

impl Flavour {
    /// Whether a program reads such files, so that they hold neither prose nor mistakes.
    pub(super) fn is_of_a_tool(self) -> bool {
        matches!(self, Flavour::Gbnf | Flavour::Ungrammar)
    }

    pub(super) fn has_bare_terminals(self) -> bool {
        matches!(self, Flavour::Sql | Flavour::Bare)
    }
}

/// What a backslash means in a literal or a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backslash {
    Plain,
    Escapes,
    /// An error wherever the two differ.
    InDoubt,
}

/// What `[` opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Class,
    Option,
    /// Whichever its content shows.
    Either,
}

pub(super) struct Dialect {
    pub(super) is_loose: bool,
    pub(super) declared: Declared,
    pub(super) flavour: Flavour,
    /// The sign of the first rule. Directives are read as that rule is.
    pub(super) sign: Sign,
    /// Whether rules are defined as `<name>` and nothing says that signs are operators.
    pub(super) classic: bool,
    /// What stands before each definition sign on its line, which includes every defined name.
    pub(super) names: FxHashSet<String>,
    /// The most words in one of those.
    pub(super) most_words: usize,
    pub(super) habits: Habits,
    /// Where the rules and directives of a loose text start, in order, and then where it ends.
    starts: Vec<usize>,
}

/// What a loose text as a whole shows about its parts. A strict text has the default.
#[derive(Default)]
pub(super) struct Habits {
    /// Whether most rules have `:` as their sign.
    pub(super) defines_with_colon: bool,
    /// Whether most rules end in `;` or `.`.
    pub(super) closes_rules: bool,
    pub(super) closes_with_dot: bool,
    pub(super) joins_with_comma: bool,
    pub(super) quotes_terminals: bool,
    pub(super) has_bars: bool,
    /// Whether some bracket can only be an option, outside the rules with `=`.
    pub(super) has_options: bool,
    /// The same for a class.
    pub(super) has_classes: bool,
    /// The two above are about the rules with other signs than `=`.
    pub(super) has_classes_after_equals: bool,
    /// How many rules and passages that cannot be read may be passed over.
    pub(super) most_faults: usize,
}

impl Dialect {
    /// `None` if the text cannot be a strict one.
    pub(super) fn strict(start: &Cursor, mut declared: Declared) -> Option<Dialect> {
        let sign = first_sign(start.clone(), &mut declared).ok()?;
        let dialect = Dialect::new(declared, sign, Heads::find(start.rest(), sign));
        (dialect.flavour == Flavour::Common).then_some(dialect)
    }

    pub(super) fn loose(start: &Cursor, mut declared: Declared) -> Result<Dialect> {
        let survey = Survey::of(start.clone(), &mut declared)?;
        let colons = survey.rules.iter().filter(|rule| rule.head.sign == Some(Sign::Colon));
        let defines_with_colon = 2 * colons.count() > survey.rules.len();
        let mut signs = survey.rules.iter().filter_map(|rule| rule.head.sign);
        let sign = signs
            .find(|&sign| sign != Sign::Colon || defines_with_colon)
            .unwrap_or(Sign::Bnf);

        // The survey leaves out the rules that start within a line.
        let mut heads = Heads::find(start.rest(), sign);
        for rule in &survey.rules {
            heads.has_angled |= rule.head.is_angled;
            heads.names.insert(rule.head.name.clone());
        }
        let mut dialect = Dialect::new(declared, sign, heads);
        dialect.is_loose = true;
        dialect.habits = Habits::of(&survey, &dialect);
        dialect.habits.defines_with_colon = defines_with_colon;
        if dialect.classic && !dialect.habits.quotes_terminals && survey.has_repeating_dots {
            dialect.flavour = Flavour::Sql;
        }
        (dialect.habits.has_options, dialect.habits.has_classes) =
            brackets::kinds_at(start, &survey.brackets, &dialect);
        (_, dialect.habits.has_classes_after_equals) =
            brackets::kinds_at(start, &survey.brackets_after_equals, &dialect);
        dialect.starts = dialect.starts_in(start, &survey);
        Ok(dialect)
    }

    fn new(declared: Declared, sign: Sign, heads: Heads) -> Dialect {
        let word_counts = heads.names.iter().map(|name| name.split(' ').count());
        Dialect {
            is_loose: false,
            flavour: declared.flavour().unwrap_or_default(),
            sign,
            classic: heads.has_angled && declared.flavour().is_none(),
            most_words: word_counts.max().unwrap_or(1).min(MOST_WORDS_IN_NAME),
            names: heads.names,
            declared,
            habits: Habits::default(),
            starts: Vec::new(),
        }
    }

    /// There are none if the survey found no rule or did not reach the end, since all the rest would then pass for prose.
    fn starts_in(&self, start: &Cursor, survey: &Survey) -> Vec<usize> {
        if survey.rules.is_empty() || survey.is_cut_short {
            return Vec::new();
        }
        let rules = survey.rules.iter().filter(|rule| self.is_rule(&rule.head, start));
        let mut starts: Vec<usize> = rules.map(|rule| rule.start).collect();
        starts.extend(&survey.directives);
        starts.push(start.rest().len());
        starts.sort_unstable();
        starts
    }

    /// Where reading can go on after the text at `offset`.
    pub(super) fn next_start(&self, offset: usize) -> Option<usize> {
        let passed = self.starts.partition_point(|&start| start <= offset);
        self.starts.get(passed).copied()
    }

    /// Whether what has the form of a head is one. Among rules with other signs, `Note: ...` is prose.
    pub(super) fn is_rule(&self, head: &Head, text: &Cursor) -> bool {
        if self.flavour.has_bare_terminals() {
            // Any other sign may be a terminal, as in `<variable> := <value>`.
            let is_at_margin = head.place.start == 0 || text.slice(0..head.place.start).ends_with('\n');
            let has_usual_sign = text.slice(0..head.end).ends_with("::=");
            return head.is_angled && (has_usual_sign || (is_at_margin && head.sign == Some(self.sign)));
        }
        if self.flavour == Flavour::Ungrammar {
            return head.sign != Some(Sign::Colon);
        }
        if head.sign != Some(Sign::Colon) || self.habits.defines_with_colon {
            return true;
        }
        let mut body = text.clone();
        body.at = head.end;
        body.take_while(is_blank);
        match lexical::word(&mut body) {
            Some(word) => self.names.contains(word),
            None => body.rest().starts_with(|c| lexical::is_quote(c) || "([{<".contains(c)),
        }
    }

    pub(super) fn comments(&self) -> Comments {
        if self.is_loose {
            Comments::of(self.flavour)
        } else {
            Comments::Standard
        }
    }
}

impl Habits {
    fn of(survey: &Survey, dialect: &Dialect) -> Habits {
        let count = survey.rules.len();
        let with_literals = survey.rules.iter().filter(|rule| rule.has_literal).count();
        let stray_quotes = if dialect.classic {
            count / RULES_PER_STRAY_QUOTE
        } else {
            0
        };
        let recovers = count >= FEWEST_RULES_TO_RECOVER && !dialect.flavour.is_of_a_tool();
        Habits {
            closes_rules: survey.mostly_ends_with(&[';', '.']),
            // One rule that ends in a dot shows no habit: the dot could be any character.
            closes_with_dot: count > 1 && survey.mostly_ends_with(&['.']),
            joins_with_comma: survey.has_comma_by_quote && !dialect.classic,
            quotes_terminals: with_literals > stray_quotes,
            has_bars: survey.has_bars,
            most_faults: if recovers {
                MOST_FAULTS.min(count / RULES_PER_FAULT)
            } else {
                0
            },
            ..Habits::default()
        }
    }
}

/// The first definition sign of a strict text. Before it there are only comments, directives and the first name.
fn first_sign(mut cursor: Cursor, declared: &mut Declared) -> Result<Sign> {
    loop {
        skip_comments(&mut cursor, Comments::Standard)?;
        if cursor.rest().starts_with("%dialect") {
            declared.read(&mut cursor)?;
        } else if cursor.eat_any(&["%skip", "%token", "@pass"]) {
            cursor.take_while(|c| c != '\n');
        } else if let Some(quote @ ('"' | '\'')) = cursor.peek() {
            // A sign within a literal defines nothing.
            cursor.next();
            cursor.take_while(|c| c != quote && c != '\n');
            cursor.next();
        } else if cursor.eat_any(&["::=", ":="]) || cursor.peek().is_none() {
            return Ok(Sign::Bnf);
        } else if cursor.eat("=") {
            return Ok(Sign::Equals);
        } else {
            cursor.next();
        }
    }
}

/// What stands before the definition signs.
#[derive(Default)]
struct Heads {
    names: FxHashSet<String>,
    /// Whether some name is in angle brackets.
    has_angled: bool,
}

impl Heads {
    fn find(text: &str, sign: Sign) -> Heads {
        let is_iso = sign == Sign::Equals;
        let sign = if is_iso { "=" } else { ":=" };
        let in_bare_name = |c: char| lexical::in_name(c) || c == '-' || (is_iso && is_blank(c));
        let mut heads = Heads::default();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once(sign) {
            let head = head_line(before);
            if let Some(unclosed) = head.strip_suffix('>')
                && let Some((_, name)) = unclosed.rsplit_once('<')
            {
                heads.has_angled = true;
                heads.names.insert(lexical::tidy(name));
            } else {
                let name_start = head.trim_end_matches(in_bare_name).len();
                heads.names.insert(lexical::tidy(&head[name_start..]));
            }
            rest = after;
        }
        heads
    }
}

/// Of the text before a definition sign, the last line up to the end of the rule's name.
fn head_line(before_sign: &str) -> &str {
    let trimmed = before_sign.trim_end_matches(|c| c == ':' || is_blank(c));
    let line = trimmed.rsplit('\n').next().unwrap_or_default();
    let before_context = line.split("%after").next().unwrap_or_default();
    before_context.trim_end_matches(is_blank)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::source::Source;

    fn detect(text: &str) -> Dialect {
        let source = Source::new("test", text);
        Dialect::strict(
            &Cursor::new(&source, text, &Limits::new()).unwrap(),
            Declared::default(),
        )
        .unwrap()
    }

    #[test]
    fn the_first_sign_outside_comments_and_directives_decides() {
        assert_eq!(detect("(* a ::= b *) a = b;").sign, Sign::Equals);
        assert_eq!(detect("/* a = b */\n%skip '='\na ::= b").sign, Sign::Bnf);
    }

    #[test]
    fn names_are_found_in_every_form() {
        let iso = detect("whole  number = digit; digit = '0';");
        assert_eq!(
            iso.names,
            ["whole number", "digit"].map(String::from).into_iter().collect()
        );
        assert_eq!(iso.most_words, 2);

        let bnf = detect("<a b> ::= c\n[2] c %after 'x' ::= 'y'");
        assert_eq!(bnf.names, ["a b", "c"].map(String::from).into_iter().collect());
        assert!(bnf.classic);
    }
}
