"""Long work releases the interpreter, shows progress and stops on Ctrl-C."""

import multiprocessing
import signal
import subprocess
import sys
import threading

import pytest

import chronnectome as cn

# Each would take an hour or more. The time-out only keeps a failure from hanging.
ENDLESS = [
    "cn.NullTest(10**6).run(network, cn.RewiredSnapshots(network), 's')",
    "cn.NullTest(10**6).run(network, cn.SnapshotShuffle(network), lambda _: time.sleep(0.01) or 1)",
    "cn.NullStudy('s', 'phase', cn.NullTest(10**6)).run(runs.cohort(2))",
    "cn.SmallWorldStudy().sweep(runs.cohort(10**5))",
    "cn.SmallWorldStudy(report_draws=10**6).fit(sweep)",
    "cn.GroupStudy('efficiency', areas=True).measure(runs.cohort(10**5))",
    "cn.GroupTest('x', permutations=10**7).run({'id': values.subjects, 'x': range(12)}, values)",
    "cn.CommunitySearch(runs=50_000).run(cn.Pipeline().weights(runs.series()))",
    "cn.StateStudy(cn.StateSearch(9, starts=10**6)).run(runs.cohort(5))",
    "cn.run({'null_test': {'draws': 10**6}}, folder.name, signals=runs.cohort(2))",
    "cn.node_temporal_betweenness(cn.Torus(0.1).sparse_with_degree(200_000, 4, 4).sample(0))",
]
SET_UP = """
import tempfile, threading, time, chronnectome as cn
folder = tempfile.TemporaryDirectory()
runs = cn.SyntheticBold(200, 600, 2.0)
network = cn.Pipeline().network(runs.series())
sweep = cn.SmallWorldStudy().sweep(cn.SyntheticBold(20, 200, 2.0).cohort(1))
values = cn.GroupStudy("s", edges="mean").measure(runs.cohort(12))
# This thread can speak only while the interpreter is released.
threading.Timer(1, print, ["working"], {"flush": True}).start()
"""


@pytest.mark.parametrize("work", ENDLESS)
def test_ctrl_c_stops_the_work_and_leaves_the_package_usable(work):
    script = f"{SET_UP}try:\n {work}\nexcept KeyboardInterrupt:\n print(cn.temporal_clustering(network) > 0)"
    with subprocess.Popen(
        [sys.executable, "-c", script],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job starts with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        watchdog = threading.Timer(120, child.kill)
        watchdog.start()
        first_line = child.stdout.readline()
        child.send_signal(signal.SIGINT)
        rest = child.communicate()
        watchdog.cancel()
    assert (first_line, rest) == ("working\n", ("True\n", ""))


def test_progress_goes_to_a_function_or_a_bar(network, capsys):
    seen, model = [], cn.PermutedTimes(network)
    cn.NullTest(50, progress=seen.append).run(network, model, "s")
    cn.NullTest(50).run(network, model, "s")
    assert seen[-1] == cn.Progress("draws", 50, 50) and capsys.readouterr().err == ""
    cn.NullTest(50, progress=True).run(network, model, "s")
    assert "draws [" in capsys.readouterr().err


def test_a_functions_exception_arrives_as_it_is(network):
    calls = []

    def measure(_):
        calls.append(threading.current_thread())
        return 1 / (len(calls) - 3)

    with pytest.raises(ZeroDivisionError):
        cn.NullTest(1000).run(network, cn.PermutedTimes(network), measure)
    assert calls == [threading.main_thread()] * 3


def inner_test(network):
    return cn.NullTest(9).run(network, cn.RandomisedEdges(network), "clustering").null_mean


def test_work_runs_inside_a_measure_and_after_a_fork(network):
    expected = inner_test(network)
    assert cn.NullTest(5).run(network, cn.PermutedTimes(network), inner_test).observed == expected
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(inner_test, [network]).get(timeout=120) == expected
