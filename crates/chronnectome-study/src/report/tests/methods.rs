//! A test's paragraph of the methods.

use chronnectome_analysis::methods::papers;

use super::Writing;
use crate::plan::choices::Inference;
use crate::report::Output;
use crate::report::words::{counted, listed, whole};
use crate::run::values::Level;

impl Writing<'_> {
    pub(super) fn methods(&self, output: &mut Output) {
        let (model, section) = (&self.test.model, &self.test.section);
        let effect = match &model.terms[..] {
            [first, second] => format!(
                "the interaction of {} and {}, with both main effects in the model,",
                first.column, second.column
            ),
            _ => format!("the effect of {}", model.column),
        };
        let adjusted = if model.covariates.is_empty() {
            "without covariates".into()
        } else {
            format!("adjusted for {}", listed(&model.covariates))
        };
        let within = if model.is_repeated { ", with an intercept for each person" } else { "" };
        let mut design = vec![format!(
            "We tested {effect} in {} with a linear model, {adjusted}{within}.",
            self.head_count()
        )];
        if model.contrasts.len() > 1 {
            design.push(format!("That effect was tested as a whole by Wald's F, and in each of its {} pairwise contrasts by t.", model.contrasts.len()));
        }
        let mut sentences = vec![match section.inference {
            Inference::Permutation => format!(
                "Two-sided p-values came from {} of the residuals of the model without the effect ({}), and 95 % intervals from Student's t distribution.",
                counted(section.permutations, "permutation"),
                output.cite(papers::FREEDMAN)
            ),
            Inference::Bootstrap => format!(
                "Standard errors came from leaving out one {} at a time (CR3). Two-sided p-values and 95 % intervals came from the wild cluster bootstrap ({}), with up to {} draws of signs. To be conservative, we reported the largest p-value of that bootstrap and of two other schemes, as far as those applied to the design: permuting the residuals, and resampling them with each group's own spread.",
                section
                    .clusters
                    .as_ref()
                    .map_or("person".into(), |column| format!("cluster of {column}")),
                output.cite(papers::CAMERON),
                whole(section.permutations)
            ),
        }];
        let families = [
            (Level::Network, "the measures of the whole network"),
            (Level::Node, "all regions and their measures"),
            (Level::System, "all systems and their measures"),
        ];
        let families: Vec<&str> = families
            .into_iter()
            .filter(|(level, _)| self.values.at(*level).next().is_some())
            .map(|(_, name)| name)
            .collect();
        if !families.is_empty() {
            sentences.push(format!(
                "We controlled the familywise error rate by the most extreme statistic ({}) over {}. The tables also give p-values adjusted for the false discovery rate ({}).",
                output.cite(papers::NICHOLS),
                families.join(", and separately over "),
                output.cite(papers::BENJAMINI)
            ));
        }
        if let Some(edges) = &model.edges {
            sentences.push(format!(
                "For each pair of regions we took {}, with correlations as Fisher z. Those values were tested by the network-based statistic ({}), with a threshold of |t| > {}{} and the number of edges as a component's size.",
                self.edge_value(),
                output.cite(papers::ZALESKY),
                edges.threshold,
                if model.contrasts.len() > 1 { ", or the F with the same p-value," } else { "" }
            ));
        }
        output.test_method(design.join(" "), sentences.join(" "));
    }
}
