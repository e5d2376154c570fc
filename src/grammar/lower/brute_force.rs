//! For unit tests: small random grammars over `a` and `b`, and recognisers that follow the definitions.
//!
//! The recognisers share nothing with lowering. They compute which spans of one text each node derives, over and over
//! until no rule gains a span.

use crate::automaton::{Automaton, CharSet, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::grammar::terminals::Terminals;
use crate::limits::Limits;
use crate::sample::Rng;
use crate::source::{Source, Span};

const LONGEST_TEXT: usize = 4;
const RULE_NAMES: [&str; 3] = ["s", "t", "u"];

/// Every text over `a` and `b` up to [`LONGEST_TEXT`].
pub(crate) fn short_texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut index = 0;
    while texts[index].len() < LONGEST_TEXT {
        texts.push(format!("{}a", texts[index]));
        texts.push(format!("{}b", texts[index]));
        index += 1;
    }
    texts
}

/// What a random grammar may have beyond plain rules.
#[derive(Clone, Copy)]
pub(crate) struct Features {
    pub(crate) exceptions: bool,
    pub(crate) contexts: bool,
    pub(crate) end_of_input: bool,
}

impl Features {
    pub(crate) const PLAIN: Features = Features {
        exceptions: false,
        contexts: false,
        end_of_input: false,
    };
}

/// A syntax that starts at its first rule.
pub(crate) struct Example {
    pub(crate) syntax: Syntax,
    root: ExprId,
}

impl Example {
    fn new(mut syntax: Syntax, start: &str) -> Example {
        let start = syntax.find(start).unwrap();
        let root = syntax.add(Expr::Name(start), syntax.rule(start).span.clone());
        Example { syntax, root }
    }

    pub(crate) fn ebnf(text: &str) -> Example {
        let source = Source::new("example", text);
        let syntax = crate::notation::ebnf::read(&source, "", &Limits::new()).unwrap();
        Example::new(syntax, text.split_whitespace().next().unwrap())
    }

    pub(crate) fn random(seed: u64, features: Features) -> Example {
        let mut generator = Generator {
            syntax: Syntax::default(),
            span: Source::new("example", "").whole(),
            rng: Rng::new(seed),
            features,
        };
        generator.rules();
        Example::new(generator.syntax, RULE_NAMES[0])
    }

    pub(crate) fn start(&self) -> NameId {
        self.syntax.named(self.root).unwrap()
    }

    pub(crate) fn lower(&self) -> Result<(Terminals, Cfg)> {
        super::compile(
            &self.syntax,
            self.start(),
            self.root,
            &CharSet::range('a', 'b'),
            &Limits::new(),
        )
    }

    /// Whether the syntax derives a text. Its exceptions and contexts must not name rules.
    pub(crate) fn derives(&self, text: &str) -> bool {
        let rules = fixed_point(self.syntax.rules.len(), |rule, known| {
            let mut spans = Spans::default();
            for alternative in &self.syntax.rules[rule].alternatives {
                let mut body = self.spans(alternative.body, text, known);
                if let Some(context) = alternative.after {
                    let context = self.spans(context, text, known);
                    let holds_at = |end: usize| (0..=end).any(|start| context.has(start, end));
                    body = Spans::all_where(text.len(), |start, end| body.has(start, end) && holds_at(start));
                }
                spans = spans.or(body);
            }
            spans
        });
        rules[self.start().index()].has(0, text.len())
    }

    fn spans(&self, id: ExprId, text: &str, rules: &[Spans]) -> Spans {
        let length = text.len();
        let of = |id: &ExprId| self.spans(*id, text, rules);
        match &self.syntax.node(id).expr {
            Expr::Literal { text: literal, .. } => Spans::all_where(length, |start, end| text[start..end] == *literal),
            Expr::Chars(set) => Spans::all_where(length, |start, end| {
                end == start + 1 && set.contains(char::from(text.as_bytes()[start]))
            }),
            Expr::Name(name) => rules[name.index()],
            Expr::Sequence(items) => items.iter().map(of).fold(Spans::empty_word(), Spans::then),
            Expr::Choice(items) => items.iter().map(of).fold(Spans::default(), Spans::or),
            Expr::Repeat { item, min, max } => of(item).repeated(*min, *max),
            Expr::Except { item, without } => {
                let item = of(item);
                let without = of(without);
                Spans::all_where(length, |start, end| item.has(start, end) && !without.has(start, end))
            }
            Expr::End => Spans::all_where(length, |start, _| start == length),
            other => unreachable!("no example has {other:?}"),
        }
    }
}

pub(crate) fn accepts(automaton: &Automaton, word: &[Symbol]) -> bool {
    automaton.path(word, |&wanted, symbol| wanted == symbol).is_some()
}

/// For each rule of a plain grammar, whether it derives a word.
pub(crate) fn rules_deriving(cfg: &Cfg, word: &[Symbol]) -> Vec<bool> {
    let rules = fixed_point(cfg.rules.len(), |rule, known| {
        node_spans(cfg, cfg.rules[rule].body, word, known)
    });
    rules.iter().map(|spans| spans.has(0, word.len())).collect()
}

