"""The devices' keys, as the host keeps them: one private file a device."""

import argparse
import os
import re
import secrets
import tempfile
from pathlib import Path

from edge.files import read_text
from shared_models.errors import InputError
from shared_models.messages import DeviceName

KEYS_VARIABLE = "CORECAST_KEYS"

_KEY_BYTES = 32
_DEVICE = DeviceName("device", "the device's name")


class Keys:
    """Files are read on each call, so a running recorder knows a device once it is enrolled."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path_of(self, device: str) -> Path:
        return self.folder / f"{_DEVICE.read(device)}.key"

    def key_of(self, device: str) -> bytes | None:
        """None if the device is not enrolled. A damaged file is an `InputError`."""
        path = self.path_of(device)
        if not os.path.lexists(path):
            return None
        text = read_text(path).strip()
        if not re.fullmatch(f"[0-9a-fA-F]{{{2 * _KEY_BYTES}}}", text):
            raise InputError(f"{path} is not a key; restore it, or enroll the device again")
        return bytes.fromhex(text)

    def enroll(self, device: str, replace: bool = False) -> Path:
        """Make a key, whole or not at all, in a file that only its owner can read."""
        path = self.path_of(device)
        try:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self.folder) as drafts:
                draft = Path(drafts, path.name)
                draft.touch(0o600)
                with draft.open("w") as file:
                    file.write(secrets.token_hex(_KEY_BYTES) + "\n")
                    file.flush()
                    os.fsync(file.fileno())
                (os.replace if replace else os.link)(draft, path)  # A link never overwrites.
        except OSError as error:
            if os.path.lexists(path) and not replace:
                raise InputError(
                    f"{device} already has the key {path}; copy that to the device, "
                    "or give --replace to make a new one"
                ) from None
            raise InputError(f"cannot write {path}: {error.strerror}") from None
        return path


def add_keys_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--keys",
        type=Path,
        metavar="FOLDER",
        help=f"where the devices' keys are (default ${KEYS_VARIABLE}, or ~/.config/corecast/keys)",
    )


def keys_from(args: argparse.Namespace) -> Keys:
    return Keys(Path(args.keys or os.environ.get(KEYS_VARIABLE) or _usual_folder()))


def _usual_folder() -> Path:
    settings = os.environ.get("APPDATA" if os.name == "nt" else "XDG_CONFIG_HOME")
    return Path(settings or Path.home() / ".config", "corecast", "keys")
