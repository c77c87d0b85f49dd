"""Every study skips a bad subject, resumes and shards."""

from dataclasses import replace

import numpy as np
import pytest

import chronnectome as cn

STUDIES = {
    "nulls": (cn.NullStudy("s", "phase", cn.NullTest(9)), "run", lambda found: found.cohort_table()),
    "communities": (cn.CommunityStudy(cn.CommunitySearch(runs=2)), "run", lambda found: found.nodes_table()),
    "states": (cn.StateStudy(cn.StateSearch(2)), "run", lambda found: found.sequence_table()),
    "groups": (cn.GroupStudy("s"), "measure", lambda found: found.table()),
    "small_world": (cn.SmallWorldStudy(thresholds=[0.5]), "sweep", lambda found: found.table()),
}


@pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")
@pytest.mark.parametrize("name", STUDIES)
def test_a_study_skips_resumes_and_shards(name, signals, subjects, tmp_path):
    study, method, table = STUDIES[name]
    expected = table(getattr(study, method)(subjects))
    with_bad = {"short": cn.TimeSeries(signals["sub-00"][:5], repetition_time=2.0)} | subjects
    with pytest.raises(ValueError, match="short"):
        getattr(study, method)(with_bad)
    with pytest.warns(cn.DataWarning, match="skipped short"):
        np.testing.assert_equal(table(getattr(replace(study, skip_failures=True), method)(with_bad)), expected)

    for index in range(2):
        replace(study, shard=(index, 2)).resume(subjects, tmp_path)
    with pytest.warns(cn.DataWarning, match="skipped short"):
        resumed = replace(study, skip_failures=True).resume(with_bad, tmp_path)
    np.testing.assert_equal(table(resumed), expected)
    assert (resumed.resumed, [failure.name for failure in resumed.failures]) == (8, ["short"])


def test_a_single_network_without_edges_gets_a_warning(series):
    with pytest.warns(cn.DataWarning, match="has no edges"):
        cn.Pipeline(edges=cn.EdgeRule.at_least(2)).network(series)


def test_a_studys_warning_has_a_code_and_names_its_subject():
    subjects = {name: cn.SyntheticBold(20, 200, 2.0).series(0) for name in ["first", "second"]}
    with pytest.warns(cn.DataWarning) as caught:
        cn.GroupStudy("s").measure(subjects)
    assert [(each.message.code, each.message.subject) for each in caught] == [("repeated_data", "second")]


def test_a_method_has_its_name_in_the_registry_and_its_released_name():
    series = cn.SyntheticBold(6, 60, 2.0).series(0)
    for name, released in [
        ("distance", "distance_weighted"),
        ("derivative", "derivatives"),
        ("phase", "phase_synchrony"),
    ]:
        assert cn.Connectivity(name).correlate(series) == cn.Connectivity(released).correlate(series)
