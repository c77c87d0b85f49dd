//! Takes a plan's measures of any view of a subject: its recording, a condition, a half, or a stationary copy.

use chronnectome_analysis::engine::Stages;
use chronnectome_analysis::groups::EdgeSummary;
use chronnectome_analysis::states::{StateCentres, StateStudy};
use chronnectome_analysis::{BoxError, Measure, Measures, RegionTable, Systems};
use chronnectome_graph::raw;
use chronnectome_internal::{Keyed, TaskKey};
use chronnectome_signal::Pipeline;
use chronnectome_stats::mean;
use serde::{Deserialize, Serialize};

use super::values::{Level, Variable};
use crate::error::Result;
use crate::plan::choices::Edges;
use crate::plan::sections::Settings;

/// The measures of regions that are sums or means over pairs, and so have a value for a block of pairs.
const OF_PAIRS: [&str; 2] = ["strength", "variability"];

/// One view's values. Its regions are in the order of the subject's own file.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Taken {
    pub(super) network: Vec<f64>,
    /// For each measure, a value for each region.
    nodes: Vec<Vec<f64>>,
    /// For each measure of pairs, a value for each two systems, by `block_of`.
    blocks: Vec<Vec<f64>>,
    pub(super) edges: Vec<f64>,
}

impl Taken {
    /// The mean of each value over the views in which it is defined.
    pub(super) fn mean(views: &[Self]) -> Option<Self> {
        let averaged = |part: &dyn Fn(&Self) -> &Vec<f64>| -> Vec<f64> {
            let at = |place: usize| {
                mean(&views.iter().map(|view| part(view)[place]).collect::<Vec<_>>())
                    .unwrap_or(f64::NAN)
            };
            (0..part(&views[0]).len()).map(at).collect()
        };
        let first = views.first()?;
        Some(Self {
            network: averaged(&|view| &view.network),
            nodes: (0..first.nodes.len())
                .map(|measure| averaged(&|view| &view.nodes[measure]))
                .collect(),
            blocks: (0..first.blocks.len())
                .map(|measure| averaged(&|view| &view.blocks[measure]))
                .collect(),
            edges: Vec::new(),
        })
    }
}

/// What gives some values of the whole network.
#[derive(Clone)]
pub(super) enum Part {
    Measures(Box<Measures>),
    States(Box<(StateStudy, StateCentres)>),
}

#[derive(Clone, Default)]
pub(crate) struct Probe {
    pub(super) pipeline: Pipeline,
    parts: Vec<Part>,
    /// The names of the parts' values.
    pub(super) names: Vec<String>,
    /// The measures of regions and of systems together.
    nodes: Option<Measures>,
    node_list: Vec<Measure>,
    of_regions: Vec<Measure>,
    of_systems: Vec<Measure>,
    systems: Option<Systems>,
    takes_areas: bool,
    edges: Option<EdgeSummary>,
}

/// A row's values with where each of the cohort's regions stands in them, if it has any.
pub(super) type View<'a> = Option<(&'a [usize], &'a Taken)>;

fn block_of(a: usize, b: usize) -> usize {
    raw::pair_index(a.min(b), a.max(b) + 1)
}

impl Probe {
    pub(super) fn of(settings: &Settings, systems: Option<Systems>) -> Result<Self> {
        let (of_regions, of_systems) = (settings.node_measures(), settings.system_measures());
        let node_list: Vec<Measure> = of_regions
            .iter()
            .chain(of_systems.iter().filter(|measure| !of_regions.contains(measure)))
            .copied()
            .collect();
        let mut probe = Self {
            pipeline: settings.pipeline()?,
            nodes: (!node_list.is_empty())
                .then(|| settings.measuring(node_list.clone(), systems.as_ref()))
                .transpose()?,
            takes_areas: settings.network.area == Some(true),
            edges: settings.measures.edges.map(|edges| match edges {
                Edges::Mean => EdgeSummary::Mean,
                Edges::Variability => EdgeSummary::Variability,
            }),
            node_list,
            of_regions,
            of_systems,
            systems,
            ..Self::default()
        };
        probe.add_measures(settings, settings.network_measures())?;
        Ok(probe)
    }

