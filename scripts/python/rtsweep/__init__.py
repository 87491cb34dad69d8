"""Parameter sweeps for energy-aware real-time scheduling.

>>> results = rtsweep.run("paper")
>>> results.summary()
>>> results.figure("fig3")

`run` performs a sweep, and `open` opens the folder of an earlier one. Both return `Results`, which gives the runs, the
failures, the summary and the figures. `sim` performs a single run, and `shrink` makes a small counter-example of one.
`script` makes a policy, a scheduler, a test or a partition of plain functions. Any other function can be swept as the
`program` of `run`.

The package computes nothing itself. Every result comes from the sweep command, which it calls.
"""

from rtsweep._command import BadInput, SweepError
from rtsweep._display import Report
from rtsweep._figures import Figure
from rtsweep._function import Function
from rtsweep._inputs import InputFile
from rtsweep._results import Results, open
from rtsweep._run import run
from rtsweep._script import Script, script
from rtsweep._serve import Param, serve
from rtsweep._shrunk import Shrunk
from rtsweep._sim import Run, shrink, sim
from rtsweep._specs import init, params, plan, task_sets, version
from rtsweep._submit import submit
from rtsweep._task_file import task_file

__all__ = [
    "BadInput",
    "Figure",
    "Function",
    "InputFile",
    "Param",
    "Report",
    "Results",
    "Run",
    "Script",
    "Shrunk",
    "SweepError",
    "init",
    "open",
    "params",
    "plan",
    "run",
    "script",
    "serve",
    "shrink",
    "sim",
    "submit",
    "task_file",
    "task_sets",
    "version",
]
