"""With no `out`, a sweep whose folder is taken goes to one beside it."""

import os
import shutil
from pathlib import Path

import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")


def spec_of(**params):
    return {"name": "mine", "params": {"horizon_ms": 100} | params}


def folder_of(spec, **options):
    return rtsweep.run(spec, **options).path.name


def test_each_spec_keeps_its_folder(capsys):
    assert folder_of(spec_of(cores=2)) == "mine"
    assert capsys.readouterr().err == ""
    assert folder_of(spec_of(cores=[3, 4])) == "mine-2"
    [note] = capsys.readouterr().err.splitlines()
    assert note.startswith("note: these results are in results/mine-2, since results/mine is taken: the spec no longer")
    assert folder_of(spec_of(cores=3)) == "mine-3"
    assert folder_of(spec_of(cores=2), seed=5) == "mine-4"
    assert [folder_of(spec_of(cores=cores)) for cores in (3, [3, 4], 2)] == ["mine-3", "mine-2", "mine"]
    assert "are in results/mine-2" in capsys.readouterr().err
    assert folder_of(spec_of(cores=[3, 4]), reps=2) == "mine-2"
    shutil.rmtree("results/mine-2")
    assert folder_of(spec_of(cores=3)) == "mine-3"
    assert sorted(os.listdir("results")) == ["mine", "mine-3", "mine-4"]


def test_other_files_and_other_sweeps_are_left_alone():
    Path("results/mine").mkdir(parents=True)
    Path("results/mine/thesis.tex").touch()
    rtsweep.run(spec_of() | {"name": "mine-2"})
    assert folder_of(spec_of()) == "mine-3"
    assert os.listdir("results/mine") == ["thesis.tex"]


def test_a_note_of_the_spec_is_shown_once(capsys):
    rtsweep.run(spec_of())
    rtsweep.run(spec_of(utilization={"from": 0.1, "to": 0.2, "step": 1}))
    assert len(capsys.readouterr().err.splitlines()) == 2


def test_an_edited_file_or_command_gets_a_new_folder():
    for wcet_ms, folder in [(1, "mine"), (2, "mine-2"), (1, "mine")]:
        Path("tasks.csv").write_text(f"period,wcet\n10,{wcet_ms}\n")
        assert folder_of(spec_of(task_file="tasks.csv")) == folder
    assert [folder_of({}, command=f"echo y={y}") for y in (1, 2, 2, 1)] == ["spec", "spec-2", "spec-2", "spec"]


def test_a_bad_spec_or_a_folder_that_was_named_is_still_refused():
    folder = rtsweep.run(spec_of()).path
    with pytest.raises(rtsweep.BadInput, match="out of range"):
        rtsweep.run(spec_of(cores=0))
    for spec, options in [(spec_of(), {"out": folder}), (folder, {}), (spec_of(), {"shard": (0, 2)})]:
        with pytest.raises(rtsweep.BadInput, match="choose another folder with out=$"):
            rtsweep.run(spec, seed=2, **options)
    assert os.listdir("results") == ["mine"]
