"""The manual's Python, commands and plans run as they are written, and its links lead somewhere."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
import synthetic_folders
from conftest import ROOT, built_example

PAGES = sorted(str(page.relative_to(ROOT)) for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
# These install, build or time something, or need a cluster. Other steps of CI and other tests do their work.
RUN_ELSEWHERE = ("cargo test", "cargo build", "python3 ", ".ci/", "target/fixtures/", "examples/slurm/")
NEUROLIB_FILES = "results/wheel/"


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, languages):
    return re.findall(rf"^```({languages})\n(.*?)^```", text_of(page), re.S | re.M)


def prose_of(page):
    return re.sub(r"^```.*?^```", "", text_of(page), flags=re.S | re.M)


def run(line):
    """Runs a command with the programs that are built already."""
    if line.startswith(RUN_ELSEWHERE) or NEUROLIB_FILES in line:
        return
    match shlex.split(line):
        case ["cargo", "run", "--release", "--example", name, *rest]:
            words = [built_example(name), *rest[1:]]
        case ["cargo", "run", "--release", "--", *rest] | ["chronnectome", *rest]:
            words = [shutil.which("chronnectome"), *rest]
        case _:
            pytest.fail(f"nothing runs {line!r}")
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, f"{line}\n{done.stderr}"


def write_a_users_files(task):
    """Synthetic files in the places where the guides expect the reader's own."""
    synthetic_folders.atlas("atlas.nii.gz")
    for name, rng in synthetic_folders.top("derivatives/fmriprep", 24, age=[20 + n * n % 17 for n in range(24)]):
        stem = synthetic_folders.stem("derivatives/fmriprep", name, f"task-{task}")
        synthetic_folders.fmriprep_run(stem, rng)
        confounds = pd.read_csv(f"{stem}_desc-confounds_timeseries.tsv", sep="\t")
        confounds["framewise_displacement"] *= rng.uniform(0.5, 2)
        synthetic_folders.tsv(f"{stem}_desc-confounds_timeseries.tsv", confounds)
        events = {"onset": [30, 120, 210, 300], "duration": 30, "trial_type": "tapping"}
        synthetic_folders.tsv(synthetic_folders.stem("rawdata", name, f"task-{task}_events.tsv"), events)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    run(f"chronnectome demo --out {folder}")
    return folder


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh|toml")])
def test_a_pages_commands_and_plans_run_in_order(page, demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # A page's demo resumes from this one, which saves time.
    shutil.copytree(demo, "results/demo")
    if "derivatives/fmriprep" in text_of(page):
        write_a_users_files("motor" if "task-motor" in text_of(page) else "rest")
    demo_data = blocks("docs/guides/plans.md", "toml")[0][1].split("\n\n")[0]
    for language, block in blocks(page, "sh|toml"):
        if language == "sh":
            for line in block.replace("\\\n", "").splitlines():
                run(line)
        elif not block.startswith("[dependencies]"):
            Path("plan.toml").write_text(block if "[data]" in block else f"{demo_data}\n\n{block}", encoding="utf-8")
            run("chronnectome run plan.toml")


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings], file


def test_the_index_lists_every_page():
    index = text_of("docs/README.md")
    assert [page for page in PAGES if page.count("/") == 2 and f"({page.removeprefix('docs/')})" not in index] == []


@pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/guides/python.md", "docs/guides/plans.md"])
def test_a_pages_python_runs_in_order(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    # Those that start by saying so need a user's own files.
    exec("\n".join(block for _, block in blocks(page, "python") if not block.startswith("# Your")), {})
    assert capsys.readouterr().out
