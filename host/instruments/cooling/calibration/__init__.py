"""Fitting the cooling method's coefficient sets."""
