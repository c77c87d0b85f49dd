use chronnectome_signal::{Cleaning, SlidingWindow, TimeSeries};
use ndarray::{Array2, Axis, Ix2, array, concatenate, s};

use crate::{assert_close, assert_fails, fixture, noise, series};

#[test]
fn each_step_equals_scipy() {
    let (signals, confounds) = (series(&fixture("signals")), fixture::<Ix2>("confounds"));
    let cases = [
        ("detrended", Cleaning::new().detrend()),
        ("band_pass", Cleaning::new().band_pass(0.01, 0.08)),
        ("narrow_band_pass", Cleaning::new().band_pass(0.2, 0.25)),
        ("low_pass", Cleaning::new().low_pass(0.08)),
        ("high_pass", Cleaning::new().high_pass(0.01)),
        ("regressed", Cleaning::new().confounds(&confounds)),
        ("cleaned", Cleaning::new().confounds(&confounds).band_pass(0.01, 0.08).detrend()),
        ("prepared", Cleaning::new().despike(2.5).detrend_polynomial(3).normalise()),
    ];
    for (name, cleaning) in cases {
        assert_close(&cleaning.apply(&signals).unwrap().values(), &fixture(name), 1e-9);
    }
}

#[test]
fn censored_volumes_are_filled_for_the_filter_and_left_out_of_the_regression() {
    let signals = series(&fixture("signals")).censor([0, 1, 20, 21, 22, 59]).unwrap();
    let cleaning =
        Cleaning::new().detrend().band_pass(0.01, 0.08).confounds(&fixture::<Ix2>("confounds"));
    let clean = cleaning.apply(&signals).unwrap();
    assert_eq!(clean.censored_volumes(), [0, 1, 20, 21, 22, 59]);
    let kept: Vec<usize> = (2..20).chain(23..59).collect();
    assert_close(&clean.values().select(Axis(0), &kept), &fixture("cleaned_censored"), 1e-9);
}

#[test]
fn regions_are_cleaned_independently_in_any_memory_order() {
    let mut values = noise(70, 90, 1);
    values.row_mut(40).fill(f64::NAN);
    let cleaning = Cleaning::new().detrend().band_pass(0.01, 0.08);
    let clean =
        |view| cleaning.apply(&TimeSeries::new(view).unwrap().with_repetition_time(2.0).unwrap());
    let whole = clean(values.t()).unwrap();
    assert_eq!(whole.missing_regions(), [40]);
    for region in [0, 31, 32, 41, 69] {
        let alone = clean(values.slice(s![region..=region, ..]).reversed_axes()).unwrap();
        assert_eq!(alone.values().column(0), whole.values().column(region));
    }
}

#[test]
fn rounding_error_is_not_taken_for_a_signal() {
    let confound = noise(200, 1, 2);
    let constant = Array2::from_elem((200, 1), 1234.567);
    let ramp = Array2::from_shape_fn((200, 1), |(t, _)| 1e4 + 0.1 * t as f64);
    let values = concatenate![Axis(1), constant, ramp, &confound * 3.3, noise(200, 2, 3)];
    let undefined = |cleaning: Cleaning| {
        let clean = cleaning.apply(&series(&values)).unwrap();
        SlidingWindow::volumes(200, 1).unwrap().correlate(&clean).unwrap().undefined_nodes().len()
    };
    assert_eq!(undefined(Cleaning::new().low_pass(0.08)), 1);
    assert_eq!(undefined(Cleaning::new().band_pass(0.01, 0.08)), 1);
    assert_eq!(undefined(Cleaning::new().detrend().band_pass(0.01, 0.08)), 2);
    assert_eq!(undefined(Cleaning::new().detrend().confounds(&confound)), 3);
}

#[test]
fn runs_are_joined_with_their_censoring() {
    let (first, second) = (series(&noise(3, 2, 1)), series(&noise(4, 2, 2)).censor([1]).unwrap());
    let whole = TimeSeries::concatenate([&first, &second]).unwrap();
    assert_eq!((whole.volume_count(), whole.censored_volumes()), (7, vec![4]));
    assert_eq!(whole.values().row(6), second.values().row(3));
    assert_fails(
        TimeSeries::concatenate([&first, &series(&noise(3, 5, 1))]),
        "5 regions in a later run",
    );
}

#[test]
fn bad_input_names_its_cause() {
    let (long, short) = (series(&noise(100, 2, 1)), series(&noise(33, 2, 1)));
    let band = Cleaning::new().band_pass(0.01, 0.08);
    assert_fails(Cleaning::new().low_pass(0.5 / 0.72).apply(&long), "Nyquist");
    assert_fails(Cleaning::new().band_pass(0.08, 0.01).apply(&long), "below the upper");
    assert_fails(Cleaning::new().high_pass(f64::NAN).apply(&long), "a cut-off is NaN");
    assert_fails(band.apply(&short), "33 usable volumes, but the filter needs 34");
    assert_fails(band.apply(&TimeSeries::new(&noise(100, 2, 1)).unwrap()), "(TR) is missing");
    assert_fails(Cleaning::new().confounds(&noise(33, 40, 1)).apply(&short), "40 confounds");
    assert_fails(
        Cleaning::new().confounds(&noise(30, 1, 1)).apply(&short),
        "30 rows of confounds, but 33",
    );
    assert_fails(
        TimeSeries::new(&array![[1.0, 2.0], [3.0, f64::NAN]]),
        "region 1 has no value at volume 1",
    );
    assert_fails(TimeSeries::new(&array![[1.0, f64::INFINITY]]), "(0, 1) of the series is inf");
    assert_fails(TimeSeries::new(&noise(0, 2, 1)), "0 volumes");
}

#[test]
fn with_wrapped_ends_a_run_is_filtered_like_the_middle_of_its_repeats() {
    let run = noise(400, 3, 1);
    let repeats = concatenate(Axis(0), &[run.view(); 9]).unwrap();
    let filtered = |values: &Array2<f64>, cleaning: Cleaning| {
        let series = TimeSeries::new(values).unwrap().with_repetition_time(2.0).unwrap();
        cleaning.band_pass(0.01, 0.08).apply(&series).unwrap()
    };
    let long = filtered(&repeats, Cleaning::new());
    let wrapped = filtered(&run, Cleaning::new().wrap_ends());
    assert_close(&wrapped.values(), &long.values().slice(s![1600..2000, ..]).to_owned(), 1e-4);
}
