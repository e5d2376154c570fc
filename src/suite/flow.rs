//! Minimum-cost flow without capacities, by the primal-dual method.
//!
//! Each node has a potential, and the reduced cost of an arc is its cost plus the potential of its tail, less that of
//! its head. Each round raises the potentials by the distance from any surplus, which makes the arcs of all shortest
//! paths free, and then pushes all it can along free arcs. No reduced cost ever goes negative, so the flow is always
//! the cheapest of its size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An edge that can carry any amount, at `cost` for each unit. The cost must not be negative.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) cost: i64,
}

/// An arc of the residual graph: a link as seen from one of its ends.
#[derive(Clone, Copy)]
struct ResidualArc {
    link: usize,
    to: usize,
    cost: i64,
    /// An arc that is not forward undoes flow, so it is open only while its link carries some.
    is_forward: bool,
}

/// The level of a node that no free path reaches.
const UNREACHED: usize = usize::MAX;
/// The level of a node from which no deficit can be reached any more. No arc leads to it from the level before.
const DEAD_END: usize = usize::MAX - 1;

struct FlowGraph {
    /// The arcs that leave each node.
    arcs: Vec<Vec<ResidualArc>>,
    /// By link.
    flow: Vec<u64>,
    /// What each node has yet to send. A deficit is negative.
    surplus: Vec<i64>,
    /// By node.
    potential: Vec<i64>,
}

/// The flow on each link that moves every surplus to a deficit at the least cost.
///
/// The links must make a strongly connected graph, and the surpluses must add up to zero.
pub(super) fn balance(links: &[Link], surplus: Vec<i64>) -> Vec<u64> {
    debug_assert_eq!(surplus.iter().sum::<i64>(), 0, "surpluses and deficits must cancel");
    let mut graph = FlowGraph::new(links, surplus);
    while graph.sources().next().is_some() {
        graph.raise_potentials();
        while graph.push_blocking_flow() {}
    }
    graph.flow
}

impl FlowGraph {
    fn new(links: &[Link], surplus: Vec<i64>) -> FlowGraph {
        let mut arcs = vec![Vec::new(); surplus.len()];
        for (index, link) in links.iter().enumerate() {
            arcs[link.from].push(ResidualArc {
                link: index,
                to: link.to,
                cost: link.cost,
                is_forward: true,
            });
            arcs[link.to].push(ResidualArc {
                link: index,
                to: link.from,
                cost: -link.cost,
                is_forward: false,
            });
        }
        FlowGraph {
            arcs,
            flow: vec![0; links.len()],
            potential: vec![0; surplus.len()],
            surplus,
        }
    }

