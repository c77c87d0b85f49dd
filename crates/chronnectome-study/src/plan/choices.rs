//! The values that a key can take, where they are more than a number or text.

use std::borrow::Cow;
use std::fmt;

use chronnectome_analysis::{Measure, NullModel, methods};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

/// Words to choose from.
macro_rules! words {
    ($($name:ident in $case:literal: $($variant:ident),+;)+) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = $case)]
        pub(crate) enum $name { $($variant),+ }
    )+};
}

words! {
    All in "snake_case": All;
    Alternative in "kebab-case": TwoSided, Greater, Less;
    Axes in "kebab-case": StepFirst, StepLast;
    CohortTest in "snake_case": Pooled, ByDraw;
    Columns in "snake_case": Ijt, Tij, Ijtw, Ijwt;
    Distance in "kebab-case": Euclidean, CityBlock, Cosine;
    Edges in "snake_case": Mean, Variability;
    FirstColumn in "snake_case": Labels, Data;
    Inference in "snake_case": Bootstrap, Permutation;
    Layout in "kebab-case": TimeByRegion, RegionByTime;
    MotionFormat in "snake_case": Hcp, Fsl, Spm, Afni;
    Nothing in "snake_case": None;
    ScrubBy in "snake_case": Censor, Spikes;
    Shortest in "snake_case": Shortest;
    StateKind in "snake_case": Window, Cap, Leida, Hmm;
    Target in "snake_case": CL, CLTc;
}

/// Names that come from one of the libraries' lists, so that a new method needs no change here.
macro_rules! names {
    ($($name:ident: $list:expr;)+) => {$(
        #[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
        pub(crate) struct $name(pub(crate) String);

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "type": "string", "enum": $list.collect::<Vec<&str>>() })
            }
        }
    )+};
}

names! {
    MethodName: methods::connectivities().map(|about| about.name);
    NullName: NullModel::all().map(|about| about.name);
    StrategyName: chronnectome_io::Strategy::names().chain(["none"]);
}

/// A built-in measure, or a column of a table of values.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct MeasureName(pub(crate) String);

impl JsonSchema for MeasureName {
    fn schema_name() -> Cow<'static, str> {
        "MeasureName".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "examples": Measure::all().map(Measure::name).collect::<Vec<_>>() })
    }
}

/// Values of several kinds, which TOML tells apart by how they are written.
macro_rules! either {
    ($($name:ident { $($(#[$note:meta])* $variant:ident($(#[$limit:meta])* $type:ty)),+ })+) => {$(
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
        #[serde(untagged)]
        pub(crate) enum $name { $($(#[$note])* $variant($(#[$limit])* $type)),+ }
    )+};
}

either! {
    Band { Between([f64; 2]), None(Nothing) }
    Cell { Number(serde_json::Number), Text(String) }
    Crop { Seconds(#[schemars(extend("exclusiveMinimum" = 0))] f64), Shortest(Shortest) }
    Hops { AtMost(#[schemars(range(min = 1))] usize), All(All) }
    RepetitionTime { Seconds(#[schemars(extend("exclusiveMinimum" = 0))] f64), Column(String) }
    Varied { Flag(bool), Number(serde_json::Number), Text(String), List(Vec<serde_json::Number>) }
    StateCount { Fixed(#[schemars(range(min = 1, max = 1000))] usize), Between(#[schemars(inner(range(min = 1, max = 1000)))] [usize; 2]) }
    Selected { One(Cell), Any(Vec<Cell>) }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl Selected {
    pub(crate) fn values(&self) -> Vec<String> {
        match self {
            Self::One(cell) => vec![cell.to_string()],
            Self::Any(cells) => cells.iter().map(Cell::to_string).collect(),
        }
    }
}

/// The keys of `[network]` that come from the registry, so that a new method's parameters need no change here.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct MethodParameters(
    pub(crate) std::collections::BTreeMap<String, serde_json::Number>,
);

impl JsonSchema for MethodParameters {
    fn schema_name() -> Cow<'static, str> {
        "MethodParameters".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let key = |found: &methods::MethodParameter| {
            let description = format!("{} The default is {}.", found.definition, found.default);
            (
                found.name.into(),
                serde_json::json!({ "type": if found.is_whole { "integer" } else { "number" }, "exclusiveMinimum": 0, "description": description }),
            )
        };
        let keys: serde_json::Map<_, _> = methods::connectivities()
            .flat_map(|about| methods::parameters_of(about.name))
            .map(key)
            .collect();
        json_schema!({ "type": "object", "properties": keys })
    }
}

impl StateCount {
    /// The least and the most.
    pub(crate) fn range(&self) -> [usize; 2] {
        match *self {
            Self::Fixed(count) => [count; 2],
            Self::Between(range) => range,
        }
    }
}
