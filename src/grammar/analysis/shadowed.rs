//! Finds the alternatives of a PEG that can never match, because an earlier one matches wherever they would.
//!
//! The alternatives are run on a text of which only the beginning is known, as a set of characters for each place. Where
//! a run needs to know more, the search splits that beginning in two and goes on with both. An alternative is reported
//! only if in every case it surely fails or an earlier one surely matches. So where the search gives up, a warning is
//! lost, but none is ever false.

use rustc_hash::FxHashMap;

use crate::automaton::CharSet;
use crate::grammar::syntax::peg::{Atomicity, Op, OpId, Peg, Repetition, StackOp};
use crate::grammar::syntax::{NameId, literal_sets};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

/// The most operations that are run for one alternative, and for a whole grammar.
const STEPS_PER_ALTERNATIVE: usize = 10_000;
const STEPS_PER_GRAMMAR: usize = 2_000_000;

/// The deepest that a run recurses, which keeps its stack small.
const MOST_DEPTH: usize = 48;

/// The longest text of a term or of a rule's body that a message quotes.
const LONGEST_QUOTED: usize = 40;

/// What is known of the text at a choice: a set for each of its first characters, and perhaps that it ends after them.
#[derive(Clone, Default)]
struct Beginning {
    sets: Vec<CharSet>,
    ends: bool,
}

/// An offset in a [`Beginning`], in characters, or `None` if it is unknown.
type Place = Option<usize>;

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Fails,
    Matches(Place),
    Unknown,
}

/// Whether the text has a character of `set` at `offset`.
struct Question {
    offset: usize,
    set: CharSet,
}

impl Beginning {
    /// The cases that answer a question, which together are this one. The case with a yes is last.
    fn split(&self, question: &Question) -> Vec<Beginning> {
        let mut cases = Vec::new();
        let mut longer = self.clone();
        if question.offset == self.sets.len() {
            cases.push(Beginning {
                ends: true,
                ..self.clone()
            });
            longer.sets.push(CharSet::all());
        }
        for part in [&question.set.complement(), &question.set] {
            let mut case = longer.clone();
            case.sets[question.offset] = part.intersection(&longer.sets[question.offset]);
            if !case.sets[question.offset].is_empty() {
                cases.push(case);
            }
        }
        cases
    }
}

/// One run on all the texts with some beginning.
struct Run<'a> {
    peg: &'a Peg,
    text: &'a Beginning,
    steps_left: &'a mut usize,
    depth: usize,
    /// The first thing that the run needed to know.
    question: Option<Question>,
}

impl Run<'_> {
    /// `is_atomic` says that nothing is skipped. Otherwise the outcome holds whether something is or not.
    fn op(&mut self, id: OpId, at: Place, is_atomic: bool) -> Outcome {
        if *self.steps_left == 0 || self.depth == MOST_DEPTH {
            return Outcome::Unknown;
        }
        *self.steps_left -= 1;
        self.depth += 1;
        let outcome = match self.peg.op(id) {
            Op::Text { text, any_case } => self.literal(text, *any_case, at),
            Op::Chars(set) => self.character(set, at),
            Op::End => opposite(self.character(&CharSet::all(), at), at),
            &Op::Call(rule) => {
                let inside = self.peg.rules[rule.index()].inside;
                let is_atomic = inside.map_or(is_atomic, |inside| inside != Atomicity::Spaced);
                self.op(self.peg.body(rule), at, is_atomic)
            }
            Op::Sequence(items) => self.sequence(items, at, is_atomic),
            Op::Choice(items) => self.choice(items, at, is_atomic),
            &Op::Optional(item) => match self.op(item, at, is_atomic) {
                Outcome::Fails => Outcome::Matches(at),
                Outcome::Unknown => Outcome::Matches(None),
                matches => matches,
            },
            // Where a loop ends is left open, since pest's optimiser may change it.
            &Op::Repeat(item, Repetition::Plus) => match self.op(item, at, is_atomic) {
                Outcome::Matches(_) => Outcome::Matches(None),
                other => other,
            },
            Op::Repeat(..) => Outcome::Matches(None),
            &Op::Ahead { item, wanted } => match self.op(item, at, is_atomic) {
                Outcome::Matches(_) if wanted => Outcome::Matches(at),
                other if wanted => other,
                other => opposite(other, at),
            },
            _ => Outcome::Unknown,
        };
        self.depth -= 1;
        outcome
    }

    fn literal(&mut self, text: &str, any_case: bool, mut at: Place) -> Outcome {
        for set in literal_sets(text, any_case) {
            match self.character(&set, at) {
                Outcome::Matches(next) => at = next,
                other => return other,
            }
        }
        Outcome::Matches(at)
    }

    fn character(&mut self, set: &CharSet, at: Place) -> Outcome {
        let Some(offset) = at else {
            return Outcome::Unknown;
        };
        *self.steps_left = self.steps_left.saturating_sub(1);
        match self.text.sets.get(offset) {
            None if self.text.ends => return Outcome::Fails,
            None => {}
            Some(known) => match known.intersection(set) {
                common if common.is_empty() => return Outcome::Fails,
                common if common == *known => return Outcome::Matches(Some(offset + 1)),
                _ => {}
            },
        }
        self.question.get_or_insert_with(|| Question {
            offset,
            set: set.clone(),
        });
        Outcome::Unknown
    }

    fn sequence(&mut self, items: &[OpId], mut at: Place, is_atomic: bool) -> Outcome {
        for (index, &item) in items.iter().enumerate() {
            if index > 0 && !is_atomic {
                at = self.skip(at);
            }
            match self.op(item, at, is_atomic) {
                Outcome::Matches(next) => at = next,
                other => return other,
            }
        }
        Outcome::Matches(at)
    }

    /// The place after white space and comments, which is known only if there are none.
    fn skip(&mut self, at: Place) -> Place {
        let peg = self.peg;
        let mut fillers = peg.whitespace.into_iter().chain(peg.comment);
        at.filter(|_| fillers.all(|rule| self.op(peg.body(rule), at, true) == Outcome::Fails))
    }

    fn choice(&mut self, items: &[OpId], at: Place, is_atomic: bool) -> Outcome {
        let mut so_far = Outcome::Fails;
        for &item in items {
            match self.op(item, at, is_atomic) {
                Outcome::Fails => {}
                // The answer to the question is cheaper than the other alternatives.
                Outcome::Unknown if at.is_some() => return Outcome::Unknown,
                Outcome::Unknown => so_far = Outcome::Unknown,
                matches if so_far == Outcome::Fails => return matches,
                Outcome::Matches(_) => return Outcome::Matches(None),
            }
        }
        so_far
    }
}

