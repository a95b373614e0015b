"""A real pseudo-terminal, for what a program shows only to a person."""

import os
import select
import subprocess
import termios
from contextlib import contextmanager


class Screen:
    def __init__(self, descriptor):
        self._descriptor = descriptor

    def type(self, keys):
        os.write(self._descriptor, keys.encode())

    def read_until(self, text):
        """What has appeared since the last call, once `text` is in it."""
        shown = b""
        while text.encode() not in shown:
            assert select.select([self._descriptor], [], [], 30)[0], shown
            shown += os.read(self._descriptor, 4096)
        return shown.decode(errors="replace")


@contextmanager
def on_terminal(words, **settings):
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (40, 200))
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
    process = subprocess.Popen(words, start_new_session=True, **streams | settings)
    try:
        yield Screen(ours)
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)
