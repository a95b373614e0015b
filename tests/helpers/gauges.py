"""Marks a linked program so that it reports its stack, with its pages loaded at the worst time."""

import ast

from host.firmware.linker import CORE


def gauged(texts, count_calls):
    """Without `count_calls`, the interpreter itself has to print its peaks."""
    marked = {}
    for name, text in texts.items():
        tree = _Pages(texts).visit(ast.parse(text))
        text = ast.unparse(_Calls().visit(tree) if count_calls else tree)
        if count_calls and name != CORE:
            text = f"gauge.imports += 1\ngauge.enter('{name}')\n{text}\ngauge.imports -= 1"
        marked[name] = f"import gauge\n{text}\n"
    return marked


def _expression(text):
    return ast.parse(text, mode="eval").body


class _Pages(ast.NodeTransformer):
    def __init__(self, pages):
        self._pages = pages

    def visit_FunctionDef(self, node):
        """MicroPython takes only names as decorators, so those stay as they are."""
        node.body = [self.visit(each) for each in node.body]
        return node

    def visit_Attribute(self, node):
        if getattr(node.value, "id", "") == "CORE_" and node.attr in self._pages:
            return _expression(f"(gauge.before_use('{node.attr}') or CORE_).{node.attr}")
        return self.generic_visit(node)


class _Calls(ast.NodeTransformer):
    def visit_FunctionDef(self, node):
        node.body.insert(0, ast.Expr(_expression(f"gauge.enter('{node.name}')")))
        return self.generic_visit(node)

    def visit_Lambda(self, node):
        node.body = ast.BoolOp(ast.And(), [_expression("gauge.enter('lambda')"), node.body])
        return self.generic_visit(node)

    def visit_comprehension(self, node):
        node.ifs.insert(0, _expression("gauge.enter('comprehension')"))
        return self.generic_visit(node)
