"""The numbers of each kind of figure are those that numpy gives for the runs, and matplotlib draws them."""

import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
import rtsweep
from matplotlib.figure import Figure
from scipy import stats

matplotlib.use("agg")

SPEC = {
    "reps": 41,
    "params": {"method": ["old", "new"], "size": [1, 2, 4], "gain": [0.5, 2.0]},
    "baseline": {"method": "old"},
    "figures": {
        "box": {"kind": "box", "x": "size", "y": "cost_ratio", "where": "gain == 2"},
        "pooled": {"kind": "box", "x": "size", "y": "wait", "over": "gain"},
        "cdf": {"kind": "cdf", "y": "wait", "series": "method", "panels": "size", "over": "gain"},
        "bar": {"kind": "bar", "x": "size", "y": "cost", "where": "gain == 2"},
        "front": {"kind": "pareto", "x": "cost", "y": "wait_p90", "series": "method"},
        "weighted": {"kind": "line", "x": "gain", "y": "fits", "over": "size", "weight": "size"},
        "heat": {"kind": "heat", "x": "size", "y": "cost", "where": "gain == 2"},
    },
}


def queue(method="old", size=1, gain=1.0, seed=0):
    random = np.random.default_rng([seed, size, int(method == "new")])
    if method == "new" and size == 4 and gain == 2:
        raise ValueError("every run fails here")
    if method == "old" and size == 2 and random.random() < 0.1:
        raise ValueError("some runs fail here")
    cost = (size + gain) * random.lognormal(0, 0.3)
    wait = round(8 / size * gain**0.5 * random.exponential(), 1) if random.random() < 0.9 else None
    return {"cost": cost, "wait": wait, "fits": bool(cost < 4)}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with pytest.warns(UserWarning, match="runs have failed"):
        return rtsweep.run(SPEC, tmp_path_factory.mktemp("kinds") / "out", program=queue, keep_going=True)


@pytest.fixture(scope="module")
def figures(results):
    return results.figures()


@pytest.fixture(scope="module")
def runs(results):
    runs = results.runs()
    base = runs[runs.method == "old"].set_index(["size", "gain", "rep"]).cost.rename("base")
    return runs.join(base, on=["size", "gain", "rep"]).eval("cost_ratio = cost / base")


@pytest.mark.parametrize(("name", "measure", "gains"), [("box", "cost_ratio", [2]), ("pooled", "wait", [0.5, 2])])
def test_a_box_has_numpys_quartiles(figures, runs, name, measure, gains):
    data = figures[name].data
    assert len(data) == 6
    for box in data.itertuples():
        values = runs[(runs.method == box.series) & (runs["size"] == box.x) & runs.gain.isin(gains)][measure].dropna()
        expected = np.percentile(values, [0, 25, 50, 75, 100]) if len(values) else [np.nan] * 5
        np.testing.assert_array_equal([box.low, box.q1, box.y, box.q3, box.high], expected)
        assert box.n == len(values)
    assert data.query("series == 'new' and x == 4").n_failed.item() == 41


def test_a_cdf_has_every_step(figures, runs):
    curves = figures["cdf"].data.groupby(["series", "panel"])
    assert len(curves) == 6
    for (method, panel), steps in curves:
        values = runs[(runs.method == method) & (runs["size"] == int(panel.removeprefix("size=")))].wait.dropna()
        distinct, counts = np.unique(values, return_counts=True)
        assert list(steps.x) == list(distinct)
        assert list(steps.y) == list(counts.cumsum() / len(values))


