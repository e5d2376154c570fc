//! From the parse of a pest grammar to the rules that pest's optimiser takes, for either dialect.
//!
//! `pest_meta` has its own conversion, but that one drops tags and refuses `PUSH_LITERAL` in one build, and in the
//! other gives nodes that this crate cannot name.

use std::str::FromStr;
use std::sync::Arc;

use pest_meta::ast::{self, Expr, RuleType};
use pest_meta::parser::Rule;

use super::{File, extras, span_of};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::peg::Dialect;
use crate::source::{Source, Span};

pub(super) type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// The rules, and where each is named. This refuses the escapes and numbers on which `pest_meta` panics.
pub(super) fn rules(files: &[File], dialect: Dialect) -> Result<(Vec<ast::Rule>, Vec<Span>)> {
    let mut rules = Vec::new();
    let mut heads = Vec::new();
    let pairs = files
        .iter()
        .flat_map(|file| file.pairs.clone().map(|pair| (file.source, pair)));
    for (source, pair) in pairs.filter(|(_, pair)| pair.as_rule() == Rule::grammar_rule) {
        let builder = Builder { source, dialect };
        // A doc comment is a `grammar_rule` too, but has no name.
        let Some(name) = parts(&pair, Rule::identifier).next() else {
            continue;
        };
        let ty = pair
            .clone()
            .into_inner()
            .find_map(|part| modifier(&part))
            .unwrap_or(RuleType::Normal);
        let expr = builder.expression(&builder.part(&pair, Rule::expression)?)?;
        rules.push(ast::Rule {
            name: name.as_str().to_owned(),
            ty,
            expr,
        });
        heads.push(span_of(source, &name));
    }
    Ok((rules, heads))
}

pub(super) fn parts<'a>(pair: &Pair<'a>, kind: Rule) -> impl Iterator<Item = Pair<'a>> + use<'a> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == kind)
}

fn modifier(pair: &Pair) -> Option<RuleType> {
    match pair.as_rule() {
        Rule::silent_modifier => Some(RuleType::Silent),
        Rule::atomic_modifier => Some(RuleType::Atomic),
        Rule::compound_atomic_modifier => Some(RuleType::CompoundAtomic),
        Rule::non_atomic_modifier => Some(RuleType::NonAtomic),
        _ => None,
    }
}

pub(super) struct Builder<'a> {
    pub(super) source: &'a Arc<Source>,
    pub(super) dialect: Dialect,
}

