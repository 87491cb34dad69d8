"""An unchanged command as the model, through the package, and what pandas and polars find in costs/."""

import json
import socket
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

SPEC = {"reps": 2, "params": {"size": [1, 2]}}
COSTS = ["wall_s", "cpu_s", "peak_memory_mb", "host"]


def test_a_command_is_a_line_or_a_list_of_words():
    Path("my sim.sh").write_text('echo "area=$(($1 * $1))"; echo "drawn=$2"')
    line = rtsweep.run(SPEC, "line", command="sh 'my sim.sh' {size} {seed32}")
    words = rtsweep.run(SPEC, "words", command=["sh", Path("my sim.sh"), "{size}", "{seed32}"])
    runs = line.runs()
    assert list(runs.area) == [1, 1, 4, 4] and runs.drawn[2] != runs.drawn[3]
    assert runs.equals(words.runs())
    words.verify(all=True)
    assert words.sim(size=2, rep=1).row["drawn"] == runs.drawn[3]


def test_results_remember_how_the_command_was_run(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    script = 'echo threads=$OMP_NUM_THREADS; touch "$SWEEP_size"; echo inside=$(ls "$1" | grep -cx {size})'
    how = {"command": ["sh", "-c", script, "sh", "{dir}"], "in_run_dir": True, "cpus_per_run": 3}
    results = rtsweep.run(SPEC, "out", **how)
    assert results.runs()[["threads", "inside"]].to_numpy().tolist() == [[3, 1]] * 4
    for opened in (results, rtsweep.open("out", **how)):
        opened.verify(all=True)
        assert opened.sim(size=2).row["threads"] == 3
    row = rtsweep.sim(size=2, **how).row
    assert (row["threads"], row["inside"]) == (3, 1)
    with pytest.raises(rtsweep.SweepError, match="threads"):
        rtsweep.open("out", **how | {"cpus_per_run": 1}).verify()


def test_a_replay_keeps_the_timeout():
    spec = {"reps": 1, "params": {"pause_s": 1000}, "outputs": {"x": {"pattern": "(.+)"}}}
    with pytest.warns(UserWarning, match="1 of 1 runs have failed"):
        results = rtsweep.run(spec, command="sleep {pause_s}", run_timeout_s=0.05, keep_going=True)
    assert list(results.failures().cause) == ["timeout"]
    with pytest.raises(rtsweep.SweepError, match="within run_timeout_s"):
        results.sim()


def test_sim_takes_the_spec_of_a_command():
    Path("spec.json").write_text(json.dumps(SPEC | {"outputs": {"area": {"pattern": r"got (\S+)"}}}))
    assert rtsweep.sim("spec.json", command="echo got {size}0", size=2).row["area"] == 20


def test_a_folder_never_supplies_the_command():
    rtsweep.run(SPEC, "out", command=["sh", "-c", "touch ran; echo area={size}"])
    Path("ran").unlink()
    results = rtsweep.open("out")
    for simulate in (results.verify, lambda: results.sim(size=1), lambda: rtsweep.run("out", reps=3)):
        with pytest.raises(rtsweep.SweepError, match="a folder never starts one"):
            simulate()
    assert len(results.runs(costs=True)) == 4 and results.failures().empty
    assert not Path("ran").exists()


def test_files():
    spec = {"reps": 2, "keep": ["*.log"], "studies": {name: {"params": {"label": ["a,b", name]}} for name in "xy"}}
    command = ["sh", "-c", 'echo "$SWEEP_label {rep}" > run.log; echo ok=1']
    results = rtsweep.run(spec, "out", command=command, in_run_dir=True)
    assert (results.files(label="y") / "run.log").read_text() == "y 0\n"
    assert (results.files(study="x", label="a,b", rep=1) / "run.log").read_text() == "a,b 1\n"
    assert results.files(label="y").is_relative_to(results.path)
    for choice, message in [({"study": "x"}, "several match"), ({"label": "y", "rep": 2}, "has not been run")]:
        with pytest.raises(rtsweep.BadInput, match=message):
            results.files(**choice)


def test_costs():
    rtsweep.run(SPEC, "out", command="echo area={size}")
    results = rtsweep.run(SPEC, "out", reps=3, command="echo area={size}")
    runs = results.runs(costs=True)
    assert list(runs.columns[-4:]) == COSTS and runs.drop(columns=COSTS).equals(results.runs())
    assert len(runs) == 6 and (runs.wall_s > 0).all() and set(runs.host) == {socket.gethostname()}
    assert results.runs("polars", costs=True).equals(results.runs(lazy=True, costs=True).collect())

    want = runs.drop(columns="area")
    for frame in (pd.read_parquet("out/costs"), pl.read_parquet(Path("out/costs")).to_pandas()):
        pd.testing.assert_frame_equal(frame.sort_values(["size", "rep"], ignore_index=True), want, check_exact=True)


def test_only_a_command_has_costs(paper):
    with pytest.raises(rtsweep.BadInput, match="it has no costs"):
        rtsweep.open(paper).runs(costs=True)
