//! Writes out a sentential form as a text, in the style of one attempt.
//!
//! The first attempts keep the shortest words and only fill the gaps. Later ones also stray from the shortest words.

use std::ops::Range;

use super::Retries;
use super::sketch::{Piece, is_gap, uses_stack};
use crate::automaton::{Edge, StateId, Symbol};
use crate::grammar::NO_WORD;
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::peg::Step;
use crate::sample::Rng;

/// How often one text may stray from the shortest words. More would make it long, and likelier to be rejected.
const MOST_STRAYS: usize = 8;
/// The most tasks for one piece. Even the derivation of nothing can be of any size.
const MOST_TASKS: usize = 20_000;

/// The chances that later attempts draw from, in percent.
const GAP_CHANCES: [usize; 4] = [0, 30, 70, 100];
const STRAY_CHANCES: [usize; 4] = [0, 8, 20, 40];
const STOCK_FRAME_CHANCES: [usize; 3] = [30, 60, 100];
const STOCK_PHRASE_CHANCES: [usize; 2] = [0, 50];
const FILL_CHANCES: [usize; 4] = [0, 0, 50, 100];
const DETOUR_CHANCE: usize = 50;

/// How one attempt completes and fills a sketch. The numbers are chances in percent.
pub(super) struct Style {
    separator: Option<Symbol>,
    /// That a gap gets the separator.
    gaps: usize,
    /// That a choice is not made as in the shortest word.
    strays: usize,
    /// That a node of the sketch itself is not left empty.
    fills: usize,
    stock_phrases: usize,
    pub(super) stock_frames: usize,
    /// That a node is put in another place than the nearest to the root.
    pub(super) detours: usize,
}

impl Style {
    /// The first attempt fills no gap, and the next fill all of them with each separator in turn.
    pub(super) fn of_attempt(attempt: usize, separators: &[Symbol], rng: &mut Rng) -> Style {
        if attempt <= separators.len() {
            return Style {
                separator: attempt.checked_sub(1).map(|index| separators[index]),
                gaps: 100,
                strays: 0,
                fills: 0,
                stock_phrases: 0,
                stock_frames: 100,
                detours: 0,
            };
        }
        Style {
            separator: separators.last().copied(),
            gaps: *rng.pick(&GAP_CHANCES),
            strays: *rng.pick(&STRAY_CHANCES),
            fills: *rng.pick(&FILL_CHANCES),
            stock_phrases: *rng.pick(&STOCK_PHRASE_CHANCES),
            stock_frames: *rng.pick(&STOCK_FRAME_CHANCES),
            detours: DETOUR_CHANCE,
        }
    }
}

/// A step that the PEG is meant to begin after so many characters.
pub(super) struct Expected {
    pub(super) step: Step,
    pub(super) start: usize,
}

pub(super) struct Draft {
    pub(super) text: String,
    pub(super) expected: Vec<Expected>,
}

enum Task {
    Write(Piece),
    /// Goes on from a state of the node network to the end of its node.
    Finish(StateId),
}

struct Drafter<'a> {
    retries: Retries<'a>,
    style: &'a Style,
    rng: &'a mut Rng,
    tasks: Vec<Task>,
    text: String,
    /// What the gaps since the last terminal are to hold. One separator serves them all.
    separator: Option<Symbol>,
    strays: usize,
    /// Where each node that uses the stack and has not ended began.
    opened: Vec<usize>,
    /// The bytes of those that have ended, in that order.
    stack_spans: Vec<(NodeId, Range<usize>)>,
    /// Each with a byte offset.
    marks: Vec<(Step, usize)>,
}

impl Retries<'_> {
    pub(super) fn draft(self, pieces: &[Piece], style: &Style, rng: &mut Rng) -> Option<Draft> {
        let mut drafter = Drafter {
            retries: self,
            style,
            rng,
            tasks: Vec::new(),
            text: String::new(),
            separator: None,
            strays: 0,
            opened: Vec::new(),
            stack_spans: Vec::new(),
            marks: Vec::new(),
        };
        for &piece in pieces {
            drafter.write_out(piece)?;
        }
        Some(drafter.into_draft())
    }
}

