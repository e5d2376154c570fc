//! Refuses a pattern that was pasted with the slashes and flags of JavaScript or Perl, as in `/^[a-z]+$/i`.
//!
//! A slash is an ordinary character, so this is only for a pattern that matches nothing as it stands.

use crate::error::{Error, ErrorKind, Result};
use crate::source::Span;

/// The flags that the regex crate has too, and those that say nothing about which texts match as a whole.
const SHARED_FLAGS: &str = "imsx";
const OTHER_FLAGS: &str = "dguvy";

/// `pattern` matches nothing.
pub(super) fn check(pattern: &Span) -> Result<()> {
    let Some((inside, flags)) = pattern.text().strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) else {
        return Ok(());
    };
    let has_only_flags = flags
        .chars()
        .all(|flag| SHARED_FLAGS.contains(flag) || OTHER_FLAGS.contains(flag));
    // Without an anchor, it is not the slashes that leave it empty.
    let has_anchor = inside.replace("[^", "").contains(['^', '$']) || inside.contains(r"\A") || inside.contains(r"\z");
    if !has_only_flags || !has_anchor {
        return Ok(());
    }
    let kept: String = SHARED_FLAGS.chars().filter(|&flag| flags.contains(flag)).collect();
    let help = if kept.is_empty() {
        format!("drop the slashes: `{inside}`")
    } else {
        format!("drop the slashes, and write the flags as `(?{kept})`: `(?{kept}){inside}`")
    };
    let message = "this pattern matches nothing, since its slashes are characters that must stand outside its anchors";
    Err(Error::new(ErrorKind::Syntax, message).at(pattern, "").help(help))
}
