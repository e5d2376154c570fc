//! A JSON recogniser with faults that can be switched on.

use nearmiss::{Grammar, Language};

/// One grammar that is read by character, and one with a lexer.
pub fn grammars() -> [Language; 2] {
    [
        include_str!("../../../examples/grammars/json.ebnf"),
        include_str!("../../../examples/grammars/json-tokens.ebnf"),
    ]
    .map(|text| Grammar::ebnf(text).unwrap().language("json").unwrap())
}

macro_rules! faults {
    ($($fault:ident $witness:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Fault { None, $($fault),* }

        /// Each fault with the length of the shortest text that shows it.
        pub const FAULTS: &[(Fault, usize)] = &[$((Fault::$fault, $witness)),*];
    };
}

faults! {
    TrailingCommaInArray 4 TrailingCommaInObject 7 LeadingComma 4 MissingComma 5 MissingColon 5 WrongCloser 2 UnclosedArray 1 NumberAsKey 5
    TrailingText 2 LeadingZero 2 LeadingPlus 2 BareMinus 1 EmptyFraction 2 EmptyExponent 2 ControlInString 3 AnyEscape 4 ShortUnicodeEscape 4
    AnyLetterAsHex 8 AnyCaseKeyword 4 OtherSpace 2
    UnicodeDigit 1 NanAndInfinity 3 EmptyIntegerPart 2 PlusInUnicodeEscape 8 NulEndsText 2

    NoUpperE 3 NoPlusInExponent 4 NoZeroInExponent 4 NoNegativeZero 2 NoSlashEscape 4 NoFormFeedEscape 4 NoUpperHex 8 NoDelete 3 NoAstral 3
    NoEmptyKey 6 NoEmptyObject 2 NoSpaceBeforeColon 7 NoCarriageReturn 2 NoScalarAtTop 1 DepthLimit 18 DigitLimit 17 ItemLimit 35 StringLimit 35
    NoExponentWithoutFraction 3 NoSpaceInEmptyArray 3 NoBackslashAtEnd 4 NoC1Control 3 NoSurrogateEscape 8
}

impl Fault {
    pub fn accepts(self, text: &str) -> bool {
        Faults(&[self]).accepts(text)
    }
}

#[derive(Clone, Copy)]
pub struct Faults<'a>(pub &'a [Fault]);

impl Faults<'_> {
    fn has(self, fault: Fault) -> bool {
        self.0.contains(&fault)
    }

    pub fn accepts(self, text: &str) -> bool {
        let mut reader = Reader {
            rest: text,
            faults: self,
        };
        reader.space();
        let scalar = !reader.rest.starts_with(['[', '{']);
        let read = reader.value(0).is_some() && !(scalar && self.has(Fault::NoScalarAtTop));
        reader.space();
        let at_nul = self.has(Fault::NulEndsText) && reader.rest.starts_with('\0');
        read && (reader.rest.is_empty() || at_nul || self.has(Fault::TrailingText))
    }
}

