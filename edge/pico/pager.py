"""Keeps code on the flash until it is called, and lets it go when memory runs short.

`host.firmware.linker` makes a page of each source file. Pages hold no state, so one can be let go
at any time: a function that is running keeps its own page alive until it returns.
"""

import gc
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# What is kept free for the work between two loads. Building a model needs the most.
_USUAL_BYTES, _LARGE_BYTES = 36_000, 54_000
# With fewer pages than a loop needs, every call would load one. So that many stay if they can.
_FEWEST_PAGES, _LEAST_BYTES = 9, 20_000

core: dict[str, object] = {}  # The core puts its globals here.
_loaded: list[str] = []
_reserve_bytes = _LARGE_BYTES
sys.path.insert(0, "pages")


def reserve_more(more: bool) -> None:
    global _reserve_bytes
    _reserve_bytes = _LARGE_BYTES if more else _USUAL_BYTES


def intern_names() -> None:
    """Load each page once. MicroPython never frees a name, and late ones fragment the heap."""
    for file in os.listdir("pages"):
        if (name := file.partition(".")[0]) and name not in core:
            load(name)
        while _loaded:
            del core[_loaded.pop()]


def load(name: str) -> object:
    """The page, which stays in `core` under its name until it is the oldest and must go."""
    if name in sys.modules:  # It is being loaded, and a table of its own calls one of its methods.
        return sys.modules[name]
    gc.collect()
    while _loaded and gc.mem_free() < (
        _reserve_bytes if len(_loaded) > _FEWEST_PAGES else _LEAST_BYTES
    ):
        del core[_loaded.pop(0)]
        gc.collect()
    core[name] = __import__(name)
    del sys.modules[name]
    _loaded.append(name)
    return core[name]


def bound(owner: "Any", function: object) -> object:
    """The function as a method of `owner`. MicroPython binds only what it finds in a class."""
    kind = type(owner)
    kind.bound_ = function
    method = owner.bound_
    kind.bound_ = None
    return method
