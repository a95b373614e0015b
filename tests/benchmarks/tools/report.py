"""The figures beside their goals, on the terminal and in the manual."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.tools.fleet import sizing

PAGE = Path("docs/performance.md")
_PEERS = ("numpy", "SciPy", "mpmath", "FiPy")


class Row(NamedTuple):
    key: str
    about: str
    figure: float
    goal: str
    met: bool

    def line(self):
        mark = "" if self.met else "MISSED"
        return f"{self.key:34}{_number(self.figure):>10}   {self.goal:16}{mark}".rstrip()

    def cells(self):
        goal = self.goal if self.met else f"{self.goal}: **missed**"
        return f"`{self.key}`", self.about, _number(self.figure), goal


def rows(module, figures):
    return [
        Row(key, about, figures[key], *_goal(module, key, figures[key]))
        for key, about in module.ABOUT.items()
    ]


def machine():
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    processor = f"{named[1]}, " if named else ""
    peers = ", ".join(f"{name} {version(name)}" for name in _PEERS)
    return (
        f"{processor}{platform.machine()}, {os.cpu_count()} cores, {platform.system()}, "
        f"{platform.python_implementation()} {platform.python_version()}; {peers}"
    )


def write_page(modules, figures):
    """Replace what stands between the page's marks, and leave the text around them."""
    cells = [row.cells() for module in modules for row in rows(module, figures)]
    measured = _table([("Key", "Measures", "Figure", "Goal"), *cells])
    sizes = [(name, *map(_number, amounts)) for name, amounts in sizing(figures).items()]
    parts = {"figures": f"Measured on: {machine()}.\n\n{measured}", "fleet": _table(sizes)}
    text = PAGE.read_text("utf-8")
    for name, part in parts.items():
        start, end = f"<!-- {name} -->\n", f"\n<!-- /{name} -->"
        text = text[: text.index(start)] + start + part + text[text.index(end) :]
    PAGE.write_text(text, "utf-8")


def _goal(module, key, figure):
    if (most := getattr(module, "AT_MOST", {}).get(key)) is not None:
        return f"at most {most:,g}", figure <= most
    if (least := getattr(module, "AT_LEAST", {}).get(key)) is not None:
        return f"at least {least:,g}", figure >= least
    return "", True


def _number(figure):
    """Three digits.

    >>> _number(12345.6), _number(0.012345)
    ('12,300', '0.0123')
    """
    return f"{float(f'{figure:.3g}'):,.10g}"


def _table(rows):
    lines = [f"| {' | '.join(cells)} |" for cells in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])
