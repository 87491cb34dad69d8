"""Small counter-examples."""

import json
import os
import shlex
from pathlib import Path

import pandas as pd
import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

GLOBAL = {"placement": "global", "exec_ratio": 1, "horizon_ms": 100}
MISS = "deadline_misses > 0"
NAMED = pd.DataFrame({"name": ["NA", "=b", "007"], "period_ms": [10, 10, 11], "wcet_ms": [2.25, 2.25, 10.5]})


def test_the_tasks_the_command_and_the_run_agree(sweep, capsys):
    small = rtsweep.shrink(tasks=8, utilization=0.69, placement="global", exec_ratio=1, rep=519, while_=MISS)
    assert capsys.readouterr().err == ""
    assert small.tasks.to_dict("list") == {"name": ["T1", "T2", "T3"], "period_ms": [5, 5, 6], "wcet_ms": [1, 1, 6]}
    assert (small.task_count, small.original_task_count, small.utilization) == (3, 8, pytest.approx(0.7))
    assert json.loads(sweep(*shlex.split(small.command)[1:], "--json")) == small.run.row
    assert list(small.run.per_task.deadline_misses) == [0, 0, 1]
    assert repr(small).startswith("name,period_ms,wcet_ms\nT1,5,1\n") and os.listdir() == []
    small.save("small.csv")
    assert rtsweep.sim("small.csv", **GLOBAL).row["energy_mj"] == rtsweep.sim(small.tasks, **GLOBAL).row["energy_mj"]


def test_a_run_of_a_frame_and_a_script_shrinks(monkeypatch):
    edf = rtsweep.script(rank=lambda job: job.deadline_ms, name="mine")
    run = rtsweep.sim(NAMED, scheduler=edf, **GLOBAL)
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    small = run.shrink(MISS, "small.csv")
    assert sorted(small.tasks.name) == sorted(NAMED.name)
    assert Path("small.csv").read_text() == small.table and "small.csv" in small.command
    assert small.run.row["scheduler"] == "mine.star" and small.run.per_task.deadline_misses.sum() > 0
    assert small.run.shrink(MISS).task_count == 3


def test_listed_work_comes_back_as_a_frame():
    small = rtsweep.shrink(NAMED, placement="global", horizon_ms=300, exec_ratio=0.95, while_=MISS)
    assert "job_work_ms" in small.tasks
    again = rtsweep.sim(small.tasks, placement="global", horizon_ms=small.run.row["horizon_ms"])
    assert again.row["deadline_misses"] == small.run.row["deadline_misses"] > 0


def test_a_run_of_a_folder_shrinks():
    results = rtsweep.run({"metrics": {"late": MISS}}, params=GLOBAL | {"task_file": NAMED, "cores": [2, 3]})
    small = results.sim(results.worst("deadline_misses").iloc[0]).shrink("late")
    assert small.run.row["cores"] == 2 and small.run.row["deadline_misses"] > 0
    assert rtsweep.shrink(results.path, cores=2, while_="late").table == small.table


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: rtsweep.shrink(horizon_ms=50, while_=MISS), "deadline_misses"),
        (lambda: rtsweep.shrink(while_="mises > 0"), "^while_: "),
        (lambda: rtsweep.shrink(while_=lambda row: True), "while_ takes a formula as a text"),
        (lambda: rtsweep.shrink(while_=MISS, out="."), "is a folder; out takes the name of a file"),
        (lambda: rtsweep.sim(command="echo y=1").shrink("y > 0"), "only a run of the built-in simulator"),
    ],
)
def test_what_is_refused(ask, message):
    with pytest.raises(rtsweep.BadInput, match=message):
        ask()
