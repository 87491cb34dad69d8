"""What can be asked before a sweep: a spec to start from, the parameters, an estimate and the task sets."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from rtsweep._arguments import flags
from rtsweep._command import call
from rtsweep._display import Text
from rtsweep._frames import Library, consume, scratch_file
from rtsweep._model import Command, Model, Program
from rtsweep._request import Request, Spec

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
    spec: Spec,
    *,
    params: Mapping[str, Any] | None = None,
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
    request = Request(spec, params, reps=reps, seed=seed, model=model)
    return dict(json.loads(request.send("plan", request.source, "--json")))


@overload
def task_sets(
    spec: Spec | None = ...,
    *,
    reps: int | None = ...,
    seed: int | None = ...,
    library: Literal["pandas"] = ...,
    **params: Any,
) -> "pandas.DataFrame": ...
@overload
def task_sets(
    spec: Spec | None = ...,
    *,
    reps: int | None = ...,
    seed: int | None = ...,
    library: Literal["polars"],
    **params: Any,
) -> "polars.DataFrame": ...
def task_sets(
    spec: Spec | None = None,
    *,
    reps: int | None = None,
    seed: int | None = None,
    library: Library = "pandas",
    **params: Any,
) -> Any:
    """Returns the task sets that `run` would simulate, with a row for each task. It simulates nothing.

    The keywords are parameters, and each takes a value, a list or a range, as in a spec. The columns `study`, `rep`
    and those of the varied parameters tell the sets apart.
    """
    if spec is None:
        # Unlike an override, a spec can hold a range with a count, and a list of lists.
        seeding = {"seeding": params.pop("seeding")} if "seeding" in params else {}
        spec, params = {"params": params} | seeding, {}
    request = Request(spec, params, reps=reps, seed=seed)
    path = scratch_file(".parquet")
    request.send("task-sets", request.source, *flags(output=path))
    return consume(path, library)
