//! Assertions such as `^`, `$` and `\b`, as tables over what stands on the two sides of a position.

/// What an assertion can tell about the text on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// The start or the end of the text.
    Boundary,
    LineFeed,
    Return,
    AsciiWord,
    OtherWord,
    Other,
}

/// A set of sides, with the [`bit`](Side::bit) of each.
pub(super) type SideSet = u8;

impl Side {
    pub(super) const COUNT: usize = 6;
    pub(super) const ANY: SideSet = (1 << Side::COUNT) - 1;

    /// Each side in order, with a text that has it.
    pub(crate) const EXAMPLES: [(Side, &str); Side::COUNT] = [
        (Side::Boundary, ""),
        (Side::LineFeed, "\n"),
        (Side::Return, "\r"),
        (Side::AsciiWord, "a"),
        (Side::OtherWord, "é"),
        (Side::Other, " "),
    ];

    pub(crate) fn of(c: char) -> Side {
        match c {
            '\n' => Side::LineFeed,
            '\r' => Side::Return,
            _ if !regex_syntax::is_word_character(c) => Side::Other,
            _ if c.is_ascii() => Side::AsciiWord,
            _ => Side::OtherWord,
        }
    }

    #[inline(always)]
    pub(super) fn bit(self) -> SideSet {
        1 << self as u8
    }

    #[inline(always)]
    pub(super) fn is_in(self, sides: SideSet) -> bool {
        sides & self.bit() != 0
    }
}

/// A test of a position: for each side before it, the sides that may come after. The default holds nowhere.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assertion([SideSet; Side::COUNT]);

impl Assertion {
    pub(crate) fn allow(&mut self, before: Side, after: Side) {
        self.0[before as usize] |= after.bit();
    }

    #[inline(always)]
    pub(super) fn allowed_after(&self, before: Side) -> SideSet {
        self.0[before as usize]
    }

    pub(crate) fn holds(&self, before: Side, after: Side) -> bool {
        after.is_in(self.allowed_after(before))
    }

    /// Whether it can matter which of the two sides stands before a position, or after it.
    pub(super) fn tells_apart(&self, a: Side, b: Side) -> bool {
        self.allowed_after(a) != self.allowed_after(b) || self.0.iter().any(|&after| a.is_in(after) != b.is_in(after))
    }
}
