"""For one seed, Python gives the numbers of the Rust examples, to the last bit."""

import numpy as np
import pandas as pd
import pytest

import chronnectome as cn

pytestmark = pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")


def assert_same(table, file):
    saved = pd.read_csv(file)
    assert list(table) == list(saved.columns) and len(saved) > 0
    for name, column in table.items():
        if isinstance(column, list):
            assert column == ["" if pd.isna(cell) else str(cell) for cell in saved[name]]
        else:
            np.testing.assert_array_equal(column, saved[name].to_numpy(dtype=column.dtype), err_msg=name)


@pytest.fixture
def cohort(folder):
    return ["--participants", folder / "participants.tsv", "--files", folder / "{participant}.csv", "--tr", 2]


@pytest.mark.parametrize(
    ("geometry", "flags"),
    [(cn.Hyperbolic(0.8, 0.3), ["rth", "--alpha", 0.8]), (cn.Square(0.3), ["rts"]), (cn.Torus(0.3), ["rtt"])],
)
def test_draws(example, geometry, flags):
    size = ["--nodes", 40, "--steps", 6, "--degree", 7, "--speed", 0.3, "--draws", 20, "--seed", 5]
    out = example("null_model", "--model", *flags, *size)
    model, saved = geometry.with_degree(40, 6, 7), pd.read_csv(out / "draws.csv")
    first = cn.Ensemble(1, seed=5).map(model, cn.TemporalGraph.to_adjacency)[0]
    np.testing.assert_array_equal(first, np.load(out / "graph.npy"))
    for measure in ["clustering", cn.temporal_clustering]:
        test = cn.NullTest(20, seed=5).run(cn.TemporalGraph.from_adjacency(first), model, measure)
        np.testing.assert_array_equal(test.null, saved["clustering"])
        assert test.observed == saved["clustering"][0]


@pytest.mark.parametrize(
    ("null", "flags"),
    [
        ("phase", []),
        ("rte", []),
        (cn.NullModel("autoregression", order=2), ["--order", 2]),
        (cn.NullModel("rth", alpha=1.1, speed=0.4), ["--alpha", 1.1, "--speed", 0.4]),
    ],
)
def test_null_study(example, cohort, subjects, null, flags):
    name = getattr(null, "name", null)
    choices = ["--measure", "s", "volatility", "--draws", 19, "--seed", 4, "--nodes", "--alternative", "less"]
    out = example("null_test", *cohort, "--null", name, *flags, *choices, "--share", 0.2)
    test, pipeline = cn.NullTest(19, seed=4, alternative="less"), cn.Pipeline(edges=cn.EdgeRule.share(0.2))
    results = cn.NullStudy(["s", "volatility"], null, test, pipeline=pipeline, each_node=True).run(subjects)
    assert_same(results.table(), out / "tests.csv")
    assert_same(results.cohort_table(), out / "cohort.csv")
    assert_same(results.nodes_table(), out / "node_tests.csv")
    assert_same(results.cohort_nodes_table(), out / "node_cohort.csv")


def test_group_test(example, cohort, subjects, participants):
    choices = ["--measure", "s", "efficiency", "--hops", 1, "--area", "--edges", "mean", "--edge-threshold", 2]
    out = example("group_test", *cohort, *choices, "--test", "group", "--covariate", "age", "--seed", 2)
    values = cn.GroupStudy(cn.Measures(["s", "efficiency"], hops=1), areas=True, edges="mean").measure(subjects)
    results = cn.GroupTest("group", covariates="age", edge_threshold=2, seed=2).run(participants, values)
    assert_same(values.table(), out / "values.csv")
    assert_same(results.table(), out / "tests.csv")
    assert_same(results.edges.components_table(), out / "components.csv")
    assert_same(results.edges.edges_table(), out / "edges.csv")


