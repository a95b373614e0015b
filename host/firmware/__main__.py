"""`make firmware`: build the bundle for one Pico."""

import argparse
import os
import sys
from pathlib import Path

from edge.config import read_config
from edge.console import ANSWERED, REFUSED
from host.firmware.bundle import build
from host.firmware.obstacles import LinkError
from shared_models.errors import InputError, quoted

PASSWORD_VARIABLE = "CORECAST_WIFI_PASSWORD"


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m host.firmware", description=__doc__)
    parser.add_argument("config", type=Path, help="a handheld's or a monitor's configuration")
    parser.add_argument("--wifi", default="", help=f"its password is in {PASSWORD_VARIABLE}")
    parser.add_argument("--out", type=Path, default=Path("build/firmware"))
    args = parser.parse_args(words)
    try:
        config = read_config(args.config)
        folder = args.out / config.device
        sizes = build(config, _login(args.wifi), folder)
    except (InputError, LinkError) as error:
        print(f"firmware: {' '.join(str(error).split())}", file=sys.stderr)
        return REFUSED
    print(f"Wrote {folder}, {sum(sizes.values()) / 1000:.0f} kB. See docs/pico.md to copy it.")
    if not args.wifi:
        print("  It joins no network; give WIFI=name.")
    if not config.key:
        print("  It is not enrolled, so it refuses sets and commands; see corecast enroll.")
    return ANSWERED


def _login(name: str) -> tuple[str, str]:
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if not name.isprintable() or len(name.encode()) > 32:
        raise InputError(f"WIFI: {quoted(name)} is not a network's name of up to 32 bytes")
    if password and not (8 <= len(password) <= 64 and password.isascii()):
        raise InputError(f"{PASSWORD_VARIABLE} is not 8 to 64 plain letters; check it")
    return name, password


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
