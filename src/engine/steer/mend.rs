//! Makes a tree meet the steering, by rewriting its rules and drawing again those that fail, innermost first.
//!
//! A rule that is avoided or stands too deep spoils its parent, which is then drawn again. If no text is found for
//! that, it spoils its own parent in turn. The result is only a proposal, which [`Steering`] still checks.

use super::Steering;
use super::directive::{Directive, Fault, Method};
use super::slip_site::SlipSite;
use super::sources::Sources;
use crate::grammar::syntax::NameId;
use crate::grammar::{Phrase, Subtree};
use crate::sample::{Draft, Rng};
use crate::util::run_together;

/// How often a rule is drawn again before a text from the stock is taken. A condition that
/// holds for one text in fifty then seldom needs the stock.
const REDRAWS: usize = 200;
/// It is given up after so many draws that fail further down or stand too deep. Its shortest text is then mostly the only
/// way out.
const MOST_MISFITS: usize = 4;
/// The draws for one whole text, which bounds the work where conditions lie within each other.
const DRAWS_PER_TEXT: usize = 2000;

/// A text that is drawn again is mended in its turn, and so on. From this level down only the stock is used, and below
/// that nothing is replaced, so the recursion ends.
const LEVEL_OF_STOCK: usize = 3;

/// How often a `rewrite` is applied to its own result. A length that counts its own digits needs three rounds.
const REWRITE_ROUNDS: usize = 4;

/// Which text a rule gets where it needs another.
pub(super) enum Taste {
    Random(Rng),
    Simplest,
    /// As much of the old one as can be kept.
    Nearest,
}

/// What kept a text from being mended.
pub(super) enum Setback {
    Unmet(Fault),
    Underivable { rule: NameId, from: String, to: String },
    Unstable { rule: NameId, from: String, to: String },
}

impl Setback {
    fn is_too_deep(&self) -> bool {
        matches!(self, Setback::Unmet(fault) if fault.method == Method::MaxDepth)
    }

    pub(super) fn rule(&self) -> NameId {
        match self {
            Setback::Unmet(Fault { rule, .. }) | Setback::Underivable { rule, .. } | Setback::Unstable { rule, .. } => {
                *rule
            }
        }
    }
}

pub(super) struct Mender<'a> {
    steering: &'a Steering,
    sources: &'a Sources,
    draft: &'a mut Draft,
    pub(super) taste: Taste,
    /// The latest one.
    pub(super) setback: Option<Setback>,
    /// By rule, how often it stands above the place that is being mended.
    uses_on_path: Vec<usize>,
    draws_left: usize,
    /// How many replacements that place lies within.
    level: usize,
}

/// A match whose descendants are being mended.
struct Open {
    index: usize,
    is_spoilt: bool,
}