def test_a_cdf_of_many_runs_is_close_and_the_same_from_shards(tmp_path):
    params = {"horizon_ms": 5, "tasks": 3, "cores": 2}
    spec = {"reps": 6000, "params": params, "figures": {"f": {"kind": "cdf", "y": "energy_mj"}}}
    whole = rtsweep.run(spec, tmp_path / "whole", workers=1)
    for shard in (2, 0, 1):
        parts = rtsweep.run(spec, tmp_path / "parts", shard=(shard, 3), workers=2)
    figure = whole.figure("f")
    assert parts.figure("f") == figure
    values, steps = np.sort(whole.runs().energy_mj), figure.data
    assert 500 < len(steps) <= 2001 and (steps.x.iloc[0], steps.x.iloc[-1]) == (values[0], values[-1])
    assert list(steps.y) == list(np.searchsorted(values, steps.x, side="right") / 6000)
    drawn = steps.y.to_numpy()[np.searchsorted(steps.x, values, side="right") - 1]
    assert 0 < np.max(np.searchsorted(values, values, side="right") / 6000 - drawn) < 0.001


def test_bars_have_means_and_intervals(figures, runs):
    bars = figures["bar"].data.dropna(subset="y")
    assert len(bars) == 5
    for bar in bars.itertuples():
        values = runs[(runs.method == bar.series) & (runs["size"] == bar.x) & (runs.gain == 2)].cost
        interval = stats.t.interval(0.95, len(values) - 1, values.mean(), values.sem())
        assert (bar.y, bar.low, bar.high) == pytest.approx((values.mean(), *interval), rel=1e-9)


def test_a_front_has_the_points_that_none_of_their_series_dominates(figures, runs):
    data = figures["front"].data
    points = runs.groupby(["method", "size", "gain"]).agg(x=("cost", "mean"), y=("wait", lambda w: w.quantile(0.9)))
    placed = data.dropna(subset="y").set_index(["method", "size", "gain"])
    assert len(data) == 12 and len(placed) == len(points) == 11 and 0 < placed.front.sum() < 11
    for key, point in points.iterrows():
        rivals = points.loc[key[0]]
        beaten = (rivals <= point).all(axis=1) & (rivals < point).any(axis=1)
        assert placed.front[key] == (not beaten.any())
        assert (placed.x[key], placed.y[key]) == pytest.approx((point.x, point.y), rel=1e-12)


def test_weighted_schedulability_is_one_figure(figures, runs):
    shares = runs.groupby(["method", "gain", "size"]).fits.mean().astype(float)
    data = figures["weighted"].data
    assert len(data) == 4
    for point in data.itertuples():
        own = shares[point.series, point.x]
        assert point.y == pytest.approx(np.average(own, weights=own.index), rel=1e-12)


def test_the_keys_are_keywords_too(results, figures):
    for name in ("cdf", "front", "weighted", "box"):
        assert results.figure(**SPEC["figures"][name]).content == figures[name].content
    with pytest.raises(rtsweep.BadInput, match="a cdf has no key x"):
        results.figure(kind="cdf", x="size")
    with pytest.raises(rtsweep.BadInput, match="a heat map needs two parameters"):
        results.figure(kind="heat", over="size", where="gain == 2")


def test_matplotlib_draws_the_numbers(figures):
    def drawn(name, **choice):
        ax = figures[name].plot(Figure().subplots(), **choice)
        ax.figure.savefig(io.BytesIO())
        return ax, figures[name].data

    ax, data = drawn("bar")
    np.testing.assert_array_equal([bar.get_height() for bar in ax.patches], data.y)
    assert len({bar.get_x() for bar in ax.patches}) == 6
    ax, data = drawn("pooled")
    assert [box.get_y() + box.get_height() for box in ax.patches] == pytest.approx(list(data.q3))
    assert [label.get_text() for label in ax.get_xticklabels()] == ["1", "2", "4"]
    ax, data = drawn("cdf", panel="size=2")
    assert list(ax.lines[0].get_ydata()) == [0, *data.query("panel == 'size=2' and series == 'new'").y]
    ax, data = drawn("front")
    joined = [line.get_xdata() for line in ax.lines if line.get_linestyle() == "-"]
    assert list(np.concatenate(joined)) == list(data.x[data.front])
    ax, data = drawn("heat")
    assert [label.get_text() for label in ax.get_yticklabels()] == list(pd.unique(data.method)) == ["new", "old"]
