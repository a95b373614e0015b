"""Fitting the freezer method's coefficient sets."""