/// The outcome of `!item` at a place.
fn opposite(item: Outcome, at: Place) -> Outcome {
    match item {
        Outcome::Fails => Outcome::Matches(at),
        Outcome::Matches(_) => Outcome::Fails,
        Outcome::Unknown => Outcome::Unknown,
    }
}

/// An earlier alternative, or what is left of it after the items that it shares with the later one.
#[derive(Clone, Copy)]
struct Rival<'a> {
    alternative: OpId,
    items: &'a [OpId],
}

struct Search<'a> {
    peg: &'a Peg,
    /// Whether a term that fails may leave the stack popped, so that it can match when it is tried again.
    pops: bool,
    /// Whether the rule at hand surely skips nothing.
    is_atomic: bool,
    /// For the alternative at hand.
    steps_left: usize,
}

impl<'a> Search<'a> {
    /// The earlier alternatives that together match wherever `later` does, if that can be shown.
    fn shadows(&mut self, earlier: &'a [OpId], later: &'a OpId) -> Option<Vec<OpId>> {
        let items = self.items(later);
        let mut rivals = Vec::new();
        for alternative in earlier {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let own = self.items(alternative);
            let shared = own
                .iter()
                .zip(items)
                .take_while(|&(&a, &b)| self.are_alike(a, b, 0))
                .count();
            let rival = |items| Rival {
                alternative: *alternative,
                items,
            };
            if shared > 0
                && !self.pops
                && let Some(found) = self.cover(vec![rival(&own[shared..])], &items[shared..])
            {
                return Some(found);
            }
            rivals.push(rival(std::slice::from_ref(alternative)));
        }
        self.cover(rivals, std::slice::from_ref(later))
    }

