//! The slips in the patterns of a lexer. Each mode is one automaton, whose labels say which rule wins.
//!
//! That automaton knows nothing of look-ahead, positions, nesting or lazy loops. So a word counts only if the real lexer
//! reads it as the original's automaton does.

use super::budget::Budget;
use super::letters::{Letter, Letters};
use super::nfa::{Context, Version};
use super::product::{Difference, Product};
use super::variants::{self, Level};
use super::{Outcome, rules};
use crate::automaton::Label;
use crate::error::Result;
use crate::grammar::syntax::{ExprId, NameId, Syntax};
use crate::lexer::{CompiledLexer, Effect, ModeId, Output, Wording};
use crate::limits::Limits;
use crate::notation::regex;
use crate::notation::written::{Case, PartId, Shape, SyntaxReader, Written};
use crate::suite::{Collector, entrances};

/// How one mode reads a word.
#[derive(Default, PartialEq)]
pub(super) struct Lexing<'a> {
    /// What each match that is not merely skipped does, with its range in letters.
    pub(super) matches: Vec<(&'a Effect, std::ops::Range<usize>)>,
    pub(super) error: Option<usize>,
}

/// One mode, for the caller that makes a text of a word.
pub(super) struct Mode<'a, 'p, 'q> {
    pub(super) id: ModeId,
    pub(super) letters: &'a Letters,
    /// By label of the product.
    pub(super) effects: &'p [&'a Effect],
    product: &'p mut Product<'q>,
}

impl<'a> Mode<'a, '_, '_> {
    /// Reads by longest match, up to an error or a change of mode.
    pub(super) fn lex(&mut self, word: &[Letter], version: Version) -> Lexing<'a> {
        let mut lexing = Lexing::default();
        let mut at = 0;
        while at < word.len() {
            let found = self.product.longest_match(&word[at..], version);
            let found = found.map(|(label, length)| (self.effects[label.index()], length));
            let Some((effect, length)) = found.filter(|(effect, _)| effect.output != Output::Error) else {
                lexing.error = Some(at);
                break;
            };
            if *effect != Effect::plain(Output::Skip) {
                lexing.matches.push((effect, at..at + length));
            }
            if !effect.switches.is_empty() {
                break;
            }
            at += length;
        }
        lexing
    }
}

/// The suite for a lexer that is tested on its own.
pub(super) fn cover(
    lexer: &CompiledLexer,
    syntax: Option<&Syntax>,
    budget: &Budget,
    out: &mut Collector,
) -> Result<()> {
    let entrances = entrances(lexer);
    cover_patterns(lexer, syntax, &|_| true, budget, out, &mut |mode, found| {
        if mode.lex(&found.word, Version::Original) == mode.lex(&found.word, Version::Variant) {
            return None;
        }
        let entrance = entrances[mode.id.index()].as_ref()?;
        let own = mode.letters.spell(&found.word);
        let text = format!("{entrance}{own}");
        let modelled = mode.product.longest_match(&found.word, Version::Original);
        let modelled = modelled.map(|(label, length)| (mode.effects[label.index()], length));
        let modelled = modelled.filter(|(effect, _)| effect.output != Output::Error);
        budget.spend(text.len());
        (first_match(lexer, &text, entrance.len()) == modelled).then_some(text)
    })
}

/// What the real lexer's match at a byte does, and its length in characters.
fn first_match<'a>(lexer: &'a CompiledLexer, text: &str, start: usize) -> Option<(&'a Effect, usize)> {
    let mut first = None;
    lexer.scan(text, |lexeme| {
        if lexeme.range.start == start && !lexeme.range.is_empty() {
            first = Some((&lexer.effects[lexeme.label.index()], text[lexeme.range].chars().count()));
        }
    });
    first
}

