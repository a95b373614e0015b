"""Rewrites one module's code in the names that the linker gives out."""

import ast
import builtins
from typing import Protocol

from host.firmware.obstacles import LinkError
from host.firmware.sources import Sources

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SCOPES = (ast.FunctionDef, ast.ClassDef, ast.Lambda, *_COMPREHENSIONS)


class Linker(Protocol):
    sources: Sources
    spelt: set[str]  # Whatever may be the name of a method.

    def refer(self, symbol: str, page: str | None) -> str: ...


class Renamer(ast.NodeTransformer):
    def __init__(self, linker: Linker, module: str, on_page: bool) -> None:
        self._linker = linker
        self._sources = linker.sources
        self._module = module
        self._page = module if on_page else None
        self._local: set[str] = set()
        self._in_f_string = False

    def visit(self, node: ast.AST) -> ast.AST:
        before = self._local, self._in_f_string
        if isinstance(node, _SCOPES):
            self._local = self._local | _bound(node)
        self._in_f_string |= isinstance(node, ast.JoinedStr)
        visited: ast.AST = super().visit(node)
        self._local, self._in_f_string = before
        return visited

    def visit_Import(self, node: ast.AST) -> ast.AST:
        return ast.Pass()

    def visit_ImportFrom(self, node: ast.AST) -> ast.AST:
        return ast.Pass()

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, str):
            self._linker.spelt.add(node.value)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if len(node.args) > 1 and self._sources.makes_fields(self._symbol(node.func)):
            node.args[1] = ast.Constant("")  # Only a host shows a field's help text.
        return self.generic_visit(node)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if symbol := self._symbol(node):
            return self._reference(symbol)
        self._linker.spelt.add(node.attr)
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if not isinstance(node.ctx, ast.Load) or node.id in self._local:
            return node
        if symbol := self._symbol(node):
            return self._reference(symbol)
        if node.id.startswith("__") or not hasattr(builtins, node.id):
            raise LinkError(f"{self._module} uses {node.id}, which a linked program does not have")
        return node

    def _symbol(self, node: ast.expr) -> str | None:
        return self._sources.named(self._module, node, self._local)

    def _reference(self, symbol: str) -> ast.AST:
        """A constant is written in place, which spares loading its page."""
        value = getattr(self._sources.definitions.get(symbol), "value", None)
        if isinstance(value, ast.Constant) and not (self._in_f_string and type(value.value) is str):
            return self.visit_Constant(value)
        return ast.Name(self._linker.refer(symbol, self._page), ast.Load())


def _bound(scope: ast.AST) -> set[str]:
    """The names that are local to a function, a class's body or a comprehension."""
    names, nodes = set(), list(ast.iter_child_nodes(scope))
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.arg):
            names.add(node.arg)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.ExceptHandler) and node.name:
            names.add(node.name)
        if not isinstance(node, _SCOPES):
            nodes += ast.iter_child_nodes(node)
    return names
