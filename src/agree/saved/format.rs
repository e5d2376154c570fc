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
    let (mut rest, mut input) = (
        literal
            .trim_start()
            .strip_prefix('"')
            .ok_or("a quoted string must follow `v1`")?,
        Vec::new(),
    );
    let hex = |digits: &str| {
        u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| !digits.starts_with('+'))
    };
    loop {
        let (plain, tail) = rest.split_at(rest.find(['"', '\\']).ok_or("the string is not closed")?);
        input.extend(plain.bytes());
        let (bytes, length) = match tail.as_bytes() {
            [b'"'] => return Ok(input),
            [b'"', ..] => return Err("something follows the string"),
            [_, c @ (b'\\' | b'"' | b'\''), ..] => (Some(vec![*c]), 2),
            [_, c @ (b'n' | b'r' | b't' | b'0'), ..] => (
                b"nrt0"
                    .iter()
                    .position(|own| own == c)
                    .map(|index| vec![b"\n\r\t\0"[index]]),
                2,
            ),
            [_, b'x', ..] => (tail.get(2..4).and_then(hex).map(|byte| vec![byte as u8]), 4),
            [_, b'u', b'{', ..] => tail.find('}').map_or((None, 0), |end| {
                (
                    hex(&tail[3..end])
                        .and_then(char::from_u32)
                        .map(|c| c.to_string().into()),
                    end + 1,
                )
            }),
            _ => (None, 0),
        };
        input.extend(bytes.ok_or("the string has a malformed escape")?);
        rest = &tail[length..];
    }
}
