"""Searches on a model of the user's, together with timings, a precision and failures."""

import random
import sys
import time
from pathlib import Path

import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

SEARCH = {"param": "load", "from": 0, "to": 8, "holds": "margin >= 0", "tolerance": 0.01}
PRECISE = {"reps": 5, "threshold": SEARCH, "precision": {"metric": "threshold", "ci95": 0.2}}
PROGRAM = """
import random, time, rtsweep

def beam(seed: int, load: float = 0.0):
    strength = random.Random(seed).uniform(3, 5)
    return {"strength": strength, "margin": strength - load, "clock_s": time.time()}

rtsweep.serve(beam, volatile=["clock_s"])
"""


def model_of(kind):
    def beam(seed, load=0.0):
        strength = random.Random(seed).uniform(3, 5)
        return {"strength": strength, "margin": strength - load, "clock_s": time.time()}

    if kind == "function":
        return rtsweep.Function(beam, volatile=["clock_s"])
    Path("beam.py").write_text(PROGRAM)
    return [sys.executable, "beam.py"]


@pytest.mark.parametrize("kind", ["function", "program"])
def test_a_precise_search_has_the_same_rows_in_shards(kind):
    model = model_of(kind)
    whole = rtsweep.run(PRECISE, "whole", program=model)
    runs = whole.runs()
    assert len(runs) >= 30 and whole.summary().threshold_ci95[0] <= 0.2
    assert list(runs.threshold) == pytest.approx(list(runs.strength * 100 // 1 / 100))
    assert list(runs.margin) == list(runs.strength - runs.threshold)
    whole.verify(all=True)
    rtsweep.run(PRECISE, "shards", program=model, shard=(1, 2))
    resumed = rtsweep.run(PRECISE, "shards", program=model, workers=1).runs()
    assert resumed.drop(columns="clock_s").equals(runs.drop(columns="clock_s"))


def test_a_timing_beside_the_search_hides_no_edit():
    model = model_of("program")
    results = rtsweep.run(out="beam", threshold=SEARCH, program=model, reps=2)
    Path("beam.py").write_text(PROGRAM.replace("strength - load", "strength - 2 * load"))
    with pytest.raises(rtsweep.SweepError, match="now comes out as"):
        results.verify()
    with pytest.raises(rtsweep.SweepError, match="now comes out as"):
        rtsweep.run(out="beam", threshold=SEARCH, program=model, reps=3)


def test_a_search_that_a_timing_decides_resumes(capsys):
    def queue(load=0.0):
        return {"took_s": load + random.SystemRandom().random()}

    model = rtsweep.Function(queue, volatile=["took_s"])
    spec = {"metrics": {"in_time": "took_s < 4"}, "threshold": SEARCH | {"holds": "in_time"}}
    first = rtsweep.run(spec, program=model, reps=3).runs()
    results = rtsweep.run(spec | {"precision": {"metric": "threshold", "ci95": 1}}, program=model, reps=3)
    runs = results.runs()
    assert len(runs) >= 30 and runs.head(3).equals(first)
    assert runs.threshold.between(2.99, 4).all() and runs.in_time.all()
    results.verify(all=True)
    assert "were not compared: took_s, threshold," in capsys.readouterr().err


def test_a_probe_that_raises_fails_only_its_run():
    def beam(load=0.0, snaps_at=9):
        if load > snaps_at:
            raise ValueError("snapped")
        return {"margin": 4 - load}

    with pytest.warns(UserWarning, match="1 of 2 runs have failed"):
        results = rtsweep.run(params={"snaps_at": [7, 9]}, threshold=SEARCH, program=beam, keep_going=True)
    assert list(results.runs().threshold) == [4]
    failure = results.failures().iloc[0]
    assert failure.message.endswith("ValueError: snapped\nthe threshold was trying load=8")
    with pytest.raises(rtsweep.SweepError, match="snapped"):
        results.sim(failure)


def test_an_argument_that_is_whole_is_searched_so(capsys):
    def beam(load=0):
        return {"margin": 4.5 - load}

    assert list(rtsweep.run(threshold=SEARCH, program=beam).runs().threshold) == [4]
    note = 'spec["threshold"]["tolerance"]: load takes only whole numbers, so the tolerance is 1, and not 0.01'
    assert capsys.readouterr().err.count(note) == 1
