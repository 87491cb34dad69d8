"""Scripts that are made of plain functions."""

import math
import os
import re
import sys
from math import sqrt
from pathlib import Path

import numpy as np
import pytest
import rtsweep
from rtsweep import Param, script

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

SHORT = {"horizon_ms": 200}
LIGHT = 1


def is_heavy(task):
    return task.utilization > params.heavy


def rank(job):
    return (0 if is_heavy(job.task) else LIGHT, job.deadline_ms)


def start(chip):
    return {"speed_floor": chip.critical_speed, "sleeps": True}


def pace(core):
    return core.dynamic_utilization + params.margin


def test_a_script_is_a_value_like_any_other():
    margin = script(start, pace, name="margin", margin=0.0)
    spec = {
        "reps": 2,
        "baseline": {"policy": margin, "margin": 0},
        "params": SHORT | {"policy": ["la-dvs", margin], "margin": [0, 0.3]},
    }
    results = rtsweep.run(spec)
    summary = results.summary(brief=True).fillna({"margin": -1}).set_index(["policy", "margin"]).energy_mj_ratio
    assert summary["la-dvs", -1] == pytest.approx(1, abs=1e-9) and summary["margin.star", 0.3] > 1
    assert os.listdir() == ["results"]
    rtsweep.open(results.path).verify(all=True)

    row = results.runs().iloc[-1]
    for run in (
        results.sim(row),
        results.sim(policy=margin, margin=0.3, rep=1),
        rtsweep.sim(policy=margin, margin=0.3, rep=1, **SHORT),
    ):
        assert (run.row["policy"], run.row["energy_mj"]) == ("margin.star", row.energy_mj)
        assert run.trace.energy_mj.sum() == pytest.approx(row.energy_mj)
    assert rtsweep.plan({}, params={"policy": [margin, "la-dvs"], "margin": [0, 0.1]})["points"] == 3


def test_a_saved_script_gives_the_same_point():
    scheduler = script(rank, heavy=0.5)
    results = rtsweep.run({"params": SHORT | {"scheduler": scheduler}})
    scheduler.save("scheduler.star")
    assert rtsweep.run({"params": SHORT | {"scheduler": "scheduler.star"}}).path == results.path


def test_an_edited_script_gets_a_new_folder(monkeypatch, capsys):
    def folder():
        return rtsweep.run({"params": SHORT | {"scheduler": script(rank, heavy=0.5)}}).path.name

    assert folder() == "spec"
    monkeypatch.setitem(globals(), "LIGHT", 2)
    assert [folder(), folder()] == ["spec-2", "spec-2"]
    assert "the content of scheduler.star has changed" in capsys.readouterr().err
    with pytest.raises(rtsweep.BadInput, match="made with another scheduler.star"):
        rtsweep.open("results/spec").sim(scheduler=script(rank, heavy=0.5))


def test_upgrade_adds_a_knob():
    old = rtsweep.run({"params": SHORT | {"policy": "la-dvs"}}, "old")
    both = {"policy": ["la-dvs", script(start, pace, margin=0.1)]}
    for new in (old.upgrade("new", params=both), old.upgrade("newer", spec={"params": both})):
        assert list(rtsweep.run(new.path, params=both).runs().margin.fillna(0)) == [0, 0.1]


def advice_of(start, call):
    with pytest.raises(rtsweep.SweepError) as raised:
        call()
    return re.search(rf"(?m){start}(rtsweep\..*\))", str(raised.value))[1]


@pytest.mark.parametrize("has_variable", [True, False])
def test_the_advice_to_upgrade_works_as_printed(has_variable, monkeypatch):
    margin = script(start, pace, margin=0.1)
    if has_variable:
        monkeypatch.setattr(sys.modules["__main__"], "margin", margin, raising=False)
    old = SHORT | {"test": script(test=lambda tasks, cores: True), "policy": "la-dvs"}
    rtsweep.run({"params": old}, "old")
    Path("old-new").mkdir()
    spec = {"params": old | {"policy": ["la-dvs", margin]}}
    advice = advice_of("go on there: ", lambda: rtsweep.run(spec, "old"))
    assert ("'policy': [margin]" in advice) == has_variable
    assert list(rtsweep.run(spec, eval(advice).path).runs().margin.fillna(0)) == [0, 0.1]


