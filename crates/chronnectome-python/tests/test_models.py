"""Each class is the model that its name says, which shows in what it keeps."""

import numpy as np
import pytest

import chronnectome as cn


def kept(before, after):
    sums = {"degrees": (2,), "steps": (1, 2), "pairs": (0,)}
    return {name for name, axes in sums.items() if np.array_equal(before.sum(axes), after.sum(axes))}


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (cn.SnapshotShuffle, {"pairs"}),
        (cn.PermutedTimes, {"pairs"}),
        (cn.ShuffledTimestamps, {"pairs", "steps"}),
        (cn.RewiredSnapshots, {"degrees", "steps"}),
        (cn.RandomisedEdges, {"steps"}),
        (cn.MarkovContacts, set()),
        (cn.Torus(0.2).matching, set()),
    ],
)
def test_temporal_models(network, model, expected):
    listed = model(network.to_contact_sequence()).sample(2).to_temporal_graph()
    for draw in [model(network).sample(2), listed]:
        assert kept(network.to_adjacency(), draw.to_adjacency()) == expected
        keeps_snapshots = all(snapshot in network.snapshots() for snapshot in draw.snapshots())
        assert keeps_snapshots == (model is cn.SnapshotShuffle)


def test_static_models(network):
    graph = network.to_snapshot(0)
    for model in [cn.DoubleEdgeSwap(graph), cn.MaslovSneppen(graph), cn.Configuration(cn.node_degree(graph))]:
        np.testing.assert_array_equal(cn.node_degree(model.sample(1)), cn.node_degree(graph))
        assert cn.NullTest(39).run(graph, model, cn.transitivity).p_value == 0.05
    assert cn.ErdosRenyi.matching(graph).sample(1).edge_count() == graph.edge_count()
    assert cn.Square(0).matching(graph).expected_degree() == pytest.approx(graph.average_degree())


def test_surrogate_signals(series):
    def correlations(given):
        return np.corrcoef(given.values().T)

    for model in [cn.PhaseRandomisation(series), cn.TimeShuffle(series), cn.BlockShuffle(series, 10)]:
        assert model.sample(1) != series
        np.testing.assert_allclose(correlations(model.sample(1)), correlations(series), atol=1e-9)
    apart = cn.PhaseRandomisation(series, separate_phases=True).sample(1)
    assert correlations(apart).mean() < correlations(series).mean() / 2
    mean = np.mean(cn.Ensemble(100).map(cn.Autoregression(series), correlations), axis=0)
    np.testing.assert_allclose(mean, correlations(series), atol=0.1)


def test_each_node_by_name_or_by_function(series):
    pipeline, test = cn.Pipeline(), cn.NullTest(19, seed=1)
    network, model = pipeline.network(series), pipeline.phase_surrogates(series)
    named, given = (test.run_each(network, model, measure) for measure in ["volatility", cn.node_volatility])
    assert len(named) == 20
    np.testing.assert_array_equal([node.null for node in named], [node.null for node in given])


def test_undefined_draws_are_counted(network):
    model, contacts = cn.Square(0.1).matching(network), network.contact_count()
    counts = np.array(cn.Ensemble(50).map(model, cn.TemporalGraph.contact_count))
    with pytest.warns(cn.DataWarning, match="undefined"):
        test = cn.NullTest(50).run(network, model, lambda given: given.contact_count() <= contacts or None)
    assert test.undefined_draws == (counts > contacts).sum() > 0
