"""What can be asked before a sweep: a spec to start from, the parameters, an estimate and the task sets."""

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from rtsweep._arguments import flags
from rtsweep._command import call
from rtsweep._display import Text
from rtsweep._frames import Library, consume, scratch_file
from rtsweep._keys import Spec, with_keywords
from rtsweep._model import Command, Model, Program
from rtsweep._request import Request

if TYPE_CHECKING:
    import pandas
    import polars


def version() -> str:
    """Returns the versions of the sweep command, of its model and of its results format."""
    return call(["--version"]).partition(" version ")[2].strip()


def init(name: str = "mine", *, program: Program | None = None, command: Command | None = None) -> Text:
    """Returns a commented spec to start from, or the built-in spec, chip file or script with this name."""
    return Text(call(["init", *Model(program, command).flags, "--", name]))


def params(*, program: Program | None = None) -> Text:
    """Lists the parameters and the result columns of the built-in simulator, or of a program."""
    return Text(call(["params", *Model(program).flags]))


def plan(
    spec: Spec | None = None,
    *,
    params: Mapping[str, Any] | None = None,
    points: Any = None,
    derive: Mapping[str, str] | None = None,
    threshold: Mapping[str, Any] | None = None,
    study: str | Sequence[str] | None = None,
    reps: int | None = None,
    seed: int | None = None,
    program: Program | None = None,
    command: Command | None = None,
    in_run_dir: bool = False,
    cpus_per_run: int | None = None,
    run_timeout_s: float | None = None,
) -> dict[str, Any]:
    """Checks a spec, and returns its `points`, `runs`, `estimated_seconds` and `estimated_bytes`. It writes nothing."""
    model = Model(program, command, in_run_dir, cpus_per_run, run_timeout_s)
    spec, params = with_keywords(spec, params, points=points, derive=derive, threshold=threshold)
    request = Request(spec, params, reps=reps, seed=seed, model=model)
    return dict(json.loads(request.send("plan", request.source, *flags(study=study, json=True))))


@overload
def task_sets(
    spec: Spec | None = ...,
    *,
    reps: int | None = ...,
    seed: int | None = ...,
    points: Any = ...,
    derive: Mapping[str, str] | None = ...,
    library: Literal["pandas"] = ...,
    **params: Any,
) -> "pandas.DataFrame": ...
@overload
def task_sets(
    spec: Spec | None = ...,
    *,
    reps: int | None = ...,
    seed: int | None = ...,
    points: Any = ...,
    derive: Mapping[str, str] | None = ...,
    library: Literal["polars"],
    **params: Any,
) -> "polars.DataFrame": ...
def task_sets(
    spec: Spec | None = None,
    *,
    reps: int | None = None,
    seed: int | None = None,
    points: Any = None,
    derive: Mapping[str, str] | None = None,
    library: Library = "pandas",
    **params: Any,
) -> Any:
    """Returns the task sets that `run` would simulate, with a row for each task. It simulates nothing.

    `points` and `derive` are as for `run`. The other keywords are parameters, and each takes a value, a list or a
    range, as in a spec. The columns `study`, `rep` and those of the varied parameters tell the sets apart.
    """
    request = Request(*with_keywords(spec, params, points=points, derive=derive), reps=reps, seed=seed)
    path = scratch_file(".parquet")
    request.send("task-sets", request.source, *flags(output=path))
    return consume(path, library)