fn node_spans(cfg: &Cfg, id: NodeId, word: &[Symbol], rules: &[Spans]) -> Spans {
    let of = |id: &NodeId| node_spans(cfg, *id, word, rules);
    match cfg.form(id) {
        Form::Terminal(set) => {
            Spans::all_where(word.len(), |start, end| end == start + 1 && set.contains(&word[start]))
        }
        Form::Words(words) => Spans::all_where(word.len(), |start, end| accepts(words, &word[start..end])),
        Form::Call(rule) => rules[rule.index()],
        Form::Sequence(items) => items.iter().map(of).fold(Spans::empty_word(), Spans::then),
        Form::Choice(items) => items.iter().map(of).fold(Spans::default(), Spans::or),
        Form::Repeat { item, min, max } => of(item).repeated(*min, *max),
    }
}

/// The least spans of some rules for which `spans_of` finds no more.
fn fixed_point(rule_count: usize, spans_of: impl Fn(usize, &[Spans]) -> Spans) -> Vec<Spans> {
    let mut rules = vec![Spans::default(); rule_count];
    loop {
        let before = rules.clone();
        for rule in (0..rule_count).rev() {
            rules[rule] = spans_of(rule, &rules);
        }
        if rules == before {
            return rules;
        }
    }
}

/// A set of spans of one text: for each start, a bit for each end.
#[derive(Clone, Copy, Default, PartialEq)]
struct Spans([u8; LONGEST_TEXT + 1]);

impl Spans {
    fn all_where(length: usize, test: impl Fn(usize, usize) -> bool) -> Spans {
        let mut spans = Spans::default();
        for start in 0..=length {
            for end in start..=length {
                spans.0[start] |= u8::from(test(start, end)) << end;
            }
        }
        spans
    }

    fn empty_word() -> Spans {
        Spans(std::array::from_fn(|start| 1 << start))
    }

    fn has(self, start: usize, end: usize) -> bool {
        self.0[start] & (1 << end) != 0
    }

    fn or(self, other: Spans) -> Spans {
        Spans(std::array::from_fn(|start| self.0[start] | other.0[start]))
    }

    fn then(self, next: Spans) -> Spans {
        let mut spans = Spans::default();
        for start in 0..=LONGEST_TEXT {
            for middle in start..=LONGEST_TEXT {
                if self.has(start, middle) {
                    spans.0[start] |= next.0[middle];
                }
            }
        }
        spans
    }

    fn repeated(self, min: u32, max: Option<u32>) -> Spans {
        // An optional turn is of use only if it reads something.
        let max = max.unwrap_or(min + LONGEST_TEXT as u32);
        let optional = self.or(Spans::empty_word());
        let mut spans = Spans::empty_word();
        for turn in 0..max {
            spans = spans.then(if turn < min { self } else { optional });
        }
        spans
    }
}

/// Where a random expression stands. In a condition it names no rule, so that it is regular and has a plain meaning.
#[derive(Clone, Copy, PartialEq)]
enum Site {
    Body,
    Condition,
}

struct Generator {
    syntax: Syntax,
    span: Span,
    rng: Rng,
    features: Features,
}

impl Generator {
    fn rules(&mut self) {
        for name in RULE_NAMES {
            self.syntax.name(name, &self.span);
        }
        for name in RULE_NAMES {
            for _ in 0..self.rng.between(1, 2) {
                let mut context = None;
                if self.features.contexts && self.rng.percent(40) {
                    context = Some(self.expression(1, Site::Condition));
                }
                let body = self.expression(2, Site::Body);
                self.syntax.define(name, &self.span, context, body);
            }
        }
    }

    fn expression(&mut self, depth: usize, site: Site) -> ExprId {
        let expr = if depth == 0 {
            self.leaf(site)
        } else {
            self.compound(depth - 1, site)
        };
        self.syntax.add(expr, self.span.clone())
    }

    fn compound(&mut self, depth: usize, site: Site) -> Expr {
        const COUNTS: [(u32, Option<u32>); 7] = [
            (0, None),
            (1, None),
            (2, None),
            (0, Some(0)),
            (0, Some(1)),
            (0, Some(2)),
            (2, Some(3)),
        ];
        match self.rng.below(7) {
            0 | 1 => Expr::Sequence(
                (0..self.rng.between(2, 3))
                    .map(|_| self.expression(depth, site))
                    .collect(),
            ),
            2 => Expr::Choice(vec![self.expression(depth, site), self.expression(depth, site)]),
            3 => {
                let (min, max) = *self.rng.pick(&COUNTS);
                Expr::Repeat {
                    item: self.expression(depth, site),
                    min,
                    max,
                }
            }
            4 | 5 if self.features.exceptions => Expr::Except {
                item: self.expression(depth, site),
                without: self.expression(depth, Site::Condition),
            },
            _ => self.leaf(site),
        }
    }

    fn leaf(&mut self, site: Site) -> Expr {
        match self.rng.below(8) {
            0..=2 if site == Site::Body => Expr::Name(NameId::new(self.rng.below(RULE_NAMES.len()))),
            3 if site == Site::Body && self.features.end_of_input => Expr::End,
            4 => Expr::Chars(CharSet::range('a', 'b')),
            _ => Expr::Literal {
                text: self.rng.pick(&["", "a", "a", "b", "b", "ab"]).to_string(),
                any_case: false,
            },
        }
    }
}