@pytest.mark.parametrize("has_variable", [True, False])
def test_the_replay_works_as_printed(has_variable, monkeypatch):
    def pace(core):
        assert params.margin < 0.2 or not params.is_on, f"work of {core.tasks[0].wcet_ms}"
        return 1

    lazy = script(pace, name="lazy", margin=0.1, is_on=False)
    tasks = rtsweep.task_sets(tasks=2, cores=1)
    if has_variable:
        monkeypatch.setattr(sys.modules["__main__"], "lazy", lazy, raising=False)
        monkeypatch.setattr(sys.modules["__main__"], "tasks", tasks, raising=False)
    spec = {"seed": 7, "params": {"policy": lazy, "task_file": tasks, "margin": [0.1, 0.3], "is_on": True}}
    replay = advice_of("^to replay it: ", lambda: rtsweep.run(spec))
    assert ("policy=lazy," in replay and "task_file=tasks," in replay) == has_variable
    assert "margin=0.3," in replay and replay.endswith("seed=7, rep=0)")
    with pytest.raises(rtsweep.SweepError, match=f"work of {tasks.wcet_ms[0]}"):
        eval(replay, {"rtsweep": rtsweep, "lazy": lazy, "tasks": tasks})


def test_text_keywords_and_knobs():
    def by_period(job):
        return job.task.period_ms

    text = """
        def rank(job):
            return job.task.period_ms * params.factor if params.order == "rm" and params.is_on else 0
    """
    knobs = {"factor": Param(default=np.int64(2), type=int, min=1), "order": Param(default="rm", choices=("rm", "no"))}
    own = [script(text, name="a", is_on=True, **knobs), script(rank=by_period, name="b.star")]
    own.append(script(rank=lambda job: job.task.period_ms, name="c"))
    runs = rtsweep.run({"params": SHORT | {"scheduler": ["rm", *own]}}).runs()
    assert list(runs.scheduler) == ["rm", "a.star", "b.star", "c.star"]
    assert runs.preemptions.nunique() == 1 and runs.preemptions[0] > 0
    with pytest.raises(rtsweep.BadInput, match="whole number"):
        rtsweep.sim(scheduler=own[0], factor=1.5)
    for kind in ("policy", "scheduler", "test", "partition"):
        params = SHORT | {"scheduler": "rm" if kind == "test" else "edf", kind: script(rtsweep.init(f"{kind}.star"))}
        assert rtsweep.sim(**params).row[kind] == f"{kind}.star"


TABLE = {"a": (1,), "b": [np.float64(0.5), None], "c": {3, 4}, "far": math.inf}


def factorial(n):
    return n * factorial(n - 1) if n else 1


