//! Tells a parser's verdict from its crash, by the way that it ended.

use std::ffi::c_int;
use std::ops::RangeInclusive;
use std::process::ExitStatus;

use signal_hook::consts::signal;

use super::Verdict;

/// A shell whose command died of a signal exits with this plus the signal's number.
pub const SIGNAL_BASE: i32 = 128;

/// The exit code of a Rust program whose main thread panicked.
const RUST_PANIC: i32 = 101;

/// The signals of a fault, of an abort, and of running out of memory or another resource.
const CRASH_SIGNALS: &[c_int] = &[
    signal::SIGILL,
    signal::SIGABRT,
    signal::SIGFPE,
    signal::SIGSEGV,
    #[cfg(unix)]
    signal::SIGTRAP,
    #[cfg(unix)]
    signal::SIGBUS,
    #[cfg(unix)]
    signal::SIGKILL,
    #[cfg(unix)]
    signal::SIGSYS,
    #[cfg(unix)]
    signal::SIGXCPU,
    #[cfg(unix)]
    signal::SIGXFSZ,
];

/// On Windows, a process that an exception ends has the exception's code. Other systems have no codes this large.
const WINDOWS_CRASHES: [(RangeInclusive<u32>, &str); 7] = [
    (0xC000_0005..=0xC000_0005, "an access violation"),
    (0xC000_00FD..=0xC000_00FD, "a stack overflow"),
    (0xC000_0000..=0xCFFF_FFFF, "a crash"),
    (0x8000_0001..=0x8000_0004, "a trap"),
    (0x4000_0015..=0x4000_0015, "an abort"),
    (0xE06D_7363..=0xE06D_7363, "an uncaught C++ exception"),
    (0xE043_4352..=0xE043_4352, "an uncaught .NET exception"),
];

/// `rejects` lists the codes that mean rejected. If it is empty, all do that are not known as a crash.
pub fn verdict(status: ExitStatus, rejects: &[i32]) -> Verdict {
    let Some(code) = status.code() else {
        let signal = status
            .to_string()
            .trim_end_matches(" (core dumped)")
            .replace("signal: ", "signal ");
        return Verdict::Failed(format!("killed by {signal}"));
    };
    verdict_of_code(code, rejects)
}

fn verdict_of_code(code: i32, rejects: &[i32]) -> Verdict {
    if code == 0 {
        return Verdict::Accepted;
    }
    if rejects.contains(&code) {
        return Verdict::Rejected;
    }
    match crash(code) {
        Some(crash) => Verdict::Failed(format!(
            "exit code {code}, which is {crash}; if it means rejected, list it in `--rejects`"
        )),
        None if rejects.is_empty() => Verdict::Rejected,
        None => Verdict::Failed(format!("exit code {code}, which is not in `--rejects`")),
    }
}

/// The crash that an exit code stands for, in words.
fn crash(code: i32) -> Option<String> {
    if code == RUST_PANIC {
        return Some("a panic in Rust".to_owned());
    }
    if let Some(&signal) = CRASH_SIGNALS.iter().find(|&&signal| SIGNAL_BASE + signal == code) {
        let name = signal_hook::low_level::signal_name(signal).unwrap_or("a signal");
        return Some(format!("how a shell reports a crash by {name}"));
    }
    let exception = code.cast_unsigned();
    let (_, name) = WINDOWS_CRASHES.iter().find(|(codes, _)| codes.contains(&exception))?;
    Some(format!("{name} on Windows ({exception:#X})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_exceptions_are_failures_unless_listed() {
        for exception in [
            0xC000_0005_u32,
            0xC000_00FD,
            0xC000_0409,
            0xC000_001D,
            0x8000_0003,
            0xE06D_7363,
        ] {
            let code = exception.cast_signed();
            let verdict = verdict_of_code(code, &[]);
            assert!(matches!(verdict, Verdict::Failed(cause) if cause.contains(&format!("{exception:#X}"))));
            assert_eq!(verdict_of_code(code, &[1, code]), Verdict::Rejected);
        }
    }

    #[test]
    fn ordinary_codes_mean_rejected() {
        for code in [1, 2, 3, 65, 128, 200, 255, -1, -2] {
            assert_eq!(verdict_of_code(code, &[]), Verdict::Rejected);
        }
    }
}
