//! One line of the file of saved failures. `docs/failures.md` has the format, which every later release must read.

/// The line of version 1 for an input, without its line end.
pub(super) fn line_of(input: &[u8]) -> String {
    let mut line = String::from("v1 \"");
    for chunk in input.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\'' => line.push(c),
                _ => line.extend(c.escape_default()),
            }
        }
        line.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    line + "\""
}

/// The input on a line that is no comment, or what is wrong with it.
pub(super) fn input_of(line: &str) -> Result<Vec<u8>, &'static str> {
    let (version, literal) = line.split_once(' ').unwrap_or((line, ""));
    match version.strip_prefix('v').map(str::parse::<u32>) {
        Some(Ok(1)) => {}
        Some(Ok(2..)) => return Err("a later release of nearmiss wrote this line"),
        _ => return Err("a line must start with `v1` or `#`"),
    }
    let mut rest = literal
        .trim_start()
        .strip_prefix('"')
        .ok_or("a quoted string must follow `v1`")?;
    let mut input = Vec::new();
    loop {
        let special = rest.find(['"', '\\']).ok_or("the string is not closed")?;
        input.extend(rest[..special].bytes());
        rest = match rest[special..].split_at(1) {
            ("\"", "") => return Ok(input),
            ("\"", _) => return Err("something follows the string"),
            (_, escape) => unescape(escape, &mut input).ok_or("the string has a malformed escape")?,
        };
    }
}

/// Appends the bytes of the escape that `text` starts with, after its backslash. Returns what follows it.
fn unescape<'a>(text: &'a str, input: &mut Vec<u8>) -> Option<&'a str> {
    let (letter, rest) = text.split_at_checked(1)?;
    let byte = match letter {
        "\\" | "\"" | "'" => letter.as_bytes()[0],
        "n" => b'\n',
        "r" => b'\r',
        "t" => b'\t',
        "0" => b'\0',
        "x" => {
            let (digits, after) = rest.split_at_checked(2)?;
            input.push(u8::try_from(hex(digits)?).ok()?);
            return Some(after);
        }
        "u" => {
            let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
            input.extend(char::from_u32(hex(digits)?)?.to_string().bytes());
            return Some(after);
        }
        _ => return None,
    };
    input.push(byte);
    Some(rest)
}

/// Unlike `from_str_radix`, this takes no sign.
fn hex(digits: &str) -> Option<u32> {
    if digits.starts_with('+') {
        None
    } else {
        u32::from_str_radix(digits, 16).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_two_bytes_come_back_from_their_line() {
        for input in (0..=u16::MAX).map(u16::to_be_bytes) {
            assert_eq!(input_of(&line_of(&input)).unwrap(), input);
        }
    }
}
