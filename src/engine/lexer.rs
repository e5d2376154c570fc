//! The engine of a lexer. A text is accepted if it lexes without an error.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::Engine;
use super::plan::PlainPlans;
use super::regular::Regular;
use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::grammar::syntax::Syntax;
use crate::lexer::{Compilation, CompiledLexer, Fault, LostText, ModeId, Scanner};
use crate::limits::Limits;
use crate::request::{Request, Units};
use crate::sample::{self, Generator, TokenTexts};
use crate::shrink::{LexerDomain, ShrinkDomain};
use crate::suite::{Coverage, Criterion, OnLexer, Slips};
use crate::warning::Warning;

pub(crate) struct LexerEngine {
    pub(crate) lexer: Arc<CompiledLexer>,
    pub(crate) warnings: Vec<Warning>,
    /// What the rules are written in, if they are a grammar's.
    pub(crate) syntax: Option<Syntax>,
    lost_texts: Vec<LostText>,
    /// By label, the name of a rule that has it.
    label_names: Vec<String>,
    limits: Limits,
    units: Units,
    /// The texts that lex without an error, if they are a regular language.
    texts: OnceCell<Result<Regular>>,
    plans: PlainPlans,
}

impl LexerEngine {
    pub(crate) fn new(compilation: Compilation, units: Units, limits: Limits) -> LexerEngine {
        LexerEngine {
            warnings: compilation.warnings(),
            syntax: None,
            lost_texts: compilation.lost_texts(),
            label_names: compilation.label_names(),
            lexer: Arc::new(compilation.lexer),
            limits,
            units,
            texts: OnceCell::new(),
            plans: PlainPlans::default(),
        }
    }

    /// Why a text has an error, in words.
    pub(crate) fn explain_error(&self, text: &str) -> String {
        let mut scanner = Scanner::new(&self.lexer, text);
        scanner.run(&mut drop);
        let cause = match scanner.fault {
            Fault::NoMatch => "no token starts here",
            Fault::ErrorRule(label) => &format!("{} wins here", self.label_names[label.index()]),
            Fault::NothingToPop => "this pops a mode, but none was pushed",
            Fault::NoSuchLevel => "this line starts at no open level of indentation",
        };
        match scanner.mode() {
            ModeId::DEFAULT => cause.to_owned(),
            mode => format!("{cause}, in the mode `{}`", self.lexer.mode_names[mode.index()]),
        }
    }

    /// The lexer on the alphabet asked for.
    fn lexer_for(&self, request: &Request) -> Arc<CompiledLexer> {
        match &request.alphabet {
            Some(alphabet) => Arc::new(self.lexer.restrict(alphabet)),
            None => self.lexer.clone(),
        }
    }

    fn texts(&self) -> Result<&Regular> {
        let build = || {
            let any_token = (0..self.lexer.names.len()).map(Symbol::new);
            let mut loops = any_token
                .map(|symbol| Edge {
                    symbol,
                    target: StateId::START,
                })
                .collect();
            let mut any_word = Automaton::new();
            any_word.push_state(Some(Label::ACCEPT), &mut loops);
            Ok(Regular::new(self.lexer.texts_of(&any_word, &self.limits)?, self.limits))
        };
        self.texts.get_or_init(build).as_ref().map_err(Clone::clone)
    }
}

impl Engine for LexerEngine {
    fn title(&self) -> String {
        "the token list".to_owned()
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }

    fn limits(&self) -> Limits {
        self.limits
    }

    fn units(&self) -> Units {
        self.units
    }

    fn accepts(&self, text: &str) -> bool {
        self.lexer.accepts(text)
    }

    fn generator(&self, request: &Request) -> Result<Box<dyn Generator>> {
        let exact = || {
            let texts = self.texts()?;
            sample::regular(texts.machine(), || texts.dfa("this request").cloned(), request)
        };
        TokenTexts::or_exact(self.lexer_for(request), exact, request)
    }

    fn shrink_domain(&self, request: &Request) -> Arc<dyn ShrinkDomain> {
        Arc::new(LexerDomain::new(self.lexer_for(request)))
    }

