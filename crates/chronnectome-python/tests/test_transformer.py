"""The transformer for scikit-learn."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.utils import estimator_checks

import chronnectome as cn


@pytest.fixture(scope="module")
def frames(signals):
    return list(signals.values())


@pytest.fixture(scope="module")
def fitted(frames):
    return cn.MeasureTransformer(nodes="strength", states=2, repetition_time=2.0).fit(frames[:5])


def test_features_are_a_group_studys_values(fitted, frames, subjects):
    pipeline = cn.Pipeline(edges=cn.EdgeRule.density(0.1))
    expected = cn.GroupStudy(["s", "clustering", "volatility"], pipeline=pipeline).measure(subjects).values
    features, names = fitted.transform(frames), list(fitted.get_feature_names_out())
    np.testing.assert_array_equal(features[:, :3], expected)
    assert names[2:4] == ["volatility", "strength of r0"] and "occupancy_1" in names and len(names) == 3 + 20 + 3


def test_features_do_not_depend_on_who_else_is_transformed(fitted, frames):
    with pytest.warns(cn.DataWarning, match="recording 1 lacks signal in 1"):
        together = fitted.transform([frames[6], frames[7].assign(r3=0.0)])
    np.testing.assert_array_equal(together[:1], fitted.transform([frames[6]]))
    undefined = fitted.get_feature_names_out()[np.isnan(together[1])]
    assert set(undefined) == {"strength of r3", "switching_rate", "occupancy_0", "occupancy_1"}


def test_regions_are_learned_in_fit_and_matched_by_name(frames):
    with pytest.warns(cn.DataWarning, match="1 regions lack signal"):
        fitted = cn.MeasureTransformer((), nodes="strength", repetition_time=2.0).fit([frames[0].assign(r3=0.0)])
    assert "strength of r3" not in fitted.get_feature_names_out()
    np.testing.assert_array_equal(fitted.transform([frames[1].iloc[:, ::-1]]), fitted.transform([frames[1]]))


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_get_params_invariance",
        "check_set_params",
        "check_no_attributes_set_in_init",
        "check_parameters_default_constructible",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_mixin_order",
        "check_valid_tag_types",
    ],
)
def test_scikit_learns_own_checks_pass(check):
    getattr(estimator_checks, check)("MeasureTransformer", cn.MeasureTransformer())


def test_a_clone_is_unfitted_and_a_pickle_is_fitted(fitted, frames):
    with pytest.raises(NotFittedError):
        clone(fitted).transform(frames)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(fitted)).transform(frames), fitted.transform(frames))


def test_bad_input_is_named(fitted, frames):
    with pytest.raises(ValueError, match="a list of recordings"):
        fitted.transform(frames[0])
    with pytest.raises(ValueError, match="has 19 regions, not 20"):
        fitted.transform([frames[0].iloc[:, 1:]])
    with pytest.raises(ValueError, match="s has no value for each region"):
        cn.MeasureTransformer(nodes="s", repetition_time=2.0).fit(frames)


def test_the_package_imports_only_numpy():
    script = "import sys, chronnectome; print({'sklearn', 'scipy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.skipif("CHRONNECTOME_REFERENCE" not in os.environ, reason="needs the reference data")
def test_the_manuals_example_predicts_age(root, monkeypatch, capsys):
    page = (root / "docs/guides/features.md").read_text(encoding="utf-8")
    monkeypatch.chdir(Path(os.environ["CHRONNECTOME_REFERENCE"]) / "data")
    exec(re.findall(r"^```python\n(.*?)^```", page, re.S | re.M)[0], {})
    assert f"```text\n{capsys.readouterr().out}```" in page
