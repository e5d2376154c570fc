//! Typed indices, so that a number for one table cannot be used on another.
//!
//! Hot loops compare ids by their `.0`, because the derived `==` is a function call in an unoptimised build.

/// Declares a `u32` newtype that indexes one kind of table.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        // Forced inline because users run these in unoptimised test builds.
        #[allow(dead_code, reason = "not every id needs both conversions")]
        impl $name {
            #[inline(always)]
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use id;
