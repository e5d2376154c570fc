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

    /// The line of a test that binds `lexer` to the items of the input that the expression `input` gives.
    fn start_lexer(&self, input: &str) -> String;

    /// A pattern for the tokens of a kind.
    fn pattern(&self, kind: &Self::Kind) -> String;

    /// The lines of a test that the lexer yields at most `most` items from its first error on, with sound spans.
    fn recovery_assertion(&self, literal: &str, most: usize, layout: &[Self::Kind]) -> String {
        let mut lines = vec![
            format!("let input = {literal};"),
            self.start_lexer("input"),
            "let mut end = 0;".to_owned(),
            "for (count, item) in lexer.skip_while(|item| item.0.is_ok()).enumerate() {".to_owned(),
            format!("    assert!(count < {most}, \"the lexer does not end\");"),
        ];
        if !layout.is_empty() {
            let patterns: Vec<String> = layout.iter().map(|kind| self.pattern(kind)).collect();
            lines.push(format!(
                "    if matches!(item.0, Ok({})) {{ continue; }}",
                patterns.join(" | ")
            ));
        }
        let check_span = [
            "    let span = item.1;",
            r#"    assert!(end <= span.start && input.get(span.clone()).is_some(), "a bad span: {span:?}");"#,
            "    end = span.end;",
            "}",
        ];
        lines.extend(check_span.map(str::to_owned));
        format!("{{\n        {}\n    }}", lines.join("\n        "))
    }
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

    fn start_lexer(&self, input: &str) -> String {
        format!("let lexer = spanned({input}).into_iter(); // `spanned` is what the agreement test was given.")
    }

    fn pattern(&self, kind: &K) -> String {
        format!("{kind:?}")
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

    fn start_lexer(&self, input: &str) -> String {
        if self.is_logos {
            format!(
                "let lexer = <{} as logos::Logos>::lexer({input}).spanned(); // Or the lexer that the test was given.",
                short_type_name::<T>()
            )
        } else {
            format!("let lexer = lex({input}).into_iter(); // `lex` is what the agreement test was given.")
        }
    }

    /// `Token::Name { .. }` fits a variant of any shape, so the test needs neither values nor `PartialEq`.
    fn pattern(&self, name: &Name) -> String {
        format!("{}::{name:?} {{ .. }}", short_type_name::<T>())
    }

    fn assertion(&self, literal: &str, expected: &Outcome<Name>, layout: &[Name]) -> String {
        let mut items = Vec::new();
        for (name, span) in &expected.tokens {
            let span = if layout.contains(name) {
                "_".to_owned()
            } else {
                format!("({}, {})", span.start, span.end)
            };
            items.push(format!("(Ok({}), {span})", Kinds::<K>::pattern(self, name)));
        }
        if let Some(offset) = expected.error {
            items.push(format!("(Err(_), ({offset}, _)), .."));
        }
        let call = Kinds::<K>::start_lexer(self, literal);
        let collect = "let items: Vec<_> = lexer.map(|(token, span)| (token, (span.start, span.end))).collect();";
        format!(
            "{{\n        {call}\n        {collect}\n        assert!(matches!(items[..], [{}]));\n    }}",
            items.join(", ")
        )
    }
}
