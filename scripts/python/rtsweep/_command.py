"""Finds the sweep command and runs it."""

import contextlib
import functools
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from rtsweep._notes import NOTES_VARIABLE, notes_in
from rtsweep._wording import in_python_terms

BAD_INPUT_CODE = 2
NOTES = ("note: ", "warning: ")
WAITING_NOTE = "note: still waiting"
# What a script prints under sim starts as in "margin.star:7 at 48 ms: ".
SCRIPT_PRINT = re.compile(r".+\.star:\d+ ", re.IGNORECASE)
# On Windows, terminate() kills a process at once. So there we ask the command to stop by making a file.
TERMINATE_KILLS = sys.platform == "win32"
# A build that knows of the stop file removes it well within this time.
STOP_FILE_PATIENCE_S = 10.0

# It is told how many runs are done, how many have failed, and how many there are in all.
OnProgress = Callable[[int, int, int], None]


class SweepError(RuntimeError):
    """The sweep command failed. The message is what the command printed to stderr, without its notes."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(message)
        # This is what the command printed to stdout.
        self.output = output


class BadInput(SweepError, ValueError):
    """A spec, a file or an argument was refused."""


@dataclass
class Listener:
    """Says what to do with the lines of stderr while the command runs."""

    on_progress: OnProgress | None = None
    # A quiet listener passes no notes on, unless they say why the command does not end.
    quiet: bool = False
    # One listener may hear several calls, and it passes each note on only once.
    shown: set[str] = field(default_factory=set)

    def hear(self, remark: str) -> None:
        if remark.startswith(WAITING_NOTE if self.quiet else NOTES) and remark not in self.shown:
            self.shown.add(remark)
            print(remark, file=sys.stderr, flush=True)


def binary() -> str:
    """Returns the path of the wheel's command, unless RTSWEEP_BINARY names another, such as one with your policy."""
    path = os.environ.get("RTSWEEP_BINARY") or installed_binary()
    # The command may be started in another folder. A bare name is left for the search of PATH.
    return os.path.abspath(path) if os.path.dirname(path) else path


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
    listener: Listener | None = None,
    cwd: Path | None = None,
    with_own_places: Callable[[str], str] = str,
) -> str:
    """Runs the command and returns its stdout. Its notes go to stderr, and its error is raised, in Python's terms."""
    listener = listener or Listener()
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
        notes_file = stop_file.with_name("notes")
        with subprocess.Popen(
            command,
            cwd=cwd,
            env=os.environ | {"RTSWEEP_STOP_FILE": str(stop_file), NOTES_VARIABLE: str(notes_file)},
            stdin=source,
            stdout=printed,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            assert process.stderr
            try:
                remarks = read_remarks(process.stderr, listener, with_own_places)
                process.wait()
            finally:
                stop(process, stop_file)
        for note in notes_in(notes_file):
            listener.hear(note)
        printed.seek(0)
        output = printed.read().decode(errors="replace")
    if process.returncode != 0:
        kind = BadInput if process.returncode == BAD_INPUT_CODE else SweepError
        message = with_own_places(reworded("".join(remarks).strip()))
        raise kind(message or f"sweep ended with code {process.returncode}", output)
    return output


def reworded(message: str) -> str:
    return in_python_terms(message, Path(binary()).name)


def read_remarks(stderr: IO[str], listener: Listener, with_own_places: Callable[[str], str]) -> list[str]:
    """Reads stderr to its end. It passes on the progress, the notes and what scripts print, and returns the rest."""
    prefix = f"{Path(binary()).name}: "
    remarks = []
    is_printed = has_error = False
    for line in stderr:
        if listener.on_progress and line.startswith('{"done": '):
            counts = json.loads(line)
            listener.on_progress(counts["done"], counts.get("failed", 0), counts["total"])
            continue
        remark = line.removeprefix(prefix)
        if remark != line:
            is_printed = False
            has_error = has_error or not remark.startswith(NOTES)
        elif not has_error and SCRIPT_PRINT.match(line):
            is_printed = True  # A print may go on for several lines.
        if not is_printed:
            if remark == line or not remark.startswith(NOTES):
                remarks.append(remark)
            # A note is shown at once, since it may say why the command does not end.
            listener.hear(with_own_places(reworded(remark.removesuffix("\n"))))
        elif not listener.quiet:
            print(with_own_places(line), end="", file=sys.stderr)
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
