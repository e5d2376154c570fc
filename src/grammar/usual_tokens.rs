//! The tokens that specifications leave undefined, because everyone knows them, with a pattern to offer for each.
//!
//! These are only ever shown to the user. No grammar gets one unasked.

pub(crate) struct UsualToken {
    /// In lower case, without separators and without the affixes below.
    names: &'static [&'static str],
    pub(crate) pattern: &'static str,
}

const IDENTIFIER: UsualToken = UsualToken {
    names: &[
        "ident",
        "identifier",
        "id",
        "name",
        "varname",
        "variable",
        "var",
        "symbol",
    ],
    pattern: "[A-Za-z_][A-Za-z0-9_]*",
};

/// No pattern holds a single quote or a slash, so each can stand between those as it is.
const OTHERS: [UsualToken; 13] = [
    usual(&["number", "num", "numeric", "numeral"], r"[0-9]+(\.[0-9]+)?"),
    usual(&["int", "integer", "nat", "natural", "decimal", "digits"], "[0-9]+"),
    usual(&["uint", "unsigned"], "[0-9]+u"),
    usual(&["float", "real", "double"], r"[0-9]+\.[0-9]+"),
    usual(&["string", "str", "quotedstring"], r#""([^"\\\n]|\\.)*""#),
    usual(&["bytes", "bytestring"], r#"b"([^"\\\n]|\\.)*""#),
    usual(&["bool", "boolean"], "true|false"),
    usual(&["digit"], "[0-9]"),
    usual(&["hexdigit", "hexdig"], "[0-9A-Fa-f]"),
    usual(&["letter", "alpha"], "[A-Za-z]"),
    usual(&["newline", "eol", "nl"], r"\r?\n"),
    usual(&["xidstart"], r"\p{XID_Start}"),
    usual(&["xidcontinue"], r"\p{XID_Continue}"),
];

/// The end of the input has no text of its own.
const END: UsualToken = usual(&["eof", "eoi", "endmarker", "endoffile"], "");

/// As in `TOK_IDENT` and `INT_LITERAL`.
const AFFIXES: [&str; 7] = ["t", "tok", "token", "lit", "literal", "const", "constant"];

const fn usual(names: &'static [&'static str], pattern: &'static str) -> UsualToken {
    UsualToken { names, pattern }
}

/// The words of a name in lower case, whether signs or capitals part them.
pub(crate) fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for c in name.chars() {
        if c.is_uppercase() && follows_small_letter {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() {
            c.to_ascii_lowercase()
        } else {
            ' '
        });
        follows_small_letter = c.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

impl UsualToken {
    pub(crate) fn named(name: &str) -> Option<&'static UsualToken> {
        let mut words = words_of(name);
        words.retain(|word| !AFFIXES.contains(&word.as_str()));
        let stem = words.concat();
        let mut all = [&IDENTIFIER, &END].into_iter().chain(&OTHERS);
        all.find(|token| token.names.contains(&stem.as_str()))
    }

    pub(crate) fn is_identifier(&self) -> bool {
        self.pattern == IDENTIFIER.pattern
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_known_in_any_style() {
        for name in ["INT", "intLit", "T_INTEGER", "integer-literal", "Integer constant"] {
            assert_eq!(UsualToken::named(name).unwrap().pattern, "[0-9]+", "{name}");
        }
        assert!(UsualToken::named("print").is_none());
        assert!(UsualToken::named("literal").is_none());
    }
}
