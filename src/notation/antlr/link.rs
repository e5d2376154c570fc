//! Joins ANTLR grammars into one syntax. It settles which rules override others, lists the lexer's rules in their
//! order of priority, and replaces the literals and wildcards of parser rules by the tokens that they stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Negation, is_token_name};
use super::code::{self, Code, CodeKind, Origin};
use super::commands::{self, DEFAULT_MODE, Modes};
use super::unit::{Definition, Kind, Unit};
use super::{error, sets};
use crate::error::{Error, Result};
use crate::grammar::syntax::lexer::{Emit, LexerRule, LexerRules, Wildcard};
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Rule, Syntax};
use crate::notation::nodes::exact_literal;
use crate::source::Span;

struct Linker {
    syntax: Syntax,
    lexer_rules: LexerRules,
    modes: Modes,
    /// The lexer rules that each literal stands for, by its spelling: to ANTLR, `'x'` is not `'\u0078'`.
    aliases: FxHashMap<String, Vec<NameId>>,
    /// The tokens that a combined grammar makes for the literals that no lexer rule stands for.
    implicit_tokens: Vec<LexerRule>,
    /// The code in the target language, to warn of.
    code: Vec<(Code, Origin)>,
    main_kind: Kind,
    /// Whether any of the grammars is a lexer grammar or a combined one.
    has_lexer: bool,
    /// Whether the lexer has `caseInsensitive`. A rule's own option overrides this.
    any_case: bool,
}

/// A rule that no other one overrides.
struct LiveRule {
    name: NameId,
    definition: Definition,
}

/// The first of `units` is the main grammar, and a rule overrides those of its name in later ones.
pub(super) fn link(units: Vec<Unit>, syntax: Syntax) -> Result<Syntax> {
    let main_lexer = units.iter().position(|unit| unit.kind != Kind::Parser);
    let mut linker = Linker {
        syntax,
        lexer_rules: LexerRules::default(),
        modes: Modes::new(),
        aliases: FxHashMap::default(),
        implicit_tokens: Vec::new(),
        code: Vec::new(),
        main_kind: units[0].kind,
        has_lexer: main_lexer.is_some(),
        any_case: main_lexer.is_some_and(|index| units[index].options.any_case == Some(true)),
    };

    // Each pass needs the one before it to be complete: commands name modes, literals name lexer rules, and wildcards
    // range over all tokens, the implicit ones included.
    let mut rules = Vec::new();
    for (index, unit) in units.into_iter().enumerate() {
        let origin = match unit.kind {
            Kind::Lexer if main_lexer == Some(index) => Origin::MainLexer,
            Kind::Lexer => Origin::ImportedLexer,
            Kind::Combined | Kind::Parser => Origin::Elsewhere,
        };
        linker.note_code(unit.options.code, origin);
        rules.extend(linker.define_rules(unit.rules)?);
    }
    for rule in &rules {
        linker.add_to_lexer(rule)?;
    }
    linker.resolve_literals(&rules)?;
    for rule in rules {
        linker.finish_rule(rule.definition);
    }
    Ok(linker.finish())
}

impl Linker {
    fn note_code(&mut self, pieces: Vec<Code>, origin: Origin) {
        for piece in pieces {
            self.code.push((piece, origin));
        }
    }

    /// Defines the rules of one grammar, and gives those that no earlier grammar overrides.
    fn define_rules(&mut self, definitions: Vec<Definition>) -> Result<Vec<LiveRule>> {
        let mut heads = FxHashMap::default();
        let mut live = Vec::new();
        for definition in definitions {
            let head = &definition.name;
            if let Some(first) = heads.insert(head.text().to_owned(), head.clone()) {
                return Err(error(head, "this rule is defined twice").at(&first, "first here"));
            }
            if self.is_defined(head.text()) {
                continue;
            }
            let name = self.syntax.define(head.text(), head, None, definition.body);
            let role = if is_token_name(head.text()) {
                Role::Token
            } else {
                Role::Parser
            };
            self.syntax.rules[name.index()].role = role;
            if let Some(mode) = &definition.mode {
                self.modes.declare(mode);
            }
            live.push(LiveRule { name, definition });
        }
        Ok(live)
    }

    fn is_defined(&self, name: &str) -> bool {
        self.syntax
            .find(name)
            .is_some_and(|id| !self.syntax.rule(id).alternatives.is_empty())
    }

    /// A parser rule has nothing that this looks at.
    fn add_to_lexer(&mut self, rule: &LiveRule) -> Result<()> {
        let definition = &rule.definition;
        if let Some(literal) = &definition.alias {
            self.aliases
                .entry(literal.text().to_owned())
                .or_default()
                .push(rule.name);
        }
        if definition.options.any_case.unwrap_or(self.any_case) {
            for (id, expr) in &definition.notes.any_case {
                self.syntax.nodes[id.index()].expr = expr.clone();
            }
        }
        if definition.is_token_rule() {
            let scan_rule = commands::scan_rule(rule.name, definition, &self.modes, &mut self.syntax)?;
            self.lexer_rules.rules.push(scan_rule);
        }
        Ok(())
    }

