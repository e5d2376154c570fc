//! Thin layers that put plans and the shrink driver behind the traits of proptest and quickcheck.

#[cfg(feature = "proptest")]
pub(crate) mod proptest;
#[cfg(feature = "quickcheck")]
pub(crate) mod quickcheck;
