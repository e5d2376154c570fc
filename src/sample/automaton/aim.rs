//! Puts a [`Target`] into a random text: the way to one of its steps, the edit, and a walk to the end.

use super::spots::Step;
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
            Edit::Stop => return Some(edited),
        }
        walk.finish();
        Some(edited)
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
