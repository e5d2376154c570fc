//! Finds an accepted text close to a rejected one: `word` edits its terminals, and `text` writes the result.

mod text;
mod word;
