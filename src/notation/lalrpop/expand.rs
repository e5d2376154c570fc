//! Adds the rules to a syntax, and one more for each distinct use of a macro, named as in `Comma<Expr>`.
//!
//! An argument that is more than a name or a terminal becomes a rule too. So arguments never nest, however often they
//! are passed on, and this recurses only as deep as one alternative is written.
//!
//! Every rule is added, whether or not another uses it, since all their terminals are in the built-in lexer.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Comparison, Condition, Form, Rule, Symbol, SymbolKind, Terminal};
use super::{define_as, defined_twice, error};
use crate::automaton::CharAutomaton;
use crate::error::{Error, Result};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::limits::{Limit, Limits};
use crate::notation::nodes::repeat;
use crate::notation::regex;
use crate::request::Units;
use crate::source::{Source, Span};

/// What a node of an expanded macro counts for against `description_size`. A symbol is written in about as many bytes.
const BYTES_PER_NODE: usize = 8;

/// What the alternatives that are in use hold.
#[derive(Default)]
pub(super) struct Found {
    /// The first use of each literal and regex.
    pub(super) terminals: Vec<Terminal>,
    /// Each `=>?`, by its offset.
    pub(super) fallible: BTreeMap<usize, Span>,
    /// Each `!`, by its offset.
    pub(super) recoveries: BTreeMap<usize, Span>,
}

#[derive(Clone, Copy)]
enum Argument<'a> {
    /// It is in use only once an alternative has it, since it may be meant for conditions alone.
    Terminal(&'a Terminal),
    Rule(NameId),
}

/// A rule to add: a nonterminal, or a macro with its arguments.
struct Instance<'a> {
    rule: &'a Rule,
    name: String,
    arguments: Vec<Argument<'a>>,
    /// Where it is first asked for.
    call: &'a Span,
    /// How many macros have led here, itself included.
    depth: usize,
}

struct Expander<'a> {
    rules: FxHashMap<&'a str, &'a Rule>,
    syntax: &'a mut Syntax,
    limits: &'a Limits,
    pending: VecDeque<Instance<'a>>,
    /// The terminals, uses of macros and arguments that have been met.
    known: FxHashSet<NameId>,
    /// The regexes of conditions, each as the texts that it matches somewhere in.
    searches: FxHashMap<&'a str, CharAutomaton>,
    /// About how many bytes it would take to write out what the macros have made.
    size: usize,
    found: Found,
}

pub(super) fn expand(rules: &[Rule], syntax: &mut Syntax, limits: &Limits) -> Result<Found> {
    let mut expander = Expander {
        rules: FxHashMap::default(),
        syntax,
        limits,
        pending: VecDeque::new(),
        known: FxHashSet::default(),
        searches: FxHashMap::default(),
        size: 0,
        found: Found::default(),
    };
    for rule in rules {
        if let Some(first) = expander.rules.insert(&rule.name, rule) {
            return Err(defined_twice(&rule.name, &rule.span, &first.span));
        }
        if rule.parameters.is_empty() {
            expander.pending.push_back(Instance {
                rule,
                name: rule.name.clone(),
                arguments: Vec::new(),
                call: &rule.span,
                depth: 0,
            });
        }
    }
    while let Some(instance) = expander.pending.pop_front() {
        expander.define(&instance)?;
    }
    Ok(expander.found)
}

impl<'a> Expander<'a> {
    fn define(&mut self, instance: &Instance<'a>) -> Result<()> {
        let mut bodies = Vec::new();
        for alternative in &instance.rule.alternatives {
            if let Some(condition) = &alternative.condition
                && !self.holds(condition, instance)?
            {
                continue;
            }
            if let Some(arrow) = &alternative.fallible {
                self.found.fallible.insert(arrow.range.start, arrow.clone());
            }
            bodies.push(self.sequence(&alternative.symbols, &alternative.span, instance)?);
        }
        define_as(self.syntax, &instance.name, &instance.rule.span, bodies);
        Ok(())
    }

