//! What is settled once for a whole derivation: its shape and style, the length to aim at, and a node to pass through or
//! a number of features to show.
//!
//! All are only leanings. The one hard bound is the upper end of the length range.

use super::style::Style;
use super::table::{DerivationTable, NEUTRAL_WEIGHT, Op};
use super::tuning;
use crate::grammar::cfg::NodeId;
use crate::request::LengthRange;
use crate::sample::Rng;

/// The shape that one sentence leans to.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// The budget is spread at random, as in an ordinary text.
    Bushy,
    /// Each level hands all it has to one part that recurses.
    Deep,
    /// Many small items.
    Wide,
    /// One long leaf.
    Long,
}

impl Shape {
    #[inline(always)]
    pub(super) fn is_bushy(self) -> bool {
        matches!(self, Shape::Bushy)
    }
}

/// When a derivation joins the path to its aim.
///
/// An aim that is not fixed is said to float. The derivation then goes its own way, and joins the path when it comes
/// to a choice on it for the second time. That puts the aim in other contexts than its shortest one.
#[derive(Clone, Copy)]
pub(super) enum Steering {
    /// It has joined the path, or there is no aim.
    Fixed,
    /// It passes up the first choice on the path, which is mostly the one nearest the root.
    AwaitsFirstChoice,
    /// It joins at the next choice on the path that has room for the aim.
    AwaitsNextChoice,
}

/// What a sentence is derived for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// It is used as it is.
    Sample,
    /// It is to be edited and parsed, perhaps many times, and so should be small.
    Base,
}

pub(super) struct Plan {
    pub(super) style: Style,
    /// How many features it is to show. It is 0 unless the sentence is a tour.
    pub(super) features: u32,
    /// The length after which a tour gives up the features that are left.
    pub(super) tour_length: usize,
    pub(super) shape: Shape,
    /// Whether the shortest sentence is too short for the length range, so that no budget may go unused.
    pub(super) must_fill: bool,
    pub(super) target_length: usize,
    pub(super) steering: Steering,
}

impl Plan {
    /// Plans a sentence through `given_aim`, or now and then through an aim of its own. `aim_path` gets the nodes from
    /// the aim up to the root, or none. The result is `None` if every sentence is too short or too long.
    #[inline(always)]
    pub(super) fn choose(
        table: &DerivationTable,
        rng: &mut Rng,
        length_range: LengthRange,
        purpose: Purpose,
        given_aim: Option<NodeId>,
        aim_path: &mut Vec<NodeId>,
    ) -> Option<Plan> {
        let root = table.node(table.root);
        let goal = length_range.choose(rng, root.min, root.max)?;
        let is_given_aim = given_aim.is_some();
        let must_fill = length_range.min > root.min;
        let plain_percent = match purpose {
            _ if !table.has_plain_sentences => 0,
            Purpose::Sample => tuning::PLAIN_PERCENT,
            Purpose::Base => tuning::PLAIN_BASE_PERCENT,
        };
        aim_path.clear();
        let may_tour = matches!(purpose, Purpose::Sample) && !is_given_aim && !must_fill;
        if table.tour_percent > 0 && may_tour && rng.percent(table.tour_percent) {
            return Some(Plan::tour(table, rng, plain_percent));
        }
        let shape = if is_given_aim {
            Shape::Bushy
        } else {
            *rng.pick(&tuning::SHAPES)
        };

        let spare = goal - root.min;
        // A lower bound makes the goal long already, and a given aim is for a near miss, which should stay small.
        let slack = if must_fill || is_given_aim {
            spare
        } else {
            scale_for_structure(spare, shape, root.level)
        };
        // The tail limits only what the user did not ask for.
        let most_slack = if length_range.closed || must_fill {
            spare + table.tail
        } else {
            table.tail
        };
        let mut target_length = root.min + slack.min(most_slack);

        let wants_aim = shape.is_bushy() && wants_aim(table, rng);
        let may_float = !is_given_aim && may_float(table, rng);
        let aim = match given_aim {
            None if wants_aim => Some(*rng.pick(&table.aims)),
            given => given,
        };
        let mut steering = Steering::Fixed;
        if let Some(aim) = aim
            && find_path(table, rng, aim, length_range.max, aim_path)
        {
            if !must_fill {
                target_length += table.node(aim).through - root.min;
            }
            if may_float {
                steering = Steering::AwaitsFirstChoice;
            }
        }
        Some(Plan {
            style: Style::choose(rng, plain_percent, must_fill || !shape.is_bushy()),
            features: 0,
            tour_length: 0,
            shape,
            must_fill,
            target_length,
            steering,
        })
    }

