"""A Pico's files: its state and its outbox. On littlefs, a rename is whole or not at all."""

import binascii
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from edge.delivery.segments import Record
from shared_models.errors import InputError
from shared_models.fields import Field, Settings

BLOCK_BYTES = 4096  # The least that a file takes.
_FORMAT = 1


class Folder:
    def __init__(self, name: str) -> None:
        self._name = name
        try:
            os.stat(name)
        except OSError:
            os.mkdir(name)

    def __truediv__(self, name: str) -> str:
        return f"{self._name}/{name}"


class State:
    """Replaces `StateFolder`. With no second thread, `save_later` writes at once."""

    def __init__(self) -> None:
        self.path = Folder("state")
        self.trouble = ""

    def load(self, name: str) -> dict[str, Any]:
        try:
            with open(self.path / f"{name}.json") as file:
                document: dict[str, Any] = json.load(file)
        except OSError:
            return {}
        except ValueError as error:
            raise self.damaged(name, error) from None
        if not isinstance(document, dict) or document.pop("format", None) != _FORMAT:
            raise self.damaged(name, "its format is unknown")
        return document

    def read(self, name: str, fields: Sequence[Field]) -> Settings:
        return Settings(self.load(name), fields, f"state/{name}.json: ")

    def damaged(self, name: str, error: object) -> InputError:
        return InputError(f"state/{name}.json is damaged ({error}); delete it")

    def save(self, name: str, document: Mapping[str, object]) -> None:
        try:
            with open(self.path / "draft", "w") as file:
                json.dump({**document, "format": _FORMAT}, file)
            os.rename(self.path / "draft", self.path / f"{name}.json")
        except OSError as error:
            raise InputError(f"cannot write to the flash ({error})") from None

    def save_later(self, name: str, document: Mapping[str, object], _gist: str = "") -> None:
        try:
            self.save(name, document)
            self.trouble = ""
        except InputError as error:
            self.trouble = str(error)

    def is_unsaved(self, _name: str) -> bool:
        """A Pico keeps no such mark: it has no date, so a lot that it resumes never passes."""
        return False

    def flush(self) -> None:
        pass


class Files:
    """Replaces `Segments`, with a file for each record, named by its stream and its number."""

    def __init__(self, folder: str, _segment_bytes: int) -> None:
        self._folder = Folder(folder)
        self.stream = binascii.hexlify(os.urandom(8)).decode()
        self.first = self.last = 0
        for self.stream, sequence in _listed(folder):
            self.first, self.last = min(self.first or sequence, sequence), max(self.last, sequence)
        self.first = self.first or 1

    @property
    def bytes(self) -> int:
        return (self.last - self.first + 1) * BLOCK_BYTES

    def oldest_end(self) -> int | None:
        """The newest is never removed, so a number is never used twice in a stream."""
        return self.first if self.first < self.last else None

    def remove_oldest(self) -> None:
        try:
            os.remove(self._path(self.first))
        except OSError:
            pass
        self.first += 1

    def start_after(self, sequence: int) -> None:
        self.last = sequence

    def append(self, records: Sequence[Record]) -> None:
        for record in records:
            with open(self._folder / "draft", "wb") as file:
                file.write(f"{binascii.crc32(record.payload)} {record.what}\n".encode())
                file.write(record.payload)
            os.rename(self._folder / "draft", self._path(record.sequence))
            self.last = record.sequence

    def get(self, sequence: int) -> Record | None:
        """None if the flash has damaged it."""
        try:
            with open(self._path(sequence), "rb") as file:
                checksum, what = file.readline().decode().split()
                record = Record(sequence, what, file.read())
            return record if int(checksum) == binascii.crc32(record.payload) else None
        except (OSError, ValueError):
            return None

    def _path(self, sequence: int) -> str:
        return self._folder / f"{self.stream}-{sequence}"


def read_text(path: str) -> str:
    with open(path) as file:
        return file.read()


def _listed(folder: str) -> Iterator[tuple[str, int]]:
    for entry in os.ilistdir(folder):
        stream, _, number = entry[0].partition("-")
        if number.isdigit():
            yield stream, int(number)
