"""Bad input is an exception that names the cause, and never a panic."""

import dataclasses
import inspect

import numpy as np
import pandas as pd
import pytest

import chronnectome as cn

NOISE = np.random.default_rng(0).normal(size=(100, 4))
SERIES = cn.TimeSeries(NOISE, repetition_time=2)
NETWORK = cn.Square(0.1).with_degree(12, 4, 3).sample(0)
SHUFFLE, TEST = cn.PermutedTimes(NETWORK), cn.NullTest(5)

VALUES = {
    "real numbers": lambda: cn.TimeSeries(NOISE * 1j),
    "2 dimensions": lambda: cn.TimeSeries(NOISE[:, 0]),
    "column site": lambda: cn.TimeSeries(pd.DataFrame(NOISE).assign(site="a")),
    "'time' looks like no region": lambda: cn.TimeSeries(pd.DataFrame(NOISE, columns=["time", "a", "b", "c"])),
    "censor_gaps=True": lambda: cn.TimeSeries(np.where(NOISE > 2, np.nan, NOISE)),
    "100 booleans": lambda: SERIES.censor([True, False]),
    "look like a mask": lambda: SERIES.censor((NOISE[:, 0] > 1).astype(int)),
    "every volume": lambda: cn.TimeSeries(NOISE[:90], sample_mask=range(10, 100)),
    "name it participant_id": lambda: cn.Participants({"age": [9, 9], "person": ["a", "b"]}),
    "not -1": lambda: SERIES.censor([-1]),
    "repetition_time=SECONDS": lambda: cn.Pipeline().network(cn.TimeSeries(NOISE)),
    "^a: .*repetition_time=SECONDS": lambda: cn.GroupStudy("s").measure({"a": cn.TimeSeries(NOISE)}),
    "Nyquist": lambda: cn.Cleaning(low_pass=0.3).apply(SERIES),
    "symmetric": lambda: cn.TemporalGraph.from_adjacency(np.triu(np.ones((2, 3, 3)))),
    "a step and two nodes": lambda: cn.TemporalGraph.from_contacts(3, 3, [(0, 1)]),
    "not 0.5": lambda: cn.TemporalGraph.from_contacts(3, 3, [(0.5, 0, 1)]),
    "draws: -1": lambda: cn.NullTest(-1),
    "two_sided, greater, less": lambda: cn.NullTest(5, alternative="both"),
    "clustering, local_clustering": lambda: TEST.run(NETWORK, SHUFFLE, "clustring"),
    "with a NullStudy": lambda: TEST.run(NETWORK, SHUFFLE, "flexibility"),
    "4 numbers": lambda: TEST.run(NETWORK, SHUFFLE, lambda _: NOISE[0]),
    "must return numbers": lambda: TEST.run(NETWORK, SHUFFLE, str),
    "the model draws a network of 12": lambda: TEST.run(NETWORK.select_nodes(range(5)), SHUFFLE, "s"),
    "an alpha and a speed": lambda: cn.NullStudy("s", "rth", TEST).run({"a": SERIES}),
}
TYPES = {
    "from_adjacency": lambda: cn.temporal_clustering(NETWORK.to_adjacency()),
    r"TimeSeries\(values": lambda: cn.GroupStudy("s").measure({"a": NOISE}),
    r"RandomisedEdges\(network\)": lambda: TEST.run(NETWORK, "rte", "s"),
    r"Recording.concatenate": lambda: cn.GroupStudy("s").measure({"a": [SERIES, SERIES]}),
    "call it": lambda: cn.TimeSeries(NOISE, repetition_time=SERIES.repetition_time),
    "names of measures": lambda: cn.GroupStudy(cn.volatility).measure({"a": SERIES}),
    r"EdgeRule.at_least": lambda: cn.Pipeline(edges=0.5),
    "despike: expected a number": lambda: cn.Cleaning(despike=True),
}


@pytest.mark.parametrize(("message", "call"), VALUES.items(), ids=list(VALUES))
def test_a_bad_value(message, call):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("message", "call"), TYPES.items(), ids=list(TYPES))
def test_a_wrong_type_says_what_to_give(message, call):
    with pytest.raises(TypeError, match=message):
        call()


@pytest.mark.parametrize("run", [SERIES, cn.Recording(SERIES)])
def test_a_run_cannot_be_lost_by_calling_its_concatenate(run):
    with pytest.raises(AttributeError, match="all the runs"):
        run.concatenate([run])
    assert "200 volumes" in repr(type(run).concatenate([run, run]))


