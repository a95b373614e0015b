"""Plots of cooling curves, of items on a belt, and of taught sets."""
