"""Sensors and outputs, each given its bus and clock."""
