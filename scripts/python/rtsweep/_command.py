"""Finds the sweep command and runs it."""

import contextlib
import functools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

BAD_INPUT_CODE = 2
NOTES = ("note: ", "warning: ")
WAITING_NOTE = "note: still waiting"
# On Windows, terminate() kills a process at once. So there we ask the command to stop by making a file.
TERMINATE_KILLS = sys.platform == "win32"
# A build that knows of the stop file removes it well within this time.
STOP_FILE_PATIENCE_S = 10.0

# It is told how many runs are done, how many have failed, and how many there are in all.
OnProgress = Callable[[int, int, int], None]


class SweepError(RuntimeError):
    """The sweep command failed. The message is what the command printed to stderr."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(message)
        # This is what the command printed to stdout.
        self.output = output


class BadInput(SweepError, ValueError):
    """A spec, a file or an argument was refused."""


def binary() -> str:
    """Returns the path of the wheel's command, unless RTSWEEP_BINARY names another, such as one with your policy."""
    return os.environ.get("RTSWEEP_BINARY") or installed_binary()


@functools.cache
def installed_binary() -> str:
    from importlib import metadata  # This import is slow, and a served model never needs it.

    try:
        files = metadata.files("rtsweep") or []
    except metadata.PackageNotFoundError:
        files = []
    for file in files:
        # After pip install --target, the command is not where the package's record says.
        for path in (Path(str(file.locate())), Path(__file__).parent.parent / "bin" / file.name):
            if file.name in ("sweep", "sweep.exe") and path.is_file():
                return str(path.resolve())
    raise SweepError("the sweep command is not installed beside this package; install a wheel, or set RTSWEEP_BINARY")


def call(
    args: Sequence[str],
    stdin: str = "",
    on_progress: OnProgress | None = None,
    quiet: bool = False,
    cwd: Path | None = None,
) -> str:
    """Runs the command and returns its stdout. Unless `quiet` is set, it passes the notes on to stderr."""
    # stdin and stdout are files, so that stderr is the only pipe that needs watching.
    with (
        tempfile.TemporaryFile() as source,
        tempfile.TemporaryFile() as printed,
        tempfile.TemporaryDirectory() as scratch,
    ):
        source.write(stdin.encode())
        source.seek(0)
        command = [binary(), *args]
        stop_file = Path(scratch, "stop").absolute()
        with subprocess.Popen(
            command,
            cwd=cwd,
            env=os.environ | {"RTSWEEP_STOP_FILE": str(stop_file)},
            stdin=source,
            stdout=printed,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            assert process.stderr
            try:
                remarks = read_remarks(process.stderr, on_progress, Path(command[0]).name, quiet)
                process.wait()
            finally:
                stop(process, stop_file)
        printed.seek(0)
        output = printed.read().decode(errors="replace")
    if process.returncode != 0:
        kind = BadInput if process.returncode == BAD_INPUT_CODE else SweepError
        raise kind("".join(remarks).strip() or f"sweep ended with code {process.returncode}", output)
    return output


def read_remarks(stderr: IO[str], on_progress: OnProgress | None, program: str, quiet: bool) -> list[str]:
    """Reads stderr to its end. It reports the lines of progress, and returns all other lines."""
    remarks = []
    for line in stderr:
        if on_progress and line.startswith('{"done": '):
            counts = json.loads(line)
            on_progress(counts["done"], counts.get("failed", 0), counts["total"])
            continue
        remark = line.removeprefix(f"{program}: ")
        remarks.append(remark)
        # A note is shown at once, since it may say why the command does not end.
        if remark.startswith(WAITING_NOTE if quiet else NOTES):
            print(remark, end="", file=sys.stderr, flush=True)
    return remarks


def stop(process: subprocess.Popen[str], stop_file: Path) -> None:
    """Stops the command, and waits while it saves its runs and ends its own processes. Ctrl-C cannot cut that short."""
    if process.returncode is not None:
        return
    if TERMINATE_KILLS:
        stop_file.touch()
    else:
        # Do not send SIGINT. The command may have had one already, and a second would stop it
        # without saving.
        process.terminate()
    deadline = time.monotonic() + STOP_FILE_PATIENCE_S
    while process.poll() is None:
        with contextlib.suppress(KeyboardInterrupt, subprocess.TimeoutExpired):
            if time.monotonic() > deadline and stop_file.exists():
                process.terminate()  # RTSWEEP_BINARY names an older build, which ignores the stop file.
            process.communicate(timeout=1)
