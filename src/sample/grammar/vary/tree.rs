//! A derivation with its text, as a flat list of events in which every subtree is a slice.
//!
//! An edit to a tree is then a list of slices of old ones, and no depth can overflow the stack.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::automaton::Symbol;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::lexer::CompiledLexer;
use crate::sample::grammar::SpannedSentence;

/// How much work a parse may take.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Patience {
    Bounded,
    Endless,
}

#[derive(Clone, Copy)]
pub(super) enum What {
    /// A use of a node begins. It ends with the event at the index `close`.
    Open {
        node: NodeId,
        close: u32,
    },
    Close,
    /// Its text runs from the byte `start` to the next event. The skipped text before it is its gap.
    Terminal {
        symbol: Symbol,
        start: u32,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Event {
    /// The byte at which the terminal before it ends.
    pub(super) at: u32,
    pub(super) what: What,
}

/// The first event opens the root, and the last closes it.
#[derive(Default)]
pub(super) struct Tree {
    pub(super) text: String,
    pub(super) events: Vec<Event>,
}

/// One use of a node, or as a child of one also a terminal.
#[derive(Clone, Copy)]
pub(super) struct Branch<'a> {
    pub(super) tree: &'a Tree,
    /// The index of its first event.
    pub(super) index: usize,
}

/// Some consecutive events of a tree.
#[derive(Clone)]
pub(super) struct Slice<'a> {
    pub(super) tree: &'a Tree,
    pub(super) events: Range<usize>,
}

/// A use of a node, as a parser gives it.
struct Use {
    node: NodeId,
    terminals: Range<usize>,
    /// The index just past its last descendant, in preorder.
    end: usize,
}

/// The tokens of the off-side rule.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LayoutToken {
    Indent,
    Dedent,
    Newline,
}

impl LayoutToken {
    pub(super) fn of(lexer: &CompiledLexer, symbol: Symbol) -> Option<LayoutToken> {
        let layout = lexer.layout.as_ref()?;
        let labels = [
            (layout.indent, LayoutToken::Indent),
            (layout.dedent, LayoutToken::Dedent),
            (layout.newline, LayoutToken::Newline),
        ];
        let mut labels = labels.into_iter();
        let (_, token) = labels.find(|(label, _)| lexer.effects[label.index()].output.token() == Some(symbol))?;
        Some(token)
    }
}

impl Tree {
    /// One derivation of a text, or `None` if it is rejected or patience runs out. The context-free rules of a PEG may be
    /// very ambiguous, and where they fail its tree is that [of its rules](Tree::of_rules).
    pub(super) fn parse(grammar: &CompiledGrammar, text: &str, patience: Patience) -> Option<Tree> {
        let derived = |patience| Tree::build(grammar, text, |word, _| derived_uses(grammar, word, patience));
        if grammar.derives_exactly() {
            return derived(patience);
        }
        if patience == Patience::Bounded && grammar.accepts_cheaply(text) != Some(true) {
            return None;
        }
        derived(Patience::Bounded).or_else(|| Tree::of_rules(grammar, text))
    }

    /// For a PEG, a tree of only the rules that it matches in a text. That is no derivation, but will do since the
    /// recogniser checks every variation. Unlike a derivation, it knows how far a back reference reaches.
    pub(super) fn of_rules(grammar: &CompiledGrammar, text: &str) -> Option<Tree> {
        Tree::build(grammar, text, |_, spans| matched_uses(grammar, text, spans))
    }

    /// `find_uses` is given the terminals of the text and their bytes.
    fn build(
        grammar: &CompiledGrammar,
        text: &str,
        find_uses: impl FnOnce(&[Symbol], &[Range<usize>]) -> Option<Vec<Use>>,
    ) -> Option<Tree> {
        u32::try_from(text.len()).ok()?;
        let input = grammar.terminals.read(text);
        if input.broken_at.is_some() {
            return None;
        }
        let spans = input.spans(text);
        let uses = find_uses(&input.word, &spans)?;
        let mut builder = Builder {
            lexer: grammar.terminals.lexer().map(|lexer| &**lexer),
            word: &input.word,
            spans: &spans,
            events: Vec::with_capacity(2 * uses.len() + spans.len()),
            read: 0,
            at: 0,
        };
        builder.add_uses(&uses);
        Some(Tree {
            text: text.to_owned(),
            events: builder.events,
        })
    }

