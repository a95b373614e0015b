"""Running `corecast calibrate` for the page.

It is the command itself, in a process of its own: so the page's set is the terminal's, and a heavy
or hopeless fit can neither slow the recorder nor outlast its time.
"""

import json
import os
import re
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from edge.console import REFUSED
from host.reading.flags import NOTE
from host.web.forms import Form
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.fields import Settings, Text

LONGEST_S = 300.0

_PROGRAM = "import sys; from host.cli import main; sys.exit(main())"
_FILES, _OUT, _ACTIVE, _FOODS = "files", "set.json", "active.json", "foods.toml"
_NAME_LENGTH = 40
_busy = threading.Lock()


class Source(NamedTuple):
    slot: str
    name: str
    content: bytes


class Fitted(NamedTuple):
    coefficients: CoefficientSet
    report: str  # What the command printed.
    file_notes: list[str]


def fit(
    command: str,
    form: Form,
    sources: Sequence[Source],
    settings: Mapping[str, str],
    active: CoefficientSet | None,
    foods: Mapping[str, object],
) -> Fitted:
    """`command` follows `corecast calibrate`. `foods` are the device's own, as TOML tables."""
    Settings(settings, [Text(each.name, each.label) for each in form.settings])
    flags = list(_flags(settings))
    _check_slots(form, sources)
    with TemporaryDirectory(prefix="corecast-") as scratch:
        folder = Path(scratch)
        if active and form.compares:
            (folder / _ACTIVE).write_text(json.dumps(active.as_dict()))
            flags.append(f"--calibration=../{_ACTIVE}")
        if foods and settings.get("food"):
            (folder / _FOODS).write_text(f"foods = {_as_toml(foods)}", encoding="utf-8")
            flags.append(f"--foods=../{_FOODS}")
        files = list(_save(form, sources, folder / _FILES))
        done = _run(["calibrate", command, *files, *flags, f"--out=../{_OUT}"], folder / _FILES)
        if done.returncode == REFUSED:
            refusal = done.stderr.strip().splitlines()[-1].removeprefix("corecast: ")
            raise InputError(_in_the_forms_words(form, refusal))
        if done.returncode:
            raise RuntimeError(f"corecast calibrate failed: {done.stderr}")
        lines = [line for line in done.stdout.splitlines() if str(Path("..", _OUT)) not in line]
        notes = [line.removeprefix(NOTE) for line in lines if line.startswith(NOTE)]
        return Fitted(
            CoefficientSet.parse((folder / _OUT).read_text()),
            "\n".join(lines).strip(),
            [_in_the_forms_words(form, note) for note in notes],
        )


def _as_toml(value: object) -> str:
    if not isinstance(value, Mapping):
        return json.dumps(value, ensure_ascii=False)
    pairs = (f"{_as_toml(key)} = {_as_toml(inner)}" for key, inner in value.items())
    return "{" + ", ".join(pairs) + "}"


def _flags(settings: Mapping[str, str]) -> Iterator[str]:
    for name, given in settings.items():
        values = given.split(";") if name == "column" else [given]
        yield from (f"{_flag(name)}={value.strip()}" for value in values if value.strip())


def _check_slots(form: Form, sources: Sequence[Source]) -> None:
    counts, slots = Counter(each.slot for each in sources), {each.name: each for each in form.slots}
    for name, count in counts.items():
        if name not in slots:
            raise InputError(f"{quoted(name)} is not one of {', '.join(slots)}")
        if count > slots[name].most:
            raise InputError(
                f"{slots[name].label}: {count} files are over the limit of {slots[name].most}"
            )
    if not counts[form.slots[0].name]:
        raise InputError(f"{form.slots[0].label}: there is no file; record or upload one")


def _save(form: Form, sources: Sequence[Source], folder: Path) -> Iterator[str]:
    """Each file's word on the command line. Its name stays recognisable, but is no path or flag."""
    words = {slot.name: slot.word for slot in form.slots}
    folder.mkdir()
    for source in sources:
        name = re.sub(r"[^\w.-]", "_", source.name)[-_NAME_LENGTH:].strip(".-") or "file"
        while (folder / name).exists():
            name = f"_{name}"
        (folder / name).write_bytes(source.content)
        yield words[source.slot].format(name)


def _run(words: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    if not _busy.acquire(blocking=False):
        raise InputError("another fit is running; try again when it has finished")
    try:
        return subprocess.run(
            # Without -P, an upload named like a module would be imported from the folder.
            [sys.executable, "-P", "-c", _PROGRAM, *words],
            cwd=folder,
            env=os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": _import_path()},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=LONGEST_S,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"the fit took over {LONGEST_S:g} s; use fewer or shorter files") from None
    finally:
        _busy.release()


def _import_path() -> str:
    """This process's own, with no entry that would mean the uploads' folder over there."""
    return os.pathsep.join(map(os.path.abspath, sys.path))


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _in_the_forms_words(form: Form, text: str) -> str:
    labels = {_flag(each.name): f"“{each.label}”" for each in form.slots}
    labels |= {_flag(each.name): f"“{each.label}”" for each in form.settings}
    return re.sub(r"--[\w-]+", lambda found: labels.get(found[0], found[0]), text)
