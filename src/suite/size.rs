//! Long runs and deep nesting: a few of moderate size for `Coverage::Standard`, and `Coverage::Extremes`.
//!
//! Regexes, lexers and grammars each find their *pumps*, which are texts with a part that can be repeated. This file
//! picks the sizes, and keeps them within the limits.

use super::{Collector, Target};
use crate::error::Result;
use crate::util::SharedSort;

/// Beyond buffers of 16 and 32, and with 20 digits beyond 64 bits.
const STANDARD_RUNS: [usize; 2] = [20, 40];
const STANDARD_DEPTHS: [usize; 2] = [16, STANDARD_NESTING];
/// How often a rule may stand inside itself in `Standard`. The parsers that limit nesting allow 50 levels or more.
pub(crate) const STANDARD_NESTING: usize = 32;

/// The steps pass the usual limits one at a time, such as 128, 256, 512, 1,024 and 65,536.
const EXTREME_RUNS: [usize; 7] = [100, 300, 1000, 3000, 10_000, 100_000, 1_000_000];
const EXTREME_DEPTHS: [usize; 8] = [100, 200, 400, 1000, 3000, 10_000, 30_000, 100_000];

/// The length of a text is foreseen from those of this size, and of twice and three times it.
const SAMPLE_SIZE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Growth {
    Nesting,
    /// A run of characters, or a list.
    Run,
}

impl Growth {
    fn extreme_sizes(self) -> &'static [usize] {
        match self {
            Growth::Nesting => &EXTREME_DEPTHS,
            Growth::Run => &EXTREME_RUNS,
        }
    }
}

type Write<'a> = Box<dyn Fn(usize) -> Option<String> + 'a>;

/// A text for each size from one on.
pub(super) struct Pump<'a> {
    name: String,
    growth: Growth,
    /// The greatest size that `Standard` may use.
    most_in_standard: usize,
    write: Write<'a>,
}

impl<'a> Pump<'a> {
    pub(super) fn new(name: String, growth: Growth, write: impl Fn(usize) -> Option<String> + 'a) -> Pump<'a> {
        Pump {
            name,
            growth,
            most_in_standard: usize::MAX,
            write: Box::new(write),
        }
    }

    pub(super) fn in_standard_at_most(self, most_in_standard: usize) -> Pump<'a> {
        Pump {
            most_in_standard,
            ..self
        }
    }

    /// The same pump inside a larger text. `owner` names what its own text is there.
    pub(super) fn within(self, owner: &str, before: String, after: String) -> Pump<'a> {
        let write = self.write;
        Pump {
            name: format!("{owner}, {}", self.name),
            write: Box::new(move |size| Some(format!("{before}{}{after}", write(size)?))),
            ..self
        }
    }

    pub(super) fn nests(&self) -> bool {
        self.growth == Growth::Nesting
    }

    fn target(&self, size: usize) -> Target {
        let unit = match self.growth {
            Growth::Nesting => "deep",
            Growth::Run => "times",
        };
        Target::of_size(&self.name, size, unit)
    }

    /// How the length grows, which is with the square of the depth where each level is indented.
    fn lengths(&self) -> Option<Lengths> {
        let length = |multiple: usize| Some((self.write)(multiple * SAMPLE_SIZE)?.chars().count() as f64);
        let first = length(1)?;
        let second = length(2)?;
        let third = length(3)?;
        Some(Lengths {
            first,
            rise: second - first,
            bend: (third - 2.0 * second + first).max(0.0),
        })
    }
}

/// A polynomial of degree two, by its finite differences at the sampled sizes.
struct Lengths {
    first: f64,
    rise: f64,
    bend: f64,
}

impl Lengths {
    fn at(&self, size: usize) -> usize {
        let steps = size as f64 / SAMPLE_SIZE as f64 - 1.0;
        (self.first + self.rise * steps + self.bend * steps * (steps - 1.0) / 2.0).ceil() as usize
    }

    /// The greatest size up to `wanted` whose text has at most `room` characters, or zero.
    fn fitting(&self, wanted: usize, room: usize) -> usize {
        let mut fits = 0;
        let mut too_large = wanted + 1;
        while too_large - fits > 1 {
            let middle = fits.midpoint(too_large);
            if self.at(middle) <= room {
                fits = middle;
            } else {
                too_large = middle;
            }
        }
        fits
    }
}

/// Whether a pumped text is accepted, or `None` if its verdict would cost too much.
pub(super) type Judge<'a> = &'a mut dyn FnMut(&str) -> Option<bool>;

