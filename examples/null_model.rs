//! Draws from a geometric null model.

use chronnectome::analysis::Column;
use chronnectome::analysis::small_world::draws_table;
use chronnectome::io;
use chronnectome::models::{GeometricModel, GeometricStore};
use chronnectome::{plot, prelude::*, stats};
use chronnectome_examples::*;

/// Draws random temporal graphs from the hyperbolic disk, the square or the torus, and measures
/// their small-worldness.
#[derive(clap::Parser)]
#[command(name = "null_model", allow_negative_numbers = true)]
struct Flags {
    /// The space that the nodes move in
    #[arg(long, default_value = "rth")]
    model: Model,
    /// The number of nodes
    #[arg(long, value_name = "N", default_value_t = 302)]
    nodes: usize,
    /// The number of steps
    #[arg(long, value_name = "T", default_value_t = 27)]
    steps: usize,
    /// The longest move in a step
    #[arg(long, value_name = "V", default_value_t = 0.6)]
    speed: f64,
    /// How strongly the nodes of rth keep to the rim [default: 0.65]
    #[arg(long, value_name = "A")]
    alpha: Option<f64>,
    /// The parameters of spherical [default: 0.26 0.8 0.46 10.6]
    #[arg(long, num_args = 4, value_names = ["SHARED", "DECAY", "NOISE", "SAMPLES"], conflicts_with_all = ["speed", "alpha", "radius"])]
    sphere: Option<Vec<f64>>,
    /// The distance within which nodes are joined
    #[arg(long, value_name = "R", conflicts_with = "degree")]
    radius: Option<f64>,
    /// The expected average degree, from which the radius is solved
    #[arg(long, value_name = "K", default_value_t = 20.0)]
    degree: f64,
    /// The number of networks to draw
    #[arg(long, value_name = "D", default_value_t = 40)]
    draws: usize,
    /// Measure and draw as the figures of Rossi et al. (2024) were made, and not as their text defines
    #[arg(long)]
    published: bool,
    #[command(flatten)]
    common: CommonFlags,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
enum Model {
    /// The hyperbolic disk
    Rth,
    /// The unit square
    Rts,
    /// The unit torus
    Rtt,
    /// Stationary signals in short windows
    Spherical,
}

/// A network is written either as the array or as the list.
const RESULTS: [&str; 7] = [
    "draws.csv",
    "positions.npy",
    "snapshot.svg",
    "graph.npy",
    "graph.json",
    "contacts.csv",
    "contacts.json",
];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| match (flags.model, flags.alpha) {
        (Model::Spherical, None) => draw_spherical(&flags),
        _ if flags.sphere.is_some() => Err("--sphere belongs to --model spherical only".into()),
        (Model::Rth, alpha) => {
            let disk = Hyperbolic::new(alpha.unwrap_or(0.65), flags.speed)?;
            draw_in(disk.convention(convention(flags.published)), &flags)
        }
        (_, Some(_)) => Err("--alpha belongs to --model rth only".into()),
        (Model::Rts, None) => draw_in(Square::new(flags.speed)?, &flags),
        (Model::Rtt, None) => draw_in(Torus::new(flags.speed)?, &flags),
    })
}

fn draw_spherical(flags: &Flags) -> Result {
    if flags.radius.is_some() {
        return Err("the spherical model has no radius: give --degree".into());
    }
    let given = flags.sphere.as_deref().unwrap_or(&[0.26, 0.8, 0.46, 10.6]);
    let model = Spherical::new(given[0], given[1], given[2], given[3])?.with_degree(
        flags.nodes,
        flags.steps,
        flags.degree,
    )?;
    let mut output =
        flags.common.output_replacing("null_model", &RESULTS, &["graph.npy", "contacts.csv"])?;
    say!(
        "Synthetic spherical network, degree {}: {} draws of {} nodes x {} steps",
        flags.degree,
        flags.draws,
        flags.nodes,
        flags.steps
    );
    let ensemble = measure(&model, flags, &mut output)?;
    io::write_network(output.file("graph.npy"), &model.sample(&mut ensemble.rng(0)))?;
    output.finish()
}

