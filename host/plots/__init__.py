"""`--plot FILE`. The modules here draw on a figure that they are handed.

matplotlib is imported only when a figure is drawn, so a command without a plot never waits for it.
"""

from host.plots.output import Plot, add_plot_flag

__all__ = ["Plot", "add_plot_flag"]
