//! Fills in a lexer spec from a token list, and says what is wrong or odd about the list.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Command, Indentation, ListedRule, Pattern, TokenList};
use crate::automaton::{CharAutomaton, Joint, Label, SetOp, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::lexer::{
    Compilation, Delimited, Effect, Layout, LexerSpec, LookAhead, Matcher, ModeId, Nested, Output, Polarity, Rule,
    Switch, Wording,
};
use crate::notation::regex;
use crate::request::Units;
use crate::source::{Source, Span};
use crate::util::SharedSort;
use crate::warning::{Warning, WarningKind};

/// A rule whose patterns are compiled, before it has a label.
struct Entrant {
    rule: Rule,
    effect: Effect,
}

struct Compiler<'a> {
    list: &'a TokenList,
    parts: regex::Parts<'a>,
    warnings: Vec<Warning>,
}

impl TokenList {
    /// The lexer, whose tokens are the list's kinds, and the warnings about the list as it is written.
    pub(crate) fn compile(&self) -> Result<(Compilation, Vec<Warning>)> {
        if let Some(mistake) = &self.mistake {
            return Err(mistake.clone());
        }
        let mut compiler = Compiler {
            list: self,
            parts: regex::Parts::new(&self.limits),
            warnings: Vec::new(),
        };
        let entrants = compiler.entrants()?;
        compiler.check_modes(&entrants)?;
        let compilation = self.spec(entrants)?.compile(&self.units.all(), &self.limits)?;
        Ok((compilation, compiler.warnings))
    }

    fn spec(&self, mut entrants: Vec<Entrant>) -> Result<LexerSpec> {
        let mut spec = LexerSpec::with_modes(self.mode_names.clone());
        for name in &self.kind_names {
            spec.add_token(name.clone());
        }
        // Rules that do the same share a label, which keeps the DFA small. But the scanner breaks a tie with a
        // contextual rule by label, so then each rule has its own, in the order in which they win.
        let shares_labels = !entrants.iter().any(|entrant| entrant.rule.is_contextual());
        let mut labels = FxHashMap::default();
        if shares_labels {
            let skip = Effect::plain(Output::Skip);
            labels.insert((ModeId::DEFAULT, skip.clone()), spec.add_label(skip));
        } else {
            entrants.order_by_key(|entrant| Reverse(entrant.rule.priority));
        }
        for Entrant { rule, effect } in entrants {
            // A report names an error rule by its label.
            let label = if shares_labels && effect.output != Output::Error {
                *labels
                    .entry((rule.mode, effect.clone()))
                    .or_insert_with(|| spec.add_label(effect))
            } else {
                spec.add_label(effect)
            };
            spec.add_rule(Rule { label, ..rule });
        }
        if let Some(indentation) = &self.indentation {
            let layout = self.layout(indentation, &mut spec)?;
            spec.set_layout(layout);
        }
        Ok(spec)
    }

    fn layout(&self, indentation: &Indentation, spec: &mut LexerSpec) -> Result<Layout> {
        let Indentation {
            indent,
            dedent,
            newline,
            ..
        } = *indentation;
        if indent == dedent || indent == newline || dedent == newline {
            let error = Error::new(ErrorKind::Syntax, "`indentation` was given one kind twice");
            return Err(error.help("give it three different kinds: for an indent, a dedent and a line end"));
        }
        let brackets = indentation.opening_brackets.iter().chain(&indentation.closing_brackets);
        let has_no_rule = |kind: &&Symbol| self.rules.iter().all(|rule| rule.output != Output::Token(**kind));
        if let Some(kind) = brackets.into_iter().find(has_no_rule) {
            let message = format!(
                "`brackets` was given {}, which no rule yields",
                self.kind_names[kind.index()]
            );
            return Err(Error::new(ErrorKind::Undefined, message).help("add a rule for it, as with `literal`"));
        }
        let mut label = |output: Output| spec.add_label(Effect::plain(output));
        Ok(Layout {
            indent: label(Output::Token(indent)),
            dedent: label(Output::Token(dedent)),
            newline: label(Output::Token(newline)),
            blank: label(Output::Skip),
            opening_brackets: indentation.opening_brackets.clone(),
            closing_brackets: indentation.closing_brackets.clone(),
            ends_last_line: indentation.ends_last_line,
        })
    }

    /// What messages call the rule at an index.
    fn rule_name(&self, index: usize) -> String {
        let rule = &self.rules[index];
        let kind = match (rule.kind, rule.output) {
            (Some(kind), _) => &self.kind_names[kind.index()],
            (None, Output::Error) => "error",
            (None, _) => "skip",
        };
        format!("rule {} ({kind})", index + 1)
    }
}

/// A part of a rule as a source of its own, under the rule's name.
fn span_of(name: &str, text: &str) -> Span {
    Source::new(name, text).whole()
}

