"""A device's state folder: what it remembers across restarts. One process holds it at a time."""

import json
import os
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from edge.files import read_bytes, sync_folder, write_text
from shared_models.documents import read_payload
from shared_models.errors import InputError
from shared_models.fields import Field, Settings

FORMAT = 1
MAX_BYTES = 20_000_000
_RETRY_S = 1.0
_MARK = ".unsaved"


class StateFolder:
    """Holds JSON documents by name. Each is replaced whole or not at all."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.trouble = ""  # Why `save_later` cannot write, if it cannot.
        self._lock_file = _lock(path)
        self._waiting: dict[str, tuple[Mapping[str, object], str]] = {}
        self._writing = threading.RLock()
        self._wake = threading.Event()
        self._closing = False
        self._thread = threading.Thread(target=self._keep_saving, daemon=True)
        self._thread.start()

    def load(self, name: str) -> dict[str, Any]:
        """What was saved, or an empty table. A damaged file is refused."""
        file = self.path / f"{name}.json"
        if not file.exists():
            return {}
        try:
            document = read_payload(read_bytes(file, MAX_BYTES), MAX_BYTES, FORMAT)
        except InputError as error:
            raise self.damaged(name, error) from None
        del document["format"]
        return document

    def read(self, name: str, fields: Sequence[Field]) -> Settings:
        """What `load` gives, checked against its fields."""
        document = self.load(name)
        try:
            return Settings(document, fields)
        except InputError as error:
            raise self.damaged(name, error) from None

    def damaged(self, name: str, error: InputError) -> InputError:
        return InputError(
            f"{self.path / name}.json is damaged ({error}); restore it, or delete it to forget "
            "what it held"
        )

    def save(self, name: str, document: Mapping[str, object]) -> None:
        """Waits for the disk, so it is not for the sampling thread."""
        with self._writing:
            write_text(self.path / f"{name}.json", json.dumps({**document, "format": FORMAT}))
            self._unmark(name)

    def is_unsaved(self, name: str) -> bool:
        """Whether the last that `save_later` was given, in any run, failed to reach the disk."""
        return bool(self._marks(name))

    def unsaved_word(self, name: str) -> str:
        """The `word` that came with a document that could not be saved, or empty text."""
        return "".join(mark.name.partition(f"{_MARK}-")[2] for mark in self._marks(name)[:1])

    def save_later(self, name: str, document: Mapping[str, object], word: str = "") -> None:
        """Save from another thread, so leave `document` unchanged. A later one replaces it.

        `word` is kept even on a full disk, in the name of an empty file.
        """
        self._waiting[name] = document, word
        self._wake.set()

    def flush(self) -> None:
        """Wait until what was left to `save_later` is on disk, or `trouble` says why not."""
        with self._writing:
            trouble = ""
            for name in list(self._waiting):
                document, word = self._waiting.pop(name)
                try:
                    self.save(name, document)
                except InputError as error:
                    self._waiting.setdefault(name, (document, word))
                    trouble = str(error)
                    self._mark(name, word)
            self.trouble = trouble

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join()
        self.flush()
        os.close(self._lock_file)

    def _marks(self, name: str) -> list[Path]:
        return list(self.path.glob(f"{name}{_MARK}*"))

    def _mark(self, name: str, word: str) -> None:
        """Mark the document as unsaved. Even a full disk lets an empty file be made or renamed."""
        mark = self.path / (f"{name}{_MARK}-{word}" if word else f"{name}{_MARK}")
        with suppress(OSError):
            if marks := self._marks(name):
                marks[0].replace(mark)
            else:
                mark.touch()
            sync_folder(self.path)

    def _unmark(self, name: str) -> None:
        with suppress(OSError):
            for mark in self._marks(name):
                mark.unlink()

    def _keep_saving(self) -> None:
        while not self._closing:
            self._wake.wait(_RETRY_S)
            self._wake.clear()
            self.flush()


def _lock(folder: Path) -> int:
    """The system lets go of this lock when the process ends, however it ends."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder / "lock", os.O_CREAT | os.O_RDWR, 0o600)
    except OSError as error:
        raise InputError(
            f"state: cannot use the folder {folder} ({error.strerror}); name a writable one"
        ) from None
    try:
        _lock_at_once(descriptor)
    except OSError:
        os.close(descriptor)
        raise InputError(
            f"state: another process is using {folder}; stop it, or give this device its own folder"
        ) from None
    for draft in folder.glob(".*.json.*.tmp"):  # Left by a power cut.
        with suppress(OSError):
            draft.unlink()
    return descriptor


def _lock_at_once(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
