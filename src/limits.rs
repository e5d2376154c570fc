//! The bounds that turn a hostile or mistaken description into a quick error.

use crate::error::{Error, ErrorKind, Result};

/// Bounds on the size of descriptions and of what is built from them.
///
/// Passing one is an [`ErrorKind::Limit`] error that names it.
///
/// ```
/// use nearmiss::{Language, Limits};
///
/// assert!(Language::regex("a{200000}").is_err());
/// assert!(Language::regex_with_limits("a{200000}", Limits::new().repeat(200_000)).is_ok());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) description_size: usize,
    pub(crate) nesting: usize,
    pub(crate) repeat: usize,
    pub(crate) states: usize,
    pub(crate) transitions: usize,
    pub(crate) string_length: usize,
    pub(crate) suite_size: usize,
    pub(crate) ambiguity: usize,
}

/// Indices are 32 bits wide, so no limit on a size can be higher than this.
const CEILING: usize = 1 << 30;

/// How many ranges of characters the `transitions` limit allows for each transition. By default they take under 1 GB,
/// and a pattern can write `\w` out as often as the `repeat` limit lets it count.
const RANGES_PER_TRANSITION: usize = 24;

/// The size at which an attempt with a fallback gives up. Nearly all real patterns have smaller DFAs, and an attempt
/// that fails costs milliseconds.
const QUICK_STATES: usize = 10_000;
const QUICK_TRANSITIONS: usize = 200_000;
/// How many times the size of a large NFA such an attempt may reach.
const QUICK_GROWTH: usize = 2;

impl Default for Limits {
    fn default() -> Limits {
        Limits::new()
    }
}

impl Limits {
    /// The defaults.
    pub const fn new() -> Limits {
        Limits {
            description_size: 4 << 20,
            nesting: 250,
            repeat: 100_000,
            states: 100_000,
            transitions: 4_000_000,
            string_length: 1_000_000,
            suite_size: 10_000_000,
            ambiguity: 500_000_000,
        }
    }

    /// The most bytes in one description. The default is 4 MiB.
    #[must_use]
    pub fn description_size(self, bytes: usize) -> Limits {
        Limits {
            description_size: bytes.min(CEILING),
            ..self
        }
    }

    /// How deep groups and operators may nest in a description. The default is 250.
    #[must_use]
    pub fn nesting(self, depth: usize) -> Limits {
        Limits {
            nesting: depth.min(CEILING),
            ..self
        }
    }

    /// The highest count in a repetition such as `a{3,5}`. The default is 100,000.
    #[must_use]
    pub fn repeat(self, count: usize) -> Limits {
        Limits {
            repeat: count.min(CEILING),
            ..self
        }
    }

    /// The most states in a DFA. The default is 100,000.
    #[must_use]
    pub fn states(self, count: usize) -> Limits {
        Limits {
            states: count.min(CEILING),
            ..self
        }
    }

    /// The most transitions in any automaton, and entries in a table over one. It also bounds the classes of
    /// characters in a description, and the work of drawing. The default is 4,000,000.
    #[must_use]
    pub fn transitions(self, count: usize) -> Limits {
        Limits {
            transitions: count.min(CEILING),
            ..self
        }
    }

    /// The most characters in a generated string. The default is 1,000,000.
    #[must_use]
    pub fn string_length(self, characters: usize) -> Limits {
        Limits {
            string_length: characters.min(CEILING),
            ..self
        }
    }

    /// The most characters in a suite, counting one more for each case. The default is 10,000,000.
    ///
    /// It also sets the budget to which [`Coverage::Standard`](crate::Coverage::Standard) thins itself for a large
    /// grammar: up to one case for every 1,000 characters, and twice as many for the alternatives and repetitions.
    #[must_use]
    pub fn suite_size(self, characters: usize) -> Limits {
        Limits {
            suite_size: characters.min(CEILING),
            ..self
        }
    }

    /// The most steps that a grammar's ambiguity may add to checking one text. The default is 500,000,000.
    ///
    /// The first 1,500 steps for each character or token are not counted, so length alone does not reach the limit. It
    /// bounds the calls that can return an error, such as [`try_check`](crate::Language::try_check), while
    /// [`contains`](crate::Language::contains) and [`check`](crate::Language::check) always run to their verdict.
    #[must_use]
    pub fn ambiguity(self, steps: usize) -> Limits {
        Limits {
            ambiguity: steps,
            ..self
        }
    }

