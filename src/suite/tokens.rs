//! What a lexer's suites take from each token on its own: the slips that people make, and the texts that grow.
//!
//! The DFA of a large lexer is mostly keywords, which would use up any budget that is shared by its states. The few
//! tokens that have classes and loops are where the slips are, so each of them is looked at through its own DFA.

use super::dfa::{OnDfa, Role};
use super::leniency::spread;
use super::size::{Growth, Pump};
use super::{Collector, Coverage, Target};
use crate::automaton::{CharAutomaton, Label};
use crate::error::Result;
use crate::lexer::{CompiledLexer, ModeId, Nested};

/// How many tokens of a mode get the slips, and how many of their loops are pumped.
const MOST_TOKENS: usize = 24;
const MOST_LOOPS: usize = 16;
/// A token with more states than this gets the smaller budget of a part. It is mostly a name that is no keyword.
const LARGE_TOKEN: usize = 64;

/// The tokens of one mode, after a text that leads into it.
pub(super) struct Tokens<'a> {
    pub(super) lexer: &'a CompiledLexer,
    pub(super) mode: ModeId,
    pub(super) entrance: &'a str,
}

impl<'a> Tokens<'a> {
    /// The rules that are not one fixed text in any case, each with its name and its texts.
    fn variable(&self) -> impl Iterator<Item = (String, &'a CharAutomaton)> {
        let tokens = &self.lexer.modes[self.mode.index()];
        let languages = tokens
            .labels()
            .filter_map(|label| Some((label, &**tokens.language(label)?)));
        let variable =
            languages.filter(|(_, dfa)| dfa.automaton.edge_count() >= dfa.automaton.len() || has_wide_class(dfa));
        spread(variable.collect(), MOST_TOKENS).map(|(label, dfa)| (self.name(label), dfa))
    }

    fn name(&self, label: Label) -> String {
        let name = match self.lexer.effects[label.index()].output.token() {
            Some(token) => self.lexer.names[token.index()].clone(),
            None => "skipped text".to_owned(),
        };
        // Several rules may give one token, and targets must differ in their words.
        format!("{name} (rule {})", label.index() + 1)
    }

    pub(super) fn cover_leniencies(&self, out: &mut Collector) -> Result<()> {
        for (name, dfa) in self.variable() {
            let role = if dfa.automaton.len() > LARGE_TOKEN {
                Role::Part
            } else {
                Role::Tokens
            };
            let mut own = Collector::new(out.limits);
            OnDfa::new(dfa, role, Coverage::Standard).cover_leniencies(&mut own)?;
            for (text, targets) in own.entries {
                let within = |target: &Target| Target::new(format!("{name}, {target}"));
                out.add_if_roomy(format!("{}{text}", self.entrance), targets.iter().map(within))?;
            }
        }
        Ok(())
    }

    /// Each loop of a token, each token that nests, and a list of tokens.
    pub(super) fn pumps(&self) -> Vec<Pump<'static>> {
        let mut pumps = Vec::new();
        for (name, dfa) in self.variable() {
            let loops = OnDfa::new(dfa, Role::Part, Coverage::Extremes).pumps();
            for pump in nested_tokens(self.lexer, self.mode, dfa).into_iter().chain(loops) {
                pumps.push(pump.within(&name, self.entrance.to_owned(), String::new()));
            }
        }
        // Few tokens nest, so none of those is left out.
        let (mut pumps, runs): (Vec<Pump>, Vec<Pump>) = pumps.into_iter().partition(Pump::nests);
        pumps.extend(spread(runs, MOST_LOOPS));
        if let Some(token) = self.lexer.simplest_token(self.mode) {
            let item = format!("{token}{}", self.lexer.separator());
            let list = Pump::new(format!("{item:?} repeated"), Growth::Run, move |size| {
                Some(item.repeat(size))
            });
            let owner = format!("mode `{}`", self.lexer.mode_names[self.mode.index()]);
            pumps.push(list.within(&owner, self.entrance.to_owned(), String::new()));
        }
        pumps
    }
}

/// Whether a DFA reads a class that is more than the two cases of a letter.
fn has_wide_class(dfa: &CharAutomaton) -> bool {
    let mut edges = dfa.automaton.states().flat_map(|state| dfa.automaton.edges(state));
    edges.any(|edge| dfa.alphabet.class(edge.symbol).len() > 2)
}

/// A pump for each nested rule of a mode whose texts are in `language`.
pub(super) fn nested_tokens(lexer: &CompiledLexer, mode: ModeId, language: &CharAutomaton) -> Vec<Pump<'static>> {
    let mut pumps = Vec::new();
    for Nested { open, close } in lexer.nested_rules(mode) {
        if language.accepts(&format!("{open} {close}")) {
            let name = format!("{open:?} and {close:?} inside each other");
            let open = open.clone();
            let close = close.clone();
            let write = move |depth: usize| Some(format!("{} {}", open.repeat(depth), close.repeat(depth)));
            pumps.push(Pump::new(name, Growth::Nesting, write));
        }
    }
    pumps
}
