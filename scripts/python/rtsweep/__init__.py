"""Parameter sweeps for energy-aware real-time scheduling. Every result comes from the sweep command.

>>> results = rtsweep.run("paper")
>>> results.summary()
>>> results.figure("fig3")
"""

from rtsweep._command import BadInput, SweepError
from rtsweep._display import Figure, Report
from rtsweep._results import Results, open, run
from rtsweep._serve import Param, serve
from rtsweep._sim import Run, sim

__all__ = ["BadInput", "Figure", "Param", "Report", "Results", "Run", "SweepError", "open", "run", "serve", "sim"]
