import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from edge.cli import main
from edge.cooling.config import TEMPLATE

# With the host's libraries out of reach, as on a device.
PROGRAM = (
    "import sys; sys.modules.update(numpy=None, scipy=None, amqtt=None, host=None)\n"
    "from edge.cli import main; sys.exit(main())"
)
STATUS, RESULT = "corecast/v1/station-1/status", "corecast/v1/station-1/result"


@contextmanager
def device(folder, url, *flags):
    config = shutil.copy(TEMPLATE, folder)
    words = [sys.executable, "-c", PROGRAM, "run", config, "--broker", url, *flags]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def no_broker():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"mqtt://127.0.0.1:{reserved.getsockname()[1]}"


def test_without_a_broker_it_says_so_once_and_goes_on(tmp_path, no_broker):
    with device(tmp_path, no_broker, "--duration", "1.5s") as process:
        printed = process.communicate()[0]
    assert process.returncode == 0
    assert printed.count("Not connected") == 1
    assert "UNCERTAIN" in printed
    assert "not enrolled" in printed
    posted = printed.count("mm across  core") + printed.count("ALERT")
    assert f"{posted} messages wait in the outbox" in printed


def test_a_signal_stops_it_cleanly_and_ids_differ_between_runs(tmp_path, mosquitto):
    statuses, results = mosquitto.listen(STATUS), mosquitto.listen(RESULT)
    ids = set()
    for number in (signal.SIGTERM, signal.SIGINT):
        with device(tmp_path, mosquitto.url) as process:
            assert statuses.next(state="online")["health"] == "ok"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1)
            process.send_signal(number)
            count = process.communicate()[0].count("mm across  core")
        assert (process.returncode, statuses.next(state="offline")["health"]) == (0, "stopped")
        got = [results.next() for _ in range(count)]
        assert {(each["format"], each["product"], each["verdict"]) for each in got} == {
            (1, "sausage", "uncertain")
        }
        assert ids.isdisjoint(each["id"] for each in got)
        ids.update(each["id"] for each in got)
    assert mosquitto.listen(STATUS).next()["health"] == "stopped"


def test_a_killed_device_leaves_its_will_with_the_same_keys(tmp_path, mosquitto):
    statuses = mosquitto.listen(STATUS)
    with device(tmp_path, mosquitto.url):
        online = statuses.next(state="online")
    will = statuses.next(state="offline")
    assert (will["health"], will.keys()) == ("the connection was lost", online.keys())
    assert mosquitto.listen(STATUS).next() == will


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("format = 1", "format = 2", "format: 2"),
        ("format = 1", "format = true", "format: True"),
        ("format = 1", "format = 1\ncolour = 1", "'colour'"),
        ('"station-1"', '"a/#"', "device:"),
        ('instrument = "station"', 'instrument = "oven"', "instrument:"),
        ("mqtt://localhost", "mqtt://a:b@localhost", "broker.url: a password"),
        ("# password_file", "password_file", "broker.password_file"),
        ("# ca_file", "ca_file", "broker.ca_file"),
        ("limit =", "limt =", "'products.sausage.limt'"),
        ('limit = "71C"', "", "products.sausage.limit"),
        ('size = "36mm"', "size = 36.8", "products.sausage.size"),
        ("# calibration", "calibration", "products.sausage.calibration"),
        ("# key_file", "key_file", "key_file"),
        ('# state = "station-1.state"', 'state = "station.toml"', "state: cannot use"),
        ('# product = "sausage"', 'product = "ham"', "no product 'ham'"),
        ("[products.sausage]", '[products."a/b"]', "products: 'a/b'"),
        ('delay = "8s"', 'delay = "8h"', "core.delay"),
        ("pixel =", "pixels =", "'view.pixels'"),
        ('driver = "simulated"', 'driver = "other"', "camera.driver"),
        ('"450mm"', '"400mm"', "gate[1].distance"),
        ('across_to = "60mm"', 'across_to = "40mm"', "no gate serves"),
        ('"6mm/s"', '0\ntray_delay = "5s"', "moving belt"),
        ('core = "71C"', 'core = "88C"', "simulation.core"),
        ("lanes = 3", "lanes = 9", "simulation.lanes"),
    ],
)
def test_a_mistake_is_refused_at_start_by_name(tmp_path, capfd, no_broker, old, new, named):
    path = tmp_path / "station.toml"
    path.write_text(TEMPLATE.read_text("utf-8").replace(old, new, 1), "utf-8")
    assert main(["run", str(path), "--broker", no_broker, "--duration", "1ms"]) == 2
    out, err = capfd.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert named in err
