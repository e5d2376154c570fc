//! Finds the page headers and footers in a grammar that was cut from an RFC.
//!
//! A line counts as one only if all of it is prose in the layout of one. Any other line goes to the reader, so a
//! mistake here is a syntax error and never a lost alternative.

use rustc_hash::FxHashSet;

use super::cursor::is_blank;
use crate::source::Source;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// Months are told apart by this many letters, so that abbreviations count too.
const MONTH_LETTERS: usize = 3;

/// What separates the columns of a header or a footer.
const GAP: &str = "  ";

/// The source with its page headers and footers blanked out, and with `\n` for each lone `\r`. Offsets stay as they
/// are. `built_in` names the rules that a grammar can use without defining them.
pub(super) fn without_page_breaks(source: &Source, built_in: &[&str]) -> String {
    let text = source.text.replace("\r\n", " \n").replace('\r', "\n");
    let mut rules = defined_words(&text);
    rules.extend(built_in.iter().map(|name| name.to_lowercase()));
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        // Web pages and editors leave tabs and non-breaking spaces in the gaps.
        let plain = line.trim_matches(is_blank).replace('\t', GAP).replace(is_blank, " ");
        if is_header(&plain) || is_footer(&plain, &rules) {
            kept.push_str(&" ".repeat(line.len() - 1));
            kept.push('\n');
        } else {
            kept.push_str(line);
        }
    }
    kept
}

/// The rest of a line that ends with a mark such as `[Page 7]`.
pub(super) fn before_page_mark(line: &str) -> Option<&str> {
    let unclosed = line.trim_end_matches(is_blank).strip_suffix(']')?;
    let (before, number) = unclosed.rsplit_once("[Page ")?;
    if is_number(number) { Some(before) } else { None }
}

/// The words before the first `=` of each line that is no comment, in lower case.
fn defined_words(text: &str) -> FxHashSet<String> {
    let heads = text.lines().filter_map(|line| Some(line.split_once('=')?.0));
    let heads = heads.filter(|head| !head.contains([';', '#', '/', '*', '"']));
    heads.flat_map(words).map(str::to_lowercase).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '-' && c != '_')
        .filter(|word| !word.is_empty())
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a text has nothing but words, spaces and these signs.
fn is_prose(text: &str, signs: &str) -> bool {
    text.chars()
        .all(|c| c.is_alphanumeric() || c == ' ' || signs.contains(c))
}

/// As in `Fielding, et al.      Standards Track      [Page 7]`.
fn is_footer(line: &str, rules: &FxHashSet<String>) -> bool {
    let Some(columns) = before_page_mark(line).and_then(|before| before.strip_suffix(GAP)) else {
        return false;
    };
    let authors = columns.split(GAP).next().unwrap_or_default();
    // An apostrophe within a name opens no literal.
    let has_literal = columns
        .split(' ')
        .any(|word| word.starts_with('\'') || word.ends_with('\''));
    is_prose(columns, ".,&-:'\u{2019}")
        && !has_literal
        && authors.starts_with(char::is_alphabetic)
        && authors.contains(char::is_uppercase)
        && !words(authors).any(|word| rules.contains(&word.to_lowercase()))
}

/// As in `RFC 3986      URI Generic Syntax      January 2005`. No grammar has a bare year outside a comment, so the
/// title may have any sign that neither opens nor closes one.
fn is_header(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    let date = match words[..] {
        ["RFC", number, ref rest @ ..] if is_number(number) => rest.last_chunk(),
        ["Internet-Draft", ref rest @ ..] => rest.last_chunk(),
        _ => None,
    };
    let Some(&[month, year]) = date else { return false };
    let is_month = MONTHS
        .iter()
        .any(|name| name.get(..MONTH_LETTERS) == month.get(..MONTH_LETTERS));
    is_month
        && is_number(year)
        && line.contains(GAP)
        && is_prose(line, ".,&-:'\u{2019}\"/()+_!@")
        && !line.contains("//")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_blanked(line: &str) -> bool {
        let source = Source::new("test", format!("a = b\r\n{line}\r\nb = \"é\"\r"));
        let kept = without_page_breaks(&source, &["DIGIT"]);
        assert_eq!(kept.find('é'), source.text.find('é'), "offsets are kept");
        !kept.contains(line)
    }

    #[test]
    fn headers_and_footers_are_blanked_out() {
        assert!(is_blanked("RFC 9999      Some Syntax      Jan 2005"));
        assert!(is_blanked("Doe, et al.\tStandards Track\u{a0}\u{a0}[Page 7]"));
    }

    #[test]
    fn a_line_that_could_be_grammar_text_is_kept() {
        assert!(!is_blanked("/ \"x\"      [Page 7]"));
        assert!(!is_blanked("B      [Page 7]"));
        assert!(!is_blanked("DIGIT      [Page 7]"));
    }
}
