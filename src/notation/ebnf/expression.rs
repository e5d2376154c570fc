//! The right-hand sides of EBNF rules. These functions recurse as deep as the brackets nest.

use super::{Reader, lexical};
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId};
use crate::notation::cursor::is_blank;

impl Reader<'_> {
    /// Adds a node that ends with the last token.
    fn add(&mut self, expr: Expr, start: usize) -> Result<ExprId> {
        let id = self.syntax.add(expr, self.cursor.span(start..self.end.max(start)));
        // Each level of brackets makes up to four of nodes. More come from operators that are stacked.
        self.cursor.check_depth(self.syntax.node(id).depth / 4).map(|()| id)
    }

    /// Passes a token, and what is skipped after it.
    pub(super) fn eat(&mut self, token: &str) -> Result<bool> {
        let found = self.cursor.eat(token);
        if found {
            self.finish_token().map(|()| true)
        } else {
            Ok(false)
        }
    }

    pub(super) fn finish_token(&mut self) -> Result<()> {
        self.end = self.cursor.at;
        self.skip()
    }

    pub(super) fn choice(&mut self) -> Result<ExprId> {
        let (start, mut items) = (self.cursor.at, vec![self.sequence()?]);
        while self.eat("|")? {
            items.push(self.sequence()?);
        }
        Ok(self
            .syntax
            .add_list(Expr::Choice, items, self.cursor.span(start..self.end.max(start))))
    }

    fn sequence(&mut self) -> Result<ExprId> {
        let (start, mut items) = (self.cursor.at, Vec::new());
        while self.cursor.peek().is_some_and(|c| !"|)]};=:\n".contains(c)) && !self.at_rule_end() {
            if !items.is_empty() && self.dialect.terminated {
                self.eat(",")?;
            }
            items.push(self.exception()?);
        }
        Ok(self
            .syntax
            .add_list(Expr::Sequence, items, self.cursor.span(start.min(self.end)..self.end)))
    }

    fn exception(&mut self) -> Result<ExprId> {
        let (start, mut item) = (self.cursor.at, self.repetition()?);
        while self.cursor.peek() == Some('-') {
            let sign = self.cursor.at;
            self.refuse_bare_sign()?;
            self.eat("-")?;
            // ISO writes one or more as `{ x }-`: a repetition less the empty string.
            let ends = self.dialect.terminated && self.cursor.peek().is_none_or(|c| ",|)]};.".contains(c));
            let without = if ends {
                self.add(Expr::EMPTY, sign)?
            } else {
                self.repetition()?
            };
            if self.single(item).is_some() && self.single(without).is_some() {
                return Err(self
                    .cursor
                    .error(
                        start..self.end,
                        "`-` takes one set of strings from another, and is no range here",
                    )
                    .help("write a range as `\"a\"..\"z\"`"));
            }
            item = self.add(Expr::Except { item, without }, start)?;
        }
        Ok(item)
    }

    fn single(&self, id: ExprId) -> Option<char> {
        let Expr::Literal { text, .. } = &self.syntax.node(id).expr else {
            return None;
        };
        text.parse().ok()
    }

    /// Classic BNF writes terminals bare, so a sign that stands alone could be one.
    fn refuse_bare_sign(&self) -> Result<()> {
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        if self.dialect.classic && at > self.end && rest[1..].starts_with(is_blank) {
            let error = self.cursor.error(
                at..at + 1,
                format!("this `{}` could be an operator or a terminal", &rest[..1]),
            );
            return Err(error.help("put a terminal in quotes; for an operator, start the grammar with `%dialect bnf`"));
        }
        Ok(())
    }

    fn repetition(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        if self.dialect.terminated
            && let Some(count) = self.cursor.count()?
        {
            self.finish_token()?;
            if !self.eat("*")? {
                return Err(self.bare_terminal(start));
            }
            let item = self.primary()?;
            return self.add(
                Expr::Repeat {
                    item,
                    min: count,
                    max: Some(count),
                },
                start,
            );
        }
        let mut item = self.primary()?;
        loop {
            let (from, touches) = (self.cursor.at, self.cursor.at == self.end);
            let (min, max) = match self.cursor.peek() {
                Some(sign @ ('?' | '*' | '+')) if sign != '?' || touches || !self.dialect.terminated => {
                    self.refuse_bare_sign()?;
                    self.cursor.next();
                    (u32::from(sign == '+'), (sign == '?').then_some(1))
                }
                Some('{')
                    if self.cursor.rest()[1..]
                        .trim_start_matches(|c: char| c.is_ascii_digit() || c == ',')
                        .starts_with('}')
                        && !self.cursor.rest().starts_with("{}") =>
                {
                    self.cursor.next();
                    let least = self.cursor.count()?;
                    let most = if self.cursor.eat(",") {
                        self.cursor.count()?
                    } else {
                        least
                    };
                    self.cursor
                        .eat("}")
                        .then_some(())
                        .ok_or_else(|| self.cursor.unexpected("`}`"))?;
                    (least.unwrap_or(0), most)
                }
                _ => return Ok(item),
            };
            self.cursor.check_counts(from, min, max)?;
            self.finish_token()?;
            item = self.add(Expr::Repeat { item, min, max }, start)?;
        }
    }

    fn bare_terminal(&self, start: usize) -> Error {
        let error = self.cursor.error(start..start + 1, "a terminal must be in quotes");
        if self.dialect.terminated {
            error.help("with `=`, brackets make an option; write a class as a regex, such as `/[0-9]/`")
        } else {
            error
        }
    }

    fn group(&mut self, closer: &str) -> Result<ExprId> {
        let opener = self.cursor.span(self.cursor.at..self.cursor.at + 1);
        self.cursor.next();
        self.cursor.enter()?;
        let one_line = std::mem::take(&mut self.one_line);
        self.finish_token()?;
        let inner = self.choice()?;
        self.cursor.leave();
        self.one_line = one_line;
        if self.eat(closer)? {
            Ok(inner)
        } else {
            Err(self.with_remedy(
                self.cursor
                    .unexpected(&format!("`{closer}`"))
                    .at(&opener, "to close this"),
            ))
        }
    }

    fn primary(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        let (item, max) = match self.cursor.peek() {
            Some('(') => return self.group(")"),
            Some('{') => (self.group("}")?, None),
            Some('/') => return self.regex_terminal(),
            Some('[') if self.is_option()? => (self.group("]")?, Some(1)),
            _ => {
                let expr = self.leaf()?;
                self.finish_token()?;
                let leaf = self.add(expr, start)?;
                return self.range(leaf, start);
            }
        };
        self.add(Expr::Repeat { item, min: 0, max }, start)
    }

    /// Adds a node that stays empty until the whole grammar has been read.
    fn regex_terminal(&mut self) -> Result<ExprId> {
        let start = self.cursor.at;
        // ISO and ABNF separate alternatives with `/`, and two of those would enclose a regex.
        let ends_operand = |c: char| lexical::in_name(c) || "\"'>)]}".contains(c);
        let follows = self.cursor.slice(0..self.end).ends_with(ends_operand) && !self.one_line;
        if follows && (start == self.end || self.cursor.rest()[1..].starts_with(is_blank)) {
            let error = self.cursor.error(
                start..start + 1,
                "this `/` could separate alternatives or start a regex",
            );
            return Err(error.help(
                "separate alternatives with `|`; put a space before a regex, and write a space at its start as `[ ]`",
            ));
        }
        let pattern = self.regex()?;
        self.finish_token()?;
        let node = self.add(Expr::EMPTY, start)?;
        self.regexes.push((node, pattern));
        Ok(node)
    }

    /// `first`, or the range that it begins.
    fn range(&mut self, first: ExprId, start: usize) -> Result<ExprId> {
        let Some(low) = self.single(first) else {
            return Ok(first);
        };
        let codes = self.cursor.at == self.end
            && self.cursor.slice(start..self.end).starts_with('#')
            && self.cursor.rest().starts_with("-#x");
        if !(self.eat("…")? || self.eat("...")? || self.eat("..")? || (codes && self.eat("-")?)) {
            return Ok(first);
        }
        let high = if let Expr::Literal { text, .. } = self.leaf()? {
            text.parse::<char>().ok().filter(|&high| high >= low)
        } else {
            None
        };
        self.finish_token()?;
        let high = high.ok_or_else(|| {
            self.cursor
                .error(start..self.end, "a range runs from one character up to another")
        })?;
        self.syntax.nodes.pop();
        self.add(Expr::Chars(CharSet::range(low, high)), start)
    }

    fn leaf(&mut self) -> Result<Expr> {
        let start = self.cursor.at;
        if let Some(code) = lexical::code(&mut self.cursor) {
            return Ok(
                char::from_u32(code).map_or(Expr::Chars(CharSet::default()), |c| Expr::Literal {
                    text: c.to_string(),
                    any_case: false,
                }),
            );
        }
        if let Some(name) = self.name() {
            let is_empty = matches!(name.as_str(), "ε" | "ϵ") && !self.dialect.names.contains(&name);
            return Ok(if is_empty {
                Expr::EMPTY
            } else {
                Expr::Name(self.syntax.name(&name, &self.cursor.span(start..self.cursor.at)))
            });
        }
        Ok(match self.cursor.peek() {
            Some('"' | '\'' | '`') => Expr::Literal {
                text: self.literal()?,
                any_case: false,
            },
            Some('[') => Expr::Chars(self.class()?),
            Some('?') if self.dialect.terminated => {
                self.cursor.next();
                Expr::Prose(lexical::tidy(self.cursor.take_prose("?", start, "special sequence")?))
            }
            Some('$') if !self.dialect.classic => (self.cursor.next(), Expr::End).1,
            Some('@') => {
                self.cursor.next();
                Expr::Action(
                    lexical::word(&mut self.cursor)
                        .ok_or_else(|| self.cursor.unexpected("the name of an action after `@`"))?
                        .to_owned(),
                )
            }
            Some(c) if c.is_ascii_digit() => return Err(self.bare_terminal(start)),
            Some(c) if c.is_ascii() => {
                return Err(self
                    .cursor
                    .unexpected("a name, a literal or a bracket")
                    .help("a terminal must be in quotes"));
            }
            _ => return Err(self.with_remedy(self.cursor.unexpected("a name, a literal or a bracket"))),
        })
    }

    /// A name in use. Where names can have several words, it is the longest defined one that starts here.
    pub(super) fn name(&mut self) -> Option<String> {
        if let Some(name) = lexical::angled(&mut self.cursor) {
            return Some(name);
        }
        let mut name = lexical::word(&mut self.cursor)?.to_owned();
        let (mut ahead, mut longer) = (self.cursor.clone(), name.clone());
        for _ in 1..self.dialect.longest_name * usize::from(self.dialect.terminated) {
            ahead.take_while(is_blank);
            longer = format!("{longer} {}", ahead.take_while(|c| lexical::in_name(c) || c == '-'));
            if self.dialect.names.contains(&longer) {
                (name, self.cursor) = (longer.clone(), ahead.clone());
            }
        }
        Some(name)
    }
}
