"""Run `shared_models` as a Pico would: every float that it makes is rounded to 32 bits."""

import ast
import builtins
import struct
import types
from pathlib import Path

ROOT = Path(__file__).parents[2]
_PRIVATE = ("shared_models", "edge.freezer")
_FLOAT32 = struct.Struct("f")


def _round(value):
    return _FLOAT32.unpack(_FLOAT32.pack(value))[0] if type(value) is float else value


def _sum(values, total=0):
    for value in values:
        total = _round(total + _round(value))
    return total


class _Rounding(ast.NodeTransformer):
    def _rounded(self, node):
        return ast.Call(ast.Name("_round32", ast.Load()), [self.generic_visit(node)], [])

    visit_BinOp = visit_Call = _rounded  # noqa: N815

    def visit_Constant(self, node):
        return ast.Constant(_round(node.value))

    def visit_AugAssign(self, node):
        target = ast.parse(ast.unparse(node.target), mode="eval").body
        return ast.Assign([node.target], self.visit(ast.BinOp(target, node.op, node.value)))


def load(name, loaded=None):
    """A private copy of the module, and of all that it imports from `_PRIVATE`."""
    loaded = {} if loaded is None else loaded
    if name in loaded:
        return loaded[name]

    def importer(wanted, scope=None, local=None, names=(), level=0):
        if not wanted.startswith(_PRIVATE):
            return __import__(wanted, scope, local, names, level)
        if wanted == "shared_models":
            return types.SimpleNamespace(**{own: load(f"{wanted}.{own}", loaded) for own in names})
        module = load(wanted, loaded)
        for own in names:
            if not hasattr(module, own):
                setattr(module, own, load(f"{wanted}.{own}", loaded))
        return module

    path = ROOT.joinpath(*name.split("."))
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    tree = ast.fix_missing_locations(_Rounding().visit(ast.parse(path.read_text("utf-8"))))
    loaded[name] = module = types.ModuleType(name)
    module.__builtins__ = vars(builtins) | {"__import__": importer, "_round32": _round, "sum": _sum}
    exec(compile(tree, path, "exec"), vars(module))
    return module
