//! Makes the outline of a PEG: a context-free grammar of all that the PEG accepts, and little more.
//!
//! Strings are derived from the outline and then judged by the PEG. So deriving too much only wastes attempts, while
//! deriving too little would hide strings. Choice loses its order and repetition its greed. Predicates on a few
//! characters become sets and exceptions, and the others are left to the PEG's verdict.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::prefixes::{self, Prefix};
use super::spacing::Spacing;
use crate::automaton::CharSet;
use crate::grammar::syntax::literal_sets;
use crate::grammar::syntax::peg::{Op, OpId, Peg, Repetition, StackNode, StackOp, Step};
use crate::grammar::syntax::{Alternative, Expr, ExprId, NameId, Rule, Syntax};
use crate::notation::nodes::{Counts, alternatives_of, repeat};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

/// How often a comment is drawn in a gap, where white space has the weight 1. A comment can swallow what follows, so
/// many of them would spoil most strings.
const COMMENT_WEIGHT: f64 = 0.15;

/// The most predicates of one sequence that become exceptions. Each nests the rest of the sequence one level deeper.
const MOST_EXCEPTIONS: usize = 4;

/// The most operations, with those of the rules that it calls, in an item that an exception covers. Lowering copies all
/// that an exception covers for each of its states, and exceptions inside it multiply the copies.
const LARGEST_EXCEPTED: usize = 100;

/// `heads` has the span of each rule's name, and a rule whose name came before is a hidden copy. A rule has the same
/// [`NameId`] in the PEG and in its outline.
pub(in crate::notation) fn outline(mut peg: Peg, heads: &[Span]) -> Syntax {
    let mut builder = Builder::new(&peg, heads);
    builder.define_gap();
    while let Some(task) = builder.pending.pop() {
        builder.define_rule(task);
    }
    let mut syntax = builder.syntax;
    syntax.narrow_stack_reads(&builder.stack_nodes);
    (peg.stack_nodes, peg.steps) = (builder.stack_nodes, builder.steps);
    warn_of_replaced_built_ins(&mut syntax, &peg, heads);
    syntax.peg = Some(Arc::new(peg));
    syntax
}

fn warn_of_replaced_built_ins(syntax: &mut Syntax, peg: &Peg, heads: &[Span]) {
    for name in syntax.names().filter(|name| peg.replaced.contains_key(name)) {
        let message = "this rule replaces a built-in in `pest_derive`, but not in `pest_vm`";
        let warning = Warning::new(WarningKind::DuplicateRule, message)
            .at(&heads[name.index()], "")
            .help("rename it; until then, strings on which the two differ are not generated");
        syntax.warnings.push(warning);
    }
}

struct Builder<'a> {
    peg: &'a Peg,
    syntax: Syntax,
    /// What holds in the rule that is being defined.
    spacing: Spacing,
    /// The rule for what is skipped, if the grammar has white space or comments.
    gap: Option<NameId>,
    /// A rule that takes its atomicity from its caller has a copy for atomic callers.
    atomic_copies: FxHashMap<NameId, NameId>,
    pending: Vec<Task>,
    stack_nodes: FxHashMap<ExprId, StackNode>,
    steps: Vec<Option<Step>>,
}

/// A rule of the outline that has no body yet.
struct Task {
    /// The rule of the PEG.
    original: NameId,
    /// The same rule, or its atomic copy.
    target: NameId,
    /// What holds where it is called.
    around: Spacing,
}

/// One character behind predicates, as in `!"*/" ~ ANY`.
struct GuardedCharacter {
    set: CharSet,
    /// What cannot begin at the character.
    stops: Vec<Prefix>,
}

impl GuardedCharacter {
    /// The set less the stops of one character.
    fn allowed(&self) -> CharSet {
        let single_stops = self.stops.iter().filter(|stop| stop.len() == 1);
        let forbidden = CharSet::union_of(single_stops.flatten());
        self.set.intersection(&forbidden.complement())
    }
}

/// Where in a text a stop rules it out.
#[derive(Clone, Copy)]
enum Forbidden {
    AtStart,
    Anywhere,
}

