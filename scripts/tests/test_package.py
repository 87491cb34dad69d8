"""The package rtsweep."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rtsweep
from nbclient import NotebookClient

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
SPEC = {
    "reps": np.int64(5),
    "baseline": {"policy": "la-dvs"},
    "params": {"policy": ("la-dvs", "la-realloc"), "utilization": np.arange(0.1, 0.45, 0.1), "cores": range(2, 4)},
    "metrics": {"per_job_mj": "energy_mj / jobs_released"},
}


def test_run_resumes_and_reads():
    rtsweep.run(SPEC, "-out", reps=2)
    results = rtsweep.run(SPEC, out="-out", params={"exec_ratio": np.float32(0.5)})
    runs = results.runs()
    assert len(runs) == 80 and sorted(set(runs.utilization)) == [0.1, 0.2, 0.3, 0.4]
    assert list(runs.per_job_mj) == list(runs.energy_mj / runs.jobs_released)
    assert results.runs("polars").equals(results.runs(lazy=True).collect())
    paired = rtsweep.open("-out").paired("wakeups_ratio")
    means = paired.groupby("point", sort=False).energy_mj_ratio.mean()
    np.testing.assert_allclose(means, results.summary().energy_mj_ratio, rtol=1e-14)
    assert "wakeups_ratio" in paired
    assert results.summary("polars", y="wakeups", over="cores")["n"].to_list() == [10] * 8
    assert results.effects("energy_mj").param[0] == "utilization"
    assert results.worst("energy_mj_ratio", 1).value[0] == paired.energy_mj_ratio.max()
    assert r"\begin{tabular}" in results.table("latex")
    assert results.compare(rtsweep.run(SPEC, "other", reps=1))["shared_runs"] == 16
    results.verify(all=True)


def test_lazy_frames_read_the_parts(paper):
    lazy = rtsweep.open(paper).runs(lazy=True)
    assert isinstance(lazy, pl.LazyFrame) and lazy.select(pl.len()).collect().item() == 14700


def test_figures_and_one_run():
    results = rtsweep.run(SPEC | {"figures": {"mine": {"y": "wakeups"}}})
    assert list(results.figures()) == ["mine", "main", "main-parts"]
    assert results.figure(y="sleep_ms").name == "main-y_sleep_ms"
    results.figure("mine").save("mine.pdf")
    assert Path("mine.pdf").read_bytes().startswith(b"%PDF")
    assert "&lt;h1&gt;spec" in results.report()._repr_html_()

    run = results.sim(policy="la-realloc", utilization=0.3, cores=2, rep=3, window_ms=(100, 150))
    assert run.row["energy_mj"] == rtsweep.sim(policy="la-realloc", rep=3).row["energy_mj"]
    assert run.trace.energy_mj.sum() == pytest.approx(run.row["energy_mj"])
    assert b">140<" in run.gantt.content[".svg"]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"params": {"utilisation": 0.3}}, 'the nearest is "utilization"'),
        ({"params": {"cores": np.array([2.5])}}, "whole number"),
        ({"params": {"utilization": np.nan}}, "NaN"),
        ({"params": {"cores": object()}}, "cannot hold"),
        ("papr", 'the nearest is "paper"'),
    ],
)
def test_bad_input(spec, message):
    with pytest.raises(rtsweep.BadInput, match=message):
        rtsweep.run(spec)
    assert not Path("results").exists()


MODEL = """
import dataclasses, os, pathlib, time, typing
import numpy, rtsweep

@dataclasses.dataclass
class Sizes:
    size: int
    is_named: bool
    scaled: float

def measure(
    data: pathlib.Path, seed: int, label: str = "", scale: typing.Annotated[float, rtsweep.Param(min=0)] = 1,
    kind: typing.Literal["a", "b"] = "a", pause_s: float | None = None,
) -> Sizes:
    print("chatter")
    assert isinstance(scale, float)
    if pause_s:
        pathlib.Path(f"{os.getpid()}.pid").touch()
        time.sleep(pause_s)
    return Sizes(numpy.int64(len(data.read_bytes())), data.name == label, scale * seed)