    fn tour(table: &DerivationTable, rng: &mut Rng, plain_percent: usize) -> Plan {
        let shortest = table.node(table.root).min;
        Plan {
            style: Style::choose(rng, plain_percent, false),
            features: u32::from(*rng.pick(&tuning::TOUR_FEATURES)),
            tour_length: shortest + table.tail.min(tuning::TOUR_TAIL),
            shape: Shape::Bushy,
            must_fill: false,
            target_length: shortest,
            steering: Steering::Fixed,
        }
    }

    #[inline(always)]
    pub(super) fn is_tour(&self) -> bool {
        self.features > 0
    }
}

/// What a sentence may spend beyond the shortest, where a regex would get `spare`.
#[inline(always)]
fn scale_for_structure(spare: usize, shape: Shape, root_level: u32) -> usize {
    match shape {
        Shape::Bushy if root_level < tuning::NESTED_LEVEL => spare,
        Shape::Bushy => spare.saturating_mul(tuning::NESTED_SCALE) + tuning::NESTED_BONUS,
        Shape::Deep | Shape::Wide | Shape::Long => spare.saturating_mul(tuning::EXTREME_SCALE),
    }
}

#[inline(always)]
fn wants_aim(table: &DerivationTable, rng: &mut Rng) -> bool {
    if table.aims.is_empty() {
        return false;
    }
    let extra = (table.aims.len() / tuning::AIMS_PER_EXTRA_PERCENT).min(tuning::MOST_EXTRA_AIMED_PERCENT);
    rng.percent(tuning::AIMED_PERCENT + extra)
}

/// Only in a grammar that nests is a derivation likely to come to the same choices again.
#[inline(always)]
fn may_float(table: &DerivationTable, rng: &mut Rng) -> bool {
    table.node(table.root).level >= tuning::NESTED_LEVEL
        && rng.below(table.aims.len()) < tuning::FEW_AIMS
        && rng.percent(tuning::FLOATING_PERCENT)
}

/// Fills the empty `path` with the nodes from `aim` up to the root, unless the length or the weights rule the aim out.
fn find_path(table: &DerivationTable, rng: &mut Rng, aim: NodeId, max_length: usize, path: &mut Vec<NodeId>) -> bool {
    if table.node(aim).through > max_length {
        return false;
    }
    let mut child = aim;
    path.push(aim);
    while let Some(parent) = table.node(child).parent {
        if !weight_allows(table, rng, parent, child) {
            path.clear();
            return false;
        }
        path.push(parent);
        child = parent;
    }
    true
}

/// Takes a step as seldom as the user's weights would, so that aims do not bring back what was weighted down.
#[inline(always)]
fn weight_allows(table: &DerivationTable, rng: &mut Rng, parent: NodeId, child: NodeId) -> bool {
    let heaviest = match &table.node(parent).op {
        Op::Choice { alternatives, .. } => alternatives.iter().map(|&id| table.node(id).weight).max().unwrap_or(0),
        Op::Repeat(repetition) if repetition.min == 0 => NEUTRAL_WEIGHT,
        _ => return true,
    };
    let weight = table.node(child).weight;
    weight >= heaviest || rng.below(heaviest as usize) < weight as usize
}