impl<'a> Mender<'a> {
    pub(super) fn new(steering: &'a Steering, sources: &'a Sources, taste: Taste, draft: &'a mut Draft) -> Mender<'a> {
        Mender {
            steering,
            sources,
            draft,
            taste,
            setback: None,
            uses_on_path: vec![0; steering.guide_grammar().syntax.rules.len()],
            draws_left: DRAWS_PER_TEXT,
            level: 0,
        }
    }

    /// Mends a whole sentence, and says whether that could be done.
    pub(super) fn mend(&mut self, phrase: &mut Phrase, site: &mut SlipSite) -> bool {
        self.mend_in_place(phrase, site) || self.replace(phrase, 0, site)
    }

    /// One new text for a rule, if the draw or its mending succeeds. `old_length` hints at its size.
    pub(super) fn draw(&mut self, rule: NameId, old_length: usize) -> Option<Phrase> {
        let Taste::Random(rng) = &mut self.taste else {
            return None;
        };
        let drawn = self.sources.draw(self.steering, rule, old_length, rng, self.draft)?;
        self.mended(drawn)
    }

    fn mended(&mut self, mut piece: Phrase) -> Option<Phrase> {
        self.level += 1;
        let is_sound = self.mend_in_place(&mut piece, &mut SlipSite::default());
        self.level -= 1;
        is_sound.then_some(piece)
    }

    /// Mends a phrase without drawing its root again.
    fn mend_in_place(&mut self, phrase: &mut Phrase, site: &mut SlipSite) -> bool {
        let mut open: Vec<Open> = Vec::new();
        let mut next = 0;
        loop {
            let is_finished = |open: &mut Open| open.is_spoilt || phrase.matches[open.index].end <= next;
            let is_sound = match open.pop_if(is_finished) {
                Some(Open { index, is_spoilt }) => {
                    self.uses_on_path[phrase.matches[index].rule.index()] -= 1;
                    let is_kept = !is_spoilt && self.settle(phrase, index, site);
                    let is_sound = is_kept || (index > 0 && self.replace(phrase, index, site));
                    next = phrase.matches[index].end;
                    is_sound
                }
                None if self.may_enter(phrase.matches[next].rule) => {
                    self.uses_on_path[phrase.matches[next].rule.index()] += 1;
                    open.push(Open {
                        index: next,
                        is_spoilt: false,
                    });
                    next += 1;
                    continue;
                }
                None => false,
            };
            match open.last_mut() {
                Some(parent) => parent.is_spoilt = !is_sound,
                None => return is_sound,
            }
        }
    }

    fn may_enter(&mut self, rule: NameId) -> bool {
        let directives = &self.steering.directives;
        let is_too_deep = |most: usize| self.uses_on_path[rule.index()] >= most;
        let fault = if directives.avoids(rule) {
            Fault {
                method: Method::Avoid,
                rule,
            }
        } else if directives.max_depth.is_some_and(is_too_deep) {
            Fault::too_deep(rule)
        } else {
            return true;
        };
        self.setback = Some(Setback::Unmet(fault));
        false
    }

    /// Rewrites a match whose descendants are sound, and says whether its own directives then hold.
    fn settle(&mut self, phrase: &mut Phrase, index: usize, site: &mut SlipSite) -> bool {
        let steering = self.steering;
        let rule = phrase.matches[index].rule;
        for round in 1..=REWRITE_ROUNDS {
            let subtree = phrase.subtree(&steering.plain.syntax, index);
            let Some(new) = self.rewritten(subtree) else { break };
            let parsed = steering.parse_as(rule, &new).filter(|_| round < REWRITE_ROUNDS);
            let Some(piece) = parsed else {
                let from = subtree.own_text().to_owned();
                self.setback = Some(match round {
                    REWRITE_ROUNDS => Setback::Unstable { rule, from, to: new },
                    _ => Setback::Underivable { rule, from, to: new },
                });
                return false;
            };
            self.splice(phrase, index, piece, site);
        }
        let subtree = phrase.subtree(&steering.plain.syntax, index);
        let Some(fault) = steering.directives.fault_at(subtree) else {
            return true;
        };
        self.setback = Some(Setback::Unmet(fault));
        false
    }

    /// What the first `rewrite` that changes a match makes of it.
    fn rewritten(&self, subtree: Subtree) -> Option<String> {
        let directives = self.steering.directives.of(subtree.root().rule);
        directives.iter().find_map(|directive| match directive {
            Directive::Rewrite(rewrite) if subtree.is_whole() => {
                Some(rewrite.call(subtree)).filter(|new| new != subtree.own_text())
            }
            _ => None,
        })
    }

    fn replace(&mut self, phrase: &mut Phrase, index: usize, site: &mut SlipSite) -> bool {
        let found = &phrase.matches[index];
        let Some(piece) = self.replacement(found.rule, &phrase.text[found.span.clone()]) else {
            return false;
        };
        self.splice(phrase, index, piece, site);
        true
    }

    /// A text of `rule` that is sound at the present place.
    fn replacement(&mut self, rule: NameId, old: &str) -> Option<Phrase> {
        if self.level > LEVEL_OF_STOCK {
            return None;
        }
        let steering = self.steering;
        if let Some(piece) = self.by_taste(rule, old) {
            return Some(piece);
        }
        let stock = steering.stock.of(rule);
        let first = match &mut self.taste {
            Taste::Random(rng) => rng.below(stock.len()),
            Taste::Simplest | Taste::Nearest => 0,
        };
        let (earlier, later) = stock.split_at(first);
        let from_stock = later.iter().chain(earlier).find_map(|piece| self.mended(piece.clone()));
        from_stock.or_else(|| self.mended(steering.shortest_of(rule)?))
    }

    fn by_taste(&mut self, rule: NameId, old: &str) -> Option<Phrase> {
        let steering = self.steering;
        if self.level == LEVEL_OF_STOCK {
            return None;
        }
        if let Taste::Random(_) = self.taste {
            return self.redraw(rule, old.len());
        }
        let language = steering.directives.narrowing(rule)?;
        let text = match self.taste {
            Taste::Nearest => language.repair(old)?,
            _ => language.simplest().ok()??,
        };
        self.mended(steering.parse_as(rule, &text)?)
    }

    fn redraw(&mut self, rule: NameId, old_length: usize) -> Option<Phrase> {
        let mut misfits = 0;
        for _ in 0..REDRAWS {
            self.draws_left = self.draws_left.checked_sub(1)?;
            if let Some(piece) = self.draw(rule, old_length) {
                return Some(piece);
            }
            let fails_by_itself = |setback: &Setback| setback.rule() == rule && !setback.is_too_deep();
            misfits += usize::from(!self.setback.as_ref().is_some_and(fails_by_itself));
            if misfits == MOST_MISFITS {
                break;
            }
        }
        None
    }

    fn splice(&self, phrase: &mut Phrase, index: usize, mut piece: Phrase, site: &mut SlipSite) {
        let span = phrase.matches[index].span.clone();
        if let Some(lexer) = self.steering.guide_grammar().terminals.lexer() {
            let before = &phrase.text[..span.start];
            let after = &phrase.text[span.end..];
            let gap_before = if run_together(before, &piece.text) {
                lexer.separator()
            } else {
                ""
            };
            let left_of_after = if piece.text.is_empty() { before } else { &piece.text };
            let gap_after = if run_together(left_of_after, after) {
                lexer.separator()
            } else {
                ""
            };
            piece.pad(gap_before, gap_after);
        }
        site.follow(&phrase.text, span, &piece.text);
        phrase.replace(index, piece);
    }
}