    /// An alternative as a sequence.
    fn items(&self, alternative: &'a OpId) -> &'a [OpId] {
        match self.peg.op(*alternative) {
            Op::Sequence(items) => items,
            _ => std::slice::from_ref(alternative),
        }
    }

    /// Whether two operations are written alike, and so do the same.
    fn are_alike(&self, first: OpId, second: OpId, depth: usize) -> bool {
        let [first, second] = [first, second].map(|id| self.peg.op(id));
        let is_same_operator = match (first, second) {
            (Op::Text { text: a, any_case: x }, Op::Text { text: b, any_case: y }) => a == b && x == y,
            (Op::Chars(a), Op::Chars(b)) => a == b,
            (Op::Call(a), Op::Call(b)) => a == b,
            (Op::Ahead { wanted: a, .. }, Op::Ahead { wanted: b, .. }) => a == b,
            // pest's optimiser rewrites a `*` over a group by what follows it.
            (&Op::Repeat(item, a), Op::Repeat(_, b)) => {
                a == *b && (a == Repetition::Plus || self.peg.op(item).items().is_empty())
            }
            (Op::Sequence(_), Op::Sequence(_))
            | (Op::Choice(_), Op::Choice(_))
            | (Op::Optional(_), Op::Optional(_)) => true,
            _ => false,
        };
        let mut pairs = first.items().iter().zip(second.items());
        is_same_operator
            && depth < MOST_DEPTH
            && first.items().len() == second.items().len()
            && pairs.all(|(&a, &b)| self.are_alike(a, b, depth + 1))
    }

    fn run(&mut self, items: &[OpId], text: &Beginning) -> (Outcome, Option<Question>) {
        let mut run = Run {
            peg: self.peg,
            text,
            steps_left: &mut self.steps_left,
            depth: 0,
            question: None,
        };
        let outcome = run.sequence(items, Some(0), self.is_atomic);
        (outcome, run.question.filter(|_| outcome == Outcome::Unknown))
    }

    /// The rivals that match first, if one surely does on every text on which `items` may match.
    fn cover(&mut self, rivals: Vec<Rival<'a>>, items: &[OpId]) -> Option<Vec<OpId>> {
        let mut winners = Vec::new();
        let mut cases = vec![(Beginning::default(), rivals)];
        'cases: while let Some((text, rivals)) = cases.pop() {
            let (outcome, mut question) = self.run(items, &text);
            if outcome == Outcome::Fails {
                continue;
            }
            let mut undecided = Vec::new();
            for rival in rivals {
                match self.run(rival.items, &text) {
                    (Outcome::Fails, _) => {}
                    (Outcome::Matches(_), _) => {
                        winners.push(rival.alternative);
                        continue 'cases;
                    }
                    (Outcome::Unknown, its_question) => {
                        question = question.or(its_question);
                        undecided.push(rival);
                    }
                }
            }
            if undecided.is_empty() {
                return None;
            }
            cases.extend(text.split(&question?).into_iter().map(|case| (case, undecided.clone())));
        }
        winners.sort_unstable();
        winners.dedup();
        (!winners.is_empty()).then_some(winners)
    }
}

/// An alternative as it is written. Macros and counts make several operations of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Written {
    text: *const u8,
    length: usize,
}

impl Written {
    fn of(span: &Span) -> Written {
        Written {
            text: span.text().as_ptr(),
            length: span.range.len(),
        }
    }
}

/// A warning for each alternative that can never match, in any of the copies that were made of it.
pub(super) fn warnings(peg: &Peg) -> Vec<Warning> {
    let mut search = Search {
        peg,
        pops: peg.ops.iter().any(|op| matches!(op, Op::Stack(StackOp::Pop))),
        is_atomic: false,
        steps_left: 0,
    };
    let mut steps_left = STEPS_PER_GRAMMAR;
    let mut shadowed = Vec::new();
    let mut is_always_shadowed: FxHashMap<Written, bool> = FxHashMap::default();
    for (index, rule) in peg.rules.iter().enumerate() {
        search.is_atomic = rule.inside.is_some_and(|inside| inside != Atomicity::Spaced);
        for id in peg.ops_of(NameId::new(index)) {
            let Op::Choice(alternatives) = peg.op(id) else {
                continue;
            };
            for (position, later) in alternatives.iter().enumerate().skip(1) {
                let granted = steps_left.min(STEPS_PER_ALTERNATIVE);
                search.steps_left = granted;
                let shadows = search.shadows(&alternatives[..position], later);
                steps_left -= granted - search.steps_left;
                let written = Written::of(&peg.spans[later.index()]);
                *is_always_shadowed.entry(written).or_insert(true) &= shadows.is_some();
                shadowed.extend(shadows.map(|shadows| (written, *later, shadows)));
            }
        }
    }
    shadowed.retain(|(written, ..)| is_always_shadowed.remove(written) == Some(true));
    shadowed
        .iter()
        .map(|(_, later, shadows)| warning(peg, *later, shadows))
        .collect()
}

fn warning(peg: &Peg, later: OpId, shadows: &[OpId]) -> Warning {
    let first = shadows[0];
    let earlier = match shadows.len() {
        1 => quote(peg, first).unwrap_or_else(|| "an earlier one".to_owned()),
        _ => "the alternatives before it".to_owned(),
    };
    let subject = quote(peg, later).unwrap_or_else(|| "this alternative".to_owned());
    let label = if shadows.len() == 1 {
        "this matches first"
    } else {
        "this is one that matches first"
    };
    Warning::new(
        WarningKind::ShadowedAlternative,
        format!("{subject} can never match after {earlier}"),
    )
    .at(&peg.spans[later.index()], "")
    .at(&peg.spans[first.index()], label)
    .help("move it to the front if it should win, and otherwise remove it")
}

/// A short alternative in back quotes. For a call, the body of the rule follows if that is short too.
fn quote(peg: &Peg, id: OpId) -> Option<String> {
    let short = |id: OpId| {
        let text = peg.spans[id.index()].text();
        (!text.is_empty() && text.len() <= LONGEST_QUOTED && !text.contains('\n')).then_some(text)
    };
    let own = short(id)?;
    if let &Op::Call(rule) = peg.op(id)
        && let Some(body) = short(peg.body(rule))
    {
        return Some(format!("`{own}` (`{body}`)"));
    }
    Some(format!("`{own}`"))
}
