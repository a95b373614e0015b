"""A full disk, for one folder."""

import errno
import os
from pathlib import Path


class Disk:
    """While it is `full`, no file in `folder` takes a byte. Names can still change, as on ext4.

    While it is `dead`, as after a power cut, nothing in `folder` changes at all.
    """

    def __init__(self, folder, monkeypatch):
        self.full = self.dead = False
        self.spared = ()  # Endings of files whose last block still has room.
        really_open = Path.open

        def open_(path, mode="r", *more, **named):
            refused = self.full and mode[0] in "wa" and not path.name.endswith(self.spared)
            if refused and path.is_relative_to(folder):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))
            return really_open(path, mode, *more, **named)

        def while_alive(change):
            def changed(path, *more, **named):
                if self.dead and path.is_relative_to(folder):
                    raise OSError(errno.EIO, os.strerror(errno.EIO), str(path))
                return change(path, *more, **named)

            return changed

        monkeypatch.setattr(Path, "open", open_)
        for name in ("open", "touch", "rename", "replace", "unlink"):
            monkeypatch.setattr(Path, name, while_alive(getattr(Path, name)))
