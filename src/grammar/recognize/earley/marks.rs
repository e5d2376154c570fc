//! The tables by which a chart knows what it has met in this round, which is one closure of one position.
//!
//! They are as large as the network, and a short text should not have to pay for that. Each mark has its round, and
//! rounds only grow. So the tables never need clearing, and a thread's next chart takes them over whatever its network.

use std::cell::Cell;

use super::{CallId, ROOT};
use crate::grammar::network::Network;

/// Rounds count from one, so nothing happened in this one.
pub(super) const NEVER: u32 = 0;
/// Tables are not taken over from this round on, which leaves each chart half of all numbers.
const LAST_ROUND_TO_REUSE: u32 = u32::MAX / 2;

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) round: u32,
    pub(super) call: CallId,
}

#[derive(Default)]
pub(super) struct Marks {
    pub(super) round: u32,
    /// By state: the last round in which it had an item, and the call of the first such item.
    pub(super) met: Box<[Mark]>,
    /// By entry: the last round in which it was called, and that call.
    pub(super) called: Box<[Mark]>,
}

thread_local!(static SPARE: Cell<Option<Marks>> = const { Cell::new(None) });

impl Marks {
    /// The thread's spare tables, or new ones, large enough for `network`.
    pub(super) fn acquire(network: &Network) -> Marks {
        // The thread's storage is gone while the thread ends.
        let mut marks = match SPARE.try_with(Cell::take) {
            Ok(Some(spare)) if spare.round < LAST_ROUND_TO_REUSE => spare,
            _ => Marks::default(),
        };
        ensure_length(&mut marks.met, network.graph.len());
        ensure_length(&mut marks.called, network.entries.len());
        marks
    }

    /// Leaves the tables to the thread's next chart.
    pub(super) fn release(&mut self) {
        let marks = std::mem::take(self);
        _ = SPARE.try_with(|spare| spare.set(Some(marks)));
    }
}

fn ensure_length(table: &mut Box<[Mark]>, length: usize) {
    if table.len() < length {
        *table = vec![
            Mark {
                round: NEVER,
                call: ROOT
            };
            length
        ]
        .into();
    }
}
