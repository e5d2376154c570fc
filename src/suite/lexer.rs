//! The criteria for a lexer: those of each mode's DFA, after a text that leads into that mode.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::lexer::{
    CompiledLexer, LostText, ModeId, Probe, Scanner, Simplest, TokenWriter, special_characters_on_wide_edges,
};
use crate::suite::dfa::{OnDfa, Role};
use crate::suite::size::{self, Growth, Pump};
use crate::suite::tokens::Tokens;
use crate::suite::{Collector, Coverage, Criterion, Target};

/// How many modes may be pushed on the way to a rule. That is enough to leave a mode that was entered from within
/// itself, as a string in the interpolation of another is.
const DEEPEST_STACK: usize = 4;

/// How the modes are reached.
struct Routes {
    /// By mode, a text of the fewest lexemes after which the lexer is in it.
    entrances: Vec<Option<String>>,
    /// One for each rule that changes the mode, and each mode that it can lead to.
    switches: Vec<Switched>,
}

/// A text whose last lexeme changes the mode.
struct Switched {
    from: ModeId,
    to: ModeId,
    /// How many modes are then pushed.
    depth: usize,
    text: String,
}

pub(crate) struct OnLexer<'a> {
    lexer: &'a CompiledLexer,
    lost_texts: &'a [LostText],
    coverage: Coverage,
    /// By mode.
    criteria: Vec<OnDfa<'a>>,
}

impl<'a> OnLexer<'a> {
    pub(crate) fn new(lexer: &'a CompiledLexer, lost_texts: &'a [LostText], coverage: Coverage) -> OnLexer<'a> {
        let criteria = lexer
            .modes
            .iter()
            .map(|mode| OnDfa::new(&mode.dfa, Role::Tokens, coverage))
            .collect();
        OnLexer {
            lexer,
            lost_texts,
            coverage,
            criteria,
        }
    }

    /// Follows the rules that change the mode, breadth first.
    fn explore(&self) -> Routes {
        let mut routes = Routes {
            entrances: vec![None; self.lexer.modes.len()],
            switches: Vec::new(),
        };
        routes.entrances[ModeId::DEFAULT.index()] = Some(String::new());
        let mut taken = FxHashSet::default();
        let mut visited = FxHashSet::from_iter([(ModeId::DEFAULT, 0)]);
        let mut queue = VecDeque::from([TokenWriter::new(self.lexer, String::new())]);
        while let Some(writer) = queue.pop_front() {
            let labels = self.lexer.modes[writer.mode().index()].labels();
            for label in labels.filter(|label| !self.lexer.effects[label.index()].switches.is_empty()) {
                let mut next = writer.clone();
                if !next.piece(label, 0, &mut Simplest) {
                    continue;
                }
                routes.entrances[next.mode().index()].get_or_insert_with(|| next.text.clone());
                if taken.insert((label, next.mode())) {
                    routes.switches.push(Switched {
                        from: writer.mode(),
                        to: next.mode(),
                        depth: next.depth(),
                        text: next.text.clone(),
                    });
                }
                if next.depth() <= DEEPEST_STACK && visited.insert((next.mode(), next.depth())) {
                    queue.push_back(next);
                }
            }
        }
        routes
    }

    /// The text ends after a change of mode, or goes on with each lexeme of the mode that it is then in.
    fn cover_switch(&self, switched: &Switched, out: &mut Collector) -> Result<()> {
        let Switched { from, to, text, .. } = switched;
        let target = Target::new(format!(
            "{text:?} goes from mode `{}` to mode `{}`",
            self.mode_name(*from),
            self.mode_name(*to)
        ));
        out.add(text.clone(), [target.clone()])?;
        let tokens = &self.lexer.modes[to.index()];
        for lexeme in tokens.labels().filter_map(|label| tokens.simplest(label)) {
            out.add(format!("{text}{lexeme}"), [target.clone()])?;
        }
        Ok(())
    }

    fn mode_name(&self, mode: ModeId) -> &str {
        &self.lexer.mode_names[mode.index()]
    }

    fn in_mode(&self, mode: ModeId, target: &Target) -> Target {
        Target::new(format!("in mode `{}`, {target}", self.mode_name(mode)))
    }

    /// A probe stands at the end of input, and before a token, which shows where the lexer takes it to end.
    fn cover_probe(&self, probe: &Probe, entrance: &str, out: &mut Collector) -> Result<()> {
        let target = Target::new(probe.aim.clone());
        let text = format!("{entrance}{}", probe.text);
        if let Some(token) = self.lexer.simplest_token(probe.mode) {
            out.add(format!("{text}{}{token}", self.lexer.separator()), [target.clone()])?;
        }
        out.add(text, [target])
    }

    fn cover_special_characters(&self, mode: ModeId, entrance: &str, out: &mut Collector) -> Result<()> {
        let tokens = &self.lexer.modes[mode.index()];
        for language in tokens.labels().filter_map(|label| tokens.language(label)) {
            for text in special_characters_on_wide_edges(language) {
                let text = format!("{entrance}{text}");
                let target = Target::new(format!("{text:?} has a special character where it means nothing"));
                out.add(text, [target])?;
            }
        }
        Ok(())
    }

    /// The tokens of each mode that is reached.
    fn tokens<'r>(&'r self, routes: &'r Routes) -> impl Iterator<Item = Tokens<'r>> {
        let modes = self.lexer.mode_ids().zip(&routes.entrances);
        modes.filter_map(|(mode, entrance)| {
            Some(Tokens {
                lexer: self.lexer,
                mode,
                entrance: entrance.as_deref()?,
            })
        })
    }

    /// The texts that grow within tokens, and by pushing the first mode again and again.
    fn pumps(&self, routes: &Routes) -> Vec<Pump<'static>> {
        let mut pumps: Vec<Pump> = self.tokens(routes).flat_map(|tokens| tokens.pumps()).collect();
        let returns = |switched: &&Switched| switched.to == ModeId::DEFAULT && switched.depth > 0;
        if let Some(Switched { text, .. }) = routes.switches.iter().find(returns) {
            let text = text.clone();
            let name = format!("the modes that {text:?} pushes");
            pumps.push(Pump::new(name, Growth::Nesting, move |depth| Some(text.repeat(depth))));
        }
        pumps
    }

    fn accepts(&self, text: &str) -> bool {
        self.lexer.scan(text, |_| {}).is_none()
    }

    fn cover_mode(&self, mode: ModeId, entrance: &str, out: &mut Collector) -> Result<()> {
        let own = Collector::of(&self.criteria[mode.index()], out.limits)?;
        for (text, targets) in own.entries {
            out.add(
                format!("{entrance}{text}"),
                targets.iter().map(|target| self.in_mode(mode, target)),
            )?;
        }
        out.uncovered
            .extend(own.uncovered.iter().map(|target| self.in_mode(mode, target)));
        Ok(())
    }
}

