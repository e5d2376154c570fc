//! Finds an accepted text close to a rejected one.
//!
//! `word` edits the terminals, `completion` finishes a word that ends too early, and `text` writes the result. A
//! repair is close but not always the closest, and the recogniser has the last word on it.

mod completion;
mod text;
mod word;
