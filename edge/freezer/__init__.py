"""The handheld freezer check. `check`, `reading` and `zero` run on MicroPython too."""
