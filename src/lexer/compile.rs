//! Compiles a [`LexerSpec`], and finds the rules that are of no effect.
//!
//! Each rule gives a pattern for the DFA of its mode. A pattern never has more texts than its rule. Where it has fewer,
//! as for a recursive rule, the rule is also kept to be run beside the DFA, so scanning is exact.

use std::cmp::Reverse;
use std::sync::Arc;

use super::join::{self, Pattern};
use super::scan::NonDfaRule;
use super::{CompiledLexer, LexerSpec, Matcher, ModeId, Rule, Standing, TokenDfa, keywords};
use crate::automaton::{CharAutomaton, CharSet};
use crate::error::Result;
use crate::limits::Limits;
use crate::warning::{Warning, WarningKind};

pub(crate) struct Compilation {
    pub(crate) lexer: CompiledLexer,
    /// Mode by mode, in the order in which the rules compete.
    pub(crate) defects: Vec<Defect>,
    /// By mode.
    patterns: Vec<Vec<Pattern>>,
    rule_names: Vec<String>,
}

/// A rule that matches the empty string in vain, or that wins on no text. Rules are given by their indices in the spec.
pub(crate) struct Defect {
    pub(crate) rule: usize,
    /// For a rule that never wins: one of its texts and the rule that takes it, unless it has no text.
    pub(crate) example: Option<(String, usize)>,
    pub(crate) warning: Warning,
}

/// A text that a rule matches, but loses to another.
pub(crate) struct LostText {
    pub(crate) mode: ModeId,
    pub(crate) text: String,
    pub(crate) rule_name: String,
}

/// How a rule's pattern compares with the rule.
#[derive(Clone, Copy)]
struct Fit {
    /// Whether the pattern has all the rule's matches.
    is_whole: bool,
    /// Whether the rule has an empty match that counts.
    matches_empty: bool,
}

impl LexerSpec {
    /// The lexer for texts of the characters in `universe`.
    pub(crate) fn compile(self, universe: &CharSet, limits: &Limits) -> Result<Compilation> {
        let (mut patterns, fits) = self.patterns(universe, limits)?;
        let reserved = keywords::reserve(&mut patterns[ModeId::DEFAULT.index()], universe, limits)?;
        let non_dfa_rules = self.non_dfa_rules(&fits, reserved.map(Arc::new));

        let mut modes = Vec::new();
        let mut defects = Vec::new();
        for patterns in &patterns {
            let ranked = join::by_rank(patterns, self.empty_rank(patterns, &fits), universe, limits)?;
            defects.extend(self.defects(patterns, &fits, &ranked));
            modes.push(TokenDfa::new(Arc::new(join::by_label(ranked, patterns, limits)?)));
        }
        Ok(Compilation {
            lexer: CompiledLexer::new(modes, non_dfa_rules, self.effects, self.token_names),
            defects,
            patterns,
            rule_names: self.rules.into_iter().map(|rule| rule.name).collect(),
        })
    }

