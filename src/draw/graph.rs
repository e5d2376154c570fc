//! A graph with its labels in words, ready for any format.

use rustc_hash::FxHashSet;

use crate::automaton::{Machine, StateId, Symbol};
use crate::diagnostic::visible;
use crate::grammar::{Configurations, Parser, Terminals, clip};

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

/// Node 0 is the start. Labels hold no control character but `\n`.
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
}

/// Breaks a label at spaces into lines of about `width` characters.
fn wrap(label: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in label.chars().map(visible).collect::<String>().split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width || word == "'" => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

impl Graph {
    /// The path of `marked` is marked as far as it goes.
    pub(crate) fn of_dfa(dfa: &Machine, marked: Option<&str>) -> Graph {
        let (mut path, mut chars) =
            (Vec::from_iter(marked.map(|_| StateId::START)), marked.unwrap_or_default().chars());
        while let Some(next) = path.last().zip(chars.next()).and_then(|(&state, c)| dfa.step(state, c)) {
            path.push(next);
        }
        let (visited, taken) =
            (FxHashSet::from_iter(&path), FxHashSet::from_iter(path.windows(2).map(|pair| (pair[0], pair[1]))));
        let mut graph = Graph { nodes: Vec::new(), links: Vec::new() };
        for state in dfa.automaton.states() {
            graph.nodes.push(Node {
                label: state.0.to_string(),
                shape: Shape::State,
                is_final: dfa.automaton.is_accepting(state),
                marked: visited.contains(&state),
            });
            for (target, symbols) in dfa.automaton.branches(state) {
                let label = dfa.alphabet.chars_of(symbols).to_string();
                graph.links.push(Link {
                    from: state.index(),
                    to: target.index(),
                    label,
                    dashed: false,
                    marked: taken.contains(&(state, target)),
                });
            }
        }
        graph
    }

    pub(crate) fn of_configurations(parser: &Parser, configurations: &Configurations, marked: Option<&str>) -> Graph {
        let network = &configurations.network;
        let taken =
            marked.map(|text| path_through(configurations, &parser.terminals.read(text).word)).unwrap_or_default();
        let mut graph = Graph { nodes: Vec::new(), links: Vec::new() };
        for state in network.graph.states() {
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
                if let Some(callee) = network.callee(symbols[0]) {
                    // A link back to an earlier node would cross the whole picture, so that one is named by its number.
                    upper = Some(callee);
                    if network.entry(callee) > state {
                        link(network.entry(callee), "first".to_owned(), true);
                    }
                    link(target, "then".to_owned(), true);
                    continue;
                }
                let names = match &parser.terminals {
                    Terminals::Chars(alphabet) => alphabet.chars_of(symbols).to_string(),
                    Terminals::Tokens(_) => {
                        symbols.into_iter().map(|symbol| parser.describe(Some(symbol))).collect::<Vec<_>>().join(" ")
                    }
                };
                link(target, wrap(&clip(&names, 120), 18), false);
            }
            let number = network
                .entries
                .iter()
                .position(|&entry| entry == state)
                .filter(|_| network.graph.symbol_bound() > network.terminals);
            let stack = wrap(&clip(&parser.describe_stack(&configurations.stacks[state.index()]), 90), 26);
            let (label, shape) =
                upper.map_or((stack, Shape::Stack), |callee| (format!("run #{}", callee.0 + 1), Shape::Let));
            let label = number.map_or_else(|| label.clone(), |number| format!("#{}\n{label}", number + 1));
            let visited = marked.is_some() && (state == network.start() || taken.iter().any(|&(_, to)| to == state));
            graph.nodes.push(Node { label, shape, is_final: network.graph.is_accepting(state), marked: visited });
        }
        graph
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
        while let Some((callee, lower)) =
            network.graph.edges(state).first().and_then(|edge| Some((network.callee(edge.symbol)?, edge.target)))
        {
            lets.push((state, lower));
            taken.insert((state, network.entry(callee)));
            state = network.entry(callee);
        }
    };
    let mut lets = Vec::new();
    enter(network.start(), &mut taken, &mut lets);
    configurations.trace(word, |state, _, at| {
        let read = word.get(at).and_then(|&symbol| network.graph.step(state, symbol)).map(|next| (state, next));
        if let Some((from, to)) = read.or_else(|| lets.pop_if(|_| network.graph.is_accepting(state))) {
            taken.insert((from, to));
            enter(to, &mut taken, &mut lets);
        }
    });
    taken
}
