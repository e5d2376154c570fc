//! Strongly connected components, without recursion.

use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components of a graph over the nodes `0..size`. A component comes after all that it leads to.
///
/// Each is given as its sorted nodes and whether it has a cycle. A single node has one only if it leads to itself.
pub(crate) fn components<I: IntoIterator<Item = usize>>(
    size: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<(Vec<usize>, bool)> {
    let mut graph = DiGraph::<(), (), usize>::with_capacity(size, size);
    for _ in 0..size {
        graph.add_node(());
    }
    for from in 0..size {
        for to in successors(from) {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    // `tarjan_scc` recurses, and would overflow the stack on a long chain.
    let groups = petgraph::algo::kosaraju_scc(&graph);
    let mut components = Vec::with_capacity(groups.len());
    for mut group in groups {
        group.sort_unstable();
        let cyclic = group.len() > 1 || graph.contains_edge(group[0], group[0]);
        let nodes = group.into_iter().map(NodeIndex::index).collect();
        components.push((nodes, cyclic));
    }
    components
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn successors_come_first_and_cycles_are_marked() {
        let successors = [vec![2], vec![2, 3], vec![1], vec![3]];
        let found = components(4, |node| successors[node].clone());
        assert_eq!(found, [(vec![3], true), (vec![1, 2], true), (vec![0], false)]);
    }
}
