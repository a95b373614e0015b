"""The device's source files, read without running them, and what each name in them stands for."""

import ast
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cache, partial
from pathlib import Path
from pkgutil import resolve_name

from host.firmware.dialect import plain
from host.firmware.obstacles import LinkError, Obstacle, obstacles

ROOT = Path(__file__).parent.parent.parent
FIELD = "shared_models.fields.Field"


class Sources:
    """Names are dotted in full. `definitions` is in the order in which Python would run them."""

    def __init__(self, stand_ins: Mapping[str, str], root: Path) -> None:
        self._path_of = cache(partial(_path_of, root))
        self.definitions: dict[str, ast.stmt] = {}
        self._makes_fields = {FIELD: True}
        self._stand_ins = stand_ins
        self._imported: dict[str, str] = {}
        self._read: set[str] = set()
        self._obstacles: list[tuple[str, Obstacle]] = []
        self._resolved: set[str] = set()
        for name in stand_ins.values():  # First, since one may be a base class.
            self.resolve(name)
        self.require([*stand_ins, *stand_ins.values()])
        for name in stand_ins:
            # Code that imports it from its new module would get the original, unnoticed.
            if self.is_module((origin := self._imported.get(name, "")).rpartition(".")[0]):
                raise LinkError(f"the recipe names {name}, which has moved to {origin}; say so")
        self._resolved.clear()

    def require(self, names: Iterable[str]) -> None:
        """Raise `LinkError` for a name that no longer exists."""
        for name in names:
            if not self._exists(name):
                raise LinkError(
                    f"host/firmware names {name}, which does not exist; rename it there"
                )

    def resolve(self, name: str) -> str:
        """Where `name` is defined, after following imports and stand-ins."""
        if name in self._stand_ins:
            return self.resolve(self._stand_ins[name])
        self._resolved.add(name)
        self._load(name.rpartition(".")[0])
        origin = self._imported.get(name, name)
        return name if origin == name else self.resolve(origin)

    def is_module(self, name: str) -> bool:
        """Whether it names one of the project's modules."""
        return self._path_of(name) is not None

    def refuse_obstacles(self) -> None:
        """`LinkError` if one affects a name that has been resolved."""
        used = set(self._resolved)
        modules = {name.rpartition(".")[0] for name in used}
        for module, (node, why, touched, whole) in list(self._obstacles):
            names = used.intersection(self.named(module, each) for each in touched)
            values = [each for each in names if each in self.definitions]
            if values or (whole and module in modules):
                text = ast.unparse(node).partition("\n")[0]
                raise LinkError(f"{module}, line {node.lineno}: `{text}`: {why}")

    def named(self, module: str, node: ast.AST, local: Container[str] = ()) -> str | None:
        """The global that `node` names in a module's code, if it does."""
        if isinstance(node, ast.Name) and node.id not in local:
            name = f"{module}.{node.id}"
            return (
                self.resolve(name) if name in self.definitions or name in self._imported else None
            )
        if isinstance(node, ast.Attribute) and (parent := self.named(module, node.value, local)):
            name = f"{parent}.{node.attr}"
            if (symbol := self.resolve(name)) != name or self.is_module(parent):
                return symbol
        return None

    def makes_fields(self, name: str | None) -> bool:
        """Whether it is a kind of `Field`, or a table that is made of those."""
        if name and name not in self._makes_fields:
            node, module = self.definitions.get(name), name.rpartition(".")[0]
            parts: Iterable[ast.AST] = ast.walk(node.value) if isinstance(node, ast.Assign) else ()
            parts = node.bases if isinstance(node, ast.ClassDef) else parts
            self._makes_fields[name] = any(self.makes_fields(self.named(module, p)) for p in parts)
        return bool(name and self._makes_fields[name])

    def _exists(self, name: str) -> bool:
        parent, _, last = name.rpartition(".")
        if self.is_module(parent):
            self._load(parent)
            return name in self.definitions or name in self._imported
        if self.is_module(module := parent.rpartition(".")[0]):
            self._load(module)
            members = getattr(self.definitions.get(parent), "body", ())
            return any(isinstance(each, ast.FunctionDef) and each.name == last for each in members)
        if parent == "pager":
            return self._exists(f"edge.pico.{name}")
        try:
            return resolve_name(name) is not None
        except (ImportError, AttributeError):
            return False

    def _load(self, module: str) -> None:
        if module in self._read or not (path := self._path_of(module)):
            return
        self._read.add(module)
        text = path.read_text("utf-8")
        self._obstacles += [(module, each) for each in obstacles(ast.parse(text))]
        tree = plain(ast.parse(text))
        for node in ast.walk(tree):
            for name, origin in _imports(node):
                self._imported[f"{module}.{name}"] = origin
        for statement in tree.body:
            for _, origin in _imports(statement):
                self._load(origin if self.is_module(origin) else origin.rpartition(".")[0])
            for name, definition in _definitions(statement):
                self.definitions[f"{module}.{name}"] = definition


def _path_of(root: Path, module: str) -> Path | None:
    stem = root.joinpath(*module.split("."))
    if not module or not stem.parent.is_dir():
        return None
    # The folder is listed, since on some systems `Record.py` exists wherever `record.py` does.
    listed = {path.name for path in stem.parent.iterdir()}
    if f"{stem.name}.py" in listed:
        return stem.with_suffix(".py")
    package = stem / "__init__.py"
    return package if stem.name in listed and package.exists() else None


def _imports(node: ast.AST) -> Iterator[tuple[str, str]]:
    if isinstance(node, ast.Import | ast.ImportFrom):
        prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        for alias in node.names:
            yield alias.asname or alias.name, prefix + alias.name


def _definitions(statement: ast.stmt) -> Iterator[tuple[str, ast.stmt]]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        yield statement.name, statement
    elif isinstance(statement, ast.Assign):
        value = statement.value
        for target in statement.targets:
            yield from _assignments(target, value)
            if isinstance(target, ast.Name) and not isinstance(value, ast.Constant):
                value = ast.Name(target.id, ast.Load())  # In `a = b = object()`, both are one.


def _assignments(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, ast.stmt]]:
    """`a, b = 1, 2` is taken apart, so that either can be left out."""
    if isinstance(target, ast.Name):
        yield target.id, ast.Assign([target], value)
    elif isinstance(target, ast.Tuple):
        for at, each in enumerate(target.elts):
            item = ast.parse(f"tuple({ast.unparse(value)})[{at}]", mode="eval").body
            yield from _assignments(each, value.elts[at] if isinstance(value, ast.Tuple) else item)
