"""Running a sweep."""

import json
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rtsweep._arguments import PathLike, duration, flags
from rtsweep._beside import folders_beside
from rtsweep._command import BadInput, Listener, SweepError, reworded
from rtsweep._display import ProgressBar
from rtsweep._keys import Spec, with_keywords
from rtsweep._model import Command, Model, Program
from rtsweep._request import Request
from rtsweep._results import Results


def run(
    spec: Spec | None = None,
    out: PathLike | None = None,
    *,
    params: Mapping[str, Any] | None = None,
    points: Any = None,
    derive: Mapping[str, str] | None = None,
    threshold: Mapping[str, Any] | None = None,
    study: str | Sequence[str] | None = None,
    reps: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    program: Program | None = None,
    command: Command | None = None,
    in_run_dir: bool = False,
    cpus_per_run: int | None = None,
    run_timeout_s: float | None = None,
    keep_going: bool = False,
    retries: int = 0,
    skip_failed: bool = False,
    shard: tuple[int, int] | str | None = None,
    checkpoint_s: float | None = None,
    report: bool = False,
    progress: bool = True,
) -> Results:
    """Performs the runs of a spec that the results folder `out` does not have yet.

    The spec is a dict, a file, a results folder or the name of a built-in spec. `params`, `reps` and `seed` override
    what the spec says. If the sweep is interrupted, the finished runs are saved.

    `points`, `derive` and `threshold` set those keys of a dict. With no spec, the keywords are the spec. `points` is a
    path, a list of dicts or a frame. `study` names the studies to run now, and leaves the others for later.

    With no `out`, the results go to results/NAME. If that holds another sweep, they go to a folder beside it.

    The model is the built-in simulator, unless you give a `program` or a `command`. A program is a Python function, or
    speaks the protocol. A command is started for each run with its placeholders filled.

    A run that still fails after `retries` more tries raises SweepError. With `keep_going`, the sweep goes on, and
    returns its results with a warning. `skip_failed` leaves out the runs that have failed in earlier sweeps.

    `shard=(0, 4)` performs the first of four shares. `checkpoint_s` is the time between two saves. `report` draws the
    report at the end.
    """
    model = Model(program, command, in_run_dir, cpus_per_run, run_timeout_s)
    spec, params = with_keywords(spec, params, points=points, derive=derive, threshold=threshold)
    request = Request(spec, params, reps=reps, seed=seed, model=model)
    options = [
        *flags(study=study, workers=workers, checkpoint=duration(checkpoint_s), no_report=not report),
        *flags(shard="/".join(map(str, shard)) if isinstance(shard, tuple | list) else shard),
        *flags(keep_going=keep_going, retries=retries or None, skip_failed=skip_failed),
    ]
    sweep = Sweep(request, options, progress)
    try:
        outcome = sweep.run_in(out)
    except BadInput as refusal:
        taken = taken_folder(refusal)
        # The shards of one sweep must not each look for a folder of their own.
        if not taken or out or shard or os.path.abspath(request.source) == os.path.abspath(taken):
            raise
        outcome = sweep.run_beside(Path(taken), refusal)
    if failed := outcome.get("failed"):
        count = f"{failed:,} of {outcome['total']:,} runs have failed"
        warnings.warn(f"{outcome['dir']}: {count}; .failures() of the results says why", stacklevel=2)
    return Results._of(outcome["dir"], model)


class Sweep:
    """A call of `sweep run` that can be tried in one folder after another."""

    def __init__(self, request: Request, options: list[str], progress: bool) -> None:
        self.request = request
        self.options = [*options, "--json", "--progress-json"]
        self.progress = progress
        self.listener = Listener()

    def run_in(self, out: PathLike | None, note: str = "") -> Any:
        """Returns the outcome. It raises unless the sweep went on to its end. The note is for a folder that accepts."""
        bar = ProgressBar()

        def on_progress(done: int, failed: int, total: int) -> None:
            self.listener.hear(note)
            if self.progress:
                bar.show(done, failed, total)

        self.listener.on_progress = on_progress
        args = [self.request.source, *self.request.output_flags(out), *self.options]
        try:
            printed = self.request.send("run", *args, listener=self.listener)
        except SweepError as error:
            if not is_only_for_failed_runs(error):
                raise
            printed = error.output
        finally:
            bar.close()
        self.listener.hear(note)  # A sweep with nothing to run may have shown no progress.
        return json.loads(printed)

    def run_beside(self, taken: Path, refusal: BadInput) -> Any:
        shown = taken.relative_to(self.request.cwd) if taken.is_absolute() else taken
        reason = reason_of(refusal, taken)
        for folder in folders_beside(shown, self.request):
            try:
                return self.run_in(folder, f"note: these results are in {folder}, since {shown} is taken: {reason}")
            except BadInput as error:
                if not taken_folder(error):
                    raise
        raise refusal


def taken_folder(error: BadInput) -> str:
    """Returns the folder, if nothing was wrong except that it holds something else."""
    outcome = json.loads(error.output or "{}")
    return str(outcome["dir"]) if outcome.get("folder_taken") else ""


def reason_of(refusal: BadInput, taken: Path) -> str:
    """Returns what is wrong with the folder, without the advice that follows it."""
    message = json.loads(refusal.output)["error"].removeprefix(f"{taken}: ")
    if message.startswith("it holds results of model"):
        return "it holds the results of another model, or of another version of this one"
    return str(re.split(r"; |\. |\n", message)[0])


def is_only_for_failed_runs(error: SweepError) -> bool:
    """Tells whether the sweep tried all its runs, and nothing went wrong except that some of them failed."""
    try:
        outcome = json.loads(error.output)
    except ValueError:
        return False  # The command was refused or killed before it had printed its outcome.
    if outcome.get("stopped", True) or not outcome["failed"]:
        return False
    # The command cleans up after it has printed its outcome. If that fails, the message has a further error.
    return str(error).endswith(reworded(outcome["error"]))
