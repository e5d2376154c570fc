//! Pictures of a language.

use super::language::Language;
use crate::error::{Error, ErrorKind, Result};
use crate::picture::{Graph, Picture};

impl Language {
    /// Draws the language as a graph in the DOT language of Graphviz. The path of the text `marked` is coloured, as far
    /// as it goes.
    ///
    /// ```
    /// let dot = nearmiss::Language::regex("[0-9]+")?.dot(nearmiss::Picture::Dfa, None)?;
    /// assert!(dot.contains(r#"1 -> 1 [label="[0-9]"]"#));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) for [`Picture::Railroad`], for the DFA of a language that is
    ///   not regular, and for the configurations of anything but an LL(1) grammar.
    /// - [`Limit`](crate::ErrorKind::Limit) if the automaton or its picture passes one of the language's limits.
    pub fn dot(&self, picture: Picture, marked: Option<&str>) -> Result<String> {
        Ok(self.graph(picture, marked)?.to_dot())
    }

    /// Draws the language as SVG. In a graph, the path of the text `marked` is coloured. In a railroad diagram, all
    /// that an accepted `marked` uses is coloured. It needs the `svg` feature.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) for the DFA of a language that is not regular, for the
    ///   configurations of anything but an LL(1) grammar, for a graph of more than 400 nodes and edges, and for a
    ///   railroad diagram of a language that was computed, as by a set operation.
    /// - [`Limit`](crate::ErrorKind::Limit) if the automaton or its picture passes one of the language's limits.
    #[cfg(feature = "svg")]
    pub fn svg(&self, picture: Picture, marked: Option<&str>) -> Result<String> {
        /// Layout time grows much faster than the graph, and a larger one could not be read anyway.
        const LAID_OUT: usize = 400;
        if picture == Picture::Railroad {
            return crate::picture::railroad::svg(&*self.engine.as_written()?, marked);
        }
        let graph = self.graph(picture, marked)?;
        if graph.size() > LAID_OUT {
            let message = format!(
                "the graph has {} nodes and edges, and only {LAID_OUT} can be laid out as SVG",
                graph.size()
            );
            return Err(Error::new(ErrorKind::Unsupported, message)
                .help("write it as DOT, or draw a smaller rule or a railroad diagram"));
        }
        graph.to_svg(&self.engine.limits)
    }

    fn graph(&self, picture: Picture, marked: Option<&str>) -> Result<Graph> {
        let unsupported = |message: &str, help: &str| Err(Error::new(ErrorKind::Unsupported, message).help(help));
        match (picture, self.engine.grammar()) {
            (Picture::Dfa, _) => Graph::of_dfa(self.engine.dfa("a picture of the DFA")?, marked, &self.engine.limits),
            (Picture::Configurations, Some(grammar)) => {
                let configurations = grammar
                    .configurations()
                    .map_err(|error| error.help("a railroad diagram can be drawn of any grammar"))?;
                Graph::of_configurations(grammar, configurations, marked)
            }
            (Picture::Configurations, None) => unsupported("only a grammar has a configuration graph", "draw the DFA"),
            (Picture::Railroad, _) => unsupported("a railroad diagram has no DOT form", "draw it as SVG"),
        }
    }
}
