"""Gathers all that a function can reach, and lays it out for a heap too small to hold it.

MicroPython keeps imported code in its heap, and the monitor's models alone would fill a Pico's.
So only a core stays there: the classes, with a stub for each long method. Functions, tables and
those methods go into a page for each source file, which `edge.pico.pager` loads on demand.
"""

import ast
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from host.firmware.arguments import with_short_arguments
from host.firmware.obstacles import LinkError
from host.firmware.renamer import Renamer
from host.firmware.sources import FIELD, ROOT, Sources
from host.firmware.stubs import stub, with_direct_calls

CORE = "corecast"

_BUILT_IN = {"_thread", "array", "binascii", "errno", "gc", "hashlib", "json", "machine", "math"}
_BUILT_IN |= {"network", "os", "pager", "select", "socket", "struct", "sys", "time"}
_SHORT_METHOD = 45  # A stub for a method with fewer syntax nodes would save nothing.
# The main loop calls these at every turn. On a page, they would be in the heap twice.
_ALWAYS_RUNNING = ("edge.pico.device.Device", "edge.reporter.Reporter")
_HEAD = f"import {CORE} as CORE_"
_PAGING = "import pager\npager.core = globals()\n__getattr__ = pager.load"
# The linker, or the code that it writes, relies on these names.
_RELIED_ON = [FIELD, *_ALWAYS_RUNNING, "edge.pico.device.Device.run"]
_RELIED_ON += [f"pager.{name}" for name in ("bound", "core", "load", "intern_names")]


def link(entry: str, stand_ins: Mapping[str, str], root: Path = ROOT) -> dict[str, str]:
    """The text of `CORE`, whose `prepare` gives the function `entry`, and of each page, by name.

    `stand_ins` maps dotted names, including those of methods, to their replacements. A method is
    kept if any kept code mentions its name, after a dot or in quotes.
    """
    return with_short_arguments(with_direct_calls(_Linker(stand_ins, root).link(entry), CORE))


class _Linker:
    def __init__(self, stand_ins: Mapping[str, str], root: Path) -> None:
        self.sources = Sources(stand_ins, root)
        self.spelt = {"run"}  # main.py calls it.
        self._stand_ins = stand_ins
        self._kept: set[str] = set()
        self._unread: list[str] = []
        self._in_core: dict[str, str] = {}  # Each symbol's or page's name there.
        self._imports: list[str] = []
        self._waiting: list[tuple[str, ast.ClassDef, ast.FunctionDef]] = []
        self._long_methods: dict[str, list[ast.stmt]] = defaultdict(list)

    def link(self, entry: str) -> dict[str, str]:
        start = self.refer(self.sources.resolve(entry), None)
        prepare = f"def prepare(): pager.intern_names(); return {start}"
        while self._unread or self._keep_methods():
            if self._unread:
                self._keep(self._unread.pop())
        self.sources.refuse_obstacles()
        if self.sources.is_module("edge.pico"):
            self.sources.require(_RELIED_ON)
        texts = defaultdict(lambda: [_HEAD], {CORE: [_HEAD, _PAGING, *self._imports, prepare]})
        for symbol, node in self.sources.definitions.items():
            module, _, name = symbol.rpartition(".")
            if symbol in self._kept and isinstance(node, ast.Assign) and self._is_table(symbol):
                texts[self._name(module)].append(f"def {name}(): return {ast.unparse(node.value)}")
            elif symbol in self._kept:
                texts[CORE if _stays_in_core(node) else self._name(module)].append(_text(node))
            if methods := self._long_methods.get(symbol):
                holder = ast.parse(f"class {name}: pass").body[0]
                holder.body = methods  # type: ignore[attr-defined]
                texts[self._name(module)].append(_text(holder))
        return {name: "\n".join(lines) + "\n" for name, lines in texts.items()}

    def refer(self, symbol: str, page: str | None) -> str:
        """Keep the symbol, and say how the code on a module's page, or in the core, spells it."""
        node = self.sources.definitions.get(symbol)
        module, _, name = symbol.rpartition(".")
        call = "()" if self._is_table(symbol) else ""
        if symbol not in self._kept:
            self._kept.add(symbol)
            if node:
                self._unread.append(symbol)
            elif symbol.partition(".")[0] in _BUILT_IN:
                source = f"from {module} " if module else ""
                self._imports.append(f"{source}import {name} as {self._name(symbol)}")
            else:
                raise LinkError(f"a Pico has no {symbol}; avoid it, or give it a stand-in")
        if node is None or _stays_in_core(node):
            return f"CORE_.{self._name(symbol)}"
        return (name if module == page else f"CORE_.{self._name(module)}.{name}") + call

    def _is_table(self, symbol: str) -> bool:
        """Tables of fields are large and seldom read, so they are made anew each time."""
        is_value = isinstance(self.sources.definitions.get(symbol), ast.Assign)
        return is_value and self.sources.makes_fields(symbol)

    def _name(self, dotted: str) -> str:
        """The name in the core. A page's name ends in _, so that it hides no built-in module."""
        if dotted not in self._in_core:
            name = dotted.rpartition(".")[2] + "_" * self.sources.is_module(dotted)
            while name in self._in_core.values():
                name += "_"
            self._in_core[dotted] = name
        return self._in_core[dotted]

    def _keep(self, symbol: str) -> None:
        node, module = self.sources.definitions[symbol], symbol.rpartition(".")[0]
        if isinstance(node, ast.ClassDef):
            self.sources.makes_fields(symbol)  # This is decided before its bases are renamed.
            methods = [each for each in node.body if isinstance(each, ast.FunctionDef)]
            self._waiting += [(symbol, node, method) for method in methods]
            node.body = [each for each in node.body if each not in methods] or [ast.Pass()]
            node.name = self._name(symbol)
        Renamer(self, module, on_page=not _stays_in_core(node)).visit(node)

    def _keep_methods(self) -> bool:
        """Keep the methods that kept code mentions, and say whether there were any new ones."""
        waiting, self._waiting = self._waiting, []
        for symbol, owner, method in waiting:
            if method.name in self.spelt or method.name.startswith("__"):
                owner.body.append(self._place(symbol, method))
            else:
                self._waiting.append((symbol, owner, method))
        return len(self._waiting) < len(waiting)

    def _place(self, owner: str, method: ast.FunctionDef) -> ast.stmt:
        """What stands for the method in its class."""
        module, _, name = owner.rpartition(".")
        if stand_in := self._stand_ins.get(f"{owner}.{method.name}"):
            return stub(method, self.refer(self.sources.resolve(stand_in), None))
        is_long = len(list(ast.walk(method))) > _SHORT_METHOD and "super()" not in _text(method)
        is_long &= owner not in _ALWAYS_RUNNING or method.name == "__init__"
        Renamer(self, module, on_page=is_long).visit(method)
        if not is_long:
            return method
        self._long_methods[owner].append(method)
        return stub(method, f"CORE_.{self._name(module)}.{name}.{method.name}")


def _stays_in_core(node: ast.stmt) -> bool:
    """Classes and sentinels are told apart by identity, so they are never loaded twice."""
    if isinstance(node, ast.Assign):
        return isinstance(node.value, ast.Call) and ast.unparse(node.value) == "object()"
    return isinstance(node, ast.ClassDef)


def _text(node: ast.stmt) -> str:
    return ast.unparse(ast.fix_missing_locations(node))