impl Drafter<'_> {
    fn write_out(&mut self, piece: Piece) -> Option<()> {
        let start = self.text.len();
        self.write(piece)?;
        let mut done = 0;
        while let Some(task) = self.tasks.pop() {
            done += 1;
            match task {
                _ if done > MOST_TASKS => return self.retries.spend(done).and(None),
                Task::Write(piece) => self.write(piece)?,
                Task::Finish(state) => self.go_on(state),
            }
        }
        let grammar = self.retries.filler.grammar;
        let to_fill = match piece {
            _ if self.text.len() > start => None,
            Piece::Filled(node) => Some(node),
            Piece::Node(node) if !is_gap(grammar, node) && self.rng.percent(self.style.fills) => Some(node),
            _ => None,
        };
        if let Some(node) = to_fill {
            for symbol in self.retries.filler.words().non_empty(grammar.entry(node)) {
                self.write(Piece::Terminal(symbol))?;
            }
        }
        Some(())
    }

    fn write(&mut self, piece: Piece) -> Option<()> {
        match piece {
            Piece::Node(_) | Piece::Filled(_) => {}
            // The sketch says what this gap holds, which an earlier one would take from it.
            Piece::Expect(Step::SkipBefore(_)) => self.separator = None,
            _ => self.write_separator()?,
        }
        match piece {
            Piece::Terminal(symbol) => self.text.push_str(self.retries.filler.text_of(symbol)?),
            Piece::Node(node) | Piece::Filled(node) => self.begin(node),
            Piece::Expect(step) => self.marks.push((step, self.text.len())),
            Piece::Open => self.opened.push(self.text.len()),
            Piece::Close(node) => self.stack_spans.push((node, self.opened.pop()?..self.text.len())),
        }
        Some(())
    }

    fn write_separator(&mut self) -> Option<()> {
        if let Some(separator) = self.separator.take()
            && !self.text.ends_with([' ', '\t', '\n'])
        {
            self.text.push_str(self.retries.filler.text_of(separator)?);
        }
        Some(())
    }

    fn begin(&mut self, node: NodeId) {
        let grammar = self.retries.filler.grammar;
        if is_gap(grammar, node) {
            if self.rng.percent(self.style.gaps) {
                self.separator = self.style.separator;
            }
            return;
        }
        let stock = self.retries.experience.stock.borrow();
        let phrases = stock.phrases(node);
        if !phrases.is_empty() && self.rng.percent(self.style.stock_phrases) {
            let pieces = self.rng.pick(phrases).inside();
            self.tasks.extend(pieces.iter().rev().copied().map(Task::Write));
            return;
        }
        let finish = Task::Finish(grammar.entry(node));
        if uses_stack(grammar, node) {
            self.tasks
                .extend([Task::Write(Piece::Close(node)), finish, Task::Write(Piece::Open)]);
        } else {
            self.tasks.push(finish);
        }
    }

    fn go_on(&mut self, state: StateId) {
        let Some(edge) = self.next_edge(state) else {
            return;
        };
        self.tasks.push(Task::Finish(edge.target));
        self.tasks.push(Task::Write(
            match self.retries.filler.grammar.node_network.callee(edge.symbol) {
                Some(child) => Piece::Node(NodeId(child.0)),
                None => Piece::Terminal(edge.symbol),
            },
        ));
    }

    /// `None` ends the node.
    fn next_edge(&mut self, state: StateId) -> Option<Edge> {
        let words = self.retries.filler.words();
        let edges = words.network.graph.edges(state);
        let may_end = words.network.graph.is_accepting(state);
        let has_choice = edges.len() + usize::from(may_end) > 1;
        if has_choice && self.strays < MOST_STRAYS && self.rng.percent(self.style.strays) {
            let edge = *self.rng.pick(edges);
            if words.shortest.length(words.network, edge.symbol) != NO_WORD {
                self.strays += 1;
                return Some(edge);
            }
        }
        if may_end { None } else { words.shortest.onward(state) }
    }

    /// Writes in what the stack repeats. A text for which that fails stays as it is, since the PEG may take it still.
    fn into_draft(mut self) -> Draft {
        let grammar = self.retries.filler.grammar;
        // The marks move along as empty spans of a node that leaves the stack alone.
        let first_mark = self.stack_spans.len();
        let mut spans = self.stack_spans;
        spans.extend(self.marks.iter().map(|&(_, at)| (grammar.cfg.root(), at..at)));
        if first_mark > 0 {
            grammar.fill_back_references(&mut self.text, &mut spans);
        }
        let mut expected = Vec::new();
        for (&(step, _), (_, span)) in self.marks.iter().zip(&spans[first_mark..]) {
            let before = self.text.get(..span.start);
            expected.extend(before.map(|before| Expected {
                step,
                start: before.chars().count(),
            }));
        }
        Draft {
            text: self.text,
            expected,
        }
    }
}
