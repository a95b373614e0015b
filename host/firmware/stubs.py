"""What stands in a class for a method that is on a page, at the least cost in stack.

A Pico's stack holds about 28 calls, and a stub that passes its arguments on is one more for as
long as the method runs. So wherever the whole program allows it, the method is called directly.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator, Mapping

_ARGUMENTS = "*given, **named"


def stub(method: ast.FunctionDef, target: str) -> ast.stmt:
    """A method that passes its arguments on to `target`. It takes over the decorators."""
    decorators = "".join(f"@{ast.unparse(each)}\n" for each in method.decorator_list)
    method.decorator_list = []
    text = f"{decorators}def {method.name}({_ARGUMENTS}): return {target}({_ARGUMENTS})"
    return ast.parse(text).body[0]


def with_direct_calls(texts: Mapping[str, str], core: str) -> dict[str, str]:
    """The modules of a whole program, whose classes are all in `core`, with fewer stubs to pass."""
    trees = {name: ast.parse(text) for name, text in texts.items()}
    program = _Program(trees, core)
    stubs = [(name, *each) for name, owner in program.classes.items() for each in _stubs(owner)]
    methods = [each for each in stubs if not each[1].name.startswith("__")]
    for name, method, target in stubs:
        if method.name == "__init__" and not program.classes[name].bases:
            program.construct_directly(name, method, target)
    for name, method, target in methods:
        program.call_directly(name, method.name, target)
    for name, method, target in methods:
        program.replace_stub(name, method, target)
    return {name: ast.unparse(tree) for name, tree in trees.items()}


class _Program:
    """A target is spelt `CORE_.page.Holder.method`, and a class `CORE_.Class`."""

    def __init__(self, trees: Mapping[str, ast.Module], core: str) -> None:
        self._trees = trees
        self.classes = {f"CORE_.{each.name}": each for each in _classes(trees[core])}
        nodes = [node for tree in trees.values() for node in ast.walk(tree)]
        self._calls = [(_dotted(node.func), node) for node in nodes if isinstance(node, ast.Call)]
        self._texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
        self._kept = _kept(nodes)
        self._uses: dict[str, set[ast.expr]] = defaultdict(set)  # These are by attribute name.
        for node in nodes:
            if isinstance(node, ast.Attribute):
                self._uses[node.attr].add(node)
        for owner in self.classes.values():
            for method, _ in _stubs(owner):
                self._uses[method.name].difference_update(ast.walk(method))

    def construct_directly(self, name: str, constructor: ast.FunctionDef, target: str) -> None:
        """`Class(a)` becomes `Holder.__init__(object.__new__(Class), a)`, which gives it back."""
        _return_self(_methods(self._holder(target))["__init__"])
        constructor.body = ast.parse(f"{target}({_ARGUMENTS})").body
        for called, call in self._calls:
            if called == name:
                _redirect(call, target, f"object.__new__({name})")

    def call_directly(self, name: str, method: str, target: str) -> None:
        """On its own page, `self.method(a)` becomes `Holder.method(self, a)`, unless overridden."""
        if any(method in _methods(self.classes[subclass]) for subclass in self._subclasses(name)):
            return
        holder = self._holder(target)
        for node in ast.walk(holder):
            if isinstance(node, ast.Call) and _dotted(node.func) == f"self.{method}":
                self._uses[method].remove(node.func)
                _redirect(node, f"{holder.name}.{method}", "self")

    def replace_stub(self, name: str, method: ast.FunctionDef, target: str) -> None:
        """Callers that remain get a property, which binds the method and returns before it starts.

        Only a stub will do where the method is reached through a class or through `super()`,
        and where an object keeps it: bound, it would keep its whole page in the heap.
        """
        members, subclasses = self.classes[name].body, list(self._subclasses(name))
        classes = [name, "cls", "type()", *subclasses] + (["super()"] if subclasses else [])
        reached_by = {_dotted(node).rpartition(".")[0] for node in self._uses[method.name]}
        if not reached_by and method.name not in self._texts:
            members[members.index(method)] = ast.Pass()
        elif method.name not in self._kept and reached_by.isdisjoint(classes):
            text = f"@property\ndef {method.name}(self): return pager.bound(self, {target})"
            members[members.index(method)] = ast.parse(text).body[0]

    def _holder(self, target: str) -> ast.ClassDef:
        _, page, name, _ = target.split(".")
        return next(each for each in _classes(self._trees[page]) if each.name == name)

    def _subclasses(self, name: str) -> Iterator[str]:
        for subclass, node in self.classes.items():
            if name in map(_dotted, node.bases):
                yield subclass
                yield from self._subclasses(subclass)


def _classes(tree: ast.Module) -> list[ast.ClassDef]:
    return [each for each in tree.body if isinstance(each, ast.ClassDef)]


def _methods(owner: ast.ClassDef) -> dict[str, ast.FunctionDef]:
    return {each.name: each for each in owner.body if isinstance(each, ast.FunctionDef)}


def _stubs(owner: ast.ClassDef) -> Iterator[tuple[ast.FunctionDef, str]]:
    """The stubs of undecorated methods that have no stand-in, each with its target."""
    for method in _methods(owner).values():
        match method:
            case ast.FunctionDef(body=[ast.Return(ast.Call(target))], decorator_list=[]):
                is_its_own = _dotted(target).split(".")[3:] == [method.name]
                if ast.unparse(method.args) == _ARGUMENTS and is_its_own:
                    yield method, _dotted(target)


def _kept(nodes: list[ast.AST]) -> set[str]:
    """The names of methods that an object may keep, as in `a.b = other.c`.

    A name that is assigned to, as in `a.c = 1`, is taken for a field.
    """
    kept, data = set(), set()
    for node in nodes:
        if isinstance(node, ast.Assign):
            sides = (getattr(each, "elts", [each]) for each in (node.targets[0], node.value))
            for target, value in zip(*sides, strict=False):
                if isinstance(target, ast.Attribute) and isinstance(value, ast.Attribute):
                    kept.add(value.attr)
                elif isinstance(target, ast.Attribute):
                    data.add(target.attr)
    return kept - data


def _return_self(constructor: ast.FunctionDef) -> None:
    nodes: list[ast.AST] = list(constructor.body)
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.Return):
            node.value = _expression("self")
        elif not isinstance(node, ast.FunctionDef):
            nodes += ast.iter_child_nodes(node)
    constructor.body.append(ast.Return(_expression("self")))


def _redirect(call: ast.Call, function: str, first: str) -> None:
    call.func = _expression(function)
    call.args.insert(0, _expression(first))


def _dotted(node: ast.expr) -> str:
    """A chain of names as text, without the arguments of its calls."""
    if isinstance(node, ast.Attribute):
        return f"{_dotted(node.value)}.{node.attr}"
    if isinstance(node, ast.Call):
        return f"{_dotted(node.func)}()"
    return node.id if isinstance(node, ast.Name) else ""


def _expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body
