//! A context-free grammar of all that a PEG accepts, and little more. Choice loses its order and repetition its greed.
//! Predicates on a few characters become sets and exceptions, and the others are left to the PEG's verdict.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::prefixes::{self, Prefix};
use crate::automaton::CharSet;
use crate::grammar::literal_sets;
use crate::grammar::recognize::peg::{Atomicity, Op, OpId, Peg, Repetition, StackNode, StackOp};
use crate::grammar::syntax::{Alternative, Expr, ExprId, NameId, Rule, Syntax};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

struct Outliner<'a> {
    peg: &'a Peg,
    syntax: Syntax,
    /// Whether the grammar has white space or comments, and whether they are skipped where the outline now is.
    skips: bool,
    spaced: bool,
    /// The rule for what is skipped.
    gap: Option<NameId>,
    /// A rule that takes its atomicity from its caller has a copy for atomic callers.
    copies: FxHashMap<NameId, NameId>,
    pending: Vec<(NameId, NameId, bool)>,
    stack_nodes: FxHashMap<ExprId, StackNode>,
}

/// `heads` has the place of each rule's name.
pub(super) fn outline(mut peg: Peg, heads: &[Span]) -> Syntax {
    let (mut syntax, skips) = (Syntax::default(), peg.whitespace.or(peg.comment).is_some());
    let names: Vec<NameId> = heads.iter().map(|head| syntax.name(head.text(), head)).collect();
    let pending = names.into_iter().rev().map(|name| (name, name, skips)).collect();
    let (copies, stack_nodes) = Default::default();
    let mut this = Outliner {
        peg: &peg,
        syntax,
        skips,
        spaced: skips,
        gap: None,
        copies,
        pending,
        stack_nodes,
    };
    this.gap = this.define_gap();
    while let Some((name, target, around)) = this.pending.pop() {
        let rule = &peg.rules[name.index()];
        this.spaced = rule
            .inside
            .map_or(around, |inside| skips && inside == Atomicity::Spaced);
        let body = this.expr(rule.body);
        let bodies = if let Expr::Choice(items) = &this.syntax.node(body).expr {
            items.clone()
        } else {
            vec![body]
        };
        this.syntax.rules[target.index()].alternatives = bodies
            .into_iter()
            .map(|body| Alternative { body, after: None })
            .collect();
    }
    let Outliner {
        mut syntax,
        stack_nodes,
        ..
    } = this;
    for name in syntax.names().filter(|name| peg.replaced.contains_key(name)) {
        let warning = Warning::new(
            WarningKind::DuplicateRule,
            "this rule replaces a built-in in `pest_derive`, but not in `pest_vm`",
        );
        syntax.warnings.push(
            warning
                .at(&heads[name.index()], "")
                .help("rename it; until then, strings on which the two differ are not generated"),
        );
    }
    peg.stack_nodes = stack_nodes;
    syntax.peg = Some(Arc::new(peg));
    syntax
}

