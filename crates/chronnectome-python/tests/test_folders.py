"""Folders as fMRIPrep, XCP-D, CONN and DataLad write them give what their plain twins give, or say why not."""

import contextlib
import subprocess

import pandas as pd
import pytest
import synthetic_folders as folders
from conftest import built_example

import chronnectome as cn

ATLAS = "--atlas atlas.nii.gz"
FMRIPREP, XCPD, UNCENSORED = 0.502, 0.519, 0.498


@pytest.fixture
def group_test(tmp_path, monkeypatch):
    """Writes a folder, and gives what the example says of it, and its values unless it fails."""
    monkeypatch.chdir(tmp_path)
    for name in ["atlas.nii.gz", "tpl-MNI152NLin2009cAsym_atlas-Toy_dseg.nii.gz"]:
        folders.atlas(name)

    def run(case, flags):
        if not (tmp_path / case).exists():
            getattr(folders, case)(case)
        test = "" if "--test" in flags else "--test group"
        measure = "" if "--values" in flags else "--measure clustering"
        command = [built_example("group_test"), *f"{test} {measure} --permutations 99 --out o {flags}".split()]
        done = subprocess.run(command, capture_output=True, text=True)
        return done.stdout + done.stderr, None if done.returncode else pd.read_csv("o/values.csv")

    return run


DENSE = "--participants xcpd_dense/participants.tsv --files xcpd_dense/{participant}/func/*_desc-denoised_bold.nii.gz"


@pytest.mark.parametrize(
    ("case", "flags", "clustering", "usable"),
    [
        *[
            (case, f"--bids {case} {ATLAS}", FMRIPREP, 197)
            for case in ["fmriprep_plain", "fmriprep_echo", "apple_double"]
        ],
        *[
            (case, f"--bids {case}", XCPD, 180)
            for case in ["xcpd_plain", "xcpd_exact", "xcpd_exact_removed", "xcpd_hash", "xcpd_echo"]
        ],
        ("xcpd_dense", f"{DENSE} {ATLAS}", XCPD, 180),
        ("xcpd_dense", f"--bids xcpd_dense {ATLAS}", XCPD, 180),
    ],
)
def test_a_folder_gives_what_its_plain_twin_gives(group_test, case, flags, clustering, usable):
    said, values = group_test(case, flags)
    assert "warning" not in said
    assert values.clustering[0] == pytest.approx(clustering, abs=5e-4)
    assert set(values.usable_volumes) == {usable}


def test_missing_confounds_are_an_error_unless_none_are_wanted(group_test):
    said, values = group_test("fmriprep_no_confounds", f"--bids fmriprep_no_confounds {ATLAS}")
    assert values is None and "--strategy none" in said
    _, values = group_test("fmriprep_no_confounds", f"--bids fmriprep_no_confounds {ATLAS} --strategy none")
    assert values.clustering[0] == pytest.approx(0.961, abs=5e-4)


def test_an_atlas_of_another_space_gets_a_warning(group_test):
    atlas = "--atlas tpl-MNI152NLin2009cAsym_atlas-Toy_dseg.nii.gz"
    said, _ = group_test("fmriprep_t1w", f"--bids fmriprep_t1w {atlas}")
    assert "the image is in T1w space and the atlas in MNI152NLin2009cAsym space" in said
    assert "warning" not in group_test("fmriprep_plain", f"--bids fmriprep_plain {atlas}")[0]


def test_xcpds_tables_alone_are_not_filtered_again(group_test):
    said, values = group_test("xcpd_tables_only", "--bids xcpd_tables_only --tr 2")
    assert values.clustering[0] == pytest.approx(UNCENSORED, abs=5e-4) and "*_outliers.tsv" in said


def test_the_table_of_motion_shows_whether_xcpd_removed_volumes(group_test):
    case = "xcpd_no_censoring"
    assert "nothing shows whether XCP-D removed volumes" in group_test(case, f"--bids {case}")[0]
    for rows, expected in [(200, []), (220, ["XCP-D's *_motion.tsv has 220"])]:
        for sub, rng in folders.top(case):
            folders.tsv(folders.stem(case, sub) + "_motion.tsv", {"trans_x": rng.normal(size=rows)})
        subjects = cn.CohortFinder.in_bids(case).find().subjects(cn.TimeSeriesReader())
        with (
            pytest.warns(cn.DataWarning, match=expected[0].replace("*", ".")) if expected else contextlib.nullcontext()
        ):
            values = cn.GroupStudy("clustering", pipeline=cn.Pipeline(cleaning=cn.Cleaning())).measure(subjects)
        assert bool(values.warnings) == bool(expected)


def test_outliers_that_are_not_understood_are_an_error(group_test):
    for sub, rng in folders.top("odd"):
        folders.xcpd_run(folders.stem("odd", sub), rng, outliers=lambda flags: {"moved": flags, "other": flags})
    said, values = group_test("odd", "--bids odd")
    assert values is None and "should list the volumes that XCP-D censored" in said


def test_conns_scrubbed_scans_are_censored_and_its_raw_signals_get_a_warning(group_test):
    people = "--participants conn/participants.tsv --tr 2 --ignore-usable-volumes --files conn"
    _, values = group_test("conn", f"{people}/results/preprocessing/ROI_Subject{{participant}}_Condition001.mat")
    assert list(values.usable_volumes) == [200, 180, 180, 180]
    assert (
        "from before denoising" in group_test("conn", f"{people}/data/ROI_Subject{{participant}}_Session{{run}}.mat")[0]
    )


def test_a_run_without_a_number_is_no_join(group_test):
    said, values = group_test("xcpd_unnumbered_run", "--bids xcpd_unnumbered_run")
    assert "8 subjects with 16 runs" in said and set(values.usable_volumes) == {360}


def test_a_column_of_the_sessions_can_be_tested(group_test):
    said, values = group_test("sessions_tsv", "--bids sessions_tsv --test drug")
    assert "placebo minus active" in said and "compared within each person" in said and len(values) == 16
    said, _ = group_test("sessions_tsv", "--bids sessions_tsv --covariate drug")
    assert "group is the same in all rows of each person" in said
    assert len(group_test("sessions_tsv", "--bids sessions_tsv")[1]) == 8
    cohort = cn.CohortFinder.in_bids("sessions_tsv", select={"drug": "active"}).find()
    assert [name for name, _ in cohort.members()][:2] == ["sub-01_ses-2", "sub-02_ses-2"]


def test_the_spellings_of_a_sex_are_one_level(group_test):
    tables = "--values participants_levels/values.tsv --participants participants_levels/participants.tsv"
    assert "sex (2 levels)" in group_test("participants_levels", f"{tables} --covariate sex")[0]
    assert len(cn.read_participants("participants_levels/participants.tsv").select("sex", "M").names()) == 12
    with pytest.raises(ValueError, match="spell them alike"):
        cn.Participants({"id": [1, 2], "group": ["Control", "control"]}).select("group", "control")


def test_content_that_was_not_fetched_is_named(group_test):
    said, _ = group_test("datalad_dangling", f"--bids datalad_dangling {ATLAS}")
    assert "2 subjects skipped" in said
    for subject in ["sub-01", "sub-02"]:
        assert any(subject in line and "has not been fetched" in line for line in said.splitlines())
