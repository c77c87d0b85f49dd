"""Arrays and frames go in as they are meant."""

import numpy as np
import pandas as pd
import pytest

import chronnectome as cn

TYPES = ["?", "i1", "u1", "i2", ">i4", "u8", "f2", "f4", ">f8", "f8", np.longdouble]


def unaligned(array):
    cells = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    cells[...] = array
    return cells


ORDERS = [np.asarray, np.asfortranarray, unaligned, lambda a: a[::-1].copy()[::-1], lambda a: a.repeat(2, 0)[::2]]


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize("order", [*ORDERS, np.ndarray.tolist])
def test_any_real_type_and_order(network, kind, order):
    adjacency = network.to_adjacency()
    given = order(adjacency.astype(kind))
    assert cn.TemporalGraph.from_adjacency(given) == network
    assert cn.WeightedTemporalGraph.from_weights(given).threshold(1) == network
    series = cn.TimeSeries(order(adjacency[:, 0].astype(kind)), layout="region_by_time")
    np.testing.assert_array_equal(series.values(), adjacency[:, 0].T)


def test_a_frame_names_the_regions_and_the_nodes(signals, series):
    assert series.names() == cn.Pipeline().network(series).names() == list(signals["sub-00"].columns)
    assert cn.TimeSeries(pd.DataFrame(series.values())).names() is None


def test_frames_in_another_order_are_matched_by_name(signals, subjects):
    shuffled = subjects | {"sub-03": cn.TimeSeries(signals["sub-03"].iloc[:, ::-1], repetition_time=2)}
    study = cn.GroupStudy("s", edges="mean")
    np.testing.assert_allclose(study.measure(shuffled).edges, study.measure(subjects).edges, atol=1e-12)


def test_every_way_to_censor_gives_one_series(signals):
    frame, mask = signals["sub-00"], np.isin(np.arange(200), [1, 50])
    expected = cn.TimeSeries(frame, censor=[1, 50])
    with_gaps = frame.mask(np.tile(mask[:, None], 20))
    assert expected.censored_volumes() == [1, 50]
    assert cn.TimeSeries(frame, sample_mask=np.flatnonzero(~mask)) == expected
    assert cn.TimeSeries(frame.T, layout="region_by_time", sample_mask=~mask) == expected
    assert cn.TimeSeries(frame).censor(pd.Series(mask)) == expected
    assert cn.TimeSeries(with_gaps, censor=mask.tolist()) == expected
    assert cn.TimeSeries(with_gaps.astype("Float64"), censor_gaps=True) == expected
    masked = np.ma.masked_array(frame.to_numpy(), with_gaps.isna())
    assert cn.TimeSeries(masked, names=frame.columns, censor_gaps=True) == expected


def test_confounds_are_regressed_out_as_least_squares_does(series):
    confounds = np.random.default_rng(0).normal(size=(200, 3))
    design = np.column_stack([confounds, np.ones(200)])
    expected = series.values() - design @ np.linalg.lstsq(design, series.values())[0]
    recording = cn.Recording(series, confounds=pd.DataFrame(confounds))
    for found in [cn.Cleaning().apply(recording), cn.Cleaning(confounds=confounds).apply(series)]:
        np.testing.assert_allclose(found.values(), expected, atol=1e-9)


def test_windows_are_numpys_correlations(series):
    expected = [np.corrcoef(series.values()[start : start + 30].T) for start in range(0, 171, 17)]
    np.testing.assert_allclose(cn.SlidingWindow.volumes(30, 17).correlate(series).to_weights(1), expected, atol=1e-12)


@pytest.mark.parametrize("store", [cn.TemporalGraph, cn.ContactSequence])
def test_measures_are_numpys_in_either_store(network, store):
    stored, edges = store.from_contacts(30, 8, network.contacts()), network.to_adjacency().astype(int)
    degrees = edges.sum(2)
    closed = np.einsum("tij,tjk,tki->t", edges, edges, edges) / (degrees * (degrees - 1)).sum(1)
    assert cn.temporal_clustering(stored) == pytest.approx(closed.mean()) == cn.small_worldness(stored).clustering
    assert cn.volatility(stored) == pytest.approx(np.abs(np.diff(edges, axis=0)).sum() / 2 / 7)
    assert cn.transitivity(stored.to_snapshot(2)) == pytest.approx(closed[2])
    np.testing.assert_array_equal(np.diff(cn.step_degree(stored), axis=0), np.diff(degrees, axis=0))
    for hops in [1, None]:
        distances = cn.temporal_distances(stored, hops=hops)[:, ~np.eye(30, dtype=bool)]
        whole, nodes = cn.Measures(["degree", "efficiency", "degree"], hops=hops).of_network_and_nodes(stored)
        assert whole == {"efficiency": cn.temporal_efficiency(stored, hops=hops)}
        assert whole["efficiency"] == pytest.approx(np.nan_to_num(1 / distances).mean())
        np.testing.assert_array_equal(nodes["efficiency"], cn.path_summary(stored, hops=hops).node_efficiency)


def test_gaps_are_left_out(network):
    with_gap = cn.TemporalGraph.from_adjacency(network.to_adjacency(), unobserved_steps=[7], lost_nodes=[0])
    without = network.select_steps(0, 7).select_nodes(range(1, 30))
    assert cn.small_worldness(with_gap) == cn.small_worldness(without) != cn.small_worldness(network)


def test_participants_may_be_the_index_and_in_any_order(subjects, participants):
    values, test = cn.GroupStudy("s").measure(subjects), cn.GroupTest("group", covariates=["age"], permutations=99)
    expected = pd.DataFrame(test.run(participants, values).table())
    for table in [participants.set_index("participant_id"), participants[::-1], participants.to_dict("list")]:
        pd.testing.assert_frame_equal(pd.DataFrame(test.run(table, values).table()), expected)
    pd.testing.assert_frame_equal(pd.DataFrame(test.run(participants, pd.DataFrame(values.table())).table()), expected)
    design = np.column_stack([participants.group == "b", participants.age, np.ones(8)])
    assert expected.effect[0] == pytest.approx(np.linalg.lstsq(design, values.values[:, 0])[0][0])


def test_fdr_is_the_step_up_rule():
    found = cn.Fdr.benjamini_hochberg().adjust([0.01, np.nan, 0.04, 0.03])
    np.testing.assert_allclose(found, [0.03, np.nan, 0.04, 0.04])
