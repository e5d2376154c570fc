//! Rejected strings of a regular language: walk to acceptance, slip once, and run the result to be sure.

use std::sync::Arc;

use super::slip::{self, Slip};
use super::walk::{Site, Walker};
use super::{Draft, Draw, Request, Rng, Verdict, Window};
use crate::automaton::{Machine, StateId};
use crate::error::{ErrorKind, Result};

pub(crate) struct NearMisses {
    walker: Walker,
    /// Walks the complement, for requests that slips seldom meet.
    outside: Option<Walker>,
}

impl NearMisses {
    /// Near misses alone, for a machine that accepts something.
    pub(crate) fn new(machine: Arc<Machine>) -> NearMisses {
        NearMisses { walker: Walker::new(machine), outside: None }
    }

    /// Near misses of `machine`. Where those are rare, `complement` supplies the rest or proves that there is none.
    pub(crate) fn or_complement(
        machine: Arc<Machine>,
        complement: impl Fn() -> Result<Arc<Machine>>,
        request: &Request,
    ) -> Result<Box<dyn Draw>> {
        let outside = || Walker::for_request(complement()?, request);
        if machine.automaton.is_empty() {
            return Ok(Box::new(outside()?));
        }
        let bases = Request { verdict: Verdict::Accepted, window: request.window.widened(), ..request.clone() };
        let walker = Walker::for_request(machine.clone(), &bases).unwrap_or_else(|_| Walker::new(machine));
        let mut misses = NearMisses { walker, outside: None };
        if !super::succeeds_often(&misses, request) {
            match outside() {
                Ok(walker) => misses.outside = Some(walker),
                Err(error) if error.kind() == ErrorKind::Empty => return Err(error),
                Err(_) => {}
            }
        }
        Ok(Box::new(misses))
    }

    /// A character for a slip in the stretch at `sites[index]`: if a few tries find one, one that `state` refuses.
    fn wrong_char(
        &self,
        rng: &mut Rng,
        slip: Slip,
        right: &str,
        state: StateId,
        sites: &[Site],
        index: usize,
    ) -> Option<char> {
        // A character just outside a range stands in for one inside; one that is valid close by comes on top.
        let (neighbours, close_by) = if matches!(slip, Slip::Replace) { (60, 68) } else { (15, 55) };
        let (walker, last, mut choice, mut tries) = (&self.walker, sites.len() - 1, None, 4);
        let similar = slip::confusable(right.bytes().next().unwrap_or(0));
        while tries > 0 {
            tries -= 1;
            let found = match rng.below(100) {
                ..25 if matches!(slip, Slip::Replace) && !similar.is_empty() => Some(*rng.pick(similar) as char),
                roll if roll < neighbours && last > 0 => {
                    walker.pool_at(sites[index - (index == last) as usize]).neighbour(rng)
                }
                roll if roll < close_by => {
                    let near = sites[(index + rng.below(4)).saturating_sub(2).min(last)];
                    walker.any_pool(rng, near.state).map(|pool| pool.pick(rng))
                }
                ..78 => walker.any_class(rng).map(|pool| pool.pick(rng)),
                _ => Some(slip::stray(rng, right.chars().next())),
            };
            if let Some(c) = found
                && walker.machine.alphabet.symbol(c).is_some()
            {
                choice = found;
                if walker.machine.step(state, c).is_none() {
                    break;
                }
            }
        }
        choice
    }

    fn slip(&self, rng: &mut Rng, window: Window, draft: &mut Draft) -> bool {
        let Draft { text, base, trail, .. } = draft;
        let (machine, sites) = (&*self.walker.machine, trail.sites.as_slice());
        let (mut index, mut inside) = match (trail.aim, rng.below(100)) {
            (Some(aim), 0..80) => (aim, false),
            (_, roll) => (rng.below(sites.len()), roll % 4 == 0),
        };
        let slip = Slip::choose(rng, index + 1 == sites.len() || self.walker.pool_at(sites[index]).is_single());
        if !matches!(slip, Slip::Insert) && index > 0 && index + 1 == sites.len() {
            (index, inside) = (index - 1, rng.percent(50));
        }
        let (mut offset, mut state) = (sites[index].offset as usize, sites[index].state);
        if inside && let Some(next) = sites.get(index + 1) {
            let stretch = &base[offset..next.offset as usize];
            for c in stretch[..slip::any_boundary(rng, stretch)].chars() {
                (offset, state) = (offset + c.len_utf8(), machine.step(state, c).unwrap_or(state));
            }
        }
        let mut wrong = '\0';
        if slip.takes_char() {
            let Some(c) = self.wrong_char(rng, slip, &base[offset..], state, sites, index) else { return false };
            wrong = c;
        }
        let reach =
            if matches!(slip, Slip::Omit) { [1, 1, 1, 1, 2, 3, 0, 0] } else { [1, 2, 2, 2, 3, 4, 0, 0] }[rng.below(8)];
        let end = (reach > 0).then(|| sites[(index + reach).min(sites.len() - 1)].offset as usize);
        slip.apply(rng, base, offset, end, wrong, text);
        let worse =
            slip::maybe_worsen(rng, text, |rng| self.walker.any_class(rng).map_or(wrong, |pool| pool.pick(rng)));
        let accepted = if worse || !machine.is_deterministic() {
            machine.accepts(text)
        } else {
            machine.accepts_from(state, &text[offset..])
        };
        !accepted && window.holds(text) && (!worse || text.chars().all(|c| machine.alphabet.symbol(c).is_some()))
    }
}

impl Draw for NearMisses {
    fn attempt(&self, rng: &mut Rng, window: Window, draft: &mut Draft) -> bool {
        const AIMED: usize = 55;
        const SLIPS_PER_WALK: usize = 6;
        // Where every accepted string is too long, a slip may still cut one short enough.
        let mut bases = window.widened();
        let shortest = self.walker.span().0;
        if shortest <= window.max + Window::TAIL {
            bases.max = bases.max.max(shortest);
        }
        draft.base.clear();
        if self.walker.append::<true>(rng, bases, AIMED, &mut draft.base, &mut draft.trail) {
            for _ in 0..SLIPS_PER_WALK {
                if self.slip(rng, window, draft) {
                    return true;
                }
            }
        }
        self.outside.as_ref().is_some_and(|outside| outside.attempt(rng, window, draft))
    }
}
