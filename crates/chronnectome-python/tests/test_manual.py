"""The Python in the manual runs as it is written."""

import re

import pytest


@pytest.mark.filterwarnings("ignore::chronnectome.DataWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_blocks_run_in_order(root, page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", (root / page).read_text(encoding="utf-8"), re.S | re.M)
    # Those that start by saying so need a user's own files.
    exec("\n".join(block for block in blocks if not block.startswith("# Your")), {})
    assert capsys.readouterr().out
