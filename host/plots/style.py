"""The one look of every plot. It ignores the user's own matplotlib settings."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from host.plots.parts import INK, QUIET, RULE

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


@contextmanager
def styled_figure() -> Iterator[Any]:
    """A figure with no window, to be drawn on and saved within the block."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It chats about its font cache.
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A box is drawn in its place.
        yield Figure(figsize=(10, 6.2), layout="constrained")
