"""A Python function as the program."""

import functools
import json
import linecache
import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

CELL = """
from __future__ import annotations
import dataclasses, enum, functools, math, typing
from random import gauss
from numpy.random import normal
import numpy

NAMES = {"ada", "bo", "cy", "dee", "eli"}
WEIGHTS = numpy.array([1.0, 2.0])

class Kind(enum.Enum):
    SLOW = 1

@dataclasses.dataclass
class Server:
    rate: float = 2.0
    tags: list = dataclasses.field(default_factory=list)
    @property
    def time_s(self):
        return 1 / self.rate

class Result(typing.NamedTuple):
    wait_s: float
    count: int

@functools.cache
def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)

def make(offset):
    def model(load: float = 0.5, size=6, word="ada") -> Result:
        known = word in {"x", "y", "z", "ada"} and word in NAMES
        wait_s = Server().time_s * WEIGHTS.sum() * math.sqrt(load) + offset + gauss(0, 0) + normal(0, 0)
        return Result(wait_s, fib(size) * known * Kind.SLOW.value)
    return model

model = make(10)
"""
EDITS = [
    ("math.sqrt(load)", "math.exp(load)"),
    ("size=6", "size=7"),
    ("make(10)", "make(11)"),
    ('"eli"', '"fay"'),
    ('"z"', '"w"'),
    ("[1.0, 2.0]", "[1.0, 2.5]"),
    ("rate: float = 2.0", "rate: float = 3.0"),
    ("1 / self.rate", "2 / self.rate"),
    ("SLOW = 1", "SLOW = 2"),
    ("n - 2", "n - 3"),
    ("count: int", "count: float"),
]


def in_a_new_interpreter(source, hash_seed):
    Path(f"cell{hash_seed}.py").write_text(source)
    environment = os.environ | {"PYTHONHASHSEED": str(hash_seed)}
    return subprocess.check_output([sys.executable, f"cell{hash_seed}.py"], env=environment, text=True)


def test_an_unchanged_function_resumes_in_a_new_interpreter():
    sweep = "import rtsweep; r = rtsweep.run({'params': {'load': [1, 4]}}, program=model, reps=%d, workers=2)\n"
    show = "r.verify(all=True); print(r.path.name, r.runs()[['wait_s', 'count']].to_numpy().tolist())"
    assert in_a_new_interpreter(CELL + sweep % 1 + show, 1) == "spec [[11.5, 8.0], [13.0, 8.0]]\n"
    moved = "# a comment\n\n" + CELL.replace("        return Result", "        # another\n        return Result")
    assert in_a_new_interpreter(moved + "model()\n" + sweep % 2 + show, 2).startswith("spec [[11.5, 8.0], [11.5")


def test_each_edit_changes_the_version():
    cells = [CELL, CELL] + [CELL.replace(old, new) for old, new in EDITS]
    script = f"import rtsweep\nfor cell in {cells!r}:\n exec(cell); print(rtsweep.Function(model).version)"
    first, again, *edited = in_a_new_interpreter(script, 3).split()
    assert first == again and len({first, *edited}) == 1 + len(EDITS)


def test_an_edited_function_gets_a_new_folder_though_its_rows_are_the_same(capsys):
    limit = 100

    def capped(x=1.0):
        return min(x, limit)

    first = rtsweep.run({}, program=capped)
    limit = 200
    assert rtsweep.run({}, program=capped).path.name == "spec-2"
    assert "another version" in capsys.readouterr().err
    assert rtsweep.run({}, program=capped).path.name == "spec-2"
    first.verify()  # It remembers the function as it was.
    with pytest.raises(rtsweep.SweepError, match="version"):
        rtsweep.open(first.path, program=capped).verify()


