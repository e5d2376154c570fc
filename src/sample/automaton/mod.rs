//! Strings of a regular language: random walks on its automaton, with one slip for a near miss.
//!
//! `table` lays the automaton out, `walker` chooses a length and an aim, and `walk` takes the steps or copies
//! `literals`. `near_miss` slips on the way or afterwards, with a character from `wrong` or a stretch from `stretch`.
//! `numbers` puts in numerals and dates. `spots` and `targets` list what a suite would cover, and `aim` puts one such
//! target into a walk. `uniform` stands apart, and counts.
//!
//! The walks are the hottest loops of the crate, and users run them unoptimised as well as optimised. That is the
//! reason for `#[inline(always)]`, for `while` in place of iterators, and for `select` where a jump would be
//! mispredicted.
//!
//! The chances in this folder are tuned, not derived. Each says what it trades, and changing one changes what seeds
//! draw.

mod aim;
mod literals;
pub(super) mod near_miss;
mod numbers;
mod spots;
mod stretch;
mod table;
mod targets;
#[cfg(test)]
mod tests;
pub(super) mod trail;
pub(super) mod uniform;
pub(super) mod walk;
pub(super) mod walker;
mod wrong;
