"""Plans from Python, and the command that the wheel installs."""

import json
import pickle
import shutil
import subprocess
import tomllib

import jsonschema
import pandas as pd
import pytest
import synthetic_folders

import chronnectome as cn

pytestmark = pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")

ANALYSES = {
    "measures": {"nodes": ["strength"]},
    "tests": [{"effect": "group", "covariates": ["age"], "permutations": 199}],
    "states": {"count": 2},
    "null_test": {},
}


def program(*words, cwd, status=0):
    done = subprocess.run([shutil.which("chronnectome"), *map(str, words)], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def tables_in(out):
    return {file.name: file.read_bytes() for file in (out / "tables").iterdir()}


@pytest.fixture(scope="module")
def outcome(folder, tmp_path_factory):
    data = {"participants": folder / "participants.tsv", "files": folder / "{participant}.csv", "tr": 2}
    return cn.run({"data": data, **ANALYSES}, out=tmp_path_factory.mktemp("plan"))


def test_the_written_plan_gives_the_same_tables_from_python_and_from_the_command(outcome, tmp_path):
    first = outcome.report.parent
    cn.run(first / "plan.toml", out=tmp_path / "python")
    program("run", first / "plan.toml", "--out", "command", cwd=tmp_path)
    assert tables_in(first) == tables_in(tmp_path / "python") == tables_in(tmp_path / "command")


def test_signals_in_memory_give_the_values_of_their_files(outcome, subjects, participants, tmp_path):
    in_memory = cn.run(ANALYSES, tmp_path, signals=subjects, participants=participants)
    for name in ["values", "tests"]:
        pd.testing.assert_frame_equal(pd.DataFrame(in_memory.tables[name]), pd.DataFrame(outcome.tables[name]))


def test_an_outcome_has_its_tables_and_shows_its_report(outcome):
    written = pd.read_csv(outcome.report.parent / "tables/tests.csv", float_precision="round_trip")
    assert list(written.columns) == list(outcome.tables["tests"])
    assert list(written["p"].dropna()) == list(pd.Series(outcome.tables["tests"]["p"]).dropna())
    assert "&lt;h2&gt;Findings" in outcome._repr_html_() and repr(outcome).endswith("report.html")
    assert pickle.loads(pickle.dumps(outcome)).findings == outcome.findings


def test_a_written_plan_is_valid_by_the_schema(outcome, tmp_path):
    schema = json.loads(program("schema", cwd=tmp_path))
    plan = tomllib.loads((outcome.report.parent / "plan.toml").read_text())
    jsonschema.validate(plan, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(plan | {"network": {"windwo": 60}}, schema)


def test_a_mistake_names_the_way_out(subjects, tmp_path):
    with pytest.raises(ValueError, match="Did you mean `window`"):
        cn.run({"network": {"windwo": 60}}, tmp_path, signals=subjects)
    (tmp_path / "plan.toml").write_text("[network]\nwindwo = 60")
    assert "line 2" in program("check", "plan.toml", cwd=tmp_path, status=2)


@pytest.mark.parametrize("producer", ["fmriprep_plain", "xcpd_plain"])
def test_init_takes_a_folder_of_derivatives_to_the_examples_numbers(producer, tmp_path, example):
    getattr(synthetic_folders, producer)(tmp_path / "derivatives")
    synthetic_folders.atlas(tmp_path / "atlas.nii.gz")
    atlas = ["--atlas", tmp_path / "atlas.nii.gz"] if producer == "fmriprep_plain" else []
    program("init", "derivatives", *atlas, cwd=tmp_path)
    assert "Found 8 subjects, 8 regions, 200 volumes, TR 2 s" in program("check", "plan.toml", cwd=tmp_path)
    plan = (tmp_path / "plan.toml").read_text().replace("density = 0.1", "threshold = 0.5")
    (tmp_path / "plan.toml").write_text(plan.replace("[[tests]]", "[[tests]]\ninference = 'permutation'"))
    program("run", "plan.toml", cwd=tmp_path)
    program("run", "results/plan.toml", "--out", "again", cwd=tmp_path)
    assert tables_in(tmp_path / "results") == tables_in(tmp_path / "again")
    released = example("group_test", "--bids", tmp_path / "derivatives", *atlas, "--test", "group")
    columns = ["effect", "effect_low", "t", "p", "p_familywise"]
    expected = pd.read_csv(released / "tests.csv")[columns]
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "results/tables/tests.csv")[columns], expected, check_exact=True
    )
