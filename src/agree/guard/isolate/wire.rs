//! The lines that a parent and its child exchange: a word, and then texts in hexadecimal, with spaces between.
//!
//! The child's output also has what the test harness and the code under test print, so a reply starts with a mark.

use crate::agree::harness::Mismatch;
use crate::request::Verdict;

pub(super) const MARK: &str = "nearmiss-reply:";

#[derive(Debug, PartialEq)]
pub(super) struct Request {
    pub(super) text: String,
    pub(super) expected: Verdict,
}

#[derive(Debug, PartialEq)]
pub(super) enum Reply {
    /// The child has come to its agreement, whose description has this title.
    Ready {
        title: String,
    },
    Ran(Option<Mismatch>),
}

impl Request {
    pub(super) fn line(&self) -> String {
        join(self.expected.word(), &[&self.text])
    }

    pub(super) fn read(line: &str) -> Option<Request> {
        let (word, texts) = split(line)?;
        let [text] = texts.try_into().ok()?;
        let verdicts = [Verdict::Accepted, Verdict::Rejected];
        let expected = verdicts.into_iter().find(|verdict| verdict.word() == word)?;
        Some(Request { text, expected })
    }
}

impl Reply {
    pub(super) fn line(&self) -> String {
        let content = match self {
            Reply::Ready { title } => join("ready", &[title]),
            Reply::Ran(None) => join("agrees", &[]),
            Reply::Ran(Some(Mismatch::Accepts)) => join("accepts", &[]),
            Reply::Ran(Some(Mismatch::Refuses { message })) => join("refuses", &[message]),
            Reply::Ran(Some(Mismatch::Tokens { difference, seen })) => join("tokens", &[difference, seen]),
            Reply::Ran(Some(Mismatch::Breaks { cause, seen })) => join("breaks", &[cause, seen]),
        };
        format!("{MARK}{content}")
    }

    pub(super) fn read(line: &str) -> Option<Reply> {
        let (word, texts) = split(line.strip_prefix(MARK)?)?;
        let mut texts = texts.into_iter();
        let mismatch = match word {
            "ready" => return Some(Reply::Ready { title: texts.next()? }),
            "agrees" => return Some(Reply::Ran(None)),
            "accepts" => Mismatch::Accepts,
            "refuses" => Mismatch::Refuses { message: texts.next()? },
            "tokens" => Mismatch::Tokens {
                difference: texts.next()?,
                seen: texts.next()?,
            },
            "breaks" => Mismatch::Breaks {
                cause: texts.next()?,
                seen: texts.next()?,
            },
            _ => return None,
        };
        Some(Reply::Ran(Some(mismatch)))
    }
}

fn join(word: &str, texts: &[&str]) -> String {
    let mut line = word.to_owned();
    for text in texts {
        line.push(' ');
        let digits = text.bytes().flat_map(|byte| [byte >> 4, byte & 0xf]);
        line.extend(digits.filter_map(|digit| char::from_digit(digit.into(), 16)));
    }
    line
}

fn split(line: &str) -> Option<(&str, Vec<String>)> {
    let mut fields = line.split(' ');
    let word = fields.next()?;
    let texts = fields.map(from_hex).collect::<Option<_>>()?;
    Some((word, texts))
}

fn from_hex(digits: &str) -> Option<String> {
    let byte_at = |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    let bytes = (0..digits.len()).step_by(2).map(byte_at).collect::<Option<_>>()?;
    String::from_utf8(bytes).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_message_comes_back_from_its_line() {
        for text in ["", " ", "a\r\n\0b", "caf\u{e9} \u{10ffff}", MARK] {
            let own = || text.to_owned();
            let other = || "other".to_owned();
            for expected in [Verdict::Accepted, Verdict::Rejected] {
                let request = Request { text: own(), expected };
                assert_eq!(Request::read(&request.line()), Some(request));
            }
            for reply in [
                Reply::Ready { title: own() },
                Reply::Ran(None),
                Reply::Ran(Some(Mismatch::Accepts)),
                Reply::Ran(Some(Mismatch::Refuses { message: own() })),
                Reply::Ran(Some(Mismatch::Tokens {
                    difference: own(),
                    seen: other(),
                })),
                Reply::Ran(Some(Mismatch::Breaks {
                    cause: other(),
                    seen: own(),
                })),
            ] {
                assert_eq!(Reply::read(&reply.line()), Some(reply));
            }
        }
    }
}
