"""The firmware of a Pico W: the Pi's handheld and monitor, in one loop with no threads.

It runs only as `host.firmware` links it, which takes the types out and puts the stand-ins in.
"""
