"""Sweeps in which runs fail, through the package, and what pandas and polars find in failures/."""

import io
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import rtsweep

pytestmark = [pytest.mark.usefixtures("in_an_odd_folder"), pytest.mark.filterwarnings("error::UserWarning")]

SPEC = {"reps": 2, "params": {"size": [1, 2, 3]}, "outputs": {"area": {"pattern": r"area (\S+)"}}}
# Size 2 fails until there is a file named mended.
SCRIPT = "if [ {size} = 2 ] && [ ! -e mended ]; then echo no luck >&2; exit 3; fi; echo area $(({size} * {size}))"
COMMAND = ["sh", "-c", SCRIPT]
COLUMNS = ["study", "size", "rep", "seed", "cause", "message", "attempts", "command"]


def run_past_failures(spec=SPEC, failed="2 of 6", **options):
    with pytest.warns(UserWarning, match=rf"out: {failed} runs have failed; \.failures\(\)") as warned:
        results = rtsweep.run(spec, "out", **{"command": COMMAND, "keep_going": True} | options)
    assert [warning.filename for warning in warned] == [__file__]
    return results


def test_keep_going_returns_the_results_and_lists_the_failures(program):
    results = run_past_failures(seed=7, retries=1)
    assert list(results.runs().area) == [1, 1, 9, 9]
    assert list(results.summary().n_failed) == [0, 2, 0]
    assert results.status()["failed"] == 2

    failures = results.failures()
    assert list(failures.columns) == COLUMNS
    assert failures.drop(columns=["message", "command"]).to_numpy().tolist() == [
        ["main", 2, 0, 7, "exit", 2],
        ["main", 2, 1, 7, "exit", 2],
    ]
    assert all(message.endswith("no luck") for message in failures.message)
    assert results.failures("polars").to_dicts() == failures.to_dict("records")

    replay = subprocess.run([program, *shlex.split(failures.command[1])[1:]], capture_output=True, text=True)
    assert replay.returncode == 1 and "no luck" in replay.stderr
    with pytest.raises(rtsweep.SweepError, match="no luck"):
        results.sim(size=2, rep=1)


def test_pandas_and_polars_read_the_records_of_several_sweeps():
    run_past_failures()
    results = run_past_failures(reps=3, failed="3 of 9")
    want = results.failures().drop(columns="command")
    assert list(want.attempts) == [2, 2, 1]
    for frame in (pd.read_parquet("out/failures"), pl.read_parquet(Path("out/failures")).to_pandas()):
        assert frame.sort_values("rep")[want.columns].to_dict("records") == want.to_dict("records")


def test_a_success_clears_the_record():
    schema = run_past_failures().failures("polars").schema
    Path("mended").touch()
    results = rtsweep.run(SPEC, "out", command=COMMAND, keep_going=True)
    assert list(results.runs().area) == [1, 1, 4, 4, 9, 9]
    assert list(results.summary().n_failed) == [0, 0, 0]
    assert not list(Path("out").glob("failures/*.parquet"))
    assert results.failures().empty and list(results.failures().columns) == COLUMNS
    assert results.failures("polars").schema == schema
    results.verify(all=True)


def test_skip_failed_leaves_the_failed_runs_alone():
    run_past_failures()
    Path("mended").touch()
    results = run_past_failures(keep_going=False, skip_failed=True)
    assert list(results.failures().attempts) == [1, 1]


def test_a_retry_that_succeeds_is_no_failure():
    every_other_time = "if [ -e tried ]; then rm tried; echo area {size}; else touch tried; exit 1; fi"
    results = rtsweep.run(SPEC, command=["sh", "-c", every_other_time], retries=1, workers=1)
    assert len(results.runs()) == 6 and results.failures().empty


def test_the_first_failure_raises_without_keep_going():
    with pytest.raises(rtsweep.SweepError, match="no luck"):
        rtsweep.run(SPEC, "out", command=COMMAND, workers=1)
    assert list(rtsweep.open("out").failures()["size"]) == [2]


def test_keep_going_raises_if_the_sweep_stops_early():
    with pytest.raises(rtsweep.SweepError, match="stops early"):
        rtsweep.run(SPEC, reps=1000, command="false {size}", keep_going=True)


def test_keep_going_raises_for_any_other_error():
    with pytest.raises(rtsweep.BadInput, match="cannot start"):
        rtsweep.run(SPEC, command="./absent {size}", keep_going=True)
    # Every run is tried, but the summary cannot be written.
    blocked = ["sh", "-c", "mkdir -p out/summary.parquet/in-the-way; " + SCRIPT]
    with pytest.raises(rtsweep.SweepError, match="summary.parquet") as raised:
        rtsweep.run(SPEC, "out", command=blocked, keep_going=True)
    assert json.loads(raised.value.output)["failed"] == 2


def test_a_parameter_keeps_its_name_and_its_type():
    params = {"cause": "wind", "message": [0.5, 1e20], "message_": True, "command": 4}
    spec = {"reps": 1, "params": params, "outputs": {"attempts": {"pattern": "(.+)"}}}
    failures = run_past_failures(spec, "2 of 2", command="false").failures("polars")
    assert failures.select(list(params)).rows() == [("wind", 0.5, True, 4), ("wind", 1e20, True, 4)]
    assert failures.columns[-4:] == ["cause_", "message__", "attempts_", "command_"]
    assert failures["cause_"].to_list() == ["exit", "exit"]
    shared = failures.drop("command_")
    assert pl.read_parquet(Path("out/failures")).select(shared.columns).sort("message").equals(shared)


def test_a_folder_without_failures_has_the_columns(paper):
    results = rtsweep.open(paper)
    failures, runs = results.failures("polars"), results.runs(lazy=True).collect_schema()
    assert failures.is_empty() and failures.columns[-6:] == COLUMNS[2:]
    assert "policy" in failures.columns
    assert all(failures.schema[name] == runs[name] for name in failures.columns[:-4])


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_the_bar_shows_failures(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    run_past_failures()
    assert sys.stderr.getvalue().endswith(f"\r[{'#' * 20}] 6 of 6 runs (2 failed)\n")
