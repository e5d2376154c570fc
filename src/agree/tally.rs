//! Which kinds of string a test has tried, and why it has not tried the others.

use crate::request::Verdict;

/// What is known of one kind of string. A later variant says more than an earlier one, and replaces it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    #[default]
    NotAskedFor,
    NoneFound,
    NoneExists,
    AllIgnored,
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

    pub(super) fn lacks_a_kind(&self) -> bool {
        self.accepted != Progress::Tried || self.rejected != Progress::Tried
    }

    pub(super) fn tried_nothing(&self) -> bool {
        self.accepted != Progress::Tried && self.rejected != Progress::Tried
    }

    /// A sentence for each kind that was not tried.
    pub(super) fn gaps(&self) -> impl Iterator<Item = String> + use<> {
        let kinds = [(Verdict::Accepted, self.accepted), (Verdict::Rejected, self.rejected)];
        kinds.into_iter().filter_map(|(verdict, progress)| {
            let reason = match progress {
                Progress::Tried => return None,
                Progress::NotAskedFor => "no random strings were asked for, and the other inputs had none",
                Progress::NoneFound => "the search for one gave up, though there may be some",
                Progress::NoneExists => "the description has none",
                Progress::AllIgnored => "`ignore` left them all out",
            };
            Some(format!("no {} string was tried: {reason}", verdict.word()))
        })
    }
}
