"""A real Mosquitto on loopback, and a subscriber that collects what it is sent."""

import getpass
import json
import os
import queue
import re
import shutil
import socket
import subprocess
import threading
import time
from pathlib import Path

import pytest

from edge.delivery.broker import Broker, BrokerUrl
from host.broker import free_port

PATIENCE_S = 20
SHIPPED = Path(__file__).parents[2] / "hardware" / "mosquitto"


def wait_until(condition):
    deadline_s = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline_s, "it never happened"
        time.sleep(0.01)


def password_of(user):
    return f"secret-of-{user}"


class Mosquitto:
    """Not listening until `start`; it keeps its port over restarts."""

    def __init__(self, folder):
        self.program = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        if not self.program:
            pytest.skip("Mosquitto is not installed (apt install mosquitto)")
        self.folder = folder
        self.broker = Broker("127.0.0.1", free_port())
        self.url = str(self.broker)
        self.process = None
        self.listeners = []

    def start(self, *settings):
        lines = [f"user {getpass.getuser()}", f"listener {self.broker.port} 127.0.0.1"]
        lines.append("set_tcp_nodelay true")  # Or each small answer waits 40 ms.
        self._launch("\n".join([*lines, *(settings or ["allow_anonymous true"]), ""]))

    def start_as_shipped(self, *users):
        """On the shipped files, with only the folders and the listener's address changed."""
        shutil.copy(SHIPPED / "corecast.acl", self.folder)
        self.ca_file = self.folder / "certs" / "broker.pem"
        if not self.ca_file.exists():
            self._certify()
        passwords = self.folder / "passwords"
        passwords.write_text("".join(f"{user}:{password_of(user)}\n" for user in users))
        subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
        text = (SHIPPED / "mosquitto.conf").read_text()
        text = re.sub("/(etc|var/lib|var/log)/mosquitto", str(self.folder), text)
        text = text.replace("listener 8883", f"listener {self.broker.port} 127.0.0.1")
        self._launch(f"user {getpass.getuser()}\n{text}")

    def secure_url(self, user):
        return f"mqtts://{user}@127.0.0.1:{self.broker.port}"

    def login(self, user):
        """The broker of `start_as_shipped`, as this user reaches it."""
        broker = BrokerUrl("url", "").read(self.secure_url(user)).secured(ca_file=self.ca_file)
        return broker._replace(password=password_of(user).encode())

    def stop(self):
        for listener in self.listeners:
            listener.client.disconnect()
        if self.process:
            self.process.terminate()
            self.process.wait()

    def password_file(self, user, password):
        path = self.folder / "passwords"
        subprocess.run(["mosquitto_passwd", "-c", "-b", path, user, password], check=True)
        return path

    def listen(self, topic):
        self.listeners.append(Listener(self.broker, topic))
        return self.listeners[-1]

    def _launch(self, configuration):
        path = self.folder / "mosquitto.conf"
        path.write_text(configuration)
        self.process = subprocess.Popen([self.program, "-c", path], stderr=subprocess.DEVNULL)
        wait_until(self._answers)

    def _certify(self):
        self.ca_file.parent.mkdir()
        request = (
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 3650 "
            "-subj /CN=corecast -addext subjectAltName=IP:127.0.0.1 "
            "-keyout broker.key -out broker.pem"
        )
        subprocess.run(request.split(), cwd=self.ca_file.parent, check=True, capture_output=True)

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex((self.broker.host, self.broker.port)) == 0


class Listener:
    def __init__(self, broker, topic):
        self.inbox = queue.SimpleQueue()
        subscribed = threading.Event()
        self.client = broker.client()
        self.client.on_connect = lambda *_: self.client.subscribe(topic, qos=1)
        self.client.on_subscribe = lambda *_: subscribed.set()
        self.client.on_message = lambda _client, _data, message: self.inbox.put(message.payload)
        self.client.loop_start()
        assert subscribed.wait(PATIENCE_S)

    def next(self, **wanted):
        """The next payload that has these values."""
        deadline_s = time.monotonic() + 3 * PATIENCE_S  # Others may keep coming for ever.
        while time.monotonic() < deadline_s:
            payload = json.loads(self.inbox.get(timeout=PATIENCE_S), parse_constant=pytest.fail)
            if wanted.items() <= payload.items():
                return payload
        pytest.fail(f"no payload had {wanted}")