/// Covers the slips in the rules whose output `is_wanted`. `use_word` makes a text of a difference, if it can.
pub(super) fn cover_patterns(
    lexer: &CompiledLexer,
    syntax: Option<&Syntax>,
    is_wanted: &dyn Fn(Output) -> bool,
    budget: &Budget,
    out: &mut Collector,
    use_word: &mut dyn FnMut(&mut Mode, &Difference) -> Option<String>,
) -> Result<()> {
    let limits = out.limits;
    let (mut written, rules) = read_rules(lexer, syntax, &limits)?;
    let wanted = rules.iter().filter(|rule| is_wanted(rule.effect.output));
    let all = written.add(Shape::Sequence(wanted.map(|rule| rule.root).collect()));
    let universe = lexer.modes[ModeId::DEFAULT.index()].dfa.alphabet.universe();
    let variants = variants::list(&mut written, all, Level::of(universe));

    // A rule that recurses stands as a letter that no text has, so only its outermost level is varied.
    let recursive = rules::uncopied(&written, usize::MAX);
    let letters = Letters::new(&written, universe, recursive.len(), &limits)?;
    let calls = rules::call_letters(&written, &letters, &recursive);
    let context = Context {
        written: &written,
        letters: &letters,
        calls: &calls,
        limits: &limits,
    };
    let mut modes = Vec::new();
    for mode in lexer.mode_ids() {
        let own = || rules.iter().filter(|rule| rule.mode == mode);
        let effects: Vec<&Effect> = own().map(|rule| rule.effect).collect();
        let roots: Vec<PartId> = own().map(|rule| rule.body).collect();
        modes.push((Product::of_rules(context, &roots, meanings(&effects), budget)?, effects));
    }
    let hosts = rules::hosts_by_part(modes.iter().map(|(product, _)| product));
    super::cover_variants(&written, &variants, budget, out, &mut |variant| {
        Outcome::in_any(&hosts, variant, &mut |index| {
            let (product, effects) = &mut modes[index];
            product.settle(variant, &mut |product, found| {
                if found.word.iter().any(|&letter| letters.call(letter).is_some()) {
                    return None;
                }
                let mut mode = Mode {
                    id: ModeId::new(index),
                    letters: &letters,
                    effects,
                    product,
                };
                use_word(&mut mode, found)
            })
        })
    })
}

/// For each rule, the first that has the same effect.
fn meanings(effects: &[&Effect]) -> Vec<Label> {
    let mut firsts = rustc_hash::FxHashMap::default();
    let first = |(index, effect)| *firsts.entry(effect).or_insert(Label::new(index));
    effects.iter().enumerate().map(first).collect()
}

struct Rule<'a> {
    mode: ModeId,
    effect: &'a Effect,
    /// A call of the rule, and what that stands for.
    root: PartId,
    body: PartId,
}

/// The rules that have a pattern, with the winner of a tie first.
fn read_rules<'a>(
    lexer: &'a CompiledLexer,
    syntax: Option<&Syntax>,
    limits: &Limits,
) -> Result<(Written, Vec<Rule<'a>>)> {
    let no_syntax = Syntax::default();
    let mut reader = SyntaxReader::new(syntax.unwrap_or(&no_syntax), None, limits);
    let mut rules = Vec::new();
    for rule in lexer.worded_rules.iter() {
        let written = &mut reader.written;
        let named = |written: &mut Written, body| written.add_rule(rule.name.clone(), body);
        let id = match (&rule.wording, syntax) {
            (Wording::Literal(text), _) => {
                let literal = written.literal(text.text(), Case::Heeded, text);
                let body = written.add_at(literal, text.clone());
                named(written, body)
            }
            (Wording::Regex(pattern, units), _) => {
                // logos also takes bytes that spell whole characters, which no pattern over text may have.
                let Ok(body) = regex::as_written(pattern, *units, written, limits) else {
                    continue;
                };
                named(written, body)
            }
            (Wording::Computed(machine), _) => {
                let automaton = written.automaton(machine.clone());
                let body = written.add(automaton);
                named(written, body)
            }
            (&Wording::Rule(index), Some(_)) => reader.rule(NameId::new(index)),
            (&Wording::Node(index), Some(syntax)) => match syntax.named(ExprId::new(index)) {
                Some(name) => reader.rule(name),
                None => {
                    let body = reader.part(ExprId::new(index));
                    named(&mut reader.written, body)
                }
            },
            (Wording::Rule(_) | Wording::Node(_), None) => continue,
        };
        rules.push(Rule {
            mode: rule.mode,
            effect: &lexer.effects[rule.label.index()],
            root: reader.written.add(Shape::Call(id)),
            body: reader.written.body(id),
        });
    }
    reader.finish()?;
    Ok((reader.written, rules))
}
