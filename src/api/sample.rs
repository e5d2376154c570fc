//! The types that strategies yield, and how each is made from a drawn text.

use super::case::Case;
use super::language::Language;
use crate::request::Verdict;

/// What [`Strings`](crate::Strings) can yield. It is implemented by this crate alone.
pub trait Sample: sealed::Sealed {}

pub(crate) mod sealed {
    pub trait Sealed: Clone + std::fmt::Debug {
        /// The language or lexer that a value is made with.
        type Owner: Clone;

        /// What a quickcheck argument derefs to.
        type View: ?Sized;

        /// `str` or `[u8]`.
        type Input: ?Sized + Input;

        fn make(owner: &Self::Owner, text: String, accepted: bool) -> Self;

        fn view(&self) -> &Self::View;

        fn input(&self) -> &Self::Input;
    }

    /// What a language yields, as against a lexer.
    pub trait OfLanguage: Sealed {
        type Case: super::Sample<Owner = Self::Owner>;
    }

    pub trait Input {
        /// The form that the engine has it in.
        fn as_text(&self) -> std::borrow::Cow<'_, str>;
    }

    impl Input for str {
        fn as_text(&self) -> std::borrow::Cow<'_, str> {
            self.into()
        }
    }
}

impl Sample for String {}

impl sealed::Sealed for String {
    type Owner = Language;
    type View = str;
    type Input = str;

    fn input(&self) -> &str {
        self
    }

    fn view(&self) -> &str {
        self
    }

    #[inline]
    fn make(_: &Language, text: String, _: bool) -> String {
        text
    }
}

impl sealed::OfLanguage for String {
    type Case = Case;
}

impl sealed::OfLanguage for Case {
    type Case = Case;
}

impl Sample for Case {}

impl sealed::Sealed for Case {
    type Owner = Language;
    type View = Case;
    type Input = str;

    fn input(&self) -> &str {
        self.text()
    }

    fn view(&self) -> &Case {
        self
    }

    fn make(language: &Language, text: String, accepted: bool) -> Case {
        Case::new(language, text, Verdict::of(accepted))
    }
}
