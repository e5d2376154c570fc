//! Marker types that stand for a language, so that it can be named in a type and is compiled once.

use super::sample::Sample;
use super::strings::Strings;

/// A type that stands for a language or a lexer. [`language!`](crate::language!) and [`lexer!`](crate::lexer!)
/// declare one, and nothing else may implement it.
pub trait Marker: __private::Sealed + 'static {
    /// What its strategies yield.
    type Sample: Sample;

    /// Its accepted strings.
    fn accepted() -> Strings<Self::Sample>;

    /// Its rejected strings.
    fn rejected() -> Strings<Self::Sample>;
}

/// Declares a marker type for a language, which is compiled on first use and then shared.
///
/// The expression is a `Result<Language, Error>` and may use `?` on any error.
///
/// ```
/// use nearmiss::Language;
///
/// nearmiss::language!(pub Number = Language::regex("-?[0-9]+"));
/// assert!(Number::language().contains("-12"));
/// ```
///
/// # Panics
///
/// Each use of the marker panics with the diagnostic if the expression gives an error.
#[macro_export]
macro_rules! language {
    ($(#[$meta:meta])* $vis:vis $name:ident = $language:expr $(;)?) => {
        $crate::__marker!($(#[$meta])* $vis $name, language, $crate::Language, ::std::string::String, $language);
    };
}

/// Declares a marker type for a [`bytes::Language`](crate::bytes::Language), as [`language!`](crate::language!) does for
/// one of text.
///
/// ```
/// nearmiss::byte_language!(High = nearmiss::bytes::Language::regex(r"(?-u)[\x80-\xFF]+"));
/// assert!(High::language().contains(b"\xFF"));
/// ```
///
/// # Panics
///
/// Each use of the marker panics with the diagnostic if the expression gives an error.
#[macro_export]
macro_rules! byte_language {
    ($(#[$meta:meta])* $vis:vis $name:ident = $language:expr $(;)?) => {
        $crate::__marker!($(#[$meta])* $vis $name, language, $crate::bytes::Language, ::std::vec::Vec<u8>, $language);
    };
}

/// Declares a marker type for a lexer, as [`language!`](crate::language!) does for a language. The token type
/// follows the name, and must be `Send + Sync`.
///
/// ```
/// use nearmiss::Lexer;
///
/// nearmiss::lexer!(Words: char = Lexer::builder().regex('w', "[a-z]+").skip(" ").build());
/// assert_eq!(Words::lexer().tokenize("a b").tokens().len(), 2);
/// ```
///
/// # Panics
///
/// Each use of the marker panics with the diagnostic if the expression gives an error.
#[macro_export]
macro_rules! lexer {
    ($(#[$meta:meta])* $vis:vis $name:ident : $kind:ty = $lexer:expr $(;)?) => {
        $crate::__marker!($(#[$meta])* $vis $name, lexer, $crate::Lexer<$kind>, $crate::Lexed<$kind>, $lexer);
    };
}

/// Declares a marker type for a [`bytes::Lexer`](crate::bytes::Lexer), as [`lexer!`](crate::lexer!) does for one of text.
///
/// ```
/// nearmiss::byte_lexer!(High: char = nearmiss::bytes::Lexer::builder().regex('h', r"(?-u)[\x80-\xFF]").build());
/// assert_eq!(High::lexer().tokenize(b"\xFE\xFF").tokens().len(), 2);
/// ```
///
/// # Panics
///
/// Each use of the marker panics with the diagnostic if the expression gives an error.
#[macro_export]
macro_rules! byte_lexer {
    ($(#[$meta:meta])* $vis:vis $name:ident : $kind:ty = $lexer:expr $(;)?) => {
        $crate::__marker!($(#[$meta])* $vis $name, lexer, $crate::bytes::Lexer<$kind>, $crate::bytes::Lexed<$kind>, $lexer);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __marker {
    ($(#[$meta:meta])* $vis:vis $name:ident, $getter:ident, $compiled:ty, $sample:ty, $build:expr) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug)]
        $vis struct $name;

        impl $name {
            /// What this type stands for, compiled on first use.
            #[track_caller]
            $vis fn $getter() -> &'static $compiled {
                static CELL: $crate::__private::Declared<$compiled> = $crate::__private::Declared::new();
                CELL.get(stringify!($name), || {
                    let built: ::std::result::Result<$compiled, $crate::Error> = $build;
                    built.map_err(::std::convert::Into::into)
                })
            }
        }

        impl $crate::__private::Sealed for $name {}

        impl $crate::Marker for $name {
            type Sample = $sample;

            fn accepted() -> $crate::Strings<$sample> {
                $name::$getter().accepted()
            }

            fn rejected() -> $crate::Strings<$sample> {
                $name::$getter().rejected()
            }
        }
    };
}

/// What the macros expand to. It is not part of the API.
#[doc(hidden)]
pub mod __private {
    use once_cell::sync::OnceCell;

    pub trait Sealed {}

    type Error = Box<dyn std::error::Error>;

    pub struct Declared<T>(OnceCell<Result<T, String>>);

    impl<T> Declared<T> {
        #[allow(clippy::new_without_default, reason = "it is only ever a static")]
        pub const fn new() -> Self {
            Declared(OnceCell::new())
        }

        #[track_caller]
        pub fn get(&self, name: &str, build: impl FnOnce() -> Result<T, Error>) -> &T {
            match self.0.get_or_init(|| build().map_err(|error| error.to_string())) {
                Ok(value) => value,
                Err(error) => panic!("`{name}` does not compile\n{error}"),
            }
        }
    }
}
