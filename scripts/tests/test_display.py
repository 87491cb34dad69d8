"""What a notebook shows of the results: the brief summary, and figures in matplotlib."""

import io
import sys

import matplotlib
import pandas as pd
import pytest
import rtsweep
from matplotlib.figure import Figure

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")
matplotlib.use("agg")

TWO = ["la-dvs", "la-realloc"]
LOADS = [0.1, 0.3, 0.5, 0.7]


def test_a_cell_shows_the_brief_summary_with_text_escaped():
    tasks = pd.DataFrame({"period": [10], "wcet": [2]})
    files = [rtsweep.task_file(tasks, name=name) for name in ("<img src=x>", "b")]
    results = rtsweep.run({"name": "<b>", "reps": 2, "params": {"task_file": files, "horizon_ms": 50}})
    brief, whole = results.summary(brief=True), results.summary()
    assert list(brief.columns[:3]) == ["task_file", "n", "energy_mj_mean"] and len(whole.columns) > 150
    pd.testing.assert_frame_equal(brief, whole[brief.columns])
    page = results._repr_html_()
    assert "&lt;img src=x&gt;.csv" in page and "<img" not in page and "<b>" not in page
    assert page.count("<th>") == len(brief.columns)
    assert "not a results folder" in rtsweep.Results("<gone>")._repr_html_()


def test_truth_values_with_nulls_are_boolean():
    runs = rtsweep.run({"params": {"test": ["none", "qpa"], "policy": "full-speed", "horizon_ms": 50}}).runs()
    assert runs.schedulable.dtype == "boolean" and list(runs.schedulable) == [pd.NA, True]
    assert len(runs[runs.schedulable]) == 1
    assert runs.feasible.dtype == bool


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    tasks = [pd.DataFrame({"period": [10], "wcet": [1 + count / 2]}) for count in range(14)]
    files = [rtsweep.task_file(frame, name=f"=$^^x$ {i}") for i, frame in enumerate(tasks)]
    studies = {
        "line": {"baseline": {"policy": "la-dvs"}, "params": {"policy": TWO, "utilization": LOADS}},
        "panels": {"params": {"policy": TWO, "utilization": LOADS, "dvs_domain": ["shared", "per-core"]}},
        "bar": {"params": {"policy": TWO}},
        "heat": {"params": {"utilization": [*LOADS, 0.8], "exec_ratio": [0.2, 0.4, 0.6, 0.8, 1]}},
        "points": {"params": {"policy": TWO, "partition": ["worst-fit", "first-fit", "best-fit"]}},
        "scatter": {"sample": {"points": 30, "params": {"utilization": [0.1, 0.8], "exec_ratio": [0.1, 1]}}},
        "list": {"params": {"policy": TWO, "task_file": files}},
    }
    return rtsweep.run({"reps": 3, "params": {"horizon_ms": 100}, "studies": studies}, tmp_path_factory.mktemp("all"))


@pytest.fixture(scope="module")
def figures(results):
    return results.figures()


def test_a_curve_has_the_summarys_numbers(results, figures):
    want = results.summary().query("study == 'line' and policy == 'la-realloc'")
    data = figures["line"].data.query("series == 'la-realloc'")
    assert list(data.x) == LOADS and list(data.y) == list(want.energy_mj_ratio)
    ax = Figure().subplots()
    assert figures["line"].plot(ax) is ax
    [curve] = [line for line in ax.lines if line.get_label() == "la-realloc"]
    assert curve.get_xydata().tolist() == data[["x", "y"]].to_numpy().tolist()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("utilization", "energy relative to la-dvs")


def test_bars_stack_up_to_the_total(results, figures):
    ax = figures["bar"].plot(Figure().subplots())
    tops = [bar.get_y() + bar.get_height() for bar in ax.containers[-1]]
    assert tops == pytest.approx(list(results.summary().query("study == 'bar'").energy_mj_mean))
    assert [label.get_text() for label in ax.get_xticklabels()] == TWO


def test_the_other_kinds(results, figures):
    summary = results.summary()
    cells = figures["heat"].plot(Figure().subplots()).images[0].get_array()
    assert [cells[4, 0]] == list(
        summary.query("study == 'heat' and exec_ratio == 1 and utilization == 0.1").energy_mj_mean
    )
    assert [len(ax.collections[0].get_offsets()) for ax in figures["scatter"].plot(Figure().subplots(1, 2))] == [30, 30]
    assert [len(line.get_xdata()) for line in figures["points"].plot(Figure().subplots()).lines] == [2, 2, 2]
    assert set(figures["list"].data.x) == set(summary.task_file.dropna())
    ax = figures["list"].plot(Figure().subplots())
    ax.figure.savefig(io.BytesIO())  # This would fail if a name were read as a formula.
    assert len(ax.get_yticks()) == 14


def test_panels(figures):
    figure = figures["panels"]
    titles = list(figure.data.panel.unique())
    assert [ax.get_title() for ax in figure.plot()] == titles and len(titles) == 2
    assert figure.plot(Figure().subplots(), panel=titles[1]).get_title() == titles[1]
    with pytest.raises(rtsweep.BadInput, match="2 panels"):
        figure.plot(Figure().subplots())


def test_without_matplotlib_or_numbers(figures, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="needs matplotlib"):
        figures["line"].plot()
    with pytest.raises(rtsweep.BadInput, match="in its trace"):
        rtsweep.sim(horizon_ms=20).gantt.plot()
