//! A small synthetic study with planted findings.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::path::{Path, PathBuf};

use chronnectome_internal::TaskKey;
use chronnectome_io::{self as io, CsvTable};
use ndarray::Array2;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::error::Error;

const PEOPLE: usize = 64;
const VOLUMES: usize = 300;
/// Each system with the middle of its regions in the right hemisphere, in millimetres.
const SYSTEMS: [(&str, [f64; 3]); 7] = [
    ("Visual", [20.0, -84.0, 6.0]),
    ("Motor", [38.0, -20.0, 54.0]),
    ("Attention", [32.0, -58.0, 46.0]),
    ("Salience", [46.0, 8.0, 8.0]),
    ("Limbic", [40.0, -18.0, -20.0]),
    ("Control", [36.0, 28.0, 38.0]),
    ("Default", [17.0, 50.0, 6.0]),
];
const REGIONS_EACH: usize = 6;
const REGIONS: usize = REGIONS_EACH * SYSTEMS.len();
/// One person moved too much, and the scan of another missed the front of the brain.
const RESTLESS: usize = 7;
const CUT_OFF: usize = 20;

const PLAN: &str = r#"# A synthetic study with three planted findings.
#   diagnosis: patients switch between two patterns of connectivity, which controls have both of at all times.
#   treatment: the drug ties the regions of the system Default more strongly to each other.
#   sleep: poor sleepers move their heads more, and motion adds the same noise to the back of the brain.
format_version = 1
title = "A synthetic study"

[data]
participants = "participants.tsv"
files = "{participant}.npy"
tr = 2
regions = "regions.tsv"
motion = "mean_fd"

[exclude]
mean_motion = 0.7

[measures]
network = ["s", "clustering", "volatility"]
nodes = ["strength"]
edges = "mean"

[[tests]]
effect = "diagnosis"
covariates = ["treatment", "mean_fd"]

[[tests]]
effect = "treatment"
covariates = ["diagnosis", "mean_fd"]

[[tests]]
effect = "sleep"
covariates = ["diagnosis", "treatment"]

[null_test]
model = "phase"

[small_worldness]
"#;

/// What sets one synthetic person's signals apart.
struct Person {
    switches: bool,
    has_drug: bool,
    /// The mean displacement in millimetres.
    motion: f64,
}

/// Writes a synthetic study of 64 people into a folder, and returns the path of its plan. The files are always the same.
///
/// # Errors
/// If the folder cannot be written to.
pub fn write_demo(folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
    let folder = folder.as_ref();
    // A plan that the user has changed is kept under another name.
    let mut draft = io::ResultFolder::new(folder, "demo").start()?;
    let mut participants =
        CsvTable::new(["participant_id", "diagnosis", "treatment", "sleep", "mean_fd"]);
    for person in 0..PEOPLE {
        let rng = &mut TaskKey::new(0, "demo").with_index(person).stream();
        let name = format!("sub-{:02}", person + 1);
        let [switches, has_drug, sleeps_poorly] = [1, 2, 4].map(|bit| person & bit != 0);
        let micrometres: u32 = rng.random_range(50..300) + if sleeps_poorly { 150 } else { 0 };
        let motion = if person == RESTLESS { 0.92 } else { f64::from(micrometres) / 1000.0 };
        participants.push(&[
            &name,
            &if switches { "patient" } else { "control" },
            &if has_drug { "drug" } else { "control" },
            &if sleeps_poorly { "poor" } else { "good" },
            &motion,
        ]);
        let mut values = Person { switches, has_drug, motion }.signals(rng);
        if person == CUT_OFF {
            values.slice_axis_mut(ndarray::Axis(1), (REGIONS - 4..).into()).fill(0.0);
        }
        io::write_npy(draft.file(format!("{name}.npy")), &values)?;
    }
    participants.write(draft.file("participants.tsv"))?;
    regions().write(draft.file("regions.tsv"))?;
    io::write_text(draft.file("plan.toml"), PLAN)?;
    draft.publish()?;
    Ok(folder.join("plan.toml"))
}

impl Person {
    /// Each region follows the whole brain, its own system, and two groups that cut across the systems.
    fn signals(&self, rng: &mut impl Rng) -> Array2<f64> {
        const DWELL: usize = 50;
        let offset = rng.random_range(0..2 * DWELL);
        let mut values = Array2::zeros((VOLUMES, REGIONS));
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        for (volume, mut row) in values.outer_iter_mut().enumerate() {
            // The squares of these weights have the same mean in everyone, and so has the static correlation.
            let [first, second] = match (self.switches, (volume + offset) / DWELL % 2) {
                (false, _) => [FRAC_1_SQRT_2; 2],
                (true, 0) => [1.0, 0.0],
                (true, _) => [0.0, 1.0],
            };
            let (global, shake) = (normal(), normal());
            let systems: [f64; SYSTEMS.len()] = std::array::from_fn(|_| normal());
            let groups: [f64; 5] = std::array::from_fn(|_| normal());
            for (region, value) in row.iter_mut().enumerate() {
                let (system, place) = (region / REGIONS_EACH, region % REGIONS_EACH);
                let tie = if self.has_drug && system + 1 == SYSTEMS.len() { 1.7 } else { 0.7 };
                let crossing = first * groups[place % 3] + second * groups[3 + place / 3];
                let artefact = if system < 3 { 3.5 * self.motion * shake } else { 0.0 };
                *value =
                    0.4 * global + tie * systems[system] + crossing + artefact + 0.7 * normal();
            }
        }
        values
    }
}

/// Made-up places: three around each system's middle, in each hemisphere.
fn regions() -> CsvTable {
    let mut table = CsvTable::new(["name", "system", "x", "y", "z"]);
    for (system, [x, y, z]) in SYSTEMS {
        for place in 0..REGIONS_EACH {
            let (side, sign) = if place < 3 { ("L", -1.0) } else { ("R", 1.0) };
            let (sin, cos) = (TAU * (place % 3) as f64 / 3.0 + 0.4 * sign).sin_cos();
            let centre = [sign * (x + 10.0 * cos), y + 12.0 * sin, z - 11.0 * cos].map(f64::round);
            table.push(&[
                &format!("{side} {system} {}", place % 3 + 1),
                &system,
                &centre[0],
                &centre[1],
                &centre[2],
            ]);
        }
    }
    table
}
