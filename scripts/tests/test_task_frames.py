"""Task sets as frames, in both directions."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

TASKS = pd.DataFrame({"name": ["a", "b"], "period_ms": [10, 25], "wcet_ms": [0.1 + 0.2, 1 / 3]})


def as_read(frame):
    return rtsweep.task_sets(task_file=frame)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_one_of_the_sets_gives_the_generators_run(library, capsys):
    shape = {"tasks": 4, "deadline_spread": 0.5}
    sets = rtsweep.task_sets(reps=3, seed=7, library=library, utilization=np.array([0.2, 0.4]), **shape)
    assert len(sets) == 2 * 3 * 4
    run = rtsweep.sim(sets[-4:], seed=7, rep=2)
    assert run.row["energy_mj"] == rtsweep.sim(seed=7, rep=2, utilization=0.4, **shape).row["energy_mj"]
    assert capsys.readouterr().err == ""
    with pytest.raises(rtsweep.BadInput, match="several task sets, which differ in rep, utilization"):
        rtsweep.sim(sets)


def test_numbers_and_names_are_exact():
    wcets_ms = [0.1 + 0.2, 1 / 3, 1e-05, 1.125, *np.random.default_rng(1).random(3)]
    names = ["#1", "a,b", '"q"', "=x", "é ö", "-", "1.000"]
    frame = pd.DataFrame({"name": names, "period_ms": 10.000001, "wcet_ms": wcets_ms})
    for given in (frame, frame.set_index("name"), pl.from_pandas(frame).lazy()):
        read = as_read(given)
        assert read[frame.columns].to_dict("list") == frame.to_dict("list")


def test_an_index_of_texts_names_the_tasks():
    unnamed = TASKS.drop(columns="name").set_axis(["x", "#y"])
    assert list(as_read(unnamed).name) == list(as_read(unnamed.rename_axis("id")).name) == ["x", "#y"]
    assert list(as_read(unnamed.assign(Task=["a", "b"])).name) == ["a", "b"]
    assert list(as_read(unnamed.set_axis([5, 7])).name) == ["T1", "T2"]
    by_period = as_read(pd.DataFrame({"period": ["10ms", "1s"], "wcet_ms": 1}).set_index("period"))
    assert list(by_period.name) == ["T1", "T2"] and list(by_period.period_ms) == [10, 1000]


def test_nulls_lists_and_durations():
    frame = pd.DataFrame(
        {
            "period": pd.to_timedelta(["10ms", "1500001ns"]),
            "wcet (us)": [100, 200],
            "deadline_ms": [None, 1],
            "arrival_times_ms": [np.array([0, 12.5]), None],
        }
    )
    read = as_read(frame)
    assert list(read.period_ms) == [10, 1.500001] and list(read.wcet_ms) == [0.1, 0.2]
    assert list(read.deadline_ms) == [10, 1] and read.arrival_times_ms[0] == "0 12.5"


def test_frames_sweep_beside_the_users_own_files(tmp_path):
    Path("sets").mkdir()
    for path in ("sets/one.csv", "../two.csv", tmp_path / "three.csv"):
        Path(path).write_text("period,wcet\n10,2\n")
    named = rtsweep.task_file(TASKS[:1], name="brakes")
    spec = {
        "params": {"horizon_ms": 50, "task_file": [TASKS, named, "sets/*.csv", "../*wo.csv", tmp_path / "three.csv"]}
    }
    results = rtsweep.run(spec)
    assert results.path == Path("results/spec").absolute() and sorted(os.listdir()) == ["results", "sets"]
    own = {"sets/one.csv", "../two.csv", str(tmp_path / "three.csv")}
    assert set(results.runs().task_file) == own | {"brakes.csv", rtsweep.task_file(TASKS).name}
    assert results.sim(task_file=TASKS).row["task_count"] == 2
    results.verify(all=True)
    assert rtsweep.run(spec, reps=2).path == results.path
    with pytest.raises(rtsweep.BadInput, match="made with another brakes.csv"):
        results.sim(task_file=rtsweep.task_file(TASKS, name="brakes"))


def test_a_frame_overrides_a_file_a_built_in_spec_or_a_folder():
    Path("specs").mkdir()
    Path("specs/mine.yaml").write_text("name: named\nparams: {horizon_ms: 50}")
    results = rtsweep.run("specs/mine.yaml", params={"task_file": TASKS})
    assert results.path == Path("results/named").absolute()
    assert rtsweep.run("results/named", params={"task_file": [TASKS, TASKS[:1]]}).status()["done"] == 2
    assert os.listdir("results") == ["named"]
    Path("league").mkdir()
    assert rtsweep.plan("league", reps=1, params={"task_file": TASKS})["name"] == "league"


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (lambda: TASKS[:0], "no rows"),
        (lambda: TASKS.drop(columns="wcet_ms"), r"^tasks-\w{8}\.csv.*wcet"),
        (lambda: rtsweep.task_file(TASKS, name="../a"), "plain file"),
        (lambda: [rtsweep.task_file(TASKS[:count], name="a") for count in (1, 2)], "two different inputs"),
        (lambda: [rtsweep.task_file(TASKS, name="own"), "*.csv"], "own.csv names both"),
    ],
)
def test_bad_frames(value, message):
    Path("own.csv").write_text("period,wcet\n10,2\n")
    with pytest.raises(rtsweep.BadInput, match=message):
        rtsweep.plan({"params": {"task_file": value()}})