    /// The nodes that have something left to send.
    fn sources(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.surplus.len()).filter(|&node| self.surplus[node] > 0)
    }

    #[inline(always)]
    fn is_open(&self, arc: &ResidualArc) -> bool {
        arc.is_forward || self.flow[arc.link] > 0
    }

    #[inline(always)]
    fn reduced_cost(&self, from: usize, arc: &ResidualArc) -> i64 {
        arc.cost + self.potential[from] - self.potential[arc.to]
    }

    #[inline(always)]
    fn is_free(&self, from: usize, arc: &ResidualArc) -> bool {
        self.is_open(arc) && self.reduced_cost(from, arc) == 0
    }

    /// Adds to each potential the node's distance from the nearest source, found by Dijkstra's algorithm.
    fn raise_potentials(&mut self) {
        let mut distances = vec![i64::MAX; self.arcs.len()];
        let mut heap = BinaryHeap::new();
        for source in self.sources() {
            distances[source] = 0;
            heap.push(Reverse((0, source)));
        }
        while let Some(Reverse((distance, node))) = heap.pop() {
            if distance > distances[node] {
                continue;
            }
            for arc in &self.arcs[node] {
                if !self.is_open(arc) {
                    continue;
                }
                let total = distance + self.reduced_cost(node, arc);
                if total < distances[arc.to] {
                    debug_assert!(total >= distance, "a reduced cost is negative");
                    distances[arc.to] = total;
                    heap.push(Reverse((total, arc.to)));
                }
            }
        }
        for (potential, distance) in self.potential.iter_mut().zip(distances) {
            debug_assert!(distance < i64::MAX, "the graph is not strongly connected");
            *potential += distance;
        }
    }

    /// For each node, the fewest free arcs that lead to it from a source.
    fn levels(&self, sources: &[usize]) -> Vec<usize> {
        let mut levels = vec![UNREACHED; self.arcs.len()];
        for &source in sources {
            levels[source] = 0;
        }
        let mut queue = sources.to_vec();
        let mut done = 0;
        while let Some(&node) = queue.get(done) {
            for arc in &self.arcs[node] {
                if levels[arc.to] == UNREACHED && self.is_free(node, arc) {
                    levels[arc.to] = levels[node] + 1;
                    queue.push(arc.to);
                }
            }
            done += 1;
        }
        levels
    }

    /// Pushes one blocking flow along free arcs, as in Dinic's algorithm, and says whether anything moved.
    ///
    /// Paths go up one level with each arc, which keeps them out of cycles that cost nothing.
    fn push_blocking_flow(&mut self) -> bool {
        let sources: Vec<usize> = self.sources().collect();
        let mut levels = self.levels(&sources);
        // An arc that has failed once stays useless in this flow, so each node remembers where to go on.
        let mut next_arc = vec![0; self.arcs.len()];
        let mut moved = false;
        for source in sources {
            let mut path: Vec<ResidualArc> = Vec::new();
            while self.surplus[source] > 0 {
                let node = path.last().map_or(source, |arc| arc.to);
                if self.surplus[node] < 0 {
                    self.augment(source, node, &mut path);
                    moved = true;
                } else if let Some(arc) = self.arcs[node].get(next_arc[node]) {
                    if levels[arc.to] == levels[node] + 1 && self.is_free(node, arc) {
                        path.push(*arc);
                    } else {
                        next_arc[node] += 1;
                    }
                } else {
                    levels[node] = DEAD_END;
                    if path.pop().is_none() {
                        break;
                    }
                }
            }
        }
        moved
    }

    /// Pushes as much along a path as fits, and cuts the path back to the part that is still open.
    fn augment(&mut self, source: usize, sink: usize, path: &mut Vec<ResidualArc>) {
        let mut amount = self.surplus[source].min(-self.surplus[sink]) as u64;
        for arc in path.iter() {
            if !arc.is_forward {
                amount = amount.min(self.flow[arc.link]);
            }
        }
        for arc in path.iter() {
            if arc.is_forward {
                self.flow[arc.link] += amount;
            } else {
                self.flow[arc.link] -= amount;
            }
        }
        self.surplus[source] -= amount as i64;
        self.surplus[sink] += amount as i64;
        if let Some(first_closed) = path.iter().position(|arc| !self.is_open(arc)) {
            path.truncate(first_closed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::Rng;

    /// A ring, which makes the graph strongly connected, and some more links. Free links, loops and parallel links
    /// all occur.
    fn random_links(rng: &mut Rng, nodes: usize) -> Vec<Link> {
        let mut links = Vec::new();
        for from in 0..nodes {
            let to = (from + 1) % nodes;
            let cost = rng.below(10) as i64;
            links.push(Link { from, to, cost });
        }
        for _ in 0..rng.below(3 * nodes) {
            let from = rng.below(nodes);
            let to = rng.below(nodes);
            let cost = rng.below(10) as i64;
            links.push(Link { from, to, cost });
        }
        links
    }

    /// The cost of the cheapest path between each two nodes, by Floyd and Warshall's algorithm.
    fn all_distances(links: &[Link], nodes: usize) -> Vec<Vec<i64>> {
        let mut distances = vec![vec![i64::MAX / 2; nodes]; nodes];
        for (node, row) in distances.iter_mut().enumerate() {
            row[node] = 0;
        }
        for link in links {
            distances[link.from][link.to] = distances[link.from][link.to].min(link.cost);
        }
        for via in 0..nodes {
            let from_via = distances[via].clone();
            for row in &mut distances {
                for (to, rest) in from_via.iter().enumerate() {
                    row[to] = row[to].min(row[via] + rest);
                }
            }
        }
        distances
    }

    /// Without capacities each unit takes a cheapest path, so it is enough to try every pairing of units with sinks.
    fn cheapest_pairing(distances: &[Vec<i64>], sources: &[usize], sinks: &[usize]) -> i64 {
        let Some((&source, other_sources)) = sources.split_first() else {
            return 0;
        };
        let mut best = i64::MAX;
        for chosen in 0..sinks.len() {
            let mut other_sinks = sinks.to_vec();
            let sink = other_sinks.swap_remove(chosen);
            best = best.min(distances[source][sink] + cheapest_pairing(distances, other_sources, &other_sinks));
        }
        best
    }

    #[test]
    fn the_flow_balances_every_node_at_the_cost_of_the_best_pairing() {
        for seed in 0..1000 {
            let mut rng = Rng::seeded(seed);
            let nodes = rng.between(1, 10);
            let links = random_links(&mut rng, nodes);
            let units = rng.below(7);
            let sources: Vec<usize> = (0..units).map(|_| rng.below(nodes)).collect();
            let sinks: Vec<usize> = (0..units).map(|_| rng.below(nodes)).collect();
            let mut surplus = vec![0; nodes];
            for (&source, &sink) in sources.iter().zip(&sinks) {
                surplus[source] += 1;
                surplus[sink] -= 1;
            }

            let flow = balance(&links, surplus.clone());

            let mut cost = 0;
            for (link, amount) in links.iter().zip(flow) {
                surplus[link.from] -= amount as i64;
                surplus[link.to] += amount as i64;
                cost += link.cost * amount as i64;
            }
            assert_eq!(surplus, vec![0; nodes], "seed {seed}");
            let best = cheapest_pairing(&all_distances(&links, nodes), &sources, &sinks);
            assert_eq!(cost, best, "seed {seed}");
        }
    }

    #[test]
    fn a_greedy_first_choice_is_undone() {
        // Nodes 0 and 1 send, and 2 and 3 receive. The cheapest link would leave node 1 only the costly one.
        let table = [(0, 2, 1), (0, 3, 2), (1, 2, 2), (1, 3, 9), (2, 1, 50), (3, 0, 50)];
        let links = table.map(|(from, to, cost)| Link { from, to, cost });
        let many = 1 << 40;
        let flow = balance(&links, vec![many, many, -many, -many]);
        assert_eq!(flow, [0, many as u64, many as u64, 0, 0, 0]);
    }
}
