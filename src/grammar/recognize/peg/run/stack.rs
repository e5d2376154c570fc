//! All states that pest's stack has had in one run.
//!
//! Each state is a text on top of an earlier state, and equal states have one id. So backtracking restores a stack by
//! its id alone, and the id can be part of the key under which a call is remembered.

use rustc_hash::FxHashMap;

use crate::util::id;

id! {
    /// A state of pest's stack.
    StackId
}

pub(super) const EMPTY: StackId = StackId(0);

struct Level<'a> {
    top: &'a str,
    below: StackId,
    height: usize,
}

pub(super) struct Stacks<'a> {
    /// By state.
    levels: Vec<Level<'a>>,
    /// The state that a push onto another gives.
    ids: FxHashMap<(&'a str, StackId), StackId>,
}

impl<'a> Stacks<'a> {
    pub(super) fn new() -> Stacks<'a> {
        Stacks {
            levels: vec![Level {
                top: "",
                below: EMPTY,
                height: 0,
            }],
            ids: FxHashMap::default(),
        }
    }

    /// How many different states there have been.
    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.levels.len()
    }

    #[inline(always)]
    pub(super) fn height(&self, stack: StackId) -> usize {
        self.levels[stack.index()].height
    }

    pub(super) fn push(&mut self, below: StackId, top: &'a str) -> StackId {
        let height = self.height(below) + 1;
        *self.ids.entry((top, below)).or_insert_with(|| {
            self.levels.push(Level { top, below, height });
            StackId::new(self.levels.len() - 1)
        })
    }

    pub(super) fn pop(&self, stack: StackId) -> StackId {
        self.levels[stack.index()].below
    }

    /// Up to `count` texts from the top of a stack, with the top last.
    pub(super) fn top_texts(&self, mut stack: StackId, count: usize) -> Vec<&'a str> {
        let mut texts = Vec::new();
        while stack != EMPTY && texts.len() < count {
            let level = &self.levels[stack.index()];
            texts.push(level.top);
            stack = level.below;
        }
        texts.reverse();
        texts
    }
}
