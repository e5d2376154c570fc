//! The kinds of slip, and their words.

use crate::automaton::CharSet;
use crate::grammar::clip;
use crate::notation::written::{PartId, Place, SetId, Written};

/// How much of a part a target quotes.
const QUOTED_CHARACTERS: usize = 24;

#[derive(Clone, Copy)]
pub(super) enum Slip {
    Optional,
    Counts { min: u32, max: Option<u32> },
    AlternativeDropped,
    MemberDropped(SetId),
    RangeMoved { from: SetId, to: SetId },
    Dropped,
    TakenFor(PartId),
    AlsoTakes(SetId),
    Refuses(SetId),
    Doubled,
    AnyCharacter { takes_line_feed: bool },
    AnyToken,
    CaseIgnored,
    CaseHeeded,
    SwappedWith(PartId),
}

impl Slip {
    /// Slips that people make more often come first, in case the budget does not last for all.
    pub(super) fn rank(self) -> u8 {
        match self {
            Slip::Optional | Slip::Counts { .. } | Slip::AlternativeDropped => 0,
            Slip::MemberDropped(_) | Slip::RangeMoved { .. } | Slip::CaseHeeded | Slip::TakenFor(_) => 1,
            Slip::Dropped | Slip::AlsoTakes(_) | Slip::Refuses(_) | Slip::CaseIgnored => 2,
            Slip::Doubled | Slip::AnyCharacter { .. } | Slip::AnyToken | Slip::SwappedWith(_) => 3,
        }
    }

    /// What happens to the part that it is made in.
    pub(super) fn describe(self, written: &Written) -> String {
        let set = |id: SetId| -> &CharSet { &written.sets[id.index()] };
        match self {
            Slip::Optional => "is optional".to_owned(),
            Slip::Counts { min, max } => format!("is taken {}", counts(min, max)),
            Slip::AlternativeDropped => "is no alternative".to_owned(),
            Slip::MemberDropped(member) => format!("lacks the member {}", set(member)),
            Slip::RangeMoved { from, to } => format!("has {} for {}", set(to), set(from)),
            Slip::Dropped => "is left out".to_owned(),
            Slip::TakenFor(other) => format!("is taken for {}", quote(written, other)),
            Slip::AlsoTakes(chars) => format!("also takes {}", set(chars)),
            Slip::Refuses(chars) => format!("does not take {}", set(chars)),
            Slip::Doubled => "is doubled".to_owned(),
            Slip::AnyCharacter { takes_line_feed: true } => "is any character".to_owned(),
            Slip::AnyCharacter { .. } => "is any character but a line feed".to_owned(),
            Slip::AnyToken => "is any token".to_owned(),
            Slip::CaseIgnored => "ignores case".to_owned(),
            Slip::CaseHeeded => "does not ignore case".to_owned(),
            Slip::SwappedWith(next) => format!("changes places with {}", quote(written, next)),
        }
    }
}

fn counts(min: u32, max: Option<u32>) -> String {
    match (min, max) {
        (0, None) => "any number of times".to_owned(),
        (1, None) => "once or more".to_owned(),
        (_, None) => format!("{min} times or more"),
        (0, Some(0)) => "no times".to_owned(),
        (0, Some(1)) => "at most once".to_owned(),
        (1, Some(1)) => "exactly once".to_owned(),
        (_, Some(max)) if min == max => format!("exactly {min} times"),
        (_, Some(max)) => format!("{min} to {max} times"),
    }
}

/// A part as it is written. The body of a rule with several alternatives goes by the rule's name.
pub(super) fn quote(written: &Written, part: PartId) -> String {
    let Some(Place { span, character }) = written.place(part) else {
        let rule = written.rules.iter().find(|rule| rule.body == part);
        return rule.map_or_else(|| "nothing".to_owned(), |rule| format!("`{}`", rule.name));
    };
    let text = match span.text().trim() {
        "" => span.text().to_owned(),
        _ => clip(span.text(), QUOTED_CHARACTERS),
    };
    match character {
        Some((index, c)) => format!("character {} ({c:?}) of `{text}`", index + 1),
        None => format!("`{text}`"),
    }
}
