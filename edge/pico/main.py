"""What a Pico runs at power-on. Ctrl-C on its USB port stops it."""

import gc
import sys
import time

import machine

gc.threshold(8192)  # Collecting often keeps the heap from breaking into small pieces.
try:
    open_device = __import__("corecast").prepare()
    open_device().run()
except Exception as error:
    sys.print_exception(error)
    time.sleep(10)  # Time to read that, or to stop it and mend the files.
    machine.reset()
