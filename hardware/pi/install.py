"""Install or upgrade the device as a systemd service. It needs only Python's own library."""

import argparse
import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
NAME = "corecast"
# Run by the new version. It reads every table, and touches neither hardware nor state.
_CHECK = """
import pathlib, sys, tempfile
from edge.config import read_config, set_up
from edge.instruments import kind_of
from hardware.clock import SystemClock
try:
    config = read_config(pathlib.Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as state:
        with set_up(config._replace(state=pathlib.Path(state)), SystemClock()) as setup:
            kind_of(config.instrument).rig(setup)
except ValueError as error:
    sys.exit(str(error))
"""


class InstallError(Exception):
    """Says what went wrong and what to do, in one line."""


def install(config: Path | None, root: Path) -> str:
    """A release is a program with its configuration. The running one is left whole until last."""
    current, settings = root / "opt" / NAME / "current", root / "etc" / NAME
    if config is None and not settings.exists():
        raise InstallError("nothing is installed yet; name a configuration, such as station.toml")
    config = config or settings / "device.toml"
    table = _read(config)
    previous = os.readlink(current) if current.is_symlink() else None
    release = current.with_name("b" if previous == "a" else "a")
    shutil.rmtree(release, ignore_errors=True)
    install_program(release, "pi,lepton" if "lepton" in _texts(table) else "pi")
    _copy_settings(config, table, release / "etc")
    _run(release / "bin" / "python", "-I", "-c", _CHECK, release / "etc" / "device.toml")
    owner = _add_user(root)
    _give(release / "etc", 0, owner[1])
    _link_state(root, config.parent, release / "etc", f"{table['device']}.state", owner)
    _place(HERE / f"{NAME}.service", root / "etc" / "systemd" / "system" / f"{NAME}.service")
    os.sync()  # Or a power cut could leave the link pointing at half a release.
    _point(current, release.name)
    _point(settings, f"../opt/{NAME}/current/etc")
    _run("systemctl", f"--root={root}", "enable", NAME)
    try:
        restart(root)
    except InstallError:
        if previous:
            _point(current, previous)
            restart(root)
        undone = ", so the previous version is back" if previous else ""
        raise InstallError(f"it did not start{undone}; see journalctl -u {NAME}") from None
    return f"Installed {table['device']}. Follow it with: journalctl -fu {NAME}"


def install_program(release: Path, extras: str) -> None:
    """Raspberry Pi OS's own lgpio and spidev are used where it has them, to spare compiling."""
    _run(sys.executable, "-m", "venv", "--system-site-packages", release)
    _run(
        release / "bin" / "python", "-m", "pip", "install", "-q", f"{HERE.parent.parent}[{extras}]"
    )


def restart(root: Path) -> None:
    """Returns once the device is sampling."""
    if root == Path("/"):
        _run("systemctl", "daemon-reload")
        _run("systemctl", "restart", NAME)


def _read(config: Path) -> dict[str, object]:
    try:
        table = tomllib.loads(config.read_text("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise InstallError(f"{config} is not TOML in UTF-8: {error}") from None
    if "state" in table:
        raise InstallError(f"state: the service keeps it in /var/lib/{NAME}; remove this key")
    return table


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)


def _copy_settings(config: Path, table: dict[str, object], folder: Path) -> None:
    """Copy the configuration, its key, and every file that it names in its folder or below."""
    folder.mkdir(mode=0o750)
    _place(config, folder / "device.toml")
    for name in (f"{table.get('device')}.key", *_texts(table)):
        is_below = not Path(name).is_absolute() and ".." not in Path(name).parts
        if is_below and os.path.isfile(config.parent / name):
            _place(config.parent / name, folder / name)


def _add_user(root: Path) -> tuple[int, int]:
    """Add the service's user, and return its user and group numbers."""
    _place(HERE / "users.conf", root / "etc" / "sysusers.d" / f"{NAME}.conf")
    _run("systemd-sysusers", f"--root={root}", f"{NAME}.conf")
    rows = [line.split(":") for line in (root / "etc" / "passwd").read_text().splitlines()]
    return next((int(row[2]), int(row[3])) for row in rows if row[0] == NAME)


def _link_state(root: Path, source: Path, folder: Path, name: str, owner: tuple[int, int]) -> None:
    """The state of a trial run is moved, never copied: no two folders may number one stream."""
    state = root / "var" / "lib" / NAME / name
    state.parent.mkdir(parents=True, exist_ok=True)
    if not state.exists() and (source / name).is_dir():
        shutil.move(source / name, state)
    state.mkdir(mode=0o750, exist_ok=True)
    _give(state, *owner)
    (folder / name).symlink_to(os.path.relpath(state, folder))


def _give(folder: Path, user: int, group: int) -> None:
    if os.geteuid() == 0:  # Anyone may install under a root of their own.
        _run("chown", "-hR", f"{user}:{group}", folder)


def _place(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _point(link: Path, target: str) -> None:
    draft = link.with_name(f".{link.name}.new")
    draft.unlink(missing_ok=True)
    draft.symlink_to(target)
    draft.replace(link)


def _run(*words: str | Path) -> None:
    done = subprocess.run(words, capture_output=True, text=True)
    if done.returncode:
        raise InstallError(" ".join((done.stderr or done.stdout).strip().splitlines()[-3:]))


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path, nargs="?", help="left out, the installed one stays")
    parser.add_argument("--root", type=Path, default="/", help="stage it here, and start nothing")
    args = parser.parse_args(words)
    os.umask(0o022)
    try:
        if args.root.resolve() == Path("/") and os.geteuid():
            raise InstallError("it must run as root; put sudo before the command")
        print(install(args.config, args.root.resolve()))
    except (InstallError, OSError) as error:
        print(f"install: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
