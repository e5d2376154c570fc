//! A parser's message without the parts that come from the input.

/// Stands for a number or a quotation.
const GAP: char = '…';

/// Words after which parsers show a piece of the input, often without quotes.
const LEADS: [&str; 5] = ["found", "got", "unexpected token", "near", "but saw"];

/// The first line that is not blank, with numbers, quotations and what was "found" masked.
pub(crate) fn masked(message: &str) -> String {
    let line = message
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty())
        .unwrap_or("");
    let mut masked = String::new();
    let mut rest = line;
    while let Some(c) = rest.chars().next() {
        let starts_word = !masked.ends_with(char::is_alphanumeric);
        let hidden = match c {
            '0'..='9' if starts_word => rest.find(|c: char| !c.is_ascii_alphanumeric()).or(Some(rest.len())),
            '"' | '\'' | '`' if starts_word => Some(quotation_length(rest, c)),
            ' ' if ends_in_lead(&masked) => {
                masked.push(' ');
                Some(rest.len())
            }
            _ => None,
        };
        masked.push(if hidden.is_some() { GAP } else { c });
        rest = &rest[hidden.unwrap_or(c.len_utf8())..];
    }
    masked
}

fn ends_in_lead(text: &str) -> bool {
    let text = text.trim_end_matches(':').to_lowercase();
    let leads_with = |before: &str| !before.ends_with(char::is_alphanumeric) && !before.ends_with("not ");
    LEADS.iter().any(|lead| text.strip_suffix(lead).is_some_and(leads_with))
}

/// The quoted input may hold the quote itself, so the quotation ends at one that also ends a word.
fn quotation_length(text: &str, quote: char) -> usize {
    let mut ends = text.match_indices(quote).skip(1).map(|(at, _)| at + 1);
    let ends_word = |&end: &usize| text[end..].chars().next().is_none_or(|next| " ,.:;)".contains(next));
    ends.find(ends_word).unwrap_or(text.len())
}

/// The longest stretch of a masked message that all its instances contain.
pub(super) fn stable_part(masked: &str) -> &str {
    masked
        .split(GAP)
        .map(str::trim)
        .max_by_key(|part| part.len())
        .unwrap_or("")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn input_is_masked_and_words_are_kept() {
        for (message, expected) in [
            ("bad escape at line 1 column 12", "bad escape at line … column …"),
            ("unknown key \"a\"b\", sorry", "unknown key …, sorry"),
            ("can't read 'é' as utf8", "can't read … as utf8"),
            ("Expected: ), found: x at Line: 1", "Expected: ), found: …"),
            ("key not found in table\n 1 | text", "key not found in table"),
        ] {
            assert_eq!(masked(message), expected);
        }
        assert_eq!(stable_part("bad escape at line … column …"), "bad escape at line");
    }
}
