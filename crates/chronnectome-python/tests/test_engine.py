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
