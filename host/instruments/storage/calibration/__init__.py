"""Fitting the storage method's coefficient sets."""
