//! Which kinds of string a test has tried, and why it has not tried the others.

use super::sufficiency::Gap;
use crate::request::Verdict;

/// What is known of one kind of string. A later variant says more than an earlier one, and replaces it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    #[default]
    NotAskedFor,
    NoneFound,
    NoneExists,
    AllIgnored,
    AllRefused,
    Tried,
}

#[derive(Default)]
pub(super) struct Tally {
    accepted: Progress,
    rejected: Progress,
}

impl Tally {
    pub(super) fn count(&mut self, verdict: Verdict, is_ignored: bool) {
        self.advance(
            verdict,
            if is_ignored {
                Progress::AllIgnored
            } else {
                Progress::Tried
            },
        );
    }

    /// The parser has knowingly refused an accepted string.
    pub(super) fn refused(&mut self) {
        self.advance(Verdict::Accepted, Progress::AllRefused);
    }

    /// The language is proved to have no such string.
    pub(super) fn has_none(&mut self, verdict: Verdict) {
        self.advance(verdict, Progress::NoneExists);
    }

    /// The search for such a string gave up.
    pub(super) fn found_none(&mut self, verdict: Verdict) {
        self.advance(verdict, Progress::NoneFound);
    }

    fn advance(&mut self, verdict: Verdict, to: Progress) {
        let progress = match verdict {
            Verdict::Accepted => &mut self.accepted,
            Verdict::Rejected => &mut self.rejected,
        };
        *progress = to.max(*progress);
    }

    pub(super) fn tried_nothing(&self) -> bool {
        self.accepted != Progress::Tried && self.rejected != Progress::Tried
    }

    /// A gap for each kind that was not tried, unless `only` the other was asked for.
    pub(super) fn gaps(&self, only: Option<Verdict>) -> impl Iterator<Item = Gap> + use<> {
        let kinds = [(Verdict::Accepted, self.accepted), (Verdict::Rejected, self.rejected)];
        let asked = kinds
            .into_iter()
            .filter(move |&(verdict, _)| only.is_none_or(|only| only == verdict));
        asked.filter_map(|(verdict, progress)| {
            let one_kind = match verdict {
                Verdict::Accepted => "try more strings and excuse fewer, or say `rejected_only`",
                Verdict::Rejected => "try more strings and excuse fewer, or say `accepted_only`",
            };
            let (reason, remedy) = match progress {
                Progress::Tried => return None,
                Progress::NotAskedFor => (
                    "no random strings were asked for, and the other inputs had none",
                    Some(one_kind),
                ),
                Progress::NoneFound => ("the search for one gave up, though there may be some", Some(one_kind)),
                Progress::NoneExists => ("the description has none", None),
                Progress::AllIgnored => ("`ignore` left them all out", Some(one_kind)),
                Progress::AllRefused => (
                    "the parser refused them all, with messages that `known_refusal` excuses",
                    Some("give texts that the parser accepts with `Language::examples`, or say `rejected_only`"),
                ),
            };
            Some(Gap {
                words: format!("no {} string was tried: {reason}", verdict.word()),
                remedy,
            })
        })
    }
}
