//! The slips in the rules of a grammar.
//!
//! A *host* is a rule with an automaton of its own: the start rule, and any that recurses or is large. Other rules are
//! copied into their hosts, and a call of a host is a letter. A word on which a host differs has its calls filled in, is
//! set in a sentence that uses the host, and counts if the two grammars then give different verdicts.

use rustc_hash::FxHashMap;

use super::Outcome;
use super::budget::Budget;
use super::evaluate::Evaluator;
use super::letters::{Letter, Letters};
use super::nfa::Context;
use super::product::{Difference, Product};
use super::variants::{self, Level, Variant};
use crate::automaton::{CharSet, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::syntax::{ExprId, NameId};
use crate::grammar::{CompiledGrammar, NO_WORD, Terminals};
use crate::limits::Limit;
use crate::notation::written::{PartId, Shape, SyntaxReader, Written, WrittenRuleId, char_of_token, token_of_char};
use crate::suite::Collector;
use crate::suite::grammar::Filler;
use crate::suite::plain::plain_char;
use crate::util::{SharedSort, components};

/// The most parts of a rule that is copied into its callers. By character that is enough for a number or a string, whose
/// slips can then be told exactly. Above a lexer it keeps long lists of keywords out.
const LARGEST_COPIED_BY_CHARACTER: usize = 400;
const LARGEST_COPIED_BY_TOKEN: usize = 24;
/// The rules of a PEG are ambiguous without their order, and their subset automata would grow too fast with copies.
const LARGEST_COPIED_IN_PEG: usize = 12;

/// In how many sentences a word of a host is tried, each through another use of the host.
const FRAMES: usize = 4;
/// How many texts are tried for the calls in a word, besides the shortest. That may be empty, or hide the slip.
const FURTHER_FILLERS: usize = 2;

type Word = Vec<Letter>;

struct Host {
    /// What stands before and after it in some short sentences.
    frames: Vec<(Word, Word)>,
    /// Some of its texts, of different lengths and the shortest first.
    fillers: Vec<Word>,
}

pub(super) fn cover(filler: &Filler, budget: &Budget, out: &mut Collector) -> Result<()> {
    let grammar = filler.grammar;
    let limits = out.limits;
    let tokens = grammar.terminals.lexer().map(|_| tokens_by_leaf(grammar));
    let mut reader = SyntaxReader::new(&grammar.syntax, tokens.as_ref(), &limits);
    let start = reader.rule(grammar.start);
    reader.finish()?;
    let names: FxHashMap<WrittenRuleId, NameId> = reader.rules.iter().map(|(&name, &rule)| (rule, name)).collect();
    let mut written = reader.written;
    let root = written.add(Shape::Call(start));
    let (universe, level, largest_copied) = match &grammar.terminals {
        Terminals::Chars(alphabet) => {
            let universe = alphabet.universe();
            let largest = if grammar.derives_exactly() {
                LARGEST_COPIED_BY_CHARACTER
            } else {
                LARGEST_COPIED_IN_PEG
            };
            (universe.clone(), Level::of(universe), largest)
        }
        Terminals::Tokens(lexer) => {
            let tokens = grammar.terminals.symbols().filter(|&token| lexer.can_give(token));
            let chars = tokens.map(char_of_token).map(|c| (c, c));
            (CharSet::from_ranges(chars), Level::Tokens, LARGEST_COPIED_BY_TOKEN)
        }
    };
    let variants = variants::list(&mut written, root, level);
    budget.spend(written.len());

    let mut host_rules = uncopied(&written, largest_copied);
    if !host_rules.contains(&start) {
        host_rules.push(start);
    }
    let letters = Letters::new(&written, &universe, host_rules.len(), &limits)?;
    let calls = call_letters(&written, &letters, &host_rules);
    let context = Context {
        written: &written,
        letters: &letters,
        calls: &calls,
        limits: &limits,
    };
    let mut products = Vec::new();
    let mut size = 0;
    for &rule in &host_rules {
        let product = Product::of_part(context, written.body(rule), budget)?;
        size += product.nfa.len();
        limits.check(Limit::Transitions, size)?;
        products.push(product);
    }
    let mut sentences = Sentences {
        grammar,
        filler,
        letters: &letters,
        budget,
        evaluator: Evaluator::new(context, root, budget),
        has_exceptions: has_exceptions(&written),
        hosts: Vec::new(),
    };
    sentences.hosts = host_rules.iter().map(|rule| sentences.host(names[rule])).collect();
    for (index, product) in products.iter_mut().enumerate() {
        sentences.add_fillers(index, product);
    }

    let hosts = hosts_by_part(products.iter());
    super::cover_variants(&written, &variants, budget, out, &mut |variant| {
        Outcome::in_any(&hosts, variant, &mut |host| {
            products[host].settle(variant, &mut |_, found| sentences.tell(host, variant, found))
        })
    })
}

fn tokens_by_leaf(grammar: &CompiledGrammar) -> FxHashMap<ExprId, Vec<Symbol>> {
    let mut tokens: FxHashMap<ExprId, Vec<Symbol>> = FxHashMap::default();
    for node in &grammar.cfg.nodes {
        if let (Some(origin), Form::Terminal(symbols)) = (node.origin, &node.form) {
            tokens.entry(origin).or_default().extend(symbols);
        }
    }
    tokens
}

/// Whether a word of a host's automaton may be none of the host's.
fn has_exceptions(written: &Written) -> bool {
    let mut shapes = (0..written.len()).map(|index| written.shape(PartId::new(index)));
    shapes.any(|shape| matches!(shape, Shape::Except { .. }))
}

/// The rules that recurse, or that would have more than `largest` parts with their callees copied in.
pub(super) fn uncopied(written: &Written, largest: usize) -> Vec<WrittenRuleId> {
    let parts: Vec<Vec<PartId>> = written
        .rules
        .iter()
        .map(|rule| written.descendants(rule.body))
        .collect();
    let callee = |&part: &PartId| match written.shape(part) {
        Shape::Call(rule) => Some(rule.index()),
        _ => None,
    };
    let mut copied_sizes = vec![0; parts.len()];
    let mut sizes: FxHashMap<PartId, usize> = FxHashMap::default();
    let mut uncopied = Vec::new();
    for (group, is_recursive) in components(parts.len(), |rule| parts[rule].iter().filter_map(callee)) {
        for rule in group {
            for &part in parts[rule].iter().rev() {
                let shape = written.shape(part);
                let below = shape
                    .children()
                    .iter()
                    .map(|child| sizes[child])
                    .fold(0, usize::saturating_add);
                let below = match *shape {
                    Shape::Call(callee) => copied_sizes[callee.index()],
                    Shape::Repeat { min, max, .. } => below.saturating_mul(max.unwrap_or(min.max(1)) as usize),
                    _ => below,
                };
                sizes.insert(part, below.saturating_add(1));
            }
            let size = sizes[&written.rules[rule].body];
            if is_recursive || size > largest {
                uncopied.push(WrittenRuleId::new(rule));
            } else {
                copied_sizes[rule] = size;
            }
        }
    }
    uncopied
}

/// By rule, its letter if it is one of `hosts`.
pub(super) fn call_letters(written: &Written, letters: &Letters, hosts: &[WrittenRuleId]) -> Vec<Option<Letter>> {
    let mut calls = vec![None; written.rules.len()];
    for (index, rule) in hosts.iter().enumerate() {
        calls[rule.index()] = Some(letters.of_call(index));
    }
    calls
}

/// For each part, the indices of the products that have a copy of it.
pub(super) fn hosts_by_part<'a: 'b, 'b>(
    products: impl Iterator<Item = &'b Product<'a>>,
) -> FxHashMap<PartId, Vec<usize>> {
    let mut hosts: FxHashMap<PartId, Vec<usize>> = FxHashMap::default();
    for (index, product) in products.enumerate() {
        for part in product.nfa.parts() {
            hosts.entry(part).or_default().push(index);
        }
    }
    hosts
}

