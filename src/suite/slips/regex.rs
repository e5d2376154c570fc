//! The slips of a regex. Any word on which a variant differs is a text that tells it.

use super::budget::Budget;
use super::letters::Letters;
use super::nfa::Context;
use super::product::Product;
use super::variants::{self, Level};
use crate::error::Result;
use crate::notation::regex;
use crate::notation::written::Written;
use crate::request::Units;
use crate::source::Span;
use crate::suite::Collector;

pub(super) fn cover(pattern: &Span, units: Units, budget: &Budget, out: &mut Collector) -> Result<()> {
    let limits = out.limits;
    let mut written = Written::default();
    let root = regex::as_written(pattern, units, &mut written, &limits)?;
    let variants = variants::list(&mut written, root, Level::of(&units.all()));
    let letters = Letters::new(&written, &units.all(), 0, &limits)?;
    let context = Context {
        written: &written,
        letters: &letters,
        calls: &[],
        limits: &limits,
    };
    let mut product = Product::of_part(context, root, budget)?;
    super::cover_variants(&written, &variants, budget, out, &mut |variant| {
        product.settle(variant, &mut |_, found| Some(letters.spell(&found.word)))
    })
}