    fn criterion(&self, coverage: Coverage) -> Result<Box<dyn Criterion + '_>> {
        if coverage == Coverage::Slips {
            return Ok(Box::new(Slips::Lexer(&self.lexer, self.syntax.as_ref())));
        }
        Ok(Box::new(OnLexer::new(&self.lexer, &self.lost_texts, coverage)))
    }

    fn plain_plans(&self) -> &PlainPlans {
        &self.plans
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::engine::{self, Plan};
    use crate::request::Verdict;
    use crate::sample::{Draft, Rng};

    /// Strings with interpolation, and comments that nest.
    const RULES: &str = r#"
        lexer grammar L;
        NAME: [a-z]+;  WS: ' ' -> skip;  COMMENT: '(*' (COMMENT | .)*? '*)';
        OPEN: '"' -> pushMode(STRING);  END: '}' -> popMode;
        mode STRING;
        TEXT: [a-z ]+;  HOLE: '${' -> pushMode(DEFAULT_MODE);  CLOSE: '"' -> popMode;
        parser grammar P;
        options { tokenVocab = L; }
        s: .* EOF;"#;

    fn engine() -> LexerEngine {
        let language = crate::Grammar::antlr(RULES).unwrap().language("s").unwrap();
        LexerEngine {
            label_names: Vec::new(),
            lexer: language.engine.grammar().unwrap().terminals.lexer().unwrap().clone(),
            warnings: Vec::new(),
            syntax: None,
            lost_texts: Vec::new(),
            limits: Limits::new(),
            units: Units::Chars,
            texts: OnceCell::new(),
            plans: PlainPlans::default(),
        }
    }

    /// The names of the tokens in some texts, and the modes in which those texts go wrong.
    fn reached(lexer: &CompiledLexer, texts: &[String]) -> (BTreeSet<String>, BTreeSet<ModeId>) {
        let mut tokens = BTreeSet::new();
        let mut failing_modes = BTreeSet::new();
        for text in texts {
            let mut scanner = Scanner::new(lexer, text);
            let error =
                scanner.run(&mut |lexeme| tokens.extend(lexeme.token.map(|token| lexer.names[token.index()].clone())));
            failing_modes.extend(error.map(|_| scanner.mode()));
        }
        (tokens, failing_modes)
    }

    #[test]
    fn samples_and_suites_reach_every_token_and_an_error_in_every_mode() {
        let engine = engine();
        let mut samples = Vec::new();
        for verdict in [Verdict::Accepted, Verdict::Rejected] {
            let plan = Plan::plain(&engine, verdict).unwrap();
            let mut rng = Rng::new(1);
            for _ in 0..200 {
                let text = plan.draw(&mut rng, None, &mut Draft::default());
                assert_eq!(Verdict::of(engine.accepts(&text)), verdict, "{text:?}");
                samples.push(text);
            }
        }
        for texts in [
            samples,
            engine::suite(&engine, Coverage::Standard).unwrap().into_texts(),
        ] {
            let (tokens, failing_modes) = reached(&engine.lexer, &texts);
            assert_eq!(
                Vec::from_iter(tokens),
                ["CLOSE", "COMMENT", "END", "HOLE", "NAME", "OPEN", "TEXT"]
            );
            assert_eq!(failing_modes.len(), 2);
        }
    }

    #[test]
    fn shrinking_keeps_the_mode_and_the_nesting_that_a_failure_needs() {
        let engine = engine();
        let has = |text: &str, token: &str| reached(&engine.lexer, &[text.to_owned()]).0.contains(token);
        assert_eq!(
            engine::shrink(&engine, r#"say "to ${name} now" ok"#, |text| has(text, "END")),
            "\"${}"
        );
        let deep = "a (* b (* (* (* (* c *) *) *) *) *) d";
        let is_deep = |text: &str| has(text, "COMMENT") && text.matches("(*").count() > 4;
        assert!(engine::shrink(&engine, deep, is_deep).len() <= 20);
    }
}
