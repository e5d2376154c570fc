//! Fills in a lexer spec from a grammar that lists its lexer rules, as ANTLR's do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::leaves::{Leaf, Leaves};
use super::missing::Needer;
use super::own_lexer::OwnLexer;
use super::shadows::Shadow;
use super::{outside, program};
use crate::automaton::{CharAutomaton, CharSet, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::lexer::{Emit, LexerRule, LexerRules, in_parser_rules, names_in};
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax, predicates};
use crate::lexer::{
    CompiledLexer, Defect, Effect, LexerSpec, Matcher, ModeId, Output, Rule, Standing, Switch, Wording,
};
use crate::limits::Limits;
use crate::util::SharedSort;
use crate::warning::Warning;

const GIVE_THE_LEXER: &str = "name its lexer grammar in `options { tokenVocab = Name; }`";

/// A rule that goes into the spec.
struct Entrant {
    rule: LexerRule,
    standing: Standing,
}

/// A spec with the token that each name stands for in it.
struct Filled {
    spec: LexerSpec,
    tokens: FxHashMap<NameId, Symbol>,
}

fn bodies(syntax: &Syntax, entrants: &[Entrant]) -> Vec<ExprId> {
    let rules = entrants.iter().map(|entrant| syntax.rule(entrant.rule.name));
    rules.flat_map(|rule| rule.parts()).collect()
}

/// A literal is left in a parser rule only if the grammar was read without a lexer.
fn refuse_literals(syntax: &Syntax, literals: &[(ExprId, String)]) -> Result<()> {
    let mut nodes = literals.iter().map(|(id, _)| syntax.node(*id));
    match nodes.find(|node| matches!(node.expr, Expr::Literal { .. })) {
        Some(literal) => Err(Error::new(ErrorKind::Syntax, "no lexer rule is this literal")
            .at(&literal.span, "")
            .help(format!("{GIVE_THE_LEXER}, or supply the tokens with `with_lexer`"))),
        None => Ok(()),
    }
}

impl LexerRules {
    /// The supplied tokens that the nodes in `reached` name, and then the grammar's own rules.
    fn entrants(&self, syntax: &Syntax, reached: &[ExprId]) -> Vec<Entrant> {
        let listed: FxHashSet<NameId> = self.rules.iter().map(|rule| rule.name).collect();
        let mut supplied = Vec::from_iter(names_in(syntax, reached));
        supplied.retain(|name| syntax.supplied.has_rule(*name) && !listed.contains(name));
        supplied.order_by(Ord::cmp);
        let supplied = supplied.into_iter().map(|name| {
            let rule = LexerRule {
                name,
                mode: ModeId::DEFAULT,
                emit: Emit::Token(name),
                switches: Vec::new(),
            };
            Entrant {
                rule,
                standing: Standing::Supplied,
            }
        });

        let displaced = syntax.supplied.displaced(syntax, reached);
        let own = self.rules.iter().map(|rule| {
            let standing = match rule.emit {
                Emit::Token(name) if !displaced.contains(&name) => Standing::Token,
                _ => Standing::Other,
            };
            Entrant {
                rule: rule.clone(),
                standing,
            }
        });
        supplied.chain(own).collect()
    }

    /// By mode, whether some chain of commands leads to it.
    fn entered_modes(&self, syntax: &Syntax) -> Vec<bool> {
        let mut successors = vec![Vec::new(); self.mode_names.len()];
        for rule in &self.rules {
            if syntax
                .rule(rule.name)
                .parts()
                .all(|id| predicates::is_blocked(syntax, id))
            {
                continue;
            }
            for switch in &rule.switches {
                if let Switch::Set(mode) | Switch::Push(mode) = *switch {
                    successors[rule.mode.index()].push(mode);
                }
            }
        }
        let mut entered = vec![false; self.mode_names.len()];
        let mut pending = vec![ModeId::DEFAULT];
        while let Some(mode) = pending.pop() {
            entered[mode.index()] = true;
            pending.append(&mut successors[mode.index()]);
        }
        entered
    }

    /// The lexer, with a leaf for each token that `root` reaches. `root` names `start`.
    pub(crate) fn lexer(
        &self,
        syntax: &Syntax,
        start: NameId,
        root: ExprId,
        universe: &CharSet,
        limits: &Limits,
    ) -> Result<(CompiledLexer, Leaves)> {
        let reached = syntax.reach(&[root], |name| syntax.rule(name).role == Role::Parser);
        refuse_literals(syntax, &self.literals)?;
        let entered = self.entered_modes(syntax);
        let mut entrants = self.entrants(syntax, &reached);
        entrants.retain(|entrant| entered[entrant.rule.mode.index()]);
        outside::check(self, syntax, Needer::Rule(start), &[root], &bodies(syntax, &entrants))?;

        let Filled { spec, tokens } = self.fill(syntax, &entrants, limits)?;
        let lexer = spec.compile(universe, limits)?.lexer;
        let mut leaves = Leaves::default();
        for id in reached {
            if let Some(token) = syntax.named(id).filter(|&name| syntax.rule(name).role != Role::Parser) {
                let symbol = tokens.get(&token).copied().filter(|&symbol| lexer.may_give(symbol));
                leaves.insert(id, Leaf::Word(vec![Vec::from_iter(symbol)]));
            }
        }
        Ok((lexer, leaves))
    }

