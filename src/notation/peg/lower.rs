//! Turns the tree of a grammar into a [`Peg`]: expands macros, unrolls counts, and spells out where cpp-peglib skips.
//!
//! With `%whitespace` or `%word`, a literal means more in some places than in others. So a rule is lowered once for each
//! [`Context`] in which it is called. The first copies have the numbers of their definitions, and are the user's rules.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Definitions;
use super::octets;
use super::terminals::in_any_case;
use super::tree::{Definition, Kind, Literal, Term};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::{Op, OpId, Peg, Repetition, Rule, Visibility};
use crate::limits::{Limit, Limits};
use crate::notation::nodes::Counts;
use crate::source::Span;
use crate::util::SharedSort;
use crate::warning::{Warning, WarningKind};

const WHITESPACE: &str = "%whitespace";
const WORD: &str = "%word";

/// What one operation counts for against the `transitions` limit. Its text or its ranges count too.
const TRANSITIONS_PER_OP: usize = 16;

pub(super) struct Lowered {
    pub(super) peg: Peg,
    /// By rule, where it is named.
    pub(super) heads: Vec<Span>,
    /// The rules that only served to spell UTF-8, and that nothing calls.
    pub(super) spelling_rules: Vec<NameId>,
    pub(super) warnings: Vec<Warning>,
}

/// What a literal does besides matching its text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    /// As `Skipping`, in a start rule that first skips the white space before it.
    Start,
    /// It checks that a word ends, and skips white space.
    Skipping,
    /// It checks that a word ends.
    Token,
    /// Nothing. This holds within `%whitespace` and `%word`, and in a grammar that has neither.
    Bare,
}

/// The arguments of the macro that is being expanded.
#[derive(Clone, Copy, Default)]
struct Scope<'a, 's> {
    parameters: &'a [Span],
    arguments: &'a [Term],
    /// Where the arguments are written.
    caller: Option<&'s Scope<'a, 's>>,
}

pub(super) fn lower(definitions: &Definitions, limits: &Limits) -> Result<Lowered> {
    let rule = |name| definitions.get(name).filter(|found| found.parameters.is_empty());
    let mut lowering = Lowering::new(definitions, limits);
    lowering.whitespace = rule(WHITESPACE);
    if let Some(word) = rule(WORD) {
        lowering.word = Some((word, word_test(word, definitions, limits)?));
    }
    let is_plain = lowering.whitespace.is_none() && lowering.word.is_none();
    let mut is_first = true;
    for definition in definitions.all.iter().filter(|each| each.parameters.is_empty()) {
        let name = definition.name.text();
        let context = if is_plain || name == WHITESPACE || name == WORD {
            Context::Bare
        } else if std::mem::take(&mut is_first) || !definitions.is_used(name) {
            Context::Start
        } else {
            Context::Skipping
        };
        lowering.rule(definition, context);
    }
    lowering.define_rules()?;
    Ok(lowering.finish())
}

/// A PEG whose last rule accepts the texts that start with a match of `%word`.
fn word_test<'a>(word: &'a Definition, definitions: &'a Definitions<'a>, limits: &'a Limits) -> Result<Peg> {
    let mut lowering = Lowering::new(definitions, limits);
    lowering.rule(word, Context::Bare);
    lowering.define_rules()?;
    let any = lowering.add(Op::Chars(CharSet::all()), &word.name)?;
    let rest = lowering.add(Op::Repeat(any, Repetition::Star), &word.name)?;
    let body = lowering.peg.rules[0].body;
    let test = lowering.add(Op::Sequence(vec![body, rest]), &word.name)?;
    lowering.peg.rules.push(plain_rule(test));
    Ok(lowering.peg)
}

fn plain_rule(body: OpId) -> Rule {
    Rule {
        body,
        inside: None,
        visibility: Visibility::Always,
    }
}

