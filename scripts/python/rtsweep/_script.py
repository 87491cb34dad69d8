"""Makes a script of plain functions, or of text."""

import re
import textwrap
import types
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from rtsweep._command import BadInput
from rtsweep._gather import Gatherer, Line
from rtsweep._inputs import InputFile
from rtsweep._literals import declaration_of
from rtsweep._starlark import KEYWORD, RENAMED

# A script with none of these hooks is a policy.
KIND_BY_HOOK = {"rank": "scheduler", "test": "test", "place": "partition"}
# The command's advice is for a file of Starlark. Each pair has a pattern of it, and what a user of functions needs.
ADVICE_FOR_FUNCTIONS = [
    (r'as in PARAMS = \{"(\w+)": 1\.0\}', r"as in rtsweep.script(..., \1=1.0)"),
    (r'only with param\(4, type="int"\)', "only with rtsweep.Param(default=4, type=int)"),
    (rf"\b{RENAMED}\b", KEYWORD),
]


@dataclass(frozen=True)
class Script(InputFile):
    """A value for `policy`, `scheduler`, `test` or `partition`. Its `text` is Starlark."""

    # A script that was given as text has none, since its lines are the user's own.
    _lines: tuple[Line, ...] = field(default=(), repr=False, compare=False)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"# {self.name}\n{self.text.rstrip()}")

    def with_own_places(self, message: str) -> str:
        """Replaces margin.star:3 by the cell and its line, and the Starlark that is quoted by that line's Python."""
        reference = re.compile(rf"(?<![\w./-]){re.escape(self.name)}:(\d+)(?::\d+)?")
        if not reference.search(message):
            return message
        line = Line("")
        parts = []
        for part in message.split("\n"):
            found = reference.search(part)
            if found and 1 <= int(found[1]) <= len(self._lines):
                line = self._lines[int(found[1]) - 1]
                part = part.replace(found[0], line.place or found[0], 1)
            if line.as_written and part.startswith("  ") and part.endswith(line.text.strip()):
                part = part.removesuffix(line.text.strip()) + line.as_written
            parts.append(part)
        return self.with_own_advice("\n".join(parts))

    def with_own_advice(self, message: str) -> str:
        if not self._lines:
            return message
        for pattern, replacement in ADVICE_FOR_FUNCTIONS:
            message = re.sub(pattern, replacement, message)
        return message


def script(*code: Callable[..., object] | str, name: str = "", **knobs: Any) -> Script:
    """Makes a policy, a scheduler, a test or a partition of plain functions, or of a text in Starlark.

    >>> def rank(job):
    ...     return (0 if job.task.utilization > params.heavy else 1, job.deadline_ms)
    >>> run({"params": {"scheduler": ["edf", script(rank, heavy=0.5)], "heavy": [0.3, 0.5]}})

    A function's name says which hook it is, unless it is given by keyword, as in `rank=my_rank`. The functions and the
    constants that it refers to come with it, as they are now. Any other keyword is a knob with its default, or with a
    `Param`. The script reads it as `params.heavy`, and a spec sweeps it like any parameter.

    The results show the script by its `name`. The default is its kind, such as scheduler.star.
    """
    hooks = {hook: knobs.pop(hook) for hook, value in list(knobs.items()) if callable(value)}
    if len(code) == 1 and isinstance(code[0], str) and not hooks:
        text, lines = with_knobs(textwrap.dedent(code[0]), knobs), []
        given = re.findall(r"(?m)^def (\w+)", text)
    else:
        functions = [(name_of(function), function) for function in code] + list(hooks.items())
        lines = lines_of(functions, knobs)
        given = [hook for hook, _ in functions]
        text = "".join(line.text + "\n" for line in lines)
    kinds = (kind for hook, kind in KIND_BY_HOOK.items() if hook in given)
    return Script((name or next(kinds, "policy")).removesuffix(".star") + ".star", text, tuple(lines))


def with_knobs(text: str, knobs: dict[str, Any]) -> str:
    if re.fullmatch(r".*\.star", text):
        raise BadInput(f"{text} is the name of a file, which is a value as it stands; script takes a script's text")
    if not knobs:
        return text
    if re.search(r"(?m)^PARAMS\b", text):
        raise BadInput("the text declares PARAMS, so script takes no knobs; give their values in the spec's params")
    return f"{text.rstrip()}\n\n{declaration_of(knobs)}\n"  # At the end, it moves none of the user's lines.


def name_of(function: object) -> str:
    name = getattr(function, "__name__", "")
    if name == "<lambda>":
        raise BadInput("a lambda has no name to say which hook it is; give it by keyword, as in rank=lambda job: ...")
    return name


def lines_of(functions: list[tuple[str, object]], knobs: dict[str, Any]) -> list[Line]:
    if not functions:
        raise BadInput("script needs a function, or a text")
    gatherer = Gatherer()
    for name, function in functions:
        if not isinstance(function, types.FunctionType):
            raise BadInput(f"script takes plain functions or else one text, and got a {type(function).__name__}")
        gatherer.add_function(name, function)
    lines = gatherer.lines()
    check_read(knobs, "\n".join(line.text for line in lines))
    if knobs:
        lines.insert(0, Line(declaration_of(knobs)))
    return lines if lines[0].text else lines[1:]


def check_read(knobs: dict[str, Any], text: str) -> None:
    """Refuses a knob that would do nothing. A function may be reading a global or an argument of that name instead."""
    hands_params_on = re.search(r"\bparams\b(?!\.)", text)
    for name in knobs:
        if not hands_params_on and not re.search(rf"\bparams\.{re.escape(name)}\b", text):
            raise BadInput(f"the script never reads its knob {name}; write params.{name} where it is needed")
