"""Finds the sweep command and runs it."""

import contextlib
import functools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

BAD_INPUT_CODE = 2


class SweepError(RuntimeError):
    """The command failed. The message is its own."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(message)
        # What it printed to stdout.
        self.output = output


class BadInput(SweepError, ValueError):
    """A spec, a file or an argument was refused."""


def binary() -> str:
    """The command that RTSWEEP_BINARY names, as for a build with your own policy, or else the wheel's."""
    return os.environ.get("RTSWEEP_BINARY") or installed_binary()


@functools.cache
def installed_binary() -> str:
    from importlib import metadata  # slow, and of no use to a model

    try:
        files = metadata.files("rtsweep") or []
    except metadata.PackageNotFoundError:
        files = []
    for file in files:
        # With pip install --target, it is not where the record says.
        for path in (Path(str(file.locate())), Path(__file__).parent.parent / "bin" / file.name):
            if file.name in ("sweep", "sweep.exe") and path.is_file():
                return str(path.resolve())
    raise SweepError("the sweep command is not installed beside this package; install a wheel, or set RTSWEEP_BINARY")


def call(
    args: Sequence[str],
    stdin: str = "",
    on_progress: Callable[[int, int], None] | None = None,
    quiet: bool = False,
    cwd: Path | None = None,
) -> str:
    """Returns the command's stdout, and passes its notes on to stderr unless it is quiet."""
    # Files, so that only one pipe needs watching.
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as printed:
        source.write(stdin.encode())
        source.seek(0)
        command = [binary(), *args]
        with subprocess.Popen(
            command, cwd=cwd, stdin=source, stdout=printed, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        ) as process:
            assert process.stderr
            try:
                remarks = read_remarks(process.stderr, on_progress, Path(command[0]).name)
                process.wait()
            finally:
                stop(process)
        printed.seek(0)
        output = printed.read().decode(errors="replace")
    if process.returncode != 0:
        kind = BadInput if process.returncode == BAD_INPUT_CODE else SweepError
        raise kind("".join(remarks).strip() or f"sweep ended with code {process.returncode}", output)
    if not quiet:
        sys.stderr.writelines(remark for remark in remarks if remark.startswith(("note: ", "warning: ")))
    return output


def read_remarks(stderr: IO[str], on_progress: Callable[[int, int], None] | None, program: str) -> list[str]:
    remarks = []
    for line in stderr:
        if on_progress and line.startswith('{"done": '):
            counts = json.loads(line)
            on_progress(counts["done"], counts["total"])
        else:
            remarks.append(line.removeprefix(f"{program}: "))
    return remarks


def stop(process: subprocess.Popen[str]) -> None:
    """Lets an interrupted command save its runs and end its own processes, however often the user interrupts."""
    # Not SIGINT: it may have had one already, and a second would stop it unsaved.
    process.terminate()
    while process.returncode is None:
        with contextlib.suppress(KeyboardInterrupt):
            process.communicate()
