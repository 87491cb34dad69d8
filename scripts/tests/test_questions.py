"""where=, percentiles, weighted means, the best value, and the frames of tasks and jobs."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import rtsweep
from scipy import stats

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

SPEC = {
    "reps": 23,
    "baseline": {"policy": "la-dvs"},
    "params": {
        "policy": ["pure-dvs", "la-dvs", "la-realloc"],
        "utilization": [0.1, 0.4, 0.9],
        "cores": [2, 3],
        "tasks": 6,
        "horizon_ms": 200,
    },
    "metrics": {"thrifty": "energy_mj < 200", "some_mj": "energy_mj / (rep % 3)"},
    "figures": {"tail": {"x": "utilization", "y": "energy_mj_p90"}},
}
POINT = ["policy", "utilization", "cores"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return rtsweep.run(SPEC, tmp_path_factory.mktemp("questions") / "results")


def test_where_chooses_runs(results):
    runs = results.runs()
    where = ["cores == 3", "wakeups > 2 and rep < 5"]
    wanted = runs.query(" and ".join(where))
    assert 0 < len(wanted) < 45
    assert list(results.runs(where=where).energy_mj) == list(wanted.energy_mj)
    assert results.runs(lazy=True, where=where).collect()["energy_mj"].to_list() == list(wanted.energy_mj)
    assert list(results.paired(where=where).energy_mj_ratio) == list(results.paired().energy_mj_ratio[wanted.index])
    assert results.worst("energy_mj", 1, where=where).value[0] == wanted.energy_mj.max()
    results.export("some.csv", where=where)
    assert len(pd.read_csv("some.csv")) == len(wanted)


def test_where_chooses_points(results):
    wanted = list(results.summary().query("cores == 3").energy_mj_mean)
    for options in ({}, {"brief": True}, {"y": "energy_mj"}):
        assert list(results.summary(where="cores == 3", **options).energy_mj_mean) == wanted
    assert len(results.table("csv", where="cores == 3").splitlines()) == 1 + 9
    assert set(results.effects("energy_mj", where="cores == 3").param) == {"policy", "utilization"}
    assert list(results.figures(where="cores == 3")) == list(results.figures())
    assert set(results.figure("tail", where="utilization < 0.5").data.x) == {0.1, 0.4}
    assert results.figure(y="wakeups", where="cores == 3").name.startswith("main-y_wakeups")
    assert "narrowed to 9 of 18 points" in results.report(where="cores == 3").path.read_text()


@pytest.mark.parametrize("metric", ["energy_mj", "energy_mj_ratio", "wakeups", "some_mj"])
def test_percentiles_are_exactly_numpys(results, metric):
    percents = [0, 0.1, 5, 25, 33.3, 50, 90, 99, 99.9, 100]
    names = [f"{metric}_p{percent}" for percent in percents]
    points = results.paired().groupby(POINT, sort=False)[metric]
    wanted = [list(np.percentile(values.dropna(), percents)) for _, values in points]
    assert results.summary(y=names)[names].to_numpy().tolist() == wanted
    assert results.summary("polars", y=names, brief=True)[names].to_numpy().tolist() == wanted


@pytest.mark.parametrize("metric", ["energy_mj", "thrifty"])
@pytest.mark.parametrize("weight", ["utilization", "utilization * jobs_released"])
def test_weighted_means_are_numpys(results, metric, weight):
    pools = results.runs().groupby(["policy", "cores"])
    summary = results.summary(y=metric, over="utilization", weight=weight).set_index(["policy", "cores"])
    assert len(summary) == len(pools) == 6
    for key, runs in pools:
        wanted = np.average(runs[metric], weights=runs.eval(weight))
        assert summary[f"{metric}_mean"][key] == pytest.approx(wanted, rel=1e-13)


def test_the_interval_of_a_weighted_mean_is_across_reps(results):
    where = 'policy == "la-dvs" and cores == 2'
    by_rep = [
        np.average(runs.energy_mj, weights=runs.utilization) for _, runs in results.runs(where=where).groupby("rep")
    ]
    summary = results.summary(y="energy_mj", over="utilization", weight="utilization", where=where)
    assert summary.energy_mj_ci95[0] == pytest.approx(stats.t.ppf(0.975, 22) * stats.sem(by_rep), rel=1e-9)


def test_best_has_the_lowest_mean(results):
    summary = results.summary().set_index("policy")
    best = results.best("energy_mj", over="policy")
    assert list(best.columns[:5]) == ["study", "cores", "utilization", "best", "mean"] and len(best) == 6
    for row in best.itertuples():
        means = summary.query(f"cores == {row.cores} and utilization == {row.utilization}").energy_mj_mean
        assert (row.best, row.mean, row.n) == (means.idxmin(), means.min(), 23)
        assert sorted([row.best] + row.tied + row.worse) == sorted(means.index)
    highest = results.best("energy_mj", over="utilization", highest=True, where="cores == 2", library="polars")
    assert highest["best"].to_list() == [0.9] * 3 and highest.schema["tied"] == pl.List(pl.Float64)


def test_best_keeps_its_types_if_nothing_qualifies(results, capsys):
    best = results.best("energy_mj", over="cores", subject_to=["n > 1", "energy_mj_max < 0"])
    assert best["mean"].dtype == float and best.best.isna().all() and list(best.excluded) == [[2, 3]] * 9
    assert "no value of cores meets subject_to" in capsys.readouterr().err


def test_best_leaves_a_parameter_its_name():
    def cost(x=0, twice=0, low=0):
        return {"cost": (x - low) ** 2}

    results = rtsweep.run(params={"x": [1, 2, 3], "low": [2, 3]}, derive={"twice": "2 * x"}, program=cost, reps=2)
    best = results.best("cost", over="x")
    assert best[["low", "best", "twice", "low_"]].to_numpy().tolist() == [[2, 2, 4, 0], [3, 3, 6, 0]]


def test_tasks_and_jobs_add_up_to_their_runs(results):
    where = 'policy == "la-realloc" and cores == 2 and rep < 2'
    runs, tasks = results.runs(where=where), results.per_task(where=where)
    jobs = results.jobs("polars", where=where, workers=1)
    assert list(tasks.groupby(["utilization", "rep"]).jobs.sum()) == list(runs.jobs_released)
    assert len(jobs) == runs.jobs_released.sum()
    results.export("jobs.parquet", jobs=True, where=where)
    assert pl.read_parquet("jobs.parquet", glob=False).equals(jobs)


def test_one_set_of_the_results_is_a_task_file(results):
    where = 'policy == "la-dvs" and cores == 2 and utilization == 0.4 and rep == 3'
    again = rtsweep.sim(results.task_sets(where=where), policy="la-dvs", horizon_ms=200, rep=3)
    assert again.row["energy_mj"] == results.runs(where=where).energy_mj[0]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda r: r.summary(where="cores > 4"), ': where "cores > 4": it keeps none of the 18 points'),
        (lambda r: r.runs(where="", lazy=True), 'where cannot be ""'),
        (lambda r: r.summary(weight="utilization"), "weight: it needs over="),
        (lambda r: r.summary(over="cores", weight="loda"), ': weight "loda": unknown column'),
        (lambda r: r.best("energy_mj_p99", over="policy"), "set a limit with subject_to='energy_mj_p99 <= LIMIT'"),
        (lambda r: r.best(over="polcy"), "over: "),
        (lambda r: r.export("a.csv", jobs=True, per_task=True), "per_task and jobs ask for different tables"),
        (lambda r: r.export("a.csv", workers=1), "workers goes with per_task, task_sets or jobs"),
        (lambda r: rtsweep.run(command="echo y=1").per_task(), ": per_task is for the built-in simulator"),
    ],
)
def test_an_error_is_in_pythons_terms(results, ask, message):
    with pytest.raises(rtsweep.BadInput) as raised:
        ask(results)
    assert message in str(raised.value) and " --" not in str(raised.value)
