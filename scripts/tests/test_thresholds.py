"""Searches for a threshold, and their replays."""

import pandas as pd
import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

TWO = pd.DataFrame({"wcet_ms": [1, 2], "period_ms": [4, 10]})
RM = {"task_file": TWO, "cores": 1, "scheduler": "rm", "test": "rta", "exec_ratio": 1, "horizon_ms": 20}
BREAKDOWN = {"param": "wcet_scale", "from": 0.1, "to": 10, "holds": "schedulable", "tolerance": 0.001}


def test_a_search_is_replayed_at_its_threshold():
    results = rtsweep.run(params=RM, threshold=BREAKDOWN)
    run = results.sim(results.runs().iloc[0])
    assert (run.row["threshold"], run.row["wcet_scale"], run.row["threshold_monotone"]) == (2, None, True)
    assert list(run.per_task.max_response_ms) == pytest.approx([2, 8])
    assert run.trace.energy_mj.sum() == pytest.approx(run.row["energy_mj"])
    assert run.gantt.content[".svg"]
    assert list(results.task_sets().wcet_ms) == [2, 4]
    assert list(results.jobs().query("name == 'T2'").work_ms) == [4, 4]
    results.verify(all=True)


def test_any_row_of_a_search_says_which_run_to_perform():
    search = BREAKDOWN | {"holds": "feasible", "from": 1}
    derive = {"tasks": "3 * cores", "exec_ratio": "1 / wcet_scale"}
    results = rtsweep.run(params={"cores": [1, 2], "horizon_ms": 50}, derive=derive, threshold=search, reps=2)
    runs, worst = results.runs(), results.worst("threshold", 4)
    assert [results.sim(row).row["threshold"] for row in runs.itertuples()] == list(runs.threshold)
    assert [results.sim(row).row["threshold"] for row in worst.itertuples()] == list(worst.value)


def test_a_function_and_a_command_are_searched():
    def beam(load=0.0, strength=1.0):
        return {"margin": strength - load}

    search = {"param": "load", "from": 0, "to": 8, "holds": "margin >= 0"}
    results = rtsweep.run(params={"strength": [-1, 2.5, 9]}, threshold=search, program=beam)
    assert results.runs("polars")["threshold"].to_list() == [None, 2.5, 8]
    assert list(results.runs().threshold_capped) == [False, False, True]
    assert results.sim(strength=2.5).row["threshold"] == 2.5
    assert rtsweep.run(params={"strength": [-1, 2.5, 9]}, threshold=search, program=beam).path == results.path
    results = rtsweep.run(threshold=search, command="sh -c 'echo margin=$((5 - {load}))'")
    assert results.sim().row["threshold"] == 5


def test_the_advice_for_the_fewest_cores_works():
    search = {"param": "cores", "from": 8, "to": 1, "holds": "feasible"}
    with pytest.raises(rtsweep.BadInput, match="grows with cores") as raised:
        rtsweep.run(threshold=search)
    advised = {"rtsweep": rtsweep}
    for line in str(raised.value).split("\n")[1:3]:
        exec(line.strip().replace("reps=100", "reps=2"), advised)
    # The sets have a total utilization of 2.4.
    assert list(rtsweep.run(params=advised["params"] | {"horizon_ms": 10}, threshold=search).runs().threshold) == [3, 3]


def test_the_advice_for_shrinking_a_search_works():
    with pytest.raises(rtsweep.BadInput, match="add while_= to: rtsweep.shrink") as raised:
        rtsweep.run(params=RM, threshold=BREAKDOWN).sim().shrink("not schedulable")
    call = str(raised.value).partition(" to: ")[2].removesuffix(")") + ", while_='not schedulable')"
    assert eval(call, {"rtsweep": rtsweep, "VALUE": 2.1}).run.row["schedulable"] is False


def test_a_summary_warns_of_capped_searches(tmp_path, capsys):
    params = {"cores": 1, "utilization": 0.1, "test": "qpa", "horizon_ms": 0}
    search = {"param": "wcet_scale", "from": 1, "to": 2, "holds": "schedulable"}
    results = rtsweep.run({"params": params, "threshold": search}, out=tmp_path / "capped", report=False)
    for options in ({}, {"brief": True}, {"y": "threshold"}):
        capsys.readouterr()
        assert list(results.summary(**options).threshold_capped_mean) == [1]
        assert "1 were capped at 2" in capsys.readouterr().err
    results.worst("threshold")
    assert "you may mean lowest=True" in capsys.readouterr().err
