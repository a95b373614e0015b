"""Runs in MicroPython beside a program that `tests.helpers.gauges` has marked."""

import micropython
import pager

_PATH_BYTES = 4096 - 128  # An import has a path on the stack, which is shorter on a Pico.
_LEAST_FRAME_BYTES = 250
_calls = []
_deepest_use = {}
imports = 0
_peak = 0


def enter(name):
    """Print each new peak of the stack, with the calls that lead to it."""
    global _peak
    used = micropython.stack_use() - imports * _PATH_BYTES
    while _calls and _calls[-1][0] > used - _LEAST_FRAME_BYTES:
        _calls.pop()
    _calls.append((used, name))
    if used > _peak:
        _peak = used
        print("stack", used, *[name for _, name in _calls])
    return True


def before_use(page):
    """Any page may have been let go, so all are whenever one is used deeper than ever before."""
    used = micropython.stack_use()
    if used > _deepest_use.get(page, 0):
        _deepest_use[page] = used
        while pager._loaded:
            del pager.core[pager._loaded.pop()]
