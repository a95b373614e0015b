"""The files to copy onto a Pico, and a manifest of them."""

import hashlib
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from edge.changes import in_force
from edge.config import Config
from host.firmware.linker import CORE, link
from host.firmware.recipe import stand_ins
from host.firmware.settings import PicoSettings
from host.firmware.sources import ROOT
from shared_models import __version__
from shared_models.errors import InputError

FORMAT = 1
_PICO = ROOT / "edge" / "pico"
_MICROPYTHON = "1.28"  # This is the oldest version that the bundle has run on.


def build(config: Config, wifi: tuple[str, str], folder: Path) -> dict[str, int]:
    """Write the bundle, and return each file's size. `wifi` is a network's name and password."""
    settings = PicoSettings(config)
    settings_in_force = in_force(config.table, config.folder)
    texts = link(f"edge.pico.{config.instrument}.open_device", stand_ins(settings.values))
    files = {
        f"{name}.mpy" if name == CORE else f"pages/{name}.mpy": compiled(text)
        for name, text in texts.items()
    }
    files |= {name: text.encode() for name, text in settings.files.items()} | {
        "main.py": (_PICO / "main.py").read_bytes(),
        "pager.mpy": compiled((_PICO / "pager.py").read_text("utf-8")),
        "config.json": json.dumps(settings.values | {"wifi": wifi}, ensure_ascii=False).encode(),
        "in-force.json": json.dumps(settings_in_force, ensure_ascii=False).encode(),
    }
    manifest = {
        "format": FORMAT,
        "version": __version__,
        "device": config.device,
        "instrument": config.instrument,
        "micropython": _MICROPYTHON,
        "sha256": {name: hashlib.sha256(data).hexdigest() for name, data in files.items()},
    }
    files["manifest.json"] = json.dumps(manifest, indent=2).encode()
    try:
        shutil.rmtree(folder / "pages", ignore_errors=True)
        (folder / "pages").mkdir(parents=True)
        for name, data in files.items():
            with open(folder / name, "wb", opener=_private) as file:
                file.write(data)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
    return {name: len(data) for name, data in files.items()}


def compiled(source: str) -> bytes:
    """MicroPython's bytecode, without line numbers and assertions."""
    try:
        import mpy_cross
    except ImportError:
        raise InputError("the firmware needs mpy-cross; build it with make firmware") from None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "corecast.py")
        path.write_text(source, "utf-8")
        subprocess.run([mpy_cross.mpy_cross, "-O3", path.name], cwd=folder, check=True)
        return path.with_suffix(".mpy").read_bytes()


def _private(path: str, flags: int) -> int:
    """The configuration holds the device's key and passwords."""
    return os.open(path, flags, 0o600)
