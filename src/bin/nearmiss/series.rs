//! The runs of a parser inside a search of the library's, which cannot be stopped from within.
//!
//! A command that cannot be started is bad usage, and is never reported or saved as a failure of the parser.

use crate::output::{Progress, Stop};
use crate::process::Reply;

type Parser = Box<dyn FnMut(&[u8]) -> Result<Reply, Stop>>;

pub struct Series {
    parser: Parser,
    activity: &'static str,
    progress: Progress,
    /// Why the parser could not be run. After that it is not tried again, so the search runs out quickly.
    stop: Option<Stop>,
}

impl Series {
    pub fn new(activity: &'static str, parser: impl FnMut(&[u8]) -> Result<Reply, Stop> + 'static) -> Series {
        Series {
            parser: Box::new(parser),
            activity,
            progress: Progress::new(),
            stop: None,
        }
    }

    /// There is no reply once the parser could not be run.
    pub fn run(&mut self, text: &[u8]) -> Option<Reply> {
        self.progress.count(self.activity);
        if self.stop.is_none() {
            match (self.parser)(text) {
                Ok(reply) => return Some(reply),
                Err(stop) => self.stop = Some(stop),
            }
        }
        None
    }

    /// Clears the progress line, and returns the number of runs.
    pub fn finish(self) -> Result<usize, Stop> {
        match self.stop {
            Some(stop) => Err(stop),
            None => Ok(self.progress.runs),
        }
    }
}
