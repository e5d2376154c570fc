//! Marker types that stand for a language, so that it can be named in a type and is compiled once.

use crate::language::Language;

/// A type that stands for a language. [`language!`](crate::language!) declares one.
pub trait LanguageMarker: 'static {
    /// The language, compiled on first use.
    fn language() -> &'static Language;
}

/// Declares a marker type for a language, which is compiled on first use and then shared.
///
/// The expression is a `Result<Language, Error>` and may use `?`. If it fails, the first use panics with the
/// diagnostic.
///
/// ```
/// use nearmiss::Language;
///
/// nearmiss::language!(pub Number = Language::regex("-?[0-9]+"));
/// assert!(Number::language().contains("-12"));
/// ```
#[macro_export]
macro_rules! language {
    ($(#[$meta:meta])* $vis:vis $name:ident = $language:expr $(;)?) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug)]
        $vis struct $name;

        impl $name {
            /// The language, compiled on first use.
            #[track_caller]
            $vis fn language() -> &'static $crate::Language {
                static CELL: $crate::__private::Declared<$crate::Language> = $crate::__private::Declared::new();
                CELL.get(stringify!($name), || $language)
            }
        }

        impl $crate::LanguageMarker for $name {
            fn language() -> &'static $crate::Language {
                $name::language()
            }
        }
    };
}

/// What the macros expand to. It is not part of the API.
#[doc(hidden)]
pub mod __private {
    use once_cell::sync::OnceCell;

    use crate::error::Error;

    pub struct Declared<T>(OnceCell<Result<T, Error>>);

    impl<T> Declared<T> {
        #[allow(clippy::new_without_default)]
        pub const fn new() -> Self {
            Declared(OnceCell::new())
        }

        #[track_caller]
        pub fn get(&self, name: &str, build: impl FnOnce() -> Result<T, Error>) -> &T {
            match self.0.get_or_init(build) {
                Ok(value) => value,
                Err(error) => panic!("`{name}` does not compile\n{error}"),
            }
        }
    }
}
