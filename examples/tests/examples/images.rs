use approx::assert_abs_diff_eq;
use chronnectome::ndarray::Array2;
use chronnectome::prelude::*;
use chronnectome::signal::{Motion, MotionSet};

use crate::{Example, number};

/// An example with `bold.nii`, `atlas.nii` and a `motion.par` that jumps at volume 50.
fn with_scan(name: &'static str) -> (Example, Motion) {
    let example = Example::new(name);
    chronnectome_examples::synthetic::write_scan(
        &example.path("bold.nii"),
        &example.path("atlas.nii"),
        0,
    )
    .unwrap();
    let at = |volume: usize, column: usize| {
        1e-3 * ((volume * (column + 1)) as f64 / 7.0).sin() + f64::from(volume >= 50 && column == 0)
    };
    let rows = (0..200).map(|volume| {
        [3, 4, 5, 0, 1, 2].map(|column| at(volume, column).to_string()).join("  ") + "\n"
    });
    example.write("motion.par", &rows.collect::<String>());
    (
        example,
        Motion::new(&Array2::from_shape_fn((200, 6), |(volume, column)| at(volume, column)))
            .unwrap(),
    )
}

#[test]
fn an_image_gives_what_its_parcellated_table_does() {
    let parcellate = Example::new("parcellate");
    assert!(parcellate.run("").contains("200 volumes x 16 regions, TR 2 s"));
    assert!(parcellate.table("coverage.csv").iter().all(|row| row["coverage"] == "1.0"));
    let (example, motion) = with_scan("small_worldness");
    let flags = "--no-fit --confounds motion.par --motion 24 --scrub 0.5";
    let table = parcellate.path("out/timeseries.tsv");
    let [from_table, from_image] =
        [table.display().to_string(), "bold.nii --atlas atlas.nii".into()].map(|input| {
            assert!(example.run(&format!("{input} {flags}")).contains("1 volume censored"));
            example.table("subjects.csv").iter().map(|row| number(row, "s")).collect::<Vec<_>>()
        });
    assert_eq!(from_table, from_image);

    let series = TimeSeriesReader::new().read(table).unwrap().censor([50]).unwrap();
    let cleaning = Cleaning::new()
        .detrend()
        .band_pass(0.01, 0.08)
        .confounds(&motion.regressors(MotionSet::TwentyFour));
    let weights = SlidingWindow::seconds(60.0, 30.0)
        .unwrap()
        .correlate(&cleaning.apply(&series).unwrap())
        .unwrap();
    assert_abs_diff_eq!(
        from_image[0],
        small_worldness(&weights.threshold(0.2), Convention::Defined).s,
        epsilon = 1e-12
    );
}

#[test]
fn the_other_examples_take_images_too() {
    let flags = "--atlas atlas.nii --confounds motion.par --scrub 0.5 --scrub-by spikes --compcor atlas.nii";
    assert!(
        with_scan("connectivity")
            .0
            .run(&format!("bold.nii {flags}"))
            .contains("200 volumes x 16 regions")
    );
    let compared = with_scan("compare_conditions")
        .0
        .run(&format!("--a bold.nii --b bold.nii --confounds motion.par {flags}"));
    assert!(compared.contains("2 recordings of 200 volumes x 16 regions"));
    assert!(
        with_scan("lagged_network")
            .0
            .run("bold.nii --mask atlas.nii --components 4 --block 20 --draws 9")
            .contains("4 nodes")
    );
}

#[test]
fn failures_name_their_cause() {
    let (example, _) = with_scan("connectivity");
    example.write("short.par", &"0.1 0.2 0.1 0.2 0.1 0.2\n".repeat(150));
    example.write("motion.txt", &"0.1 0.2 0.1 0.2 0.1 0.2\n".repeat(200));
    example.fails("bold.nii", "needs an atlas or a mask (--atlas");
    example.fails(
        "bold.nii --atlas atlas.nii --confounds short.par",
        "200 volumes, but short.par has 150 rows",
    );
    example.fails("bold.nii --atlas atlas.nii --confounds motion.txt", "--motion-format");
    example.fails(
        "bold.nii --atlas atlas.nii --confounds motion.par --confounds motion.par",
        "once for each",
    );
}