    /// The patterns of each mode with the winner of a tie first, and the fit of each rule.
    fn patterns(&self, universe: &CharSet, limits: &Limits) -> Result<(Vec<Vec<Pattern>>, Vec<Fit>)> {
        let mut patterns = vec![Vec::new(); self.modes];
        let mut fits = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let (machine, is_whole) = match &rule.matcher {
                Matcher::Regular(machine) => (CharAutomaton::clone(machine), true),
                Matcher::Program(matcher) => {
                    let unrolled = matcher
                        .unroll(universe, limits)
                        .map_err(|error| error.or_at(&rule.span))?;
                    (unrolled.dfa, unrolled.is_whole)
                }
            };
            let pattern = Pattern {
                machine,
                label: rule.label,
                rule: index,
                standing: rule.standing,
            };
            let matches_empty = matches!(rule.matcher, Matcher::Program(_)) && pattern.is_nullable();
            fits.push(Fit {
                is_whole,
                matches_empty,
            });
            patterns[rule.mode.index()].push(pattern);
        }
        for of_mode in &mut patterns {
            of_mode.sort_by_key(|pattern| Reverse(self.rules[pattern.rule].priority));
        }
        Ok((patterns, fits))
    }

    /// `reserved` has the texts that supplied rules leave to keywords.
    fn non_dfa_rules(&self, fits: &[Fit], reserved: Option<Arc<CharAutomaton>>) -> Vec<NonDfaRule> {
        let mut found = Vec::new();
        for (rule, fit) in self.rules.iter().zip(fits) {
            let Matcher::Program(matcher) = &rule.matcher else {
                continue;
            };
            if fit.is_whole && !fit.matches_empty {
                continue;
            }
            found.push(NonDfaRule {
                mode: rule.mode,
                label: rule.label,
                matcher: matcher.clone(),
                firsts: if fit.is_whole {
                    CharSet::default()
                } else {
                    matcher.firsts()
                },
                except: reserved.clone().filter(|_| rule.standing == Standing::Supplied),
            });
        }
        // The scanner breaks a tie with such a rule by label.
        let order = |rule: &Rule| Reverse(rule.priority);
        let labels_rise = |pair: &[Rule]| pair[0].label < pair[1].label && order(&pair[0]) <= order(&pair[1]);
        debug_assert!(found.is_empty() || self.rules.windows(2).all(labels_rise));
        found
    }

    /// The pattern that the DFA gives the empty text to. That is worth writing only where it changes the mode.
    fn empty_rank(&self, patterns: &[Pattern], fits: &[Fit]) -> Option<usize> {
        let rank = patterns.iter().position(|pattern| fits[pattern.rule].matches_empty)?;
        let switches = &self.effects[patterns[rank].label.index()].switches;
        if switches.is_empty() { None } else { Some(rank) }
    }

    fn defects(&self, patterns: &[Pattern], fits: &[Fit], ranked: &CharAutomaton) -> Vec<Defect> {
        let mut wins = vec![false; patterns.len()];
        for rank in ranked
            .automaton
            .states()
            .filter_map(|state| ranked.automaton.label(state))
        {
            wins[rank.index()] = true;
        }
        let mut defects = Vec::new();
        for (pattern, wins) in patterns.iter().zip(wins) {
            let fit = fits[pattern.rule];
            if pattern.is_nullable() && !fit.matches_empty {
                defects.push(self.empty_in_vain(pattern.rule));
            }
            // A rule may still win with a match that its pattern lacks.
            if !wins && fit.is_whole {
                let example = pattern.example().and_then(|text| {
                    let winner = join::label_of(ranked, &text)?;
                    Some((text, patterns[winner.index()].rule))
                });
                defects.push(self.never_wins(pattern.rule, example));
            }
        }
        defects
    }

    fn empty_in_vain(&self, rule: usize) -> Defect {
        let Rule { name, span, .. } = &self.rules[rule];
        let message = format!("{name} matches the empty string, which never counts as a token");
        let warning = Warning::new(WarningKind::EmptyToken, message)
            .at(span, "")
            .help("make it need at least one character, as with `+` for `*`");
        Defect {
            rule,
            example: None,
            warning,
        }
    }

    fn never_wins(&self, rule: usize, example: Option<(String, usize)>) -> Defect {
        let Rule { name, span, .. } = &self.rules[rule];
        let warning = Warning::new(WarningKind::ShadowedToken, format!("{name} can never win"));
        let warning = match &example {
            Some((text, winner)) => warning
                .at(span, format!("{text:?}, for one, goes to {}", self.rules[*winner].name))
                .help("put it first, or give it a higher priority"),
            None => warning.at(span, "it matches no text of one character or more"),
        };
        Defect { rule, example, warning }
    }
}

impl Compilation {
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.defects.iter().map(|defect| defect.warning.clone()).collect()
    }

    /// The simplest text of each rule, where another rule takes it. Those leave no trace in the DFA, yet a faulty lexer
    /// may give them to the rule that should lose.
    pub(crate) fn lost_texts(&self) -> Vec<LostText> {
        let mut found = Vec::new();
        for (mode, patterns) in self.lexer.mode_ids().zip(&self.patterns) {
            for pattern in patterns {
                let Some(text) = pattern.example() else { continue };
                if join::label_of(&self.lexer.modes[mode.index()].dfa, &text) != Some(pattern.label) {
                    found.push(LostText {
                        mode,
                        text,
                        rule_name: self.rule_names[pattern.rule].clone(),
                    });
                }
            }
        }
        found
    }
}
