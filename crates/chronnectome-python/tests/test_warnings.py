"""What could mislead a conclusion is a warning, and what cannot is none."""

import shutil

import pandas as pd
import pytest

import chronnectome as cn

pytestmark = pytest.mark.filterwarnings("error::chronnectome.DataWarning")


def test_doubts_become_warnings_at_the_callers_line(signals, subjects, participants):
    values = signals["sub-00"].to_numpy().copy()
    values[20:40, 3] = 1
    with pytest.warns(cn.DataWarning, match="stands still") as caught:
        cn.Pipeline().network(cn.TimeSeries(values, repetition_time=2))
    assert caught[0].filename == __file__
    short = cn.TimeSeries(values[:25], repetition_time=2)
    with pytest.warns(cn.DataWarning, match="skipped short"):
        measured = cn.GroupStudy("s", skip_failures=True).measure(subjects | {"short": short})
    assert [failure.name for failure in measured.failures] == ["short"]
    for sites in [pd.Categorical([1, 1, 2, 2, 3, 3, 3, 1]), list("11223331")]:
        with pytest.warns(cn.DataWarning, match="counts as a slope"):
            cn.GroupTest("group", covariates="site", permutations=9).run(participants.assign(site=sites), measured)


def test_an_order_of_categories_that_the_effect_does_not_follow():
    names = list("abcdef")
    values = pd.DataFrame({"participant_id": names, "score": [1.0, 2, 4, 11, 12, 14]})

    def effect(order):
        group = pd.Categorical(["adhd"] * 3 + ["control"] * 3, categories=order)
        people = pd.DataFrame({"participant_id": names, "group": group})
        return cn.GroupTest("group", permutations=9).run(people, values).table()["effect"][0]

    assert effect(["adhd", "control"]) == pytest.approx(10)
    with pytest.warns(cn.DataWarning, match="control minus adhd, in sorted order"):
        assert effect(["control", "unused", "adhd"]) == pytest.approx(10)


def test_cleaned_signals_are_not_filtered_again_without_a_word(tmp_path, signals):
    file = tmp_path / "sub-01_task-rest_atlas-A_stat-mean_timeseries.tsv"
    signals["sub-00"].to_csv(file, sep="\t", index=False)
    (tmp_path / "sub-01_task-rest_outliers.tsv").write_text("framewise_displacement\n" + "0\n" * 200)
    with pytest.warns(cn.DataWarning, match="cleaned again"):
        cn.GroupStudy("s").measure(cn.Cohort.of_files([file]).subjects(cn.TimeSeriesReader(repetition_time=2)))


def test_signals_that_may_be_misread(signals):
    frame = signals["sub-00"]
    with pytest.warns(cn.DataWarning, match="20 volumes of 200 regions"):
        cn.TimeSeries(frame.to_numpy().T)
    assert cn.TimeSeries(frame.to_numpy().T, layout="time_by_region").region_count() == 200
    for closed_up in [frame.drop(index=[7, 8]), pd.concat([frame, frame])]:
        with pytest.warns(cn.DataWarning, match="index is uneven"):
            cn.TimeSeries(closed_up)
    assert cn.TimeSeries(frame[5:]).volume_count() == 195
    with pytest.warns(cn.DataWarning, match="milliseconds"):
        cn.TimeSeries(frame, repetition_time=2000)


def test_a_model_of_other_data(subjects, series):
    pipeline, test = cn.Pipeline(), cn.NullTest(3)
    network, other = pipeline.network(series), subjects["sub-01"]
    test.run(network, pipeline.phase_surrogates(series), "clustering")
    for model in [
        pipeline.phase_surrogates(other),
        cn.Pipeline(edges=cn.EdgeRule.share(0.1)).phase_surrogates(series),
        cn.PermutedTimes(pipeline.network(other)),
    ]:
        with pytest.warns(cn.DataWarning, match="other data"):
            test.run(network, model, "clustering")


def test_fmripreps_confounds_are_not_ignored_without_a_word(example):
    out = example("parcellate")
    image = shutil.copy(out / "synthetic_bold.nii", out / "sub-01_task-rest_desc-preproc_bold.nii")
    signals = cn.TimeSeriesReader(atlas=cn.AtlasReader().read(out / "synthetic_atlas.nii"))
    confounds = pd.DataFrame({"csf": range(signals.read(image).volume_count())})
    confounds.to_csv(out / "sub-01_task-rest_desc-confounds_timeseries.tsv", sep="\t", index=False)
    for use in [cn.Cohort.of_files([image]).subjects, lambda signals: cn.RecordingReader(signals).read(image)]:
        with pytest.warns(cn.DataWarning, match="none of fMRIPrep's confounds"):
            use(signals)
    assert cn.RecordingReader(signals, strategy="none").read(image).confounds().shape[1] == 0
    assert cn.RecordingReader(signals, columns=["csf"]).read(image).confounds().shape[1] == 1
