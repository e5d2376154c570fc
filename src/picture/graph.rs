//! A graph with its labels in words, ready for any format.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Alphabet, CharAutomaton, StateId, Symbol};
use crate::diagnostic::visible;
use crate::error::Result;
use crate::grammar::{CompiledGrammar, Configurations, Terminals, clip};
use crate::limits::{Limit, Limits};

/// The most characters in the label of a link, and in one of its lines.
const LINK_LENGTH: usize = 120;
const LINK_WIDTH: usize = 18;

/// The same for a stack.
const STACK_LENGTH: usize = 90;
const STACK_WIDTH: usize = 26;

/// How many transitions of the limit one node or link counts for. It takes a line of DOT.
const TRANSITIONS_PER_PART: usize = 8;

/// Naming an item of a stack searches the rules. This many of them count for one transition.
const RULES_PER_TRANSITION: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    State,
    Stack,
    Let,
}

pub(super) struct Node {
    pub(super) label: String,
    pub(super) shape: Shape,
    pub(super) is_final: bool,
    pub(super) marked: bool,
}

pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: String,
    /// Whether it leads to a part of a let-node, and so reads nothing.
    pub(super) dashed: bool,
    pub(super) marked: bool,
}

/// Node 0 is the start. Labels hold no invisible character but `\n`.
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
}

/// Breaks a label at spaces into lines of about `width` characters.
fn wrap(label: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in visible(label).split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width || word == "'" => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

/// The first characters of a text.
pub(super) fn beginning(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}

/// Words with spaces between them, cut off after `most` characters. The words beyond that are never made.
fn join_clipped(words: impl Iterator<Item = String>, most: usize) -> String {
    let mut line = String::new();
    for word in words {
        line.push_str(beginning(&word, most + 1));
        if line.chars().count() > most {
            break;
        }
        line.push(' ');
    }
    clip(&line, most)
}

/// Puts classes and stacks into words, each only once, and counts the work.
struct Labels<'a> {
    limits: &'a Limits,
    work: usize,
    classes: FxHashMap<Vec<Symbol>, String>,
    items: FxHashMap<StateId, String>,
}

impl Labels<'_> {
    fn new(limits: &Limits) -> Labels<'_> {
        Labels {
            limits,
            work: 0,
            classes: FxHashMap::default(),
            items: FxHashMap::default(),
        }
    }

    /// Counts one more node or link.
    fn count_part(&mut self) -> Result<()> {
        self.work += TRANSITIONS_PER_PART;
        self.limits.check(Limit::Picture, self.work)
    }

    fn class(&mut self, alphabet: &Alphabet, symbols: Vec<Symbol>) -> String {
        let label = self.classes.entry(symbols).or_insert_with_key(|symbols| {
            self.work += symbols
                .iter()
                .map(|&symbol| alphabet.class(symbol).ranges().len())
                .sum::<usize>();
            alphabet.chars_of(symbols.iter().copied()).to_string()
        });
        label.clone()
    }

    fn terminals(&mut self, grammar: &CompiledGrammar, symbols: Vec<Symbol>) -> String {
        let names = match &grammar.terminals {
            Terminals::Chars(alphabet) => clip(&self.class(alphabet, symbols), LINK_LENGTH),
            Terminals::Tokens(lexer) => {
                let name = |symbol: &Symbol| beginning(&lexer.names[symbol.index()], LINK_LENGTH + 1).to_owned();
                join_clipped(symbols.iter().map(name), LINK_LENGTH)
            }
        };
        wrap(&names, LINK_WIDTH)
    }

    fn stack(&mut self, grammar: &CompiledGrammar, stack: &[StateId]) -> String {
        if stack.is_empty() {
            return grammar.describe_stack(stack);
        }
        let item = |&state: &StateId| {
            let label = self.items.entry(state).or_insert_with(|| {
                self.work += grammar.cfg.rules.len() / RULES_PER_TRANSITION;
                beginning(&grammar.describe_stack(&[state]), STACK_LENGTH + 1).to_owned()
            });
            label.clone()
        };
        wrap(&join_clipped(stack.iter().map(item), STACK_LENGTH), STACK_WIDTH)
    }
}

