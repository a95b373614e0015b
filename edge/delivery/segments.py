"""The outbox's files: numbered records, only ever appended, each a line with its checksum."""

import os
import re
from binascii import crc32
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from edge.files import sync_folder

_NAME = re.compile(r"([0-9a-f]{16})-(\d{16})\.log")


class Record(NamedTuple):
    sequence: int
    what: str
    payload: bytes  # Empty if the disk has damaged it.


class Segments:
    """Holds the records `first` to `last`. A file's name gives its stream and its first record.

    The newest file is never removed, so a number is never used twice in a stream.
    """

    def __init__(self, folder: Path, segment_bytes: int) -> None:
        self._folder = folder
        self._segment_bytes = segment_bytes
        folder.mkdir(exist_ok=True)
        names = [found for name in sorted(os.listdir(folder)) if (found := _NAME.fullmatch(name))]
        self.stream = names[0][1] if names else os.urandom(8).hex()
        self._starts = [int(name[2]) for name in names if name[1] == self.stream]
        self.last = 0
        if names:
            self._recover()
        else:
            self.start_after(0)
            sync_folder(folder.parent)
        self.bytes = sum(self._path(start).stat().st_size for start in self._starts)

    @property
    def first(self) -> int:
        return self._starts[0]

    def oldest_end(self) -> int | None:
        """The last record that `remove_oldest` would take, or None if there is only one file."""
        return self._starts[1] - 1 if len(self._starts) > 1 else None

    def remove_oldest(self) -> None:
        path = self._path(self._starts[0])
        if path.exists():
            size = path.stat().st_size
            path.unlink()
            self.bytes -= size
        del self._starts[0]

    def start_after(self, sequence: int) -> None:
        """Begin a new file, whose first record follows `sequence`."""
        self._path(sequence + 1).touch()
        sync_folder(self._folder)
        self._starts.append(sequence + 1)
        self.last, self._end = sequence, 0

    def append(self, records: Sequence[Record]) -> None:
        """On disk when this returns. After an `OSError`, none of them counts as written."""
        if self._end >= self._segment_bytes:
            self.start_after(self.last)
        data = b"".join(_line(record) for record in records)
        with self._path(self._starts[-1]).open("ab") as file:
            if file.tell() > self._end:  # What a failed write or a power cut left.
                file.truncate(self._end)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
            self._end = os.fstat(file.fileno()).st_size
        self.bytes += len(data)
        self.last = records[-1].sequence

    def read(self, sequence: int) -> Iterator[Record | None]:
        """Every record still held from `sequence` on, and None whenever there is no next yet."""
        start = offset = 0
        while True:
            sequence = max(sequence, self.first)
            if sequence > self.last:
                yield None
                continue
            holder = self._starts[bisect_right(self._starts, sequence) - 1]
            if holder != start:
                start, offset = holder, 0
            record, offset = self._find(start, offset, sequence)
            yield record
            sequence += 1

    def _find(self, start: int, offset: int, sequence: int) -> tuple[Record, int]:
        """The record, and where to look for the next."""
        try:
            with self._path(start).open("rb") as file:
                file.seek(offset)
                for line in file:
                    record = _parse(line)
                    if record and record.sequence == sequence:
                        return record, file.tell()
                    if record and record.sequence > sequence:
                        break
        except FileNotFoundError:
            pass
        return Record(sequence, "", b""), offset

    def _recover(self) -> None:
        """Find the last record. An unfinished line was never published, so it does not count."""
        self.last, self._end = self._starts[-1] - 1, 0
        with self._path(self._starts[-1]).open("r+b") as file:  # Windows syncs no read-only file.
            for line in file:
                if line.endswith(b"\n"):
                    record = _parse(line)
                    self.last = max(record.sequence, self.last) if record else self.last + 1
                    self._end += len(line)
            os.fsync(file.fileno())  # A killed process may have left these in the cache only.

    def _path(self, start: int) -> Path:
        return self._folder / f"{self.stream}-{start:016d}.log"


def _line(record: Record) -> bytes:
    body = b"%d %s %s\n" % (record.sequence, record.what.encode(), record.payload)
    return b"%08x %s" % (crc32(body), body)


def _parse(line: bytes) -> Record | None:
    body = line[9:]
    if not body or line[:9] != b"%08x " % crc32(body):
        return None
    sequence, what, payload = body[:-1].split(b" ", 2)
    return Record(int(sequence), what.decode(), payload)
