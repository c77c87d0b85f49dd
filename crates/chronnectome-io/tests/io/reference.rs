//! Real files. The expected values are those of the programs that wrote or ship them.

use std::path::{Path, PathBuf};

use approx::assert_abs_diff_eq;
use chronnectome_io::*;
use chronnectome_signal::MotionSet;

use crate::{Scratch, assert_close, assert_fails};

fn data(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("CHRONNECTOME_REFERENCE").expect("CHRONNECTOME_REFERENCE is set"))
        .join("data")
        .join(name)
}

#[test]
#[ignore = "needs the reference data"]
fn the_dense_series_parcellates_to_the_shipped_one() {
    let atlas = Atlas::read_labels(data("cifti/conte69.dlabel.nii")).unwrap();
    let found =
        TimeSeriesReader::new().atlas(atlas).read(data("cifti/conte69.dtseries.nii")).unwrap();
    let shipped = TimeSeriesReader::new().read(data("cifti/conte69.ptseries.nii")).unwrap();
    assert_eq!((found.names(), found.region_count()), (shipped.names(), 54));
    assert_close(found.values(), shipped.values(), 1e-6);
}

#[test]
#[ignore = "needs the reference data"]
fn motion_equals_fsls_and_fmripreps_own_figures() {
    let fsl = std::fs::read_to_string(data("../expected/fsl_framewise_displacement.txt")).unwrap();
    let fsl: Vec<f64> = fsl.split_whitespace().map(|value| value.parse().unwrap()).collect();
    let motion = |name| Confounds::read(data(name)).unwrap().motion().unwrap();
    assert_close(
        motion("motion/fsl_mcflirt.par").framewise_displacement().iter().skip(1),
        &fsl,
        1e-6,
    );
    assert_eq!(
        motion("motion/rp_spm.txt").parameters().row(1).to_vec(),
        [8.3399495e-03, 4.57241e-02, 8.9636794e-02, -5.9161869e-04, -5.2376386e-04, 6.0683764e-05]
    );

    let table = Confounds::read(data("motion/fmriprep_confounds.tsv")).unwrap();
    let suffixes = ["", "_derivative1", "_power2", "_derivative1_power2"];
    let names = suffixes.iter().flat_map(|suffix| {
        ["trans_x", "trans_y", "trans_z", "rot_x", "rot_y", "rot_z"]
            .map(|name| format!("{name}{suffix}"))
    });
    assert_close(
        &table.motion().unwrap().regressors(MotionSet::TwentyFour),
        &table.columns(names).unwrap(),
        1e-9,
    );
    assert_close(
        &table.motion().unwrap().framewise_displacement(),
        &table.columns(["framewise_displacement"]).unwrap(),
        1e-6,
    );
}

#[test]
#[ignore = "needs the reference data"]
fn scanner_images_have_nibabels_means() {
    for (name, header, shape, mean) in [
        ("functional.nii", 348, (20, 17 * 21 * 3), 3637.408513675),
        ("nifti2.nii.gz", 540, (2, 32 * 20 * 12), 450.963671875),
    ] {
        // The image's own header over ones, as one unscaled volume of bytes, is a mask of all its voxels.
        let (path, mut mask) = (data(&format!("scanner/{name}")), Vec::new());
        let file = std::fs::read(&path).unwrap();
        if std::io::Read::read_to_end(&mut flate2::read::GzDecoder::new(&file[..]), &mut mask)
            .is_err()
        {
            mask = file;
        }
        let [volumes, datatype, slope] = if header == 348 { [48, 70, 112] } else { [48, 12, 176] };
        (mask[volumes], mask[datatype], mask[datatype + 2]) = (1, 2, 8);
        mask[slope..slope + 8].fill(0);
        mask[header + 4..].fill(1);
        mask.truncate(mask.len() - (2 * shape.0 - 1) * shape.1);
        let reader = TimeSeriesReader::new()
            .mask(Atlas::read_labels(Scratch::new("mask.nii", mask)).unwrap());
        let voxels = reader.clone().repetition_time(2.0).read(&path).unwrap();
        assert_eq!(voxels.values().dim(), shape);
        assert_abs_diff_eq!(voxels.values().mean().unwrap(), mean, epsilon = 1e-6);
        match header {
            348 => assert_eq!(reader.read(&path).unwrap().repetition_time(), Some(2.0)),
            _ => assert_fails(reader.read(&path), "2000 s"),
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn atlases_lie_on_each_other() {
    let atlas = |name: &str| Atlas::read_labels(data(&format!("atlas/{name}.nii.gz"))).unwrap();
    let means = |atlas: &Atlas| {
        TimeSeriesReader::new().parcellate(data("atlas/schaefer300_2mm.nii.gz"), atlas).unwrap()
    };
    // Each region's mean of its own label image is its label.
    assert!(
        means(&atlas("schaefer300_2mm"))
            .series
            .values()
            .iter()
            .copied()
            .eq((1..=300).map(f64::from))
    );
    let spheres = Atlas::read_spheres(data("atlas/power264.csv"), 5.0).unwrap();
    for (atlas, regions, nilearns_sum) in [
        (atlas("schaefer300_1mm"), 300, 45150.000),
        (atlas("glasser_2mm"), 180, 23373.190),
        (spheres, 264, 34303.466),
    ] {
        let found = means(&atlas).series;
        assert_eq!(found.region_count(), regions);
        assert_abs_diff_eq!(found.values().sum(), nilearns_sum, epsilon = 1e-2);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn matrices_series_and_lists_have_numpys_sums() {
    for (name, side, sum) in [
        ("aal90/probability.txt", 90, 1661.050775),
        ("aal90/fibre_length_mm.txt", 90, 1011681.464798),
        ("scanner/streamline_counts_int32.mat", 94, 713970488.000000),
    ] {
        let values = MatrixReader::new().read(data(name)).unwrap().values;
        assert_eq!(values.dim(), (side, side));
        assert_abs_diff_eq!(values.sum(), sum, epsilon = 1e-5);
    }
    assert_fails(
        MatrixReader::new().read_undirected(data("aal90/fibre_length_mm.txt")),
        "symmetric",
    );
    assert_fails(TimeSeriesReader::new().read(data("hcp/101309.mat")), "94 rows and 1200 columns");
    let ward = TemporalReader::new()
        .columns(Columns::TimeFirst)
        .read(data("contacts/hospital_ward.dat.gz"))
        .unwrap();
    assert_eq!((ward.start, ward.step_length, ward.names.len()), (140.0, 20.0, 75));
    assert_eq!(
        EdgeListReader::new().read(data("lagged/edges.csv")).unwrap().graph.edge_count(),
        77
    );
}
