import hashlib
import json

import pytest

from host.firmware.__main__ import main
from host.firmware.linker import LinkError, link
from tests.helpers.picos import EXAMPLES


@pytest.mark.parametrize(
    ("instrument", "old", "new", "named"),
    [
        ("handheld", "mqtt://192.168.1.10", "mqtts://192.168.1.10", "mqtts"),
        ("handheld", "192.168.1.10", "broker.example", "give the broker's address"),
        ("handheld", "green = 11", "green = 17", "gpio"),
        ("handheld", "green = 11", "green = 10", "gpio"),
        ("handheld", '"ads1115"', '"simulated"', "signal.driver"),
        ("handheld", 'size = "60mm"', 'size = "60mm"\nmethod = "paper"', "method"),
        ("monitor", '"cylinder"', '"box"', "no memory for a box"),
        ("monitor", "chip_select = 1", "chip_select = 2", "chip_select"),
        ("monitor", "[sensors.bottom]", "[sensors.air]", "needs the bottom sensor"),
        ("monitor", "[broker]", "[watch]\nsample_every = 1\n[broker]", "spare the flash"),
    ],
)
def test_what_a_pico_cannot_do_is_refused(tmp_path, capsys, instrument, old, new, named):
    config = tmp_path / "device.toml"
    config.write_text((EXAMPLES / f"{instrument}.toml").read_text().replace(old, new))
    assert main([str(config), "--out", str(tmp_path / "out")]) == 2
    assert named in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_manifest_lists_every_file_and_secrets_are_private(tmp_path, monkeypatch):
    monkeypatch.setenv("CORECAST_WIFI_PASSWORD", "open sesame")
    assert main([str(EXAMPLES / "monitor.toml"), "--wifi", "Küche", "--out", str(tmp_path)]) == 0
    folder = tmp_path / "monitor-1"
    files = [path for path in folder.rglob("*.*") if path.name != "manifest.json"]
    assert json.loads((folder / "manifest.json").read_text())["sha256"] == {
        str(path.relative_to(folder)): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in files
    }
    assert json.loads((folder / "config.json").read_bytes())["wifi"] == ["Küche", "open sesame"]
    assert (folder / "config.json").stat().st_mode & 0o077 == 0
    # A Pico W has 212 blocks of 4 kB. The outbox takes 100, and folders and state need 30.
    sizes = [path.stat().st_size for path in files]
    assert sum(-(-size // 4096) for size in sizes if size > 512) <= 82


def test_code_that_needs_what_a_pico_lacks_is_refused():
    with pytest.raises(LinkError, match="tomllib"):
        link("edge.files.read_toml", {"edge.files.read_text": "edge.pico.flash.read_text"})
