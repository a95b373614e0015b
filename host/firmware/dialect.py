"""Rewriting the project's Python in the subset that MicroPython reads."""

import ast


def plain(tree: ast.Module) -> ast.Module:
    """The module without types and docstrings, and with no `*` or `**` in a display.

    >>> ast.unparse(plain(ast.parse("all_c: list[float] = [*old_c, new_c]")))
    'all_c = list(old_c) + [new_c]'
    """
    _Plain().visit(tree)
    return ast.fix_missing_locations(tree)


def fallback(node: ast.Try) -> list[ast.stmt] | None:
    """The branch for a failed import, if there is one. MicroPython takes that branch."""
    caught = [ast.unparse(handler.type) if handler.type else "" for handler in node.handlers]
    return node.handlers[0].body + node.finalbody if caught == ["ImportError"] else None


class _Plain(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        return ast.Pass() if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        return (
            self.generic_visit(ast.Assign([node.target], node.value)) if node.value else ast.Pass()
        )

    def visit_Raise(self, node: ast.Raise) -> ast.AST:
        node.cause = None
        return self.generic_visit(node)

    def visit_Try(self, node: ast.Try) -> ast.AST | list[ast.stmt]:
        self.generic_visit(node)
        return fallback(node) or node

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        if [ast.unparse(base) for base in node.bases] == ["NamedTuple"]:
            fields = [each for each in node.body if isinstance(each, ast.AnnAssign)]
            node.body = [_constructor(fields), *(each for each in node.body if each not in fields)]
        return self.generic_visit(node)

    def visit_List(self, node: ast.List | ast.Tuple) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.ctx, ast.Store) or not any(
            isinstance(each, ast.Starred) for each in node.elts
        ):
            return node
        parts = [
            _call(type(node).__name__.lower(), each.value)
            if isinstance(each, ast.Starred)
            else type(node)([each], ast.Load())
            for each in node.elts
        ]
        return _joined(parts, ast.Add())

    def visit_Tuple(self, node: ast.Tuple) -> ast.AST:
        return self.visit_List(node)

    def visit_Dict(self, node: ast.Dict) -> ast.AST:
        self.generic_visit(node)
        if None not in node.keys:
            return node
        parts = [
            ast.Dict([key], [value]) if key else _call("dict", value)
            for key, value in zip(node.keys, node.values, strict=True)
        ]
        return _joined(parts, ast.BitOr())


def _constructor(fields: list[ast.AnnAssign]) -> ast.stmt:
    names = [ast.unparse(field.target) for field in fields]
    arguments = [
        f"{name}={ast.unparse(field.value)}" if field.value else name
        for name, field in zip(names, fields, strict=True)
    ]
    body = "; ".join(f"self.{name} = {name}" for name in names)
    return ast.parse(f"def __init__(self, {', '.join(arguments)}): {body}").body[0]


def _call(name: str, argument: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), [argument], [])


def _joined(parts: list[ast.expr], operator: ast.operator) -> ast.expr:
    return ast.BinOp(_joined(parts[:-1], operator), operator, parts[-1]) if parts[1:] else parts[0]
