//! Where one word of a text ends and the next begins.

/// Whether two texts side by side would make one word of two.
pub(crate) fn run_together(left: &str, right: &str) -> bool {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    left.ends_with(is_in_word) && right.starts_with(is_in_word)
}