/// By mode, a short text after which a lexer is in it.
pub(super) fn entrances(lexer: &CompiledLexer) -> Vec<Option<String>> {
    OnLexer::new(lexer, &[], Coverage::Slips).explore().entrances
}

impl Criterion for OnLexer<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let routes = self.explore();
        if self.coverage == Coverage::Extremes {
            return size::cover_extremes(&self.pumps(&routes), &mut |text| Some(self.accepts(text)), out);
        }
        let Routes { entrances, switches } = &routes;
        for (mode, entrance) in self.lexer.mode_ids().zip(entrances) {
            match entrance {
                _ if mode == ModeId::DEFAULT => self.criteria[mode.index()].cover(out)?,
                Some(entrance) => self.cover_mode(mode, entrance, out)?,
                None => out.uncovered.push(Target::new(format!(
                    "mode `{}`, which no text was found to enter",
                    self.mode_name(mode)
                ))),
            }
        }
        if self.coverage != Coverage::Standard {
            return Ok(());
        }
        for probe in self.lexer.probes() {
            if let Some(entrance) = &entrances[probe.mode.index()] {
                self.cover_probe(&probe, entrance, out)?;
            }
        }
        for (mode, entrance) in self.lexer.mode_ids().zip(entrances) {
            if let Some(entrance) = entrance {
                self.cover_special_characters(mode, entrance, out)?;
            }
        }
        for switched in switches {
            self.cover_switch(switched, out)?;
        }
        for LostText { mode, text, rule_name } in self.lost_texts {
            if let Some(entrance) = &entrances[mode.index()] {
                let target = Target::new(format!("{rule_name} loses its simplest text to another"));
                out.add(format!("{entrance}{text}"), [target])?;
            }
        }
        for tokens in self.tokens(&routes) {
            tokens.cover_leniencies(out)?;
        }
        size::cover_moderately(&self.pumps(&routes), &mut |text| Some(self.accepts(text)), out)
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        // The stretches of the text that are read in one mode, each by its start.
        let mut stretches = vec![(ModeId::DEFAULT, 0)];
        let mut scanner = Scanner::new(self.lexer, text);
        let mut end = 0;
        scanner.run(&mut |lexeme| {
            if stretches.last().is_some_and(|&(mode, _)| mode != lexeme.mode) {
                stretches.push((lexeme.mode, lexeme.range.start));
            }
            end = lexeme.range.end;
        });
        if stretches.last().is_some_and(|&(mode, _)| mode != scanner.mode()) {
            stretches.push((scanner.mode(), end));
        }

        let mut found = Vec::new();
        for (index, &(mode, start)) in stretches.iter().enumerate() {
            let end = stretches.get(index + 1).map_or(text.len(), |&(_, next)| next);
            let targets = self.criteria[mode.index()].targets_of(&text[start..end]);
            match mode {
                ModeId::DEFAULT => found.extend(targets),
                _ => found.extend(targets.iter().map(|target| self.in_mode(mode, target))),
            }
        }
        found
    }
}
