//! Finds the odd nodes, which a plain sentence shuns: unprintable text, comments, and keywords that serve as names.
//! It also finds the gaps, which are white space and comments.
//!
//! Each is told by its form alone. A wrong guess costs little, since the other sentences take odd nodes like any.

use rustc_hash::FxHashMap;

use super::{DerivationTable, ENDLESS, NEUTRAL_WEIGHT, Op};
use crate::automaton::Symbol;
use crate::grammar::cfg::NodeId;
use crate::sample::grammar::lexemes::WordClass;

/// A choice of a name and so many keywords is a rule for names, whatever else it offers.
const MANY_KEYWORDS: usize = 8;

/// How many single signs may go with white space and comments, as a comma and a byte order mark do.
const MOST_FILLER_SIGNS: usize = 2;

/// How many nodes are looked at to tell what one alternative is. It bounds the work, and ends a cycle.
const MOST_LOOKS: usize = 1024;

/// Some formats need a tab or a carriage return in every line, so those two are odd only where there is a choice.
fn is_invisible(c: char) -> bool {
    (c.is_control() || c.is_whitespace() || c == '\u{feff}') && !matches!(c, ' ' | '\n' | '\r' | '\t')
}

impl DerivationTable {
    /// `order` has the children before their parents, except in a recursion.
    pub(super) fn mark_odd_nodes(&mut self, order: &[NodeId]) {
        self.mark_gaps(order, &[]);
        let fillers = self.fillers(order);
        self.mark_gaps(order, &fillers);
        let seeds = match self.lexer {
            Some(_) => self.keywords_as_names(order),
            None => [fillers, self.other_cases(order), self.other_blanks(order)].concat(),
        };
        for id in seeds {
            self.nodes[id.index()].is_odd = true;
        }
        for &id in order {
            let node = self.node(id);
            let is_wanted = node.weight > NEUTRAL_WEIGHT;
            self.nodes[id.index()].is_odd = !is_wanted && (node.is_odd || self.must_be_odd(&node.op));
        }
    }

    fn must_be_odd(&self, op: &Op) -> bool {
        let is_odd = |id: &NodeId| self.node(*id).is_odd;
        match op {
            Op::Text(text) => text.chars().any(is_invisible),
            Op::Char(pool) => !pool.has_readable(),
            Op::Never | Op::Words(_) | Op::Token(_) => false,
            Op::Call(body) => is_odd(body),
            Op::Sequence(items) => items.iter().any(|item| is_odd(&item.node)),
            Op::Choice { alternatives, .. } => alternatives.iter().all(is_odd),
            Op::Repeat(repetition) => repetition.min > 0 && is_odd(&repetition.item),
        }
    }

    /// What a chain of calls leads to.
    pub(in crate::sample::grammar) fn callee(&self, mut id: NodeId) -> NodeId {
        for _ in 0..MOST_LOOKS {
            let Op::Call(body) = self.node(id).op else { break };
            id = body;
        }
        id
    }

    /// Whether the format is binary: it cannot do without odd leaves, or has more of them than of others.
    pub(super) fn is_binary(&self) -> bool {
        let leaves = || self.nodes.iter().filter(|node| node.op.is_leaf() && node.max > 0);
        let is_mostly_odd = self.lexer.is_none() && 2 * leaves().filter(|leaf| leaf.is_odd).count() > leaves().count();
        is_mostly_odd || self.node(self.root).is_odd
    }

    /// The alternatives that are a tab or start with a carriage return.
    fn other_blanks(&self, order: &[NodeId]) -> Vec<NodeId> {
        let is_other =
            |id: &NodeId| matches!(&self.node(self.callee(*id)).op, Op::Text(text) if text.starts_with(['\t', '\r']));
        let mut found = Vec::new();
        for &id in order {
            if let Op::Choice { alternatives, .. } = &self.node(id).op
                && !alternatives.iter().all(is_other)
            {
                found.extend(alternatives.iter().copied().filter(is_other));
            }
        }
        found
    }

    /// The second alternative of each choice such as `'p' | 'P'`.
    fn other_cases(&self, order: &[NodeId]) -> Vec<NodeId> {
        let mut found = Vec::new();
        for &id in order {
            if let Op::Choice { alternatives, .. } = &self.node(id).op
                && let [first, second] = alternatives[..]
                && let (Op::Text(one), Op::Text(other)) = (&self.node(first).op, &self.node(second).op)
                && one != other
                && one.eq_ignore_ascii_case(other)
                && self.node(first).weight == self.node(second).weight
            {
                found.push(second);
            }
        }
        found
    }

    /// Marks the nodes that are only white space and the `fillers` that go with it.
    fn mark_gaps(&mut self, order: &[NodeId], fillers: &[NodeId]) {
        for filler in fillers {
            self.nodes[filler.index()].is_gap = true;
        }
        for &id in order {
            let is_gap = match &self.node(id).op {
                Op::Text(text) => text.chars().all(char::is_whitespace),
                Op::Char(pool) => pool.is_blank(),
                Op::Words(words) => words.class.is_blank(),
                Op::Token(tokens) => tokens
                    .iter()
                    .all(|&token| self.class_of(token).is_some_and(WordClass::is_blank)),
                Op::Never => false,
                _ => self.children(id).iter().all(|&child| self.node(child).is_gap),
            };
            self.nodes[id.index()].is_gap |= is_gap;
        }
    }

