//! Tells the notation of a grammar from its text.
//!
//! The sign after the names of most rules gives the family. Only `=` needs more, since EBNF, ABNF and pest share it.
//! Whatever shows no mark of another notation counts as EBNF, whose reader refuses what it cannot be sure of.

mod foreign;
mod outline;

use super::Notation;
pub(super) use foreign::Foreign;
pub(super) use outline::{Outline, Sign};

/// The notation that a text is most likely in. It is never Markdown.
pub(super) fn notation(outline: &Outline) -> Notation {
    if let Some(declared) = outline.lines_before_rules().find_map(declared_notation) {
        return declared;
    }
    match outline.sign() {
        Some(Sign::LeftArrow) => Notation::Peg,
        Some(Sign::Equals) if is_pest(outline) => Notation::Pest,
        Some(Sign::Equals) if is_abnf(outline) => Notation::Abnf,
        _ => Notation::Ebnf,
    }
}

/// ANTLR opens with `grammar Name;`, and LALRPOP with `grammar` and no name.
fn declared_notation(line: &str) -> Option<Notation> {
    let line = line.trim();
    let unqualified = ["lexer ", "parser "].iter().find_map(|kind| line.strip_prefix(kind));
    let rest = unqualified.unwrap_or(line).trim_start().strip_prefix("grammar")?;
    if rest.trim_start().starts_with([';', '(', '<', '[']) {
        return Some(Notation::Lalrpop);
    }
    let (name, _) = rest.strip_prefix(char::is_whitespace)?.split_once(';')?;
    let is_name = name.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    is_name.then_some(Notation::Antlr)
}

/// Each rule of pest stands in braces, with nothing after them. A lone rule of EBNF may look the same.
fn is_pest(outline: &Outline) -> bool {
    const MODIFIERS: [char; 4] = ['_', '@', '$', '!'];
    let bodies: Vec<&str> = outline.bodies().map(str::trim).collect();
    let is_in_braces = |body: &&str| {
        let unmodified = body.strip_prefix(MODIFIERS).unwrap_or(body);
        unmodified.trim_start().starts_with('{') && body.ends_with('}')
    };
    let has_sign_of_pest = |body: &&str| body.starts_with(MODIFIERS) || body.contains('~');
    let in_braces: Vec<&str> = bodies.iter().copied().filter(is_in_braces).collect();
    if in_braces.iter().any(has_sign_of_pest) {
        // A mistake in one rule should get the message of pest's reader.
        return 2 * in_braces.len() > bodies.len();
    }
    bodies.len() > 1 && in_braces.len() == bodies.len()
}

/// In EBNF a `;` ends a rule, and in ABNF it starts a comment.
fn is_abnf(outline: &Outline) -> bool {
    let is_terminated = |body: &str| body.trim_end().ends_with([';', '.']) && !has_comment(body);
    if outline.bodies().all(is_terminated) {
        return false;
    }
    let uncommented = outline.bodies().flat_map(str::lines).map(before_semicolon);
    let code = uncommented.collect::<Vec<_>>().join("\n");
    if has_numeric_value(&code) {
        return true;
    }
    if code.contains(['|', '{', ',']) {
        return false;
    }
    let has_leading_comment = outline.lines_before_rules().any(|line| line.trim().starts_with(';'));
    let has_slash = code.split_whitespace().any(|word| word == "/");
    has_leading_comment || has_slash || has_prefix_repetition(&code) || outline.bodies().any(has_comment)
}

fn before_semicolon(line: &str) -> &str {
    line.split_once(';').map_or(line, |(code, _)| code)
}

/// Whether words follow a `;` on its line, which are not the next rule.
fn has_comment(body: &str) -> bool {
    let mut after_semicolons = body.lines().filter_map(|line| Some(line.split_once(';')?.1));
    after_semicolons.any(|rest| !rest.trim().is_empty() && !rest.contains('='))
}

/// As in `%x41`, `%d65` and `%s"a"`.
fn has_numeric_value(code: &str) -> bool {
    code.split('%').skip(1).any(|rest| match rest.as_bytes() {
        [b'x' | b'X', digit, ..] => digit.is_ascii_hexdigit(),
        [b'd' | b'b', digit, ..] => digit.is_ascii_digit(),
        [b's' | b'i', b'"', ..] => true,
        _ => false,
    })
}

/// As in `*a`, `1*DIGIT` and `2DIGIT`.
fn has_prefix_repetition(code: &str) -> bool {
    code.split([' ', '\t', '\n', '(', '[']).any(|word| {
        let item = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '*');
        let count = &word[..word.len() - item.len()];
        let is_count_of_group = item.is_empty() && count.len() > 1 && count.contains('*');
        is_count_of_group || (!count.is_empty() && item.starts_with(|c: char| c.is_ascii_alphabetic() || c == '"'))
    })
}

#[cfg(test)]
mod tests {
    use super::Notation::*;
    use super::*;

    #[test]
    fn each_notation_is_told_by_its_marks() {
        for (expected, text) in [
            (Ebnf, "a ::= b / c\n/* x <- y\n z <- w */"),
            (Ebnf, "a = 3*b; b = \"%x41\";"),
            (Ebnf, "a = { b } ;\nb = { \"~\" } ;"),
            (Ebnf, "a = b c\nb = \"x\" | \"y\""),
            (Ebnf, "a = b, (* c; d *) c .\ntop = a,\n  grammar;"),
            (Ebnf, "list : item | list \",\" item ;"),
            (Abnf, "; a comment\nlist = DIGIT"),
            (Abnf, "list = 1*DIGIT"),
            (Abnf, "list = 1*( a b )"),
            (Abnf, "   a = \"x\" / b ; or else\n   b = %x41"),
            (Abnf, "a = b ; it's this.\nb = \"y\" ; and that."),
            (Pest, "a = @{ \"x\"+ }"),
            (Pest, "// c\na = { b | \"x\" }\nb = {\n  \"y\"\n}"),
            (Peg, "# c\nList <- Item (\",\" Item)*\nItem\n  <- \"a\" / \"b\""),
            (Peg, "A \u{2190} 'a'"),
            (Antlr, "/* c */\nparser grammar P;\ns: A;"),
            (Lalrpop, "use a::{\n  b::c,\n};\n#[LALR]\ngrammar;\nS: u8 = \"a\" => 1;"),
            (
                Lalrpop,
                "#![a]\nuse a::b;\n/* /* c */ */\ngrammar(x: u8);\nS: u8 = \"a\";",
            ),
            (Lalrpop, "use a::b;\ngrammar<'a>(x: u8);\npub S: () = \"a\";"),
        ] {
            assert_eq!(notation(&Outline::of(text)), expected, "{text}");
        }
    }
}
