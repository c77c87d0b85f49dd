//! Files of other programs, which must read as the plain ones do. Those in `tests/cases` are synthetic.

use std::path::{Path, PathBuf};

use approx::assert_abs_diff_eq;
use chronnectome::io::{Atlas, AtlasReader, MatrixReader};
use chronnectome::ndarray::{Array2, Axis};
use chronnectome::prelude::*;
use chronnectome::signal::correlation_matrix;

use crate::messy::{assert_says, in_windows, with_cases};

fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

fn signals() -> TimeSeries {
    TimeSeriesReader::new().read(case("motion/signals.txt")).unwrap()
}

#[track_caller]
fn assert_near(found: Array2<f64>, expected: Array2<f64>) {
    assert_eq!(found.dim(), expected.dim());
    assert!(
        found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-5),
        "{found} is not {expected}"
    );
}

#[test]
fn conn_a_struct_gifti_and_gift_hold_the_same_signals() {
    for file in [
        "ROI_Subject001_Condition001.mat",
        "struct.mat",
        "hemi-L_bold.func.gii",
        "gift_timecourses_ica_s1_.nii",
    ] {
        assert_near(
            TimeSeriesReader::new().read(case("formats").join(file)).unwrap().values().to_owned(),
            signals().values().to_owned(),
        );
        assert_says(&in_windows(&format!("formats/{file} --tr 1")).0, "100 volumes x 6 regions");
    }
    assert_eq!(
        in_windows("formats/ROI_Subject001_Condition001.mat --tr 1").1.names().unwrap()[5],
        "atlas.R5"
    );
    assert_says(&in_windows("formats/struct.mat --variable subject.ts --tr 1").0, "6 regions");
}

#[test]
fn gifti_labels_join_vertices() {
    let atlas = Atlas::read_labels(case("formats/hemi-L.label.gii")).unwrap();
    let pairs = signals()
        .values()
        .to_owned()
        .into_shape_with_order((100, 3, 2))
        .unwrap()
        .mean_axis(Axis(2))
        .unwrap();
    assert_near(
        TimeSeriesReader::new()
            .atlas(atlas)
            .read(case("formats/hemi-L_bold.func.gii"))
            .unwrap()
            .values()
            .to_owned(),
        pairs,
    );
}

#[test]
fn matrices_of_cifti_dsi_studio_dpabi_and_xcpd_hold_the_correlations() {
    let (read, expected) = (
        |file| MatrixReader::new().read_undirected(case(file)).unwrap(),
        correlation_matrix(&signals()).unwrap(),
    );
    let unit_diagonal = |mut values: Array2<f64>| {
        values.diag_mut().fill(1.0);
        values
    };
    assert_near(read("formats/x.pconn.nii").values, expected.clone());
    assert_eq!(read("formats/x.pconn.nii").names.unwrap()[1], "P1");
    assert_near(unit_diagonal(read("formats/dsi_studio_v4.mat").values), expected.abs());
    assert_near(
        unit_diagonal(read("tables/ROICorrelation_FisherZ_s1.txt").values.mapv(f64::tanh)),
        expected.clone(),
    );
    let xcpd = read("tables/xcpd_first_na_relmat.tsv");
    assert!(
        xcpd.values.row(0).iter().all(|value| value.is_nan())
            && xcpd.names.unwrap()[0] == "LH_Vis_0"
    );
    assert_abs_diff_eq!(xcpd.values[(2, 4)], expected[(2, 4)], epsilon = 1e-5);
    assert_eq!(read("connectomes/sparse_with_labels.mat").names.unwrap()[89], "Frontal_Sup_89");
    for file in [
        "formats/x.pconn.nii",
        "tables/ROICorrelation_FisherZ_s1.txt",
        "tables/xcpd_first_na_relmat.tsv",
    ] {
        assert_says(
            &with_cases("static_measures").run(&format!("{file} --threshold 0.05 --draws 2")),
            "6 regions",
        );
    }
}

