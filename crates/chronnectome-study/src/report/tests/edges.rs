//! A test's components of edges.

use chronnectome_analysis::groups::EdgeResults;
use chronnectome_plot::{component_map, region_matrices};
use ndarray::Array2;

use super::{LEVEL, Writing};
use crate::error::Result;
use crate::report::Output;
use crate::report::page::Grid;
use crate::report::words::{counted, p_value, whole};

impl Writing<'_> {
    pub(super) fn edges(&self, edges: &EdgeResults, output: &mut Output) -> Result<()> {
        let (components, regions) = (&edges.result.components, &self.values.regions);
        output.table(&format!("{}_components", self.stem), edges.components_table())?;
        output.table(&format!("{}_edges", self.stem), edges.edges_table())?;
        let ends = |&pair: &usize| (edges.pairs[pair].0, edges.pairs[pair].1, edges.result.t[pair]);
        let mut found = Vec::new();
        for component in components.iter().filter(|component| component.p_value <= LEVEL) {
            let joined: std::collections::BTreeSet<usize> =
                component.pairs.iter().flat_map(|pair| [ends(pair).0, ends(pair).1]).collect();
            let text = format!(
                "In a component of {} among {}, {} {} (corrected p = {}). That holds for the component as a whole, and not for each edge in it.",
                counted(component.pairs.len(), "edge"),
                counted(joined.len(), "region"),
                self.edge_value(),
                self.direction(
                    (self.test.model.contrasts.len() == 1).then_some(0),
                    component.is_positive
                ),
                p_value(component.p_value)
            );
            output.finding(text, true, Vec::new());
            output.verdicts(self.judge.of_edges());
            found.extend(component.pairs.iter().map(ends));
        }
        if found.is_empty() {
            let detail = match components.first() {
                Some(largest) => format!(
                    "the largest component has {}, with a corrected p of {}",
                    counted(largest.pairs.len(), "edge"),
                    p_value(largest.p_value)
                ),
                None => format!("no pair of regions has a |t| above {}", edges.threshold),
            };
            output.finding(
                format!("No difference {} was found in the edges: {detail}.", self.comparison()),
                false,
                Vec::new(),
            );
        }
        let mut matrix = Array2::from_elem([regions.names().len(); 2], f64::NAN);
        for (&(a, b), &t) in edges.pairs.iter().zip(&edges.result.t) {
            (matrix[(a, b)], matrix[(b, a)]) = (t, t);
        }
        let figure = region_matrices(regions, &[(String::new(), matrix.view())], "t");
        output.figure(
            &format!("{}_pairs", self.stem),
            figure,
            if self.test.model.contrasts.len() > 1 { "The F of each pair of regions, converted to the t with the same p-value, before any correction." } else { "The t of each pair of regions, before any correction." },
        )?;
        if let Some(figure) = component_map(regions, &found).filter(|_| !found.is_empty()) {
            output.figure(
                &format!("{}_components", self.stem),
                figure,
                "The edges of the components with a corrected p of at most 0.05.",
            )?;
        }
        let rows = components.iter().enumerate().take(5).map(|(index, component)| {
            let sign = if component.is_positive { "positive" } else { "negative" };
            [
                index.to_string(),
                sign.into(),
                whole(component.pairs.len()),
                p_value(component.p_value),
            ]
        });
        let caption =
            format!("The largest components of pairs with a |t| above {}.", edges.threshold);
        output.grid(
            Grid::new(
                caption,
                &format!("{}_components", self.stem),
                2,
                &["Component", "Effect", "Edges", "Corrected p"],
            )
            .rows(rows),
        );
        Ok(())
    }
}
