"""Translates the Python that Starlark lacks, where the meaning is sure.

    def test(tasks: list, cores: int) -> bool:          def test(tasks, cores):
        assert cores == 1                                   if not cores == 1:
        u = sum(t.utilization ** 2 for t in tasks)              fail('assert cores == 1')
        return 0 < u <= 1                                   u = sum([pow(t.utilization, 2) for t in tasks])
                                                            return 0 < u and u <= 1

Anything else is left as it is. The command then reports it, and says what to write. Each statement keeps the line
number of the one that it was made from.
"""

import ast
from typing import Any

# In Starlark this common name of a variable is a keyword.
KEYWORD, RENAMED = "load", "load__"


def starlark_name(name: str) -> str:
    return RENAMED if name == KEYWORD else name


def filled(template: str, **parts: ast.expr) -> ast.expr:
    """Returns an expression in which each of the given names stands for a part."""

    class Filler(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            return parts.get(node.id, node)

    result: ast.expr = Filler().visit(ast.parse(template, mode="eval").body)
    return result


def assignment(target: ast.expr, value: ast.expr, at: ast.stmt) -> ast.stmt:
    return ast.copy_location(ast.Assign([target], value), at)


def has_call(node: ast.expr) -> bool:
    """Tells whether evaluating an expression twice might differ from evaluating it once."""
    return any(isinstance(part, ast.Call) for part in ast.walk(node))


def as_list(node: ast.expr) -> ast.expr:
    return ast.ListComp(node.elt, node.generators) if isinstance(node, ast.GeneratorExp) else node


class Translator(ast.NodeTransformer):
    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.name = starlark_name(node.name)
        node.returns = None
        return self.generic_visit(node)

    def visit_arguments(self, node: ast.arguments) -> ast.AST:
        node.args = node.posonlyargs + node.args
        node.posonlyargs = []
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(starlark_name(node.arg))

    def visit_Name(self, node: ast.Name) -> ast.AST:
        node.id = starlark_name(node.id)
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        if node.attr == KEYWORD and isinstance(node.ctx, ast.Load):
            return filled(f"getattr(owner, '{KEYWORD}')", owner=node.value)
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        if node.value is None:
            return ast.copy_location(ast.Pass(), node)
        return assignment(self.visit(node.target), self.visit(node.value), node)

    def visit_Assign(self, node: ast.Assign) -> Any:
        self.generic_visit(node)
        first, *others = node.targets
        if not others or not isinstance(first, ast.Name):
            return node
        return [assignment(first, node.value, node), *(assignment(other, first, node) for other in others)]

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow) or has_call(node.target):
            return node
        return assignment(node.target, filled("pow(x, y)", x=node.target, y=node.value), node)

    def visit_Delete(self, node: ast.Delete) -> ast.AST:
        self.generic_visit(node)
        match node.targets:
            case [ast.Subscript(value=items, slice=key)] if not isinstance(key, ast.Slice):
                return ast.copy_location(ast.Expr(filled("items.pop(key)", items=items, key=key)), node)
        return node

    def visit_Assert(self, node: ast.Assert) -> ast.AST:
        message = self.visit(node.msg) if node.msg else ast.Constant(ast.unparse(node))
        failure = ast.copy_location(ast.Expr(filled("fail(message)", message=message)), node)
        return ast.copy_location(ast.If(filled("not holds", holds=self.visit(node.test)), [failure], []), node)

    def visit_Raise(self, node: ast.Raise) -> ast.AST:
        """Nothing can catch an exception in Starlark, so to raise one is to fail."""
        self.generic_visit(node)
        match node.exc:
            case ast.Call(func=ast.Name(id=kind), args=args, keywords=[]):
                words = [ast.Constant(kind + ":"), *args]
            case ast.Name(id=kind):
                words = [ast.Constant(kind)]
            case _:
                return node
        return ast.copy_location(ast.Expr(ast.Call(ast.Name("fail"), words, [])), node)

    def visit_Import(self, node: ast.Import) -> ast.AST:
        match node.names:
            case [ast.alias(name="math", asname=None | "math")]:
                return ast.copy_location(ast.Pass(), node)
            case [ast.alias(name="math", asname=str(alias))]:
                return assignment(ast.Name(alias), ast.Name("math"), node)
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> Any:
        if node.module != "math":
            return node
        return [assignment(ast.Name(a.asname or a.name), filled(f"math.{a.name}"), node) for a in node.names]

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        return filled("pow(x, y)", x=node.left, y=node.right) if isinstance(node.op, ast.Pow) else node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        return chain(node.left, node.ops, node.comparators)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(func=ast.Name(id="next"), args=[ast.GeneratorExp() as items]):
                return filled("items[0]", items=as_list(items))
            case ast.Call(func=ast.Name(id="next"), args=[ast.GeneratorExp() as items, default]):
                return filled("(items + [default])[0]", items=as_list(items), default=default)
        # A generator that is passed on at once is as good as a list. One in a variable may be used up bit by bit.
        node.args = [as_list(argument) for argument in node.args]
        if isinstance(node.func, ast.Name) and node.func.id != "dict":
            for keyword in node.keywords:
                keyword.arg = keyword.arg and starlark_name(keyword.arg)
        elif KEYWORD in (names := [keyword.arg for keyword in node.keywords]) and None not in names:
            # In dict(load=1) the name becomes a key, so it must stay as it is.
            entries = ast.Dict([ast.Constant(name) for name in names], [keyword.value for keyword in node.keywords])
            node.keywords = [ast.keyword(None, entries)]
        return node

    def visit_Set(self, node: ast.Set) -> ast.AST:
        self.generic_visit(node)
        return filled("set(items)", items=ast.List(node.elts))

    def visit_SetComp(self, node: ast.SetComp) -> ast.AST:
        self.generic_visit(node)
        return filled("set(items)", items=ast.ListComp(node.elt, node.generators))

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        if any(isinstance(part, ast.FormattedValue) and part.format_spec for part in node.values):
            return node
        layout = ""
        values = []
        for part in node.values:
            if isinstance(part, ast.FormattedValue):
                layout += "{!r}" if part.conversion == ord("r") else "{}"
                values.append(self.visit(part.value))
            elif isinstance(part, ast.Constant):
                layout += str(part.value).replace("{", "{{").replace("}", "}}")
        return ast.Call(ast.Attribute(ast.Constant(layout), "format"), values, [])