    /// The limits for an attempt that has a fallback, and so should give up early.
    pub(crate) fn quick(self) -> Limits {
        Limits {
            states: self.states.min(QUICK_STATES),
            transitions: self.transitions.min(QUICK_TRANSITIONS),
            ..self
        }
    }

    /// The same for making a DFA of an NFA of this size. A DFA that is not much larger than its NFA is always worth having.
    pub(crate) fn quick_for(self, states: usize, transitions: usize) -> Limits {
        Limits {
            states: self.states.min(QUICK_STATES.max(QUICK_GROWTH * states)),
            transitions: self.transitions.min(QUICK_TRANSITIONS.max(QUICK_GROWTH * transitions)),
            ..self
        }
    }

    /// The most ranges that the classes of one description may be spelled out as.
    pub(crate) fn ranges(&self) -> usize {
        self.transitions.saturating_mul(RANGES_PER_TRANSITION)
    }

    pub(crate) fn check(&self, limit: Limit, value: usize) -> Result<()> {
        let most = if let Limit::Ranges = limit {
            self.ranges()
        } else {
            self.describe(limit).1
        };
        if value > most {
            Err(self.exceeded(limit))
        } else {
            Ok(())
        }
    }

    pub(crate) fn exceeded(&self, limit: Limit) -> Error {
        let (name, value, what) = self.describe(limit);
        let mut error = Error::new(ErrorKind::Limit, format!("{what} the `{name}` limit of {value}"));
        if let Limit::Picture = limit {
            error = error.help("draw a smaller rule or another picture; a graph can be much larger as DOT than as SVG");
        }
        error.help(format!(
            "to raise it, pass `Limits::new().{name}(n)` to the constructor that takes limits"
        ))
    }

    fn describe(&self, limit: Limit) -> (&'static str, usize, &'static str) {
        match limit {
            Limit::DescriptionSize => (
                "description_size",
                self.description_size,
                "the description has more bytes than",
            ),
            Limit::Nesting => ("nesting", self.nesting, "the description nests deeper than"),
            Limit::Repeat => ("repeat", self.repeat, "a repeat count is above"),
            Limit::States => ("states", self.states, "the DFA has more states than"),
            Limit::Transitions => ("transitions", self.transitions, "the automaton is larger than"),
            Limit::Ranges => (
                "transitions",
                self.transitions,
                "the classes of characters are together too large for",
            ),
            Limit::Picture => ("transitions", self.transitions, "the picture is too large for"),
            Limit::SuiteSize => ("suite_size", self.suite_size, "the suite would be larger than"),
            Limit::Ambiguity => ("ambiguity", self.ambiguity, "checking a text takes more steps than"),
            Limit::StringLength => ("string_length", self.string_length, "the strings would be longer than"),
        }
    }

    /// Runs work that recurses once for each level of nesting, on a stack that is large enough for it.
    ///
    /// `levels` is an upper bound on the nesting that the work can meet, such as the description's length.
    pub(crate) fn with_stack<T: Send>(&self, levels: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let levels = levels.min(self.nesting);
        if levels <= LEVELS_ON_ANY_THREAD {
            return work();
        }
        let mut work = Some(work);
        let mut result = None;
        run_on_large_stack(levels, &mut || result = work.take().map(|work| work()))?;
        result.expect("the work has run")
    }
}

/// So many levels fit the stack of a test's thread.
const LEVELS_ON_ANY_THREAD: usize = 32;

/// This is not generic, since starting a thread is a lot of code to compile.
fn run_on_large_stack(levels: usize, work: &mut (dyn FnMut() + Send)) -> Result<()> {
    const BYTES_PER_LEVEL: usize = 32 << 10;
    let size = (levels + LEVELS_ON_ANY_THREAD).saturating_mul(BYTES_PER_LEVEL);
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(size).spawn_scoped(scope, work);
        let thread = thread.map_err(|cause| {
            let message = format!("no stack for {levels} levels of nesting: {cause}");
            Error::new(ErrorKind::Limit, message).help("lower the `nesting` limit")
        })?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok(())
    })
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    DescriptionSize,
    Nesting,
    Repeat,
    States,
    Transitions,
    /// The `transitions` limit, for a count of ranges of characters.
    Ranges,
    /// The `transitions` limit, for the work of drawing.
    Picture,
    StringLength,
    SuiteSize,
    Ambiguity,
}