def make_samples(offset):
    def samples(bias=offset + 1):
        import math as m
        from math import floor

        calls = []

        def noted(load: float, /, *, by: int = 1) -> float:
            calls.append(load)
            return load * by

        def weighed(load):
            return load * 2

        load: int = 3
        unset: int  # noqa: F842
        first = second = [1, 2, 3]
        del first[0]
        load **= 2
        assert load is not None, f"{load} is missing"
        return [
            [load, second, -(2**2), 2**-1, (-2) ** 3, 2**3**2, 7 // -2, bias, offset],
            [1 < load <= 9, 1 < load < 9, 0 < noted(1) < noted(2, by=2) < 5, 3 < noted(3) < noted(4), calls],
            [None is TABLE["b"][1], load is None, (load > 1) is True, bias is False, weighed(load=2)],
            [sum(x * x for x in second), sum(x > 2 for x in second), max(x for x in second)],
            [next(x for x in second if x > 2), next((x for x in second if x > 3), -1)],
            [f"{load}|{{}}|{second[0] + 1}", sorted({2, 1}), len({x % 2 for x in range(5)})],
            [sqrt(16), m.ceil(1.5), floor(1.5), math.pi, factorial(5)],
            [dict(first=1, load=load).items() == {"first": 1, "load": 9}.items(), [load for load in second]],
            [TABLE["a"], TABLE["b"], sorted(TABLE["c"]), TABLE["far"] > 1e300],
        ]

    return samples


def test_translated_python_means_the_same():
    samples = make_samples(1)
    in_python = samples()

    def test(tasks, cores):
        for got, want in zip(samples(), in_python):  # noqa: B905
            assert got == want, f"{got} is not {want}"
        return True

    assert rtsweep.sim(test=script(test), horizon_ms=0).row["schedulable"]
    in_python[1][0] = False
    with pytest.raises(rtsweep.SweepError, match=r"\[True, False, .* is not \[False, False"):
        rtsweep.sim(test=script(test), horizon_ms=0)


def line_of(piece):
    [number] = [n for n, line in enumerate(Path(__file__).read_text().split("\n"), 1) if line.strip() == piece]
    return f"{__file__}:{number}"


def test_errors_point_to_the_users_line():
    def inverse(x):
        # This comment is not in the script.

        raise ValueError(f"no inverse of {x}")

    def uses_try(job):
        try:
            return 1
        finally:
            pass

    with pytest.raises(rtsweep.SweepError) as raised:
        rtsweep.sim(scheduler=script(rank=lambda job: inverse(0)))
    source = 'raise ValueError(f"no inverse of {x}")'
    assert f"{line_of(source)}, in inverse: {source}\n" in str(raised.value)
    assert "ValueError: no inverse of 0" in str(raised.value)
    with pytest.raises(rtsweep.BadInput, match=rf"^{re.escape(line_of('try:'))}: .*no exceptions"):
        rtsweep.plan({"params": {"scheduler": script(rank=uses_try)}})


def test_advice_suits_functions():
    def reads_too_soon(job):
        load += 1
        return load

    for function, message in [
        (lambda job: params.load_ms, r"as in rtsweep\.script\(\.\.\., load_ms=1\.0\)"),
        (lambda job: [1][params.at], r"only with rtsweep\.Param\(default=4, type=int\)"),
        (lambda job: math.prod([1]), rf"^{re.escape(__file__)}:[1-9]\d*: math has no prod"),
        (reads_too_soon, "variable load referenced"),
    ]:
        knobs = {"at": 0} if "at" in function.__code__.co_names else {}
        with pytest.raises(rtsweep.SweepError, match=message):
            rtsweep.sim(scheduler=script(rank=function, **knobs))


def test_print_shows_under_sim(capsys):
    def test(tasks, cores):
        print(len(tasks), "tasks\nadd --keep-going")
        return True

    run = rtsweep.sim(test=script(test), cores=1, tasks=3, horizon_ms=10)
    assert len(run.per_task) == 3
    assert re.fullmatch(rf"{re.escape(__file__)}:\d+ .*: 3 tasks\nadd --keep-going\n", capsys.readouterr().err)


heavy = 0.7
params = {"a notebook's": "own variable"}
WEIGHTS = np.ones(2)


def with_constant(value):
    return lambda job: value


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: script(rank=lambda job: np.sqrt(job)), r"test_scripts.py:\d+: np is <module .* only math"),
        (lambda: script(rank=lambda job: WEIGHTS[0]), r"WEIGHTS is array.*\.tolist\(\)"),
        (lambda: script(rank=lambda job: heavy, heavy=0.5), "never reads its knob heavy; write params.heavy"),
        (lambda: script(rank, heavy=[0.1, 0.2]), "values to sweep go into the spec"),
        (lambda: script(rank, heavy=Param(4)), "needs a default"),
        (lambda: script(lambda job: 1), "give it by keyword"),
        (lambda: script(rank=eval("lambda job: 1")), "cannot be read"),
        (lambda: script(rank=with_constant(1), expiry_ms=with_constant(2)), "two different things called value"),
        (lambda: script(rank=lambda job: f"{job.x:.2f}"), r"scripts.py:\d+: .* :\.2f; write \{round\(job.x, 2\)\}$"),
        (lambda: script(rank=lambda job: f"{job:>5}"), r"such as :>5; write \{job\}$"),
        (lambda: rtsweep.sim(scheduler=script("def rank(job):\n  load = 1")), "star:2: .*load.* reserved"),
        (lambda: script("mine.star"), "name of a file"),
        (lambda: script("PARAMS = {}", heavy=1), "declares PARAMS"),
        (lambda: script(), "needs a function"),
        (lambda: rtsweep.sim(scheduler=rank), r"rtsweep\.script\(rank\)"),
        (lambda: rtsweep.plan({"params": {"scheduler": [script(rank, heavy=x) for x in (1, 2)]}}), "its own name="),
    ],
)
def test_what_is_refused(make, message):
    with pytest.raises(rtsweep.BadInput, match=message):
        make()