def test_a_module_of_ones_own_is_found_and_its_edits_count(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    (tmp_path / "own_outer.py").write_text("print('loading')\nfrom own_inner import SCALE\n")
    (tmp_path / "own_inner.py").write_text("SCALE = 2\n")

    def scaled(x=1):
        import own_outer

        return x * own_outer.SCALE

    first = rtsweep.run({}, program=scaled)
    assert list(first.runs().scaled) == [2]
    (tmp_path / "own_inner.py").write_text("SCALE = 2  # a comment\n")
    assert rtsweep.run({}, program=scaled).path == first.path
    (tmp_path / "own_inner.py").write_text("SCALE = 3\n")
    assert list(rtsweep.run({}, program=scaled).runs().scaled) == [3]
    with pytest.raises(rtsweep.BadInput, match="own_inner was edited"):
        first.verify()


def test_types_come_from_the_defaults():
    def mixed(size=np.int64(2), share=0.5, is_on=True, word="a"):  # noqa: B008
        return {"total": size + share + is_on + len(word)}

    results = rtsweep.run({"params": {"share": [1, 2]}}, program=mixed)
    declared = json.loads((results.path / "manifest.json").read_text())["params"]
    assert [param["type"] for param in declared] == ["int", "float", "bool", "text"]
    assert list(results.runs().total) == [5, 6]
    with pytest.raises(TypeError, match="cannot tell the type of x: give it a default"):
        rtsweep.run({}, program=lambda x: x)


def test_a_truth_value_is_a_share(capsys):
    def judge(seed):
        return {"plain": True, "of_numpy": np.float64(seed) < 0, "count": 1}

    results = rtsweep.run({"reps": 20}, program=judge, workers=1)
    assert list(results.runs().dtypes[["plain", "of_numpy", "count"]]) == [bool, bool, float]
    assert results.summary(brief=True).plain_wilson_low[0] == pytest.approx(20 / (20 + 1.96**2), abs=1e-4)
    assert capsys.readouterr().err == ""
    rtsweep.sim(program=rtsweep.Function(judge, metrics=["plain", "of_numpy", "count"]))
    assert "the metric of_numpy is true or false, but is stored as a float" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("function", "params", "message"),
    [
        (lambda n=5: 1, {}, r'"n" is taken by a column of the results \(.*\); choose another, such as n_$'),
        (lambda u=1: {"u": u}, {}, 'two parameters or metrics are called "u"'),
        (lambda: {"a b": 1}, {}, '"a b" must be of ASCII letters'),
        (lambda u=1: u, {"u": 0.5}, r"u is 0\.5, but its default .* write u=1\.0 or u: float = 1$"),
        (lambda u=0.0: {"y": u > 0 and u}, {"u": 0.5}, r"not true or false; .* return float\(\.\.\.\) for y"),
    ],
)
def test_an_error_says_what_to_write(function, params, message):
    with pytest.raises(rtsweep.SweepError, match=message):
        rtsweep.run({"params": params}, program=function, workers=1)


def test_the_replay_of_a_function_is_a_call(monkeypatch):
    def invert(x=1.0, label="a"):
        return 1 / (x + 2)

    monkeypatch.setattr(sys.modules["__main__"], "invert", invert, raising=False)
    with pytest.raises(rtsweep.SweepError) as raised:
        rtsweep.run({"params": {"x": -2, "label": "b, c"}}, program=invert, workers=1)
    replay = "rtsweep.sim(program=invert, x=-2, label='b, c', seed=1, rep=0)"
    assert f"\nto replay it: {replay}\n" in str(raised.value)
    with pytest.raises(rtsweep.SweepError, match="ZeroDivisionError"):
        eval(replay)


def test_options_and_other_callables():
    def draw(seed, scale: float):
        return {"drawn": seed * scale}

    small = rtsweep.Function(draw, metrics=["drawn"], seed_bits=4)
    assert rtsweep.sim(program=small, scale=1).row["drawn"] < 16
    assert rtsweep.plan({"params": {"scale": [1, 2]}}, program=functools.partial(draw, scale=1))["runs"] == 2

    class Doubler:
        def __call__(self, x: int = 1) -> int:
            return 2 * x

    assert rtsweep.sim(program=Doubler(), x=4).row["Doubler"] == 8


def test_a_traceback_shows_the_line_of_a_cell(monkeypatch):
    cell = "def invert(x=1):\n    return 1 / x\n"
    monkeypatch.setitem(linecache.cache, "/no/such/cell.py", (len(cell), None, cell.splitlines(True), ""))
    names = {"__name__": "__main__"}
    exec(compile(cell, "/no/such/cell.py", "exec"), names)
    with pytest.raises(rtsweep.SweepError, match=r"line 2, in invert\n +return 1 / x"):
        rtsweep.sim(program=names["invert"], x=0)


def test_what_cannot_be_pickled_is_refused():
    lock = threading.Lock()
    with pytest.raises(rtsweep.BadInput, match="cannot go to a worker .*lock"):
        rtsweep.run({}, program=lambda: lock.locked())
