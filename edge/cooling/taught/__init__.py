"""Pieces of any outline, judged by what a probe taught: finding, measuring and teaching."""
