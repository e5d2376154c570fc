//! A grammar as it was written: what every reader produces. Rules may be undefined, and nothing is checked yet.

pub(crate) mod lalrpop;
pub(crate) mod lexer;
pub(crate) mod openings;
pub(crate) mod peg;
pub(crate) mod predicates;
mod pushed;
pub(crate) mod shared;
mod supplied;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::lalrpop::Lalrpop;
use self::lexer::LexerRules;
use self::peg::Peg;
use self::shared::SharedLexer;
use self::supplied::Supplied;
use crate::automaton::{CharAutomaton, CharSet};
use crate::error::Error;
use crate::source::Span;
use crate::util::id;
use crate::warning::Warning;

id! {
    /// A node of a [`Syntax`].
    ExprId
}
id! {
    /// A rule of a [`Syntax`].
    NameId
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    /// `any_case` is for ASCII letters only.
    Literal {
        text: String,
        any_case: bool,
    },
    Chars(CharSet),
    Regular(Arc<CharAutomaton>),
    Name(NameId),
    Sequence(Vec<ExprId>),
    Choice(Vec<ExprId>),
    Repeat {
        item: ExprId,
        min: u32,
        max: Option<u32>,
    },
    Except {
        item: ExprId,
        without: ExprId,
    },
    Action(String),
    /// Words that stand for something which the grammar does not spell out.
    Prose(String),
    /// The end of the input.
    End,
}

impl Expr {
    pub(crate) const EMPTY: Expr = Expr::Sequence(Vec::new());

    /// The nodes right below this one, leaving out the body of a rule that it names.
    pub(crate) fn children(&self) -> Vec<ExprId> {
        match self {
            Expr::Sequence(items) | Expr::Choice(items) => items.clone(),
            Expr::Repeat { max: Some(0), .. } => Vec::new(),
            Expr::Repeat { item, .. } => vec![*item],
            Expr::Except { item, without } => vec![*item, *without],
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) expr: Expr,
    pub(crate) span: Span,
    /// How much more often than others to draw this alternative.
    pub(crate) weight: f64,
    /// The levels of nodes from here down.
    pub(crate) depth: usize,
    /// It is set for the alternatives of a rule whose order is their precedence, as in ANTLR.
    pub(crate) associativity: Option<Associativity>,
}

/// The side to which a row of one operator groups in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub(crate) body: ExprId,
    /// How the text before must end for the alternative to apply.
    pub(crate) after: Option<ExprId>,
}

/// What a rule is in a grammar with a lexer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Parser,
    Token,
    /// A token if a parser rule uses it, and otherwise a part of tokens.
    Terminal,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: String,
    /// Its first definition, or else its first use.
    pub(crate) span: Span,
    /// None if the rule is undefined.
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) role: Role,
    pub(crate) weight: f64,
    /// Whether the user wrote it in this grammar, as against a built-in or an imported rule.
    pub(crate) own: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Syntax {
    pub(crate) nodes: Vec<Node>,
    pub(crate) rules: Vec<Rule>,
    /// The text allowed between tokens. `Some` exactly when the grammar has a lexer that is made from its rules.
    pub(crate) skips: Option<Vec<ExprId>>,
    /// In the place of `skips`, for a grammar that lists its lexer rules.
    pub(crate) lexer_rules: Option<LexerRules>,
    /// A lexer from outside that has replaced the grammar's own. `lexer_rules` then lists no rule.
    pub(crate) shared_lexer: Option<SharedLexer>,
    /// For a PEG or a pest grammar, what gives the verdicts. The rules here then derive more than it accepts.
    pub(crate) peg: Option<Arc<Peg>>,
    pub(crate) lalrpop: Option<Arc<Lalrpop>>,
    pub(crate) supplied: Supplied,
    /// The regexes that automata among the nodes were compiled from.
    pub(crate) patterns: Vec<(Arc<CharAutomaton>, Span)>,
    /// The prose that stands for rules which could not be read, each with its error.
    pub(crate) unread: Vec<(ExprId, Error)>,
    pub(crate) names_ignore_case: bool,
    /// Whether a remedy may be a line of EBNF.
    pub(crate) is_ebnf: bool,
    pub(crate) warnings: Vec<Warning>,
    index: FxHashMap<String, NameId>,
}

/// How far a [`Syntax`] had grown at some point of reading.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    nodes: usize,
    rules: usize,
    warnings: usize,
}

impl Syntax {
    pub(crate) fn size(&self) -> Size {
        Size {
            nodes: self.nodes.len(),
            rules: self.rules.len(),
            warnings: self.warnings.len(),
        }
    }

    /// Takes back the nodes, names and warnings that were added since. No rule may have been defined meanwhile.
    pub(crate) fn truncate(&mut self, size: Size) {
        self.nodes.truncate(size.nodes);
        self.warnings.truncate(size.warnings);
        for rule in self.rules.split_off(size.rules) {
            self.index.remove(&self.key(&rule.name));
        }
    }