    /// A probe of nothing yet.
    pub(super) fn through(pipeline: Pipeline) -> Self {
        Self { pipeline, ..Self::default() }
    }

    /// Adds those of these measures that it lacks.
    pub(super) fn add_measures(
        &mut self,
        settings: &Settings,
        mut list: Vec<Measure>,
    ) -> Result<()> {
        list.retain(|&measure| !self.names.contains(&self.name_of(measure)));
        if !list.is_empty() {
            let names = list.iter().map(|&measure| self.name_of(measure)).collect();
            self.add(
                Part::Measures(settings.measuring(list, self.systems.as_ref())?.into()),
                names,
            );
        }
        Ok(())
    }

    pub(super) fn add(&mut self, part: Part, names: Vec<String>) {
        self.parts.push(part);
        self.names.extend(names);
    }

    pub(super) fn without_edges(self) -> Self {
        Self { edges: None, ..self }
    }

    pub(super) fn has_work(&self) -> bool {
        !self.parts.is_empty() || self.nodes.is_some() || self.edges.is_some()
    }

    fn name_of(&self, measure: Measure) -> String {
        format!("{measure}{}", if self.takes_areas && measure.is_of_edges() { "_area" } else { "" })
    }

    /// Text that changes whenever a subject would get other values.
    pub(super) fn settings(&self) -> String {
        let mut key = self.pipeline.mix_into(TaskKey::new(0, "probe"));
        for part in &self.parts {
            key = match part {
                Part::Measures(measures) => measures.mix_into(key),
                Part::States(states) => key
                    .with_bytes(format!("{:?}", states.0).as_bytes())
                    .with_numbers(states.1.centres.iter().copied()),
            };
        }
        key = self.nodes.iter().fold(key, |key, measures| measures.mix_into(key));
        key = self.systems.iter().fold(key, |key, systems| systems.mix_into(key));
        format!("{} {:?} {} {:?}", key.digest(), self.of_systems, self.takes_areas, self.edges)
    }

    pub(super) fn take(&self, subject: &Stages) -> Result<Taken, BoxError> {
        let mut taken = Taken::default();
        if let Some(summary) = self.edges {
            taken.edges = summary.of(subject)?;
        }
        for measure in self.of_pairs() {
            taken.blocks.push(self.blocks(measure, subject)?);
        }
        if let Some(measures) = &self.nodes {
            let (_, of_nodes) = measures.of_stages(subject, self.takes_areas, true)?;
            taken.nodes = of_nodes.outer_iter().map(|row| row.to_vec()).collect();
        }
        for part in &self.parts {
            taken.network.extend(match part {
                Part::Measures(measures) => measures.of_stages(subject, self.takes_areas, false)?.0,
                Part::States(states) => states.0.values_of(&states.1, subject)?,
            });
        }
        Ok(taken)
    }

    /// Each measure of the network at each step. An area has no such values.
    pub(super) fn courses(&self, subject: &Stages) -> Result<Vec<Vec<f64>>, BoxError> {
        match self.parts.first() {
            Some(Part::Measures(measures)) if !self.takes_areas => {
                let mut courses = measures.of_each_step(subject)?;
                // In a single step every path has length 1, so these would only repeat C and TC.
                for (name, course) in self.names.iter().zip(&mut courses) {
                    if ["s", "s_sb", "path_length"].contains(&name.as_str()) {
                        course.fill(f64::NAN);
                    }
                }
                Ok(courses)
            }
            _ => Ok(Vec::new()),
        }
    }

    /// Takes each value that changes with length from `cut`.
    pub(super) fn with_lengths_of(&self, mut whole: Taken, cut: Taken) -> Taken {
        let changes = |measure: &Measure| measure.about().changes_with_length;
        for (place, name) in self.names.iter().enumerate() {
            if crate::report::words::measure_of(name).as_ref().is_some_and(changes) {
                whole.network[place] = cut.network[place];
            }
        }
        let of_nodes = self.node_list.iter().copied().zip(whole.nodes.iter_mut().zip(cut.nodes));
        for (_, (values, shorter)) in of_nodes
            .chain(self.of_pairs().zip(whole.blocks.iter_mut().zip(cut.blocks)))
            .filter(|(measure, _)| changes(measure))
        {
            *values = shorter;
        }
        if self.edges == Some(EdgeSummary::Variability) {
            Taken { edges: cut.edges, ..whole }
        } else {
            whole
        }
    }

