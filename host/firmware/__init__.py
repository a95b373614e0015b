"""Builds the bundle for a Pico W from the code that a Raspberry Pi runs."""
