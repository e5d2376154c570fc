//! Accepted and rejected strings as quickcheck arguments.
//!
//! quickcheck descends into the first candidate that fails, with no budget and no check for cycles. Each candidate
//! carries the driver as it stood, so shrinking goes on in place rather than starting over.

use std::fmt;
use std::ops::Deref;

use quickcheck::{Arbitrary, Gen};

use crate::api::declare::Marker;
use crate::api::sample::Sample;
use crate::api::sample::sealed::{Input, Sealed};
use crate::api::strings::Strings;
use crate::shrink::Shrinker;

#[derive(Clone)]
enum Progress {
    Drawn,
    Offered(Box<Shrinker>),
    /// quickcheck 1.1 prints no argument unless some candidate fails. So a drawn value that cannot shrink is
    /// offered once more, marked like this.
    Final,
}

fn draw<T: Sample>(strings: &Strings<T>, g: &mut Gen) -> String {
    // `u64::arbitrary` favours 0, 1 and MAX, so the seed is built from even choices.
    let bytes: [u8; 256] = std::array::from_fn(|byte| byte as u8);
    let seed = u64::from_le_bytes(std::array::from_fn(|_| g.choose(&bytes).copied().unwrap_or(0)));
    match strings.plan() {
        Ok(plan) => plan.draw_once(seed, Some(g.size())),
        Err(error) => panic!("{error}"),
    }
}

fn candidates<T: Sample>(
    strings: &Strings<T>,
    text: &str,
    progress: &Progress,
) -> impl Iterator<Item = (String, Progress)> + use<T> {
    let mut shrinker = match progress {
        Progress::Drawn => strings.plan().ok().map(|plan| plan.shrinker(text)),
        Progress::Offered(shrinker) => {
            let mut shrinker = (**shrinker).clone();
            shrinker.adopt(text);
            Some(shrinker)
        }
        Progress::Final => None,
    };
    let again = matches!(progress, Progress::Drawn).then(|| (text.to_owned(), Progress::Final));
    let simpler = std::iter::from_fn(move || {
        let shrinker = shrinker.as_mut()?;
        Some((
            shrinker.next_candidate_or_note()?,
            Progress::Offered(Box::new(shrinker.clone())),
        ))
    });
    simpler.chain(again)
}

macro_rules! argument {
    ($(#[$doc:meta])* $name:ident, $strings:ident) => {
        $(#[$doc])*
        pub struct $name<L: Marker> {
            value: L::Sample,
            progress: Progress,
        }

        impl<L: Marker> Arbitrary for $name<L> {
            fn arbitrary(g: &mut Gen) -> Self {
                let strings = L::$strings();
                $name { value: strings.wrap(draw(&strings, g)), progress: Progress::Drawn }
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                let strings = L::$strings();
                let candidates = candidates(&strings, &self.value.input().as_text(), &self.progress);
                Box::new(candidates.map(move |(text, progress)| $name { value: strings.wrap(text), progress }))
            }
        }

        impl<L: Marker> Clone for $name<L> {
            fn clone(&self) -> Self {
                $name { value: self.value.clone(), progress: self.progress.clone() }
            }
        }

        impl<L: Marker> Deref for $name<L> {
            type Target = <L::Sample as Sealed>::View;

            fn deref(&self) -> &Self::Target {
                self.value.view()
            }
        }

        impl<L: Marker<Sample: Sealed<Input = I>>, I: ?Sized> AsRef<I> for $name<L> {
            fn as_ref(&self) -> &I {
                self.value.input()
            }
        }

        impl<L: Marker> fmt::Debug for $name<L> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(&self.value, f)
            }
        }

        impl<L: Marker<Sample: Sealed<Input = str>>> fmt::Display for $name<L> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.as_ref())
            }
        }
    };
}

argument! {
    /// A quickcheck argument: a string in the language `L`. It derefs to `str` or `[u8]`, or for a lexer to
    /// [`Lexed`](crate::Lexed).
    ///
    /// It has at most `Gen::size` characters, unless the language has none so short.
    ///
    /// ```
    /// use nearmiss::{Accepted, Language};
    ///
    /// nearmiss::language!(Small = Language::regex("[0-9]{1,9}"));
    ///
    /// fn parses(text: Accepted<Small>) -> bool {
    ///     text.parse::<u32>().is_ok()
    /// }
    /// quickcheck::quickcheck(parses as fn(_) -> bool);
    /// ```
    ///
    /// # Panics
    ///
    /// Drawing one panics if `L` does not compile, or if no accepted string can be drawn from it.
    Accepted, accepted
}

argument! {
    /// A quickcheck argument: a near miss of the language `L`. It derefs and is sized like [`Accepted`].
    ///
    /// # Panics
    ///
    /// Drawing one panics if `L` does not compile, or if no rejected string can be drawn from it.
    Rejected, rejected
}
