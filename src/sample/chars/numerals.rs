//! The numbers that random digits seldom spell: small ones, and those at the edges of the machine's types.
//!
//! They are written in the common ways, and each rule or token keeps those that it can spell.

use once_cell::sync::Lazy;

use crate::sample::rng::Rng;

/// The widths at which integers overflow. A double holds 53 bits exactly.
const WIDTHS: [u32; 9] = [7, 8, 15, 16, 31, 32, 53, 63, 64];

/// Each of these is a real month, day, hour, minute and second.
const TWO_DIGITS: [&str; 12] = ["01", "02", "03", "04", "05", "06", "07", "08", "09", "10", "11", "12"];

/// The ends of the calendar and of Unix time, and the kinds of leap year.
const YEARS: [&str; 8] = ["0001", "1900", "1970", "1999", "2000", "2024", "2038", "9999"];

const SMALL: &str = "0 1 2 3 4 5 8 10 100 -1 0.5 1.0 1.5 0x1";

/// Zeros, and the greatest, the least normal and the least number of a float and of a double, each with one beyond it.
const FLOAT_EDGES: &str = "0.0 -0.0 -0 0.1 0.30000000000000004 9007199254740993.0 1e308 1e309 1e-324 5e-324 \
    3.4028235e38 3.4028236e38 1.17549435e-38 1.4e-45 1.7976931348623157e308 1.7976931348623159e308 \
    -1.7976931348623157e308 2.2250738585072014e-308 4.9e-324 1.0e-400";

/// The ends of ASCII, of the surrogates and of Unicode, as escapes write them.
const CODE_POINTS: &str = "7F 80 FF 0000 007F D7FF D800 DFFF E000 FFFF 0000D800 0010FFFF 00110000";

/// How many numerals in a hundred are small, where the rule has edges too.
const SMALL_PERCENT: usize = 60;

static EDGES: Lazy<Vec<String>> = Lazy::new(|| {
    let mut edges = Vec::new();
    for width in WIDTHS {
        let power = 1_i128 << width;
        edges.extend([power - 1, power, power + 1].map(|edge| edge.to_string()));
        edges.extend([power - 1, power].map(|edge| format!("{edge:#X}")));
        let is_signed = (width + 1).is_power_of_two();
        if is_signed {
            edges.extend([-power, -power - 1].map(|edge| edge.to_string()));
        }
    }
    edges.extend(FLOAT_EDGES.split_whitespace().map(String::from));
    edges
});

/// The numerals that one rule or token can spell. All are ASCII.
#[derive(Debug, Default)]
pub(crate) struct Numerals {
    small: Vec<&'static str>,
    edges: Vec<&'static str>,
}

impl Numerals {
    pub(crate) fn among(mut accepts: impl FnMut(&str) -> bool) -> Numerals {
        let mut small: Vec<&str> = SMALL.split(' ').filter(|text| accepts(text)).collect();
        let mut edges: Vec<&str> = EDGES.iter().map(String::as_str).filter(|text| accepts(text)).collect();
        // Leading zeros are only for a field of fixed width. Elsewhere they may mean octal, or be an error.
        if !accepts("1") {
            small.extend(TWO_DIGITS.iter().chain(&YEARS).filter(|text| accepts(text)));
            if accepts("FF") || accepts("FFFF") || accepts("0010FFFF") {
                edges.extend(CODE_POINTS.split(' ').filter(|text| accepts(text)));
            }
        }
        Numerals { small, edges }
    }

    pub(crate) fn has(&self, small: &str) -> bool {
        self.small.contains(&small)
    }

    /// A numeral of at most `room` characters, if the one that is tried is so short.
    #[inline]
    pub(crate) fn pick(&self, rng: &mut Rng, room: usize) -> Option<&'static str> {
        let is_small = self.edges.is_empty() || rng.percent(SMALL_PERCENT);
        let list = if is_small { &self.small } else { &self.edges };
        let numeral = *list.get(rng.below(list.len()))?;
        if numeral.len() <= room { Some(numeral) } else { None }
    }
}

/// Overwrites each run of two or four digits from byte `start` on with a field of a real date or time. Says whether
/// there was one. The length stays the same.
pub(crate) fn write_calendar_fields(rng: &mut Rng, text: &mut String, start: usize) -> bool {
    let mut has_field = false;
    let mut at = start;
    while at < text.len() {
        let digits = text.as_bytes()[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let fields: &[&str] = match digits {
            2 => &TWO_DIGITS,
            4 => &YEARS,
            _ => &[],
        };
        if !fields.is_empty() {
            text.replace_range(at..at + digits, rng.pick::<&str>(fields));
            has_field = true;
        }
        at += digits + 1;
    }
    has_field
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_numerals_that_are_accepted_and_fit_are_picked() {
        let numerals = Numerals::among(|text| text.parse::<i16>().is_ok());
        let mut rng = Rng::new(1);
        let picked: Vec<&str> = (0..2000).filter_map(|_| numerals.pick(&mut rng, 5)).collect();
        assert!(picked.iter().all(|text| text.parse::<i16>().is_ok() && text.len() <= 5));
        assert!(["0", "-129", "32767"].iter().all(|text| picked.contains(text)));
        assert_eq!(Numerals::among(|_| false).pick(&mut rng, 5), None);
    }

    #[test]
    fn calendar_fields_leave_the_other_runs_and_what_came_before() {
        let mut text = "77é777é77".to_owned();
        assert!(write_calendar_fields(&mut Rng::new(1), &mut text, 2));
        assert!(TWO_DIGITS.contains(&text.strip_prefix("77é777é").unwrap()));
    }
}