    /// Why a rule could not be read, if this node stands for one.
    pub(crate) fn why_unread(&self, id: ExprId) -> Option<&Error> {
        self.unread.iter().find(|(gap, _)| *gap == id).map(|(_, error)| error)
    }

    pub(crate) fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        let depth = 1 + expr
            .children()
            .iter()
            .map(|&child| self.node(child).depth)
            .max()
            .unwrap_or(0);
        self.nodes.push(Node {
            expr,
            span,
            weight: 1.0,
            depth,
            associativity: None,
        });
        ExprId::new(self.nodes.len() - 1)
    }

    /// A sequence or a choice, or its item if it has just one.
    pub(crate) fn add_list(&mut self, make: fn(Vec<ExprId>) -> Expr, items: Vec<ExprId>, span: Span) -> ExprId {
        if let [only] = items[..] {
            only
        } else {
            self.add(make(items), span)
        }
    }

    pub(crate) fn node(&self, id: ExprId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(crate) fn rule(&self, id: NameId) -> &Rule {
        &self.rules[id.index()]
    }

    /// The rule that a node names, if it is a name.
    pub(crate) fn named(&self, id: ExprId) -> Option<NameId> {
        if let Expr::Name(name) = self.node(id).expr {
            Some(name)
        } else {
            None
        }
    }

    pub(crate) fn pattern_of(&self, machine: &Arc<CharAutomaton>) -> Option<&Span> {
        let (_, pattern) = self.patterns.iter().find(|(own, _)| Arc::ptr_eq(own, machine))?;
        Some(pattern)
    }

    /// The set that a node reads one character of, if it is such a leaf.
    pub(crate) fn one_character(&self, id: ExprId) -> Option<CharSet> {
        match &self.node(id).expr {
            Expr::Chars(set) => Some(set.clone()),
            Expr::Literal { text, any_case } if text.chars().count() == 1 => literal_sets(text, *any_case).next(),
            _ => None,
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = NameId> + use<> {
        (0..self.rules.len()).map(NameId::new)
    }

    /// A rule, and in a PEG its copies for callers that skip no white space.
    pub(crate) fn copies(&self, id: NameId) -> Vec<NameId> {
        self.names()
            .filter(|&other| other == id || (self.peg.is_some() && self.rule(other).name == self.rule(id).name))
            .collect()
    }

    /// The rule that this is such a copy of, or else the rule itself.
    pub(crate) fn original(&self, id: NameId) -> NameId {
        match self.peg {
            Some(_) => self.find(&self.rule(id).name).unwrap_or(id),
            None => id,
        }
    }

    pub(crate) fn depth(&self) -> usize {
        self.nodes.iter().map(|node| node.depth).max().unwrap_or(0)
    }

    fn key(&self, name: &str) -> String {
        if self.names_ignore_case {
            name.to_ascii_lowercase()
        } else {
            name.to_owned()
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<NameId> {
        self.index.get(&self.key(name)).copied()
    }

    /// The rule of this name, which starts out undefined.
    pub(crate) fn name(&mut self, name: &str, span: &Span) -> NameId {
        self.find(name).unwrap_or_else(|| {
            self.index.insert(self.key(name), NameId::new(self.rules.len()));
            self.rules.push(Rule {
                name: name.to_owned(),
                span: span.clone(),
                alternatives: Vec::new(),
                role: Role::Parser,
                weight: 1.0,
                own: true,
            });
            NameId::new(self.rules.len() - 1)
        })
    }

    /// Lets `find` give a rule for another name too, unless that name is taken.
    pub(crate) fn alias(&mut self, name: &str, rule: NameId) {
        self.index.entry(self.key(name)).or_insert(rule);
    }

    /// Adds the alternatives of `body` to a rule.
    pub(crate) fn define(&mut self, name: &str, head: &Span, after: Option<ExprId>, body: ExprId) -> NameId {
        let id = self.name(name, head);
        let bodies = if let Expr::Choice(items) = &self.node(body).expr {
            items.clone()
        } else {
            vec![body]
        };
        let rule = &mut self.rules[id.index()];
        if rule.alternatives.is_empty() {
            rule.name = name.to_owned();
            rule.span = head.clone();
        }
        rule.alternatives
            .extend(bodies.into_iter().map(|body| Alternative { body, after }));
        id
    }

    /// Makes `expr` the whole of a rule. In a grammar with a lexer, that rule is then a token.
    ///
    /// A token cannot be empty. So an undefined name that is to match only the empty text, such as `EOF`, is none.
    pub(crate) fn replace(&mut self, id: NameId, expr: Expr) {
        let is_empty = matches!(&expr, Expr::Regular(own) if own.automaton.edge_count() == 0 && own.accepts(""));
        if is_empty && self.lexer_rules.is_none() && self.rule(id).alternatives.is_empty() {
            let body = self.add(Expr::EMPTY, self.rule(id).span.clone());
            let rule = &mut self.rules[id.index()];
            rule.role = Role::Parser;
            rule.alternatives = vec![Alternative { body, after: None }];
            return;
        }
        let body = self.add(expr, self.rule(id).span.clone());
        let rule = &mut self.rules[id.index()];
        let mut replaced = Vec::new();
        if rule.role == Role::Parser {
            rule.role = Role::Terminal;
            replaced.extend(rule.parts());
        }
        rule.alternatives = vec![Alternative { body, after: None }];
        if let Some(lexer_rules) = self.lexer_rules.take() {
            lexer_rules.add_to_wildcards(self, id, &replaced);
            self.lexer_rules = Some(lexer_rules);
        }
        self.supplied.add_rule(id, &replaced);
    }

    /// Puts `expr` in the place of some prose.
    pub(crate) fn replace_prose(&mut self, id: ExprId, expr: Expr) {
        self.nodes[id.index()].expr = expr;
        self.supplied.add_prose(id);
    }

    /// Whether a name has no definition, and is no kind of a shared lexer either.
    pub(crate) fn is_undefined(&self, name: NameId) -> bool {
        let is_no_kind = |shared: &SharedLexer| shared.named_as(self, name).is_empty();
        self.rule(name).alternatives.is_empty() && self.shared_lexer.as_ref().is_none_or(is_no_kind)
    }

    pub(crate) fn has_contexts(&self) -> bool {
        self.rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .any(|own| own.after.is_some())
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.nodes.iter().any(|node| node.weight != 1.0) || self.rules.iter().any(|rule| rule.weight != 1.0)
    }

    /// Copies in another grammar, whose names stay apart from these, and returns what its `rule` is called here.
    pub(crate) fn import(&mut self, other: &Syntax, rule: NameId) -> NameId {
        let nodes = self.nodes.len() as u32;
        let rules = self.rules.len() as u32;
        let moved = |id: &ExprId| ExprId(id.0 + nodes);
        for node in &other.nodes {
            let expr = match &node.expr {
                Expr::Name(name) => Expr::Name(NameId(name.0 + rules)),
                Expr::Sequence(items) => Expr::Sequence(items.iter().map(moved).collect()),
                Expr::Choice(items) => Expr::Choice(items.iter().map(moved).collect()),
                Expr::Repeat { item, min, max } => Expr::Repeat {
                    item: moved(item),
                    min: *min,
                    max: *max,
                },
                Expr::Except { item, without } => Expr::Except {
                    item: moved(item),
                    without: moved(without),
                },
                leaf => leaf.clone(),
            };
            self.nodes.push(Node { expr, ..node.clone() });
        }
        for rule in &other.rules {
            let alternatives = rule.alternatives.iter().map(|own| Alternative {
                body: moved(&own.body),
                after: own.after.as_ref().map(moved),
            });
            self.rules.push(Rule {
                alternatives: alternatives.collect(),
                role: Role::Terminal,
                own: false,
                ..rule.clone()
            });
        }
        self.patterns.extend_from_slice(&other.patterns);
        NameId(rule.0 + rules)
    }

    /// The nodes that `roots` reach, in order of discovery, going into the rules that `enter` allows.
    pub(crate) fn reach(&self, roots: &[ExprId], enter: impl Fn(NameId) -> bool) -> Vec<ExprId> {
        self.walk(roots, &enter, &|_| true)
    }

    /// The same, through the nodes that `keep` allows.
    pub(crate) fn reach_where(
        &self,
        roots: &[ExprId],
        enter: impl Fn(NameId) -> bool,
        keep: impl Fn(ExprId) -> bool,
    ) -> Vec<ExprId> {
        self.walk(roots, &enter, &keep)
    }

    fn walk(&self, roots: &[ExprId], enter: &dyn Fn(NameId) -> bool, keep: &dyn Fn(ExprId) -> bool) -> Vec<ExprId> {
        let mut seen = FxHashSet::default();
        let mut entered = FxHashSet::default();
        let mut found = Vec::new();
        let mut stack: Vec<ExprId> = roots.iter().rev().copied().collect();
        while let Some(id) = stack.pop() {
            if !seen.insert(id) || !keep(id) {
                continue;
            }
            found.push(id);
            match self.node(id).expr {
                Expr::Name(name) if enter(name) && entered.insert(name) => stack.extend(self.rule(name).parts().rev()),
                ref expr => stack.extend(expr.children().into_iter().rev()),
            }
        }
        found
    }
}

impl Rule {
    /// The bodies and the contexts of its alternatives.
    pub(crate) fn parts(&self) -> impl DoubleEndedIterator<Item = ExprId> + '_ {
        self.alternatives
            .iter()
            .flat_map(|alternative| [alternative.after, Some(alternative.body)])
            .flatten()
    }
}

/// The characters that a literal allows at each of its places.
pub(crate) fn literal_sets(text: &str, any_case: bool) -> impl Iterator<Item = CharSet> + '_ {
    text.chars().map(move |c| {
        if any_case {
            CharSet::from_ranges([c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c, c)))
        } else {
            CharSet::single(c)
        }
    })
}
