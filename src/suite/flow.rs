//! Minimum-cost flow without capacities, by the primal-dual method.
//!
//! Each round reprices the nodes by their distance from any surplus, which makes every shortest way free, and then
//! pushes all it can along free arcs. Reduced costs never go negative, so the flow is always the cheapest of its size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) cost: i64,
}

/// A link as seen from one of its ends. Going against it undoes flow.
#[derive(Clone, Copy)]
struct Way {
    link: usize,
    to: usize,
    cost: i64,
    forward: bool,
}

struct FlowGraph {
    ways: Vec<Vec<Way>>,
    flow: Vec<u64>,
    surplus: Vec<i64>,
    price: Vec<i64>,
}

/// The flow on each link that moves every surplus to a deficit at the least cost.
/// The links must make a strongly connected graph, and the surpluses add up to zero.
pub(super) fn balance(links: &[Link], surplus: Vec<i64>) -> Vec<u64> {
    let mut ways = vec![Vec::new(); surplus.len()];
    for (index, link) in links.iter().enumerate() {
        ways[link.from].push(Way {
            link: index,
            to: link.to,
            cost: link.cost,
            forward: true,
        });
        ways[link.to].push(Way {
            link: index,
            to: link.from,
            cost: -link.cost,
            forward: false,
        });
    }
    let mut network = FlowGraph {
        ways,
        flow: vec![0; links.len()],
        price: vec![0; surplus.len()],
        surplus,
    };
    while network.sources().next().is_some() {
        network.reprice();
        while network.push_along_free_ways() {}
    }
    network.flow
}

impl FlowGraph {
    fn sources(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.surplus.len()).filter(|&node| self.surplus[node] > 0)
    }

    fn reduced_cost(&self, from: usize, way: &Way) -> Option<i64> {
        (way.forward || self.flow[way.link] > 0).then(|| way.cost + self.price[from] - self.price[way.to])
    }

    fn reprice(&mut self) {
        let mut distance = vec![i64::MAX; self.price.len()];
        let mut heap: BinaryHeap<_> = self.sources().map(|node| Reverse((0, node))).collect();
        self.sources().for_each(|node| distance[node] = 0);
        while let Some(Reverse((far, node))) = heap.pop() {
            for way in self.ways[node]
                .iter()
                .filter(|_| far == distance[node])
                .copied()
                .collect::<Vec<_>>()
            {
                if let Some(total) = self
                    .reduced_cost(node, &way)
                    .map(|cost| far + cost)
                    .filter(|&total| total < distance[way.to])
                {
                    distance[way.to] = total;
                    heap.push(Reverse((total, way.to)));
                }
            }
        }
        self.price
            .iter_mut()
            .zip(distance)
            .for_each(|(price, far)| *price += far);
    }

    /// One blocking flow, as in Dinic's algorithm. Says whether anything moved.
    fn push_along_free_ways(&mut self) -> bool {
        let sources: Vec<usize> = self.sources().collect();
        let (mut level, mut queue, mut done) = (vec![usize::MAX; self.price.len()], sources.clone(), 0);
        sources.iter().for_each(|&node| level[node] = 0);
        while let Some(&node) = queue.get(done) {
            for way in &self.ways[node] {
                if level[way.to] == usize::MAX && self.reduced_cost(node, way) == Some(0) {
                    level[way.to] = level[node] + 1;
                    queue.push(way.to);
                }
            }
            done += 1;
        }
        let (mut next, mut moved) = (vec![0; self.price.len()], false);
        for source in sources {
            let mut path: Vec<Way> = Vec::new();
            while self.surplus[source] > 0 {
                let node = path.last().map_or(source, |way| way.to);
                if self.surplus[node] < 0 {
                    self.augment(source, node, &mut path);
                    moved = true;
                } else if let Some(&way) = self.ways[node].get(next[node]) {
                    let open = level[way.to] == level[node] + 1 && self.reduced_cost(node, &way) == Some(0);
                    if open { path.push(way) } else { next[node] += 1 }
                } else {
                    level[node] = usize::MAX - 1;
                    if path.pop().is_none() {
                        break;
                    }
                }
            }
        }
        moved
    }

    /// Pushes as much as fits, and cuts the path back to its part that is still open.
    fn augment(&mut self, source: usize, sink: usize, path: &mut Vec<Way>) {
        let undone = path.iter().filter(|way| !way.forward).map(|way| self.flow[way.link]);
        let amount = undone.fold(self.surplus[source].min(-self.surplus[sink]) as u64, u64::min);
        for way in path.iter() {
            if way.forward {
                self.flow[way.link] += amount
            } else {
                self.flow[way.link] -= amount
            }
        }
        self.surplus[source] -= amount as i64;
        self.surplus[sink] += amount as i64;
        path.truncate(
            path.iter()
                .position(|way| !way.forward && self.flow[way.link] == 0)
                .unwrap_or(path.len()),
        );
    }
}