fn draw_in(space: impl Geometry, flags: &Flags) -> Result {
    let Flags { nodes, steps, degree, .. } = *flags;
    let mut output =
        flags.common.output_replacing("null_model", &RESULTS, &["graph.npy", "contacts.csv"])?;
    if (nodes as f64).powi(2) * steps as f64 <= 1e9 {
        let model = match flags.radius {
            Some(radius) => space.with_radius(nodes, steps, radius)?,
            None => space.with_degree(nodes, steps, degree)?,
        };
        // A row of bits takes whole blocks of 512, and the array a byte for each pair.
        let cells = nodes as f64 * steps as f64;
        check_memory(
            flags,
            cells * (64 * nodes.div_ceil(512)) as f64 + 48.0 * steps as f64,
            cells * nodes as f64,
        )?;
        let first = draw(&model, flags, &mut output)?;
        io::write_network(output.file("graph.npy"), &first)?;
    } else {
        let model = match flags.radius {
            Some(radius) => space.sparse_with_radius(nodes, steps, radius)?,
            None => space.sparse_with_degree(nodes, steps, degree)?,
        };
        // A contact takes 12 bytes in a list that doubles as it grows, and about 100 in the table.
        let contacts = nodes as f64 * steps as f64 * model.expected_degree() / 2.0;
        check_memory(flags, 24.0 * contacts + 200.0 * nodes as f64, 100.0 * contacts)?;
        let first = draw(&model, flags, &mut output)?;
        say!(
            "An array of this size would pass 1 GB, so the first draw is written as a contact list."
        );
        io::write_contacts(output.file("contacts.csv"), &first)?;
    }

    output.finish()
}

/// Each thread holds a `network` of so many bytes. At the end one is held with its positions, and
/// with what it takes to write it.
fn check_memory(flags: &Flags, network: f64, written: f64) -> Result {
    let positions = 16.0 * flags.nodes as f64 * flags.steps as f64;
    if positions > 8.0 * f64::from(1 << 30) {
        return Err("the positions would take more than the limit of 8 GiB".into());
    }
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(flags.draws);
    let networks = f64::max(threads as f64 * network, network + positions + written);
    // A draw's measures take about 400 bytes, most of them in the table.
    need_memory("the draws", networks + 400.0 * flags.draws as f64)
}

/// Measures the draws, and returns the first.
fn draw<G: GeometricStore + TemporalNetwork>(
    model: &GeometricModel<G>,
    flags: &Flags,
    output: &mut Output,
) -> Result<G> {
    let title = format!(
        "Synthetic {} network, radius {:.4}, expected degree {:.2}",
        format!("{:?}", flags.model).to_uppercase(),
        model.radius(),
        model.expected_degree()
    );
    say!("{title}: {} draws of {} nodes x {} steps", flags.draws, flags.nodes, flags.steps);
    let (first, positions) =
        model.sample_with_positions(&mut measure(model, flags, output)?.rng(0))?;
    output.array("positions.npy", &positions)?;
    let picture = match flags.model {
        Model::Rth => plot::poincare_disk(&first, &positions, 0),
        Model::Rtt => plot::torus_snapshot(&first, &positions, 0),
        _ => plot::square_snapshot(&first, &positions, 0),
    };
    output.figure("snapshot.svg", picture?.title(title))?;
    Ok(first)
}

/// Writes and prints the draws' measures. The ensemble can make any of them again.
fn measure<G: TemporalNetwork>(
    model: &(impl Distribution<G> + Sync),
    flags: &Flags,
    output: &mut Output,
) -> Result<Ensemble> {
    let ensemble = Ensemble::new(flags.draws).seed(flags.common.seed).progress(progress);
    let table = draws_table(
        &ensemble.map(model, |network| small_worldness(network, convention(flags.published)))?,
    );
    output.result("draws.csv", &table)?;
    let rows = table.columns().filter_map(|(name, column)| match column {
        Column::Numbers(values) => Some([
            name.into(),
            short(stats::mean(values)),
            short(stats::standard_deviation(values)),
        ]),
        _ => None,
    });
    print_table(["measure", "mean", "sd"], rows);
    Ok(ensemble)
}