/// Makes sentences of the words of hosts, and checks them.
struct Sentences<'a, 'g> {
    grammar: &'a CompiledGrammar,
    filler: &'a Filler<'g>,
    letters: &'a Letters,
    budget: &'a Budget,
    evaluator: Evaluator<'a>,
    has_exceptions: bool,
    hosts: Vec<Host>,
}

impl Sentences<'_, '_> {
    fn letters_of(&self, terminals: &[Symbol]) -> Option<Word> {
        let char_of = |symbol: Symbol| match &self.grammar.terminals {
            Terminals::Chars(alphabet) => plain_char(alphabet.class(symbol)),
            Terminals::Tokens(_) => Some(char_of_token(symbol)),
        };
        self.budget.spend(terminals.len());
        terminals
            .iter()
            .map(|&symbol| self.letters.of_char(char_of(symbol)?))
            .collect()
    }

    fn spell(&self, sentence: &[Letter]) -> Option<String> {
        let chars = self.letters.spell(sentence);
        match &self.grammar.terminals {
            Terminals::Chars(_) => Some(chars),
            Terminals::Tokens(_) => self.filler.spell(&Vec::from_iter(chars.chars().map(token_of_char))),
        }
    }

    /// A host with its shortest text as the only filler.
    fn host(&self, name: NameId) -> Host {
        let grammar = self.grammar;
        let network = &grammar.node_network;
        let words = self.filler.shortest_words();
        let length = |&node: &NodeId| words.through(grammar.entry(node));
        let mut uses = grammar.nodes_of(grammar.syntax.original(name)).to_vec();
        uses.retain(|node| grammar.name_of(*node) == Some(name));
        uses.retain(|node| length(node) != NO_WORD && length(node) <= grammar.limits.string_length);
        uses.order_by_key(length);
        let frame = |&node: &NodeId| {
            let (before, after) = words.around(network, grammar.entry(node));
            self.letters_of(&before).zip(self.letters_of(&after))
        };
        let shortest = uses.first().and_then(|&node| {
            let mut word = Vec::new();
            words.push_finish(network, grammar.entry(node), &mut word);
            self.letters_of(&word)
        });
        Host {
            frames: uses.iter().take(FRAMES).filter_map(frame).collect(),
            fillers: Vec::from_iter(shortest),
        }
    }

