//! Inside the engine a byte is the character of its number, and a string of bytes is a string of those.

pub(crate) fn widen(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub(crate) fn narrow(octets: &str) -> Vec<u8> {
    octets.chars().map(|c| c as u8).collect()
}

/// As Rust writes a byte string.
pub(crate) fn literal(bytes: &[u8]) -> String {
    format!("b\"{}\"", bytes.escape_ascii())
}