    /// What choices offer beside white space, where that is only comments and at most a sign or two, such as a comma.
    fn fillers(&self, order: &[NodeId]) -> Vec<NodeId> {
        let mut found = Vec::new();
        for &id in order {
            let Op::Choice { alternatives, .. } = &self.node(id).op else {
                continue;
            };
            let is_space = |id: &NodeId| self.node(*id).is_gap && self.node(*id).max > 0;
            if !self.offers(alternatives, is_space) {
                continue;
            }
            let mut parts = Vec::new();
            self.list_visible_parts(id, &mut parts);
            let comments = parts.iter().filter(|&&part| self.is_like_a_comment(part)).count();
            let is_sign = |part: &&NodeId| matches!(self.node(**part).op, Op::Text(_)) && self.node(**part).max == 1;
            let signs = parts.iter().filter(is_sign).count();
            if comments > 0 && signs <= MOST_FILLER_SIGNS && comments + signs == parts.len() {
                found.extend(parts);
            }
        }
        found
    }

    /// Whether one of the alternatives is wanted, or is a rule with such an alternative.
    fn offers(&self, alternatives: &[NodeId], is_wanted: impl Fn(&NodeId) -> bool) -> bool {
        alternatives.iter().any(|id| match &self.node(self.callee(*id)).op {
            Op::Choice { alternatives, .. } => alternatives.iter().any(&is_wanted),
            _ => is_wanted(id),
        })
    }

    /// Lists what `choice` offers other than white space, without the options and the white space around each.
    fn list_visible_parts(&self, choice: NodeId, parts: &mut Vec<NodeId>) {
        let mut pending = vec![choice];
        let mut looks = 0;
        while let Some(id) = pending.pop() {
            looks += 1;
            let mut visible = self.children(id);
            visible.retain(|child| !self.node(*child).is_gap);
            let op = &self.node(id).op;
            let is_phrase = matches!(op, Op::Sequence(_)) && visible.len() > 1;
            if op.is_leaf() || is_phrase || looks > MOST_LOOKS {
                parts.push(id);
            } else {
                pending.extend(visible);
            }
        }
    }

    /// A comment opens with a sign that is no quote or bracket, and has any length.
    fn is_like_a_comment(&self, id: NodeId) -> bool {
        let Op::Sequence(items) = &self.node(id).op else {
            return false;
        };
        let opening = &self.node(self.callee(items[0].node)).op;
        let is_sign = |c: char| c.is_ascii_punctuation() && !"\"'([".contains(c);
        self.node(id).max == ENDLESS && matches!(opening, Op::Text(text) if text.starts_with(is_sign))
    }

    /// The keywords in each choice of a name or a keyword, where most of them have another use too. That spares a
    /// choice such as `'int' | 'bool' | NAME`.
    fn keywords_as_names(&self, order: &[NodeId]) -> Vec<NodeId> {
        let mut uses = FxHashMap::<Symbol, usize>::default();
        for &id in order {
            if let Op::Token(tokens) = &self.node(id).op
                && let [token] = tokens[..]
            {
                *uses.entry(token).or_default() += 1;
            }
        }
        let mut found = Vec::new();
        for &id in order {
            if let Op::Choice { alternatives, .. } = &self.node(id).op
                && alternatives.iter().any(|&alternative| self.is_name(alternative))
            {
                found.extend(self.stand_ins_for_a_name(alternatives, &uses).unwrap_or_default());
            }
        }
        found
    }

    /// `None` if some alternative is more than one token.
    fn stand_ins_for_a_name(&self, alternatives: &[NodeId], uses: &FxHashMap<Symbol, usize>) -> Option<Vec<NodeId>> {
        let is_word = |token: &Symbol| matches!(self.class_of(*token), Some(WordClass::Keyword(text)) if text.ends_with(char::is_alphanumeric));
        let mut keywords = Vec::new();
        let mut of_keywords = Vec::new();
        for &alternative in alternatives {
            let tokens = self.single_tokens(alternative)?;
            if tokens.iter().all(is_word) {
                keywords.extend(tokens);
                of_keywords.push(alternative);
            }
        }
        let has_other_use = |token: &&Symbol| uses.get(token).is_some_and(|&count| count > 1);
        if 2 * keywords.iter().filter(has_other_use).count() <= keywords.len() {
            return None;
        }
        if keywords.len() < MANY_KEYWORDS {
            return Some(of_keywords);
        }
        Some(alternatives.iter().copied().filter(|&id| !self.is_name(id)).collect())
    }

    pub(super) fn is_name(&self, id: NodeId) -> bool {
        match &self.node(self.callee(id)).op {
            Op::Token(tokens) => {
                matches!(tokens[..], [token] if matches!(self.class_of(token), Some(WordClass::Name(_))))
            }
            _ => false,
        }
    }

    /// The tokens of a node that is always one token.
    fn single_tokens(&self, id: NodeId) -> Option<Vec<Symbol>> {
        let mut tokens = Vec::new();
        let mut pending = vec![id];
        for _ in 0..MOST_LOOKS {
            let Some(id) = pending.pop() else { return Some(tokens) };
            match &self.node(id).op {
                Op::Token(own) => tokens.extend_from_slice(own),
                Op::Call(_) | Op::Choice { .. } => pending.extend(self.children(id)),
                _ => return None,
            }
        }
        None
    }

    fn class_of(&self, token: Symbol) -> Option<&WordClass> {
        let (_, label) = self.lexer.as_ref()?.sources(token).first()?;
        Some(&self.classes[label.index()])
    }
}