    pub(super) fn root(&self) -> Branch<'_> {
        Branch { tree: self, index: 0 }
    }

    /// The uses of nodes, in preorder.
    pub(super) fn branches(&self) -> impl Iterator<Item = (NodeId, Branch<'_>)> {
        let events = self.events.iter().enumerate();
        events.filter_map(|(index, event)| match event.what {
            What::Open { node, .. } => Some((node, Branch { tree: self, index })),
            _ => None,
        })
    }

    pub(super) fn slice(&self, events: Range<usize>) -> Slice<'_> {
        Slice { tree: self, events }
    }

    /// The byte at which the terminal before an event ends.
    pub(super) fn at(&self, index: usize) -> usize {
        self.events[index].at as usize
    }

    /// The skipped text after the last terminal.
    pub(super) fn margin(&self) -> &str {
        &self.text[self.at(self.events.len() - 1)..]
    }

    /// Overwrites `sentence` with the form that slips are made in.
    pub(super) fn write_spanned(&self, grammar: &CompiledGrammar, sentence: &mut SpannedSentence) {
        sentence.text.clone_from(&self.text);
        sentence.spans.clear();
        sentence.token_starts.clear();
        let has_tokens = grammar.terminals.lexer().is_some();
        let mut open = Vec::new();
        for event in &self.events {
            let at = event.at as usize;
            match event.what {
                What::Open { node, .. } => open.push((node, at)),
                What::Close => sentence.spans.extend(open.pop().map(|(node, start)| (node, start..at))),
                What::Terminal { start, .. } if has_tokens => sentence.token_starts.push(start as usize),
                What::Terminal { .. } => {}
            }
        }
    }
}

impl<'a> Branch<'a> {
    /// `None` for a terminal.
    pub(super) fn node(self) -> Option<NodeId> {
        match self.tree.events[self.index].what {
            What::Open { node, .. } => Some(node),
            _ => None,
        }
    }

    /// The index just past its last event.
    pub(super) fn end(self) -> usize {
        match self.tree.events[self.index].what {
            What::Open { close, .. } => close as usize + 1,
            _ => self.index + 1,
        }
    }

    pub(super) fn whole(self) -> Slice<'a> {
        self.tree.slice(self.index..self.end())
    }

    /// The events between those that open and close a use of a node.
    pub(super) fn inside(self) -> Slice<'a> {
        self.tree.slice(self.index + 1..self.end() - 1)
    }

    /// Its bytes, with the gap before its first terminal.
    pub(super) fn bytes(self) -> Range<usize> {
        self.whole().bytes()
    }

    pub(super) fn holds(self, index: usize) -> bool {
        (self.index..self.end()).contains(&index)
    }

    pub(super) fn children(self) -> impl Iterator<Item = Branch<'a>> {
        let close = self.end() - 1;
        let if_inside = move |index: usize| (index < close).then_some(Branch { index, ..self });
        std::iter::successors(if_inside(self.index + 1), move |child| if_inside(child.end()))
    }
}

impl<'a> Slice<'a> {
    pub(super) fn bytes(&self) -> Range<usize> {
        let last = self.tree.events.len() - 1;
        self.tree.at(self.events.start.min(last))..self.tree.at(self.events.end.min(last))
    }

    /// The skipped text before its first terminal, if it has one.
    pub(super) fn gap(&self) -> Option<&'a str> {
        let tree = self.tree;
        tree.events[self.events.clone()]
            .iter()
            .find_map(|event| match event.what {
                What::Terminal { start, .. } => Some(&tree.text[event.at as usize..start as usize]),
                _ => None,
            })
    }
}

