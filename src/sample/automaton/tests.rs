//! Checks each generator of this folder on small random automata, against running the text or trying every text.

use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::sync::Arc;

use super::near_miss::NearMisses;
use super::trail::Trail;
use super::uniform::Uniform;
use super::walker::Walker;
use crate::automaton::testing::{LETTERS, random_char_dfa, random_char_nfa, texts};
use crate::automaton::{CharAutomaton, StateId};
use crate::limits::Limits;
use crate::request::{Gate, LengthRange, Request, Units, Verdict};
use crate::sample::{Draft, Generator, Rng};

fn fits(request: &Request, text: &str) -> bool {
    Gate::new(request, Units::Chars).admits(text)
}

fn accepted_request(lengths: impl RangeBounds<usize>) -> Request {
    let limits = Limits::new();
    Request {
        length_range: LengthRange::new(lengths, &limits),
        ..Request::new(Verdict::Accepted, limits)
    }
}

/// Thirty automata that accept something.
fn languages(rng: &mut Rng, random: fn(&mut Rng) -> CharAutomaton) -> Vec<Arc<CharAutomaton>> {
    let all = std::iter::repeat_with(|| Arc::new(random(rng)));
    all.filter(|language| !language.automaton.is_empty()).take(30).collect()
}

#[test]
fn a_walker_meets_a_range_of_lengths_exactly_if_some_text_does() {
    let mut rng = Rng::new(1);
    let mut draft = Draft::default();
    let texts = texts(4);
    for nfa in languages(&mut rng, random_char_nfa) {
        for lengths in [0..=4, 2..=3, 4..=4] {
            let request = accepted_request(lengths);
            let exists = texts.iter().any(|text| fits(&request, text) && nfa.accepts(text));
            let walker = Walker::for_request(nfa.clone(), &request);
            assert_eq!(walker.is_ok(), exists);
            let Ok(walker) = walker else { continue };
            for _ in 0..30 {
                assert!(walker.attempt(&mut rng, request.length_range, &mut draft));
                assert!(
                    fits(&request, &draft.text) && nfa.accepts(&draft.text),
                    "{:?}",
                    draft.text
                );
            }
        }
    }
}

#[test]
fn the_sites_of_a_trail_lie_on_the_run_of_its_text() {
    let mut rng = Rng::new(2);
    let mut trail = Trail::default();
    let length_range = accepted_request(..20).length_range;
    for dfa in languages(&mut rng, random_char_dfa) {
        let walker = Walker::new(dfa.clone());
        for _ in 0..30 {
            let mut text = String::new();
            assert!(walker.append::<true>(&mut rng, length_range, 50, &mut text, &mut trail));
            assert_eq!(trail.sites().last().unwrap().offset as usize, text.len());
            for site in trail.sites() {
                let mut before = text[..site.offset as usize].chars();
                let state = before.try_fold(StateId::START, |state, c| dfa.step(state, c));
                assert_eq!(state, Some(site.state));
            }
        }
    }
}

#[test]
fn near_misses_are_rejected_and_keep_to_the_alphabet() {
    let mut rng = Rng::new(3);
    let mut draft = Draft::default();
    let length_range = accepted_request(..20).length_range;
    for random in [random_char_nfa, random_char_dfa] {
        let mut found = 0;
        for language in languages(&mut rng, random) {
            let misses = NearMisses::new(language.clone());
            for _ in 0..100 {
                if misses.attempt(&mut rng, length_range, &mut draft) {
                    assert!(!language.accepts(&draft.text), "{:?}", draft.text);
                    assert!(draft.text.chars().all(|c| LETTERS.contains(&c)));
                    found += 1;
                }
            }
        }
        assert!(found > 2000, "only {found} of 3000 attempts succeeded");
    }
}

#[test]
fn uniform_draws_give_each_text_about_equally_often() {
    const EACH: usize = 100;
    let mut rng = Rng::new(4);
    let mut draft = Draft::default();
    let request = accepted_request(3..=3);
    for dfa in languages(&mut rng, random_char_dfa) {
        let mut expected = texts(3);
        expected.retain(|text| fits(&request, text) && dfa.accepts(text));
        let uniform = Uniform::new(dfa, &request);
        assert_eq!(uniform.is_err(), expected.is_empty());
        let Ok(uniform) = uniform else { continue };
        let mut counts = BTreeMap::new();
        for _ in 0..EACH * expected.len() {
            assert!(uniform.attempt(&mut rng, request.length_range, &mut draft));
            *counts.entry(draft.text.clone()).or_insert(0) += 1;
        }
        assert!(counts.keys().eq(&expected));
        assert!(
            counts.values().all(|count| (EACH / 2..EACH * 3 / 2).contains(count)),
            "{counts:?}"
        );
    }
}
