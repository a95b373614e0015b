"""The devices' keys, as the host keeps them: one private file a device."""

import argparse
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_config_path

from edge.files import read_text
from shared_models.errors import InputError
from shared_models.messages import DeviceName
from shared_models.signing import KEY_BYTES, read_key

KEYS_VARIABLE = "CORECAST_KEYS"

_DEVICE = DeviceName("device", "the device's name")


class Keys:
    """Files are read on each call, so a running recorder knows a device once it is enrolled."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path_of(self, device: str) -> Path:
        return self.folder / f"{_DEVICE.read(device)}.key"

    def devices(self) -> list[str]:
        names = []
        for path in self.folder.glob("*.key"):
            with suppress(InputError):
                names.append(_DEVICE.read(path.stem))
        return sorted(names)

    def key_of(self, device: str) -> bytes | None:
        """None if the device is not enrolled. A damaged file is an `InputError`."""
        path = self.path_of(device)
        if not os.path.lexists(path):
            return None
        text = read_text(path)
        try:
            return read_key(text)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def require(self, device: str) -> bytes:
        key = self.key_of(device)
        if key is None:
            raise InputError(
                f"{device} has no key in {self.folder}; check the name and --keys, "
                f"or run 'corecast enroll {device}'"
            )
        return key

    def enroll(self, device: str, replace: bool = False) -> Path:
        """Make a key, whole or not at all, in a file that only its owner can read."""
        path = self.path_of(device)
        try:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self.folder) as drafts:
                draft = Path(drafts, path.name)
                draft.touch(0o600)
                with draft.open("w") as file:
                    file.write(secrets.token_hex(KEY_BYTES) + "\n")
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
        help=f"the devices' keys (default: ${KEYS_VARIABLE}, else in your configuration folder)",
    )


def keys_from(args: argparse.Namespace) -> Keys:
    usual = user_config_path("corecast", appauthor=False) / "keys"
    return Keys(Path(args.keys or os.environ.get(KEYS_VARIABLE) or usual))
