//! Questions about the runs of a grammar, each answered with a run that shows a "no".
//!
//! A run is a leftmost derivation. It ends in a sentence, gets stuck at a rule with no alternative that applies, or
//! goes on for ever. A rule occurs in it when one of its alternatives is applied.

use std::collections::BTreeSet;

use super::study::{Among, Study};
use crate::automaton::CharSet;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::lower::leaves::Leaves;
use crate::grammar::lower::{self, Lowering};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::grammar::terminals::Terminals;
use crate::limits::Limits;

/// A run, by its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Counterexample {
    Sentence(String),
    /// A text after which a rule has no alternative that applies.
    Stuck(String, NameId),
    /// A beginning, and what can then repeat for ever.
    Endless(String, String),
    /// A text after which a rule has two ways on.
    Forks(String, NameId),
}

/// A grammar with a start rule. Each question lowers it anew, as the rules that it is about change the states.
#[derive(Clone)]
pub(crate) struct Scenario {
    pub(crate) syntax: Syntax,
    pub(crate) start: NameId,
    /// A node that names `start`.
    root: ExprId,
    limits: Limits,
}

impl Scenario {
    pub(crate) fn new(syntax: &Syntax, start: NameId, limits: Limits) -> Result<Scenario> {
        let mut syntax = syntax.clone();
        let root = syntax.add(Expr::Name(start), syntax.rule(start).span.clone());
        let scenario = Scenario {
            syntax,
            start,
            root,
            limits,
        };
        // What is undefined is reported now, and not at the first question.
        scenario.with_lowering(|_, _| Ok(()))?;
        Ok(scenario)
    }

    /// A run in which one of `these` occurs and none of `those`: a finished one, or if `any_run`, any.
    pub(crate) fn escape(&self, these: &[NameId], those: &[NameId], any_run: bool) -> Result<Option<Counterexample>> {
        self.with_study(these, those, |study| {
            let sentence = study.marked_sentence()?;
            if sentence.is_some() || !any_run {
                return Ok(sentence);
            }
            if let Some(stuck) = study.stuck(Among::Marked)?.into_iter().next() {
                return Ok(Some(stuck));
            }
            study.endless(Among::Marked)
        })
    }

    /// One stuck run for each rule at which there is one.
    pub(crate) fn dead_ends(&self) -> Result<Vec<Counterexample>> {
        self.with_study(&[], &[], |study| study.stuck(Among::All))
    }

    /// A run that goes on for ever.
    pub(crate) fn endless(&self) -> Result<Option<Counterexample>> {
        self.with_study(&[], &[], |study| study.endless(Among::All))
    }

    /// The rules that can occur while `outer` runs.
    pub(crate) fn within(&self, outer: NameId) -> Result<BTreeSet<NameId>> {
        self.with_study(&[], &[], |study| Ok(study.rules_within(outer)))
    }

    /// A rule that is not context-unambiguous.
    pub(crate) fn fork(&self) -> Result<Option<Counterexample>> {
        self.with_study(&[], &[], |study| study.fork())
    }

    /// Runs `work` on a stack that is deep enough for the syntax.
    fn with_lowering<T: Send>(&self, work: impl FnOnce(&Terminals, &mut Lowering) -> Result<T> + Send) -> Result<T> {
        self.limits.with_stack(self.syntax.depth(), || {
            let (terminals, mut lowering) =
                lower::prepare(&self.syntax, self.start, self.root, &CharSet::all(), &self.limits)?;
            work(&terminals, &mut lowering)
        })
    }

    fn with_study<T: Send>(
        &self,
        marked: &[NameId],
        banned: &[NameId],
        work: impl FnOnce(&mut Study) -> Result<T> + Send,
    ) -> Result<T> {
        self.with_lowering(|terminals, lowering| {
            for &name in marked.iter().chain(banned) {
                self.refuse_token(name, &lowering.leaves)?;
            }
            let mut exits = lowering.exit_states(self.root)?;
            exits.marked = marked.to_vec();
            exits.banned = banned.to_vec();
            work(&mut Study::new(self.start, self.root, terminals, exits)?)
        })
    }

    /// A token is a leaf that no run enters, so a question about it would be answered wrongly.
    fn refuse_token(&self, name: NameId, leaves: &Leaves) -> Result<()> {
        if !leaves.keys().any(|&id| self.syntax.named(id) == Some(name)) {
            return Ok(());
        }
        let rule = self.syntax.rule(name);
        let message = format!("`{}` is a token, and so an outcome and no step", rule.name);
        Err(Error::new(ErrorKind::Unsupported, message)
            .at(&rule.span, "")
            .help("wrap it in a parser rule"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::lower::brute_force::{self, Example, Features};

    fn scenario(example: &Example) -> Scenario {
        Scenario::new(&example.syntax, example.start(), Limits::new()).unwrap()
    }

    #[test]
    fn the_sentence_of_a_run_is_a_shortest_one() {
        let features = Features {
            exceptions: true,
            contexts: true,
            end_of_input: false,
        };
        let texts = brute_force::short_texts();
        let mut compared = 0;
        for seed in 0..100 {
            let example = Example::random(seed, features);
            let Some(shortest) = texts.iter().find(|text| example.derives(text)) else {
                continue;
            };
            // The start rule occurs in every run.
            let run = scenario(&example).escape(&[example.start()], &[], false).unwrap();
            let Some(Counterexample::Sentence(text)) = run else {
                panic!("seed {seed} gave {run:?}")
            };
            assert_eq!(text.len(), shortest.len(), "seed {seed}");
            assert!(example.derives(&text), "seed {seed}, {text:?}");
            compared += 1;
        }
        assert!(compared >= 30, "only {compared} grammars had a short sentence");
    }

    #[test]
    fn stuck_endless_and_forking_runs_come_with_their_texts() {
        let example = Example::ebnf("s ::= [ab] t\nt %after 'a' ::= 'ba' t\nt %after 'aba' ::= ''");
        let t = example.syntax.find("t").unwrap();
        let scenario = scenario(&example);
        assert_eq!(scenario.dead_ends().unwrap(), [Counterexample::Stuck("b".into(), t)]);
        assert_eq!(scenario.fork().unwrap(), Some(Counterexample::Forks("aba".into(), t)));
        assert_eq!(scenario.within(t).unwrap(), BTreeSet::from([t]));
        assert!(matches!(scenario.endless().unwrap(), Some(Counterexample::Endless(_, repeated)) if repeated == "ba"));
    }
}
