//! How the tokens of a lexer under test are compared with the kinds of its description: by value or by name.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use crate::api::lexer::lexed::Outcome;

/// Brings a description's kinds `K` and a lexer's tokens to one type.
pub(super) trait Kinds<K> {
    type Token;
    type Kind: Clone + PartialEq + Debug;

    fn of_spec(&self, kind: K) -> Self::Kind;

    fn of_token(&self, token: Self::Token) -> Self::Kind;

    /// The lines of a test that the input of this literal gives `expected`. The spans of `layout` mean nothing.
    fn assertion(&self, literal: &str, expected: &Outcome<Self::Kind>, layout: &[Self::Kind]) -> String;
}

/// The lexer yields the kinds themselves.
pub(super) struct ByValue;

impl<K: Clone + PartialEq + Debug> Kinds<K> for ByValue {
    type Token = K;
    type Kind = K;

    fn of_spec(&self, kind: K) -> K {
        kind
    }

    fn of_token(&self, token: K) -> K {
        token
    }

    fn assertion(&self, literal: &str, expected: &Outcome<K>, _: &[K]) -> String {
        format!(
            "assert_eq!(lex({literal}), (vec!{:?}, {:?}));",
            expected.tokens, expected.error
        )
    }
}

/// The name of a variant, which reports show without quotes.
#[derive(Clone, PartialEq)]
pub(super) struct Name(String);

impl Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The lexer yields a `T`, whose `Debug` starts with the name of its kind.
pub(super) struct ByName<T> {
    /// Whether the description was read from the source of `T`, which logos then gives a function `lexer`.
    is_logos: bool,
    token: PhantomData<T>,
}

impl<T> ByName<T> {
    pub(super) fn new(is_logos: bool) -> ByName<T> {
        ByName {
            is_logos,
            token: PhantomData,
        }
    }
}

/// The name of a type without its path and its arguments.
fn short_type_name<T>() -> &'static str {
    let full = std::any::type_name::<T>();
    let path = full.split('<').next().unwrap_or(full);
    path.rsplit("::").next().unwrap_or(path)
}

impl<K: AsRef<str>, T: Debug> Kinds<K> for ByName<T> {
    type Token = T;
    type Kind = Name;

    fn of_spec(&self, kind: K) -> Name {
        Name(kind.as_ref().to_owned())
    }

    /// `Number(1)` and `Number { value: 1 }` are both a `Number`. A token that is a string is its own name.
    fn of_token(&self, token: T) -> Name {
        let debug = format!("{token:?}");
        if let Some(name) = debug.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            return Name(name.to_owned());
        }
        let name = debug.split(['(', '{', ' ']).next().filter(|name| !name.is_empty());
        Name(name.unwrap_or(&debug).to_owned())
    }

    /// The pattern `Token::Name { .. }` fits a variant of any shape, so the test needs neither values nor `PartialEq`.
    fn assertion(&self, literal: &str, expected: &Outcome<Name>, layout: &[Name]) -> String {
        let type_name = short_type_name::<T>();
        let mut items = Vec::new();
        for (name, span) in &expected.tokens {
            let span = if layout.contains(name) {
                "_".to_owned()
            } else {
                format!("({}, {})", span.start, span.end)
            };
            items.push(format!("(Ok({type_name}::{name:?} {{ .. }}), {span})"));
        }
        if let Some(offset) = expected.error {
            items.push(format!("(Err(_), ({offset}, _)), .."));
        }
        let call = if self.is_logos {
            format!("let lexer = <{type_name} as logos::Logos>::lexer({literal}).spanned();")
        } else {
            format!("let lexer = lex({literal}).into_iter(); // `lex` is what the agreement test was given.")
        };
        let collect = "let items: Vec<_> = lexer.map(|(token, span)| (token, (span.start, span.end))).collect();";
        format!(
            "{{\n        {call}\n        {collect}\n        assert!(matches!(items[..], [{}]));\n    }}",
            items.join(", ")
        )
    }
}
