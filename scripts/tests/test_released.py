"""pandas, polars and DuckDB read a released folder after each thing that a later model does to it."""

import shutil
import subprocess
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pytest
import rtsweep

ROOT = Path(__file__).parents[2]


def read(folder, rows):
    """Returns the runs, having checked that all three readers see the same."""
    keys = ["study", "rep", "energy_mj"]
    frames = [
        pd.read_parquet(folder / "runs"),
        pl.read_parquet(folder / "runs").to_pandas(),
        duckdb.read_parquet(str(folder / "runs/*.parquet")).df(),
    ]
    for frame in frames:
        assert len(frame) == rows
        assert list(frame.columns) == list(frames[0].columns)
        assert sorted(frame[keys].to_numpy().tolist()) == sorted(frames[0][keys].to_numpy().tolist())
        assert frame.isna().sum().to_dict() == frames[0].isna().sum().to_dict()
    return frames[0]


def test_released_folder(tmp_path):
    later, old, new = tmp_path / "later", tmp_path / "old", tmp_path / "new"
    subprocess.run(["go", "build", "-o", later, "./cmd/sweep/internal/grown/sweep"], cwd=ROOT, check=True)
    shutil.copytree(ROOT / "experiments/testdata/released-0.1.0/half-done", old)

    def sweep(*args):
        return subprocess.run([later, *args], stdout=subprocess.DEVNULL, check=False).returncode

    columns = list(read(old, 30).columns)
    assert sweep("verify", old) == 1  # it is incomplete
    assert list(read(old, 30).columns) == columns
    assert sweep("run", old) == 0
    assert list(read(old, 60).columns) == columns
    assert sweep("run", old, "--reps", "6") == 0
    assert list(read(old, 90).columns) == columns

    assert sweep("upgrade", old, "-o", new) == 0
    runs = read(new, 90)
    assert set(runs.columns) > {*columns, "cost"}
    assert set(runs.price_per_mj) == {2}
    assert runs.cost.isna().all()

    assert sweep("run", new, "--set", "price_per_mj=2,3") == 0
    runs = read(new, 180)
    assert list(runs.cost.isna()) == list(runs.price_per_mj == 2)
    assert len(pl.read_parquet(new / "summary.parquet")) == len(pd.read_parquet(new / "summary.parquet")) == 30


@pytest.fixture
def outdated(tmp_path):
    """A folder of release 0.2.0, some of whose runs a correction concerns."""
    return shutil.copytree(ROOT / "experiments/testdata/released-0.2.0/whole", tmp_path / "old")


def test_package_warns_of_outdated_runs(outdated, capsys):
    results = rtsweep.Results(outdated)
    readings = {
        "open": lambda: rtsweep.open(outdated),
        "run": lambda: rtsweep.run(outdated),
        "runs": results.runs,
        "lazy runs": lambda: results.runs(lazy=True),
        "paired": results.paired,
        "summary": results.summary,
        "summary of a metric": lambda: results.summary(y="energy_mj"),
        "table": lambda: results.table("latex"),
    }
    for name, reading in readings.items():
        reading()
        said = capsys.readouterr().err
        assert "cc-rm-budget" in said and f"rtsweep.open({str(outdated)!r}).upgrade(out='{outdated}-new')" in said, name
    assert "cc-rm-budget" in [cause["name"] for cause in results.status()["outdated"]["causes"]]
    with pytest.raises(rtsweep.SweepError, match="cc-rm-budget"):
        results.verify()


def test_upgraded_folder_reads_whole_and_without_a_warning(outdated, sweep, tmp_path, capsys):
    new = tmp_path / "new"
    sweep("upgrade", outdated, "-o", new)
    assert set(read(new, 288).columns) >= set(read(outdated, 288).columns)
    results = rtsweep.open(new)
    results.verify()
    assert "outdated" not in results.status()
    assert "outdated" not in capsys.readouterr().err
