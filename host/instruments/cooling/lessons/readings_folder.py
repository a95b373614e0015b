"""The folder in which `corecast teach` keeps each reading, so that an interruption costs none."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from edge.console import printable
from edge.files import read_text, write_text
from shared_models.errors import InputError

_ABOUT = "lesson.json"


class ReadingsFolder:
    """Each piece has a numbered file, in the order of the readings. A correction replaces it."""

    def __init__(self, out: Path, lesson: Mapping[str, object], resume: bool) -> None:
        """The folder lies beside the set `out`. Only the same `lesson` may be resumed."""
        if not out.name or os.path.isdir(out):
            raise InputError(f"--out: {out} is a folder; name a file, such as fillet.json")
        self.path = path = out.with_name(f"{out.stem}-readings")
        self._pieces: dict[tuple[object, int], Path] = {}
        self._seen: set[object] = set()
        self._about = json.dumps(lesson)
        try:
            path.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot keep the readings in {path}: {error.strerror}") from None
        self.files = sorted(path.glob("[0-9][0-9][0-9][0-9]-piece-*.csv"))
        if self.files and not resume:
            raise InputError(
                f"{path} holds {len(self.files)} readings; go on from them with --resume, or "
                "choose another --out"
            )
        if self.files and (theirs := read_text(path / _ABOUT)) != self._about:
            raise InputError(
                f"the readings in {path} are of {printable(theirs)}, not of {self._about}; "
                "choose another --out"
            )

    def __enter__(self) -> Self:
        write_text(self.path / _ABOUT, self._about)
        return self

    def __exit__(self, *_: object) -> None:
        if [each.name for each in self.path.iterdir()] == [_ABOUT]:
            (self.path / _ABOUT).unlink()
            self.path.rmdir()

    def keep(self, recording: Mapping[str, Any]) -> bool:
        """Write a reading's file. Return False if this message has come before."""
        if recording.get("id") in self._seen:
            return False
        self._seen.add(recording.get("id"))
        key = recording.get("request"), recording["piece"]
        if key not in self._pieces:
            last = int(self.files[-1].name[:4]) if self.files else 0
            self._pieces[key] = self.path / f"{last + 1:04}-piece-{key[1]}.csv"
            self.files.append(self._pieces[key])
        write_text(self._pieces[key], recording["csv"])
        return True