rtsweep.serve(measure)
"""


@pytest.fixture
def model():
    Path("my model.py").write_text(MODEL)
    Path('a "b", $c.txt').write_text("12345")
    return [sys.executable, Path("my model.py")]


def test_serve(model):
    name = 'a "b", $c.txt'
    results = rtsweep.run({"reps": 3, "params": {"data": Path(name), "label": [name, "é"], "scale": 2}}, program=model)
    runs = results.runs()
    assert list(runs["size"]) == [5] * 6 and list(runs.is_named) == [True] * 3 + [False] * 3
    assert runs.scaled.nunique() == 3 and runs["size"].dtype == np.int64
    assert rtsweep.sim(program=model, data=name, label=name).row["is_named"]
    Path(name).unlink()
    results.verify()
    assert results.sim(label=name, rep=1).row["scaled"] == runs.scaled[1]
    for params, message in [
        ({}, "no default for data"),
        ({"scale": -1}, "out of range"),
        ({"kind": "c"}, "unknown kind"),
    ]:
        with pytest.raises(rtsweep.BadInput, match=message):
            rtsweep.run({"params": params}, program=model)


def is_gone(pid):
    with contextlib.suppress(ProcessLookupError):
        os.kill(pid, 0)
        return False
    return True


# Jupyter signals the whole group, and kill only Python. For Windows, terminate() is made to kill as it does there.
AS_ON_WINDOWS = (
    "import subprocess; subprocess.Popen.terminate = subprocess.Popen.kill; rtsweep._command.TERMINATE_KILLS = True"
)


@pytest.mark.parametrize(("whole_group", "setup"), [(True, "pass"), (False, "pass"), (False, AS_ON_WINDOWS)])
def test_interrupting_saves_and_leaves_nothing(model, whole_group, setup):
    spec = {"reps": 4, "params": {"data": "*.txt", "pause_s": [0, 1000]}}
    script = f"import rtsweep; {setup}; rtsweep.run({spec}, 'out', workers=1, program={list(map(str, model))})"
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True, stderr=subprocess.PIPE) as python:
        while not (pids := list(Path().glob("*.pid"))) and python.poll() is None:
            time.sleep(0.01)
        (os.killpg if whole_group else os.kill)(python.pid, signal.SIGINT)
        assert b"KeyboardInterrupt" in python.communicate()[1]
    assert is_gone(int(pids[0].stem)) and is_gone(-python.pid)
    assert len(rtsweep.open("out").runs()) == 4


def test_a_hint_shows_while_the_program_hangs():
    script = "import rtsweep; rtsweep.sim(program=['sh', '-c', 'read -r request'])"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as python:
        assert b"note: still waiting for the program's first line" in python.stderr.readline()
        python.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in python.communicate()[1]


THREADED_MODEL = """
import os, numpy, rtsweep

def threads() -> int:
    numpy.ones((300, 300)) @ numpy.ones((300, 300))
    return len(os.listdir("/proc/self/task"))

rtsweep.serve(threads)
"""


@pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs /proc, and two CPUs")
def test_blas_has_one_thread_unless_the_user_sets_more(monkeypatch):
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    program = [sys.executable, "-c", THREADED_MODEL]
    assert rtsweep.sim(program=program).row["threads"] == 1
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    assert rtsweep.sim(program=program).row["threads"] == 2


def test_examples():
    queue = rtsweep.run(
        EXAMPLES / "program/plain.yaml", program=[sys.executable, EXAMPLES / "program/plain.py"]
    ).summary()
    assert all(abs(queue.wait_ms_mean - queue.load / (1 - queue.load)) < 2 * queue.wait_ms_ci95)

    simso = rtsweep.run(EXAMPLES / "program/on_simso.yaml", program=[sys.executable, EXAMPLES / "program/on_simso.py"])
    runs = simso.runs()
    assert (runs.groupby(["utilization", "rep"]).jobs.nunique() == 1).all()
    assert (
        runs[runs.scheduler == "LLREF"].deadline_misses.sum() == 0 < runs[runs.scheduler == "EDF"].deadline_misses.sum()
    )
    simso.verify(all=True)


def test_notebook():
    notebook = nbformat.read(Path(__file__).parents[1] / "figure3.ipynb", as_version=4)
    NotebookClient(notebook).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 3
    for piece in ('<progress value="14700" max="14700">', "<iframe"):
        assert any(piece in data.get("text/html", "") for data in shown)
    assert len(pd.read_parquet("results/paper/runs")) == 14700
