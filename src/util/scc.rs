//! Strongly connected components, without recursion.

use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components of a graph, successors first, each sorted and with whether it has a cycle.
pub(crate) fn components<I: IntoIterator<Item = usize>>(
    size: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<(Vec<usize>, bool)> {
    let mut graph = DiGraph::<(), (), usize>::with_capacity(size, size);
    (0..size).for_each(|_| _ = graph.add_node(()));
    for from in 0..size {
        successors(from)
            .into_iter()
            .for_each(|to| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()));
    }
    // `tarjan_scc` recurses, and would overflow the stack on a long chain.
    let describe = |mut group: Vec<NodeIndex<usize>>| {
        group.sort_unstable();
        let cyclic = group.len() > 1 || graph.contains_edge(group[0], group[0]);
        (group.into_iter().map(NodeIndex::index).collect(), cyclic)
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(describe).collect()
}
