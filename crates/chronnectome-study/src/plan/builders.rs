//! From a plan's settings, with their defaults filled in, to the libraries' builders.

use chronnectome_analysis::states::StateSearch;
use chronnectome_analysis::{Error, Measure, Measures, Systems, methods};
use chronnectome_graph::Convention;
use chronnectome_metrics::communities::CommunitySearch;
use chronnectome_signal::{
    self as signal, Cleaning, Connectivity, EdgeRule, Pipeline, SlidingWindow,
};
use chronnectome_stats as stats;

use super::choices::{Band, Distance, Hops, StateKind};
use super::sections::{NullTest, Settings, States, Test};

impl Settings {
    pub(crate) fn cleaning(&self) -> Cleaning {
        match self.cleaning.band {
            Some(Band::Between([low, high])) => {
                let cleaning = Cleaning::new().detrend().band_pass(low, high);
                if self.conditions.is_some() { cleaning.wrap_ends() } else { cleaning }
            }
            _ => Cleaning::new(),
        }
    }

    pub(crate) fn window(&self) -> Result<SlidingWindow, Error> {
        let network = &self.network;
        let window =
            SlidingWindow::seconds(network.window.unwrap_or(60.0), network.step.unwrap_or(30.0))?;
        Ok(window.least_usable(network.least_usable.unwrap_or(0.5))?)
    }

    /// Those that the method takes. A variant with another method may have more.
    pub(crate) fn method_parameters(&self) -> Vec<(&'static str, f64)> {
        let given =
            |name: &'static str| Some((name, self.network.parameters.0.get(name)?.as_f64()?));
        methods::parameters_of(self.method_name())
            .iter()
            .filter_map(|parameter| given(parameter.name))
            .collect()
    }

    pub(crate) fn connectivity(&self) -> Result<Connectivity, Error> {
        methods::connectivity(self.method_name(), self.window()?, &self.method_parameters())
    }

    pub(crate) fn method_has_windows(&self) -> bool {
        has_windows(self.method_name())
    }

    pub(crate) fn edge_rule(&self) -> Option<EdgeRule> {
        let network = &self.network;
        let rules = [
            network.density.map(EdgeRule::Density),
            network.threshold.map(EdgeRule::AtLeast),
            network.share.map(EdgeRule::Share),
            network.deviations.map(EdgeRule::Deviations),
        ];
        rules.into_iter().flatten().next()
    }

    pub(crate) fn pipeline(&self) -> Result<Pipeline, Error> {
        let pipeline = Pipeline::new().cleaning(self.cleaning()).connectivity(self.connectivity()?);
        Ok(match self.edge_rule() {
            Some(rule) => pipeline.edges(rule)?,
            None => pipeline,
        })
    }

    pub(crate) fn community_search(&self) -> CommunitySearch {
        let search = CommunitySearch::new().seed(self.seed);
        match &self.communities {
            Some(given) => search.gamma(given.gamma).omega(given.omega).runs(given.runs),
            None => search.runs(10),
        }
    }

    /// These measures with the plan's settings for them.
    pub(crate) fn measuring(
        &self,
        list: Vec<Measure>,
        systems: Option<&Systems>,
    ) -> Result<Measures, Error> {
        let hops = match self.measures.hops {
            Hops::AtMost(edges) => chronnectome_metrics::Hops::at_most(edges)?,
            Hops::All(_) => chronnectome_metrics::Hops::UNLIMITED,
        };
        let states = StateSearch::new(self.measures.states.unwrap_or(5))
            .kind(signal::StateKind::Window(self.window()?));
        let measures = Measures::new(list)
            .of_method(self.connectivity()?)
            .hops(hops)
            .convention(convention(self.measures.published))
            .communities(self.community_search())
            .states(states.seed(self.seed));
        Ok(match systems {
            Some(systems) => measures.systems(systems.clone()),
            None => measures,
        })
    }

    pub(crate) fn state_search(&self, states: &States) -> Result<StateSearch, Error> {
        let kind = match (states.kind, self.connectivity()?) {
            (StateKind::Window, Connectivity::Window(window)) => signal::StateKind::Window(window),
            (StateKind::Leida, _) => signal::StateKind::LeadingEigenvector,
            _ => signal::StateKind::Coactivation,
        };
        let distance = match states.distance {
            Some(Distance::Cosine) => stats::Distance::Cosine,
            Some(Distance::CityBlock) => stats::Distance::CityBlock,
            _ => stats::Distance::Euclidean,
        };
        let mut search =
            StateSearch::new(states.count.as_ref().map_or(5, |count| count.range()[0]))
                .kind(kind)
                .distance(distance);
        if states.kind == StateKind::Hmm {
            search =
                states.components.into_iter().fold(search.hidden_markov(), StateSearch::components);
            search = if states.means == Some(false) { search.without_means() } else { search };
        }
        Ok(search.starts(states.starts.unwrap_or(10)).seed(self.seed))
    }
}

/// A method has windows if other windows make another method of it.
pub(crate) fn has_windows(method: &str) -> bool {
    let with =
        |volumes| methods::connectivity(method, SlidingWindow::volumes(volumes, 5).ok()?, &[]).ok();
    with(10) != with(20)
}

pub(crate) fn convention(published: bool) -> Convention {
    if published { Convention::Published } else { Convention::Defined }
}

impl Test {
    /// The tested column, or the two of an interaction.
    pub(crate) fn terms(&self) -> Vec<&str> {
        self.effect.split(':').map(str::trim).collect()
    }

    pub(crate) fn names_condition(&self) -> bool {
        self.terms().contains(&"condition")
            || self.covariates.iter().any(|name| name == "condition")
    }
}

impl NullTest {
    pub(crate) fn spherical_parameters(&self) -> [Option<f64>; 4] {
        [self.shared, self.decay, self.noise, self.samples]
    }
}

impl Settings {
    /// Whether the null test takes its model's parameters from `[models]`.
    pub(crate) fn tests_fitted_model(&self) -> bool {
        self.null_test.as_ref().is_some_and(|test| {
            let has_none = test.fit.is_none()
                && test
                    .spherical_parameters()
                    .into_iter()
                    .chain([test.alpha, test.speed])
                    .all(|value| value.is_none());
            has_none
                && self.models.is_some()
                && ["spherical", "rth", "rts", "rtt"].contains(&test.model.0.as_str())
        })
    }
}