    /// Makes each literal of a parser rule name its token.
    fn resolve_literals(&mut self, rules: &[LiveRule]) -> Result<()> {
        for rule in rules {
            for &literal in &rule.definition.notes.literals {
                self.resolve_literal(literal)?;
            }
        }
        // Implicit tokens come first, so that a keyword wins over an identifier of the same length.
        self.lexer_rules.rules.splice(0..0, self.implicit_tokens.drain(..));
        Ok(())
    }

    fn resolve_literal(&mut self, id: ExprId) -> Result<()> {
        let node = self.syntax.node(id).clone();
        let Expr::Literal { text, .. } = &node.expr else {
            return Ok(());
        };
        self.lexer_rules.literals.push((id, text.clone()));
        let name = match self.aliases.get(node.span.text()).map(Vec::as_slice) {
            Some(&[name]) => name,
            Some(names) => return Err(self.several_aliases(&node.span, names)),
            None if self.main_kind == Kind::Combined => self.add_implicit_token(&node.span, text),
            // `with_lexer` may yet supply the token.
            None if !self.has_lexer => return Ok(()),
            None => return Err(self.no_alias(&node.span, text)),
        };
        self.syntax.nodes[id.index()].expr = Expr::Name(name);
        Ok(())
    }

    /// Makes a token that matches `text`, and is named as `literal` is spelled.
    fn add_implicit_token(&mut self, literal: &Span, text: &str) -> NameId {
        let expr = if self.any_case {
            sets::in_any_case(&mut self.syntax, text, literal)
        } else {
            exact_literal(text.to_owned())
        };
        let body = self.syntax.add(expr, literal.clone());
        let name = self.syntax.define(literal.text(), literal, None, body);
        let rule = &mut self.syntax.rules[name.index()];
        rule.role = Role::Token;
        rule.own = false;
        self.aliases.insert(literal.text().to_owned(), vec![name]);
        self.implicit_tokens.push(LexerRule {
            name,
            mode: DEFAULT_MODE,
            emit: Emit::Token(name),
            switches: Vec::new(),
        });
        name
    }

    fn several_aliases(&self, literal: &Span, names: &[NameId]) -> Error {
        let mut error = error(literal, "several lexer rules are this literal");
        for &name in names {
            error = error.at(&self.syntax.rule(name).span, "");
        }
        error.help("use a token's name")
    }

    /// The error for a literal of a parser grammar that stands for no token. `text` is what the literal matches.
    fn no_alias(&self, literal: &Span, text: &str) -> Error {
        let error = error(literal, "no lexer rule is this literal");
        for scan_rule in &self.lexer_rules.rules {
            let rule = self.syntax.rule(scan_rule.name);
            if self.looks_like_alias(rule, text) {
                let name = &rule.name;
                let remedy = format!(
                    "write `{name}` in its place, or make that rule `{name}: {};`",
                    literal.text()
                );
                return error
                    .at(&rule.span, "ANTLR does not take this rule for the literal")
                    .help(remedy);
            }
        }
        error.help("add one to the lexer grammar, and name that grammar in `options { tokenVocab = Name; }`")
    }

    /// Whether an alternative of the rule, or an item right below one, is a literal of this text.
    fn looks_like_alias(&self, rule: &Rule, text: &str) -> bool {
        let is_literal =
            |id: ExprId| matches!(&self.syntax.node(id).expr, Expr::Literal { text: own, .. } if own == text);
        rule.parts().any(|body| {
            let items = self.syntax.node(body).expr.children();
            is_literal(body) || items.into_iter().any(is_literal)
        })
    }

    /// Deals with the rest of a rule's notes, once all tokens are known.
    fn finish_rule(&mut self, definition: Definition) {
        let origin = if definition.is_token_rule() {
            Origin::TokenRule
        } else {
            Origin::Elsewhere
        };
        let notes = definition.notes;
        for negation in &notes.negations {
            self.list_tokens(negation);
        }
        self.lexer_rules.lazy.extend(notes.lazy);
        for (node, code) in notes.predicates {
            self.lexer_rules.predicates.add(node, code.text());
        }
        self.note_code(definition.options.code, origin);
        for span in notes.actions {
            self.code.push((
                Code {
                    span,
                    kind: CodeKind::Action,
                },
                origin,
            ));
        }
    }

    /// Makes the node of a negation a choice of every token that the lexer emits, but for those that it leaves out.
    fn list_tokens(&mut self, negation: &Negation) {
        let node = negation.node;
        let without: FxHashSet<NameId> = negation
            .without
            .iter()
            .filter_map(|&id| self.syntax.named(id))
            .collect();
        // Several rules can emit one token, which is listed only once.
        let mut dealt_with = without.clone();
        self.lexer_rules.wildcards.push(Wildcard {
            node,
            excluded: negation.without.clone(),
            without,
        });
        let span = self.syntax.node(node).span.clone();
        let mut items = Vec::new();
        for rule in &self.lexer_rules.rules {
            if let Emit::Token(name) = rule.emit
                && dealt_with.insert(name)
            {
                self.syntax.rules[name.index()].role = Role::Token;
                items.push(self.syntax.add(Expr::Name(name), span.clone()));
            }
        }
        self.syntax.nodes[node.index()].expr = Expr::Choice(items);
    }

    fn finish(mut self) -> Syntax {
        self.lexer_rules.mode_names = self.modes.into_names();
        self.syntax.lexer_rules = Some(self.lexer_rules);
        self.syntax.warnings.extend(code::warnings(&self.code));
        self.syntax
    }
}
