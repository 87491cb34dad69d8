"""Parameter sweeps for energy-aware real-time scheduling.

>>> results = rtsweep.run("paper")
>>> results.summary()
>>> results.figure("fig3")

`run` performs a sweep, and `open` opens the folder of an earlier one. Both return `Results`, which gives the runs, the
failures, the summary and the figures. `sim` performs a single run. `serve` makes a model of a Python function.

The package computes nothing itself. Every result comes from the sweep command, which it calls.
"""

from rtsweep._command import BadInput, SweepError
from rtsweep._display import Figure, Report
from rtsweep._results import Results, open
from rtsweep._run import run
from rtsweep._serve import Param, serve
from rtsweep._sim import Run, sim

__all__ = ["BadInput", "Figure", "Param", "Report", "Results", "Run", "SweepError", "open", "run", "serve", "sim"]
