//! The keys of a plan. Their comments are the manual's reference, and an editor's help.
//!
//! A plan is stored data, so a key is never removed, and the defaults of format version 1 never change. A key that applies
//! only beside others is an `Option`, which `defaults.rs` fills where it does apply.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::choices::*;

/// A section whose keys all have the defaults that follow their types.
macro_rules! section {
    ($(#[$about:meta])* $name:ident { $($(#[$note:meta])* $key:ident: $type:ty $(= $default:expr)?,)* }) => {
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
        $(#[$about])*
        #[serde(default)]
        // `shape.rs` refuses unknown keys, by the schema.
        #[schemars(deny_unknown_fields)]
        pub(crate) struct $name {
            $($(#[$note])* pub(crate) $key: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($key: section!(@default $($default)?),)* }
            }
        }
    };
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
}

section! {
    /// A study of brain networks that change in time.
    #[schemars(title = "A plan for chronnectome")]
    Settings {
        /// The version of the plan's format.
        #[schemars(range(min = 1, max = 1))]
        format_version: u32 = 1,
        /// The seed of all random numbers.
        seed: u64,
        /// The report's title. By default it is the name of the plan's folder or file.
        title: Option<String>,
        data: Data,
        cleaning: Cleaning,
        exclude: Exclude,
        network: Network,
        measures: Measures,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        tests: Vec<Test>,
        conditions: Option<Conditions>,
        states: Option<States>,
        communities: Option<Communities>,
        null_test: Option<NullTest>,
        small_worldness: Option<SmallWorldness>,
        models: Option<Models>,
        checks: Option<Checks>,
        /// Other settings to try, as in `"network.window" = [40, 60, 90]`. Every combination is run and tested, and the plan's own settings stay the primary analysis. Any key of `[cleaning]`, `[network]`, `[exclude]`, `[states]` or `[communities]` may vary.
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        vary: BTreeMap<String, Vec<Varied>>,
    }
}

section! {
    /// Where the data are, and how to read them. Paths start from the plan's folder.
    Data {
        /// A table with a row for each participant, or for each of their sessions. With `bids`, the default is the folder's own.
        participants: Option<String>,
        /// Each participant's file of signals, image or weights, such as "{participant}.npy". The pattern may also have `*`, `{run}`, and a column's name in braces.
        files: Option<String>,
        /// A folder that fMRIPrep or XCP-D wrote, in place of `files`.
        bids: Option<String>,
        /// A table with a row for each subject and a column for each measure, in place of any recordings.
        values: Option<String>,
        /// Keeps the runs with these BIDS entities, or the participants with these values, as in `{ task = "rest", site = ["a", "b"] }`.
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        select: BTreeMap<String, Selected>,
        /// The seconds between volumes, or the column of the participants that has them. By default they come from each file or its JSON file.
        tr: Option<RepetitionTime>,
        /// Whether a file's rows are volumes or regions. By default they are volumes, and a file with more columns than rows is refused.
        layout: Option<Layout>,
        /// Whether the first row of a table of signals is a header. By default that is detected.
        header: Option<bool>,
        /// Whether the first column of a table of signals labels its rows. By default that is detected.
        first_column: Option<FirstColumn>,
        /// The array to read from a .mat or .npz file that has several, such as "bold" or "runs{{participant},{session_id}}".
        variable: Option<String>,
        /// Censors the volumes at which a region has a gap, all regions are 0, or a column of times skips.
        censor_gaps: bool,
        /// For files of weights: which axis of an array is time. By default that is detected.
        axes: Option<Axes>,
        /// For files of weights: the order of a list's columns. By default that is detected.
        columns: Option<Columns>,
        /// For images: labels in NIfTI, CIFTI or GIFTI, or a NIfTI image with a map of probabilities for each region.
        atlas: Option<String>,
        /// Which of the atlas's sets of labels to use, from 0. By default it is the first.
        map: Option<usize>,
        /// A look-up table that names the atlas's labels. By default it is the one beside the atlas.
        labels: Option<String>,
        /// The right hemisphere's GIFTI labels, where `atlas` has the left hemisphere's.
        atlas_right: Option<String>,
        /// Says that the atlas's volumes are probabilities. By default that is detected.
        probabilistic: Option<bool>,
        /// For images, in place of an atlas: a table of x, y and z in millimetres, for spheres around those points.
        spheres: Option<String>,
        /// The radius of the spheres in millimetres, which is 5 by default.
        #[schemars(range(min = 0, max = 50))]
        radius: Option<f64>,
        /// For images, in place of an atlas: an image that marks the voxels or vertices to take as nodes.
        mask: Option<String>,
        /// A table with a row for each region: `name`, and perhaps `system`, `x`, `y` and `z`. It is matched by name if the signals have names, and otherwise by position.
        regions: Option<String>,
        /// A table of each region's system, if `regions` has none.
        systems: Option<String>,
        /// The names of the regions to leave out. Regions without names are numbered from 0.
        drop_regions: Vec<Cell>,
        /// The codes that mean no value in the participants and the values, such as -9999.
        missing: Vec<Cell>,
        /// The columns of the participants whose numbers stand for categories.
        factors: Vec<String>,
        /// The column of the participants that has the site. It counts as a factor, and the report counts who is left out at each site.
        site: Option<String>,
        /// The column of the participants that has the mean displacement in millimetres, or a pattern of files with each volume's displacement. By default it comes from the confounds.
        motion: Option<String>,
        /// A BIDS table of events for everyone, or a pattern of such files. With `[conditions]`, the default is the file beside each run.
        events: Option<String>,
    }
}

section! {
    /// How the signals are cleaned. Files of weights take none of these keys.
    Cleaning {
        /// Detrends, and keeps the frequencies between these two, in Hz. "none" does neither. The default is [0.01, 0.08], and "none" for signals that XCP-D or CONN has cleaned.
        band: Option<Band>,
        /// Scrubs the volumes at which the head moved by more than this many millimetres.
        #[schemars(extend("exclusiveMinimum" = 0))]
        scrub: Option<f64>,
        /// Whether scrubbed volumes are left out, which is the default, or are each regressed out.
        scrub_by: Option<ScrubBy>,
        /// Gives every recording the same length: that of the shortest, or this many seconds. Shorter recordings are left out.
        crop: Option<Crop>,
        /// A pattern of files of confounds. By default they are fMRIPrep's, beside each image.
        confounds: Option<String>,
        /// The array of confounds in a .mat or .npz file that has several.
        confounds_variable: Option<String>,
        /// A usual choice among fMRIPrep's confounds. The default for fMRIPrep's images is "simple".
        strategy: Option<StrategyName>,
        /// The number of motion regressors: 0, 6, 12 or 24. The default is 6 if `confounds` has the parameters of motion.
        #[schemars(extend("enum" = [0, 6, 12, 24, null]))]
        motion: Option<u32>,
        /// The program that wrote the files of motion, which gives their units. By default that is detected.
        motion_format: Option<MotionFormat>,
        /// More columns of the confounds to regress out.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        confound_column: Vec<String>,
        /// Regresses out every column of the confounds as it is.
        all_confounds: Option<bool>,
        /// Masks of white matter and CSF, of each of which five components are regressed out.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        compcor: Vec<String>,
    }
}

section! {
    /// Who is left out. The report gives each person's reason, and the counts in each group.
    Exclude {
        /// The largest mean displacement, in millimetres.
        #[schemars(extend("exclusiveMinimum" = 0))]
        mean_motion: Option<f64>,
        /// The largest share of the volumes that may be censored.
        #[schemars(range(min = 0, max = 1))]
        censored_share: Option<f64>,
        /// The fewest minutes that must be left after censoring.
        #[schemars(range(min = 0))]
        usable_minutes: Option<f64>,
        /// The largest share of the regions that may lack signal. The regions that the remaining subjects lack are left out of everyone.
        #[schemars(range(min = 0, max = 1))]
        lost_regions: f64 = 0.05,
    }
}

section! {
    /// How signals become a network. Give at most one of `density`, `threshold`, `share`, `deviations` and `area`.
    Network {
        /// How to weight each pair of regions at each step. The default is "window".
        method: Option<MethodName>,
        /// The length of a window in seconds, which is 60 by default.
        #[schemars(extend("exclusiveMinimum" = 0))]
        window: Option<f64>,
        /// The seconds from one window's start to the next, which are 30 by default.
        #[schemars(extend("exclusiveMinimum" = 0))]
        step: Option<f64>,
        /// The share of a window's volumes that must be uncensored for its step to count, which is 0.5 by default.
        #[schemars(range(min = 0, max = 1))]
        least_usable: Option<f64>,
        #[serde(flatten)]
        parameters: MethodParameters,
        /// One threshold for each subject, which joins this share of the pairs on average. It is the default, at 0.1, for windows and for files of weights.
        #[schemars(range(max = 1), extend("exclusiveMinimum" = 0))]
        density: Option<f64>,
        /// Joins the pairs whose weight is at least this. It is the default, at 0.9, for the method "phase".
        threshold: Option<f64>,
        /// Joins this share of the pairs at every step, the strongest first.
        #[schemars(range(max = 1), extend("exclusiveMinimum" = 0))]
        share: Option<f64>,
        /// Joins a pair while it is this many standard deviations above its own mean. It is the default, at 2, for the other methods.
        deviations: Option<f64>,
        /// Takes each measure's mean over the densities from 5 to 30 %, and adds `_area` to its name.
        area: Option<bool>,
    }
}

section! {
    /// What is measured in each subject. An empty list means none.
    Measures {
        /// Measures of the whole network. The default is ["s", "clustering", "volatility"], or every column of `values`.
        network: Option<Vec<MeasureName>>,
        /// Measures of each region.
        nodes: Vec<MeasureName>,
        /// Measures of regions, averaged in each system. `strength` and `variability` are also given for the pairs within and between systems.
        systems: Vec<MeasureName>,
        /// Also tests each pair's mean weight, or the standard deviation of its weight, by the network-based statistic.
        edges: Option<Edges>,
        /// The edges that a path may take in one step.
        hops: Hops = Hops::All(All::All),
        /// Measures L and TC, and draws the model rth, as the figures of Rossi et al. were made.
        published: bool,
        /// The number of states that `switching_rate` and `dwell_time` find in each recording by itself, which is 5 by default.
        #[schemars(range(min = 1, max = 1000))]
        states: Option<usize>,
    }
}

section! {
    /// A test of one effect in every measure. Write `[[tests]]` again for each further test.
    #[schemars(extend("required" = ["effect"]))]
    Test {
        /// The name of the test in the tables. By default it is the effect.
        name: Option<String>,
        /// What to test: a column of the participants, "condition" for the conditions of a task, or the interaction of two, as in "group:age".
        effect: String,
        /// The columns of the participants to adjust for. `mean_motion` is known wherever the motion is.
        covariates: Vec<String>,
        /// The level that the others are compared with. By default it is "baseline" for conditions, and otherwise the first in sorted order.
        reference: Option<Cell>,
        /// The levels of the effect to keep, in order: each effect is a later level minus an earlier one. By default all are kept, in sorted order.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        levels: Vec<Cell>,
        /// The column that tells who is related, such as a family's identifier. By default each person is a cluster.
        clusters: Option<String>,
        /// Leaves the numbers of usable and of censored volumes out of the covariates.
        ignore_usable_volumes: bool,
        /// How the p-values are found. "bootstrap" allows groups to differ in spread, and takes every design. "permutation" is the test of Freedman and Lane, for a number or two levels.
        inference: Inference = Inference::Bootstrap,
        /// The number of random draws behind each p-value.
        #[schemars(range(min = 1, max = 100_000_000))]
        permutations: usize = 9999,
        /// The |t| that a pair must exceed to join a component of `edges`, which is 3 by default.
        #[schemars(extend("exclusiveMinimum" = 0))]
        edge_threshold: Option<f64>,
    }
}

section! {
    /// Finds recurring states in the whole cohort. Their measures join the values and the tests.
    States {
        /// What the states are: k-means of the windows' correlations, of the volumes for co-activation patterns, or of the leading eigenvectors of the phases, or else a hidden Markov model.
        kind: StateKind = StateKind::Window,
        /// The number of states, which is 5 by default, or the least and the most to choose from.
        count: Option<StateCount>,
        /// Whether the states of "hmm" have means of their own, as they do by default. Without, they differ only in their covariances.
        means: Option<bool>,
        /// The principal components that "hmm" reduces the signals to. By default it reduces only more than 50 regions, to 50.
        #[schemars(range(min = 1))]
        components: Option<usize>,
        /// Also gives the inertia and the silhouette of each number of states from the first to the second.
        #[schemars(inner(range(min = 1, max = 1000)))]
        compare: Option<[usize; 2]>,
        /// The distance between steps. The default is "cosine" for "leida", and otherwise "euclidean".
        distance: Option<Distance>,
        /// The starts of the fit, of which the best is kept. There are 10 by default.
        #[schemars(range(min = 1, max = 100_000))]
        starts: Option<usize>,
        /// The `centres.npy` of an earlier run, by which the steps are labelled in place of a fit.
        centres: Option<String>,
        /// The mebibytes of vectors to hold, 512 by default. Beyond that, the centres are fitted on an even sample of the steps.
        #[schemars(range(min = 1, max = 1_000_000))]
        memory: Option<usize>,
    }
}

section! {
    /// Finds each subject's communities over time. Their measures join the values and the tests. Measures of communities in the other sections take these settings too.
    Communities {
        /// The resolution: a larger one gives smaller communities.
        #[schemars(extend("exclusiveMinimum" = 0))]
        gamma: f64 = 1.0,
        /// The coupling between steps: a larger one gives fewer changes.
        #[schemars(range(min = 0))]
        omega: f64 = 1.0,
        /// The runs of the search that the measures are averaged over.
        #[schemars(range(min = 1, max = 100_000))]
        runs: usize = 100,
    }
}

section! {
    /// Tests whether the cohort's measures are more than a null model gives.
    NullTest {
        /// The null model.
        model: NullName = NullName("phase".into()),
        /// The measures to test. By default they are the `network` of `[measures]`.
        measures: Option<Vec<MeasureName>>,
        /// The draws for each subject. The default is 19, or more for under four subjects, and 999 with `nodes` or with "by_draw".
        #[schemars(range(min = 1, max = 100_000_000))]
        draws: Option<usize>,
        /// How the cohort is tested. "pooled" picks each subject's own value or one of its draws, 9,999 times. "by_draw" averages the subjects' first draws, then their second draws, and so on.
        cohort_test: CohortTest = CohortTest::Pooled,
        /// Also tests each region, by the measures that have a value for one.
        nodes: bool,
        /// The side of the tests.
        alternative: Alternative = Alternative::TwoSided,
        /// The α of "rth". A model without its parameters takes them from `[models]`.
        alpha: Option<f64>,
        /// The speed of "rth", "rts" or "rtt".
        speed: Option<f64>,
        /// The share of the variance that all regions of "spherical" have in common.
        #[schemars(range(min = 0, max = 1))]
        shared: Option<f64>,
        /// How much weaker each further factor of "spherical" is than the one before.
        #[schemars(range(min = 0, max = 1))]
        decay: Option<f64>,
        /// The mean level of a region's private noise in "spherical".
        #[schemars(range(min = 0, max = 1000))]
        noise: Option<f64>,
        /// The independent samples in a window of "spherical".
        #[schemars(range(min = 2, max = 1000))]
        samples: Option<f64>,
        /// The `joint_fit.csv` of an earlier run, which gives `alpha` and `speed`.
        fit: Option<String>,
        /// Which of that file's fits to take. The default is "c_l".
        target: Option<Target>,
        /// The order of "autoregression", which is 1 by default.
        #[schemars(range(min = 1))]
        order: Option<usize>,
    }
}

section! {
    /// Finds which null model reproduces the cohort's temporal small-worldness, as Rossi et al. (2024) did. It takes the windows of `[network]`.
    SmallWorldness {
        /// The correlations that make an edge, one after another.
        #[schemars(length(min = 1))]
        threshold: Vec<f64> = (20..=90).step_by(5).chain([92, 94, 96, 98]).map(|percent| f64::from(percent) / 100.0).collect(),
        /// Only measures the subjects at each threshold, and fits no model.
        no_fit: bool,
        /// Measures and draws as the paper's figures were made, and not as its text defines.
        published: bool,
    }
}

section! {
    /// Measures each condition of a task. Each type of event is a condition, and the time outside all events is "baseline".
    Conditions {
        /// The seconds by which the signals lag behind the events.
        #[schemars(range(min = 0, max = 60))]
        lag: f64 = 6.0,
        /// Regresses out each condition's mean evoked response, so that regions do not look connected just because they respond together.
        remove_evoked: bool = true,
        /// The conditions to measure. By default they are all.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        only: Vec<String>,
    }
}

section! {
    /// What each finding is checked for. Each check runs by default wherever the data allow it. A plan that only fits models, and names no measure and no test, leaves out `stationary` and `reliability`.
    Checks {
        /// Whether a measure follows head motion, and whether a finding holds with motion as a covariate.
        motion: bool = true,
        /// Whether a measure differs between sites, and whether a finding holds with the site as a covariate.
        site: bool = true,
        /// Whether a finding is also there in 19 stationary copies of each recording.
        stationary: bool = true,
        /// How well each measure agrees between a person's sessions, or else between the halves of a recording.
        reliability: bool = true,
        /// The sessions that repeat one measurement, such as ["rest1", "rest2"].
        #[serde(skip_serializing_if = "Vec::is_empty")]
        retest: Vec<Cell>,
    }
}

section! {
    /// Fits the models "spherical", "rth", "rts" and "rtt" to five measures, judges them by eight others, and asks whether the degrees are scale-free.
    Models {
        /// A column of the participants. Each of its groups is fitted too, and the groups' parameters are compared.
        by: Option<String>,
    }
}
