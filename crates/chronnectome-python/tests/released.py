"""What a release of the package offers and stores. Run with a release installed, it records that in a folder:

python3 crates/chronnectome-python/tests/released.py crates/chronnectome-python/tests/release/VERSION
"""

import dataclasses
import inspect
import json
import pickle
import re
import sys
import warnings
from pathlib import Path

import numpy as np

import chronnectome as cn

OPERATORS = {"__len__", "__eq__", "__iter__", "__getitem__"}


def public(names):
    return [name for name in names if not name.startswith("_")]


def parameters(function):
    """Each parameter's kind, default, and the words that its annotation offers."""
    found = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if not name.startswith("_") and name != "self":
            default = None if parameter.default is parameter.empty else repr(parameter.default)
            literals = re.findall(r"Literal\[(.*?)\]", str(parameter.annotation))
            choices = [choice for listed in literals for choice in listed.split(", ")]
            found[name] = {"kind": parameter.kind.name, "default": default, "choices": choices}
    return found


def interface():
    """The parameters of every public function, class and method, and None for any other public name."""
    found = {}
    for name in public(vars(cn)):
        item = getattr(cn, name)
        try:
            found[name] = parameters(item)
        except ValueError:
            found[name] = None
        if not inspect.isclass(item):
            continue
        fields = [field.name for field in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
        for member in public([*fields, *dir(item)]) + sorted(OPERATORS & set(vars(item))):
            if not hasattr(UserWarning, member) or member in OPERATORS:
                is_method = member not in fields and member not in OPERATORS and callable(getattr(item, member))
                found[f"{name}.{member}"] = parameters(getattr(item, member)) if is_method else None
    return found


def one_of_each():
    """An object of every class that can be pickled, with seeded results of each study. Only ever append."""
    runs = cn.SyntheticBold(6, 90, 2.0)
    cohort = {name: runs.series(number) for number, name in enumerate("abcdef")}
    values = runs.series().values()
    values[:, 5] = np.nan
    series = cn.TimeSeries(values, repetition_time=2, names=list("uvwxyz"), censor=range(5, 25), run_starts=[45])
    window = cn.SlidingWindow.volumes(15, 15, taper="hamming")
    weights = window.correlate(series)
    network = weights.threshold(0.2)
    graph, pipeline = network.to_snapshot(2), cn.Pipeline(edges=cn.EdgeRule.share(0.4))
    participants = cn.Participants({"id": list("abcdef"), "group": list("xxxyyy")})
    small_world = cn.SmallWorldStudy(thresholds=[0.3, 0.6, 0.9], report_draws=3, skip_failures=True)
    sweep = small_world.sweep({**cohort, "short": runs.series().select_volumes(0, 10)})
    groups = cn.GroupStudy(cn.Measures(["s", "efficiency"], hops=1), edges="mean")
    group_test, measured = cn.GroupTest("group", edge_threshold=1), groups.measure(cohort)
    nulls = cn.NullStudy("volatility", cn.NullModel("rts", speed=0.2), cn.NullTest(9), each_node=True)
    communities = cn.CommunityStudy(cn.CommunitySearch(runs=2), systems=list("ppqqrr"))
    states = cn.StateStudy(cn.StateSearch(2), compare=(2, 3))
    tested, null_results = group_test.run(participants, measured), nulls.run(cohort)
    found = communities.run(cohort)
    return [
        *[runs, series, cn.Recording(series, confounds=values[:, :1], spikes=[30]), weights, network, graph],
        *[network.to_contact_sequence(), participants, window, pipeline, pipeline.cleaning, pipeline.edges],
        *[cn.Connectivity("derivatives", averaged=2), cn.AtlasReader(map=1), cn.TimeSeriesReader(repetition_time=2)],
        *[cn.RecordingReader(strategy="simple"), cn.CohortFinder.in_bids("folder", select={"task": "rest"})],
        *[cn.Hyperbolic(1, 1), cn.Square(0.1), cn.Torus(0.2), cn.Torus(0.2).matching(network)],
        *[kind(network) for kind in [cn.SnapshotShuffle, cn.PermutedTimes, cn.ShuffledTimestamps]],
        *[kind(network) for kind in [cn.MarkovContacts, cn.RewiredSnapshots, cn.RandomisedEdges]],
        *[cn.ErdosRenyi(6, edges=4), cn.DoubleEdgeSwap(graph), cn.MaslovSneppen(graph), cn.Configuration([1, 1, 2, 2])],
        *[cn.PhaseRandomisation(series), cn.Autoregression(series), cn.TimeShuffle(series), cn.BlockShuffle(series, 5)],
        *[pipeline.phase_surrogates(series), cn.Ensemble(3), cn.Fdr.benjamini_yekutieli(), cn.Progress("draws", 1, 2)],
        *[cn.small_worldness(network), cn.path_summary(network), cn.reachability_latency(network)],
        *[cn.synchrony(series), small_world, sweep, sweep.failures[0], small_world.fit(sweep)],
        *[groups, groups.measures, measured, group_test, tested, tested.edges, cn.group_values(tested)],
        *[nulls, nulls.null, nulls.test, null_results, null_results.cohort[0], null_results.cohort[0].test],
        *[communities, communities.search, found, found.subjects[0], found.subjects[0].communities],
        *[states, states.search, states.run(cohort)],
    ]


def contents(value):
    """All that an object's public fields, properties and plain getters give, as JSON holds it."""
    if isinstance(value, np.ndarray | np.generic):
        return contents(value.tolist())
    if isinstance(value, list | tuple):
        return [contents(item) for item in value]
    if isinstance(value, dict):
        return {key: contents(item) for key, item in value.items()}
    if type(value).__module__ != "chronnectome":
        return value
    found = {}
    fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    for name in public(fields + dir(value)):
        is_getter = name.endswith("table") and name != "from_table" or name in GETTERS
        # The wording of messages is not promised.
        if name not in ("warnings", "cause", "concatenate") and (is_getter or not callable(getattr(value, name))):
            member = getattr(value, name)
            found[name] = contents(member() if callable(member) else member)
    return found


GETTERS = {
    *["values", "names", "repetition_time", "censored_volumes", "run_starts", "series", "confounds", "edges"],
    *["node_count", "step_count", "unobserved_steps", "lost_nodes", "contacts", "to_weights", "allegiance", "radius"],
}


def write_lines(path, entries):
    lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", cn.DataWarning)
    folder, objects = Path(sys.argv[1]), {type(item).__name__: item for item in one_of_each()}
    folder.mkdir(parents=True, exist_ok=True)
    write_lines(folder / "interface.json", interface())
    write_lines(folder / "contents.json", contents(objects))
    (folder / "one_of_each.pickle").write_bytes(pickle.dumps(objects))
