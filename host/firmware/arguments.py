"""MicroPython keeps arguments' names in its heap, so those never used as keywords are shortened."""

import ast
import builtins
from collections.abc import Mapping


def with_short_arguments(texts: Mapping[str, str]) -> dict[str, str]:
    """The modules of a whole program, with such arguments numbered.

    >>> print(with_short_arguments({"m": "def f(size, unit): return f(size, unit=unit)"})["m"])
    def f(_0, unit):
        return f(_0, unit=unit)
    """
    trees = {name: ast.parse(text) for name, text in texts.items()}
    spelt = set(dir(builtins))
    for tree in trees.values():
        spelt.update(map(_spelling, ast.walk(tree)))
        assigned = [each for node in tree.body for each in getattr(node, "targets", ())]
        spelt.update(map(ast.unparse, assigned))
    for tree in trees.values():
        for node in tree.body:
            _number(node, spelt)
    return {name: ast.unparse(tree) for name, tree in trees.items()}


def _spelling(node: ast.AST) -> str:
    if isinstance(node, ast.keyword):
        return node.arg or ""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return node.name
    return node.attr if isinstance(node, ast.Attribute) else ""


def _number(definition: ast.stmt, spelt: set[str]) -> None:
    nodes = list(ast.walk(definition))
    names = sorted({node.arg for node in nodes if isinstance(node, ast.arg)} - spelt)
    numbered = {name: f"_{at}" for at, name in enumerate(names)}
    for node in nodes:
        if isinstance(node, ast.arg):
            node.arg = numbered.get(node.arg, node.arg)
        elif isinstance(node, ast.Name):
            node.id = numbered.get(node.id, node.id)
