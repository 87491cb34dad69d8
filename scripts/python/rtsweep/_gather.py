"""Gathers functions into one Starlark file, with the helpers and the constants that they refer to.

    HEAVY = 0.5

    def is_heavy(task):
        return task.utilization > HEAVY

    def rank(job):
        return (not is_heavy(job.task), job.deadline_ms)

Given only `rank`, it follows the name is_heavy to that function, and HEAVY to its value. The file has all three.

The text is written from the syntax tree. So it has no comments, and neither a comment nor the layout changes it.
"""

import ast
import math
import re
import reprlib
import types
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rtsweep._command import BadInput
from rtsweep._literals import NoLiteral, literal
from rtsweep._modules import is_in_a_library
from rtsweep._source import Source, definition_of, outer_values
from rtsweep._starlark import Translator, starlark_name

# A script is given these names. A notebook may well have variables of its own that are called so.
GIVEN_NAMES = ("params", "state")


@dataclass(frozen=True)
class Line:
    """A line of a script, and the user's line that it was made from, if there is one."""

    text: str
    place: str = ""
    as_written: str = ""


class Gatherer:
    def __init__(self) -> None:
        # What each global name of the script stands for: a function, or the text of a constant.
        self.meanings: dict[str, object] = {}
        self.constants: list[Line] = []
        self.functions: list[Line] = []

    def lines(self) -> list[Line]:
        return self.constants + self.functions

    def is_new(self, name: str, meaning: object) -> bool:
        if name in self.meanings and self.meanings[name] != meaning:
            raise BadInput(f"the script has two different things called {name}; rename one of them")
        is_new = name not in self.meanings
        self.meanings[name] = meaning
        return is_new

    def add_function(self, name: str, function: types.FunctionType) -> None:
        if not self.is_new(name, function):
            return
        definition, source = definition_of(function)
        definition.name = name
        definition.decorator_list = []  # This is the function within. A wrapper is gathered as one of its own.
        self.fix_defaults(definition, function, source)
        used = [node for node in ast.walk(definition) if isinstance(node, ast.Name)]
        check_formats(definition, source)
        Translator().visit(definition)
        # Translating has dropped some names, such as those in annotations.
        remaining = set(ast.walk(definition))
        first_lines = {node.id: node.lineno for node in reversed(used) if node in remaining}
        for outer_name, value in outer_values(function).items():
            line_number = first_lines.get(starlark_name(outer_name))
            if line_number and outer_name not in GIVEN_NAMES:
                self.add_value(outer_name, value, source.place(line_number))
        self.functions += [Line(""), *lines_of(definition, source)]

    def fix_defaults(self, definition: ast.FunctionDef, function: types.FunctionType, source: Source) -> None:
        """Gives the arguments the defaults that they got when the function was defined."""

        def node_of(value: Any) -> ast.expr:
            text = constant(f"a default of {definition.name}", value, source.place(definition.lineno))
            return ast.parse(text, mode="eval").body

        named = function.__kwdefaults__ or {}
        arguments = definition.args
        arguments.defaults = [node_of(value) for value in function.__defaults__ or ()]
        arguments.kw_defaults = [node_of(named[a.arg]) if a.arg in named else None for a in arguments.kwonlyargs]

    def add_value(self, name: str, value: Any, place: str) -> None:
        if isinstance(value, types.FunctionType) and not is_in_a_library(Path(value.__code__.co_filename)):
            self.add_function(name, value)
            return
        text = constant(name, value, place)
        if text != name and self.is_new(name, text):
            self.constants.append(Line(f"{starlark_name(name)} = {text}", place))


def check_formats(definition: ast.FunctionDef, source: Source) -> None:
    """Refuses f"{x:.2f}". The command would only say that Starlark has no f-strings, though plain ones work here."""
    for text in (node for node in ast.walk(definition) if isinstance(node, ast.JoinedStr)):
        for part in text.values:
            if isinstance(part, ast.FormattedValue) and isinstance(part.format_spec, ast.JoinedStr):
                layout = ast.unparse(part.format_spec)[2:-1]
                value = ast.unparse(part.value)
                digits = re.search(r"\.(\d+)f$", layout)
                instead = f"round({value}, {digits[1]})" if digits else value
                fault = f"an f-string in a script takes no format such as :{layout}"
                raise BadInput(f"{source.place(text.lineno)}: {fault}; write {{{instead}}}")


def constant(name: str, value: Any, place: str) -> str:
    if value is math:
        return "math"
    if isinstance(value, types.BuiltinFunctionType) and value.__self__ is math:
        return f"math.{value.__name__}"
    try:
        return literal(value)
    except NoLiteral as error:
        [odd] = error.args
    if isinstance(odd, types.ModuleType) or callable(odd):
        advice = "a script can use only math and plain functions of your own"
    elif hasattr(odd, "tolist"):
        advice = "make a list of it with .tolist()"
    else:
        advice = "a script's constants are numbers, texts, lists, tuples, dicts and sets"
    verb = "is" if odd is value else "holds"
    raise BadInput(f"{place}: {name} {verb} {reprlib.repr(odd)}, which cannot go into a script; {advice}")


def lines_of(definition: ast.FunctionDef, source: Source) -> list[Line]:
    """Writes a function. Parsing that text again shows on which of its lines each statement has come to stand."""
    text = ast.unparse(definition)
    origins = {}
    for written, original in zip(statements_in(ast.parse(text)), statements_in(definition), strict=True):
        origins[written.lineno] = original.lineno
    lines = []
    origin = definition.lineno
    for number, line in enumerate(text.split("\n"), start=1):
        origin = origins.get(number, origin)
        lines.append(Line(line, source.place(origin), source.lines[origin - 1].strip()))
    return lines


def statements_in(tree: ast.AST) -> list[ast.stmt]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
