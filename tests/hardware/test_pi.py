"""The installer under a staging root, the unit, and the watchdog on a notify socket of our own."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from edge.freezer.config import TEMPLATE
from edge.watchdog import Watchdog
from hardware.pi import install
from hardware.simulated.clock import SimulatedClock

BIN = Path(sys.executable).parent


@pytest.fixture
def staged(tmp_path, monkeypatch, capsys):
    """Run the installer. This environment stands for the one that pip would fill."""
    if not shutil.which("systemd-sysusers"):
        pytest.skip("systemd is not installed (apt install systemd)")

    def install_program(release, extras):
        (release / "bin").mkdir(parents=True)
        for name in ("python", "corecast-edge"):
            (release / "bin" / name).write_text(f'#!/bin/sh\nexec "{BIN / name}" "$@"\n')
            (release / "bin" / name).chmod(0o755)

    def run(*words):
        status = install.main([*map(str, words), "--root", str(tmp_path / "root")])
        return status, capsys.readouterr().err

    monkeypatch.setattr(install, "install_program", install_program)
    shutil.copy(TEMPLATE, tmp_path / "my handheld.toml")
    (tmp_path / "handheld-1.key").write_text("ab" * 32)
    return run


def test_an_upgrade_keeps_key_and_state_and_a_bad_one_changes_nothing(
    staged, tmp_path, monkeypatch
):
    config, etc = tmp_path / "my handheld.toml", tmp_path / "root" / "etc"
    (tmp_path / "handheld-1.state").mkdir()
    (tmp_path / "handheld-1.state" / "job.json").write_text("kept")
    assert staged(config) == (0, "")
    assert staged() == (0, "")
    release = (etc / "corecast").resolve()
    assert (release / "handheld-1.state" / "job.json").read_text() == "kept"
    assert (release / "handheld-1.key").read_text() == "ab" * 32
    assert release.stat().st_mode & 0o027 == 0
    assert not (tmp_path / "handheld-1.state").exists()
    assert "gpio" in (etc / "group").read_text()
    assert (etc / "systemd/system/multi-user.target.wants/corecast.service").is_symlink()

    config.write_text(config.read_text().replace('"60mm"', '"60 stone"'))
    status, error = staged(config)
    assert (status, error.count("\n"), "products.beef-block.size" in error) == (2, 1, True)
    assert (etc / "corecast").resolve() == release

    def restart(root):
        if (etc / "corecast").resolve() != release:
            raise install.InstallError

    monkeypatch.setattr(install, "restart", restart)
    assert "the previous version is back" in staged()[1]
    assert (etc / "corecast").resolve() == release


def test_the_installed_unit_is_sound_feeds_its_watchdog_and_stops_on_sigterm(
    staged, tmp_path, idle_mosquitto
):
    assert staged(tmp_path / "my handheld.toml") == (0, "")
    root, unit = tmp_path / "root", tmp_path / "corecast.service"
    text = (root / "etc/systemd/system/corecast.service").read_text()
    unit.write_text(text.replace("/opt/", f"{root}/opt/").replace("/etc/", f"{root}/etc/"))
    verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, "corecast" in verified.stderr) == (0, False), verified.stderr

    command = unit.read_text().partition("ExecStart=")[2].partition("\n")[0].split()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notify:
        notify.bind(str(tmp_path / "n"))
        notify.settimeout(20)
        with subprocess.Popen(
            [*command, "--broker", idle_mosquitto.url],
            env=os.environ | {"NOTIFY_SOCKET": notify.getsockname()},
            stdin=subprocess.DEVNULL,
        ) as device:
            try:
                assert [notify.recv(99), notify.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
            finally:
                device.send_signal(signal.SIGTERM)
    assert device.returncode == 0
    assert (root / "var/lib/corecast/handheld-1.state/outbox").is_dir()


def test_the_watchdog_says_ready_once_someone_listens(tmp_path, monkeypatch):
    monkeypatch.setenv("NOTIFY_SOCKET", str(tmp_path / "n"))
    clock = SimulatedClock()
    watchdog = Watchdog(clock)
    watchdog.beat()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notify:
        notify.bind(str(tmp_path / "n"))
        for _ in range(1000):  # Far more than the socket holds unread.
            clock.sleep(1.0)
            watchdog.beat()
        assert notify.recv(99) == b"READY=1"
