"""The keys points and derive, and the keyword study."""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

SHORT = {"horizon_ms": 50}
COLUMNS = {"cores": [2, 4, 1], "utilization": [0.1, 0.3, None], "policy": ["la-dvs", None, "static"]}
# A blank cell has the default.
POINTS = {(2, 0.1, "la-dvs", 10), (4, 0.3, "la-realloc", 20), (1, 0.3, "static", 5)}


def saved():
    pd.DataFrame(COLUMNS).assign(design=["a", "b", "c"]).to_csv("designs.csv")
    return Path("designs.csv")


TABLES = {
    "a path": saved,
    "a file read by pandas": lambda: pd.read_csv(saved()),
    "dicts with NaN": lambda: pd.DataFrame(COLUMNS).to_dict("records"),
    "dicts with None": lambda: pl.DataFrame(COLUMNS).iter_rows(named=True),
    "NumPy's scalars": lambda: [
        {"cores": np.int8(2), "utilization": np.float32(0.1), "policy": np.str_("la-dvs")},
        {"cores": np.float64(4), "utilization": np.float64(0.1) * 3},
        {"cores": 1, "utilization": np.float32("nan"), "policy": "static"},
    ],
    "nullable types": lambda: pd.DataFrame(COLUMNS).convert_dtypes().astype({"utilization": "Float32"}),
    "categories": lambda: pd.DataFrame(COLUMNS).astype({"policy": "category", "utilization": "float32"}),
    "an index of parameters": lambda: pd.DataFrame(COLUMNS).set_index(["cores", "utilization"]),
    "an index of labels": lambda: pd.DataFrame(COLUMNS, index=["z", "y", "y"]),
    "a named index of labels": lambda: pd.DataFrame(COLUMNS, index=pd.Index([7, 8, 9], name="design")),
    "polars": lambda: pl.DataFrame(COLUMNS | {"utilization": [0.1, 0.1 * 3, float("nan")]}),
    "lazy polars": lambda: pl.LazyFrame(COLUMNS, schema_overrides={"utilization": pl.Float32}),
}


@pytest.mark.parametrize("kind", TABLES)
def test_every_kind_of_table_gives_the_same_points(kind, capsys):
    runs = rtsweep.run(params=SHORT, points=TABLES[kind](), derive={"tasks": "5 * cores"}).runs()
    assert set(runs[["cores", "utilization", "policy", "tasks"]].itertuples(index=False, name=None)) == POINTS
    assert capsys.readouterr().err.count("utilization is blank") == 1


def test_a_frame_has_the_labels_that_a_file_has(capsys):
    source = (Path(__file__).parents[2] / "internal/pointtable/heading.go").read_text()
    lists = re.findall(r"(?s)(?:name|remark)Words = strings.Fields\((.*?)\)", source)
    words = re.findall(r"[a-z]+", " ".join(lists))
    assert "design" in words and "notes" in words
    assert rtsweep.plan(points=[{"cores": 2} | dict.fromkeys(words, "a")], params=SHORT)["points"] == 1
    assert ", ".join(words) in capsys.readouterr().err


def test_a_frame_in_a_study_and_in_other_functions():
    frame = pd.DataFrame({"cores": [1, 2], "period_menu_ms": [[5, 10], np.array([20])]})
    spec = {"params": SHORT, "derive": {"tasks": "2 * cores"}, "studies": {"a": {"points": frame}, "b": {}}}
    assert list(rtsweep.run(spec).runs().tasks) == [2, 4, 4]
    assert spec["studies"]["a"]["points"] is frame
    assert rtsweep.plan(points=frame, params={"exec_ratio": {"from": 0.5, "to": 1, "count": 3}})["points"] == 6
    sets = rtsweep.task_sets(points=frame, derive={"tasks": "2 * cores"})
    assert list(sets.cores) == [1] * 2 + [2] * 4 and set(sets.query("cores == 2").period_ms) == {20}


def test_a_function_and_a_command_take_a_frame():
    def area(side=1, twice=1, name="", shape="square"):
        return {"area": side * twice + len(name)}

    frame = pd.DataFrame({"side": [2, 3], "name": ["a", "bb"], "notes": ["x", "y"]})
    derive = {"twice": "2 * side"}
    assert list(rtsweep.run(points=frame, derive=derive, program=area).runs().area) == [9, 20]
    runs = rtsweep.run(points=frame, derive=derive, command="sh -c 'echo area=$(({side} * {twice}))'").runs()
    assert list(runs.area) == [8, 18] and list(runs.notes) == ["x", "y"]


