"""pandas objects are joined by their labels, and designs that the linear model does not fit get a warning."""

import numpy as np
import pandas as pd
import pytest
from released import one_of_each

import chronnectome as cn

pytestmark = pytest.mark.filterwarnings("error::chronnectome.DataWarning")


def people(*groups, **columns):
    cells = [name for name, count in zip(["control", "patient"], groups, strict=True) for _ in range(count)]
    return pd.DataFrame({"participant_id": [f"s{row}" for row in range(len(cells))], "group": cells, **columns})


def modular(rng, systems, noise=1.0):
    return rng.normal(size=(300, 3))[:, systems] + noise * rng.normal(size=(300, len(systems)))


def test_a_dict_of_series_is_joined_by_the_index():
    table, scores = people(20, 20), pd.Series(np.random.default_rng(0).normal(size=40))
    columns = {"participant_id": table.participant_id, "y": scores.sort_values()}
    assert cn.GroupTest("group").run(table, columns).table()["p"][0] == pytest.approx(0.33, abs=0.01)
    for unclear in [{"participant_id": list(table.participant_id), "x": scores}, {"x": scores[1:]}]:
        with pytest.raises(ValueError, match="different indexes"):
            cn.GroupTest("group").run(table, columns | unclear)


def test_a_series_of_systems_is_joined_by_its_index():
    modules = np.tile([0, 1, 2], 8)
    series = cn.TimeSeries(modular(np.random.default_rng(0), modules, 0.7), repetition_time=2)
    systems = pd.Series(np.array(["vis", "dmn", "mot"])[modules]).sort_values()
    nodes = cn.CommunityStudy(cn.CommunitySearch(runs=3), systems=systems).run({"a": series}).nodes_table()
    assert np.mean(nodes["recruitment"]) == pytest.approx(0.985, abs=5e-4)


def test_numbered_columns_in_another_order_are_not_matched_by_position():
    rng = np.random.default_rng(0)
    first, second = (pd.DataFrame(modular(rng, np.repeat([0, 1, 2], 5))) for _ in range(2))
    series = [cn.TimeSeries(frame, repetition_time=2) for frame in [first, second[sorted(range(15), key=str)]]]
    subjects = dict(zip("ab", series, strict=True))
    for study in [
        cn.GroupStudy("clustering", edges="mean").measure,
        cn.CommunityStudy(cn.CommunitySearch(runs=1)).run,
        cn.StateStudy(cn.StateSearch(2)).run,
        cn.NullStudy("degree", "rte", cn.NullTest(3), each_node=True).run,
        lambda _: cn.TimeSeries.concatenate(series),
    ]:
        with pytest.raises(ValueError, match="no names|without names"):
            study(subjects)


def test_any_index_that_shows_stacked_runs_or_deleted_volumes_gets_a_warning(signals):
    run = signals["sub-00"]
    stacked = pd.concat([run, run], keys=[1, 2], names=["run", "volume"])
    times = [np.arange(200) * 0.72, pd.to_timedelta(np.arange(200) * 2, unit="s")]
    for frame in [stacked, *(run.set_axis(index).iloc[np.r_[:50, 60:200]] for index in times)]:
        with pytest.warns(cn.DataWarning, match="index is uneven"):
            cn.TimeSeries(frame)
    assert cn.TimeSeries(stacked, run_starts=[200]).run_starts() == [200]
    for frame in [stacked.loc[[1]], *(run.set_axis(index) for index in times)]:
        assert cn.TimeSeries(frame).volume_count() == 200


def test_a_column_of_times_is_no_region(signals):
    timed = signals["sub-00"].assign(t=np.arange(200) * 2.0)
    with pytest.raises(ValueError, match="'t' looks like no region"):
        cn.TimeSeries(timed)
    with pytest.warns(cn.DataWarning, match="region 20 rises in equal steps"):
        cn.Pipeline().network(cn.TimeSeries(timed.to_numpy(), repetition_time=2))
    assert cn.TimeSeries(signals["sub-00"].rename(columns={"r0": "t"})).names()[0] == "t"