    fn of_pairs(&self) -> impl Iterator<Item = Measure> {
        self.of_systems.iter().copied().filter(|measure| OF_PAIRS.contains(&measure.name()))
    }

    /// The mean over the pairs of each two systems: of the positive weights for strength, or of their deviations over time.
    fn blocks(&self, measure: Measure, subject: &Stages) -> Result<Vec<f64>, BoxError> {
        let weights = subject.weights()?;
        let systems = self
            .systems
            .as_ref()
            .ok_or("no region has a system")?
            .names(weights.node_count(), weights.names())?;
        let sorted: Vec<&str> = systems
            .iter()
            .copied()
            .filter(|name| *name != "none")
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        let places: Vec<Option<usize>> =
            systems.iter().map(|name| sorted.binary_search(name).ok()).collect();
        let deviations;
        let mut sums = vec![(0.0, 0.0); block_of(0, sorted.len())];
        let values = if measure.name() == "strength" {
            raw::weights(weights)
        } else {
            deviations = raw::pair_moments(weights).1;
            &deviations
        };
        for step in values.chunks_exact(raw::pair_count(places.len())) {
            for (high, row) in raw::pair_rows(1..places.len(), step) {
                let Some(a) = places[high] else { continue };
                for (b, weight) in places
                    .iter()
                    .zip(row)
                    .filter_map(|(b, weight)| b.zip((!weight.is_nan()).then_some(weight)))
                {
                    let (sum, count) = &mut sums[block_of(a, b)];
                    (*sum, *count) = (*sum + weight.max(0.0), *count + 1.0);
                }
            }
        }
        Ok(sums.into_iter().map(|(sum, count)| sum / count).collect())
    }

    /// A variable for each value, over the regions that are `present`.
    pub(super) fn variables(
        &self,
        regions: &RegionTable,
        present: &[usize],
        views: &[View],
    ) -> Vec<Variable> {
        let mut all = Vec::new();
        let mut add = |level: Level,
                       unit: String,
                       places: [usize; 2],
                       measure: String,
                       value: &dyn Fn(&[usize], &Taken) -> Option<f64>| {
            let values = views.iter().map(|view| {
                view.and_then(|(order, taken)| value(order, taken))
                    .filter(|value| value.is_finite())
                    .unwrap_or(f64::NAN)
            });
            all.push(Variable { level, unit, places, measure, values: values.collect() });
        };
        for (place, name) in self.names.iter().enumerate() {
            add(Level::Network, String::new(), [0; 2], name.clone(), &|_, taken| {
                taken.network.get(place).copied()
            });
        }
        for (place, &measure) in self.of_regions.iter().enumerate() {
            for &region in present {
                let unit = regions.names()[region].clone();
                add(Level::Node, unit, [region; 2], self.name_of(measure), &|order, taken| {
                    Some(taken.nodes[place][order[region]])
                });
            }
        }
        let systems = regions.members();
        for &measure in &self.of_systems {
            let place = self.node_list.iter().position(|other| *other == measure).unwrap_or(0);
            for (a, (name, members)) in systems.iter().enumerate() {
                let of_members = |order: &[usize], taken: &Taken| {
                    members
                        .iter()
                        .map(|&region| taken.nodes[place][order[region]])
                        .collect::<Vec<_>>()
                };
                add(
                    Level::System,
                    (*name).into(),
                    [a; 2],
                    self.name_of(measure),
                    &|order, taken| mean(&of_members(order, taken)),
                );
            }
            let Some(place) = self.of_pairs().position(|other| other == measure) else { continue };
            for (a, b) in (0..systems.len()).flat_map(|a| (a..systems.len()).map(move |b| (a, b))) {
                let unit = format!("{}|{}", systems[a].0, systems[b].0);
                add(Level::System, unit, [a, b], self.name_of(measure), &|_, taken| {
                    taken.blocks[place].get(block_of(a, b)).copied()
                });
            }
        }
        all
    }
}