impl Builder<'_> {
    fn error(&self, pair: &Pair, problem: &str) -> Error {
        Error::new(ErrorKind::Syntax, problem).at(&span_of(self.source, pair), "")
    }

    /// For what a later release of `pest_meta` may add to the notation.
    fn unknown(&self, pair: &Pair) -> Error {
        Error::new(ErrorKind::Unsupported, "this part of pest's notation is not supported")
            .at(&span_of(self.source, pair), "")
    }

    pub(super) fn part<'a>(&self, pair: &Pair<'a>, kind: Rule) -> Result<Pair<'a>> {
        parts(pair, kind).next().ok_or_else(|| self.unknown(pair))
    }

    /// `~` binds tighter than `|`, and both group to the left.
    fn expression(&self, pair: &Pair) -> Result<Expr> {
        let items: Vec<Pair> = pair.clone().into_inner().collect();
        let mut alternatives = Vec::new();
        for alternative in items.split(|item| item.as_rule() == Rule::choice_operator) {
            let mut terms = Vec::new();
            for term in alternative
                .iter()
                .filter(|item| item.as_rule() != Rule::sequence_operator)
            {
                terms.push(self.term(term)?);
            }
            let sequence = terms
                .into_iter()
                .reduce(|left, right| Expr::Seq(left.into(), right.into()));
            // Nothing stands before a leading `|`.
            if let Some(sequence) = sequence {
                alternatives.push(sequence);
            }
        }
        let choice = alternatives
            .into_iter()
            .reduce(|left, right| Expr::Choice(left.into(), right.into()));
        choice.ok_or_else(|| self.unknown(pair))
    }

    /// Postfix operators bind tightest, then predicates, and a tag is for all of the term.
    fn term(&self, pair: &Pair) -> Result<Expr> {
        let mut prefixes = Vec::new();
        let mut operand = None;
        for part in pair.clone().into_inner() {
            match part.as_rule() {
                Rule::assignment_operator | Rule::opening_paren | Rule::closing_paren => {}
                Rule::tag_id | Rule::positive_predicate_operator | Rule::negative_predicate_operator => {
                    prefixes.push(part);
                }
                _ => {
                    operand = Some(match operand {
                        None => self.operand(&part)?,
                        Some(item) => self.postfix(item, &part)?,
                    });
                }
            }
        }
        let mut expr = operand.ok_or_else(|| self.unknown(pair))?;
        for prefix in prefixes.iter().rev() {
            expr = match (prefix.as_rule(), self.dialect) {
                (Rule::tag_id, Dialect::Default) => expr,
                (Rule::tag_id, Dialect::Extras) => extras::tagged(prefix.as_str(), expr),
                (Rule::positive_predicate_operator, _) => Expr::PosPred(expr.into()),
                _ => Expr::NegPred(expr.into()),
            };
        }
        Ok(expr)
    }

    pub(super) fn operand(&self, pair: &Pair) -> Result<Expr> {
        Ok(match pair.as_rule() {
            Rule::expression => self.expression(pair)?,
            Rule::identifier => Expr::Ident(pair.as_str().to_owned()),
            Rule::string => Expr::Str(self.literal(pair, "\"")?),
            Rule::insensitive_string => Expr::Insens(self.literal(pair, "^\"")?),
            Rule::range => {
                let ends: Vec<Pair> = parts(pair, Rule::character).collect();
                let [first, last] = &ends[..] else {
                    return Err(self.unknown(pair));
                };
                Expr::Range(self.literal(first, "'")?, self.literal(last, "'")?)
            }
            Rule::_push => {
                let item = self.part(pair, Rule::expression)?;
                Expr::Push(self.expression(&item)?.into())
            }
            Rule::_push_literal => {
                let string = self.part(pair, Rule::string)?;
                extras::push_literal(&self.literal(&string, "\"")?)
            }
            Rule::peek_slice => {
                let (from, to) = self.bounds(pair, Rule::range_operator)?;
                Expr::PeekSlice(from.unwrap_or(0), to)
            }
            _ => return Err(self.unknown(pair)),
        })
    }

    fn postfix(&self, item: Expr, operator: &Pair) -> Result<Expr> {
        Ok(match (operator.as_rule(), self.bounds(operator, Rule::comma)?) {
            (Rule::optional_operator, _) => Expr::Opt(item.into()),
            (Rule::repeat_operator, _) => Expr::Rep(item.into()),
            (Rule::repeat_once_operator, _) => match self.dialect {
                // This unrolls to `item ~ item*` in both builds, and at the stage where `+` would.
                Dialect::Default => Expr::RepMin(item.into(), 1),
                Dialect::Extras => extras::plus(item),
            },
            (Rule::repeat_exact, (Some(count), _)) => Expr::RepExact(item.into(), count),
            (Rule::repeat_min, (Some(min), _)) => Expr::RepMin(item.into(), min),
            (Rule::repeat_max, (_, Some(max))) => Expr::RepMax(item.into(), max),
            (Rule::repeat_min_max, (Some(min), Some(max))) => Expr::RepMinMax(item.into(), min, max),
            _ => return Err(self.unknown(operator)),
        })
    }

    /// The numbers before and after `separator`.
    fn bounds<T: FromStr>(&self, pair: &Pair, separator: Rule) -> Result<(Option<T>, Option<T>)> {
        let mut before = None;
        let mut after = None;
        let mut next = &mut before;
        for part in pair.clone().into_inner() {
            if matches!(part.as_rule(), Rule::integer | Rule::number) {
                *next = Some(
                    part.as_str()
                        .parse()
                        .map_err(|_| self.error(&part, "this number is too large"))?,
                );
            } else if part.as_rule() == separator {
                next = &mut after;
            }
        }
        Ok((before, after))
    }

    /// The text between the quotes. As pest does, this drops as many bytes as `opening` has, whatever they are.
    fn literal(&self, pair: &Pair, opening: &str) -> Result<String> {
        if self.source.damaged && pair.as_str().contains(char::REPLACEMENT_CHARACTER) {
            return Err(self.error(pair, "this is not in UTF-8, and its encoding is unknown"));
        }
        let text = unescape(pair.as_str()).ok_or_else(|| self.error(pair, "an escape here is no Unicode character"))?;
        let inside = text
            .get(opening.len()..text.len() - 1)
            .ok_or_else(|| self.unknown(pair))?;
        Ok(inside.to_owned())
    }
}

fn unescape(written: &str) -> Option<String> {
    let from_hex = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let mut text = String::new();
    let mut rest = written;
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let (letter, tail) = escape.split_at_checked(1)?;
        rest = tail;
        text.push(match letter {
            "n" => '\n',
            "r" => '\r',
            "t" => '\t',
            "0" => '\0',
            "\\" | "\"" | "'" => letter.chars().next()?,
            "x" => {
                let (digits, tail) = tail.split_at_checked(2)?;
                rest = tail;
                from_hex(digits)?
            }
            "u" => {
                let (digits, tail) = tail.strip_prefix('{')?.split_once('}')?;
                rest = tail;
                from_hex(digits).filter(|_| (2..=6).contains(&digits.len()))?
            }
            _ => return None,
        });
    }
    Some(text + rest)
}

#[cfg(test)]
mod tests {
    use super::unescape;

    #[test]
    fn every_escape_is_read() {
        assert_eq!(
            unescape(r#"a\n\r\t\0\\n\"\'\xe9\u{1F600}z"#).unwrap(),
            "a\n\r\t\0\\n\"'é😀z"
        );
    }

    #[test]
    fn an_escape_that_is_no_character_is_refused() {
        for written in [r"\u{D800}", r"\u{110000}", r"\u{1}", r"\q", r"\é", r"\x1", "\\"] {
            assert_eq!(unescape(written), None, "{written}");
        }
    }
}
