//! Compiles a [`LexerSpec`], and finds the rules that are of no effect.
//!
//! Each rule gives a pattern for the DFA of its mode. A pattern in the DFA that scans never has more texts than its
//! rule. Where it has fewer, as for a recursive rule, or is left out, as for a contextual one, the rule is kept to be
//! run beside the DFA. So scanning is exact.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::Arc;

use super::explore::{Explored, explore};
use super::join::{self, Pattern};
use super::special::{ProgramRule, SpecialMatcher, SpecialRule};
use super::{CompiledLexer, Layout, LexerSpec, Matcher, ModeId, Rule, Standing, TokenDfa, keywords};
use crate::automaton::{CharAutomaton, CharSet, Label, SetOp};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::util::SharedSort;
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
        let special_rules = self.special_rules(&fits, reserved.map(Arc::new), limits)?;

        let mut modes = Vec::new();
        let mut defects = Vec::new();
        for patterns in &patterns {
            modes.push(self.compile_mode(patterns, &fits, universe, limits, &mut defects)?);
        }
        if let Some(layout) = &self.layout {
            give_layout_texts(layout, &mut modes[ModeId::DEFAULT.index()], universe, limits)?;
        }
        let rule_names = self.rules.iter().map(|rule| rule.name.clone()).collect();
        Ok(Compilation {
            lexer: CompiledLexer::new(self, modes, special_rules),
            defects,
            patterns,
            rule_names,
        })
    }

    fn compile_mode(
        &self,
        patterns: &[Pattern],
        fits: &[Fit],
        universe: &CharSet,
        limits: &Limits,
        defects: &mut Vec<Defect>,
    ) -> Result<TokenDfa> {
        let is_contextual = |pattern: &&Pattern| self.rules[pattern.rule].is_contextual();
        let contextual: Vec<&Pattern> = patterns.iter().filter(is_contextual).collect();
        let scanned: Cow<[Pattern]> = if contextual.is_empty() {
            patterns.into()
        } else {
            patterns
                .iter()
                .filter(|pattern| !is_contextual(pattern))
                .cloned()
                .collect()
        };
        let ranked = join::by_rank(&scanned, self.empty_rank(&scanned, fits), universe, limits)?;
        defects.extend(self.defects(&scanned, fits, &ranked));
        let mut mode = TokenDfa::new(Arc::new(join::by_label(ranked, &scanned, limits)?));
        if contextual.is_empty() {
            return Ok(mode);
        }

        for pattern in contextual {
            let texts = unbeaten(pattern, &mode.scanning, limits)?;
            if pattern.is_nullable() {
                defects.push(self.empty_in_vain(pattern.rule));
            }
            if texts.automaton.is_empty() && fits[pattern.rule].is_whole {
                let example = pattern.example().and_then(|text| {
                    let label = join::label_of(&mode.scanning, &text)?;
                    Some((text, scanned.iter().find(|winner| winner.label == label)?.rule))
                });
                defects.push(self.never_wins(pattern.rule, example));
            }
            mode.give(pattern.label, texts);
        }
        let with_all = join::by_rank(patterns, None, universe, limits)?;
        mode.dfa = Arc::new(join::by_label(with_all, patterns, limits)?);
        Ok(mode)
    }

    /// The patterns of each mode with the winner of a tie first, and the fit of each rule.
    fn patterns(&self, universe: &CharSet, limits: &Limits) -> Result<(Vec<Vec<Pattern>>, Vec<Fit>)> {
        let mut patterns = vec![Vec::new(); self.mode_names.len()];
        let mut fits = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let placed = |error: Error| error.or_at(&rule.span);
            let (machine, is_whole) = match &rule.matcher {
                Matcher::Regular(machine) => (CharAutomaton::clone(machine), true),
                Matcher::Nested(nested) => (nested.unroll(universe, limits).map_err(placed)?, false),
                Matcher::Delimited(delimited) => (delimited.unroll(universe, limits).map_err(placed)?, false),
                Matcher::Program(matcher) => {
                    let unrolled = matcher.unroll(universe, limits).map_err(placed)?;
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
            of_mode.order_by_key(|pattern| Reverse(self.rules[pattern.rule].priority));
        }
        Ok((patterns, fits))
    }

    /// `reserved` has the texts that supplied rules leave to keywords.
    fn special_rules(
        &self,
        fits: &[Fit],
        reserved: Option<Arc<CharAutomaton>>,
        limits: &Limits,
    ) -> Result<Vec<SpecialRule>> {
        let mut found = Vec::new();
        for (rule, fit) in self.rules.iter().zip(fits) {
            let matcher = match &rule.matcher {
                Matcher::Regular(_) if !rule.is_contextual() => continue,
                Matcher::Program(_) if fit.is_whole && !fit.matches_empty => continue,
                Matcher::Regular(machine) => {
                    let dfa = machine.to_minimal(limits).map_err(|error| error.or_at(&rule.span))?;
                    SpecialMatcher::Regular(Arc::new(dfa))
                }
                Matcher::Nested(nested) => SpecialMatcher::Nested(nested.clone()),
                Matcher::Delimited(delimited) => SpecialMatcher::Delimited(delimited.clone()),
                Matcher::Program(matcher) => SpecialMatcher::Program(ProgramRule {
                    matcher: matcher.clone(),
                    firsts: if fit.is_whole {
                        CharSet::default()
                    } else {
                        matcher.firsts()
                    },
                    except: reserved.clone().filter(|_| rule.standing == Standing::Supplied),
                }),
            };
            found.push(SpecialRule {
                name: rule.name.clone(),
                mode: rule.mode,
                label: rule.label,
                matcher,
                anchor: rule.anchor,
                look_aheads: rule.look_aheads.clone(),
            });
        }
        // The scanner breaks a tie with such a rule by label.
        let labels_rise = |pair: &[Rule]| pair[0].label < pair[1].label && pair[0].priority >= pair[1].priority;
        debug_assert!(found.is_empty() || self.rules.windows(2).all(labels_rise));
        Ok(found)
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

/// The texts of a contextual pattern that are not empty, and that no earlier rule takes whatever the context.
fn unbeaten(pattern: &Pattern, scanning: &CharAutomaton, limits: &Limits) -> Result<CharAutomaton> {
    let taken = scanning
        .automaton
        .relabel(|label| (label < pattern.label).then_some(Label::ACCEPT));
    let taken = CharAutomaton::new(scanning.alphabet.clone(), taken);
    let universe = scanning.alphabet.universe();
    let not_empty = explore(false, std::iter::empty(), universe, limits, |_, _| {
        Some(Explored {
            state: true,
            accepts: true,
        })
    })?;
    let own = pattern.machine.combine(SetOp::Intersection, &not_empty, limits)?;
    own.combine(SetOp::Difference, &taken, limits)?.to_minimal(limits)
}

/// The layout's tokens have no rule, yet a grammar that uses them needs a text for each to measure its sentences by.
fn give_layout_texts(layout: &Layout, mode: &mut TokenDfa, universe: &CharSet, limits: &Limits) -> Result<()> {
    for (label, only) in [(layout.newline, '\n'), (layout.indent, ' '), (layout.dedent, '\n')] {
        let read_once = |&is_read: &bool, c: char| {
            (c == only && !is_read).then_some(Explored {
                state: true,
                accepts: true,
            })
        };
        mode.give(
            label,
            explore(false, std::iter::once(only), universe, limits, read_once)?,
        );
    }
    Ok(())
}

impl Compilation {
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.defects.iter().map(|defect| defect.warning.clone()).collect()
    }

    /// By label, the name of a rule that has it.
    pub(crate) fn label_names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.lexer.effects.len()];
        for pattern in self.patterns.iter().flatten() {
            names[pattern.label.index()].clone_from(&self.rule_names[pattern.rule]);
        }
        names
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