fn derived_uses(grammar: &CompiledGrammar, word: &[Symbol], patience: Patience) -> Option<Vec<Use>> {
    let derivation = grammar.derive_word(word, patience == Patience::Bounded)?;
    let uses = derivation.branches.into_iter().map(|branch| Use {
        node: NodeId(branch.entry.0),
        terminals: branch.span,
        end: branch.end,
    });
    Some(uses.collect())
}

/// The rules that a PEG matches in a text, each as the body of its context-free rule.
fn matched_uses(grammar: &CompiledGrammar, text: &str, spans: &[Range<usize>]) -> Option<Vec<Use>> {
    let shown = grammar.cfg.rules.iter().rev().filter(|rule| !rule.hidden);
    let bodies: FxHashMap<_, _> = shown.map(|rule| (rule.name, rule.body)).collect();
    let terminal_at = |byte: usize| spans.partition_point(|span| span.start < byte);
    let matches = grammar.recognizer().tree(text)?.matches;
    let uses = matches.into_iter().map(|found| Use {
        node: bodies.get(&found.rule).copied().unwrap_or(grammar.cfg.root()),
        terminals: terminal_at(found.span.start)..terminal_at(found.span.end),
        end: found.end,
    });
    Some(uses.collect())
}

/// Merges the uses of nodes with the terminals of their text.
struct Builder<'a> {
    lexer: Option<&'a CompiledLexer>,
    word: &'a [Symbol],
    spans: &'a [Range<usize>],
    events: Vec<Event>,
    /// How many terminals have their events, and the byte at which the last of those ends.
    read: usize,
    at: u32,
}

impl Builder<'_> {
    fn add_uses(&mut self, uses: &[Use]) {
        let mut open: Vec<(&Use, usize)> = Vec::new();
        for index in 0..=uses.len() {
            while let Some((done, opening)) = open.pop_if(|(outer, _)| outer.end <= index) {
                self.add_terminals(done.terminals.end);
                self.events[opening].what = What::Open {
                    node: done.node,
                    close: self.events.len() as u32,
                };
                self.push(What::Close);
            }
            let Some(next) = uses.get(index) else { break };
            self.add_terminals(next.terminals.start);
            open.push((next, self.events.len()));
            // This holds the place until the end is known.
            self.push(What::Close);
        }
    }

    fn add_terminals(&mut self, end: usize) {
        while self.read < end {
            let symbol = self.word[self.read];
            let span = &self.spans[self.read];
            // Indentation belongs to the gap of the line's first token, so that it moves with the line.
            let (start, end) = match self.lexer.and_then(|lexer| LayoutToken::of(lexer, symbol)) {
                Some(LayoutToken::Indent | LayoutToken::Dedent) => (self.at, self.at),
                _ => (self.at.max(span.start as u32), self.at.max(span.end as u32)),
            };
            self.push(What::Terminal { symbol, start });
            self.at = end;
            self.read += 1;
        }
    }

    fn push(&mut self, what: What) {
        self.events.push(Event { at: self.at, what });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::statements;

    #[test]
    fn a_tree_has_the_spans_of_the_parse() {
        let grammar = statements();
        let text = " let  x = (1); let y=x; ";
        let tree = Tree::parse(&grammar, text, Patience::Bounded).unwrap();
        let mut sentence = SpannedSentence::default();
        tree.write_spanned(&grammar, &mut sentence);
        let parsed = SpannedSentence::parse(&grammar, text).unwrap();
        let trimmed = |(node, span): &(NodeId, Range<usize>)| (*node, sentence.without_leading_gap(span.clone()));
        assert!(sentence.spans.iter().map(trimmed).eq(parsed.spans));
        assert_eq!(sentence.token_starts, parsed.token_starts);
        assert_eq!(tree.margin(), " ");
    }
}
