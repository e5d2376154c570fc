//! A JSON recogniser with faults that can be switched on, one at a time.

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

    NoUpperE 3 NoPlusInExponent 4 NoZeroInExponent 4 NoNegativeZero 2 NoSlashEscape 4 NoFormFeedEscape 4 NoUpperHex 8 NoDelete 3 NoAstral 3
    NoEmptyKey 6 NoEmptyObject 2 NoSpaceBeforeColon 7 NoCarriageReturn 2 NoScalarAtTop 1 DepthLimit 18 DigitLimit 17 ItemLimit 35 StringLimit 35
}

impl Fault {
    pub fn needs_size(self) -> bool {
        matches!(
            self,
            Fault::DepthLimit | Fault::DigitLimit | Fault::ItemLimit | Fault::StringLimit
        )
    }

    pub fn accepts(self, text: &str) -> bool {
        let mut reader = Reader {
            rest: text,
            fault: self,
        };
        reader.space();
        let scalar = !reader.rest.starts_with(['[', '{']);
        let read = reader.value(0).is_some() && !(scalar && self == Fault::NoScalarAtTop);
        reader.space();
        read && (reader.rest.is_empty() || self == Fault::TrailingText)
    }
}

struct Reader<'a> {
    rest: &'a str,
    fault: Fault,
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
        let fault = self.fault;
        self.run(|c| {
            matches!(c, ' ' | '\t' | '\n')
                || (c == '\r' && fault != Fault::NoCarriageReturn)
                || (fault == Fault::OtherSpace && c.is_whitespace())
        })
    }

    fn value(&mut self, depth: usize) -> Option<()> {
        for word in ["true", "false", "null"] {
            if self.rest.get(..word.len()).is_some_and(|head| {
                head == word || (self.fault == Fault::AnyCaseKeyword && head.eq_ignore_ascii_case(word))
            }) {
                self.rest = &self.rest[word.len()..];
                return Some(());
            }
        }
        match self.take(|c| c == '[' || c == '{') {
            Some(opener) => require(depth < 8 || self.fault != Fault::DepthLimit)
                .and_then(|()| self.items(opener == '{', depth + 1)),
            None if self.rest.starts_with('"') => self.string().map(drop),
            None => self.number(),
        }
    }

    fn items(&mut self, object: bool, depth: usize) -> Option<()> {
        let (fault, closer) = (self.fault, if object { '}' } else { ']' });
        let closes = |this: &mut Self| {
            this.eat(closer)
                || (fault == Fault::WrongCloser && this.take(|c| c == ']' || c == '}').is_some())
                || (fault == Fault::UnclosedArray && !object && this.rest.is_empty())
        };
        self.space();
        if closes(self) {
            return require(!object || fault != Fault::NoEmptyObject);
        }
        if fault == Fault::LeadingComma && self.eat(',') {
            self.space();
        }
        for count in 1.. {
            require(count <= 16 || fault != Fault::ItemLimit)?;
            if object {
                let length = if fault == Fault::NumberAsKey && !self.rest.starts_with('"') {
                    self.number().map(|()| 1)?
                } else {
                    self.string()?
                };
                require(length > 0 || fault != Fault::NoEmptyKey)?;
                require(self.space() == 0 || fault != Fault::NoSpaceBeforeColon)?;
                require(self.eat(':') || fault == Fault::MissingColon)?;
                self.space();
            }
            self.value(depth)?;
            self.space();
            if closes(self) {
                break;
            }
            require(
                self.eat(',')
                    || (fault == Fault::MissingComma
                        && !self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '-')),
            )?;
            self.space();
            if fault
                == if object {
                    Fault::TrailingCommaInObject
                } else {
                    Fault::TrailingCommaInArray
                }
                && closes(self)
            {
                break;
            }
        }
        Some(())
    }

    fn number(&mut self) -> Option<()> {
        let (fault, digit) = (self.fault, |c: char| c.is_ascii_digit());
        let minus = self.take(|c| c == '-' || (c == '+' && fault == Fault::LeadingPlus)) == Some('-');
        let (zero, digits) = (self.rest.starts_with('0'), self.run(digit));
        require(digits > 0 || (minus && fault == Fault::BareMinus))?;
        require((!zero || digits == 1 || fault == Fault::LeadingZero) && (digits <= 16 || fault != Fault::DigitLimit))?;
        require(!(zero && minus && fault == Fault::NoNegativeZero))?;
        if self.eat('.') {
            require(self.run(digit) > 0 || fault == Fault::EmptyFraction)?;
        }
        if self
            .take(|c| c == 'e' || (c == 'E' && fault != Fault::NoUpperE))
            .is_some()
        {
            self.take(|c| c == '-' || (c == '+' && fault != Fault::NoPlusInExponent));
            let (zero, digits) = (self.rest.starts_with('0'), self.run(digit));
            require(
                (digits > 0 || fault == Fault::EmptyExponent)
                    && !(zero && digits > 1 && fault == Fault::NoZeroInExponent),
            )?;
        }
        Some(())
    }

    /// The length of the string.
    fn string(&mut self) -> Option<usize> {
        let fault = self.fault;
        require(self.eat('"'))?;
        for length in 0.. {
            match self.take(|_| true)? {
                '"' => return require(length <= 32 || fault != Fault::StringLimit).map(|()| length),
                '\\' => match self.take(|_| true)? {
                    'u' => {
                        let hex = |c: char| {
                            (c.is_ascii_hexdigit() && !(c.is_ascii_uppercase() && fault == Fault::NoUpperHex))
                                || (c.is_ascii_alphabetic() && fault == Fault::AnyLetterAsHex)
                        };
                        require(
                            (0..4).map_while(|_| self.take(hex)).count() == 4 || fault == Fault::ShortUnicodeEscape,
                        )?;
                    }
                    '/' => require(fault != Fault::NoSlashEscape)?,
                    'f' => require(fault != Fault::NoFormFeedEscape)?,
                    c => require("\"\\bnrt".contains(c) || fault == Fault::AnyEscape)?,
                },
                '\0'..='\x1f' => require(fault == Fault::ControlInString)?,
                '\x7f' => require(fault != Fault::NoDelete)?,
                c => require(c <= '\u{ffff}' || fault != Fault::NoAstral)?,
            }
        }
        None
    }
}