#[test]
fn ragged_motion_and_a_list_of_outliers_censor_their_volumes() {
    let flags = "motion/signals.txt --tr 1 --confounds motion/";
    let [ragged, tidy] = ["dcan_unfiltered_motion.tsv", "dcan_motion.tsv"]
        .map(|file| in_windows(&format!("{flags}{file} --scrub 0.5")).0);
    assert!(ragged.contains("1 volume censored") && tidy.contains("1 volume censored"));
    let flagged = std::fs::read_to_string(case("motion/xcpd_outliers.tsv"))
        .unwrap()
        .lines()
        .filter(|line| *line == "1")
        .count();
    assert_says(
        &in_windows(&format!("{flags}xcpd_outliers.tsv")).0,
        &format!(": {flagged} volume"),
    );
}

#[test]
fn a_probabilistic_atlas_gives_weighted_means() {
    let reader = TimeSeriesReader::new().repetition_time(2.0);
    for file in ["images/prob_percent.nii", "images/prob_float.nii"] {
        let everything = Atlas::read_labels(case("images/lut_aal.nii")).unwrap();
        let [maps, bold] = [file, "images/bold.nii"].map(|file| {
            reader.clone().mask(everything.clone()).read(case(file)).unwrap().values().to_owned()
        });
        let found = reader
            .parcellate(case("images/bold.nii"), &AtlasReader::new().read(case(file)).unwrap())
            .unwrap();
        assert_near(found.series.values().to_owned(), bold.dot(&maps.t()) / maps.sum_axis(Axis(1)));
        assert_says(
            &with_cases("parcellate").run(&format!("images/bold.nii --atlas {file}")),
            "3 regions",
        );
    }
}

#[test]
fn zeros_may_follow_a_packed_image() {
    let example = with_cases("parcellate");
    let centres = (0..480).map(|voxel| {
        format!("{},{},{}\n", 8 - voxel % 8 * 2, voxel / 8 % 10 * 3 - 12, voxel / 80 * 4 - 8)
    });
    example.write("all.csv", &centres.collect::<String>());
    let everything = Atlas::read_spheres(example.path("all.csv"), 0.0).unwrap();
    let voxels = TimeSeriesReader::new()
        .repetition_time(2.0)
        .mask(everything)
        .read(case("images/zero_padded.nii.gz"))
        .unwrap();
    assert_eq!(voxels.values().dim(), (12, 8 * 10 * 6));
    assert_abs_diff_eq!(voxels.values().mean().unwrap(), 49.950174, epsilon = 1e-6);
}

#[test]
fn look_up_tables_name_the_regions() {
    let tables =
        ["aal", "csv", "freesurfer", "idname", "schaefer"].map(|kind| format!("lut_{kind}.nii"));
    let inherited = [
        "tpl/tpl-X_res-02_atlas-Y_dseg.nii.gz",
        "fmriprep/sub-01/anat/sub-01_desc-aseg_dseg.nii.gz",
    ];
    for file in tables.iter().map(String::as_str).chain(inherited) {
        assert_eq!(
            Atlas::read_labels(case("images").join(file)).unwrap().names(),
            ["A", "B", "C"],
            "{file}"
        );
    }
    let example = with_cases("parcellate");
    example.write(
        "names.txt",
        "0 Unknown 0 0 0 0\n3 z 1 1 1 0\n1 x 1 1 1 0\n2 y 1 1 1 0\n77 other 1 1 1 0\n",
    );
    example.run("images/bold.nii --atlas images/lut_aal.nii --labels names.txt");
    assert_eq!(
        example.table("coverage.csv").iter().map(|row| &row["region"]).collect::<Vec<_>>(),
        ["x", "y", "z"]
    );
    example.write("names.txt", "0 x\n1 y\n2 z\n");
    example.fails("images/bold.nii --atlas images/lut_aal.nii --labels names.txt", "from 1 to 3");
}