impl Graph {
    /// The path of `marked` is marked as far as it goes.
    pub(crate) fn of_dfa(dfa: &CharAutomaton, marked: Option<&str>, limits: &Limits) -> Result<Graph> {
        let mut labels = Labels::new(limits);
        let (mut path, mut chars) = (
            Vec::from_iter(marked.map(|_| StateId::START)),
            marked.unwrap_or_default().chars(),
        );
        while let Some(next) = path.last().zip(chars.next()).and_then(|(&state, c)| dfa.step(state, c)) {
            path.push(next);
        }
        let (visited, taken) = (
            FxHashSet::from_iter(&path),
            FxHashSet::from_iter(path.windows(2).map(|pair| (pair[0], pair[1]))),
        );
        let mut graph = Graph {
            nodes: Vec::new(),
            links: Vec::new(),
        };
        for state in dfa.automaton.states() {
            labels.count_part()?;
            graph.nodes.push(Node {
                label: state.0.to_string(),
                shape: Shape::State,
                is_final: dfa.automaton.is_accepting(state),
                marked: visited.contains(&state),
            });
            for (target, symbols) in dfa.automaton.branches(state) {
                labels.count_part()?;
                let label = labels.class(&dfa.alphabet, symbols);
                graph.links.push(Link {
                    from: state.index(),
                    to: target.index(),
                    label,
                    dashed: false,
                    marked: taken.contains(&(state, target)),
                });
            }
        }
        Ok(graph)
    }

    pub(crate) fn of_configurations(
        grammar: &CompiledGrammar,
        configurations: &Configurations,
        marked: Option<&str>,
    ) -> Result<Graph> {
        let network = &configurations.network;
        let mut labels = Labels::new(&grammar.limits);
        let taken = marked
            .map(|text| path_through(configurations, &grammar.terminals.read(text).word))
            .unwrap_or_default();
        let reached: FxHashSet<StateId> = taken.iter().map(|&(_, to)| to).collect();
        // Of several runs with one entry, the first gives the number.
        let numbers: FxHashMap<StateId, usize> = network
            .entries
            .iter()
            .enumerate()
            .rev()
            .map(|(number, &entry)| (entry, number))
            .collect();
        let has_runs = network.graph.symbol_bound() > network.terminals;
        let mut graph = Graph {
            nodes: Vec::new(),
            links: Vec::new(),
        };
        for state in network.graph.states() {
            labels.count_part()?;
            let mut link = |to: StateId, label: String, dashed: bool| {
                graph.links.push(Link {
                    from: state.index(),
                    to: to.index(),
                    label,
                    dashed,
                    marked: taken.contains(&(state, to)),
                });
            };
            let mut upper = None;
            for (target, symbols) in network.graph.branches(state) {
                labels.count_part()?;
                if let Some(callee) = network.callee(symbols[0]) {
                    // A link back to an earlier node would cross the whole picture, so that one is named by its number.
                    upper = Some(callee);
                    if network.entry(callee) > state {
                        link(network.entry(callee), "first".to_owned(), true);
                    }
                    link(target, "then".to_owned(), true);
                    continue;
                }
                link(target, labels.terminals(grammar, symbols), false);
            }
            let number = numbers.get(&state).filter(|_| has_runs);
            let (label, shape) = match upper {
                Some(callee) => (format!("run #{}", callee.0 + 1), Shape::Let),
                None => (
                    labels.stack(grammar, &configurations.stacks[state.index()]),
                    Shape::Stack,
                ),
            };
            let label = number.map_or_else(|| label.clone(), |number| format!("#{}\n{label}", number + 1));
            let visited = marked.is_some() && (state == network.start() || reached.contains(&state));
            graph.nodes.push(Node {
                label,
                shape,
                is_final: network.graph.is_accepting(state),
                marked: visited,
            });
        }
        Ok(graph)
    }

    #[cfg(feature = "svg")]
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.links.len()
    }
}

/// The links that a word takes, those to both parts of each let-node among them.
fn path_through(configurations: &Configurations, word: &[Symbol]) -> FxHashSet<(StateId, StateId)> {
    let (network, mut taken) = (&configurations.network, FxHashSet::default());
    let enter = |mut state: StateId, taken: &mut FxHashSet<_>, lets: &mut Vec<_>| {
        while let Some((callee, lower)) = network
            .graph
            .edges(state)
            .first()
            .and_then(|edge| Some((network.callee(edge.symbol)?, edge.target)))
        {
            lets.push((state, lower));
            taken.insert((state, network.entry(callee)));
            state = network.entry(callee);
        }
    };
    let mut lets = Vec::new();
    enter(network.start(), &mut taken, &mut lets);
    configurations.trace(word, |state, _, at| {
        let read = word
            .get(at)
            .and_then(|&symbol| network.graph.step(state, symbol))
            .map(|next| (state, next));
        if let Some((from, to)) = read.or_else(|| lets.pop_if(|_| network.graph.is_accepting(state))) {
            taken.insert((from, to));
            enter(to, &mut taken, &mut lets);
        }
    });
    taken
}