    fn holds(&mut self, condition: &'a Condition, instance: &Instance<'a>) -> Result<bool> {
        let Argument::Terminal(Terminal {
            form: Form::Quoted(text),
            ..
        }) = instance.arguments[condition.parameter]
        else {
            let error = error(&condition.span, "a condition can test only a literal in quotes");
            return Err(error.at(instance.call, "this gives it something else"));
        };
        self.charge(BYTES_PER_NODE + text.len(), instance)?;
        let operand = condition.operand.as_str();
        let is_met = match condition.comparison {
            Comparison::Equals => text == operand,
            Comparison::Matches => {
                if !self.searches.contains_key(operand) {
                    let search = search_for(operand, self.limits);
                    let search = search.map_err(|error| error.first_at(&condition.span, "in this condition"))?;
                    self.charge(search.automaton.edge_count(), instance)?;
                    self.searches.insert(operand, search);
                }
                self.searches[operand].accepts(text)
            }
        };
        Ok(is_met != condition.is_negated)
    }

    fn sequence(&mut self, symbols: &'a [Symbol], span: &Span, within: &Instance<'a>) -> Result<ExprId> {
        self.charge(BYTES_PER_NODE, within)?;
        let mut items = Vec::new();
        for symbol in symbols {
            if !matches!(&symbol.kind, SymbolKind::Group(parts) if parts.is_empty()) {
                items.push(self.node(symbol, within)?);
            }
        }
        Ok(self.syntax.add_list(Expr::Sequence, items, span.clone()))
    }

    fn node(&mut self, symbol: &'a Symbol, within: &Instance<'a>) -> Result<ExprId> {
        self.charge(BYTES_PER_NODE, within)?;
        let expr = match &symbol.kind {
            SymbolKind::Group(parts) => return self.sequence(parts, &symbol.span, within),
            SymbolKind::Repeat(item, counts) => repeat(self.node(item, within)?, *counts),
            // Only a text with an error gets past it.
            SymbolKind::Recovery => {
                let span = &symbol.span;
                self.found.recoveries.insert(span.range.start, span.clone());
                Expr::Choice(Vec::new())
            }
            _ => match self.argument(symbol, within)? {
                Argument::Rule(name) => Expr::Name(name),
                Argument::Terminal(terminal) => Expr::Name(self.use_terminal(terminal, within)?),
            },
        };
        Ok(self.syntax.add(expr, symbol.span.clone()))
    }

    fn use_terminal(&mut self, terminal: &Terminal, within: &Instance) -> Result<NameId> {
        self.charge(terminal.span.range.len(), within)?;
        let name = self.syntax.name(&terminal.name(), &terminal.span);
        if self.known.insert(name) {
            self.found.terminals.push(terminal.clone());
        }
        Ok(name)
    }

