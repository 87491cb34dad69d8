"""Every command and every flag of sweep has a form in Python."""

import inspect
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import rtsweep
from rtsweep import Results, Run
from rtsweep._wording import keyword_of

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

# The functions that have a command's flags as keywords. A method takes those of the model from open.
FUNCTIONS = {
    "best": [Results.best],
    "compare": [Results.compare],
    "effects": [Results.effects],
    "export": [Results.export],
    "failures": [Results.failures],
    "figure": [Results.figure],
    "files": [Results.files],
    "init": [rtsweep.init],
    "params": [rtsweep.params],
    "plan": [rtsweep.plan],
    "report": [Results.report],
    "run": [rtsweep.run],
    "shrink": [rtsweep.shrink],
    "sim": [rtsweep.sim],
    "status": [Results.status],
    "submit": [rtsweep.submit],
    "summary": [Results.summary, Results.table],
    "task-sets": [rtsweep.task_sets],
    "upgrade": [Results.upgrade, rtsweep.open],
    "verify": [Results.verify, rtsweep.open],
    "worst": [Results.worst],
}
KEYWORDS = {"--set": "params", "--no-report": "report", "--progress-json": "progress"}
ATTRIBUTES = {
    "--version": rtsweep.version,
    "figure --output": rtsweep.Figure.save,
    # What shrink returns has a run too.
    **{f"{command} --gantt": Run.gantt for command in ("sim", "shrink")},
    **{f"{command} --per-task": Run.per_task for command in ("sim", "shrink")},
    **{f"{command} --trace": Run.write_trace for command in ("sim", "shrink")},
    **{f"{command} --write-tasks": Run.write_tasks for command in ("sim", "shrink")},
}
ONLY_A_FORMAT = "it only chooses a format, and Python returns the values"
STARTS_NO_RUN = "it says how a run is performed, and this command performs none"
WITHOUT_A_FORM = {
    "help": "Python has its own help()",
    "--help": "Python has its own help()",
    "completion": "it is for a shell",
    "--json": ONLY_A_FORMAT,
    "task-sets --output": ONLY_A_FORMAT,
    "params --command": "the command always refuses it",
    **{
        f"{command} {flag}": STARTS_NO_RUN
        for command in ("init", "params")
        for flag in ("--cpus-per-run", "--in-run-dir", "--run-timeout")
    },
}


def test_every_command_and_flag_has_a_form(sweep):
    commands = re.findall(r"(?m)^  ([a-z-]+)  ", sweep("--help").partition("Available Commands:")[2])
    assert set(commands) - set(WITHOUT_A_FORM) == set(FUNCTIONS)
    met = set(commands)
    lacking = []
    for command in ["", *FUNCTIONS]:
        listed = sweep(*command.split(), "--help").partition("\nFlags:\n")[2]
        keywords = {name for form in FUNCTIONS.get(command, []) for name in inspect.signature(form).parameters}
        for flag in re.findall(r"(?m)^ +(?:-\w, )?(--[a-z-]+)", listed):
            names = {flag, f"{command} {flag}"}
            met |= names
            if KEYWORDS.get(flag, keyword_of(flag)) not in keywords and not names & {*ATTRIBUTES, *WITHOUT_A_FORM}:
                lacking.append(f"{command} {flag}")
    assert lacking == []
    assert {*KEYWORDS, *ATTRIBUTES, *WITHOUT_A_FORM} - met == set()


SPEC = {"reps": 4, "params": {"horizon_ms": 200, "policy": ["la-dvs", "la-realloc"]}}


def test_before_a_sweep(sweep):
    assert rtsweep.version() in sweep("--version") and rtsweep.version()[0].isdigit()
    assert rtsweep.init("paper") == sweep("init", "paper")
    assert "{load}" not in rtsweep.init(command="echo {load}") and "load:" in rtsweep.init(command="echo {load}")
    assert rtsweep.params() == sweep("params")
    estimate = rtsweep.plan(SPEC, reps=5, params={"cores": [2, 3, 4]})
    assert (estimate["points"], estimate["runs"]) == (6, 30)
    assert os.listdir() == []


def test_shards_complete_a_sweep():
    half = rtsweep.run(SPEC, shard=(0, 2), checkpoint_s=0.5)
    assert 0 < half.status()["done"] < 8
    with pytest.raises(rtsweep.SweepError, match="runs are missing"):
        half.summary(require_complete=True)
    assert len(rtsweep.run(SPEC, shard="1/2").summary(require_complete=True)) == 2
    assert not (half.path / "report.html").exists()
    rtsweep.run(SPEC, report=True)
    assert (half.path / "report.html").exists()


