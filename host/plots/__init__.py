"""`--plot FILE`. The modules here draw on a figure that they are handed.

Only `style` imports matplotlib, so a command that is not asked for a plot never waits for it.
"""

from host.plots.output import Plot, add_plot_flag

__all__ = ["Plot", "add_plot_flag"]