// Rules.
impl<'a> Builder<'a> {
    fn new(peg: &'a Peg, heads: &[Span]) -> Builder<'a> {
        let spacing = Spacing::of_grammar(peg);
        let mut syntax = Syntax::default();
        let mut pending = Vec::new();
        for head in heads {
            let name = match syntax.find(head.text()) {
                Some(first) => add_hidden_rule(&mut syntax, head.text().to_owned(), first),
                None => syntax.name(head.text(), head),
            };
            pending.push(Task {
                original: name,
                target: name,
                around: spacing,
            });
        }
        debug_assert_eq!(syntax.rules.len(), peg.rules.len());
        // Tasks are taken from the end.
        pending.reverse();
        Builder {
            peg,
            syntax,
            spacing,
            gap: None,
            atomic_copies: FxHashMap::default(),
            pending,
            stack_nodes: FxHashMap::default(),
            steps: Vec::new(),
        }
    }

    fn add_alternative(&mut self, rule: NameId, body: ExprId) {
        self.syntax.rules[rule.index()]
            .alternatives
            .push(Alternative { body, after: None });
    }

    /// Defines the gap as `(WHITESPACE | COMMENT)*`, with whichever of the two the grammar has.
    fn define_gap(&mut self) {
        let Some(first) = self.peg.whitespace.or(self.peg.comment) else {
            return;
        };
        let mut items = Vec::new();
        if let Some(whitespace) = self.peg.whitespace {
            items.push(self.call_at_head(whitespace));
        }
        if let Some(comment) = self.peg.comment {
            let call = self.call_at_head(comment);
            self.syntax.nodes[call.index()].weight = COMMENT_WEIGHT;
            items.push(call);
        }
        let span = self.syntax.rule(first).span.clone();
        let item = self.syntax.add_list(Expr::Choice, items, span.clone());
        let body = self.add(repeat(item, Counts::STAR), &span);
        let gap = add_hidden_rule(&mut self.syntax, "skipped text".to_owned(), first);
        self.add_alternative(gap, body);
        self.gap = Some(gap);
    }

    /// A call that is written nowhere, and so has the span of the rule's own name.
    fn call_at_head(&mut self, name: NameId) -> ExprId {
        let span = self.syntax.rule(name).span.clone();
        self.syntax.add(Expr::Name(name), span)
    }

    fn define_rule(&mut self, task: Task) {
        self.spacing = task.around.inside(self.peg, task.original);
        let body = self.expr(self.peg.rules[task.original.index()].body);
        for alternative in alternatives_of(&self.syntax, body) {
            self.add_alternative(task.target, alternative);
        }
    }

    /// The rule of the outline that a call of `name` stands for here.
    fn callee(&mut self, name: NameId) -> NameId {
        let inherits_atomicity = self.peg.rules[name.index()].inside.is_none();
        if !inherits_atomicity || self.spacing == Spacing::of_grammar(self.peg) {
            return name;
        }
        if let Some(&copy) = self.atomic_copies.get(&name) {
            return copy;
        }
        let same_name = self.syntax.rule(name).name.clone();
        let copy = add_hidden_rule(&mut self.syntax, same_name, name);
        self.atomic_copies.insert(name, copy);
        self.pending.push(Task {
            original: name,
            target: copy,
            around: Spacing::Tight,
        });
        copy
    }
}

// Expressions.
impl Builder<'_> {
    fn add(&mut self, expr: Expr, span: &Span) -> ExprId {
        self.syntax.add(expr, span.clone())
    }

    fn any_text(&mut self, span: &Span) -> ExprId {
        let any = self.add(Expr::Chars(CharSet::all()), span);
        self.add(repeat(any, Counts::STAR), span)
    }

    fn stand_for(&mut self, node: ExprId, step: Step) -> ExprId {
        self.steps.resize(self.syntax.nodes.len(), None);
        self.steps[node.index()] = Some(step);
        node
    }

    /// A call of the gap before an item, unless nothing is skipped here.
    fn gap(&mut self, item: OpId, span: &Span) -> Option<ExprId> {
        if self.spacing == Spacing::Tight {
            return None;
        }
        let gap = self.gap?;
        let call = self.add(Expr::Name(gap), span);
        Some(self.stand_for(call, Step::SkipBefore(item)))
    }

    fn expr(&mut self, id: OpId) -> ExprId {
        let node = self.translate(id);
        self.stand_for(node, Step::Op(id))
    }

    fn translate(&mut self, id: OpId) -> ExprId {
        let span = &self.peg.spans[id.index()];
        let op = self.peg.op(id);
        let expr = match op {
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
            Op::Optional(item) => repeat(self.expr(*item), Counts::OPTIONAL),
            Op::Repeat(item, Repetition::Plus) => return self.plus(*item, span),
            Op::Repeat(item, _) => return self.star(*item, span),
            Op::Until(texts) => return self.until(texts, span),
            // The sequence gives the push a node of its own.
            Op::Push(item) => Expr::Sequence(vec![self.expr(*item)]),
            // The sampler puts the pushed texts in its place.
            Op::Stack(_) => Expr::Sequence(vec![self.any_text(span)]),
            Op::Restoring(item) => return self.expr(*item),
        };
        let node = self.add(expr, span);
        if let Some(effect) = stack_effect(op) {
            self.stack_nodes.insert(node, effect);
        }
        node
    }

