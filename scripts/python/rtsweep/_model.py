"""What performs the runs: the built-in simulator, a program, a command or a Python function."""

import os
import re
import shlex
from collections.abc import Callable, Sequence
from pathlib import Path

from rtsweep._arguments import PathLike, duration, flags
from rtsweep._command import call
from rtsweep._frames import scratch_folder
from rtsweep._function import Function

# A command is either one line, which is split as a shell would split it, or a list of words.
Command = str | Sequence[PathLike]
Program = Command | Function | Callable[..., object]


class Model:
    """The keywords that choose the model. A function is taken as it is now, with the values that it refers to."""

    def __init__(
        self,
        program: Program | None = None,
        command: Command | None = None,
        in_run_dir: bool | None = None,
        cpus_per_run: int | None = None,
        run_timeout_s: float | None = None,
        *,
        function_folder: Path | None = None,
    ) -> None:
        self.program = program
        if callable(program):
            program = Function(program)
        self.function = program if isinstance(program, Function) else None
        if isinstance(program, Function):
            program = program.install(function_folder or scratch_folder())
        self.is_built_in = program is None and command is None
        self.is_command = command is not None
        self.flags = flags(
            program=command_line(program),
            command=command_line(command),
            in_run_dir=in_run_dir,
            cpus_per_run=cpus_per_run,
            run_timeout=duration(run_timeout_s),
        )

    def takes(self, name: str) -> bool:
        """Tells whether the model has a parameter with this name. A command has any that a spec gives it."""
        if self.is_command:
            return True
        parameters = call(["params", *self.flags]).partition("\nResult columns")[0]
        return re.search(rf"(?m)^  {re.escape(name)}\b", parameters) is not None


def command_line(command: Command | None) -> str | None:
    if command is None or isinstance(command, str):
        return command
    if callable(command):
        raise TypeError("command takes a command line; give a function as program=")
    return shlex.join(os.fspath(part) for part in command)
