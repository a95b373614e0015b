"""What the linker cannot carry over. It moves definitions, and runs no module from top to bottom.

Each obstacle says which of the module's globals it affects, so one in code that a Pico never
reaches stops no build.
"""

import ast
from collections.abc import Iterator
from typing import NamedTuple

from host.firmware.dialect import fallback

_NEVER_RUN = ("TYPE_CHECKING", "typing.TYPE_CHECKING", "__name__ == '__main__'")
_CHANGING = {"append", "extend", "insert", "remove", "pop", "clear", "sort", "reverse"}
_CHANGING |= {"add", "discard", "update", "setdefault", "popitem", "__setitem__"}


class LinkError(Exception):
    """The device's code needs something that a Pico lacks, or would mean something else there."""


class Obstacle(NamedTuple):
    """A statement that cannot be linked. It affects the names in `touched`.

    If `whole` is true, it affects its whole module.
    """

    node: ast.stmt | ast.expr
    why: str
    touched: list[ast.expr]
    whole: bool = True


def obstacles(tree: ast.Module) -> Iterator[Obstacle]:
    """The obstacles in a module as it is written, before `plain` rewrites it.

    >>> [each.why for each in obstacles(ast.parse("SIZE = 2; SIZE = 3"))]
    ['SIZE is defined twice; define it once']
    """
    defined: set[str] = set()
    for statement in _statements(tree.body):
        names = _defined(statement)
        if names is None:
            touched = [each for each in ast.walk(statement) if isinstance(each, ast.expr)]
            yield Obstacle(statement, "only definitions are linked; write it as one", touched)
            continue
        for name in sorted(defined.intersection(names)):
            yield Obstacle(statement, f"{name} is defined twice; define it once", [])
        defined.update(names)
        yield from _changes(statement)
        if isinstance(statement, ast.ClassDef):
            yield from _in_class(statement)


def _statements(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    """The statements that MicroPython would run."""
    for statement in body:
        if isinstance(statement, ast.Try) and (instead := fallback(statement)):
            yield from _statements(instead)
        elif not (
            isinstance(statement, ast.If)
            and ast.unparse(statement.test) in _NEVER_RUN
            and not statement.orelse
        ):
            yield statement


def _defined(node: ast.AST) -> list[str] | None:
    """The names that a statement or a target defines. None if it does anything else."""
    match node:
        case ast.Name(name) | ast.FunctionDef(name) | ast.ClassDef(name):
            return [name]
        case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
            return []
        case ast.Import(aliases) | ast.ImportFrom(names=aliases, level=0):
            names = [alias.asname or alias.name for alias in aliases]
            return None if "*" in names else names
        case ast.AnnAssign(target):
            return _defined(target)
        case ast.Assign(parts) | ast.Tuple(parts):
            each = [_defined(part) for part in parts]
            return None if None in each else [name for names in each for name in names or ()]
    return None


def _changes(definition: ast.stmt) -> Iterator[Obstacle]:
    """A page is loaded anew at any time, so a change to one of its values would be lost."""
    nodes = list(ast.walk(definition))
    local = {node.arg for node in nodes if isinstance(node, ast.arg)}
    local |= {each.id for each in nodes if isinstance(each, ast.Name) and _is_written(each)}
    why = "a change to a module's variable does not last on a Pico; keep it in an object"
    for node in nodes:
        if isinstance(node, ast.Global):
            yield Obstacle(node, why, [ast.Name(name, ast.Load()) for name in node.names], False)
        elif isinstance(node, ast.expr) and (changed := _changed_by(node)):
            holders = list(_holders(changed))
            if ast.unparse(holders[-1]) not in local:
                yield Obstacle(node, why, holders, False)


def _changed_by(node: ast.expr) -> ast.expr | None:
    if isinstance(node, ast.Attribute | ast.Subscript) and _is_written(node):
        return node
    if isinstance(node, ast.Attribute) and node.attr in _CHANGING:
        return node.value
    return None


def _holders(node: ast.expr) -> Iterator[ast.expr]:
    """For `a.b[0]`, yield `a.b[0]`, `a.b` and `a`."""
    yield node
    if isinstance(node, ast.Attribute | ast.Subscript):
        yield from _holders(node.value)


def _is_written(node: ast.Name | ast.Attribute | ast.Subscript) -> bool:
    return not isinstance(node.ctx, ast.Load)


def _in_class(owner: ast.ClassDef) -> Iterator[Obstacle]:
    """Methods are moved one by one, so nothing in the class's body can be made from one."""
    methods: set[str] = set()
    for member in owner.body:
        parts = member.decorator_list if isinstance(member, ast.FunctionDef) else [member]
        spelt = {getattr(each, "id", "") for part in parts for each in ast.walk(part)}
        for name in sorted(spelt & methods):
            why = f"the method {name} is used in its class's body; call it from a method"
            yield Obstacle(member, why, [ast.Name(owner.name, ast.Load())], False)
        if isinstance(member, ast.FunctionDef):
            methods.add(member.name)
