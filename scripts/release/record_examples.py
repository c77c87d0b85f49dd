"""Records what a release's examples offer and write, for the tests that guard it.

    python3 scripts/release/record_examples.py FOLDER_OF_BUILT_EXAMPLES examples/tests/release/VERSION

Each line of that folder's runs.txt has the name of a run, an example, and its flags.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# Only their presence is promised, and not their look or their wording.
UNRECORDED = (".svg", ".dot", ".txt", ".nii")
MOST_BYTES = 24_000


def flags_and_choices(example: Path) -> list[str]:
    text = subprocess.run([example, "-h"], check=True, capture_output=True, text=True).stdout
    flags = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", text, re.MULTILINE)
    lists = re.findall(r"(?:\[possible values|What to measure|The null model): ([\w\-, ]+)", text)
    return sorted({*flags, *(choice.strip() for listed in lists for choice in listed.split(","))})


def beginning(file: Path) -> bytes:
    """A long table's first lines, or a large array's first values, stand for the whole."""
    data = file.read_bytes()
    if len(data) <= MOST_BYTES or file.suffix == ".json":
        return data
    return data[:MOST_BYTES] if file.suffix == ".npy" else data[: data.rindex(b"\n", 0, MOST_BYTES) + 1]


def record(example: Path, flags: list[str], inputs: Path, target: Path) -> dict[str, int | None]:
    """Runs an example, keeps its results, and returns each file's name, with its lines if it is a table."""
    shutil.rmtree(target, ignore_errors=True)
    files: dict[str, int | None] = {}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(inputs, folder, dirs_exist_ok=True)
        subprocess.run([example, "--out", "out", *flags], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        out = Path(folder, "out")
        for file in sorted(out.rglob("*")):
            name = file.relative_to(out)
            if file.is_dir() or name.parts[0] in (".chronnectome", "subjects") or name.stem.endswith("_warnings"):
                continue
            files[name.as_posix()] = file.read_bytes().count(b"\n") if file.suffix in (".csv", ".tsv") else None
            if file.suffix not in UNRECORDED:
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                (target / name).write_bytes(beginning(file))
    return files


def main(built: Path, release: Path) -> None:
    examples: dict[str, object] = {}
    runs: dict[str, object] = {}
    for line in (release / "runs.txt").read_text().splitlines():
        name, example, *flags = line.split()
        examples[example] = flags_and_choices(built / example)
        files = record(built / example, flags, release.parent / "inputs", release / "results" / name)
        runs[name] = {"example": example, "flags": " ".join(flags), "files": files}
    sections = []
    for title, entries in [("flags_and_choices", examples), ("runs", runs)]:
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        sections.append(f' "{title}": {{\n{lines}\n }}')
    (release / "interface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
