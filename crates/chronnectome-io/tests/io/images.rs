use chronnectome_io::*;
use ndarray::{Axis, array};

use crate::{Scratch, assert_close, assert_fails, fixture, text};

fn nilearn(name: &str) -> Vec<f64> {
    let file: serde_json::Value = serde_json::from_str(include_str!("nilearn.json")).unwrap();
    serde_json::from_value(file[name]["values"].clone()).expect(name)
}

fn labels(name: &str) -> Atlas {
    Atlas::read_labels(fixture(name)).unwrap()
}

#[test]
fn regional_means_equal_nilearns_for_every_form_of_image_and_atlas() {
    let spheres = Atlas::read_spheres(
        text("ROI,X,Y,Z,network\n1,0,0,0,a\n2,2.6,1.2,-0.7,b\n3,-6,-4,4,c\n"),
        4.0,
    )
    .unwrap();
    let atlases = ["atlas", "atlas_fine", "atlas_oblique"]
        .map(|name| (name, labels(&format!("{name}.nii.gz"))));
    let images = "bold.nii.gz bold_nifti2.nii.gz bold_pair.hdr bold_pair.img bold_scaled_big_endian.nii \
                  bold_flipped.nii.gz bold_qform.nii.gz bold_wrong_qform.nii.gz";
    for (name, atlas) in atlases.into_iter().chain([("spheres", spheres)]) {
        for image in images.split(' ') {
            let series = TimeSeriesReader::new().atlas(atlas.clone()).read(fixture(image)).unwrap();
            // nilearn drops a label that resampling loses, and averages in single precision.
            assert_close(
                series.values().iter().filter(|value| !value.is_nan()),
                &nilearn(name),
                1e-4,
            );
            assert_eq!(series.repetition_time(), Some(0.72), "{image}");
        }
    }
}

#[test]
fn a_lost_label_keeps_its_column_and_coverage_counts_what_lies_outside() {
    let found = TimeSeriesReader::new()
        .parcellate(fixture("bold.nii.gz"), &labels("atlas_fine.nii.gz"))
        .unwrap();
    assert_eq!(found.series.names().unwrap(), ["2", "5", "7", "11", "300"]);
    assert_eq!(
        (found.series.missing_regions(), found.sizes[2], found.coverage[2]),
        (vec![2], 0, 0.0)
    );
    // A corner voxel and its three neighbours, of the seven in a sphere of one voxel's radius.
    let corner = Atlas::read_spheres(text("-6 -4 -4\n"), 2.0).unwrap();
    assert_eq!(
        TimeSeriesReader::new().parcellate(fixture("bold.nii.gz"), &corner).unwrap().coverage[0],
        4.0 / 7.0
    );
    let far = Atlas::read_spheres(text("100 0 0\n"), 5.0).unwrap();
    assert_fails(
        TimeSeriesReader::new().parcellate(fixture("bold.nii.gz"), &far),
        "only 0.0 % of the atlas",
    );
}

#[test]
fn a_mask_gives_each_voxel_and_a_table_beside_an_atlas_names_its_labels() {
    let everything = Atlas::read_spheres(text("0 0 0\n0 0 1\n"), 20.0).unwrap();
    assert_fails(
        TimeSeriesReader::new().mask(everything).read(fixture("bold.nii.gz")),
        "of the atlas lies on",
    );
    let everything = Atlas::read_spheres(text("0 1 0\n0 1 1\n"), 10.0).unwrap();
    assert_close(
        TimeSeriesReader::new().mask(everything).read(fixture("bold.nii.gz")).unwrap().values(),
        &nilearn("voxels"),
        0.0,
    );
    let atlas = Scratch::new("dseg.nii.gz", std::fs::read(fixture("atlas.nii.gz")).unwrap());
    atlas.beside("dseg.tsv", "index\tname\tcolor\n2\tLeft V1\t#ff0000\n11\tMT\t#00ff00\n");
    assert_fails(Atlas::read_labels(&atlas), "label 5, which the .tsv beside it does not list");
    atlas.beside(
        "dseg.tsv",
        "index\tname\n0\tnone\n2\tLeft V1\n3\tabsent\n5\tV2\n11\tMT\n300\tFEF\n",
    );
    assert_eq!(
        Atlas::read_labels(&atlas).unwrap().names(),
        ["Left V1", "absent", "V2", "MT", "FEF"]
    );
    assert_fails(Atlas::read_labels(fixture("bold.nii.gz")), "3 volumes");
    assert_fails(Atlas::read_label_map(fixture("bold.nii.gz"), 1), "whole numbers");
}

#[test]
fn cifti_is_matched_by_structure_and_place() {
    let (dense, atlas) = (fixture("dense.dtseries.nii"), labels("labels.dlabel.nii"));
    let found = TimeSeriesReader::new().parcellate(&dense, &atlas).unwrap();
    assert_eq!(found.series.values(), array![[10.0, 5.0, 64.0], [30.0, 15.0, 192.0]]);
    assert_eq!(
        (found.coverage.to_vec(), found.series.repetition_time()),
        (vec![2.0 / 3.0, 1.0, 1.0], Some(0.72))
    );
    let all = TimeSeriesReader::new()
        .mask(Atlas::read_label_map(fixture("labels.dlabel.nii"), 1).unwrap())
        .read(&dense)
        .unwrap();
    assert_eq!(
        all.values().index_axis(Axis(0), 0).to_vec(),
        [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0]
    );
    let parcels = TimeSeriesReader::new().read(fixture("parcels.ptseries.nii")).unwrap();
    assert_eq!(parcels.values(), array![[1.0, 2.0, 4.0], [3.0, 6.0, 12.0]]);
    assert!(parcels.names() == found.series.names() && atlas.names() == ["<b>&", "B", "C"]);
    assert_fails(
        TimeSeriesReader::new().parcellate(&dense, &labels("atlas.nii.gz")),
        "must be a dlabel",
    );
    assert_fails(
        TimeSeriesReader::new().parcellate(fixture("bold.nii.gz"), &atlas),
        "the atlas is CIFTI",
    );
}

#[test]
fn a_slope_of_zero_or_nan_means_no_scaling_and_the_header_time_must_be_plausible() {
    let reader = TimeSeriesReader::new().atlas(labels("atlas.nii.gz"));
    let patched = |offset: usize, value: f32| {
        let mut bytes = std::fs::read(fixture("bold_scaled_big_endian.nii")).unwrap();
        bytes[offset..offset + 4].copy_from_slice(&value.to_be_bytes());
        Scratch::new("bold.nii", bytes)
    };
    for slope in [0.0, f32::NAN] {
        assert_close(
            &(&reader.read(patched(112, slope)).unwrap().values() / 4.0 + 10.0),
            &nilearn("atlas"),
            1e-4,
        );
    }
    // As pairs of 16-bit fields: a type of 16 bits with a size of 32, and two of the three volumes.
    assert_fails(
        reader.read(patched(70, f32::from_bits(4 << 16 | 32))),
        "16 bits, but it also says 32",
    );
    assert_fails(
        reader.read(patched(48, f32::from_bits(2 << 16 | 1))),
        "more data than its header",
    );
    let slow = patched(92, 720.0);
    assert_fails(reader.read(&slow), "the header's value is 720 s");
    assert_eq!(
        reader
            .read(slow.beside("bold.json", r#"{"RepetitionTime": 0.5}"#))
            .unwrap()
            .repetition_time(),
        Some(0.5)
    );
}
