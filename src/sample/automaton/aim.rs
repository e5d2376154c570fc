//! Puts a [`Target`] into a random text: the way to one of its steps, the edit, and a walk to the end.

use super::spots::Step;
use super::table::Transition;
use super::targets::{Edit, Target};
use super::walk::{Walk, WalkBias};
use super::walker::{Aim, Course, Walker};
use super::wrong::Evidence;
use crate::automaton::StateId;
use crate::sample::{Draft, Rng};

/// Where a text has its edit.
pub(super) struct Edited {
    /// In bytes.
    pub(super) offset: usize,
    /// The state that the text before it leads to.
    pub(super) state: StateId,
    pub(super) evidence: Evidence,
}

impl Walker {
    /// Overwrites `draft.text` with a text that has the target. The accepted text that it is made from has at most
    /// `spare` characters more than it needs, and at most `longest`. The result is `None` if there is no such text.
    #[inline]
    pub(super) fn write_target(
        &self,
        rng: &mut Rng,
        target: &Target,
        spare: usize,
        longest: usize,
        draft: &mut Draft,
    ) -> Option<Edited> {
        let Step {
            way,
            source,
            transition,
        } = rng.pick(&target.steps);
        let rest = match &target.edit {
            Edit::OmitBefore(next) => 1 + next.nearest,
            _ => transition.nearest,
        };
        let needed = (way.length() + 1 + rest) as usize;
        if needed > longest {
            return None;
        }
        let course = Course {
            budget: if needed + spare < longest {
                needed + spare
            } else {
                longest
            },
            aim: Some(Aim {
                state: way.through,
                depth: way.depth,
            }),
        };
        draft.text.clear();
        let bias = WalkBias::choose(rng);
        let mut walk = self.set_out::<false>(rng, course, bias, &mut draft.text, &mut draft.trail);
        let mut taken = 0;
        while taken < way.detour.len() {
            walk.take(&way.detour[taken]);
            taken += 1;
        }
        let mut edited = Edited {
            offset: walk.out.len(),
            state: *source,
            evidence: Evidence::Inconclusive,
        };
        match &target.edit {
            Edit::Write(chars) | Edit::Insert(chars) => {
                let c = *rng.pick(chars);
                walk.out.push(c);
                if self.machine.step(*source, c).is_none() {
                    edited.evidence = Evidence::Refused;
                }
                if matches!(target.edit, Edit::Write(_)) {
                    walk.skip(transition);
                } else {
                    walk.take(transition);
                }
            }
            Edit::Omit(steps) => {
                walk.take(transition);
                follow_chain(&mut walk, *steps);
                walk.out.truncate(edited.offset);
            }
            Edit::OmitBefore(next) => {
                walk.skip(transition);
                walk.take(next);
            }
            Edit::Repeat(steps) => {
                walk.take(transition);
                follow_chain(&mut walk, *steps);
                walk.out.extend_from_within(edited.offset..);
            }
            Edit::RepeatGroup => {
                walk.take(transition);
                while !self.ends_group(*source, transition, walk.at)
                    && let Some(next) = walk.peek(rng.next() as u32)
                {
                    walk.take(next);
                }
                walk.out.extend_from_within(edited.offset..);
            }
            Edit::Stop => return Some(edited),
        }
        walk.finish();
        Some(edited)
    }

    /// Whether a walk that left `source` by `opening` could go on from `at` as it could have without that.
    fn ends_group(&self, source: StateId, opening: &Transition, at: &Transition) -> bool {
        let entry = self.table.entry(source);
        let is_open_again = |other: &Transition| {
            let is_onward = other.target != opening.target && other.target != source;
            is_onward && self.table.after(at).iter().any(|next| next.target == other.target)
        };
        (entry.nearest == 0 && at.nearest == 0) || self.table.after(entry).iter().any(is_open_again)
    }
}

/// Takes the rest of so many steps, after the first. There is only one way on, so the budget allows for them.
#[inline(always)]
fn follow_chain(walk: &mut Walk<false>, mut steps: u32) {
    while steps > 1
        && let Some(next) = walk.peek(0)
    {
        walk.take(next);
        steps -= 1;
    }
}
