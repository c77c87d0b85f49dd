use chronnectome_signal::*;
use ndarray::{Array2, Axis, s};

use crate::{assert_close, assert_fails, fixture, noise, pearson, series};

#[test]
fn comp_cor_equals_numpys_singular_vectors() {
    let (found, expected) =
        (comp_cor(&series(&fixture("tissue")), 5).unwrap(), fixture::<ndarray::Ix2>("comp_cor"));
    for (found, expected) in found.columns().into_iter().zip(expected.columns()) {
        approx::assert_abs_diff_eq!(pearson(found, expected).abs(), 1.0, epsilon = 1e-10);
    }
}

#[test]
fn the_motion_sets_nest() {
    let parameters = noise(9, 6, 1);
    let motion = Motion::new(&parameters).unwrap();
    let [six, twelve, all] = [MotionSet::Six, MotionSet::Twelve, MotionSet::TwentyFour]
        .map(|set| motion.regressors(set));
    assert_eq!(
        (six, all.slice(s![.., ..12]), all.slice(s![.., 12..])),
        (parameters.clone(), twelve.view(), twelve.pow2().view())
    );
    assert_eq!(twelve.slice(s![1.., 6..]), ndarray::ArrayRef::diff(&parameters, 1, Axis(0)));
    assert_fails(Motion::new(&noise(9, 5, 1)), "5 columns of motion");
}

#[test]
fn both_kinds_of_scrubbing_remove_a_spike_whatever_its_size() {
    let scrubbed = |size: f64, by_censoring: bool| {
        let mut values = noise(100, 3, 1);
        values.row_mut(40).fill(size);
        let recording = Recording::from(series(&values));
        let recording =
            if by_censoring { recording.censor([40]) } else { recording.with_spikes([40]) };
        recording
            .unwrap()
            .clean(&Cleaning::new().detrend().band_pass(0.01, 0.08))
            .unwrap()
            .values()
            .to_owned()
    };
    for by_censoring in [true, false] {
        assert_close(&scrubbed(1e4, by_censoring), &scrubbed(0.0, by_censoring), 1e-8);
    }
}

#[test]
fn averaging_commutes_with_cleaning() {
    let mut voxels: Array2<f64> = noise(80, 6, 1);
    voxels.column_mut(5).fill(f64::NAN);
    let parcellation = Parcellation::new(6, 3, [(0, 0), (1, 0), (1, 1), (4, 1), (5, 1)]).unwrap();
    let cleaning = Cleaning::new().detrend().band_pass(0.01, 0.08).confounds(&noise(80, 2, 2));
    let first = cleaning.apply(&parcellation.apply(&series(&voxels)).unwrap()).unwrap();
    assert_close(
        &first.values(),
        &parcellation.apply(&cleaning.apply(&series(&voxels)).unwrap()).unwrap().values(),
        1e-12,
    );
    assert_eq!(first.missing_regions(), [2]);
}