def test_export_and_upgrade():
    results = rtsweep.run(SPEC | {"baseline": {"policy": "la-dvs"}})
    results.export("paired.parquet", paired=True, y="wakeups_ratio")
    assert pl.read_parquet(Path("paired.parquet")).equals(results.paired("wakeups_ratio", "polars"))
    results.export("brief.csv", brief=True, y="wakeups")
    assert list(pd.read_csv("brief.csv").columns) == ["policy", "n", "wakeups_mean", "wakeups_ci95"]
    assert len(json.loads(results.table("json"))) == 2
    copy = results.upgrade("copy", workers=1)
    assert copy.path.name == "copy" and copy.compare(results)["shared_runs"] == 8
    copy.verify(workers=1)


def test_views_of_one_run():
    run = rtsweep.sim(tasks=5, horizon_ms=300, rep=2)
    assert run.per_task.jobs.sum() == run.row["jobs_released"]
    assert run.per_task.response_bound_ms.dtype == float
    run.write_tasks("tasks.csv")
    assert rtsweep.sim("tasks.csv", horizon_ms=300, rep=2).row["energy_mj"] == run.row["energy_mj"]
    run.write_trace("trace.json")
    assert json.loads(Path("trace.json").read_text())["traceEvents"]


def test_a_row_says_which_run_to_perform():
    sample = {"points": 2, "params": {"exec_ratio": [0.1, 1]}}
    params = {"generator": ["randfixedsum", "fill"], "tasks": [3, 5], "period_menu_ms": [[5, 10], [10, 20]]}
    results = rtsweep.run({"reps": 2, "sample": sample, "params": params | {"horizon_ms": 50}})
    worst = results.worst("energy_mj", top=3)
    assert [results.sim(row).row["energy_mj"] for row in worst.itertuples()] == list(worst.value)
    runs = results.runs()
    assert runs.tasks.isna().any()
    for row in (runs.iloc[1], runs.iloc[-1], results.runs("polars").row(3, named=True)):
        assert results.sim(row).row["energy_mj"] == row["energy_mj"]
    assert results.sim(runs.iloc[1], rep=0).row["energy_mj"] == runs.energy_mj[0]
    with pytest.raises(rtsweep.BadInput, match="one row"):
        results.sim(worst)


def test_a_programs_parameter_may_be_named_run_timeout_s():
    assert rtsweep.sim(program=lambda run_timeout_s=1.0: run_timeout_s, run_timeout_s=7).row["value"] == 7
    with pytest.raises(rtsweep.SweepError, match="within run_timeout_s"):
        rtsweep.sim(command="sleep 100", run_timeout_s=0.05)


@pytest.fixture
def sbatch_calls(tmp_path, monkeypatch):
    """Puts a stand-in for sbatch on the PATH, and returns the file to which that adds its arguments."""
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/sbatch").write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" >> "{tmp_path}/calls"\necho 17\n')
    (tmp_path / "bin/scontrol").write_text("#!/bin/sh\necho MaxArraySize = 1001\n")
    for stand_in in (tmp_path / "bin").iterdir():
        stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    return tmp_path / "calls"


def perform_the_only_shard():
    [script] = Path("results/spec/slurm").glob("*/shard.sh")
    subprocess.run(["bash", script, "0"], env=os.environ | {"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    return rtsweep.open("results/spec").runs()


def test_a_submitted_function_outlives_its_interpreter(sbatch_calls):
    call = "rtsweep.submit({'params': {'x': [1, 2]}}, shards=1, sbatch=['--time=5'], program=lambda x=0: x * scale"
    script = f"import rtsweep; scale = 3; print({call}, dry_run=True))"
    assert "#SBATCH" in subprocess.check_output([sys.executable, "-c", script], text=True)
    assert os.listdir() == [] and not sbatch_calls.exists()
    printed = subprocess.check_output([sys.executable, "-c", script.replace("True", "False")], text=True)
    assert "array job 17" in printed and "--time=5" in sbatch_calls.read_text().split("\n")
    assert list(perform_the_only_shard().value) == [3, 6]


def test_a_submitted_frame_is_copied(sbatch_calls):
    rtsweep.submit({"params": {"task_file": pd.DataFrame({"period": [10], "wcet": [2]})}}, shards=1)
    assert f"--chdir={Path.cwd()}" in sbatch_calls.read_text().split("\n")
    assert list(perform_the_only_shard().jobs_released) == [1000]
