"""Results give tables and figures, and can be pickled."""

import dataclasses
import inspect
import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import chronnectome as cn

pytestmark = pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")


def one_of_each():
    """pickles/version_1.pickle holds these, as the first release with the package made them."""
    runs = cn.SyntheticBold(6, 90, 2.0)
    cohort = {name: runs.series(number) for number, name in enumerate("abcd")}
    values = runs.series().values()
    values[:, 5] = np.nan
    series = cn.TimeSeries(values, repetition_time=2, names=list("uvwxyz"), censor=range(5, 25), run_starts=[45])
    weights = cn.SlidingWindow.volumes(15, 15).correlate(series)
    network, study = weights.threshold(0.2), cn.SmallWorldStudy(thresholds=[0.3, 0.6, 0.9], report_draws=3)
    participants = cn.Participants({"id": list("abcd"), "group": list("xxyy")})
    sweep, measured = study.sweep(cohort), cn.GroupStudy("s", edges="mean").measure(cohort)
    return [
        *[series, cn.Recording(series, spikes=[30]), weights, network, network.to_contact_sequence()],
        *[network.to_snapshot(2), participants, cn.Pipeline(), study],
        *[cn.Hyperbolic(1, 1).with_radius(6, 3, 2), cn.Square(0.1).matching(network)],
        *[cn.small_worldness(network), cn.path_summary(network), sweep, study.fit(sweep), measured],
        cn.NullTest(9).run(network, cn.RandomisedEdges(network), "volatility"),
        cn.NullStudy("volatility", "rte", cn.NullTest(9), each_node=True).run(cohort),
        cn.GroupTest("group", edge_threshold=1).run(participants, measured),
        cn.CommunityStudy(cn.CommunitySearch(runs=2)).run(cohort),
        cn.StateStudy(cn.StateSearch(2)).run(cohort),
    ]


@pytest.fixture(scope="module")
def results():
    return one_of_each()


def plain(value):
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    return [plain(item) for item in value] if isinstance(value, list) else value


def tables(result):
    names = [name for name in dir(result) if name.endswith("table") and name not in ("_table", "from_table")]
    return [pd.DataFrame(getattr(result, name)()) for name in names]


def figures(results):
    by_class = {type(result): result for result in results}
    fit, groups, states = by_class[cn.Fit], by_class[cn.GroupResults], by_class[cn.StateResults]
    communities = by_class[cn.CommunityResults]
    return [
        *[cn.small_world_joint_fit(fit), cn.small_world_curves(fit), cn.small_world_per_degree(fit)],
        *[cn.null_distributions(by_class[cn.NullResults]), cn.null_distributions({"V": by_class[cn.NullTestResult]})],
        *[cn.group_values(groups), cn.edge_components(groups.edges)],
        *[cn.state_centres(states), cn.state_sequences(states), cn.state_occupancies(states)],
        cn.community_labels(communities.subjects[0].communities.best),
        cn.allegiance_matrix(communities.allegiance()),
    ]


def test_a_pickle_gives_everything_back(results):
    assert results[2].unobserved_steps() and results[2].lost_nodes() and results[2].run_starts()
    restored = pickle.loads(pickle.dumps(results))
    for before, after in zip(results, restored, strict=True):
        np.testing.assert_equal(plain(after), plain(before))
    assert figures(restored) == figures(results)


def test_pickles_of_version_1_keep_opening(results):
    old = pickle.loads((Path(__file__).parent / "pickles" / "version_1.pickle").read_bytes())
    assert len(figures(old)) == 12
    np.testing.assert_allclose(old[2].to_weights(), results[2].to_weights(), atol=1e-9)
    for before, now in zip(old, results, strict=True):
        assert type(before) is type(now) and plain(before) is not None and repr(before)
        for saved, made in zip(tables(before), tables(now), strict=True):
            assert list(saved.columns) == list(made.columns)[: saved.shape[1]] and len(saved) == len(made)


def test_figures_are_svg_for_a_notebook_or_a_file(results, tmp_path):
    for figure in figures(results):
        figure.write(tmp_path / "figure.svg")
        assert ElementTree.parse(tmp_path / "figure.svg").getroot().tag.endswith("svg")
        assert figure._repr_svg_() == (tmp_path / "figure.svg").read_text(encoding="utf-8")


def test_every_public_item_has_a_docstring():
    for name, item in vars(cn).items():
        if name[0] != "_":
            assert item.__doc__ and not item.__doc__.startswith(f"{name}("), name
            for member, method in inspect.getmembers(item, inspect.isroutine) if inspect.isclass(item) else []:
                assert member[0] == "_" or method.__doc__, f"{name}.{member}"