def test_unequal_spread_gets_a_warning_where_it_misleads():
    table, noise = people(48, 12), np.random.default_rng(0).normal(size=(60, 2000))

    def run(spreads):
        values = pd.DataFrame(noise * np.repeat(spreads, [48, 12])[:, None], index=table.participant_id)
        return cn.GroupTest("group", permutations=9).run(table, values.add_prefix("v"))

    with pytest.warns(cn.DataWarning, match="the smaller group varies more"):
        run([1, 2])
    assert not run([1, 1]).warnings and not run([2, 1]).warnings


def test_the_warning_of_unequal_spread_keeps_its_level_and_has_power():
    table, rng, test = people(48, 12), np.random.default_rng(1), cn.GroupTest("group", permutations=1)

    def share_warned(spread):
        columns = rng.normal(size=(400, 60)) * np.repeat([1, spread], [48, 12])
        with pytest.warns(cn.DataWarning):
            return np.mean([bool(test.run(table, table[["participant_id"]].assign(y=y)).warnings) for y in columns])

    assert share_warned(1) < 0.05 and share_warned(2) > 0.5


def test_relatives_get_a_warning():
    table = people(30, 30, family_id=[f"f{row // 2}" for row in range(60)])
    values = table[["participant_id"]].assign(y=np.random.default_rng(0).normal(size=60))
    with pytest.warns(cn.DataWarning, match="60 people share 30 values of family_id"):
        cn.GroupTest("group", permutations=9).run(table, values)
    assert not cn.GroupTest("group", permutations=9).run(table[::2], values[::2]).warnings


def test_codes_and_factors_can_be_named():
    rng = np.random.default_rng(0)
    table = people(15, 15, site=np.tile([1, 2, 3], 10), iq=np.r_[-9999, rng.integers(80, 130, 29)])
    values = table[["participant_id"]].assign(y=np.r_[rng.normal(size=29), -9999], unit=["3 ms"] * 30)
    settings = {"covariates": ["site", "iq"], "permutations": 9}
    with pytest.warns(cn.DataWarning) as caught:
        cn.GroupTest("group", **settings).run(table, values)
    for expected in ["site has 3 different", "iq is -9999", "y is -9999", '"3 ms" is no number']:
        assert sum(expected in str(warning.message) for warning in caught) == 1
    with pytest.warns(cn.DataWarning):
        named = cn.GroupTest("group", factors="site", missing=-9999, **settings).run(table, values)
        recoded = table.assign(site=table.site.map(dict(enumerate("-abc")))).replace(-9999, np.nan)
        plain = cn.GroupTest("group", **settings).run(recoded, values.replace(-9999, np.nan))
    assert named.table()["t"] == plain.table()["t"] and named.table()["subjects"] == 28


def test_centres_of_another_kind_are_refused(subjects):
    results = cn.StateStudy(cn.StateSearch(2, kind="coactivation")).run(subjects)
    with pytest.raises(ValueError, match="fitted with the kind coactivation"):
        cn.StateStudy(cn.StateSearch(2, kind="leading_eigenvector")).label(subjects, results)


def test_only_names_are_text_in_any_table(series):
    names = {"subject", "participant", "measure", "null", "name", "name_i", "name_j", "system", "variable"}
    names |= {"contrast", "model", "source", "target", "fitted_to", "convention"}
    with pytest.warns(cn.DataWarning):
        results = list(one_of_each())
    for result in results:
        for method in (name for name in dir(result) if name.endswith("table") and name[0] != "_"):
            if method != "from_table" and not isinstance(result, cn.Participants):
                text = {name for name, cells in getattr(result, method)().items() if isinstance(cells, list)}
                assert text <= names, (result, method)
    states = cn.StateStudy(cn.StateSearch(2)).run({"a": series.censor(range(30, 90))}).sequence_table()["state"]
    assert states.dtype == float and np.isnan(states).any() and set(states[~np.isnan(states)]) == {0, 1}
