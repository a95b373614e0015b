"""Demonstrations: a simulated instrument, run through the real device code and a broker."""