    fn add_fillers(&mut self, host: usize, product: &mut Product) {
        for word in product.short_words() {
            let filler = self.filled(&word, 0).filter(|filler| !filler.is_empty());
            let fillers = &mut self.hosts[host].fillers;
            if let Some(filler) = filler
                && (1..=FURTHER_FILLERS).contains(&fillers.len())
                && fillers.iter().all(|known| known.len() != filler.len())
            {
                fillers.push(filler);
            }
        }
    }

    /// A word with each call replaced by the filler of this index, or by its last.
    fn filled(&self, word: &[Letter], filler: usize) -> Option<Word> {
        let mut filled = Word::new();
        for &letter in word {
            match self.letters.call(letter) {
                Some(host) => filled.extend(self.hosts[host].fillers.iter().take(filler + 1).next_back()?),
                None => filled.push(letter),
            }
        }
        Some(filled)
    }

    /// A sentence around a word of a host on which the variant has another verdict.
    fn tell(&mut self, host: usize, variant: &Variant, found: &Difference) -> Option<String> {
        let mut words: Vec<Word> = (0..=FURTHER_FILLERS)
            .filter_map(|filler| self.filled(&found.word, filler))
            .collect();
        words.dedup();
        for frame in 0..self.hosts[host].frames.len() {
            for word in &words {
                let (before, after) = &self.hosts[host].frames[frame];
                let sentence = [&before[..], word, after].concat();
                if let Some(text) = self.check(&sentence, variant, found.variant.is_some()) {
                    return Some(text);
                }
            }
        }
        None
    }

    /// The text of a sentence, if only the variant accepts it, or for a word that is no gain, only the original.
    fn check(&mut self, sentence: &[Letter], variant: &Variant, is_gain: bool) -> Option<String> {
        if self.budget.is_spent() {
            return None;
        }
        self.budget.spend_on_verdict(sentence.len());
        let text = self.spell(sentence)?;
        if self.grammar.accepts_cheaply(&text)? == is_gain {
            return None;
        }
        // The variant derives a gain by construction. Without ambiguity, a restriction has no other way to a loss.
        let is_sure = is_gain || (variant.is_restriction && self.grammar.ll1_graph().is_some());
        if is_sure && !self.has_exceptions {
            return Some(text);
        }
        (self.evaluator.accepts(sentence, variant)? == is_gain).then_some(text)
    }
}
