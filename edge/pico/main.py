"""What a Pico runs at power-on. Ctrl-C on its USB port stops it."""

import gc
import sys
import time

import machine

gc.threshold(8192)  # Collecting often keeps the heap from breaking into small pieces.
try:
    __import__("corecast").start().run()
except Exception as error:
    sys.print_exception(error)
    time.sleep(10)  # Time to read that, or to stop it and mend the files.
    machine.reset()
