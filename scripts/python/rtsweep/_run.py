"""Running a sweep."""

import json
import os
import warnings
from collections.abc import Mapping
from typing import Any

from rtsweep._arguments import PathLike, Program, flags, model_flags, settings, spec_text
from rtsweep._command import SweepError, call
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
    command: Program | None = None,
    in_run_dir: bool = False,
    cpus_per_run: int | None = None,
    run_timeout_s: float | None = None,
    keep_going: bool = False,
    retries: int = 0,
    skip_failed: bool = False,
    progress: bool = True,
) -> Results:
    """Performs the runs of a spec that the results folder `out` does not have yet.

    The spec is a dict, a file, a results folder or the name of a built-in spec. `params`, `reps` and `seed` override
    what the spec says. If the sweep is interrupted, the finished runs are saved.

    The model is the built-in simulator, unless you give a `program` that speaks the protocol, or a `command` that is
    started for each run with its placeholders filled.

    A run that still fails after `retries` more tries raises SweepError. With `keep_going`, the sweep goes on, and
    returns its results with a warning. `skip_failed` leaves out the runs that have failed in earlier sweeps.
    """
    source, text = ("-", spec_text(spec)) if isinstance(spec, Mapping) else (os.fspath(spec), "")
    options = [
        *flags(output=out, reps=reps, seed=seed, workers=workers, json=True, progress_json=True, no_report=True),
        *flags(keep_going=keep_going, retries=retries or None, skip_failed=skip_failed),
        *settings(params or {}),
        *model_flags(program, command, in_run_dir, cpus_per_run, run_timeout_s),
    ]
    outcome = outcome_of(["run", *options, "--", source], text, progress)
    if failed := outcome.get("failed"):
        count = f"{failed:,} of {outcome['total']:,} runs have failed"
        warnings.warn(f"{outcome['dir']}: {count}; .failures() of the results says why", stacklevel=2)
    return Results(
        outcome["dir"],
        program,
        command=command,
        in_run_dir=in_run_dir,
        cpus_per_run=cpus_per_run,
        run_timeout_s=run_timeout_s,
    )


def outcome_of(args: list[str], stdin: str, progress: bool) -> Any:
    """Calls `sweep run --json`, and returns its outcome. It raises unless the sweep went on to its end."""
    bar = ProgressBar()
    try:
        return json.loads(call(args, stdin, bar.show if progress else lambda done, failed, total: None))
    except SweepError as error:
        if not is_only_for_failed_runs(error):
            raise
        return json.loads(error.output)
    finally:
        bar.close()


def is_only_for_failed_runs(error: SweepError) -> bool:
    """Tells whether the sweep tried all its runs, and nothing went wrong except that some of them failed."""
    try:
        outcome = json.loads(error.output)
    except ValueError:
        return False  # The command was refused or killed before it had printed its outcome.
    if outcome.get("stopped", True) or not outcome["failed"]:
        return False
    # The command cleans up after it has printed its outcome. If that fails, the message has a further error.
    return str(error).endswith(outcome["error"])
