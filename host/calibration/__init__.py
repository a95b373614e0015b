"""Fitting coefficient sets to reference records: one module a method."""
