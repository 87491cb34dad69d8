"""own-idea.ipynb, run by a real Jupyter kernel from an installed wheel."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

SCRIPTS = Path(__file__).parents[1]
# These cells are added to the notebook. A mistake in the third line of a cell must be reported there.
CHECKS = [
    "print(rtsweep.__file__, rtsweep._command.binary())",
    "def rank(job):\n    # a comment\n    return job.deadline_ms ** 2 / 0",
    "try:\n    rtsweep.sim(scheduler=rtsweep.script(rank))\nexcept rtsweep.SweepError as error:\n    print(error)",
]


@pytest.fixture
def installed(program, tmp_path):
    """Builds a wheel with the command under test, and returns the folder into which it is installed."""
    pip = [sys.executable, "-m", "pip", "-q", "--disable-pip-version-check"]
    build = [*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, SCRIPTS / "python"]
    subprocess.run(build, env=os.environ | {"RTSWEEP_WHEEL_BINARY": program}, check=True)
    [wheel] = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", "--no-deps", "--target", tmp_path / "site", wheel], check=True)
    return tmp_path / "site"


def execute(notebook):
    """Runs all cells in a new kernel. It returns their output as text, and the other forms of what they show."""
    NotebookClient(notebook).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.get("text", "") for output in outputs), [output.get("data", {}) for output in outputs]


def test_own_idea(installed, in_an_odd_folder, monkeypatch):
    monkeypatch.delenv("RTSWEEP_BINARY", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(installed))
    notebook = nbformat.read(SCRIPTS / "own-idea.ipynb", as_version=4)
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in CHECKS]
    printed, shown = execute(notebook)
    assert f"{installed}/rtsweep/__init__.py {installed}/bin/sweep" in printed
    assert "these results are in results/margin-2" in printed
    assert "10,000 verdicts agree" in printed and "Warning" not in printed
    assert re.search(r"Cell In\[\d+\], line 3, in rank: return job.deadline_ms \*\* 2 / 0", printed)
    assert sum("image/png" in data for data in shown) == 2
    assert sum("<td>margin.star</td>" in data.get("text/html", "") for data in shown) == 2

    # After a restart of the kernel, every sweep finds its rows.
    parts = sorted(Path("results").glob("*/runs/*.parquet"))
    assert sorted(os.listdir("results")) == ["margin", "margin-2", "queue", "rta"]
    execute(notebook)
    assert sorted(Path("results").glob("*/runs/*.parquet")) == parts