def test_files(tmp_path):
    reader = cn.TimeSeriesReader(repetition_time=2)
    with pytest.raises(FileNotFoundError, match="absent.tsv"):
        cn.GroupStudy("s").measure(cn.Cohort.of_files([tmp_path / "absent.tsv"]).subjects(reader))
    np.savez(tmp_path / "two.npz", a=NOISE, b=NOISE)
    with pytest.raises(ValueError, match="two.npz.*variable=NAME"):
        reader.read(tmp_path / "two.npz")


ODD = [
    None,
    -1,
    0,
    2**70,
    np.nan,
    np.inf,
    "",
    [],
    [0],
    (0, 0),
    {},
    np.zeros((0, 0)),
    np.zeros((1, 1)),
    np.ones((0, 0, 0)),
]
COHORT = {name: cn.SyntheticBold(6, 100, 2).series(number) for number, name in enumerate("abcd")}
WEIGHTS = cn.Pipeline().weights(SERIES)
MEASURED = cn.GroupStudy("s", edges="mean").measure(COHORT)
GROUPS = {"id": list("abcd"), "group": list("xxyy")}
USES = [
    (cn.Cleaning(), lambda setting: setting.apply(SERIES)),
    (cn.SlidingWindow.volumes(20, 5), lambda setting: setting.correlate(SERIES)),
    (cn.Connectivity("derivatives"), lambda setting: setting.correlate(SERIES)),
    (cn.EdgeRule.share(0.1), lambda setting: cn.Pipeline(edges=setting).network(SERIES)),
    (cn.Hyperbolic(1, 1), lambda setting: setting.matching(NETWORK).sample(0)),
    (cn.ErdosRenyi(5, edges=2), lambda setting: setting.sample(0)),
    (cn.Configuration([1, 1]), lambda setting: setting.sample(0)),
    (cn.BlockShuffle(SERIES, 3), lambda setting: setting.sample(0)),
    (cn.Autoregression(SERIES), lambda setting: setting.sample(0)),
    (cn.SyntheticBold(3, 50, 1), lambda setting: setting.series()),
    (TEST, lambda setting: setting.run(NETWORK, SHUFFLE, "s")),
    (
        cn.Measures(["segregation"], systems="a a b b".split()),
        lambda setting: setting.of_recording(SERIES, cn.Pipeline()),
    ),
    (cn.NullStudy("s", "phase", TEST), lambda setting: setting.run(COHORT)),
    (cn.GroupStudy("s"), lambda setting: setting.measure(COHORT)),
    (cn.GroupTest("group", permutations=9), lambda setting: setting.run(GROUPS, MEASURED)),
    (MEASURED, lambda setting: (setting.table(), cn.GroupTest("group", permutations=9).run(GROUPS, setting))),
    (cn.SmallWorldStudy(), lambda setting: setting.sweep(COHORT)),
    (cn.CommunitySearch(runs=1), lambda setting: setting.run(WEIGHTS)),
    (cn.StateSearch(2), lambda setting: cn.StateStudy(setting).run(COHORT)),
    (cn.StateStudy(cn.StateSearch(2)), lambda setting: setting.run(COHORT)),
]


def attempt(call, *arguments, **keywords):
    """A panic is no Exception, and so fails the test."""
    try:
        call(*arguments, **keywords)
    except (ValueError, TypeError, OSError):
        pass


@pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")
@pytest.mark.parametrize(("settings", "use"), USES, ids=[type(settings).__name__ for settings, _ in USES])
def test_no_odd_setting_panics(settings, use):
    use(settings)
    for field in dataclasses.fields(settings):
        for value in ODD:
            attempt(lambda **change: use(dataclasses.replace(settings, **change)), **{field.name: value})


@pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")
def test_no_odd_argument_panics():
    empty = cn.TemporalGraph.from_contacts(2, 1, [], unobserved_steps=[0])
    calls = [item for item in vars(cn).values() if inspect.isbuiltin(item)]
    for owner in [SERIES, NETWORK, NETWORK.to_snapshot(0), WEIGHTS]:
        calls += [type(owner), *(method for name, method in inspect.getmembers(owner) if name[0] != "_")]
    calls += [cn.Participants, cn.Recording, cn.Cohort.of_files, cn.null_distributions, cn.GroupStudy("s").measure]
    for call in calls:
        for value in [*ODD, empty, empty.to_snapshot(0), WEIGHTS, SERIES]:
            attempt(call, value)
            attempt(call, value, value)
    for centres in [*ODD, NOISE, np.ones((2, 6, 6))]:
        attempt(cn.StateStudy(cn.StateSearch(2)).label, COHORT, centres)