impl Outliner<'_> {
    /// A rule that the user cannot name.
    fn non_dfa_rules(&mut self, name: String, like: NameId) -> NameId {
        let rule = Rule {
            name,
            alternatives: Vec::new(),
            own: false,
            ..self.syntax.rule(like).clone()
        };
        self.syntax.rules.push(rule);
        NameId::new(self.syntax.rules.len() - 1)
    }

    fn define_gap(&mut self) -> Option<NameId> {
        let first = self.peg.whitespace.or(self.peg.comment)?;
        let span = self.syntax.rule(first).span.clone();
        let mut items = Vec::new();
        // A comment can swallow what follows, so many of them would spoil most strings.
        for (name, weight) in [(self.peg.whitespace, 1.0), (self.peg.comment, 0.15)] {
            let Some(name) = name else { continue };
            items.push(self.syntax.add(Expr::Name(name), self.syntax.rule(name).span.clone()));
            self.syntax.nodes.last_mut()?.weight = weight;
        }
        let item = self.syntax.add_list(Expr::Choice, items, span.clone());
        let (body, gap) = (
            self.star(item, &span),
            self.non_dfa_rules("skipped text".to_owned(), first),
        );
        self.syntax.rules[gap.index()]
            .alternatives
            .push(Alternative { body, after: None });
        Some(gap)
    }

    fn star(&mut self, item: ExprId, span: &Span) -> ExprId {
        self.syntax.add(
            Expr::Repeat {
                item,
                min: 0,
                max: None,
            },
            span.clone(),
        )
    }

    fn chars(&mut self, set: CharSet, span: &Span) -> ExprId {
        self.syntax.add(Expr::Chars(set), span.clone())
    }

    fn anything(&mut self, span: &Span) -> ExprId {
        let any = self.chars(CharSet::all(), span);
        self.star(any, span)
    }

    fn gap(&mut self, span: &Span) -> Option<ExprId> {
        self.gap
            .filter(|_| self.spaced)
            .map(|gap| self.syntax.add(Expr::Name(gap), span.clone()))
    }

    fn callee(&mut self, name: NameId) -> NameId {
        if self.spaced || !self.skips || self.peg.rules[name.index()].inside.is_some() {
            return name;
        } else if let Some(&copy) = self.copies.get(&name) {
            return copy;
        }
        let copy = self.non_dfa_rules(self.syntax.rule(name).name.clone(), name);
        self.copies.insert(name, copy);
        self.pending.push((name, copy, false));
        copy
    }

    fn expr(&mut self, id: OpId) -> ExprId {
        let span = &self.peg.spans[id.index()];
        let expr = match self.peg.op(id) {
            Op::Text { text, any_case } => Expr::Literal {
                text: text.clone(),
                any_case: *any_case,
            },
            Op::Chars(set) => Expr::Chars(set.clone()),
            Op::Call(name) => Expr::Name(self.callee(*name)),
            Op::Start | Op::Ahead { .. } | Op::Stack(StackOp::Drop) | Op::PushLiteral(_) => Expr::EMPTY,
            Op::End => Expr::End,
            Op::Sequence(items) => return self.sequence(items, span),
            Op::Choice(items) => Expr::Choice(items.iter().map(|&item| self.expr(item)).collect()),
            Op::Optional(item) => Expr::Repeat {
                item: self.expr(*item),
                min: 0,
                max: Some(1),
            },
            Op::Repeat(item, Repetition::Plus) => return self.plus(*item, span),
            Op::Repeat(item, _) => return self.repeat(*item, span),
            Op::Until(stops) => {
                let stops = stops.iter().map(|stop| literal_sets(stop, false).collect()).collect();
                return self.avoiding(CharSet::all(), stops, span);
            }
            Op::Push(item) => Expr::Sequence(vec![self.expr(*item)]),
            // The sampler puts the pushed texts in its place.
            Op::Stack(_) => Expr::Sequence(vec![self.anything(span)]),
            Op::Restoring(item) => return self.expr(*item),
        };
        let node = self.syntax.add(expr, span.clone());
        match self.peg.op(id) {
            Op::Push(_) => self.stack_nodes.insert(node, StackNode::Push),
            Op::PushLiteral(text) => self.stack_nodes.insert(node, StackNode::PushLiteral(text.clone())),
            Op::Stack(op) => self.stack_nodes.insert(node, StackNode::Read(*op)),
            _ => None,
        };
        node
    }

    fn repeat(&mut self, item: OpId, span: &Span) -> ExprId {
        if let Some(run) = self.guarded_run(item, span) {
            return run;
        }
        let first = self.expr(item);
        let Some(gap) = self.gap(span) else {
            return self.star(first, span);
        };
        let again = self.syntax.add(Expr::Sequence(vec![gap, first]), span.clone());
        let more = self.star(again, span);
        let item = self.syntax.add(Expr::Sequence(vec![first, more]), span.clone());
        self.syntax.add(
            Expr::Repeat {
                item,
                min: 0,
                max: Some(1),
            },
            span.clone(),
        )
    }

    fn plus(&mut self, item: OpId, span: &Span) -> ExprId {
        let first = self.expr(item);
        let more = match self.gap(span) {
            Some(gap) => {
                let again = self.syntax.add(Expr::Sequence(vec![gap, first]), span.clone());
                self.star(again, span)
            }
            None => match self.guarded_run(item, span) {
                Some(run) => run,
                None => {
                    return self.syntax.add(
                        Expr::Repeat {
                            item: first,
                            min: 1,
                            max: None,
                        },
                        span.clone(),
                    );
                }
            },
        };
        self.syntax.add(Expr::Sequence(vec![first, more]), span.clone())
    }

    /// Any number of `item`, if that is predicates and then one character, and nothing is skipped.
    fn guarded_run(&mut self, item: OpId, span: &Span) -> Option<ExprId> {
        let Op::Sequence(items) = self.peg.op(item) else {
            return None;
        };
        let (set, stops) = self.guarded_character(items).filter(|_| !self.spaced)?;
        Some(self.avoiding(set, stops, span))
    }

    /// For predicates and then one character: its set, and what cannot begin at it.
    fn guarded_character(&self, items: &[OpId]) -> Option<(CharSet, Vec<Prefix>)> {
        let (&last, guards) = items.split_last()?;
        let (mut set, mut stops) = (prefixes::of(self.peg, last, self.spaced).as_set()?, Vec::new());
        for &guard in guards {
            let &Op::Ahead { item, wanted } = self.peg.op(guard) else {
                return None;
            };
            let found = prefixes::of(self.peg, item, self.spaced);
            if wanted {
                set = found.as_set().map_or(set.clone(), |allowed| set.intersection(&allowed));
            } else {
                stops.extend(found.sure);
            }
        }
        Some((set, stops))
    }

    /// Any number of characters of a set, among which none of `stops` stands.
    fn avoiding(&mut self, set: CharSet, stops: Vec<Prefix>, span: &Span) -> ExprId {
        let item = self.chars(without_single(&set, &stops), span);
        let (item, long) = (
            self.star(item, span),
            stops.into_iter().filter(|stop| stop.len() > 1).collect(),
        );
        self.except(item, long, true, span)
    }

    /// `item`, less the texts that begin with one of `stops`, or with `anywhere` that hold one.
    fn except(&mut self, item: ExprId, stops: Vec<Prefix>, anywhere: bool, span: &Span) -> ExprId {
        if stops.is_empty() {
            return item;
        }
        let mut word = |stop: Prefix| {
            let sets = stop.into_iter().map(|set| self.chars(set, span)).collect();
            self.syntax.add(Expr::Sequence(sets), span.clone())
        };
        let words = stops.into_iter().map(&mut word).collect();
        let (words, rest) = (self.syntax.add(Expr::Choice(words), span.clone()), self.anything(span));
        let parts = if anywhere {
            vec![rest, words, rest]
        } else {
            vec![words, rest]
        };
        let without = self.syntax.add(Expr::Sequence(parts), span.clone());
        self.syntax.add(Expr::Except { item, without }, span.clone())
    }

    fn sequence(&mut self, items: &[OpId], span: &Span) -> ExprId {
        /// Each exception nests the rest of the sequence one level deeper.
        const MOST_EXCEPTIONS: usize = 4;
        if let Some((set, stops)) = self.guarded_character(items).filter(|_| !self.spaced) {
            return self.chars(without_single(&set, &stops), span);
        }
        let built: Vec<ExprId> = items.iter().map(|&item| self.expr(item)).collect();
        // From the last item to the first.
        let (mut rest, mut exceptions) = (Vec::new(), 0);
        for (index, (&item, node)) in items.iter().zip(built).enumerate().rev() {
            match *self.peg.op(item) {
                Op::Ahead { item, wanted: false } if !rest.is_empty() && exceptions < MOST_EXCEPTIONS => {
                    let after = self
                        .syntax
                        .add_list(Expr::Sequence, rest.drain(..).rev().collect(), span.clone());
                    rest.push(self.except(after, prefixes::of(self.peg, item, self.spaced).sure, false, span));
                    exceptions += 1;
                }
                Op::Ahead { .. } | Op::Start => {}
                _ => rest.push(node),
            }
            rest.extend((index > 0).then(|| self.gap(span)).flatten());
        }
        self.syntax
            .add(Expr::Sequence(rest.into_iter().rev().collect()), span.clone())
    }
}

/// A set less the stops of one character.
fn without_single(set: &CharSet, stops: &[Prefix]) -> CharSet {
    set.intersection(&CharSet::union_of(stops.iter().filter(|stop| stop.len() == 1).flatten()).complement())
}