def test_a_table_may_hold_scripts_and_name_files():
    slow = rtsweep.script("def start(chip): return {'speed_floor': 0.9}", name="slow")
    Path("my sets").mkdir()
    Path("my sets/a.csv").write_text("period,wcet\n10,2\n")
    Path("sets.csv").write_text("task_file;cores\nmy sets/a.csv;1\n")
    from_file = rtsweep.run(points="sets.csv", params=SHORT | {"policy": slow}).runs()
    frame = pd.DataFrame({"task_file": [Path("my sets/a.csv")], "cores": 1, "policy": [slow]})
    assert rtsweep.run(points=frame, params=SHORT, out="frame").runs().equals(from_file)
    assert list(from_file.jobs_released) == [5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            {"points": pd.DataFrame({"utilization": [0.2, None, 1.4]})},
            'spec["points"][2]["utilization"]: utilization is 1.4, out of range',
        ),
        ({"points": [{"cores": 2}, {"corse": 3}]}, 'spec["points"][1]["corse"]: unknown parameter "corse"'),
        ({"points": pd.DataFrame({"cores": []})}, 'spec["points"]: points is empty'),
        ({"points": pd.DataFrame([[1, 2]], columns=["cores", "cores"])}, "two columns of the frame of points"),
        ({"points": [{"tasks": 2}], "derive": {"tasks": "cores"}}, 'both points and derive (spec["derive"]["tasks"])'),
        ({"derive": {"tasks": lambda cores: 5 * cores}}, "derive takes a formula as a text"),
        ({"spec": "paper", "derive": {"tasks": "cores"}}, "derive= goes with a spec that is a dict"),
        ({"study": "mian"}, 'study: unknown study "mian"'),
    ],
)
def test_bad_input_names_its_place(arguments, message):
    with pytest.raises(rtsweep.BadInput) as raised:
        rtsweep.run(**arguments)
    assert message in str(raised.value)
    assert os.listdir() == []


def test_specs_that_differ_only_in_these_keys_keep_their_folders():
    search = {"param": "wcet_scale", "from": 1, "to": 9, "holds": "feasible"}

    def in_file(cores):
        Path("points.csv").write_text(f"cores\n{cores}\n")
        return {"points": "points.csv"}

    variants = [
        lambda: {},
        lambda: {"derive": {"tasks": "3 * cores"}},
        lambda: {"derive": {"tasks": "4 * cores"}},
        lambda: {"points": pd.DataFrame({"cores": [3]})},
        lambda: {"points": pd.DataFrame({"cores": [4]})},
        lambda: in_file(5),
        lambda: in_file(6),
        lambda: {"threshold": search},
        lambda: {"threshold": search | {"holds": "deadline_misses == 0"}},
        lambda: {"threshold": search | {"steps": 4}},
        lambda: {"threshold": search, "derive": {"exec_ratio": "1 / wcet_scale"}},
        lambda: {"threshold": search, "derive": {"exec_ratio": "0.5 / wcet_scale"}},
    ]
    folders = [rtsweep.run(params=SHORT, **keys()).path.name for keys in variants]
    assert len(set(folders)) == len(variants)
    assert [rtsweep.run(params=SHORT, **keys()).path.name for keys in reversed(variants)] == folders[::-1]


def test_studies_run_one_at_a_time(capsys):
    spec = {"params": SHORT, "studies": {name: {"params": {"cores": cores}} for cores, name in enumerate("abc", 1)}}
    assert rtsweep.plan(spec, study=["a", "c"])["runs"] == 2
    assert "--study b" in rtsweep.submit(spec, shards=1, study="b", dry_run=True)
    assert list(rtsweep.run(spec, study="b").runs().study) == ["b"]
    assert "to run them: rtsweep.run(" in capsys.readouterr().err
    results = rtsweep.run(spec, study=("a", "b"))
    assert list(results.summary(where='study != "c"', require_complete=True).cores) == [1, 2]
    with pytest.raises(rtsweep.SweepError, match="that where= keeps is incomplete"):
        results.summary(where='study != "a"', require_complete=True)
    assert rtsweep.run(spec).status()["complete"] and os.listdir("results") == ["spec"]