    /// The lexer with all of its rules, whatever the parser rules use.
    pub(super) fn own_lexer(&self, syntax: &Syntax, limits: &Limits) -> Result<OwnLexer> {
        let entrants = self.entrants(syntax, &in_parser_rules(syntax));
        if entrants.is_empty() {
            return Err(Error::new(ErrorKind::Unsupported, "the grammar has no lexer rules").help(GIVE_THE_LEXER));
        }
        outside::check(self, syntax, Needer::Lexer, &[], &bodies(syntax, &entrants))?;
        let spec = self.fill(syntax, &entrants, limits)?.spec;
        let mut compilation = spec.compile(&CharSet::all(), limits)?;
        let defects = std::mem::take(&mut compilation.defects);
        Ok(OwnLexer {
            kinds: compilation.lexer.names.clone(),
            warnings: self.explain(syntax, &entrants, defects),
            compilation,
        })
    }

    /// The rules that can never win.
    pub(crate) fn warnings(&self, syntax: &Syntax, limits: &Limits) -> Result<Vec<Warning>> {
        let entrants = self.entrants(syntax, &in_parser_rules(syntax));
        let compilation = self
            .fill(syntax, &entrants, limits)?
            .spec
            .compile(&CharSet::all(), limits)?;
        Ok(self.explain(syntax, &entrants, compilation.defects))
    }

    fn explain(&self, syntax: &Syntax, entrants: &[Entrant], defects: Vec<Defect>) -> Vec<Warning> {
        let name = |rule: usize| entrants[rule].rule.name;
        // A supplied token is meant to take the texts of those that only its old rule used.
        let displaced = syntax.supplied.displaced(syntax, &[]);
        let mut warnings = Vec::new();
        for defect in defects {
            if displaced.contains(&name(defect.rule)) {
                continue;
            }
            let shadow = Shadow::new(defect, name);
            warnings.extend(shadow.into_warning(syntax, &self.predicates));
        }
        warnings
    }

    fn fill(&self, syntax: &Syntax, entrants: &[Entrant], limits: &Limits) -> Result<Filled> {
        let names: Vec<NameId> = entrants.iter().map(|entrant| entrant.rule.name).collect();
        let matchers = program::matchers(syntax, &self.lazy, &names, limits)?;
        let mut spec = LexerSpec::with_modes(self.mode_names.clone());
        let mut tokens = FxHashMap::default();
        for (Entrant { rule, standing }, matcher) in entrants.iter().zip(matchers) {
            let output = match rule.emit {
                Emit::Skip => Output::Skip,
                Emit::More => Output::More,
                Emit::Token(name) => {
                    let add = || spec.add_token(syntax.rule(name).name.clone());
                    Output::Token(*tokens.entry(name).or_insert_with(add))
                }
            };
            let label = spec.add_label(Effect {
                output,
                switches: rule.switches.clone(),
            });
            let written = syntax.rule(rule.name);
            let plain = Rule::new(
                Matcher::Program(matcher),
                label,
                written.name.clone(),
                written.span.clone(),
            );
            spec.add_rule(Rule {
                mode: rule.mode,
                standing: *standing,
                wording: Some(Wording::Rule(rule.name.index())),
                ..plain
            });
        }
        Ok(Filled { spec, tokens })
    }

    /// For a lexer rule as the start rule: its matches, where non-greedy loops make them fewer than it derives.
    pub(crate) fn matches_of(
        &self,
        syntax: &Syntax,
        start: NameId,
        root: ExprId,
        universe: &CharSet,
        limits: &Limits,
    ) -> Result<Option<CharAutomaton>> {
        let reached = syntax.reach(&[root], |_| true);
        outside::check(self, syntax, Needer::Rule(start), &[], &[root])?;
        if !reached.iter().any(|id| self.lazy.contains(id)) {
            return Ok(None);
        }
        let unrolled = program::matchers(syntax, &self.lazy, &[start], limits)?[0].unroll(universe, limits)?;
        if !unrolled.is_whole {
            let message = "a non-greedy lexer rule that recurses or reads `EOF` cannot be the start rule";
            return Err(Error::new(ErrorKind::Unsupported, message).help("start from a parser rule that uses it"));
        }
        Ok(Some(unrolled.dfa))
    }
}
