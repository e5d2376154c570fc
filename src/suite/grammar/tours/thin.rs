//! The tours of the rules within a quota: every rule in turn gives one path.

use super::Tours;
use crate::automaton::Automaton;
use crate::error::Result;
use crate::grammar::cfg::RuleId;
use crate::suite::grammar::budget::{Thinnable, in_turns};
use crate::suite::{Collector, Criterion, postman};

impl Tours<'_> {
    fn cases_per_path(&self) -> usize {
        if self.spacing.is_some() { 2 } else { 1 }
    }
}

/// About the most paths in a tour of degree 0: one, and one more for each further edge of a state.
fn most_paths(graph: &Automaton) -> usize {
    let further_edges = graph.states().map(|state| graph.edges(state).len().saturating_sub(1));
    1 + further_edges.sum::<usize>()
}

impl Thinnable for Tours<'_> {
    fn demand(&self) -> usize {
        let paths = self.toured().into_iter().map(|(_, graph)| most_paths(graph));
        paths.sum::<usize>() * self.cases_per_path()
    }

    fn cover_within(&self, quota: usize, out: &mut Collector) -> Result<()> {
        if self.demand() <= quota {
            return self.cover(out);
        }
        // A tour is only a list of edges. What costs is to set its paths in sentences, and to spell those.
        let mut tours = Vec::new();
        for (rule, graph) in self.toured() {
            tours.push((rule, postman::tour(graph, self.degree, &out.limits)?));
        }
        let total: usize = tours.iter().map(|(_, paths)| paths.len()).sum();
        let with_rule = |(rule, paths): (RuleId, Vec<_>)| paths.into_iter().map(move |path| (rule, path));
        let kept = quota / self.cases_per_path();
        let paths = in_turns(tours.into_iter().map(with_rule)).take(kept).collect();
        self.cover_paths(paths, out)?;
        out.left_out.note(kept, total, "paths through rules");
        Ok(())
    }
}