impl Compiler<'_> {
    /// All patterns are announced before any is compiled, so that too many are refused before the work is done.
    fn entrants(&mut self) -> Result<Vec<Entrant>> {
        let list = self.list;
        let placed = |rule: &ListedRule, error: Error| match &rule.origin {
            Some(origin) => error.first_at(origin, "in this rule"),
            None => error,
        };
        for (index, rule) in list.rules.iter().enumerate() {
            self.announce(rule, &list.rule_name(index))
                .map_err(|error| placed(rule, error))?;
        }
        let mut entrants = Vec::new();
        for (index, rule) in list.rules.iter().enumerate() {
            entrants.push(
                self.entrant(rule, list.rule_name(index))
                    .map_err(|error| placed(rule, error))?,
            );
        }
        let machines = entrants.iter().filter_map(|entrant| match &entrant.rule.matcher {
            Matcher::Regular(machine) => Some(&**machine),
            _ => None,
        });
        let joint = Joint {
            machines: machines.collect(),
            ..Joint::default()
        };
        joint.check(&list.limits)?;
        Ok(entrants)
    }

    fn announce(&mut self, rule: &ListedRule, name: &str) -> Result<()> {
        if let Pattern::Regex(pattern) | Pattern::Delimited { open: pattern, .. } = &rule.pattern {
            self.parts.announce_rule(&span_of(name, pattern))?;
        }
        for (_, pattern) in &rule.look_aheads {
            self.parts.announce_rule(&span_of(name, pattern))?;
        }
        Ok(())
    }

    fn entrant(&mut self, listed: &ListedRule, name: String) -> Result<Entrant> {
        let (Pattern::Literal(text)
        | Pattern::Regex(text)
        | Pattern::Language { name: text, .. }
        | Pattern::Nested { open: text, .. }
        | Pattern::Delimited { open: text, .. }) = &listed.pattern;
        let own_span = span_of(&name, text);
        let matcher = self.matcher(&listed.pattern, &own_span)?;
        let wording = match &listed.pattern {
            Pattern::Literal(_) => Some(Wording::Literal(own_span.clone())),
            Pattern::Regex(_) => Some(Wording::Regex(own_span.clone(), self.list.units)),
            Pattern::Language { regex: Some(regex), .. } => Some(Wording::Regex(regex.clone(), self.list.units)),
            Pattern::Language { machine, .. } => machine.clone().ok().map(Wording::Computed),
            Pattern::Nested { .. } | Pattern::Delimited { .. } => None,
        };
        let span = listed.origin.clone().unwrap_or(own_span);
        let mut look_aheads = Vec::new();
        for (polarity, pattern) in &listed.look_aheads {
            look_aheads.push(self.look_ahead(*polarity, &span_of(&name, pattern))?);
        }
        let switches = listed
            .commands
            .iter()
            .map(|command| self.switch(command, &span))
            .collect::<Result<_>>()?;
        self.warnings.extend(listed.warnings.iter().cloned());

        // The label is settled once all rules are known.
        let plain = Rule::new(matcher, Label::default(), name, span);
        let rule = Rule {
            wording,
            mode: listed.mode,
            priority: listed.priority,
            anchor: listed.anchor,
            look_aheads,
            ..plain
        };
        if self.list.indentation.is_some() && listed.output == Output::Skip && listed.mode == ModeId::DEFAULT {
            self.check_line_ends(&rule)?;
        }
        Ok(Entrant {
            rule,
            effect: Effect {
                output: listed.output,
                switches,
            },
        })
    }

    fn matcher(&mut self, pattern: &Pattern, span: &Span) -> Result<Matcher> {
        let TokenList { units, limits, .. } = self.list;
        let machine = match pattern {
            Pattern::Literal(_) => regex::literal(span, *units, limits)?,
            Pattern::Regex(_) => {
                self.check_laziness(span);
                regex::compile_part(span, *units, limits)?
            }
            Pattern::Language { machine, .. } => CharAutomaton::clone(machine.as_ref().map_err(Clone::clone)?),
            Pattern::Nested { open, close } => return nested(open, close, span).map(Matcher::Nested),
            Pattern::Delimited { close, .. } => return self.delimited(span, close).map(Matcher::Delimited),
        };
        self.parts.keep(span, &machine)?;
        Ok(Matcher::Regular(Box::new(machine)))
    }

    fn dfa(&mut self, pattern: &Span) -> Result<Arc<CharAutomaton>> {
        let TokenList { units, limits, .. } = self.list;
        let nfa = regex::compile_part(pattern, *units, limits)?;
        let dfa = nfa.to_minimal(limits).map_err(|error| error.or_at(pattern))?;
        self.parts.keep(pattern, &dfa)?;
        Ok(Arc::new(dfa))
    }

    fn delimited(&mut self, open: &Span, close: &str) -> Result<Delimited> {
        if close.is_empty() {
            let error = Error::new(ErrorKind::Syntax, "a delimited token needs a closing text").at(open, "");
            return Err(error.help("for a token that is only its opening, use `regex`"));
        }
        let close = span_of(&open.source.name, close);
        let closer = regex::ClosingText::new(open, &close, self.list.units, &self.list.limits)?;
        let dfa = self.dfa(open)?;
        if dfa.automaton.is_accepting(StateId::START) {
            let message = "the opening of a delimited token is a regex, and this one matches the empty string";
            let help = r#"escape what is meant literally, as in `.delimited(kind, r"/\*", "*/")`"#;
            return Err(Error::new(ErrorKind::Syntax, message).at(open, "").help(help));
        }
        Ok(Delimited {
            open: dfa,
            closer: Arc::new(closer),
        })
    }

    fn look_ahead(&mut self, polarity: Polarity, pattern: &Span) -> Result<LookAhead> {
        let dfa = self.dfa(pattern)?;
        if dfa.automaton.is_accepting(StateId::START) {
            let outcome = if polarity == Polarity::FollowedBy {
                "always"
            } else {
                "never"
            };
            let message = format!("this look-ahead matches the empty string, so it {outcome} holds");
            let warning = Warning::new(WarningKind::EmptyToken, message).at(pattern, "");
            self.warnings
                .push(warning.help("make it need at least one character, as with `+` for `*`"));
        }
        Ok(LookAhead { dfa, polarity })
    }

    fn switch(&self, command: &Command, span: &Span) -> Result<Switch> {
        let find = |name: &str| {
            self.list.find_mode(name).ok_or_else(|| {
                Error::new(ErrorKind::Undefined, format!("the token list has no mode {name:?}"))
                    .at(span, "this rule enters it")
                    .help(format!(
                        "start its rules with `.mode({name:?})`; the modes are {:?}",
                        self.list.mode_names
                    ))
            })
        };
        Ok(match command {
            Command::Push(name) => Switch::Push(find(name)?),
            Command::Switch(name) => Switch::Set(find(name)?),
            Command::Pop => Switch::Pop,
        })
    }

    fn check_laziness(&mut self, pattern: &Span) {
        if let Some(repeat) = regex::lazy_repeat(pattern, &self.list.limits) {
            let message = format!(
                "{} has a lazy repeat, but the longest match wins all the same",
                pattern.source.name
            );
            let help = r#"for a token that ends at the first closing text, use `delimited`, as in `.delimited(kind, r"/\*", "*/")`"#;
            self.warnings
                .push(Warning::new(WarningKind::Ignored, message).at(&repeat, "").help(help));
        }
    }

    /// Under the off-side rule, a comment that takes its line end with it joins two lines.
    fn check_line_ends(&mut self, rule: &Rule) -> Result<()> {
        let Matcher::Regular(machine) = &rule.matcher else {
            return Ok(());
        };
        let limits = &self.list.limits;
        let ends_a_line = regex::compile(&span_of("", r"(?s).*[^\\\s]\r?\n"), Units::Chars, limits)?;
        if !machine
            .combine(SetOp::Intersection, &ends_a_line, limits)?
            .automaton
            .is_empty()
        {
            let message = format!(
                "{} skips the line end after it, which then yields no newline token",
                rule.name
            );
            let warning = Warning::new(WarningKind::ShadowedToken, message).at(&rule.span, "");
            self.warnings
                .push(warning.help(r"let it stop before the line end, as `#[^\r\n]*` does"));
        }
        Ok(())
    }

    /// A mode that no rule enters is never tested.
    fn check_modes(&mut self, entrants: &[Entrant]) -> Result<()> {
        let names = &self.list.mode_names;
        if names.len() > 1 && entrants.iter().all(|entrant| entrant.rule.mode != ModeId::DEFAULT) {
            let message = format!(
                "a lexer starts in the mode {:?}, which has no rule",
                names[ModeId::DEFAULT.index()]
            );
            return Err(Error::new(ErrorKind::Syntax, message).help("add its rules before the first call of `mode`"));
        }
        let mut entered = vec![false; names.len()];
        let mut pending = vec![ModeId::DEFAULT];
        while let Some(mode) = pending.pop() {
            if std::mem::replace(&mut entered[mode.index()], true) {
                continue;
            }
            let own = entrants.iter().filter(|entrant| entrant.rule.mode == mode);
            for switch in own.flat_map(|entrant| &entrant.effect.switches) {
                if let Switch::Push(next) | Switch::Set(next) = *switch {
                    pending.push(next);
                }
            }
        }
        for (name, _) in names.iter().zip(entered).filter(|&(_, is_entered)| !is_entered) {
            let warning = Warning::new(WarningKind::Unreachable, format!("no rule leads to the mode {name:?}"));
            self.warnings
                .push(warning.help(format!("give some rule `.push({name:?})` or `.switch({name:?})`")));
        }
        Ok(())
    }
}

fn nested(open: &str, close: &str, span: &Span) -> Result<Nested> {
    if open.is_empty() || close.is_empty() {
        let error = Error::new(ErrorKind::Syntax, "a nested token needs an opening and a closing text");
        return Err(error
            .at(span, "")
            .help(r#"give both, as in `.nested(kind, "/*", "*/")`"#));
    }
    if open.starts_with(close) {
        let message = if open == close {
            format!("a token cannot nest if its opening and its closing are both {open:?}")
        } else {
            format!("{open:?} cannot nest, since inside the token it would be read as {close:?}")
        };
        return Err(Error::new(ErrorKind::Syntax, message)
            .at(span, "")
            .help("use `delimited`"));
    }
    Ok(Nested {
        open: open.to_owned(),
        close: close.to_owned(),
    })
}
