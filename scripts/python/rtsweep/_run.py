"""Running a sweep."""

import json
import os
from collections.abc import Mapping
from typing import Any

from rtsweep._arguments import PathLike, Program, flags, program_flags, settings, spec_text
from rtsweep._command import call
from rtsweep._display import ProgressBar
from rtsweep._results import Results


def run(
    spec: Mapping[str, Any] | PathLike,
    out: PathLike | None = None,
    *,
    params: Mapping[str, Any] | None = None,
    reps: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    program: Program | None = None,
    run_timeout_s: float | None = None,
    progress: bool = True,
) -> Results:
    """Performs the runs of a spec that the results folder `out` does not have yet.

    The spec is a dict, a file, a results folder or the name of a built-in spec. `params`, `reps` and `seed` override
    what the spec says. If the sweep is interrupted, the finished runs are saved.
    """
    source, text = ("-", spec_text(spec)) if isinstance(spec, Mapping) else (os.fspath(spec), "")
    options = flags(output=out, reps=reps, seed=seed, workers=workers, json=True, progress_json=True, no_report=True)
    args = ["run", *options, *settings(params or {}), *program_flags(program, run_timeout_s), "--", source]
    bar = ProgressBar()
    try:
        outcome = json.loads(call(args, text, bar.show if progress else lambda done, total: None))
    finally:
        bar.close()
    return Results(outcome["dir"], program)