    /// The one terminal or rule that stands for a symbol.
    fn argument(&mut self, symbol: &'a Symbol, within: &Instance<'a>) -> Result<Argument<'a>> {
        match &symbol.kind {
            SymbolKind::Parameter(index) => return Ok(within.arguments[*index]),
            SymbolKind::Terminal(terminal) => return Ok(Argument::Terminal(terminal)),
            SymbolKind::Name(name) => self.check_arity(name, None, &symbol.span)?,
            SymbolKind::Call { name, arguments } => self.check_arity(name, Some(arguments.len()), &symbol.span)?,
            _ => {}
        }
        let mut written = String::new();
        self.write(symbol, within, &mut written)?;
        let id = self.syntax.name(&written, &symbol.span);
        match &symbol.kind {
            SymbolKind::Name(_) => {}
            _ if !self.known.insert(id) => {}
            SymbolKind::Call { name, arguments } => self.call(name, arguments, written, &symbol.span, within)?,
            _ => {
                let body = self.node(symbol, within)?;
                define_as(self.syntax, &written, &symbol.span, vec![body]);
                self.syntax.rules[id.index()].own = false;
            }
        }
        Ok(Argument::Rule(id))
    }

    /// `given` is the number of arguments, if the name has brackets after it.
    fn check_arity(&self, name: &str, given: Option<usize>, span: &Span) -> Result<()> {
        let Some(rule) = self.rules.get(name) else {
            return Ok(());
        };
        let wanted = rule.parameters.len();
        if wanted == 0 && given.is_some() {
            let error = error(span, format!("`{name}` is no macro"));
            return Err(error.help("if a binding follows it, put a space before the `<`"));
        }
        if wanted != given.unwrap_or(0) {
            let message = format!("this does not fit the macro `{name}<{}>`", rule.parameters.join(", "));
            return Err(error(span, message).help("give it one argument for each parameter"));
        }
        Ok(())
    }

    /// Asks for the rule `written`. It stays undefined if there is no such macro.
    fn call(
        &mut self,
        name: &str,
        symbols: &'a [Symbol],
        written: String,
        call: &'a Span,
        within: &Instance<'a>,
    ) -> Result<()> {
        let Some(&rule) = self.rules.get(name) else {
            return Ok(());
        };
        let depth = within.depth + 1;
        self.limits
            .check(Limit::Nesting, depth)
            .map_err(|error| too_much(error, call))?;
        let mut arguments = Vec::new();
        for symbol in symbols {
            arguments.push(self.argument(symbol, within)?);
        }
        self.pending.push_back(Instance {
            rule,
            name: written,
            arguments,
            call,
            depth,
        });
        Ok(())
    }

    /// Writes a symbol with the arguments in the place of parameters. Two symbols that are written alike are one rule.
    fn write(&mut self, symbol: &Symbol, within: &Instance, out: &mut String) -> Result<()> {
        let leaf = match &symbol.kind {
            SymbolKind::Name(name) => name.clone(),
            SymbolKind::Terminal(terminal) => terminal.name(),
            SymbolKind::Parameter(index) => match within.arguments[*index] {
                Argument::Terminal(terminal) => terminal.name(),
                Argument::Rule(name) => self.syntax.rule(name).name.clone(),
            },
            SymbolKind::Recovery => "!".to_owned(),
            SymbolKind::Call { name, arguments } => {
                self.charge(name.len(), within)?;
                out.push_str(name);
                out.push('<');
                self.write_all(arguments, ", ", within, out)?;
                ">".to_owned()
            }
            SymbolKind::Group(parts) => {
                out.push('(');
                self.write_all(parts, " ", within, out)?;
                ")".to_owned()
            }
            SymbolKind::Repeat(item, counts) => {
                self.write(item, within, out)?;
                match (counts.min, counts.max) {
                    (_, Some(_)) => "?",
                    (0, None) => "*",
                    (_, None) => "+",
                }
                .to_owned()
            }
        };
        out.push_str(&leaf);
        self.charge(leaf.len(), within)
    }

    fn write_all(&mut self, symbols: &[Symbol], separator: &str, within: &Instance, out: &mut String) -> Result<()> {
        for (index, symbol) in symbols.iter().enumerate() {
            if index > 0 {
                out.push_str(separator);
            }
            self.write(symbol, within, out)?;
        }
        Ok(())
    }

    /// Counts bytes that a macro makes. What stands outside macros has been counted as the text of the file.
    fn charge(&mut self, bytes: usize, within: &Instance) -> Result<()> {
        if within.depth > 0 {
            self.size += bytes;
        }
        self.limits
            .check(Limit::DescriptionSize, self.size)
            .map_err(|error| too_much(error, within.call))
    }
}

fn too_much(limit: Error, call: &Span) -> Error {
    limit.at(call, "in the expansion of this macro, which may never end")
}

/// The texts in which a regex finds a match.
fn search_for(pattern: &str, limits: &Limits) -> Result<CharAutomaton> {
    let compile = |text: String| regex::compile(&Source::new("regex", text).whole(), Units::Chars, limits);
    // A pattern such as `a)(b` would be sound in the brackets.
    compile(pattern.to_owned())?;
    // With the flag `x` the line end is white space, and it closes a comment that the pattern may end in.
    compile(format!("(?s:.*)(?:{pattern}(?x)\n)(?s:.*)"))
}