struct Reader<'a> {
    rest: &'a str,
    faults: Faults<'a>,
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl Reader<'_> {
    fn take(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let c = self.rest.chars().next().filter(|&c| wanted(c))?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.take(|c| c == wanted).is_some()
    }

    fn run(&mut self, wanted: impl Fn(char) -> bool) -> usize {
        std::iter::from_fn(|| self.take(&wanted)).count()
    }

    fn space(&mut self) -> usize {
        let faults = self.faults;
        self.run(|c| {
            matches!(c, ' ' | '\t' | '\n')
                || (c == '\r' && !faults.has(Fault::NoCarriageReturn))
                || (faults.has(Fault::OtherSpace) && c.is_whitespace())
        })
    }

    fn value(&mut self, depth: usize) -> Option<()> {
        for word in ["true", "false", "null"] {
            if self.rest.get(..word.len()).is_some_and(|head| {
                head == word || (self.faults.has(Fault::AnyCaseKeyword) && head.eq_ignore_ascii_case(word))
            }) {
                self.rest = &self.rest[word.len()..];
                return Some(());
            }
        }
        if self.faults.has(Fault::NanAndInfinity) {
            for word in ["NaN", "Infinity", "-Infinity"] {
                if let Some(rest) = self.rest.strip_prefix(word) {
                    self.rest = rest;
                    return Some(());
                }
            }
        }
        match self.take(|c| c == '[' || c == '{') {
            Some(opener) => require(depth < 8 || !self.faults.has(Fault::DepthLimit))
                .and_then(|()| self.items(opener == '{', depth + 1)),
            None if self.rest.starts_with('"') => self.string().map(drop),
            None => self.number(),
        }
    }

    fn items(&mut self, object: bool, depth: usize) -> Option<()> {
        let (faults, closer) = (self.faults, if object { '}' } else { ']' });
        let closes = |this: &mut Self| {
            this.eat(closer)
                || (faults.has(Fault::WrongCloser) && this.take(|c| c == ']' || c == '}').is_some())
                || (faults.has(Fault::UnclosedArray) && !object && this.rest.is_empty())
        };
        let spaced = self.space() > 0;
        if closes(self) {
            require(object || !spaced || !faults.has(Fault::NoSpaceInEmptyArray))?;
            return require(!object || !faults.has(Fault::NoEmptyObject));
        }
        if faults.has(Fault::LeadingComma) && self.eat(',') {
            self.space();
        }
        for count in 1.. {
            require(count <= 16 || !faults.has(Fault::ItemLimit))?;
            if object {
                let length = if faults.has(Fault::NumberAsKey) && !self.rest.starts_with('"') {
                    self.number().map(|()| 1)?
                } else {
                    self.string()?
                };
                require(length > 0 || !faults.has(Fault::NoEmptyKey))?;
                require(self.space() == 0 || !faults.has(Fault::NoSpaceBeforeColon))?;
                require(self.eat(':') || faults.has(Fault::MissingColon))?;
                self.space();
            }
            self.value(depth)?;
            self.space();
            if closes(self) {
                break;
            }
            require(
                self.eat(',')
                    || (faults.has(Fault::MissingComma)
                        && !self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '-')),
            )?;
            self.space();
            let trailing_comma = if object {
                Fault::TrailingCommaInObject
            } else {
                Fault::TrailingCommaInArray
            };
            if faults.has(trailing_comma) && closes(self) {
                break;
            }
        }
        Some(())
    }

    fn number(&mut self) -> Option<()> {
        let faults = self.faults;
        let digit = |c: char| c.is_ascii_digit() || (faults.has(Fault::UnicodeDigit) && c.is_numeric());
        let minus = self.take(|c| c == '-' || (c == '+' && faults.has(Fault::LeadingPlus))) == Some('-');
        let (zero, digits) = (self.rest.starts_with('0'), self.run(digit));
        let fraction = self.rest.starts_with('.');
        require(
            digits > 0 || (fraction && faults.has(Fault::EmptyIntegerPart)) || (minus && faults.has(Fault::BareMinus)),
        )?;
        require(
            (!zero || digits == 1 || faults.has(Fault::LeadingZero))
                && (digits <= 16 || !faults.has(Fault::DigitLimit)),
        )?;
        require(!(zero && minus && faults.has(Fault::NoNegativeZero)))?;
        if self.eat('.') {
            require(self.run(digit) > 0 || faults.has(Fault::EmptyFraction))?;
        }
        if self
            .take(|c| c == 'e' || (c == 'E' && !faults.has(Fault::NoUpperE)))
            .is_some()
        {
            require(fraction || !faults.has(Fault::NoExponentWithoutFraction))?;
            self.take(|c| c == '-' || (c == '+' && !faults.has(Fault::NoPlusInExponent)));
            let (zero, digits) = (self.rest.starts_with('0'), self.run(digit));
            require(
                (digits > 0 || faults.has(Fault::EmptyExponent))
                    && !(zero && digits > 1 && faults.has(Fault::NoZeroInExponent)),
            )?;
        }
        Some(())
    }

    /// The length of the string.
    fn string(&mut self) -> Option<usize> {
        let faults = self.faults;
        require(self.eat('"'))?;
        for length in 0.. {
            match self.take(|_| true)? {
                '"' => return require(length <= 32 || !faults.has(Fault::StringLimit)).map(|()| length),
                '\\' => match self.take(|_| true)? {
                    'u' => {
                        let hex = |c: char| {
                            (c.is_ascii_hexdigit() && !(c.is_ascii_uppercase() && faults.has(Fault::NoUpperHex)))
                                || (c.is_ascii_alphabetic() && faults.has(Fault::AnyLetterAsHex))
                        };
                        // `char::from_u32` refuses either half of a pair.
                        let code = self.rest.get(..4).and_then(|code| u32::from_str_radix(code, 16).ok());
                        let surrogate = matches!(code, Some(0xd800..=0xdfff));
                        require(!surrogate || !faults.has(Fault::NoSurrogateEscape))?;
                        // `from_str_radix` takes a sign in place of the first digit.
                        let signed = faults.has(Fault::PlusInUnicodeEscape) && self.eat('+');
                        let wanted = if signed { 3 } else { 4 };
                        let digits = (0..wanted).map_while(|_| self.take(hex)).count();
                        require(digits == wanted || faults.has(Fault::ShortUnicodeEscape))?;
                    }
                    // Looking back by one character takes the closing quote for an escaped one.
                    '\\' => require(!self.rest.starts_with('"') || !faults.has(Fault::NoBackslashAtEnd))?,
                    '/' => require(!faults.has(Fault::NoSlashEscape))?,
                    'f' => require(!faults.has(Fault::NoFormFeedEscape))?,
                    c => require("\"bnrt".contains(c) || faults.has(Fault::AnyEscape))?,
                },
                '\0'..='\x1f' => require(faults.has(Fault::ControlInString))?,
                '\x7f' => require(!faults.has(Fault::NoDelete))?,
                '\u{80}'..='\u{9f}' => require(!faults.has(Fault::NoC1Control))?,
                c => require(c <= '\u{ffff}' || !faults.has(Fault::NoAstral))?,
            }
        }
        None
    }
}
