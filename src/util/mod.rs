//! Small tools that know nothing of languages.

mod edit;
mod id;
mod interner;
mod lists;
mod scc;
mod shareable;
mod sort;
mod words;

pub(crate) use edit::{Edit, replaced};
pub(crate) use id::id;
pub(crate) use interner::Interner;
pub(crate) use lists::Lists;
pub(crate) use scc::components;
pub(crate) use shareable::Shareable;
pub(crate) use sort::SharedSort;
pub(crate) use words::run_together;
