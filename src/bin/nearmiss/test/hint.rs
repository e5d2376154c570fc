//! Rewords the library's advice, which names Rust calls, as flags that can be pasted into a shell.

use std::str::Chars;

use nearmiss::Failure;

use crate::lexer::Input;
use crate::output::{escape_invisible, is_invisible};

/// How the last line of a failure starts, if it can be excused.
const LEAD: &str = "If that is intended, add ";

/// How the library's notes name an option, and how a user of the command does.
const FLAGS: [(&str, &str); 10] = [
    ("`accepted_only`", "`--accepted-only`"),
    ("`rejected_only`", "`--rejected-only`"),
    ("`failures`", "`--failures`"),
    ("`ignore`", "`--ignore`"),
    ("`known_refusal`", "`--known-refusal`"),
    ("`known_refusal(", "`--known-refusal "),
    ("`known_cause(", "`--known-cause "),
    (")` never applied", "` never applied"),
    ("`Grammar::define`", "`--define`"),
    ("`Language::examples`", "`--examples`"),
];

pub fn name_flags(note: &str) -> String {
    FLAGS
        .iter()
        .fold(note.to_owned(), |note, (call, flag)| note.replace(call, flag))
}

/// A failure's part of the report, with a flag in place of the call that excuses it.
pub fn with_flag(failure: &Failure, input: &Input) -> String {
    let text = failure.to_string();
    let (body, last_line) = text.rsplit_once('\n').unwrap_or_default();
    let Some(call) = last_line.strip_prefix(LEAD) else {
        return text;
    };
    let hint = if call.starts_with(".known_cause(") {
        format!("{LEAD}--known-cause {}", shell_word(failure.cause()))
    } else if let Some(message) = call.strip_prefix(".known_refusal(").and_then(read_literal) {
        known_refusal(&message)
    } else {
        ignore(input)
    };
    format!("{body}\n{hint}")
}

pub fn known_refusal(message: &str) -> String {
    format!("{LEAD}--known-refusal {}", shell_word(message))
}

pub fn ignore(input: &Input) -> String {
    let pattern = match input {
        Input::Text(text) => escape_invisible(&regex_syntax::escape(text), |c| format!(r"\x{{{:x}}}", u32::from(c))),
        Input::Bytes(bytes) => {
            let escapes: String = bytes.iter().map(|byte| format!(r"\x{byte:02x}")).collect();
            format!("(?-u:{escapes})")
        }
    };
    format!("{LEAD}--ignore {}, or a wider pattern", shell_word(&pattern))
}

/// A text as one word of a POSIX shell. Invisible characters need the `$'...'` form, since they are never printed raw.
fn shell_word(text: &str) -> String {
    if !text.contains(is_invisible) {
        return format!("'{}'", text.replace('\'', r"'\''"));
    }
    let text = text.replace('\\', r"\\").replace('\'', r"\'");
    let in_octal = |c: char| c.to_string().bytes().map(|byte| format!(r"\{byte:03o}")).collect();
    format!("$'{}'", escape_invisible(&text, in_octal))
}

/// The value of the string literal at the start of `code`, as `Debug` writes one.
fn read_literal(code: &str) -> Option<String> {
    let mut rest = code.strip_prefix('"')?.chars();
    let mut value = String::new();
    loop {
        match rest.next()? {
            '"' => return Some(value),
            '\\' => value.push(read_escape(&mut rest)?),
            c => value.push(c),
        }
    }
}

fn read_escape(rest: &mut Chars) -> Option<char> {
    match rest.next()? {
        '0' => Some('\0'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'u' => {
            let digits: String = rest.skip(1).take_while(|&c| c != '}').collect();
            char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
        }
        c => Some(c),
    }
}
