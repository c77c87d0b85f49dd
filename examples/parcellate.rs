//! From a scan to regional signals.

use std::path::PathBuf;

use chronnectome::io::{self, Atlas};
use chronnectome::prelude::*;
use chronnectome_examples::*;

/// Averages an image over the regions of an atlas. It must be realigned and in the atlas's space.
#[derive(clap::Parser)]
#[command(name = "parcellate", allow_negative_numbers = true)]
struct Flags {
    /// A NIfTI image or a CIFTI dtseries [default: a synthetic scan and atlas]
    image: Option<PathBuf>,
    #[command(flatten)]
    atlas: AtlasFlags,
    /// The seconds between volumes [default: from its BIDS JSON files, or the header]
    #[arg(long, value_name = "SECONDS")]
    tr: Option<f64>,
    #[command(flatten)]
    common: CommonFlags,
}

const SYNTHETIC: [&str; 2] = ["synthetic_bold.nii", "synthetic_atlas.nii"];

fn main() -> std::process::ExitCode {
    run(|flags: Flags| {
        let mut results = vec!["timeseries.tsv", "timeseries.json", "coverage.csv"];
        if flags.image.is_none() {
            results.extend(SYNTHETIC);
        }
        let mut output = flags.common.output_replacing("parcellate", &results, &SYNTHETIC)?;
        let name = flags
            .image
            .as_ref()
            .map_or("Synthetic scan".into(), |image| image.display().to_string());
        let (image, atlas) = match (flags.image, flags.atlas.read()?) {
            (Some(image), Some(atlas)) => (image, atlas),
            (Some(_), None) => {
                return Err("give the regions with --atlas FILE or --spheres FILE".into());
            }
            (None, given) => {
                say!("No image given: making a synthetic scan and atlas.");
                let [scan, labels] = SYNTHETIC.map(|name| output.file(name));
                synthetic::write_scan(&scan, &labels, flags.common.seed)?;
                (scan, given.map_or_else(|| Atlas::read_labels(labels), Ok)?)
            }
        };
        let mut reader = TimeSeriesReader::new().progress(progress);
        if let Some(seconds) = flags.tr {
            reader = reader.repetition_time(seconds);
        }

        let found = reader.parcellate(&image, &atlas)?;
        let series = &found.series;
        for warning in &found.warnings {
            warn(format!("{name}: {warning}"));
        }
        say!(
            "{name}: {}",
            describe(series.volume_count(), series.region_count(), series.repetition_time())
        );
        if series.repetition_time().is_none() {
            warn(
                "the repetition time (TR) is unknown, so timeseries.json has none: give --tr SECONDS",
            );
        }

        io::write_time_series(output.file("timeseries.tsv"), series)?;
        warn_of_regions("without signal", &series.lost_regions(), series.names());
        output.table("coverage.csv", &found.coverage_table())?;

        let classes = [
            ("90 % or more", 0.9..2.0),
            ("50 % to 90 %", 0.5..0.9),
            ("under 50 %", 1e-300..0.5),
            ("none", 0.0..1e-300),
        ];
        let rows = classes.map(|(name, range)| {
            [
                name.into(),
                found.coverage.iter().filter(|share| range.contains(*share)).count().to_string(),
            ]
        });
        print_table(["coverage", "regions"], rows);
        output.finish()
    })
}
