//! Parses the values of the command line's options. clap puts each error into a message that names the option.

use std::num::NonZeroUsize;
use std::ops::Bound;
use std::time::Duration;

use nearmiss::Coverage;

/// A value of the form `NAME=VALUE`.
#[derive(Clone)]
pub struct Assignment {
    pub name: String,
    pub value: String,
}

pub fn assignment(text: &str) -> Result<Assignment, &'static str> {
    let (name, value) = text.split_once('=').ok_or("a name, `=` and a value are needed")?;
    Ok(Assignment {
        name: name.to_owned(),
        value: value.to_owned(),
    })
}

/// The value of one semantic predicate.
#[derive(Clone)]
pub struct Settled {
    pub text: String,
    pub holds: bool,
}

/// The text is code, which may have `=` in it, so the value is what follows the last one.
pub fn settled(argument: &str) -> Result<Settled, &'static str> {
    const FORM: &str = "a predicate's text and then `=true` or `=false` are needed";
    let (text, value) = argument.rsplit_once('=').ok_or(FORM)?;
    let holds = value.trim().parse().map_err(|_| FORM)?;
    Ok(Settled {
        text: text.to_owned(),
        holds,
    })
}

fn number(text: &str) -> Result<usize, String> {
    text.parse().map_err(|_| format!("`{text}` is no whole number"))
}

/// The standard library's form of a range of any kind.
pub type Lengths = (Bound<usize>, Bound<usize>);

/// A range as Rust writes it, or one number.
pub fn lengths(text: &str) -> Result<Lengths, String> {
    if let Some((least, most)) = text.split_once("..=") {
        Ok((bound(least, Bound::Included)?, bound(most, Bound::Included)?))
    } else if let Some((least, end)) = text.split_once("..") {
        Ok((bound(least, Bound::Included)?, bound(end, Bound::Excluded)?))
    } else {
        let only = bound(text, Bound::Included)?;
        Ok((only, only))
    }
}

fn bound(text: &str, kind: fn(usize) -> Bound<usize>) -> Result<Bound<usize>, String> {
    if text.is_empty() {
        return Ok(Bound::Unbounded);
    }
    Ok(kind(number(text)?))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    if let Ok(seconds) = text.parse()
        && let Ok(time) = Duration::try_from_secs_f64(seconds)
        && !time.is_zero()
    {
        return Ok(time);
    }
    Err("a number of seconds above 0 is needed")
}

/// Each job takes two threads and a pipe, and many systems allow a process only 1,024 open files.
const MOST_JOBS: usize = 256;

pub fn jobs(text: &str) -> Result<NonZeroUsize, String> {
    let jobs = NonZeroUsize::new(number(text)?);
    jobs.filter(|jobs| jobs.get() <= MOST_JOBS)
        .ok_or_else(|| format!("a number from 1 to {MOST_JOBS} is needed"))
}

/// A criterion as `NAME` or `NAME:N`.
pub fn coverage(text: &str) -> Result<Coverage, String> {
    const CRITERIA: &str = "the criteria are standard, slips, transitions[:N], errors, conformance[:N], diagram[:N], \
                            configurations, rules[:N], predictions, pairs and extremes";
    let mut name = text;
    let mut size = None;
    if let Some((before, after)) = text.split_once(':') {
        name = before;
        size = Some(number(after)?);
    }
    match (name.to_lowercase().as_str(), size) {
        ("transitions", _) => Ok(Coverage::Transitions {
            degree: size.unwrap_or(0),
        }),
        ("conformance", _) => Ok(Coverage::Conformance {
            extra_states: size.unwrap_or(0),
        }),
        ("diagram", _) => Ok(Coverage::Diagram {
            degree: size.unwrap_or(0),
        }),
        ("rules", _) => Ok(Coverage::Rules {
            depth: size.unwrap_or(1),
        }),
        ("standard", None) => Ok(Coverage::Standard),
        ("extremes", None) => Ok(Coverage::Extremes),
        ("errors", None) => Ok(Coverage::Errors),
        ("configurations", None) => Ok(Coverage::Configurations),
        ("predictions", None) => Ok(Coverage::Predictions),
        ("slips", None) => Ok(Coverage::Slips),
        ("pairs", None) => Ok(Coverage::Pairs),
        _ => Err(CRITERIA.to_owned()),
    }
}

/// clap would take a field that is written as an `Option` for an optional argument.
pub type AnyCoverage = Option<Coverage>;

/// A criterion, or `none`.
pub fn any_coverage(text: &str) -> Result<AnyCoverage, String> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    coverage(text).map(Some)
}
