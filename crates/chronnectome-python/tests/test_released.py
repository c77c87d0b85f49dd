"""What release 0.2.0 offered and stored still works. It wrote release/0.2.0, so never change a file there."""

import json
import pickle
from pathlib import Path

import pytest
from released import contents, interface, one_of_each

import chronnectome as cn

pytestmark = pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")

RELEASE = Path(__file__).parent / "release" / "0.2.0"
INTERFACE = json.loads((RELEASE / "interface.json").read_text())
CONTENTS = json.loads((RELEASE / "contents.json").read_text())
# The changelog lists this corrected result: the states were text.
SEQUENCES = CONTENTS["StateResults"]["sequence_table"]
SEQUENCES["state"] = [float(state or "nan") for state in SEQUENCES["state"]]


def positional(parameters):
    return [name for name, parameter in parameters.items() if parameter["kind"].startswith("POSITIONAL")]


def test_every_name_keyword_default_and_choice_stays():
    today = interface()
    for name, released in INTERFACE.items():
        assert name in today
        if released is None:
            continue
        now = today[name]
        assert positional(now)[: len(positional(released))] == positional(released), name
        for keyword, parameter in released.items():
            assert keyword in now and now[keyword]["kind"] in (parameter["kind"], "POSITIONAL_OR_KEYWORD"), name
            assert parameter["default"] in (None, now[keyword]["default"]), (name, keyword)
            assert set(parameter["choices"]) <= set(now[keyword]["choices"]), (name, keyword)
        assert all(now[keyword]["default"] is not None for keyword in now.keys() - released.keys()), name


def assert_holds(found, recorded, place, tolerance):
    """New fields may appear anywhere, but a table's new columns only after the old ones."""
    if isinstance(recorded, dict):
        assert not place.endswith("table") or list(found)[: len(recorded)] == list(recorded), place
        for key, item in recorded.items():
            assert key in found, f"{place}.{key}"
            assert_holds(found[key], item, f"{place}.{key}", tolerance)
    elif isinstance(recorded, list):
        assert len(found) == len(recorded), place
        for found_item, item in zip(found, recorded, strict=True):
            assert_holds(found_item, item, f"{place}[]", tolerance)
    elif isinstance(recorded, float):
        assert found == pytest.approx(recorded, rel=tolerance, abs=tolerance / 100, nan_ok=True), place
    else:
        assert found == recorded, place


def test_every_kind_of_pickle_opens_with_its_contents():
    opened = pickle.loads((RELEASE / "one_of_each.pickle").read_bytes())
    assert all(type(item) is getattr(cn, name) and repr(item) for name, item in opened.items())
    assert_holds(contents(opened), CONTENTS, "", 1e-14)


def test_the_pickles_cover_every_class_that_has_them():
    classes = {name for name in INTERFACE if isinstance(getattr(cn, name, None), type)}
    assert classes - set(CONTENTS) == {"Atlas", "Cohort", "Subject", "Geometry", "Model", "DataWarning"}


def test_opened_settings_still_run():
    opened = pickle.loads((RELEASE / "one_of_each.pickle").read_bytes())
    cohort = {name: opened["SyntheticBold"].series(number) for number, name in enumerate("abcdef")}
    measured = opened["GroupStudy"].measure(cohort)
    results = [measured, opened["GroupTest"].run(opened["Participants"], opened["CohortValues"])]
    results += [opened[study].run(cohort) for study in ["NullStudy", "CommunityStudy", "StateStudy"]]
    for result in [*results, opened["SmallWorldStudy"].fit(opened["Sweep"])]:
        name = type(result).__name__
        assert_holds(contents(result), CONTENTS[name], name, 1e-9)


def test_a_seed_gives_the_tables_of_the_release():
    assert_holds(contents({type(item).__name__: item for item in one_of_each()}), CONTENTS, "", 1e-9)