    /// With gaps, `x*` becomes `(x (gap x)*)?`.
    fn star(&mut self, item: OpId, span: &Span) -> ExprId {
        if let Some(run) = self.guarded_run(item, span) {
            return run;
        }
        let turn = self.expr(item);
        let Some(gap) = self.gap(item, span) else {
            return self.add(repeat(turn, Counts::STAR), span);
        };
        let list = self.separated(turn, gap, span);
        self.add(repeat(list, Counts::OPTIONAL), span)
    }

    fn plus(&mut self, item: OpId, span: &Span) -> ExprId {
        let first = self.expr(item);
        if let Some(gap) = self.gap(item, span) {
            self.separated(first, gap, span)
        } else if let Some(run) = self.guarded_run(item, span) {
            self.add(Expr::Sequence(vec![first, run]), span)
        } else {
            self.add(repeat(first, Counts::PLUS), span)
        }
    }

    /// `item (gap item)*`
    fn separated(&mut self, item: ExprId, gap: ExprId, span: &Span) -> ExprId {
        let again = self.add(Expr::Sequence(vec![gap, item]), span);
        let more = self.add(repeat(again, Counts::STAR), span);
        self.add(Expr::Sequence(vec![item, more]), span)
    }

    fn sequence(&mut self, items: &[OpId], span: &Span) -> ExprId {
        if let Some(character) = self.guarded_character(items) {
            return self.add(Expr::Chars(character.allowed()), span);
        }
        let nodes: Vec<ExprId> = items.iter().map(|&item| self.expr(item)).collect();
        // A predicate restricts what follows it, so the sequence is built from its last item to its first.
        let mut reversed = Vec::new();
        // How many at the start of `reversed` are out of an exception's reach: a large item, and all that follows it.
        let mut out_of_reach = 0;
        let mut exceptions = 0;
        for index in (0..items.len()).rev() {
            match *self.peg.op(items[index]) {
                Op::Ahead { item, wanted: false } if reversed.len() > out_of_reach && exceptions < MOST_EXCEPTIONS => {
                    let following = reversed.drain(out_of_reach..).rev().collect();
                    let following = self.syntax.add_list(Expr::Sequence, following, span.clone());
                    let stops = prefixes::of(self.peg, item, self.spacing).sure;
                    reversed.push(self.except(following, stops, Forbidden::AtStart, span));
                    exceptions += 1;
                }
                Op::Ahead { .. } | Op::Start => {}
                _ => {
                    reversed.push(nodes[index]);
                    if self.is_large(items[index]) {
                        out_of_reach = reversed.len();
                    }
                }
            }
            if index > 0
                && let Some(gap) = self.gap(items[index], span)
            {
                reversed.push(gap);
            }
        }
        reversed.reverse();
        self.add(Expr::Sequence(reversed), span)
    }
}