struct Lowering<'a> {
    definitions: &'a Definitions<'a>,
    limits: &'a Limits,
    whitespace: Option<&'a Definition>,
    /// With its [`word_test`].
    word: Option<(&'a Definition, Peg)>,
    peg: Peg,
    /// By rule. Those beyond the rules of `peg` have no body yet.
    copies: Vec<(&'a Definition, Context)>,
    numbers: FxHashMap<(&'a str, Context), NameId>,
    /// The rules that stand for bytes in UTF-8 that was spelled out.
    spelling_rules: FxHashSet<&'a str>,
    /// The terminals with escapes that may be bytes, each with the rule that it is in.
    octets: Vec<(NameId, &'a Span)>,
    cost: usize,
    depth: usize,
}

// Rules.
impl<'a> Lowering<'a> {
    fn new(definitions: &'a Definitions<'a>, limits: &'a Limits) -> Lowering<'a> {
        Lowering {
            definitions,
            limits,
            whitespace: None,
            word: None,
            peg: Peg::default(),
            copies: Vec::new(),
            numbers: FxHashMap::default(),
            spelling_rules: FxHashSet::default(),
            octets: Vec::new(),
            cost: 0,
            depth: 0,
        }
    }

    /// The copy of a rule for a context.
    fn rule(&mut self, definition: &'a Definition, context: Context) -> NameId {
        *self
            .numbers
            .entry((definition.name.text(), context))
            .or_insert_with(|| {
                self.copies.push((definition, context));
                NameId::new(self.copies.len() - 1)
            })
    }

    fn define_rules(&mut self) -> Result<()> {
        while let Some(&(definition, context)) = self.copies.get(self.peg.rules.len()) {
            let inside = if context == Context::Start {
                Context::Skipping
            } else {
                context
            };
            let mut body = self.term(&definition.body, inside, Scope::default())?;
            if context == Context::Start
                && let Some(skip) = self.skip(inside, &definition.name)?
            {
                body = self.add(Op::Sequence(vec![skip, body]), &definition.body.span)?;
            }
            self.peg.rules.push(plain_rule(body));
        }
        Ok(())
    }

    fn finish(self) -> Lowered {
        let mut called = FxHashSet::default();
        for op in &self.peg.ops {
            if let Op::Call(rule) = op {
                called.insert(self.copies[rule.index()].0.name.text());
            }
        }
        let only_spells = |rule: NameId| {
            let name = self.copies[rule.index()].0.name.text();
            self.spelling_rules.contains(name) && !called.contains(name)
        };
        let stray_octet = self.octets.iter().find(|&&(rule, _)| !only_spells(rule));
        Lowered {
            heads: self
                .copies
                .iter()
                .map(|(definition, _)| definition.name.clone())
                .collect(),
            spelling_rules: (0..self.copies.len())
                .map(NameId::new)
                .filter(|&rule| only_spells(rule))
                .collect(),
            warnings: Vec::from_iter(stray_octet.map(|(_, span)| warn_of_octet(span))),
            peg: self.peg,
        }
    }
}

fn warn_of_octet(span: &Span) -> Warning {
    let message = "an escape from 80 to FF is a character here, but a parser that reads bytes takes it for one byte";
    Warning::new(WarningKind::UncertainLabels, message)
        .at(span, "")
        .help(r"write the characters that are meant, as in `\u{E9}` or `[\u{80}-\u{10FFFF}]`")
}

// Terms.
impl<'a> Lowering<'a> {
    fn add(&mut self, op: Op, span: &Span) -> Result<OpId> {
        self.cost += TRANSITIONS_PER_OP;
        self.cost += match &op {
            Op::Text { text, .. } => text.len(),
            Op::Chars(set) => set.ranges().len(),
            _ => 0,
        };
        let within_limit = self.limits.check(Limit::Transitions, self.cost);
        within_limit.map_err(|error| error.at(span, ""))?;
        self.peg.ops.push(op);
        self.peg.spans.push(span.clone());
        Ok(OpId::new(self.peg.ops.len() - 1))
    }

    /// The interpreter has no empty sequence.
    fn add_sequence(&mut self, items: Vec<OpId>, span: &Span) -> Result<OpId> {
        match items[..] {
            [] => self.add(exact_text(""), span),
            [only] => Ok(only),
            _ => self.add(Op::Sequence(items), span),
        }
    }

    fn term(&mut self, term: &'a Term, context: Context, scope: Scope<'a, '_>) -> Result<OpId> {
        self.depth += 1;
        // A macro that uses itself ends here.
        let within_limit = self.limits.check(Limit::Nesting, self.depth);
        within_limit.map_err(|error| error.at(&term.span, ""))?;
        let id = self.operation(term, context, scope)?;
        // A term such as `< x >` may add no operation to those of its item.
        self.peg.spans[id.index()] = term.span.clone();
        self.depth -= 1;
        Ok(id)
    }

    fn operation(&mut self, term: &'a Term, context: Context, scope: Scope<'a, '_>) -> Result<OpId> {
        let span = &term.span;
        let op = match &term.kind {
            Kind::Literal(literal) => {
                self.note_octets(literal.has_octets, span);
                let text = self.text(literal, span)?;
                let is_word = self
                    .word
                    .as_ref()
                    .is_some_and(|(_, test)| starts_with_word(test, &literal.text));
                return self.end_token(text, is_word, context, span);
            }
            Kind::Dictionary(words) => {
                let longest = self.dictionary(words, span)?;
                return self.end_token(longest, true, context, span);
            }
            Kind::Token(item) => {
                let inside = if context == Context::Bare {
                    context
                } else {
                    Context::Token
                };
                let token = self.term(item, inside, scope)?;
                return self.end_token(token, false, context, span);
            }
            Kind::Class { set, has_octets } => {
                self.note_octets(*has_octets, span);
                Op::Chars(set.clone())
            }
            Kind::Name { name, arguments } => return self.call(name, arguments, context, scope),
            Kind::Sequence(items) => return self.sequence(items, span, context, scope),
            Kind::Choice(items) => {
                let alternatives = items.iter().map(|item| self.term(item, context, scope));
                Op::Choice(alternatives.collect::<Result<_>>()?)
            }
            Kind::Repeat(item, counts) => return self.repeat(item, *counts, span, context, scope),
            Kind::Ahead { item, wanted: false } if item.span.text() == "." => Op::End,
            Kind::Ahead { item, wanted } => Op::Ahead {
                item: self.term(item, context, scope)?,
                wanted: *wanted,
            },
        };
        self.add(op, span)
    }

    fn note_octets(&mut self, has_octets: bool, span: &'a Span) {
        if has_octets {
            self.octets.push((NameId::new(self.peg.rules.len()), span));
        }
    }

    fn call(&mut self, name: &Span, arguments: &'a [Term], context: Context, scope: Scope<'a, '_>) -> Result<OpId> {
        if let Some(index) = scope.parameters.iter().position(|own| own.text() == name.text()) {
            let caller = scope.caller.copied().unwrap_or_default();
            let argument = self.term(&scope.arguments[index], context, caller)?;
            // Each use of the macro has the same places, so that a lint can tell what holds in all of them.
            return self.add(Op::Sequence(vec![argument]), name);
        }
        let callee = self.definitions.get(name.text()).expect("undefined names were refused");
        if callee.parameters.is_empty() {
            let rule = self.rule(callee, context);
            return self.add(Op::Call(rule), name);
        }
        let inside = Scope {
            parameters: &callee.parameters,
            arguments,
            caller: Some(&scope),
        };
        let expansion = self.term(&callee.body, context, inside)?;
        self.add(Op::Sequence(vec![expansion]), name)
    }

    fn sequence(&mut self, mut rest: &'a [Term], span: &Span, context: Context, scope: Scope<'a, '_>) -> Result<OpId> {
        let mut items = Vec::new();
        while let Some(first) = rest.first() {
            // In a macro, a name may be a parameter.
            if scope.parameters.is_empty()
                && let Some(spelled) = octets::spelled(rest, self.definitions)
            {
                let end = rest[spelled.length - 1].span.range.end;
                items.push(self.add(Op::Chars(spelled.set), &span.source.span(first.span.range.start..end))?);
                self.spelling_rules.extend(spelled.rules);
                rest = &rest[spelled.length..];
            } else {
                items.push(self.term(first, context, scope)?);
                rest = &rest[1..];
            }
        }
        self.add_sequence(items, span)
    }

    /// `x{2,4}` is `x x x? x?`, and `x{2,}` is `x x+`.
    fn repeat(
        &mut self,
        item: &'a Term,
        counts: Counts,
        span: &Span,
        context: Context,
        scope: Scope<'a, '_>,
    ) -> Result<OpId> {
        let turns = counts.max.unwrap_or(counts.min.max(1));
        let mut items = Vec::new();
        for turn in 1..=turns {
            let copy = self.term(item, context, scope)?;
            let is_needed = turn <= counts.min;
            let is_loop = turn == turns && counts.max.is_none();
            items.push(match (is_loop, is_needed) {
                (true, true) => self.add(Op::Repeat(copy, Repetition::Plus), span)?,
                (true, false) => self.add(Op::Repeat(copy, Repetition::Star), span)?,
                (false, true) => copy,
                (false, false) => self.add(Op::Optional(copy), span)?,
            });
        }
        self.add_sequence(items, span)
    }
}

// Literals, and what cpp-peglib does after them.
impl Lowering<'_> {
    fn text(&mut self, literal: &Literal, span: &Span) -> Result<OpId> {
        // An operation can ignore the case of ASCII letters only, so any other text is spelled out in sets.
        if literal.any_case && !literal.text.is_ascii() {
            let sets = literal.text.chars().map(|c| in_any_case(&CharSet::single(c)));
            let letters = sets.map(|set| self.add(Op::Chars(set), span)).collect::<Result<_>>()?;
            return self.add_sequence(letters, span);
        }
        let op = Op::Text {
            text: literal.text.clone(),
            any_case: literal.any_case,
        };
        self.add(op, span)
    }

    fn dictionary(&mut self, words: &[Term], span: &Span) -> Result<OpId> {
        let mut literals: Vec<_> = words
            .iter()
            .filter_map(|word| Some((word.literal()?, &word.span)))
            .collect();
        literals.order_by_key(|(literal, _)| Reverse(literal.text.len()));
        let texts = literals.into_iter().map(|(literal, span)| self.text(literal, span));
        let longest_first = texts.collect::<Result<_>>()?;
        self.add(Op::Choice(longest_first), span)
    }

    /// `token`, then no word if it is one itself, and then white space.
    fn end_token(&mut self, token: OpId, is_word: bool, context: Context, span: &Span) -> Result<OpId> {
        let mut items = vec![token];
        if let Some((word, _)) = self.word
            && is_word
            && context != Context::Bare
        {
            let rule = self.rule(word, Context::Bare);
            let item = self.add(Op::Call(rule), &word.name)?;
            items.push(self.add(Op::Ahead { item, wanted: false }, span)?);
        }
        items.extend(self.skip(context, span)?);
        self.add_sequence(items, span)
    }

    /// A call of `%whitespace`, if there is any to skip.
    fn skip(&mut self, context: Context, span: &Span) -> Result<Option<OpId>> {
        let Some(whitespace) = self.whitespace.filter(|_| context == Context::Skipping) else {
            return Ok(None);
        };
        let rule = self.rule(whitespace, Context::Bare);
        self.add(Op::Call(rule), span).map(Some)
    }
}

fn exact_text(text: &str) -> Op {
    Op::Text {
        text: text.to_owned(),
        any_case: false,
    }
}

fn starts_with_word(test: &Peg, text: &str) -> bool {
    test.accepts(NameId::new(test.rules.len() - 1), text)
}
