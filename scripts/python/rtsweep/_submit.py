"""Submitting a sweep to Slurm."""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rtsweep._arguments import PathLike, flags
from rtsweep._display import Text
from rtsweep._keys import Spec, with_keywords
from rtsweep._model import Command, Model, Program
from rtsweep._request import Request

# The jobs of a program start in the folder of the submission, so the nodes see what is kept there.
FUNCTION_FOLDER = "rtsweep-functions"


def submit(
    spec: Spec | None = None,
    out: PathLike | None = None,
    *,
    shards: int,
    sbatch: Sequence[str] = (),
    max_running: int | None = None,
    dry_run: bool = False,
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
    keep_going: bool = False,
    retries: int = 0,
    skip_failed: bool = False,
) -> Text:
    """Queues the runs that `out` lacks as a Slurm job array of `shards` tasks, and returns at once.

    `sbatch` has options for every job, such as ["--time=2:00:00"]. The result names the jobs, or with `dry_run` has
    their scripts. The other arguments are those of `run`. A function is saved in the folder rtsweep-functions, which
    must stay until the jobs have ended.
    """
    function_folder = None if dry_run else Path(FUNCTION_FOLDER)
    model = Model(program, command, in_run_dir, cpus_per_run, run_timeout_s, function_folder=function_folder)
    spec, params = with_keywords(spec, params, points=points, derive=derive, threshold=threshold)
    request = Request(spec, params, reps=reps, seed=seed, model=model)
    options = [
        *request.output_flags(out),
        *flags(study=study, shards=shards, max_running=max_running, dry_run=dry_run),
        *flags(keep_going=keep_going, retries=retries or None, skip_failed=skip_failed),
    ]
    sbatch = shlex.split(sbatch) if isinstance(sbatch, str) else list(sbatch)
    if request.inputs.files:
        sbatch.insert(0, f"--chdir={request.cwd}")  # Otherwise the jobs would start in the stage, which is soon gone.
    printed = request.send("submit", request.source, *options, last=["--", *sbatch])
    return Text(printed or "nothing to submit\n")