/// Adds the sizes of `Standard`. Those that do not hold up are passed over, since no criterion promises them.
pub(super) fn cover_moderately(pumps: &[Pump], judge: Judge, out: &mut Collector) -> Result<()> {
    for pump in pumps {
        let sizes = match pump.growth {
            Growth::Nesting => STANDARD_DEPTHS,
            Growth::Run => STANDARD_RUNS,
        };
        for size in sizes.map(|size| size.min(pump.most_in_standard)) {
            if let Some(text) = (pump.write)(size)
                && text.chars().count() <= out.room_for_text()
                && judge(&text) == Some(true)
            {
                out.add_if_roomy(text, [pump.target(size)])?;
            }
        }
    }
    Ok(())
}

/// Adds the sizes of `Extremes`, the small ones of all pumps first, so that the limits cut off only the largest. A pump
/// ends at the first size that is out of reach, which is listed as uncovered.
pub(super) fn cover_extremes(pumps: &[Pump], judge: Judge, out: &mut Collector) -> Result<()> {
    let mut steps = Vec::new();
    for (index, pump) in pumps.iter().enumerate() {
        steps.extend(
            pump.growth
                .extreme_sizes()
                .iter()
                .map(|&size| (size, pump.growth, index)),
        );
    }
    steps.order_by(Ord::cmp);
    let lengths: Vec<Option<Lengths>> = pumps.iter().map(Pump::lengths).collect();
    // By pump, the greatest size so far, or `None` once it has ended.
    let mut reached = vec![Some(0); pumps.len()];
    for (wanted, _, index) in steps {
        let Some(previous) = reached[index] else { continue };
        let pump = &pumps[index];
        match extreme_text(pump, lengths[index].as_ref(), previous, wanted, judge, out) {
            Ok((size, text)) => {
                out.add(text, [pump.target(size)])?;
                reached[index] = Some(size).filter(|&size| size == wanted);
            }
            Err(reason) => {
                out.uncovered.push(pump.target(wanted).with_remark(reason));
                reached[index] = None;
            }
        }
    }
    Ok(())
}

/// The text of the size `wanted`, or of the greatest above `previous` that a string may have, or why there is none.
fn extreme_text(
    pump: &Pump,
    lengths: Option<&Lengths>,
    previous: usize,
    wanted: usize,
    judge: Judge,
    out: &Collector,
) -> Result<(usize, String), &'static str> {
    const UNWRITTEN: &str = "no accepted text was found";
    const TOO_LONG: &str = "beyond the `string_length` limit";
    let lengths = lengths.ok_or(UNWRITTEN)?;
    let size = lengths.fitting(wanted, out.limits.string_length);
    if size <= previous {
        return Err(TOO_LONG);
    }
    if lengths.at(size) > out.room_for_text() {
        return Err("beyond the `suite_size` limit");
    }
    let text = (pump.write)(size).ok_or(UNWRITTEN)?;
    if text.chars().count() > out.room_for_text() {
        return Err(TOO_LONG);
    }
    match judge(&text) {
        Some(true) => Ok((size, text)),
        Some(false) => Err(UNWRITTEN),
        None => Err("its exact verdict would take too long"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    fn extremes(pump: Pump, limits: Limits) -> Collector {
        let mut out = Collector::new(limits);
        cover_extremes(&[pump], &mut |_| Some(true), &mut out).unwrap();
        out
    }

    #[test]
    fn the_last_step_is_cut_to_the_longest_string() {
        let pump = Pump::new("a".into(), Growth::Run, |size| Some(format!("<{}>", "ab".repeat(size))));
        let texts = extremes(pump, Limits::new().string_length(1000)).into_texts();
        assert_eq!(Vec::from_iter(texts.iter().map(String::len)), [202, 602, 1000]);
    }

    #[test]
    fn a_text_that_grows_with_the_square_is_never_written_too_long() {
        let write = |size: usize| {
            assert!(size * size <= 50_000);
            Some(" ".repeat(size * size))
        };
        let out = extremes(
            Pump::new("a".into(), Growth::Nesting, write),
            Limits::new().string_length(50_000),
        );
        assert_eq!(out.into_texts().last().unwrap().len(), 223 * 223);
    }

    #[test]
    fn what_the_suite_has_no_room_for_is_uncovered() {
        let pump = Pump::new("a".into(), Growth::Run, |size| Some("a".repeat(size)));
        let out = extremes(pump, Limits::new().suite_size(500));
        assert_eq!(
            out.uncovered[0].to_string(),
            "a, 1000 times (beyond the `suite_size` limit)"
        );
        assert_eq!(out.entries.len(), 2);
    }
}