// Predicates.
impl Builder<'_> {
    /// Whether an operation is too large for an exception to cover. One that recurses always is.
    fn is_large(&self, id: OpId) -> bool {
        let mut pending = vec![id];
        for _ in 0..LARGEST_EXCEPTED {
            match pending.pop().map(|id| self.peg.op(id)) {
                Some(&Op::Call(name)) => pending.push(self.peg.body(name)),
                Some(Op::Ahead { .. }) => {}
                Some(op) => pending.extend(op.items()),
                None => return false,
            }
        }
        true
    }

    /// `None` unless the items are predicates and then one character, and nothing is skipped between them.
    fn guarded_character(&self, items: &[OpId]) -> Option<GuardedCharacter> {
        if self.spacing == Spacing::Spaced {
            return None;
        }
        let (&last, guards) = items.split_last()?;
        let mut set = prefixes::of(self.peg, last, self.spacing).as_set()?;
        let mut stops = Vec::new();
        for &guard in guards {
            let &Op::Ahead { item, wanted } = self.peg.op(guard) else {
                return None;
            };
            let found = prefixes::of(self.peg, item, self.spacing);
            if !wanted {
                stops.extend(found.sure);
            } else if let Some(allowed) = found.as_set() {
                set = set.intersection(&allowed);
            }
        }
        Some(GuardedCharacter { set, stops })
    }

    /// Any number of `item`, if that is a guarded character.
    fn guarded_run(&mut self, item: OpId, span: &Span) -> Option<ExprId> {
        let Op::Sequence(items) = self.peg.op(item) else {
            return None;
        };
        let character = self.guarded_character(items)?;
        Some(self.run_of(character, span))
    }

    /// Any text that holds none of `texts`.
    fn until(&mut self, texts: &[String], span: &Span) -> ExprId {
        let stops = texts.iter().map(|text| literal_sets(text, false).collect()).collect();
        self.run_of(
            GuardedCharacter {
                set: CharSet::all(),
                stops,
            },
            span,
        )
    }

    /// Any number of a guarded character. Stops of one character shrink its set, and longer ones make an exception.
    fn run_of(&mut self, character: GuardedCharacter, span: &Span) -> ExprId {
        let item = self.add(Expr::Chars(character.allowed()), span);
        let run = self.add(repeat(item, Counts::STAR), span);
        let mut long_stops = character.stops;
        long_stops.retain(|stop| stop.len() > 1);
        self.except(run, long_stops, Forbidden::Anywhere, span)
    }

    /// `item`, less the texts that have one of `stops` where it is forbidden.
    fn except(&mut self, item: ExprId, stops: Vec<Prefix>, forbidden: Forbidden, span: &Span) -> ExprId {
        if stops.is_empty() {
            return item;
        }
        let mut words = Vec::new();
        for stop in stops {
            let letters = stop.into_iter().map(|set| self.add(Expr::Chars(set), span)).collect();
            words.push(self.add(Expr::Sequence(letters), span));
        }
        let any_stop = self.add(Expr::Choice(words), span);
        let any_text = self.any_text(span);
        let parts = match forbidden {
            Forbidden::AtStart => vec![any_stop, any_text],
            Forbidden::Anywhere => vec![any_text, any_stop, any_text],
        };
        let without = self.add(Expr::Sequence(parts), span);
        self.add(Expr::Except { item, without }, span)
    }
}

/// Adds a rule that the user cannot name. It has no body yet, and is otherwise like the rule `like`.
fn add_hidden_rule(syntax: &mut Syntax, name: String, like: NameId) -> NameId {
    let rule = Rule {
        name,
        alternatives: Vec::new(),
        own: false,
        ..syntax.rule(like).clone()
    };
    syntax.rules.push(rule);
    NameId::new(syntax.rules.len() - 1)
}

fn stack_effect(op: &Op) -> Option<StackNode> {
    match op {
        Op::Push(_) => Some(StackNode::Push),
        Op::PushLiteral(text) => Some(StackNode::PushLiteral(text.clone())),
        Op::Stack(op) => Some(StackNode::Read(*op)),
        _ => None,
    }
}

#[cfg(all(test, feature = "pest"))]
mod tests {
    use super::*;
    use crate::notation::pest::random::{grammars, peg_verdict, short_texts};

    /// Whether a node derives an ASCII text, by trying every split. The grammar must have no recursion.
    fn derives(syntax: &Syntax, id: ExprId, text: &str) -> bool {
        match &syntax.node(id).expr {
            Expr::Literal { text: own, .. } => own == text,
            Expr::Chars(set) => text.parse().is_ok_and(|c| set.contains(c)),
            Expr::Name(name) => syntax.rule(*name).parts().any(|body| derives(syntax, body, text)),
            Expr::Sequence(items) => derive_in_turn(syntax, items, text),
            Expr::Choice(items) => items.iter().any(|&item| derives(syntax, item, text)),
            &Expr::Repeat { item, min, max } => {
                let most = max.map_or(text.len().max(1), |max| max as usize);
                (min as usize..=most).any(|count| derive_in_turn(syntax, &vec![item; count], text))
            }
            &Expr::Except { item, without } => derives(syntax, item, text) && !derives(syntax, without, text),
            other => unreachable!("{other:?}"),
        }
    }

    fn derive_in_turn(syntax: &Syntax, items: &[ExprId], text: &str) -> bool {
        let Some((&first, rest)) = items.split_first() else {
            return text.is_empty();
        };
        (0..=text.len()).any(|at| derives(syntax, first, &text[..at]) && derive_in_turn(syntax, rest, &text[at..]))
    }

    #[test]
    fn the_outline_derives_all_that_the_peg_accepts() {
        let texts = short_texts();
        let mut accepted = 0;
        for (grammar, syntax) in grammars() {
            let accepts = peg_verdict(&syntax, "item");
            let item = syntax.find("item").unwrap();
            for text in texts.iter().filter(|text| accepts(text)) {
                let is_derived = syntax.rule(item).parts().any(|body| derives(&syntax, body, text));
                assert!(is_derived, "{text:?} in {grammar}");
                accepted += 1;
            }
        }
        assert!(accepted > 200, "only {accepted} texts were accepted");
    }
}
