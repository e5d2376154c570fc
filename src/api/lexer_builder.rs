//! Collects a lexer's rules, and compiles them.

use std::fmt::Debug;

use super::lexer::Lexer;
use crate::automaton::{CharAutomaton, CharSet, Joint, Label};
use crate::engine::LexerEngine;
use crate::error::{Error, ErrorKind, Result};
use crate::lexer::{self, Effect, LexerSpec, Matcher, Output};
use crate::limits::Limits;
use crate::notation::regex;
use crate::source::{Source, Span};

/// The rules of a [`Lexer`], in order. Made by [`Lexer::builder`].
///
/// The longest match wins, then the higher priority, then the earlier rule. An empty match never counts.
///
/// ```
/// let lexer = nearmiss::Lexer::builder().regex("name", "[a-z]+").literal("if", "if").priority(1).build()?;
/// assert_eq!(lexer.tokenize("if").tokens(), [("if", 0..2)]);
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "call `build` to get the lexer"]
pub struct LexerBuilder<K> {
    rules: Vec<Rule<K>>,
    limits: Limits,
    stray_priority: bool,
}

#[derive(Clone, Debug)]
struct Rule<K> {
    /// `None` for skipped text.
    kind: Option<K>,
    text: String,
    literal: bool,
    priority: i32,
}

impl<K: Debug> Rule<K> {
    /// The rule's text, under the name that messages give it.
    fn span(&self, index: usize) -> Span {
        let kind = self.kind.as_ref().map_or("skip".to_owned(), |kind| format!("{kind:?}"));
        Source::new(format!("rule {} ({kind})", index + 1), self.text.as_str()).whole()
    }
}

impl<K: Clone + PartialEq + Debug> LexerBuilder<K> {
    pub(crate) fn new() -> Self {
        LexerBuilder {
            rules: Vec::new(),
            limits: Limits::new(),
            stray_priority: false,
        }
    }

    fn rule(mut self, kind: Option<K>, text: &str, literal: bool) -> Self {
        self.rules.push(Rule {
            kind,
            text: text.to_owned(),
            literal,
            priority: 0,
        });
        self
    }

    /// A token that is exactly this text.
    pub fn literal(self, kind: K, text: &str) -> Self {
        self.rule(Some(kind), text, true)
    }

    /// A token that is any text that the pattern matches. Anchors and word boundaries are not allowed.
    pub fn regex(self, kind: K, pattern: &str) -> Self {
        self.rule(Some(kind), pattern, false)
    }

    /// A pattern for text that gives no token, such as white space and comments.
    pub fn skip(self, pattern: &str) -> Self {
        self.rule(None, pattern, false)
    }

    /// The priority of the rule just added. The default is 0, and a negative one makes the rule give way to those.
    pub fn priority(mut self, priority: i32) -> Self {
        match self.rules.last_mut() {
            Some(rule) => rule.priority = priority,
            None => self.stray_priority = true,
        }
        self
    }

    /// Other limits, which also hold for all that is built from the lexer.
    pub fn limits(self, limits: Limits) -> Self {
        LexerBuilder { limits, ..self }
    }

    /// Compiles the rules to one minimal DFA.
    pub fn build(self) -> Result<Lexer<K>> {
        if self.stray_priority {
            return Err(Error::new(ErrorKind::Syntax, "`priority` was called before any rule")
                .help("call it after the rule that it is for"));
        }
        let spans: Vec<Span> = self
            .rules
            .iter()
            .enumerate()
            .map(|(index, rule)| rule.span(index))
            .collect();
        let machines = self.compile_patterns(&spans)?;

        // The rules of one kind share a label, and so do all skipped texts, which keeps the DFA small.
        let mut spec = LexerSpec::new(1);
        let skip = spec.add_label(Effect::plain(Output::Skip));
        let mut labels: Vec<(K, Label)> = Vec::new();
        for ((rule, span), machine) in self.rules.into_iter().zip(spans).zip(machines) {
            let known = labels.iter().find(|(kind, _)| Some(kind) == rule.kind.as_ref());
            let label = match (known, rule.kind) {
                (Some(&(_, label)), _) => label,
                (None, None) => skip,
                (None, Some(kind)) => {
                    let token = spec.add_token(format!("{kind:?}"));
                    let label = spec.add_label(Effect::plain(Output::Token(token)));
                    labels.push((kind, label));
                    label
                }
            };
            let plain = lexer::Rule::new(
                Matcher::Regular(Box::new(machine)),
                label,
                span.source.name.clone(),
                span,
            );
            spec.add_rule(lexer::Rule {
                priority: rule.priority,
                ..plain
            });
        }
        let engine = LexerEngine::new(spec.compile(&CharSet::all(), &self.limits)?, self.limits);
        Ok(Lexer::new(engine, labels.into_iter().map(|(kind, _)| kind).collect()))
    }

    /// An automaton for each rule. Together they are held to the limits.
    fn compile_patterns(&self, spans: &[Span]) -> Result<Vec<CharAutomaton>> {
        let mut parts = regex::Parts::new(&self.limits);
        for (_, span) in self.rules.iter().zip(spans).filter(|(rule, _)| !rule.literal) {
            parts.announce(span)?;
        }
        let mut machines = Vec::new();
        for (rule, span) in self.rules.iter().zip(spans) {
            let compile = if rule.literal {
                regex::literal
            } else {
                regex::compile_part
            };
            let machine = compile(span, &self.limits)?;
            parts.keep(span, &machine)?;
            machines.push(machine);
        }
        let joint = Joint {
            machines: machines.iter().collect(),
            ..Joint::default()
        };
        joint.check(&self.limits)?;
        Ok(machines)
    }
}
