"""pandas, polars, pyarrow and DuckDB read what sweep writes, and SciPy agrees with its summary."""

import json
import os
import subprocess
import time

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy import stats

TYPES = {"float": pa.float64(), "int": pa.int64(), "bool": pa.bool_(), "text": pa.string()}
SEED = 2**53 - 1


@pytest.fixture(scope="module", params=["paper", "extended"])
def folder(request, sweep, paper, tmp_path_factory):
    if request.param == "paper":
        return paper
    # Columns that are all null in the first part have values in later ones.
    base = tmp_path_factory.mktemp("extended")
    (base / "t.csv").write_text("period,wcet\n10,2\n15,3\n")
    spec = {
        "seed": SEED,
        "reps": 3,
        "baseline": {"policy": "la-dvs"},
        "params": {"policy": "la-realloc", "horizon_ms": 500},
    }
    for more in [
        {},
        {"reps": 7, "params": {"policy": ["la-dvs", "la-realloc"], "horizon_ms": 500}},
        {
            "studies": {
                "main": {},
                "größe": {"params": {"generator": "fill"}},
                "file": {"params": {"task_file": "t.csv"}},
            }
        },
    ]:
        spec |= more
        (base / "spec.json").write_text(json.dumps(spec))
        sweep("run", base / "spec.json", "-o", base / "results")
    assert len(os.listdir(base / "results/runs")) == 3
    return base / "results"


def rows(table):
    return sorted(map(repr, table.to_pylist()))


def check_readers(want, tables):
    for reader, table in tables.items():
        assert table.column_names == want.column_names, reader
        for got, field in zip(table.schema.types, want.schema, strict=True):
            is_text = pa.types.is_large_string(got) or pa.types.is_string_view(got)
            assert got == field.type or (is_text and field.type == pa.string()), (reader, field)
        assert rows(table) == rows(want), reader


def from_pandas(frame):
    return pa.Table.from_pandas(frame, preserve_index=False)


def parquet_readers(path):
    pattern = str(path / "*.parquet" if path.is_dir() else path)
    return {
        "pandas": from_pandas(pd.read_parquet(path, dtype_backend="pyarrow")),
        "polars": pl.read_parquet(path).to_arrow(),
        "DuckDB": pa.table(duckdb.read_parquet(pattern)),
    }


def test_runs(sweep, folder, tmp_path):
    want, manifest = pq.read_table(folder / "runs"), json.loads((folder / "manifest.json").read_text())
    declared = [(column["name"], TYPES[column["type"]]) for column in manifest["params"] + manifest["metrics"]]
    heads = [("study", pa.string()), ("rep", pa.int64()), ("seed", pa.int64()), ("seeding", pa.string())]
    assert want.schema.equals(pa.schema(heads + declared))
    assert want.num_rows == sum(study["reps"] * study["points"] for study in manifest["studies"])
    assert set(pd.read_parquet(folder / "runs").seed) == {manifest["studies"][0]["seed"]}

    for ending in ("arrow", "parquet", "csv"):
        sweep("export", folder, "-o", tmp_path / f"runs.{ending}")
    arrow = pa.ipc.open_file(tmp_path / "runs.arrow").read_all()
    exports = {
        "pyarrow, Arrow": arrow,
        "pandas, Arrow": from_pandas(pd.read_feather(tmp_path / "runs.arrow", dtype_backend="pyarrow")),
        "polars, Arrow": pl.read_ipc(tmp_path / "runs.arrow").to_arrow(),
        # DuckDB's own reader of Arrow files is a download; it scans pyarrow's tables.
        "DuckDB, Arrow": pa.table(duckdb.from_arrow(arrow)),
        "pyarrow, Parquet": pq.read_table(tmp_path / "runs.parquet"),
        "polars, CSV": pl.read_csv(tmp_path / "runs.csv", schema=pl.read_parquet(folder / "runs").schema).to_arrow(),
    }
    check_readers(want, parquet_readers(folder / "runs") | exports)


def test_filters(paper):
    """Filters use the files' statistics to skip rows."""
    runs, everything = paper / "runs", pd.read_parquet(paper / "runs")
    want = len(everything.query("policy == 'la-realloc' and switch_energy_mj == 0 and migrations > 0"))
    condition = "policy = 'la-realloc' and switch_energy_mj = 0 and migrations > 0"
    filters = [("policy", "==", "la-realloc"), ("switch_energy_mj", "==", 0), ("migrations", ">", 0)]
    assert want == len(pd.read_parquet(runs, filters=filters)) > 0
    assert want == len(pl.scan_parquet(runs).filter(pl.sql_expr(condition)).collect())
    assert want == len(duckdb.read_parquet(str(runs / "*.parquet")).filter(condition))


def test_summary(folder):
    table = pq.read_table(folder / "summary.parquet")
    check_readers(table, parquet_readers(folder / "summary.parquet"))

    manifest = json.loads((folder / "manifest.json").read_text())
    keys = ["study", *(param["name"] for param in manifest["params"])]
    runs, summary = pd.read_parquet(folder / "runs"), table.to_pandas()
    pairing = [key for key in keys if key != "policy"] + ["rep"]
    baseline = runs[runs.policy == "la-dvs"][[*pairing, "energy_mj"]].rename(columns={"energy_mj": "baseline_mj"})
    runs = runs.merge(baseline, on=pairing, validate="many_to_one")
    columns = {f"{m['name']}_mean": runs[m["name"]].astype(float) for m in manifest["metrics"]}
    columns |= {f"{name}_ratio": runs[name] / runs.baseline_mj for name in ("energy_mj", "energy_bound_mj")}
    point = runs.merge(summary[keys].reset_index(), on=keys, how="left", validate="many_to_one")["index"]
    assert list(point.value_counts().sort_index()) == list(summary.n)
    for name, values in columns.items():
        groups = [group.to_numpy() for _, group in values.groupby(point)]
        half_widths = [stats.t.ppf(0.975, len(group) - 1) * stats.sem(group) for group in groups]
        np.testing.assert_allclose(summary[name], [group.mean() for group in groups], rtol=1e-13)
        np.testing.assert_allclose(summary[name.removesuffix("_mean") + "_ci95"], half_widths, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize(("checkpoint", "wait_s"), [("1h", 0), ("10ms", 0), ("10ms", 0.137), ("10ms", 0.311)])
def test_killed_sweep_opens(program, tmp_path, checkpoint, wait_s):
    runs = tmp_path / "results/runs"
    command = [program, "run", "paper", "--reps", "10000", "-o", runs.parent, "--checkpoint", checkpoint]
    with subprocess.Popen(command) as process:
        while not runs.exists() and process.poll() is None:
            time.sleep(0.001)
        time.sleep(wait_s)
        process.kill()
    status = json.loads(subprocess.check_output([program, "status", runs.parent, "--json"]))
    assert len(pd.read_parquet(runs)) == len(pl.read_parquet(runs)) == status["done"] < status["total"]
