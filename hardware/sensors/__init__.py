"""Thermometers, voltage inputs and the belt encoder."""