def chain(left: ast.expr, operators: list[ast.cmpop], rights: list[ast.expr]) -> ast.expr:
    """Writes a < b < c as a < b and b < c."""
    if len(operators) == 1:
        return comparison(left, operators[0], rights[0])
    if not has_call(rights[0]):
        rest = chain(rights[0], operators[1:], rights[1:])
        return ast.BoolOp(ast.And(), [comparison(left, operators[0], rights[0]), rest])
    # A call must be made only once, so its result is passed to a lambda.
    first, second = f"left__{len(operators)}", f"middle__{len(operators)}"
    whole = chain(ast.Name(first), operators, [ast.Name(second), *rights[1:]])
    return filled(f"(lambda {first}, {second}: whole)(left, middle)", whole=whole, left=left, middle=rights[0])


def comparison(left: ast.expr, operator: ast.cmpop, right: ast.expr) -> ast.expr:
    """Writes `is None` as `== None`. That also holds for True and False, as in Starlark they equal no number."""
    constants = [side.value for side in (left, right) if isinstance(side, ast.Constant)]
    if isinstance(operator, ast.Is | ast.IsNot) and any(c is None or isinstance(c, bool) for c in constants):
        operator = ast.Eq() if isinstance(operator, ast.Is) else ast.NotEq()
    return ast.Compare(left, [operator], [right])