def test_small_worldness(example, cohort, folder):
    out = example("small_worldness", *cohort, "--seed", 9)
    found = cn.CohortFinder.by_pattern(cn.read_participants(folder / "participants.tsv"), folder / "{participant}.csv")
    subjects, study = found.find().subjects(cn.TimeSeriesReader(repetition_time=2)), cn.SmallWorldStudy(seed=9)
    sweep = study.sweep(subjects)
    fit = study.fit(sweep)
    assert_same(sweep.table(), out / "subjects.csv")
    assert_same(sweep.surrogates_table(), out / "surrogates.csv")
    assert_same(fit.joint_table(), out / "joint_fit.csv")
    assert_same(fit.table(), out / "fit.csv")
    assert fit.verdict() == (out / "verdict.txt").read_text().splitlines()
    best = pd.read_csv(out / "joint_fit.csv").query("target == 'c_l' and model == 'rth'").iloc[0]
    assert fit.null_model("c_l", "rth") == cn.NullModel("rth", alpha=best.alpha, speed=best.speed)
    resumed = study.resume(subjects, out / "subjects")
    assert (resumed.resumed, resumed.outdated) == (8, 0)


def test_communities(example, cohort, subjects):
    out = example("communities", *cohort, "--runs", 3, "--omega", 0.5, "--seed", 6)
    results = cn.CommunityStudy(cn.CommunitySearch(runs=3, omega=0.5, seed=6)).run(subjects)
    assert_same(results.values().table(), out / "values.csv")
    assert_same(results.nodes_table(), out / "nodes.csv")
    np.testing.assert_array_equal(results.allegiance(), np.load(out / "allegiance.npy"))
    np.testing.assert_array_equal(results.subjects[1].communities.best, np.load(out / "sub-01" / "labels.npy"))


@pytest.mark.parametrize(
    ("kind", "flag"),
    [(cn.SlidingWindow.seconds(60, 30), "window"), ("coactivation", "cap"), ("leading_eigenvector", "leida")],
)
def test_states(example, cohort, subjects, kind, flag):
    out = example("states", *cohort, "--kind", flag, "--states", 3, "--seed", 8, "--compare", 2, 3)
    study = cn.StateStudy(cn.StateSearch(3, kind=kind, seed=8), compare=(2, 3))
    results = study.run(subjects)
    assert_same(results.values().table(), out / "values.csv")
    assert_same(results.counts_table(), out / "comparison.csv")
    np.testing.assert_array_equal(results.centres, np.load(out / "centres.npy"))
    assert_same(study.label(subjects, results.centres, results.names).sequence_table(), out / "sequence.csv")


@pytest.mark.parametrize(
    ("method", "flags"),
    [
        (cn.SlidingWindow.seconds(40, 20, taper="hamming"), ["tapered", "--window", 40, "--step", 20]),
        (cn.Connectivity("distance_weighted"), ["distance"]),
        (cn.Connectivity("jackknife"), ["jackknife"]),
        (cn.Connectivity("derivatives", averaged=3), ["derivative", "--average", 3]),
        (cn.Connectivity("phase_synchrony"), ["phase"]),
    ],
)
def test_pipelines(example, folder, series, method, flags):
    choices = ["--tr", 2, "--band", 0.02, 0.1, "--deviations", 1, "--method", *flags]
    out = example("connectivity", folder / "sub-00.csv", *choices)
    cleaning = cn.Cleaning(detrend=True, band_pass=(0.02, 0.1))
    pipeline = cn.Pipeline(cleaning=cleaning, connectivity=method, edges=cn.EdgeRule.deviations(1))
    np.testing.assert_array_equal(pipeline.network(series).to_adjacency(), np.load(out / "graph.npy"))
    assert pipeline.threshold(pipeline.weights(series)) == pipeline.network(series)


def test_an_image_is_read_with_an_atlas(example):
    out = example("parcellate")
    reader = cn.TimeSeriesReader(atlas=cn.AtlasReader().read(out / "synthetic_atlas.nii"))
    assert reader.read(out / "synthetic_bold.nii") == cn.TimeSeriesReader().read(out / "timeseries.tsv")
