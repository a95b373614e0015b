"""A Raspberry Pi Pico W's clock, buses, radio and panel. It runs only on MicroPython."""
