"""Finds the source of a function, in a file or in a notebook's cell, and what the function refers to."""

import ast
import dis
import inspect
import sys
import types
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rtsweep._command import BadInput


@dataclass(frozen=True)
class Source:
    """A file or a cell."""

    filename: str
    lines: list[str]

    def place(self, line_number: int) -> str:
        """Names a line as a traceback does."""
        ipython = sys.modules.get("IPython")
        shell = ipython and ipython.get_ipython()
        name_cell = shell and getattr(shell.compile, "format_code_name", None)
        if name_cell and (cell := name_cell(self.filename)):
            return f"{' '.join(cell)}, line {line_number}"
        return f"{self.filename}:{line_number}"


def definition_of(function: types.FunctionType) -> tuple[ast.FunctionDef, Source]:
    """Returns the syntax tree of a function, with the line numbers of its source. A lambda becomes a def."""
    code = function.__code__
    advice = "define it in a file or in a plain cell, or give the script as text"
    try:
        source = Source(code.co_filename, inspect.findsource(code)[0])
        tree = ast.parse("".join(source.lines))
    except (OSError, SyntaxError):
        raise BadInput(f"the source of {function.__name__} cannot be read; {advice}") from None
    found = [node for node in ast.walk(tree) if starts_like(node, code)]
    if len({ast.dump(node) for node in found}) > 1:
        raise BadInput(f"{source.place(code.co_firstlineno)}: the line has several lambdas; give each its own line")
    if not found:
        raise BadInput(
            f"{source.place(code.co_firstlineno)}: {function.__name__} is not there as a plain def; {advice}"
        )
    node = found[0]
    if isinstance(node, ast.FunctionDef):
        return node, source
    assert isinstance(node, ast.Lambda)
    definition = ast.parse("def function(): pass").body[0]
    assert isinstance(definition, ast.FunctionDef)
    definition.args = node.args
    definition.body = [ast.copy_location(ast.Return(node.body), node.body)]
    return ast.copy_location(definition, node), source


def starts_like(node: ast.AST, code: types.CodeType) -> bool:
    if isinstance(node, ast.FunctionDef):
        first_line = (node.decorator_list[0] if node.decorator_list else node).lineno
        return node.name == code.co_name and first_line == code.co_firstlineno
    if not isinstance(node, ast.Lambda) or code.co_name != "<lambda>" or node.lineno != code.co_firstlineno:
        return False
    arguments = tuple(argument.arg for argument in node.args.posonlyargs + node.args.args)
    return arguments == code.co_varnames[: code.co_argcount]


def outer_values(function: types.FunctionType) -> dict[str, Any]:
    """Returns the globals that a function reads, and the variables that it takes from the functions around it."""
    code = function.__code__
    values = {name: function.__globals__[name] for name in global_names(code) if name in function.__globals__}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        if cell != types.CellType():  # A variable that has no value yet has an empty cell.
            values[name] = cell.cell_contents
    return values


def global_names(code: types.CodeType) -> Iterator[str]:
    """Yields the globals that some code reads, and those of the functions within it."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from global_names(constant)
