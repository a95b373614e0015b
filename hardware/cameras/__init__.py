"""Thermal cameras, and the single spot that can stand in for one."""
