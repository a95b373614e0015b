"""The `--plot` flag, and its file: checked before the work, and written whole or not at all."""

from __future__ import annotations

import argparse
import logging
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec

from host.plots.parts import INK, QUIET, RULE
from host.progress import working
from shared_models.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Data = ParamSpec("_Data")
_ENDINGS = (".png", ".svg", ".pdf")
_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": QUIET,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "figure.constrained_layout.h_pad": 0.09,
    "figure.constrained_layout.w_pad": 0.12,
    "font.size": 9,
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "legend.edgecolor": "none",
    "legend.fontsize": 8.5,
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
    "svg.fonttype": "none",  # So that the words can be searched and edited.
    "text.color": INK,
    "text.parse_math": False,  # A $ in a file's name is a $.
    "xtick.color": QUIET,
    "ytick.color": QUIET,
}


def add_plot_flag(parser: argparse.ArgumentParser, shows: str) -> None:
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help=f"draw {shows} in a .png, .svg or .pdf"
    )


class Plot:
    """The file for a plot, if any. Make this first, so that a bad path is refused at once."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._path: Path | None = args.plot
        if self._path is not None:
            _check(self._path, args)

    def draw(
        self,
        drawing: Callable[Concatenate[Figure, _Data], None],
        *data: _Data.args,
        **named: _Data.kwargs,
    ) -> None:
        """If a plot was asked for, call `drawing(figure, ...)` and save the figure."""
        if self._path is None:
            return
        with working("Drawing"), _draft_of(self._path) as draft:
            with _styled_figure() as figure:
                drawing(figure, *data, **named)
                figure.savefig(draft, format=self._path.suffix[1:].lower())
            draft.replace(os.path.realpath(self._path))


def _check(path: Path, args: argparse.Namespace) -> None:
    if path.suffix.lower() not in _ENDINGS:
        raise InputError(
            f"--plot: cannot tell the format of {path}; end it with .png, .svg or .pdf"
        )
    if any(_is_same(path, name) for name in _other_names(args)):
        raise InputError(f"--plot: this command also reads or writes {path}; choose another name")
    with _draft_of(path) as draft:
        draft.touch()
    if not find_spec("matplotlib"):
        raise InputError(
            '--plot needs matplotlib; run pip install ".[host]" in the Corecast folder'
        )


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError(f"--plot: cannot write {path}: it is not a regular file")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".corecast-") as scratch:
            yield Path(scratch, target.name)
    except OSError as error:
        raise InputError(f"--plot: cannot write {path}: {error.strerror}") from None


def _other_names(args: argparse.Namespace) -> Iterator[str]:
    """The other arguments that may name a file, even as `agar=FILE` or `FILE=60.2`."""
    for flag, given in vars(args).items():
        for value in given if isinstance(given, list) else [given]:
            if flag != "plot" and isinstance(value, str | Path):
                text = str(value)
                yield from (text, text.partition("=")[2], text.rpartition("=")[0])


def _is_same(path: Path, name: str) -> bool:
    try:
        return os.path.samefile(path, name)
    except OSError:  # One of them is yet to be written.
        return os.path.realpath(path) == os.path.realpath(name)


@contextmanager
def _styled_figure() -> Iterator[Figure]:
    """A figure with no window, to be drawn on and saved within the block."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It logs its font cache.
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A box is drawn in its place.
        yield Figure(figsize=(10, 6.2), layout="constrained")
